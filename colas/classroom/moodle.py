"""Problems as Moodle XML: cloze questions, with feedback on the usual mistakes."""

from collections.abc import Sequence
from html import escape
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from colas.classroom.dealing import Span, spans
from colas.classroom.typeset import for_moodle
from colas.grading.kinds import TOLERANCE, Choice, Number
from colas.grading.verdicts import MESSAGES
from colas.practice import Problem

OTHER = "No es ese valor. Repasa el planteamiento y las unidades."
ADVICE = "<p><em>Escribe solo el número, con tres cifras significativas por lo menos.</em></p>"


def quiz(sets: Sequence[Sequence[Problem]], title: str) -> str:
    """A category for each problem, from which a quiz can draw one version at random."""
    root = Element("quiz")
    for number, column in enumerate(zip(*sets, strict=True), 1):
        # A slash parts categories, and a double one is a slash.
        names = [name.replace("/", "//") for name in (title, f"{number}. {column[0].title}")]
        category = SubElement(root, "question", type="category")
        _add(category, "category", "/".join(["$course$/top/Colas", *names]))
        for version, drawn in enumerate(column, 1):
            question = SubElement(root, "question", type="cloze")
            _add(question, "name", f"{drawn.family}, versión {version}")
            _add(question, "questiontext", _statement(drawn), format="html")
            _add(question, "generalfeedback", for_moodle(drawn.solution), format="html")
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(root, "unicode") + "\n"


def _add(parent: Element, tag: str, text: str, **attributes: str) -> None:
    SubElement(SubElement(parent, tag, attributes), "text").text = text


def _statement(drawn: Problem) -> str:
    pieces, accepted = [], spans(drawn)
    for i, part in enumerate(drawn.parts):
        options = [f"- **{letter.upper()}.** {text}" for letter, text in drawn.options[i].items()]
        pieces.append(for_moodle("\n".join([drawn.questions[i], "", *options])))
        gap = _choice(part) if isinstance(part, Choice) else _number(part, accepted[i])
        pieces.append(f"<p>{escape(part.label)}: {gap}</p>\n")
    return "".join([*pieces, ADVICE])


def _choice(part: Choice) -> str:
    right = {part.value: f"={part.value.upper()}#{MESSAGES['right']}"}
    wrong = {x: f"%0%{x.upper()}#{_feedback(why)}" for x, why in part.mistakes.items()}
    return f"{{1:MULTICHOICE:{'~'.join(text for _, text in sorted((right | wrong).items()))}}}"


def _number(part: Number, span: Span) -> str:
    """The first match wins. Moodle shows the first as the answer, so the span comes second."""
    low, high = span
    right = [(part.value, min(part.value - low, high - part.value))]
    if high - low > 2.001 * right[0][1]:
        right.append(((low + high) / 2, (high - low) / 2))
    answers = [f"={_within(*pair)}#{MESSAGES['right']}" for pair in right]
    for value, why in part.mistakes:
        margin = 0 if part.whole and value == round(value) else TOLERANCE * abs(value)
        answers.append(f"%0%{_within(value, margin)}#{_feedback(why)}")
    return f"{{1:NUMERICAL:{'~'.join(answers)}~*#{OTHER}}}"


def _within(value: float, margin: float) -> str:
    """The margin grows by a hair, so that printing the two leaves neither end out."""
    return f"{value:.12g}:{margin and margin + 1e-10 * abs(value):.12g}"


def _feedback(text: str) -> str:
    r"""Moodle undoes one round of entities, and then reads the text as HTML.

    >>> print(_feedback("P{N < 2} ~ 1"))
    P{N &amp;lt; 2\} &#126; 1
    """
    html = escape(escape(" ".join(text.split()), quote=False), quote=False)
    return html.replace("\\", "&#92;").replace("}", r"\}").replace("~", "&#126;")
