"""A queue in discrete time that sends one packet per slot."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from colas._numerics.counts import is_count
from colas.display.table import format_value
from colas.distributions.scipy_law import ScipyDiscrete
from colas.queues.base import Queue
from colas.queues.embedded import DepartureChain
from colas.queues.rules import below_one
from colas.validation import Floats


@dataclass(frozen=True, repr=False)
class SlottedQueue(Queue):
    """X' = max(X − 1, 0) + A, where X counts the packets at the end of a slot.

    `arrivals`, the law of A, is a frozen discrete scipy.stats law on 0, 1, 2…, independent from
    slot to slot. Times are in slots, from the end of the one in which the packet arrives.

    >>> from scipy.stats import binom
    >>> queue = SlottedQueue(binom(4, 0.2))
    >>> round(queue.L, 6), round(queue.pmf(1), 6)
    (2.0, 0.288281)
    """

    arrivals: Any
    servers: ClassVar[int] = 1
    capacity: ClassVar[float] = math.inf
    _labels: ClassVar[dict[str, str]] = {"arrivals": "Ley del número de llegadas en una ranura"}

    def __post_init__(self) -> None:
        from scipy.stats import rv_discrete

        if isinstance(self.arrivals, rv_discrete) and self.arrivals.numargs == 0:
            self._set(arrivals=self.arrivals.freeze())  # rv_discrete(values=…) has no parameters
        family = getattr(self.arrivals, "dist", None)
        if not isinstance(family, rv_discrete):
            raise TypeError(
                "arrivals debe ser una distribución discreta de scipy.stats con sus parámetros, "
                f"como poisson(0.7), pero vale {self.arrivals!r}."
            )
        lowest = np.asarray(self.arrivals.support()[0], dtype=float)
        steps = np.diff(getattr(family, "xk", [0]))
        if lowest.ndim or not is_count(np.append(steps, lowest)).all():
            raise ValueError(
                "arrivals debe ser una sola distribución, con parámetros válidos y valores "
                f"en 0, 1, 2…, pero es {self._law_name()}."
            )

    def _law_name(self) -> str:
        if hasattr(self.arrivals.dist, "xk"):
            return f"rv_discrete({format_value([self.arrivals.dist.xk, self.arrivals.dist.pk])})"
        return repr(ScipyDiscrete(self.arrivals))

    @property
    def name(self) -> str:
        return "en tiempo discreto"

    def _title(self) -> str:
        return f"Cola {self.name} (arrivals={self._law_name()})"

    @cached_property
    def _load(self) -> float:
        with np.errstate(all="ignore"):  # scipy also works out a skewness, 0/0 for a constant
            return float(self.arrivals.mean())

    @property
    def stable(self) -> bool:
        return below_one(self._load) or bool(self._load == 1 and self.arrivals.sf(1) == 0)

    def _overload(self) -> str:
        return f"llegan de media {self._load:.6g} paquetes por ranura y solo sale uno"

    def _mean_service(self) -> float:
        return 1.0

    def _throughput(self) -> float:
        return self._load

    def _tails(self, count: int) -> Floats:
        return np.maximum(ScipyDiscrete(self.arrivals).sf(np.arange(count)), 0)

    @cached_property
    def _crowding(self) -> tuple[float, float]:
        """E[max(A − 1, 0)] and E[A(A − 1)] / 2: packets behind another, and pairs of packets."""
        tails = self._tails(1000)
        if tails[-1] == 0:  # summing keeps the precision of a light load
            return float(tails[1:].sum()), float(tails @ np.arange(len(tails)))
        with np.errstate(all="ignore"):
            pairs = (float(self.arrivals.var()) + self._load**2 - self._load) / 2
        return self._load - tails[0], math.inf if math.isnan(pairs) else pairs

    def _Wq(self) -> float:
        pairs = self._crowding[1]
        return pairs / self._load / (1 - self._load) if pairs else 0.0

    def _prob_wait(self) -> float:
        behind = self._crowding[0]
        return min(behind / self._load / self.arrivals.pmf(0), 1.0) if behind else 0.0

    @cached_property
    def _chain(self) -> DepartureChain:
        return DepartureChain(self._load, self._tails, self._later_tails)

    def _later_tails(self, count: int) -> float:
        tails = self._tails(2 * count + 10_000)
        if tails[-1] <= 1e-17 * tails[count]:
            return float(tails[count:].sum())
        return max(self._load - math.fsum(tails[:count]), 0)  # so heavy that little cancels

    def _sf(self, n: Floats) -> Floats:
        return self._chain.sf(n) if self._crowding[0] else self._load * (n == 0)

    def _variance(self) -> float:
        if self._crowding[0] == 0:
            return self._load * (1 - self._load)
        tails, pairs, k = self._tails(1000), 2 * self._crowding[1], np.arange(1000.0)
        triples = 3 * float(tails @ (k * (k - 1)))
        if tails[-1] > 0:
            cube = ScipyDiscrete(self.arrivals).moment(3)
            triples = max(cube - 3 * pairs - self._load, triples) if cube < math.inf else cube
        return self._chain.variance(pairs, triples)

    def _pmf(self, n: Floats) -> Floats:
        if self._crowding[0] == 0:  # never two packets in a slot, so X is just A
            return np.select([n == 0, n == 1], [1 - self._load, self._load])
        return self._chain.pmf(n)

    def _sojourn_cdf(self, t: Floats) -> Floats:
        if self._crowding[0] == 0:
            return np.where(t >= 1, 1.0, 0.0)
        # A share P(X = n) / ρ of the packets stays exactly n slots.
        stays = self._chain.covering(t)[1:] / self._load
        within = np.minimum(np.append(0, np.cumsum(stays)), 1)
        return np.where(t == math.inf, 1.0, within[np.clip(t, 0, len(stays)).astype(int)])

    def _wait_cdf(self, t: Floats) -> Floats:
        return self._sojourn_cdf(np.floor(t) + 1)

    def _sojourn_sf(self, t: Floats) -> Floats:
        longer = self.sf(t) / self._load if self._crowding[0] else 0.0
        return np.where(t < 1, 1.0, np.minimum(longer, 1))

    def _wait_sf(self, t: Floats) -> Floats:
        return self._sojourn_sf(np.floor(t) + 1)

    def _max_service(self) -> float:
        return 1.0
