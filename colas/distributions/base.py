"""What every law offers, and the residual life that any of them gives rise to."""

# One number is an ArrayLike too, and takes the first overload.
# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from colas import validation as check
from colas._guidance import Guided
from colas.display.table import format_value
from colas.distributions.quadrature import TailIntegrals
from colas.validation import MAX_DRAWS, Floats, Numbers, OneNumber, Seed, generator_from, plain


@dataclass(frozen=True, repr=False, eq=False)
class Distribution(Guided):
    """The law of a time X ≥ 0, in any unit; rates and `s` are in the inverse of that unit.

    The public methods check their input and accept arrays. A subclass writes the private ones,
    which receive flat arrays of finite, non-negative values.
    """

    @cached_property
    def mean(self) -> float:
        return self.moment(1)

    @cached_property
    def variance(self) -> float:
        second = self.moment(2)
        return second if second == math.inf else max(second - self.mean**2, 0.0)

    @property
    def scv(self) -> float:
        """The squared coefficient of variation: 0 for a constant, 1 for an exponential."""
        if self.variance in (0, math.inf):
            return self.variance
        return self.variance / self.mean / self.mean

    @property
    def has_atoms(self) -> bool:
        """Whether some single value has positive probability, so that the cdf jumps."""
        return False

    def moment(self, k: int) -> float:
        """E[X^k] for k = 0, 1, 2…; `inf` if it diverges or passes 1e308."""
        k = check.integer("k", k, least=0, most=1000)
        with np.errstate(over="ignore"):
            return float(self._moment(k)) if k else 1.0

    @overload
    def cdf(self, t: OneNumber) -> float: ...
    @overload
    def cdf(self, t: ArrayLike) -> Floats: ...
    def cdf(self, t: ArrayLike) -> Any:
        """P(X ≤ t)."""
        return plain(np.clip(_on_the_line(self._cdf, t, before=0, at_infinity=1), 0, 1))

    @overload
    def sf(self, t: OneNumber) -> float: ...
    @overload
    def sf(self, t: ArrayLike) -> Floats: ...
    def sf(self, t: ArrayLike) -> Any:
        """P(X > t), which keeps its digits where 1 − cdf would lose them."""
        return plain(np.clip(_on_the_line(self._sf, t, before=1, at_infinity=0), 0, 1))

    @overload
    def pdf(self, t: OneNumber) -> float: ...
    @overload
    def pdf(self, t: ArrayLike) -> Floats: ...
    def pdf(self, t: ArrayLike) -> Any:
        """The density, for a law without atoms."""
        if self.has_atoms:
            raise ValueError(f"{self} no tiene densidad, porque su cdf da saltos. Usa cdf(t).")
        return plain(_on_the_line(self._pdf, t, before=0, at_infinity=0))

    def lst(self, s: ArrayLike) -> Any:
        """The Laplace–Stieltjes transform E[exp(−sX)], for real or complex s with Re s ≥ 0."""
        return _on_the_half_plane(self._lst, s, at_zero=1.0)

    def tail_transform(self, s: ArrayLike) -> Any:
        """∫ exp(−st) P(X > t) dt = (1 − lst(s)) / s, without that subtraction near s = 0."""
        return _on_the_half_plane(self._tail_transform, s, at_zero=self.mean)

    def sample(self, n: int, seed: Seed = None) -> Floats:
        """n independent values. `seed` is an integer, or a numpy Generator to draw from."""
        return self._sample(check.integer("n", n, least=0, most=MAX_DRAWS), generator_from(seed))

    def residual(self) -> Distribution:
        """The law of what is left of the interval in progress at a random instant."""
        if not 0 < self.mean < math.inf:
            raise ValueError(
                f"La vida residual pide una media finita y mayor que cero, y la de {self} "
                f"es {self.mean:g}."
            )
        return self._residual()

    def __repr__(self) -> str:
        given = (f"{f.name}={format_value(getattr(self, f.name), 6)}" for f in fields(self))
        return f"{type(self).__name__}({', '.join(given)})"

    def _set(self, **clean_values: object) -> None:
        vars(self).update(clean_values)

    def _moment(self, k: int) -> float:
        raise NotImplementedError

    def _sf(self, t: Floats) -> Floats:
        raise NotImplementedError

    def _pdf(self, t: Floats) -> Floats:
        raise NotImplementedError

    def _sample(self, n: int, rng: np.random.Generator) -> Floats:
        raise NotImplementedError

    # The rest follows from those four; a law overrides what it knows in closed form.

    @property
    def _bounds(self) -> tuple[float, float]:
        """No value is below the first or above the second."""
        return (self.mean, self.mean) if self.variance == 0 else (0.0, math.inf)

    def _cdf(self, t: Floats) -> Floats:
        return 1 - self._sf(t)

    def _lst(self, s: Numbers) -> Numbers:
        return 1 - s * self._tail_transform(s)

    def _tail_transform(self, s: Numbers) -> Numbers:
        return self._integrals.transform(s)

    def _excess(self, t: Floats) -> Floats:
        """E[max(X − t, 0)], the area under the tail from t on."""
        return self._integrals.area_after(t)

    def _residual(self) -> Distribution:
        return Residual(self)

    @cached_property
    def _integrals(self) -> TailIntegrals:
        return TailIntegrals(self.sf, self.mean)


@dataclass(frozen=True, repr=False)
class Residual(Distribution):
    """The residual life of `law`, whose density is P(X > t) / E[X]."""

    law: Distribution

    @property
    def _bounds(self) -> tuple[float, float]:
        return 0.0, self.law._bounds[1]

    def _moment(self, k: int) -> float:
        return self.law.moment(k + 1) / ((k + 1) * self.law.mean)

    def _sf(self, t: Floats) -> Floats:
        return np.where(t == 0, 1.0, self.law._excess(t) / self.law.mean)

    def _pdf(self, t: Floats) -> Floats:
        return self.law._sf(t) / self.law.mean

    def _lst(self, s: Numbers) -> Numbers:
        return self.law._tail_transform(s) / self.law.mean

    def _sample(self, n: int, rng: np.random.Generator) -> Floats:
        # Solve sf(t) = u. The tail is convex, so Newton's method from 0 never overshoots.
        u, t, pending = 1 - rng.random(n), np.zeros(n), np.arange(n)
        while pending.size:
            gap, slope = self._sf(t[pending]) - u[pending], self._pdf(t[pending])
            step = np.divide(gap, slope, out=np.zeros_like(gap), where=(gap > 0) & (slope > 0))
            t[pending] += step
            pending = pending[step > 1e-10 * t[pending]]
        return t


def _on_the_line(function: Any, t: ArrayLike, before: float, at_infinity: float) -> Floats:
    times = check.array("t", t)
    result = np.where(times < 0, float(before), float(at_infinity))
    inside = (times >= 0) & (times < math.inf)
    with np.errstate(over="ignore"):
        result[inside] = function(times[inside])
    return result


def _on_the_half_plane(function: Any, s: ArrayLike, at_zero: float) -> Any:
    points = np.asarray(s, dtype=complex) if np.iscomplexobj(s) else check.array("s", s)
    bad = points[~np.isfinite(points) | (points.real < 0)]
    if bad.size:
        raise ValueError(f"s debe ser finito y con parte real no negativa, pero vale {bad[0]}.")
    result = np.full_like(points, at_zero)
    away = np.abs(points) > 1e-300
    points = points / np.maximum(np.abs(points) / 1e200, 1)  # any larger and s × t could overflow
    result[away] = function(points[away])
    return plain(result if np.iscomplexobj(result) else np.maximum(result, 0))
