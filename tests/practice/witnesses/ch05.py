"""Chapter 5, by counting heads: Little's law is never assumed."""

import numpy as np
from practice.brute import mean, root, stationary


def trace(arrivals, services):
    """Minute by minute, with the work that each one present has left."""
    line, heads, minute = [], [], 0
    while line or minute <= arrivals[-1]:
        line += [work for when, work in zip(arrivals, services, strict=True) if when == minute]
        heads.append(len(line))
        if line:
            line[0] -= 1
        line, minute = [work for work in line if work], minute + 1
    heads = np.array(heads)
    return [np.maximum(heads - 1, 0).sum() / len(arrivals), heads.mean(), (heads > 0).mean()]


def report(servers, places, minutes, hours, came, lost, present):
    """Those who enter are evenly spaced; the stay is the one that gives the heads counted."""
    spacing = 60 * hours / (came - lost)
    moments = (np.arange(100_000) + 0.5) / 100_000 * spacing

    def heads(stay):
        return np.ceil((stay - moments) / spacing).mean()

    stay = root(lambda time: heads(time) - present, minutes, 20 * minutes)
    return [
        f"G/G/{servers}/{servers + places}",
        stay,
        heads(minutes) / servers,
        heads(stay - minutes),
    ]


def two_classes(rate, percent, minutes, present, goal):
    """Each class is a chain in which everybody leaves on their own."""

    def heads(share, stay):
        lam = rate / 60 * share / 100
        return mean(stationary(0, lambda n: [(n + 1, lam * (n < 150)), (n - 1, n / stay)]))

    quick = heads(percent, minutes)
    now, then = (
        root(lambda stay, n=n: quick + heads(100 - percent, stay) - n, minutes / 2, 15 * minutes)
        for n in (present, goal)
    )
    return [heads(100 - percent, now) / present, now, then]


WITNESSES = {"5-traza": trace, "5-parte": report, "5-dos-clases": two_classes}
