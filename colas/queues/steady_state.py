"""The solved forms of a first-come-first-served station with exponential times.

Each is built once per model. Every small quantity is a sum of positive terms.
"""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import accumulate

import numpy as np

from colas._numerics.counts import look_up
from colas._numerics.poisson_terms import poisson_pmf, poisson_range, poisson_window
from colas.birth_death import product_law
from colas.queues.rules import log_load, spare_rate
from colas.validation import Floats


def loss_law(lam: float, mu: float, servers: int) -> Floats:
    """The law of M/M/c/c. With a queue, states 0…c keep these proportions."""
    return product_law(np.full(servers, lam), mu * np.arange(1.0, servers + 1))


def each(function: Callable[[float], float], t: Floats) -> Floats:
    return np.reshape([function(time) for time in t.ravel().tolist()], t.shape)


class SteadyState:
    """What a solved station tells. Methods take finite t ≥ 0 and whole n ≥ 0."""

    throughput: float
    blocking = abandonment = prob_wait = Wq = 0.0
    can_wait = False  # prob_wait cannot tell, because it may underflow

    def pmf(self, n: Floats) -> Floats:
        raise NotImplementedError

    def wait_cdf(self, t: Floats) -> Floats:
        return np.ones_like(t)

    def wait_sf(self, t: Floats) -> Floats:
        return np.zeros_like(t)

    def sojourn_cdf(self, t: Floats) -> Floats:
        raise NotImplementedError


class NoQueue(SteadyState):
    """Unlimited servers, or no arrivals: nobody waits and the number present is Poisson."""

    def __init__(self, lam: float, mu: float) -> None:
        self.throughput, self.mu = lam, mu

    def pmf(self, n: Floats) -> Floats:
        return poisson_pmf(n, self.throughput / self.mu)

    def sojourn_cdf(self, t: Floats) -> Floats:
        return -np.expm1(-self.mu * t)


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
    def _started(self) -> Floats:
        return self.ticks.cumsum()

    @cached_property
    def _waiting(self) -> Floats:
        return np.append(self.ticks[:0:-1].cumsum()[::-1], 0.0)

    @cached_property
    def _finished(self) -> Floats:
        # Once a customer is in service, each tick is theirs with chance 1/c.
        c, started = self.servers, self._started.tolist()
        done = accumulate(started, lambda so_far, begun: so_far + (begun - so_far) / c, initial=0.0)
        return np.fromiter(done, float)

    def _by_ticks(self, t: Floats, table: Floats, limit: float, memory: int = 1) -> Floats:
        """Mean of table[ticks by t]; past its end each tick closes 1/memory of the gap to limit."""
        end = table.size - 1
        log_kept = math.log1p(-1 / memory) if memory > 1 else -math.inf

        def mean(time: float) -> float:
            expected = min(self.tick_rate * time, 1e18)
            if poisson_range(expected)[0] > end + 40 * memory:
                return limit
            first, chances = poisson_window(expected)
            inside = table[first : first + chances.size]
            past = np.arange(first + inside.size, first + chances.size) - end
            beyond = table[-1] - (limit - table[-1]) * np.expm1(past * log_kept)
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
