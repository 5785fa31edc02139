"""The supplement's sensitivity analysis: one parameter moved at a time (Figs. S2–S7)."""

from typing import Any

import numpy as np
import pandas as pd

from sere.models.core.errors import InputError
from sere.models.core.model import ignores, takes
from sere.models.core.parameters import unknown_name
from sere.models.serotiny.axes import Values
from sere.models.serotiny.parameters import ESTIMATES, Parameters
from sere.models.serotiny.runs import mean_frequencies

# The supplement's two conditions: fire varies without squirrels, and squirrels vary at F = 160.
CONDITIONS: dict[str, tuple[Values, Values]] = {
    "fire_interval": (tuple(range(100, 401, 20)), 0),
    "squirrel_density": (160, tuple(step / 10 for step in range(22))),
}


def shifted(name: str, standard_errors: float) -> float:
    """A fitted parameter this many standard errors from its estimate."""
    estimate, error = ESTIMATES[name]
    return round(estimate + standard_errors * error, 4)


# In the order of Figs. S2–S7. The supplement gives only the ranges of the two that have no standard error.
LEVELS = {
    "growth_rate": (0.01, 0.03, 0.05, 0.11, 0.21),
    "thinning_intercept": tuple(shifted("thinning_intercept", half / 2) for half in range(-4, 5)),
    "thinning_slope": tuple(shifted("thinning_slope", half / 2) for half in range(-4, 5)),
    "mortality": (0.005, 0.01, 0.015, 0.02),
    "log_immigrants": tuple(shifted("log_immigrants", half / 2) for half in range(-4, 5)),
    "seedling_slope": tuple(shifted("seedling_slope", half / 2) for half in range(-4, 5)),
}


def _curve(parameters: Parameters, name: str, value: float, against: str) -> dict[str, Any]:
    intervals, densities = (np.array(axis, dtype=float, ndmin=1) for axis in CONDITIONS[against])
    mean, error = mean_frequencies(parameters.replace(**{name: value}), intervals, densities)
    columns: dict[str, Any] = {"parameter": name, "value": value, "against": against}
    columns |= {"fire_interval": intervals, "squirrel_density": densities}
    columns |= {"frequency": mean.ravel(), "standard_error": error.ravel()}
    return {column: np.broadcast_to(values, mean.size) for column, values in columns.items()}


@ignores("fire_interval", "squirrel_density")
@takes(Parameters)
def sensitivity_curves(parameters: Parameters, parameter: str = "all") -> pd.DataFrame:
    """The frequency of serotiny as one parameter, or each of the six, takes the supplement's values.

    `against` names what varies along a curve. The other parameters keep their current values.
    """
    if parameter != "all" and parameter not in LEVELS:
        raise InputError(unknown_name(parameter, ["all", *LEVELS]))
    curves = [
        _curve(parameters, name, value, against)
        for name in (LEVELS if parameter == "all" else [parameter])
        for against in CONDITIONS
        for value in LEVELS[name]
    ]
    return pd.DataFrame({column: np.concatenate([curve[column] for curve in curves]) for column in curves[0]})
