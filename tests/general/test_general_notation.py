"""Each dialect of Kendall's notation builds the model that its notes mean."""

import math

import pytest
from scipy import stats

from colas.distributions import Deterministic, Erlang, Exponential, HyperExponential, Uniform
from colas.queues.ggc import GGc
from colas.queues.gm1 import GM1
from colas.queues.kendall import kendall
from colas.queues.markovian import MM1, ErlangA, FinitePopulation, MMc, MMInf
from colas.queues.mg1 import MG1
from colas.queues.priority import Priority
from colas.queues.vacations import Vacations

GAPS, WORK, SPREAD = Exponential(1), Exponential(2), Uniform(0, 1)
MIXED = HyperExponential([0.5, 0.5], [1, 4])
ALTMAN = {"convention": "altman"}


@pytest.mark.parametrize(
    ("notation", "extra", "expected"),
    [
        (" m / M / 1 ", {}, MM1(1, 2)),
        ("(M/M/1)", {}, MM1(1, 2)),
        ("(M/M/1) : (FIFO/+∞/+∞)", {}, MM1(1, 2)),
        (r"$M/M/1/GD/\infty/\infty$", {}, MM1(1, 2)),
        ("M/M/1/inf/fcfs", ALTMAN, MM1(1, 2)),
        ("E1/M/1/5", {}, MM1(1, 2, 5)),
        ("M/M/1/5", ALTMAN, MM1(1, 2, 6)),
        ("M/M/1/N", {**ALTMAN, "capacity": 6}, MM1(1, 2, 6)),
        ("M/M/3/GD/10/∞", {}, MMc(1, 2, 3, 10)),
        ("M/M/3/0", ALTMAN, MMc(1, 2, 3, 3)),
        ("M/M/m/K", {"servers": 3, "capacity": 7}, MMc(1, 2, 3, 7)),
        ("M/M/c/c", {"servers": 3}, MMc(1, 2, 3, 3)),
        ("M/M/∞/GD/∞/∞", {}, MMInf(1, 2)),
        ("M/M/2/5/5", {}, FinitePopulation(1, 2, 2, 5)),
        ("(M/M/2):(FIFO/∞/10.000)", {}, FinitePopulation(1, 2, 2, 10_000)),
        ("M/M/R/GD/K/K", {"servers": 2, "population": 5}, FinitePopulation(1, 2, 2, 5)),
        ("M/M/2+M", {"patience_rate": 3}, ErlangA(1, 2, 2, 3)),
        ("M/M/2/∞ + m", {"patience_rate": 3}, ErlangA(1, 2, 2, 3)),
        ("M/D/1", {}, MG1(1, Deterministic(0.5))),
        ("M/E_{3}/1", {}, MG1(1, Erlang(3, mean=0.5))),
        ("M/E₃/1", {}, MG1(1, Erlang(3, mean=0.5))),
        ("M/E_k/1", {"service": Erlang(4, 8)}, MG1(1, Erlang(4, 8))),
        ("M/H2/1", {"service": MIXED, "mu": None}, MG1(1, MIXED)),
        ("M/P_k/1", {"service": MIXED, "mu": None}, MG1(1, MIXED)),
        ("M/G/1/GD/∞/∞", {"service": SPREAD}, MG1(1, SPREAD)),
        ("D/M/1", {}, GM1(Deterministic(1), 2)),
        ("GI/M/1/0", {**ALTMAN, "interarrival": SPREAD, "lam": None}, GM1(SPREAD, 2, 1)),
        ("D/D/1", {}, GGc(Deterministic(1), Deterministic(0.5))),
        ("M/G/2/2", {"service": SPREAD}, GGc(GAPS, SPREAD, 2, 2)),
        ("(M/M/7):(LIFO/180/∞)", {}, GGc(GAPS, WORK, 7, 180, "lifo")),
        ("M/M/1/∞/LIFO", ALTMAN, GGc(GAPS, WORK, discipline="lifo-preemptive")),
        ("M/M/1/LCFS-PR", {}, GGc(GAPS, WORK, discipline="lifo-preemptive")),
        ("M/M/1/4/∞/SIRO", {}, GGc(GAPS, WORK, 1, 4, "random")),
        ("M/M/1/PS", {}, GGc(GAPS, WORK, discipline="ps")),
        ("M/D/1", {"lam": 0}, MG1(0, Deterministic(0.5))),
        ("M/M/5/∞/3", {}, FinitePopulation(1, 2, 5, 3)),
        ("M/M/∞/∞/3", {}, FinitePopulation(1, 2, math.inf, 3)),
        ("M/M/∞+M", {"patience_rate": 3}, ErlangA(1, 2, math.inf, 3)),
        ("M/M/1+V", {"vacation": SPREAD}, Vacations(1, WORK, SPREAD)),
        (
            "m/g/1+v",
            {"service": SPREAD, "vacation": GAPS, "gated": True},
            Vacations(1, SPREAD, GAPS, True),
        ),
        ("M/M/1/NPRP/∞/∞", {"lam": [0.1, 0.2], "mu": [1, 2]}, Priority([0.1, 0.2], [GAPS, WORK])),
        ("M/G/1/PRP", {"lam": [1], "mu": None, "service": [SPREAD]}, Priority([1], [SPREAD], True)),
    ],
)
def test_accepted(notation, extra, expected):
    assert kendall(notation, **{"lam": 1, "mu": 2, **extra}) == expected


@pytest.mark.parametrize(
    ("notation", "extra", "message"),
    [
        (None, {}, "texto"),
        ("M/M", {}, "No entiendo"),
        ("M/M/1/", {}, "No entiendo"),
        ("M/M/1.5", {}, "No entiendo"),
        ("M/M/1/SJF", {}, "disciplinas"),
        ("M/M/1/FIFO/LIFO", {}, "No entiendo"),
        ("(Cauchy(α,β)/Uniforme(η,μ)/7):(LIFO/180/1.000.000)", {}, "CAUCHY"),
        ("M/M/0", {}, "servers"),
        ("M/M/1/0", {}, "altman"),
        ("M/M/1/GD/5/∞", ALTMAN, "orden"),
        ("M/M/1", {"convention": "other"}, "convention"),
        ("M/M/c", {}, "servers="),
        ("M/M/2", {"servers": 3}, "servers vale 3"),
        ("M/M/1", {"capacity": 3}, "capacity vale 3"),
        ("M/M/c/c", {"servers": 2, "capacity": 3}, "capacity vale 3"),
        ("M/M/1", {"mu": None}, "mu="),
        ("M/M/1", {"lam": "1"}, "lam"),
        ("M/G/1", {}, "service="),
        ("M/M/1", {"service": SPREAD}, "no corresponde"),
        ("M/D/1", {"service": SPREAD}, "no corresponde"),
        ("M/E2/1", {"service": Erlang(4, 8)}, "no corresponde"),
        ("M/H3/1", {"service": MIXED}, "no corresponde"),
        ("M/G/1", {"service": Uniform(0, 3)}, "solo uno"),
        ("M/M/2", {"patience_rate": 1}, "abandono"),
        ("M/M/2+M", {}, "patience_rate"),
        ("M/M/2/5+M", {"patience_rate": 1}, "no tiene un modelo"),
        ("M/D/2/5/5", {}, "no tiene un modelo"),
        ("M/D/2/2/5", {}, "población finita"),
        ("D/D/1", {"lam": 0}, "lam vale 0"),
        ("M/M/1+V", {}, "vacation="),
        ("M/M/1", {"vacation": SPREAD}, "vacaciones"),
        ("M/M/1", {"gated": True}, "gated"),
        ("M/M/2+V", {"vacation": SPREAD}, "no tiene un modelo"),
        ("M/M/1/NPRP", {}, "lam debe ser una lista"),
        ("M/M/1/NPRP", {"lam": [1, 1], "mu": [3]}, "mu tiene 1"),
        ("M/D/1/PRP", {"lam": [1], "mu": None, "service": [SPREAD]}, "no corresponde"),
        ("M/M/2/5/PRP", {"lam": [1], "mu": [3]}, "no tiene un modelo"),
        ("GeoX/D/1", {}, "arrivals="),
        ("GeoX/D/1", {"mu": 1, "arrivals": stats.poisson(0.5)}, "sobra lam"),
        ("Geo/D/1", {}, "mu=1"),
        ("M/Geo/1", {"mu": 1}, "no tiene un modelo"),
    ],
)
def test_refused(notation, extra, message):
    with pytest.raises((ValueError, TypeError), match=message):
        kendall(notation, **{"lam": 1, "mu": 2, **extra})


def test_slotted_queues():
    assert pytest.approx(0.3) == kendall("Geo/D/1", lam=0.3).L
    # Poisson arrivals make it M/D/1 seen at departures: L = ρ + ρ² / (2(1 − ρ)).
    assert pytest.approx(0.75) == kendall("Geo^X/D/1", arrivals=stats.poisson(0.5)).L
