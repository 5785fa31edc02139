"""Requests take turns at the processor, a few at a time.

Threads that all compute at once fight for the interpreter, so every one is late, and the queue never drains.
Here the rest wait. A request's place is its time of arrival, put back in proportion to the computing that
it has had, and it gives way at each `check_cancelled`. So quick ones pass slow ones, which in a long
overload are the first to be turned away.
"""

import contextlib
import heapq
import threading
import time
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field

from sere.models.core.cancellation import Cancelled, cancellable

GRACE_SECONDS = 0.05  # of computing, so that a middling request is not passed by every quick one
HANDICAP = 100  # seconds by which a request is put back, for each second of computing beyond that
SHORTEST_TURN_SECONDS = 0.03  # since each change of turn has its cost
STUCK_SECONDS = 0.2  # one that has not checked in for this long no longer holds up the queue
POLL_SECONDS = 0.25
POLLS_A_SECOND = 100  # at most, from all who wait, or a long queue would slow the work that shortens it
LONGEST_WAIT_SECONDS = 15  # for any one turn


class Busy(BaseException):
    """Too much is waiting. Like a cancellation it is no `Exception`, so no view reports it as a fault."""


@dataclass(eq=False)
class _Request:
    is_gone: Callable[[], bool]
    arrived: float = field(default_factory=time.monotonic)
    clock: float = field(default_factory=time.thread_time)  # its thread's, when it arrived
    used: float = 0.0  # seconds of computing, when its present turn began
    started: float = 0.0  # its present turn
    seen: float = 0.0
    called: threading.Event = field(default_factory=threading.Event)

    @property
    def place(self) -> float:
        return self.arrived + HANDICAP * max(self.used - GRACE_SECONDS, 0)

    def __lt__(self, other: "_Request") -> bool:
        return self.place < other.place

    def spent(self) -> float:
        """Only its own thread can tell."""
        return time.thread_time() - self.clock


_current: ContextVar[tuple["Scheduler", _Request] | None] = ContextVar("request", default=None)


class Scheduler:
    def __init__(self, width: int) -> None:
        self.width = width
        self._waiting: list[_Request] = []
        self._running: set[_Request] = set()
        self._in_hand: set[_Request] = set()  # the idle too
        self._lock = threading.Lock()

    @property
    def waiting(self) -> int:
        return len(self._waiting)

    @contextlib.contextmanager
    def turn(self, is_gone: Callable[[], bool] = bool) -> Iterator[None]:
        """Wait for a turn. Raises Busy after too long, and Cancelled once the client has gone."""
        request = _Request(is_gone)
        token = _current.set((self, request))
        self._in_hand.add(request)
        try:
            self._enter(request)
            with cancellable(lambda: self._check(request)):
                yield
        finally:
            _current.reset(token)
            self._in_hand.remove(request)
            self._leave(request)

    def _check(self, request: _Request) -> None:
        if request.is_gone():
            raise Cancelled
        request.seen = now = time.monotonic()
        # By the wall clock: reading a thread's own invites the system to pause it, with the interpreter held.
        if self._waiting and request in self._running and now - request.started > SHORTEST_TURN_SECONDS:
            self._enter(request)

    def _enter(self, request: _Request) -> None:
        """Give up any turn that it has, and wait for the next, which may come at once."""
        since, request.used = time.monotonic(), request.spent()
        request.called.clear()
        with self._lock:
            self._running.discard(request)
            heapq.heappush(self._waiting, request)
            self._call_next()
        pause = max(POLL_SECONDS, self.waiting / POLLS_A_SECOND)
        while not request.called.wait(pause) and not request.is_gone():
            if time.monotonic() - since > LONGEST_WAIT_SECONDS:
                raise Busy
            with self._lock:
                self._call_next()
        if request.is_gone():
            raise Cancelled

    def _leave(self, request: _Request) -> None:
        with self._lock:
            if request in self._running:
                self._running.remove(request)
            elif request in self._waiting:
                self._waiting.remove(request)
                heapq.heapify(self._waiting)
            self._call_next()

    def _call_next(self) -> None:
        now = time.monotonic()
        while self._waiting and sum(now - each.seen < STUCK_SECONDS for each in self._running) < self.width:
            request = heapq.heappop(self._waiting)
            request.started = request.seen = now
            self._running.add(request)
            request.called.set()


@contextlib.contextmanager
def idle() -> Iterator[None]:
    """Give up this request's turn, if it has one, while it waits for something else."""
    if (held := _current.get()) is None:
        yield
        return
    scheduler, request = held
    scheduler._leave(request)
    yield
    scheduler._enter(request)


def others() -> int:
    """How many requests are in hand beside this one."""
    held = _current.get()
    return 0 if held is None else len(held[0]._in_hand) - 1
