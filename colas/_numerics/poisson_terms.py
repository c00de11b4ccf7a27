"""Poisson probabilities that keep their digits when n log(mean) and log(n!) nearly cancel."""

import math

import numpy as np
from numpy.typing import ArrayLike

from colas.validation import Floats

_EXP_SERIES = [(-1) ** k / math.factorial(k) for k in range(12, 1, -1)]
_STIRLING_SERIES = [1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12]


def exp_remainder(x: ArrayLike) -> Floats:
    """exp(-x) - 1 + x, accurate near 0, where it is x²/2."""
    x = np.asarray(x, dtype=float)
    small = np.clip(x, -0.1, 0.1)
    direct = np.expm1(np.minimum(-x, 700)) + np.maximum(x, -700)
    return np.where(x == small, small**2 * np.polyval(_EXP_SERIES, small), direct)


def stirling_error(k: ArrayLike) -> Floats:
    """log(k!) minus Stirling's approximation of it, for real k > 0."""
    from scipy.special import gammaln

    low, inverse = np.minimum(k, 16.0), 1 / np.maximum(k, 16.0)
    direct = gammaln(low + 1) - (low + 0.5) * np.log(low) + low - math.log(2 * math.pi) / 2
    return np.where(low < 16, direct, inverse * np.polyval(_STIRLING_SERIES, inverse**2))


def deviance(k: Floats, mean: float, gap: Floats) -> Floats:
    """k log(k / mean) - gap, where the caller forms gap = k - mean without rounding."""
    near = np.clip(gap, -mean / 2, mean)
    log_ratio = np.where(gap == near, np.log1p(near / mean), np.log(k) - math.log(mean))
    with np.errstate(over="ignore"):
        return k * exp_remainder(log_ratio)


def poisson_pmf(n: Floats, mean: float) -> Floats:
    """For whole n ≥ 0."""
    if mean == 0:
        return np.where(n == 0, 1.0, 0.0)
    k = np.maximum(n, 1)
    log_pmf = -deviance(k, mean, k - mean) - stirling_error(k) - np.log(k) / 2
    return np.where(n == 0, math.exp(-mean), np.exp(log_pmf) / math.sqrt(2 * math.pi))


def poisson_range(mean: float) -> tuple[int, int]:
    """The first and last counts whose probability can exceed 1e-320."""
    reach = 39 * math.sqrt(mean)
    return int(max(mean - reach, 0)), int(mean + reach + 270)


def poisson_window(mean: float) -> tuple[int, Floats]:
    """The first count of `poisson_range`, and the probabilities of all its counts."""
    first, last = poisson_range(mean)
    mode = int(mean)
    below = np.cumprod(np.arange(mode, first, -1) / mean)
    above = np.cumprod(mean / np.arange(mode + 1, last + 1))
    weights = np.concatenate([below[::-1], [1.0], above])
    return first, weights / weights.sum()
