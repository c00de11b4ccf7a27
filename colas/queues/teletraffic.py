"""Loss systems beyond Erlang B: the traffic that overflows, and calls of several sizes."""

import numpy as np
from numpy.typing import ArrayLike

from colas._guidance import guided
from colas.birth_death import MAX_SIZE
from colas.queues.steady_state import loss_law
from colas.validation import Floats, checked_rate, integer, vector

MOST_UNITS = 100_000


@guided
def overflow(load: float, servers: int) -> tuple[float, float]:
    """Mean and variance of the traffic that `servers` lines shed when offered `load` erlangs.

    They are those of the busy lines in an unlimited group that took the lost calls (Riordan).
    The variance assumes exponential holding times.

    >>> [round(x, 9) for x in overflow(load=1, servers=1)]
    [0.5, 0.583333333]
    """
    load = checked_rate("load", load)
    lines = integer("servers", servers, least=0, most=MAX_SIZE)
    law = loss_law(load, 1, lines)
    lost, admitted, idle = law[-1], law[:-1].sum(), law @ np.arange(lines, -1, -1)
    # Riordan's 1 − m + a / (c + 1 − a + m), arranged so that a heavy load cancels no digits.
    peakedness = 1 + load * (admitted - lost * idle) / (1 + idle)
    return float(load * lost), float(load * lost * peakedness)


@guided
def multirate_blocking(loads: ArrayLike, sizes: ArrayLike, capacity: int) -> Floats:
    """Share of each class's calls lost on a link of `capacity` units (Kaufman–Roberts).

    Class k offers `loads[k]` erlangs of Poisson calls, and each call holds `sizes[k]` units.

    >>> multirate_blocking(loads=[1, 1], sizes=[1, 2], capacity=2).round(4).tolist()
    [0.4286, 0.7143]
    """
    offered = [checked_rate(f"loads[{k}]", a) for k, a in enumerate(vector("loads", loads))]
    units = np.array(
        [integer(f"sizes[{k}]", b, most=10**9) for k, b in enumerate(vector("sizes", sizes))]
    )
    if len(offered) != units.size:
        raise ValueError(
            f"loads y sizes llevan un valor por clase, pero tienen {len(offered)} y {units.size}."
        )
    capacity = integer("capacity", capacity, least=0, most=MOST_UNITS)
    demand, weights = units * np.array(offered), np.append(1.0, np.zeros(capacity))
    for busy in range(1, capacity + 1):
        fits = units <= busy
        weights[busy] = demand[fits] @ weights[busy - units[fits]] / busy
        if weights[busy] > 1e150:
            weights[: busy + 1] /= weights[busy]
    tails = np.cumsum(weights[::-1])
    return tails[np.minimum(units - 1, capacity)] / tails[-1]
