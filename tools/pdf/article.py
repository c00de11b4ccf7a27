"""Turns a page of the site into a piece of a document that holds many."""

import posixpath
import re
from collections.abc import Collection
from pathlib import Path
from urllib.parse import urlsplit

from bs4 import BeautifulSoup, Tag
from latex2mathml.converter import convert

from tools.pdf.document import Bookmark

HEADINGS = ["h1", "h2", "h3", "h4"]
# Most of a page's text, cut out before it is parsed.
CODE_AND_DATA = re.compile(
    r'<(script|style|noscript|details(?= class="[^"]*\bhide\b)).*?</\1>', re.S
)
# A long formula is written in pieces, for a phone. Here they part only if no line holds them all.
FORMULA = r'<span class="math[^>]*>[^<]*</span>'
PIECES = re.compile(rf"{FORMULA}(?: {FORMULA})+[.,;:]?")
# Any other link needs its page number, to be of use on paper.
SAYS_WHERE = re.compile(r"([Cc]apítulo\s)?\d+")
SCREEN_ONLY = "headerlink toctree-wrapper colas-answer colas-needs-python colas-pdf-links"
# On paper no answer is checked.
CHECK_IMPORT = "from colas import check"
CHECK_REPLY = re.compile(r"✓ Ejercicio [\d.]+ ¡Correcto!\n")


def anchor(page: str, fragment: str = "") -> str:
    """Pages repeat one another's ids, so each id takes its page's name."""
    return page.replace("/", "-") + (f"--{fragment}" if fragment else "")


def fragment_of(html: str) -> BeautifulSoup:
    return BeautifulSoup(html, "html.parser")


def page_number(target: str) -> str:
    """A gap of fixed width, which the printer fills in once it knows the page."""
    return f'<span class="page-number" data-of="{target}">000</span>'


def drop_screen_only(article: Tag) -> None:
    for element in article.find_all(class_=SCREEN_ONLY.split()):
        element.extract()
    for repeated in article.find_all(class_="colas-more")[:-1]:
        repeated.extract()
    for reply in article.find_all(string=CHECK_REPLY):
        reply.replace_with(CHECK_REPLY.sub("", str(reply)))
    for block in article.find_all(class_=["cell_input", "stream"]):
        if block.get_text().strip() in ("", CHECK_IMPORT):
            block.extract()
    for cell in article.find_all(class_="cell"):
        if not cell.get_text().strip() and not cell.img:
            cell.extract()
    for hint in article.find_all("details"):
        hint["open"] = ""
        if hint.summary and hint.summary.string == "Ver la pista":
            hint.summary.string = "Pista"


def rename_ids(article: Tag, page: str) -> None:
    """A section's id moves to its heading, since the section may begin a page earlier."""
    for element in article.find_all(id=True):
        name = anchor(page, str(element.attrs.pop("id")))
        heading = element.find(HEADINGS, recursive=False) if element.name == "section" else None
        if heading and not heading.has_attr("id"):
            heading.insert(0, fragment_of(f'<span id="{name}"></span>'))
        else:
            element["id"] = name
    article.find_all("h1")[0].insert(0, fragment_of(f'<span id="{anchor(page)}"></span>'))


def from_root(page: str, path: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), path))


def redirect(link: Tag, page: str, printed: Collection[str], address: str) -> None:
    """To its place in the document, or else to the public site, or else nowhere."""
    url = urlsplit(str(link["href"]))
    if url.scheme:
        return
    path = from_root(page, url.path) if url.path else f"{page}.html"
    if (other := path.removesuffix(".html")) in printed:
        target = anchor(other, url.fragment)
        link["href"] = f"#{target}"
        if not SAYS_WHERE.fullmatch(link.get_text()):
            link.append(fragment_of(f' <span class="page-of">(p. {page_number(target)})</span>'))
        return
    link["class"] = "on-the-web"
    if address:
        link["href"] = address + url._replace(path=path).geturl()
    else:
        del link["href"]


def read_article(site: Path, page: str, printed: Collection[str], address: str) -> Tag:
    html = (site / f"{page}.html").read_text("utf-8")
    html = CODE_AND_DATA.sub("", html[html.index("<article") : html.rindex("</article>")])
    html = PIECES.sub(r'<span class="pieces">\g<0></span>', html)
    article = fragment_of(html).find_all("article")[0]
    article["data-page"] = page
    drop_screen_only(article)
    rename_ids(article, page)
    for link in article.find_all("a", href=True):
        redirect(link, page, printed, address)
    for image in article.find_all("img"):
        image.attrs.pop("loading", None)
        if not urlsplit(source := str(image["src"])).scheme:
            image["src"] = from_root(page, source)
    return article


def plain_text(heading: Tag) -> str:
    def symbols(formula: re.Match[str]) -> str:
        return fragment_of(convert(formula[1])).get_text()

    return re.sub(r"\\\((.*?)\\\)", symbols, heading.get_text().strip())


def bookmark(article: Tag) -> Bookmark:
    """The page's title, with its sections and their subsections."""
    trail: list[Bookmark] = []
    for heading in article.select("section > :is(h1, h2, h3)"):
        mark = Bookmark(plain_text(heading), str(heading.select("[id]")[0]["id"]))
        del trail[HEADINGS.index(heading.name) :]
        if trail:
            trail[-1].children.append(mark)
        trail.append(mark)
    return trail[0]
