"""Renewal arrivals, exponential service, one server."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from colas._numerics.counts import at_most, is_count, look_up, more_than, tail_sums, variance_of
from colas.distributions import Distribution
from colas.queues.base import Queue
from colas.queues.embedded import MAX_STATES, arrival_law
from colas.queues.laws import (
    duration,
    integrable,
    poisson_tails,
    prob_uninterrupted,
    smooth_pieces,
    tail_rule,
)
from colas.queues.rules import below_one
from colas.validation import Floats, integer_or_inf, positive


@dataclass(frozen=True, repr=False)
class GM1(Queue):
    """G/M/1 in order of arrival: independent `interarrival` times, service at rate `mu`.

    `capacity` counts the customer in service, so Altman's G/M/1/0 is `capacity=1`. Arrivals do
    not see time averages: `pmf` is over time; `blocking` and `prob_wait` are over arrivals.

    >>> from colas.distributions import Deterministic
    >>> round(GM1(Deterministic(2), mu=1).Wq, 4)
    0.255
    >>> round(GM1(Deterministic(1), mu=1, capacity=1).blocking, 4)
    0.3679
    """

    interarrival: Distribution
    mu: float
    capacity: float = math.inf
    servers: ClassVar[int] = 1
    _other_models: ClassVar[dict[str, str]] = {
        "servers": "GGc",
        "discipline": "GGc",
        "service": "GGc",
    }

    def __post_init__(self) -> None:
        self._set(
            interarrival=duration("interarrival", self.interarrival),
            mu=positive("mu", self.mu),
            capacity=integer_or_inf("capacity", self.capacity, most=MAX_STATES),
        )

    @property
    def name(self) -> str:
        return "G/M/1" if self._unlimited else f"G/M/1/{self.capacity}"

    @property
    def _unlimited(self) -> bool:
        return self.capacity == math.inf

    @property
    def _load(self) -> float:
        return 1 / self.interarrival.mean / self.mu

    @property
    def stable(self) -> bool:
        return not self._unlimited or below_one(self._load)

    def _overload(self) -> str:
        return f"la carga ρ = λ/μ = {self._load:.6g} no es menor que 1"

    @cached_property
    def _root(self) -> tuple[float, float]:
        """σ and 1 − σ, each to full precision, where σ = A*(μ(1 − σ)) and σ < 1."""
        from scipy.optimize import brentq

        gaps = integrable("interarrival", self.interarrival)
        nodes, weights = tail_rule(gaps, smooth_pieces(gaps), np.empty(0))
        services = self._services_in(nodes)
        spare = 1 - self._load

        # Near ρ = 1 the root σ merges with the useless root 1. Dividing that one out leaves
        # 1 − R*(μ(1 − σ)) = 1 − ρ, R being the residual gap, where nothing cancels.
        def excess(log_rest: float) -> float:
            return float(weights @ -np.expm1(-math.exp(log_rest) * services)) - spare

        if excess(math.log(0.5)) > 0:
            rest = math.exp(brentq(excess, -745, math.log(0.5), xtol=1e-15))
            return 1 - rest, rest
        sigma = 0.0
        for _ in range(200):  # a small σ is best found by iterating, which converges from below
            sigma, previous = prob_uninterrupted(self.mu * (1 - sigma), gaps), sigma
            if sigma <= previous:
                break
        return sigma, 1 - sigma

    @cached_property
    def _finite(self) -> tuple[Floats, Floats]:
        """With a finite capacity, the law that arrivals find and the law over time."""
        gaps = integrable("interarrival", self.interarrival)
        tails, beyond = poisson_tails(gaps, self.mu, int(self.capacity))
        found = arrival_law(prob_uninterrupted(self.mu, gaps), tails)
        # In units of 1/μ per arrival: each step up to n is undone by a service in state n, and
        # the idle time is the services that the gap had room for beyond the customers present.
        unused = tail_sums(np.append(tails[1:], beyond))
        time = np.append(found[:-1] @ unused + found[-1] * beyond, found[:-1])
        return found, time / time.sum()

    @property
    def _ahead(self) -> Floats:
        """With a finite capacity, the law of how many an admitted customer finds."""
        admitted = self._finite[0][:-1]
        return admitted / admitted.sum()

    def _mean_service(self) -> float:
        return 1 / self.mu

    def _throughput(self) -> float:
        if self._unlimited:
            return 1 / self.interarrival.mean
        return self.mu * min(self._finite[1][1:].sum(), 1)

    def _blocking(self) -> float:
        return 0.0 if self._unlimited else self._finite[0][-1]

    def _prob_wait(self) -> float:
        return self._root[0] if self._unlimited else min(self._ahead[1:].sum(), 1.0)

    def _Wq(self) -> float:
        if self._unlimited:
            sigma, rest = self._root
            return sigma / rest / self.mu
        return float(self._ahead @ np.arange(self.capacity)) / self.mu

    def _pmf(self, n: Floats) -> Floats:
        if not self._unlimited:
            return look_up(self._finite[1], n)
        sigma, rest = self._root
        busy = self._load * rest * sigma ** np.maximum(n - 1, 0)
        return np.select([n == 0, is_count(n)], [1 - self._load, busy])

    def _sf(self, n: Floats) -> Floats:
        return self._load * self._root[0] ** n if self._unlimited else more_than(self._finite[1], n)

    def _cdf(self, n: Floats) -> Floats:
        return 1 - self._sf(n) if self._unlimited else at_most(self._finite[1], n)

    def _variance(self) -> float:
        if not self._unlimited:
            return variance_of(self._finite[1])
        sigma, rest = self._root
        return self._load * (1 - self._load + sigma) / rest**2

    def _sojourn_sf(self, t: Floats) -> Floats:
        if not self._unlimited:
            return self._services_tail(t, own=1)
        return np.exp(-self._root[1] * self._services_in(t))

    def _wait_sf(self, t: Floats) -> Floats:
        if not self._unlimited:
            return self._services_tail(t, own=0)
        sigma, rest = self._root
        return np.where(t < 0, 1, sigma * np.exp(-rest * self._services_in(t)))

    def _sojourn_cdf(self, t: Floats) -> Floats:
        if not self._unlimited:
            return 1 - self._services_tail(t, own=1)
        return -np.expm1(-self._root[1] * self._services_in(t))

    def _services_in(self, t: Floats) -> Floats:
        return self.mu * np.clip(t, 0, 1e300 / max(self.mu, 1))

    def _services_tail(self, t: Floats, own: int) -> Floats:
        """The tail of the time to serve those ahead and `own` more: a mixture of Erlangs."""
        from scipy.special import gammaincc

        ahead = self._ahead[1 - own :]
        phases = np.arange(1, len(ahead) + 1)
        tail = [ahead @ gammaincc(phases, x) for x in np.ravel(self._services_in(t))]
        return np.where(t < 0, 1, np.minimum(np.reshape(tail, t.shape), 1))
