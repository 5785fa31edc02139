"""Roughly what one summary costs on one core. The constants are fitted to timings, to a factor of three."""

import math
from typing import Protocol


class Parameters(Protocol):
    """What is read of Banksia's, which import this module to refuse what would take too long."""

    fire_regime: str
    fire_interval: int
    maturity_age: int
    max_seed_age: int
    max_adult_age: int
    draws: int
    fires: int


def _stages(parameters: Parameters) -> int:
    return parameters.max_seed_age + parameters.max_adult_age


def stalled_seconds(parameters: Parameters, years: float) -> float:
    """For one draw. The later in life a plant seeds, the less its cohorts mix, until iteration stalls."""
    lateness = parameters.maturity_age / parameters.max_adult_age
    return 5e-6 * _stages(parameters) ** 2 * lateness**3 * (1 + 6 / math.sqrt(years) + years / 3000)


def draw_seconds(parameters: Parameters, fires: int, interval: float) -> float:
    stepping = 1.5e-8 * _stages(parameters) * fires * (interval + 8)
    return stepping + stalled_seconds(parameters, fires * interval)


def seconds(parameters: Parameters) -> float:
    draws, fires = (parameters.draws, parameters.fires) if parameters.fire_regime == "weibull" else (1, 1)
    return 5e-4 + draws * draw_seconds(parameters, fires, parameters.fire_interval)
