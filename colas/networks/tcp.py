"""One TCP connection as a fluid. Windows are in packets, and rates in packets per unit of time."""

# One number is an ArrayLike too, and takes the first overload.
# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar, overload

import numpy as np
from numpy.typing import ArrayLike

from colas.distributions import Distribution
from colas.errors import NoFormulaError
from colas.model import Model
from colas.queues.laws import duration
from colas.validation import Floats, OneNumber, non_negatives, number, plain, positive

NEGLIGIBLE = 1e-16
MOST_LAGS = 1_000_000
JOINT_LAGS = 128  # how many lags are checked against one another


def tcp_variant(value: object) -> str:
    if not isinstance(value, str) or value.lower() not in ("reno", "tahoe"):
        raise ValueError(f"variant debe ser 'reno' o 'tahoe', pero vale {value!r}.")
    return value.lower()


def decrease_factor(value: object) -> float:
    nu = number("nu", value)
    if not 0 <= nu < 1:
        raise ValueError(f"nu debe cumplir 0 ≤ nu < 1, pero vale {value}.")
    return nu


@dataclass(frozen=True, repr=False)
class TcpFluid(Model):
    """A connection alone on a link with no buffer: it loses when its rate reaches `bandwidth`.

    Reno then halves its window. Tahoe returns to one packet, and grows as exp(t / rtt) up to
    that half. Neither pauses for a time-out.

    >>> link = TcpFluid(rtt=0.1, bandwidth=1000)
    >>> link.period, link.throughput, link.window(1)
    (5.0, 750.0, 60.0)
    """

    rtt: float
    bandwidth: float
    variant: str = "reno"
    measures: ClassVar[tuple[str, ...]] = ("period", "mean_window", "throughput")
    _labels: ClassVar[dict[str, str]] = {
        "bandwidth": "Capacidad del enlace, en paquetes por unidad de tiempo",
        "variant": "'reno' o 'tahoe'",
        "window": "Ventana en el instante t",
    }

    def __post_init__(self) -> None:
        self._set(
            rtt=positive("rtt", self.rtt),
            bandwidth=positive("bandwidth", self.bandwidth),
            variant=tcp_variant(self.variant),
        )
        pipe = positive("rtt × bandwidth", self.rtt * self.bandwidth)
        if self.variant == "tahoe" and pipe < 2 - 1e-12:
            raise ValueError(
                "Tahoe necesita rtt × bandwidth ≥ 2, para que el umbral no baje de un paquete, "
                f"pero {self.rtt:g} × {self.bandwidth:g} = {pipe:g}."
            )

    @property
    def _threshold(self) -> float:
        return self.rtt * self.bandwidth / 2

    @property
    def _slow_rounds(self) -> float:
        return math.log(self._threshold) if self.variant == "tahoe" else 0.0

    @property
    def period(self) -> float:
        """The time from one loss to the next."""
        return self.rtt * (self._slow_rounds + self._threshold)

    @property
    def mean_window(self) -> float:
        half, slow = self._threshold, self._slow_rounds
        return (math.expm1(slow) / half + 1.5 * half) / (slow / half + 1)

    @property
    def throughput(self) -> float:
        return self.mean_window / self.rtt

    @overload
    def window(self, t: OneNumber) -> float: ...
    @overload
    def window(self, t: ArrayLike) -> Floats: ...
    def window(self, t: ArrayLike) -> Any:
        """The window at time t ≥ 0. Losses fall at 0, `period`, 2·`period`…, and act at once."""
        periods = non_negatives("t", t) / self.period
        phase = np.maximum(periods - np.floor(periods * (1 + 1e-14)), 0)
        rounds, slow = phase * self.period / self.rtt, self._slow_rounds
        growing = np.exp(np.minimum(rounds, slow))
        return plain(np.where(rounds < slow, growing, self._threshold + rounds - slow))


@dataclass(frozen=True, repr=False)
class TcpRandomLosses(Model):
    """A window that gains a packet per `rtt`, and is multiplied by `nu` at each loss.

    `interloss` is the law of the times between losses. They are independent unless
    `autocovariance(k)` gives the covariance of two of them that are k ≥ 1 places apart.

    >>> from colas.distributions import Exponential
    >>> connection = TcpRandomLosses(rtt=0.1, interloss=Exponential(mean=2))
    >>> connection.mean_window, connection.loss_probability
    (40.0, 0.00125)
    """

    rtt: float
    interloss: Distribution
    nu: float = 0.5
    autocovariance: Callable[[int], float] | None = None
    measures: ClassVar[tuple[str, ...]] = ("mean_window", "throughput", "loss_probability")
    _labels: ClassVar[dict[str, str]] = {
        "interloss": "Ley del tiempo entre pérdidas",
        "nu": "Factor que multiplica la ventana en cada pérdida",
        "autocovariance": "Función de k: covarianza entre tiempos a k puestos de distancia",
    }

    def __post_init__(self) -> None:
        self._set(
            rtt=positive("rtt", self.rtt),
            interloss=duration("interloss", self.interloss),
            nu=decrease_factor(self.nu),
        )
        law, nu = self.interloss, self.nu
        shape = (1 + nu) / (2 * (1 - nu)) + law.scv / 2
        if self.autocovariance is not None:
            covariances = _covariances(self.autocovariance, law, _lags_needed(nu))
            shape += float(nu ** np.arange(1, covariances.size + 1) @ covariances) / law.mean**2
        self._set(_mean_window=shape * law.mean / self.rtt)

    def _title(self) -> str:
        # A function's own text holds its address in memory.
        return super()._title().replace(f"={self.autocovariance}", "=función")

    @property
    def mean_window(self) -> float:
        """The average over time; infinite if the variance of `interloss` is."""
        return vars(self)["_mean_window"]

    @property
    def throughput(self) -> float:
        return self.mean_window / self.rtt

    @property
    def loss_probability(self) -> float:
        """Reductions of the window per packet sent."""
        packets = self.throughput * self.interloss.mean
        if packets < 1:
            raise NoFormulaError(
                f"Con rtt={self.rtt:g} e interloss={self.interloss} se envían {packets:.3g} "
                "paquetes por pérdida, menos de uno: el modelo fluido no da una probabilidad."
            )
        return 1 / packets


def _lags_needed(nu: float) -> int:
    """No covariance exceeds the variance, so nu alone bounds the terms that are left out."""
    lags = math.ceil(math.log(NEGLIGIBLE * (1 - nu), nu)) if nu else 0
    if lags > MOST_LAGS:
        raise ValueError(
            f"Con nu={nu} habría que sumar {lags} valores de autocovariance, y colas no pasa de "
            f"{MOST_LAGS}. Usa un nu más alejado de 1."
        )
    return max(lags, JOINT_LAGS)


def _covariances(function: Callable[[int], float], law: Distribution, lags: int) -> Floats:
    """The values at lags 1, 2…, once they pass the tests that any real sequence of times would."""
    if not callable(function):
        raise TypeError(f"autocovariance debe ser una función de k, pero vale {function!r:.60}.")
    if law.variance == math.inf:
        raise ValueError(f"autocovariance pide una varianza finita, y la de {law} no lo es.")
    values = np.array([number(f"autocovariance({k})", function(k)) for k in range(1, lags + 1)])
    low, high = -min(law.variance, law.mean**2), law.variance
    slack = 1e-12 * law.moment(2)
    outside = np.flatnonzero((values < low - slack) | (values > high + slack))
    if outside.size:
        raise ValueError(
            f"autocovariance({outside[0] + 1}) vale {values[outside[0]]:g}, y con {law} debe estar "
            f"entre {low + 0:g} y {high:g}. Recuerda restar el cuadrado de la media."
        )
    places = np.arange(JOINT_LAGS + 1)
    matrix = np.append(law.variance, values)[abs(places[:, None] - places)]
    if np.linalg.eigvalsh(matrix)[0] < -JOINT_LAGS * slack:
        raise ValueError(
            f"autocovariance, que empieza por {values[0]:g}, {values[1]:g}, {values[2]:g}…, es "
            f"imposible con {law}: alguna combinación de los tiempos tendría varianza negativa."
        )
    return values
