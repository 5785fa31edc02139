"""The memory of a server and its helpers over 40,000 distinct requests, for the quickest third of views."""

import itertools

from sere.server.helpers import CROWD
from sere.tests.benchmarks.classroom import Plan, alone, primed_server
from sere.tests.benchmarks.measure import Result
from sere.tests.server.client import together

USERS = 2 * CROWD


def megabytes(server):
    """The server's own, and then each helper's."""
    return [each.memory_full_info().uss / 2**20 for each in (server.process, *server.process.children())]


def errors_in(moves, server):
    made = together(lambda user: alone(moves[user::USERS], server), USERS)
    return sum(outcome.error is not None for outcomes in made for outcome in outcomes)


def run():
    plan = Plan()
    with primed_server(plan) as server:
        yield Result("the server's memory with every view drawn once", megabytes(server)[0], "MB")
        seconds = {each: alone([plan.new(each)], server)[0].seconds for each in plan.defaults}
        quick = itertools.cycle(sorted(seconds, key=seconds.get)[: len(seconds) // 3])
        sizes, errors = [], 0
        for _ in range(4):
            errors += errors_in([plan.new(next(quick)) for _ in range(10_000)], server)
            sizes.append(megabytes(server))
    for name, part in (("the server's memory", slice(1)), ("memory with its helpers'", slice(None))):
        sums = [sum(each[part]) for each in sizes]
        detail = "MB after each 10,000: " + ", ".join(f"{size:.0f}" for size in sums)
        yield Result(f"{name}, after 40,000 against 20,000", sums[3] / sums[1], at_most=1.05, detail=detail)
    yield Result("errors", errors, "", at_most=0)
