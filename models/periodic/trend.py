"""The one word for what a population does, and the evidence for it."""

import math
from typing import NamedTuple

import numpy as np

from sere.models.core.kernels import FloatArray
from sere.models.periodic import cycle, ensemble, life_history, stochastic
from sere.models.periodic.scenario import Scenario

GROWS, DECLINES, STEADY = "grows", "declines", "steady"
SETTLES, CYCLES, DIES_OUT = "settles", "cycles", "dies out"
OVERFLOWS = "undefined: one year's growth is too large to compute"

NORMAL_95 = 1.959963984540054
ROUNDING = 1e-9  # a log growth rate within this of zero is zero
FEWEST_YEARS_LEVEL = 25  # in a shorter projection, a level stretch may be only a peak
LEVEL_RATIO = 1.15  # two stretches of years within this factor of each other are level


class Finding(NamedTuple):
    """Where density or caps limit numbers, the trend is read from the median total in two stretches."""

    trend: str
    earlier: float = math.nan
    later: float = math.nan
    earlier_from: int = 0  # the first year of each stretch; the earlier ends where the later begins
    later_from: int = 0
    period: float = 0  # in years, of the waves in a life cycle that never settles; else 0


def wave_period(scenario: Scenario) -> float:
    """Years in which the stages come round again, if the fastest loop is imprimitive and nothing varies."""
    if scenario.varies:
        return 0
    product = cycle.scaled_product(cycle.mean_matrices(scenario))[0]
    loops = [product[np.ix_(loop, loop)] for loop in life_history.loops(life_history.reach(product))]
    if not loops:
        return 0
    links = max(loops, key=life_history.spectral_radius) > 0
    # The period is the greatest common divisor of the lengths of all round trips.
    lengths, reached = [], np.eye(len(links), dtype=np.float32)
    for length in range(1, len(links) + 1):
        reached = np.minimum(links @ reached, 1)
        lengths += [length] * bool(reached.trace())
    period = math.gcd(*lengths)
    return period * scenario.cycle_years if period > 1 else 0


def _of_medians(scenario: Scenario, medians: FloatArray) -> Finding:
    """The first fifth of the years is left for settling.

    The rest is halved, in whole fire cycles if it can be.
    """
    years = len(medians) - 1
    if years < FEWEST_YEARS_LEVEL:
        earlier, later = medians[0], medians[-1]
        word = STEADY if earlier == later else GROWS if later > earlier else DECLINES
        return Finding(word, earlier, later, 0, years)
    length = (years - years // 5) // 2
    if not scenario.random_fire and length >= scenario.fire_interval:
        length -= length % scenario.fire_interval
    first, second = years + 1 - 2 * length, years + 1 - length
    earlier, later = np.median(medians[first:].reshape(2, length), axis=1).tolist()
    level = max(earlier, later) < LEVEL_RATIO * min(earlier, later)
    return Finding(
        SETTLES if level else GROWS if later > earlier else DECLINES, earlier, later, first, second
    )


def find(scenario: Scenario, runs: int, years: int, seed: int) -> tuple[Finding, ensemble.Outcome]:
    if scenario.limited:
        medians = ensemble.course(scenario, runs, years, seed).medians
        outcome = ensemble.outcome(scenario, runs, years, seed)
        lost = np.count_nonzero(outcome.extinction_year) * 2 >= runs
        return Finding(DIES_OUT) if lost else _of_medians(scenario, medians), outcome

    outcome = ensemble.outcome(scenario, runs, years, seed)
    if np.isnan(outcome.log_growth_rate).any():
        return Finding(OVERFLOWS), outcome
    log_rate, error = stochastic.growth(scenario, seed)
    level, period = abs(log_rate) <= max(NORMAL_95 * error, ROUNDING), wave_period(scenario)
    if -math.inf < log_rate < 0 and not level:
        word = DECLINES
    elif log_rate == -math.inf or np.count_nonzero(outcome.extinction_year) * 2 >= runs:
        word = DIES_OUT
    else:
        word = (CYCLES if period else STEADY) if level else GROWS
    return Finding(word, period=period), outcome
