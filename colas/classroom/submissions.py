"""Finds who handed in what, and reads a worksheet's code."""

import codecs
import json
import os
import re
import unicodedata
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from colas.errors import GradingError

SUFFIXES = (".ipynb", ".md")
CLUTTER = re.compile(
    r"\..*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini|(README|L[EÉ]EME)\.md", re.I
)
LARGEST_FILE = 200 * 10**6
# The download's first cell would reinstall the lecturer's keys; a plotting backend may be missing.
SETUP_LINE = re.compile(
    r"^([ \t]*)(?:[%!].*\b(?:pip[0-9.]*|conda|mamba|uv)\b.*\b(?:(?:un)?install|add)"
    r"|(?:pip|conda|mamba) +(?:un)?install|%matplotlib)\b(?:.*\\\n)*.*",
    re.MULTILINE,
)


@dataclass
class Submission:
    """One student's worksheets, and the other files that came with them."""

    worksheets: list[Path] = field(default_factory=list)
    others: list[Path] = field(default_factory=list)


def is_worksheet(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES


def readable(name: str) -> str:
    """A file's name with its accents composed, and read as Windows wrote it if not UTF-8."""
    return unicodedata.normalize("NFC", _decode(os.fsencode(name)))


def files_in(folder: Path) -> Iterator[Path]:
    """Every file below a folder, leaving out clutter and Python environments."""
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if _wanted(Path(parent, name)))
        yield from filter(_wanted, (Path(parent, name) for name in sorted(names)))


def find_submissions(folder: Path) -> tuple[dict[str, Submission], list[Path]]:
    """Each student's files, under the name of their subfolder or file; and the loose files left."""
    try:
        entries = [path for path in folder.iterdir() if _wanted(path)]
    except OSError:
        advice = "Indica una carpeta con las entregas, ya descomprimidas."
        raise GradingError(f"No puedo abrir la carpeta «{folder}». {advice}") from None
    students: dict[str, Submission] = {}
    loose = []
    for entry in sorted(entries, key=_alphabetical):
        if os.path.isdir(entry):
            submission = students.setdefault(readable(entry.name), Submission())
            for path in files_in(entry):
                (submission.worksheets if is_worksheet(path) else submission.others).append(path)
        elif is_worksheet(entry):
            students.setdefault(readable(entry.stem), Submission()).worksheets.append(entry)
        else:
            loose.append(entry)
    if not any(submission.worksheets for submission in students.values()):
        raise GradingError(f"En «{folder}» no hay ninguna hoja .ipynb ni .md.")
    return students, loose


def read_code(path: Path) -> list[str]:
    """The source of each code cell, with lines that install packages blanked."""
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise GradingError(f"el archivo pasa de {LARGEST_FILE // 10**6} MB")
        text = _decode(path.read_bytes()).replace("\r\n", "\n")
        # Plain JSON, since a notebook that fails nbformat's schema can still be graded.
        if path.suffix.lower() == ".ipynb" or text.startswith("{"):
            cells = json.loads(text)["cells"]
        else:
            import jupytext  # slow to load, and most piles hold only notebooks

            with warnings.catch_warnings(action="ignore"):
                cells = jupytext.reads(text, "md:myst" if "{code-cell}" in text else "md").cells
        code = ["".join(c.get("source") or "") for c in cells if c.get("cell_type") == "code"]
    except GradingError:
        raise
    except Exception as error:  # a damaged file can break its parser in any way
        raise GradingError(f"archivo dañado o ilegible ({type(error).__name__})") from error
    if not code:
        raise GradingError("no tiene celdas de código")
    return [SETUP_LINE.sub(r"\1pass", source) for source in code]


def _wanted(path: Path) -> bool:
    return not CLUTTER.fullmatch(path.name) and not os.path.exists(path / "pyvenv.cfg")


def _alphabetical(path: Path) -> tuple[str, str]:
    """Álvarez goes among the A's."""
    letters = unicodedata.normalize("NFD", readable(path.name).casefold())
    return "".join(c for c in letters if not unicodedata.combining(c)), path.name


def _decode(data: bytes) -> str:
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")
