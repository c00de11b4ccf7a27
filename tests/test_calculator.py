"""The calculator's logic. Expected values are worked by hand, here or in chapter 21."""

import json
import math
import random

import pytest

from colas.calculator import FormError, calculate, form_for_page, reading, reply

FORM = form_for_page()
QUESTIONS = [(model, goal) for model, goals in FORM["shown"].items() for goal in goals]
TEXTS = {
    **{"llegadas": "120 por hora", "fuente": "cada 20 min", "servicio": "20 s", "plazo": "20 s"},
    **{"desviacion": "10 s", "servidores": "2", "capacidad": "6", "poblacion": "30"},
    **{"paciencia": "3 min", "tiempo": "40 s", "proporcion": "2 %", "coste_servidor": "9"},
    **{"coste_plaza": "0,5 €/h", "coste_espera": "30 €/h", "coste_perdida": "2 €"},
}
CENTRE = {"modelo": "mmc", "llegadas": "24/h", "servicio": "8 min", "busco": "coste"}
CENTRE |= {"coste_servidor": "30 €/h", "coste_espera": "1 €/min", "cuenta": "sistema"}


def measures(**texts):
    return dict(calculate(**texts).tables[-1].rows)


@pytest.mark.parametrize(
    "text",
    [
        *("30/h", "30 por hora", "30 a la hora", "0,5 clientes/min", "0.5 camiones por minuto"),
        *("720 al día", "2 min", "120 s", "1 min 60 s", "1/30 h", "cada 2 min", "λ = 30 h⁻¹"),
        *("Uno cada 2 minutos", "5 coches cada 10 min", "30 cada hora", "2 min por camión"),
    ],
)
def test_a_rate_has_many_spellings(text):
    assert reading.rate(text) == pytest.approx(30)


@pytest.mark.parametrize(
    "text",
    [
        *("30", "30 clientes", "30 por semana", "30/mes", "2 meses", "2 millones/h", "2 mil/h"),
        *("2k/s", "30 kbps", "30 €/h", "0/h", "0 min", "-3/h", "1e400/h", "1e-40 s", "cada"),
        *("cada 2", "cada 0 s", "cada semana", "1/0 s", "__import__('os')", "9" * 5000, "30 %"),
    ],
    ids=lambda text: text[:20],
)
def test_a_rate_is_never_guessed(text):
    with pytest.raises(ValueError, match=r"Escribe una tasa|mayor que 0|demasiado"):
        reading.rate(text)


def test_measures_come_with_their_units():
    found = measures(modelo="mm1", llegadas="40/h", servicio="1 min", plazo="3 min", unidad="h")
    assert found["Tiempo en el sistema (W)"] == "0.05 h (3 min)"  # 1/(60 − 40)
    assert found["Espera en cola (Wq)"] == "0.03333 h (2 min)"
    assert found["Caudal"] == "40/h"
    assert found["Probabilidad de pasar del plazo"] == f"{100 * 2 / 3 / math.e:.4g} %"


@pytest.mark.parametrize(
    ("texts", "label", "value"),
    [
        ({"modelo": "mm1k", "capacidad": 2}, "Probabilidad de bloqueo", "14.29 %"),  # 1/7
        ({"modelo": "mmcc", "servidores": 2}, "Probabilidad de bloqueo", "7.692 %"),  # 1/13
        ({"modelo": "mmck", "servidores": 2, "capacidad": 3}, "Sistema vacío (p₀)", "60.38 %"),
        ({"modelo": "mmc", "servidores": 2}, "Probabilidad de esperar", "10 %"),
        ({"modelo": "mminf"}, "Sistema vacío (p₀)", "60.65 %"),  # e^−0.5
        ({"modelo": "md1"}, "Espera en cola (Wq)", "0.5 min (30 s)"),
        ({"modelo": "mg1", "desviacion": "120 s"}, "Espera en cola (Wq)", "2.5 min"),
        ({"modelo": "finita", "servidores": 1, "poblacion": 2}, "Sistema vacío (p₀)", "40 %"),
        # Leaving as fast as one is served makes N a Poisson variable.
        ({"modelo": "abandonos", "servidores": 1}, "Clientes en el sistema (L)", "0.5"),
    ],
)
def test_each_model_gets_its_own_data(texts, label, value):
    shared = {"llegadas": "30/h", "fuente": "30/h", "servicio": "1 min", "paciencia": "60 s"}
    assert measures(**shared, **texts)[label] == value


@pytest.mark.parametrize("unit", ["auto", "ms", "h", "d"])
def test_the_cheapest_designs_are_chapter_21s_in_any_unit(unit):
    centre = calculate(**CENTRE, unidad=unit)
    assert centre.summary == "Lo más barato es tener 5 servidores: 372.8 €/h."
    # With four, 120 + 60 × 5.58573.
    assert [round(row[-1], 1) for row in centre.tables[0].rows[:3]] == [455.1, 372.8, 380.7]
    wash = {"modelo": "mm1k", "llegadas": "5/h", "servicio": "15 min", "coste_plaza": "0"}
    wash |= {"coste_espera": "6", "coste_perdida": "12 €", "unidad": unit}
    assert calculate(**CENTRE | wash).summary == "Lo más barato es tener 3 plazas: 30.98 €/h."


@pytest.mark.parametrize(
    ("texts", "said"),
    [
        ({"modelo": "mmcc", "busco": "bloqueo", "proporcion": "1 %"}, "18 servidores"),  # tables
        ({"modelo": "mmc", "busco": "puntualidad", "proporcion": "0,2"}, "14 servidores"),
        ({"modelo": "mm1", "busco": "estancia", "tiempo": "1 min"}, "(260/h)"),  # λ + 1/W
        # B(1, 1) is exactly a half.
        ({"modelo": "mmcc", "busco": "bloqueo", "proporcion": "1/2", "servicio": "18 s"}, "1 serv"),
    ],
)
def test_the_smallest_design(texts, said):
    data = {"llegadas": "100 cada 30 min", "servicio": "3 min", "plazo": "20 s"}
    assert said in calculate(**data | texts).summary


@pytest.mark.parametrize("unit", ["auto", "ms", "s", "h", "d"])
def test_a_load_of_exactly_one_is_unstable(unit):
    found = reply(FORM["example"] | {"servidores": "3", "unidad": unit})
    assert not found["stable"] and not found["tables"]
    assert "inestable" in found["summary"] and "inestable" in found["steps"]


@pytest.mark.parametrize(
    ("texts", "said"),
    [
        ({"coste_servidor": "0"}, "No hay un diseño más barato"),
        ({"llegadas": "1000/s"}, "inestable incluso con 1000"),
        ({"busco": "estancia", "tiempo": "5 min"}, "no se cumple ni con 1000 servidores"),
    ],
)
def test_a_design_that_does_not_exist_is_said_so(texts, said):
    assert said in reply(CENTRE | texts)["error"]


@pytest.mark.parametrize(
    ("texts", "names"),
    [
        ({"llegadas": "24", "servicio": "", "coste_servidor": "9 €/mes"}, 3),
        ({"modelo": "mm7"}, 1),
        ({"busco": "bloqueo"}, 1),
        ({"lambda": "3"}, 1),
    ],
)
def test_every_field_at_fault_is_named(texts, names):
    with pytest.raises(FormError) as raised:
        calculate(**CENTRE | texts)
    assert list(raised.value.faults) == list(texts)[:names]


@pytest.mark.parametrize(("model", "goal"), QUESTIONS)
def test_the_fields_shown_are_enough_and_noise_gets_a_message(model, goal):
    given = {name: TEXTS[name] for name in FORM["shown"][model][goal] if name in TEXTS}
    found = reply({"modelo": model, "busco": goal, **given})
    assert found["stable"] and "Comprobación" in found["steps"]
    assert 0.35 < max(found["chart"]["heights"]) <= 1 or found["chart"]["rules"][0][0] == "hline"
    noise = ["0", "1", "0 s", "2,5", "1e-9 s", "1e9 h", "1e9/s", "99,9 %", "<b>1</b>", "1e-300"]
    draw = random.Random(f"{model} {goal}")
    for name in given:
        spoilt = {"modelo": model, "busco": goal, **given, name: draw.choice(noise)}
        assert "<b>" not in json.dumps(reply(spoilt), allow_nan=False)


def test_the_chart_draws_the_law_to_its_own_axis():
    chart = reply({"modelo": "mm1", "llegadas": "1/h", "servicio": "2/h"})["chart"]
    top = float(chart["y"][-1][1])
    assert [top * height for height in chart["heights"][:3]] == pytest.approx([0.5, 0.25, 0.125])
    assert chart["rules"] == [("vline", 1.5 / len(chart["heights"]), "media: 1")]
