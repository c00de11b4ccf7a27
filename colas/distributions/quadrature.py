"""Integrals of a tail P(X > t), for laws that have no closed form for them.

The tail is replaced once by polynomials on short panels. A polynomial times exp(−st) has an exact
integral, so the transform costs the same however fast exp(−st) oscillates (Filon's idea).
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import legendre

from colas._numerics.counts import tail_sums
from colas.validation import Floats, Numbers

ORDER = 16
TOLERANCE = 1e-13
MAX_PANELS = 5000
NODES, WEIGHTS = legendre.leggauss(ORDER)
TO_COEFFICIENTS = np.linalg.inv(legendre.legvander(NODES, ORDER - 1)).T
# ENDS[k, j] holds the j-th derivative of the k-th Legendre polynomial at −1 and at 1.
ENDS = np.stack(
    [legendre.legval([-1, 1], legendre.legder(np.eye(ORDER), j)) for j in range(ORDER)], axis=1
)


class TailIntegrals:
    def __init__(self, sf: Callable[..., Any], mean: float) -> None:
        self.low, self.high, self.values = _panels(sf)
        self.half = (self.high - self.low) / 2
        self.coefficients = self.values @ TO_COEFFICIENTS
        self.derivatives = np.tensordot(self.coefficients, ENDS, 1)
        areas = self.half * (self.values @ WEIGHTS)
        # A very heavy tail still has area past the last panel; the mean says how much.
        beyond = mean - areas.sum() if areas.sum() < mean * (1 - 1e-11) else 0.0
        self.later = np.append(tail_sums(areas[1:]), 0) + beyond

    def area_after(self, t: Floats) -> Floats:
        panel = np.searchsorted(self.low, t, side="right") - 1
        x = np.minimum((t - self.low[panel]) / self.half[panel] - 1, 1)
        primitives = legendre.legint(self.coefficients.T, lbnd=1)
        inside = legendre.legval(x, primitives[:, panel], tensor=False)
        return self.later[panel] - self.half[panel] * inside

    def transform(self, s: Numbers) -> Numbers:
        total = np.zeros_like(s)
        for low, half, values, ends in zip(
            self.low, self.half, self.values, self.derivatives, strict=True
        ):
            alive = s.real * low < 50  # elsewhere exp(−st) has died out
            if not alive.any():
                break
            z = s[alive] * half
            slow = np.abs(z) < 4
            part = np.empty_like(z)
            part[slow] = np.exp(-np.outer(z[slow], NODES + 1)) @ (WEIGHTS * values)
            # Where Gauss's rule cannot follow the exponential, integrate by parts to the end.
            by_parts = np.vander(1 / z[~slow], ORDER + 1, increasing=True)[:, 1:] @ ends
            part[~slow] = by_parts[:, 0] - np.exp(-2 * z[~slow]) * by_parts[:, 1]
            total[alive] += half * np.exp(-s[alive] * low) * part
        return total


def quantile_edges(sf: Callable[[Floats], Floats]) -> Floats:
    """Quantiles out to a tail of 1e-300, which crowd round every jump and corner of the law."""
    small = np.exp(-np.arange(1.0, 691))
    levels = np.concatenate([1 - small[:35], np.arange(1, 128) / 128, small])
    # A tail computed as 1 − cdf stops falling at its own noise, whose area would be endless.
    doubles = np.exp2(np.arange(-996.0, 997))
    tail = np.nan_to_num(sf(doubles))
    sunk = (tail[:-1] < 1e-9) & (tail[1:] >= tail[:-1])
    end = doubles[:-1][sunk].min(initial=1e300)
    low, edges = np.full_like(levels, 1e-300), np.full_like(levels, end)
    for _ in range(64):  # bisection on a log scale
        middle = np.sqrt(low) * np.sqrt(edges)
        beyond = np.nan_to_num(sf(middle)) <= levels
        low, edges = np.where(beyond, low, middle), np.where(beyond, middle, edges)
    return edges


def gauss_rule(edges: Floats, order: int = 8) -> tuple[Floats, Floats]:
    """Nodes and weights that integrate a function which is smooth between the sorted `edges`."""
    points, shares = legendre.leggauss(order)
    widths = np.diff(edges)[:, None]
    nodes = edges[:-1, None] + widths * (points + 1) / 2
    return nodes.ravel(), (widths * shares / 2).ravel()


def _edges(sf: Callable[..., Any]) -> Floats:
    """0, a power of two near the median, and its doubles until the tail has no area left."""
    t = 1.0
    while t > 1e-90 and sf(t) < 0.5:
        t /= 2
    while t < 1e90 and sf(t) > 0.5:
        t *= 2
    edges = [0.0, t]
    while t < 1e150 and sf(t) * t > 1e-20 * edges[1]:
        if sf(t) < 1e-9 and not sf(2 * t) < sf(t):
            break  # a tail computed as 1 − cdf has sunk into its own noise
        t *= 2
        edges.append(t)
    return np.array(edges)


def _panels(sf: Callable[..., Any]) -> tuple[Floats, Floats, Floats]:
    """Panels that double in length, each halved until a polynomial follows the tail on it."""
    edges = _edges(sf)
    low, high = edges[:-1], edges[1:]
    kept = []
    while low.size:
        values = sf(low[:, None] + np.outer(high - low, (NODES + 1) / 2))
        at_ends = values @ TO_COEFFICIENTS @ ENDS[:, 0]
        error = np.abs(at_ends - sf(np.stack([low, high], axis=1))).max(axis=1)
        # Where the tail is steep, the rounding of t alone moves it by more than the tolerance.
        noise = 1e-14 * high / (high - low) * np.abs(values[:, 0] - values[:, -1])
        rough = (error > TOLERANCE + noise) & (
            high - low > 1e-10 * np.maximum(high, 1e-9 * edges[1])
        )
        if np.isnan(error).any() or (low.size > MAX_PANELS and error.max() > 1e-7):
            raise ValueError("La cola de esta distribución es demasiado irregular: no se integra.")
        if rough.sum() > 32:  # so many suggest that sf itself is noisy, which no halving cures
            rough &= (error > 1e-10) & (low.size <= MAX_PANELS)
        kept.append((low[~rough], high[~rough], values[~rough]))
        middle = (low[rough] + high[rough]) / 2
        low, high = np.append(low[rough], middle), np.append(middle, high[rough])
    low, high, values = (np.concatenate(column) for column in zip(*kept, strict=True))
    order = np.argsort(low)
    return low[order], high[order], values[order]
