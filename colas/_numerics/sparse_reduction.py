"""State reduction for large chains with few moves out of each state.

As in `state_reduction`, nothing is subtracted. The states are removed from the farthest to the
nearest, a block at a time. Only the *front* is held as a matrix: the block, and the states still
there that touch a removed one. On a grid that is one diagonal.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from colas._numerics.state_reduction import balanced, require_exits, weighted_sum
from colas.validation import Floats, Integers

Sparse = Any  # a scipy.sparse matrix of the rates between different states

BLOCK = 48
WIDEST = 3000  # states in a front
MOST_STORED = 70_000_000  # floats


def reached(moves: Sparse, start: int) -> Integers:
    """The states that can be reached from `start`, nearest first."""
    from scipy.sparse.csgraph import breadth_first_order

    return breadth_first_order(moves, start, return_predecessors=False)


def _remove(moves: Sparse) -> Iterator[tuple[Integers, int, Floats, Floats]]:
    """Remove all states but 0. For each block: the front's states, how many of them stay, and
    the front's `moves` and `exits` as `state_reduction` leaves them.
    """
    edges, n = moves.tocoo(), moves.shape[0]
    higher = np.maximum(edges.row, edges.col)
    touches = np.arange(n)  # the highest state that each one has a move to or from
    np.maximum.at(touches, np.minimum(edges.row, edges.col), higher)
    widths = BLOCK + np.arange(n) - np.searchsorted(np.sort(touches), np.arange(n))
    if widths.max() > WIDEST or widths.sum(dtype=np.int64) > MOST_STORED:
        raise ValueError(
            f"La cadena tiene {n} estados, demasiado enlazados entre sí para resolverla: colas "
            "llega a unos 400 × 400, o a 35 × 35 × 35. Baja los topes, o usa menos variables."
        )
    order = np.argsort(higher)
    source, target, rate, higher = (x[order] for x in (edges.row, edges.col, edges.data, higher))
    states, front, place = np.empty(0, np.intp), np.empty((0, 0)), np.empty(n, np.intp)
    for end in range(n, 1, -BLOCK):
        first, earlier, left = max(end - BLOCK, 1), states, front
        states = np.flatnonzero(touches[:end] >= first)
        size, stay = states.size, states.size - (end - first)
        place[states] = np.arange(size)
        front, exits = np.zeros((size, size)), np.zeros(size)
        front[np.ix_(place[earlier], place[earlier])] = left
        new = slice(*np.searchsorted(higher, np.array([first, end], higher.dtype)))
        front[place[source[new]], place[target[new]]] += rate[new]
        for k in range(size - 1, stay - 1, -1):
            row = front[k, :k]
            row += front[k, k + 1 :] @ front[k + 1 :, :k]
            front[:k, k] += front[:k, k + 1 :] @ front[k + 1 :, k]
            exits[k] = row.sum()
            row /= exits[k] or 1
        yield states, stay, front, exits
        states, front = (
            states[:stay],
            front[:stay, :stay] + front[:stay, stay:] @ front[stay:, :stay],
        )


def stationary_law(moves: Sparse, start: int) -> Floats:
    """The stationary law of the closed class that holds `start`."""
    order = reached(moves, start)
    blocks = [
        (states, stay, front[:, stay:].T.copy(), exits[stay:].copy())
        for states, stay, front, exits in _remove(moves[order][:, order])
    ]
    digits, power = np.ones(order.size), np.zeros(order.size, np.int32)
    for states, stay, entering, exits in reversed(blocks):
        require_exits(exits)
        d, p = digits[states], power[states]
        for k, flows, leaving in zip(range(stay, states.size), entering, exits, strict=True):
            d[k], p[k] = balanced(d[:k] * flows[:k], p[:k], leaving)
        digits[states], power[states] = d, p
    law = np.zeros(moves.shape[0])
    law[order] = np.ldexp(digits, power - power.max())
    return law / law.sum()


def passage_time(moves: Sparse, start: int, targets: Any) -> float:
    """Mean time from `start` to the first of the states marked in `targets`; `inf` if unsure."""
    from scipy import sparse

    if targets[start]:
        return 0.0
    inside = np.flatnonzero(~targets)
    order = inside[reached(moves[inside][:, inside], int((inside < start).sum()))]
    # State 0 stands for all the targets, and state 1 is the start.
    arriving = sparse.csr_matrix(moves[order] @ targets.astype(float)[:, None])
    merged = sparse.bmat([[sparse.csr_matrix((1, 1)), None], [arriving, moves[order][:, order]]])
    if reached(merged.T.tocsr(), 0).size <= order.size:
        return np.inf
    delay = np.ones(order.size + 1)
    with np.errstate(divide="ignore", over="ignore"):
        for states, stay, front, exits in _remove(merged):
            own = delay[states]
            for k in range(states.size - 1, stay - 1, -1):
                own[k] = (own[k] + weighted_sum(front[k, k + 1 :], own[k + 1 :])) / exits[k]
            for k in range(stay, states.size):
                entering = np.flatnonzero(front[:stay, k])  # leaving out the zeros avoids 0 × inf
                own[entering] += front[entering, k] * own[k]
            delay[states] = own
    return float(delay[1])
