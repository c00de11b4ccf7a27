"""Reads a class list: Moodle's grading worksheet, Canvas's gradebook, or plain names."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

from colas.classroom.files import decode, folded, one_line
from colas.classroom.people import Person
from colas.errors import GradingError

# Without case or accents.
TITLES = {
    "identifier": "identifier|identificador",
    "name": "full name|nombre completo|nombre y apellidos|apellidos(, | y )nombre"
    "|student|estudiante|alumn[oa](/a)?",
    "given": "nombres?|name|first ?name",
    "family": r"apellidos?|apellido\(s\)|last ?name|surname",
    "id": "id|dni|nia|niu|matricula|numero de id|id number|identifier|identificador",
    "email": "e-?mail( address)?|correo( electronico)?|direccion de correo( electronico)?",
    "grade": "grade|calificacion",
    "maximum": "maximum grade|calificacion maxima",
    "comments": "feedback comments|comentarios de retroalimentacion",
    "section": "section|seccion",
}
PARTICIPANT = re.compile(r"\s*Participante?\D*(\d+)\s*", re.IGNORECASE)
WRAPPED = re.compile(r'^"(""[^"]|[^"\n]*,"")|;+\r?$', re.MULTILINE)  # its quotes, or its padding
NUMBER = re.compile(r"-?\d+([.,]\d+)?")
FORMULA = re.compile(r"\s*[=+\-@]\s*\S")  # not Moodle's lone "-"
ADVICE = (
    "Vale la hoja de calificaciones de Moodle o de Canvas, un nombre en cada línea, o un CSV o "
    ".xlsx con columnas tituladas Nombre, Apellidos, ID y Correo (basta con la primera)."
)


@dataclass
class Roster:
    """`lines` are the file's cells, all as wide as the first; `people` are by line number."""

    lines: list[list[str]]
    separator: str
    platform: str = ""
    people: dict[int, Person] = field(default_factory=dict)

    def column(self, kind: str) -> int | None:
        titles = enumerate(map(folded, self.lines[0]))
        return next((i for i, title in titles if re.fullmatch(TITLES[kind], title)), None)

    def cell(self, line: int, kind: str) -> str:
        column = self.column(kind)
        return "" if column is None else one_line(self.lines[line][column]).strip()

    def guarded_lines(self) -> list[list[str]]:
        """With a ' before what a spreadsheet would run, but not in cells that get imported."""
        comments = self.column("comments")
        return [
            [
                f"'{x}" if FORMULA.match(x) and not NUMBER.fullmatch(x) and i != comments else x
                for i, x in enumerate(line)
            ]
            for line in self.lines
        ]


def read_roster(path: Path) -> Roster:
    try:
        roster = _cells(path)
    except OSError:
        raise GradingError(f"No puedo abrir la lista «{path}».") from None
    except Exception as error:  # a damaged file can break its parser in any way
        raise GradingError(f"No entiendo la lista «{path}». {ADVICE}") from error
    if any(PARTICIPANT.fullmatch(roster.cell(n, "identifier")) for n in range(len(roster.lines))):
        roster.platform = "moodle"
    elif "ID" in roster.lines[0][1:3] and roster.column("section") is not None:
        roster.platform = "canvas"
    found = {n: _person(roster, n) for n in range(1, len(roster.lines))}
    if not (people := {n: person for n, person in found.items() if person}):
        raise GradingError(f"En la lista «{path}» no hay nadie.")
    # Only Canvas has lines that are no one's, and they come first.
    skipped = [
        n for n in found if n not in people and (roster.platform != "canvas" or n > min(people))
    ]
    if skipped:
        line = one_line(",".join(roster.lines[skipped[0]]))[:60]
        raise GradingError(f"En la lista «{path}» no sé de quién es la línea «{line}».")
    for id, times in Counter(person.id or person.email for person in people.values()).items():
        if id and times > 1:
            raise GradingError(f"En la lista «{path}» se repite {id}.")
    roster.people = _told_apart(people)
    return roster


def _cells(path: Path) -> Roster:
    separator = ","
    if path.suffix.lower() == ".xlsx":
        import openpyxl

        sheet = openpyxl.load_workbook(io.BytesIO(path.read_bytes())).worksheets[0]
        lines = [["" if cell is None else str(cell) for cell in row] for row in sheet.values]
    else:
        text = re.sub(r"\Asep=.\s*\n", "", decode(path.read_bytes())).lstrip("\r\n")
        if "\0" in text:
            raise ValueError("not text")
        first = re.split("[\r\n]", text)[0]
        separator = next((s for s in "\t;" if s in first), "," if _has_titles(first) else "\t")
        # Where lists take semicolons, Excel leaves each line of a comma file in its first cell.
        wrapped = first.count(",") >= 4 and WRAPPED.search(text)
        lines = _split(text, ";" if wrapped and separator == "," else separator)
    lines = [line for line in lines if "".join(line).strip()] or [[""]]
    if not any(lines[0][1:]) and _has_titles(lines[0][0]):
        text = "\n".join(";".join(line).rstrip(";") for line in lines)
        lines, separator = _split(text, ","), ","
    if not any(map(_is_title, lines[0])):
        if any("".join(line[1:]).strip() for line in lines):
            raise ValueError("columns with no titles")
        lines.insert(0, ["Estudiante"])
    width = max(map(len, lines))
    return Roster([line + [""] * (width - len(line)) for line in lines], separator)


def _split(text: str, separator: str) -> list[list[str]]:
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))


def _is_title(cell: str) -> bool:
    return any(re.fullmatch(title, folded(cell)) for title in TITLES.values())


def _has_titles(line: str) -> bool:
    """Whether its commas part columns, and not a surname from a name."""
    cells = [cell.strip('"') for cell in line.split(",")]
    return any(map(_is_title, cells)) and not _is_title(line.strip('"'))


def _person(roster: Roster, line: int) -> Person | None:
    name = roster.cell(line, "name")
    name = name or f"{roster.cell(line, 'given')} {roster.cell(line, 'family')}".strip()
    id = roster.cell(line, "id")
    if roster.platform == "moodle":
        found = PARTICIPANT.fullmatch(roster.cell(line, "identifier"))
        # With anonymous marking there are no names.
        name, id = name or roster.cell(line, "identifier"), found[1] if found else ""
    if not (id if roster.platform else name or id):
        return None  # such as Canvas's line of maximum points
    return Person(name or id, id, roster.platform, roster.cell(line, "email"))


def _told_apart(people: dict[int, Person]) -> dict[int, Person]:
    """Namesakes with no id take their address for one, or else their order in the list."""
    names = Counter(folded(person.name) for person in people.values())
    seen: Counter[str] = Counter()
    for line, person in people.items():
        if not person.id and names[name := folded(person.name)] > 1:
            seen[name] += 1
            people[line] = replace(person, id=person.email or f"homónimo {seen[name]}")
    return people
