"""Overflow and multirate loss, against exact fractions."""

from fractions import Fraction
from itertools import product
from math import factorial, prod

import numpy as np
import pytest

from colas import erlang_b, multirate_blocking, overflow


@pytest.mark.parametrize("load", [0, 1e-6, 0.5, 10, 300, 1e6, 1e15])
@pytest.mark.parametrize("servers", [0, 1, 12, 300])
def test_overflow_is_riordans(load, servers):
    a, lost = Fraction(load), Fraction(1)
    for c in range(1, servers + 1):
        lost = a * lost / (c + a * lost)
    m = a * lost
    exact = float(m), float(m * (1 - m + a / (servers + 1 - a + m)))
    assert overflow(load, servers) == pytest.approx(exact, rel=1e-11, abs=1e-300)


@pytest.mark.parametrize("capacity", [0, 1, 5, 24])
@pytest.mark.parametrize("loads", [(3, 2, 1), (0, 1e-9, 40), (1e90, 1, 1e90)])
def test_multirate_loss_is_the_sum_over_all_states(loads, capacity):
    sizes, states = (1, 3, 7), []
    for calls in product(*(range(capacity // size + 1) for size in sizes)):
        if (free := capacity - np.dot(calls, sizes)) >= 0:
            terms = (Fraction(a) ** n / factorial(n) for a, n in zip(loads, calls, strict=True))
            states.append((free, prod(terms)))
    whole = sum(weight for _, weight in states)
    exact = [float(sum(w for free, w in states if free < size) / whole) for size in sizes]
    assert multirate_blocking(loads, sizes, capacity) == pytest.approx(exact, rel=1e-12, abs=0)


def test_calls_of_one_size_are_erlang_b_on_a_large_link():
    lost = multirate_blocking([1000, 3000], [2, 2], 9001)
    assert lost == pytest.approx([erlang_b(4000, 4500)] * 2, rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (([1, 2], [1], 5), "por clase"),
        (([1], [1.5], 5), r"sizes\[0\]"),
        (([1], [0], 5), r"sizes\[0\]"),
        (([-1], [1], 5), "loads"),
        (([1], [1], 1e9), "máximo"),
    ],
)
def test_a_bad_link_is_refused(given, words):
    with pytest.raises(ValueError, match=words):
        multirate_blocking(*given)
