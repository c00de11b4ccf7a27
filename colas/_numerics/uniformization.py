"""The law at given times of a finite birth–death chain.

A Poisson clock faster than every state turns the chain into a walk that steps at each tick.
Long times square the matrix of a short one instead. Both ways add only positive terms.
"""

import math

import numpy as np

from colas._numerics.poisson_terms import poisson_window
from colas.validation import Floats

MAX_WORK = 1e9  # in updates of one state by one tick: a few seconds
MAX_ENTRIES = 20_000_000  # times × states
NEGLIGIBLE = 1e-30


def _walk(law: Floats, up: Floats, down: Floats, ticks: float) -> Floats:
    """Advance each row of `law` by a Poisson number of steps with mean `ticks`."""
    first, chances = poisson_window(ticks)
    chances = chances[: np.flatnonzero(chances > NEGLIGIBLE)[-1] + 1]
    stay = 1 - np.append(up, 0) - np.append(0, down)
    result = np.zeros_like(law)
    for tick in range(first + chances.size):
        if tick >= first:
            result += chances[tick - first] * law
        law, before = law * stay, law
        law[..., 1:] += before[..., :-1] * up
        law[..., :-1] += before[..., 1:] * down
        if tick % 16 == 0:
            law[law < 1e-200] = 0  # subnormal floats are very slow
    return result / result.sum(axis=-1, keepdims=True)


def _square(law: Floats, up: Floats, down: Floats, ticks: float) -> Floats:
    halvings = max(math.frexp(ticks)[1], 0)
    matrix = _walk(np.eye(law.size), up, down, math.ldexp(ticks, -halvings))
    for _ in range(halvings):
        matrix[matrix < 1e-150] = 0
        matrix = matrix @ matrix
        matrix /= matrix.sum(axis=1, keepdims=True)
    return law @ matrix


def evolve(birth: Floats, death: Floats, initial: Floats, times: Floats) -> Floats:
    """One row per entry of the flat array `times`."""
    states, order = initial.size, np.argsort(times)
    clock = 1.02 * float((np.append(birth, 0) + np.append(0, death)).max()) or 1.0
    with np.errstate(over="ignore"):
        ticks = clock * np.diff(times[order], prepend=0)
        walking = (ticks + 12 * np.sqrt(ticks) + 20) * (states + 1500)
    squaring = 30 * (states**2 + 1500) + np.log2(ticks + 2) * (states**3 / 80 + 3000)
    if np.minimum(walking, squaring).sum() > MAX_WORK or times.size * states > MAX_ENTRIES:
        raise ValueError(
            f"Seguir {states} estados hasta t = {times.max():.6g} pasa del límite de cálculo de "
            "colas. Pide un t menor o menos instantes; a largo plazo, usa pmf."
        )
    laws, law = np.empty((times.size, states)), initial
    for place, step, by_walking in zip(order, ticks, walking < squaring, strict=True):
        advance = _walk if by_walking else _square
        laws[place] = law = advance(law, birth / clock, death / clock, step)
    return laws
