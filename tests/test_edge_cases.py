"""Valid but unusual input: services of no length, scipy laws at extremes, copies of models."""

import copy
import math
import pickle

import mpmath
import numpy as np
import pytest
from scipy import stats

from colas import (
    GM1,
    MG1,
    ContinuousChain,
    Deterministic,
    Empirical,
    Exponential,
    GGc,
    MarkovChain,
    Priority,
    estimate_mean,
    min_servers,
    replay,
    replay_losses,
    simulate,
)
from colas.distributions import as_distribution

pytestmark = pytest.mark.filterwarnings("error")

# Half of the customers need 1 and the rest nothing: at rate 0.6, an M/D/1 of load 0.3 and ghosts.
ONE_OR_NOTHING = Empirical([0, 1])
HIT = 1 - math.exp(-0.3)  # some real customer arrives during a real service


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (GGc(Exponential(0.6), ONE_OR_NOTHING, discipline="lifo-preemptive"), HIT / 2),
        (GGc(Exponential(0.6), ONE_OR_NOTHING, discipline="ps"), (0.3 + 0.7 * HIT) / 2),
        (Priority([0.6, 0.2], [ONE_OR_NOTHING, Deterministic(1)], True), [0.3, 0.5 + 0.5 * HIT]),
    ],
    ids=["lifo-preemptive", "ps", "priority"],
)
def test_a_service_of_no_length_delays_nobody(model, expected):
    assert model.prob_wait == pytest.approx(expected, rel=1e-12)
    seen = simulate(model, 50_000, seed=1).prob_wait
    assert np.all(np.abs(seen.value - np.array(expected)) < 4.5 * seen.error)


@pytest.mark.parametrize("mu", [10, 100, 1e9])
def test_a_lightly_loaded_gm1_keeps_its_digits_with_a_scipy_law(mu):
    sigma = 0.0
    for _ in range(50):
        sigma = (1 + mu * (1 - sigma) / 20) ** -20
    queue = GM1(stats.gamma(20, scale=1 / 20), mu)
    assert queue.prob_wait == pytest.approx(sigma, rel=1e-9, abs=0)


@pytest.mark.parametrize("mu", [10, 100, 600])
def test_a_rare_loss_keeps_its_digits_with_a_scipy_law(mu):
    outlasts_the_gap = (math.exp(-mu) - math.exp(-2 * mu)) / mu
    queue = GM1(stats.uniform(1, 1), mu, capacity=1)
    assert queue.blocking == pytest.approx(outlasts_the_gap, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("law", "k", "expected"),
    [
        (stats.lognorm(1), 5, math.exp(12.5)),
        (stats.lognorm(2), 12, math.exp(288)),
        (stats.expon(), 20, math.factorial(20)),
        (stats.pareto(5.01), 5, 501),
        (stats.expon(scale=3_000_000), 3, 6 * 3_000_000**3),
        (stats.expon(scale=5 * 10**9), 2, 5e19),
        (stats.uniform(0, 2), 200, 2**200 / 201),
        (stats.randint(0, 5000), 5, sum(n**5 for n in range(5000)) / 5000),
        (stats.geom(0.001), 8, float(mpmath.polylog(-8, 0.999).real / 999)),
        (stats.zipf(7), 5, float(mpmath.zeta(2) / mpmath.zeta(7))),
    ],
)
def test_high_moments_of_scipy_laws(law, k, expected):
    assert as_distribution("service", law).moment(k) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    "law",
    [
        stats.mielke(10.4, 4.6),  # a tail that ends in rounding noise
        stats.rel_breitwigner(36.5),
        stats.hypergeom(21, 18, 11),  # NaN between its values
        # A cdf that adds up every value. The family came with scipy 1.12.
        *([stats.betanbinom(5, 9.3, 1)] if hasattr(stats, "betanbinom") else []),
        stats.zipf(6.6),
    ],
    ids=lambda law: law.dist.name,
)
def test_queues_survive_the_quirks_of_scipy_tails(law):
    rate = 0.5 / law.mean()
    none_arrive = law.expect(lambda x: np.exp(-rate * x))
    assert MG1(rate, law).pmf(1) == pytest.approx(0.5 * (1 / none_arrive - 1), rel=1e-6)
    assert GM1(law, rate, capacity=1).blocking == pytest.approx(none_arrive, rel=1e-6)


def test_a_discrete_law_is_flat_between_its_values():
    law = as_distribution("service", stats.hypergeom(4, 2, 2))  # 0, 1 or 2, as 1 : 4 : 1
    assert law.cdf([0.5, 1.5]) == pytest.approx([1 / 6, 5 / 6])
    assert law.sf(1.5) == pytest.approx(1 / 6)


@pytest.mark.parametrize("law", [stats.zipf(6.6), stats.logser(0.5)], ids=["zipf", "logser"])
def test_a_cdf_without_a_formula_answers_at_a_huge_time(law):
    assert as_distribution("service", law).cdf([0.5, 1, 1e15]) == pytest.approx([0, law.pmf(1), 1])
    assert MG1(0.1, law).sojourn_cdf(1e15) == pytest.approx(1)


def test_a_tail_without_a_formula_is_added_up_or_refused():
    law, times = as_distribution("service", stats.zipf(2.5)), [0, 1, 7.5, 5000]
    tails = [float(mpmath.zeta(2.5, math.floor(t) + 1) / mpmath.zeta(2.5)) for t in times]
    assert law.sf(times) == pytest.approx(tails, rel=1e-9)
    with pytest.raises(ValueError, match="demasiados valores"):
        as_distribution("service", stats.zipf(1.5)).sf(1e15)


def test_a_bounded_law_without_a_formula_ends_exactly():
    law = as_distribution("service", stats.betabinom(9, 1, 1, loc=2))  # uniform on 2…11
    assert law.cdf([1, 2, 10.5]) == pytest.approx([0, 0.1, 0.9])
    assert (law.cdf(11), law.sf(11), law.sf(1e15)) == (1, 0, 0)


@pytest.mark.parametrize("mean", [1e-201, 1e199])
def test_a_mean_whose_square_is_no_float_is_refused(mean):
    with pytest.raises(ValueError, match=r"service es .* entre 1e-100 y 1e100"):
        MG1(0.1 / mean, Deterministic(mean))


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
@pytest.mark.parametrize(
    ("original", "name"),
    [
        (Empirical([1, 2]), "samples"),
        (MarkovChain([[0.5, 0.5], [1, 0]]), "P"),
        (ContinuousChain([[-1, 1], [2, -2]]), "stationary"),
        (replay([0, 1], [5, 1]), "waits"),
        (replay_losses([1, 2], rtt=0.1), "peaks"),
        (estimate_mean(np.arange(80.0).reshape(40, 2)), "value"),
    ],
)
def test_a_copy_is_as_immutable_as_its_original(clone, original, name):
    before = getattr(original, name).tolist()
    values = getattr(clone(original), name)
    assert values.tolist() == before
    with pytest.raises(ValueError, match="read-only"):
        values[0] = 7


def test_a_list_inside_a_service_level_is_named():
    with pytest.raises(TypeError, match=r"service_level .* \[0.8, 0.9\]"):
        min_servers(1, 1, service_level=([0.8, 0.9], 1))


def test_refusing_to_simulate_a_chain_does_not_quote_its_table():
    with pytest.raises(TypeError, match=r"no MarkovChain \(2 estados\)\.$"):
        simulate(MarkovChain([[0.5, 0.5], [1, 0]]))
