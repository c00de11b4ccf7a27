"""Finds the families, and draws their problems."""

import importlib
import pkgutil
import re
import runpy
import secrets
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Integral
from pathlib import Path

from colas._guidance import guided
from colas.grading.kinds import Number
from colas.practice.chance import Chance
from colas.practice.draft import Draft, Unwanted
from colas.practice.flaws import flaw
from colas.practice.problems import Problem
from colas.validation import integer

PUBLIC_SEEDS = range(100)  # the site shows no others
VERSIONS = 20  # of each family, on the site
ATTEMPTS = 500
UNWANTED = "no cumple un require"


@dataclass(frozen=True)
class Family:
    """A function that writes a problem on a `Draft`. A `long` one is a whole exam question."""

    id: str
    title: str
    write: Callable[[Draft], None]
    _: KW_ONLY
    long: bool = False

    @property
    def chapter(self) -> int | None:
        return int(found[1]) if (found := re.match(r"(\d+)-", self.id)) else None

    def draft(self, seed: int | str) -> tuple[Draft, list[str]]:
        """The seed's first draw that is fit to set, and why each earlier one was not."""
        refusals: list[str] = []
        for attempt in range(ATTEMPTS):
            draft = Draft(f"{self.id}:{seed}:{attempt}")
            try:
                self.write(draft)
            except Unwanted:
                refusals.append(UNWANTED)
                continue
            flaws = [flaw(q.part) for q in draft.questions if isinstance(q.part, Number)]
            if not any(flaws):
                return draft, refusals
            refusals.append(next(filter(None, flaws)))
        reason, times = Counter(refusals).most_common(1)[0]
        raise ValueError(f"Ninguno de {ATTEMPTS} sorteos de {self.id} sirve. En {times}, {reason}.")


def family(
    id: str, title: str, *, long: bool = False
) -> Callable[[Callable[[Draft], None]], Family]:
    """Make a function a family. The id starts with its chapter: "7-medias"."""
    return lambda write: Family(id, title, write, long=long)


def _among(names: Mapping[str, object]) -> list[Family]:
    found = [value for value in names.values() if isinstance(value, Family)]
    if repeated := [id for id, times in Counter(f.id for f in found).items() if times > 1]:
        raise ValueError(f"Hay dos familias con el nombre {repeated[0]}.")
    return found


def _chapters() -> list[int]:
    modules = pkgutil.iter_modules(importlib.import_module(__package__).__path__)
    return sorted(int(m.name[2:]) for m in modules if re.fullmatch(r"ch\d\d", m.name))


def _of_chapter(chapter: int) -> list[Family]:
    return _among(vars(importlib.import_module(f"{__package__}.ch{chapter:02}")))


@guided
def families(chapter: int | None = None) -> list[str]:
    """The ids of a chapter's families, or of all.

    >>> families(7)[0]
    '7-medias'
    """
    wanted = None if chapter is None else integer("chapter", chapter)
    return [f.id for n in _chapters() if wanted in (None, n) for f in _of_chapter(n)]


def load_families(path: str | Path) -> list[Family]:
    """Run a Python file of one's own, and return the families that it defines."""
    if not (found := _among(runpy.run_path(str(path)))):
        raise ValueError(f"{path} no define ninguna familia: falta @family(…) sobre la función.")
    return found


def find_family(family: str | Family) -> Family:
    if isinstance(family, Family):
        return family
    if not isinstance(family, str):
        raise TypeError(
            'La familia es un nombre entre comillas, como "7-medias", o una función con '
            f"@family(…), pero vale {family!r}. families(7) da los nombres del capítulo 7."
        )
    chapter = re.match(r"\d{1,3}", family)
    known = _of_chapter(int(chapter[0])) if chapter and int(chapter[0]) in _chapters() else []
    for candidate in known:
        if candidate.id == family:
            return candidate
    names = f"Las de ese capítulo son: {', '.join(f.id for f in known)}."
    raise ValueError(f"No existe la familia «{family}». {names if known else 'Mira families().'}")


@guided
def problem(family: str | Family, seed: int | str) -> Problem:
    """A family's problem: always the same for the same seed, a whole number or a text.

    >>> drawn = problem("7-medias", 1)
    >>> drawn.check(drawn.answer).score
    ✓ ¡Correcto!
    1.0
    """
    if isinstance(seed, bool) or not isinstance(seed, Integral | str):
        raise TypeError(f"seed debe ser un número entero o un texto, pero vale {seed!r}.")
    found, seed = find_family(family), seed if isinstance(seed, str) else int(seed)
    return found.draft(seed)[0].problem(found.id, seed, found.title)


def published(family: str | Family) -> list[Problem]:
    """The versions that the site shows: the first public seeds whose answers differ."""
    versions: dict[tuple[float, ...], Problem] = {}
    for seed in PUBLIC_SEEDS:
        drawn = problem(family, seed)
        versions.setdefault(drawn.signature, drawn)
        if len(versions) == VERSIONS:
            break
    return list(versions.values())


def deal(*chapters: int, seed: int | None = None) -> Problem:
    """A problem at random, from these chapters or from the whole book. A `seed` fixes which."""
    wanted: Iterable[int | None] = chapters or [None]
    if not (ids := [id for chapter in wanted for id in families(chapter)]):
        raise ValueError(f"Solo hay problemas de los capítulos {', '.join(map(str, _chapters()))}.")
    chance = Chance(str(secrets.randbits(64) if seed is None else seed))
    return problem(chance.pick(ids), chance.pick(PUBLIC_SEEDS))
