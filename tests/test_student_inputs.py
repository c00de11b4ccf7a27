"""What a student types gets the right answer, or advice that works."""

import re

import numpy as np
import pytest
from scipy import stats

from colas import (
    MG1,
    MM1,
    Deterministic,
    Discrete,
    Empirical,
    Estimate,
    Exponential,
    GGc,
    HyperExponential,
    Jackson,
    MarkovChain,
    MMc,
    Moments,
    NoFormulaError,
    Priority,
    Uniform,
    Vacations,
    kendall,
    replay,
    sample_path,
    simulate,
    verify,
)

ROUGH = Moments(1, 0.5)
newer_scipy = pytest.mark.skipif(not hasattr(stats, "Uniform"), reason="came with scipy 1.15")


@pytest.mark.parametrize("measure", ["Wq", "W", "L", "Lq"])
def test_two_moments_lead_to_the_approximation(measure):
    queue = GGc(Exponential(1), ROUGH, 2)
    with pytest.raises(NoFormulaError, match="approx_Wq") as caught:
        getattr(queue, measure)
    assert "simulate" not in str(caught.value)
    assert queue.approx_Wq == pytest.approx(1 / 3 * (1 + 0.5) / 2)


@pytest.mark.parametrize(
    "ask",
    [
        lambda: GGc(Exponential(1), ROUGH, 2, 5).Wq,
        lambda: GGc(Exponential(1), ROUGH, 2, 5).approx_Wq,
        lambda: GGc(Exponential(1), ROUGH, 2).prob_wait,
        lambda: Priority([0.5], [ROUGH]).pmf(1),
        lambda: Vacations(0.5, Deterministic(1), ROUGH).wait_cdf(1),
    ],
)
def test_nobody_is_told_to_simulate_two_moments(ask):
    with pytest.raises(NoFormulaError, match="cambia Moments") as caught:
        ask()
    assert not re.search(r"simulate|\.approx_Wq", str(caught.value))


@pytest.mark.parametrize(
    ("queue", "gap", "service"),
    [
        (GGc(Deterministic(2), Uniform(0, 1)), 2, 0.5),
        (GGc(Uniform(1, 3), Deterministic(1), capacity=1), 2, 1),
        (GGc(Uniform(1, 3), Empirical([1, 3]), 3, 4), 2, 2),
        (GGc(Deterministic(0.1), Uniform(0.1, 0.3), 3), 0.1, 0.2),
        (GGc(stats.expon(loc=1), stats.uniform(0, 1), discipline="ps"), 2, 0.5),
    ],
)
def test_nobody_waits_if_the_longest_service_fits_between_arrivals(queue, gap, service):
    assert (queue.Wq, queue.prob_wait, queue.blocking, queue.wait_quantile(1)) == (0, 0, 0, 0)
    assert pytest.approx((service, service / gap)) == (queue.W, queue.L)
    run = simulate(queue, 5000, seed=0)
    for measure in queue.measures:
        verify(measure, getattr(run, measure), getattr(queue, measure))


def test_the_edges_of_never_waiting():
    assert GGc(Deterministic(2), Uniform(0, 1)).pmf([0, 1, 2]).tolist() == [0.75, 0.25, 0]
    # Kingman's formula knows only two moments: ρ/(1 − ρ) · E[S] · (0 + 1/3)/2.
    assert GGc(Deterministic(2), Uniform(0, 1)).approx_Wq == pytest.approx(1 / 36)
    overlapping = GGc(Deterministic(2), Uniform(0, 2.1))
    assert sample_path(overlapping, 1000, seed=0).Wq > 0
    with pytest.raises(NoFormulaError):
        _ = overlapping.Wq
    with pytest.raises(NoFormulaError):
        GGc(Uniform(1, 3), Uniform(0, 2), 2).pmf(0)


def test_disciplines_in_spanish():
    assert kendall("(M/M/2):(DG/∞/∞)", 1, 2) == kendall("M/M/2/PEPS", 1, 2) == MMc(1, 2, 2)
    assert kendall("(M/M/2):(UEPS/∞/∞)", 1, 2).discipline == "lifo"
    assert kendall("(M/M/2):(SEOA/5/∞)", 1, 2).discipline == "random"


@pytest.mark.parametrize("notation", ["(M/M/2):(XYZ/∞/∞)", "M/M/2/5/9/XYZ", "M/M/2/XYZ", "XYZ/M/1"])
def test_an_unknown_token_is_named(notation):
    with pytest.raises(ValueError, match="'XYZ'"):
        kendall(notation, 1, 2)


def test_a_decimal_comma_that_builds_a_queue_is_noted_in_its_table():
    assert "con punto" in repr(MM1(0, 8, 1))
    assert "con punto" in MMc(0, 8, 1, 2)._repr_html_()
    assert "con punto" not in repr(MM1(0.8, 1))


@pytest.mark.parametrize(
    "build",
    [
        lambda: MM1("0,8", 1),
        lambda: MM1((0, 8), 1),
        lambda: Empirical(["1,5", "2"]),
        lambda: HyperExponential([0, 5, 0, 5], [1, 2]),
    ],
)
def test_a_decimal_comma_that_fails_is_explained(build):
    with pytest.raises((TypeError, ValueError), match="con punto"):
        build()


@pytest.mark.parametrize("table", [{2: 0.3, 5: 0.7}, {2: 3, 5: 7}])
@pytest.mark.parametrize("build", [Empirical, lambda table: MG1(0.1, table)])
def test_the_advice_for_a_table_of_chances_works(build, table):
    with pytest.raises(TypeError) as caught:
        build(table)
    law = eval(re.search(r"Discrete.*\)", str(caught.value))[0], {"Discrete": Discrete})
    assert MG1(0.1, law).Wq == pytest.approx(0.1 * 18.7 / (2 * 0.59))


def test_scipy_laws_built_from_data():
    queue = MG1(0.2, stats.rv_discrete(values=([0.5, 2.5], [0.25, 0.75])))
    assert queue.Wq == pytest.approx(0.2 * 4.75 / (2 * 0.6))
    assert queue.service.cdf([0.4, 0.5, 2.4, 2.5]).tolist() == [0, 0.25, 0.25, 1]
    assert set(queue.service.sample(100, seed=0)) == {0.5, 2.5}
    assert "rv_discrete([[0.5, 2.5], [0.25, 0.75]])" in repr(queue)
    flat = stats.rv_histogram(([1, 1], [0, 1, 2]))
    assert MG1(0.5, flat).Wq == pytest.approx(0.5 * (4 / 3) / (2 * 0.5))


@newer_scipy
def test_the_newer_classes_of_scipy():
    assert MG1(0.1, stats.Uniform(a=2, b=10)).service == Uniform(2, 10)
    with pytest.raises(TypeError, match="en minúscula"):
        MG1(0.1, stats.exp(stats.Normal()))


def test_an_estimate_rounds_and_says_how_to_do_sums():
    estimate = Estimate(1.2345, 1, 2, 0.1)
    assert (round(estimate, 2), round(estimate)) == (1.23, 1)
    assert round(Estimate.exact([1.26, 2.5]), 1).tolist() == [1.3, 2.5]
    for misuse in (lambda: 60 * estimate, lambda: estimate - 1, lambda: estimate < 5):
        with pytest.raises(TypeError, match=r"\.value"):
            misuse()


@pytest.mark.parametrize(
    "build",
    [
        lambda: Empirical([True, 2]),
        lambda: Empirical((1.5, np.True_)),
        lambda: MM1(1, 2).pmf([0, True]),
        lambda: MarkovChain([[0, True], [0.5, 0.5]]),
        lambda: MarkovChain([np.array([False, True]), [0.5, 0.5]]),
        lambda: Jackson([1, 0], [[0, 1], [0, 0]], [True, 3]),
        lambda: replay([0, True], [1, 1]),
    ],
)
def test_true_is_not_a_number(build):
    with pytest.raises(TypeError, match="solo números"):
        build()


@pytest.mark.parametrize("samples", [{1, 2}, (n for n in (1, 2))], ids=["set", "generator"])
def test_what_is_not_a_list_is_told_so(samples):
    with pytest.raises(TypeError, match="una lista de números"):
        Empirical(samples)
