"""The table of marks, and a CSV of it that a spreadsheet reads as it was written."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from colas.grading.checker import chapter_keys
from colas.grading.kinds import Proof

LONGEST_NOTES = 2000
FEW = 3  # a chapter is a stray if another is this many times as common
# A formula, a date such as 1-2, or a number that would lose digits: 007, 1e5, a very long id.
NOT_KEPT_AS_TEXT = re.compile(r"\s*[=+\-@].*|(?![1-9]\d{0,10}$)\d[\d\s.,:/%eE+-]*", re.DOTALL)


@dataclass(frozen=True)
class Row:
    """`exercises` are those that the student's files name; `right`, those that earn their mark."""

    student: str
    exercises: set[str]
    right: set[str]
    notes: list[str]


def chapters_of(exercises: Iterable[str]) -> set[int]:
    return {int(name.split(".")[0]) for name in exercises}


def graded_exercises(chapters: Iterable[int]) -> list[str]:
    keys = (item for chapter in sorted(set(chapters)) for item in chapter_keys(chapter).items())
    return [name for name, key in keys if not isinstance(key, Proof)]


def as_text(value: str) -> str:
    """With a leading apostrophe if a spreadsheet would take it for something else.

    >>> as_text("=1+1"), as_text("007"), as_text("20240017"), as_text("Ana")
    ("'=1+1", "'007", '20240017', 'Ana')
    """
    return f"'{value}" if NOT_KEPT_AS_TEXT.fullmatch(value) else value


def set_chapters(submissions: Iterable[set[str]]) -> set[int]:
    """Those that the class handed in, without one that a few sent by mistake."""
    counts = Counter(chapter for exercises in submissions for chapter in chapters_of(exercises))
    return {chapter for chapter, n in counts.items() if n * FEW > max(counts.values())}


def table(rows: Sequence[Row], chapters: Sequence[int] | None = None) -> list[list[object]]:
    """A column for each graded exercise of `chapters`.

    By default, those that were set and any other in which someone earns a mark.
    """
    expected = set(chapters or set_chapters(row.exercises for row in rows))
    earning = set() if chapters else chapters_of(name for row in rows for name in row.right)
    names = graded_exercises(expected | earning)
    # A bare 7.1 would become a date, and 7.10 the number 7.1.
    lines: list[list[object]] = [
        ["Estudiante", *(f"Ej. {name}" for name in names), "Total", "Observaciones"]
    ]
    for row in rows:
        marks = [int(name in row.right) for name in names]
        notes = absences(row.exercises, expected, chosen=bool(chapters)) + row.notes
        lines.append([as_text(row.student), *marks, sum(marks), in_one_cell(notes)])
    return lines


def in_one_cell(notes: Iterable[str]) -> str:
    text = " | ".join(notes)
    return as_text(text if len(text) <= LONGEST_NOTES else text[:LONGEST_NOTES] + "…")


def write_csv(path: Path, lines: Sequence[Sequence[object]], separator: str) -> None:
    # Without the byte order mark, Excel garbles the accents.
    with path.open("w", newline="", encoding="utf-8-sig", errors="replace") as file:
        csv.writer(file, delimiter=separator).writerows(lines)


def absences(exercises: set[str], expected: set[int], chosen: bool) -> list[str]:
    """What a submission lacks; and what it has besides, unless the chapters were `chosen`."""
    if not exercises:
        return []  # its own note says why
    notes = []
    for chapter in sorted(expected):
        if chapter not in chapters_of(exercises):
            notes.append(f"nada del capítulo {chapter}")
        elif missing := [n for n in graded_exercises([chapter]) if n not in exercises]:
            notes.append(f"falta el check de {', '.join(missing)}")
    strays = [] if chosen else sorted(chapters_of(exercises) - expected)
    return notes + [f"entrega el capítulo {n}, que casi nadie más entrega" for n in strays]
