"""Stations with exponential times, served in order of arrival.

`lam` and `mu` are rates in one same unit of time, `mu` per server; times come out in that unit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from colas._numerics.counts import is_count
from colas.birth_death import MAX_SIZE
from colas.queues.base import Queue
from colas.queues.impatience import Impatient
from colas.queues.rules import checked_sizes, keeps_up
from colas.queues.steady_state import FiniteRoom, NoQueue, SteadyState, UnlimitedRoom
from colas.validation import Floats, checked_rate, integer


def _symbol(size: float) -> str:
    return "∞" if size == math.inf else str(size)


@dataclass(frozen=True, repr=False)
class MarkovianQueue(Queue):
    """M/M/c/K, which the public models name or vary. It is solved when first measured."""

    lam: float
    mu: float
    _other_models: ClassVar[dict[str, str]] = {
        "servers": "MMc",
        "capacity": "MMc",
        "population": "FinitePopulation",
        "spares": "FinitePopulation",
        "size": "BatchArrivals",
        "patience_rate": "ErlangA",
        "service": "MG1 o GGc",
        "interarrival": "GM1 o GGc",
        "discipline": "GGc",
    }

    if TYPE_CHECKING:

        @property
        def capacity(self) -> float: ...

    def __post_init__(self) -> None:
        self._set(lam=checked_rate("lam", self.lam), mu=checked_rate("mu", self.mu, False))
        servers, capacity = checked_sizes(self.servers, self.capacity, MAX_SIZE)
        self._set(servers=servers, capacity=capacity)

    @property
    def name(self) -> str:
        room = "" if self.capacity == math.inf else f"/{self.capacity}"
        return f"M/M/{_symbol(self.servers)}{room}"

    @property
    def stable(self) -> bool:
        return self.capacity < math.inf or keeps_up(self.lam, self.mu, self.servers)

    def _overload(self) -> str:
        limit = "μ" if self.servers == 1 else "cμ"
        return f"λ = {self.lam:.6g} no es menor que {limit} = {self.servers * self.mu:.6g}"

    def _solve(self) -> SteadyState:
        if self.lam == 0 or self.servers == math.inf:
            return NoQueue(self.lam, self.mu)
        if self.capacity == math.inf:
            return UnlimitedRoom(self.lam, self.mu, int(self.servers))
        return FiniteRoom(np.full(int(self.capacity) + 1, self.lam), self.mu, int(self.servers))

    @cached_property
    def _solved(self) -> SteadyState:
        return self._solve()

    def _mean_service(self) -> float:
        return 1 / self.mu

    def _throughput(self) -> float:
        return self._solved.throughput

    def _Wq(self) -> float:
        return self._solved.Wq

    def _blocking(self) -> float:
        return self._solved.blocking

    def _prob_wait(self) -> float:
        return min(self._solved.prob_wait, 1.0)

    def _max_wait(self) -> float:
        return math.inf if self._solved.can_wait else 0.0

    def _pmf(self, n: Floats) -> Floats:
        with np.errstate(over="ignore"):  # a huge n only sends an exponent to -inf
            return np.where(is_count(n), self._solved.pmf(np.where(is_count(n), n, 0)), 0.0)

    def _cdf(self, n: Floats) -> Floats:
        return self._solved.cdf(n)

    def _sf(self, n: Floats) -> Floats:
        return self._solved.sf(n)

    def _variance(self) -> float:
        return self._solved.variance()

    def _over_time(self, law: Callable[[Floats], Floats], t: Floats, limit: float) -> Floats:
        """Extend a law on finite t ≥ 0, which tends to `limit`, to the whole line."""
        with np.errstate(over="ignore"):  # a huge t only sends an exponent to -inf
            values = np.minimum(law(np.where((t > 0) & (t < np.inf), t, 0.0)), 1.0)
        return np.select([t < 0, t == np.inf], [1 - limit, limit], values)

    def _wait_cdf(self, t: Floats) -> Floats:
        return self._over_time(self._solved.wait_cdf, t, 1.0)

    def _wait_sf(self, t: Floats) -> Floats:
        return self._over_time(self._solved.wait_sf, t, 0.0)

    def _sojourn_cdf(self, t: Floats) -> Floats:
        return self._over_time(self._solved.sojourn_cdf, t, 1.0)

    def _sojourn_sf(self, t: Floats) -> Floats:
        return self._over_time(self._solved.sojourn_sf, t, 0.0)

    @property
    def utilization(self) -> float:
        """Share of the time that each server is busy."""
        return min(self.throughput / self.mu / self.servers, 1.0)


@dataclass(frozen=True, repr=False)
class MM1(MarkovianQueue):
    """Poisson arrivals at rate `lam` and one exponential server of rate `mu`.

    `capacity` counts the customer in service; arrivals that find it full are lost, and times
    are per admitted customer. With unlimited room the queue is stable only if `lam < mu`.

    >>> MM1(lam=1, mu=2).W
    1.0
    >>> round(MM1(lam=1, mu=1, capacity=10).L, 9)
    5.0
    """

    capacity: float = math.inf
    servers: ClassVar[int] = 1


@dataclass(frozen=True, repr=False)
class MMc(MarkovianQueue):
    """Poisson arrivals at rate `lam`, and one queue for `servers` exponential servers of rate `mu`.

    `capacity` counts those in service; arrivals that find it full are lost, and times are per
    admitted customer. With unlimited room the queue is stable only if `lam < servers * mu`.

    >>> round(MMc(lam=2, mu=1, servers=3).prob_wait, 4)
    0.4444
    """

    servers: float
    capacity: float = math.inf


@dataclass(frozen=True, repr=False)
class MMInf(MarkovianQueue):
    """Poisson arrivals at rate `lam`, each served at once for an exponential time of rate `mu`.

    >>> MMInf(lam=3, mu=2).L
    1.5
    """

    servers: ClassVar[float] = math.inf
    capacity: ClassVar[float] = math.inf


@dataclass(frozen=True, repr=False)
class FinitePopulation(MarkovianQueue):
    """`population` sources share `servers` exponential servers of rate `mu`.

    Each source asks for service at rate `lam` while it works. One of the `spares` takes its place
    at once, so at most `population` work, and `L` counts those out of order. A request that finds
    `capacity` inside is lost, and its source goes on working. `pmf` is a time average; `blocking`
    and the waits follow what requests find.

    >>> round(FinitePopulation(lam=0.1, mu=1, servers=1, population=6).L, 4)
    0.8451
    """

    servers: float
    population: int
    capacity: float = math.inf
    spares: int = 0
    _other_models: ClassVar[dict[str, str]] = {}  # they would all drop the population
    _labels: ClassVar[dict[str, str]] = {
        "lam": "Tasa a la que pide servicio cada fuente mientras está libre",
        "population": "Número de fuentes",
        "spares": "Repuestos, que no fallan mientras esperan a sustituir a una fuente",
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(population=integer("population", self.population, most=MAX_SIZE))
        self._set(spares=integer("spares", self.spares, least=0, most=MAX_SIZE))

    @property
    def _most_inside(self) -> int:
        return int(min(self.capacity, self.population + self.spares))

    @property
    def name(self) -> str:
        spares = f" con {self.spares} repuesto{'s' * (self.spares > 1)}" if self.spares else ""
        return f"M/M/{_symbol(self.servers)}/{self._most_inside}/{self.population}{spares}"

    @property
    def stable(self) -> bool:
        return True

    def _solve(self) -> SteadyState:
        if self.lam == 0:
            return super()._solve()
        in_order = self.population + self.spares - np.arange(self._most_inside + 1.0)
        birth = self.lam * np.minimum(in_order, self.population)
        return FiniteRoom(birth, self.mu, int(min(self.servers, self._most_inside)))


@dataclass(frozen=True, repr=False)
class ErlangA(MarkovianQueue):
    """M/M/c in which each waiting customer gives up at rate `patience_rate`.

    Nobody leaves during service. Times are per arrival, served or not: a wait ends when service
    starts or patience runs out. `throughput` counts only those served. Any `patience_rate`
    above 0 makes the queue stable; 0 gives M/M/c.

    >>> centre = ErlangA(lam=3, mu=1, servers=2, patience_rate=1)
    >>> round(centre.L, 9), round(centre.abandonment, 4)
    (3.0, 0.4163)
    """

    measures: ClassVar[tuple[str, ...]] = (*Queue.measures, "abandonment")

    servers: float
    patience_rate: float
    _other_models: ClassVar[dict[str, str]] = {}  # they would all drop the patience
    capacity: ClassVar[float] = math.inf
    _labels: ClassVar[dict[str, str]] = {
        "patience_rate": "Tasa a la que abandona cada cliente que espera, θ"
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(patience_rate=checked_rate("patience_rate", self.patience_rate))

    @property
    def name(self) -> str:
        return f"{super().name}+M"

    @property
    def stable(self) -> bool:
        return self.patience_rate > 0 or super().stable

    def _solve(self) -> SteadyState:
        if self.patience_rate == 0 or self.lam == 0 or self.servers == math.inf:
            return super()._solve()
        return Impatient(self.lam, self.mu, int(self.servers), self.patience_rate)

    def _mean_service(self) -> float:
        served = self._throughput() / self.lam if self.lam else 1.0
        return served / self.mu

    @property
    def Lq(self) -> float:
        """Mean number waiting."""
        return self.lam * self.Wq

    @property
    def L(self) -> float:
        """Mean number in the system."""
        return self.lam * self.W

    @property
    def abandonment(self) -> float:
        """Share of arrivals that give up before their service starts."""
        self._require_stable()
        return min(float(self._solved.abandonment), 1.0)
