"""Moves a worked example's diagram into its box, where a notebook cannot have a cell."""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

TAG = "tag_example-figure"
STEP = "Diagrama"


def diagram_step(box: nodes.Node | None) -> nodes.paragraph | None:
    paragraphs = box.findall(nodes.paragraph) if isinstance(box, nodes.admonition) else []
    return next((p for p in paragraphs if p.astext().startswith(STEP)), None)


def move_figures(app: Sphinx, doctree: nodes.document) -> None:
    for cell in list(doctree.findall(nodes.container)):
        if TAG not in cell["classes"]:
            continue
        step = diagram_step(cell.previous_sibling())
        if step is None:
            message = f"An example-figure cell must follow a box with a step **{STEP}.**"
            logging.getLogger(__name__).warning(message, location=cell)
            continue
        cell.parent.remove(cell)
        del cell[0]  # its code
        step.parent.insert(step.parent.index(step) + 1, cell)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-read", move_figures)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
