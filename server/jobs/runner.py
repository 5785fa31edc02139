"""The process that runs one job.

It is a fresh interpreter, never a fork of the server: a fork would inherit whatever lock another thread
held, such as numba's while it compiles, and wait for it for ever.
"""

import collections
import contextlib
import inspect
import logging
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, wait
from typing import Any

import psutil

from sere.models.core import registry
from sere.models.core.errors import InputError
from sere.models.core.spread import Pool, ProcessPool, cores, lower_priority
from sere.server import folder
from sere.server.jobs.state import OUTCOME_SECONDS, UNWANTED, Report, call_key, is_forgotten, is_wanted
from sere.server.jobs.store import Address, JobStore, StoreError

log = logging.getLogger("sere.job")

REPORT_SECONDS = 0.25
PACE_REPORTS = 120  # the time left is judged by the pace over so many of the latest reports
EXIT_SECONDS = 3  # for threads of a job that was stopped
KILLED = "The job's process was ended before it could finish."
REDIS_RESTARTED = "Redis was restarted, or cut off, while the job ran, and the job was lost. Run it again."


def launch(address: Address, ticket: str) -> None:
    """Start a runner, and return at once."""

    def supervise() -> None:
        start, status = time.perf_counter(), None
        try:
            order = pickle.dumps((address, ticket, None if address.redis else folder.shared_folder()))
            command = [sys.executable, "-P", "-c", f"from {__name__} import main; main()"]
            with subprocess.Popen(command, stdin=subprocess.PIPE) as process:
                lower_priority(process.pid)
                process.communicate(order)  # not as arguments: it holds a password
            status = process.returncode
        finally:
            log.info("job %s ended in %.1f s, status %s", ticket[-8:], time.perf_counter() - start, status)
            if status != 0:
                _report_death(address.open(), ticket)

    threading.Thread(target=supervise, name="job", daemon=True).start()


def _report_death(store: JobStore, ticket: str) -> None:
    def last_word(report: Report | None) -> Report:
        return report if report and report.ended else Report(store.now(), ended=True, error=KILLED)

    with contextlib.suppress(StoreError):
        store.update(f"report:{ticket}", last_word, OUTCOME_SECONDS)


def main() -> None:
    """Run the job that standard input names."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C at the server's terminal ends it quietly
    lower_priority(os.getpid())  # in a Windows venv, the process that the server started is only a launcher
    server = psutil.Process().parent()
    address, ticket, shared = pickle.load(sys.stdin.buffer)
    if shared is not None:
        folder.join(shared)
    # Without Redis, a job is of no use once its server has gone. With it, another server can deliver it.
    Runner(address, ticket, None if address.redis else server).run()
    # An ordinary exit lets the pool remove its semaphores; but no stray thread may hold that up.
    deadline = threading.Timer(EXIT_SECONDS, os._exit, [0])
    deadline.daemon = True
    deadline.start()


class Runner:
    """The job runs in a thread, while the main thread reports on it and looks out for a reason to stop."""

    def __init__(self, address: Address, ticket: str, server: psutil.Process | None) -> None:
        self.address, self.ticket, self.server = address, ticket, server
        self.store = address.open()
        self.share = 0.0
        self._history: collections.deque[tuple[float, float]] = collections.deque(maxlen=PACE_REPORTS)

    def run(self) -> None:
        error = self._attempt()
        if self._server_lives():
            with contextlib.suppress(StoreError):  # the tab then learns of the outage from its own server
                self._report(ended=True, error=error)

    def _attempt(self) -> str:
        """Store the result, or return why there is none."""
        try:
            with contextlib.ExitStack() as resources:
                work = self._start(resources)
                while not wait([work], REPORT_SECONDS).done:
                    self._check_wanted()
                    self._report()
                self.store.set(f"result:{self.ticket}", pickle.dumps(work.result()), OUTCOME_SECONDS)
        except Exception as error:
            return self._explain(error)
        return ""

    def _start(self, resources: contextlib.ExitStack) -> Future:
        self._check_wanted()
        registry.entries()  # a lab's classes must be loaded before they can be unpickled
        call = pickle.loads(self.store.get(call_key(self.ticket)))
        accepted, keywords = inspect.signature(call).parameters, dict[str, Any]()
        if "workers" in accepted:
            keywords["workers"] = self._pool(resources)  # while there is one thread, so that it may fork
        if "progress" in accepted:
            keywords["progress"] = self._advance
        return _in_thread(lambda: call(**keywords))

    def _pool(self, resources: contextlib.ExitStack) -> Pool:
        if self.address.redis is None:
            return resources.enter_context(ProcessPool(cores()))
        from sere.server.jobs.cluster import ClusterPool  # needs the `cluster` extra

        return ClusterPool(self.address, self.ticket)

    def _advance(self, done: int, total: int) -> None:
        self.share = done / total

    def _report(self, **ending: Any) -> None:
        now, share, left = self.store.now(), self.share, None
        if share > 0:  # not before, as the first result waits for kernels to load
            self._history.append((now, share))
            then, before = self._history[0]
            if share > before and now - then >= 1:
                left = (now - then) * (1 - share) / (share - before)
        self.store.set(f"report:{self.ticket}", Report(now, share, left, **ending), OUTCOME_SECONDS)

    def _server_lives(self) -> bool:
        return self.server is None or self.server.is_running()

    def _check_wanted(self) -> None:
        if not (self._server_lives() and is_wanted(self.store, self.ticket)):
            raise InputError(UNWANTED)

    def _explain(self, error: Exception) -> str:
        if self.address.redis and self._lost_redis(error):
            log.warning("job %s was lost with Redis", self.ticket[-8:])
            return REDIS_RESTARTED
        if isinstance(
            error, StoreError
        ):  # its folder was cleaned away in mid-use, so the tab starts it again
            return UNWANTED
        if isinstance(error, InputError):
            return str(error)
        if isinstance(error, BrokenExecutor):
            return KILLED
        log.error("job %s failed", self.ticket[-8:], exc_info=error)
        return registry.fault_message(error, "finish the job")

    def _lost_redis(self, error: Exception) -> bool:
        """Whatever failed first when Redis went, Redis is the cause."""
        try:
            return isinstance(error, StoreError) or is_forgotten(self.store.get("queue"), self.ticket)
        except StoreError:
            return True


def _in_thread(function: Callable[[], Any]) -> Future:
    """Unlike an executor's, this thread does not keep the process alive."""
    future: Future = Future()

    def settle() -> None:
        try:
            future.set_result(function())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=settle, daemon=True).start()
    return future
