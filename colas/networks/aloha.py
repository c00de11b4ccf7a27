"""ALOHA: whoever has a packet sends it. The unit of time is the length of a packet."""

# One number is an ArrayLike too, and takes the first overload.
# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, overload

import numpy as np
from numpy.typing import ArrayLike

from colas.errors import UnstableError
from colas.model import Model
from colas.validation import (
    Floats,
    OneNumber,
    flag,
    non_negative,
    non_negatives,
    plain,
    probability,
    whole_numbers,
)

HOPELESS_LOAD = 2000.0  # from here on, the throughput is smaller than any float
ROUNDING = 1e-12


def retry_value(slotted: bool, value: object, name: str = "retry") -> float:
    """How a backlogged packet retries: a probability in each slot, or else a rate."""
    return probability(name, value) if slotted else non_negative(name, value)


@dataclass(frozen=True, repr=False)
class Aloha(Model):
    """Unlimited stations, whose attempts (first tries and retries) are Poisson with rate G.

    Packets that overlap are lost. With `capture` each attempt is strong or weak, with equal
    chances, and a strong one survives any number of weak ones.

    >>> channel = Aloha(slotted=True)
    >>> round(channel.max_throughput, 4), [round(G, 4) for G in channel.equilibria(0.2)]
    (0.3679, [0.2592, 2.5426])
    """

    slotted: bool = False
    capture: bool = False
    measures: ClassVar[tuple[str, ...]] = ("best_load", "max_throughput")
    _labels: ClassVar[dict[str, str]] = {
        "capture": "Si un paquete fuerte sobrevive a los débiles",
        "throughput_at": "Caudal con una carga G",
        "equilibria": "Las dos cargas cuyo caudal es lam",
        "drift": "Crecimiento medio de n paquetes pendientes",
    }

    def __post_init__(self) -> None:
        self._set(slotted=flag("slotted", self.slotted), capture=flag("capture", self.capture))

    @property
    def name(self) -> str:
        return f"ALOHA {'ranurado' if self.slotted else 'puro'}{' con captura' * self.capture}"

    def _title(self) -> str:
        return self.name

    @property
    def _vulnerable(self) -> int:
        """How long nobody else may start, for a packet to get through."""
        return 1 if self.slotted else 2

    def _log_success(self, G: Floats | float) -> Any:
        rivals = self._vulnerable * np.minimum(G, HOPELESS_LOAD)
        # A strong packet fears only the strong half of its rivals.
        return np.logaddexp(-rivals / 2, -rivals) - math.log(2) if self.capture else -rivals

    @overload
    def throughput_at(self, G: OneNumber) -> float: ...
    @overload
    def throughput_at(self, G: ArrayLike) -> Floats: ...
    def throughput_at(self, G: ArrayLike) -> Any:
        """Packets delivered per unit of time."""
        load = non_negatives("G", G)
        return plain(load * np.exp(self._log_success(load)))

    @cached_property
    def best_load(self) -> float:
        """The G with the highest throughput."""
        if not self.capture:
            return 1 / self._vulnerable
        from scipy.optimize import brentq

        # Where the derivative of x·(exp(−x/2) + exp(−x)) vanishes.
        rivals = brentq(lambda x: (1 - x / 2) * math.exp(x / 2) + 1 - x, 1, 2, xtol=1e-15)
        return float(rivals) / self._vulnerable

    @property
    def max_throughput(self) -> float:
        return self.throughput_at(self.best_load)

    def equilibria(self, lam: float) -> tuple[float, float]:
        """The two loads whose throughput is `lam`: the working point, then the tipping point."""
        from scipy.optimize import brentq

        lam = non_negative("lam", lam)
        if lam > self.max_throughput * (1 + ROUNDING):
            raise UnstableError(
                f"{self.name} no tiene ningún equilibrio con lam = {lam:.12g}: su caudal máximo "
                f"es {self.max_throughput:.6g}, así que los paquetes pendientes crecen sin límite."
            )
        if lam == 0:
            return 0.0, math.inf

        def surplus(log_G: float) -> float:  # logarithms keep a tiny lam accurate
            return float(log_G + self._log_success(math.exp(log_G)) - math.log(lam))

        peak = math.log(self.best_load)
        if surplus(peak) <= 1e-15:
            return self.best_load, self.best_load
        low = brentq(surplus, math.log(lam) - 1, peak, xtol=1e-15)
        high = brentq(surplus, peak, math.log(HOPELESS_LOAD), xtol=1e-15)
        return math.exp(low), math.exp(high)

    @overload
    def drift(self, n: OneNumber, lam: float, retry: float) -> float: ...
    @overload
    def drift(self, n: ArrayLike, lam: float, retry: float) -> Floats: ...
    def drift(self, n: ArrayLike, lam: float, retry: float) -> Any:
        """Mean growth, per unit of time, of a backlog of `n` packets that have collided.

        With slots each one retries with probability `retry`, and the result is exact. Without
        them it retries at rate `retry`, and the load is taken to hold still at lam + n·retry.
        """
        backlog = whole_numbers("n", non_negatives("n", n))
        lam, retry = non_negative("lam", lam), retry_value(self.slotted, retry)
        if not self.slotted:
            with np.errstate(over="ignore"):
                load = np.minimum(lam + backlog * retry, HOPELESS_LOAD)
            return plain(lam - self.throughput_at(load))
        delivered = _exactly_one(backlog, lam, retry)
        if self.capture:  # a single strong packet, or a weak one on its own
            delivered = _exactly_one(backlog, lam / 2, retry / 2) + delivered / 2
        return plain(lam - delivered)


def _exactly_one(n: Floats, lam: float, retry: float) -> Floats:
    """Chance of one attempt in all, among Poisson(lam) new ones and Binomial(n, retry) retries."""
    one_new = lam * (1 - retry) ** n
    one_retry = n * retry * (1 - retry) ** np.maximum(n - 1, 0)
    return math.exp(-lam) * (one_new + one_retry)
