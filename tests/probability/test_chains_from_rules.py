"""Chains built from rules, against closed forms and against linear algebra."""

import itertools
import math
import pickle
from fractions import Fraction

import numpy as np
import pytest

from colas import ContinuousChain, explain
from colas._numerics import sparse_reduction
from colas.markov import rules as exploring

from_rules = ContinuousChain.from_rules


def line(up, down, top, bottom=0):
    return lambda n: [(n + 1, up * (n < top)), (n - 1, down * (n > bottom))]


def tandem(total, lam=1, first=2, second=4):
    def rules(state):
        i, j = state
        yield (i + 1, j), lam * (i + j < total)
        yield (i - 1, j + 1), first * (i > 0)
        yield (i, j - 1), second * (j > 0)

    return from_rules((0, 0), rules)


@pytest.mark.parametrize(("first", "second"), [(2, 4), (1e4, 1e-4), (1e-9, 1e-9), (1e3, 1e4)])
def test_a_tandem_has_its_product_form_down_to_the_rarest_state(first, second):
    chain = tandem(70, 1, first, second)
    logs = -np.array(chain.states) @ np.log([first, second])
    exact = np.exp(logs - logs.max())
    assert len(chain.states) == 71 * 72 // 2
    assert chain.stationary == pytest.approx(exact / exact.sum(), rel=1e-10, abs=1e-290)


def test_two_peaks_share_the_time_across_a_valley_of_1e_minus_600():
    def rules(n):
        return [(n + 1, (n < 400) * (1e3 if n >= 200 else 1)), (n - 1, (n > 0) * 1e3 ** (n <= 200))]

    chain = from_rules(0, rules)
    assert [chain.pmf(0), chain.pmf(400)] == pytest.approx([0.999 / 2] * 2, rel=1e-11)


def test_a_state_that_all_fall_back_to_costs_nothing_more():
    chain = from_rules(0, lambda n: {n + 1: 9 * (n < 5000), 0: 1})
    assert chain.mean(lambda n: n) == pytest.approx(9)
    assert chain.mean(lambda n: n >= 4000) == pytest.approx(0.9**4000, rel=1e-10, abs=0)


@pytest.mark.parametrize("seed", range(4))
def test_a_random_chain_agrees_with_linear_algebra(seed):
    rng, n = np.random.default_rng(seed), 120
    moves = rng.random((n, n)) * (rng.random((n, n)) < 0.02) + np.roll(np.eye(n), 1, axis=1)
    Q = moves - np.diag(moves.sum(axis=1))
    chain = from_rules(7, lambda i: enumerate(moves[i]))
    assert chain.states == tuple(range(n)) and np.allclose(chain.Q, Q)
    law = np.linalg.solve(np.vstack([Q.T[1:], np.ones(n)]), np.eye(n)[-1])
    assert chain.stationary == pytest.approx(law, rel=1e-9)
    assert chain.mean_first_passage[1:, 0] == pytest.approx(np.linalg.solve(-Q[1:, 1:], [1] * 119))
    assert np.diag(chain.mean_first_passage) == pytest.approx(-1 / (law * np.diag(Q)))
    assert chain.mean_time_to(lambda i: i < 3) == pytest.approx(
        np.linalg.solve(-Q[3:, 3:], np.ones(n - 3))[4], rel=1e-9
    )


@pytest.mark.parametrize(("down", "top"), [(1, 3000), (10, 250), (0.5, 60), (0, 5)])
def test_the_time_to_a_rare_failure_keeps_its_digits(down, top):
    steps = itertools.accumulate([1] * top, lambda before, _: 1 + Fraction(down) * before)
    chain = from_rules(0, lambda n: line(1, down, top)(n) if n < top else [])
    assert chain.mean_time_to(top) == pytest.approx(float(sum(steps)), rel=1e-11)
    assert chain.closed_classes == [[top]] and chain.pmf(top) == 1


def test_a_time_is_infinite_if_arriving_is_unsure_or_takes_over_1e308():
    fates = {"nuevo": {"roto": 1, "vendido": 3}}
    chain = from_rules("nuevo", lambda state: fates.get(state, []))
    assert chain.mean_time_to("roto") == math.inf and chain.mean_time_to("nuevo") == 0
    assert chain.mean_time_to(lambda state: state != "nuevo") == 0.25
    assert chain.absorption[0].tolist() == [0, 0.25, 0.75]
    assert np.isinf(chain.mean_first_passage).all()
    with pytest.raises(ValueError, match=r"\['roto'\] y \['vendido'\]"):
        chain.mean(len)
    assert from_rules(0, line(1, 10, 400)).mean_time_to(400) == math.inf
    assert ContinuousChain([[-2, 2], [0, 0]]).mean_time_to(1) == 0.5


def test_paths_and_transient_laws_speak_of_states_and_set_out_from_the_start():
    chain = pickle.loads(pickle.dumps(from_rules(6, line(2, 3, top=6, bottom=5))))
    assert chain.states == (5, 6) and chain.classes == [[5, 6]]
    assert chain.distribution(0.1)[0] == pytest.approx(0.6 * (1 - math.exp(-0.5)))
    assert chain.sample(50, seed=1)[1][:3].tolist() == [6, 5, 6]
    assert tandem(1).sample(50, (1, 0), seed=1)[1][:3].tolist() == [(1, 0), (0, 1), (0, 0)]
    assert from_rules("solo", lambda state: []).stationary.tolist() == [1]
    with pytest.raises(AttributeError):
        chain.Q = 0


def test_a_small_chain_shows_its_states_everywhere():
    chain = tandem(1)
    assert [row[1] for row in chain.balance_equations().rows] == [
        "π(0,0) = 4 π(0,1)",
        "4 π(0,1) = 2 π(1,0)",
        "2 π(1,0) = π(0,0)",
    ]
    assert chain.to_frame()["(0, 1)"].tolist() == [0, -4, 2]
    drawn = sorted(text.get_text() for text in chain.diagram().ax.texts if text.get_text())
    assert drawn == ["0,0", "0,1", "1", "1,0", "2", "4"]
    assert "π₁₀ = w₁₀/Σw = 0.5/1.75" in repr(explain(chain))
    assert "π₆ =" in repr(explain(from_rules(6, line(2, 3, 6, 5))))
    assert "1 es roto" in repr(explain(from_rules("bien", lambda s: {"bien": 1, "roto": 2})))


def test_a_large_chain_refuses_what_needs_its_whole_matrix(monkeypatch):
    chain = tandem(70)
    assert "2556 estados" in str(chain) and "stationary" in str(explain(chain))
    for name in ("Q", "absorption", "mean_first_passage"):
        with pytest.raises(ValueError, match=r"2556 estados.*mean_time_to"):
            getattr(chain, name)
    calls = chain.diagram, chain.balance_equations, chain.to_frame
    for call in (*calls, lambda: chain.sample(1), lambda: chain.distribution(1)):
        with pytest.raises(ValueError, match=r"2556 estados.*topes"):
            call()
    monkeypatch.setattr(sparse_reduction, "MOST_STORED", 10_000)
    with pytest.raises(ValueError, match="demasiado enlazados"):
        chain.pmf((0, 0))


@pytest.mark.parametrize(
    ("start", "rules", "error", "words"),
    [
        (0, lambda n: [(n + 1, 1)], ValueError, "al estado 1000. Pon un tope"),
        (0, lambda n: [(n - 1, 1)], ValueError, "al estado -1000.*por abajo"),
        ((), lambda queue: [((*queue, 1), 1)], ValueError, "muy largos"),
        (0, lambda n: itertools.repeat((0, 0)), ValueError, "transiciones"),
        (0, lambda n: [(n + 1, 2.5 - n)], ValueError, "de 3 a 4 .* -0.5"),
        (0, lambda n: [(1, math.nan)], ValueError, "de 0 a 1 .* nan"),
        (0, lambda n: [(1, math.inf)], ValueError, "de 0 a 1 .* finito"),
        (0, lambda n: [(1, "2")], TypeError, "sin comillas"),
        (0, lambda n: [(1, 1 / n)], ZeroDivisionError, "al estado 0"),
        (0, lambda n: (1, 2), TypeError, "pares"),
        (0, lambda n: None, TypeError, r"da \[\]"),
        (0, lambda n: [([1, 0], 1)], TypeError, "Desde 0.*tupla"),
        ([0, 0], lambda n: [], TypeError, "tupla"),
        ((0, 0), lambda i, j: [], TypeError, "un solo argumento"),
        (0, {0: [(1, 2)]}, TypeError, "una función"),
    ],
)
def test_bad_rules_name_the_state_and_the_way_out(start, rules, error, words, monkeypatch):
    monkeypatch.setattr(exploring, "MOST_STATES", 1000)
    monkeypatch.setattr(exploring, "MOST_MOVES", 5000)
    with pytest.raises(error, match=words):
        from_rules(start, rules)


def test_bad_questions_are_refused():
    chain = tandem(1)
    with pytest.raises(ValueError, match="no es un estado"):
        chain.pmf(0)
    with pytest.raises(ValueError, match="Ningún estado"):
        chain.mean_time_to(lambda state: sum(state) > 1)
    with pytest.raises(TypeError, match=r"f\(\(0, 0\)\) debe ser un número"):
        chain.mean(lambda state: state)
