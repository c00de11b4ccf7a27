"""M/G/1 whose server goes away between visits to the queue."""

import math
from dataclasses import dataclass
from typing import ClassVar

from colas.distributions import Distribution
from colas.queues.laws import duration, residual_work
from colas.queues.mg1 import PoissonFed
from colas.validation import flag, integer


@dataclass(frozen=True, repr=False)
class Vacations(PoissonFed):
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
