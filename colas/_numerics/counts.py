"""Laws on 0, 1, 2…, which may be asked about any number."""

import numpy as np

from colas.validation import Booleans, Floats


def is_count(n: Floats) -> Booleans:
    """Where `n` is one of 0, 1, 2…"""
    return (n >= 0) & (n < np.inf) & (n == np.floor(n))


def look_up(law: Floats, n: Floats) -> Floats:
    """`law[n]`, and 0 for any `n` that is not one of its indices."""
    inside = is_count(n) & (n < law.size)
    return np.where(inside, law[np.where(inside, n, 0).astype(int)], 0.0)


def tail_sums(terms: Floats) -> Floats:
    """Each term plus all those after it, added from the far end."""
    return terms[::-1].cumsum()[::-1]


def at_most(law: Floats, n: Floats) -> Floats:
    """P(N ≤ n) for whole `n`."""
    return np.append(0, law.cumsum())[np.clip(n + 1, 0, law.size).astype(int)]


def more_than(law: Floats, n: Floats) -> Floats:
    """P(N > n) for whole `n`, summed from the far end so that a small tail keeps its digits."""
    return at_most(law[::-1], law.size - 2 - n)


def variance_of(law: Floats) -> float:
    states = np.arange(law.size) - law.argmax()
    return float(law @ (states - law @ states) ** 2)
