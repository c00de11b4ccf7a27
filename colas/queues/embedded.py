"""Stationary laws of the chains embedded in M/G/1 and G/M/1/K, found without subtracting.

Both chains move at most one step in one direction. Equating the flows across the cut between
two neighbouring states then gives each probability as a sum of positive terms.
"""

from collections.abc import Callable

import numpy as np

from colas._numerics.counts import is_count, look_up, tail_sums
from colas.queues.base import Queue
from colas.validation import Floats

MAX_STATES = 100_000
MAX_ADDED = 10_000

Count = tuple[Floats, Floats]  # P(N = n) and P(N > n), for n from 0 to some last one


class DepartureChain:
    """X' = max(X − 1, 0) + A, with E[A] = `load` < 1 and P(A > k) = `arrival_tails(count)[k]`.

    `sf` also needs `later_tails(count)`, the sum of P(A > k) from k = count on.
    """

    def __init__(
        self,
        load: float,
        arrival_tails: Callable[[int], Floats],
        later_tails: Callable[[int], float] | None = None,
    ) -> None:
        self.load, self.arrival_tails, self.later_tails = load, arrival_tails, later_tails
        self._solved: dict[tuple[int, bool], Floats] = {}

    def pmf(self, n: Floats) -> Floats:
        if not n.any():  # an empty system asks nothing of the law of A
            return np.full_like(n, 1 - self.load)
        return look_up(self.covering(np.where(is_count(n), n, 0)), n)

    def sf(self, n: Floats) -> Floats:
        """For whole n ≥ 0."""
        return look_up(self.covering(n, tail=True), n) if n.any() else np.full_like(n, self.load)

    def variance(self, pairs: float, triples: float) -> float:
        """Given E[A(A − 1)] and E[A(A − 1)(A − 2)]."""
        idle = 1 - self.load
        queue = pairs / (2 * idle)
        return pairs + self.load * idle + queue * (1 + queue) + triples / (3 * idle)

    def covering(self, n: Floats, tail: bool = False) -> Floats:
        """The stationary law, or its tail, from 0 past every finite `n` or down to 1e-300."""
        last = int(np.max(n, where=np.isfinite(n), initial=31))
        size = min(2 ** last.bit_length(), MAX_STATES + 1)  # few sizes, so each is solved once
        if (size, tail) not in self._solved:
            self._solved[size, tail] = self._solve(size, tail)
        if last >= len(self._solved[size, tail]) == size:
            raise _too_far(last, MAX_STATES)
        return self._solved[size, tail]

    def _solve(self, size: int, tail: bool) -> Floats:
        if not self.load:
            return np.array([0.0 if tail else 1.0])
        tails = self.arrival_tails(size)
        from_empty = (1 - self.load) * tails
        if not tail:
            return np.append(1 - self.load, _across_cuts(from_empty[:-1], tails))
        assert self.later_tails is not None
        later = tail_sums(np.append(tails[1:], self.later_tails(size)))
        return _across_cuts(from_empty + later, tails)


def _across_cuts(source: Floats, tails: Floats) -> Floats:
    """Solves x = source + tails ∗ x, a convolution, until x falls below 1e-300."""
    x, backwards = np.zeros(source.size), np.trim_zeros(tails[1:], "b")[::-1].copy()
    for j in range(source.size):
        reach = min(j, backwards.size)
        upwards = source[j] + x[j - reach : j] @ backwards[backwards.size - reach :]
        x[j] = upwards / (1 - tails[0])  # the only way down is that nobody arrives
        if x[j] < 1e-300:
            return x[:j]
    return x


def _too_far(last: float, most: int) -> ValueError:
    return ValueError(f"colas calcula esta distribución hasta n = {most}, y hace falta {last:.6g}.")


def states_up_to(n: Floats) -> Floats:
    """0, 1, 2… to the largest count in `n`, over which to add counts."""
    last = n[is_count(n)].max(initial=0)
    if last > MAX_ADDED:
        raise _too_far(last, MAX_ADDED)
    return np.arange(last + 1)


def added(first: Count, second: Count) -> Count:
    """The sum of two independent counts."""
    law, tail = (np.convolve(first[0], part)[: part.size] for part in second)
    return law, first[1] + tail


class SumOfCounts(Queue):
    """A queue whose number of customers is `added` up from independent counts."""

    def _count(self, n: Floats, measure: str) -> Count:
        raise NotImplementedError

    def _pmf(self, n: Floats) -> Floats:
        return look_up(self._count(n, "pmf")[0], n)

    def _cdf(self, n: Floats) -> Floats:
        return look_up(self._count(n, "cdf")[0].cumsum(), n)

    def _sf(self, n: Floats) -> Floats:
        return look_up(self._count(n, "sf")[1], n)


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
