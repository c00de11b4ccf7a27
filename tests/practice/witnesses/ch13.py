"""Chapter 13, from a timetable, a reflected diffusion and the chain that arrivals see."""

import numpy as np
from practice.brute import mean, root, stationary
from practice.witnesses.quadrature import counts, gamma_points, settled
from scipy.stats import poisson

ROOM = 120


def reflected(drift, variance, step=0.5):
    """The mean of a fine random walk held above 0. Each state stands for its cell's middle."""
    step *= variance / drift / 10
    up, down = ((variance / step + sign * drift) / (2 * step) for sign in (-1, 1))
    law = stationary(0, lambda n: [(n + 1, up * (n < 200)), (n - 1, down * (n > 0))])
    return step * (mean(law) + 0.5)


def kingman(gap, gap_sd, service, sd, services, gaps, goal):
    """Both of Kingman's formulas are means of diffusions: they differ in the gaps' variance."""
    arrivals, free = np.cumsum([0, *gaps]), 0
    for arrival, duration in zip(arrivals, services, strict=False):
        free = max(free, arrival) + duration

    def approximation(deviation):
        return reflected(gap - service, (gap_sd * service / gap) ** 2 + deviation**2)

    return [
        max(free - arrivals[-1], 0),
        approximation(sd),
        reflected(gap - service, gap_sd**2 + sd**2),
        root(lambda deviation: approximation(deviation) - goal, 0, sd),
    ]


def arrivals_chain(kind, service, times, deadline, percent=100):
    gaps = {
        "reloj": [(1, (np.array(times), np.ones(1)))],
        "alternas": [(1, gamma_points(2 * times[0], 2))],
        "rachas": [
            (percent / 100, gamma_points(times[0], 1)),
            (1 - percent / 100, gamma_points(times[-1], 1)),
        ],
    }[kind]
    served = sum(share * counts(1 / service, *law, ROOM + 1) for share, law in gaps)
    found = np.arange(ROOM)
    gone = found[:, None] + 1 - found
    law = settled(np.where(gone >= 0, served[gone], 0))
    late = law @ poisson.cdf(found - 1, deadline / service)
    return ["G/M/1", 1 - law[0], service * law @ found, late]


WITNESSES = {"13-kingman": kingman, "13-raiz": arrivals_chain}
