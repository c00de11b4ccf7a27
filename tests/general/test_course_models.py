"""Spares, finite sources with losses, shared priorities and batches, against other arithmetic."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

from colas import (
    MG1,
    BatchArrivals,
    Deterministic,
    Discrete,
    Empirical,
    Erlang,
    Exponential,
    FinitePopulation,
    MMc,
    NoFormulaError,
    Priority,
    engset,
    explain,
    kendall,
    replay,
    sample_path,
    simulate,
)

UNIT, SIZES = Exponential(1), Discrete([1, 2, 5], [0.5, 0.3, 0.2])


def near(value, rel=1e-9):
    return pytest.approx(np.array(value, dtype=float), rel=rel, abs=0)


def test_a_discrete_law_merges_repeats_and_ignores_impossible_values():
    law = Discrete([4, 1, 4, 9], [0.25, 0.5, 0.25, 0])
    assert [law.mean, law.variance, law.sf(1), law.cdf(4)] == near([2.5, 2.25, 0.5, 1])
    assert set(law.sample(100, seed=0)) == {1, 4}
    assert Discrete([0.1] * 3, [0.1, 0.2, 0.7]).variance == 0
    with pytest.raises(TypeError, match=r"Discrete\(\[1.0, 2.0\], \[0.25, 0.75\]\)"):
        Empirical({1: 1, 2: 3})


@pytest.mark.parametrize("lam", [1e-9, 0.3, 1e7])
@pytest.mark.parametrize(("c", "M", "K", "Y"), [(2, 10, 3, 0), (1, 7, 99, 3), (200, 300, 320, 50)])
def test_sources_with_spares_and_losses(lam, c, M, K, Y):
    with mp.workdps(40):
        up = [mp.mpf(lam) * min(M, M + Y - n) for n in range(min(K, M + Y) + 1)]
        w = [mp.mpf(1)]
        for n in range(1, len(up)):
            w.append(w[-1] * up[n - 1] / min(n, c))
        L = mp.fdot(w, range(len(w))) / sum(w)
        Wq = sum(x * max(n - c, 0) for n, x in enumerate(w)) / mp.fdot(w[:-1], up[:-1])
        truth = [L, Wq, w[-1] * up[-1] / mp.fdot(w, up)]
    queue = FinitePopulation(lam, 1, c, M, K, Y)
    assert [queue.L, queue.Wq, queue.blocking] == near(truth)


def test_sources_with_no_queue_are_engsets():
    assert FinitePopulation(0.2, 1, 2, 5, capacity=2).blocking == near(engset(0.2, 2, 5))


def test_priorities_with_two_servers():
    lams, laws = [0.2, 0.6, 1.2], [Exponential(3)] * 3
    plain, preemptive = Priority(lams, laws, servers=2), Priority(lams, laws, True, 2)
    assert plain.Wq == near([0.028735632183908046, 0.03315649867374005, 0.048076923076923066])
    assert preemptive.Wq == near([0.0003707823507601571, 0.007920649221441034, 0.0654223227752639])
    for queue in (plain, preemptive):
        assert queue.utilization @ queue.Wq == near(queue.conserved_wait)
        assert queue.Lq.sum() == near(MMc(2, 3, 2).Lq)


@pytest.mark.parametrize("rare", [0, 1e-13, 1e-4, 0.1])
@pytest.mark.parametrize(("c", "above"), [(2, 1e-6), (3, 2.5), (300, 280)])
def test_a_rare_class_keeps_its_digits(rare, c, above):
    def queue(a):
        busy = a**c / mp.factorial(c) / (1 - a / c)
        return busy / (busy + sum(a**n / mp.factorial(n) for n in range(c))) * a / (c - a)

    with mp.workdps(70):
        step = mp.mpf(rare or 1e-30)
        truth = (queue(above + step) - queue(mp.mpf(above))) / step
    assert Priority([above, rare], [UNIT] * 2, True, c).Wq[1] == near(truth)


def test_unlike_classes_on_several_servers_are_only_simulated():
    queue = Priority([0.5, 0.5], [UNIT, Exponential(2)], servers=2)
    assert queue.utilization == near([0.25, 0.125])
    assert "solo hay fórmula si" in " ".join(str(explain(queue)).split())
    with pytest.raises(NoFormulaError, match="simulate"):
        _ = queue.Wq


def test_the_latest_of_the_lowest_class_is_displaced():
    trace = replay([0, 1, 2, 3], [5, 5, 2, 1], servers=2, classes=[1, 1, 0, 1], preemptive=True)
    assert trace.departures.tolist() == [5, 8, 4, 6]
    path = sample_path(Priority([1, 1], [UNIT] * 2, True, 3), until=50, seed=1)
    assert path.utilization * 3 == near(path.L - path.Lq)


def test_a_batch_waits_as_one_long_customer():
    assert BatchArrivals(0.2, 3, UNIT).Wq == near(MG1(0.2, Erlang(3, 1)).Wq + 1)
    # A geometric number of exponential services is exponential, and so is a customer's stay.
    assert near(1 / (0.4 - 0.1)) == BatchArrivals(0.1, stats.geom(0.4), UNIT).W


@pytest.mark.parametrize(
    "model",
    [
        FinitePopulation(1, 2, 2, 10, capacity=3),
        FinitePopulation(1, 4, 2, 7, spares=3),
        FinitePopulation(1, 4, 2, 7, capacity=5, spares=3),
        Priority([0.5, 0.7, 0.8], [UNIT] * 3, servers=3),
        Priority([1, 0.5, 0.6], [UNIT] * 3, True, 3),
        Priority([1, 4], [UNIT] * 2, True, 2),
        Priority([1, 4], [UNIT] * 2, False, 2),
        BatchArrivals(0.25, SIZES, Erlang(2, mean=1)),
    ],
    ids=lambda model: model.name,
)
def test_the_simulator_agrees(model):
    run = simulate(model, 40_000, seed=0)
    for measure in ("L", "Wq", "utilization", "throughput", "blocking", "prob_wait"):
        if measure != "prob_wait" or not getattr(model, "preemptive", False):
            estimate, value = getattr(run, measure), np.asarray(getattr(model, measure))
            margin = 4.5 * np.nan_to_num(estimate.error)
            assert np.all((estimate.value - margin <= value) & (value <= estimate.value + margin))
    assert len(sample_path(model, 100, seed=0).arrivals) == 100


def test_their_notation():
    assert kendall("M/M/2/3/10", 1, 2) == FinitePopulation(1, 2, 2, 10, 3)
    assert kendall("M/M/1/∞/7", 1, 8, spares=3).name == "M/M/1/10/7 con 3 repuestos"
    assert kendall("M/M/2/PRP", [1, 0.5], 1) == Priority([1, 0.5], [UNIT] * 2, True, 2)
    for notation in ("M[X]/D/1", "M^X/D/1", "M^{[X]}/D/1"):
        assert kendall(notation, 0.1, 1, size=SIZES) == BatchArrivals(0.1, SIZES, Deterministic(1))


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Discrete([1, 2], [1]), "miden 2 y 1"),
        (lambda: Discrete([1, 2], [0.5, 0.4]), "sumar 1"),
        (lambda: FinitePopulation(1, 1, 3, 5, capacity=2), "capacity vale 2"),
        (lambda: FinitePopulation(1, 1, 3, 5, spares=-1), "spares"),
        (lambda: Priority([1], [UNIT], servers=math.inf), "servers"),
        (lambda: BatchArrivals(1, 2.5, UNIT), "entero"),
        (lambda: BatchArrivals(1, UNIT, UNIT), "enteros"),
        (lambda: BatchArrivals(1, stats.poisson(2), UNIT), "vacíos"),
        (lambda: BatchArrivals(0.5, 2, UNIT).L, "inestable"),
        (lambda: kendall("M[X]/M/2", 1, 1, size=2), "lotes"),
        (lambda: kendall("M/M/1", 1, 1, size=2), "lotes"),
        (lambda: kendall("M/M/1", 1, 1, spares=2), "población finita"),
        (lambda: kendall("M/M/1/7/7", 1, 1, spares=2), "repuestos"),
    ],
)
def test_refusals(build, message):
    with pytest.raises(ValueError, match=message):
        build()
