"""A book of one chapter and the handout, printed from the site and read back."""

import re
import shutil

import pytest
from pypdf import PdfReader

from colas import __version__
from tools.pages import pages as all_pages
from tools.pdf.__main__ import publish
from tools.pdf.article import read_article
from tools.pdf.book import WEB_ONLY, book, plan
from tools.pdf.document import Bookmark, Document, site_address
from tools.pdf.handout import PAGES as HANDOUT_PAGES
from tools.pdf.handout import handout, without_code
from tools.pdf.printer import PrintError, print_document
from tools.pdf.site_links import add_links

CHAPTER, WORKSHEET, SOLUTIONS = SMALL = all_pages("07")
MM = 72 / 25.4


def need(folder, names):
    if not all((folder / f"{name}.html").exists() for name in ["chapters/intro", *names]):
        pytest.skip("A preview lacks the pages to print.")


def printed(browser, folder, document, path):
    assert print_document(browser, folder, document, path) == []
    pdf = PdfReader(path)
    return pdf, [page.extract_text() for page in pdf.pages]


def squeezed(text):
    return re.sub(r"\s", "", text).replace("ﬁ", "fi").casefold()


def has_line(text, line):
    return squeezed(line) in map(squeezed, text.splitlines())


def links(page):
    return [annotation.get_object() for annotation in page.get("/Annots", [])]


def check_contents(pdf, texts):
    entries = re.findall(r"^(.+?) *(\d+)$", texts[1].replace("capítulo 7", "capítulo 7: "), re.M)
    assert len(entries) == len(links(pdf.pages[1])) > 8
    for (title, number), link in zip(entries, links(pdf.pages[1]), strict=True):
        assert has_line(texts[int(number) - 1], title.rstrip(": ")), title
        assert page_of(pdf, link) == int(number)


def page_of(pdf, link):
    return pdf.get_destination_page_number(pdf.named_destinations[link["/Dest"]]) + 1


def check_bookmarks(pdf, texts):
    def flat(items, depth=0):
        for item in items:
            yield from flat(item, depth + 1) if isinstance(item, list) else [(depth, item)]

    marks = list(flat(pdf.outline))
    for _, mark in marks:
        assert has_line(texts[pdf.get_destination_page_number(mark)], mark.title), mark.title
    expected = [
        (0, "II. Colas markovianas"),
        (1, "7. La cola M/M/1"),
        (2, "El modelo"),
        (2, "Ejercicios del capítulo 7"),
        (3, "Ejercicio 7.1"),
        (0, "Soluciones"),
        (2, "Solución 7.1"),
    ]
    titles = [(depth, mark.title) for depth, mark in marks]
    assert [title for title in titles if title in expected] == expected


def check_exercises(pdf, texts):
    """Each says, and links to, the page of its solution, and the solution that of its exercise."""

    def where(heading):
        [number] = [n for n, text in enumerate(texts, 1) if has_line(text, heading)]
        return number

    for count in range(1, 10):
        exercise, solution = where(f"Ejercicio 7.{count}"), where(f"Solución 7.{count}")
        assert exercise < solution
        assert f"solución7.{count}(p.{solution})" in squeezed("".join(texts[exercise - 1 :][:2]))
        after = squeezed(texts[solution - 1]).partition(f"solución7.{count}")[2]
        assert re.search(r"enunciado\(p\.(\d+)\)", after)[1] == str(exercise)
        back = [
            x for x in links(pdf.pages[solution - 1]) if x.get("/Dest", "").endswith(f"-7-{count}")
        ]
        assert exercise in [page_of(pdf, link) for link in back]


def check_links_and_margins(pdf, address):
    for page in pdf.pages:
        assert [round(side / MM) for side in page.mediabox[2:]] == [210, 297]
        for link in links(page):
            assert 24.5 * MM < link["/Rect"][0] < link["/Rect"][2] < 185.5 * MM
            if "/Dest" in link:
                assert link["/Dest"] in pdf.named_destinations
            else:
                assert link["/A"]["/URI"].startswith(("https://", address or "https://"))
    # Had anything overflowed, Chromium would have shrunk every page.
    assert max(link["/Rect"][2] for link in links(pdf.pages[1])) == pytest.approx(185 * MM, abs=1)


# One test, since each worker of a parallel run would print its own copy of a fixture.
def test_a_book_of_one_chapter(browser, folder, tmp_path):
    need(folder, SMALL)
    pdf, texts = printed(browser, folder, book(folder, SMALL), tmp_path / "book.pdf")
    address, whole = site_address(folder), squeezed("".join(texts))

    assert (pdf.metadata.title, pdf.root_object["/Lang"]) == ("Teoría de colas y teletráfico", "es")
    for text in ["Teoría de colas y teletráfico", __version__, "CC BY 4.0", address]:
        assert squeezed(text) in squeezed(texts[0])
    for label, text in list(zip(pdf.page_labels, texts, strict=True))[1:]:
        assert has_line(text, label)
    assert has_line(texts[3], "7. La cola M/M/1") and has_line(texts[-1], "Soluciones")
    check_contents(pdf, texts)
    check_bookmarks(pdf, texts)
    check_exercises(pdf, texts)
    check_links_and_margins(pdf, address)

    [page] = [n for n, text in enumerate(texts, 1) if has_line(text, "Segunda lectura")]
    assert f"segundalectura(p.{page})" in whole
    for still in ["explorador:enlaweb", "animación:enlaweb"]:
        assert any(still in squeezed(t) and p.images for t, p in zip(texts, pdf.pages, strict=True))
    assert whole.count("pista.") == 9 and squeezed("tiene una fórmula muy corta") in whole
    assert squeezed("Porque el servidor no siempre tiene a alguien") in whole
    assert whole.count("defpercentil_espera(lam,mu,p):") == 2
    for absent in ["Mostrar el código", "state_diagram(", "Sin JavaScript", "¡Correcto!", "\\("]:
        assert squeezed(absent) not in whole


def test_the_handout_is_short_and_has_every_row(browser, folder, tmp_path):
    need(folder, HANDOUT_PAGES)
    document = handout(folder)
    pdf, texts = printed(browser, folder, document, tmp_path / "handout.pdf")
    whole = squeezed("".join(texts))
    assert len(pdf.pages) <= 6
    for text in ["Pollaczek–Khinchine", "Kaufman–Roberts", "Estable si", "6.615", "0.8997"]:
        assert squeezed(text) in whole
    for absent in ["verify", "MM1(", ".pmf", "✓"]:
        assert squeezed(absent) not in whole
    assert "<td><p></p>" not in document.body and "<code" not in document.body


def test_faults_are_reported_by_page(browser, folder, tmp_path):
    def sum_of(terms):
        return f'<div class="math">\\[{"+".join("x" * terms)}\\]</div>'

    sheets = [
        f'<h1 id="top">Cabe si se reduce</h1>{sum_of(22)}<pre>{"código " * 60}</pre>',
        sum_of(60),
        f"<table><tr>{'<td>columna</td>' * 30}</tr></table>",
        '<p><a href="#nada">enlace</a></p>',
        "<p>漢</p>",
        '<img src="_images/ninguna.png" alt="figura">',
    ]
    body = "".join(f'<section style="break-before: page">{sheet}</section>' for sheet in sheets)
    document = Document("Prueba", body, "body { width: 160mm }", [Bookmark("Arriba", "top")])
    faults = print_document(browser, folder, document, tmp_path / "faulty.pdf")
    assert sorted(re.sub(r",.*?: (.*?):.*", r": \1", fault) for fault in faults) == [
        "not in the site: _images/ninguna.png",
        "page 2: too wide",
        "page 3: too wide",
        "page 4: link to nowhere",
        "page 5: no font has 漢",
        "page 6: missing image",
    ]


def test_the_book_has_every_page_once_and_solutions_last():
    order = [page for _, chapters in plan() for pages in chapters for page in pages]
    assert sorted(order) == sorted(set(all_pages()) - WEB_ONLY)
    solutions = [page for page in all_pages() if "solutions" in page]
    assert order[-len(solutions) :] == solutions
    assert order[order.index(CHAPTER) + 1] == WORKSHEET


@pytest.mark.parametrize("address", ["", "https://example.org/libro/"])
def test_a_link_out_of_the_book_goes_to_the_public_site_or_nowhere(folder, address):
    need(folder, SMALL)
    [link] = read_article(folder, WORKSHEET, SMALL, address).select(".colas-more a")
    public = f"{address}chapters/practica.html?capitulo=7#un-problema"
    assert link.get("href") == (public if address else None)


def test_dropping_code_keeps_every_condition():
    call, formula = "<code>MM1(lam, mu)</code>", '<span class="math">a</span>'
    assert without_code(f"{call}, estable si {formula}. Usa {call}.") == f"Estable si {formula}."
    assert without_code(f"La red, {call}, es abierta.") == "La red es abierta."
    assert without_code(f"Si {formula}, usa {call}.") == f"Si {formula}, usa {call}."


def test_the_site_links_to_the_files_once_and_only_when_they_exist(folder, tmp_path):
    need(folder, [SOLUTIONS, *HANDOUT_PAGES])
    for name, count in {"chapters/intro": 2, "chapters/tablas": 2, SOLUTIONS: 1}.items():
        html = (folder / f"{name}.html").read_text("utf-8")
        assert ("colas.pdf" in html) == (folder / "colas.pdf").exists()
        copy = tmp_path / f"{name}.html"
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / f"{name}.html", copy)
        add_links(tmp_path)
        add_links(tmp_path)
        found = re.findall(r'href="([./]*\w+\.pdf)"', copy.read_text("utf-8"))
        files = [tmp_path / "colas.pdf", tmp_path / "formulario.pdf"]
        assert [(copy.parent / path).resolve() for path in found] == files * count


def test_no_site_or_no_browser_is_a_clear_error(tmp_path, monkeypatch):
    with pytest.raises(PrintError, match="There is no site"):
        publish(tmp_path, tmp_path / "drafts")
    (tmp_path / "index.html").touch()
    monkeypatch.setenv("COLAS_CHROMIUM", str(tmp_path / "absent"))
    with pytest.raises(PrintError, match="needs Chromium"):
        publish(tmp_path, tmp_path / "drafts")
