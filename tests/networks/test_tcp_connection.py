"""One connection: the formulas against reference values and against their witnesses."""

import math

import numpy as np
import pytest
from scipy import stats

from colas import (
    Deterministic,
    Empirical,
    Exponential,
    Moments,
    NoFormulaError,
    Uniform,
    compare,
    replicate,
    simulate,
    verify,
)
from colas.networks.tcp import TcpFluid, TcpRandomLosses
from colas.simulation.tcp import replay_losses, tcp_rounds, tcp_steps, two_state_gaps

UNIT = Exponential(mean=1)


# Altman 7.2.1, evaluated separately and confirmed by time-stepping.
@pytest.mark.parametrize(
    ("rtt", "bandwidth", "variant", "expected"),
    [
        (0.1, 1000, "reno", (5, 75, 750)),
        (0.1, 1000, "tahoe", (5.39120230054, 70.4666563823, 704.666563823)),
        (0.05, 160, "reno", (0.2, 6, 120)),
        (0.05, 160, "tahoe", (0.269314718056, 5.01272269761, 100.254453952)),
        (0.5, 4, "Tahoe", (0.5, 1.5, 3)),
    ],
)
def test_fluid_model(rtt, bandwidth, variant, expected):
    model = TcpFluid(rtt, bandwidth, variant)
    assert (model.period, model.mean_window, model.throughput) == pytest.approx(expected, rel=1e-10)
    times, windows = tcp_steps(model, until=0.999 * model.period, step=rtt / 2000)
    np.testing.assert_allclose(model.window(times), windows, rtol=2e-3, equal_nan=False)
    assert tcp_steps(model, 3 * model.period, rtt / 1000)[1].mean() == pytest.approx(
        expected[1], rel=2e-3
    )


def test_the_window_drops_at_every_multiple_of_the_period():
    for variant, bottom in [("reno", 10.5), ("tahoe", 1)]:
        model = TcpFluid(0.07, 300, variant)
        losses = model.period * np.arange(1, 200)
        assert model.window(losses) == pytest.approx(bottom)
        assert model.window(losses - 1e-9) == pytest.approx(21)
        assert type(model.window(0)) is float


def test_rounds_worked_by_hand():
    assert tcp_rounds(10, 11).tolist() == [1, 2, 4, 8, 16, 8, 9, 10, 11, 5, 6]
    assert tcp_rounds(10, 11, "tahoe").tolist() == [1, 2, 4, 8, 16, 1, 2, 4, 8, 9, 10]
    assert tcp_rounds(20, 10, threshold=5, timeouts=[4]).tolist() == [1, 2, 4, 5, 6, 1, 2, 3, 4, 5]


# Altman's exercise 7.3, and a case in which each loss empties the window.
@pytest.mark.parametrize(
    ("law", "nu", "window"),
    [
        (Exponential(mean=2), 0.5, 40),
        (Deterministic(2), 0.5, 30),
        (Uniform(1, 3), 0.5, 185 / 6),
        (stats.uniform(1, 2), 0, 65 / 6),
        (Empirical([0, 4]), 0.8, 100),
    ],
)
def test_independent_losses(law, nu, window):
    model = TcpRandomLosses(0.1, law, nu)
    result = simulate(model, 50_000, seed=1)
    expected = {"mean_window": window, "throughput": 10 * window, "loss_probability": 0.05 / window}
    for measure, value in expected.items():
        assert getattr(model, measure) == pytest.approx(value)
        verify(measure, value, getattr(result, measure))


@pytest.mark.parametrize(("stay", "window"), [(0.9, 43.125), (0.5, 35.625), (0, 31.875)])
def test_correlated_losses(stay, window):
    model = TcpRandomLosses(0.1, Empirical([0.5, 3.5]), 0.5, lambda k: 2.25 * (2 * stay - 1) ** k)
    assert model.mean_window == pytest.approx(window)
    trace = replay_losses(two_state_gaps(0.5, 3.5, stay, 128_000, seed=2), rtt=0.1)
    for measure in model.measures:
        verify(measure, getattr(model, measure), trace.estimate(measure))
    assert "0x" not in repr(model)
    with pytest.raises(ValueError, match="replay_losses"):
        simulate(model)


def test_slow_and_late_covariances_are_summed_whole():
    nu = 0.999
    base = TcpRandomLosses(1, UNIT, nu).mean_window
    for function, extra in [
        (lambda k: 1, nu / (1 - nu)),
        (lambda k: 1 / (k + 1), -math.log(1 - nu) / nu - 1),
        (lambda k: 0.4 if k == 700 else 0, 0.4 * nu**700),
    ]:
        assert TcpRandomLosses(1, UNIT, nu, function).mean_window - base == pytest.approx(extra)


def test_a_trace_worked_by_hand():
    trace = replay_losses([3, 1], rtt=0.5, window=4)
    assert np.array(trace.path()).tolist() == [[0, 3, 3, 4], [4, 10, 5, 7]]
    assert trace.mean_window == 27 / 4
    assert not trace.estimate().reliable


def test_runs_that_cannot_be_trusted_say_so():
    assert not simulate(TcpRandomLosses(0.1, UNIT, nu=0.9999), 20_000, seed=1).reliable
    assert not simulate(TcpRandomLosses(0.1, stats.pareto(3.5)), 5000, seed=1).reliable
    for losses in (1, 7, 100):
        assert not simulate(TcpRandomLosses(0.1, UNIT), losses, seed=1).reliable
    assert TcpRandomLosses(0.1, stats.pareto(1.5)).mean_window == math.inf


def test_compare_and_replicate():
    model = TcpRandomLosses(0.1, UNIT)
    assert compare(model, 5000, seed=1).rows[0][:3] == ("Ventana media", "mean_window", 20)
    verify("Ventana", 20, replicate(model, 4, 5000, seed=1).mean_window)


@pytest.mark.parametrize(
    ("call", "error", "text"),
    [
        (lambda: TcpFluid(0, 10), ValueError, "rtt"),
        (lambda: TcpFluid(1, "10"), TypeError, "bandwidth"),
        (lambda: TcpFluid(1, 10, "cubic"), ValueError, "cubic"),
        (lambda: TcpFluid(0.1, 10, "tahoe"), ValueError, "≥ 2"),
        (lambda: TcpFluid(1, 10).window(-1), ValueError, "-1"),
        (lambda: simulate(TcpFluid(1, 10)), TypeError, "tcp_steps"),
        (lambda: TcpRandomLosses(1, 2), TypeError, "interloss"),
        (lambda: TcpRandomLosses(1, Deterministic(0)), ValueError, "interloss"),
        (lambda: TcpRandomLosses(1, UNIT, nu=1), ValueError, "nu"),
        (lambda: TcpRandomLosses(9, UNIT).loss_probability, NoFormulaError, "menos de uno"),
        (lambda: TcpRandomLosses(1, UNIT, 0.5, [0.1]), TypeError, "función"),
        (lambda: TcpRandomLosses(1, UNIT, 0.5, lambda k: math.nan), ValueError, "nan"),
        (lambda: TcpRandomLosses(1, UNIT, 0.5, lambda k: 1 + 0.5**k), ValueError, "restar"),
        (lambda: TcpRandomLosses(1, UNIT, 0.5, lambda k: -0.3), ValueError, "imposible"),
        (lambda: TcpRandomLosses(1, UNIT, 1 - 1e-9, lambda k: 0), ValueError, "sumar"),
        (lambda: simulate(TcpRandomLosses(1, Moments(1, 1))), ValueError, "Moments"),
        (lambda: replay_losses([1, -1], 1), ValueError, "gaps"),
        (lambda: replay_losses([1], 1).estimate("W"), ValueError, "measure"),
        (lambda: two_state_gaps(1, 2, 1.5, 10), ValueError, "stay"),
        (lambda: tcp_rounds(10, 2.5), ValueError, "rounds"),
        (lambda: tcp_steps(TcpFluid(1, 10), 1, 1e-12), ValueError, "pasos"),
    ],
)
def test_bad_input_is_named(call, error, text):
    with pytest.raises(error, match=text):
        call()
