"""Chapter 3, with no transform rules: convolutions, and the response of a linear system."""

import numpy as np
from scipy import signal, stats
from scipy.integrate import simpson


def retries(fixed, varying, failing, gap):
    """Adds up the cases of 1, 2, 3… attempts, each integrated on a grid."""
    tries = np.arange(1, 25)[:, None]
    x = np.linspace(0, 60 * varying, 1201)
    chance = (failing / 100) ** (tries - 1) * (1 - failing / 100)
    density, total = chance * stats.gamma.pdf(x, tries, scale=varying), tries * fixed + x

    def expected(values):
        return simpson(density * values, x=x).sum()

    mean, arrivals = expected(total), total / gap
    spread = expected(arrivals + arrivals**2) - expected(arrivals) ** 2
    return [mean, expected((total - mean) ** 2), expected(np.exp(-arrivals)), spread]


def inversion(top, bottom, time):
    """The distribution function is the step response of the transform."""
    grid = np.linspace(0, 20, 2001)
    below = signal.step((top, bottom), T=grid)[1]
    return [below[0], 1 - np.interp(time, grid, below), simpson(1 - below, x=grid)]


WITNESSES = {"3-reintentos": retries, "3-inversion": inversion}
