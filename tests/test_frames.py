"""Tables as data frames: whole, and with numbers that are still numbers."""

import math
import sys

import numpy as np
import pytest

from colas import (
    MM1,
    Exponential,
    Jackson,
    Log,
    MarkovChain,
    Priority,
    fit,
    replay,
    simulate,
    sweep,
)
from colas.display import Table


def test_a_model_gives_its_measures_unrounded_and_nan_where_there_is_none():
    assert MM1(1, 4).to_frame().set_index("Atributo")["Valor"]["L"] == pytest.approx(1 / 3, 1e-14)
    values = MM1(4, 1).to_frame()["Valor"]
    assert values.dtype == float and values.isna().all()


def test_arrays_become_a_column_per_entry():
    frame = Priority([0.2, 0.3], [Exponential(1)] * 2).to_frame().set_index("Atributo")
    assert frame.loc["Wq", ["Valor[0]", "Valor[1]"]].tolist() == pytest.approx([0.625, 1.25])
    series = Jackson([2, 0], [[0, 1], [0, 0]], mu=[3, 4])
    assert series.to_frame()["L"].tolist() == pytest.approx([2, 1])
    frame = sweep(series, mu=[2, 4], cost=lambda m: m.L.sum()).to_frame()
    assert frame["L[1]"].tolist() == pytest.approx([math.nan, 1], nan_ok=True)
    assert frame["Coste"].tolist() == pytest.approx([math.inf, 2])


def test_what_a_display_cuts_short_is_whole():
    frame = replay(np.arange(50), np.full(50, 1.5), capacity=1).to_frame()
    assert frame["Destino"].tolist() == ["atendido", "perdido"] * 25
    assert frame["Salida"][48] == 49.5 and math.isnan(frame["Salida"][49])
    assert MarkovChain(np.eye(20)).to_frame().shape == (20, 21)


def test_repeated_headers_and_empty_tables_lose_nothing():
    assert Table(["a", "a"], [(1, 2)]).to_frame().to_numpy().tolist() == [[1, 2]]
    assert list(Table(["a", "b"], []).to_frame()) == ["a", "b"]


def test_without_pandas_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        MM1(1, 2).to_frame()


def test_an_interval_becomes_its_two_ends():
    run = simulate(MM1(1, 2), customers=2000, seed=1)
    row = run.table(formulas=True).to_frame().set_index("Atributo").loc["W"]
    assert row[["Fórmula", "low", "high"]].tolist() == [1, run.W.low, run.W.high]


def test_a_log_gives_its_customers_and_a_fit_its_numbers():
    assert Log([12, 10], [1, 2]).to_frame().to_dict("list") == {
        "Llegada": [0, 2],
        "Servicio": [2, 1],
    }
    assert fit(Log(np.arange(200) / 4)).to_frame()["Valor"][0] == pytest.approx(4, rel=0.01)
