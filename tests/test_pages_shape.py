"""What docs/writing.md asks of every chapter, worksheet and solution, as far as a test can see."""

import json
import re
from pathlib import Path

import pytest

from colas.grading.checker import chapter_keys
from colas.grading.kinds import Choice, Function, Number, Parts, Proof

ROOT = Path(__file__).parents[1]
NAMES = sorted(path.name for path in (ROOT / "chapters").glob("[0-9][0-9]-*.md"))
pytestmark = pytest.mark.parametrize("name", NAMES, ids=lambda name: f"ch{name[:2]}")
CELL = re.compile(r"^```\{code-cell\}.*?^```$", re.M | re.S)
STEPS = ["Datos", "Modelo", "Diagrama", "Ecuaciones", "Cuentas", "Comprobación"]
NUMBER = re.compile(r"(\d+(?:\.\d+)?)(?: *\\(?:times|cdot) *10\^\{?(-?\d+))?")


def read(folder, name):
    return (ROOT / folder / name).read_text(encoding="utf-8")


def boxes(text, title):
    """The class and the body of each box whose title starts so."""
    box = rf"^(`{{3,}})\{{admonition\}} {title}[^\n]*\n:class: ([^\n]*)\n(.*?)^\1$"
    return [(kind, body) for _, kind, body in re.findall(box, text, re.M | re.S)]


def exercises(folder, name):
    """Each exercise's text, without its cells, beside its key."""
    texts = re.split(r"^## (?:Ejercicio|Solución) \S+$", read(folder, name), flags=re.M)[1:]
    keys = chapter_keys(int(name[:2])).items()
    return [(id_, CELL.sub("", text), key) for text, (id_, key) in zip(texts, keys, strict=True)]


def test_chapter_says_what_is_essential(name):
    ((_, body),) = boxes(read("chapters", name), "Antes de empezar")
    assert "**Lo esencial:**" in body and "**Puede esperar:**" in body


def test_chapter_has_one_or_two_worked_examples_with_every_step(name):
    text = read("chapters", name)
    examples = boxes(text, "Ejemplo resuelto")
    assert 1 <= len(examples) <= 2
    assert text.count("example-figure") == len(examples)
    for kind, body in examples:
        assert kind == "example"
        assert [step for step in re.findall(r"^\*\*(\w+)\.\*\*", body, re.M) if step in STEPS] == (
            STEPS
        )


def test_warnings_and_the_answers_to_predictions_are_folded(name):
    text = read("chapters", name)
    assert all("dropdown" in kind for kind, _ in boxes(text, "Ojo con los apuntes"))
    predictions = text.split("**Predice antes de mover.**")[1:]
    assert predictions
    for prediction in predictions:
        after = prediction[CELL.search(prediction).end() :].lstrip()
        assert after.startswith("```{admonition} Qué ha pasado\n:class: dropdown hint\n")


def test_no_result_is_a_bare_number_or_array(name):
    bare = []
    for folder in ("chapters", "exercises/solutions"):
        snapshot = read(f"tests/snapshots/{folder}", name.replace(".md", ".json"))
        for output in (output for cell in json.loads(snapshot) for output in cell["outputs"]):
            if "text/html" not in output.get("data", {}):
                text = "".join(output.get("text") or output["data"]["text/plain"])
                bare += re.findall(r"^(?:array\(.*|[\[\]()\d\s.,e+-]*\d[\]). ]*)$", text, re.M)
    assert bare == []


def test_worksheet_marks_programming_and_letters_options_unlike_parts(name):
    for id_, text, key in exercises("exercises", name):
        assert not isinstance(key, Function) or "de programación*" in text, id_
        options = set(re.findall(r"^ *- \*\*([A-F])\.\*\*", text, re.M))
        for part in key.parts if isinstance(key, Parts) else [key]:
            assert not isinstance(part, Choice) or part.value.upper() in options, id_


def test_every_solution_states_its_answer_in_the_text(name):
    for id_, text, key in exercises("exercises/solutions", name):
        if isinstance(key, Proof):
            continue
        (answer,) = re.findall(r"^\*\*Respuesta:\*\* .*", text, re.M)
        digits = re.sub(r"(?<=\d)(?:\s|\\,)(?=\d{3})", "", answer)
        stated = [float(f"{value}e{power or 0}") for value, power in NUMBER.findall(digits)]
        for part in key.parts if isinstance(key, Parts) else [key]:
            if isinstance(part, Number):
                assert pytest.approx(abs(part.value), rel=0.005, abs=0) in stated, (id_, part.label)
            elif isinstance(part, Choice):
                assert f"la {part.value.upper()}" in answer, id_
