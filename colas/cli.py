"""The `colas` command."""

import argparse
import math
import signal
import sys
from collections.abc import Sequence
from dataclasses import fields
from importlib.util import find_spec
from pathlib import Path
from typing import NoReturn

from colas import __version__
from colas.display.console import say
from colas.errors import GradingError
from colas.grading.answers import parse_number
from colas.grading.checker import chapters

GRADE_EXTRA = ("ipykernel", "jupyter_client", "jupytext", "psutil", "tqdm", "latex2mathml")
MISSING_EXTRA = """\
Para esta orden hace falta el extra «grade» de colas-libro (falta: {missing}).
Instálalo desde la carpeta donde guardaste el paquete del libro:
    python -m pip install "./{wheel}[grade]"
o desde una copia del repositorio:
    python -m pip install ".[grade]\""""
NO_SANDBOX = "El código de las entregas se ejecuta con tus permisos, sin aislamiento. "
ROSTER = "la hoja de calificaciones de Moodle o de Canvas, o un nombre por línea"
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


def _whole(text: str) -> int:
    if not _positive(text).is_integer():
        raise argparse.ArgumentTypeError(f"«{text}» no es un número entero")
    return int(_positive(text))


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="colas", description="Herramientas del libro de teoría de colas.")
    parser.add_argument(
        "--version", action="version", version=__version__, help="muestra la versión del paquete"
    )
    commands = parser.add_subparsers(required=True, metavar="ORDEN", prog="colas")
    for name, run, add_options, summary, warning in [
        ("grade", _grade, _grade_options, "corrige las entregas de una clase", NO_SANDBOX),
        ("assign", _assign, _assign_options, "da a cada estudiante un cuaderno con sus datos", ""),
        ("exam", _exam, _exam_options, "escribe un examen, en papel o para Moodle", ""),
        ("families", _families, _families_options, "enumera las familias de problemas", ""),
    ]:
        command = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"{warning}Entre paréntesis, los valores por omisión.",
        )
        command.set_defaults(run=run)
        add_options(command)
    return parser


def _grade_options(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add("folder", type=Path, metavar="ENTREGAS", help="una carpeta, o el zip de Moodle o Canvas")
    add("--csv", type=Path, default="marks.csv", metavar="ARCHIVO", help="las notas (%(default)s)")
    add("--sep", choices=SEPARATORS, default=";", metavar="SEP", help="separador: , tab o ; (;)")
    add("--chapters", type=_chapter, nargs="+", metavar="N", help="capítulos que cuentan")
    add("--timeout", type=_positive, default=30, metavar="S", help="segundos por celda (30)")
    add("--memory", type=_positive, default=2000, metavar="MB", help="memoria por hoja (2000)")
    add("--jobs", type=_whole, metavar="N", help="hojas a la vez (una por procesador)")
    add = command.add_argument_group("con una fila por persona").add_argument
    add("--roster", type=Path, metavar="LISTA", help=ROSTER)
    add("--assignment", type=Path, metavar="CARPETA", help="la que escribió colas assign")
    add("--partial", action="store_true", help="puntúa cada apartado por separado")
    add("--out-of", type=_positive, metavar="NOTA", help="añade una nota sobre este máximo")
    add("--feedback", type=Path, metavar="CARPETA", help="comentarios para cada estudiante")
    add("--gradebook", type=Path, metavar="ARCHIVO", help="la lista con las notas, para importar")
    add("--column", metavar="TÍTULO", help="la tarea de Canvas que recibe las notas")


def _problem_options(command: argparse.ArgumentParser, problems: int, title: str) -> None:
    add = command.add_argument
    add("--out", type=Path, required=True, metavar="CARPETA", help="dónde guardarlo")
    add("--chapters", type=_whole, nargs="+", default=[], metavar="N", help="de qué capítulos")
    add("--problems", type=_whole, default=problems, metavar="N", help="por capítulo (%(default)s)")
    add("--families", nargs="+", default=[], metavar="F", help="familias, o archivos .py con tuyas")
    add("--title", default=title, metavar="TÍTULO", help="el encabezado (%(default)s)")


def _assign_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("roster", type=Path, metavar="LISTA", help=ROSTER)
    _problem_options(command, problems=2, title="Tarea")


def _exam_options(command: argparse.ArgumentParser) -> None:
    _problem_options(command, problems=1, title="Examen")
    add = command.add_argument
    add("--versions", type=_whole, default=4, metavar="N", help="versiones (4)")
    add("--format", choices=["html", "moodle"], default="html", help="papel o cuestionario (html)")


def _families_options(command: argparse.ArgumentParser) -> None:
    command.add_argument("chapters", type=_whole, nargs="*", metavar="N", help="capítulos (todos)")


def _families(options: argparse.Namespace) -> None:
    from colas.practice import families, find_family

    for chapter in options.chapters or [None]:
        for family in map(find_family, families(chapter)):
            say(f"{family.id}: {family.title}{' (problema largo)' * family.long}")
        if not families(chapter):
            raise GradingError(f"El capítulo {chapter} no tiene familias de problemas.")


def _grade(options: argparse.Namespace) -> None:
    from colas.classroom.batch import Marking, grade_folder
    from colas.classroom.kernel import Limits

    asked = {field.name: getattr(options, field.name) for field in fields(Marking)}
    marking = Marking(**asked) if any(asked.values()) else None
    limits = Limits(options.timeout, options.memory, options.jobs)
    output = options.csv, SEPARATORS[options.sep]
    grade_folder(options.folder, *output, options.chapters, limits, marking, __version__)


def _assign(options: argparse.Namespace) -> None:
    from colas.classroom.assignment import assign
    from colas.classroom.dealing import Syllabus

    syllabus = Syllabus(options.chapters, options.problems, options.families)
    assign(options.roster, syllabus, options.out, options.title)


def _exam(options: argparse.Namespace) -> None:
    from colas.classroom.dealing import Syllabus
    from colas.classroom.exam import write_exam

    syllabus = Syllabus(options.chapters, options.problems, options.families)
    write_exam(syllabus, options.versions, options.out, options.format, options.title)


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status: 0 when the files are written, 1 or 2 when they cannot be, 130 on Ctrl+C."""
    options = _parser().parse_args(arguments)
    # A plain `kill` cleans up as Ctrl+C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if missing := [name for name in GRADE_EXTRA if not find_spec(name)]:
            wheel = f"colas_libro-{__version__}-py3-none-any.whl"
            raise GradingError(MISSING_EXTRA.format(missing=", ".join(missing), wheel=wheel))
        options.run(options)
    except GradingError as error:
        say(error, file=sys.stderr)
        return 1
    except OSError as error:
        say(f"No pude leer o escribir «{error.filename}» ({error.strerror}).", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        say("Orden interrumpida.", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)
    return 0
