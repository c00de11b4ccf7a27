"""Every queue's tails, variance and quantiles agree with its other measures, far out too."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from colas import (
    FDMA,
    GM1,
    MG1,
    MM1,
    TDMA,
    BatchArrivals,
    Deterministic,
    Discrete,
    Erlang,
    ErlangA,
    Exponential,
    FinitePopulation,
    GGc,
    MMc,
    MMInf,
    Moments,
    NoFormulaError,
    Priority,
    SlottedQueue,
    Uniform,
    UnstableError,
    Vacations,
    estimate_mean,
    sample_path,
    verify,
)
from colas._numerics.state_reduction import stationary_law
from colas.distributions.quadrature import gauss_rule

UNIT, D, SIZES = Exponential(1), Deterministic, Discrete([1, 2, 5], [0.5, 0.3, 0.2])
EXACT = [
    *(MM1(0.6, 1), MMc(2, 1, 3), MMc(4, 1, 3, 9), MMc(2, 1, 3, 3), MMInf(3, 1), MM1(0, 1)),
    *(ErlangA(3, 1, 2, 0.5), ErlangA(1, 1, 2, 1e-9), FinitePopulation(0.3, 1, 2, 6, 5, 2)),
    *(MG1(0.6, D(1)), MG1(0.5, UNIT), GM1(D(2), 1), GM1(D(1), 1, 6), GGc(D(0.5), UNIT, 3)),
    *(BatchArrivals(0.2, SIZES, UNIT), BatchArrivals(0, 3, UNIT), FDMA(0.5, 3), GGc(D(1), D(2), 3)),
    *(SlottedQueue(stats.poisson(0.6)), SlottedQueue(stats.bernoulli(0.3))),
]
NUMERICAL = [MG1(0.5, Erlang(2, mean=1)), Vacations(0.5, Erlang(2, mean=1), Erlang(2, mean=2))]
ONLY_COUNTS = [
    *(GGc(UNIT, D(1), 1, 5), Priority([1, 0.5], [UNIT] * 2, True, 2), GGc(D(4), D(9), 3)),
    BatchArrivals(0.2, stats.geom(0.5), Uniform(0, 2)),
]


def near(value, rel=1e-9):
    return pytest.approx(np.array(value, dtype=float), rel=rel, abs=1e-250)


def named(model):
    return model.name


@pytest.mark.parametrize("queue", EXACT + NUMERICAL + ONLY_COUNTS, ids=named)
def test_counts_are_the_sums_of_the_law(queue):
    n = np.arange(500)
    law = queue.pmf(n)
    assert [law.sum(), law @ n] == near([1, np.sum(queue.L)])
    assert queue.sf(n[:100]) == near(law[::-1].cumsum()[::-1][1:101])
    assert queue.cdf(n) == near(law.cumsum())
    assert queue.variance == near(law @ (n - law @ n) ** 2)
    assert queue.sf([-1, 2.5, math.inf]) == near([1, law[3:].sum(), 0])
    assert type(queue.cdf(1)) is float
    assert queue._table().rows[-1][1:] == ("pmf(0)", pytest.approx(law[0]))


@pytest.mark.parametrize("queue", [*EXACT, *NUMERICAL, TDMA(0.4, 2), TDMA(0, 2)], ids=named)
def test_the_tails_of_times_add_up_to_their_means(queue):
    rel = 1e-5 if queue in NUMERICAL else 1e-8
    t, weights = gauss_rule(np.array([*range(26), 30, 36, 45, 60, 90, 150, 250.0]), 10)
    assert [weights @ queue.wait_sf(t), weights @ queue.sojourn_sf(t)] == near(
        [queue.Wq, queue.W], rel
    )
    t = [-1, 0, 0.4, 3, 1e300, math.inf]
    assert queue.wait_sf(t) + queue.wait_cdf(t) == near([1] * 6, rel)
    assert queue.sojourn_sf(t) + queue.sojourn_cdf(t) == near([1] * 6, rel)
    time = queue.sojourn_quantile(0.9)
    assert queue.sojourn_cdf(time * 0.999) < 0.9 <= queue.sojourn_cdf(time * 1.001)


@pytest.mark.parametrize("t", [0.5, 30, 200])
def test_far_stays_against_erlang_mixtures(t):
    def stay(found, c):
        """So many ticks of rate c, and then a service of rate 1."""
        k = found - c + 1
        if k <= 0:
            return mp.exp(-t)
        late = mp.gammainc(k, c * t, regularized=True)
        return late + mp.exp(-t) * (c / mp.mpf(c - 1)) ** k * mp.gammainc(k, 0, (c - 1) * t, True)

    w = [2**n / math.factorial(min(n, 3)) / 3 ** max(n - 3, 0) for n in range(8)]
    assert MMc(2, 1, 3, 8).sojourn_sf(t) == near(
        sum(x * stay(n, 3) for n, x in enumerate(w)) / sum(w)
    )
    assert MMc(2, 1, 3).sojourn_sf(t) == near(math.exp(-t) * (1 + 4 / 9 * t))  # equal rates
    assert ErlangA(3, 1, 2, 1).sojourn_sf(t) == near(math.exp(-t))  # all leave at rate 1
    batches = BatchArrivals(0.1, 1, UNIT)
    assert batches.sojourn_sf(t) == near(math.exp(-0.9 * t))


@pytest.mark.parametrize("lam", [1e-4, 0.5, 0.99])
def test_far_waits_of_constant_services_against_erlangs_sum(lam):
    with mp.workdps(250):
        x = [mp.mpf(lam) * (k - mp.mpf(30.25)) for k in range(31)]
        truth = 1 - (1 - mp.mpf(lam)) * sum(
            y**k * mp.exp(-y) / mp.factorial(k) for k, y in enumerate(x)
        )
    assert MG1(lam, D(1)).wait_sf(30.25) == near(truth)


def test_extremes():
    assert MM1(1e-9, 1).sf(20) == near(1e-189)
    assert MM1(1 - 2**-40, 1).cdf(0) == near(2**-40)
    assert MM1(1, 1, 10**5).variance == near(10**5 * (10**5 + 2) / 12)
    assert MM1(1e9, 1, 50).variance == near(1e-9, 1e-8)
    for poisson in (MMInf(1e4, 1), ErlangA(1e4, 1, 300, 1)):
        truth = [mp.gammainc(8001, 1e4, regularized=True), mp.gammainc(12001, 0, 1e4, True), 1e4]
        assert [poisson.cdf(8000), poisson.sf(12000), poisson.variance] == near(truth)
    assert MG1(1, stats.pareto(2.5, scale=0.1)).variance == math.inf
    assert MM1(1, 2).sojourn_quantile([0, 1 - 2**-50, 1]) == near([0, 50 * math.log(2), math.inf])
    assert GGc(D(9), Discrete([1, 3], [0.8, 0.2])).sojourn_quantile([0.8, 1]).tolist() == [1, 3]


def test_batches_against_their_chain():
    up = sum(
        0.2 * p * np.eye(300, k=int(x)) for x, p in zip(SIZES.values, SIZES.probs, strict=True)
    )
    law = stationary_law(up + np.eye(300, k=-1))
    assert BatchArrivals(0.2, SIZES, UNIT).pmf(range(100)) == near(law[:100])


def test_turns_are_constant_vacations():
    t = [0.5, 2, 3, 7.5]
    assert TDMA(0.6, 2).wait_sf(t) == pytest.approx(Vacations(0.3, D(2), D(2)).wait_sf(t), abs=1e-3)


def test_exponential_vacations_add_an_exponential_to_the_wait():
    t = np.array([1e-3, 0.7, 5, 20])
    away, both = np.exp(-2 * t), (4 * np.exp(-t / 2) - np.exp(-2 * t)) / 3
    queue = Vacations(0.5, UNIT, Exponential(2))
    assert queue.wait_sf(t) == pytest.approx((away + both) / 2, abs=1e-6)
    assert queue.sojourn_sf(t) == pytest.approx(both, abs=1e-6)


def test_the_variance_behind_a_gate():
    queue = Vacations(0.5, UNIT, Uniform(0, 4), gated=True)
    seen = sample_path(queue, 200_000, seed=0).seen
    verify("Varianza", queue.variance, estimate_mean((seen - queue.L) ** 2, correlated=True))


def test_what_is_unknown_is_refused_and_left_out_of_the_table():
    assert MG1(0.5, Moments(1, 3)).pmf(0) == Priority([0.25] * 2, [D(1), UNIT]).pmf(0) == 0.5
    mixed = Priority([0.125] * 2, [D(1), UNIT])
    assert (mixed.cdf(0), mixed.sf(0)) == (0.75, 0.25)
    for queue in (TDMA(0.5, 3), Vacations(0.5, UNIT, UNIT, True), GGc(D(2), Uniform(0, 3))):
        assert "pmf(0)" not in repr(queue)
        with pytest.raises(NoFormulaError):
            queue.sf(2)
    for ask in (lambda q: q.sf(1), lambda q: q.variance, lambda q: q.sojourn_quantile(0.5)):
        with pytest.raises(UnstableError):
            ask(MM1(2, 1))
        with pytest.raises(NoFormulaError):
            ask(MG1(0.5, Moments(1, 3)))
