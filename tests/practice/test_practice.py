"""The mechanism, on small families of its own."""

import hashlib
import json
import math
import pickle
import re
from pathlib import Path

import pytest

from colas import MM1, MMc, UnstableError
from colas.grading.arithmetic import evaluate
from colas.practice import (
    PUBLIC_SEEDS,
    Problem,
    deal,
    families,
    family,
    load_families,
    problem,
    published,
    table,
)
from colas.practice.chance import Chance
from colas.practice.retrace import MOST_OPERATIONS

HERE = Path(__file__).parent


def drawn(write, seed=0):
    return problem(family("propia", "Propia")(write), seed)


def chain(d):
    """Seven parts, each twice the one before."""
    x = d.step("Inicio", "x", d.given("u", 1) / 3)
    for i in range(7):
        x = d.step("Doble", f"x_{i}", 2 * x)
        d.ask("¿Cuánto?", f"Valor {i}", x)


def test_the_random_source_is_sha256_and_nothing_else():
    source = Chance("7-medias:0:0")
    for i in range(3):
        digest = hashlib.sha256(b"7-medias:0:0:%d" % i).hexdigest()
        assert source.pick(range(1000)) == int(digest, 16) % 1000
    assert {source.between(0.1, 0.3, 0.1) for _ in range(50)} == {0.1, 0.2, 0.3}
    with pytest.raises(TypeError, match="set"):
        source.pick({"a", "b"})


def test_a_wrong_part_is_followed_through_to_the_seventh():
    answers = [2 / 3, 4 / 3, 8 / 3, 16 / 3, 10, 20, 40]
    states = [verdict.state for verdict in drawn(chain).judge(answers).verdicts]
    assert states == ["right"] * 4 + ["wrong", "carried", "carried"]


def test_rounded_steps_pass_where_the_tolerance_alone_would_refuse_them():
    def write(d):
        rho = d.step("Carga", "ρ", d.given("λ", 14) / 15)
        d.ask("¿Cuánto?", "Valor", d.step("Cuadrado", "y", 1 / (1 - rho) ** 2))

    assert drawn(write).judge(1 / (1 - 0.933) ** 2)  # 222.8, for 225
    assert not drawn(write).judge([1 / (1 - 0.93) ** 2])


def test_a_coincidence_is_drawn_again_and_reported():
    @family("propia", "Propia")
    def square(d):
        x = d.pick([2, 3])
        d.ask("¿Cuánto?", "Cuadrado", x * x, (2 * x, "Eso es el doble."))

    assert {problem(square, seed).answer[0] for seed in range(20)} == {9}
    reasons = {reason for seed in range(20) for reason in square.draft(seed)[1]}
    assert reasons == {"«Cuadrado» coincide con el error «Eso es el doble.»"}


@pytest.mark.parametrize(
    ("write", "error", "words"),
    [
        (lambda d: d.ask("¿?", "X", 1, (1.01, "Casi.")), ValueError, "coincide con el error"),
        (lambda d: d.ask("¿?", "X", 1, (2, "A."), (2, "B.")), ValueError, "coinciden los errores"),
        (lambda d: d.ask("¿?", "X", 0), ValueError, "casi 0"),
        (lambda d: d.require(False), ValueError, "require"),
        (lambda d: d.ask("¿?", "X", math.nan), ValueError, "no es finito"),
        (lambda d: d.ask("¿?", "X", 1.2, probability=True), ValueError, "probabilidad"),
        (lambda d: d.ask("¿?", "X", 1.2, whole=True), ValueError, "entero"),
        (lambda d: d.ask("¿?", "X", MM1(2, 1).L), UnstableError, None),
        (lambda d: d.explain(MM1(1, 2))["Ws"], KeyError, "Tiene: λ, μ"),
        (lambda d: d.tell("Sin pregunta."), ValueError, "terminar con una pregunta"),
    ],
)
def test_a_faulty_family_is_told_why(write, error, words):
    with pytest.raises(error, match=words):
        drawn(write)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: problem("7-media", 1), "7-medias"),
        (lambda: problem("99-nada", 1), "families"),
        (lambda: problem(7, 1), "entre comillas"),
        (lambda: problem("7-medias", 1.5), "seed"),
        (lambda: families("siete"), "chapter"),
        (lambda: deal(20), "Solo hay problemas"),
        (lambda: Problem.from_dict({"format": 1}), "dañado"),
        (lambda: Problem.from_dict({"format": 2}), "más reciente"),
    ],
)
def test_bad_input_gets_a_clear_error(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()


def test_the_manuals_family_works_from_a_file(tmp_path):
    manual = (HERE.parents[1] / "docs" / "practice.md").read_text(encoding="utf-8")
    path = tmp_path / "mis_problemas.py"
    path.write_text(re.findall(r"(?s)```python\n(.*?)```", manual)[0], encoding="utf-8")
    (own,) = load_families(path)
    mine = problem(own, "Ana")
    rho = mine.data["lam"] * mine.data["hours"]
    assert mine.check(f"{mine.data['hours'] * rho / (1 - rho)} h").score == 1


def test_a_problem_stored_in_format_1_still_opens_and_judges(capsys):
    stored = json.loads((HERE / "format-1.json").read_text(encoding="utf-8"))
    old = Problem.from_dict(stored)
    assert (old.statement, old.solution) == (stored["statement"], stored["solution"])
    rate, one = old.data["rate"], old.data["one"]
    assert old.check([f"{1 / (60 / one - rate)} h", *[...] * 5]).score == 1 / 6
    assert "✓ a) Estancia en la primera (min): ¡Correcto!" in capsys.readouterr().out


def test_a_problem_shows_its_statement_and_keeps_its_model_quiet():
    shown = problem("7-medias", 0)
    assert shown.statement in shown._repr_markdown_()
    assert "M/M/1" in shown.title and "M/M/1" not in shown._repr_markdown_() + repr(shown)
    assert not re.search(r"[$\\]|\*\*", repr(shown) + repr(shown.solution))
    assert repr(pickle.loads(pickle.dumps(shown)).solution) == repr(shown.solution)


def test_a_table_keeps_its_rows_in_a_terminal():
    def write(d):
        d.tell(table(["Clase", "$λ$"], [[1, 0.1 * 3], [2, 15000]]))
        d.say(table(["n", "p"], [[0, 0.5]]))
        d.ask("¿Cuántas?", "Clases", 2, whole=True)

    assert "| Clase | λ |\n| --- | --- |\n| 1 | 0.3 |\n| 2 | 15 000 |\n" in repr(drawn(write))
    assert repr(drawn(write).solution) == "| n | p |\n| --- | --- |\n| 0 | 0.5 |\n\nRespuesta: 2."


def test_a_solution_groups_large_numbers_as_its_statement_does():
    def write(d):
        rate = d.step("Tasa", "μ", d.given("C", 4_800_000) / 8)
        d.ask("Con 4800000 bit/s, ¿cuántos bytes?", "Bytes por segundo", rate)

    assert r"\frac{4\,800\,000}{8} = 600\,000" in drawn(write).solution
    assert "600\xa0000\xa0por segundo" in drawn(write).solution
    assert "C = 4 800 000" in repr(drawn(write).solution)


@pytest.mark.parametrize(
    "model",
    [MMc(4, 1.5, servers=3), MMc(20, 1.5, servers=15), MMc(4, 1.5, servers=2, capacity=14)],
    ids=["sum", "recurrence", "weights"],
)
def test_a_long_explanation_still_gives_a_short_and_true_working(model):
    (part,) = drawn(lambda d: d.ask("¿Cuánto?", "Espera", d.explain(model)["Wq"])).parts
    assert evaluate(part.working) == pytest.approx(model.Wq)
    assert part.working.count("(") <= MOST_OPERATIONS


def test_the_published_versions_differ_and_use_public_seeds():
    versions = published("7-dimensionar")
    assert len({version.signature for version in versions}) == 20
    assert all(version.seed in PUBLIC_SEEDS for version in [*versions, deal(7), deal()])
    assert deal(7, seed=1) == deal(7, seed=1) != deal(7, seed=2)
