"""Chooses families, and draws versions of each whose answers are no use to one another."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from tqdm import trange

from colas.errors import GradingError
from colas.grading.arithmetic import round_to
from colas.grading.kinds import TOLERANCE, Number, close
from colas.grading.working import LETTERS, by_hand, mixing_figures
from colas.practice import Family, Problem, families, find_family, load_families, problem, published

CHANCE: random.Random = random.SystemRandom()  # no seed that a student could guess
DRAWS_PER_VERSION, SPARE_DRAWS, ROUNDS = 2, 20, 8
BAR = "Sorteando {desc} {bar}"

Span = tuple[float, float]


class TooFewVersionsError(GradingError):
    """A family cannot give so many different answers."""


@dataclass(frozen=True)
class Syllabus:
    """All the `named` families (ids, or Python files), and some at random from each chapter."""

    chapters: Sequence[int] = ()
    per_chapter: int = 1
    named: Sequence[str] = ()

    def own(self) -> list[Family]:
        found: dict[str, Family] = {}
        for name in self.named:
            try:
                some = load_families(Path(name)) if name.endswith(".py") else [find_family(name)]
            except Exception as error:  # the lecturer's own code can fail in any way
                raise GradingError(f"No puedo usar «{name}». {_reason(error)}") from error
            found |= {family.id: family for family in some}
        return list(found.values())

    def deal(self, copies: int) -> list[tuple[Problem, ...]]:
        """So many sets of problems: the same families in each, with other numbers."""
        if not (self.chapters or self.named):
            raise GradingError("Indica de dónde salen los problemas, con --chapters o --families.")
        if empty := [chapter for chapter in self.chapters if not families(chapter)]:
            raise GradingError(f"El capítulo {empty[0]} no tiene familias de problemas.")
        own = self.own()
        columns = []
        for chapter in dict.fromkeys(self.chapters):
            left = [id for id in families(chapter) if id not in {family.id for family in own}]
            columns += _some_of(CHANCE.sample(left, len(left)), self.per_chapter, copies)
        return list(zip(*columns, *(versions(family, copies) for family in own), strict=True))


def _some_of(ids: Sequence[str], wanted: int, copies: int) -> list[list[Problem]]:
    columns: list[list[Problem]] = []
    for id in ids:
        try:
            if len(columns) < wanted:
                columns.append(versions(find_family(id), copies))
        except TooFewVersionsError:
            if id == ids[-1] and not columns:
                raise
    return columns


def versions(family: Family, copies: int, taken: Sequence[Problem] = ()) -> list[Problem]:
    """Each differs in some number from the others, from those `taken` and from the site's.

    Of the draws that do, it takes those that share the fewest parts with an earlier one.
    """
    try:
        public, chosen = list(map(_Drawn, published(family))), list(map(_Drawn, taken))
        for _ in range(ROUNDS):
            size = DRAWS_PER_VERSION * (copies + len(taken)) + SPARE_DRAWS
            draws = trange(size, desc=family.id, bar_format=BAR, leave=False, disable=None)
            fresh = [_Drawn(problem(family, f"{CHANCE.getrandbits(128):x}")) for _ in draws]
            pool = [new for new in fresh if all(new.shared(old) < math.inf for old in public)]
            _choose(pool, chosen, copies + len(taken))
            if len(chosen) == copies + len(taken):
                return CHANCE.sample([drawn.problem for drawn in chosen[len(taken) :]], copies)
    except Exception as error:  # the lecturer's own code can fail in any way
        raise GradingError(f"La familia {family.id} falla. {_reason(error)}") from error
    raise TooFewVersionsError(
        f"La familia {family.id} solo da {len(chosen)} versiones con respuestas distintas, y hacen "
        f"falta {copies + len(taken)}. Elige otra, o reparte la clase en grupos."
    )


def _choose(pool: Sequence["_Drawn"], chosen: list["_Drawn"], wanted: int) -> None:
    worst = [max((new.shared(old) for old in chosen), default=0) for new in pool]
    while len(chosen) < wanted and min(worst, default=math.inf) < math.inf:
        chosen.append(best := pool[worst.index(min(worst))])
        worst = [max(x, new.shared(best)) for x, new in zip(worst, pool, strict=True)]


def spans(drawn: Problem) -> dict[int, Span]:
    """For each numerical part, by its place, the least and the greatest value that pass."""
    numbers = {i: part for i, part in enumerate(drawn.parts) if isinstance(part, Number)}
    earlier = {LETTERS[i]: part.value for i, part in numbers.items() if i < len(LETTERS)}
    found = {}
    for i, part in numbers.items():
        honest = [part.value, *part.rounded, *by_hand(part.working, earlier)]
        honest += mixing_figures(part.working, earlier)
        ends = [*honest, *(round_to(x, 3) for x in honest)]
        ends += [part.value * (1 + side * TOLERANCE) for side in (-1, 1)]
        edge = [part.value, round_to(part.value, 3), *part.rounded]
        low, high = (edge if part.limit == side else ends for side in ("min", "max"))
        found[i] = (part.value, part.value) if part.whole else (min(low), max(high))
    return found


class _Drawn:
    def __init__(self, drawn: Problem) -> None:
        self.problem, self.spans = drawn, spans(drawn)

    def shared(self, other: "_Drawn") -> float:
        """How many numbers could be right for both; infinite if no other tells the two apart."""
        common = self.spans.keys() & other.spans.keys()
        same = {i for i in common if _overlap(self.spans[i], other.spans[i])}
        if not common:
            return math.inf if self.problem.answer == other.problem.answer else 0
        # A usual mistake that gave a classmate's answer would look like a copy.
        apart = (not (self._slips_to(other, i) or other._slips_to(self, i)) for i in common - same)
        return len(same) if not same or any(apart) else math.inf

    def _slips_to(self, other: "_Drawn", i: int) -> bool:
        part, value = self.problem.parts[i], sum(other.spans[i]) / 2
        return isinstance(part, Number) and any(close(x, value, 0.02) for x, _ in part.mistakes)


def _overlap(one: Span, other: Span) -> bool:
    return one[0] <= other[1] and other[0] <= one[1]


def _reason(error: Exception) -> str:
    return str(error) if type(error) is ValueError else f"{type(error).__name__}: {error}"
