"""Chapter 12, from the matrix of the chain that departures leave, solved as a linear system.

A law of service is a list of durations and their chances, from a quadrature rule.
"""

import numpy as np
from practice.brute import root
from scipy.special import gammaln, roots_genlaguerre, roots_legendre

ROOM, NODES = 200, 12
STATES = np.arange(ROOM)


def constant(time):
    return np.array([time]), np.array([1.0])


def gamma(mean, shape=1):
    times, weights = roots_genlaguerre(NODES, shape - 1)
    return times * mean / shape, weights / weights.sum()


def uniform(low, high):
    times, weights = roots_legendre(NODES)
    return low + (high - low) * (times + 1) / 2, weights / 2


def left_behind(lam, law):
    times, chances = law
    expected = lam * times[:, None]
    arrivals = chances @ np.exp(STATES * np.log(expected) - expected - gammaln(STATES + 1))
    jumps = STATES - np.maximum(STATES - 1, 0)[:, None]
    balance = (np.where(jumps >= 0, arrivals[jumps], 0) - np.eye(ROOM)).T
    balance[-1] = 1
    return np.linalg.solve(balance, STATES == ROOM - 1)


def wait(lam, law):
    return left_behind(lam, law) @ STATES / lam - law[0] @ law[1]


def which_model(law, rate, times):
    if law == "phases":
        (x, p), (y, q) = map(gamma, times)
        service = np.add.outer(x, y).ravel(), np.outer(p, q).ravel()
    else:
        service = {"fixed": constant, "memoryless": gamma, "uniform": uniform}[law](*times)
    spread = round(service[0] ** 2 @ service[1] / (service[0] @ service[1]) ** 2 - 1, 6)
    name = {0: "M/D/1", 1: "M/M/1."}.get(spread, "M/G/1")
    return [name, wait(rate / 60, service), left_behind(rate / 60, service) @ STATES]


def variability(rate, service, measured, limit):
    def law(deviation):
        return gamma(service, (service / deviation) ** 2)

    def most(times):
        return 1000 * root(lambda lam: wait(lam, times) - limit, 0.1 / service, 0.95 / service)

    deviation = root(lambda x: wait(rate / 1000, law(x)) - measured, 0.3 * service, 2 * service)
    return [deviation, most(law(deviation)), most(constant(service))]


def two_kinds(rate, percent, brief, low, high, fixed):
    (x, p), (y, q), lam = gamma(brief), uniform(low, high), rate / 60
    law = np.append(x, y), np.append(p * percent, q * (100 - percent)) / 100
    return [
        1 - left_behind(lam, law)[0],
        law[0] ** 2 @ law[1],
        wait(lam, law),
        wait(lam, law) + y @ q,
        wait(lam, constant(fixed)),
        left_behind(lam, constant(fixed))[3:].sum(),
    ]


WITNESSES = {"12-modelo": which_model, "12-variabilidad": variability, "12-dos-tipos": two_kinds}
