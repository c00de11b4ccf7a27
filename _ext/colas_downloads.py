"""Publishes each page as a notebook that reads in any Jupyter, and the wheel that it needs."""

import posixpath
import re
from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any
from urllib.parse import unquote

import jupytext
import nbformat
from colas_wheel import WHEEL_PAGE, publish_wheel, site_version, wheel_name
from docutils import nodes
from sphinx.application import Sphinx

ADMONITION = re.compile(
    r"^(?P<fence>`{3,}|:{3,})\{(?P<kind>[\w-]+)\} *(?P<title>[^\n]*)\n"
    r"(?P<options>(?::[\w-]+:[^\n]*\n)*)(?P<body>.*?)^(?P=fence) *$",
    re.MULTILINE | re.DOTALL,
)
TITLES = {"note": "Nota", "tip": "Consejo", "warning": "Atención", "important": "Importante"}
PAGE_LINK = re.compile(r"\[((?:[^\[\]]|\[[^\[\]]*\])*)\]\(([\w./-]+)\.md(?:#([^)\s]*))?\)")
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
NOTE = (
    "> **Antes de empezar.** Este cuaderno del libro *{title}* necesita Python 3.11 o posterior "
    "y el paquete del libro, `colas`, en la misma versión con la que se hizo esta página. "
    "(El que se llama igual en PyPI es de otro proyecto.)\n>\n> {how}\n>\n"
    "> Basta con instalarlo una vez; en Colab, una vez por sesión. Si ya habías importado otra "
    "versión, reinicia después el núcleo."
)
FROM_SITE = (
    "Ejecuta la celda siguiente para instalarlo. Si no lo encuentra, es que no hay conexión o el "
    "libro ha cambiado: deja `{wheel}` junto al cuaderno (tu docente puede tenerlo), o "
    "descarga el cuaderno de nuevo y pasa a él tus respuestas."
)
FROM_FOLDER = (
    "Descarga `{wheel}` con el mismo botón de descargas del libro («Paquete colas»), déjalo en "
    "la carpeta de este cuaderno y ejecuta la celda siguiente para instalarlo."
)


def plain_admonitions(text: str) -> str:
    """MyST boxes as block quotes, and folded ones as <details>."""

    def plain(box: re.Match[str]) -> str:
        title, body = box["title"], plain_admonitions(box["body"]).strip()
        if box["kind"] != "admonition":
            title, body = TITLES.get(box["kind"], "Nota"), f"{title}\n{body}".strip()
        if "dropdown" in box["options"]:
            summary = escape(title, quote=False)
            return f"<details>\n<summary>{summary}</summary>\n\n{body}\n\n</details>"
        return "\n".join(f"> {line}".rstrip() for line in [f"**{title}**", "", *body.split("\n")])

    return ADMONITION.sub(plain, text)


def plain_links(text: str, address: Callable[[str, str], str]) -> str:
    """Links to pages go to `address(page, anchor)`, or become their text if that is empty."""

    def plain(link: re.Match[str]) -> str:
        url = address(link[2], unquote(link[3] or ""))
        return f"[{link[1]}]({url})" if url else link[1]

    return PAGE_LINK.sub(plain, text)


def page_address(app: Sphinx, origin: str, relative: str, anchor: str) -> str:
    page = posixpath.normpath(posixpath.join(posixpath.dirname(origin), relative))
    if not app.config.html_baseurl or page not in app.env.found_docs:
        return ""
    headings = app.env.metadata[page].get("myst_slugs", {})
    fragment = f"#{headings[anchor][1]}" if anchor in headings else ""
    return f"{app.config.html_baseurl.rstrip('/')}/{page}.html{fragment}"


def installation(title: str, version: str, site: str) -> list[nbformat.NotebookNode]:
    """A note, and a cell that takes that very version from beside the notebook or from the site."""
    how, places = FROM_FOLDER, "--find-links ."
    if site:
        how, places = FROM_SITE, f'{places} --find-links "{site.rstrip("/")}/{WHEEL_PAGE}"'
    note = NOTE.format(title=title, how=how.format(wheel=wheel_name(version)))
    # Every page asks for the extra of the chapter on data, since a student installs only once.
    command = f'%pip install --quiet {places} "colas-libro[data]=={version}"'
    return [nbformat.v4.new_markdown_cell(note), nbformat.v4.new_code_cell(command)]


def page_cells(app: Sphinx, page: str) -> list[nbformat.NotebookNode]:
    cells = jupytext.read(app.env.doc2path(page), fmt="md:myst").cells
    for cell in cells:
        if cell.cell_type == "markdown":
            linked = plain_links(cell.source, partial(page_address, app, page))
            cell.source = plain_admonitions(linked)
    return cells


def download(app: Sphinx, page: str) -> nbformat.NotebookNode:
    cells = page_cells(app, page)
    first = installation(app.config.html_title, site_version(app.srcdir), app.config.html_baseurl)
    # No jupytext metadata, or saving the notebook could write a paired Markdown file.
    return nbformat.v4.new_notebook(cells=first + cells, metadata={"kernelspec": KERNEL})


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    publish_wheel(app.srcdir, app.outdir)
    for page in app.env.found_docs:
        nbformat.write(download(app, page), app.outdir / "_sources" / f"{page}.ipynb")


def set_buttons(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """The download menu offers the notebook and the wheel in the place of the MyST source."""
    wheel = wheel_name(site_version(app.srcdir))
    files = [
        (f"_sources/{page}.ipynb", "Cuaderno .ipynb", "code", "notebook", "esta página"),
        (wheel, "Paquete colas", "box", "wheel", "el paquete que usan los cuadernos"),
    ]
    for group in context.get("header_buttons", []):
        if group.get("label") == "download-buttons":
            group["buttons"][:-1] = [
                {
                    "type": "link",
                    "url": context["pathto"](path, 1),
                    "text": text,
                    "icon": f"fas fa-{icon}",
                    "label": f"download-{label}-button",
                    "tooltip": f"Descargar {what}",
                }
                for path, text, icon, label, what in files
            ]
            # The theme calls it ".pdf", which would pass for the book's own PDF.
            group["buttons"][-1].update(text="Imprimir", tooltip="Imprimir esta página")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", set_buttons, priority=600)  # after the theme's
    app.connect("build-finished", write_downloads)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
