import dataclasses
import math
import pickle

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from colas.markov import ContinuousChain, MarkovChain

INF = math.inf
TWO = [[0.75, 0.25], [0.5, 0.5]]
WALK = [[0, 1, 0, 0], [0.25, 0, 0.75, 0], [0, 0.75, 0, 0.25], [0, 0, 1, 0]]
RUIN = [[1, 0, 0, 0], [0.5, 0, 0.5, 0], [0, 0.5, 0, 0.5], [0, 0, 0, 1]]
STIFF = [[-0.125, 0.125, 0, 0], [100, -100.25, 0.25, 0], [0, 50, -51, 1], [8, 0, 0, -8]]


def with_diagonal(moves, total):
    return moves + np.diag(total - moves.sum(axis=1))


def line(states, up, down):
    return up * np.eye(states, k=1) + down * np.eye(states, k=-1)


def exact_generator(moves):
    Q = mpmath.matrix(moves.tolist())
    for i in range(len(moves)):
        Q[i, i] = -sum(Q[i, :])
    return Q


def rare_moves(seed, states=5):
    return 10.0 ** np.random.default_rng(seed).uniform(-30, -1, (states, states)) * (
        1 - np.eye(states)
    )


def test_discrete_chains_match_octave():
    """Outputs of dtmc and dtmcfpt in GNU Octave's queueing 1.2.7."""
    assert_allclose(MarkovChain(TWO).stationary, [0.6666666666666667, 0.3333333333333333], 1e-9)
    assert_allclose(MarkovChain(TWO).mean_first_passage, [[1.5, 4], [2, 3]], 1e-9)
    assert_allclose(MarkovChain(WALK).stationary, [0.1, 0.4, 0.4, 0.1], 1e-9)
    half = [[10, 1, 2.666666666667, 11.66666666667], [9, 2.5, 1.666666666667, 10.66666666667]]
    assert_allclose(MarkovChain(WALK).mean_first_passage, np.vstack([half, np.flip(half)]), 1e-9)
    weather = MarkovChain([[0.5, 0.25, 0.25], [0.5, 0, 0.5], [0.25, 0.25, 0.5]])
    assert_allclose(weather.distribution(3, [1, 0, 0]), [0.40625, 0.203125, 0.390625], 1e-9)


def test_continuous_chains_match_octave():
    """Outputs of ctmc in GNU Octave's queueing 1.2.7."""
    two, stiff = ContinuousChain([[-2, 2], [3, -3]]), ContinuousChain(STIFF)
    assert_allclose(two.stationary, [0.6, 0.4], 1e-9)
    assert_allclose(two.distribution(0.3, [0, 1]), [0.4661219039109419, 0.5338780960890578], 1e-9)
    limit = [0.998744745870321, 1.2483697377429137e-3, 6.119459498739774e-6, 7.649324373424716e-7]
    at_two = [0.9987446334906791, 1.2483695849855921e-3, 6.119458610615608e-6, 8.774657551459591e-7]
    assert_allclose(stiff.stationary, limit, 1e-9)
    assert_allclose(stiff.distribution([2, 1e308], [0, 0, 0, 1]), [at_two, limit], 1e-9)


@pytest.mark.parametrize("seed", range(3))
@mpmath.workdps(120)
def test_rare_transitions_keep_every_digit(seed):
    moves = rare_moves(seed)
    chain, Q = MarkovChain(with_diagonal(moves, 1)), exact_generator(moves)
    for target in range(5):
        others = [i for i in range(5) if i != target]
        block = mpmath.matrix([[-Q[i, j] for j in others] for i in others])
        times = mpmath.lu_solve(block, mpmath.ones(4, 1))
        back = float(1 + sum(Q[target, j] * time for j, time in zip(others, times, strict=True)))
        assert_allclose(chain.mean_first_passage[others, target], list(map(float, times)), 1e-13)
        assert_allclose(chain.mean_first_passage[target, target], back, 1e-13)
        assert_allclose(chain.stationary[target], 1 / back, 1e-13)
    for steps in 7, 10**9, 10**20:
        exact = ((mpmath.eye(5) + Q) ** steps)[0, :]
        assert_allclose(chain.distribution(steps, np.eye(5)[0]), list(map(float, exact)), 1e-12)


@pytest.mark.parametrize("t", [1e-6, 40, 1e9, 1e20])
@mpmath.workdps(80)
def test_a_stiff_generator_matches_high_precision(t):
    moves = 1e4 * rare_moves(7, states=4)
    exact = mpmath.expm(exact_generator(moves) * t)[0, :]
    got = ContinuousChain(with_diagonal(moves, 0)).distribution(t, [1, 0, 0, 0])
    assert_allclose(got, list(map(float, exact)), 1e-12)


@pytest.mark.parametrize("t", [1, 16, 50])
def test_pure_birth_is_poisson_far_into_the_tail(t):
    got = ContinuousChain(with_diagonal(line(130, 1, 0), 0)).distribution(t, np.eye(130)[0])
    exact = [float(mpmath.exp(-t) * mpmath.mpf(t) ** n / mpmath.factorial(n)) for n in range(129)]
    assert_allclose(got[:-1], exact, 1e-11)


def test_weights_whose_ratios_overflow():
    law = ContinuousChain(with_diagonal(line(200, 1000, 1), 0)).stationary
    assert_allclose(law[-3:], [0.999e-6, 0.999e-3, 0.999], 1e-13)
    climb = MarkovChain(with_diagonal(line(200, 0.0005, 0.5), 1)).mean_first_passage
    assert climb[0, 199] == INF
    assert_allclose([climb[0, 1], climb[199, 198]], [2000, 2], 1e-13)


def test_two_wells_share_the_time_across_a_valley_below_the_smallest_float():
    moves = np.diag([1e-50] * 10 + [1] * 10, 1) + np.diag([1] * 10 + [1e-50] * 10, -1)
    assert_allclose(ContinuousChain(with_diagonal(moves, 0)).stationary[[0, 20]], 0.5, 1e-13)


def test_gamblers_ruin_against_long_odds():
    moves = line(41, 0.001, 0.5)
    moves[[0, 40]] = 0
    exact = [(500**i - 1) / (500**40 - 1) for i in range(41)]
    assert_allclose(MarkovChain(with_diagonal(moves, 1)).absorption[:, 40], exact, 1e-12)


def test_a_state_that_leaks_is_not_absorbing():
    chain = MarkovChain([[1, 1e-20, 3e-20], [0, 1, 0], [0, 0, 1]])
    assert_allclose(chain.absorption[0], [0, 0.25, 0.75], 1e-15)


def test_reducible_chain():
    chain = MarkovChain(RUIN)
    assert (chain.classes, chain.closed_classes) == ([[0], [1, 2], [3]], [[0], [3]])
    assert_allclose(3 * chain.absorption, [[3, 0, 0, 0], [2, 0, 0, 1], [1, 0, 0, 2], [0, 0, 0, 3]])
    assert_allclose(chain.mean_first_passage, np.where(np.diag([1, 0, 0, 1]), 1, INF))
    with pytest.raises(ValueError, match="no es única"):
        _ = chain.stationary


def test_transient_states_feed_one_closed_class():
    chain = MarkovChain([[0.5, 0.5, 0], [0, 0, 1], [0, 1, 0]])
    assert_allclose(chain.stationary, [0, 0.5, 0.5])
    assert_allclose(chain.mean_first_passage, [[INF, 2, 3], [INF, 2, 1], [INF, 1, 2]])
    assert chain.period == 2
    assert not chain.absorption.any()


def test_period():
    cycle = np.roll(np.eye(3), 1, axis=1)
    assert [MarkovChain(P).period for P in (TWO, WALK, cycle, [[1]])] == [1, 2, 3, 1]
    assert MarkovChain(cycle).distribution(10**30 + 1, [1, 0, 0]).tolist() == [0, 0, 1]
    with pytest.raises(ValueError, match="único periodo"):
        _ = MarkovChain([[1, 0, 0], [0, 0, 1], [0, 1, 0]]).period


def test_a_chain_that_never_moves():
    chain = ContinuousChain([[0, 0], [0, 0]])
    assert_allclose(chain.distribution([0, 1e9], [0.25, 0.75]), [[0.25, 0.75]] * 2)
    assert [part.tolist() for part in chain.sample(5, start=1)] == [[0], [1]]
    assert chain.distribution([], [1, 0]).shape == (0, 2)


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.integers(1, 7), st.floats(0.1, 1), st.integers(0, 10**6))
def test_invariants_of_any_chain(n, density, seed):
    rng = np.random.default_rng(seed)
    weights = rng.uniform(0.1, 1, (n, n)) * (rng.random((n, n)) < density)
    weights += np.diag(~weights.any(axis=1))
    P = weights / weights.sum(axis=1, keepdims=True)
    chain, start = MarkovChain(P), np.eye(n)[0]
    assert_allclose(chain.distribution(11, start), np.linalg.matrix_power(P, 11)[0], 1e-12)
    far = np.linalg.matrix_power(P, 2**20)
    assert_allclose(chain.absorption, far * (np.diag(P) == 1), atol=1e-9)
    for target in range(n):
        stopped = P * (np.arange(n) != target)
        alive, total = stopped, np.ones(n)
        for _ in range(20):  # the mean time is the sum of the chances of not having arrived
            alive, total = alive @ alive, total + alive @ total
        expected = np.where(alive.sum(axis=1) > 1e-12, INF, total)
        assert_allclose(chain.mean_first_passage[:, target], expected, 1e-9)
    if len(chain.closed_classes) == 1:
        assert_allclose(chain.stationary @ P, chain.stationary, 1e-12)
        generator = with_diagonal(P * (1 - np.eye(n)), 0)
        assert_allclose(
            ContinuousChain(generator).distribution(1e9, start), chain.stationary, 1e-11
        )


def test_paths_follow_the_chain():
    path = MarkovChain(WALK).sample(40_000, start=2, seed=1)
    assert (path[0], path.size) == (2, 40_001)
    counts = np.histogram2d(path[:-1], path[1:], bins=4)[0]
    assert_allclose(counts / counts.sum(axis=1, keepdims=True), WALK, atol=0.016)
    times, states = ContinuousChain([[-2, 2], [3, -3]]).sample(10_000, seed=1)
    assert times[0] == 0
    assert 9_990 < times[-1] <= 10_000
    stays = [np.diff(times)[states[:-1] == state].mean() for state in (0, 1)]
    assert_allclose(stays, [1 / 2, 1 / 3], 4.5 / math.sqrt(12_000))


def test_a_path_has_a_limit(monkeypatch):
    monkeypatch.setattr("colas.markov.continuous.MAX_JUMPS", 100)
    with pytest.raises(ValueError, match="until"):
        ContinuousChain(STIFF).sample(1e9, seed=1)


def test_chains_are_immutable_and_show_as_a_table():
    source = np.array(TWO)
    chain = MarkovChain(source)
    source[0] = 0
    assert repr(chain).splitlines()[2].split() == ["0", "0.75", "0.25"]
    assert "<table>" in chain._repr_html_()
    assert "12 primeros" in repr(MarkovChain(np.eye(30)))
    assert pickle.loads(pickle.dumps(chain)).P.tolist() == TWO
    with pytest.raises(dataclasses.FrozenInstanceError):
        chain.P = source
    for values in chain.P, chain.stationary, chain.absorption, chain.mean_first_passage:
        with pytest.raises(ValueError, match="read-only"):
            values[0] = 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: MarkovChain([[0.5, 0.4], [0.5, 0.6]]), "fila 0 de P suma 0.9 .*columnas sí"),
        (lambda: MarkovChain([[1, 0], [0.5, 0.6]]), r"fila 1 de P suma 1.1 y debe sumar 1\.$"),
        (lambda: MarkovChain([[1.5, -0.5], [0, 1]]), r"P\[0\]\[1\] vale -0.5"),
        (lambda: MarkovChain([[1, 0]]), "cuadrada"),
        (lambda: MarkovChain([[1, 0], [1]]), "distinta longitud"),
        (lambda: MarkovChain([[math.nan]]), "nan"),
        (lambda: MarkovChain("P"), "números"),
        (lambda: MarkovChain(np.broadcast_to(0.0, (10**6, 10**6))), "máximo"),
        (lambda: ContinuousChain([[-INF, INF], [0, 0]]), "finito"),
        (lambda: ContinuousChain([[1, -1], [0, 0]]), r"Q\[0\]\[1\] vale -1"),
        (lambda: ContinuousChain([[-1e-20, 2e-20], [1, -1]]), "fila 0 de Q"),
        (lambda: ContinuousChain([[-2, 3], [2, -3]]), "columnas sí suman 0"),
        (lambda: ContinuousChain(STIFF).distribution(-1, [1, 0, 0, 0]), "t solo.*-1"),
        (lambda: MarkovChain(TWO).distribution(1.5, [1, 0]), "steps.*1.5"),
        (lambda: MarkovChain(TWO).distribution(1, [1, 1]), "initial.*suma 2"),
        (lambda: MarkovChain(TWO).distribution(1, [1, 0, 0]), "initial debe tener 2"),
        (lambda: MarkovChain(TWO).distribution(1, 0), "initial"),
        (lambda: MarkovChain(np.eye(300)).distribution(range(10**5), np.eye(300)[0]), "máximo"),
        (lambda: MarkovChain(TWO).sample(3, start=2), "start"),
        (lambda: MarkovChain(TWO).sample(1e12), "steps"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
