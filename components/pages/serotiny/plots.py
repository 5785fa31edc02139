"""A user's field plots over the model, with residuals and the best-fitting fire interval."""

from typing import Any

import numpy as np
import pandas as pd
from dash import html

from sere.components import blocks
from sere.components.figures import (
    BLUE,
    CURRENT,
    GOLD,
    GREEN,
    INK,
    MUTED,
    PURPLE,
    SKY,
    YOURS,
    Axis,
    Figure,
    escape,
)
from sere.components.page import Block, Drawing, Panel, Plot
from sere.components.pages.serotiny.axes import FIRE_TITLE, FREQUENCY, SQUIRREL_TITLE, reaching
from sere.components.scene import Scene
from sere.models import serotiny
from sere.models.serotiny.axes import SQUIRREL_DENSITIES
from sere.models.serotiny.fires import mean_gap
from sere.models.serotiny.fit import DENSEST

MOST_DRAWN = 2000
COLOURS = (GREEN, PURPLE, SKY, MUTED, BLUE, GOLD)  # the last two also stand for the types of tree
SYMBOLS = ("circle", "triangle-up", "square", "diamond", "x", "star")


def _fit(scene: Scene) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The residuals, and the error against fire interval."""
    return scene.table(serotiny.plot_residuals, data=scene.data), scene.table(
        serotiny.error_by_interval, data=scene.data
    )


def _best(errors: pd.DataFrame) -> Any:
    """The row of least error over all plots, or None if every interval fits alike."""
    rows = np.flatnonzero(errors.best.to_numpy() & (errors.site.to_numpy() == ""))
    return errors.iloc[rows[0]] if len(rows) else None


def sentence(scene: Scene) -> str:
    plots, errors = _fit(scene)
    residuals, best = plots.residual.dropna(), _best(errors)
    if residuals.empty:
        return (
            "**No plot can be compared**: their densities or fire intervals lie outside the model's limits."
        )
    whose = "the" if scene.data is None else "your"
    noun = ("Yellowstone " if scene.data is None else "") + ("plots" if len(residuals) > 1 else "plot")
    error = np.sqrt((residuals**2).mean())
    own = scene.data is None or ("fire_interval" in scene.data and scene.data.fire_interval.notna().any())
    at = "the plots' own fire intervals" if own else "the current fire interval"
    text = f"At {at}, the model misses {whose} {len(residuals):,} {noun} by **{error:.3f}** (RMSE). "
    if best is None:
        text += "Every fire interval fits them alike."
    else:
        at_edge = best.fire_interval in (errors.fire_interval.min(), errors.fire_interval.max())
        years = f"F = {best.fire_interval:g} years{' or beyond' if at_edge else ''}"
        gap = mean_gap(scene.parameters.replace(fire_interval=best.fire_interval))
        text += (
            f"The best single interval is **{years}** (fires about {gap:,.0f} years apart), with an error "
            f"of {best.rmse:.3f}."
        )
    outside = len(plots) - len(residuals)
    return text + (f" {outside:,} more lie outside the model's limits." if outside else "")


def _looks(errors: pd.DataFrame) -> dict[str, tuple[str, str, str]]:
    """Each site's name, colour and symbol, where there are few enough to tell apart. "" is all the rest."""
    sites = [site for site in errors.site.unique() if site]
    looks = {
        site: (escape(site[:30]), colour, symbol)
        for site, colour, symbol in zip(sites, COLOURS, SYMBOLS, strict=False)
    }
    return looks | {"": ("No site" if sites else "Your plots", INK if sites else YOURS, "circle")}


def draw(scene: Scene) -> Drawing:
    plots, errors = _fit(scene)
    best, looks = _best(errors), _looks(errors)
    densities = reaching(SQUIRREL_DENSITIES, min(float(plots.squirrel_density.max()), DENSEST))
    axis = Axis(SQUIRREL_TITLE, (-0.03, 1.02 * max(densities[-1], plots.squirrel_density.max())))
    over = Figure(axis, FREQUENCY)
    reach = max(0.3, 1.1 * float(plots.residual.abs().fillna(0).max()))
    residuals = Figure(axis, Axis("Observed − model", (-reach, reach))).hline(0)
    by_interval = Figure(
        Axis(FIRE_TITLE, (10, 1000)), Axis("Root-mean-square error", more={"rangemode": "tozero"})
    )

    curve = scene.table(serotiny.frequency_by_squirrels, squirrel_densities=densities)
    over.line(curve.squirrel_density, curve.frequency, "Model, current", CURRENT, width=3.5, showlegend=True)
    drawn = plots.iloc[:: -(-len(plots) // MOST_DRAWN)]
    for site, rows in drawn.groupby(drawn.site.where(drawn.site.isin(looks), "")):
        name, colour, symbol = looks[str(site)]
        over.points(
            rows.squirrel_density, rows.serotiny, name, colour, symbol=symbol, size=9, showlegend=True
        )
        residuals.points(rows.squirrel_density, rows.residual, name, colour, symbol=symbol, size=8)
    for site, rows in errors.groupby("site"):
        name, colour, symbol = looks[str(site)] if site else ("All plots", INK, "circle")
        by_interval.line(rows.fire_interval, rows.rmse, name, colour, width=1.5 if site else 2.8, label=name)
        by_interval.points(
            rows.fire_interval[rows.best], rows.rmse[rows.best], f"{name}: best", colour, symbol=symbol
        )
    by_interval.vline(scene.parameters.fire_interval, colour=CURRENT, dash="solid")

    panels: list[Panel] = [
        Plot(over, title="Plots over the model", span=7),
        Plot(by_interval, title="Which fire interval fits?", span=5, click=("fire_interval", None)),
    ]
    if best is not None:
        interval = {"fire_interval": float(best.fire_interval)}
        fitted = scene.table(serotiny.frequency_by_squirrels, interval, squirrel_densities=densities)
        over.line(
            fitted.squirrel_density, fitted.frequency, "Model, best fit", MUTED, dash="dash", showlegend=True
        )
        panels.append(
            Block(
                html.Div(blocks.apply_button(f"Use {best.fire_interval:g} years", interval)), compare="none"
            )
        )
    panels.append(Plot(residuals, title="Residuals", height="half"))
    whose = (
        "These are the Yellowstone plots, until you add your own under the controls. "
        if scene.data is None
        else ""
    )
    thinned = (
        f" {len(drawn):,} of the {len(plots):,} plots are drawn; the fit uses all."
        if len(drawn) < len(plots)
        else ""
    )
    return Drawing(
        panels,
        f"{whose}A plot's residual is at its own fire interval, or at the current one where it has none. "
        "The fit is Sere's: unweighted least squares, with the other parameters as you have set "
        f"them.{thinned}",
    )
