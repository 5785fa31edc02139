"""Sere's own: whole individuals. Each survives and moves by chance, and births are Poisson.

A stage's fates are drawn together, as binomials, so a million individuals cost what a thousand do.
"""

import math

import numpy as np

from sere.models.core.kernels import FloatArray, kernel
from sere.models.periodic.arrays import Flags, Flows, Limits, LiveRates, Runs
from sere.models.periodic.draws import Kinds

COUNTLESS = 1e12  # among so many, chance is a millionth of the number, and the expectation is taken


def rounded(numbers: FloatArray) -> FloatArray:
    """Whole numbers[stage, …] with the nearest whole total. The largest remainders are rounded up."""
    floor = np.floor(numbers)
    short = np.rint((numbers - floor).sum(axis=0))
    return floor + ((floor - numbers).argsort(axis=0, kind="stable").argsort(axis=0) < short)


@kernel
def _rate(rates: LiveRates, rate: int, kind: int, density: float) -> float:
    if rates.terms[rate, kind] == 0:
        return rates.at_fixed_density[rate, kind]
    curves, logit, value = rates.curves, rates.logit[rate], 0.0
    for term in range(rates.terms[rate, kind]):
        bend = curves[rate, term, 2, kind] + density * curves[rate, term, 3, kind]
        power = math.exp(min(max(curves[rate, term, 1, kind] + density * bend, -690.0), 200.0))
        value += curves[rate, term, 0, kind] * power / (1 + logit * power)
    return min(max(value, 0.0), 1.0 if logit else np.inf)


@kernel
def advance_run(
    flows: Flows,
    offspring: Flags,
    rates: LiveRates,
    limits: Limits,
    state: Runs,
    large_unit: float,
    random: np.random.Generator,
    run: int,
    years_done: int,
    kinds: Kinds,
    numbers_by_year: FloatArray,
    density_by_step: FloatArray,
) -> None:
    """Take one run through its years. The arguments are those of `kernels.advance`."""
    numbers, density = state.numbers[:, run].copy(), state.density[run]
    stages, feedback = len(numbers), len(rates.first) > 0
    left, room, born, arrived = np.zeros(stages), np.zeros(stages), np.zeros(stages), np.zeros(stages)
    live = np.zeros(len(state.live_rates))
    for year in range(len(kinds)):
        kind, lasts, scaled = kinds[year, run], state.extinction_year[run] == 0, state.units[run] > 0
        for step in range(len(flows.first) - 1):
            if density_by_step.shape[1]:
                density_by_step[year, step, run] = density
            if not lasts:
                continue
            if feedback:
                state.extrapolated[run] += (
                    not rates.lowest_observed <= density <= rates.highest_observed[kind]
                )
            for row in range(rates.first[step + 1] - rates.first[step] if feedback else 0):
                live[row] = _rate(rates, rates.first[step] + row, kind, density)
            for stage in range(stages):
                left[stage], room[stage], born[stage], arrived[stage] = numbers[stage], 1.0, 0.0, 0.0
            for arrow in range(flows.first[step], flows.first[step + 1]):
                source, target, value = flows.source[arrow], flows.target[arrow], flows.fixed[arrow, kind]
                for factor in range(flows.live.shape[1]):
                    code = flows.live[arrow, factor]
                    if code >= 0:
                        value *= 1 - live[code // 2] if code % 2 else live[code // 2]
                if offspring[arrow]:
                    born[target] += value * numbers[source]
                elif value > 0 and left[source] > 0:
                    chance = value / room[source] if value < room[source] else 1.0
                    if scaled or left[source] > COUNTLESS:
                        moved = left[source] * chance
                    else:
                        moved = float(random.binomial(np.int64(left[source]), chance))
                    arrived[target] += moved
                    left[source] -= moved
                    room[source] -= value
            counted = log_area = 0.0
            for stage in range(stages):
                if 0 < born[stage] <= COUNTLESS and not scaled:
                    born[stage] = random.poisson(born[stage])
                numbers[stage] = min(arrived[stage] + born[stage], limits.caps[stage])
                if feedback:
                    counted += rates.counted[stage] * numbers[stage]
                    log_area += rates.spreading[stage] * numbers[stage]
            if feedback:
                density = rates.per_individual[kind] * counted * math.exp(-min(log_area, 690.0))

        for stage in range(numbers_by_year.shape[1]):
            numbers_by_year[year, stage, run] = numbers[stage]
            for _ in range(min(state.units[run], 7)):
                numbers_by_year[year, stage, run] *= large_unit
        if not lasts:
            continue
        below = 0
        for group in range(len(limits.thresholds)):
            size = 0.0
            for stage in range(stages):
                size += limits.groups[group, stage] * numbers[stage]
            below += size < limits.thresholds[group]
        total = state.final_total[run] = numbers.sum()
        if below >= limits.needed:
            state.extinction_year[run] = years_done + year + 1
            numbers[:] = 0
        elif total > large_unit**2 or (scaled and total < large_unit):
            change = 1 / large_unit if total > large_unit else large_unit
            state.units[run] += 1 if change < 1 else -1
            state.final_total[run] *= change
            numbers *= change
    for stage in range(stages):
        state.numbers[stage, run] = numbers[stage]
    state.density[run] = density
