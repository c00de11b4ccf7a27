"""Links the site's pages to the PDFs. The build does not, or they would be dead until printed."""

import re
from pathlib import Path

BOOK, HANDOUT = "colas.pdf", "formulario.pdf"
MARK = "colas-pdf-link"
MENU = {BOOK: "Libro en PDF", HANDOUT: "Formulario en PDF"}
# The last entry of the download menu, which prints the page. Ours borrow its icon.
PRINT_ENTRY = re.compile(
    r'<li>\s*<button[^>]*btn-download-pdf-button.*?(<span class="btn__icon-container">.*?)'
    r'<span class="btn__text-container">',
    re.DOTALL,
)
TITLE = re.compile(r"<article.*?</h1>", re.DOTALL)
NOTICE_PAGES = {"chapters/intro.html", "chapters/formulario.html", "chapters/tablas.html"}
NOTICE = (
    f'<p class="{MARK}s">Para imprimir, en PDF: <a href="{{root}}{BOOK}">el libro entero</a> y '
    f'<a href="{{root}}{HANDOUT}">el formulario con las tablas</a>.</p>'
)


def with_links(html: str, page: str) -> str:
    root = "../" * page.count("/")

    def extend_menu(entry: re.Match[str]) -> str:
        ours = [
            f'<li><a href="{root}{name}" class="btn btn-sm dropdown-item {MARK}">{entry[1]}'
            f'<span class="btn__text-container">{text}</span></a></li>'
            for name, text in MENU.items()
        ]
        return "".join([*ours, entry[0]])

    html = PRINT_ENTRY.sub(extend_menu, html, count=1)
    if page in NOTICE_PAGES:
        html = TITLE.sub(lambda title: title[0] + NOTICE.format(root=root), html, count=1)
    return html


def add_links(site: Path) -> None:
    for path in [*site.glob("chapters/*.html"), *site.glob("exercises/**/*.html")]:
        if MARK not in (html := path.read_text("utf-8")):
            path.write_text(with_links(html, path.relative_to(site).as_posix()), "utf-8")
