"""The laws of the wait and of the sojourn in M/G/1, for any service law.

The Pollaczek–Khinchine transform says that the wait is a geometric sum of residual services.
Inverting it numerically blurs the corners that a jump in the service law leaves, so the sum
is done on a lattice instead, by FFT, and the lattice is refined until the result settles.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from colas._numerics.counts import tail_sums
from colas.distributions import Distribution
from colas.queues.laws import smooth_pieces, tail_rule
from colas.validation import Floats

LATTICE_SIZES = (2**11, 2**13, 2**15, 2**17, 2**19)


@dataclass
class Workload:
    """Tails of the times in a stable M/G/1. Each band (4^(b−1), 4^b] has its own lattice.

    With a `vacation`, everybody also waits for an independent residual one.
    """

    load: float
    service: Distribution
    vacation: Distribution | None = field(default=None, kw_only=True)
    _bands: dict[tuple[float, bool], tuple[Floats, Floats]] = field(default_factory=dict)

    @cached_property
    def _pieces(self) -> Floats:
        return smooth_pieces(self.service)

    @property
    def _delayed(self) -> float:
        return self.load if self.vacation is None else 1.0

    def tail(self, t: Floats, with_service: bool) -> Floats:
        """P(wait > 0 and wait > t), or P(wait > 0 and wait + service > t)."""
        result = np.where(t <= 0, self._delayed, 0.0)
        inside = (t > 0) & (t < math.inf)
        bands = np.ceil(np.log2(np.clip(t, 1e-8 * self.service.mean, 1e300)) / 2)
        for band in np.unique(bands[inside]):
            key = (4.0**band, with_service)
            if key not in self._bands:
                self._bands[key] = self._refined(*key)
            chosen = inside & (bands == band)
            result[chosen] = np.interp(t[chosen], *self._bands[key])
        return result

    def _refined(self, end: float, with_service: bool) -> tuple[Floats, Floats]:
        jumps = any(law.has_atoms for law in (self.service, self.vacation) if law is not None)
        tolerance = 1e-4 if jumps else 2e-6
        times, tail = self._on_lattice(end, LATTICE_SIZES[0], with_service)
        for size in LATTICE_SIZES[1:]:
            coarse = times, tail
            times, tail = self._on_lattice(end, size, with_service)
            change = np.abs(tail - np.interp(times, *coarse))
            # Relative to the tail, so that high quantiles are as good as the median.
            if np.all((change <= tolerance * (tail + 1e-5))[size // 4 : size]):
                break
        tail[tail < 1e-13 * self._delayed] = 0  # below this there is only the FFT's rounding
        return np.append(0, times), np.minimum.accumulate(np.append(self._delayed, tail))

    def _on_lattice(self, end: float, size: int, with_service: bool) -> tuple[Floats, Floats]:
        """The tail halfway between the multiples of end / size, to just beyond `end`."""
        step, n = end / size, np.arange(size + 1, dtype=float)
        cuts = np.arange(size + 2, dtype=float) * step
        nodes, weights = tail_rule(self.service, self._pieces, cuts, order=4)
        fraction, whole = np.modf(np.minimum(nodes, (size + 1.5) * step) / step)

        def per_cell(values: Floats) -> Floats:
            return np.bincount(whole.astype(int), values, minlength=size + 2).astype(float)

        # Each bit of residual service is shared among three lattice points, in the one way
        # that keeps its mean and variance: near saturation the wait depends on little else.
        mass = per_cell(weights)
        residual = tail_sums(mass[1:])
        residual += per_cell(weights * fraction * (3 - fraction) / 2)[:-1]
        residual[1:] += per_cell(weights * fraction * (fraction - 1) / 2)[:-2]

        # Generating functions of the tails, on a circle small enough to stop wrap-around.
        length = 4 * size
        log_radius = math.log(1e-10) / length
        damping = np.exp(log_radius * n)
        one_minus_z = -np.expm1(log_radius - 2j * np.pi * np.fft.rfftfreq(length))
        busy = self.load * np.fft.rfft(residual * damping, length)
        tail = busy / (1 - self.load + one_minus_z * busy)
        if self.vacation is not None:
            away = self.vacation.residual().sf((n + 0.5) * step)
            tail += (1 - one_minus_z * tail) * np.fft.rfft(away * damping, length)
        if with_service:
            service_tail = mass[:-1] * self.service.mean / step
            tail += (self._delayed - one_minus_z * tail) * np.fft.rfft(
                service_tail * damping, length
            )
        return (n + 0.5) * step, np.fft.irfft(tail, length)[: size + 1] / damping
