"""The book: cover, contents, each chapter with its worksheet, appendices, and solutions last."""

import json
from collections.abc import Collection
from html import escape
from pathlib import Path

import yaml

from colas import __version__
from tools.pages import ROOT
from tools.pdf.article import anchor, bookmark, page_number, read_article
from tools.pdf.document import AUTHOR, CONFIG, TITLE, Bookmark, Document, site_address

# They are forms, with nothing to read on paper.
WEB_ONLY = {"chapters/practica", "chapters/calculadora"}
SOLUTIONS = "Soluciones"
ABOUT = """
<p><b>Sobre esta edición.</b> El libro es también un sitio web, y el texto habla a veces de sus
botones. Aquí cada explorador y cada animación es una imagen fija, con sus valores al pie. Las
pistas y las respuestas plegadas están a la vista: tápalas mientras piensas. Del código plegado,
que dibuja, simula o comprueba, solo queda el resultado. Las soluciones van al final, y cada
ejercicio da la página de la suya. La corrección automática, la práctica con datos nuevos y la
calculadora solo están en la web.</p>
"""

Part = tuple[str, list[list[str]]]  # its caption, and each chapter's pages


def plan(only: Collection[str] | None = None) -> list[Part]:
    """The order of _toc.yml, but for the solutions."""

    def wanted(page: str) -> bool:
        return page not in WEB_ONLY and (only is None or page in only)

    toc = yaml.safe_load((ROOT / "_toc.yml").read_text("utf-8"))
    parts: list[Part] = [("", [[toc["root"]]] if wanted(toc["root"]) else [])]
    solutions = []
    for part in toc["parts"]:
        chapters = []
        for chapter in part["chapters"]:
            pages = [entry["file"] for entry in [chapter, *chapter.get("sections", [])]]
            pages = list(filter(wanted, pages))
            solutions += [[page] for page in pages if "/solutions/" in page]
            if rest := [page for page in pages if "/solutions/" not in page]:
                chapters.append(rest)
        parts.append((part["caption"], chapters))
    return [part for part in [*parts, (SOLUTIONS, solutions)] if part[1]]


def cover(address: str) -> str:
    link = f'<p><a href="{escape(address)}">{escape(address)}</a></p>' if address else ""
    return (
        f'<div class="cover"><header><h1>{escape(TITLE)}</h1><p>{escape(AUTHOR)}</p>'
        f"<p>Versión {__version__}</p>{link}</header>"
        f"<footer>{ABOUT}{CONFIG['html']['extra_footer']}</footer></div>"
    )


def entry(mark: Bookmark, kind: str) -> str:
    title = f"<span>{escape(mark.title)}</span>"
    return f'<a class="{kind}" href="#{mark.target}">{title}{page_number(mark.target)}</a>'


def chapter_entries(mark: Bookmark) -> str:
    """Only numbered chapters list their sections."""
    sections = mark.children if mark.title[0].isdigit() else []
    lines = [entry(section, "section") for section in sections]
    return f"<div>{entry(mark, 'chapter' if sections else 'single')}{''.join(lines)}</div>"


def running_head(name: str, text: str) -> str:
    content = json.dumps(text, ensure_ascii=False)
    return f"@page {name} {{ @top-right {{ content: {content}; }} }}"


def book(site: Path, only: Collection[str] | None = None) -> Document:
    parts, address = plan(only), site_address(site)
    printed = {page for _, chapters in parts for pages in chapters for page in pages}
    body, contents, bookmarks = [], [], [Bookmark("Índice", "indice")]
    heads = {"indice": "Índice"}
    for number, (caption, chapters) in enumerate(parts):
        part = Bookmark(caption, f"parte-{number}")
        banner = f'<p class="part" id="{part.target}">{escape(caption)}</p>' if caption else ""
        kind = "back-matter" if caption in ("Apéndices", SOLUTIONS) else ""
        for pages in chapters:
            articles = [read_article(site, page, printed, address) for page in pages]
            if not caption:
                articles[0].select("h1")[0].contents[-1].replace_with("Introducción")
            mark, *worksheets = map(bookmark, articles)
            mark.children += worksheets
            part.children.append(mark)
            # A new name starts a new page, so the solutions share one and run on.
            name, head = (
                (part.target, caption) if caption == SOLUTIONS else (anchor(pages[0]), mark.title)
            )
            heads[name] = head
            text = banner + "".join(map(str, articles))
            body.append(f'<div class="run {kind}" style="page: {name}">{text}</div>')
            banner = ""
        bookmarks += [part] if caption else part.children
        contents += [entry(part, "part")] if caption else []
        contents += map(chapter_entries, part.children)
    index = f'<nav class="contents"><h1 id="indice">Índice</h1><div>{"".join(contents)}</div></nav>'
    style = Path(__file__).with_name("book.css").read_text("utf-8")
    style += "\n".join(running_head(name, text) for name, text in heads.items())
    return Document(TITLE, cover(address) + index + "".join(body), style, bookmarks)
