"""Brute force for the witnesses. It knows no queueing formula, and nothing of `colas`."""

import numpy as np
from scipy.optimize import brentq
from scipy.sparse import csc_array
from scipy.sparse.linalg import expm_multiply, spsolve


def _generator(starts, rules):
    states, entries = list(starts), []
    place = {state: i for i, state in enumerate(states)}
    for i, state in enumerate(states):  # the list grows as states are found
        for target, rate in rules(state):
            if rate:
                if target not in place:
                    place[target] = len(states)
                    states.append(target)
                entries += [(rate, place[target], i), (-rate, i, i)]
    rates, *places = zip(*entries, strict=True)
    rows, columns = np.array(places, dtype=np.intc)  # the oldest scipy solves with no other type
    return states, csc_array((rates, (rows, columns)), shape=(len(states),) * 2, dtype=float)


def stationary(start, rules):
    """{state: probability} of the finite chain whose `rules(state)` are (next state, rate) pairs.

    With probabilities for rates, it solves a chain in discrete time too.
    """
    states, flows = _generator([start], rules)
    weights = np.append(1, spsolve(flows[1:, 1:], -flows[1:, [0]].toarray().ravel()))
    return dict(zip(states, weights / weights.sum(), strict=True))


def after(time, law, rules):
    """{state: probability} some time after starting with that law."""
    states, flows = _generator(law, rules)
    start = np.array([law.get(state, 0.0) for state in states])
    return dict(zip(states, expm_multiply(time * flows, start), strict=True))


def mean(law, function=lambda state: state):
    """Of a function of the state. That of a condition is its probability."""
    return sum(p * function(state) for state, p in law.items())


def root(function, low, high):
    return brentq(function, low, high, rtol=1e-7)
