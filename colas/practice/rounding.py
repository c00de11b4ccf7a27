"""A solution as a student copies it, for chains of steps that a key's `working` cannot hold."""

from functools import cache

from colas.explanations.terms import OPERATIONS, Term
from colas.grading.arithmetic import round_to
from colas.practice.draft import Draft


def with_three_figures(d: Draft, result: Term) -> float:
    """What a step comes to if it and every step before it are written down with three figures."""

    @cache
    def worked(term: Term) -> float:
        if term in d.sources:
            return round_to(worked(d.sources[term]), 3)
        return OPERATIONS[term.operation](*map(worked, term.parts)) if term.parts else term.value

    return worked(result)
