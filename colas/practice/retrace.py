"""Tells a key how its solution is worked by hand, so that nobody writes the steps twice."""

import re
from collections.abc import Mapping
from functools import cache

from colas.explanations.terms import OPERATIONS, Number, Term
from colas.grading.arithmetic import round_to

MOST_OPERATIONS = 30  # the checker's time grows with their square
FORMS = {
    "**": "({}^{})",
    "neg": "(-{})",
    "exp": "exp({})",
    "log": "ln({})",
    "factorial": "({}!)",
    "named": "{}",
}


def retrace(term: Term, sources: Mapping[Term, Term], letters: Mapping[Term, str]) -> str:
    """The calculation, back through as many steps as fit, or to the parts named in `letters`.

    >>> rho = Number(2 / 3)
    >>> retrace(1 - rho, {rho: Number(2) / 3}, {}), retrace(1 - rho, {}, {rho: "a"})
    ('(1-(2/3))', '(1-a)')
    """

    def written(term: Term, depth: int) -> str:
        if term in letters:
            return letters[term]
        if term in sources and depth:
            return written(sources[term], depth - 1)
        if isinstance(term, Number):
            digits = f"{term.value:.12g}"
            if term in sources or float(digits) != round_to(term.value, 4):
                return f"({digits}*1)"  # an operation, so that the checker tries it rounded
            return f"({digits})" if term.value < 0 else digits
        infix = f"({{}}{term.operation}{{}})" if len(term.parts) == 2 else f"{term.operation}({{}})"
        return FORMS.get(term.operation, infix).format(*(written(p, depth) for p in term.parts))

    best = written(term, 0)
    for depth in range(1, MOST_OPERATIONS):
        deeper = written(term, depth)
        if deeper == best or len(re.findall(r"\(", deeper)) > MOST_OPERATIONS:
            break
        best = deeper
    return best


def copied(result: Term, sources: Mapping[Term, Term], figures: int) -> float:
    """What a result comes to if it and every step before it are written with so many figures.

    >>> third = Number(1 / 3)
    >>> copied(3 * third, {third: Number(1) / 3}, 3)
    0.999
    """

    @cache
    def worked(term: Term) -> float:
        if term in sources:
            return round_to(worked(sources[term]), figures)
        return OPERATIONS[term.operation](*map(worked, term.parts)) if term.parts else term.value

    return round_to(worked(result), figures)
