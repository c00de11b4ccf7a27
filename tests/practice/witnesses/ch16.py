"""Chapter 16, by following one customer, from a closed network's chain, and from its limits."""

import numpy as np
from practice.brute import mean, root, stationary

from colas import ClosedNetwork


def open_network(rate, onward, aside, back, minutes, names):
    """It takes Jackson's theorem as given: the tests of `Jackson` check that."""
    routes = np.array([[0, onward, 0], [0, 0, aside], [100 - back, back, 0]]) / 100
    visits = sum(np.linalg.matrix_power(routes, steps)[0] for steps in range(200))
    work = visits * minutes

    def present(lam, time):
        return mean(stationary(0, lambda n: [(n + 1, lam * (n < 200)), (n - 1, (n > 0) / time)]))

    inside = sum(map(present, rate * visits / 60, minutes))
    improved = np.where(work == work.max(), work / 2, work)
    return [
        rate * visits[1],
        names[work.argmax()],
        inside,
        60 * inside / rate,
        *(root(lambda x, w=w: max(x * w) - 60, 0, 100) for w in (work, improved)),
    ]


def mean_values(users, think, steps, reads, cpu, disk):
    def rules(state):
        i, j = state
        return [
            ((i + 1, j), (users - i - j) / think),
            ((i - 1, j + 1), (i > 0) / cpu * reads / steps),
            ((i - 1, j), (i > 0) / cpu * (1 - reads / steps)),
            ((i + 1, j - 1), (j > 0) / disk),
        ]

    law = stationary((0, 0), rules)
    done = (users - mean(law, sum)) / think
    # Arrivals at the disk come from a busy processor.
    found = mean(law, lambda state: state[1] * (state[0] > 0)) / mean(law, lambda s: s[0] > 0)
    return [mean(law, sum) / done, done, found]


def bounds(visits, times, think, users, goal):
    """The bounds are the lines that the exact solution follows with one user and with a crowd."""

    def rate(population, times):
        return ClosedNetwork(
            population, visits, 1000 / np.array(times), think_time=think
        ).cycle_rate

    ceiling = rate(400, times)
    worst = np.argmax(np.multiply(visits, times))
    needed = users / (think + goal)
    assert all(needed * visits[i] * times[i] < 1000 for i in range(3) if i != worst)
    return [
        ceiling,
        ceiling / rate(1, times),
        users / ceiling - think,
        times[worst] * ceiling / needed,
    ]


WITNESSES = {"16-abierta": open_network, "16-valor-medio": mean_values, "16-cotas": bounds}
