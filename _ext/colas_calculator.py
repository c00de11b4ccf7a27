"""Puts the calculator's form in its page, as data that _static/calculator.js lays out."""

import json
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from colas.calculator import form_for_page

PAGE, SECTION = "chapters/calculadora", "tu-problema"
# The script replaces this sentence wherever it can run Python.
NO_PYTHON = (
    "<p><em>Aquí no se puede ejecutar Python, así que no hay formulario. Descarga esta página como "
    'cuaderno con el botón de arriba, y sigue <a href="#en-un-cuaderno">el ejemplo</a>.</em></p>'
)


def add_form(app: Sphinx, doctree: nodes.document) -> None:
    if app.env.docname == PAGE:
        form = escape(json.dumps(form_for_page()))
        html = f'<div class="colas-calculator" data-form="{form}">{NO_PYTHON}</div>'
        doctree.ids[SECTION] += nodes.raw("", html, format="html")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-read", add_form)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
