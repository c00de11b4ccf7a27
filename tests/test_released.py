"""What was released keeps working. Each folder of released/ was made with that release."""

import ast
import csv
import json
from importlib import import_module
from pathlib import Path

import pytest

from colas import cli
from colas._moved import MOVED
from colas.grading.checker import find_exercise
from tools.release import call_of, members_of, right_answer

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("released/*/record.json"))
releases = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def recorded(release, section):
    return json.loads((release / "record.json").read_text(encoding="utf-8"))[section]


def parameters(call):
    """The positional names, every name's default (None if required), and which stars it has."""
    given = ast.parse(f"def f{call or '()'}: ...").body[0].args
    positional = [argument.arg for argument in given.posonlyargs + given.args]
    values = [None] * (len(positional) - len(given.defaults)) + given.defaults + given.kw_defaults
    names = positional + [argument.arg for argument in given.kwonlyargs]
    defaults = {n: v and ast.unparse(v) for n, v in zip(names, values, strict=True)}
    return positional, defaults, {star for star in ("vararg", "kwarg") if getattr(given, star)}


def still_takes(new, old):
    """Whether every call that fitted the old signature means the same with the new one."""
    (positional, defaults, stars), (was, had, old_stars) = parameters(new), parameters(old)
    return (
        (positional if "vararg" in old_stars else positional[: len(was)]) == was
        and old_stars <= stars
        and all(name in defaults and value in (None, defaults[name]) for name, value in had.items())
        and all(value for name, value in defaults.items() if name not in had)
    )


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("(a, b=1, c=2, *, d=3)", True),
        ("(a=0, b=1)", True),
        ("(a, c=2, b=1)", False),
        ("(a, b=2)", False),
        ("(a, b)", False),
        ("(a, *, b=1)", False),
        ("(x, b=1)", False),
        ("(a, b=1, *, c)", False),
    ],
)
def test_the_comparison_of_signatures_can_fail(new, fits):
    assert still_takes(new, "(a, b=1)") == fits


def calls_by_member(members):
    return {name: "".join(call) for name, *call in (member.partition("(") for member in members)}


@releases
def test_names_are_where_they_were_and_take_the_same_calls(release):
    for name, was in recorded(release, "names").items():
        (thing,) = {
            id(t): t for t in (getattr(import_module(m), name) for m in was["from"])
        }.values()
        assert not was["call"] or still_takes(call_of(thing), was["call"]), name
        members = calls_by_member(members_of(thing)) if was["members"] else {}
        for member, call in calls_by_member(was["members"]).items():
            assert member in members, f"{name}.{member}"
            assert bool(call) == bool(members[member]), f"{name}.{member}"
            assert still_takes(members[member], call), f"{name}.{member}"


@pytest.mark.parametrize(("old", "new"), MOVED.items())
def test_a_moved_module_answers_at_its_old_address(old, new):
    assert import_module(old) is import_module(new)


def alike(was):
    if isinstance(was, list):
        return [alike(item) for item in was]
    return pytest.approx(was, rel=1e-6, abs=0) if isinstance(was, float) else was


@releases
def test_exercises_keep_their_ids_and_right_answers(release):
    for name, was in recorded(release, "exercises").items():
        _, key = find_exercise(name)
        now = right_answer(key)
        if isinstance(was, dict):  # a function may gain cases, at the end
            assert now["results"][: len(was["results"])] == alike(was["results"]), name
        else:
            assert now == alike(was), name
            assert was is None or key.complaint(was) == "", name


@releases
@pytest.mark.xdist_group("kernels")
def test_a_filled_in_worksheet_gets_the_same_columns_and_marks(release, tmp_path):
    def rows(path):
        with path.open(encoding="utf-8-sig", newline="") as file:
            return list(csv.reader(file, delimiter=";"))

    marks = tmp_path / "marks.csv"
    assert cli.main(["grade", str(release / "submissions"), "--csv", str(marks)]) == 0
    assert rows(marks) == rows(release / "marks.csv")
