"""Grades a folder of submissions into a CSV."""

import os
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from tqdm import tqdm

from colas.classroom.kernel import Limits
from colas.classroom.marks import Row, table, write_csv
from colas.classroom.submissions import find_submissions, is_worksheet, readable
from colas.classroom.worksheet import Graded, grade_worksheet
from colas.errors import GradingError

BAR = "Corrigiendo {bar} {n}/{total} hojas [{elapsed}, faltan {remaining}]"


def grade_folder(
    folder: Path, csv: Path, separator: str, chapters: Sequence[int] | None, limits: Limits
) -> None:
    students, loose = find_submissions(folder)
    _check_writable(csv)
    loose = [path for path in loose if path.resolve() != csv.resolve()]
    if loose:
        print(f"No son hojas y no se corrigen: {_listed(loose)}.", file=sys.stderr)
    rows: list[Row] = []
    total = sum(len(submission.worksheets) for submission in students.values())
    try:
        with tqdm(total=total, bar_format=BAR) as bar:
            for student, submission in students.items():
                sheets = {}
                for path in submission.worksheets:
                    companions = loose if path.parent == folder else submission.others
                    name = readable(path.relative_to(folder).as_posix())
                    sheets[name] = grade_worksheet(path, companions, limits)
                    bar.update()
                rows += student_rows(student, sheets, submission.others)
    except KeyboardInterrupt:
        if rows:  # under another name, so that half a class never replaces a whole one
            _save(csv.with_suffix(".parcial.csv"), table(rows, chapters), separator)
        raise
    _save(csv, table(rows, chapters), separator)


def student_rows(student: str, sheets: Mapping[str, Graded], others: Sequence[Path]) -> list[Row]:
    """One row; but one a file if two answer the same exercise, since they may be two people's."""
    if not sheets:
        found = f" (solo {_listed(others)})" if others else ""
        return [Row(student, set(), set(), [f"no hay ninguna hoja .ipynb ni .md{found}"])]
    answered = [name for sheet in sheets.values() for name in sheet.answers]
    if len(answered) > len(set(answered)):
        note = f"«{student}» repite ejercicios en varios archivos, y cada uno tiene su fila"
        return [Row(name, s.exercises, s.right, [note, *s.notes]) for name, s in sheets.items()]
    row = Row(student, set(), set(), [])
    named = [name for sheet in sheets.values() for name in sheet.exercises]
    if len(named) > len(set(named)):
        row.notes.append(f"reúne varias copias de una hoja: {', '.join(sheets)}")
    for name, sheet in sheets.items():
        row.exercises.update(sheet.exercises)
        row.right.update(sheet.right)
        prefix = f"{Path(name).name}: " if len(sheets) > 1 else ""
        row.notes.extend(prefix + note for note in sheet.notes)
    return [row]


def _check_writable(csv: Path) -> None:
    if is_worksheet(csv):
        raise GradingError(f"«{csv}» tiene nombre de entrega. Elige uno que termine en .csv.")
    existed = os.path.lexists(csv)
    try:
        csv.open("a").close()
    except OSError:
        raise GradingError(
            f"No puedo escribir «{csv}». Comprueba que es un nombre de archivo, que su carpeta "
            "existe, que tienes permiso y que no está abierto en Excel."
        ) from None
    if not existed:
        csv.unlink()


def _save(csv: Path, lines: list[list[object]], separator: str) -> None:
    try:
        write_csv(csv, lines, separator)
    except OSError:  # Excel locks a file that was opened meanwhile
        spare = Path(tempfile.mkdtemp(prefix="colas-notas-"), csv.name)
        write_csv(spare, lines, separator)
        raise GradingError(f"No pude escribir «{csv}». Las notas están en «{spare}».") from None
    noted = sum(bool(line[-1]) for line in lines[1:])
    print(f"Notas guardadas en «{csv}». Filas: {len(lines) - 1}; con observaciones: {noted}.")


def _listed(paths: Sequence[Path], most: int = 20) -> str:
    rest = f" y {len(paths) - most} más" if len(paths) > most else ""
    return ", ".join(readable(path.name) for path in paths[:most]) + rest
