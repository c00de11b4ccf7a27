"""What an animation stores, held to traces, to hand arithmetic and to the formulas."""

import json
import math
import re
from pathlib import Path

import numpy as np
import pytest

from colas import (
    MM1,
    Deterministic,
    ErlangA,
    Exponential,
    GGc,
    MMc,
    MMInf,
    Priority,
    Uniform,
    animate,
    replay,
    sample_path,
)
from colas.simulation.running import RUNNING, Crowd, time_shares

ROOT = Path(__file__).parents[2]


def test_running_measures_by_hand():
    # Served in 1–4, 4–6 and 8–9; the customer of instant 3 finds no room.
    crowd = Crowd.of([replay([1, 2, 3, 8], [3, 2, 5, 1], capacity=2)])
    t = np.array([0.5, 5, 10])
    expected = {
        "L": [0, 6 / 5, 8 / 10],
        "Lq": [0, 2 / 5, 2 / 10],
        "W": [math.nan, 3, 8 / 3],
        "Wq": [math.nan, 1, 2 / 3],
        "little": [math.nan, 2 / 5 * 3, 8 / 10],
        "blocking": [math.nan, 1 / 3, 1 / 4],
        "abandonment": [math.nan, 0, 0],
    }
    for name, measure in RUNNING.items():
        assert measure(crowd, t) == pytest.approx(expected[name], nan_ok=True), name
    shares = np.array([[1, 0], [0.2, 0.4], [0.4, 0.4]])
    assert time_shares(crowd, t, 2) == pytest.approx(shares)


def test_running_measures_agree_with_the_trace_cut_short():
    model, t = ErlangA(3, 1, 2, 0.5), np.array([7.0, 90.0, 400.0])
    crowd = Crowd.of([sample_path(model, until=400, seed=1)])
    cut = [sample_path(model, until=instant, seed=1) for instant in t]
    assert RUNNING["L"](crowd, t) == pytest.approx([trace.L for trace in cut])
    assert RUNNING["Lq"](crowd, t) == pytest.approx([trace.Lq for trace in cut])
    gave_up = [trace.counts["abandoned"] / len(trace) for trace in cut]
    assert RUNNING["abandonment"](crowd, t) == pytest.approx(gave_up)
    shares = np.array([trace.time_shares(range(5)) for trace in cut])
    assert time_shares(crowd, t, 5) == pytest.approx(shares)


@pytest.mark.parametrize(
    ("model", "show", "limits"),
    [
        (MM1(0.5, 1), ["L", "little", "Lq", "W", "Wq"], [1, 1, 0.5, 2, 1]),
        (MM1(1, 1, capacity=3), ["blocking", "little"], [0.25, 1.5]),
        ([MM1(0.5, 1)] * 3, ["L", "W"], [3, 2]),
        (ErlangA(1, 1, 1, 1), ["L", "abandonment", "Wq"], [1, 1 / math.e, 1 / math.e]),
        (Priority([0.25, 0.25], [Deterministic(1)] * 2), ["Wq"], [1 / 3, 2 / 3]),
    ],
)
def test_the_meters_end_near_their_formulas(model, show, limits):
    ((lane,),) = animate(model, show=show, seed=1).scenes
    assert [meter.limit for meter in lane.meters] == pytest.approx(limits)
    assert [meter.values[-1] for meter in lane.meters] == pytest.approx(limits, rel=0.06)


def test_a_missing_limit_says_why():
    queues = {"a": MM1(2, 1), "b": GGc(Uniform(0, 2), Uniform(0, 3), servers=2)}
    html = animate(queues, customers=1000, seed=1).html
    assert re.search(r"L, a: \S+ \(sin equilibrio\).*L, b: \S+ \(sin fórmula\)", html)


def test_labels_stay_text():
    label = '</script><b id="x">'
    html = animate({label: MM1(1, 2)}, unit=label, alt=label, customers=1000).html
    assert "<b id" not in html
    data = json.loads(re.search(r'application/json">(.*?)</script>', html)[1])
    assert data["scenes"][0][0]["title"] == label


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (MM1(1, 2), {"show": ["N"]}, "show lleva"),
        (MM1(1, 2), {"show": "pmf"}, "show lleva"),
        (MM1(1, 2), {"lam": [1, 2]}, "necesita una función"),
        (MM1(0, 2), {}, "no hay clientes"),
        ("M/M/1", {}, "modelo de una cola"),
        ([], {}, "vacío"),
        ([MM1(1, 2), MM1(1, 3)], {}, "iguales"),
        (MMInf(1, 2), {}, "hasta 8"),
        (MMc(1, 2, 9), {}, "hasta 8"),
        (Priority([1], [Exponential(2)], preemptive=True), {}, "se interrumpen"),
        (Priority([1], [Exponential(2)]), {"classes": ["a", "b"]}, "2 nombres"),
        (lambda lam: MM1(lam, 99), {"lam": range(1, 50)}, "hasta 40"),
        (lambda mu: MM1(1, mu), {"mu": range(2, 42), "show": list(RUNNING)}, "máximo es 400 kB"),
    ],
)
def test_what_cannot_be_drawn_is_refused(model, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        animate(model, customers=1000, seed=1, **options)


def test_snapshots_leave_animations_out():
    for path in (ROOT / "tests" / "snapshots").rglob("*.json"):
        assert "colas-animation" not in path.read_text("utf-8"), path
