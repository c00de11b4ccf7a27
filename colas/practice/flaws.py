"""Why a drawn part may be unfit to set."""

import math
from itertools import combinations

from colas.grading.kinds import TOLERANCE, ZERO, Number, close
from colas.grading.working import SPOILT

CLEAR = SPOILT + 2 * TOLERANCE  # no honest rounding takes an answer this far
APART = 3 * TOLERANCE  # two mistakes this far apart stay so with three figures


def require_sound(part: Number) -> None:
    """What no luck explains is the family's fault, and is never drawn again in silence."""
    values = [part.value, *(value for value, _ in part.mistakes)]
    if not all(map(math.isfinite, values)):
        raise ValueError(f"«{part.label}»: la respuesta o un error típico no es finito: {values}.")
    if part.probability and not 0 <= part.value <= 1:
        raise ValueError(f"«{part.label}» es una probabilidad, pero vale {part.value}.")
    if part.whole and part.value != round(part.value):
        raise ValueError(f"«{part.label}» es un número entero, pero vale {part.value}.")


def flaw(part: Number) -> str:
    """A coincidence that spoils the part; empty if there is none."""
    if not part.whole and (abs(part.value) < ZERO or (part.probability and part.value > 0.99)):
        return f"«{part.label}» es casi 0 o casi 1"
    for value, feedback in part.mistakes:
        if close(value, part.value, ZERO if part.whole else CLEAR):
            return f"«{part.label}» coincide con el error «{feedback}»"
    for (one, first), (other, second) in combinations(part.mistakes, 2):
        counts = part.whole and one == round(one) and other == round(other)
        if close(one, other, ZERO if counts else APART):
            return f"en «{part.label}» coinciden los errores «{first}» y «{second}»"
    return ""
