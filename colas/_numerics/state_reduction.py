"""The linear systems of a Markov chain, solved by removing one state at a time.

This is the method of Grassmann, Taksar and Heyman. It reads only the transitions between different
states (`moves`, probabilities or rates alike) and never subtracts, so 1e-20 is not lost beside 1.
"""

import math

import numpy as np
from numpy.typing import NDArray

from colas.validation import Floats


def _remove(moves: Floats, keep: int) -> tuple[Floats, Floats]:
    """Remove the states from the last down to `keep`, sending on whatever entered each.

    Afterwards, for a removed k, moves[k, :k] says where the chain lands when it first drops below
    k, moves[:k, k] is the flow into k, and exits[k] is the flow from k to the lower states.
    """
    moves, exits = moves.copy(), np.zeros(len(moves))
    for k in range(len(moves) - 1, keep - 1, -1):
        exits[k] = moves[k, :k].sum()
        if exits[k] > 0:
            moves[k, :k] /= exits[k]
            entering = np.flatnonzero(moves[:k, k])
            rows = entering if 4 * entering.size < k else slice(k)  # the faster of the two
            moves[rows, :k] += np.outer(moves[rows, k], moves[k, :k])
    return moves, exits


def balanced(flows: Floats, powers: NDArray[np.int32], leaving: float) -> tuple[float, int]:
    """Σ flows × 2^powers / leaving, as digits and a power of two."""
    flow_digits, flow_power = np.frexp(flows)
    flow_power += powers
    top = int(flow_power.max(where=flow_digits > 0, initial=-(2**30)))
    exit_digits, exit_power = math.frexp(leaving)
    digits, shift = math.frexp(np.ldexp(flow_digits, flow_power - top).sum() / exit_digits)
    return digits, top + shift - exit_power


def stationary_law(moves: Floats) -> Floats:
    """The stationary law of an irreducible chain."""
    moves, exits = _remove(moves, keep=1)
    require_exits(exits[1:])
    # Each weight is digits × 2^power, because their ratios can pass 1e308.
    digits, power = np.ones(len(moves)), np.zeros(len(moves), dtype=np.int32)
    for k in range(1, len(moves)):
        digits[k], power[k] = balanced(digits[:k] * moves[:k, k], power[:k], exits[k])
    weights = np.ldexp(digits, power - power.max())
    return weights / weights.sum()


def landing_probabilities(moves: Floats, targets: int) -> Floats:
    """From each state, the chance that each of the first `targets` states is reached first."""
    moves, exits = _remove(moves, keep=targets)
    require_exits(exits[targets:])
    landing = np.eye(len(moves), targets)
    for k in range(targets, len(moves)):
        landing[k] = moves[k, :k] @ landing[:k]
    return np.minimum(landing, 1)


def passage_times(moves: Floats, cost: Floats) -> Floats:
    """Mean times from each state to each other; `inf` where arriving is not certain.

    For each target they solve Σⱼ moves[i, j] (time[i] − time[j]) = cost[i]. The targets in one
    half share the removal of the other half, so the whole matrix costs O(n³), not O(n⁴).
    """
    n = len(moves)
    times = np.zeros((n, n))
    if n == 1:
        return times
    for order, keep in (np.arange(n), n // 2), (np.roll(np.arange(n), -(n // 2)), n - n // 2):
        reduced, exits = _remove(moves[np.ix_(order, order)], keep)
        delay = cost[order]
        with np.errstate(divide="ignore", over="ignore"):
            for k in range(n - 1, keep - 1, -1):
                delay[k] /= exits[k]
                entering = np.flatnonzero(reduced[:k, k])  # leaving out the zeros avoids 0 × inf
                delay[entering] += reduced[entering, k] * delay[k]
            part = np.empty((n, keep))
            part[:keep] = passage_times(reduced[:keep, :keep], delay[:keep])
            for k in range(keep, n):
                part[k] = delay[k] + weighted_sum(reduced[k, :k], part[:k])
        times[np.ix_(order, order[:keep])] = part
    return times


def weighted_sum(weights: Floats, values: Floats) -> Floats:
    """weights @ values, where a weight of zero cancels even an infinite value."""
    used = weights > 0
    return np.einsum("i,i...", weights[used], values[used])


def require_exits(exits: Floats) -> None:
    if not (exits > 1e-308).all():
        raise ValueError(
            "Algunos estados de la cadena solo se comunican con una probabilidad menor que "
            "1e-308, demasiado pequeña para calcular con ella."
        )
