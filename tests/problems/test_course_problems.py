"""Problems from real courses, answered as a student would type them.

Each function yields the answers to the next cases of problems.json, whose values were computed
without `colas`.
"""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from colas import (
    MM1,
    BatchArrivals,
    BirthDeath,
    ClosedNetwork,
    ContinuousChain,
    Deterministic,
    Erlang,
    Exponential,
    FinitePopulation,
    GGc,
    Jackson,
    MMc,
    Priority,
    UnstableError,
    erlang_b,
    min_servers,
    solve_for,
    sweep,
)

CASES = json.loads(Path(__file__).with_name("problems.json").read_text(encoding="utf-8"))
PROBLEMS = []  # each function, with its cases


def answers(count):
    def register(problem):
        first = sum(len(cases) for _, cases in PROBLEMS)
        PROBLEMS.append((problem, CASES[first : first + count]))
        return problem

    return register


@answers(3)
def one_server():
    q = MM1(15, 20)
    yield q.utilization, q.Lq, q.L, q.Wq, q.W
    q = MM1(12, 15)
    yield q.Lq, q.Wq
    yield q.sf(3)


@answers(4)
def tails():
    q = MM1(9, 12)
    yield q.pmf(0)
    yield q.sf(3 + 1)  # more than three waiting, and one in service
    yield q.sojourn_sf(0.5)
    yield q.wait_sf(0.5)


@answers(4)
def trunks():
    yield erlang_b(4 / 3, 5), erlang_b(8, 7)
    yield min_servers(4 / 3, 1, blocking=0.05), min_servers(8, 1, blocking=0.02)
    per_minute = 10000 / 7 / (24 * 60)
    yield min_servers(per_minute, 1 / 5, blocking=0.001)  # the case omits its target
    yield erlang_b(per_minute * 5, 16)


@answers(2)
def how_many_servers():
    desks = sweep(MMc(120, 30, 5), servers=[5, 6, 7], cost=lambda m: 9 * m.servers + 3 * m.Lq)
    assert desks.best.servers == 5
    yield desks.costs
    docks = sweep(
        MMc(12.6, 4.5, 3), servers=[3, 4, 5], cost=lambda m: 400 * m.servers + 8 * 50 * m.L
    )
    assert docks.best.servers == 4
    yield docks.costs


@answers(2)
def repair_crews():
    shop = FinitePopulation(2, 12, servers=1, population=4)
    yield sweep(shop, servers=[1, 2], cost=lambda m: 6 * m.servers + 20 * m.L).costs
    # A crew of k repairs at the rate k + 1.
    yield sweep(MM1(2, 3), mu=[3, 4, 5], cost=lambda m: 20 * (m.mu - 1) + 25 * m.L).costs


@answers(3)
def balking_and_reneging():
    shop = BirthDeath([6.25, 6.25, 6.25, 3.75, 2.5, 1.25], [7.5, 7.5, 7.5, 8.3, 8.3, 8.3])
    yield shop.utilization
    yield shop.Lq
    yield 10 * (6.25 - shop.throughput)


@answers(2)
def full_load_and_the_rate_needed():
    q = MM1(15, 15, capacity=7)
    yield q.L, q.Wq, q.pmf(0)
    yield solve_for(MM1(0.25, 1), "mu", lambda m: m.Wq <= 5).mu


@answers(6)
def the_law_of_the_queue():
    q = MM1(4, 60 / 14)
    yield q.pmf([0, 4])
    yield q.sf(3)
    yield q.variance
    yield q.Wq / q.prob_wait
    q = MM1(15, 20)
    yield q.sf(2)
    yield q.sojourn_sf(1 / 6)


@answers(3)
def finite_room_and_one_fast_or_several_slow():
    q = MM1(18, 6, capacity=4)
    yield q.pmf(0), q.L, q.W, q.Wq, q.Lq
    offers = [(20 / 9, 2, 80_000), (20 / 9, 3, 120_000), (6, 1, 100_000)]
    yield [yearly / 8760 + 0.5 * MMc(25 / 6, mu, c).L for mu, c, yearly in offers]
    q = MMc(6, 4, servers=2, capacity=5)
    yield q.utilization, q.Lq, q.blocking


@answers(2)
def stations_in_series():
    routing = [[0, 1, 0], [0, 0, 1], [0, 0, 0]]
    line = Jackson([0.95, 0, 0], routing, mu=[1, 0.75, 0.5], servers=[1, 2, 2])
    yield line.L
    yield line.pmf(0)


@answers(5)
def sizing():
    shop = FinitePopulation(1 / 7, 1 / 4, servers=1, population=10)
    yield solve_for(shop, "servers", lambda m: m.L < 4).servers
    yield solve_for(shop, "servers", lambda m: m.Wq < 4).servers
    yield sweep(
        MM1(6, 4.8), capacity=range(3, 8), cost=lambda m: 30 * m.L + 105 * 6 * m.blocking
    ).costs
    # The case omits its target. Any mean wait from 0.15 to 0.4 gives its answer.
    yield solve_for(MMc(5, 1 / 1.3, 1), "servers", lambda m: m.Wq <= 0.25).servers
    yield FinitePopulation(1, 2, servers=2, population=5).L


@answers(2)
def priorities_with_two_servers():
    lams, services = [0.2, 0.6, 1.2], [Exponential(3)] * 3
    yield Priority(lams, services, servers=2).Wq
    yield Priority(lams, services, preemptive=True, servers=2).Wq


@answers(2)
def time_to_failure():
    def rules(broken):
        return [(broken + 1, 7 * 1), (broken - 1, 8 if broken else 0)] if broken <= 3 else []

    yield ContinuousChain.from_rules(0, rules).mean_time_to(4)
    yield ContinuousChain([[-1, 1], [0, 0]]).mean_first_passage[0, 1]


@answers(2)
def closed_networks():
    yield ClosedNetwork(20, [16, 10, 5], mu=[1 / 0.125, 1 / 0.3, 1 / 0.2], think_time=4).L
    mu = [1 / 0.5, 1 / 0.6, 1 / 0.8, 1]
    yield ClosedNetwork(3, [1, 0.5, 0.5, 1], mu, servers=[2, 1, 1, math.inf]).L


@answers(2)
def call_centre():
    centre = MMc(10 / 3, 1 / 3, servers=14)
    yield centre.prob_wait, 60 * centre.Wq
    # The ceiling on occupancy goes with the service level: both ask for more agents.
    yield solve_for(
        centre, "servers", lambda m: m.wait_cdf(1 / 3) >= 0.8 and m.utilization <= 0.85
    ).servers


@answers(1)
def batches():
    yield BatchArrivals(0.2, 3, Exponential(1)).L


@answers(1)
def a_rate_that_changes():
    law = [1]
    for lam, duration in (0.4, 10), (0.2, 30), (0.3, 60):
        law = BirthDeath(lambda n, lam=lam: lam, lambda n: 0.35).distribution(duration, law)
    yield law @ np.arange(len(law))


@answers(1)
def balking():
    yield BirthDeath([5, 5, 5, 2.5, 2.5, 2.5, 2.5], lambda n: 10).W


@answers(1)
def unequal_servers():
    def rules(state):
        fast, slow, waiting = state
        if waiting:
            return [((1, 1, waiting + 1), 4 if waiting < 3 else 0), ((1, 1, waiting - 1), 3 + 2)]
        arrival = (1, slow, 0) if not fast else (1, 1, slow)
        return [(arrival, 4), ((0, slow, 0), 3 * fast), ((fast, 0, 0), 2 * slow)]

    chain = ContinuousChain.from_rules((0, 0, 0), rules)
    yield chain.mean(sum), chain.pmf((1, 1, 3))


@answers(3)
def general_laws():
    yield GGc(Exponential(1.6), Deterministic(1), servers=2).Wq
    yield GGc(Exponential(0.9), Deterministic(1), capacity=3).blocking
    yield GGc(Erlang(2, mean=1), Exponential(1), servers=2).Wq


@answers(1)
def few_sources_and_little_room():
    q = FinitePopulation(1, 2, servers=2, population=10, capacity=3)
    yield q.L, q.blocking


@answers(1)
def a_load_of_exactly_one():
    with pytest.raises(UnstableError) as refusal:
        _ = MMc(20, 60 / 9, servers=3).Wq
    yield refusal.typename


@pytest.mark.parametrize(("problem", "cases"), PROBLEMS, ids=[p.__name__ for p, _ in PROBLEMS])
def test_the_answers_are_the_expected_ones(problem, cases):
    for answer, case in zip(problem(), cases, strict=True):
        expected = case["expected"]
        if not isinstance(expected, str):
            expected = pytest.approx(expected, rel=1e-9, abs=0)
        assert answer == expected, case


def test_every_case_is_answered():
    assert [case for _, cases in PROBLEMS for case in cases] == CASES
