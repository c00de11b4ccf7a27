"""`colas assign`: a notebook for each student, and the lecturer's record."""

import json
import re
import secrets
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from string import ascii_lowercase

from colas.classroom.dealing import Syllabus, versions
from colas.classroom.files import folded, listed, make_folder
from colas.classroom.marks import write_csv
from colas.classroom.people import distinct_files
from colas.classroom.record import RECORD, ROSTER_COPY, Sheet, read_record, sheets_of, write_record
from colas.classroom.roster import read_roster
from colas.display.console import say
from colas.errors import GradingError
from colas.grading.kinds import Choice
from colas.practice import Problem, families, find_family

NOTEBOOKS = "cuadernos"
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
OPENING = """\
# {title}

**{person}**

Los datos de estos problemas son solo tuyos. Resuélvelos con calculadora o con Python, y sustituye \
cada `...` por tu respuesta, en la unidad que se pide y con tres cifras significativas por lo \
menos. Vale un número, como `0.75`; una cuenta o una variable; o un texto entre comillas, como \
`"0,75"`. El cuaderno no te dirá si aciertas.

Antes de entregarlo, reinicia el núcleo, ejecuta todas las celdas y guárdalo: así se corregirá."""
# The notebook needs no package, so it opens in any Jupyter and holds nothing to look into.
HELPER = """\
# Cuaderno personal {code}. Ejecuta esta celda, y no la cambies.
def responder(apartado, valor=..., *sobra):
    if sobra or isinstance(valor, (tuple, list)):
        print(f"{{apartado}}: escribe un solo valor. Los decimales llevan punto: 0.75")
    elif valor is ...:
        print(f"{{apartado}}: sin responder")
    else:
        print(f"{{apartado}}: has respondido {{valor}}")"""


def assign(roster_file: Path, syllabus: Syllabus, out: Path, title: str = "Tarea") -> None:
    """If `out` holds an assignment already, its people keep their numbers and the new get some."""
    roster = read_roster(roster_file)
    make_folder(out / NOTEBOOKS)
    old = read_record(out) if (out / RECORD).exists() else []
    copy = out / ROSTER_COPY
    is_the_copy = copy.exists() and copy.samefile(roster_file)
    if copy.exists() and not old and not is_the_copy:
        raise GradingError(f"«{out}» ya tiene un {ROSTER_COPY}. Elige otra carpeta con --out.")
    served = sheets_of(list(roster.people.values()), old)
    new = [person for person in roster.people.values() if person not in served]
    dealt = _more_like(old, syllabus, len(new), out) if old else syllabus.deal(len(new))
    sheets = old + [Sheet(p, secrets.token_hex(4), x) for p, x in zip(new, dealt, strict=True)]
    write_record(out, sheets)
    if not is_the_copy:
        write_csv(copy, roster.guarded_lines(), roster.separator)
    names = distinct_files([sheet.person for sheet in sheets], "tarea.ipynb")
    for number, (sheet, name) in enumerate(zip(sheets, names, strict=True)):
        if number >= len(old) or not (out / NOTEBOOKS / name).exists():
            text = json.dumps(notebook(sheet, title), ensure_ascii=False, indent=1)
            (out / NOTEBOOKS / name).write_text(text + "\n", encoding="utf-8")
    if old:
        say(f"«{out}» ya tenía una tarea, y sus {len(old)} cuadernos conservan sus datos.")
    say(contents(sheets[0].problems))
    say(f"Cuadernos nuevos en «{out / NOTEBOOKS}»: {len(new)}. Reparte solo esa carpeta.")
    names_in_use = Counter(folded(sheet.person.name) for sheet in sheets)
    if twins := [str(s.person) for s in sheets if names_in_use[folded(s.person.name)] > 1]:
        say(f"Se llaman igual, y cada cual debe recibir su cuaderno: {listed(twins)}.")
    say(f"Guarda «{out / RECORD}»: tiene las respuestas, y sin él no se puede corregir.")


def contents(problems: Sequence[Problem]) -> str:
    return "\n".join(f"Problema {n}: {p.family} ({p.title})" for n, p in enumerate(problems, 1))


def _more_like(
    old: Sequence[Sheet], syllabus: Syllabus, copies: int, out: Path
) -> list[tuple[Problem, ...]]:
    asked = {id: find_family(id) for chapter in syllabus.chapters for id in families(chapter)}
    asked |= {family.id: family for family in syllabus.own()}
    columns = list(zip(*(sheet.problems for sheet in old), strict=True))
    if any(column[0].family not in asked for column in columns):
        raise GradingError(
            f"«{out}» ya tiene otra tarea. Para añadirle estudiantes, repite sus --chapters y "
            "--families; para una nueva, elige otra carpeta con --out."
        )
    if not copies:
        return []
    return list(zip(*(versions(asked[c[0].family], copies, c) for c in columns), strict=True))


def notebook(sheet: Sheet, title: str) -> dict[str, object]:
    # As character references, so that a name is neither Markdown, HTML nor a formula.
    person = re.sub(r"[^\w ,.()]|_", lambda sign: f"&#{ord(sign[0])};", str(sheet.person))
    cells = [
        ("markdown", OPENING.format(title=title, person=person)),
        ("code", HELPER.format(code=sheet.code)),
    ]
    for number, drawn in enumerate(sheet.problems, 1):
        hint = f"\n\n<details><summary>Ver la pista</summary>\n\n{drawn.hint}\n\n</details>"
        cells.append(("markdown", f"## Problema {number}\n\n{drawn.statement}"))
        cells += [("markdown", hint.strip())] * bool(drawn.hint)
        for letter, part in zip(ascii_lowercase, drawn.parts, strict=False):
            how = ', entre comillas: "A", "B"…' if isinstance(part, Choice) else ""
            cells.append(("code", f'# {part.label}{how}\nresponder("{number}{letter}", ...)'))
    unrun: dict[str, object] = {"outputs": [], "execution_count": None}
    return {
        "cells": [
            {"cell_type": kind, "id": f"celda-{n}", "metadata": {}, "source": source}
            | (unrun if kind == "code" else {})
            for n, (kind, source) in enumerate(cells)
        ],
        "metadata": {"kernelspec": KERNEL},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
