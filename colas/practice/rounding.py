"""A solution as a student copies it, for chains of steps that a key's `working` cannot hold."""

from functools import cache

from colas.explanations.terms import OPERATIONS, Term
from colas.grading.arithmetic import round_to
from colas.practice.draft import Draft


def with_three_figures(d: Draft, result: Term) -> float:
    """What a step comes to if it and every step before it are written down with three figures."""
    return _copied(d, result, 3)


def near_a_limit(d: Draft, result: Term) -> list[float]:
    """Honest results that may fall on a limit's wrong side, where its `working` does not count."""
    return [_copied(d, result, 3), _copied(d, result, 4), round_to(result.value, 4)]


def _copied(d: Draft, result: Term, figures: int) -> float:
    @cache
    def worked(term: Term) -> float:
        if term in d.sources:
            return round_to(worked(d.sources[term]), figures)
        return OPERATIONS[term.operation](*map(worked, term.parts)) if term.parts else term.value

    return worked(result)
