"""The solved form of M/M/c with exponential patience."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property

import numpy as np

from colas._numerics.counts import look_up
from colas._numerics.poisson_terms import deviance, exp_remainder, stirling_error
from colas.queues.rules import log_load, spare_rate
from colas.queues.steady_state import SteadyState, each, loss_law, require_listable
from colas.validation import Floats


class Impatient(SteadyState):
    """The queue can be far longer than any list of states, so this integrates over time instead.

    Let V be what an arrival would wait if it never gave up, and θ the patience rate. Summing
    the chain gives V, for v > 0, the density cμ p_c exp(λ (1 − e^(−θv)) / θ − cμv).
    """

    can_wait = True

    def __init__(self, lam: float, mu: float, servers: int, patience_rate: float) -> None:
        self.lam, self.mu, self.servers, self.theta = lam, mu, servers, patience_rate
        self.full_rate, self.spare = servers * mu, spare_rate(lam, mu, servers)
        self.log_load = log_load(lam, mu, servers)
        self.peak = max(self.log_load, 0) / patience_rate  # the likeliest V
        self.gauss = np.polynomial.legendre.leggauss(20)

        loss = loss_law(lam, mu, servers)
        head = loss * self._density(np.array(-self.peak))
        offset, mass = self._grid(0.0)
        total = head[:-1].sum() + loss[-1] * mass.sum()
        self.head, self.scale = head / total, loss[-1] / total
        self.no_wait, self.prob_wait = self.head[:-1].sum(), self.scale * mass.sum()
        gives_up = -np.expm1(-patience_rate * (self.peak + offset))
        self.abandonment = self.scale * (mass * gives_up).sum()
        self.Wq = self.scale * (mass * gives_up / patience_rate).sum()
        busy = (np.arange(servers) * self.head[:-1]).sum() + servers * self.prob_wait
        self.throughput = min(mu * busy, lam)

    def _density(self, offset: Floats) -> Floats:
        """The density of V at `peak + offset`, over its value at the peak."""
        with np.errstate(over="ignore"):
            bend = min(self.lam, self.full_rate) / self.theta * exp_remainder(self.theta * offset)
            return np.exp(-bend - max(float(self.spare), 0.0) * offset)

    def _grid(self, t: float) -> tuple[Floats, Floats]:
        """Gauss nodes, as offsets from the peak, and their masses.

        Panels double in width away from 0, the peak and t, which resolves every time scale.
        """
        finest = 1 / (min(self.lam, self.full_rate) + self.full_rate + self.theta)
        reach = 1 / self.full_rate
        while self._density(np.array(reach)) > 0:
            reach *= 16
        steps = finest * 2.0 ** np.arange(math.log2((self.peak + reach) / finest) + 1)
        edges = np.add.outer([-self.peak, 0, t - self.peak], np.concatenate([-steps, [0], steps]))
        edges = np.unique(np.clip(edges, -self.peak, reach))
        half = np.diff(edges)[:, None] / 2
        offset = edges[:-1, None] + half * (1 + self.gauss[0])
        return offset, self.full_rate * half * self.gauss[1] * self._density(offset)

    def pmf(self, n: Floats) -> Floats:
        # p(c + j) = p(c) y^j / ((x + 1)…(x + j)), with the factorials in Stirling's form.
        x, y = self.full_rate / self.theta, self.lam / self.theta
        j = np.maximum(n - self.servers, 0)
        mode = max(-self.spare, Fraction(0)) / Fraction(self.theta)
        gap = j - float(mode) - float(mode - Fraction(float(mode)))
        exponent = j * min(self.log_load, 0) - deviance(x + j, max(x, y), gap)
        exponent += stirling_error(x) - stirling_error(x + j) - np.log1p(j / x) / 2
        return np.where(j > 0, self.scale * np.exp(exponent), look_up(self.head, n))

    @cached_property
    def listed(self) -> tuple[float, Floats]:
        mode = float(max(-self.spare, Fraction(0))) / self.theta
        reach = 39 * math.sqrt(self.lam / self.theta) + 270  # as for a Poisson law
        if self.log_load < 0:
            reach = min(reach, 750 / -self.log_load)
        first = math.floor(self.servers + mode - reach) if mode > reach else 0
        require_listable(max(self.servers + mode + reach - first, reach))
        return first, self.pmf(np.arange(first, self.servers + mode + reach + 1, dtype=float))

    def wait_cdf(self, t: Floats) -> Floats:
        def offered_by(time: float) -> float:
            offset, mass = self._grid(time)
            return self.no_wait + self.scale * mass[offset < time - self.peak].sum()

        return np.exp(-self.theta * t) * each(offered_by, t) - np.expm1(-self.theta * t)

    def wait_sf(self, t: Floats) -> Floats:
        def offered_after(time: float) -> float:
            offset, mass = self._grid(time)
            return self.scale * mass[offset >= time - self.peak].sum()

        return np.exp(-self.theta * t) * each(offered_after, t)

    def _over_stays(self, t: Floats, of_hazard: Callable[[Floats], Floats]) -> Floats:
        def mean(time: float) -> float:
            # A customer leaves at rate θ until V, and at rate μ from then on.
            offset, mass = self._grid(time)
            queued = np.clip(self.peak + offset, 0, time)
            hazard = self.theta * queued + self.mu * (time - queued)
            return self.scale * (mass * of_hazard(hazard)).sum()

        return each(mean, t) + self.no_wait * of_hazard(self.mu * t)

    def sojourn_cdf(self, t: Floats) -> Floats:
        return self._over_stays(t, lambda hazard: -np.expm1(-hazard))

    def sojourn_sf(self, t: Floats) -> Floats:
        return self._over_stays(t, lambda hazard: np.exp(-hazard))
