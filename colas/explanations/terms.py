"""Formulas as trees, built with Python's operators, and the digits that their numbers need."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce

import numpy as np

from colas.validation import Floats

DIGITS = 4
ALL_DIGITS = 17
MOST_TERMS = 11  # a longer sum is shortened…
FIRST_TERMS = 3  # …to so many, and the rest

OPERATIONS: dict[str, Callable[..., float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
    "neg": operator.neg,
    "exp": math.exp,
    "log": math.log,
    "factorial": lambda n: float(math.factorial(int(n))),
    "named": float,
}


class Term:
    """An operation on other terms. If it has a `name`, a formula shows that in its place."""

    def __init__(self, operation: str, *parts: "Term | float", name: str = "") -> None:
        self.operation, self.name = operation, name
        self.parts = [part if isinstance(part, Term) else Number(part) for part in parts]
        self.value: float = OPERATIONS[operation](*(part.value for part in self.parts))

    def __add__(self, other: "Term | float") -> "Term":
        return self if _is_constant(other, 0) else Term("+", self, other)

    def __radd__(self, other: float) -> "Term":
        return self if other == 0 else Term("+", other, self)

    def __sub__(self, other: "Term | float") -> "Term":
        return self if _is_constant(other, 0) else Term("-", self, other)

    def __rsub__(self, other: float) -> "Term":
        return Number(other) - self

    def __mul__(self, other: "Term | float") -> "Term":
        other = other if isinstance(other, Term) else Number(other)
        if {self.value, other.value} == {0, math.inf}:
            return Number(0)  # nobody comes, so nobody brings that endless wait
        if _is_constant(self, 1):
            return other
        return self if _is_constant(other, 1) else Term("*", self, other)

    def __rmul__(self, other: float) -> "Term":
        return Number(other) * self

    def __truediv__(self, other: "Term | float") -> "Term":
        return self if _is_constant(other, 1) else Term("/", self, other)

    def __rtruediv__(self, other: float) -> "Term":
        return Number(other) / self

    def __pow__(self, other: "Term | float") -> "Term":
        return self if _is_constant(other, 1) else Term("**", self, other)

    def __neg__(self) -> "Term":
        return Term("neg", self)

    def numbers(self) -> Iterator["Number"]:
        for part in self.parts:
            yield from part.numbers()

    def typed(self) -> float:
        """What a calculator gives for the rounded numbers."""
        return OPERATIONS[self.operation](*(part.typed() for part in self.parts))


class Number(Term):
    """A datum, a result or a constant. It shows the same digits wherever it appears."""

    def __init__(self, value: float, name: str = "") -> None:
        self.operation, self.parts, self.name = "", [], name
        self.value, self.digits = float(value) + 0.0, DIGITS

    def __str__(self) -> str:
        if 1000 <= self.value < 1e9 and self.digits <= len(f"{self.value:.0f}"):
            short = f"{self.value:.0f}"
        else:
            short = f"{self.value:.{self.digits}g}"
        exact = f"{self.value:.6g}"  # 12.125 is better left whole
        if self.digits < 7 and math.isclose(float(exact), self.value, rel_tol=1e-14):
            return exact if self.value < 1e6 else short
        return short

    def numbers(self) -> Iterator["Number"]:
        yield self

    def typed(self) -> float:
        return float(str(self))


class Rest(Number):
    """All the terms that a long sum does not write."""


def _is_constant(term: Term | float, value: float) -> bool:
    if isinstance(term, Term):
        return type(term) is Number and not term.name and term.value == value
    return term == value


def exp(x: Term) -> Term:
    return Term("exp", x)


def log(x: Term) -> Term:
    return Term("log", x)


def factorial(n: Term | int) -> Term:
    return Number(1) if _is_constant(n, 0) or _is_constant(n, 1) else Term("factorial", n)


def complement(chance: Term) -> Term:
    """1 − chance, unless the chance is so near 1 that no digits would be left."""
    if chance.value > 1 - 1e-10:
        raise FloatingPointError(chance.name)
    return 1 - chance


def named(name: str, term: Term) -> Term:
    return Term("named", term, name=name)


def add(terms: Iterable[Term]) -> Term:
    listed = [term for term in terms if not _is_constant(term, 0)]
    return reduce(operator.add, listed) if listed else Number(0)


def total(name: str, terms: Sequence[Term]) -> Term:
    """A sum that a formula calls `name`, shortened if it is long."""
    if len(terms) <= MOST_TERMS:
        return named(name, add(terms))
    return series(name, terms.__getitem__, np.array([term.value for term in terms]))


def series(name: str, term: Callable[[int], Term], values: Floats, start: int = -1) -> Term:
    """The same, from the `values` of all its terms: only those that are shown get built.

    A long one shows its terms from `start`, or else from the first, unless that is negligible.
    """
    places = np.flatnonzero(values)
    if len(places) <= MOST_TERMS:
        return named(name, add(map(term, places.tolist())))
    if start < 0:
        start = places[0] if values[places[0]] > values.max() / 1000 else int(values.argmax())
    shown = places[places >= min(start, places[-FIRST_TERMS])][:FIRST_TERMS]
    rest = Rest(np.delete(values, shown).sum())
    return named(name, add(map(term, shown.tolist())) + rest)


def choose_digits(lines: Sequence[tuple[Number, Term]]) -> None:
    """Add digits until every line, typed as shown, gives its result.

    A result that a later subtraction needs in more detail asks more of its own line in turn.
    """
    settled = False
    while not settled:
        settled = True
        for result, term in reversed(lines):
            while _miss(result, term) > 5 * 10.0 ** -min(result.digits, 15):
                rounded = [n for n in term.numbers() if n.typed() != n.value]
                if not rounded:
                    break
                max(rounded, key=lambda number: _harm(number, rounded, term)).digits += 1
                settled = False


def _miss(result: Term, term: Term) -> float:
    try:
        typed = term.typed()
    except (ArithmeticError, ValueError):
        return math.inf
    if typed == result.value:
        return 0.0
    return abs(typed / result.value - 1) if 0 < abs(result.value) < math.inf else math.inf


def _harm(number: Number, rounded: list[Number], term: Term) -> tuple[float, int]:
    """How far the line goes astray if only this number is rounded."""
    others = {other: other.digits for other in rounded if other is not number}
    for other in others:
        other.digits = ALL_DIGITS
    harm = _miss(term, term)
    for other, digits in others.items():
        other.digits = digits
    return harm, -number.digits
