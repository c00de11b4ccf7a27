"""Grades one worksheet: runs it in a scratch folder and judges the answers that come out."""

import os
import re
import shutil
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory

from colas.classroom.kernel import CellLostError, Kernel, Limits
from colas.classroom.people import platform_name
from colas.classroom.recorder import PART, is_right, read_records
from colas.classroom.source import read_worksheet
from colas.errors import GradingError
from colas.grading.checker import find_exercise

CHECK = re.compile(r"""^[^#\n]*\bcheck\(\s*["']([^"']*)["']""", re.MULTILINE)
MOST_LOST_CELLS = 12
LARGEST_COMPANION = 50 * 10**6


@dataclass
class Graded:
    """What came of a worksheet. `exercises` are those that it names, answered or not.

    `answers` also holds the parts of assigned problems, and `code` says whose notebook that was.
    `version` is the package that it was downloaded for.
    """

    exercises: set[str] = field(default_factory=set)
    answers: dict[str, object] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    version: str = ""
    code: str = ""

    @property
    def right(self) -> set[str]:
        found = filter(None, map(find_exercise, self.answers))
        return {name for name, key in found if is_right(key, self.answers[name])}

    def add(self, records: Sequence[tuple[str, object]]) -> None:
        """The last answer counts, so trying every option earns nothing; a blank is no answer."""
        for name, data in records:
            if not PART.fullmatch(name):
                self.exercises.add(name)
            if data is None:
                continue
            note = f"{name} tiene varias respuestas y cuenta la última"
            # By their text, since NaN differs from itself.
            if repr(self.answers.get(name, data)) != repr(data) and note not in self.notes:
                self.notes.append(note)
            self.answers[name] = data

    def note_failed_functions(self) -> None:
        for name, data in self.answers.items():
            if isinstance(data, dict):
                self.notes.append(f"la función de {name} falla: {data.get('error')!s:.110}")


def grade_worksheet(path: Path, companions: Sequence[Path], limits: Limits) -> Graded:
    """Its code finds copies of those `companions` that lie in the worksheet's folder or below."""
    graded = Graded()
    with TemporaryDirectory(prefix="colas-", ignore_cleanup_errors=True) as scratch:
        home = Path(scratch)
        try:
            cells, graded.version, graded.code = read_worksheet(path)
            graded.exercises.update(name for cell in cells for name in _exercises_in(cell))
            _copy(companions, path.parent, home / "work")
            with closing(Kernel(home, limits)) as kernel:
                _run(cells, kernel, graded)
        except GradingError as error:
            graded.notes.append(str(error))
        except Exception as error:  # whatever one student's code has broken, the batch goes on
            graded.notes.append(f"no se pudo terminar de corregir ({type(error).__name__})")
    graded.note_failed_functions()
    if not (graded.exercises or graded.answers or graded.code or graded.notes):
        graded.notes.append("no contiene ejercicios del libro")
    return graded


def _run(cells: Sequence[str], kernel: Kernel, graded: Graded) -> None:
    records, work = str(kernel.home / "answers.jsonl"), str(kernel.home / "work")
    arguments = records, work, sorted(graded.exercises)
    setup = f"import colas.classroom.recorder as _r; _r.install(get_ipython(), *{arguments!r})"
    finished: list[str] = []
    lost = 0
    for number, cell in enumerate(cells, start=1):
        if not kernel.running:
            _start(kernel, setup, finished)
            read_records(records)  # these answers were counted the first time
        try:
            problem = kernel.run(cell)
            finished.append(cell)
        except CellLostError as error:
            problem = str(error)
            lost += 1
        graded.add(read_records(records))
        if problem:
            names = ", ".join(_exercises_in(cell))
            graded.notes.append(f"celda {number}{f' ({names})' if names else ''}: {problem}")
        if lost == MOST_LOST_CELLS and number < len(cells):
            raise GradingError(f"tras {lost} celdas perdidas, no se ejecutó el resto")


def _start(kernel: Kernel, setup: str, finished: list[str]) -> None:
    """Start a kernel and rerun the finished cells, whose imports and variables later ones need."""
    while not kernel.running:
        kernel.start(setup)
        for cell in list(finished):
            try:
                kernel.run(cell)
            except CellLostError:
                finished.remove(cell)
                if not kernel.running:
                    break


def _exercises_in(cell: str) -> list[str]:
    found = filter(None, map(find_exercise, CHECK.findall(cell)))
    return list(dict.fromkeys(name for name, _ in found))


def _copy(files: Sequence[Path], source: Path, target: Path) -> None:
    target.mkdir()
    for path in files:
        with suppress(OSError):  # a cell that needs the file will say so
            if path.is_relative_to(source) and os.path.getsize(path) <= LARGEST_COMPANION:
                copies = [target / path.relative_to(source)]
                if path.parent == source and (named := platform_name(path.name)):
                    # The student's code knows it by the name that it had before the upload.
                    copies.append(target / named[1]["file"])
                copies[0].parent.mkdir(parents=True, exist_ok=True)
                for copy in copies:
                    shutil.copyfile(path, copy)
