"""Leaves in each page only the scripts and styles that it uses, and makes its images lazy.

Jupyter Book links every file of _static/ from every page, and the theme adds the search index.
"""

import re
from base64 import b64decode
from io import BytesIO
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from PIL import Image
from sphinx.application import Sphinx

ANSWERS, PRACTICE = 'id="colas-answer-rules"', 'id="colas-catalogue"'
CALCULATOR, SEARCH = 'class="colas-calculator"', 'id="search-results"'
# A file stays in the pages that have one of its marks. A file not listed stays in all.
USERS = {
    "explorer.js": ['class="colas-explorer"'],
    "answers.js answers-reading.js answers-verdicts.js editor.js practice-store.js": [ANSWERS],
    "practice.js practice-exam.js practice-record.js": [PRACTICE],
    "calculator.js": [CALCULATOR],
    "python.js python-worker.js practice-deck.js": [ANSWERS, CALCULATOR],
    "answers.css practice.css python.css": [ANSWERS, CALCULATOR],
    "searchtools.js language_data.js searchindex.js": [SEARCH],
}
ASSET = re.compile(r'<(?:script|link) [^>]*?([\w-]+\.(?:js|css))[?"][^>]*>(?:</script>)?')
# python.js reads the worker's address from this tag. With a type, the page does not fetch it.
WORKER = re.compile(r'<script (?=src="[^"]*/python-worker\.js)')
IMAGE = re.compile(r'<img (?:[^>"]|"[^"]*")*>')
FIGURE = re.compile(r' src="(?:data:image/png;base64,([^"]+)|([./]*_images/[^"]+\.png))"')


def lazy_image(tag: str, folder: Path) -> str:
    """With its size, so that the page keeps its room."""
    if " loading=" in tag:
        return tag
    size = ""
    if (figure := FIGURE.search(tag)) and " height=" not in tag:
        data, file = figure.groups()
        with Image.open(BytesIO(b64decode(data)) if data else folder / unquote(file)) as image:
            shown = int(found[1]) if (found := re.search(r' width="(\d+)"', tag)) else image.width
            size = "" if found else f' width="{shown}"'
            size += f' height="{round(shown * image.height / image.width)}"'
    return f'<img loading="lazy"{size}{tag.removeprefix("<img")}'


def lighten(page: Path) -> None:
    html = page.read_text("utf-8")
    unused = {
        name
        for names, marks in USERS.items()
        if not any(mark in html for mark in marks)
        for name in names.split()
    }
    html = ASSET.sub(lambda tag: "" if tag[1] in unused else tag[0], html)
    html = WORKER.sub('<script type="text/plain" ', html)
    page.write_text(IMAGE.sub(lambda tag: lazy_image(tag[0], page.parent), html), "utf-8")


def stop_measuring_code(site: Path) -> None:
    """The theme lays out every cell as the page loads, to see if it scrolls. Here code wraps,
    and outputs can wait a moment. Check both edits when the theme's pin moves."""
    script = site / "_static/scripts/pydata-sphinx-theme.js"
    text = script.read_text("utf-8").replace('All(["pre",', "All([")
    script.write_text(text.replace("childList:!0}),e()}", "childList:!0}),t()}"), "utf-8")


def written_pages(app: Sphinx) -> list[Path]:
    return [app.outdir / f"{name}.html" for name in [*app.env.found_docs, "genindex", "search"]]


def lighten_pages(app: Sphinx, error: Exception | None) -> None:
    if not error:
        for page in written_pages(app):
            lighten(page)
        stop_measuring_code(app.outdir)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("build-finished", lighten_pages)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
