"""What all finite Markov chains share, and the chain in discrete time."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator, Sized
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from colas import validation as check
from colas._guidance import Guided
from colas._numerics.sparse_reduction import Sparse
from colas._numerics.state_reduction import (
    landing_probabilities,
    passage_times,
    stationary_law,
    weighted_sum,
)
from colas.display.table import Table, Tabulated, format_value
from colas.validation import (
    SUM_TOLERANCE,
    Floats,
    Seed,
    generator_from,
    non_negatives,
    probability_vector,
    read_only,
    whole_numbers,
)

MAX_STATES = 2000
MAX_JUMPS = 5_000_000
MAX_CELLS = 20_000_000  # instants × states in one answer of `distribution`
SHOWN_STATES = 12


class Chain(Tabulated, Guided, check.KeepsReadOnly):
    """What depends only on the transitions between different states."""

    @property
    def _kind(self) -> str:
        return type(self).__name__

    @property
    def _matrix(self) -> Floats:
        raise NotImplementedError

    @cached_property
    def _moves(self) -> Floats:
        return self._matrix - np.diag(np.diag(self._matrix))

    @cached_property
    def _sparse(self) -> Sparse:
        from scipy.sparse import csr_matrix

        return csr_matrix(self._moves)

    @property
    def states(self) -> tuple[Any, ...]:
        """The states, in the order of every array and matrix."""
        return tuple(range(len(self._matrix)))

    @cached_property
    def _labels(self) -> NDArray[np.int_]:
        from scipy.sparse.csgraph import connected_components

        return connected_components(self._sparse, connection="strong")[1]

    def _groups(self, closed: bool) -> list[list[int]]:
        """The classes, or only the closed ones, as places in `states`."""
        source, target = (self._labels[ends] for ends in self._sparse.nonzero())
        leaky = set(source[source != target].tolist()) if closed else set()
        groups: dict[int, list[int]] = {}
        for place, label in enumerate(self._labels.tolist()):
            if label not in leaky:
                groups.setdefault(label, []).append(place)
        return list(groups.values())

    def _named(self, groups: list[list[int]]) -> list[list[Any]]:
        states = self.states
        return [[states[i] for i in group] for group in groups]

    @property
    def classes(self) -> list[list[Any]]:
        """The groups of states that can all reach one another, by their lowest state."""
        return self._named(self._groups(closed=False))

    @property
    def closed_classes(self) -> list[list[Any]]:
        """The classes that the chain never leaves. Their states are the recurrent ones."""
        return self._named(self._groups(closed=True))

    @cached_property
    def stationary(self) -> Floats:
        """The long-run share of time in each state; a `ValueError` if it depends on the start."""
        closed = self._groups(closed=True)
        if len(closed) > 1:
            first, second = self._named(closed[:2])
            raise ValueError(
                f"La distribución estacionaria no es única: la cadena tiene {len(closed)} clases "
                f"cerradas, como {first!r:.60} y {second!r:.60}, y el largo plazo depende "
                "del estado inicial."
            )
        return read_only(self._law_on(closed[0]))

    def _law_on(self, closed: list[int]) -> Floats:
        law = np.zeros(len(self._moves))
        law[closed] = stationary_law(self._moves[np.ix_(closed, closed)])
        return law

    @cached_property
    def absorption(self) -> Floats:
        """Entry (i, j) is the chance of ending in the absorbing state j when starting from i."""
        n = len(self._moves)
        recurrent = [state for states in self._groups(closed=True) for state in states]
        order = recurrent + sorted(set(range(n)) - set(recurrent))
        landing = landing_probabilities(self._moves[np.ix_(order, order)], len(recurrent))
        result = np.zeros((n, n))
        result[np.ix_(order, recurrent)] = landing
        result[:, self._moves.any(axis=1)] = 0
        return read_only(result)

    def _initial(self, initial: ArrayLike, instants: int) -> Floats:
        n, law = len(self._matrix), probability_vector("initial", initial)
        if law.size != n:
            raise ValueError(f"initial debe tener {n} probabilidades, pero tiene {law.size}.")
        if instants * n > MAX_CELLS:
            raise ValueError(
                f"Pides {instants} instantes de {n} estados, y el máximo que admite colas es "
                f"{MAX_CELLS} probabilidades."
            )
        return law

    def _walk(self, weights: Floats, start: int, rng: np.random.Generator) -> Iterator[int]:
        """The states visited when each row of `weights` draws the next; a row of zeros ends it."""
        state = check.integer("start", start, least=0)
        if state >= len(weights):
            raise ValueError(f"start debe ir de 0 a {len(weights) - 1}, pero vale {start}.")
        targets = [np.flatnonzero(row) for row in weights]
        totals = [np.cumsum(row[row > 0]) for row in weights]
        cuts = [(total[:-1] / total[-1:]).tolist() for total in totals]
        while True:
            for u in rng.random(1024).tolist():
                yield state
                if not targets[state].size:
                    return
                state = targets[state].item(bisect_right(cuts[state], u))

    def _whole_table(self) -> Table:
        return self._with_names(self._matrix)

    def _with_names(self, corner: Floats, title: str = "", note: str = "") -> Table:
        names = [str(s) if isinstance(s, tuple) else s for s in self.states[: len(corner)]]
        rows = [(name, *row) for name, row in zip(names, corner.tolist(), strict=True)]
        return Table(["De \\ a", *names], rows, title, note)

    def _corner(self) -> Floats:
        return self._matrix[:SHOWN_STATES, :SHOWN_STATES]

    def _table(self) -> Table:
        n = len(self.states)
        note = f"Se muestran solo los {SHOWN_STATES} primeros." if n > SHOWN_STATES else ""
        title = f"{self._kind} ({n} estado{'s' * (n > 1)})"
        return self._with_names(self._corner(), title, note)


@dataclass(frozen=True, repr=False, init=False, eq=False)
class MarkovChain(Chain):
    """A chain that moves from i to j with probability P[i][j] at each step. Times are in steps.

    >>> MarkovChain([[0.75, 0.25], [0.5, 0.5]]).mean_first_passage.tolist()
    [[1.5, 4.0], [2.0, 3.0]]
    """

    P: Floats

    def __init__(self, P: ArrayLike) -> None:
        matrix = square("P", P)
        refuse_negative("P", matrix, "una probabilidad")
        require_row_sums("P", matrix, total=1, slack=SUM_TOLERANCE)
        object.__setattr__(self, "P", read_only(matrix))

    @property
    def _matrix(self) -> Floats:
        return self.P

    def distribution(self, steps: ArrayLike, initial: ArrayLike) -> Floats:
        """The law of the state after `steps` steps from the law `initial`; a row for each."""
        shape = whole_numbers("steps", non_negatives("steps", steps)).shape
        law = self._initial(initial, math.prod(shape))
        # Not through floats: past 2^53 they lose the parity, on which a periodic chain depends.
        counts = [int(count) for count in np.array(steps, dtype=object).flat]
        return advance(np.tile(law, (len(counts), 1)), self.P, counts).reshape(*shape, law.size)

    @cached_property
    def period(self) -> int:
        """The greatest common divisor of the recurrent states' return times; 1 if aperiodic."""
        from scipy.sparse.csgraph import shortest_path

        periods = set()
        for states in self.closed_classes:
            edges = self.P[np.ix_(states, states)] > 0
            depth = shortest_path(edges, "D", unweighted=True, indices=0).astype(int)
            i, j = np.nonzero(edges)
            periods.add(int(np.gcd.reduce(depth[i] + 1 - depth[j])))
        if len(periods) > 1:
            raise ValueError(
                "La cadena no tiene un único periodo: sus clases cerradas tienen los periodos "
                f"{format_value(sorted(periods))}."
            )
        return periods.pop()

    @cached_property
    def mean_first_passage(self) -> Floats:
        """Mean steps from i to j, or back to i on the diagonal; `inf` if it may never arrive."""
        times = passage_times(self._moves, np.ones(len(self.P)))
        np.fill_diagonal(times, [1 + weighted_sum(*x) for x in zip(self.P, times.T, strict=True)])
        return read_only(times)

    def sample(self, steps: int, start: int = 0, seed: Seed = None) -> NDArray[np.int_]:
        """One path: the steps + 1 states visited, beginning with `start`."""
        steps = check.integer("steps", steps, least=0, most=MAX_JUMPS)
        return np.fromiter(self._walk(self.P, start, generator_from(seed)), int, count=steps + 1)


def normalised(rows: Floats) -> Floats:
    return rows / rows.sum(axis=1, keepdims=True)


def advance(laws: Floats, step: Floats, counts: list[int]) -> Floats:
    """laws[i] @ step^counts[i], by repeated squaring. Normalising stops rounding from growing."""
    for bit in range(max(counts, default=0).bit_length()):
        if bit:
            step, previous = normalised(step @ step), step
            if np.allclose(step, previous, rtol=1e-14, atol=0):  # higher powers are all the same
                rest = [count >> bit > 0 for count in counts]
                laws[rest] = laws[rest] @ step
                break
        odd = [count >> bit & 1 == 1 for count in counts]
        laws[odd] = laws[odd] @ step
    return normalised(laws)


def square(name: str, values: ArrayLike) -> Floats:
    if isinstance(values, Sized) and getattr(values, "ndim", 1) != 0 and len(values) > MAX_STATES:
        raise ValueError(
            f"{name} tiene {len(values)} estados, y el máximo que admite colas es {MAX_STATES}."
        )
    matrix = check.array(name, values)
    if matrix.ndim != 2 or not 0 < matrix.shape[0] == matrix.shape[1]:
        raise ValueError(f"{name} debe ser una matriz cuadrada, pero su forma es {matrix.shape}.")
    for i, j in np.argwhere(np.isinf(matrix)):
        raise ValueError(f"{name}[{i}][{j}] debe ser finito, pero vale {matrix[i, j]}.")
    return matrix


def refuse_negative(name: str, matrix: Floats, meaning: str) -> None:
    for i, j in np.argwhere(matrix < 0):
        raise ValueError(
            f"{name}[{i}][{j}] vale {matrix[i, j]:g}, y {meaning} no puede ser negativa."
        )


def require_row_sums(name: str, matrix: Floats, total: int, slack: float | Floats) -> None:
    for row in np.flatnonzero(np.abs(matrix.sum(axis=1) - total) > slack):
        message = f"La fila {row} de {name} suma {matrix[row].sum():.12g} y debe sumar {total}."
        if (np.abs(matrix.sum(axis=0) - total) <= slack).all():
            message += f" Las columnas sí suman {total}: quizá has escrito la matriz traspuesta."
        raise ValueError(message)
