"""A channel shared out in advance. The unit of time is one packet sent on the whole channel."""

from dataclasses import dataclass
from typing import ClassVar

from colas.queues.base import Queue
from colas.queues.rules import below_one
from colas.validation import flag, integer, non_negative

MOST_SOURCES = 1_000_000


@dataclass(frozen=True, repr=False)
class Channel(Queue):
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
