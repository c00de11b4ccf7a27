"""Stationary laws of the chains embedded in M/G/1 and G/M/1/K, found without subtracting.

Both chains move at most one step in one direction. Equating the flows across the cut between
two neighbouring states then gives each probability as a sum of positive terms.
"""

from collections.abc import Callable

import numpy as np

from colas._numerics.counts import is_count, look_up
from colas.validation import Floats

MAX_STATES = 100_000


class DepartureChain:
    """X' = max(X − 1, 0) + A, with E[A] = `load` < 1 and P(A > k) = `arrival_tails(count)[k]`."""

    def __init__(self, load: float, arrival_tails: Callable[[int], Floats]) -> None:
        self.load, self.arrival_tails = load, arrival_tails
        self._solved: dict[int, Floats] = {}

    def pmf(self, n: Floats) -> Floats:
        return look_up(self.covering(np.where(is_count(n), n, 0)), n)

    def covering(self, n: Floats) -> Floats:
        """The stationary law from 0 past every finite `n`, or until its terms fall below 1e-300."""
        last = int(np.max(n, where=np.isfinite(n), initial=31))
        size = min(2 ** last.bit_length(), MAX_STATES + 1)  # few sizes, so each is solved once
        if size not in self._solved:
            self._solved[size] = self._solve(size)
        if last >= len(self._solved[size]) == size:
            raise ValueError(
                f"colas calcula esta distribución hasta n = {MAX_STATES}, y hace falta {last:.6g}."
            )
        return self._solved[size]

    def _solve(self, size: int) -> Floats:
        law = np.zeros(size)
        law[0] = 1 - self.load
        tails = np.trim_zeros(self.arrival_tails(size), "b") if self.load else law[:0]
        if len(tails) == 0:
            return law[:1]
        backwards = tails[::-1].copy()
        for j in range(1, size):
            reach = min(j, len(tails)) - 1
            upwards = law[j - reach : j] @ backwards[len(tails) - 1 - reach : -1]
            if j <= len(tails):
                upwards += law[0] * tails[j - 1]
            law[j] = upwards / (1 - tails[0])  # the only way down is that nobody arrives
            if law[j] < 1e-300:
                return law[:j]
        return law


def arrival_law(none_leave: float, tails: Floats) -> Floats:
    """What arrivals find in G/M/1/K, where K = len(tails).

    A server that never ran out of work would finish D services between two arrivals:
    `none_leave` is P(D = 0) and `tails[k]` is P(D > k).
    """
    capacity, longest = len(tails), int(np.count_nonzero(tails))
    law = np.zeros(capacity + 1)
    law[capacity], end = 1, capacity + 1  # from `end` on, the law has underflowed to zero
    for j in reversed(range(capacity)):
        reach = max(min(capacity - j, end - j, longest), 1)
        downwards = law[j + 1 : j + reach] @ tails[1:reach] + law[-1] * tails[capacity - j - 1]
        if downwards > 1e100 * none_leave:  # rescale rather than overflow
            law[j + 1 : end] *= none_leave / downwards
            law[j] = 1
            end = j + 1 + int(np.flatnonzero(law[j:end])[-1])
        else:
            law[j] = downwards / none_leave
    return law / law.sum()
