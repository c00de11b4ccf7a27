"""`colas exam`: paper, and Moodle's cloze questions read back as Moodle reads them."""

import html
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from class_files import run

from colas.classroom.exam import key
from colas.classroom.moodle import quiz
from colas.classroom.typeset import for_moodle, for_paper
from colas.grading import Number
from colas.practice import families, problem

OWN = "--families", Path(__file__).with_name("familias.py")
GAP = re.compile(r"\{1:(NUMERICAL|MULTICHOICE):(.*?)(?<!\\)\}")


def data_in(text):
    return re.findall(r"Llegan (\d+) paquetes por segundo, y cada uno ocupa (\d+) ms", text)


def reply(gap, answer):
    """Whether the first alternative that matches is a right one, and its feedback."""
    for alternative in gap[1].split("~"):
        mark, wanted, feedback = re.fullmatch(r"(=|%0%|)([^#]+)#(.*)", alternative).groups()
        if ":" in wanted:
            value, margin = map(float, wanted.split(":"))
        if abs(answer - value) <= margin if ":" in wanted else wanted in ("*", answer):
            return mark == "=", html.unescape(html.unescape(feedback).replace(r"\}", "}"))


def test_papers_have_no_answers_and_the_key_has_them_all(tmp_path, capsys):
    command = "exam", *OWN, "--versions", 3, "--title", "A <b>", "--out", tmp_path
    assert run(*command) == 0
    pages = {path.name: path.read_text(encoding="utf-8") for path in sorted(tmp_path.iterdir())}
    *papers, solutions = pages.values()
    assert list(pages) == ["examen-1.html", "examen-2.html", "examen-3.html", "soluciones.html"]
    data = [pair for paper in papers for pair in data_in(paper)]
    assert data == data_in(solutions) and len(set(data)) == 3
    shown = re.findall(r"Tráfico</small><br><b>(.*?)</b>", solutions)
    assert list(map(float, shown)) == pytest.approx([int(a) * int(b) / 1000 for a, b in data], 5e-3)
    assert not re.search("multiplica|mia-carga|La carga de|A <b>", "".join(papers))
    assert not re.search(r"<script|<link|src=|href=|url\(|@import", "".join(pages.values()))

    assert run(*command) == 1
    assert "otro examen" in capsys.readouterr().err
    assert (tmp_path / "soluciones.html").read_text(encoding="utf-8") == solutions


def test_moodle_marks_the_answer_and_explains_the_mistake(tmp_path):
    assert run("exam", *OWN, "--versions", 2, "--format", "moodle", "--out", tmp_path) == 0
    category, *questions = ElementTree.parse(tmp_path / "preguntas.xml").getroot()
    assert (
        category.findtext("category/text") == "$course$/top/Colas/Examen/1. La carga de un enlace"
    )
    assert [question.get("type") for question in questions] == ["cloze", "cloze"]
    for question in questions:
        text = question.findtext("questiontext/text")
        (lam, ms), (load, _, unit) = map(int, data_in(text)[0]), GAP.findall(text)
        assert reply(load, float(f"{lam * ms / 1000:.3g}")) == (True, "¡Correcto!")
        assert reply(load, lam * ms) == (False, "Si {S} < 1 ~ s, #no.")
        assert not reply(load, 1.02 * lam * ms / 1000)[0]
        assert reply(unit, re.search(r"([AB])\.</strong> erlangs", text)[1])[0]
        assert reply(unit, re.search(r"([AB])\.</strong> bits", text)[1])[1] == "No es un tamaño."
        assert r"\(a = \lambda" in text and "$" not in text


@pytest.mark.parametrize("family", families())
def test_every_family_is_typeset_and_moodle_agrees_with_its_key(family):
    drawn = problem(family, "examen")
    body = key([[drawn]], "Examen").split("</style>")[1]
    assert not re.findall(r"\\\w*|\$|\*\*|>\[<[^\]]*>p<[^\]]*>t<", body)
    text = ElementTree.fromstring(quiz([[drawn]], "Examen")).findtext("*/questiontext/text")
    for part, gap in zip(drawn.parts, GAP.findall(text), strict=True):
        if not isinstance(part, Number):
            assert reply(gap, part.value.upper())[0]
            continue
        assert reply(gap, part.value if part.whole else float(f"{part.value:.3g}"))[0]
        for value, feedback in part.mistakes:
            assert reply(gap, value) == (False, " ".join(feedback.split()))


def test_a_continued_line_flows_and_a_new_equation_does_not():
    tex = "$$\n\\begin{aligned}\na &= 1 \\\\[2pt]\n&= 2 \\\\[6pt]\nb &< 3\n\\end{aligned}\n$$"
    paper = html.unescape(re.sub(r"<(?!br)[^>]*>", "", for_paper(tex)))
    assert paper.strip() == "a=1 =2<br>b<3"
    assert r"b &amp;&lt; 3 \end{aligned}$$" in for_moodle(tex)


def test_the_family_on_the_lecturers_page_makes_an_exam(tmp_path):
    page = (Path(__file__).parents[2] / "chapters" / "docentes.md").read_text(encoding="utf-8")
    (own := tmp_path / "mias.py").write_text(re.search("```python(.*?)```", page, re.S)[1], "utf-8")
    assert run("exam", "--families", own, "--versions", 1, "--out", tmp_path) == 0
    text = (tmp_path / "soluciones.html").read_text(encoding="utf-8")
    lam, mu = map(int, re.search(r"recibe (\d+) paquetes.*? transmitir (\d+)", text).groups())
    assert float(re.search("<br><b>(.*?)</b>", text)[1]) == pytest.approx(1000 / (mu - lam), 5e-3)


def test_the_families_can_be_listed(capsys):
    assert (run("families", 7), run("families", 20)) == (0, 1)
    assert [line.split(":")[0] for line in capsys.readouterr().out.splitlines()] == families(7)
