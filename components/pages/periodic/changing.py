"""The Change view: numbers and quasi-extinction, as one setting becomes another."""

from functools import partial

import pandas as pd

from sere.components.change import Change, change_view
from sere.components.figures import MUTED, Figure
from sere.components.page import Drawing, Plot, View
from sere.components.pages.numbers import percent
from sere.components.pages.periodic import risk, words
from sere.components.pages.periodic.axes import above_floor, numbers_axis
from sere.components.pages.periodic.subject import Subject, between_settings, idle_focal_rate
from sere.models.periodic import changing


def _tables(change: Change) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The total, which is each year's first row, and quasi-extinction."""
    numbers, lost = (
        between_settings(change, name, **change.pace) for name in ("change", "change_extinction")
    )
    return numbers.iloc[:: len(numbers) // len(lost)], lost


def draw(subject: Subject, change: Change) -> Drawing:
    total, lost = _tables(change)
    axis = numbers_axis(subject.counted, subject.numbers, total.q95)
    figure = Figure(change.years_axis(), axis)
    change.shade(figure)
    for low, high, name in (("q05", "q95", "90% of runs"), ("q25", "q75", "Half of the runs")):
        figure.band(total.year, above_floor(total[low], axis), above_floor(total[high], axis), name)
    figure.line(total.year, above_floor(total["median"], axis), "Median", width=3)
    if total["median"].iloc[0] > 0:
        start = total["median"].iloc[0]
        figure.hline(start).margin_label(start, "At the<br>change", MUTED)
    ended = risk.extinction_figure(lost, change.years_axis())
    caption = (
        f"Each run has lived {change.before.years:,} years under “before”. The bands hold half and 90% "
        f"of the runs; the risk's "
        f"band is its 95% sampling error. A run is quasi-extinct once {subject.quasi_extinct}. Runs of "
        f"bad years are under **Chance**."
    )
    return Drawing(
        [
            Plot(figure, title="Through the change", span=7),
            Plot(ended, title="Quasi-extinction", span=5, present=True),
        ],
        caption,
    )


def sentence(change: Change) -> str:
    total, lost = _tables(change)
    (first, last), (already, risk_then) = total["median"].iloc[[0, -1]], lost.probability.iloc[[0, -1]]
    if already == 1:
        return (
            "**Every run is quasi-extinct before the change begins.** Pin a kinder setting, or one with "
            "fewer years."
        )
    sizes = ["too many to count" if pd.isna(each) else words.figure(each) for each in (first, last)]
    interval = f" ({percent(lost.lower.iloc[-1])} to {percent(lost.upper.iloc[-1])})" * (0 < risk_then < 1)
    earlier = f", against {percent(already)} at the change" * bool(already)
    return (
        f"{words.heading(change.scene)}In {total.year.iloc[-1]:,g} years the median run goes from "
        f"{sizes[0]} to **{sizes[1]}**. "
        f"By then **{percent(risk_then)}** of runs are quasi-extinct{interval}{earlier}."
    )


def view(subject: Subject) -> View:
    return change_view(
        partial(draw, subject),
        sentence,
        over=(changing.OVER, 200),
        years=(changing.YEARS, 500),
        idle=idle_focal_rate,
        heading=words.heading,
    )
