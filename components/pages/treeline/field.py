"""A user's stem map in the transect viewer, and its patterns beside the model's."""

from functools import partial
from typing import Any

from sere.components.page import Drawing
from sere.components.pages.treeline.field_figures import beside_model
from sere.components.pages.treeline.transect import still
from sere.components.pages.treeline.words import in_effect
from sere.components.scene import Scene
from sere.models import treeline
from sere.models.core.declaration import choice, number
from sere.models.core.parameters import BaseParameters
from sere.models.treeline.field import field_summary, model_patterns
from sere.models.treeline.field_plot import PLOT_GROUP, FieldPlot, Size
from sere.models.treeline.field_slope import direction

WAYS = {
    "auto": "As the map suggests",
    "reverse": "The reverse of that",
    "north": "North: y rises",
    "east": "East: x rises",
    "south": "South: y falls",
    "west": "West: x falls",
    "bearing": "At the bearing",
}


class Options(Size):
    uphill: str = choice("auto", "Uphill", "Which way the ground rises on your map.", options=WAYS)
    bearing: float = number(
        0, "Bearing", "Clockwise from the y axis. It applies when Uphill is “At the bearing”.",
        limits=(0, 360), step=1, unit="°", group=PLOT_GROUP,
    )  # fmt: skip


def plot_keywords(scene: Scene) -> dict[str, Any]:
    """The data, and what this view's options say of their plot. The fit follows them too."""
    options = scene.all_options.get("data") or Options()
    uphill = options.bearing if options.uphill == "bearing" else options.uphill
    given = {"uphill": uphill, "width": options.width, "length": options.length}
    return {"data": scene.data, **{name: given[name] for name in given if name in options.changed()}}


def plot_of(scene: Scene) -> FieldPlot:
    keywords = plot_keywords(scene)
    key = scene.key(treeline.lay_out, BaseParameters(), keywords)  # no slider changes it
    return scene.results.get(key, partial(treeline.lay_out, **keywords), "treeline.lay_out")


def whose(scene: Scene) -> str:
    return "the **simulated example**" if scene.upload is None else "your plot"


def sentence(scene: Scene) -> str:
    plot = plot_of(scene)
    result: Any = field_summary(
        plot, scene.compute(model_patterns, in_effect(scene), length=plot.shared_length)
    )
    stems = f"{len(plot.stems):,} {'stem' if len(plot.stems) == 1 else 'stems'}"
    return (
        f"There {'is' if len(plot.stems) == 1 else 'are'} **{stems}** on {whose(scene)}, of {plot.width:,g} "
        f"× {plot.length:,g} m, with uphill "
        f"{'assumed to be ' * plot.uphill_assumed}**{direction(plot.bearing)}**. The model's "
        f"mismatch with its patterns is **{result['distance_from_plot']:.2f}**; under 1 is close."
        + " **Without ages**, seedlings and krummholz are counted together."
        * (not plot.aged)
    )


def draw(scene: Scene) -> Drawing:
    plot = plot_of(scene)
    scene.offer(treeline.field_patterns, **plot_keywords(scene))
    model = scene.compute(model_patterns, in_effect(scene), length=plot.shared_length)
    title = "Simulated example: add your own stem map under the controls"
    if scene.upload is not None:
        title = scene.upload.name
    return Drawing(
        [
            still(plot.stems, plot.width, plot.length, title=title, height=240, compare="none"),
            *beside_model(plot, model, own=scene.upload is not None),
        ],
        "Diamonds are the plot and the line is the model. Each is the mean of a 20 m band's subplots, with "
        f"their standard deviation. {' '.join(plot.notes)}",
    )
