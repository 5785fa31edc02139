"""A crowded server has helper processes draw its views."""

import functools
import math
import os
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace
from unittest.mock import Mock

import psutil
import pytest
from flask import Flask

from sere.components import crowd
from sere.components.answers import answer
from sere.components.jobs import slow
from sere.components.render import digest
from sere.components.request import read_request
from sere.models.core.cancellation import Cancelled, cancellable
from sere.models.treeline import Parameters
from sere.models.treeline.runs import simulate
from sere.server import helpers as module
from sere.server import scheduler
from sere.server.cache import key_for, open_results
from sere.server.costs import Costs
from sere.server.helper import Helper, ask_server
from sere.server.helpers import CROWD, FEW, Helpers, Lane, most_for
from sere.tests.components.jobs.client import until

DEATHLESS = {"view": "time", "young_mortality": 0, "adult_mortality": 0, "max_age": 500} | {
    "establishment": 1, "facilitation": 1, "growth_steepness": 0.02, "growth_midpoint": 0
}  # fmt: skip


def started(count):
    helpers = Helpers(int, 0)
    helpers.most = count
    helpers.start()
    until(lambda: len(helpers.quick.helpers | helpers.slow.helpers) == count)
    return helpers


def end(helpers):
    for helper in helpers.quick.helpers | helpers.slow.helpers:
        helper.end()


@pytest.fixture(scope="module")
def one_helper():
    yield (helpers := started(1))
    end(helpers)


@pytest.fixture
def ask(one_helper, monkeypatch):
    """Asks a crowded server, which has this cache and may not draw for itself."""
    monkeypatch.setattr(scheduler, "others", lambda: 1)
    monkeypatch.setattr(crowd, "_costs", Costs())
    monkeypatch.setattr(crowd, "_needs_jobs", set())
    monkeypatch.setattr(Costs, "is_costly", lambda self, kind: False)

    def ask(results, model, query, here=False):
        with monkeypatch.context() as patch:
            if not here:
                patch.setattr(crowd, "_drawn_here", lambda *_: pytest.fail("The server drew it."))
            request = read_request({"model": model, "query": query, "patient": False})
            return answer(request, results, helpers=one_helper)

    return ask


def drawn_alone(model, query, results=None):
    return answer(read_request({"model": model, "query": query}), results or open_results())[1]


def test_a_helpers_faults_and_its_end_do_no_harm():
    assert Helpers(int, 0).quick.attempt(os.getpid) is None
    lane = started(1).quick
    pid = lane.attempt(os.getpid)
    assert pid != os.getpid()
    assert lane.attempt(functools.partial(int, "x")) is None
    assert lane.attempt(functools.partial(print, "noise")) is None
    assert lane.attempt(threading.Lock) is None  # which cannot be sent back
    assert lane.attempt(functools.partial(ask_server, 6), lambda question: 7 * question) == 42
    assert lane.attempt(os.getpid) == pid
    psutil.Process(pid).kill()
    assert [lane.attempt(os.getpid) for _ in range(2)] == [None, None]


def test_a_lost_helper_is_replaced_but_not_at_once(monkeypatch):
    helpers = started(1)
    until(lambda: helpers._posts[0].tried < math.inf)
    psutil.Process(first := helpers.quick.attempt(os.getpid)).kill()
    assert helpers.quick.attempt(os.getpid) is None
    with monkeypatch.context() as patch:
        patch.setattr(threading, "Thread", lambda **_: pytest.fail("One was started."))
        helpers.start()
    monkeypatch.setattr(module, "RETRY_SECONDS", -1)
    for _ in range(3):
        helpers.start()
    until(lambda: helpers._posts[0].tried < math.inf)
    (second,) = helpers.quick.helpers
    assert helpers.quick.attempt(os.getpid) == second.process.pid != first
    end(helpers)


def test_a_helper_that_starts_after_an_upgrade_is_not_used(caplog):
    before = psutil.Process().children()
    helpers = Helpers(functools.partial(str, "newer code"), "the server's code")
    helpers.most = 1
    helpers.start()
    until(lambda: "If Sere has been upgraded, restart it" in caplog.text)
    assert not helpers.quick.helpers
    assert set(psutil.Process().children()) <= set(before)


def test_every_third_helper_runs_at_low_priority():
    helpers = started(3)
    usual, low = (
        [psutil.Process(helper.process.pid).nice() for helper in lane.helpers]
        for lane in (helpers.quick, helpers.slow)
    )
    end(helpers)
    assert (usual, low) == ([os.nice(0)] * 2, [max(10, os.nice(0))])


def test_a_helper_loads_at_low_priority_and_then_works_at_the_usual():
    helper, niceness = Helper(), functools.partial(os.nice, 0)
    loading, working = helper.run(niceness), helper.run(niceness)
    helper.end()
    assert (loading, working) == (min(os.nice(0) + 10 * (sys.platform == "linux"), 19), os.nice(0))


def test_none_starts_where_memory_is_short(monkeypatch, caplog):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=400 * 2**20))
    helpers = Helpers(int, 0)
    helpers.most = 1
    helpers.start()
    until(lambda: "too little memory is free" in caplog.text)
    assert not helpers.quick.helpers


@pytest.mark.parametrize(
    ("cores", "gigabytes", "most"), [(1, 64, 0), (2, 64, 4), (32, 64, 6), (2, 2, 3), (8, 1, 0), (8, 0.2, 0)]
)
def test_there_are_as_many_as_cores_and_memory_allow(cores, gigabytes, most):
    assert most_for(cores, int(gigabytes * 2**30) - 256 * 2**20) == most


@pytest.mark.parametrize(
    ("is_open", "address", "others", "starts"),
    [
        (False, "127.0.0.1", CROWD - 1, 0),
        (False, "127.0.0.1", CROWD, 1),
        (False, "192.0.2.1", 0, 1),
        (True, "127.0.0.1", 0, 1),
    ],
)
def test_they_start_at_the_first_sign_of_a_class(is_open, address, others, starts, monkeypatch):
    helpers = Helpers(int, 0)
    helpers.is_open, helpers.start = is_open, Mock()
    monkeypatch.setattr(module, "others", lambda: others)
    with Flask(__name__).test_request_context(environ_base={"REMOTE_ADDR": address}):
        helpers.keep_up()
    assert helpers.start.call_count == starts


class InThisProcess:
    def run(self, work, answer):
        return work()


def test_a_lane_serves_in_order_and_passes_over_those_who_have_gone(monkeypatch):
    monkeypatch.setattr(module, "others", lambda: FEW)
    lane, served, finish, gone = Lane(patience=60), [], threading.Event(), threading.Event()
    lane.add(InThisProcess())

    def wait(number):
        def check():
            if number == 2 and gone.is_set():
                raise Cancelled

        with cancellable(check):
            lane.attempt(lambda: served.append(number))

    with ThreadPoolExecutor(5) as threads:
        threads.submit(lane.attempt, finish.wait)
        until(lambda: not lane._free)
        waits = []
        for number in range(4):
            waits.append(threads.submit(wait, number))
            until(lambda: len(lane._waiting) == len(waits))
        gone.set()
        assert isinstance(waits[2].exception(), Cancelled)
        finish.set()
    assert served == [0, 1, 3]
    assert lane.attempt(lambda: "free again") == "free again"


@pytest.mark.parametrize(
    ("others", "patience", "enough"), [(FEW - 1, 3600, 1), (FEW, 3600, 2), (FEW, 0.01, 1)]
)
def test_only_a_crowd_waits_for_a_lane_that_is_staffed_and_not_for_ever(
    others, patience, enough, monkeypatch
):
    monkeypatch.setattr(module, "others", lambda: others)
    lane = Lane(patience, enough)
    lane.add(InThisProcess())
    assert lane.attempt(lambda: ["the second got", lane.attempt(lambda: "it")]) == ["the second got", None]


@pytest.mark.parametrize("speed", [0.1, 1, 10])
def test_a_view_is_costly_against_the_rest_and_not_for_one_extreme_setting(speed):
    costs = Costs()
    for _ in range(10):
        for kind, seconds in [*[("light", 0.015)] * 20, ("middling", 0.08), ("heavy", 0.3)]:
            costs.note(kind, seconds / speed)
    costs.note("light", 0.85 / speed)
    assert [kind for kind in ("light", "middling", "heavy", "new") if costs.is_costly(kind)] == ["heavy"]
    for _ in range(500):  # the whole class turns to it
        costs.note("heavy", 0.3 / speed)
    assert not costs.is_costly("heavy")


@pytest.mark.parametrize(
    ("model", "query"),
    [
        ("germination.annual", {"view": "change", "pin": 1}),
        ("periodic.marmot", {"view": "demography"}),
        ("treeline", {"view": "transect", "seed": 5}),
    ],
)
def test_a_helper_draws_what_the_server_would(ask, model, query):
    theirs, ours = ask(open_results(), model, query)[1], drawn_alone(model, query)
    assert digest(vars(theirs)) == digest(vars(ours))


def test_a_costly_run_is_made_once_between_the_server_and_its_helper(ask):
    def key(seed):
        return key_for("treeline", simulate, Parameters(seed=seed).in_effect(), {})

    results = open_results()
    first = ask(results, "treeline", {"view": "time", "seed": 11})[1]
    run = results.cache.get(key(11))
    assert (run.census == simulate(Parameters(seed=11)).census).all()

    results.cache.set(key(12), run)  # which the helper can have only from the server
    assert digest(ask(results, "treeline", {"view": "time", "seed": 12})[1].panels) == digest(first.panels)
    assert digest(ask(results, "treeline", {"view": "time", "seed": 13})[1].panels) != digest(first.panels)


def test_a_helper_reports_progress_and_carries_on(ask):
    results, query, shares = open_results(), {"view": "irregular", "draws": 400}, []
    while "progress" in (said := ask(results, "banksia", query))[0]:
        shares.append(said[0]["progress"])
    assert shares == sorted(set(shares)) != []
    assert digest(vars(said[1])) == digest(vars(drawn_alone("banksia", query, results)))


def test_a_setting_that_is_too_slow_for_a_helper_becomes_a_job_and_is_then_drawn_by_the_server(
    ask, monkeypatch
):
    results = open_results()
    query = DEATHLESS
    order = ask(results, "treeline", query)[0]["slow"]
    monkeypatch.setattr(Lane, "attempt", lambda *_: pytest.fail("A helper was asked again."))
    assert ask(results, "treeline", query)[0]["slow"] == order

    slow.take_up(order["ticket"], {}, results)
    monkeypatch.setattr(crowd, "render", lambda *_: crowd.Rendered([], "From the job's tables.", ""))
    assert ask(results, "treeline", query, here=True)[1].sentence == "From the job's tables."


def test_a_helper_stops_work_that_no_one_waits_for(ask, one_helper):
    (helper,), results = one_helper.quick.helpers, open_results()
    query = DEATHLESS | {"seed": 2}
    leaves = time.monotonic() + 0.1

    def check():
        if time.monotonic() > leaves:
            raise Cancelled

    with pytest.raises(Cancelled), cancellable(check):  # before it could prove too slow
        ask(results, "treeline", query)
    assert one_helper.quick.attempt(os.getpid) == helper.process.pid


def test_the_server_itself_draws_a_view_that_offers_a_job(ask, monkeypatch):
    results = open_results()
    assert not ask(results, "treeline", {"view": "fit"}, here=True)[1].is_final
    monkeypatch.setattr(Lane, "attempt", lambda *_: pytest.fail("A helper was asked again."))
    assert not ask(results, "treeline", {"view": "fit"}, here=True)[1].is_final
