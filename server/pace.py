"""How quick this machine is, so that a limit on computing can follow it."""

import math
import time

import numpy as np

TRIALS, EVERY_SECONDS = 10, 1


def _trial() -> float:
    """Seconds for a fixed piece of the work that views do: small arrays, and numbers into text."""
    start, steps = time.perf_counter(), np.linspace(0, 1, 200)
    for rate in range(50):
        f"{np.exp(steps * rate / 50).sum():.3g}"
    return time.perf_counter() - start


class Pace:
    def __init__(self) -> None:
        self._best, self._due = math.inf, -math.inf

    def trial_seconds(self) -> float:
        """The least that a trial has taken, since other work can only lengthen one."""
        if (now := time.monotonic()) >= self._due:
            self._due = now + EVERY_SECONDS
            self._best = min(self._best, *(_trial() for _ in range(TRIALS)))
        return self._best
