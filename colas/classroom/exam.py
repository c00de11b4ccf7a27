"""`colas exam`: printable versions with a separate worked key, or questions for Moodle."""

from collections.abc import Sequence
from html import escape
from importlib.resources import files
from pathlib import Path

from colas.classroom.assignment import contents
from colas.classroom.dealing import Syllabus
from colas.classroom.files import make_folder
from colas.classroom.moodle import quiz
from colas.classroom.typeset import for_paper
from colas.display.console import say
from colas.errors import GradingError
from colas.grading.kinds import Choice, Number
from colas.practice import Problem
from colas.practice.text import figures

KEY, QUESTIONS = "soluciones.html", "preguntas.xml"
PAGE = """<!DOCTYPE html>
<html lang="es">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
{style}</style>
{body}
</html>
"""
HEADING = """<header><h1>{title}</h1><span>Versión {version}</span></header>
<p class="who"><span>Apellidos y nombre</span><span>Grupo</span></p>
<p>Justifica cada paso y escribe el resultado en su casilla, en la unidad que se pide y con tres
cifras significativas.</p>"""


def write_exam(
    syllabus: Syllabus, copies: int, out: Path, format: str = "html", title: str = "Examen"
) -> None:
    make_folder(out)
    # Every run draws other numbers, and the old key may belong to copies already printed.
    if (old := out / (QUESTIONS if format == "moodle" else KEY)).exists():
        raise GradingError(f"«{old}» es de otro examen. Bórralo, o elige otra carpeta con --out.")
    sets = syllabus.deal(copies)
    if format == "moodle":
        written = {QUESTIONS: quiz(sets, title)}
    else:
        written = {f"examen-{n}.html": paper(x, n, title) for n, x in enumerate(sets, 1)}
        written[KEY] = key(sets, title)
    for name, text in written.items():
        (out / name).write_text(text, encoding="utf-8")
    say(contents(sets[0]))
    say(f"Guardado en «{out}»: {', '.join(written)}.")


def paper(problems: Sequence[Problem], version: int, title: str) -> str:
    """It names no family and no chapter, which would give the model away."""
    body = [HEADING.format(title=escape(title), version=version)]
    for number, drawn in enumerate(problems, 1):
        boxes = "".join(f"<p>{escape(part.label)}</p>" for part in drawn.parts)
        body.append(
            f'<section class="problem"><h2>Problema {number} <small>versión {version}</small></h2>'
            f'\n{for_paper(drawn.statement)}<div class="boxes">{boxes}</div></section>'
        )
    return _page(f"{title}, versión {version}", body)


def key(sets: Sequence[Sequence[Problem]], title: str) -> str:
    """A table of every version's answers, then each version worked out."""
    body = [f"<header><h1>{escape(title)}: soluciones</h1></header>"]
    for number, column in enumerate(zip(*sets, strict=True), 1):
        rows = "".join(
            f"<tr><th>Versión {version}</th>{''.join(map(_answer, drawn.parts))}</tr>"
            for version, drawn in enumerate(column, 1)
        )
        body.append(
            f'<section class="problem">{_heading(number, column[0])}<table>{rows}</table></section>'
        )
    for version, problems in enumerate(sets, 1):
        body.append(f'<header class="new"><h1>Soluciones de la versión {version}</h1></header>')
        for number, drawn in enumerate(problems, 1):
            body.append(
                f"{_heading(number, drawn)}<blockquote>{for_paper(drawn.statement)}</blockquote>"
                f'<div class="worked">{for_paper(drawn.solution)}</div>{_mistakes(drawn)}'
            )
    return _page(f"{title}: soluciones", body)


def _heading(number: int, drawn: Problem) -> str:
    return (
        f"<h2>Problema {number}. {escape(drawn.title)} <small>{escape(drawn.family)}</small></h2>"
    )


def _answer(part: Number | Choice) -> str:
    value = part.value.upper() if isinstance(part, Choice) else figures(part.value)
    return f"<td><small>{escape(part.label)}</small><br><b>{value}</b></td>"


def _mistakes(drawn: Problem) -> str:
    items = []
    for part in drawn.parts:
        if isinstance(part, Choice):
            wrong = [(letter.upper(), why) for letter, why in part.mistakes.items()]
        else:
            wrong = [(figures(value), why) for value, why in part.mistakes]
        if found := " ".join(f"<b>{value}</b>: {escape(why)}" for value, why in wrong):
            items.append(f"<li><i>{escape(part.label)}.</i> {found}</li>")
    return f"<aside><h3>Errores habituales</h3><ul>{''.join(items)}</ul></aside>" if items else ""


def _page(title: str, body: Sequence[str]) -> str:
    style = files(__package__).joinpath("exam.css").read_text(encoding="utf-8")
    return PAGE.format(title=escape(title), style=style, body="\n".join(body))
