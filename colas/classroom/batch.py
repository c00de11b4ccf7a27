"""`colas grade`: from a folder or a download to the marks."""

import sys
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from colas.classroom.assigned import mark_assigned
from colas.classroom.feedback import write_feedback
from colas.classroom.files import check_writable, listed, make_folder, one_line, readable
from colas.classroom.gradebook import Gradebook
from colas.classroom.kernel import Limits
from colas.classroom.marks import Row, set_chapters, table, write_csv
from colas.classroom.outcomes import (
    Outcome,
    figure,
    gather,
    mark_worksheets,
    no_worksheet,
    notes_of,
    outcome_table,
)
from colas.classroom.record import ROSTER_COPY, read_record
from colas.classroom.recorder import PART
from colas.classroom.roster import read_roster
from colas.classroom.running import run_all
from colas.classroom.submissions import Submission, find_submissions, is_worksheet, open_download
from colas.classroom.worksheet import Graded
from colas.display.console import say
from colas.errors import GradingError

Pile = list[tuple[Submission, dict[str, Graded]]]


@dataclass(frozen=True)
class Marking:
    """The options that ask for one row for each person. See docs/grading.md."""

    roster: Path | None = None
    assignment: Path | None = None
    partial: bool = False
    out_of: float | None = None
    feedback: Path | None = None
    gradebook: Path | None = None
    column: str | None = None


def grade_folder(
    folder: Path,
    csv: Path,
    separator: str,
    chapters: Sequence[int] | None,
    limits: Limits,
    marking: Marking | None = None,
    version: str = "",
) -> None:
    """`folder` may be a zip. Worksheets made for another `version` of the package are named."""
    report = _Report(marking, csv, separator, chapters) if marking else None
    pile, interrupted = _run(folder, csv, limits)
    if version:
        _warn_of_versions(pile, version)
    if interrupted:  # under another name, so that half a class never replaces a whole one
        csv = csv.with_suffix(".parcial.csv")
    if report and not interrupted:
        report.write(pile)
    elif pile:
        lines = report.unfinished(pile) if report else _plain_table(pile, chapters)
        _save(csv, lines, separator)
    if interrupted:
        raise KeyboardInterrupt


def _run(download: Path, csv: Path, limits: Limits) -> tuple[Pile, bool]:
    with tempfile.TemporaryDirectory(prefix="colas-", ignore_cleanup_errors=True) as scratch:
        folder, unread = open_download(download, Path(scratch))
        found, loose = find_submissions(folder, Path(scratch))
        students = list(found.values())
        _check_output(csv)
        if unread:
            _warn(f"No he podido extraer del zip: {listed(unread, len(unread))}.")
        if loose := [path for path in loose if path.resolve() != csv.resolve()]:
            names = [readable(path.name) for path in loose]
            _warn(f"No son hojas y no se corrigen: {listed(names, len(names))}.")
        graded, interrupted = run_all(students, loose, limits)
    complete = [s for s in students if all(path in graded for path in s.worksheets)]
    return [
        (s, {s.names[path]: graded[path] for path in s.worksheets}) for s in complete
    ], interrupted


def _plain_table(pile: Pile, chapters: Sequence[int] | None) -> list[list[object]]:
    rows = []
    for submission, sheets in pile:
        for row in student_rows(submission.label, sheets, submission.others):
            row.notes.extend(submission.notes + _assigned_note(sheets))
            rows.append(row)
    return table(rows, chapters)


def student_rows(student: str, sheets: Mapping[str, Graded], others: Sequence[Path]) -> list[Row]:
    """One row; but one a file if two answer the same exercise, since they may be two people's."""
    if not sheets:
        return [Row(student, set(), set(), [no_worksheet(others)])]
    answered = [name for sheet in sheets.values() for name in sheet.answers]
    if len(answered) > len(set(answered)):
        note = f"«{student}» repite ejercicios en varios archivos, y cada uno tiene su fila"
        return [Row(name, s.exercises, s.right, [note, *s.notes]) for name, s in sheets.items()]
    named = [name for sheet in sheets.values() for name in sheet.exercises]
    copies = [f"reúne varias copias de una hoja: {', '.join(sheets)}"]
    right = {name for sheet in sheets.values() for name in sheet.right}
    return [
        Row(student, set(named), right, copies * (len(named) > len(set(named))) + notes_of(sheets))
    ]


def _assigned_note(sheets: Mapping[str, Graded]) -> list[str]:
    assigned = any(s.code or any(map(PART.fullmatch, s.answers)) for s in sheets.values())
    return ["es un cuaderno personal: se corrige con --assignment"] * assigned


class _Report:
    """Reads and checks all that the options name when built, before any worksheet runs."""

    def __init__(
        self, marking: Marking, csv: Path, separator: str, chapters: Sequence[int] | None
    ) -> None:
        self.marking, self.csv, self.separator, self.chapters = marking, csv, separator, chapters
        if marking.assignment and chapters:
            raise GradingError("--chapters sobra: la tarea ya dice qué problemas cuentan.")
        if marking.column and not marking.gradebook:
            raise GradingError("--column elige una columna del archivo de --gradebook, que falta.")
        self.record = read_record(marking.assignment) if marking.assignment else None
        path = marking.roster
        if marking.assignment and marking.gradebook and not path:
            path = marking.assignment / ROSTER_COPY
        roster = read_roster(path) if path else None
        self.people = [sheet.person for sheet in self.record] if self.record else None
        if roster:
            self.people = list(roster.people.values())
        files = [file.resolve() for file in (path, csv, marking.gradebook) if file]
        if len(set(files)) < len(files):
            raise GradingError("La lista, --csv y --gradebook deben ser tres archivos distintos.")
        self.book = None
        if marking.gradebook:
            if not roster:
                raise GradingError("--gradebook rellena la lista de --roster, que falta.")
            self.book = Gradebook(roster, marking.column)
            _check_output(marking.gradebook)
        self.out_of = marking.out_of or (self.book.maximum if self.book else None)
        if marking.feedback:
            make_folder(marking.feedback)

    def unfinished(self, pile: Pile) -> list[list[object]]:
        """Without those who may yet turn out to have handed something in."""
        return self._table([outcome for outcome in self._outcomes(pile) if outcome.submissions])

    def write(self, pile: Pile) -> None:
        marking, outcomes = self.marking, self._outcomes(pile)
        _save(self.csv, self._table(outcomes), self.separator)
        if marking.feedback:
            write_feedback(marking.feedback, outcomes, marking.partial, self.out_of)
            say(f"Comentarios guardados en «{marking.feedback}».")
        if absent := [str(outcome.person) for outcome in outcomes if not outcome.submissions]:
            say(f"Sin entrega ({len(absent)}): {listed(absent)}.")
        if strangers := [o.submissions[0].label for o in outcomes if not o.on_roster]:
            _warn(
                f"No sé de quién son estas entregas ({len(strangers)}): "
                f"{listed(strangers, len(strangers))}. Van al final de «{self.csv}», y no "
                "cuentan para nadie."
            )
        if self.book and marking.gradebook:
            if not (most := max(len(outcome.results) for outcome in outcomes)):
                raise GradingError("No hay nada que calificar, y no escribo el --gradebook.")
            top = self.book.maximum or self.out_of or most
            lines = self.book.filled(outcomes, marking.partial, top)
            _write(marking.gradebook, lines, self.book.separator)
            column = f"la columna «{self.book.title}», sobre {figure(top)}"
            say(f"Para importar: «{marking.gradebook}». Las notas van en {column}.")

    def _outcomes(self, pile: Pile) -> list[Outcome]:
        outcomes = gather(pile, self.people)
        if self.record:
            mark_assigned(outcomes, self.record)
            return outcomes
        chapters = set(self.chapters or set_chapters(outcome.exercises for outcome in outcomes))
        say(f"Capítulos que cuentan: {listed(map(str, sorted(chapters))) or 'ninguno'}.")
        for outcome in outcomes:
            mark_worksheets(outcome, chapters, chosen=bool(self.chapters))
            outcome.private += _assigned_note(outcome.sheets)
        return outcomes

    def _table(self, outcomes: Sequence[Outcome]) -> list[list[object]]:
        decimal_mark = "," if self.separator == ";" else "."
        return outcome_table(outcomes, self.marking.partial, self.out_of, decimal_mark)


def _warn(text: str) -> None:
    say(one_line(text), file=sys.stderr)


def _warn_of_versions(pile: Pile, version: str) -> None:
    for other in sorted({s.version for _, sheets in pile for s in sheets.values()} - {"", version}):
        who = [s.label for s, sheets in pile if any(x.version == other for x in sheets.values())]
        _warn(
            f"Corriges con la versión {version} del paquete, pero hay hojas descargadas para la "
            f"{other}, cuyas claves pueden ser otras: {listed(who, 5)}."
        )


def _check_output(path: Path) -> None:
    if is_worksheet(path) or path.suffix.lower() in (".zip", ".xlsx", ".json"):
        raise GradingError(f"«{path}» no es nombre para un CSV. Elige uno que termine en .csv.")
    check_writable(path)


def _write(path: Path, lines: Sequence[Sequence[object]], separator: str) -> None:
    try:
        write_csv(path, lines, separator)
    except OSError:  # Excel locks a file that was opened meanwhile
        spare = Path(tempfile.mkdtemp(prefix="colas-notas-"), path.name)
        write_csv(spare, lines, separator)
        raise GradingError(f"No pude escribir «{path}». Las notas están en «{spare}».") from None


def _save(csv: Path, lines: list[list[object]], separator: str) -> None:
    _write(csv, lines, separator)
    noted = sum(bool(line[-1]) for line in lines[1:])
    say(f"Notas guardadas en «{csv}». Filas: {len(lines) - 1}; con observaciones: {noted}.")
