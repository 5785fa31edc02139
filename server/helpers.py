"""Further processes that draw views while the server is crowded, since Python gives one process one core.

Each takes memory, so a lone user has none. The first starts with the first visitor from another machine, to
be ready before the class, and the rest with a crowd. They end with the server, and their plain pipes leave
nothing to clean up.
"""

import contextlib
import logging
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any

from flask import request

from sere.server.proxy import is_remote
from sere.server.scheduler import idle, others

log = logging.getLogger("sere.helpers")

CROWD = 8  # requests at once
PLACES = 4  # for each helper: a short queue keeps it busy
PATIENCE_SECONDS = 0.15


class Helpers:
    def __init__(self, prepare: Callable[[], object]) -> None:
        """Each calls `prepare` before it takes any work."""
        self.prepare = prepare
        self.most = 0  # a server with several processes of its own needs none
        self._started = 0
        self._free: queue.SimpleQueue[subprocess.Popen[bytes]] = queue.SimpleQueue()
        self._alive: set[subprocess.Popen[bytes]] = set()
        self._places = threading.Semaphore(0)
        self._lock = threading.Lock()

    def keep_up(self) -> None:
        """Within a request: start as many as it calls for."""
        self.start(self.most if others() >= CROWD else int(is_remote(request)))

    def start(self, count: int) -> None:
        """Bring their number up to this, in the background. One that is lost is not replaced."""
        with self._lock:
            while self._started < min(count, self.most):
                self._started += 1
                threading.Thread(target=self._start_one, daemon=True).start()

    def attempt(self, work: Callable[[], Any]) -> Any:
        """What `work` returns in a helper. None if none is free, or if it fails there."""
        if not self._alive or not self._places.acquire(blocking=False):
            return None
        with idle():
            try:
                return self._ask(self._free.get(timeout=PATIENCE_SECONDS), work)
            except queue.Empty:
                return None
            finally:
                self._places.release()

    def _start_one(self) -> None:
        with contextlib.suppress(OSError):
            command = [sys.executable, "-P", "-m", __name__]
            self._ask(subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE), self.prepare)
            self._places.release(PLACES)
            log.info("started a helper process")

    def _ask(self, process: "subprocess.Popen[bytes]", work: Callable[[], Any]) -> Any:
        assert process.stdin and process.stdout  # noqa: PT018
        try:
            pickle.dump(work, process.stdin)
            process.stdin.flush()
            result = pickle.loads(process.stdout.read(int.from_bytes(process.stdout.read(8))))
        except Exception as error:
            log.warning("lost a helper process, and goes on without it: %r", error)
            process.kill()
            process.wait()
            self._alive.discard(process)
            return None
        self._alive.add(process)
        self._free.put(process)
        return result


def _help() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C ends the server, which closes the pipe
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a lab's model prints
    with contextlib.suppress(EOFError, BrokenPipeError):
        while work := pickle.load(sys.stdin.buffer):
            try:
                reply = pickle.dumps(work(), pickle.HIGHEST_PROTOCOL)
            except Exception:  # the server then does the work itself, and reports the fault
                reply = pickle.dumps(None)
            replies.write(len(reply).to_bytes(8) + reply)
            replies.flush()


if __name__ == "__main__":
    _help()
