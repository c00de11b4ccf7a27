import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm
from scipy.stats import binom, poisson

from colas.birth_death import BirthDeath
from colas.errors import UnstableError


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


def one(n):
    return 1


def zero(n):
    return 0


@given(st.lists(st.tuples(st.floats(1e-6, 1e6), st.floats(1e-6, 1e6)), min_size=1, max_size=12))
def test_balance(pairs):
    birth, death = np.array(pairs).T
    p = BirthDeath(birth, death).pmf(range(len(pairs) + 1))
    assert p.sum() == close(1)
    assert p[:-1] * birth == close(p[1:] * death)


@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=6),
    st.floats(0, 30),
)
def test_transient_law_is_the_matrix_exponential(pairs, t):
    birth, death = np.array(pairs).T
    moves = np.diag(birth, 1) + np.diag(death, -1)
    initial = np.arange(len(moves)) / np.arange(len(moves)).sum()
    expected = [initial @ expm((moves - np.diag(moves.sum(1))) * time) for time in (t, 0, t / 3)]
    laws = BirthDeath(birth, death).distribution([t, 0, t / 3], initial)
    assert laws == pytest.approx(np.array(expected), abs=1e-11)


@pytest.mark.parametrize("rho", [1e-9, 0.99, 0.9999])
def test_geometric_chain(rho):
    assert close(rho / (1 - rho)) == BirthDeath(lambda n: rho, one).L


def test_states_in_the_negligible_tail_keep_their_value():
    assert BirthDeath(lambda n: 0.5, one).pmf([900, 1e9]) == close([0.5**901, 0])


def test_alternating_rates_are_stable_although_some_ratios_exceed_one():
    assert BirthDeath(one, lambda n: 0.5 if n % 2 else 8).pmf(0) == close(0.25)


def test_ratios_below_one_are_not_enough():
    with pytest.raises(UnstableError, match="millón"):
        BirthDeath(one, lambda n: 1 + 1 / n).pmf(0)


def test_a_slow_sum_is_refused_but_not_called_unstable():
    with pytest.raises(ValueError, match=r"millón.*despacio") as refusal:
        BirthDeath(lambda n: 0.99999, one).pmf(0)
    assert refusal.type is ValueError


def test_a_law_that_dips_below_the_floats_and_rises_again():
    # Two peaks of equal height at 0 and 6000, with 2^-3000 between them.
    def birth(n):
        return 2 if 3000 <= n < 6000 else 0.5

    assert BirthDeath(birth, one).pmf([0, 6000]) == close([0.2, 0.2])
    assert close(3000) == BirthDeath([birth(n) for n in range(6000)], one).L


def test_a_dip_does_not_hide_a_divergent_tail():
    assert BirthDeath(lambda n: 0.01 if n < 3000 else 1, one).stable is False


def test_rates_that_outgrow_the_floats_only_where_it_does_not_matter():
    expected = 1 / sum(2 ** -(n * (n + 1) / 2) for n in range(20))
    assert BirthDeath(one, lambda n: 2**n).pmf([0, 5000]) == close([expected, 0])


def test_a_summable_chain_that_explodes_gets_no_law():
    with pytest.raises(ValueError, match="demasiado grande"):
        BirthDeath(lambda n: 4.0**n, lambda n: 4.0**n / 2).pmf(0)


def test_zero_rates():
    assert BirthDeath([1, 2], [0, 0]).L == 2
    assert BirthDeath([0, 0], [1, 2]).L == BirthDeath(zero, one).L == BirthDeath([], []).L == 0
    assert close(2.5) == BirthDeath(lambda n: 5 - n, lambda n: n).L
    assert close(101) == BirthDeath(one, lambda n: 2 * (n > 100)).L
    with pytest.raises(ValueError, match="no es única"):
        BirthDeath([0, 1], [1, 0]).pmf(0)
    assert "no es única" in repr(BirthDeath([0, 1], [1, 0]))


@pytest.mark.parametrize("t", [0, 0.1, 500])
def test_pure_birth_is_poisson_and_nothing_is_cut_off(t):
    law = BirthDeath(lambda n: 2, zero).distribution(t, [1])
    assert law == pytest.approx(poisson.pmf(range(law.size), 2 * t), abs=1e-13)
    assert poisson.sf(law.size - 1, 2 * t) <= 1e-15


def test_linear_birth_is_geometric():
    law, p = BirthDeath(lambda n: n, zero).distribution(2, [0, 1]), math.exp(-2)
    assert law[1:] == pytest.approx(p * (1 - p) ** np.arange(law.size - 1), abs=1e-14)


def test_pure_death_is_binomial():
    law = BirthDeath(zero, lambda n: n).distribution(0.4, [0] * 100 + [1, 0])
    assert law == pytest.approx(binom.pmf(range(102), 100, math.exp(-0.4)), abs=1e-13)


def test_very_long_times_reach_the_stationary_law():
    assert BirthDeath(lambda n: 0.5, one).distribution(1e12, [1])[:3] == close([0.5, 0.25, 0.125])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: BirthDeath([1, -2], [1, 1]), "birth.*-2"),
        (lambda: BirthDeath([1], [1, 1]), "misma longitud"),
        (lambda: BirthDeath(1, 2), "birth.*1"),
        (lambda: BirthDeath(one, lambda n: "x"), r"death\(1\).*'x'"),
        (lambda: BirthDeath(lambda n: 2.5 - n, one).L, r"birth\(3\).*-0.5"),
        (lambda: BirthDeath(lambda n: math.nan, one), r"birth\(0\).*nan"),
        (lambda: BirthDeath(np.ones(2_000_001), one), "2000000"),
        (lambda: BirthDeath([1], [1]).distribution(-1, [1, 0]), "t.*-1"),
        (lambda: BirthDeath([1], [1]).distribution(1, [1]), "initial.*2 estados"),
        (lambda: BirthDeath([1], [1]).distribution(1, [1, 1]), "initial.*2"),
        (lambda: BirthDeath(one, zero).distribution(1e9, [0] * 5000 + [1]), "límite"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


@pytest.mark.parametrize(("load", "servers"), [(0.99, 1), (2.5, 3), (3, 100)])
def test_the_queue_measures_are_those_of_erlang_c(load, servers):
    chain = BirthDeath(lambda n: 2 * load, lambda n: 2 * min(n, servers), servers)
    rho = load / servers
    queued = load**servers / math.factorial(servers) / (1 - rho)
    waiting = queued / (queued + sum(load**n / math.factorial(n) for n in range(servers)))
    Wq = waiting / (2 * servers - 2 * load)
    found = chain.utilization, chain.throughput, chain.Wq, chain.W, chain.Lq
    assert found == pytest.approx((rho, 2 * load, Wq, Wq + 0.5, 2 * load * Wq), rel=1e-10, abs=0)


def test_nobody_waits_with_unlimited_servers_and_nobody_stays_if_nobody_enters():
    chain = BirthDeath(lambda n: 3, lambda n: n, servers=math.inf)
    assert (chain.Lq, chain.Wq, chain.W) == (0, 0, pytest.approx(1))
    with pytest.raises(ValueError, match="no entra nadie"):
        _ = BirthDeath([1], [0]).W
    assert "no entra nadie" in str(BirthDeath([1], [0]))
