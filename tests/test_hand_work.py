"""The checker accepts what a calculator gives with few figures, and no wrong idea close by."""

import ast
import math
import operator
from decimal import ROUND_HALF_UP, Context
from itertools import product
from pathlib import Path

import pytest

from colas.grading import Number, Parts, judge
from colas.grading.checker import chapter_keys, chapters, find_exercise
from colas.grading.working import letters_in

LINES = Path(__file__).with_name("hand_work.txt").read_text(encoding="utf-8").splitlines()
WORK = dict(line.split(" ", 1) for line in LINES if not line.startswith("#"))
KEYPAD = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    "exp": math.exp,
    "ln": math.log,
    "sqrt": math.sqrt,
}
# Rounding every step spoils these. The checker says so, and accepts more figures.
SPOILT = {("3.4", 3), ("3.4", 4)}


def calculate(node, earlier, figures):
    """Independent of the checker's own calculator: Python parses, and `decimal` rounds."""
    match node:
        case ast.Constant(value):
            return value
        case ast.Name(name):
            return earlier.get(name, name)
        case ast.UnaryOp(ast.USub(), operand):
            return -calculate(operand, earlier, figures)
        case ast.BinOp(left, op, right):
            key, operands = type(op), [left, right]
        case ast.Call(ast.Name(key), operands):
            pass
    exact = KEYPAD[key](*(calculate(operand, earlier, figures) for operand in operands))
    return float(Context(figures, ROUND_HALF_UP).create_decimal(f"{exact:.13g}"))


def attempts(exercise, figures):
    """A list of answers for each way of working."""
    parts = [part.split("=") for part in WORK[exercise].replace("^", "**").split(";")]
    for way in range(max(map(len, parts))):
        answers = {}
        for letter, ways in zip("abcde", parts, strict=False):
            tree = ast.parse(ways[min(way, len(ways) - 1)].strip(), mode="eval")
            answers[letter] = calculate(tree.body, answers, figures)
        yield list(answers.values())


def verdicts(exercise, answers):
    key = find_exercise(exercise)[1]
    return judge(key, answers if isinstance(key, Parts) else answers[0]).verdicts


def test_every_numerical_exercise_is_worked():
    keys = {name: key for chapter in chapters() for name, key in chapter_keys(chapter).items()}
    numerical = [
        name
        for name, key in keys.items()
        if any(isinstance(part, Number) for part in getattr(key, "parts", [key]))
    ]
    assert list(WORK) == numerical


@pytest.mark.parametrize("exercise", WORK)
def test_rounding_every_step_is_accepted(exercise):
    for figures in (3, 4, 6):
        for answers in attempts(exercise, figures):
            faults = [v.message for v in verdicts(exercise, answers) if v.state != "right"]
            if (exercise, figures) in SPOILT:
                assert all("al redondear demasiado" in fault for fault in faults), answers
            else:
                assert not faults, (figures, answers)


@pytest.mark.parametrize(
    ("exercise", "answers"),
    [
        ("12.7", [2.67, 9.35, 9.72]),
        ("13.5", [0.68, 266]),
        ("5.3", [3.67 - 2.76, 0.762, 1.64]),
        ("3.4", [((1 + 1.105) / 2) ** 100, 2525]),
        ("3.4", [167, 2525]),
        ("13.8", [0.189, 0.1586]),
        ("12.4", [375, 214]),
        ("12.4", [375, 214.3]),
        ("12.4", [375, 0.429 * 500]),
        ("3.10", [0.25, 0.151]),
        ("17.7", [0.2 - 0.316, 16]),
        # Three figures in some steps, and four in others.
        ("19.9", [0.069, 180, 642]),
        ("6.3", [0.214, 0.241, 1.67]),
        ("6.4", [0.561, 6.17]),
        ("8.2", [2.27, 28.74]),
        ("9.3", [0.322, 89.3, 196]),
    ],
)
def test_other_honest_work_is_accepted(exercise, answers):
    assert {verdict.state for verdict in verdicts(exercise, answers)} == {"right"}


@pytest.mark.parametrize(
    ("exercise", "answers", "diagnosis"),
    [
        ("3.4", [168, 2500], "cuadrado de la media"),
        ("3.10", [0.25, 0.149], "densidad"),
        ("3.10", [0.25, 0.152], "un solo término"),
        ("6.8", [0.5, 1 / 99, "c"], "estado 98"),
        ("15.8", [0.283, 13.57], "media en el exponente"),
        ("12.4", [375, 215], "no se cumple la condición"),
        ("7.4", [37.6], "no se cumple la condición"),
        ("12.7", ["8/3", "28/3", 9.9], "Estás cerca"),
        # 266 follows from 0.68, and not from 0.677.
        ("13.5", [0.677, 266], "redondear demasiado"),
    ],
)
def test_a_wrong_idea_close_to_the_answer_is_refused_and_named(exercise, answers, diagnosis):
    (fault,) = [verdict for verdict in verdicts(exercise, answers) if verdict.state != "right"]
    assert fault.state == "wrong"
    assert diagnosis in fault.message


@pytest.mark.parametrize(
    ("exercise", "answers"), [("8.9", [6, 382]), ("18.6", [149, 12, 228 / 0.869])]
)
def test_a_wrong_part_earns_nothing_by_leading_close_to_the_next_answer(exercise, answers):
    assert verdicts(exercise, answers)[-1].state == "carried"


def test_no_known_mistake_gets_in_behind_earlier_parts_that_were_barely_accepted():
    for exercise in WORK:
        parts = getattr(find_exercise(exercise)[1], "parts", [])
        for i, part in enumerate(parts):
            if not letters_in(getattr(part, "working", "")):
                continue
            edges = [
                [p.value] if p.whole else [0.9951 * p.value, 1.0049 * p.value] for p in parts[:i]
            ]
            for earlier, (mistake, _) in product(product(*edges), part.mistakes):
                answers = [*earlier, f"{mistake:.3g}", *[...] * (len(parts) - i - 1)]
                assert verdicts(exercise, answers)[i].state != "right", (exercise, answers)
