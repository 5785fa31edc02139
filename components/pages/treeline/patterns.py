"""The paper's four patterns, by 20 m band."""

import numpy as np
import pandas as pd

from sere.components.figures import CURRENT, Axis, Figure, alpha
from sere.components.page import Drawing, Plot
from sere.components.pages.shared import round_up
from sere.components.pages.treeline.axes import slope_axis
from sere.components.pages.treeline.words import run_of
from sere.components.scene import Scene
from sere.models import treeline
from sere.models.treeline.patterns import FOUR_PATTERNS

# Each pattern's title, its axis, and the least that the axis spans.
LOOKS = {
    "seedlings_per_ha": ("Seedlings", "Plants per hectare", 2000),
    "adults_per_ha": ("Adults", "Trees per hectare", 500),
    "krummholz_per_ha": ("Krummholz", "Plants per hectare", 2000),
    "mean_height": ("Height, no krummholz", "Mean height (m)", 5),
    "short_plants_per_ha": ("Plants under 0.5 m", "Plants per hectare", 2000),
    "mean_height_of_tall": ("Height, from 0.5 m", "Mean height (m)", 10),
}


def pattern_figure(table: pd.DataFrame, name: str, label: str = "Model", reach: float = 0) -> Figure:
    """One pattern of a band table, with its standard deviation. The axis goes up to `reach` at least."""
    _, axis, least = LOOKS[name]
    middle, mean, sd = (table.band_start + table.band_end) / 2, table[name], table[f"{name}_sd"].fillna(0)
    top = round_up(np.nanmax([least, reach, (mean + sd).max()]))
    figure = Figure(
        slope_axis(table.band_end.max()), Axis(axis, (-0.03 * top, top), more={"tickformat": ","})
    )
    whiskers = {"array": sd, "arrayminus": np.minimum(sd, mean), "symmetric": False, "width": 3}
    digits = ".2f" if "height" in name else ",.0f"
    hover = f"%{{fullData.name}}, %{{text}}<br>%{{y:{digits}}} ± %{{customdata:{digits}}}<extra></extra>"
    return figure.line(
        middle,
        mean,
        label,
        mode="lines+markers",
        marker={"size": 7},
        error_y=whiskers | {"color": alpha(CURRENT, 0.55), "thickness": 1.5},
        text=[f"{low:g}–{high:g} m" for low, high in zip(table.band_start, table.band_end, strict=True)],
        customdata=sd,
        hovertemplate=hover,
    )


def draw(scene: Scene) -> Drawing:
    scene.offer(treeline.band_table)
    table = run_of(scene).patterns.table()
    panels = [
        Plot(pattern_figure(table, name), title=LOOKS[name][0], span=6, height="half", present=True)
        for name in FOUR_PATTERNS
    ]
    return Drawing(
        panels,
        "The four patterns by which the paper compares model and field. Each point is the mean of a 20 m "
        "band's twelve subplots and each bar their standard deviation, both averaged over the ten samples. "
        "Height is undefined in a band without plants.",
    )
