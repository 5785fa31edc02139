"""What each kind of work has lately cost, to tell the costly few from the rest on a machine of any speed."""

import collections
import statistics
from collections.abc import Hashable

RECENT_OF_A_KIND, RECENT_OF_ALL = 15, 500
COSTLY = 3.5  # times the mean


class Costs:
    def __init__(self) -> None:
        self._by_kind: dict[Hashable, collections.deque[float]] = {}
        self._all: collections.deque[float] = collections.deque(maxlen=RECENT_OF_ALL)

    def note(self, kind: Hashable, seconds: float) -> None:
        self._all.append(seconds)
        self._by_kind.setdefault(kind, collections.deque([seconds], RECENT_OF_A_KIND)).append(seconds)

    def is_costly(self, kind: Hashable) -> bool:
        """By its median, so that one user's extreme setting does not count against everyone's."""
        recent = self._by_kind.get(kind)
        return recent is not None and statistics.median(recent) > COSTLY * statistics.fmean(self._all)
