"""Fills the practice page, writes each family's versions beside it, and links the worksheets."""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

from colas_answers import RULES_TAG, WORKSHEET, as_json
from docutils import nodes
from markdown_it import MarkdownIt
from markdown_it.common.utils import escapeHtml
from mdit_py_plugins.dollarmath import dollarmath_plugin
from sphinx.application import Sphinx

from colas.grading import Choice, Number, Parts
from colas.grading.checker import chapter_keys
from colas.practice import Problem, families, find_family, published

PAGE = "chapters/practica"
FOLDER = "_static/problems"
# The section that each of the scripts' three places closes.
PLACES = {
    "un-problema": "colas-practice",
    "simulacro-de-examen": "colas-exam",
    "tu-progreso": "colas-record",
}
NO_SCRIPT = "<noscript>Esto necesita JavaScript. Sin él, practica en un cuaderno.</noscript>"
MORE = (
    '<p class="colas-more">Cuando termines, <a href="../{page}.html?capitulo={chapter}#un-problema"'
    ">practica este capítulo con datos nuevos</a>.</p>"
)


def formula(tex: str, options: dict[str, Any]) -> str:
    return (r"\[{}\]" if options["display_mode"] else r"\({}\)").format(escapeHtml(tex))


MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
MARKDOWN.use(dollarmath_plugin, renderer=formula)


def html(markdown: str) -> str:
    page = MARKDOWN.render(markdown).replace("</table>", "</table></div>")
    return page.replace("<table>", '<div class="colas-scroll" tabindex="0"><table class="table">')


def stamp(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:8]


def version(problem: Problem) -> dict[str, Any]:
    questions = [
        question + "\n" + "".join(f"\n- **{k.upper()}.** {text}" for k, text in options.items())
        for question, options in zip(problem.questions, problem.options, strict=True)
    ]
    return {
        "seed": problem.seed,
        "stamp": stamp(problem.statement),
        "questions": list(map(html, questions)),
        "hint": html(problem.hint),
        "solution": html(problem.solution),
        **json.loads(as_json(problem.parts)),
    }


def write_family(name: str, site: Path) -> dict[str, Any]:
    """As a script, which loads even from a folder on disk. Returns its entry in the catalogue."""
    versions = json.dumps(list(map(version, published(name))), ensure_ascii=False)
    path = site / FOLDER / f"{name}.js"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"document.currentScript.versions = {versions};\n", encoding="utf-8")
    found = find_family(name)
    address = f"../{FOLDER}/{name}.js?v={stamp(versions)}"
    return {"id": name, "title": found.title, "long": found.long, "address": address}


def chapter_entry(source: Path, app: Sphinx) -> dict[str, Any]:
    number = int(source.name[:2])
    pages = {"page": f"chapters/{source.stem}", "worksheet": f"exercises/{source.stem}"}
    keys = chapter_keys(number)
    return {
        "number": number,
        "title": re.findall(r"^# (.+)", source.read_text(encoding="utf-8"), re.MULTILINE)[0],
        **{role: f"../{name}.html" for role, name in pages.items() if name in app.env.found_docs},
        "exercises": [id for id, key in keys.items() if isinstance(key, Number | Choice | Parts)],
        "families": [write_family(name, Path(app.outdir)) for name in families(number)],
    }


def fill_page(app: Sphinx, doctree: nodes.document) -> None:
    sources = sorted(Path(app.srcdir, "chapters").glob("[0-9][0-9]-*.md"))
    catalogue = json.dumps([chapter_entry(source, app) for source in sources]).replace(
        "<", r"\u003c"
    )
    tag = f'<script type="application/json" id="colas-catalogue">{catalogue}</script>'
    doctree += nodes.raw("", RULES_TAG + tag, format="html")
    for section, place in PLACES.items():
        doctree.ids[section] += nodes.raw(
            "", f'<div class="{place}">{NO_SCRIPT}</div>', format="html"
        )


def link_worksheet(chapter: int, doctree: nodes.document) -> None:
    """Before the first exercise, and after the last."""
    page, first, *_ = doctree.findall(nodes.section)
    link = nodes.raw("", MORE.format(page=PAGE, chapter=chapter), format="html")
    page.insert(page.index(first), link)
    page.append(link.deepcopy())


def add_practice(app: Sphinx, doctree: nodes.document) -> None:
    name = app.env.docname
    if name == PAGE:
        fill_page(app, doctree)
    elif WORKSHEET.fullmatch(name) and PAGE in app.env.found_docs:
        chapter = int(Path(name).name[:2])
        if families(chapter):
            link_worksheet(chapter, doctree)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-read", add_practice)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
