"""A server's memory over 40,000 distinct requests, on the quickest third of the views."""

import itertools

from sere.tests.benchmarks.classroom import Plan, alone, primed_server
from sere.tests.benchmarks.measure import Result


def megabytes(server):
    return server.process.memory_full_info().uss / 2**20


def run():
    plan = Plan()
    with primed_server(plan) as server:
        yield Result("memory with every view drawn once", megabytes(server), "MB")
        seconds = {each: alone([plan.new(each)], server)[0].seconds for each in plan.defaults}
        quick = itertools.cycle(sorted(seconds, key=seconds.get)[: len(seconds) // 3])
        sizes, errors = [], 0
        for _ in range(4):
            outcomes = alone([plan.new(next(quick)) for _ in range(10_000)], server)
            errors += sum(outcome.error is not None for outcome in outcomes)
            sizes.append(megabytes(server))
        for helper in server.process.children():
            yield Result("a helper's memory", helper.memory_full_info().uss / 2**20, "MB")
    detail = "MB after each 10,000: " + ", ".join(f"{size:.0f}" for size in sizes)
    yield Result("memory after 40,000 against 20,000", sizes[3] / sizes[1], at_most=1.05, detail=detail)
    yield Result("errors", errors, "", at_most=0)
