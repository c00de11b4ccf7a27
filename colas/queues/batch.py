"""Customers who arrive in groups, at one server."""

import math
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from colas._numerics.counts import is_count
from colas.distributions import Deterministic, Distribution, as_distribution
from colas.distributions.laws import Atoms
from colas.queues.base import Queue
from colas.queues.laws import duration, integrable, is_exponential, residual_work
from colas.queues.rules import below_one
from colas.validation import checked_rate, integer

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
        law = "D" if self.service.variance == 0 else "M" if is_exponential(self.service) else "G"
        return f"M[X]/{law}/1"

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
