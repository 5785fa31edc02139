"""The panels of the fit: its verdicts, its posteriors, and the choice of free parameters."""

import json
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from sere.components import blocks
from sere.components.figures import MUTED, Axis, Figure
from sere.components.page import Block, Plot
from sere.models.treeline import Parameters
from sere.models.treeline.fitting.candidates import OWNERS, PRIORS, PROCESSES
from sere.models.treeline.fitting.posterior import QUANTILES
from sere.models.treeline.fitting.result import Fit

BINS = 30
LEAST_SUPPORT = 0.005  # of a structure that is listed


def _percent(share: float) -> str:
    """A few dozen draws cannot show certainty."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def verdicts(fit: Fit) -> Block:
    cards = [
        blocks.card(
            PROCESSES[row["process"]].label.capitalize(),
            row["verdict"].capitalize(),
            "Its strength is held at 0."
            if np.isnan(row["support"])
            else f"Support: **{_percent(row['support'])}**",
            strong=row["process"] in fit.structure,
        )
        for row in fit.processes.to_dict("records")
    ]
    load = blocks.apply_button("Load the best fit", fit.best, view="data")
    cautions = [html.P(caution, className="note") for caution in fit.cautions]
    content = html.Div([*cautions, html.Div([*cards, load], className="verdicts")], className="findings")
    return Block(content, compare="none", present=True)


def posteriors(fit: Fit) -> list[Plot]:
    return [_posterior(row, fit.draws) for row in fit.posterior.to_dict("records")]


def _posterior(row: Any, draws: pd.DataFrame) -> Plot:
    """Bars and prior alike leave out the share in which the parameter's process is off."""
    name, ends = row["parameter"], (row["prior_low"], row["prior_high"])
    declared, on = Parameters.declarations()[name], draws.dropna(subset=name)
    shares, edges = np.histogram(on[name], BINS, ends, weights=100 * on["weight"])
    prior = (50 if name in OWNERS else 100) / BINS
    unit = f" ({declared.unit})" if declared.unit else ""
    top = 1.35 * max(shares.max(), 4 * prior)
    figure = Figure(Axis(declared.label + unit, ends), Axis("Probability (%)", (0, top)), bargap=0.08)
    figure.bars(
        (edges[1:] + edges[:-1]) / 2, shares, "Posterior", hovertemplate="%{x:.3~g}: %{y:.1f}%<extra></extra>"
    )
    figure.line(ends, [prior, prior], "Prior", MUTED, width=1.5, dash="dash", label="Prior")
    if row["verdict"] in ("not needed", "undecided"):
        title = f"{declared.label}: {row['verdict']}"
        remark = f"Its process is off in<br>{_percent(1 - on['weight'].sum())} of the posterior"
    else:
        low, median, high = (f"{row[each]:{'.0f' if row[each] >= 10 else '.2g'}}" for each in QUANTILES)
        title = f"{declared.label}: {median} ({low}–{high})"
        remark = "Not constrained by the data" * (row["verdict"] == "unconstrained")
    figure.label(0.5, 1, remark, MUTED, xref="paper", yref="paper", yanchor="top")
    return Plot(figure, title=title, span=4, height=170, compare="none")


def structures(fit: Fit) -> Block:
    shown = fit.structures[fit.structures["support"] >= LEAST_SUPPORT]
    rows = []
    for row in shown.to_dict("records"):
        cells = [*("on" if row[f"with_{name}"] else "off" for name in PROCESSES), _percent(row["support"])]
        rows.append([html.Strong(cell) for cell in cells] if row["chosen"] else cells)
    header = [process.label.capitalize() for process in PROCESSES.values()]
    table = blocks.table([*header, "Support"], rows, "Support for each model structure", len(header))
    rest = html.P(
        f"The best fit has the structure in bold. The other {len(fit.structures) - len(shown)} have under "
        "1% each.",
        className="citation",
    )
    return Block(
        html.Div([table, rest], className="findings"), title="Model structures", span=6, compare="none"
    )


def chooser(free: tuple[str, ...]) -> Block:
    """A button for each parameter of Table C1, which frees it or holds it."""
    buttons = []
    for name in PRIORS:
        others = ",".join(each for each in PRIORS if (each in free) != (each == name))
        change = json.dumps({"values": {"fit.free": others}})
        state = blocks.attributes(aria_pressed=str(name in free).lower(), data_apply=change)
        label = Parameters.declarations()[name].label
        buttons.append(html.Button(label, className="button small", disabled=not others, **state))
    content = [
        html.Div(
            buttons, className="ways free", role="group", **blocks.attributes(aria_label="Free parameters")
        ),
        html.P(
            "Those that are ticked are fitted. The rest keep the values of their sliders.",
            className="citation",
        ),
    ]
    return Block(html.Div(content, className="findings"), title="Free parameters", span=6, compare="none")
