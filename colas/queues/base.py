"""What every single-station model shares: the measures that follow from Little's law."""

# One number is an ArrayLike too, and takes the first overload.
# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, ClassVar, overload

import numpy as np
from numpy.typing import ArrayLike

from colas._numerics.bisection import edge
from colas.distributions import Moments
from colas.errors import NoFormulaError
from colas.model import Model
from colas.validation import Floats, OneNumber, array, plain, probability


@dataclass(frozen=True, repr=False)
class Queue(Model):
    """A subclass gives `servers`, `stable`, `_mean_service`, `_throughput` and `_Wq`.

    The public measures check stability and input here, then call the private hook of the
    same name, so a subclass holds only its formulas. They add to `Wq` and never subtract
    from `W`, which keeps a tiny wait accurate.
    """

    measures: ClassVar[tuple[str, ...]] = (
        "utilization", "L", "Lq", "W", "Wq", "prob_wait", "throughput", "blocking",
    )  # fmt: skip
    # Parameters that the simulator may ignore, as they only shape `service` or `interarrival`.
    _law_parameters: ClassVar[tuple[str, ...]] = ()

    if TYPE_CHECKING:

        @property
        def servers(self) -> float: ...

    @property
    def _only_moments(self) -> bool:
        """Whether some time is known only by its mean and variance, and so cannot be drawn."""
        given = [getattr(self, field.name) for field in fields(self)]
        per_class = [item for value in given if isinstance(value, tuple) for item in value]
        return any(isinstance(value, Moments) for value in given + per_class)

    def _way_out(self, measure: str) -> str:
        if self._only_moments:
            return "Para simularlo, cambia Moments por una distribución completa, como Gamma."
        return super()._way_out(measure)

    def _mean_service(self) -> Any:
        raise NotImplementedError

    def _throughput(self) -> Any:
        raise NotImplementedError

    def _Wq(self) -> Any:
        raise self._no_formula("Wq")

    def _blocking(self) -> Any:
        return 0.0

    def _prob_wait(self) -> Any:
        raise self._no_formula("prob_wait")

    def _pmf(self, n: Floats) -> ArrayLike:
        raise self._no_formula("pmf")

    def _sf(self, n: Floats) -> ArrayLike:
        """For whole n ≥ 0, like `_cdf`."""
        raise self._no_formula("cdf ni de sf")

    def _cdf(self, n: Floats) -> ArrayLike:
        return 1 - np.asarray(self._sf(n))

    def _variance(self) -> float:
        raise self._no_formula("variance")

    def _wait_cdf(self, t: Floats) -> ArrayLike:
        """A subclass gives this or `_wait_sf`, and gets the other. So too for the sojourn."""
        if type(self)._wait_sf is Queue._wait_sf:
            raise self._no_formula("wait_cdf, wait_sf ni wait_quantile")
        return 1 - np.asarray(self._wait_sf(t))

    def _wait_sf(self, t: Floats) -> ArrayLike:
        """Chance of waiting beyond `t`; override it to keep extreme quantiles accurate."""
        return 1 - np.asarray(self._wait_cdf(t))

    def _max_wait(self) -> float:
        """The longest possible wait; override it where waits are bounded but not all 0."""
        return math.inf if plain(self._wait_sf(np.array(0.0))) > 0 else 0.0

    def _sojourn_cdf(self, t: Floats) -> ArrayLike:
        if type(self)._sojourn_sf is Queue._sojourn_sf:
            raise self._no_formula("sojourn_cdf, sojourn_sf ni sojourn_quantile")
        return 1 - np.asarray(self._sojourn_sf(t))

    def _sojourn_sf(self, t: Floats) -> ArrayLike:
        return 1 - np.asarray(self._sojourn_cdf(t))

    def _max_service(self) -> float:
        return self.service._bounds[1] if hasattr(self, "service") else math.inf

    def _more_rows(self) -> list[tuple[str, str, object]]:
        try:
            return [("Probabilidad de vacío", "pmf(0)", self.pmf(0))]
        except (NoFormulaError, ValueError):  # unknown, or the queue is unstable
            return []

    @property
    def Wq(self) -> float:
        """Mean wait before service."""
        self._require_stable()
        return plain(self._Wq())

    @property
    def W(self) -> float:
        """Mean time in the system."""
        return plain(self.Wq + self._mean_service())

    @property
    def Lq(self) -> float:
        """Mean number waiting."""
        return plain(self.throughput * self.Wq)

    @property
    def L(self) -> float:
        """Mean number in the system."""
        return plain(self.throughput * self.W)

    @property
    def throughput(self) -> float:
        """Customers served per unit of time."""
        self._require_stable()
        return plain(self._throughput())

    @property
    def utilization(self) -> float:
        """Share of the time that each server is busy."""
        return plain(self.throughput * self._mean_service() / self.servers)

    @property
    def blocking(self) -> float:
        """Share of arrivals that find no room."""
        self._require_stable()
        return plain(self._blocking())

    @property
    def prob_wait(self) -> float:
        """Share of admitted customers who have to wait."""
        self._require_stable()
        return plain(self._prob_wait())

    @overload
    def pmf(self, n: OneNumber) -> float: ...
    @overload
    def pmf(self, n: ArrayLike) -> Floats: ...
    def pmf(self, n: ArrayLike) -> Any:
        """Share of the time with `n` customers in the system."""
        self._require_stable()
        return plain(self._pmf(array("n", n)))

    @overload
    def cdf(self, n: OneNumber) -> float: ...
    @overload
    def cdf(self, n: ArrayLike) -> Floats: ...
    def cdf(self, n: ArrayLike) -> Any:
        """Share of the time with at most `n` customers in the system."""
        return self._over_counts(self._cdf, n, limit=1.0)

    @overload
    def sf(self, n: OneNumber) -> float: ...
    @overload
    def sf(self, n: ArrayLike) -> Floats: ...
    def sf(self, n: ArrayLike) -> Any:
        """Share of the time with more than `n` customers; a tiny one keeps its digits."""
        return self._over_counts(self._sf, n, limit=0.0)

    def _over_counts(self, law: Callable[[Floats], ArrayLike], n: ArrayLike, limit: float) -> Any:
        """Extend a law on 0, 1, 2…, which tends to `limit`, to the whole line."""
        self._require_stable()
        n = array("n", n)
        with np.errstate(over="ignore"):  # a huge n only sends an exponent to -inf
            values = np.clip(law(np.where((n > 0) & (n < np.inf), np.floor(n), 0.0)), 0, 1)
        return plain(np.select([n < 0, n == np.inf], [1 - limit, limit], values))

    @property
    def variance(self) -> float:
        """Variance of the number in the system, over time."""
        self._require_stable()
        return float(self._variance())

    @overload
    def wait_sf(self, t: OneNumber) -> float: ...
    @overload
    def wait_sf(self, t: ArrayLike) -> Floats: ...
    def wait_sf(self, t: ArrayLike) -> Any:
        """Chance that an admitted customer waits more than `t`."""
        self._require_stable()
        return plain(self._wait_sf(array("t", t)))

    @overload
    def sojourn_sf(self, t: OneNumber) -> float: ...
    @overload
    def sojourn_sf(self, t: ArrayLike) -> Floats: ...
    def sojourn_sf(self, t: ArrayLike) -> Any:
        """Chance that an admitted customer stays more than `t`."""
        self._require_stable()
        return plain(self._sojourn_sf(array("t", t)))

    @overload
    def wait_cdf(self, t: OneNumber) -> float: ...
    @overload
    def wait_cdf(self, t: ArrayLike) -> Floats: ...
    def wait_cdf(self, t: ArrayLike) -> Any:
        """Chance that an admitted customer waits at most `t`."""
        self._require_stable()
        return plain(self._wait_cdf(array("t", t)))

    @overload
    def sojourn_cdf(self, t: OneNumber) -> float: ...
    @overload
    def sojourn_cdf(self, t: ArrayLike) -> Floats: ...
    def sojourn_cdf(self, t: ArrayLike) -> Any:
        """Chance that an admitted customer stays at most `t`."""
        self._require_stable()
        return plain(self._sojourn_cdf(array("t", t)))

    @overload
    def wait_quantile(self, p: OneNumber) -> float: ...
    @overload
    def wait_quantile(self, p: ArrayLike) -> Floats: ...
    def wait_quantile(self, p: ArrayLike) -> Any:
        """The shortest time that a share `p` of admitted customers do not wait beyond.

        It is 0 while `p` is within the share who do not wait, and `inf` at `p = 1` unless
        waits are bounded.
        """
        return self._for_each_share(self._wait_quantile, p)

    @overload
    def sojourn_quantile(self, p: OneNumber) -> float: ...
    @overload
    def sojourn_quantile(self, p: ArrayLike) -> Floats: ...
    def sojourn_quantile(self, p: ArrayLike) -> Any:
        """The shortest time that a share `p` of admitted customers do not stay beyond."""
        return self._for_each_share(self._sojourn_quantile, p)

    def _for_each_share(self, quantile: Callable[[float], float], p: ArrayLike) -> Any:
        shares = array("p", p)
        for share in shares.flat:
            probability("p", share)
        self._require_stable()
        return plain(np.reshape([quantile(s) for s in shares.flat], shares.shape))

    def _wait_quantile(self, p: float) -> float:
        if p == 1:
            return float(self._max_wait())
        return self._quantile(self._wait_cdf, self._wait_sf, p)

    def _sojourn_quantile(self, p: float) -> float:
        if p == 1:
            self._sojourn_sf(np.array(0.0))  # refuse as for any other share
            return float(self._max_wait() + self._max_service())
        return self._quantile(self._sojourn_cdf, self._sojourn_sf, p)

    def _quantile(self, cdf: Callable[..., Any], sf: Callable[..., Any], p: float) -> float:
        def reached(t: float) -> bool:
            # Close to 1 the cdf has no digits left, but its complement does.
            if p < 0.5:
                return plain(cdf(np.array(t))) >= p
            return plain(sf(np.array(t))) <= 1 - p + min(1e-16, 1e-12 * (1 - p))  # 1 − 0.8 < 0.2

        if reached(0.0) or p <= cdf(np.array(0.0)):
            return 0.0
        low, high = 0.0, float(self._mean_service()) or 1.0
        while high < math.inf and not reached(high):
            low, high = high, 4 * high
        return edge(reached, high, low)  # a faster root finder would miss the jump of an atom
