"""`check` answers whatever it is given with a sentence."""

import io
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from colas import check
from colas.grading import Choice, Key, Number, Parts, Result, judge
from colas.grading.answers import parse_number

# Exercise 7.1 by hand: ρ = 3/4 and μ − λ = 1/12 per minute, so Wq = 9 and W = 12.


@pytest.mark.parametrize(
    "answer", [9, 9.04, "9,0", " 18/2 ", np.float32(9), np.array([9.0]), Fraction(9), Decimal(9)]
)
def test_any_spelling_of_the_right_number_passes(answer, capsys):
    assert check("7.1", answer)
    assert capsys.readouterr().out == "✓ Ejercicio 7.1. ¡Correcto!\n"


@pytest.mark.parametrize("text", ["0,75", "0.75", ",75", "3/4", "1,5 / 2", "75 %", "7.5E-1"])
def test_spellings_of_three_quarters(text):
    assert parse_number(text) == 0.75


@pytest.mark.parametrize("text", ["", "1/0", "1.000,5", "9 min", "nan", "2 3", "1_0", "3/4/"])
def test_text_that_is_not_a_number(text):
    assert math.isnan(parse_number(text))


@pytest.mark.parametrize(
    ("exercise", "answer", "expected"),
    [
        ("7.1", ..., "Aún no"),
        ("7.1", None, "Aún no"),
        ("7.1", "  ", "Aún no"),
        ("7.1", "nueve", "como un número"),
        ("7.1", math.nan, "como un número"),
        ("7.1", True, "como un número"),
        ("7.1", 10**400, "como un número"),
        ("7.1", 9 + 1j, "como un número"),
        ("7.1", math.inf, "finito"),
        ("7.1", -9, "negativa"),
        ("7.1", (0, 75), "llevan punto"),
        ("7.1", np.ones((2, 2)), "un solo número"),
        ("7.1", 12, "incluye el servicio"),
        ("7.1", 9.1, "Estás cerca"),
        ("7.1", "9 €", "mide otra cosa"),
        ("7.1", "9 h", "dos unidades de tiempo"),
        ("7.1", 50, "misma unidad"),
        ("1.1", 0.6, "qué casos cuentan"),
        ("1.1", 0.33, "al menos tres"),
        ("1.1", "0.326 min", "basta con el número"),
        ("17.5", 20, "No es ese número"),
        ("11.3", [50, 80.5], "Repasa el planteamiento"),
        ("18.5", [8, "15.000"], "miles sin separador"),
        ("3.4", [211, 2525], "redondear demasiado"),
        ("7.2", 0.4, "lista de 3 valores"),
        ("7.2", [0.4, 0.13], "lista de 3 valores"),
        ("7.2", [40, 0.13, 0.9], "entre 0 y 1"),
        ("7.2", [0.4, ..., 0.9], "Apartados correctos: 2 de 3."),
        ("5.2", [173.2, 7], "entero"),
        ("7.5", 4, "letra"),
        ("7.5", "z", "letra"),
        ("7.6", 3.2, "Se pide una función"),
        ("7.6", lambda lam, mu, p: 1 / 0, "ZeroDivisionError"),
        ("7.6", lambda lam: 1, "TypeError"),
        ("7.6", lambda lam, mu, p: None, "return"),
        ("7.6", lambda lam, mu, p: [1, 2], "debe devolver un número"),
        ("7.6", lambda lam, mu, p: 1, "(0.8, 1, 0.99)"),
        ("7.9", "qed", "no se corrige solo"),
        ("7.99", 1, "7.1, 7.2"),
        ("99.1", 1, "No existe"),
        (7.1, 9, "entre comillas"),
        (None, 9, "entre comillas"),
    ],
    ids=lambda value: None if isinstance(value, str) else type(value).__name__,
)
def test_a_bad_answer_gets_a_helpful_sentence(exercise, answer, expected, capsys):
    assert not check(exercise, answer)
    assert expected in capsys.readouterr().out


def test_lists_and_letters_in_their_usual_forms():
    assert check("7.2", np.array([0.4, 0.13, 0.9]))
    assert check("7.2", "40 %; 0,13; 9/10")
    assert check("7.5", " (D) ")


def test_the_worst_rounding_to_three_figures_passes():
    assert Number(1.004999).complaint(1.00) == ""
    assert Number(1.005001).complaint(1.01) == ""


def test_a_function_that_alters_its_arguments_does_not_spoil_the_key():
    def right(arrivals, departures, t):
        return sum(min(d, t) - min(a, t) for a, d in zip(arrivals, departures, strict=True)) / t

    assert not check("5.7", lambda arrivals, departures, t: arrivals.clear())
    assert check("5.7", right)


def states(result):
    return [verdict.state for verdict in result.verdicts]


def test_every_part_gets_its_own_line(capsys):
    result = check("9.1", [0.1, 0.75, 8.79])
    assert (result.score, result.correct) == (0, False)
    first, *parts = capsys.readouterr().out.splitlines()
    assert first == "✗ Ejercicio 9.1. Apartados correctos: 0 de 3."
    assert [line[:6] for line in parts] == ["  ✗ a)", "  ✗ b)", "  ✗ c)"]
    assert "Esa es la carga" in parts[1]
    assert "incluye el servicio" in parts[2]


def test_a_blank_is_pending_and_not_wrong(capsys):
    result = check("9.1", [0.0748, ..., ""])
    assert states(result) == ["right", "pending", "pending"]
    assert (result.score, bool(result)) == (1 / 3, False)
    assert check("7.1", ...).score == check("7.6", lambda *arguments: None).score == 0
    assert "✗" not in capsys.readouterr().out


def test_what_follows_from_a_wrong_part_is_told_so_and_earns_nothing():
    # 0.15/min of spare capacity: Wq = C/0.15.
    result = check("9.1", [0.0748, 0.75, 5])
    assert states(result) == ["right", "wrong", "carried"]
    assert "«b) P(esperar)»" in result.verdicts[2].message
    assert result.score == 1 / 3
    assert states(check("9.1", [0.1, 0.759, 5.06])) == ["wrong", "carried", "carried"]
    assert states(check("9.1", [0.1, 0.568, 3.79])) == ["wrong", "right", "right"]
    assert states(check("9.1", [0.0748, 0.75, 6])) == ["right", "wrong", "wrong"]


def test_only_an_accepted_part_moves_the_next_one():
    key = Parts(Number(0.9876, label="a"), Number(1 / 0.0124, label="b", working="1/(1 - a)"))
    assert judge(key, [0.988, 83.3])
    assert states(judge(key, [0.9876, 83.3])) == ["right", "wrong"]
    assert states(judge(key, [..., 83.3])) == ["pending", "wrong"]
    assert states(judge(key, [0.98, 50])) == ["wrong", "carried"]
    assert states(judge(key, [1, 83.3])) == ["wrong", "wrong"]


@pytest.mark.parametrize(("limit", "inside", "beyond"), [("max", 213.5, 215), ("min", 215, 213.4)])
def test_a_limit_has_a_side(limit, inside, beyond):
    key = Number(1500 / 7, limit=limit)
    assert key.complaint(inside) == key.complaint(214) == key.complaint(214.3) == ""
    assert "límite" in key.complaint(beyond)
    assert Number(1500 / 7).complaint(beyond) == ""


def test_keys_and_results_written_for_the_first_release_keep_working():
    class Even(Key):
        def complaint(self, answer):
            return "Es impar." if answer % 2 else ""

    assert (judge(Even(), 2).score, judge(Even(), 3).feedback) == (1, "Es impar.")
    assert (Result(True, "").score, Result(False, "No.").score) == (1, 0)
    key = Parts(Number(1, [(2, "Doble.")], label="x"), Choice("b", {}, label="y"))
    assert key.complaint([1, "B"]) == ""
    assert key.complaint([2, "b"]) == "x: Doble. Ya está bien: y."


def test_feedback_reaches_a_console_that_lacks_its_signs(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr("sys.stdout", console)
    check("9.1", [0.0748, 0.75, ...])
    assert "[bien] a) P(oficina vacía)" in console.buffer.getvalue().decode("cp1252")


def test_a_limit_written_with_four_figures_is_not_rounded_twice():
    most = Number(875 / 11, limit="max")  # 79.5454…
    assert [not most.complaint(text) for text in ("79.5", "79.55", "79.6")] == [True, True, False]
