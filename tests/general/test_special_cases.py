"""M/G/1/K, G/M/c and M/D/c, against chains solved by brute force and against mpmath."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from colas import (
    MG1,
    Deterministic,
    Erlang,
    Exponential,
    GGc,
    MMc,
    NoFormulaError,
    Uniform,
    kendall,
)
from colas._numerics.state_reduction import stationary_law
from colas.queues.special_cases import GMc

UNIT = Exponential(1)


def near(value, rel=1e-9):
    return pytest.approx(np.array(value, dtype=float), rel=rel, abs=1e-290)


def test_the_values_of_three_exam_problems():
    assert kendall("M/D/2", 1.6, 1).Wq == near(0.9032838794173265)
    assert kendall("M/D/1/3", 0.9, 1).blocking == near(0.13844195319211394)
    assert kendall("E2/M/2", 1, 1).Wq == near(0.18677268499995647)


@pytest.mark.parametrize("lam", [1e-6, 0.7, 1, 40, 1e6])
@pytest.mark.parametrize("room", [2, 30])
def test_finite_room_against_a_chain_of_phases(lam, room):
    states = 2 * room + 1  # the phases of work present, two to a customer
    law = stationary_law(lam * np.eye(states, k=2) + 2 * np.eye(states, k=-1))
    law = np.append(law[0], law[1::2] + law[2::2])
    queue, n = GGc(Exponential(lam), Erlang(2, 2), 1, room), np.arange(room + 1)
    assert queue.pmf(n) == near(law)
    admitted = law[:-1].sum()
    assert [queue.blocking, queue.L, queue.Wq, queue.prob_wait] == near(
        [law[-1], law @ n, law[1:] @ n[:-1] / lam / admitted, law[1:-1].sum() / admitted]
    )
    assert queue.variance == near(law @ (n - law @ n) ** 2)


def test_long_rooms():
    law = Uniform(0, 2)
    assert GGc(Exponential(0.9), law, 1, 5000).Wq == near(MG1(0.9, law).Wq)
    assert GGc(Exponential(2), law, 1, 5000).blocking == near(0.5)
    # At ρ = 1, M/D/1/K loses 1/(2K − 1/3), but for an exponentially small term.
    assert kendall("M/D/1/2000", 1, 1).blocking == near(1 / (4000 - 1 / 3))


@pytest.mark.parametrize(("c", "rho"), [(2, 0.5), (3, 1e-3), (12, 0.7)])
def test_renewal_arrivals_against_a_chain_of_phases(c, rho):
    n = np.arange(200) // 2  # a state is twice the customers, plus the phase of the gap
    law = stationary_law(2 * rho * c * np.eye(200, k=1) + np.diag(np.minimum(n[2:], c), k=-2))
    found, law = 2 * law[1::2], law[::2] + law[1::2]
    queue, n = GGc(Erlang(2, mean=1 / rho / c), UNIT, c), np.arange(100)
    assert queue.pmf(n[:30]) == near(law[:30])
    assert [queue.prob_wait, queue.L, queue.sf(c), queue.variance] == near(
        [found[c:].sum(), law @ n, law[c + 1 :].sum(), law @ (n - law @ n) ** 2]
    )
    assert queue.wait_sf(0.3) == near(found[c:] @ stats.poisson(0.3 * c).cdf(n[:-c]))


@pytest.mark.parametrize(("c", "rho"), [(300, 0.9), (300, 0.2), (5, 1 - 1e-6), (4, 1e-9)])
def test_renewal_arrivals_that_are_poisson(c, rho):
    queue, truth = GMc(rho * c, 1, c, Exponential(rho * c)), MMc(rho * c, 1, c)
    assert [queue.Wq, *queue.pmf([0, c - 1, c + 5])] == near(
        [truth.Wq, *truth.pmf([0, c - 1, c + 5])]
    )


def test_gaps_too_long_for_any_wait_and_heavy_ones():
    queue = GGc(Deterministic(5000), UNIT, 3)
    assert [queue.Wq, queue.pmf(1), queue.sf(3)] == near([0, 1 / 5000, 0])
    queue = GGc(stats.pareto(1.5, scale=0.25), UNIT, 3)
    assert queue.sf([0, 1, 2]).sum() == near(4 / 3)  # the busy servers, by Little's law


@pytest.mark.parametrize(
    ("c", "rho"),
    [(2, 1e-9), (3, 0.5), (7, 0.87), (7, 0.9), (4, 1 - 1e-6), (200, 0.7), (200, 0.977)],
)
def test_constant_services_against_the_roots(c, rho):
    with mp.workdps(50):
        a = mp.mpf(rho * c)
        turns = [mp.expjpi(mp.mpf(2 * k) / c) for k in range(1, c)]
        gaps = [1 + mp.lambertw(-a / c * mp.exp(-a / c) * turn) * c / a for turn in turns]
        Lq = sum(1 / gap for gap in gaps).real + (a**2 - c * (c - 1)) / (2 * (c - a))
        truth = [Lq, 1 - (c - a) / mp.fprod(gaps).real]
    queue = GGc(Exponential(rho * c), Deterministic(1), c)
    assert [queue.Lq, queue.prob_wait] == near(truth)


def test_constant_services_against_their_chain():
    n = np.arange(150)
    law = stationary_law(stats.poisson(2.7).pmf(n - np.maximum(n[:, None] - 3, 0)))
    queue = kendall("M/D/3", 2.7, 1)
    assert [queue.L, queue.prob_wait] == near([law @ n, law[3:].sum()])


@pytest.mark.parametrize(
    "ask",
    [
        lambda: kendall("M/D/2", 1, 1).pmf(0),
        lambda: kendall("M/D/1/3", 1, 1).wait_sf(1),
        lambda: kendall("D/M/2/5", 1, 1).L,
        lambda: kendall("D/M/2000", 1, 1).L,
        lambda: GGc(Deterministic(1), UNIT, 2, math.inf, "lifo").sojourn_quantile(0.5),
    ],
)
def test_what_is_not_known_is_refused(ask):
    with pytest.raises(NoFormulaError, match="simulate"):
        ask()
