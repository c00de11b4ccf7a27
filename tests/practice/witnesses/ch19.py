"""Chapter 19, by following the window from loss to loss."""

import numpy as np
from practice.brute import root
from practice.witnesses.quadrature import sample
from scipy.signal import lfilter

from colas.simulation import estimate_mean


def teeth(gaps, rtt):
    """The mean window over these gaps, leaving out the first ones."""
    peaks = lfilter([1], [1, -0.5], gaps / rtt)
    areas = (peaks[..., :-1] / 2 + peaks[..., 1:]) / 2 * gaps[..., 1:]
    return areas[..., 40:].sum(axis=-1) / gaps[..., 41:].sum(axis=-1)


def losses(rtt, size, gap, near_rtt, near, far, capacity):
    rtt, near_rtt = rtt / 1000, near_rtt / 1000
    gaps = sample(np.random.default_rng(19), (30, 20_000), *gap)
    windows = teeth(gaps, rtt)

    def sending(p, rtt):
        """With regular losses, so far apart that one packet in 1/p is lost."""

        def rate(period):
            return teeth(np.full(50, period), rtt) / rtt

        return rate(root(lambda period: rate(period) * period * p - 1, 1e-3, 100))

    def leaving(p):
        return (1 - p) * (near * sending(p, near_rtt) + far * sending(p, rtt))

    p = root(lambda p: leaving(p) - capacity, 1e-3, 0.1)
    return [
        estimate_mean(windows),
        estimate_mean(windows / rtt * size * 8e-6),
        estimate_mean(windows / rtt * gaps.mean(axis=1)),
        p,
        sending(p, rtt),
    ]


WITNESSES = {"19-perdidas": losses}
