"""Wrong names are answered with the right ones, and `help` and the types say what there is."""

import copy
import dataclasses
import inspect
import pickle
import pydoc
import re
from abc import ABC

import pytest

import colas
from colas import MG1, MM1, Exponential, MarkovChain, MMc, replay, simulate
from colas.model import Model

MODELS = [
    kind for kind in vars(colas).values() if inspect.isclass(kind) and issubclass(kind, Model)
]
NAMES = vars(colas) | {"m": MM1(1, 2), "S": Exponential(2)}


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("m.P0", "MM1 no tiene P0. Usa pmf(0)."),
        ("m.rho", "Usa utilization"),
        ("m.Ls", "Usa L."),
        ("m.Ws", "Usa W."),
        ("m.wq", "Usa Wq."),
        ("m.troughput", "¿Querías decir throughput?"),
        ("m.zzz", "Tiene L, Lq, W, Wq, blocking"),
        ("Jackson([1], [[0]], 2).Ls", "Usa L."),
        ("S.var", "Usa variance."),
        ("MarkovChain([[1]]).pi", "Usa stationary."),
        ("replay([0], [1]).P0", "Usa time_shares(0)."),
        ("simulate(m, 100, 0).Ws", "Usa W."),
        ("setattr(m, 'lam', 3)", "crea otro"),
    ],
)
def test_a_wrong_attribute(typed, words):
    with pytest.raises(AttributeError, match=re.escape(words)):
        eval(typed, NAMES)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("MMc(1, 2, c=2)", "Usa servers. Se escribe MMc(lam, mu, servers, capacity=inf)."),
        ("MM1(1, 2, K=7)", "Usa capacity."),
        ("MM1(lambda_=1, mu=2)", "Usa lam."),
        ("MM1(1, 2, c=2)", "Para dar servers, usa el modelo MMc."),
        ("MG1(1, S, capacity=5)", "Para dar capacity, usa el modelo GGc."),
        ("MG1(1, S, K=5)", "Para dar capacity, usa el modelo GGc."),
        ("MG1(1, mu=2)", "Usa service (una ley, como Exponential(μ))."),
        ("FinitePopulation(1, 2, 1, K=5)", "Usa capacity o population."),
        ("ErlangA(1, 2, 1, 1, capacity=5)", "argumento capacity. Se escribe ErlangA("),
        ("MMc(1, 2)", "le falta el valor de servers"),
        ("MM1(1, 2, mu=3)", "mu dos veces"),
        ("MM1(0,8, 1,5)", "con punto"),
        ("MM1(0,8, mu=1)", "con punto"),
        ("Exponential(0,5)", "con punto"),
        ("Exponential(lam=2)", "Usa rate."),
        ("Uniform(a=1, b=2)", "Usa low."),
        ("PoissonProcess(rate=1)", "Usa lam."),
        ("erlang_b(a=1, servers=2)", "Usa load."),
        ("simulate(m, n=100)", "Usa customers."),
        ("kendall('M/M/c', 1, 2, c=2)", "Usa servers."),
        ("m.pmf()", "A pmf le falta el valor de n. Se escribe pmf(n)."),
    ],
)
def test_a_wrong_argument(typed, words):
    with pytest.raises(TypeError, match=re.escape(words)):
        eval(typed, NAMES)


def test_a_decimal_comma_that_leaves_a_rate_of_zero():
    with pytest.raises(ValueError, match=r"mu .* con punto"):
        MM1(2, 0, 5)


def test_errors_from_inside_are_left_alone():
    class Broken(MM1, ABC):
        @property
        def idle(self):
            return self.lam.missing

    with pytest.raises(AttributeError, match="'float' object has no attribute 'missing'"):
        _ = Broken(1, 2).idle
    with pytest.raises(TypeError, match="lambda"):
        colas.BirthDeath(lambda: 1, lambda n: 2)


@pytest.mark.parametrize(
    "thing",
    [MMc(1, 2, 3), MG1(1, Exponential(2)), Exponential(2), MarkovChain([[1]]), replay([0], [1])],
    ids=lambda thing: type(thing).__name__,
)
def test_python_still_probes_copies_and_pickles(thing):
    assert not hasattr(thing, "P0")
    assert not hasattr(thing, "__array__")
    for twin in (copy.copy(thing), copy.deepcopy(thing), pickle.loads(pickle.dumps(thing))):
        assert repr(twin) == repr(thing)


def test_functions_pickle_and_models_are_replaced():
    assert pickle.loads(pickle.dumps(simulate)) is simulate
    assert dataclasses.replace(MM1(1, 2), mu=3) == MM1(1, 3)


@pytest.mark.parametrize("model", MODELS, ids=lambda model: model.__name__)
def test_help_describes_every_parameter_and_measure(model):
    parameters, measures = (
        re.search(rf"{title}:\n((?:    .*\n?)+)", model.__doc__)[1].splitlines()
        for title in ("Parámetros", "Medidas")
    )
    assert [line.split()[0] for line in parameters] == list(inspect.signature(model).parameters)
    assert {*model.measures, "stable"} <= {line.split()[0] for line in measures}
    assert [line for line in parameters + measures if not re.search(r"[\w)] +[A-Z']", line)] == []
    page = pydoc.render_doc(model, renderer=pydoc.plaintext)
    assert page.index("Medidas:") < page.index("Method resolution order")
    assert "_SupportsArray" not in page


def test_a_model_labels_its_own_measures():
    class Idle(MM1):
        measures = ("idle",)
        idle = 0.5

    with pytest.raises(ValueError, match=r"idle .* _labels"):
        repr(Idle(1, 2))
    Idle._labels = {"idle": "Ocio"}
    assert re.search("Ocio +idle +0.5", repr(Idle(1, 2)))


PROGRAM = """
from typing import assert_type
from colas import *
from colas.validation import Floats

queue, law = MM1(1, 2), Exponential(2)
assert_type(queue.Wq, float)
assert_type(kendall("M/D/1", 1, 2).L, float)
assert_type(queue.pmf(0), float)
assert_type(queue.wait_cdf([1, 2]), Floats)
assert_type(Priority([1], [law]).W, Floats)
assert_type(Jackson([1], [[0]], 2).W, Floats)
assert_type(erlang_b(1, 2), float)
assert_type(simulate(queue).Wq, Estimate)
queue.Ws  # type: ignore[attr-defined]
law.var  # type: ignore[attr-defined]
MM1(1, 2, K=7)  # type: ignore[call-arg]
simulate(queue, n=7)  # type: ignore[call-arg]
"""


def test_a_type_checker_knows_the_measures_and_still_sees_typos():
    mypy = pytest.importorskip("mypy.api")
    report, _, status = mypy.run(["--strict", "--follow-imports=silent", "-c", PROGRAM])
    assert status == 0, report
