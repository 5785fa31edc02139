import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from sere.models.core.cancellation import Cancelled, check_cancelled
from sere.server import scheduler as module
from sere.server.scheduler import Busy, Scheduler


@pytest.fixture
def scheduler(monkeypatch):
    monkeypatch.setattr(module, "STUCK_SECONDS", 1000)
    return Scheduler(width=1)


def take_turn(scheduler, is_gone=bool):
    with scheduler.turn(is_gone):
        return "answered"


def test_a_slow_request_lets_a_quick_one_pass_and_stops_when_its_page_has_gone(scheduler):
    started, gone = threading.Event(), threading.Event()

    def endless():
        with scheduler.turn(gone.is_set):
            started.set()
            for _ in range(10**8):
                check_cancelled()

    with ThreadPoolExecutor(2) as threads:
        slow = threads.submit(endless)
        started.wait()
        assert threads.submit(take_turn, scheduler).result() == "answered"
        gone.set()
        assert isinstance(slow.exception(), Cancelled)
    assert take_turn(scheduler) == "answered"


def test_a_waiting_request_is_dropped_when_its_page_has_gone_or_it_is_stale(scheduler, monkeypatch):
    with scheduler.turn(), ThreadPoolExecutor(1) as threads:
        assert isinstance(threads.submit(take_turn, scheduler, lambda: True).exception(), Cancelled)
        monkeypatch.setattr(module, "LONGEST_WAIT_SECONDS", 0)
        assert isinstance(threads.submit(take_turn, scheduler).exception(), Busy)
        assert scheduler.waiting == 0


def test_a_request_is_put_back_in_proportion_to_its_computing_beyond_a_grace():
    def request(arrived, used):
        return module._Request(bool, arrived=arrived, used=used)

    assert request(100, module.GRACE_SECONDS) < request(100.001, 0)
    slow = request(100, module.GRACE_SECONDS + 1)
    assert request(99 + module.HANDICAP, 0) < slow < request(101 + module.HANDICAP, 0)
