"""Turns the steps of a solution into a key's `working`, so that nobody writes them twice."""

import re
from collections.abc import Mapping

from colas.explanations.terms import Number, Term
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
