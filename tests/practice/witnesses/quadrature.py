"""The laws of colas.practice.durations as weighted points, and chains in discrete time."""

import numpy as np
from scipy.special import roots_genlaguerre, roots_legendre
from scipy.stats import poisson

POINTS = 80


def gamma_points(mean, shape):
    times, weights = roots_genlaguerre(POINTS, shape - 1)
    return times * mean / shape, weights / weights.sum()


def points(law, first, second=None):
    """Times and their weights. A law known by its deviation is taken to be gamma."""
    if law == "constante":
        return np.array([first]), np.ones(1)
    if law == "uniforme":
        places, weights = roots_legendre(POINTS)
        return first + (second - first) * (places + 1) / 2, weights / 2
    return gamma_points(first, 1 if law == "exponencial" else (first / second) ** 2)


def sample(rng, size, law, first, second=None):
    if law == "constante":
        return np.full(size, float(first))
    if law == "uniforme":
        return rng.uniform(first, second, size)
    shape = 1 if law == "exponencial" else (first / second) ** 2
    return rng.gamma(shape, first / shape, size)


def counts(rate, times, weights, room):
    """The law of the number of Poisson events during such a time."""
    return poisson.pmf(np.arange(room)[:, None], rate * times) @ weights


def shifted(law, by):
    return np.append(np.zeros(by), law)[: len(law)]


def settled(rows):
    """The stationary law. What a row lacks to add up to 1 goes to state 0."""
    equations = np.transpose(rows) - np.eye(len(rows))
    equations[0] = 1
    return np.linalg.solve(equations, np.eye(len(rows))[0])
