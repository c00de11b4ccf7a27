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
