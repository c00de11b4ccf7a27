"""Chapter 17, from one station's queue cycle by cycle, and from counting who overlaps."""

from itertools import count

import numpy as np
from practice.brute import root
from practice.witnesses.quadrature import settled, shifted
from scipy.optimize import minimize_scalar
from scipy.stats import poisson

ROOM = 150


def fixed_shares(stations, speed, size, each, deadline):
    ms, n = 8 * size / speed, np.arange(ROOM)

    def delays(stations):
        """One chain is what a band's departures leave, and what a station has at its turn."""
        per_cycle = each * stations * ms / 1000
        coming = poisson.pmf(n, per_cycle)
        law = settled([shifted(coming, max(k - 1, 0)) for k in n])
        waiting = law @ np.maximum(n - 1, 0) + per_cycle / 2
        return 1000 * (law @ n) / each, 1000 * waiting / each + ms

    too_many = next(m for m in count(stations) if delays(m)[1] > deadline)
    return [*delays(stations), too_many - 1]


def aloha(stations, ms, every, slotted, retry):
    ready = np.arange(-3, 3, 0.01) + 0.005  # when a rival may be ready, if ours is at 0
    starts, ours = (np.floor(ready), 0) if slotted else (ready, 0)
    exposed = 0.01 * np.sum(abs(starts - ours) < 1)

    def carried(attempts):
        return attempts * poisson.pmf(0, attempts * exposed)

    top = minimize_scalar(lambda G: -carried(G), bounds=(0, 3)).x
    each, retry = ms / 1000 / every, retry if slotted else ms / retry
    lam = stations * each
    attempts = root(lambda G: carried(G) - lam, 0, top)
    return [
        next(m for m in count(1) if m * each > carried(top)) - 1,
        1 / poisson.pmf(0, attempts * exposed),
        root(lambda n: lam - carried(lam + n * retry), (top - lam) / retry, 1000),
    ]


WITNESSES = {"17-reparto": fixed_shares, "17-aloha": aloha}
