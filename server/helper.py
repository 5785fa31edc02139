"""One helper process, from both ends of its pipes. They are plain pipes, which leave nothing to clean up."""

import contextlib
import logging
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import IO, Any

from sere.models.core.cancellation import Cancelled
from sere.server.log import start_log

Work = Callable[[], Any]
Answerer = Callable[[Any], Any]

LOADING_NICENESS = 10

_to_server: list[IO[bytes]] = []  # in a helper


class Lost(Exception):
    """The process has ended, or no longer makes sense."""


def _send(pipe: IO[bytes], message: object) -> None:
    pickled = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    pipe.write(len(pickled).to_bytes(8) + pickled)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> Any:
    return pickle.loads(pipe.read(int.from_bytes(pipe.read(8))))


class Helper:
    """The server's end, for one thread at a time."""

    def __init__(self) -> None:
        level = logging.getLevelName(logging.getLogger("sere").getEffectiveLevel())
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve({level!r})"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def run(self, work: Work, answer: Answerer = lambda question: None) -> Any:
        """What `work` returns there, or None if it fails. `answer` meets its calls of `ask_server`.

        If that raises, the work is stopped, and the helper is left ready for more.
        """
        is_done, said = self._exchange(work)
        while not is_done:
            try:
                reply = answer(said)
            except BaseException:
                while not self._exchange(Cancelled())[0]:
                    pass
                raise
            is_done, said = self._exchange(reply)
        return said

    def _exchange(self, message: object) -> tuple[bool, Any]:
        assert self.process.stdin and self.process.stdout  # noqa: PT018
        try:
            _send(self.process.stdin, message)
            return _receive(self.process.stdout)
        except Exception as error:
            self.end()
            raise Lost(repr(error)) from error

    def end(self) -> None:
        with contextlib.suppress(OSError), self.process:  # which closes the pipes, and waits
            self.process.kill()


def ask_server(question: object) -> Any:
    """Within a helper's work. Raises Cancelled if the server no longer wants that."""
    _send(_to_server[0], (False, question))
    if isinstance(reply := _receive(sys.stdin.buffer), Cancelled):
        raise reply
    return reply


def serve(log_level: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C ends the server, which closes the pipe
    _to_server.append(os.fdopen(os.dup(1), "wb"))
    os.dup2(2, 1)  # whatever a lab's model prints
    start_log(log_level)
    with contextlib.suppress(EOFError, BrokenPipeError):
        with ThreadPoolExecutor(1, initializer=_give_way) as thread:
            thread.submit(_do_next).result()
        while True:
            _do_next()


def _give_way() -> None:
    """The first work loads the models, for seconds, when a crowd needs the cores.

    A process cannot take its priority back, but on Linux each thread has its own.
    """
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.nice(LOADING_NICENESS)


def _do_next() -> None:
    work = _receive(sys.stdin.buffer)
    try:
        _send(_to_server[0], (True, work()))
    except (Exception, Cancelled):  # the server then does the work itself, and reports any fault
        _send(_to_server[0], (True, None))
