"""A Flask-Caching backend bounded in bytes. Its own backends count entries, whatever their size."""

import contextlib
import pickle
import threading
from typing import Any

from flask import Flask
from flask_caching.backends.base import BaseCache

from sere.server.cache.ring import Ring
from sere.server.machine import cache_bytes


class BoundedMemoryCache(BaseCache):
    """Drops what has long gone unused. Nothing expires.

    Values are kept pickled: that gives their true size, and no caller can change another's copy.
    """

    def __init__(self, limit_bytes: int) -> None:
        super().__init__(default_timeout=0)
        self.limit_bytes = limit_bytes
        self.entries = Ring(cache_bytes(limit_bytes))
        self._lock = threading.Lock()

    @classmethod
    def factory(
        cls, app: Flask, config: dict[str, Any], args: list[Any], kwargs: dict[str, Any]
    ) -> BaseCache:
        return cls(config["CACHE_LIMIT_BYTES"])

    def get(self, key: str) -> Any:
        pickled = self._read(key)
        return None if pickled is None else pickle.loads(pickled)

    def set(self, key: str, value: Any, timeout: Any = None) -> bool:
        return self._write(key, pickle.dumps(value, pickle.HIGHEST_PROTOCOL))

    def has(self, key: str) -> bool:
        return key in self.entries

    def delete(self, key: str) -> bool:
        with self._lock:
            return self.entries.remove(key)

    def state(self) -> str:
        """Where results are being kept, for the health check."""
        return "memory"

    def claim(self, key: str) -> contextlib.AbstractContextManager[None]:
        """The right to compute an entry, which no other process contests."""
        return contextlib.nullcontext()

    def _read(self, key: str) -> bytes | None:
        with self._lock:
            return self.entries.read(key)

    def _write(self, key: str, pickled: bytes) -> bool:
        with self._lock:
            return self.entries.write(key, pickled)
