"""The table of marks, and a CSV of it that a spreadsheet reads as it was written."""

import csv
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from colas.grading.checker import chapter_keys
from colas.grading.kinds import Proof

LONGEST_NOTES = 2000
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


def table(rows: Sequence[Row], chapters: Sequence[int] | None = None) -> list[list[object]]:
    """A column for each graded exercise of `chapters`: by default, those that anyone handed in."""
    names = graded_exercises(chapters or chapters_of(n for row in rows for n in row.exercises))
    # A bare 7.1 would become a date, and 7.10 the number 7.1.
    lines: list[list[object]] = [
        ["Estudiante", *(f"Ej. {name}" for name in names), "Total", "Observaciones"]
    ]
    for row in rows:
        marks = [int(name in row.right) for name in names]
        notes = " | ".join(_absences(row, names) + row.notes)
        if len(notes) > LONGEST_NOTES:
            notes = notes[:LONGEST_NOTES] + "…"
        lines.append([as_text(row.student), *marks, sum(marks), as_text(notes)])
    return lines


def write_csv(path: Path, lines: Sequence[Sequence[object]], separator: str) -> None:
    # Without the byte order mark, Excel garbles the accents.
    with path.open("w", newline="", encoding="utf-8-sig", errors="replace") as file:
        csv.writer(file, delimiter=separator).writerows(lines)


def _absences(row: Row, names: Sequence[str]) -> list[str]:
    if not row.exercises:
        return []  # its own note says why
    notes = []
    for chapter in sorted(chapters_of(names)):
        if chapter not in chapters_of(row.exercises):
            notes.append(f"nada del capítulo {chapter}")
        elif missing := [n for n in graded_exercises([chapter]) if n not in row.exercises]:
            notes.append(f"falta el check de {', '.join(missing)}")
    return notes
