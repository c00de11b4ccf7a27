"""`sweep` and `solve_for`, against values solved on paper."""

import math

import pytest

from colas import (
    MG1,
    MM1,
    BirthDeath,
    ClosedNetwork,
    Deterministic,
    ErlangA,
    Exponential,
    FinitePopulation,
    GGc,
    Jackson,
    MMc,
    NoFormulaError,
    Priority,
    TcpRandomLosses,
    Uniform,
    UnstableError,
    min_servers,
    solve_for,
    sweep,
)

SERIES = Jackson([2, 0], [[0, 1], [0, 0]], mu=[3, 4])
CLASSES = Priority([0.2, 0.3], [Exponential(1)] * 2)


def test_costs_are_infinite_where_the_queue_is_unstable():
    rates = sweep(MM1(2, 9), mu=[1, 2, 3, 4, 6], cost=lambda m: m.mu + 2 * m.L)
    assert rates.costs.tolist() == pytest.approx([math.inf, math.inf, 7, 6, 7])
    assert rates.best == MM1(2, 4)
    assert "mu = 4" in str(rates) and "inestable" in str(rates) and "blocking" not in str(rates)
    assert rates.plot().rules[0].at == 4
    assert rates.plot("L").series[0].y[2:].tolist() == pytest.approx([2, 1, 0.5])


def test_a_sweep_takes_laws_nodes_and_unlimited_room():
    laws = sweep(MG1(0.5, Exponential(1)), lambda m: m.Wq, service=[Exponential(1), Uniform(0, 2)])
    assert laws.costs.tolist() == pytest.approx([1, 2 / 3])
    nodes = sweep(SERIES, **{"mu[1]": [2, 3, 4]})
    assert nodes.plot("L").series[2].y[1:].tolist() == pytest.approx([2, 1])
    assert sweep(MM1(1, 2), capacity=[math.inf, 2, 1]).plot().series[0].x.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("model", "parameter", "condition", "edge"),
    [
        (MM1(3, 1), "mu", lambda m: m.W <= 0.5, 5),
        (MM1(3, 4), "mu", lambda m: m.W <= 1e-9, 1e9 + 3),
        (MM1(0, 4), "lam", lambda m: m.L <= 9, 3.6),
        (MM1(3, 4), "lam", lambda m: m.stable, 4),
        (MM1(1, 2), "capacity", lambda m: m.blocking <= 0.01, 6),
        (MM1(1, 1), "capacity", lambda m: m.blocking <= 1 / 5000.5, 5000),
        (MM1(1, 1), "capacity", lambda m: m.L <= 10.2, 20),
        (MM1(1, 1), "capacity", lambda m: m.L <= 1000.2, 2000),
        (MMc(1, 9, 5), "servers", lambda m: m.Wq <= 1, 1),
        (MMc(1, 9, 70), "capacity", lambda m: m.blocking <= 0.5, 70),
        (MMc(1000, 1, 1, 100), "servers", lambda m: m.throughput >= 98.5, 99),
        (MMc(900, 1, 1), "servers", lambda m: m.Wq <= 0.01, min_servers(900, 1, mean_wait=0.01)),
        (MG1(0.1, Deterministic(1)), "lam", lambda m: m.Wq <= 2, 0.8),
        (ErlangA(1, 1, 2, 1), "lam", lambda m: m.L <= 7, 7),
        (FinitePopulation(1, 1, math.inf, 3), "population", lambda m: m.L <= 20.2, 40),
        (ClosedNetwork(1, [1, 1], 1), "population", lambda m: m.response_time <= 9.5, 8),
        (ClosedNetwork(1, [1], 1), "think_time", lambda m: m.cycle_rate <= 0.25, 3),
        (BirthDeath([1, 1, 1], [1, 1, 1]), "servers", lambda m: m.Lq <= 0.3, 2),
    ],
)
def test_the_edge_is_the_one_found_on_paper(model, parameter, condition, edge):
    found = solve_for(model, parameter, condition)
    assert getattr(found, parameter) == pytest.approx(edge, rel=1e-12)
    assert condition(found)


def test_one_node_or_class_can_be_solved_for():
    assert solve_for(SERIES, "mu[1]", lambda m: m.response_time <= 1.25).mu == pytest.approx((3, 6))
    # The first class waits (λ0 + λ1) / (1 − λ0).
    assert solve_for(CLASSES, "lams[1]", lambda m: m.Wq[0] <= 1).lams[1] == pytest.approx(0.6)


def test_a_parameter_is_followed_to_the_end_of_its_range():
    target = TcpRandomLosses(1, Exponential(1), nu=0.999).throughput
    found = solve_for(TcpRandomLosses(1, Exponential(1)), "nu", lambda m: m.throughput >= target)
    assert found.nu == pytest.approx(0.999, rel=1e-12)


@pytest.mark.parametrize(
    ("ask", "error", "words"),
    [
        (lambda q: sweep(q, servers=[1, 2]), ValueError, "usa el modelo MMc"),
        (lambda q: sweep(q, "mu", [2, 3]), TypeError, "sin nombre"),
        (lambda q: sweep(q), TypeError, "ninguno"),
        (lambda q: sweep(q, lam=[1], mu=[2]), TypeError, "lam, mu"),
        (lambda q: sweep(q, mu=3), TypeError, "lista"),
        (lambda q: sweep(q, mu=[]), ValueError, "entre 1 y"),
        (lambda q: sweep(q, mu=range(1, 10**12)), ValueError, "entre 1 y"),
        (lambda q: sweep(MM1, mu=[3]), TypeError, "ya construido"),
        (lambda q: sweep(q, mu=[3], cost=3 * q.L), TypeError, "lambda m"),
        (lambda q: sweep(q, mu=[3], cost=lambda m: math.nan), ValueError, "mu=3"),
        (lambda q: sweep(q, mu=[3]).best, ValueError, "cost="),
        (lambda q: sweep(q, mu=[1], cost=lambda m: m.L).best, UnstableError, "todos"),
        (lambda q: sweep(q, mu=[1]).plot(), ValueError, "nada que dibujar"),
        (lambda q: solve_for(q, "servers", lambda m: m.W < 1), ValueError, "usa el modelo MMc"),
        (lambda q: solve_for(q, "lambda", lambda m: m.W < 1), ValueError, "Usa lam"),
        (lambda q: solve_for(q, "mu", q.W < 1), TypeError, "lambda m"),
        (lambda q: solve_for(q, "mu", lambda m: m.W), TypeError, "True o False"),
        (lambda q: solve_for(q, "mu", lambda m: m.W == 0.3), ValueError, "igualdad"),
        (lambda q: solve_for(q, "lam", lambda m: m.W <= 0.5), ValueError, "ninguno"),
        (lambda q: solve_for(q, "lam", lambda m: m.W < 0.4), ValueError, "ninguno"),
        (lambda q: solve_for(q, "mu", lambda m: 1 <= m.L <= 2), ValueError, r"\[1.5, 2\]"),
        (lambda q: solve_for(MM1(1, 2, 3), "lam", lambda m: m.L < 4), ValueError, "todos"),
        (lambda q: solve_for(SERIES, "mu", lambda m: True), ValueError, r"mu\[0\]"),
        (lambda q: solve_for(SERIES, "mu[2]", lambda m: True), ValueError, "No existe"),
        (lambda q: solve_for(SERIES, "mu[0]", lambda m: m.W < 1), TypeError, "un nodo"),
    ],
)
def test_a_question_with_no_answer_says_why(ask, error, words):
    with pytest.raises(error, match=words):
        ask(MM1(1, 2))


def test_a_measure_with_no_formula_is_not_taken_for_a_failure():
    with pytest.raises(NoFormulaError):
        solve_for(GGc(Uniform(0, 1), Uniform(1, 2)), "servers", lambda m: m.Wq <= 0.1)
