"""The named laws of the book."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from colas import validation as check
from colas._numerics.counts import tail_sums
from colas.distributions.base import Distribution
from colas.errors import NoFormulaError
from colas.validation import Floats, Numbers, probability_vector, read_only, vector


@dataclass(frozen=True, repr=False, init=False)
class Exponential(Distribution):
    """The law without memory. Give its rate or its mean.

    >>> Exponential(mean=0.5).moment(2)
    0.5
    """

    rate: float

    def __init__(self, rate: float | None = None, *, mean: float | None = None) -> None:
        self._set(**_rate_and_mean(1, rate, mean))

    def _moment(self, k: int) -> float:
        return float(np.prod(np.arange(1, k + 1) * self.mean))

    def _cdf(self, t: Floats) -> Floats:
        return -np.expm1(-self.rate * t)

    def _sf(self, t: Floats) -> Floats:
        return np.exp(-self.rate * t)

    def _pdf(self, t: Floats) -> Floats:
        return self.rate * self._sf(t)

    def _lst(self, s: Numbers) -> Numbers:
        return self.rate / (self.rate + s)

    def _tail_transform(self, s: Numbers) -> Numbers:
        return 1 / (self.rate + s)

    def _sample(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.exponential(self.mean, n)

    def _residual(self) -> Distribution:
        return self


@dataclass(frozen=True, repr=False, init=False)
class Gamma(Distribution):
    """The gamma law, with scv 1 / shape. Give its rate or its mean, which is shape / rate.

    >>> Gamma(0.5, mean=2).scv
    2.0
    """

    shape: float
    rate: float

    def __init__(
        self, shape: float, rate: float | None = None, *, mean: float | None = None
    ) -> None:
        shape = check.positive("shape", shape)
        self._set(shape=shape, **_rate_and_mean(shape, rate, mean))
        self._set(variance=self.mean / self.rate)

    def _moment(self, k: int) -> float:
        return self.mean * float(np.prod((self.shape + np.arange(1, k)) / self.rate))

    def _cdf(self, t: Floats) -> Floats:
        from scipy.special import gammainc

        return gammainc(self.shape, self.rate * t)

    def _sf(self, t: Floats) -> Floats:
        from scipy.special import gammaincc

        return gammaincc(self.shape, self.rate * t)

    def _pdf(self, t: Floats) -> Floats:
        from scipy.special import xlogy

        x = np.minimum(self.rate * t, 1e300)
        return self.rate * np.exp(xlogy(self.shape - 1, x) - x - math.lgamma(self.shape))

    def _log_lst(self, s: Numbers) -> Numbers:
        from scipy.special import log1p  # numpy's loses digits on small complex numbers

        return -self.shape * log1p(s / self.rate)

    def _lst(self, s: Numbers) -> Numbers:
        return np.exp(self._log_lst(s))

    def _tail_transform(self, s: Numbers) -> Numbers:
        return -np.expm1(self._log_lst(s)) / s

    def _excess(self, t: Floats) -> Floats:
        return self.mean * Gamma(self.shape + 1, self.rate)._sf(t) - t * self._sf(t)

    def _sample(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.gamma(self.shape, 1 / self.rate, n)


@dataclass(frozen=True, repr=False, init=False)
class Erlang(Gamma):
    """The sum of k exponential phases. `rate` is that of one phase, `mean` that of the whole.

    >>> Erlang(4, mean=2)
    Erlang(k=4, rate=2)
    """

    def __init__(self, k: int, rate: float | None = None, *, mean: float | None = None) -> None:
        super().__init__(check.integer("k", k), rate, mean=mean)

    @property
    def k(self) -> int:
        return int(self.shape)

    def __repr__(self) -> str:
        return f"Erlang(k={self.k}, rate={self.rate:g})"


@dataclass(frozen=True, repr=False, init=False)
class HyperExponential(Distribution):
    """With probability probs[i], an exponential of rate rates[i].

    >>> HyperExponential([0.5, 0.5], [1, 0.25]).mean
    2.5
    """

    probs: tuple[float, ...]
    rates: tuple[float, ...]

    def __init__(self, probs: ArrayLike, rates: ArrayLike) -> None:
        weights = tuple(probability_vector("probs", probs).tolist())
        speeds = tuple(check.positive("rates", rate) for rate in vector("rates", rates).tolist())
        if len(weights) != len(speeds):
            raise ValueError(
                f"probs y rates deben medir lo mismo, pero miden {len(weights)} y {len(speeds)}."
            )
        self._set(probs=weights, rates=speeds)

    def _mix(self, method: str, x: object) -> Numbers:
        branches = zip(self.probs, self.rates, strict=True)
        return np.sum([p * getattr(Exponential(r), method)(x) for p, r in branches if p], axis=0)

    def _moment(self, k: int) -> float:
        return float(self._mix("_moment", k))

    def _cdf(self, t: Floats) -> Floats:
        return self._mix("_cdf", t)

    def _sf(self, t: Floats) -> Floats:
        return self._mix("_sf", t)

    def _pdf(self, t: Floats) -> Floats:
        return self._mix("_pdf", t)

    def _lst(self, s: Numbers) -> Numbers:
        return self._mix("_lst", s)

    def _tail_transform(self, s: Numbers) -> Numbers:
        return self._mix("_tail_transform", s)

    def _sample(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.standard_exponential(n) / rng.choice(self.rates, n, p=self.probs)

    def _residual(self) -> Distribution:
        return HyperExponential(np.divide(self.probs, self.rates) / self.mean, self.rates)


@dataclass(frozen=True, repr=False)
class Uniform(Distribution):
    """Any time between `low` and `high`, all equally likely.

    >>> Uniform(1, 3).cdf(2.5)
    0.75
    """

    low: float
    high: float

    def __post_init__(self) -> None:
        low, high = check.non_negative("low", self.low), check.positive("high", self.high)
        if low >= high:
            raise ValueError(f"high debe ser mayor que low, pero low={low:g} y high={high:g}.")
        width = high - low
        self._set(low=low, high=high, mean=(low + high) / 2, variance=width * width / 12)

    @property
    def _bounds(self) -> tuple[float, float]:
        return self.low, self.high

    def _moment(self, k: int) -> float:
        # (high^(k+1) − low^(k+1)) / (high − low), expanded so that nothing cancels
        return np.power(self.high, k) * np.mean((self.low / self.high) ** np.arange(k + 1))

    def _cdf(self, t: Floats) -> Floats:
        return np.clip((t - self.low) / (self.high - self.low), 0, 1)

    def _sf(self, t: Floats) -> Floats:
        return np.clip((self.high - t) / (self.high - self.low), 0, 1)

    def _pdf(self, t: Floats) -> Floats:
        return ((self.low <= t) & (t <= self.high)) / (self.high - self.low)

    def _lst(self, s: Numbers) -> Numbers:
        z = s * (self.high - self.low)
        return -np.exp(-s * self.low) * np.expm1(-z) / z

    def _excess(self, t: Floats) -> Floats:
        return np.maximum(self.low - t, 0) + self._sf(t) ** 2 * (self.high - self.low) / 2

    def _sample(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.uniform(self.low, self.high, n)


class Atoms(Distribution):
    """A law on finitely many values, with probabilities proportional to their weights."""

    _values: Floats
    _weights: Floats

    def __init__(self, values: Floats, weights: Floats) -> None:
        self._set(_values=values, _weights=weights)  # values in increasing order
        self._set(variance=float(self._average((values - self.mean) ** 2)))

    @property
    def has_atoms(self) -> bool:
        return True

    @property
    def _bounds(self) -> tuple[float, float]:
        possible = self._values[self._weights > 0]
        return float(possible[0]), float(possible[-1])

    def _average(self, values: Numbers) -> Numbers:
        return values @ self._weights / self._weights.sum()

    def _share_after(self, t: Floats, amounts: Floats) -> Floats:
        totals = np.append(tail_sums(amounts), 0)
        return totals[np.searchsorted(self._values, t, side="right")] / self._weights.sum()

    def _average_of(self, function: Callable[[Numbers], Numbers], s: Numbers) -> Numbers:
        """E[function(−sX)], in blocks so that many values and many s fit in memory."""
        blocks = np.array_split(s, 1 + s.size * self._values.size // 1_000_000)
        return np.concatenate([self._average(function(-np.outer(b, self._values))) for b in blocks])

    def _moment(self, k: int) -> float:
        return float(self._average(self._values**k))

    def _cdf(self, t: Floats) -> Floats:
        totals = np.append(0, np.cumsum(self._weights))
        return totals[np.searchsorted(self._values, t, side="right")] / totals[-1]

    def _sf(self, t: Floats) -> Floats:
        return self._share_after(t, self._weights)

    def _lst(self, s: Numbers) -> Numbers:
        return self._average_of(np.exp, s)

    def _tail_transform(self, s: Numbers) -> Numbers:
        return -self._average_of(np.expm1, s) / s

    def _excess(self, t: Floats) -> Floats:
        return self._share_after(t, self._weights * self._values) - t * self._sf(t)


@dataclass(frozen=True, repr=False)
class Deterministic(Atoms):
    """Always the same time.

    >>> Deterministic(2).residual()
    Uniform(low=0, high=2)
    """

    value: float

    def __post_init__(self) -> None:
        self._set(value=check.non_negative("value", self.value))
        Atoms.__init__(self, np.array([self.value]), np.ones(1))

    def _sample(self, n: int, rng: np.random.Generator) -> Floats:
        return np.full(n, self.value)

    def _residual(self) -> Distribution:
        return Uniform(0, self.value)


@dataclass(frozen=True, repr=False, init=False)
class Discrete(Atoms):
    """`values[i]` with probability `probs[i]`. A value that is repeated adds up its chances.

    >>> Discrete([1, 5], [0.75, 0.25]).mean
    2.0
    """

    values: tuple[float, ...]
    probs: tuple[float, ...]

    def __init__(self, values: ArrayLike, probs: ArrayLike) -> None:
        refuse_table("values", values)
        points, chances = vector("values", values), probability_vector("probs", probs)
        if points.size != chances.size:
            raise ValueError(
                f"values y probs deben medir lo mismo, pero miden {points.size} y {chances.size}."
            )
        self._set(values=tuple(points.tolist()), probs=tuple(chances.tolist()))
        distinct, place = np.unique(points[chances > 0], return_inverse=True)
        weights = np.bincount(place, chances[chances > 0]).astype(float)
        super().__init__(distinct, weights / weights.sum())

    def _sample(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.choice(self._values, n, p=self._weights)


@dataclass(frozen=True, repr=False, init=False, eq=False)
class Empirical(Atoms, check.KeepsReadOnly):
    """Measured times, each with probability 1/n; so the variance divides by n, not n − 1.

    >>> Empirical([1, 1, 4]).variance
    2.0
    """

    samples: Floats

    def __init__(self, samples: ArrayLike) -> None:
        refuse_table("samples", samples)
        self._set(samples=read_only(vector("samples", samples)))
        values, counts = np.unique(self.samples, return_counts=True)
        super().__init__(values, counts.astype(float))

    def _sample(self, n: int, rng: np.random.Generator) -> Floats:
        return rng.choice(self.samples, n)

    def __repr__(self) -> str:
        return f"Empirical(n={self.samples.size}, mean={self.mean:g})"


@dataclass(frozen=True, repr=False)
class Moments(Distribution):
    """Only a mean and a variance: enough for mean waits, not for probabilities or samples.

    >>> Moments(mean=2, variance=1).residual().mean
    1.25
    """

    mean: float = field()
    variance: float = field()

    def __post_init__(self) -> None:
        self._set(
            mean=check.positive("mean", self.mean),
            variance=check.non_negative("variance", self.variance),
        )

    def _moment(self, k: int) -> float:
        if k > 2:
            self._refuse()
        return self.mean if k == 1 else self.variance + self.mean * self.mean

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise NoFormulaError(
            f"{self} solo fija la media y la varianza, y este cálculo necesita más. Para usar "
            "probabilidades, momentos superiores o simulate, elige una distribución completa, "
            "como Gamma o Empirical."
        )

    _sf = _pdf = _tail_transform = _excess = _sample = _refuse


def refuse_table(name: str, given: object) -> None:
    """A dictionary of values and their chances (or counts) gets the call that makes it a law."""
    if isinstance(given, Mapping):
        values, weights = vector(name, list(given)), vector(name, list(given.values()))
        total = math.fsum(weights)
        probs = weights / total if total > 1 and (weights % 1 == 0).all() else weights
        raise TypeError(
            f"{name} no admite un diccionario. Para dar a cada valor su probabilidad, usa como "
            f"distribución Discrete({values.tolist()}, {probs.tolist()})."
        )


def _rate_and_mean(phases: float, rate: float | None, mean: float | None) -> dict[str, float]:
    if (rate is None) == (mean is None):
        raise TypeError(f"Indica rate o mean, solo uno de los dos: rate={rate}, mean={mean}.")
    if mean is None:
        rate = check.positive("rate", rate)
        return {"rate": rate, "mean": check.positive("mean", phases / rate)}
    mean = check.positive("mean", mean)
    return {"rate": check.positive("rate", phases / mean), "mean": mean}
