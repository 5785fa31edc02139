"""Growth against germination, beside sample lineages."""

import numpy as np

from sere.components.figures import GREEN, INK, MUTED, PROMPT, WAITING, Figure
from sere.components.page import Drawing, Plot, View
from sere.components.pages.germination import axes
from sere.components.pages.germination.annual.lineages import lineages
from sere.components.pages.germination.words import Result
from sere.components.pages.shared import percent
from sere.components.scene import Scene
from sere.models.germination import annual
from sere.models.germination.annual.lineages import LINEAGES
from sere.models.germination.annual.parameters import Rival


def _mark_optima(figure: Figure, result: Result, cued: bool) -> None:
    after_good, after_bad = result["best_germination_1"], result["best_germination_2"]
    peaks = (
        [("Good cue", after_good, GREEN), ("Bad cue", after_bad, WAITING)]
        if cued
        else [("Best", after_good, WAITING)]
    )
    for row, (name, germination, colour) in enumerate(peaks):
        if germination is not None:  # both peaks are at one height, so the second label stands a row higher
            text = f"{name}: {percent(germination)}"
            axes.mark_point(figure, germination, result["growth_rate"], text, colour, yshift=10 + 18 * row)


def _mark_rival(figure: Figure, germination: float, growth: float, rising: bool) -> None:
    """Its label goes under the curve, unless the axis is in the way."""
    figure.points([germination], [growth], "Rival", PROMPT, symbol="square", size=11, cliponaxis=False)
    side, shift = ("left", 4) if rising else ("right", -6)
    level = "top" if growth > 0.3 else "bottom"
    figure.label(germination, growth, "Rival", PROMPT, xanchor=side, xshift=shift, yanchor=level)


def _growth(scene: Scene) -> Plot:
    parameters, curves = scene.parameters, scene.table(annual.growth_by_germination)
    result: Result = scene.summary()
    g, uncued, cued = (
        curves.germination,
        curves[f"growth_in_{parameters.variation}"],
        parameters.cue_accuracy > 0.5,
    )
    other = "space" if parameters.variation == "time" else "time"
    reference, name = (uncued, "No cue") if cued else (curves[f"growth_in_{other}"], f"In {other}")
    y = axes.from_zero(axes.GROWTH, reference, 1.15 * result["growth_rate"], least=2, headroom=1)
    figure = Figure(axes.share("Germination, g"), y)
    axes.mark_steady(figure)
    figure.line(g, reference, name, MUTED, dash="dash", label=name)
    if cued:
        figure.line(g, curves.growth_after_good_cue, "After a good cue", GREEN, width=3)
        figure.line(g, curves.growth_after_bad_cue, "After a bad cue", WAITING, width=3)
    else:
        figure.line(g, uncued, f"In {parameters.variation}", INK, width=3, label=f"In {parameters.variation}")
    _mark_optima(figure, result, cued)
    rival = scene.options.germination
    _mark_rival(figure, rival, np.interp(rival, g, uncued), rising=rival <= max(g[uncued.argmax()], 0.2))
    return Plot(figure, title="Long-run growth", span=6)


def _draw(scene: Scene) -> Drawing:
    parameters = scene.parameters
    caption = "Growth is a geometric mean over years (eq. 1), but an arithmetic mean over patches (eq. 2). "
    if parameters.cue_accuracy > 0.5:
        caption = "Each solid curve varies germination after one cue, with the best after the other (eq. 3). "
    if parameters.variation == "time":
        caption += f"Both strategies live through {LINEAGES} random runs of years (seed {parameters.seed}). "
        caption += "A middling run is bold, with its bad years shaded. A cross marks an extinction."
    else:
        caption += "Among patches every year is alike, so lineages leave nothing to chance."
    return Drawing([_growth(scene), lineages(scene, scene.options.germination)], caption)


VIEW = View(
    "hedging",
    "Hedging",
    _draw,
    Rival,
    idle=lambda p: ("seed",) if p.variation == "space" else (),
    compared=("germination",),
)
