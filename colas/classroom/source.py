"""Reads a worksheet's code, leaving out what must not run on the lecturer's machine."""

import json
import re
import warnings
from pathlib import Path
from typing import NamedTuple

from colas.classroom.files import decode
from colas.errors import GradingError

LARGEST_FILE = 200 * 10**6
# The download's first cell would reinstall the lecturer's keys; a plotting backend may be missing.
SETUP_LINE = re.compile(
    r"^([ \t]*)(?:[%!].*\b(?:pip[0-9.]*|conda|mamba|uv)\b.*\b(?:(?:un)?install|add)"
    r"|(?:pip|conda|mamba) +(?:un)?install|%matplotlib)\b(?:.*\\\n)*.*",
    re.MULTILINE,
)
# Not when indented: the student's own `try` or `if` then knows what to do without Colab.
FROM_COLAB = re.compile(r"^from google\.colab[\w.]* import\b", re.MULTILINE)
OTHER_COLAB = re.compile(r"^(import google\.colab|google\.colab\.).*", re.MULTILINE)
VERSION = re.compile(r"colas[-_]libro(?:-|(?:\[\w*\])?==)(\d[\w.+]{0,40})")
CODE = re.compile(r"Cuaderno personal ([0-9a-f]{8})\b")


class Source(NamedTuple):
    cells: list[str]
    version: str  # of the package that its first cell installs
    code: str  # of an assigned notebook


def read_worksheet(path: Path) -> Source:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise GradingError(f"el archivo pasa de {LARGEST_FILE // 10**6} MB")
        text = decode(path.read_bytes()).replace("\r\n", "\n")
        # Plain JSON, since a notebook that fails nbformat's schema can still be graded.
        if path.suffix.lower() == ".ipynb" or text.startswith("{"):
            cells = json.loads(text)["cells"]
        else:
            import jupytext  # slow to load, and most piles hold only notebooks

            with warnings.catch_warnings(action="ignore"):
                cells = jupytext.reads(text, "md:myst" if "{code-cell}" in text else "md").cells
        sources = ["".join(c.get("source") or "") for c in cells if c.get("cell_type") == "code"]
    except GradingError:
        raise
    except Exception as error:  # a damaged file can break its parser in any way
        raise GradingError(f"archivo dañado o ilegible ({type(error).__name__})") from error
    if not sources:
        raise GradingError("no tiene celdas de código")
    version, code = VERSION.search("\n".join(sources)), CODE.search(text)
    return Source(
        list(map(_runnable, sources)), version[1] if version else "", code[1] if code else ""
    )


def read_code(path: Path) -> list[str]:
    return read_worksheet(path).cells


def _runnable(source: str) -> str:
    source = FROM_COLAB.sub("from colas.classroom.no_colab import", source)
    return OTHER_COLAB.sub("pass", SETUP_LINE.sub(r"\1pass", source))
