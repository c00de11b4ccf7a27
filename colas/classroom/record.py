"""The lecturer's record of an assignment: who got which problems, with their data and keys."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from colas.classroom.people import Person, match
from colas.errors import GradingError
from colas.practice import Problem

FORMAT = 1
RECORD, ROSTER_COPY = "registro.json", "lista.csv"


@dataclass(frozen=True)
class Sheet:
    """`code` is printed in the notebook. It is drawn apart, and says nothing of the problems."""

    person: Person
    code: str
    problems: tuple[Problem, ...]


def write_record(folder: Path, sheets: Sequence[Sheet]) -> None:
    students = [
        {**asdict(s.person), "code": s.code, "problems": [p.to_dict() for p in s.problems]}
        for s in sheets
    ]
    text = json.dumps({"format": FORMAT, "students": students}, ensure_ascii=False, indent=1)
    draft = folder / f"{RECORD}.tmp"  # a full disk must not cost the earlier record
    draft.write_text(text + "\n", encoding="utf-8")
    draft.replace(folder / RECORD)


def read_record(folder: Path) -> list[Sheet]:
    path = folder / RECORD
    try:
        stored = json.loads(path.read_text(encoding="utf-8-sig"))
        if stored["format"] > FORMAT:
            raise GradingError(f"«{path}» es de una versión más reciente de colas: actualízalo.")
        sheets = [
            Sheet(
                Person(student["name"], student["id"], student["platform"], student["email"]),
                student["code"],
                tuple(map(Problem.from_dict, student["problems"])),
            )
            for student in stored["students"]
        ]
        if len({len(sheet.problems) for sheet in sheets}) != 1:
            raise ValueError("faltan problemas")
    except OSError:
        advice = "Indica la carpeta que escribió colas assign."
        raise GradingError(f"No puedo abrir «{path}». {advice}") from None
    except (ValueError, KeyError, TypeError) as error:
        raise GradingError(f"No puedo leer «{path}», que parece dañado ({error}).") from None
    return sheets


def sheets_of(people: Sequence[Person], sheets: Sequence[Sheet]) -> dict[Person, Sheet]:
    """Each person's sheet, even if the class list now comes from somewhere else."""
    by_owner = {sheet.person: sheet for sheet in sheets}
    # Moodle numbers the same people anew for each assignment.
    numbers = {(person.platform, person.id) for person in by_owner}
    same_numbers = any((person.platform, person.id) in numbers for person in people)
    owners = match(people, list(by_owner), trust_ids=same_numbers)
    owners |= {person: person for person in people if person in by_owner}
    return {person: by_owner[owner] for person, owner in owners.items()}
