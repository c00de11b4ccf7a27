"""The handout for an exam: the formula sheet and the tables, in two columns and with no code."""

import re
from html import escape
from pathlib import Path

from bs4 import Tag

from colas import __version__
from tools.pdf.article import bookmark, fragment_of, read_article
from tools.pdf.document import AUTHOR, TITLE, Document, site_address

PAGES = ["chapters/formulario", "chapters/tablas"]
CODE = r"<code[^>]*>(?:(?!</code>).)*</code>"
OPENING_CALLS = re.compile(rf"^{CODE}(?:(?:, | y ){CODE})*(?:[,:.] |\.$)(.?)")
ASIDE = re.compile(rf", {CODE}(?: o {CODE})?(?:$|,)")


def without_code(html: str) -> str:
    """Drops the calls that open a paragraph, those after a comma, and sentences about code.

    A sentence that also holds a formula stays whole, so that no condition is lost.
    """
    html = ASIDE.sub("", OPENING_CALLS.sub(lambda found: found[1].upper(), html))
    sentences = re.split(r"(?:(?<=\.)|(?<=\.</span>)) ", html)
    return " ".join(text for text in sentences if "<code" not in text or 'class="math' in text)


def drop_code(article: Tag) -> None:
    for table in article.select("table"):
        if table.select("th:last-child code"):  # the column of calls
            for element in table.select("thead, td:last-child"):
                element.extract()
    # The preface's paragraphs on the calls, and the section that checks the tables.
    for element in article.select("h1 ~ p:has(code), section section:has(.stream)"):
        element.extract()
    for paragraph in article.select("p:has(code)"):
        html = paragraph.decode_contents()
        html = ASIDE.sub("", html) if paragraph.find_parent("td") else without_code(html)
        paragraph.clear()
        paragraph.append(fragment_of(html))


def handout(site: Path) -> Document:
    address = site_address(site)
    articles = [read_article(site, page, PAGES, address) for page in PAGES]
    for article in articles:
        drop_code(article)
    credit = escape(f"{TITLE} · {AUTHOR} · versión {__version__} · CC BY 4.0")
    style = Path(__file__).with_name("handout.css").read_text("utf-8")
    style += f'@page {{ @bottom-left {{ content: "{credit}"; }} }}'
    body = "".join(map(str, articles))
    return Document(f"Formulario y tablas · {TITLE}", body, style, list(map(bookmark, articles)))
