"""The table of weights of a birth and death chain, as steps of a solution."""

from collections.abc import Sequence

from colas.explanations.terms import Number, Term, total
from colas.practice.draft import Draft


def weigh(
    d: Draft, heading: str, factors: Sequence[Term], why: str, mark: str = ""
) -> tuple[list[Number], Number]:
    """Each state's weight, from 1 for the empty one, and their sum. `mark` tells tables apart."""
    weights = [Number(1)]
    for n, factor in enumerate(factors, 1):
        weights.append(d.step(heading, f"w{mark}_{{{n}}}", factor * weights[-1], why))
    return weights, d.step(heading, f"Z{mark}", total(f"Σ w{mark}_n", weights))


def mean_number(weights: Sequence[Number], mark: str = "") -> Term:
    """The sum that gives L, once divided by that of the weights."""
    return total(f"Σ n w{mark}_n", [n * weight for n, weight in enumerate(weights) if n])
