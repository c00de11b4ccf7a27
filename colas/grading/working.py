"""What a calculation gives when someone writes its steps down with few figures."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from itertools import count

from colas.grading.arithmetic import TOKEN, evaluate, round_to

LETTERS = "abcdefgh"  # the names of the parts; after the fifth, e is no longer Euler's number
SPOILT = 0.03  # rounded steps that move a result further than this have spoilt it
NOISE = 1e-9  # a float's own rounding moves it less than this
NUDGE = 1e-4  # a step is raised by this share, to see which way it moves the result


def letters_in(working: str) -> list[str]:
    return sorted(set(re.findall(TOKEN, working)) & set(LETTERS))


def by_hand(working: str, earlier: Mapping[str, float]) -> list[float]:
    """What honest work gives: each way in "way = way", exact and with three or four figures.

    >>> sorted({round(x, 2) for x in by_hand("1000(1 - 2/3)", {})})
    [333.0, 333.3, 333.33]
    """
    ways = [results(way, earlier, (3, 4)) for way in working.split("=")]
    return [x for values in ways for x in values if abs(x - values[0]) <= SPOILT * abs(values[0])]


def results(way: str, earlier: Mapping[str, float], figures: Sequence[int]) -> list[float]:
    """The exact result, then those of rounding some of the steps; none if it has no value."""
    used = tuple((letter, earlier[letter]) for letter in letters_in(way) if letter in earlier)
    return [x for n in figures for x in _results(way, used, n)]


@lru_cache(maxsize=512)  # a class's answers to one key repeat the same few calculations
def _results(way: str, used: tuple[tuple[str, float], ...], n: int) -> list[float]:
    earlier = dict(used)
    exact, steps = _rounding(way, earlier, 0, ())
    alone = [_rounding(way, earlier, n, [i])[0] for i in range(steps)]
    # Most other choices of steps land between those that push it up and those that push it down.
    up = [i for i, value in enumerate(alone) if value - exact > NOISE * abs(exact)]
    down = [i for i, value in enumerate(alone) if exact - value > NOISE * abs(exact)]
    together = [_rounding(way, earlier, n, some)[0] for some in (range(steps), up, down)]
    return list(filter(math.isfinite, [exact, *alone, *together])) if math.isfinite(exact) else []


def _rounding(
    way: str, earlier: Mapping[str, float], figures: int, which: Sequence[int]
) -> tuple[float, int]:
    """The result when the steps numbered in `which` are rounded, and how many steps it takes."""
    return _worked(way, earlier, lambda i, x: round_to(x, figures) if i in which else x)


def mixing_figures(working: str, earlier: Mapping[str, float]) -> list[float]:
    """Each way's least and greatest result if every step has three figures, four or all.

    >>> [round(x, 2) for x in mixing_figures("1/(12*(1/180) - 200/3600)", {})]
    [89.29, 90.4]
    """
    return [x for way in working.split("=") for x in _extremes(way, earlier)]


def _extremes(way: str, earlier: Mapping[str, float]) -> list[float]:
    """Which way a step rounds depends on how the earlier ones did, so it is chosen on arrival."""
    exact, steps = _rounding(way, earlier, 0, ())
    if not math.isfinite(exact):
        return []

    def slope(step: int) -> float:
        nudged, _ = _worked(way, earlier, lambda i, x: x + NUDGE * abs(x) if i == step else x)
        return nudged - exact if abs(nudged - exact) > NOISE * abs(exact) else 0

    def pushed(sign: int, i: int, x: float) -> float:
        furthest = max if sign * slopes[i] > 0 else min
        return furthest(x, round_to(x, 3), round_to(x, 4)) if slopes[i] else x

    slopes = list(map(slope, range(steps)))
    ends = (_worked(way, earlier, partial(pushed, sign))[0] for sign in (-1, 1))
    return [x for x in ends if abs(x - exact) <= SPOILT * abs(exact)]


def _worked(
    way: str, earlier: Mapping[str, float], change: Callable[[int, float], float]
) -> tuple[float, int]:
    """The result when step i gives `change(i, its value)`, and how many steps it takes."""
    steps = count()
    value = evaluate(way, earlier, lambda x: change(next(steps), x))
    return value, next(steps)
