"""Who is who: the names that Moodle and Canvas give to files, and matching them to a roster."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import PurePath

from colas.classroom.files import file_name, folded

FILE_NAMES = {
    "canvas": re.compile(
        r"(?P<name>[^\sA-Z_]*)(?P<late>_LATE|_late)?_(?P<id>\d+)"
        r"_(?:(?P<upload>\d{3,})_|(?=(?:text|link)\.html$))(?P<file>.+)",
        re.DOTALL,
    ),
    "moodle": re.compile(
        r"(?P<name>.*?)_(?P<id>\d+)_assignsubmission_[a-z]+(?:_|$)(?P<file>.*)", re.DOTALL
    ),
}


@dataclass(frozen=True)
class Person:
    """With a `platform`, "moodle" or "canvas", `id` is that platform's number."""

    name: str
    id: str = ""
    platform: str = ""
    email: str = ""

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.id else self.name

    def file(self, name: str, copy: int = 1) -> str:
        """What to call a file for this person. Moodle can hand out those named its way."""
        own = self.name.replace("_", " ").lstrip(".~ ") + (f" ({copy})" if copy > 1 else "")
        stem = "_".join(filter(None, [own, self.id])) or "-"
        if self.platform == "moodle":
            return file_name(f"{stem}_assignsubmission_file_{name}")
        return file_name(stem + PurePath(name).suffix)


def distinct_files(people: Sequence[Person], name: str) -> list[str]:
    """A file name for each, no two alike even where case and accents do not count."""
    names: dict[str, str] = {}
    for person in people:
        candidates = (person.file(name, copy) for copy in count(1))
        free = next(candidate for candidate in candidates if folded(candidate) not in names)
        names[folded(free)] = free
    return list(names.values())


def platform_name(name: str) -> tuple[str, re.Match[str]] | None:
    """The platform that would give this name to a file or a folder, and the name's pieces."""
    found = ((platform, pattern.fullmatch(name)) for platform, pattern in FILE_NAMES.items())
    return next(((platform, pieces) for platform, pieces in found if pieces), None)


def match(
    claims: Sequence[Person], people: Sequence[Person], trust_ids: bool = True
) -> dict[Person, Person]:
    """The one person that each claim can be; a claim that fits none, or several, is left out.

    On the same platform the number decides. Otherwise the whole name must agree, apart from case,
    accents, punctuation and the word that it starts with.

    >>> ana = Person("Ana Gil Ríos")
    >>> list(match([Person("GIL RIOS, Ana"), Person("Ana Gil")], [ana]))
    [Person(name='GIL RIOS, Ana', id='', platform='', email='')]
    """
    numbered = {(person.platform, person.id): person for person in people if person.platform}
    platforms = {platform for platform, _ in numbered} if trust_ids else set()
    named = defaultdict(set)
    for person in people:
        for spelling in _spellings(person):
            named[spelling].add(person)
    claimants = defaultdict(list)
    for claim in claims:
        if claim.platform in platforms:
            fits = {numbered.get((claim.platform, claim.id))} - {None}
        else:
            fits = {*(named[_letters(claim.name + claim.id)] or named[_letters(claim.name)])}
        if len(fits) == 1:
            claimants[fits.pop()].append(claim)
    return {
        claim: person
        for person, found in claimants.items()
        for claim in found
        if person and len({other.id for other in found} - {""}) <= 1  # two ids are two people
    }


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", folded(text))


def _spellings(person: Person) -> set[str]:
    words = re.split(r"[\s,]+", person.name)
    names = {_letters("".join(words[i:] + words[:i])) for i in range(len(words))}
    others = {_letters(person.email), "" if person.platform else _letters(person.id)}
    return (names | {name + _letters(person.id) for name in names} | others) - {""}
