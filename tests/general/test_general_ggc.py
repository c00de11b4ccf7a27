"""G/G/c gives a formula exactly where there is one."""

import math

import numpy as np
import pytest
from scipy import stats

from colas.distributions import Deterministic, Erlang, Exponential, Gamma, Moments, Uniform
from colas.errors import NoFormulaError, UnstableError
from colas.queues.ggc import GGc, lindley

INF = math.inf
POISSON, SPREAD = Exponential(0.5), Uniform(0, 2)


@pytest.mark.parametrize("service", [Exponential(1), Erlang(1, 1), Gamma(1, 1), stats.expon()])
def test_every_spelling_of_an_exponential(service):
    queue = GGc(Exponential(2.7), service, servers=3, capacity=10)
    assert queue.name == "M/M/3/10"
    assert queue.Wq == pytest.approx(0.835545, abs=1e-6)


@pytest.mark.parametrize("service", [Moments(1, 1), stats.lognorm(math.sqrt(math.log(2)))])
def test_a_unit_variation_is_not_enough(service):
    advice = "approx_Wq" if isinstance(service, Moments) else "simulate"
    with pytest.raises(NoFormulaError, match=advice):
        _ = GGc(POISSON, service, servers=2).Wq


@pytest.mark.parametrize("discipline", ["fifo", "lifo", "random", "ps", "lifo-preemptive"])
def test_disciplines_change_distributions_and_only_preemption_changes_means(discipline):
    queue = GGc(POISSON, Deterministic(1), discipline=discipline)
    shared = discipline in ("ps", "lifo-preemptive")
    assert (queue.W, queue.pmf(1)) == pytest.approx((2, 0.25) if shared else (1.5, 0.32436064))
    assert GGc(Deterministic(2), Exponential(1), 1, INF, discipline).Wq == pytest.approx(0.255001)
    for method in (queue.wait_cdf, queue.sojourn_cdf, queue.wait_quantile):
        if discipline == "fifo":
            assert 0 <= method(0.9) < 2
        else:
            with pytest.raises(NoFormulaError):
                method(0.9)


def test_being_interrupted_or_slowed_counts_as_waiting():
    alone = math.exp(-0.5)  # nobody arrives during the service
    for discipline, undisturbed in [("lifo-preemptive", alone), ("ps", 0.5 * alone)]:
        queue = GGc(POISSON, Deterministic(1), discipline=discipline)
        assert queue.prob_wait == pytest.approx(1 - undisturbed)


def test_loss_and_infinite_server_systems_ignore_the_service_law():
    loss = GGc(Exponential(2), SPREAD, servers=2, capacity=2)
    assert (loss.blocking, loss.L, loss.W, loss.sojourn_cdf(0.5)) == pytest.approx(
        (0.4, 1.2, 1, 0.25)
    )
    assert GGc(Exponential(2), SPREAD, INF).pmf(3) == pytest.approx(stats.poisson(2).pmf(3))
    general = GGc(Uniform(0, 1), Moments(3, 7), INF)
    assert (general.L, general.Wq, general.utilization, general.wait_quantile(1)) == (6, 0, 0, 0)


def test_only_what_little_gives():
    queue = GGc(SPREAD, SPREAD, servers=4)
    assert (queue.utilization, queue.throughput, queue.blocking) == (0.25, 1, 0)
    assert "sin fórmula" in repr(queue)
    loss = GGc(SPREAD, SPREAD, servers=2, capacity=2)
    assert (loss.W, loss.Lq) == (1, 0)
    with pytest.raises(NoFormulaError):
        _ = loss.throughput
    assert "sin fórmula" in repr(GGc(SPREAD, Exponential(1), capacity=10**7))


@pytest.mark.parametrize(("gap", "service", "servers"), [(1, 1, 1), (0.7, 2.1, 3), (1 / 49, 1, 49)])
def test_clockwork_is_stable_at_full_load(gap, service, servers):
    queue = GGc(Deterministic(gap), Deterministic(service), servers)
    assert (queue.utilization, queue.Wq, queue.pmf(servers)) == pytest.approx((1, 0, 1))
    for faster in (Deterministic(gap * 0.999), Exponential(mean=gap)):
        with pytest.raises(UnstableError):
            _ = GGc(faster, Deterministic(service), servers).W


def test_clockwork_state_probabilities():
    queue = GGc(Deterministic(4), Deterministic(9), servers=3)
    assert queue.pmf([1, 2, 2.5, 3, 4]).tolist() == [0, 0.75, 0, 0.25, 0]


@pytest.mark.parametrize(("servers", "capacity"), [(1, 1), (2, 2), (1, 2), (2, 3), (4, 4)])
def test_clockwork_losses_against_counting(servers, capacity):
    departures, arrivals = [0] * capacity, range(0, 28_000, 2)
    for now in arrivals:
        if departures[-capacity] <= now:
            departures.append(max(now, departures[-servers]) + 7)
    lost = 1 - (len(departures) - capacity) / len(arrivals)
    queue = GGc(Deterministic(2), Deterministic(7), servers, capacity)
    assert queue.blocking == pytest.approx(lost, abs=1e-3)


def test_the_approximations():
    assert GGc(Erlang(2, mean=1.25), SPREAD).approx_Wq == pytest.approx(4 * (1 / 2 + 1 / 3) / 2)
    assert GGc(Exponential(2), Deterministic(1), 3).approx_Wq == pytest.approx(2 / 9)
    heavy = GGc(Uniform(0, 2.002), Exponential(1))
    assert heavy.approx_Wq == pytest.approx(heavy.Wq, rel=1e-3)
    with pytest.raises(NoFormulaError):
        _ = GGc(SPREAD, SPREAD, capacity=5).approx_Wq


def test_lindley_on_altmans_ten_customers():
    arrivals = [1.0, 1.4, 2.6, 3.5, 4.1, 4.2, 4.5, 5.3, 5.5, 6.0]
    services = [0.8, 2.0, 1.0, 0.7, 0.6, 0.9, 0.2, 1.3, 0.5, 1.1]
    expected = [0, 0.4, 1.2, 1.3, 1.4, 1.9, 2.5, 1.9, 3.0, 3.0]
    assert lindley(np.diff(arrivals), services) == pytest.approx(expected)
    assert lindley([*np.diff(arrivals), 9], services) == pytest.approx(expected)
    assert lindley([], []).size == 0
