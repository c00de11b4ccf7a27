"""Classes of customers served by priority: M/G/1, and M/M/c with one service law."""

import math
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from colas.birth_death import MAX_SIZE
from colas.distributions import Distribution
from colas.distributions.quadrature import gauss_rule
from colas.queues.base import Queue
from colas.queues.erlang import erlang_b, erlang_c
from colas.queues.laws import (
    duration,
    is_exponential,
    prob_interrupted,
    residual_work,
    working_rate,
)
from colas.queues.markovian import MMc
from colas.queues.rules import below_one
from colas.validation import Floats, flag, integer, non_negative


@dataclass(frozen=True, repr=False)
class Priority(Queue):
    """Class k arrives as a Poisson stream of rate `lams[k]` and needs `services[k]`.

    Class 0 goes first, and each class is served in order of arrival. If `preemptive`, an
    interrupted service resumes where it stopped, and interruptions count as waiting. Measures are
    arrays with one entry per class. If only lower classes are overloaded `stable` is False, but
    the upper ones keep their finite waits and the others read `inf`.

    With several `servers`, waits have a formula only if all classes share one exponential law.
    Whoever is interrupted is the latest arrival of the lowest class in service. `pmf`, `cdf`, `sf`
    and `variance` count all the classes together.

    >>> from colas.distributions import Deterministic
    >>> Priority([0.5, 0.25], [Deterministic(1), Deterministic(1)]).Wq.tolist()
    [0.75, 3.0]
    >>> Priority([0.5, 2], [Deterministic(1), Deterministic(1)]).Wq.tolist()
    [1.0, inf]
    """

    lams: Sequence[float]
    services: Sequence[Distribution]
    preemptive: bool = False
    servers: int = 1
    capacity: ClassVar[float] = math.inf
    _labels: ClassVar[dict[str, str]] = {
        "lams": "Tasa de llegadas de cada clase; la 0 va primero",
        "services": "Ley del tiempo de servicio de cada clase",
        "preemptive": "Si una clase más alta interrumpe el servicio",
        "conserved_wait": "Suma de ρₖ·Wqₖ, que no depende del orden de las clases",
    }

    def __post_init__(self) -> None:
        self._set(
            lams=tuple(non_negative(*item) for item in per_class("lams", self.lams)),
            services=tuple(duration(*item) for item in per_class("services", self.services)),
            preemptive=flag("preemptive", self.preemptive),
            servers=integer("servers", self.servers, most=MAX_SIZE),
        )
        if not 0 < len(self.lams) == len(self.services):
            raise ValueError(
                "lams y services deben tener un elemento por clase, y al menos uno, "
                f"pero tienen {len(self.lams)} y {len(self.services)}."
            )

    @property
    def name(self) -> str:
        law = "M" if self.servers > 1 and all(map(is_exponential, self.services)) else "G"
        return f"M/{law}/{self.servers} con prioridades"

    @property
    def _one_exponential(self) -> bool:
        mean = self.services[0].mean
        alike = all(math.isclose(law.mean, mean, rel_tol=1e-12) for law in self.services)
        return alike and all(map(is_exponential, self.services))

    def _all_busy(self, measure: str) -> float:
        """The chance that no server is free."""
        load = self._loads[-1]
        if self.servers == 1 or not self.stable:
            return min(load, 1.0)
        if not self._one_exponential:
            raise self._no_formula(measure)
        return erlang_c(load * self.servers, self.servers)

    @property
    def _loads(self) -> list[float]:
        """Entry k is the load per server of the classes above k; the last is that of them all."""
        loads = [lam * law.mean for lam, law in zip(self.lams, self.services, strict=True)]
        return [math.fsum(loads[:k]) / self.servers for k in range(len(loads) + 1)]

    @property
    def _stable_classes(self) -> int:
        return sum(map(below_one, self._loads[1:]))

    @property
    def stable(self) -> bool:
        return self._stable_classes == len(self.lams)

    def _overload(self) -> str:
        first = self._stable_classes
        return (
            f"la carga acumulada hasta la clase {first} es {self._loads[first + 1]:.6g}, "
            "que no es menor que 1"
        )

    def _require_stable(self) -> None:
        if self._stable_classes == 0:
            super()._require_stable()

    def _mean_service(self) -> Floats:
        return np.array([law.mean for law in self.services])

    def _throughput(self) -> Floats:
        served, first = np.array(self.lams), self._stable_classes
        if not self.stable:  # the first overloaded class takes all the time that is left
            served[first] = self.servers * (1 - self._loads[first]) / self.services[first].mean
            served[first + 1 :] = 0
        return served

    def _residuals(self) -> list[float]:
        """The mean work left in the server by each class, counting only what is really served."""
        return list(map(residual_work, self._throughput().tolist(), self.services))

    def _waits_with_several_servers(self) -> Floats:
        if not self._one_exponential:
            raise self._no_formula("Wq")
        loads, c, mean = self._loads, self.servers, self.services[0].mean
        waits, next_free = np.full(len(self.lams), math.inf), self._all_busy("Wq") * mean / c
        for k in range(self._stable_classes):
            if self.preemptive:  # classes 0…k are an M/M/c of their own
                waits[k] = mean * _queue_per_erlang(c * loads[k], c * loads[k + 1], c)
            else:
                waits[k] = next_free / (1 - loads[k]) / (1 - loads[k + 1])
        return waits

    def _Wq(self) -> Floats:
        if self.servers > 1:
            return self._waits_with_several_servers()
        loads, residuals = self._loads, self._residuals()
        waits = np.full(len(self.lams), math.inf)
        for k in range(self._stable_classes):
            in_the_way = sum(residuals[: k + 1] if self.preemptive else residuals)
            interruptions = self.services[k].mean * loads[k] if self.preemptive else 0
            waits[k] = (in_the_way / (1 - loads[k + 1]) + interruptions) / (1 - loads[k])
        return waits

    def _little(self, times: Floats) -> Floats:
        """A starved class piles up though none of it is served; one that never comes does not."""
        return np.array(self.lams) * np.where(np.array(self.lams) > 0, times, 0)

    @property
    def Lq(self) -> Floats:  # type: ignore[override]
        """Mean number of each class waiting or interrupted."""
        return self._little(self.Wq)

    @property
    def L(self) -> Floats:  # type: ignore[override]
        """Mean number of each class in the system."""
        return self._little(self.W)

    if TYPE_CHECKING:  # the inherited measures, which here have an entry per class

        @property
        def Wq(self) -> Floats: ...  # type: ignore[override]
        @property
        def W(self) -> Floats: ...  # type: ignore[override]
        @property
        def throughput(self) -> Floats: ...  # type: ignore[override]
        @property
        def utilization(self) -> Floats: ...  # type: ignore[override]
        @property
        def blocking(self) -> Floats: ...  # type: ignore[override]
        @property
        def prob_wait(self) -> Floats: ...  # type: ignore[override]

    def _as_one_class(self, measure: str) -> Queue:
        """With one exponential law, the order of service does not change the total present."""
        super()._require_stable()
        if not self._one_exponential:
            raise self._no_formula(measure)
        return MMc(math.fsum(self.lams), 1 / self.services[0].mean, self.servers)

    def _only_asks_if_empty(self, n: Floats) -> bool:
        """One server is busy a share ρ of the time, whatever the laws."""
        return self.servers == 1 and self.stable and not n.any()

    def _pmf(self, n: Floats) -> Floats:
        if self._only_asks_if_empty(n):
            return np.full_like(n, 1 - self._loads[-1])
        return self._as_one_class("pmf").pmf(n)

    def _cdf(self, n: Floats) -> Floats:
        return self._pmf(n) if self._only_asks_if_empty(n) else self._as_one_class("cdf").cdf(n)

    def _sf(self, n: Floats) -> Floats:
        if self._only_asks_if_empty(n):
            return np.full_like(n, self._loads[-1])
        return self._as_one_class("sf").sf(n)

    def _variance(self) -> float:
        return self._as_one_class("variance").variance

    def _blocking(self) -> Floats:
        return np.zeros(len(self.lams))

    def _prob_wait(self) -> Floats:
        loads = self._loads
        if self.preemptive and self.servers > 1:
            raise self._no_formula("prob_wait")
        result = np.full(len(self.lams), self._all_busy("prob_wait"))
        if self.preemptive:
            for k in range(self._stable_classes):
                above = sum(map(working_rate, self.lams[:k], self.services))
                busy, interrupted = loads[k + 1], prob_interrupted(above, self.services[k])
                result[k] = min(busy + (1 - busy) * interrupted, 1.0)
        return result

    @property
    def conserved_wait(self) -> float:
        """The conservation law: ρ·E[R] / (1 − ρ), which Σ ρₖ·Wqₖ equals in any order of classes.

        With preemption the sum equals it when every service is exponential. With several
        servers ρₖ is the load per server, and R the time until one of them is free.
        """
        super()._require_stable()
        residual = sum(self._residuals())
        if self.servers > 1:
            residual = self._all_busy("conserved_wait") * self.services[0].mean / self.servers
        return self._loads[-1] * residual / (1 - self._loads[-1])


def _queue_per_erlang(low: float, high: float, c: int) -> float:
    """How much Lq of M/M/c grows between two offered loads, over their difference."""
    before, after = (a * erlang_c(a, c) / (c - a) for a in (low, high))
    if after == 0:
        return 0.0
    if before < 0.99 * after:
        return (after - before) / (high - low)
    # A rare class would be lost in that subtraction, so average the derivative instead.
    shares, weights = gauss_rule(np.array([0.0, 1.0]), order=4)
    a = low + (high - low) * shares
    B = erlang_b(a, c)
    free, scale = c - a, c - a + a * B
    return float(weights @ (c * B / (free * scale) * (1 + free + a / free + a * (1 - B) / scale)))


def per_class(name: str, values: object) -> list[tuple[str, object]]:
    """Each item with the name that an error should give it, such as `lams[2]`."""
    unordered = isinstance(values, str | Mapping | Set) or getattr(values, "ndim", 1) != 1
    if unordered or not isinstance(values, Iterable):
        raise TypeError(f"{name} debe ser una lista con un elemento por clase, pero es {values!r}.")
    return [(f"{name}[{k}]", value) for k, value in enumerate(values)]
