"""Every worksheet, solution and key of the book, held to the same rules."""

import re
from pathlib import Path

import jupytext
import pytest

import colas
from colas.grading.arithmetic import evaluate
from colas.grading.checker import chapter_keys, chapters, complaint_about
from colas.grading.kinds import Choice, Function, Number, Parts, Proof

EXERCISES = Path(__file__).parents[1] / "exercises"
WORKSHEETS = sorted(EXERCISES.glob("[0-9][0-9]-*.md"))
worksheets = pytest.mark.parametrize("worksheet", WORKSHEETS, ids=lambda path: f"ch{path.name[:2]}")
# The only parts in which honest rounding moves the answer by 1 % or more.
ROUNDING_MATTERS = {"5.3b", "9.4a", "10.5b", "13.5a", "13.8b", "17.7a"}


def keys_of(worksheet):
    return chapter_keys(int(worksheet.name[:2]))


def graded(worksheet):
    return [name for name, key in keys_of(worksheet).items() if not isinstance(key, Proof)]


def parts_of(worksheet):
    for name, key in keys_of(worksheet).items():
        for part in key.parts if isinstance(key, Parts) else [key]:
            yield name, part


def among_right_answers(key, part, answer):
    """The verdict on one part when the others are right, so that its working comes into play."""
    if not isinstance(key, Parts):
        return key.verdicts(answer)[0]
    answers = [answer if other is part else other.value for other in key.parts]
    return key.verdicts(answers)[key.parts.index(part)]


def test_every_chapter_with_keys_has_a_worksheet():
    assert [int(path.name[:2]) for path in WORKSHEETS] == chapters() != []


@worksheets
def test_worksheet_solution_and_keys_list_the_same_exercises(worksheet):
    statements = worksheet.read_text(encoding="utf-8")
    solutions = (EXERCISES / "solutions" / worksheet.name).read_text(encoding="utf-8")
    names = list(keys_of(worksheet))
    assert names == [f"{int(worksheet.name[:2])}.{i + 1}" for i in range(len(names))]
    assert re.findall(r"^## Ejercicio (\S+)$", statements, re.M) == names
    assert re.findall(r"^## Solución (\S+)$", solutions, re.M) == names
    assert re.findall(r"\[Solución (\S+)\]\(solutions/", statements) == names
    assert statements.count("<summary>Ver la pista</summary>") == len(names)
    assert re.findall(r'^assert check\(\s*"(\S+)"', solutions, re.M) == graded(worksheet)


@worksheets
def test_an_untouched_worksheet_runs_to_its_end_and_passes_nothing(worksheet, monkeypatch):
    replies = {}
    monkeypatch.setattr(colas, "check", lambda *a: replies.update({a[0]: complaint_about(*a)}))
    namespace = {}
    for cell in jupytext.read(worksheet).cells:
        if cell.cell_type == "code":
            exec(cell.source, namespace)
    assert list(replies) == graded(worksheet)
    assert all("aún no" in reply.lower() for reply in replies.values()), replies


@worksheets
def test_three_significant_figures_pass_and_one_percent_off_fails(worksheet):
    keys = keys_of(worksheet)
    for name, part in parts_of(worksheet):
        if isinstance(part, Number):
            assert part.complaint(f"{part.value:.3g}") == "", name
            letter = "abcde"[getattr(keys[name], "parts", (part,)).index(part)]
            slack = 0.025 if name + letter in ROUNDING_MATTERS else 0.01
            for factor in (1 - slack, 1 + slack):
                verdict = among_right_answers(keys[name], part, part.value * factor)
                assert verdict.state == "wrong", (name, part.label)
            assert not part.probability or 0 <= part.value <= 1, name


@worksheets
def test_every_listed_mistake_fails_with_its_own_feedback(worksheet):
    for name, part in parts_of(worksheet):
        if isinstance(part, Proof):
            continue
        assert part.mistakes, f"{name} knows no usual mistake"
        mistakes = part.mistakes.items() if isinstance(part, Choice) else part.mistakes
        for mistake, feedback in mistakes:
            assert part.complaint(mistake) == feedback, name
            if isinstance(part, Number):
                verdict = among_right_answers(keys_of(worksheet)[name], part, f"{mistake:.3g}")
                assert verdict.message == feedback, name
        if isinstance(part, Function):
            assert part.complaint(part.reference) == "", name


@worksheets
def test_feedback_does_not_quote_the_answer(worksheet):
    for name, part in parts_of(worksheet):
        if isinstance(part, Number) and part.value not in (0, 1):
            for _, feedback in part.mistakes:
                assert f"{part.value:.3g}" not in re.findall(r"\d+(?:\.\d+)?", feedback), name


@worksheets
def test_every_working_gives_the_keys_value_from_earlier_parts_alone(worksheet):
    for name, key in keys_of(worksheet).items():
        earlier = {}
        for letter, part in zip("abcd", getattr(key, "parts", [key]), strict=False):
            if isinstance(part, Number):
                for way in filter(None, part.working.split("=")):
                    # 9.3 states Erlang C with four figures.
                    assert evaluate(way, earlier) == pytest.approx(part.value, rel=5e-5), name
                earlier[letter] = part.value


@worksheets
def test_labels_are_distinct_and_their_units_can_be_typed(worksheet):
    for name, key in keys_of(worksheet).items():
        parts = [part for part in getattr(key, "parts", [key]) if isinstance(part, Number)]
        assert len({part.label.split(") ", 1)[-1] for part in parts}) == len(parts), name
        for part in parts:
            assert part.complaint(f"{part.value:.4g} {part.unit}") == "", name
