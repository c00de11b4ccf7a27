"""Generating functions G(z) = E[z^N] and Laplace–Stieltjes transforms E[exp(−sX)].

A transform is an ordinary function, best written with numpy so that it takes complex arrays.
Where an LST is expected, a distribution will do.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from colas import validation as check
from colas._guidance import guided
from colas.distributions import Distribution, as_distribution
from colas.validation import Floats, Numbers, plain, vector, whole_numbers

Transform = Callable[..., Any]

MAX_COUNT = 1_000_000
MAX_TERMS = 2048
DAMPING = 23.0  # Abate and Whitt's A: the error of discretising is at most exp(−A) = 1e-10


@guided
def invert_pgf(pgf: Transform, n: ArrayLike) -> Any:
    """P(N = n), with an absolute error near 1e-13, from values of G inside the unit circle.

    >>> round(invert_pgf(lambda z: ((1 + z) / 2) ** 4, 2), 12)
    0.375
    """
    counts = whole_numbers("n", n)
    largest = check.integer("n", counts.max(initial=0), least=0, most=MAX_COUNT)
    # On a circle of radius r the FFT gives p(n) r^n + p(n + size) r^(n + size) + …: a small
    # r^size hides the extra terms, and a size far above n makes dividing by r^n harmless.
    size = max(64, 8 << largest.bit_length())
    log_radius = math.log(1e-14) / size
    circle = np.exp(log_radius - 2j * np.pi * np.arange(size // 2 + 1) / size)
    damped = np.fft.irfft(_finite_values("pgf", pgf, circle))
    index = np.maximum(counts, 0).astype(int)
    return plain(np.clip(damped[index] * np.exp(-log_radius * index), 0, 1) * (counts >= 0))


@guided
def invert_lst(lst: Transform | Distribution, t: ArrayLike) -> Any:
    """P(X ≤ t) by the Euler algorithm of Abate and Whitt.

    Terms are doubled until the answer settles. The absolute error is about 1e-9 where the cdf is
    smooth, and up to 1e-3 at or beside a corner. At a jump after t = 0 the answer is the middle
    of the jump, and beside one it oscillates.

    >>> round(invert_lst(lambda s: 1 / (1 + s), math.log(4)), 8)
    0.75
    """
    transform, times = _as_lst("lst", lst), check.array("t", t)
    cdf = np.where(times > 0, 1.0, 0.0)
    at_zero = (times >= 0) & (times < 1e-100)
    if at_zero.any():  # P(X = 0) is the limit of the transform as s grows
        far = _values("lst", transform, 10.0 ** np.arange(0, 151, 10)).real
        cdf[at_zero] = np.append(0, far[np.isfinite(far)])[-1]
    inside = (times >= 1e-100) & (times < math.inf)
    blocks = np.array_split(times[inside], 1 + inside.sum() * MAX_TERMS // 1_000_000)
    cdf[inside] = 1 - np.concatenate([_euler_tail(transform, b) for b in blocks])
    return plain(np.clip(cdf, 0, 1))


def _euler_tail(lst: Transform, t: Floats) -> Floats:
    tail, pending = np.full(t.size, np.inf), np.arange(t.size)
    terms, size = np.empty((t.size, 0)), 32
    while pending.size and size <= MAX_TERMS:
        k = np.arange(terms.shape[1], size)
        st = DAMPING / 2 + 1j * np.pi * k
        values = _finite_values("lst", lst, st / t[pending, None])
        terms = np.hstack([terms, (-1.0) ** k * ((1 - values) / st).real])
        estimate = math.exp(DAMPING / 2) * (terms @ _euler_weights(size))
        moving = np.abs(estimate - tail[pending]) > 1e-9
        tail[pending] = estimate
        pending, terms, size = pending[moving], terms[moving], 2 * size
    return tail


def _euler_weights(size: int) -> Floats:
    """The weight of each term when the later half of the partial sums is binomially averaged."""
    m = size // 2
    binomials = accumulate(range(m - 1), lambda c, j: c * (m - j) // (j + 1), initial=1)
    fading = [total / 2**m for total in accumulate(binomials)]
    return np.array([0.5] + [1.0] * (m - 1) + fading[::-1])


@guided
def lst_moment(lst: Transform | Distribution, k: int = 1) -> float:
    """E[X^k] for k ≤ 4, as (−1)^k times the numerical k-th derivative of the transform at 0.

    Only real s > 0 are used. The relative error is about 1e-12 for the mean and grows a
    hundredfold with each order; a derivative that does not settle to 1e-4 is a `ValueError`.

    >>> round(lst_moment(lambda s: 2 / (2 + s), 2), 8)
    0.5
    """
    return _moment("lst", _as_lst("lst", lst), k)


@guided
def pgf_moment(pgf: Transform, k: int = 1) -> float:
    """E[N^k] (not the factorial moment), with the accuracy of `lst_moment`.

    >>> round(pgf_moment(lambda z: np.exp(3 * (z - 1)), 2), 7)
    12.0
    """
    _require_function("pgf", pgf)
    return _moment("pgf", lambda s: pgf(np.exp(-s)), k)


def _moment(name: str, lst: Transform, k: int) -> float:
    k = check.integer("k", k, least=0, most=4)
    # Differentiate a polynomial through points of [0, h]. The time unit is unknown, so try
    # every h and keep the one that agrees best with its neighbours.
    nodes = chebyshev.chebpts2(15)
    at_left_end = chebyshev.chebval(-1, chebyshev.chebder(np.eye(nodes.size), k))
    weights = np.linalg.solve(chebyshev.chebvander(nodes, nodes.size - 1).T, at_left_end)[1:]
    h = 2.0 ** np.arange(-80, 80, 0.5)
    drops = _values(name, lst, np.outer(h, nodes[1:] + 1)).real - 1
    if k == 0 or not drops.any():
        return float(k == 0)
    with np.errstate(all="ignore"):
        estimates = (drops @ weights) / (-h) ** k
        steps = np.abs(np.diff(estimates))
        rounding = 1e-16 * np.linalg.norm(weights) / h**k
        errors = (steps[:-1] + steps[1:] + rounding[1:-1]) / estimates[1:-1]
    errors[~(errors > 0)] = np.inf
    if errors.min() > 1e-4:
        raise ValueError(
            f"La derivada de orden {k} de {name} no se estabiliza. Puede que ese momento sea "
            f"infinito, o que {name} no sea la transformada de una distribución."
        )
    return float(estimates[1 + errors.argmin()])


@guided
def random_sum(count: Transform, term: Transform | Distribution) -> Transform:
    """The transform of X₁ + … + X_N, where `count` is the generating function of N.

    The terms are independent of N and of each other. The result is a generating function if
    `term` is one, and an LST if `term` is an LST or a distribution.

    >>> random_sum(lambda z: z / (2 - z), lambda s: 1 / (1 + s))(1)  # exponential of rate 1/2
    0.3333333333333333
    """
    _require_function("count", count)
    inner = _as_lst("term", term)
    return lambda *x: plain(count(inner(*x)))


@guided
def arrivals_pgf(lam: ArrayLike, interval: Transform | Distribution) -> Transform:
    """The generating function of the Poisson arrivals during an independent random interval.

    With a list of rates it is the joint one, G(z₁, z₂, …), of those independent streams.

    >>> arrivals_pgf([1, 2], lambda s: 1 / (1 + s))(0, 0)  # nobody arrives
    0.25
    """
    rates = vector("lam", np.atleast_1d(check.array("lam", lam)))
    lst = _as_lst("interval", interval)

    def pgf(*z: ArrayLike) -> Any:
        if len(z) != rates.size:
            raise TypeError(f"Hace falta un z por flujo: hay {rates.size} y has dado {len(z)}.")
        return plain(lst(sum(r * np.subtract(1, x) for r, x in zip(rates, z, strict=True))))

    return pgf


def _as_lst(name: str, value: object) -> Transform:
    return value if callable(value) else as_distribution(name, value).lst


def _require_function(name: str, value: object) -> None:
    if not callable(value):
        raise TypeError(f"{name} debe ser una función, pero vale {value!r:.80}.")


def _values(name: str, function: Transform, points: Numbers) -> Numbers:
    _require_function(name, function)
    with np.errstate(all="ignore"):
        try:
            values = function(points.ravel())
        except TypeError:  # written with math or cmath, for one number at a time
            try:
                values = [function(point) for point in points.ravel().tolist()]
            except TypeError as error:
                raise TypeError(
                    f"{name} debe aceptar un único argumento, que puede ser complejo: "
                    "escríbela con numpy (np.exp) en lugar de math."
                ) from error
    return np.broadcast_to(values, points.size).reshape(points.shape)


def _finite_values(name: str, function: Transform, points: Numbers) -> Numbers:
    values = _values(name, function, points)
    bad = ~(np.abs(values) < 1 + 1e-6)
    if bad.any():
        raise ValueError(
            f"{name} no es la transformada de una distribución: su módulo no puede pasar de 1, "
            f"y en {points[bad][0]:.4g} vale {values[bad][0]:.4g}."
        )
    return values
