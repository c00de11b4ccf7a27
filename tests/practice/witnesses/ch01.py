"""Chapter 1, by integrating densities."""

import math

from practice.brute import root
from scipy.integrate import quad


def exponential(mean):
    return lambda x: math.exp(-x / mean) / mean


def mixture(shares, fixed, low, high, slow, time, case):
    def by_case(g, start=0):
        values = [
            g(fixed) * (fixed > start),
            quad(lambda x: g(x) / (high - low), max(low, start), high)[0],
            quad(lambda x: g(x) * exponential(slow)(x), start, math.inf)[0],
        ]
        return [share / 100 * value for share, value in zip(shares, values, strict=True)]

    mean, late = sum(by_case(lambda x: x)), by_case(lambda x: 1, time)
    return [mean, sum(by_case(lambda x: (x / mean - 1) ** 2)), sum(late), late[case] / sum(late)]


def race(known, percent, time):
    def winning(own, rival, start=0):
        return quad(lambda x: exponential(own)(x) * math.exp(-x / rival), start, math.inf)[0]

    other = root(lambda mean: winning(known, mean) - percent / 100, known / 10, 10 * known)

    def finished(x):
        return [1 - math.exp(-x / mean) for mean in (known, other)]

    return [
        other,
        quad(lambda x: math.prod(1 - p for p in finished(x)), 0, math.inf)[0],
        winning(other, known, time),
        quad(lambda x: 1 - math.prod(finished(x)), 0, math.inf)[0],
    ]


WITNESSES = {"1-mezcla": mixture, "1-carrera": race}
