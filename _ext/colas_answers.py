"""Puts an answer box in the place of each `check` cell of a worksheet, from the same keys.

A programming exercise keeps its cell, with what _static/editor.js needs to replace it.
"""

import json
import re
from dataclasses import asdict
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from colas.grading import arithmetic, kinds, units, verdicts, working
from colas.grading.checker import chapter_keys, chapters

WORKSHEET = re.compile(r"exercises/\d\d-[^/]+")
CHECK = re.compile(r'^check\("((\d+)\.\d+)"', re.MULTILINE)
CHECKED_NAME = re.compile(r'^check\("[\d.]+", (\w+)\)$', re.MULTILINE)
IMPORT = re.compile(r"^(?:import|from) [^(\n]*$", re.MULTILINE)
# The scripts hold the logic; every table, pattern and sentence comes from the package.
RULES = {
    name: getattr(module, name)
    for module, names in {
        arithmetic: "LONGEST DEEPEST NUMERAL TOKEN SUPERSCRIPTS SPELLINGS",
        units: "UNITS UNIT_START UNIT TWO_TIMES",
        working: "LETTERS SPOILT NOISE NUDGE",
        kinds: "TOLERANCE NEAR ZERO TIME_FACTORS",
        verdicts: "MESSAGES MARKS",
    }.items()
    for name in names.split()
}
# The book's progress counts these too, wherever Python runs.
RULES["PROGRAMS"] = [
    exercise
    for chapter in chapters()
    for exercise, key in chapter_keys(chapter).items()
    if isinstance(key, kinds.Function)
]
RULES_TAG = f'<script type="application/json" id="colas-answer-rules">{json.dumps(RULES)}</script>'
NEEDS_PYTHON = (
    '<p class="colas-needs-python" data-program="{}"><em>Este ejercicio pide una función, así que '
    "se comprueba en Jupyter: descarga esta página como cuaderno con el botón de arriba.</em></p>"
)


def as_json(parts: tuple[kinds.Number | kinds.Choice, ...]) -> str:
    fields = [asdict(part) | {"unit": getattr(part, "unit", "")} for part in parts]
    return json.dumps({"parts": fields}, default=float)


def answer_box(exercise: str, parts: tuple[kinds.Number | kinds.Choice, ...]) -> str:
    inputs = "".join(
        f'<div class="colas-part"><label>{escape(part.label)}<input type="text" '
        'autocomplete="off" autocapitalize="off" spellcheck="false" '
        f'aria-describedby="verdict-{exercise}-{i}"></label>'
        f'<p class="colas-verdict" id="verdict-{exercise}-{i}"></p></div>'
        for i, part in enumerate(parts)
    )
    return (
        f'<div class="colas-answer" data-exercise="{exercise}" data-key="{escape(as_json(parts))}">'
        f'<form aria-label="Respuesta al ejercicio {exercise}">{inputs}'
        '<button type="submit">Comprobar</button></form>'
        '<p class="colas-reply" aria-live="polite"></p>'
        "<noscript>Sin JavaScript, comprueba tu respuesta en el cuaderno.</noscript></div>"
    )


def program(exercise: str, source: str, earlier: list[str]) -> dict[str, str]:
    """The editor's data. Of the earlier exercises' cells, only the imports run before it."""
    if not (checked := CHECKED_NAME.search(source)):
        raise ValueError(f'The cell of exercise {exercise} must end in check("{exercise}", name).')
    setup = ["\n".join(IMPORT.findall(cell)) if CHECK.search(cell) else cell for cell in earlier]
    return {
        "exercise": exercise,
        "name": checked[1],
        "starter": source[: checked.start()].strip() + "\n",
        "setup": "\n".join(filter(None, setup)),
    }


def add_boxes(app: Sphinx, doctree: nodes.document) -> None:
    if not WORKSHEET.fullmatch(app.env.docname):
        return
    doctree += nodes.raw("", RULES_TAG, format="html")
    cells = [c for c in doctree.findall(nodes.container) if c.get("nb_element") == "cell_code"]
    sources = [next(cell.findall(nodes.literal_block)).astext() for cell in cells]
    for place, (cell, source) in enumerate(zip(cells, sources, strict=True)):
        if not (found := CHECK.search(source)):
            continue
        key = chapter_keys(int(found[2]))[found[1]]
        if isinstance(key, kinds.Number | kinds.Choice):
            html = answer_box(found[1], (key,))
        elif isinstance(key, kinds.Parts):
            html = answer_box(found[1], key.parts)
        else:
            # The starter code says what function to write; only its "not yet" reply goes.
            del cell[1:]
            data = escape(json.dumps(program(found[1], source, sources[:place])))
            cell += nodes.raw("", NEEDS_PYTHON.format(data), format="html")
            continue
        cell.parent.replace(cell, nodes.raw("", html, format="html"))


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-read", add_boxes)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
