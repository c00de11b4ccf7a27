"""Balance and traffic equations, solved by substitution."""

from functools import cache

import numpy as np

from colas.explanations.explanation import Equation
from colas.explanations.sheet import Sheet
from colas.explanations.terms import MOST_TERMS, Number, Term, add, total
from colas.validation import Floats

MOST_SHOWN = 5  # with more unknowns, the substitutions are not written


class Flows:
    """For each unknown, what leaves equals what comes from `outside` and from the others.

    `moves[i, j]` goes from i to j, and `exits[i]` leaves the system. What leaves an unknown is
    added up, never subtracted from 1, so that rare moves keep their digits.
    """

    def __init__(self, names: list[str], moves: Floats, outside: Floats, exits: Floats) -> None:
        self.unknowns = [Number(1, name) for name in names]
        self.moves, self.outside, self.exits = moves.copy(), outside.copy(), exits.copy()
        np.fill_diagonal(self.moves, 0)
        self._number = cache(Number)  # a coefficient shows the same digits in every line
        self._left = len(names)  # the unknowns from this one on have been eliminated

    def leaving(self, i: int) -> Number:
        rate = self.exits[i] + self.moves[i, : max(self._left, i)].sum()
        return self._number(1 if abs(rate - 1) < 1e-15 else rate)

    def entering(self, i: int, x: list[Number]) -> list[Term]:
        sources = np.flatnonzero(self.moves[: max(self._left, i), i])
        others = (self._number(self.moves[j, i]) * x[j] for j in sources)
        return [self._number(self.outside[i]), *others][0 if self.outside[i] else 1 :]

    def equation(self, i: int) -> Equation:
        return Equation(self.leaving(i) * self.unknowns[i], add(self.entering(i, self.unknowns)))

    def eliminate(self, s: Sheet, spare: int = -1) -> None:
        """From the last unknown down, until each equation holds only earlier ones."""
        size, hidden = len(self.unknowns), False
        for k in range(size - 1, 0, -1):
            self._left = k
            changed, leaving = np.flatnonzero(self.moves[k, :k]), self.leaving(k).value
            if leaving == 0:  # a node that nobody leaves is one that nobody reaches
                continue
            shares = self.moves[k, :k] / leaving
            self.outside[:k] += self.outside[k] * shares
            self.exits[:k] += self.moves[:k, k] * self.exits[k] / leaving
            self.moves[:k, :k] += np.outer(self.moves[:k, k], shares)
            np.fill_diagonal(self.moves, 0)
            shown = [i for i in changed.tolist() if i != spare]
            hidden |= bool(shown) and size > MOST_SHOWN
            if shown and size <= MOST_SHOWN:
                s.say(f"Despeja ${self.unknowns[k].name}$, sustituye y agrupa:")
                s.blocks += [self.equation(i) for i in shown]
        if hidden:
            s.say("Despeja la última incógnita y sustitúyela en las demás, y así hasta la primera.")

    def solved(self, i: int, earlier: list[Number]) -> Term:
        """Unknown i from the earlier ones, after `eliminate`."""
        terms, leaving = self.entering(i, earlier), self.leaving(i)
        if leaving.value == 0:
            return Number(0)
        if len(terms) > MOST_TERMS:
            return total(self.unknowns[i].name, [term / leaving for term in terms])
        if len(terms) > 2:
            return add(term / leaving for term in terms)
        return add(terms) / leaving if terms else Number(0)
