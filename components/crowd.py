"""Drawing for many at once: through the cache, and in a helper process while the server is crowded."""

import dataclasses
import functools
import gc
import time
from typing import Any, NamedTuple

from sere.components.catalogue import get_page
from sere.components.jobs import slow
from sere.components.render import Rendered, render
from sere.components.request import Request, open_scenes
from sere.components.scene import Scene, Unfinished
from sere.components.state import State
from sere.models.core.cancellation import cancellable, check_cancelled
from sere.models.core.registry import MODEL_IDS
from sere.server import scheduler
from sere.server.cache import Results, code_version
from sere.server.cache.borrowed import Borrowed
from sere.server.costs import Costs
from sere.server.helper import ask_server
from sere.server.helpers import Helpers, Lane

CHECK_IN_SECONDS = 0.2  # how often a helper asks whether its view is still wanted

ViewId = tuple[str, str]  # the model's and the view's

_costs = Costs()
_needs_jobs: set[ViewId] = set()  # whose results only the server has
_borrowed = functools.cache(Borrowed)


class Drawn(NamedTuple):
    """What a helper sends back."""

    outcome: Rendered | Unfinished | slow.TooSlow
    seconds: float
    entries: dict[str, Any]  # for the server's cache


def prepare_helper() -> str:
    for model_id in MODEL_IDS:
        get_page(model_id).model.warm()
    gc.freeze()
    return code_version()


def _storable(rendered: Rendered) -> Rendered:
    panels = [{name: panel[name] for name in panel if name != "figure"} for panel in rendered.panels]
    return dataclasses.replace(rendered, panels=panels)


def _draw_in_helper(request: Request) -> Drawn:
    start, asked = time.thread_time(), time.monotonic()

    def check_in() -> None:
        nonlocal asked
        if time.monotonic() - asked > CHECK_IN_SECONDS:
            ask_server(None)
            asked = time.monotonic()

    state, scene, pinned = open_scenes(request, _borrowed())
    outcome: Rendered | Unfinished | slow.TooSlow
    try:
        with slow.deadline(scene), cancellable(check_in):
            outcome = _storable(render(state, scene, pinned))
    except (Unfinished, slow.TooSlow) as stop:
        outcome = stop
    return Drawn(outcome, time.thread_time() - start, _borrowed().hand_over())


def _from_helper(lane: Lane, request: Request, view: ViewId, results: Results) -> Rendered | None:
    def answer(key: str | None) -> Any:
        check_cancelled()
        return key and results.cache.get(key)

    if (drawn := lane.attempt(functools.partial(_draw_in_helper, request), answer)) is None:
        return None
    _costs.note(view, drawn.seconds)
    results.cache.set_many(drawn.entries)
    if not isinstance(drawn.outcome, Rendered):
        raise drawn.outcome
    if not drawn.outcome.is_final:
        _needs_jobs.add(view)
        return None
    return drawn.outcome


def _drawn_here(state: State, scene: Scene, pinned: Scene | None, view: ViewId) -> Rendered:
    start = time.thread_time()
    try:
        return _storable(render(state, scene, pinned))
    finally:
        _costs.note(view, time.thread_time() - start)


def render_shared(
    ticket: str, request: Request, state: State, scene: Scene, pinned: Scene | None, helpers: Helpers | None
) -> Rendered:
    """What depends on a tab's own results, or waits for a job, is not shared."""
    results, key, view = scene.results, f"view:{ticket}", (scene.model.id, state.view.name)
    with results.sole(key) as rendered:
        if rendered is not None:
            return rendered
        stays = request.patient or scene.upload or scene.kept or view in _needs_jobs
        if helpers is not None and scheduler.others() and not (stays or slow.was_job(ticket, results)):
            lane = helpers.slow if _costs.is_costly(view) else helpers.quick
            rendered = _from_helper(lane, request, view, results)
        rendered = rendered or _drawn_here(state, scene, pinned, view)
        if rendered.is_final and not scene.kept:
            results.cache.set(key, rendered)
        return rendered
