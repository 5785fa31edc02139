"""A crowded server has a helper process draw some views."""

import functools
import os

import psutil
import pytest
from flask import Flask

from sere.components import crowd
from sere.components.render import digest, render
from sere.components.request import open_scenes, read_request
from sere.server import helpers as module
from sere.server.helpers import CROWD, Helpers
from sere.tests.components.jobs.client import until


def test_a_helper_draws_what_the_server_would_and_its_faults_and_its_end_do_no_harm(results):
    helpers = Helpers(os.getpid)
    helpers.most = 1
    assert helpers.attempt(os.getpid) is None
    helpers.start(2)
    pid = until(lambda: helpers.attempt(os.getpid))
    assert pid != os.getpid()

    request = read_request({"model": "germination.annual", "query": {"view": "change", "pin": 1}})
    theirs = until(lambda: helpers.attempt(functools.partial(crowd._draw_in_helper, request))[0])
    ours = crowd._storable(render(*open_scenes(request, results)))
    assert digest(vars(theirs)) == digest(vars(ours))

    assert helpers.attempt(functools.partial(int, "x")) is None
    assert helpers.attempt(functools.partial(print, "noise")) is None
    assert helpers.attempt(os.getpid) == pid
    psutil.Process(pid).kill()
    assert [helpers.attempt(os.getpid) for _ in range(2)] == [None, None]


@pytest.mark.parametrize(
    ("address", "others", "wanted"),
    [("127.0.0.1", CROWD - 1, 0), ("192.0.2.1", 0, 1), ("127.0.0.1", CROWD, 3)],
)
def test_the_first_starts_with_a_visitor_and_the_rest_with_a_crowd(address, others, wanted, monkeypatch):
    helpers, counts = Helpers(int), []
    helpers.most, helpers.start = 3, counts.append
    monkeypatch.setattr(module, "others", lambda: others)
    with Flask(__name__).test_request_context(environ_base={"REMOTE_ADDR": address}):
        helpers.keep_up()
    assert counts == [wanted]


def test_a_view_that_proves_slow_is_handed_back(monkeypatch):
    monkeypatch.setattr(crowd, "LONGEST_SECONDS", 0)
    rendered, seconds = crowd._draw_in_helper(read_request({"model": "treeline", "query": {"seed": 4321}}))
    assert rendered is None
    assert seconds > 0
