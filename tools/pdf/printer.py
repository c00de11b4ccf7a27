"""Prints a document through Chromium, numbers its references and gives it bookmarks."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from html import escape
from io import BytesIO
from pathlib import Path
from urllib.parse import unquote, urlsplit

import matplotlib
from matplotlib.ft2font import FT2Font
from playwright.sync_api import Browser, Page, Route, sync_playwright
from pypdf import PdfReader, PdfWriter
from pypdf.constants import PageLabelStyle
from pypdf.generic import Fit, IndirectObject, NameObject, TextStringObject

from tools.pdf.document import AUTHOR, Bookmark, Document

HERE = Path(__file__).parent
# Matplotlib's fonts are pinned with it, so that no page depends on those of the machine.
FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
FALLBACK_FONTS = ["STIXGeneral.ttf", "DejaVuSans.ttf"]
ORIGIN = "http://127.0.0.1/"  # nothing listens: `answer` replies to every request
OLDEST_CHROMIUM = 131  # the first to print page numbers and running heads from CSS
MOST_PASSES = 6
SHELL = """<!DOCTYPE html>
<html lang="es" data-theme="light"><head><meta charset="utf-8"><title>{title}</title>
<link rel="stylesheet" href="_static/pygments.css"><link rel="stylesheet" href="_static/print.css">
<link rel="stylesheet" href="tool/paper.css"><style>{style}</style>
<script src="_static/punctuation.js"></script><script src="tool/layout.js"></script>
<script src="_static/mathjax/startup.js"></script>
</head><body class="bd-content">{body}</body></html>"""


class PrintError(Exception):
    """Its message is all that the user needs."""


@contextmanager
def chromium(path: str) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


def answer(html: str, site: Path, faults: list[str], route: Route) -> None:
    url = route.request.url
    path = unquote(urlsplit(url).path).lstrip("/")
    first, _, rest = path.partition("/")
    folders = {"tool": HERE, "fonts": FONTS}
    file = folders[first] / rest if first in folders else site / path
    if url == ORIGIN:
        route.fulfill(body=html, content_type="text/html")
    elif url.startswith(ORIGIN) and file.is_file():
        route.fulfill(path=file)
    else:
        faults.append(f"not in the site: {url.removeprefix(ORIGIN)}")
        route.abort()


def pages_of(pdf: PdfReader) -> dict[str, int]:
    """The page, from 1, of every id that a link points at."""
    numbers = {page.indirect_reference: number for number, page in enumerate(pdf.pages, 1)}
    return {
        name.lstrip("/"): numbers[place.raw_get("/Page")]
        for name, place in pdf.named_destinations.items()
    }


def depths_of(pdf: PdfReader) -> dict[str, float]:
    """How far down its sheet each of those ids lies, from 0 to 1."""
    height, places = pdf.pages[0].mediabox.height, pdf.named_destinations
    return {name.lstrip("/"): 1 - place["/Top"] / height for name, place in places.items()}


def print_until_settled(tab: Page, name: str) -> PdfReader:
    """Each pass gives the page numbers that the next one prints."""
    for count in range(1, MOST_PASSES + 1):
        print(f"{name}: printing, pass {count}…", flush=True)
        pdf = PdfReader(BytesIO(tab.pdf(prefer_css_page_size=True, print_background=True)))
        respaced = count <= 2 and tab.evaluate("ends => respaceShortEnds(ends)", depths_of(pdf))
        if not tab.evaluate("pages => fillPageNumbers(pages)", pages_of(pdf)) and not respaced:
            return pdf
    raise PrintError(f"The page numbers of {name} still change after {MOST_PASSES} passes.")


def bind(pdf: PdfReader, document: Document, output: Path) -> None:
    # pypdf copies the colour profile for each image and warns of the surplus, merged below.
    logging.getLogger("pypdf._writer").setLevel(logging.ERROR)
    writer, pages = PdfWriter(clone_from=pdf), pages_of(pdf)
    places = pdf.named_destinations

    def add(marks: list[Bookmark], parent: IndirectObject | None = None) -> None:
        for mark in marks:
            view = Fit.xyz(top=places[f"/{mark.target}"].top)
            page = pages[mark.target] - 1
            item = writer.add_outline_item(
                title=mark.title, page_number=page, parent=parent, fit=view, is_open=False
            )
            add(mark.children, item)

    add(document.bookmarks)
    writer.page_mode = "/UseOutlines"
    writer.set_page_label(0, len(pdf.pages) - 1, PageLabelStyle.DECIMAL, start=1)
    writer.add_metadata({"/Title": document.title, "/Author": AUTHOR})
    writer.root_object[NameObject("/Lang")] = TextStringObject("es")
    writer.compress_identical_objects()
    writer.write(output)


def print_document(browser: Browser, site: Path, document: Document, output: Path) -> list[str]:
    """Writes the PDF, and returns what is clipped, missing or broken in it, by page."""
    if int(browser.version.split(".")[0]) < OLDEST_CHROMIUM:
        raise PrintError(f"Printing needs Chromium {OLDEST_CHROMIUM}; this is {browser.version}.")
    html = SHELL.format(title=escape(document.title), style=document.style, body=document.body)
    glyphs = [code for name in FALLBACK_FONTS for code in FT2Font(str(FONTS / name)).get_charmap()]
    targets = [target for mark in document.bookmarks for target in mark.targets()]
    faults: list[str] = []
    with browser.new_context() as context:
        context.set_default_timeout(0)
        context.route("**/*", partial(answer, html, site, faults))
        tab = context.new_page()
        tab.emulate_media(media="print")
        print(f"{output.name}: setting its formulas…", flush=True)
        tab.goto(ORIGIN)
        found = tab.evaluate("given => layOut(...given)", [targets, glyphs])
        pdf = print_until_settled(tab, output.name)
    bind(pdf, document, output)
    pages = pages_of(pdf)
    print(f"{output.name}: {len(pdf.pages)} pages, {output.stat().st_size / 1e6:.1f} MB.")
    return faults + [f"page {pages.get(place, '?')}, {fault}" for place, fault in found]
