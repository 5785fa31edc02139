"""A view's figures on one sheet, of a size for a slide or a paper. A browser fills in its cells."""

import re
import textwrap
from collections import Counter
from dataclasses import dataclass
from html import escape
from typing import Any
from xml.etree import ElementTree

import defusedxml.ElementTree
from defusedxml import DefusedXmlException

from sere.components.layout.panels import COLUMNS
from sere.components.page import Page
from sere.components.render import Rendered
from sere.components.theme import FONT, TYPE_PX, Look, colour, themed
from sere.models.core.errors import InputError

Json = dict[str, Any]

PX_PER_MM = 96 / 25.4
PNG_DPI = 300
DRAWN = ("plot", "transect", "lifeCycle")  # not forms, cards or a job's Run button
WIDGET_PX = 640  # a widget sets its own type, so it is drawn at least this wide and then scaled
MOST_PX = 4000
MOST_GLYPH_BYTES = 100 * 2**20
TOO_MANY_PLANTS = "This figure has too many plants to convert. Export it as SVG."
_SVG = "{http://www.w3.org/2000/svg}"
_INSIDE = re.compile(r"#|data:image/png;base64,")
_UNREADABLE = "The figure could not be converted. Reload the page, and try again."


@dataclass(frozen=True)
class Size:
    label: str
    width: float  # in CSS pixels, 96 to the inch
    scale: float  # of the page's type, which is 9.75 pt
    row: float  # the height of a row of panels


SIZES = {
    "slide": Size("Slide (16:9)", 1280, 1.45, 0),
    "one": Size("One column (85 mm)", 85 * PX_PER_MM, 0.8, 62 * PX_PER_MM),
    "two": Size("Two columns (175 mm)", 175 * PX_PER_MM, 0.8, 72 * PX_PER_MM),
}
SLIDE_HEIGHT = 720


def drawn_panels(rendered: Rendered) -> list[Json]:
    return [panel for panel in rendered.panels if panel["widget"] in DRAWN]


def _rows(panels: list[Json], size: str) -> list[list[Json]]:
    most, rows = {"one": 1, "two": 2}.get(size, 4), [[panels[0]]]
    for panel in panels[1:]:
        fits = len(rows[-1]) < most and sum(each["span"] for each in rows[-1]) + panel["span"] <= COLUMNS
        rows = [*rows[:-1], [*rows[-1], panel]] if fits else [*rows, [panel]]
    return rows


class _Writer:
    def __init__(self, dark: bool) -> None:
        self.dark, self.parts = dark, list[str]()

    def lines(self, text: str, width: float, px: float) -> list[str]:
        return textwrap.wrap(text.replace("**", ""), max(int(width / (0.52 * px)), 8))

    def write(
        self, text: str, x: float, y: float, width: float, px: float, ink: str = "@ink", weight: int = 400
    ) -> float:
        """Returns where the text ends."""
        for line in self.lines(text, width, px):
            look = f'font-size="{px:.1f}" font-weight="{weight}" fill="{colour(ink, self.dark)}"'
            self.parts.append(f'<text x="{x:.1f}" y="{y + px:.1f}" {look}>{escape(line)}</text>')
            y += 1.3 * px
        return y


def _title(panel: Json) -> str:
    return ": ".join(filter(None, [panel.get("role", "").title(), panel["title"]]))


def _cell(panel: Json, look: Look, width: float, height: float) -> tuple[Json, float]:
    """What the browser is to draw, and how much that is then scaled."""
    if panel["widget"] == "plot":
        figure = themed(panel["payload"], look, (max(width, 380), height))
        return {"figure": figure, "width": round(width), "height": round(height)}, 1
    scale = min(look.scale, width / WIDGET_PX) if panel["widget"] != "transect" else look.scale
    described = {"widget": panel["widget"], "payload": panel["payload"]}
    return described | {"width": round(width / scale), "height": round(height / scale)}, scale


def sheet(rendered: Rendered, page: Page, size_name: str, dark: bool, provenance: str) -> Json:
    """`frame` is an SVG document with an empty group for each of `cells`. A slide has the sentence too."""
    size, is_slide, pen = SIZES[size_name], size_name == "slide", _Writer(dark)
    px, look = TYPE_PX * size.scale, Look(dark=dark, scale=size.scale)
    edge = 2 * px if is_slide else 0.3 * px
    inner, y, cells = size.width - 2 * edge, 0.7 * edge, []
    if is_slide:
        y = pen.write(page.question, edge, y, inner, 1.6 * px, weight=600) + 0.2 * px
        y = pen.write(rendered.sentence, edge, y, inner, px) + 0.4 * px
    pinned = f"Dashed or open: the pinned setting. {rendered.pinned} " * bool(rendered.pinned)
    credit = f"{pinned}{page.citation}{'. ' * bool(page.citation)}Drawn by Sere."
    foot = 1.3 * 0.8 * px * len(pen.lines(credit, inner, 0.8 * px)) + 0.6 * edge
    rows = _rows(drawn_panels(rendered), size_name)
    row_height = size.row or max((SLIDE_HEIGHT - y - foot) / len(rows), 230)
    for row in rows:
        widths = [inner * panel["span"] / sum(each["span"] for each in row) for panel in row]
        lefts = [edge + sum(widths[:index]) for index in range(len(row))]
        top = max(
            pen.write(_title(panel), x, y, width - px, px, weight=600)
            for panel, x, width in zip(row, lefts, widths, strict=True)
        )
        y += row_height * (1.3 if row[0]["widget"] == "transect" and not is_slide else 1)
        for panel, x, width in zip(row, lefts, widths, strict=True):
            cell, scale = _cell(panel, look, width, y - top)
            cells.append(cell)
            pen.parts.append(
                f'<g class="cell" transform="translate({x:.1f} {top:.1f}) scale({scale:.4f})"></g>'
            )
    pen.write(credit, edge, y, inner, 0.8 * px, "@muted")
    box = f'width="{size.width:.1f}" height="{y + foot:.1f}"'
    ground = colour("@paper", dark) if dark or is_slide else "white"
    frame = (
        f'<svg xmlns="{_SVG[1:-1]}" {box} viewBox="0 0 {size.width:.1f} {y + foot:.1f}" '
        f'font-family="{escape(FONT)}">'
        f"<title>{escape(page.question)}</title><desc>{escape(provenance)}</desc><rect {box} "
        f'fill="{ground}"/>'
        f"{''.join(pen.parts)}</svg>"
    )
    return {"frame": frame, "cells": cells}


def _checked(svg: str) -> Any:
    """The drawing without anything that would make the converter open a file or an address."""
    try:
        root = defusedxml.ElementTree.fromstring(svg)
        sides = [float(root.attrib[side]) for side in ("width", "height")]
    except (ElementTree.ParseError, DefusedXmlException, KeyError, ValueError):
        raise InputError(_UNREADABLE) from None
    if root.tag != f"{_SVG}svg" or not all(1 <= side <= MOST_PX for side in sides):
        raise InputError(_UNREADABLE)
    glyphs = _glyph_sizes(root)
    if sum(glyphs.get(use.get("href"), 0) for use in root.iter(f"{_SVG}use")) > MOST_GLYPH_BYTES:
        raise InputError(TOO_MANY_PLANTS)

    def is_kept(child: Any) -> bool:
        if child.tag == f"{_SVG}use":
            return set(child.keys()) == {"href", "transform"} and child.get("href") in glyphs
        return child.tag != f"{_SVG}filter"

    for element in root.iter():
        element[:] = filter(is_kept, list(element))
        for name in [
            name for name, value in element.items() if name.endswith("href") and not _INSIDE.match(value)
        ]:
            del element.attrib[name]
    return root


def _glyph_sizes(root: Any) -> dict[str, int]:
    """The groups of plain polygons that a transect repeats for its plants. Each copy costs their size."""
    named = [element for element in root.iter() if "id" in element.attrib]
    counts = Counter(element.get("id") for element in named)
    return {
        f"#{group.get('id')}": len(ElementTree.tostring(group))
        for group in named
        if counts[group.get("id")] == 1
        and all(part.tag == f"{_SVG}polygon" and not len(part) for part in group)
    }


def convert(svg: str, form: str) -> bytes:
    """A filled sheet as "png" or "pdf".

    On the server, since Safari's canvas drops the images that maps are.
    """
    import vl_convert  # some 30 MB, which most servers never need

    root = _checked(svg)
    if form == "pdf":  # the converter takes a pixel for a point
        root.attrib |= {side: f"{0.75 * float(root.attrib[side]):.2f}" for side in ("width", "height")}
    text = ElementTree.tostring(root, "unicode")
    try:
        return (
            vl_convert.svg_to_pdf(text)
            if form == "pdf"
            else vl_convert.svg_to_png(text, scale=0.75, ppi=PNG_DPI)
        )
    except ValueError:
        raise InputError(_UNREADABLE) from None
