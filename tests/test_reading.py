"""Typed arithmetic and units."""

import math
import random
import re

import pytest
from typed_answers import expressions, noise

from colas.grading import Number
from colas.grading.arithmetic import evaluate
from colas.grading.units import read_quantity


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1-4e^-3", 1 - 4 * math.exp(-3)),
        ("1-4e-3", 0.996),
        ("0.5^50", 2**-50),
        ("8,88·10^-16", 8.88e-16),
        ("8.88x10⁻¹⁶", 8.88e-16),
        ("3^4 e^(-3)/4!", 81 * math.exp(-3) / 24),
        ("1/2e", 0.5 / math.e),
        ("2^3^2", 512),
        ("-2^2", -4),
        ("60 ln 12", 60 * math.log(12)),
        ("ln(4)^2", math.log(4) ** 2),
        ("raíz(5) − 1", 5**0.5 - 1),
        ("log10(1000)", 3),
        ("1/2 %", 0.005),
        ("1 - 20%", 0.8),
        ("534 000", 534_000),
        ("0'75", 0.75),
    ],
)
def test_arithmetic(text, value):
    assert evaluate(text) == pytest.approx(value, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "text",
    [
        *["log(2)", "1 1/2", "(1", "1)", "()", "2^", "ln(0)", "(-8)^0.5", "0^-1", "0.5!", "a"],
        *["9^9^9^9", "171!", "1e300!", "__import__('os')", "(" * 400 + "1" + ")" * 400],
        *["-" * 900 + "1", "ln " * 300 + "1", "1^" * 400 + "1", "1+" * 10**5 + "1"],
    ],
    ids=lambda text: text[:12],
)
def test_what_has_no_value_or_no_end_is_not_a_number(text):
    assert math.isnan(evaluate(text))


@pytest.mark.parametrize(
    ("text", "label", "value"),
    [
        ("2,5 min", "Espera (s)", 150),
        ("3/4 h", "Estancia (min)", 45),
        ("540s", "Espera (min)", 9),
        ("Wq ≈ 9 Minutos.", "Espera (min)", 9),
        ("8 min y 15 s", "Espera (min)", 8.25),
        ("12 horas", "Tiempo (días)", 0.5),
        ("250 µs", "Espera (ms)", 0.25),
        ("2 s²", "Varianza (ms²)", 2e6),
        ("0,5 clientes/min", "Clientes por hora", 30),
        ("2 al minuto", "Lavados por hora", 120),
        ("8 h^-1", "Piezas por hora", 8),
        ("7 lavados", "Lavados por hora", 7),
        ("80 €", "Coste (€/h)", 80),
        ("48 euros al día", "Coste (€/h)", 2),
        ("8800 kbps", "Caudal (Mbit/s)", 8.8),
        ("4 canales", "Respuesta", 4),
        ("0,3 paquetes por ranura", "Caudal", 0.3),
        ("50 millones", "Millones de paquetes", 50),
    ],
)
def test_a_unit_is_converted_to_the_one_asked_for(text, label, value):
    assert Number(1, label=label).read(text) == pytest.approx(value)


def test_a_unit_is_never_just_dropped():
    for text, unit in [("9 min", ""), ("9/h", "min"), ("9 h", "/h"), ("9 s", "s²"), ("9 €", "s")]:
        assert read_quantity(text, unit) is None, text
    for text in ["15 mil", "3 k", "9 m", "min", "9 min 30", "9 € 30 s"]:
        assert math.isnan(read_quantity(text, "min")), text


def test_random_expressions_have_the_value_they_were_built_with():
    for text, value in expressions(1000):
        assert read_quantity(text) == pytest.approx(value, rel=1e-9, abs=1e-9), text


def test_random_text_always_gets_a_reply():
    key = Number(12, label="Espera (min)")
    assert len({key.complaint(text) for text in noise(4000)}) > 6


def test_all_that_the_first_release_read_keeps_its_value():
    decimal = r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:e[+-]?[0-9]+)?"
    released = re.compile(rf"({decimal})(?:\s*/\s*({decimal}))?\s*(%?)")
    rng, read = random.Random(3), 0
    for _ in range(20_000):
        text = "".join(rng.choices("001257999.,eE+−-/ \t%", k=rng.randint(1, 9)))
        if match := released.fullmatch(text.strip().lower().replace("−", "-")):
            top, bottom = (float(part.replace(",", ".")) for part in (match[1], match[2] or "1"))
            if bottom:
                assert read_quantity(text, "min") == top / bottom / (100 if match[3] else 1), text
                read += 1
    assert read > 2000
