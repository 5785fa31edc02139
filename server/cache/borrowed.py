"""A helper process's cache. Its costly entries are shared with the server's, which is worth the trip."""

import math
import time
from collections.abc import Callable
from typing import Any, TypeVar

from sere.server.cache.results import Results, open_results
from sere.server.helper import ask_server
from sere.server.settings import Settings

T = TypeVar("T")

CACHE_MB = 32
COSTLY_SECONDS = 0.01


class Borrowed(Results):
    """The server must answer a key with its own entry, or None."""

    def __init__(self) -> None:
        super().__init__(open_results(settings=Settings(cache_mb=CACHE_MB)).cache)
        self._new: list[str] = []
        self._seconds: dict[str, float] = {}  # that each analysis took last time

    def get(self, key: str, compute: Callable[[], T], name: str = "") -> T:
        def timed() -> T:
            start = time.thread_time()
            value = compute()
            self._seconds[name] = time.thread_time() - start
            if self._seconds[name] > COSTLY_SECONDS:
                self._new.append(key)
            return value

        is_costly = self._seconds.get(name, math.inf) > COSTLY_SECONDS
        if is_costly and not self.cache.has(key) and (value := ask_server(key)) is not None:
            self.cache.set(key, value)
        return super().get(key, timed, name)

    def hand_over(self) -> dict[str, Any]:
        """The costly entries that were made since the last call."""
        keys, self._new = self._new, []
        return {key: value for key in keys if (value := self.cache.get(key)) is not None}
