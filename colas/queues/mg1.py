"""Poisson arrivals, any service law, one server."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from colas._numerics.poisson_terms import poisson_pmf
from colas.distributions import Distribution
from colas.queues.base import Queue
from colas.queues.embedded import MAX_STATES, DepartureChain
from colas.queues.laws import (
    duration,
    integrable,
    is_exponential,
    poisson_tails,
    residual_work,
    whole_law,
)
from colas.queues.rules import below_one
from colas.queues.workload import Workload
from colas.validation import Floats, non_negative


@dataclass(frozen=True, repr=False)
class PoissonFed(Queue):
    """What M/G/1 keeps when its server takes vacations: its load, and the wait due to work."""

    lam: float
    service: Distribution
    servers: ClassVar[int] = 1
    capacity: ClassVar[float] = math.inf

    def __post_init__(self) -> None:
        self._set(lam=non_negative("lam", self.lam), service=duration("service", self.service))

    @property
    def _load(self) -> float:
        return self.lam * self.service.mean

    @property
    def stable(self) -> bool:
        return below_one(self._load)

    def _overload(self) -> str:
        return f"la carga ρ = λ·E[S] = {self._load:.6g} no es menor que 1"

    def _mean_service(self) -> float:
        return self.service.mean

    def _throughput(self) -> float:
        return self.lam

    def _Wq(self) -> float:
        return residual_work(self.lam, self.service) / (1 - self._load)


@dataclass(frozen=True, repr=False)
class MG1(PoissonFed):
    """M/G/1 in order of arrival: `lam` arrivals per unit of time, independent `service` times.

    The means need only two moments of the service, and are infinite if its variance is. The
    laws of the times are good to 1e-6; to 1e-3 if the service has atoms, except in M/D/1,
    where they are exact.

    >>> from colas.distributions import Deterministic
    >>> queue = MG1(0.5, Deterministic(1))
    >>> queue.Wq, queue.L
    (0.5, 0.75)
    >>> round(queue.pmf(1), 5), round(queue.wait_cdf(2), 5)
    (0.32436, 0.94696)
    """

    _other_models: ClassVar[dict[str, str]] = {
        "servers": "GGc",
        "capacity": "GGc",
        "discipline": "GGc",
        "interarrival": "GGc",
        "vacation": "Vacations",
        "size": "BatchArrivals",
    }

    @property
    def name(self) -> str:
        return "M/D/1" if self.service.variance == 0 else "M/G/1"

    def _prob_wait(self) -> float:
        return self._load

    def _arrival_tails(self, count: int) -> Floats:
        return poisson_tails(integrable("service", self.service), self.lam, count)[0]

    def _later_tails(self, count: int) -> float:
        return poisson_tails(integrable("service", self.service), self.lam, count)[1]

    @cached_property
    def _departures(self) -> DepartureChain:
        return DepartureChain(self._load, self._arrival_tails, self._later_tails)

    def _sf(self, n: Floats) -> Floats:
        return self._departures.sf(n)

    def _variance(self) -> float:
        lam, law = self.lam, whole_law("service", self.service)
        pairs, triples = lam * (lam * law.moment(2)), lam * (lam * (lam * law.moment(3)))
        return self._departures.variance(pairs, triples) if lam else 0.0

    def _pmf(self, n: Floats) -> Floats:
        return self._departures.pmf(n)  # departures leave what Poisson arrivals find

    @cached_property
    def _workload(self) -> Workload:
        return Workload(self._load, integrable("service", self.service))

    def _wait_cdf(self, t: Floats) -> Floats:
        exact = (t >= 0) & (t < MAX_STATES / 10 * self.service.mean) & (self.service.variance == 0)
        tail = self._workload.tail(np.where(exact, 0, t), with_service=False)
        result = np.where(t < 0, 0, 1 - tail)
        if exact.any():
            result[exact] = self._franx(t[exact] / self.service.mean)
        return result

    def _exponential_tail(self, t: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(-np.maximum(t, 0) / self.service.mean * (1 - self._load))

    def _wait_sf(self, t: Floats) -> Floats:
        if is_exponential(self.service):
            return np.where(t < 0, 1, self._load * self._exponential_tail(t))
        exact = (t > 0) & (t < MAX_STATES / 10 * self.service.mean) & (self.service.variance == 0)
        result = np.where(t < 0, 1, self._workload.tail(np.where(exact, 0, t), with_service=False))
        result[exact] = [self._franx_tail(time / self.service.mean) for time in t[exact]]
        return result

    def _franx_tail(self, services: float) -> float:
        """The complement of `_franx`, term by term. A far tail needs many more arrivals."""
        whole, fraction = divmod(services, 1)
        j = np.arange(200.0)
        too_many = np.where(j > whole, 1, self._sf(np.maximum(whole + 1 - j, 0)))
        return float(poisson_pmf(j, self._load * (1 - fraction)) @ too_many)

    def _sojourn_sf(self, t: Floats) -> Floats:
        if is_exponential(self.service):
            return self._exponential_tail(t)
        if self.service.variance == 0:
            return self._wait_sf(np.asarray(t - self.service.mean))
        delayed = self._workload.tail(t, with_service=True)
        return np.minimum((1 - self._load) * self.service.sf(t) + delayed, 1)

    def _max_wait(self) -> float:
        return math.inf if self.lam else 0.0

    def _franx(self, services: Floats) -> Floats:
        """Franx's formula for the chance of waiting at most so many constant services.

        With k whole services and a fraction f, it is the chance that N plus the arrivals in
        the remaining 1 − f is at most k + 1, those arrivals being at most k.
        """
        fraction, whole = np.modf(services)
        at_most = np.cumsum(self._departures.covering(whole + 1))
        arrivals, result = self._load * (1 - fraction), np.zeros_like(services)
        for j in range(25):  # fewer than one is expected, and 1/25! is negligible
            room = np.clip(whole + 1 - j, 0, len(at_most) - 1).astype(int)
            result += (j <= whole) * at_most[room] * arrivals**j / float(math.factorial(j))
        return np.where(services == 0, 1 - self._load, np.minimum(result * np.exp(-arrivals), 1))

    def _sojourn_cdf(self, t: Floats) -> Floats:
        if self.service.variance == 0:
            return self._wait_cdf(np.asarray(t - self.service.mean))
        delayed = self._load - self._workload.tail(t, with_service=True)
        return np.minimum((1 - self._load) * self.service.cdf(t) + delayed, 1)
