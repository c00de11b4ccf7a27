"""Carries answers out of a student's kernel as plain JSON, and judges them from that alone."""

import ast
import builtins
import copy
import io
import json
import os
import re
import sys
from typing import Any

from colas.grading.answers import as_letter, as_list, as_number, is_blank
from colas.grading.checker import find_exercise, judge
from colas.grading.kinds import Choice, Function, Key, Number, Parts
from colas.grading.verdicts import Result, Verdict

UNREADABLE = "?"  # an answer that no key accepts
LONGEST_RECORD = 100_000
PART = re.compile(r"[1-9]\d{0,2}[a-z]")  # of an assigned problem: 2b
ERRORS = {"StdinNotImplementedError": "pide datos con input()", "SystemExit": "llama a exit()"}


def error_note(name: str, message: str) -> str:
    """An error's name; and the module, if one is missing, since the lecturer can install it."""
    module = re.match(r"No module named '([\w.]{1,50})'", message)
    return ERRORS.get(name, name[:50]) + (f" (falta {module[1]})" if module else "")


def as_data(key: Key, answer: Any) -> object:
    """What the key reads in an answer; for a function, what it returns on each of the cases."""
    if is_blank(answer):
        return None
    if isinstance(key, Number):
        value = key.read(answer)
        return UNREADABLE if value is None else value
    if isinstance(key, Choice):
        return as_letter(answer)
    if isinstance(key, Parts):
        entries = as_list(answer) or []
        if len(entries) == len(key.parts):
            data = list(map(as_data, key.parts, entries))
            return None if all(map(is_blank, data)) else data
    if isinstance(key, Function):
        try:
            results = [answer(*copy.deepcopy(case)) for case in key.cases]
        except (Exception, SystemExit) as error:
            failure = {"error": error_note(type(error).__name__, str(error))}
            return failure if callable(answer) else UNREADABLE
        if all(map(is_blank, results)):
            return None
        return [[as_number(entry) for entry in as_list(got) or [got]] for got in results]
    return UNREADABLE


def as_written(answers: tuple[object, ...]) -> object:
    """An answer whose key stays outside the kernel: a text, a number, or a list of numbers."""
    answer = answers[0] if len(answers) == 1 else answers or None  # 0,75 comes as two
    if is_blank(answer):
        return None
    if isinstance(answer, list | tuple):
        return list(map(as_number, answer))
    return answer if isinstance(answer, str) else as_number(answer)


def judge_data(key: Key, data: object) -> Result:
    """What `check` makes of the answer that `as_data` turned into this data."""
    if isinstance(key, Function) and data is not None:
        complete = isinstance(data, list) and len(data) == len(key.cases)
        complaint = key.judge(data) if isinstance(data, list) and complete else "Tu función falla."
        return Result.of([Verdict.of(complaint)])
    return judge(key, data)


def is_right(key: Key, data: object) -> bool:
    return judge_data(key, data).correct


class _RedirectChecks(ast.NodeTransformer):
    """Sends `check("7.1", …)` to the recorder, even if `check` was redefined or never imported.

    So too `responder("1a", …)`, which an assigned notebook defines for itself.
    """

    def visit_Call(self, node: ast.Call) -> ast.AST:
        match node:
            case ast.Call(
                ast.Name("check") | ast.Attribute(attr="check"), [ast.Constant(name), *_]
            ):
                if find_exercise(name):
                    node.func = ast.copy_location(ast.Name("_colas_check", ast.Load()), node.func)
            case ast.Call(ast.Name("responder"), [ast.Constant(str(name)), *_]):
                if PART.fullmatch(name):
                    node.func = ast.copy_location(ast.Name("_colas_answer", ast.Load()), node.func)
        return self.generic_visit(node)


class _Discard(io.StringIO):
    def write(self, text: str) -> int:
        return len(text)

    def __setattr__(self, name: str, value: object) -> None:
        """IPython would replace `write` with one that keeps a copy of all that is printed."""


def install(shell: Any, records: str, folder: str, exercises: list[str]) -> None:
    """Run in the student's kernel: from now on, `check` appends each answer to `records`."""

    def record(name: str, data: object) -> None:
        line = json.dumps([name, data])
        with open(records, "a", encoding="ascii") as file:
            print(line if len(line) < LONGEST_RECORD else json.dumps([name, UNREADABLE]), file=file)

    def check(exercise: str, answer: object = None) -> Result:
        if not (found := find_exercise(exercise)):
            return Result(False, "")
        name, key = found
        data = as_data(key, answer)
        record(name, data)
        return judge_data(key, data)

    for exercise in exercises:
        find_exercise(exercise)  # loading the keys must not use up a cell's time
    for module in ("colas", "colas.grading", "colas.grading.checker"):
        vars(sys.modules[module])["check"] = check
    vars(builtins)["_colas_check"] = check
    vars(builtins)["_colas_answer"] = lambda part, *answer: record(part, as_written(answer))
    shell.ast_transformers.append(_RedirectChecks())
    # IPython's own exit() would end the kernel a moment later, during an innocent cell.
    shell.user_ns.update(exit=sys.exit, quit=sys.exit)
    sys.stdout, sys.stderr = _Discard(), _Discard()
    os.chdir(folder)


def read_records(path: str) -> list[tuple[str, object]]:
    """The exercises and answers in a file of records, which is then emptied."""
    records = []
    with open(path, "a+b") as file:
        file.seek(0)
        while line := file.readline(2 * LONGEST_RECORD):
            try:
                name, data = json.loads(line)
            except (ValueError, TypeError, RecursionError):
                continue  # a kernel can die in the middle of a line
            if found := find_exercise(name):
                records.append((found[0], data))
            elif isinstance(name, str) and PART.fullmatch(name):
                records.append((name, data))
        file.truncate(0)
    return records
