"""M/G/1/K, M/D/c and G/M/c, which have no public class: `GGc` hands over to them."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from colas._numerics.counts import at_most, look_up, more_than, variance_of
from colas._numerics.poisson_terms import deviance, stirling_error
from colas.distributions import Distribution
from colas.queues.base import Queue
from colas.queues.embedded import MAX_STATES, arrival_law
from colas.queues.gm1 import GM1
from colas.queues.laws import integrable, poisson_tails, prob_uninterrupted
from colas.queues.markovian import MarkovianQueue
from colas.queues.steady_state import SteadyState, UnlimitedRoom
from colas.validation import Floats, integer

MOST_SERVERS = 1000


@dataclass(frozen=True, repr=False)
class MG1K(Queue):
    """Poisson arrivals, one server, and room for `capacity` ≥ 2."""

    lam: float
    service: Distribution
    capacity: int
    servers: ClassVar[int] = 1

    def __post_init__(self) -> None:
        integer("capacity", self.capacity, least=2, most=MAX_STATES)

    @property
    def name(self) -> str:
        return f"M/G/1/{self.capacity}"

    @cached_property
    def _per_service(self) -> tuple[Floats, float]:
        """The law that departures leave, and the mean number lost during a service."""
        service = integrable("service", self.service)
        tails, beyond = poisson_tails(service, self.lam, self.capacity - 1)
        # The free places move as the customers of G/M/1/K do.
        left = arrival_law(prob_uninterrupted(self.lam, service), tails)[::-1]
        lost = np.append(tails, beyond)[::-1].cumsum()  # by a service that starts with 1, 2…
        return left, float(left[0] * lost[0] + left[1:] @ lost[:-1])

    @cached_property
    def _law(self) -> Floats:
        left, lost = self._per_service
        return np.append(left, lost) / (1 + lost)

    def _mean_service(self) -> float:
        return self.service.mean

    def _throughput(self) -> float:
        return self.lam / (1 + self._per_service[1])

    def _blocking(self) -> float:
        return self._law[-1]

    def _prob_wait(self) -> float:
        return min(self._per_service[0][1:].sum(), 1.0)

    def _Wq(self) -> float:
        return float(self._law[1:] @ np.arange(self.capacity)) / self._throughput()

    def _pmf(self, n: Floats) -> Floats:
        return look_up(self._law, n)

    def _cdf(self, n: Floats) -> Floats:
        return at_most(self._law, n)

    def _sf(self, n: Floats) -> Floats:
        return more_than(self._law, n)

    def _variance(self) -> float:
        return variance_of(self._law)


@dataclass(frozen=True, repr=False)
class MDc(Queue):
    """The means of M/D/c. From one service time to the next, Q' = max(Q + A − c, 0)."""

    lam: float
    duration: float
    servers: int

    def __post_init__(self) -> None:
        integer("servers", self.servers, most=MOST_SERVERS)

    @property
    def name(self) -> str:
        return f"M/D/{self.servers}"

    @cached_property
    def _queue(self) -> tuple[float, float]:
        """Lq and the chance of waiting."""
        from scipy.special import gammainc, lambertw

        a, c = self.lam * self.duration, self.servers
        rho = a / c
        decay = c * (rho - 1 - math.log(rho))
        if decay > 0.05:  # Crommelin's series, whose terms fall as exp(−k·decay)
            k = np.arange(1.0, 2 + 40 / decay)
            log_tie = -k * deviance(np.array(c), a, np.array(c - a)) - stirling_error(k * c)
            tie, over = np.exp(log_tie) / np.sqrt(2 * np.pi * k * c), gammainc(k * c + 1, k * a)
            queue = np.maximum(a * tie - (c - a) * over, 0).sum()
            return float(queue), -math.expm1(-((tie + over) / k).sum())
        # Near saturation it is slow. Use the roots of z^c = exp(a(z − 1)) inside the unit circle.
        turns = np.exp(2j * np.pi * np.arange(1, c) / c)
        gaps = 1 + lambertw(-rho * math.exp(-rho) * turns, tol=1e-14) / rho
        queue = (1 / gaps).sum().real + (c / (c - a) - c - a) / 2
        return float(queue), 1 - (c - a) * math.exp(-np.log(np.abs(gaps)).sum())

    def _mean_service(self) -> float:
        return self.duration

    def _throughput(self) -> float:
        return self.lam

    def _Wq(self) -> float:
        return self._queue[0] / self.lam

    def _prob_wait(self) -> float:
        return self._queue[1]


@dataclass(frozen=True, repr=False)
class GMc(MarkovianQueue):
    """Renewal arrivals at rate `lam`, and exponential servers."""

    servers: int
    interarrival: Distribution
    capacity: ClassVar[float] = math.inf

    def __post_init__(self) -> None:
        integer("servers", self.servers, most=MOST_SERVERS)

    @property
    def name(self) -> str:
        return f"G/M/{self.servers}"

    def _solve(self) -> SteadyState:
        return _RenewalFed(self)


class _RenewalFed(UnlimitedRoom):
    """As in M/M/c, the queue is geometric and a wait exponential, but with σ in place of ρ.

    So the states from c on act as one, which is left at rate cμ(1 − σ). The chain that arrivals
    see is solved downwards from it, one cut at a time, with no subtraction.
    """

    def __init__(self, model: GMc) -> None:
        c, mu, gaps = model.servers, model.mu, integrable("interarrival", model.interarrival)
        sigma, rest = GM1(gaps, c * mu)._root
        time, visits = _visits_in_a_gap(model, gaps, rest)
        found = np.append(np.zeros(c - 1), [rest, sigma])
        for n in range(c - 1, 0, -1):  # `visits` starts from n, and `time` from all above it
            down, stay = time[n] * n / c, prob_uninterrupted(n * mu, gaps)
            if down > stay:  # rescale rather than overflow
                found, time = found * (stay / down), time * (stay / down)
            found[n - 1] = 1 if down > stay else down / stay
            time[: n + 1] += found[n - 1] * visits[: n + 1]
            j = np.arange(n)  # forget one of the n customers, present or gone
            visits = (visits[:n] * (n - j) + visits[1 : n + 1] * (j + 1)) / n
        self.throughput, self.mu, self.servers = model.lam, mu, c
        self.spare = c * mu * rest
        self.log_load = math.log1p(-rest) if rest < 0.5 else math.log(max(sigma, 5e-324))
        self.head = np.append(time[:-1], time[-1] * rest) / time.sum()
        self.no_wait, self.prob_wait = found[:-1].sum() / found.sum(), found[-1] / found.sum()
        self.Wq = self.prob_wait / self.spare


def _visits_in_a_gap(model: GMc, gaps: Distribution, rest: float) -> Floats:
    """The ticks of a clock of rate cμ that find each state during a gap, from c and from c − 1."""
    c = model.servers
    ticks = int(min(45 / rest + c * (45 + math.log(c)), MAX_STATES))  # enough to empty it
    tails, beyond = poisson_tails(gaps, c * model.mu, ticks)
    leaves = np.append(np.arange(c) / c, rest)
    law, visits = np.eye(c + 1)[[c, c - 1]], np.zeros((2, c + 1))
    for happens in np.trim_zeros(tails, "b"):
        visits += happens * law
        leaving = law * leaves
        law -= leaving
        law[:, :-1] += leaving[:, 1:]
    if ticks == MAX_STATES and beyond * law[0, 1:].sum() > 1e-10 * rest:
        raise model._no_formula("las medidas, tan cerca de ρ = 1 y con huecos tan variables,")
    visits[:, 0] += beyond
    return visits
