"""M/G/1 whose server goes away between visits to the queue."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from colas._numerics.counts import tail_sums
from colas.distributions import Distribution
from colas.queues.embedded import Count, SumOfCounts, added, states_up_to
from colas.queues.laws import duration, integrable, poisson_tails, residual_work, whole_law
from colas.queues.mg1 import MG1, PoissonFed
from colas.queues.workload import Workload
from colas.validation import Floats, flag, integer


@dataclass(frozen=True, repr=False)
class Vacations(PoissonFed, SumOfCounts):
    """Poisson arrivals at rate `lam`; after each visit the server leaves for a `vacation`.

    A visit lasts until the queue is empty or, if `gated`, until those found on returning are
    served. A server that finds nobody leaves again at once, so even with `lam=0` a customer
    would wait for a vacation to end. All times are independent; the order is FIFO.

    >>> from colas.distributions import Exponential
    >>> Vacations(0.5, Exponential(mean=1), vacation=Exponential(mean=2)).Wq
    3.0
    >>> Vacations(0.5, Exponential(mean=1), vacation=Exponential(mean=2), gated=True).Wq
    5.0
    """

    vacation: Distribution
    gated: bool = False
    _labels: ClassVar[dict[str, str]] = {
        "vacation": "Ley de la duración de unas vacaciones",
        "gated": "Si solo se atiende a los que esperaban al volver",
        "cycle_moment": "Momento k del tiempo entre dos vueltas del servidor",
        "polled_moment": "Momento k de la cola que el servidor encuentra al volver",
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(vacation=duration("vacation", self.vacation), gated=flag("gated", self.gated))

    @property
    def name(self) -> str:
        return "M/G/1 con vacaciones"

    def _prob_wait(self) -> float:
        return 1.0  # the server is always either busy or away

    def _Wq(self) -> float:
        rest_of_vacation = self.vacation.moment(2) / (2 * self.vacation.mean)
        behind_the_gate = self._load * self.cycle_moment(1) if self.gated else 0
        return super()._Wq() + rest_of_vacation + behind_the_gate

    @property
    def Lq(self) -> float:
        """Mean number waiting; 0 if nobody comes, even when the mean wait would be infinite."""
        return super().Lq if self.lam else 0.0

    @property
    def L(self) -> float:
        """Mean number in the system."""
        return self.Lq + self._load

    @cached_property
    def _always_there(self) -> MG1:
        """N is that of this queue, plus those present at an instant of a vacation."""
        return MG1(self.lam, self.service)

    def _count(self, n: Floats, measure: str) -> Count:
        if self.gated:
            raise self._no_formula(measure)
        states, vacation = states_up_to(n), integrable("vacation", self.vacation)
        plain = self._always_there.pmf(states), self._always_there.sf(states)
        if not self.lam:
            return plain
        tails, beyond = poisson_tails(vacation, self.lam, states.size)
        later, mean = tail_sums(np.append(tails[1:], beyond)), self.lam * vacation.mean
        return added(plain, (tails / mean, later / mean))

    def _variance(self) -> float:
        if not self.lam:
            return 0.0
        elapsed, load = whole_law("vacation", self.vacation).residual(), self._load
        mean, spread = elapsed.mean, elapsed.variance  # of the time over which they have come
        if self.gated:  # it includes the last visit
            cycle = self.cycle_moment(1)
            work = 2 * residual_work(self.lam, self.service) * cycle
            mean += load * cycle
            spread += (work + load**2 * self.vacation.variance) / ((1 - load) * (1 + load))
        return self._always_there.variance + self.lam * (mean + self.lam * spread)

    @cached_property
    def _workload(self) -> Workload:
        if self.gated or self._only_moments:
            raise self._no_formula("las leyes de la espera y de la estancia")
        service, away = integrable("service", self.service), integrable("vacation", self.vacation)
        return Workload(self._load, service, vacation=away)

    def _wait_sf(self, t: Floats) -> Floats:
        return self._workload.tail(t, with_service=False)

    def _sojourn_sf(self, t: Floats) -> Floats:
        return self._workload.tail(t, with_service=True)

    def _max_wait(self) -> float:
        return math.inf if self.lam else self.vacation._bounds[1]

    def cycle_moment(self, k: int) -> float:
        """E[Cᵏ] for k = 1 or 2, C being the time from one return of the server to the next."""
        k = integer("k", k, most=2)
        self._require_stable()
        load, away, away_squared = self._load, self.vacation.mean, self.vacation.moment(2)
        cycle = away / (1 - load)
        if k == 1:
            return cycle
        if away_squared == math.inf:
            return math.inf
        work_variance = 2 * residual_work(self.lam, self.service) * cycle
        own_terms = away_squared + 2 * load * away * cycle
        if self.gated:
            return (own_terms + work_variance) / ((1 - load) * (1 + load))
        return own_terms + (load**2 * away_squared + work_variance) / (1 - load) ** 2

    def polled_moment(self, k: int) -> float:
        """E[Qᵏ] for k = 1 or 2, Q being the number that the server finds on returning."""
        k = integer("k", k, most=2)
        self._require_stable()
        # They are the Poisson arrivals of the last cycle if gated, or else of the last vacation.
        moment = self.cycle_moment if self.gated else self.vacation.moment
        mean = self.lam * moment(1)
        return mean if k == 1 or mean == 0 else mean + self.lam * (self.lam * moment(2))
