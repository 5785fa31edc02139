"""Further processes that draw views while the server is crowded, since Python gives one process one core.

They work in two lanes. Those of the slow lane run at low priority, so the system gives the costliest views
only the time that the rest leave over. Each takes memory, so a lone user has none. They start at the first
sign of a class, to be ready before it: a visit to a server that is open to the network, or else a crowd.
"""

import collections
import logging
import math
import queue
import threading
import time
from dataclasses import dataclass
from typing import Any

import psutil
from flask import request

from sere.models.core.cancellation import check_cancelled
from sere.models.core.spread import cores, lower_priority
from sere.server.helper import Answerer, Helper, Lost, Work
from sere.server.machine import cache_bytes, memory_bytes
from sere.server.proxy import is_remote
from sere.server.scheduler import POLL_SECONDS, idle, others

log = logging.getLogger("sere.helpers")

CROWD = 8  # requests at once
FEW = 4  # with fewer at once, the server has time for what no helper is free to take
MOST = 6
RETRY_SECONDS = 600  # between starts in one post, so that a lasting fault costs little
SERVER_BYTES, HELPER_BYTES = 768 * 2**20, 300 * 2**20  # allowed for the first with a job, and for each helper
SPARE_BYTES = 512 * 2**20  # of memory that other programs have left free, without which no more are started
# How long a request waits for a helper, before the server does the work itself.
QUICK_PATIENCE_SECONDS, SLOW_PATIENCE_SECONDS = 0.5, 10


class Lane:
    """Helpers, which go to requests in the order of their asking."""

    def __init__(self, patience: float, enough: int = 1) -> None:
        """Until it has `enough` of them, no request waits for one: the server must take its share."""
        self.patience, self.enough = patience, enough
        self.helpers: set[Helper] = set()
        self._free: list[Helper] = []
        self._waiting: collections.deque[queue.SimpleQueue[Helper]] = collections.deque()
        self._lock = threading.RLock()

    def add(self, helper: Helper) -> None:
        self.helpers.add(helper)
        self._pass_on(helper)

    def attempt(self, work: Work, answer: Answerer = lambda question: None) -> Any:
        """What `work` returns in a helper. None if none comes free, or if it fails there."""
        if not self._free and (len(self.helpers) < self.enough or others() < FEW):
            return None
        with idle():
            if (helper := self._take()) is None:
                return None
            try:
                return helper.run(work, answer)
            except Lost as error:
                log.warning("lost a helper process, and goes on without it: %s", error)
                self.helpers.remove(helper)
                return None
            finally:
                if helper in self.helpers:
                    self._pass_on(helper)

    def _take(self) -> Helper | None:
        with self._lock:
            if self._free:
                return self._free.pop()
            self._waiting.append(hand := queue.SimpleQueue[Helper]())
        deadline = time.monotonic() + self.patience
        try:
            while self.helpers and time.monotonic() < deadline:
                try:
                    return hand.get(timeout=POLL_SECONDS)
                except queue.Empty:
                    check_cancelled()
            return None
        finally:
            with self._lock:
                if hand in self._waiting:
                    self._waiting.remove(hand)
                elif not hand.empty():  # it came just as the wait ended
                    self._pass_on(hand.get())

    def _pass_on(self, helper: Helper) -> None:
        with self._lock:
            if self._waiting:
                self._waiting.popleft().put(helper)
            else:
                self._free.append(helper)


@dataclass
class _Post:
    """The place of one helper, which another takes if it is lost."""

    lane: Lane
    helper: Helper | None = None
    tried: float = -math.inf  # when a start last ended


class Helpers:
    def __init__(self, prepare: Work, version: object) -> None:
        """Each calls `prepare` before it takes any work, and is used only if that returns `version`."""
        self.prepare, self.version = prepare, version
        self.most = 0  # a server with several processes of its own needs none
        self.is_open = False  # to the network, with no proxy
        self.quick, self.slow = Lane(QUICK_PATIENCE_SECONDS, enough=2), Lane(SLOW_PATIENCE_SECONDS)
        self._posts = [_Post(lane) for lane in (self.quick, self.quick, self.slow) * (MOST // 3)]
        self._lock, self._one_at_a_time = threading.Lock(), threading.Lock()

    def keep_up(self) -> None:
        """Within a request: start them, if it calls for them."""
        if self.is_open or others() >= CROWD or is_remote(request):
            self.start()

    def start(self) -> None:
        """Bring their number up to the most, in the background."""
        with self._lock:
            for post in self._posts[: self.most]:
                if post.helper not in post.lane.helpers and time.monotonic() > post.tried + RETRY_SECONDS:
                    post.tried = math.inf
                    threading.Thread(target=self._fill, args=[post], daemon=True).start()

    def _fill(self, post: _Post) -> None:
        try:
            with self._one_at_a_time:  # so that starting takes only one core from the crowd
                post.helper = self._prepared()
        except (OSError, MemoryError, Lost) as error:
            log.warning("could not start a helper process, and goes on without it: %s", error)
        else:
            if post.lane is self.slow:
                lower_priority(post.helper.process.pid)
            post.lane.add(post.helper)
            log.info("started a helper process")
        post.tried = time.monotonic()

    def _prepared(self) -> Helper:
        if psutil.virtual_memory().available < SPARE_BYTES:
            raise MemoryError("too little memory is free")
        helper = Helper()
        if helper.run(self.prepare) != self.version:
            helper.end()
            raise Lost("it did not load the server's own code. If Sere has been upgraded, restart it")
        return helper


def most_here(cache_mb: int) -> int:
    return most_for(cores(), memory_bytes() - cache_bytes(cache_mb * 2**20))


def most_for(cores: int, memory: int) -> int:
    """`memory` is the bytes that the cache leaves.

    The quick lane has more than the cores, or a middling view in each would hold up all the rest.
    """
    room = max(memory - SERVER_BYTES, 0) // HELPER_BYTES
    return 0 if cores == 1 else min(cores + 2, MOST, room)
