"""The long-run behaviour of a cycle of mean matrices: growth, structure, reproductive value and elasticity.

With matrices B_1 … B_m in turn, a cycle multiplies numbers by λ, the dominant eigenvalue of B_m ⋯ B_1. If w
is the stable structure before a step and v the reproductive value after it, then
∂ log λ / ∂ b_ij = v_i w_j / (vᵀ B w).
"""

import math
import sys
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sere.models.core.kernels import FloatArray
from sere.models.periodic import life_history
from sere.models.periodic.arrays import Flags
from sere.models.periodic.life_cycle import LifeCycle
from sere.models.periodic.scenario import Scenario, Step, remembered

LOG_LARGEST_FLOAT = math.log(sys.float_info.max)
TIE = 1e-9  # growth rates within this share of each other are taken as equal
DIES_OUT = "no line of descent gets through the cycle again and again, so every population dies out"
NOT_UNIQUE = "separate groups of stages grow equally fast, so the long-run structure depends on the start"
TOO_WIDE = "the entries span too many orders of magnitude to compute with"


class LongRun(NamedTuple):
    log_growth: float  # over the whole cycle; −inf if nothing persists
    structure: FloatArray  # [step, stage] at the start of each step; sums to one
    value: FloatArray  # [step, stage] likewise; the average individual is worth one
    sensitivity: FloatArray  # [step, to, from]: ∂ log λ / ∂ entry
    undefined: str = ""  # why the three arrays are nan, if they are


def factor(log_growth: float) -> float | None:
    """A growth factor from its logarithm, or None beyond floating point."""
    return math.exp(log_growth) if log_growth < LOG_LARGEST_FLOAT else None


def _eigenvector(matrix: FloatArray, root: float, support: Flags) -> FloatArray:
    """The non-negative eigenvector of a simple dominant root, exactly zero outside its support."""
    roots, vectors = np.linalg.eig(matrix[np.ix_(support, support)])
    vector = np.zeros(len(matrix))
    vector[support] = np.abs(vectors[:, np.argmin(np.abs(roots - root))])
    return vector


def scaled_product(matrices: Iterable[FloatArray]) -> tuple[FloatArray, float]:
    """B_m ⋯ B_1, kept near one so that no cycle overflows, and the logarithm of what it was divided by."""
    product, log_size = None, 0.0
    for matrix in matrices:
        own = matrix.max() or 1.0
        product = matrix / own if product is None else matrix / own @ product
        size = product.max() or 1.0
        product, log_size = product / size, log_size + math.log(own) + math.log(size)
    return np.asarray(product), log_size


def analyse(matrices: FloatArray) -> LongRun:
    """The long run of matrices[step, to, from], which may be reducible, imprimitive or zero."""
    steps, stages, _ = matrices.shape

    def undefined(log_growth: float, reason: str) -> LongRun:
        blank = np.full((steps, stages), np.nan)
        return LongRun(log_growth, blank, blank, np.full(matrices.shape, np.nan), reason)

    sizes = matrices.max(axis=(1, 2))
    if not sizes.all():
        return undefined(-math.inf, DIES_OUT)
    scaled = matrices / sizes[:, None, None]
    product, log_size = scaled_product(matrices)

    # Each group of stages that lead to one another has its own growth rate, and the fastest sets λ.
    reach = life_history.reach(product)
    groups = life_history.loops(reach)
    roots = [float(np.abs(np.linalg.eigvals(product[np.ix_(group, group)])).max()) for group in groups]
    root = max(roots, default=0.0)
    if root == 0:
        return undefined(-math.inf, DIES_OUT)
    log_growth = log_size + math.log(root)
    if sum(other > root * (1 - TIE) for other in roots) > 1:
        return undefined(log_growth, NOT_UNIQUE)

    fastest = groups[roots.index(root)]
    structure, value = np.empty((steps, stages)), np.empty((steps, stages))
    w = _eigenvector(product, root, reach @ fastest)
    v = _eigenvector(product.T, root, fastest @ reach)
    with np.errstate(all="ignore"):  # any failure shows as a number that is not finite, below
        for step in range(steps):
            structure[step] = w / w.sum()
            w = scaled[step] @ structure[step]
            v = v @ scaled[-1 - step]
            value[-1 - step] = v = v / v.sum()
        value /= (value * structure).sum(axis=1, keepdims=True)
        pairs = np.roll(value, -1, axis=0)[:, :, None] * structure[:, None, :]
        sensitivity = pairs / (pairs * matrices).sum(axis=(1, 2), keepdims=True)
    if not np.isfinite(sensitivity).all():
        return undefined(log_growth, TOO_WIDE)
    return LongRun(log_growth, structure, value, sensitivity)


def mean_matrix(step: Step) -> FloatArray:
    return step.mean(step.matrices)


def mean_matrices(scenario: Scenario) -> FloatArray:
    """[step, to, from] through one cycle."""
    means = {step.phase.name: mean_matrix(step) for step in scenario.steps}
    return np.array([means[step.phase.name] for step in scenario.cycle])


def yearly_factor(scenario: Scenario) -> float | None:
    return factor(long_run(scenario).log_growth / scenario.cycle_years)


@remembered
def long_run(scenario: Scenario) -> LongRun:
    """The long run of each phase's mean matrix, at the fixed densities and without caps."""
    return analyse(mean_matrices(scenario))


def phase_sensitivities(scenario: Scenario) -> list[tuple[Step, int, FloatArray]]:
    """Each phase of the cycle, how often it comes, and its sensitivity averaged over those times."""
    names = np.array([step.phase.name for step in scenario.cycle], dtype=object)
    sensitivity = long_run(scenario).sensitivity
    places = [(step, names == step.phase.name) for step in scenario.steps]
    return [(step, int(at.sum()), sensitivity[at].mean(axis=0)) for step, at in places if at.any()]


def rate_sensitivities(life_cycle: LifeCycle, step: Step, sensitivity: FloatArray) -> dict[str, FloatArray]:
    """∂ log λ / ∂ rate in each environment, by the chain rule from sensitivity[(environment,) to, from]."""
    used = step.phase.rates
    found = {name: np.zeros(len(step.rates)) for name in life_cycle.rates if name in used}
    for arrow in step.phase.arrows:
        weight = sensitivity[..., life_cycle.stage(arrow.target), life_cycle.stage(arrow.source)]
        for place, (name, complement) in enumerate(arrow.factors):
            others = arrow._replace(factors=arrow.factors[:place] + arrow.factors[place + 1 :])
            found[name] += weight * life_cycle.entry(others, step.rates) * (-1 if complement else 1)
    return found


def rate_elasticities(life_cycle: LifeCycle, step: Step, sensitivity: FloatArray) -> dict[str, float]:
    """∂ log λ / ∂ log rate, for the same proportional change in every environment."""
    return {
        name: float(step.mean(slope * step.rates[:, life_cycle.rate(name)]))
        for name, slope in rate_sensitivities(life_cycle, step, sensitivity).items()
    }
