"""Chapter 2, from chains that count arrivals one by one."""

import math

import numpy as np
from practice.brute import after, mean, root
from scipy.integrate import quad


def counts(rate, early, late, least, first, both):
    def counter(n):
        return [(n + 1, rate / 60 * (n < 12))]

    soon = after(early, {0: 1}, counter)
    joint = after(late - early, {first: soon[first]}, counter)[both]
    return [mean(soon, lambda n: n >= least), joint, joint / after(late, {0: 1}, counter)[both]]


def flows(rates, shares, waited, percent, in_turn):
    def arrivals(state):
        """The state is the origin of the first one that matters; the rest change nothing."""
        pairs = enumerate(zip(rates, shares, strict=True))
        return [(i, r / 60 * s / 100) for i, (r, s) in pairs if state == "none"]

    def silent(time):
        return after(time, {"none": 1}, arrivals)["none"]

    pace = sum(rate for _, rate in arrivals("none"))

    def desk(skipped):
        """Counts those sent to the other desk since ours had its last."""
        ours = skipped % 2 if in_turn else 0.5
        return [] if skipped < 0 else [(-1, pace * ours), (1 - skipped, pace * (1 - ours))]

    short_gaps = after(0.2 / pace, {0: 1}, desk)[-1] / (1 - math.exp(-0.1))  # 1, if exponential
    return [
        quad(silent, 0, 14 / pace, epsrel=1e-5)[0],
        after(20 / pace, {"none": 1}, arrivals)[1],
        root(lambda t: 1 - silent(waited + t) / silent(waited) - percent / 100, 0, 5 / pace),
        {-1: "más regular", 0: "Un proceso", 1: "ráfagas"}[np.sign(round(short_gaps - 1, 6))],
    ]


WITNESSES = {"2-recuentos": counts, "2-flujos": flows}
