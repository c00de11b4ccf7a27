"""The solved forms of a first-come-first-served station with exponential times.

Each is built once per model. Every small quantity is a sum of positive terms.
"""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import accumulate

import numpy as np

from colas._numerics.counts import at_most, look_up, more_than, tail_sums, variance_of
from colas._numerics.poisson_terms import poisson_pmf, poisson_range, poisson_window
from colas.birth_death import product_law
from colas.queues.rules import log_load, spare_rate
from colas.validation import Floats

MOST_LISTED = 8_000_000


def loss_law(lam: float, mu: float, servers: int) -> Floats:
    """The law of M/M/c/c. With a queue, states 0…c keep these proportions."""
    return product_law(np.full(servers, lam), mu * np.arange(1.0, servers + 1))


def each(function: Callable[[float], float], t: Floats) -> Floats:
    return np.reshape([function(time) for time in t.ravel().tolist()], t.shape)


def require_listable(states: float) -> None:
    if states > MOST_LISTED:
        raise ValueError(
            f"El número de clientes se reparte entre {states:.3g} valores, y colas suma hasta "
            f"{MOST_LISTED}. pmf(n) y las medias sí se pueden calcular."
        )


class SteadyState:
    """What a solved station tells. Methods take finite t ≥ 0 and whole n ≥ 0."""

    throughput: float
    blocking = abandonment = prob_wait = Wq = 0.0
    can_wait = False  # prob_wait cannot tell, because it may underflow

    def pmf(self, n: Floats) -> Floats:
        raise NotImplementedError

    @cached_property
    def listed(self) -> tuple[float, Floats]:
        """The first state that is not negligible, and the law from it to the last such state."""
        raise NotImplementedError

    def cdf(self, n: Floats) -> Floats:
        return at_most(self.listed[1], n - self.listed[0])

    def sf(self, n: Floats) -> Floats:
        return more_than(self.listed[1], n - self.listed[0])

    def variance(self) -> float:
        return variance_of(self.listed[1])

    def wait_cdf(self, t: Floats) -> Floats:
        return np.ones_like(t)

    def wait_sf(self, t: Floats) -> Floats:
        return np.zeros_like(t)

    def sojourn_cdf(self, t: Floats) -> Floats:
        raise NotImplementedError

    def sojourn_sf(self, t: Floats) -> Floats:
        raise NotImplementedError


class NoQueue(SteadyState):
    """Unlimited servers, or no arrivals: nobody waits and the number present is Poisson."""

    def __init__(self, lam: float, mu: float) -> None:
        self.throughput, self.mu = lam, mu

    def pmf(self, n: Floats) -> Floats:
        return poisson_pmf(n, self.throughput / self.mu)

    def sojourn_cdf(self, t: Floats) -> Floats:
        return -np.expm1(-self.mu * t)

    def sojourn_sf(self, t: Floats) -> Floats:
        return np.exp(-self.mu * t)

    @cached_property
    def listed(self) -> tuple[float, Floats]:
        require_listable(78 * math.sqrt(self.variance()))
        return poisson_window(self.throughput / self.mu)

    def variance(self) -> float:
        return self.throughput / self.mu


class UnlimitedRoom(SteadyState):
    """M/M/c: the queue is geometric, and a wait, if there is one, is exponential of rate cμ − λ."""

    can_wait = True

    def __init__(self, lam: float, mu: float, servers: int) -> None:
        self.throughput, self.mu, self.servers = lam, mu, servers
        self.spare, self.log_load = float(spare_rate(lam, mu, servers)), log_load(lam, mu, servers)
        head = loss_law(lam, mu, servers)
        free, busy = head[:-1].sum(), head[-1] * (servers * mu / self.spare)
        self.head = head / (free + busy)
        self.no_wait, self.prob_wait = free / (free + busy), busy / (free + busy)
        self.Wq = self.prob_wait / self.spare

    def pmf(self, n: Floats) -> Floats:
        queued = np.maximum(n - self.servers, 0)
        return look_up(self.head, np.minimum(n, self.servers)) * np.exp(queued * self.log_load)

    @property
    def _all_busy(self) -> float:
        return self.head[-1] / -math.expm1(self.log_load)

    def cdf(self, n: Floats) -> Floats:
        past = np.maximum(n + 1 - self.servers, 0)
        return at_most(self.head[:-1], n) - self._all_busy * np.expm1(past * self.log_load)

    def sf(self, n: Floats) -> Floats:
        past = np.maximum(n + 1 - self.servers, 0)
        return more_than(self.head[:-1], n) + self._all_busy * np.exp(past * self.log_load)

    def variance(self) -> float:
        # With every server busy the queue is geometric: put it at its mean, and add its variance.
        queue = math.exp(self.log_load) / -math.expm1(self.log_load)
        states = np.append(np.arange(self.servers), self.servers + queue)
        law = np.append(self.head[:-1], self._all_busy)
        return float(law @ (states - law @ states) ** 2 + law[-1] * queue * (1 + queue))

    def sojourn_sf(self, t: Floats) -> Floats:
        slow = np.minimum(min(self.mu, self.spare) * t, 1e3)
        gap = np.maximum(abs(self.mu - self.spare) * t, 1e-300)
        both = np.exp(-slow) * (1 - slow * (np.expm1(-gap) / gap))
        return self.prob_wait * both + self.no_wait * np.exp(-self.mu * t)

    def wait_cdf(self, t: Floats) -> Floats:
        return self.no_wait - self.prob_wait * np.expm1(-self.spare * t)

    def wait_sf(self, t: Floats) -> Floats:
        return self.prob_wait * np.exp(-self.spare * t)

    def sojourn_cdf(self, t: Floats) -> Floats:
        from scipy.special import gammainc

        # A sum of two exponentials, written so that equal rates and tiny times lose nothing.
        slow = np.minimum(min(self.mu, self.spare) * t, 1e3)
        gap = np.maximum(abs(self.mu - self.spare) * t, 1e-300)
        faster = -np.expm1(-gap) - gammainc(2, gap) / gap
        both = gammainc(2, slow) + slow * np.exp(-slow) * faster
        return self.prob_wait * both - self.no_wait * np.expm1(-self.mu * t)


class FiniteRoom(SteadyState):
    """States 0…K, with arrival rate `birth[n]` in state n; the last rate is turned away.

    While all servers are busy, services end at the ticks of a Poisson clock of rate cμ. A time
    is at most t when the ticks it needs are at most those that the clock gives by t.
    """

    def __init__(self, birth: Floats, mu: float, servers: int) -> None:
        self.mu, self.servers, self.tick_rate = mu, servers, servers * mu
        death = mu * np.minimum(np.arange(1.0, birth.size), servers)
        self.law = product_law(birth[:-1], death)
        self.throughput = (birth * self.law)[:-1].sum()
        lost = birth[-1] * self.law[-1]
        self.blocking = self.law[-1] if birth[-1] == birth[0] else lost / (lost + self.throughput)
        # Admitted customers find n with chance ∝ λn pn, which is again a birth–death law.
        found = product_law(birth[1:-1], death[:-1])
        self.ticks = np.append(found[:servers].sum(), found[servers:])
        self.prob_wait, self.can_wait = self.ticks[1:].sum(), self.ticks.size > 1
        self.Wq = (np.arange(self.ticks.size) * self.ticks).sum() / self.tick_rate

    def pmf(self, n: Floats) -> Floats:
        return look_up(self.law, n)

    @cached_property
    def listed(self) -> tuple[float, Floats]:
        return 0, self.law

    @cached_property
    def _started(self) -> Floats:
        return self.ticks.cumsum()

    @cached_property
    def _waiting(self) -> Floats:
        return np.append(tail_sums(self.ticks[1:]), 0.0)

    def _one_service_later(self, table: Floats, initial: float) -> Floats:
        # Once a customer is in service, each tick is theirs with chance 1/c.
        c = self.servers
        later = accumulate(table.tolist(), lambda x, now: (x * (c - 1) + now) / c, initial=initial)
        return np.fromiter(later, float)

    @cached_property
    def _finished(self) -> Floats:
        return self._one_service_later(self._started, 0.0)

    @cached_property
    def _staying(self) -> Floats:
        return self._one_service_later(self._waiting, 1.0)

    def _by_ticks(self, t: Floats, table: Floats, limit: float, memory: int = 1) -> Floats:
        """Mean of table[ticks by t]; past its end each tick closes 1/memory of the gap to limit."""
        end = table.size - 1
        log_kept = math.log1p(-1 / memory) if memory > 1 else -math.inf

        def mean(time: float) -> float:
            expected = min(self.tick_rate * time, 1e18)
            if poisson_range(expected)[0] > end + (40 if limit else 750) * memory:
                return limit
            first, chances = poisson_window(expected)
            inside = table[first : first + chances.size]
            past = np.arange(first + inside.size, first + chances.size) - end
            beyond = table[-1] * np.exp(past * log_kept) - limit * np.expm1(past * log_kept)
            return (chances * np.append(inside, beyond)).sum()

        return each(mean, t)

    def wait_cdf(self, t: Floats) -> Floats:
        return self._by_ticks(t, self._started, 1.0) if self.can_wait else np.ones_like(t)

    def wait_sf(self, t: Floats) -> Floats:
        return self._by_ticks(t, self._waiting, 0.0)

    def sojourn_cdf(self, t: Floats) -> Floats:
        if not self.can_wait:
            return -np.expm1(-self.mu * t)
        return self._by_ticks(t, self._finished, 1.0, self.servers)

    def sojourn_sf(self, t: Floats) -> Floats:
        if not self.can_wait:
            return np.exp(-self.mu * t)
        return self._by_ticks(t, self._staying, 0.0, self.servers)
