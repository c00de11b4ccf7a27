"""The general station, which borrows the formulas of whichever special case it is."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from colas._guidance import guided
from colas._numerics.counts import is_count
from colas.distributions import Distribution
from colas.errors import NoFormulaError
from colas.queues.base import Queue
from colas.queues.gm1 import GM1
from colas.queues.laws import (
    always_a_free_server,
    duration,
    is_exponential,
    kendall_letter,
    only_two_moments,
    prob_interrupted,
    whole_law,
    working_rate,
)
from colas.queues.markovian import MMc, MMInf
from colas.queues.mg1 import MG1
from colas.queues.rules import PREEMPTIVE, ROUNDING, below_one, checked_discipline, checked_sizes
from colas.queues.special_cases import MG1K, GMc, MDc
from colas.validation import Floats, vector


@dataclass(frozen=True, repr=False)
class GGc(Queue):
    """Independent `interarrival` and `service` times, and `capacity` places, servers included.

    `discipline` is "fifo", "lifo" (no preemption) or "random"; with one server, also
    "lifo-preemptive" or "ps" (processor sharing), where Wq = W − mean service. A measure is
    exact or raises `NoFormulaError`; the only approximation is `approx_Wq`.

    >>> from colas.distributions import Deterministic, Exponential
    >>> GGc(Deterministic(2), Deterministic(1)).L
    0.5
    >>> GGc(Exponential(rate=0.5), Deterministic(1), discipline="ps").W
    2.0
    """

    interarrival: Distribution
    service: Distribution
    servers: float = 1
    capacity: float = math.inf
    discipline: str = "fifo"
    _labels: ClassVar[dict[str, str]] = {
        "approx_Wq": "Espera aproximada, de Kingman o de Allen y Cunneen"
    }

    def __post_init__(self) -> None:
        servers, capacity = checked_sizes(self.servers, self.capacity)
        self._set(
            interarrival=duration("interarrival", self.interarrival),
            service=duration("service", self.service),
            servers=servers,
            capacity=capacity,
            discipline=checked_discipline(self.discipline, servers),
        )

    @property
    def name(self) -> str:
        parts = [kendall_letter(self.interarrival), kendall_letter(self.service), str(self.servers)]
        if self.capacity < math.inf:
            parts.append(str(self.capacity))
        return "/".join(parts).replace("inf", "∞")

    @property
    def _load(self) -> float:
        """The offered load, in erlangs. Within rounding of a whole number, it is that number."""
        load = self.service.mean / self.interarrival.mean
        whole = round(load, 0)
        return whole if math.isclose(load, whole, rel_tol=ROUNDING) else load

    @property
    def _clockwork(self) -> bool:
        return self.interarrival.variance == self.service.variance == 0

    @property
    def _keeps_pace(self) -> bool:
        """A server is always free on arrival, as in D/D/c even at full load."""
        if self._clockwork:
            return self._load <= self.servers
        return always_a_free_server(self.interarrival, self.service, self.servers)

    @property
    def _one_at_a_time(self) -> bool:
        return always_a_free_server(self.interarrival, self.service, 1)

    @property
    def _nobody_waits(self) -> bool:
        return self.capacity == self.servers or self._keeps_pace

    @property
    def stable(self) -> bool:
        return self.capacity < math.inf or self._keeps_pace or below_one(self._load / self.servers)

    def _overload(self) -> str:
        limit = "es mayor que 1" if self._clockwork else "no es menor que 1"
        return f"la carga por servidor ρ = {self._load / self.servers:.6g} {limit}"

    @property
    def _has_approximation(self) -> bool:
        return self.capacity == math.inf and self.discipline not in PREEMPTIVE

    def _way_out(self, measure: str) -> str:
        if measure == "Wq" and self._has_approximation and self._only_moments:
            return f"modelo.approx_Wq da una espera aproximada. {super()._way_out(measure)}"
        return super()._way_out(measure)

    def _twin(self, measure: str) -> Queue:
        """A simpler model with the same law of N, and so with the same means."""
        try:
            twin = self._special_case
        except ValueError as too_large:  # the simpler models limit their sizes and rates
            raise NoFormulaError(f"{too_large} {self._way_out(measure)}") from None
        if twin is None:
            raise self._no_formula(measure)
        return twin

    @cached_property
    def _special_case(self) -> Queue | None:
        lam, mu = 1 / self.interarrival.mean, 1 / self.service.mean
        poisson, memoryless = is_exponential(self.interarrival), is_exponential(self.service)
        # With no waiting room, or if all start at once, only the mean service matters.
        insensitive = self.capacity == self.servers or self.discipline in PREEMPTIVE
        if poisson and self.servers == math.inf:
            return MMInf(lam, mu)
        if poisson and (memoryless or insensitive):
            return MMc(lam, mu, int(self.servers), self.capacity)
        if poisson and self.servers == 1 and self.capacity == math.inf:
            return MG1(lam, self.service)
        if memoryless and self.servers == 1:
            return GM1(self.interarrival, mu, self.capacity)
        if only_two_moments(self.interarrival) or only_two_moments(self.service):
            return None
        if poisson and self.servers == 1:
            return MG1K(lam, self.service, int(self.capacity))
        if self.servers < self.capacity == math.inf:
            if poisson and self.service.variance == 0:
                return MDc(lam, self.service.mean, int(self.servers))
            if memoryless:
                return GMc(lam, mu, int(self.servers), self.interarrival)
        return None

    def _mean_service(self) -> float:
        return self.service.mean

    def _blocking(self) -> float:
        if self.capacity == math.inf or self._keeps_pace:
            return 0.0
        if self._clockwork and self.capacity == self.servers:
            return 1 - self.servers / math.ceil(self._load)  # a server waits for the next arrival
        if self._clockwork and self.discipline not in PREEMPTIVE:
            return 1 - self.servers / self._load  # the servers never rest
        return self._twin("blocking").blocking

    def _throughput(self) -> float:
        if self.capacity == math.inf or self._clockwork or self._keeps_pace:
            return (1 - self._blocking()) / self.interarrival.mean
        return self._twin("throughput").throughput

    def _Wq(self) -> float:
        return 0.0 if self._nobody_waits else self._twin("Wq").Wq

    @property
    def Lq(self) -> float:
        """Mean number waiting."""
        return 0.0 if self._nobody_waits else super().Lq

    @property
    def utilization(self) -> float:
        """Share of the time that each server is busy."""
        return min(super().utilization, 1.0)  # D/D/c at full load may round upwards

    def _prob_wait(self) -> float:
        if self._nobody_waits:
            return 0.0
        if self.discipline not in PREEMPTIVE:
            return self._twin("prob_wait").prob_wait
        if self.capacity < math.inf or not is_exponential(self.interarrival):
            raise self._no_formula("prob_wait")
        others = working_rate(1 / self.interarrival.mean, self.service)
        # Sharing also slows whoever finds the server busy, unless they need no service.
        busy = self._load if self.discipline == "ps" else 0.0
        interrupted = prob_interrupted(others, self.service)
        return min(busy * self.service.sf(0) + (1 - busy) * interrupted, 1.0)

    @property
    def _alternates(self) -> bool:
        """Whether N only takes the two whole numbers round the load."""
        return self._keeps_pace and (self._clockwork or self._one_at_a_time)

    def _pmf(self, n: Floats) -> ArrayLike:
        if self._alternates:
            return is_count(n) * np.maximum(1 - np.abs(n - self._load), 0)
        return self._twin("pmf").pmf(n)

    def _cdf(self, n: Floats) -> ArrayLike:
        return np.clip(n + 1 - self._load, 0, 1) if self._alternates else self._twin("cdf").cdf(n)

    def _sf(self, n: Floats) -> ArrayLike:
        return np.clip(self._load - n, 0, 1) if self._alternates else self._twin("sf").sf(n)

    def _variance(self) -> float:
        fraction = self._load % 1
        return fraction * (1 - fraction) if self._alternates else self._twin("variance").variance

    def _in_order(self, measure: str) -> Queue:
        """The twin, for a law of times: those do depend on the discipline."""
        if self.discipline != "fifo":
            raise self._no_formula(measure)
        return self._twin(measure)

    def _wait_cdf(self, t: Floats) -> ArrayLike:
        return 1.0 * (t >= 0) if self._nobody_waits else self._in_order("wait_cdf").wait_cdf(t)

    def _wait_sf(self, t: Floats) -> ArrayLike:
        return 1.0 * (t < 0) if self._nobody_waits else self._in_order("wait_sf").wait_sf(t)

    def _wait_quantile(self, p: float) -> float:
        return 0.0 if self._nobody_waits else self._in_order("wait_quantile").wait_quantile(p)

    def _sojourn_cdf(self, t: Floats) -> ArrayLike:
        if self._nobody_waits:
            return whole_law("service", self.service).cdf(t)
        return self._in_order("sojourn_cdf").sojourn_cdf(t)

    def _sojourn_sf(self, t: Floats) -> ArrayLike:
        if self._nobody_waits:
            return whole_law("service", self.service).sf(t)
        return self._in_order("sojourn_sf").sojourn_sf(t)

    def _sojourn_quantile(self, p: float) -> float:
        if self._nobody_waits:
            return super()._sojourn_quantile(p)
        return self._in_order("sojourn_quantile").sojourn_quantile(p)

    @property
    def approx_Wq(self) -> float:
        """An approximation: the wait of M/M/c times the mean of the two squared variations.

        This is Kingman's formula for one server and Allen–Cunneen's for several. It is exact
        for M/M/c and M/G/1, and otherwise improves as the load nears 1.
        """
        self._require_stable()
        if self.capacity == self.servers or (self._clockwork and self._keeps_pace):
            return 0.0
        if not self._has_approximation:
            raise NoFormulaError(
                "approx_Wq solo vale con capacidad ilimitada y sin interrumpir los servicios. "
                + self._way_out("approx_Wq")
            )
        markovian = MMc(1 / self.interarrival.mean, 1 / self.service.mean, int(self.servers)).Wq
        variability = (self.interarrival.scv + self.service.scv) / 2
        return markovian * variability if variability < math.inf else math.inf


@guided
def lindley(interarrivals: ArrayLike, services: ArrayLike) -> Floats:
    """The wait of each customer at one FIFO server that starts empty.

    `interarrivals[n]` runs from the arrival of customer n to that of customer n + 1, so the
    last one may be left out.

    >>> lindley([1, 1, 5], [3, 1, 1, 2]).tolist()
    [0.0, 2.0, 2.0, 0.0]
    """
    gaps = vector("interarrivals", interarrivals, allow_empty=True)
    work = vector("services", services, allow_empty=True)
    if len(work) - len(gaps) not in (0, 1):
        raise ValueError(
            f"interarrivals tiene {len(gaps)} tiempos y services tiene {len(work)}: "
            "debe tener los mismos o uno menos."
        )
    waits = [0.0]
    for service, gap in zip(work.tolist(), gaps.tolist(), strict=False):
        waits.append(max(waits[-1] + service - gap, 0.0))
    return np.array(waits[: len(work)])
