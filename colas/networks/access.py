"""A channel shared out in advance. The unit of time is one packet sent on the whole channel."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from colas.distributions import Deterministic
from colas.queues.embedded import Count, SumOfCounts, added, states_up_to
from colas.queues.mg1 import MG1
from colas.queues.rules import below_one
from colas.queues.steady_state import each
from colas.validation import Floats, flag, integer, non_negative

MOST_SOURCES = 1_000_000


@dataclass(frozen=True, repr=False)
class Channel(SumOfCounts):
    """Equal Poisson sources, of total rate `lam`, each with its own queue of equal packets.

    A source can start one packet every `sources` units of time. `L`, `Lq` and `throughput` count
    all the sources together.
    """

    lam: float
    sources: int
    _labels: ClassVar[dict[str, str]] = {
        "lam": "Paquetes por unidad de tiempo, entre todas las fuentes",
        "sources": "Número de fuentes",
    }

    def __post_init__(self) -> None:
        self._set(
            lam=non_negative("lam", self.lam),
            sources=integer("sources", self.sources, most=MOST_SOURCES),
        )

    @property
    def stable(self) -> bool:
        return below_one(self.lam)

    def _overload(self) -> str:
        return f"llegan λ = {self.lam:.6g} paquetes por unidad de tiempo, y el canal transmite 1"

    @property
    def _takes_turns(self) -> bool:
        return True

    def _throughput(self) -> float:
        return self.lam

    def _prob_wait(self) -> float:
        return 1.0 if self._takes_turns else self.lam

    def _Wq(self) -> float:
        """The M/D/1 wait, plus half a cycle if packets can only start on their turn."""
        in_line = self.lam * self.sources / (2 * (1 - self.lam))
        return in_line + (self.sources / 2 if self._takes_turns else 0)

    @cached_property
    def _one_source(self) -> MG1:
        """The queue of a source that needs no turn, with time in cycles."""
        return MG1(self.lam, Deterministic(1))

    def _turn_tail(self, cycles: float) -> float:
        """A packet waits for the next turn, and a cycle more for each one that it has ahead."""
        from scipy.special import gammainc

        if not self.lam or cycles == math.inf:
            return max(1 - cycles, 0.0)
        (whole, fraction), queue = divmod(cycles, 1), self._one_source
        # Exactly `whole` ahead: j of this same cycle, which is still young, and the rest left over.
        j = np.arange(min(whole + 1, 200))
        left_over = queue.pmf(whole - j + 1) + (j == whole) * queue.pmf(0)
        early = left_over @ gammainc(j + 1, self.lam * (1 - fraction))
        return min((queue.sf(whole + 1) + float(early)) / self.lam, 1.0)

    def _wait_sf(self, t: Floats) -> Floats:
        if not self._takes_turns:
            return self._one_source.wait_sf(t / self.sources)
        return np.where(t <= 0, 1, each(self._turn_tail, np.maximum(t, 0) / self.sources))

    def _sojourn_sf(self, t: Floats) -> Floats:
        return self._wait_sf(np.asarray(t - self._mean_service()))

    def _max_wait(self) -> float:
        return math.inf if self.lam else self.sources * self._takes_turns

    def _max_service(self) -> float:
        return self._mean_service()

    def _count(self, n: Floats, measure: str) -> Count:
        """Without turns the sources are independent, and their counts are added by doubling."""
        if self._takes_turns:
            raise self._no_formula(measure)
        states = states_up_to(n)
        total = one = self._one_source.pmf(states), self._one_source.sf(states)
        for digit in f"{self.sources:b}"[1:]:
            total = added(total, total)
            if digit == "1":
                total = added(total, one)
        return total

    def _variance(self) -> float:
        if self._takes_turns:
            raise self._no_formula("variance")
        return self.sources * self._one_source.variance


@dataclass(frozen=True, repr=False)
class FDMA(Channel):
    """Each source has a band of its own, on which a packet takes `sources` units of time.

    If `slotted`, packets start only at the multiples of that time.

    >>> FDMA(lam=0.5, sources=10).W, FDMA(lam=0.5, sources=10, slotted=True).W
    (15.0, 20.0)
    """

    slotted: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(slotted=flag("slotted", self.slotted))

    @property
    def servers(self) -> int:
        return self.sources

    @property
    def _takes_turns(self) -> bool:
        return self.slotted

    def _mean_service(self) -> float:
        return float(self.sources)


@dataclass(frozen=True, repr=False)
class TDMA(Channel):
    """Each source has the whole channel for one slot in every `sources`, needed or not.

    >>> TDMA(lam=0.5, sources=10).W
    11.0
    """

    @property
    def servers(self) -> int:
        return 1

    def _mean_service(self) -> float:
        return 1.0
