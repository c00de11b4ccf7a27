"""Sample paths, against worked examples and a naive simulator."""

import math
from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import poisson
from simulation.naive_station import naive

from colas import (
    MM1,
    Deterministic,
    ErlangA,
    Exponential,
    FinitePopulation,
    GGc,
    MMc,
    MMInf,
    Priority,
    SlottedQueue,
    Vacations,
    replay,
    sample_path,
)
from colas.simulation.block_totals import block_totals
from colas.simulation.customers import Customers
from colas.simulation.station import Station

# Altman's exercise 4.7.1; the expected values come from exact rational arithmetic.
ARRIVALS = [1.0, 1.4, 2.6, 3.5, 4.1, 4.2, 4.5, 5.3, 5.5, 6.0]
SERVICES = [0.8, 2.0, 1.0, 0.7, 0.6, 0.9, 0.2, 1.3, 0.5, 1.1]
UNIT = Exponential(mean=1)


def test_ten_customers():
    trace = replay(ARRIVALS, SERVICES)
    assert_allclose(trace.waits, [0, 0.4, 1.2, 1.3, 1.4, 1.9, 2.5, 1.9, 3, 3])
    assert_allclose(trace.departures, [1.8, 3.8, 4.8, 5.5, 6.1, 7, 7.2, 8.5, 9, 10.1])
    measures = trace.Wq, trace.W, trace.L, trace.Lq, trace.utilization, trace.throughput
    assert_allclose(measures, [1.66, 2.57, 25.7 / 10.1, 16.6 / 10.1, 9.1 / 10.1, 10 / 10.1])
    assert {type(value) for value in measures} == {float}
    assert trace.seen.tolist() == [0, 1, 1, 2, 2, 3, 4, 4, 4, 5]
    assert_allclose(trace.time_shares([0, 6, 7, -1, 0.5]), [1 / 10.1, 0.1 / 10.1, 0, 0, 0])


def test_a_tie_makes_no_step():
    trace = replay(ARRIVALS, SERVICES)
    times, counts = trace.path()
    assert counts.tolist() == [0, 1, 2, 1, 2, 3, 2, 3, 4, 5, 4, 5, 6, 5, 4, 3, 2, 1, 0]
    assert_allclose(times[10:13], [4.8, 5.3, 6])
    assert set(trace.N(5.5 + np.arange(-40, 40) * 1e-15)) == {5}
    assert (trace.N(3.8), trace.N(10.1), trace.N(-1)) == (2, 0, 0)


@pytest.mark.parametrize("origin", [0, 1.7e9])
@pytest.mark.parametrize("capacity", [1, math.inf])
def test_decimal_ties_cause_no_wait_or_loss(origin, capacity):
    trace = replay(origin + np.arange(5000) / 10, [0.1] * 5000, capacity=capacity)
    assert (trace.Wq, trace.blocking, trace.seen.max()) == (0, 0, 0)


def test_clock_times_keep_small_waits():
    assert replay([1.7e9, 1.7e9 + 0.001], [0.002, 1]).waits[1] == pytest.approx(0.001, abs=1e-6)


@pytest.mark.parametrize(("preemptive", "expected"), [(True, [12, 6]), (False, [10, 12])])
def test_priority_example(preemptive, expected):
    trace = replay([0, 4], [10, 2], classes=[1, 0], preemptive=preemptive)
    assert trace.departures.tolist() == expected
    assert trace.classes.tolist() == [1, 0]


RULES = [
    *((rule, servers) for rule in ("fifo", "lifo", "priority") for servers in (1, 3)),
    *((rule, 1) for rule in ("ps", "lifo-preemptive", "priority-preemptive")),
]
tenths = st.tuples(st.integers(0, 6), st.integers(1, 12), st.integers(0, 2))


@pytest.mark.parametrize(("rule", "servers"), RULES)
@given(st.lists(tenths, min_size=1, max_size=25), st.sampled_from([0, 2, math.inf, math.inf]))
def test_replay_agrees_with_a_naive_simulator(rule, servers, rows, places):
    """Times in tenths tie all the time, and floats cannot hold them exactly."""
    gaps, needs, classes = zip(*rows, strict=True)
    arrivals = [Fraction(t, 10) for t in accumulate(gaps)]
    services = [Fraction(need, 10) for need in needs]
    starts, departures = naive(arrivals, services, servers, servers + places, rule, classes)
    options = {"discipline": rule}
    if rule.startswith("priority"):
        options = {"classes": classes, "preemptive": rule != "priority"}
    trace = replay(arrivals, services, servers, servers + places, **options)
    assert_allclose(trace.starts, np.array(starts, dtype=float), atol=1e-12)
    assert_allclose(trace.departures, np.array(departures, dtype=float), atol=1e-12)
    assert trace.lost.tolist() == [out is None for out in departures]
    found = [
        sum(out is not None and out > t for out in departures[:i]) for i, t in enumerate(arrivals)
    ]
    assert trace.seen.tolist() == found
    times, counts = trace.path()
    assert np.diff(times) @ counts[:-1] == pytest.approx(trace.L * trace.horizon)


def test_impatience_agrees_with_a_naive_simulator():
    rng = np.random.default_rng(0)
    arrivals, services = np.cumsum(rng.exponential(0.3, 300)), rng.exponential(1, 300)
    limits = arrivals + rng.exponential(1, 300)
    starts, departures = naive(arrivals, services, 2, limits=list(limits))
    schedule = Station(2, discipline="impatient").serve(
        Customers(arrivals, services, marks=limits), rng
    )
    assert schedule.abandoned.tolist() == [start is None for start in starts]
    assert_allclose(arrivals + schedule.waits + services * ~schedule.abandoned, departures)


def test_random_order_picks_evenly():
    runs = [replay([0] * 4, [1] * 4, discipline="random", seed=seed) for seed in range(600)]
    second = np.bincount([np.argsort(run.starts)[1] for run in runs])
    assert second[0] == 0
    assert_allclose(second[1:], 200, atol=4.5 * math.sqrt(600 * 2 / 9))


def test_services_of_no_length():
    trace = replay([0, 0, 0, 1], [0, 2, 0, 0])
    assert trace.departures.tolist() == [0, 2, 2, 2]
    assert trace.seen.tolist() == [0, 0, 1, 2]


@pytest.mark.parametrize(("rule", "servers"), [*RULES, ("impatient", 2)])
@pytest.mark.parametrize("places", [3, math.inf])
@pytest.mark.parametrize("decimal", [False, True])
def test_cutting_a_run_into_blocks_changes_nothing(rule, servers, places, decimal):
    rng, n = np.random.default_rng(1), 210
    gaps, services = rng.exponential(1, n), rng.exponential(servers, n)
    if decimal:
        gaps, services = gaps.round(1), services.round(1) + 0.1
    arrivals = np.cumsum(gaps)
    classes = rng.integers(3, size=n) if "priority" in rule else None
    marks = arrivals + rng.exponential(2, n) if rule == "impatient" else None
    everyone = Customers(arrivals, services, classes, marks)

    def totals(size):
        blocks = (
            everyone[i : i + size].shifted(-arrivals[i - 1] if i else 0) for i in range(0, n, size)
        )
        station = Station(servers, servers + places, rule)
        rows = [row for row, _ in block_totals(blocks, station, rng, 0 if classes is None else 3)]
        return np.hstack([sum(row[name] for row in rows) for name in rows[0]])

    assert_allclose(totals(7), totals(n), atol=1e-9)


MODELS = [
    MM1(2, 1),
    MMc(4, 1, 2, capacity=5),
    MMInf(3, 1),
    ErlangA(3, 1, 2, 1),
    FinitePopulation(0.5, 1, 2, 6),
    GGc(UNIT, Deterministic(1.1), discipline="ps"),
    GGc(UNIT, Deterministic(1.9), 2, discipline="random"),
    Priority([0.5, 0.7], [UNIT, UNIT], preemptive=True),
    Vacations(0.8, UNIT, UNIT, gated=True),
    SlottedQueue(poisson(1.2)),
]


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.name)
@pytest.mark.parametrize("length", [{"customers": 1000}, {"until": 200}])
def test_counts_and_areas_agree(model, length):
    trace = sample_path(model, seed=3, **length)
    counts = trace.counts
    assert counts.pop("arrived") == sum(counts.values()) == length.get("customers", len(trace))
    assert trace.counts["present"] == trace.N(trace.horizon)
    assert trace.horizon == length.get("until", trace.horizon) >= trace.arrivals[-1]
    n = np.arange(1001)
    shares = trace.time_shares(n)
    assert (shares.sum(), n @ shares) == pytest.approx((1, trace.L))
    if not isinstance(model, Vacations):  # there a customer may wait with nobody in service
        assert np.maximum(n - model.servers, 0) @ shares == pytest.approx(trace.Lq)
        busy = np.minimum(n, model.servers) @ shares
        assert busy / model.servers == pytest.approx(trace.utilization)
    assert_array_equal(trace.departures, sample_path(model, seed=3, **length).departures)


def test_disciplines_meet_the_same_customers_and_longer_paths_extend_shorter_ones():
    first = sample_path(GGc(UNIT, UNIT), customers=50, seed=1)
    second = sample_path(GGc(UNIT, UNIT, discipline="random"), until=500, seed=1)
    assert_array_equal(first.arrivals, second.arrivals[:50])
    assert_array_equal(first.services, second.services[:50])


def test_a_long_clockwork_path_does_not_drift():
    trace = sample_path(GGc(Deterministic(0.1), Deterministic(0.1)), customers=500_000)
    assert (trace.Wq, trace.seen.max()) == (0, 0)


def test_nobody_comes():
    trace = sample_path(MM1(0, 1), until=5)
    assert (len(trace), trace.L, trace.N(2), trace.time_shares(0)) == (0, 0, 0, 1)
    with pytest.raises(ValueError, match="no hay clientes"):
        _ = trace.W
    with pytest.raises(ValueError, match="lam=0"):
        sample_path(MM1(0, 1), customers=5)


def test_table_and_plots():
    trace = replay(np.arange(30), [1.5] * 30, capacity=1)
    assert "perdido" in repr(trace) and "20 primeros clientes de 30" in trace._repr_html_()
    assert "nan" not in repr(trace)
    trace = replay(ARRIVALS, SERVICES)
    assert_array_equal(trace.plot().series[0].y, trace.path()[1])
    band = trace.plot_counts().series[0]
    assert_array_equal(band.high - band.low, trace.N(band.x))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: replay([2, 1], [1, 1]), "en orden"),
        (lambda: replay([1, 2], [1]), "una por cliente"),
        (lambda: replay([1], [-1]), "services.*-1"),
        (lambda: replay([math.nan], [1]), "arrivals"),
        (lambda: replay(["a"], [1]), "arrivals"),
        (lambda: replay(1, 1), "lista"),
        (lambda: replay([1], [1], servers=1.5), "servers"),
        (lambda: replay([1], [1], servers=2, capacity=1), "capacity"),
        (lambda: replay([1], [1], discipline="sjf"), "sjf"),
        (lambda: replay([1], [1], servers=2, discipline="ps"), "un solo servidor"),
        (lambda: replay([1], [1], preemptive=True), "classes"),
        (lambda: replay([1], [1], classes=[0.5]), "classes"),
        (lambda: sample_path(MM1(1, 2)), "solo uno"),
        (lambda: sample_path(MM1(1, 2), customers=5, until=5), "solo uno"),
        (lambda: sample_path(MM1(1, 2), customers=1e9), "máximo"),
        (lambda: sample_path(MM1(1, 2), until=1e12), "máximo"),
        (lambda: sample_path(MM1(1, 2), until=5, seed=-1), "seed"),
        (lambda: sample_path("M/M/1", until=5), "modelo"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call()
