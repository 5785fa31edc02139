"""Drawing for many at once: through the cache, and in a helper process while the server is crowded.

Helpers get the quick views, whose time is mostly the interpreter's. Slow ones spend theirs in kernels, which
use every core anyway, and they stay where they can be paused or stopped and where their parts are cached.
"""

import contextlib
import dataclasses
import functools
import gc
import time
from collections.abc import Iterator

from sere.components.catalogue import get_page
from sere.components.render import Rendered, render
from sere.components.request import Request, open_scenes
from sere.components.scene import Scene
from sere.components.state import State
from sere.models.core.cancellation import Cancelled, cancellable
from sere.models.core.registry import MODEL_IDS
from sere.server import scheduler
from sere.server.cache import Results, open_results
from sere.server.helpers import Helpers
from sere.server.settings import Settings

HELPER_CACHE_MB = 32
QUICK_SECONDS = 0.05  # of computing, in a view that suits a helper
LONGEST_SECONDS = 0.2  # after which a helper hands a view back
MEMORY = 0.75  # the weight of a view's earlier costs against its latest

_costs: dict[tuple[str, str], float] = {}  # by model and view


@functools.cache
def _own_results() -> Results:
    return open_results(settings=Settings(cache_mb=HELPER_CACHE_MB))


def prepare_helper() -> None:
    for model_id in MODEL_IDS:
        get_page(model_id).model.warm()
    gc.freeze()


def _storable(rendered: Rendered) -> Rendered:
    panels = [{name: panel[name] for name in panel if name != "figure"} for panel in rendered.panels]
    return dataclasses.replace(rendered, panels=panels)


def _draw_in_helper(request: Request) -> tuple[Rendered | None, float]:
    """The view, unless it proves slow or needs a job's result, which only the server has; and its cost."""
    start, rendered = time.thread_time(), None

    def check() -> None:
        if time.thread_time() - start > LONGEST_SECONDS:
            raise Cancelled

    with contextlib.suppress(Cancelled), cancellable(check):
        rendered = render(*open_scenes(request.model_copy(update={"patient": True}), _own_results()))
    return _storable(rendered) if rendered and rendered.is_final else None, time.thread_time() - start


def _note_cost(view: tuple[str, str], seconds: float) -> None:
    """One costly setting counts for only so much, or it would keep a quick view from the helpers."""
    seconds = min(seconds, LONGEST_SECONDS)
    _costs[view] = MEMORY * _costs.get(view, seconds) + (1 - MEMORY) * seconds


@contextlib.contextmanager
def _timed(view: tuple[str, str]) -> Iterator[None]:
    start = time.thread_time()
    try:
        yield
    finally:
        _note_cost(view, time.thread_time() - start)


def render_shared(
    ticket: str, request: Request, state: State, scene: Scene, pinned: Scene | None, helpers: Helpers | None
) -> Rendered:
    """What depends on a tab's own results, or waits for a job, is not shared."""
    cache, key, view = scene.results.cache, f"view:{ticket}", (scene.model.id, state.view.name)
    if (rendered := cache.get(key)) is not None:
        return rendered
    is_quick = _costs.get(view, LONGEST_SECONDS) < QUICK_SECONDS
    if helpers is not None and is_quick and scheduler.others() and not (scene.upload or scene.kept):
        rendered, seconds = helpers.attempt(functools.partial(_draw_in_helper, request)) or (None, None)
        if seconds is not None:
            _note_cost(view, seconds if rendered else LONGEST_SECONDS)
    if rendered is None:
        with _timed(view):
            rendered = _storable(render(state, scene, pinned))
    if rendered.is_final and not scene.kept:
        cache.set(key, rendered)
    return rendered
