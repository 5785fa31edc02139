"""The Change view: the transect plays while the gradients move, beside the treeline's lag."""

import itertools
import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sere.components.change import Change, change_view
from sere.components.figures import MUTED, Axis, Figure
from sere.components.page import Drawing, Plot, Widget
from sere.components.pages.treeline.film import FilmRecorder
from sere.components.pages.treeline.reel import growth_by_place, reel_of
from sere.components.pages.treeline.transect import gradients_of
from sere.models import treeline
from sere.models.core.change import between, shares
from sere.models.treeline import changing
from sere.models.treeline.year import LENGTH, WIDTH

MOST_ERAS = 16  # steps in which the drawing follows a gradual change; the model itself moves every year


def watch_change(before: Any, after: Any, over: int, years: int) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The table of `treeline.change`, and what the transect plays."""
    forest, gone = changing.changed_forest(before, after, over, years, FilmRecorder), shares(over, years)
    moving = min(max(over, 1), years)
    edges = np.unique(np.linspace(0, moving, MOST_ERAS + 1).round().astype(int)).tolist()
    eras = [
        (first, between(before, after, gone[(first + end - 1) // 2]))
        for first, end in itertools.pairwise(edges)
    ]
    eras.append((moving, between(before, after, gone[-1])))
    growth = [[changing.LEAD_UP + first, growth_by_place(setting.in_effect())] for first, setting in eras]
    course = changing.course_of(forest)
    payload = {
        "width": WIDTH,
        "length": LENGTH,
        "reel": reel_of(forest, before)
        | {"firstYear": changing.LEAD_UP, "eras": growth, "samples": [], "steady": True},
        "gradients": gradients_of(before),
        "laterGradients": [[first + 1, gradients_of(setting)] for first, setting in eras],
        "treelines": [None if math.isnan(each) else round(each, 1) for each in course.treeline_position],
    }
    return course, payload


def _watched(change: Change) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, Any]]:
    """The treeline's course, where it would settle, and what the transect plays."""
    change.offer(treeline.change, **change.pace)
    course, payload = change.compute(watch_change, **change.pace)
    return course, change.table(changing.change_target, **change.pace), payload


def draw(change: Change) -> Drawing:
    course, target, payload = _watched(change)
    years = replace(change.years_axis(), title="Years since onset")  # short enough for a narrow panel
    figure = Figure(years, Axis("Treeline, up the slope (m)", (0, LENGTH)))
    change.shade(figure)
    figure.line(target.year, target.settles_at, "Where it would settle", MUTED, dash="dash", showlegend=True)
    figure.line(course.year, course.treeline_position, "Treeline", width=3, showlegend=True)
    transect = Widget("transect", payload, span=8)
    caption = (
        f"The forest has lived {changing.LEAD_UP} years under “before”. The treeline is where 99% of "
        f"that year's "
        "adults stand below, and wanders by a few metres on its own. Growth depends on age, so old krummholz "
        "is never released: an advance is made by young plants."
    )
    return Drawing([transect, Plot(figure, title="The lag", span=4, present=True)], caption)


def sentence(change: Change) -> str:
    course, target, _ = _watched(change)
    years, lag = change.pace["years"], changing.lag(course, target, change.pace["over"])
    if math.isnan(lag.end):
        return f"After {years:,} years **no adults** are left, so there is no treeline."
    now = f"After {years:,} years the treeline is at **{lag.end:.0f} m**"
    if lag.direction == "undefined":
        return f"{now}. There is no lag to measure, since one of the two settings keeps no lasting forest."
    if lag.direction == "none":
        return (
            f"{now}. Where it would settle moves by under {changing.SMALLEST_MOVE:.0f} m, which is "
            f"within its own wandering."
        )
    move = f"From {lag.start:.0f} m, the treeline would settle at **{lag.settles_at:.0f} m**."
    if math.isnan(lag.arrival_year):
        return (
            f"{move} After {years:,} years it is at **{lag.end:.0f} m**: its {lag.direction} is **not "
            f"complete**, so it still shows its history."
        )
    late = lag.arrival_year - min(change.pace["over"], years)
    when = f", which is **{late:,.0f} years** after conditions settle" * (0 < late < lag.arrival_year)
    return f"{move} Its **{lag.direction}** is nearly complete from year **{lag.arrival_year:,.0f}**{when}."


VIEW = change_view(
    draw,
    sentence,
    over=(changing.OVER, 500),
    years=(changing.YEARS, 1000),
    idle=treeline.Parameters.idle,
    live=False,
)
