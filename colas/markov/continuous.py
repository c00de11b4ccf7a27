"""Markov chains in continuous time, from a generator or from rules."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from colas import validation as check
from colas._guidance import guided
from colas._numerics import sparse_reduction
from colas._numerics.state_reduction import passage_times, weighted_sum
from colas.display.diagrams import arranged_diagram
from colas.display.sketch import Sketch
from colas.display.table import Table, format_value
from colas.markov.chains import (
    MAX_JUMPS,
    MAX_STATES,
    SHOWN_STATES,
    Chain,
    advance,
    normalised,
    refuse_negative,
    require_row_sums,
    square,
)
from colas.markov.rules import Rules, State, explore, plain_state, require_one_argument
from colas.validation import SUM_TOLERANCE, Floats, Seed, generator_from, non_negatives, read_only

MOST_DRAWN = 20
MOST_EQUATIONS = 50


@dataclass(frozen=True, repr=False, init=False, eq=False)
class ContinuousChain(Chain):
    """A chain that jumps from i to j at rate Q[i][j]. Each row of the generator Q sums to 0.

    >>> ContinuousChain([[-2, 2], [3, -3]]).stationary.round(12).tolist()
    [0.6, 0.4]
    """

    Q: Floats

    def __init__(self, Q: ArrayLike) -> None:
        object.__setattr__(self, "Q", read_only(square("Q", Q)))
        refuse_negative("Q", self._moves, "una tasa entre estados distintos")
        require_row_sums("Q", self.Q, total=0, slack=SUM_TOLERANCE * np.abs(np.diag(self.Q)))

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
            laws = advance(laws, _half_tick(step), [64 * blocks for blocks, _ in cuts])
        return normalised(laws).reshape(*times.shape, law.size)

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

    @cached_property
    def mean_first_passage(self) -> Floats:
        """Mean time from i to j; `inf` if it may never arrive. On the diagonal, the time from
        entering i until entering it again, which is `inf` if i is absorbing.
        """
        times = passage_times(self._moves, np.ones(len(self.Q)))
        away = [1 + weighted_sum(*x) for x in zip(self._moves, times.T, strict=True)]
        with np.errstate(divide="ignore", over="ignore"):
            np.fill_diagonal(times, away / self._moves.sum(axis=1))
        return read_only(times)

    @property
    def _start(self) -> State:
        return 0

    @cached_property
    def _places(self) -> dict[State, int]:
        return {state: i for i, state in enumerate(self.states)}

    def _place(self, name: str, state: State) -> int:
        try:
            return self._places[state]
        except (KeyError, TypeError):
            raise ValueError(
                f"{name} vale {state!r:.60}, que no es un estado de la cadena. Sus estados van de "
                f"{self.states[0]!r} a {self.states[-1]!r}; los tienes en cadena.states."
            ) from None

    def pmf(self, state: State) -> float:
        """The long-run share of the time in one state."""
        return float(self.stationary[self._place("state", state)])

    def mean(self, f: Callable[[State], float | bool]) -> float:
        """The long-run mean of f(state); for a condition, the share of the time that it holds."""
        require_one_argument("f", f)
        terms = []
        for state, share in zip(self.states, self.stationary.tolist(), strict=True):
            if share:
                value = f(state)
                if not isinstance(value, int | np.bool_):
                    value = check.number(f"f({state!r})", value)
                terms.append(share * value)
        return math.fsum(terms)

    def mean_time_to(self, target: State | Callable[[State], bool], start: State = None) -> float:
        """Mean time until the chain is first in `target`: a state, or a condition on the state.

        It sets out from `start`, or else from state 0 or the start of its rules. The time is
        `inf` if it may never arrive.
        """
        origin = self._place("start", self._start if start is None else start)
        if callable(target):
            require_one_argument("target", target)
            marked = np.array([check.flag(f"target({s!r})", target(s)) for s in self.states])
            if not marked.any():
                raise ValueError("Ningún estado de la cadena cumple target: mira cadena.states.")
        else:
            marked = np.arange(len(self.states)) == self._place("target", target)
        return sparse_reduction.passage_time(self._sparse, origin, marked)

    def _arrows(self, most: int, verb: str) -> list[tuple[State, State, float]]:
        states, edges = self.states, self._sparse.sorted_indices().tocoo()
        if len(states) > most:
            raise ValueError(
                f"La cadena tiene {len(states)} estados, y colas {verb} hasta {most}. Para ver "
                "su forma, constrúyela con topes más bajos."
            )
        ends = zip(edges.row, edges.col, edges.data.tolist(), strict=True)
        return [(states[i], states[j], rate) for i, j, rate in ends]

    def diagram(self) -> Sketch:
        """The states and the rates between them."""
        return arranged_diagram(self.states, self._arrows(MOST_DRAWN, "dibuja"))

    def balance_equations(self) -> Table:
        """For each state, the flow out of it and the flow into it."""
        arrows = self._arrows(MOST_EQUATIONS, "escribe las ecuaciones de")

        def flow(rate: float, state: State) -> str:
            factor = f"{format_value(rate, 6)} " * (rate != 1)
            return f"{factor}π({self._label(state)})" if rate else "0"

        rows = []
        for state in self.states:
            leaving = sum(rate for source, _, rate in arrows if source == state)
            entering = [flow(rate, source) for source, to, rate in arrows if to == state]
            rows.append((str(state), f"{flow(leaving, state)} = {' + '.join(entering) or 0}"))
        note = "Una de ellas sobra. En su lugar, las probabilidades suman 1."
        return Table(["Estado", "Lo que sale = lo que entra"], rows, "Ecuaciones de balance", note)

    @staticmethod
    def _label(state: State) -> str:
        return ",".join(map(str, state)) if isinstance(state, tuple) else str(state)

    @staticmethod
    @guided
    def from_rules(start: State, rules: Rules) -> ChainFromRules:
        """The chain of all the states that `start` leads to. `rules(state)` gives pairs of a
        next state and its rate; a rate of 0 is ignored, and rates to one same state add up.

        >>> def rules(n):
        ...     return [(n + 1, 1 if n < 2 else 0), (n - 1, 2 if n > 0 else 0)]
        >>> chain = ContinuousChain.from_rules(0, rules)
        >>> chain.states, round(7 * chain.mean(lambda n: n), 9), round(chain.mean_time_to(2), 9)
        ((0, 1, 2), 4.0, 4.0)
        """
        return ChainFromRules(start, rules)


class ChainFromRules(ContinuousChain):
    """A `ContinuousChain` whose states have names, and which builds Q only if it is needed."""

    _kind = "ContinuousChain"

    def __init__(self, start: State, rules: Rules) -> None:
        states, moves = explore(start, rules)
        vars(self).update(_states=states, _sparse=moves, _origin=plain_state(start))

    @property
    def states(self) -> tuple[Any, ...]:
        """In order if they are numbers or tuples; otherwise, as they were found."""
        return vars(self)["_states"]

    @property
    def _start(self) -> State:
        return vars(self)["_origin"]

    @cached_property
    def Q(self) -> Floats:
        if len(self.states) > MAX_STATES:
            raise ValueError(
                f"La cadena tiene {len(self.states)} estados, y esto necesita la matriz Q entera, "
                f"que colas construye hasta {MAX_STATES}. Baja los topes, o usa lo que no la "
                "necesita: stationary, pmf, mean, mean_time_to y classes."
            )
        return read_only(self._corner(MAX_STATES))

    def _corner(self, size: int = SHOWN_STATES) -> Floats:
        rows = self._sparse[:size]
        return rows[:, :size].toarray() - np.diag(np.ravel(rows.sum(axis=1)))

    def _law_on(self, closed: list[int]) -> Floats:
        return sparse_reduction.stationary_law(self._sparse, closed[0])

    def distribution(self, t: ArrayLike, initial: ArrayLike | None = None) -> Floats:
        """The law of the state at time t, from the law `initial` or else from the start."""
        if initial is None:
            initial = 1.0 * (np.arange(len(self.states)) == self._places[self._start])
        return super().distribution(t, initial)

    def sample(
        self, until: float, start: State = None, seed: Seed = None
    ) -> tuple[Floats, NDArray[Any]]:
        """One path up to time `until`, from the state `start` or else from that of the rules."""
        origin = self._place("start", self._start if start is None else start)
        times, places = super().sample(until, origin, seed)
        names = np.fromiter(self.states, object, len(self.states))
        whole = all(type(state) is int for state in self.states)
        return times, np.array(names[places].tolist()) if whole else names[places]


def _poisson_weights(mean: float, size: int) -> Floats:
    return np.cumprod(np.append(math.exp(-mean), mean / np.arange(1, size)))


def _half_tick(step: Floats) -> Floats:
    """The transition matrix over a time in which the clock ticks 0.5 times on average."""
    total = np.zeros_like(step)
    for weight in _poisson_weights(0.5, 26)[::-1]:
        total = total @ step + weight * np.eye(len(step))
    return total
