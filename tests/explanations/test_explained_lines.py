"""Every line can be typed as shown, and the results are the model's."""

import math
from collections import defaultdict

import numpy as np
import pytest
from explanations.calculator import calculate, equations, from_tex, from_text
from scipy import stats

from colas import (
    FDMA,
    GM1,
    MG1,
    MM1,
    TDMA,
    Aloha,
    BatchArrivals,
    BirthDeath,
    ClosedNetwork,
    ContinuousChain,
    Deterministic,
    Discrete,
    Empirical,
    Erlang,
    ErlangA,
    Exponential,
    FinitePopulation,
    Gamma,
    GGc,
    HyperExponential,
    Jackson,
    MarkovChain,
    MMc,
    MMInf,
    Moments,
    Priority,
    SlottedQueue,
    TcpFluid,
    TcpRandomLosses,
    Uniform,
    Vacations,
    kendall,
)
from colas.explanations import explain
from colas.explanations.explanation import Equation

D, INF = Deterministic, math.inf


def audit(model, rel=1e-7):
    explanation = explain(model)
    text = " ".join(str(explanation).split())
    lines = [block for block in explanation._blocks if isinstance(block, Equation)]
    displayed = dict(zip(lines, equations(explanation._repr_markdown_()), strict=True))
    results = defaultdict(list)
    for step in explanation.steps:
        near = pytest.approx(step.value, rel=1e-3, abs=0)
        assert calculate(step.arithmetic) == near, step
        assert step.name and repr(step) in text
        # The last side is the result; the one before, unless that is all, is the substitution.
        sides = [from_text(side) for side in repr(step).split(" = ")]
        assert step.arithmetic in sides[-2:], step
        assert calculate(sides[-1]) == near, step
        place = sides.index(step.arithmetic, 1) - len(sides)
        tex = displayed[step]
        assert calculate(from_tex(tex[-1])) == near, step
        assert calculate(from_tex(tex[place])) == pytest.approx(
            calculate(step.arithmetic), rel=1e-12, abs=0
        )
        if step.measure:
            results[step.measure].append(step.value)
    for measure, values in results.items():
        expected = np.ravel(getattr(model, measure)).tolist()
        assert values == pytest.approx(expected, rel=rel, abs=1e-280), measure
    nobody_enters = isinstance(model, BirthDeath) and not model.throughput
    if not nobody_enters and hasattr(model, "W"):
        assert {"L", "W"} <= set(results)
    if hasattr(model, "L") or hasattr(model, "stationary"):
        assert explanation.steps[-1].name == "Comprobación" and text.endswith("Coincide. ✓")
    return explanation


def rate(rng):
    return float(10 ** rng.uniform(-2, 2))


def load(rng):
    return float(rng.choice([rng.uniform(0.02, 0.98), 1 - 10 ** rng.uniform(-6, -2), 1e-4]))


def any_load(rng):
    return float(rng.choice([load(rng), 1 / load(rng), 1]))


def size(rng):
    return int(rng.choice([1, 2, 3, 5, 10, 11, 30, 400]))


def law(rng, mean):
    samples = rng.uniform(0.1, 1, 20)
    return [
        D(mean),
        Exponential(mean=mean),
        Erlang(3, mean=mean),
        Gamma(0.37, mean=mean),
        Uniform(0, 2 * mean),
        Uniform(0.9 * mean, 1.1 * mean),
        HyperExponential([0.2, 0.8], [0.4 / mean, 1.6 / mean]),
        Empirical(samples * mean / samples.mean()),
    ][rng.integers(8)]


def sparse(rng, n):
    return rng.random((n, n)) * (rng.random((n, n)) < 0.6)


def chain(rng, continuous):
    n = rng.integers(1, 13)
    moves = sparse(rng, n) * 10 ** rng.uniform(-3, 0, (n, n))
    moves[:, rng.integers(n)] += 0.01  # one closed class, perhaps with transient states
    if continuous:
        np.fill_diagonal(moves, 0)
        return ContinuousChain(moves - np.diag(moves.sum(axis=1)))
    return MarkovChain(moves / moves.sum(axis=1, keepdims=True))


def jackson(rng):
    n = rng.choice([1, 2, 3, 4, 12])
    routing = sparse(rng, n)
    routing *= rng.uniform(0.1, 0.99) / max(routing.sum(axis=1).max(), 1)
    external = rng.random(n) * (rng.random(n) < 0.6) + np.eye(n)[rng.integers(n)]
    lam = np.linalg.solve(np.eye(n) - routing.T, external)
    servers = rng.choice([1, 1, 2, 20, INF], n)
    mu = [
        (x + 1e-9) / min(c, 20) / load(rng) + (x < 1e-9) for x, c in zip(lam, servers, strict=True)
    ]
    return Jackson(external, routing, mu, servers)


def closed(rng, servers):
    n = rng.integers(1, 5)
    visits = np.append(rate(rng), rng.integers(0, 4, n - 1))
    mu, think = [rate(rng) for _ in range(n)], rng.choice([0, rate(rng)])
    return ClosedNetwork(min(size(rng), 60), visits, mu, rng.choice(servers, n), think)


def priority(rng, saturated):
    n = rng.integers(2, 5)
    loads = rng.dirichlet(np.ones(n)) * load(rng)
    loads[rng.integers(1, n)] += saturated
    means = [rate(rng) for _ in range(n)]
    return Priority(loads / means, [law(rng, m) for m in means], bool(rng.integers(2)))


def shared_servers(rng, mu, c, saturated):
    lams = rng.dirichlet(np.ones(3)) * rng.uniform(0.7, 0.99) * (c + 1) * mu
    lams[rng.integers(1, 3)] += saturated * (c + 1) * mu
    return Priority(lams, [Exponential(mu)] * 3, c < 100 and rng.random() < 0.5, c + 1)


def batches(rng, mu, c):
    sizes = Discrete([1, 2, c], rng.dirichlet(np.ones(3)))
    return BatchArrivals(load(rng) * mu / sizes.mean, sizes, law(rng, 1 / mu))


FAMILIES = {
    "spares": lambda r, mu, c: FinitePopulation(rate(r), mu, c, size(r), spares=size(r)),
    "sources, room": lambda r, mu, c: FinitePopulation(rate(r), mu, c, c + 5, c + 2, c % 3),
    "priority, servers": lambda r, mu, c: shared_servers(r, mu, c, saturated=False),
    "saturated servers": lambda r, mu, c: shared_servers(r, mu, c, saturated=True),
    "batches": batches,
    "M/G/1/K": lambda r, mu, c: GGc(
        Exponential(r.uniform(0.05, 3) * mu), law(r, 1 / mu), 1, min(c + 1, 40)
    ),
    "M/D/c": lambda r, mu, c: GGc(
        Exponential(r.uniform(0.3, 0.98) * (c + 1) * mu), D(1 / mu), c + 1
    ),
    "G/M/c": lambda r, mu, c: GGc(
        law(r, 1 / (r.uniform(0.2, 0.99) * (c % 97 + 1) * mu)), Exponential(mu), c % 97 + 1
    ),
    "M/M/1": lambda r, mu, c: MM1(load(r) * mu, mu),
    "M/M/1/K": lambda r, mu, c: MM1(any_load(r) * mu, mu, c),
    "M/M/c": lambda r, mu, c: MMc(load(r) * c * mu, mu, c),
    "M/M/c/c": lambda r, mu, c: MMc(any_load(r) * c * mu, mu, c, c),
    "M/M/c/K": lambda r, mu, c: MMc(any_load(r) * c * mu, mu, c, c + size(r)),
    "M/M/inf": lambda r, mu, c: MMInf(rate(r), mu),
    "sources": lambda r, mu, c: FinitePopulation(rate(r), mu, c, size(r)),
    "Erlang A": lambda r, mu, c: ErlangA(r.uniform(0.1, 2) * c * mu, mu, c, rate(r) * mu),
    "birth-death": lambda r, mu, c: BirthDeath(r.random(c) * mu, r.random(c)),
    "M/G/1": lambda r, mu, c: MG1(load(r) * mu, law(r, 1 / mu)),
    "G/M/1": lambda r, mu, c: GM1(law(r, 1 / mu / max(load(r), 0.02)), mu),
    "G/M/1/K": lambda r, mu, c: GM1(law(r, r.uniform(0.3, 3) / mu), mu, min(c, 30)),
    "vacations": lambda r, mu, c: Vacations(load(r) * mu, law(r, 1 / mu), law(r, rate(r)), c > 3),
    "priority": lambda r, mu, c: priority(r, saturated=False),
    "saturated": lambda r, mu, c: priority(r, saturated=True),
    "discrete chain": lambda r, mu, c: chain(r, continuous=False),
    "continuous chain": lambda r, mu, c: chain(r, continuous=True),
    "Jackson": lambda r, mu, c: jackson(r),
    "mean values": lambda r, mu, c: closed(r, [1, 1, INF]),
    "product form": lambda r, mu, c: closed(r, [1, 2, 3, INF]),
    "FDMA": lambda r, mu, c: FDMA(load(r), c, mu > 1),
    "TDMA": lambda r, mu, c: TDMA(load(r), c),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_random_models(family):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        audit(FAMILIES[family](rng, rate(rng), size(rng)))


HEAVY = stats.pareto(1.5, scale=0.1)  # infinite variance
EDGES = [
    *(MM1(0, 2), MMc(0, 2, 3, 5), MMInf(0, 2), FinitePopulation(0, 2, 1, 3), ErlangA(0, 2, 2, 1)),
    *(MG1(0, D(1)), Vacations(0, D(1), D(3)), Priority([0, 0], [D(1), D(2)], True)),
    *(MG1(1, HEAVY), MG1(0, HEAVY), MG1(0.5, Moments(1, 3)), Vacations(0, D(1), HEAVY)),
    *(MM1(1, 1, 10), MM1(1 + 1e-12, 1, 10), MMc(0.3, 0.1, 3, 7), MM1(2, 1, 5000), MM1(1e-9, 1, 4)),
    *(MM1(1e20, 1, 3), MM1(1 - 1e-12, 1), MMc(3 - 1e-7, 1, 3), MMc(1, 1, INF), MMc(1e7, 1, 3, 3)),
    *(ErlangA(1, 1, 2, 0), ErlangA(1, 1, INF, 1), ErlangA(1, 1, 2, 1e-9), ErlangA(9, 1, 1, 1e-3)),
    *(FinitePopulation(1, 1, INF, 4), FinitePopulation(1e9, 1, 1, 3)),
    BirthDeath(lambda n: 3, lambda n: n),
    BirthDeath(lambda n: 1 / (n + 1), lambda n: 2**n),
    BirthDeath(lambda n: max(4 - n, 0), lambda n: 2),
    BirthDeath(lambda n: 4 if 200 < n < 500 else 0.5, lambda n: 1),  # a dip, and then the peak
    *(BirthDeath([1, 2, 0, 1], [0, 1, 1, 1]), BirthDeath([1], [0]), BirthDeath([], [])),
    *(GM1(D(50), 1), GM1(Moments(2, 0), 1), GM1(stats.lognorm(0.5), 2), GM1(D(3), 1, 600)),
    Priority([0.7, 0.2, 0.1], [D(1)] * 3),
    Priority([0.5, 2, 0, 1], [D(1), D(1), D(1), HEAVY]),
    *(BatchArrivals(0.2, 3, D(1)), BatchArrivals(0, 1, D(1)), FinitePopulation(1, 2, 2, 5, 2)),
    BatchArrivals(0.1, stats.geom(0.4), Discrete([0, 1, 4], [0.2, 0.5, 0.3])),
    Priority([0.02] * 12, [D(1)] * 12),
    Jackson([0, 0], [[0, 1], [0, 0]], 2),
    Jackson([1, 0, 0], [[0, 0, 0], [0, 0, 1], [0, 1, 0]], 2),
    Jackson([1e-7], [[0.999999]], 1),
    *(MarkovChain([[0, 1], [1, 0]]), MarkovChain([[1 - 1e-13, 1e-13], [0.5, 0.5]])),
    kendall("M/E2/1", 1, 2),
    *(kendall("E2/M/2", 1, 1), kendall("D/M/3", 0.1, 1), kendall("M/D/1/3", 1e-4, 1)),
    GGc(D(2 * math.log(2) / 2), Exponential(1), 2),  # σ = 1/2, where Takács's formula has a 0/0
    kendall("D/M/1/1", 1, 2),
    kendall("M/D/3/3", 5, 2),
    kendall("M/D/inf", 5, 2),
    kendall("E2/D/inf", 5, 2),
    kendall("M/M/2/LIFO", 3, 2),
    kendall("M/D/1/PS", 1, 2),
    kendall("M/D/1/4/PS", 3, 2),
    kendall("M/E3/1/LIFO", 1, 2),
    kendall("D/M/1/PS", 1, 2),
    *(GGc(D(1), D(2), 2), GGc(D(0.1), D(0.25), 3, 5), GGc(D(1), D(3.5), 2, 2)),
    GGc(D(0.7), D(2.1), 2, 2),
    *(SlottedQueue(stats.binom(4, 0.2)), SlottedQueue(stats.bernoulli(1))),
    *(Aloha(), Aloha(slotted=True), TcpFluid(0.1, 1000), TcpFluid(0.1, 1000, "tahoe")),
    TcpRandomLosses(0.1, Erlang(2, mean=3), 0.7),
]


@pytest.mark.parametrize("model", EDGES, ids=lambda model: type(model).__name__)
def test_edge_cases(model):
    assert audit(model).steps


@pytest.mark.parametrize(
    "model",
    [
        MMc(950, 1, 1000),
        MMc(10, 1, 1000),
        MMc(2000, 1, 1000, 1000),
        MMc(990, 1, 1000, 1500),
        ErlangA(1100, 1, 1000, 0.5),
        FinitePopulation(0.3, 1, 1000, 5000),
        ClosedNetwork(1000, [1, 2], [3, 5], think_time=100),
        ClosedNetwork(300, [1, 2], [0.03, 5], servers=[100, 1]),
    ],
    ids=lambda model: model.name,
)
def test_a_large_model_gets_a_short_answer(model):
    explanation = audit(model)
    assert len(explanation.steps) <= 25 and len(str(explanation)) < 3000


def test_the_audit_can_fail(monkeypatch):
    monkeypatch.setattr(MM1, "prob_wait", 0.7501)
    with pytest.raises(AssertionError, match="prob_wait"):
        audit(MM1(3, 4))
