"""Customers who arrive in groups, at one server."""

import math
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from colas._numerics.counts import is_count
from colas._numerics.poisson_terms import poisson_window
from colas.distributions import Deterministic, Distribution, as_distribution
from colas.distributions.laws import Atoms
from colas.queues.base import Queue
from colas.queues.embedded import DepartureChain
from colas.queues.laws import (
    duration,
    integrable,
    is_exponential,
    kendall_letter,
    poisson_tails,
    residual_work,
    whole_law,
)
from colas.queues.rules import below_one
from colas.queues.steady_state import each
from colas.validation import Floats, checked_rate, integer

LARGEST_BATCH = 1_000_000


@dataclass(frozen=True, repr=False)
class BatchArrivals(Queue):
    """M^X/G/1: batches arrive at rate `lam`, and their customers are served one by one, in order.

    `size` is a whole number, or a law on 1, 2, 3… such as a `Discrete`. Measures count customers,
    and a wait includes that for the others in the same batch.

    >>> from colas.distributions import Exponential
    >>> round(BatchArrivals(lam=0.2, size=3, service=Exponential(1)).L, 9)
    3.0
    """

    lam: float
    size: Any
    service: Distribution
    servers: ClassVar[int] = 1
    capacity: ClassVar[float] = math.inf
    _labels: ClassVar[dict[str, str]] = {
        "lam": "Tasa de llegada de los lotes, λ",
        "size": "Clientes de un lote: un entero, o una ley como Discrete",
    }

    def __post_init__(self) -> None:
        self._set(lam=checked_rate("lam", self.lam), service=duration("service", self.service))
        self._set(size=_checked_size(self.size))

    @cached_property
    def _sizes(self) -> Atoms:
        law = Deterministic(self.size) if isinstance(self.size, int) else self.size
        atoms = integrable("size", law)
        assert isinstance(atoms, Atoms)
        return atoms

    @property
    def name(self) -> str:
        return f"M[X]/{kendall_letter(self.service)}/1"

    @property
    def _load(self) -> float:
        return self._throughput() * self.service.mean

    @property
    def stable(self) -> bool:
        return below_one(self._load)

    def _overload(self) -> str:
        return f"la carga ρ = λ·E[X]·E[S] = {self._load:.6g} no es menor que 1"

    def _mean_service(self) -> float:
        return self.service.mean

    def _throughput(self) -> float:
        return self.lam * self._sizes.mean

    def _Wq(self) -> float:
        X = self._sizes
        mates_ahead = float(X._average(X._values * (X._values - 1))) / (2 * X.mean)
        work = residual_work(self._throughput(), self.service) + mates_ahead * self.service.mean
        return work / (1 - self._load)

    def _prob_wait(self) -> float:
        X = self._sizes
        return self._load + (1 - self._load) * float(X._average(X._values - 1)) / X.mean

    def _arrivals(self, count: int) -> tuple[Floats, float]:
        """As `poisson_tails`, for the customers who come during one service."""
        X, states = self._sizes, np.arange(count, dtype=float)
        larger, fits = X.sf(states), (X._values < count) & (X._weights > 0)
        steps = list(zip(X._values[fits].astype(int), X._weights[fits], strict=True))
        batches, outside = poisson_tails(integrable("service", self.service), self.lam, count)
        # A total of k is passed by the batch that finds k or fewer, so add up what batches find.
        found, total, over = np.zeros(count), np.where(states == 0, 1.0, 0.0), 0.0
        for comes in np.trim_zeros(batches, "b"):
            found, outside = found + comes * total, outside + comes * over
            before, total, over = total, np.zeros(count), over + float(total @ larger[::-1])
            for size, weight in steps if before.any() else ():
                total[size:] += before[: count - size] * (weight / X._weights.sum())
        tails = np.convolve(found, np.trim_zeros(larger, "b"))[:count]
        return tails, float(outside * X.mean + found @ X._excess(count - states))

    @cached_property
    def _chain(self) -> DepartureChain:
        """Its law is that of N over time, although not the one that departures leave."""
        return DepartureChain(self._load, self._tails, self._later_tails)

    def _tails(self, count: int) -> Floats:
        return self._arrivals(count)[0]

    def _later_tails(self, count: int) -> float:
        return self._arrivals(count)[1]

    def _pmf(self, n: Floats) -> Floats:
        return self._chain.pmf(n)

    def _sf(self, n: Floats) -> Floats:
        return self._chain.sf(n)

    def _variance(self) -> float:
        X, law = self._sizes, whole_law("service", self.service)
        if not self.lam or law.moment(3) == math.inf:
            return math.inf if self.lam else 0.0
        x1, x2, x3 = self.lam * X._average(np.cumprod([X._values - k for k in range(3)], axis=0))
        s1, s2, s3 = (law.moment(k) for k in (1, 2, 3))
        return self._chain.variance(x1**2 * s2 + x2 * s1, x1**3 * s3 + 3 * x1 * x2 * s2 + x3 * s1)

    def _time_tail(self, t: Floats, own: int) -> Floats:
        """With exponential services, the tail of the time to serve those ahead and `own` more."""
        if not is_exponential(self.service):
            raise self._no_formula("las leyes de la espera y de la estancia")

        def tail(time: float) -> float:
            first, chances = poisson_window(min(time / self.service.mean, 2 * LARGEST_BATCH))
            k = np.arange(chances.size, dtype=np.float64) + (first + 1 - own)
            if not self.lam:
                return float(chances @ self._sizes._excess(k) / self._sizes.mean)
            return float(chances @ self._sf(k) / self._load)  # P(k ahead) is P(N = k + 1) / ρ

        return np.where(t < 0, 1, np.minimum(each(tail, np.maximum(t, 0)), 1))

    def _wait_sf(self, t: Floats) -> Floats:
        return self._time_tail(t, own=0)

    def _sojourn_sf(self, t: Floats) -> Floats:
        return self._time_tail(t, own=1)


def _checked_size(size: object) -> int | Distribution:
    if isinstance(size, Real):
        return integer("size", size, most=LARGEST_BATCH)
    if isinstance(size, str | list | tuple | np.ndarray):
        raise TypeError(
            "size debe ser un entero o una ley, como Discrete([1, 2], [0.7, 0.3]), "
            f"pero vale {size!r:.80}."
        )
    law = as_distribution("size", size)
    atoms = integrable("size", law) if law.has_atoms else law
    if isinstance(atoms, Atoms):
        values = atoms._values[atoms._weights > 0]
        if (is_count(values - 1) & (values <= LARGEST_BATCH)).all():
            return law
    raise ValueError(
        f"size solo puede tomar valores enteros, de 1 a {LARGEST_BATCH}, pero es {law}. "
        "Si hay lotes vacíos, no los cuentes en lam ni en size."
    )
