"""What all the models promise alike."""

import math
from decimal import Decimal

import pytest

from colas import (
    GM1,
    MG1,
    MM1,
    Deterministic,
    ErlangA,
    Exponential,
    FinitePopulation,
    GGc,
    Jackson,
    MMc,
    MMInf,
    Priority,
    UnstableError,
    Vacations,
    erlang_c,
    min_capacity,
    min_servers,
    replay,
)

HALF = Deterministic(0.5)


def verdicts(lam, mu, servers):
    """What each way of writing M/M/c says of its stability."""
    gaps, work = Exponential(rate=lam), Exponential(rate=mu)
    models = [MMc(lam, mu, servers), ErlangA(lam, mu, servers, 0), GGc(gaps, work, servers)]
    if servers == 1:
        models += [MM1(lam, mu), MG1(lam, work), GM1(gaps, mu), Priority([lam], [work])]
        models.append(Vacations(lam, work, HALF))
    models.append(Jackson([lam], [[0]], mu, servers))
    return {model.stable for model in models}


@pytest.mark.parametrize("servers", [1, 3, 7, 49])
def test_the_models_agree_on_stability(servers):
    for tenths in range(1, 500):
        mu = Decimal(tenths) / 10
        full = float(servers * mu)
        assert verdicts(full, float(mu), servers) == {False}
        assert verdicts(full * (1 - 1e-14), float(mu), servers) == {True}


@pytest.mark.parametrize("servers", [1, 3, 7])
def test_a_rate_worked_out_from_minutes_saturates_as_on_paper(servers):
    for minutes in range(1, 61):
        lam, mu = 60 * servers / minutes, 60 / minutes
        assert verdicts(lam, mu, servers) == {False}
        with pytest.raises(UnstableError):
            erlang_c(lam / mu, servers)
        assert min_servers(lam, mu, prob_wait=1) == servers + 1
        assert min_servers(lam, mu, mean_wait=1e30) == servers + 1


def test_a_sum_of_rates_saturates_as_on_paper():
    assert verdicts(0.1 + 0.7, 0.8, 1) == {False}


def test_feedback_saturates_as_on_paper():
    for visits in range(2, 1000):
        assert not Jackson([1], [[1 - 1 / visits]], mu=visits).stable
        assert Jackson([1 - 1e-11], [[1 - 1 / visits]], mu=visits).stable


def test_no_room_brings_the_losses_down_to_the_excess_of_arrivals():
    for lam in range(1001, 1100):
        with pytest.raises(ValueError, match="Ninguna capacidad"):
            min_capacity(lam / 1000, 1, blocking=(lam - 1000) / lam)


@pytest.mark.parametrize(
    "model",
    [
        MM1(0, 2),
        MMc(0, 2, 3, 5),
        MMInf(0, 2),
        FinitePopulation(0, 2, 1, 3),
        ErlangA(0, 2, 2, 1),
        MG1(0, HALF),
    ],
    ids=lambda model: model.name,
)
def test_with_no_arrivals_a_stay_is_a_service(model):
    assert (model.W, model.L) == (0.5, 0)
    assert {type(getattr(model, measure)) for measure in model.measures} == {float}
    for name in ("lam", "servers", "capacity", "W"):
        with pytest.raises(AttributeError):
            setattr(model, name, 1)


def test_a_lone_customer_still_waits_for_the_vacation_to_end():
    # On average half of it is left, and a trickle of arrivals gives the same.
    assert Vacations(0, HALF, Deterministic(3)).W == 1.5 + 0.5
    assert pytest.approx(2) == Vacations(1e-12, HALF, Deterministic(3)).W


@pytest.mark.parametrize(
    "build", [lambda *rules: GGc(HALF, HALF, *rules), lambda *rules: replay([0], [1], *rules)]
)
def test_a_model_and_a_replay_take_the_same_rules(build):
    assert build(1, math.inf, "LIFO").W == build(1, math.inf, "lifo").W
    with pytest.raises(ValueError, match=r"capacity vale 2 .* servers, que vale 3"):
        build(3, 2)
    with pytest.raises(ValueError, match="servers vale 2"):
        build(2, math.inf, "ps")
