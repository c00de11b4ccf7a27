"""The `colas` command."""

import argparse
import math
import signal
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from colas import __version__
from colas.errors import GradingError
from colas.grading.answers import parse_number
from colas.grading.checker import chapters

GRADE_EXTRA = ("ipykernel", "jupyter_client", "jupytext", "psutil", "tqdm")
MISSING_EXTRA = """\
Para corregir hace falta el extra «grade» de colas-libro (falta: {missing}).
Instálalo desde la carpeta donde guardaste el paquete del libro:
    python -m pip install "./{wheel}[grade]"
o desde una copia del repositorio:
    python -m pip install ".[grade]\""""
SEPARATORS = {";": ";", ",": ",", "tab": "\t"}
SPANISH = {
    "usage:": "uso:",
    "positional arguments:": "argumentos:",
    "options:": "opciones:",
    "show this help message and exit": "muestra esta ayuda",
    "the following arguments are required:": "falta",
    "unrecognized arguments:": "no reconozco",
    "expected one argument": "falta su valor",
    "expected at least one argument": "falta su valor",
    "invalid choice:": "no vale",
    "choose from": "elige entre",
    "argument ": "",
}


def _in_spanish(text: str) -> str:
    for english, spanish in SPANISH.items():
        text = text.replace(english, spanish)
    return text


class _Parser(argparse.ArgumentParser):
    """argparse ships no translations."""

    def format_help(self) -> str:
        return _in_spanish(super().format_help())

    def error(self, message: str) -> NoReturn:
        self.exit(2, _in_spanish(f"{self.format_usage()}Error: {message}\n"))


def _positive(text: str) -> float:
    if not 0 < parse_number(text) < math.inf:
        raise argparse.ArgumentTypeError(f"«{text}» no es un número positivo")
    return parse_number(text)


def _chapter(text: str) -> int:
    if parse_number(text) not in chapters():
        raise argparse.ArgumentTypeError(f"el libro no tiene ejercicios del capítulo «{text}»")
    return int(parse_number(text))


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="colas", description="Herramientas del libro de teoría de colas.")
    parser.add_argument(
        "--version", action="version", version=__version__, help="muestra la versión del paquete"
    )
    grade = parser.add_subparsers(required=True, metavar="ORDEN", prog="colas").add_parser(
        "grade",
        help="corrige una carpeta de hojas de ejercicios",
        description="Ejecuta cada entrega (.ipynb o .md) y escribe una fila por estudiante.",
        epilog="El código de las entregas se ejecuta con tus permisos, sin aislamiento. "
        "Entre paréntesis, los valores por omisión.",
    )
    add = grade.add_argument
    add("folder", type=Path, metavar="CARPETA", help="un archivo o una subcarpeta por estudiante")
    add("--csv", type=Path, default="marks.csv", metavar="ARCHIVO", help="las notas (%(default)s)")
    add("--sep", choices=SEPARATORS, default=";", metavar="SEP", help="separador: , tab o ; (;)")
    add("--chapters", type=_chapter, nargs="+", metavar="N", help="capítulos que cuentan (todos)")
    add("--timeout", type=_positive, default=30, metavar="S", help="segundos por celda (30)")
    add("--memory", type=_positive, default=2000, metavar="MB", help="memoria máxima (2000)")
    return parser


def _grade(options: argparse.Namespace) -> None:
    if missing := [name for name in GRADE_EXTRA if not find_spec(name)]:
        wheel = f"colas_libro-{__version__}-py3-none-any.whl"
        raise GradingError(MISSING_EXTRA.format(missing=", ".join(missing), wheel=wheel))

    from colas.classroom import Limits, grade_folder

    limits = Limits(options.timeout, options.memory)
    grade_folder(options.folder, options.csv, SEPARATORS[options.sep], options.chapters, limits)


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 when the marks are written, 1 or 2 when they cannot be, 130 on Ctrl+C."""
    options = _parser().parse_args(arguments)
    # A plain `kill` cleans up as Ctrl+C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _grade(options)
    except GradingError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Corrección interrumpida.", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0
