"""Markov chains on the states 0, 1, …, n − 1, in discrete and in continuous time."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator, Sized
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from colas import validation as check
from colas._guidance import Guided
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


class _Chain(Tabulated, Guided, check.KeepsReadOnly):
    """What depends only on the transitions between different states."""

    @property
    def _matrix(self) -> Floats:
        raise NotImplementedError

    @cached_property
    def _moves(self) -> Floats:
        return self._matrix - np.diag(np.diag(self._matrix))

    @cached_property
    def _labels(self) -> NDArray[np.int_]:
        from scipy.sparse.csgraph import connected_components

        return connected_components(self._moves > 0, connection="strong")[1]

    @property
    def classes(self) -> list[list[int]]:
        """The groups of states that can all reach one another, by their lowest state."""
        labels = dict.fromkeys(self._labels.tolist())
        return [np.flatnonzero(self._labels == label).tolist() for label in labels]

    @property
    def closed_classes(self) -> list[list[int]]:
        """The classes that the chain never leaves. Their states are the recurrent ones."""
        leaks = ((self._moves > 0) & (self._labels[:, None] != self._labels)).any(axis=1)
        return [states for states in self.classes if not leaks[states].any()]

    @cached_property
    def stationary(self) -> Floats:
        """The long-run share of time in each state; a `ValueError` if it depends on the start."""
        closed = self.closed_classes
        if len(closed) > 1:
            raise ValueError(
                f"La distribución estacionaria no es única: la cadena tiene {len(closed)} clases "
                f"cerradas, como {closed[0]!r:.60} y {closed[1]!r:.60}, y el largo plazo depende "
                "del estado inicial."
            )
        law = np.zeros(len(self._moves))
        law[closed[0]] = stationary_law(self._moves[np.ix_(closed[0], closed[0])])
        return read_only(law)

    @cached_property
    def absorption(self) -> Floats:
        """Entry (i, j) is the chance of ending in the absorbing state j when starting from i."""
        n = len(self._moves)
        recurrent = [state for states in self.closed_classes for state in states]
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
        rows = [(i, *row) for i, row in enumerate(self._matrix.tolist())]
        return Table(["De \\ a", *range(len(rows))], rows)

    def _table(self) -> Table:
        n = len(self._matrix)
        shown = range(min(n, SHOWN_STATES))
        rows = [(i, *self._matrix[i, shown].tolist()) for i in shown]
        note = f"Se muestran solo los {SHOWN_STATES} primeros." if n > SHOWN_STATES else ""
        title = f"{type(self).__name__} ({n} estado{'s' * (n > 1)})"
        return Table(["De \\ a", *shown], rows, title, note)


@dataclass(frozen=True, repr=False, init=False, eq=False)
class MarkovChain(_Chain):
    """A chain that moves from i to j with probability P[i][j] at each step. Times are in steps.

    >>> MarkovChain([[0.75, 0.25], [0.5, 0.5]]).mean_first_passage.tolist()
    [[1.5, 4.0], [2.0, 3.0]]
    """

    P: Floats

    def __init__(self, P: ArrayLike) -> None:
        matrix = _square("P", P)
        _refuse_negative("P", matrix, "una probabilidad")
        _require_row_sums("P", matrix, total=1, slack=SUM_TOLERANCE)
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
        return _advance(np.tile(law, (len(counts), 1)), self.P, counts).reshape(*shape, law.size)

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


@dataclass(frozen=True, repr=False, init=False, eq=False)
class ContinuousChain(_Chain):
    """A chain that jumps from i to j at rate Q[i][j]. Each row of the generator Q sums to 0.

    >>> ContinuousChain([[-2, 2], [3, -3]]).stationary.round(12).tolist()
    [0.6, 0.4]
    """

    Q: Floats

    def __init__(self, Q: ArrayLike) -> None:
        object.__setattr__(self, "Q", read_only(_square("Q", Q)))
        _refuse_negative("Q", self._moves, "una tasa entre estados distintos")
        _require_row_sums("Q", self.Q, total=0, slack=SUM_TOLERANCE * np.abs(np.diag(self.Q)))

    @property
    def _matrix(self) -> Floats:
        return self.Q

    def distribution(self, t: ArrayLike, initial: ArrayLike) -> Floats:
        """The law of the state at time t, in the inverse unit of the rates; a row for each t."""
        times = non_negatives("t", t)
        law = self._initial(initial, times.size)
        # Uniformisation: the chain is a discrete one, `step`, driven by a Poisson clock that
        # ticks at twice the highest rate. Time is cut into blocks of 32 ticks and a remainder.
        fastest = float(self._moves.sum(axis=1).max()) or 1.0
        step = self._moves / fastest / 2
        np.fill_diagonal(step, 1 - step.sum(axis=1))
        cuts = [divmod(2 * Fraction(fastest) * Fraction(x), 32) for x in times.ravel().tolist()]
        visited = [law]
        for _ in range(400):  # any more ticks in a remainder have a probability under 1e-280
            visited.append(visited[-1] @ step)
        weights = (_poisson_weights(float(ticks), len(visited)) for _, ticks in cuts)
        history = np.array(visited)
        laws = np.reshape([row @ history for row in weights], (times.size, law.size))
        if any(blocks for blocks, _ in cuts):
            laws = _advance(laws, _half_tick(step), [64 * blocks for blocks, _ in cuts])
        return _normalised(laws).reshape(*times.shape, law.size)

    def sample(
        self, until: float, start: int = 0, seed: Seed = None
    ) -> tuple[Floats, NDArray[np.int_]]:
        """One path up to time `until`: it enters states[i] at times[i], and times[0] is 0."""
        until, rng = check.non_negative("until", until), generator_from(seed)
        rates, now = self._moves.sum(axis=1).tolist(), 0.0
        times, states = [], []
        for state in self._walk(self._moves, start, rng):
            times.append(now)
            states.append(state)
            now += rng.standard_exponential() / rates[state] if rates[state] else math.inf
            if now > until:
                break
            if len(times) > MAX_JUMPS:
                raise ValueError(f"until vale {until:g}: son más de {MAX_JUMPS} saltos, el máximo.")
        return np.array(times), np.array(states)


def _normalised(rows: Floats) -> Floats:
    return rows / rows.sum(axis=1, keepdims=True)


def _advance(laws: Floats, step: Floats, counts: list[int]) -> Floats:
    """laws[i] @ step^counts[i], by repeated squaring. Normalising stops rounding from growing."""
    for bit in range(max(counts, default=0).bit_length()):
        if bit:
            step, previous = _normalised(step @ step), step
            if np.allclose(step, previous, rtol=1e-14, atol=0):  # higher powers are all the same
                rest = [count >> bit > 0 for count in counts]
                laws[rest] = laws[rest] @ step
                break
        odd = [count >> bit & 1 == 1 for count in counts]
        laws[odd] = laws[odd] @ step
    return _normalised(laws)


def _poisson_weights(mean: float, size: int) -> Floats:
    return np.cumprod(np.append(math.exp(-mean), mean / np.arange(1, size)))


def _half_tick(step: Floats) -> Floats:
    """The transition matrix over a time in which the clock ticks 0.5 times on average."""
    total = np.zeros_like(step)
    for weight in _poisson_weights(0.5, 26)[::-1]:
        total = total @ step + weight * np.eye(len(step))
    return total


def _square(name: str, values: ArrayLike) -> Floats:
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


def _refuse_negative(name: str, matrix: Floats, meaning: str) -> None:
    for i, j in np.argwhere(matrix < 0):
        raise ValueError(
            f"{name}[{i}][{j}] vale {matrix[i, j]:g}, y {meaning} no puede ser negativa."
        )


def _require_row_sums(name: str, matrix: Floats, total: int, slack: float | Floats) -> None:
    for row in np.flatnonzero(np.abs(matrix.sum(axis=1) - total) > slack):
        message = f"La fila {row} de {name} suma {matrix[row].sum():.12g} y debe sumar {total}."
        if (np.abs(matrix.sum(axis=0) - total) <= slack).all():
            message += f" Las columnas sí suman {total}: quizá has escrito la matriz traspuesta."
        raise ValueError(message)
