"""What an explanation says, and how it is laid out."""

import io
import re
from dataclasses import dataclass

import numpy as np
import pytest

from colas import (
    GM1,
    MG1,
    MM1,
    TDMA,
    Aloha,
    BirthDeath,
    ClosedNetwork,
    Deterministic,
    Erlang,
    ErlangA,
    GGc,
    Jackson,
    MarkovChain,
    MMc,
    Moments,
    Priority,
    TcpRandomLosses,
    Vacations,
)
from colas.explanations import explain
from colas.explanations.sheet import Sheet
from colas.explanations.terms import Number
from colas.model import Model

D = Deterministic
SAMPLE = [
    MMc(2, 1, 3),
    MMc(3, 2, 2, 6),
    ErlangA(3, 1, 2, 0.5),
    GM1(D(2), 1),
    GM1(D(2), 1, 3),
    Vacations(0.5, D(1), Erlang(2, mean=3), gated=True),
    Priority([0.3, 0.2], [D(1), D(2)], preemptive=True),
    Jackson([1, 0], [[0, 0.6], [0.2, 0.1]], [3, 1], [1, 2]),
    ClosedNetwork(3, [1, 2], [3, 5], [1, 2]),
]


def words(model):
    return " ".join(str(explain(model)).split())


def measures(model):
    return {step.measure: step for step in explain(model).steps}


def test_erlang_c_by_the_books_route():
    # By hand, with a = 2 and c = 3: 1/p0 = 1 + 2 + 2 + 4 = 9, and C = 4/9.
    text = words(MMc(2, 1, 3))
    assert "= 1 + 2 + 2^2/2! + 2^3/(3!·(1 - 0.6667)) = 9" in text
    assert "Wq = C/(c·μ - λ) = 0.4444/(3·1 - 2) = 0.4444" in text
    assert text.index("M/M/3") < text.index("es estable") < text.index("Erlang")


def test_digits_are_added_only_where_they_are_needed():
    assert measures(MM1(1, 3))["L"].arithmetic == "0.3333/(1 - 0.3333)"
    # 1 − ρ = 1/3001 needs four figures of its own, and ρ shows them from the start.
    near = measures(MM1(3000, 3001))
    assert near["L"].arithmetic == "0.9996668/(1 - 0.9996668)"
    assert repr(near["utilization"]).endswith("= 0.9996668")
    # Nothing subtracts this load, but it is said to be under 1.
    assert "= 0.99999 Como ρ < 1" in words(GM1(D(1), 1.00001))


@pytest.mark.parametrize("model", SAMPLE, ids=lambda model: model.name)
def test_no_value_is_read_from_the_model(model, monkeypatch):
    before = str(explain(model))
    for name in (*model.measures, "pmf", "cycle_rate", "conserved_wait"):
        monkeypatch.setattr(type(model), name, property(lambda _: pytest.fail("read")), False)
    assert str(explain(model)) == before


@pytest.mark.parametrize("model", SAMPLE, ids=lambda model: model.name)
def test_each_medium_gets_its_own_notation(model):
    explanation = explain(model)
    text, markdown = str(explanation), explanation._repr_markdown_()
    assert max(map(len, text.splitlines())) < 80
    assert not set(text) & set("$\\{}_`")
    formulas = "".join(re.findall(r"\$+(.+?)\$+", markdown, re.S))
    assert formulas.isascii() and formulas.count("{") == formulas.count("}")
    assert not re.search("^#", markdown, re.M)  # a heading would enter the page's contents


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (MM1(5, 4), "ρ = λ/μ = 5/4 = 1.25"),
        (MMc(0.3, 0.1, 3), "ρ = a/c = 3/3 = 1"),
        (ErlangA(3, 1, 2, 0), "ρ = a/c = 3/2 = 1.5"),
        (MG1(2, D(1)), "ρ = λ·E[S] = 2·1 = 2"),
        (GM1(D(1), 1), "ρ = λ/μ = 1/1 = 1"),
        (GGc(D(1), D(3), 2), "ρ = a/c = 3/2 = 1.5"),
        (Vacations(1, D(1), D(1)), "ρ ≥ 1"),
        (Priority([2, 1], [D(1), D(1)]), "σ₀ ≥ 1"),
        (Jackson([2, 0], [[0, 1], [0, 0]], [3, 1]), "ρ₁ = λ₁/μ₁ = 2/1 = 2"),
        (TDMA(1, 4), "λ ≥ 1"),
    ],
)
def test_an_unstable_model_says_why(model, reason):
    assert "inestable" in words(model) and reason in words(model)
    assert set(measures(model)) <= {""}


@dataclass(frozen=True, repr=False)
class Homemade(Model):
    pass


@pytest.mark.parametrize(
    ("model", "advice"),
    [
        (GGc(Erlang(2, mean=2), Erlang(2, mean=1)), "simulate(modelo)"),
        (GGc(Erlang(2, mean=2), Erlang(2, mean=1), 2), "approx_Wq"),
        (GGc(Erlang(2, mean=2), Erlang(2, mean=1), 2, 4), "simulate(modelo)"),
        (GM1(Moments(2, 1), 1), "Gamma"),
        (MarkovChain(np.eye(2)), "absorption"),
        (MarkovChain(np.full((20, 20), 0.05)), "stationary"),
        (BirthDeath([0, 1], [0, 1]), "distribution"),
        (BirthDeath(lambda n: 2, lambda n: 1), "inestable"),
        (Aloha(capture=True), "best_load"),
        (TcpRandomLosses(0.1, Erlang(2, mean=3), autocovariance=lambda k: 0), "mean_window"),
        (ErlangA(2, 1, 1, 1e-9), "calculadora"),
        (MMc(1e20, 1, 5, 5), "calculadora"),  # 1 − Pb has no digits left
        (GGc(Erlang(2, mean=2), Erlang(2, mean=1), 2, 2), "bloqueo"),
        (Homemade(), "simulate(modelo)"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_with_no_solution_by_hand_it_says_what_to_do(model, advice):
    assert advice in words(model)


def test_kingman_is_offered_as_an_approximation():
    steps = measures(GGc(Erlang(2, mean=2), Erlang(2, mean=1)))
    assert steps["approx_Wq"].value == pytest.approx(0.5) and "Wq" not in steps


@pytest.mark.parametrize(("given", "said"), [("M/M/1", "str"), (None, "NoneType"), (MM1, "clase")])
def test_anything_else_is_refused(given, said):
    with pytest.raises(TypeError, match=f"necesita un modelo.*{said}"):
        explain(given)


def test_it_prints_on_a_console_with_no_greek(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr("sys.stdout", console)
    print(explain(MMc(2, 1, 3)), flush=True)
    assert "a = lambda/mu = 2/1 = 2" in console.buffer.getvalue().decode("cp1252")


def test_a_check_that_fails_says_so():
    sheet = Sheet()
    sheet.check("", Number(1, "L"), Number(1.01))
    assert "No coincide" in str(sheet.finish())
