"""Bytes by key, in one block of memory that is written round and round.

Kept apart on the heap, entries of every size would come and go until the gaps between them were half as large
as the cache. The system gives the block its pages only as they are first written.
"""

from collections import OrderedDict

import numpy as np

ENTRY_OVERHEAD_BYTES = 500  # for its key and its place in the index


def entry_size(content: bytes) -> int:
    return len(content) + ENTRY_OVERHEAD_BYTES


class Ring:
    """New entries overwrite the oldest. One that is read late in its life starts again. Not thread-safe."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._block = np.empty(size, np.uint8).data
        self._places: OrderedDict[str, tuple[int, int]] = OrderedDict()  # start and length, oldest first
        self._end = 0  # like the starts, it counts on through every lap

    def __contains__(self, key: str) -> bool:
        return key in self._places

    def read(self, key: str) -> bytes | None:
        if key not in self._places:
            return None
        start, length = self._places[key]
        content = bytes(self._block[start % self.size :][:length])
        if self._end - start > self.size // 2 and entry_size(content) < self.size // 2:
            self.write(key, content)
        return content

    def write(self, key: str, content: bytes) -> bool:
        """False if it is larger than the whole."""
        if (needed := entry_size(content)) > self.size:
            return False
        self.remove(key)
        left = self.size - self._end % self.size
        start = self._end if needed <= left else self._end + left
        self._end = start + needed
        while self._places and next(iter(self._places.values()))[0] < self._end - self.size:
            self._places.popitem(last=False)
        self._block[start % self.size :][: len(content)] = content
        self._places[key] = start, len(content)
        return True

    def remove(self, key: str) -> bool:
        return self._places.pop(key, None) is not None
