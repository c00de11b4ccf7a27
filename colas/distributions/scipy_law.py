"""Frozen scipy.stats laws, dressed as a `Distribution`."""

import math
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from colas._numerics.counts import tail_sums
from colas.display.table import format_value
from colas.distributions.base import Distribution
from colas.distributions.laws import Atoms, Uniform, refuse_table
from colas.distributions.quadrature import gauss_rule, quantile_edges
from colas.validation import Floats, Numbers

MAX_ATOMS = 2**20


def as_distribution(name: str, value: Any) -> Distribution:
    """`value` as one of our laws; an error calls it `name`.

    >>> from scipy import stats
    >>> as_distribution("service", stats.uniform(0, 4)).mean
    2.0
    """
    if isinstance(value, Distribution):
        return value
    stats = sys.modules.get("scipy.stats")  # whoever holds a scipy law has already imported it
    refuse_table(name, value)
    if stats is not None:
        if hasattr(stats, "Uniform") and isinstance(value, stats.Uniform):  # since scipy 1.15
            return Uniform(*value.support())
        if hasattr(value, "iccdf"):
            raise TypeError(
                f"{name} es {value}, de la interfaz nueva de scipy.stats, y colas lee la clásica: "
                "las leyes en minúscula, como lognorm(0.5), binom(4, 0.2) o truncnorm(0, 3)."
            )
        if isinstance(value, stats.rv_histogram) or _is_table(value):
            value = value.freeze()  # built from data, so there are no parameters to give
    family = getattr(value, "dist", None)
    if stats is None or not isinstance(family, stats.rv_continuous | stats.rv_discrete):
        raise TypeError(
            f"{name} debe ser una distribución, como Exponential(mean=2), Deterministic(2) o una "
            f"de scipy.stats con sus parámetros, como lognorm(0.5), pero vale {value!r:.80}."
        )
    law = ScipyDiscrete(value) if isinstance(family, stats.rv_discrete) else ScipyLaw(value)
    lowest = _quietly(law.frozen.support)[0]
    if np.ndim(lowest) or np.isnan(lowest):
        raise ValueError(f"{name} tiene parámetros que no definen una distribución: {law}.")
    if lowest < 0:
        raise ValueError(f"{name} no puede tomar valores negativos, pero {law} sí los toma.")
    return law


@dataclass(frozen=True, repr=False)
class ScipyLaw(Distribution):
    """A continuous scipy law; its transform and residual life are integrated numerically."""

    frozen: Any

    @cached_property
    def _in_floats(self) -> Any:
        """The same law. scipy takes powers of integer parameters in 64 bits, and they overflow."""
        named = {key: np.asarray(value, float) for key, value in self.frozen.kwds.items()}
        return self.frozen.dist(*(np.asarray(value, float) for value in self.frozen.args), **named)

    @cached_property
    def variance(self) -> float:
        return self._if_finite(2, self._in_floats.var, centre=self.mean)

    @property
    def _bounds(self) -> tuple[float, float]:
        low, high = _quietly(self.frozen.support)
        return float(low), float(high)

    def __repr__(self) -> str:
        family = self.frozen.dist
        given = [format_value(value, 6) for value in self.frozen.args]
        given += [f"{key}={format_value(value, 6)}" for key, value in self.frozen.kwds.items()]
        if _is_table(family):
            return f"rv_discrete({', '.join([format_value([family.xk, family.pk], 6), *given])})"
        return f"{family.name}({', '.join(given)})"

    @cached_property
    def _tail_index(self) -> float:
        """The α of a tail like t^(−α), read from the slope of the density far out."""
        if self.frozen.support()[1] < math.inf:
            return math.inf
        t = max(_quietly(self.frozen.median), 1e-100) * 10.0 ** np.arange(3, 150)
        if self.has_atoms:
            t = self.frozen.support()[0] + 10.0 ** np.arange(3, 16)
        logs = _quietly(self.frozen.logpmf if self.has_atoms else self.frozen.logpdf, t)
        logs = logs[np.isfinite(logs) & ((logs > -700) | (logs < -746))]  # skip subnormal floats
        index = (logs[-2] - logs[-1]) / math.log(10) - 1 if logs.size > 1 else math.inf
        return index if index > 0 else math.inf

    def _if_finite(self, order: int, compute: Callable[[], float], centre: float = 0) -> float:
        from scipy.integrate import IntegrationWarning

        # For a moment that diverges scipy may answer NaN, or a finite and even negative number.
        if order > self._tail_index - 1e-6:
            return math.inf
        with warnings.catch_warnings():
            warnings.simplefilter("error", IntegrationWarning)
            try:
                value = float(_quietly(compute))
                if not value >= 0:  # some of its formulas also give 0/0 where the moment exists
                    value = _quietly(self.frozen.expect, lambda x: (x - float(centre)) ** order)
            except IntegrationWarning:  # it had no formula, and its integral did not settle
                value = max(_quietly(self._moment_from_tail, order) - centre**order, 0)
        return float(value)

    def _moment_from_tail(self, k: int) -> float:
        """∫ k·t^(k−1)·P(X > t) dt, with what a power tail adds past the last quantile."""
        edges = quantile_edges(self._sf)
        powers = 2 ** np.arange(math.log2(np.median(edges)) - 100, math.log2(edges.max()), 0.25)
        nodes, weights = gauss_rule(np.unique([0, *edges, *powers]), order=16)
        terms = k * np.exp(k * np.log(nodes) + np.log(np.nan_to_num(self._sf(nodes)).clip(0)))
        return float(weights / nodes @ terms + terms[-1] / (self._tail_index - k))

    def _moment(self, k: int) -> float:
        law = self._in_floats
        return self._if_finite(k, law.mean if k == 1 else lambda: law.moment(k))

    def _cdf(self, t: Floats) -> Floats:
        return _quietly(self.frozen.cdf, t)

    def _sf(self, t: Floats) -> Floats:
        return _quietly(self.frozen.sf, t)

    def _pdf(self, t: Floats) -> Floats:
        return _quietly(self.frozen.pdf, t)

    def _sample(self, n: int, rng: np.random.Generator) -> Floats:
        return np.asarray(self.frozen.rvs(size=n, random_state=rng), dtype=float)


@dataclass(frozen=True, repr=False)
class ScipyDiscrete(ScipyLaw):
    """A discrete scipy law; its transform and residual life are sums over its values."""

    @property
    def has_atoms(self) -> bool:
        return True

    @cached_property
    def _atoms(self) -> Atoms:
        lowest, family = self.frozen.support()[0], self.frozen.dist
        if _is_table(family):
            return Atoms(family.xk + float(lowest - family.xk[0]), family.pk)
        for size in 2 ** np.arange(6, MAX_ATOMS.bit_length()):
            values = lowest + np.arange(size, dtype=float)
            weights = _quietly(self.frozen.pmf, values)
            if weights.sum() > 1 - 1e-9 and weights[size // 2 :].sum() < 1e-13:
                return Atoms(values[weights > 0], weights[weights > 0])
        raise self._too_spread_out()

    def _too_spread_out(self) -> ValueError:
        return ValueError(f"{self} se reparte entre demasiados valores: colas suma {MAX_ATOMS}.")

    def _cdf(self, t: Floats) -> Floats:
        if self._has_formula("_cdf"):
            return self._as_steps(super()._cdf, t)
        return self._added_up(t)[0]

    def _sf(self, t: Floats) -> Floats:
        if self._has_formula("_sf") or self._has_formula("_cdf"):
            return self._as_steps(super()._sf, t)
        return self._added_up(t)[1]

    def _has_formula(self, method: str) -> bool:
        from scipy.stats import rv_discrete

        return getattr(type(self.frozen.dist), method) is not getattr(rv_discrete, method)

    def _added_up(self, t: Floats) -> tuple[Floats, Floats]:
        """The cdf and the tail, in one pass. scipy would list every value below each t afresh."""
        lowest, highest = self.frozen.support()
        counts = np.floor(np.minimum(t, highest) - lowest) + 1
        size = int(min(counts.max(initial=0), MAX_ATOMS))
        weights = _quietly(self.frozen.pmf, lowest + np.arange(size, dtype=float))
        rest = max(1 - math.fsum(weights), 0) if lowest + size <= highest else 0.0
        if rest > 1e-9 and (counts > size).any():
            raise self._too_spread_out()
        below, above = np.append(0, weights).cumsum(), tail_sums(np.append(weights, rest))
        places = counts.clip(0, size).astype(int)
        return np.where(above > 0, below.clip(0, 1), 1)[places], above.clip(0, 1)[places]

    def _as_steps(self, function: Callable[[Floats], Floats], t: Floats) -> Floats:
        """Some families answer NaN between two of their values; the one below holds there."""
        result, lowest = function(t), self.frozen.support()[0]
        between = np.isnan(result)
        result[between] = function(lowest + np.floor(t[between] - lowest))
        return result

    def _moment(self, k: int) -> float:
        # Past order 4 scipy has few formulas, and its sum stops after a thousand values.
        light_tail = self._tail_index > 10 * k
        return self._atoms._moment(k) if k > 4 and light_tail else super()._moment(k)

    def _lst(self, s: Numbers) -> Numbers:
        return self._atoms._lst(s)

    def _tail_transform(self, s: Numbers) -> Numbers:
        return self._atoms._tail_transform(s)

    def _excess(self, t: Floats) -> Floats:
        return self._atoms._excess(t)


def _is_table(family: object) -> bool:
    """Whether it was built as `rv_discrete(values=…)`."""
    return hasattr(family, "xk") and hasattr(family, "freeze")


def _quietly(function: Callable[..., Any], *arguments: object) -> Any:
    """scipy warns of harmless overflows far out in a tail."""
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", RuntimeWarning)
        return function(*arguments)
