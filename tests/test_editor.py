"""What the site's editor runs in its worker."""

import pytest

from colas.grading.editor import CUT, MOST_PRINTED, run

HEAD = "def percentil_espera(lam, mu, p):\n"
RIGHT = f"import math\n{HEAD}    return max(0, math.log(lam / mu / (1 - p)) / (mu - lam))\n"


def attempt(code, setup="from colas import check"):
    printed = []
    return run(code, "7.6", "percentil_espera", setup, printed.append), "".join(printed)


@pytest.mark.parametrize(
    "code",
    [
        RIGHT,
        RIGHT + 'check("7.6", percentil_espera)',
        RIGHT.replace("percentil_espera", "f") + 'assert check("7.6", f)',
    ],
)
def test_a_solution_passes_with_or_without_the_notebooks_last_line(code):
    assert attempt(code) == ({"state": "right", "verdict": "✓ ¡Correcto!", "error": ""}, "")


def test_earlier_cells_run_first_and_earlier_attempts_leave_nothing():
    bare = RIGHT.removeprefix("import math\n")
    assert attempt(bare, setup="import math")[0]["state"] == "right"
    assert "NameError" in attempt(bare)[0]["error"]


@pytest.mark.parametrize(
    ("code", "error"),
    [
        (HEAD + "    x = 1\n    return x / 0", "Línea 3: return x / 0\nZeroDivisionError"),
        (HEAD + "return 1", "Línea 2: return 1\nIndentationError"),
        ("x = 1\nfrom colas import MM1\nMM1(2, 1).L", "Línea 3: MM1(2, 1).L\nUnstableError"),
        (HEAD + "    return percentil_espera(lam, mu, p)", "Línea 2: return percentil"),
        ("raise SystemExit", "Línea 1: raise SystemExit\nSystemExit"),
        ("\nn = input()", "Línea 2: n = input()\nRuntimeError: aquí no hay input"),
    ],
)
def test_an_error_shows_the_students_line(code, error):
    reply, _ = attempt(code)
    assert reply["state"] == "wrong" and reply["error"].startswith(error)


def test_a_missing_function_is_named():
    assert "No encuentro la función percentil_espera" in attempt("x = 1")[0]["verdict"]


def test_prints_and_the_last_value_are_shown_up_to_a_limit():
    _, printed = attempt(HEAD + "    print('dentro')\nprint('fuera')\n6 * 7")
    assert printed.startswith("fuera\n42\ndentro\n")
    reply, printed = attempt(RIGHT + "for _ in range(9999): print('x')")
    assert reply["state"] == "right" and printed == "x\n" * (MOST_PRINTED // 2) + CUT
