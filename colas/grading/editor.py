"""Runs what a student wrote in the site's editor, and checks it as the notebook's cell would."""

import ast
import io
import re
import traceback
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from typing import Any

from colas.grading.checker import check

FILE = "<tu código>"
CHECK_LINE = re.compile(r"(?:assert )?check\('([\d.]+)', (\w+)\)")
MOST_PRINTED = 5000
CUT = "\n… (el resto de lo que imprime no se muestra)\n"


class _Printed(io.TextIOBase):
    """Hands text over at once, since an endless loop never returns, but only so much of it."""

    def __init__(self, show: Callable[[str], object]) -> None:
        self.show, self.room = show, MOST_PRINTED

    def write(self, text: str) -> int:
        if text and self.room >= 0:
            self.show(text if len(text) <= self.room else text[: self.room] + CUT)
            self.room -= len(text)
        return len(text)


def _no_input(*_: object) -> str:
    raise RuntimeError("aquí no hay input(): los datos llegan como argumentos de la función")


def _located(error: BaseException, code: str) -> str:
    """The error under the innermost line of the student's code that led to it."""
    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if frame.f_code.co_filename == FILE]
    detail = str(error)
    if isinstance(error, SyntaxError) and error.filename == FILE:
        lines, detail = [error.lineno or 1], error.msg
    said = f"{type(error).__name__}: {detail:.500}".removesuffix(": ")
    if not lines:
        return said
    source = "".join(code.split("\n")[lines[-1] - 1 : lines[-1]]).strip()
    return f"Línea {lines[-1]}: {source:.200}\n{said}"


def _execute(code: str, exercise: str, name: str, names: dict[str, Any]) -> str:
    """Returns the name to check, which a `check` line pasted from a notebook may change."""
    body = ast.parse(code, FILE).body
    if body and (pasted := CHECK_LINE.fullmatch(ast.unparse(body[-1]))) and pasted[1] == exercise:
        body, name = body[:-1], pasted[2]
    last = body.pop() if body and isinstance(body[-1], ast.Expr) else None
    exec(compile(ast.Module(body, []), FILE, "exec"), names)
    if isinstance(last, ast.Expr):  # a notebook shows the value of a cell's last line
        value = eval(compile(ast.Expression(last.value), FILE, "eval"), names)
        if value is not None:
            print(repr(value))
    return name


def run(
    code: str, exercise: str, name: str, setup: str, show: Callable[[str], object]
) -> dict[str, str]:
    """Run `setup` and `code` afresh, and check the function `name`. Prints go to `show`.

    The reply has a `state` (right, wrong or pending), a `verdict` and, perhaps, an `error`.
    """
    names: dict[str, Any] = {"__name__": "__main__", "input": _no_input}
    printed, errors = _Printed(show), []

    def watched(*arguments: Any) -> Any:
        try:
            with redirect_stdout(printed):
                return names[name](*arguments)
        except (Exception, SystemExit) as error:
            errors.append(_located(error, code))
            raise

    def wrong(verdict: str, error: str = "") -> dict[str, str]:
        return {"state": "wrong", "verdict": f"✗ {verdict}", "error": error}

    with redirect_stdout(printed), redirect_stderr(printed):
        try:
            exec(setup, names)
            name = _execute(code, exercise, name, names)
        except (Exception, SystemExit) as error:
            return wrong("Tu código se detiene con un error.", _located(error, code))
        if name not in names:
            return wrong(f"No encuentro la función {name}: defínela con ese nombre.")
        with redirect_stdout(io.StringIO()):  # the verdict is shown apart from the prints
            result = check(exercise, watched if callable(names[name]) else names[name])
    state = {"✓": "right", "○": "pending"}.get(result.mark, "wrong")
    verdict = f"{result.mark} {result.feedback:.1000}"
    return {"state": state, "verdict": verdict, "error": "".join(errors[:1])}
