"""Each model of one station as the simulator sees it: a source of customers and some rules.

Only parameters are read here. A model's formulas are what the simulator is meant to check.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, fields, replace
from functools import partial, singledispatch
from typing import Any

import numpy as np

from colas.distributions import Deterministic, Distribution, Exponential
from colas.model import Model
from colas.queues.base import Queue
from colas.queues.batch import BatchArrivals
from colas.queues.ggc import GGc
from colas.queues.gm1 import GM1
from colas.queues.laws import always_a_free_server
from colas.queues.markovian import ErlangA, FinitePopulation, MarkovianQueue
from colas.queues.mg1 import MG1
from colas.queues.priority import Priority
from colas.queues.rules import below_one
from colas.queues.slotted import SlottedQueue
from colas.queues.vacations import Vacations
from colas.simulation import sources
from colas.simulation.station import Station

MOST_IDLE_STEPS = 1e9
STATION_PARAMETERS = ("lam", "interarrival", "mu", "service", "servers", "capacity", "discipline")
INFINITE_VARIANCE = (
    "algún tiempo tiene varianza infinita, y las medias muestrales no se estabilizan"
)


@dataclass(frozen=True)
class Setup:
    """A source, a station, and what is known about them before any run."""

    source: Callable[[Iterable[int], np.random.Generator], sources.Blocks]
    station: Station
    rate: float  # of arrivals, roughly
    idle_steps: float = 0  # vacations or slots that pass for each arrival
    deterministic: bool = False
    nobody_waits: bool = False
    everybody_waits: Any = False  # in all, or class by class
    warning: str = ""
    classes: int = 0
    class_label: str = "Clase"  # what a trace calls its `classes`
    absent: Any = False  # which classes never come
    saturated: int | None = None  # the first class whose queue grows for ever
    nobody_is_lost: bool = False  # although the room is limited

    def require_feasible(self, customers: float) -> None:
        if self.rate == 0:
            raise ValueError(
                "Con tasa de llegadas 0 (lam=0) no hay clientes que simular. Las fórmulas del "
                "modelo sí valen, y sample_path(modelo, until=…) da la traza vacía."
            )
        if customers * self.idle_steps > max(MOST_IDLE_STEPS, 10 * customers):
            raise ValueError(
                f"Por cada cliente pasan unas {self.idle_steps:.3g} vacaciones o ranuras, y colas "
                f"no simula más de {MOST_IDLE_STEPS:.0e} en total: pide menos clientes."
            )


@singledispatch
def setup_of(model: object, long_run: bool = False) -> Setup:
    """With `long_run`, only the steady state has to be true to the model."""
    given = model.name if isinstance(model, Model) else f"{model!r:.60}".partition("\n")[0]
    raise TypeError(f"Hace falta el modelo de una cola, como MM1(lam=1, mu=2), no {given}.")


def _setup(source: Any, station: Station, rate: float, service: Distribution) -> Setup:
    no_line = station.servers == station.capacity and station.discipline != "booked"
    heavy_tailed = service.variance == math.inf
    return Setup(
        source,
        station,
        rate,
        nobody_waits=no_line,
        warning=INFINITE_VARIANCE if heavy_tailed else "",
    )


def _poisson(lam: float, service: Distribution, station: Station) -> Setup:
    return _setup(partial(sources.poisson, lam, service), station, lam, service)


def _renewal(interarrival: Distribution, service: Distribution, station: Station) -> Setup:
    source = partial(sources.renewal, interarrival, service)
    setup = _setup(source, station, 1 / interarrival.mean, service)
    spaced_out = always_a_free_server(interarrival, service, station.servers)
    return replace(
        setup,
        nobody_waits=setup.nobody_waits or spaced_out,
        nobody_is_lost=spaced_out,
        deterministic=interarrival.variance == service.variance == 0,
        warning=INFINITE_VARIANCE if interarrival.variance == math.inf else setup.warning,
    )


@setup_of.register(MarkovianQueue)
@setup_of.register(MG1)
@setup_of.register(GM1)
@setup_of.register(GGc)
def _from_parameters(model: Any, long_run: bool = False) -> Setup:
    """The station that `STATION_PARAMETERS` describe. A law counts before a rate."""
    has = {*dir(model.__class__), *(field.name for field in fields(model.__class__))}
    service = model.service if "service" in has else Exponential(rate=model.mu)
    rules = {name: getattr(model, name) for name in ("capacity", "discipline") if name in has}
    station = Station(model.servers, **rules)
    if "interarrival" in has:
        return _renewal(model.interarrival, service, station)
    return _poisson(model.lam, service, station)


@setup_of.register
def _unregistered(model: Queue, long_run: bool = False) -> Setup:
    """Any other queue is read in that way too, unless that would ignore one of its parameters."""
    understood = (*STATION_PARAMETERS, *model._law_parameters)
    if ignored := [field.name for field in fields(model) if field.name not in understood]:
        raise TypeError(
            f"El simulador no sabe qué hacer con {', '.join(ignored)} en {type(model).__name__}. "
            "Si solo da forma a service o a interarrival, anótalo en _law_parameters; si cambia "
            "las reglas de la estación, registra el modelo con setup_of."
        )
    return _from_parameters(model)


@setup_of.register
def _erlang_a(model: ErlangA, long_run: bool = False) -> Setup:
    if model.patience_rate == 0 or model.servers == math.inf:
        return _from_parameters(model)
    service = Exponential(rate=model.mu)
    source = partial(sources.with_patience, model.lam, service, model.patience_rate)
    return Setup(source, Station(model.servers, discipline="impatient"), model.lam)


@setup_of.register
def _finite_population(model: FinitePopulation, long_run: bool = False) -> Setup:
    everyone = model.population + model.spares
    servers, service = int(min(model.servers, everyone)), Exponential(rate=model.mu)
    room = model.capacity if model.capacity < everyone else math.inf
    source = partial(sources.finite_population, model.lam, service, servers, model.population)
    if model.spares or room < math.inf:
        source = partial(sources.with_spares_or_losses, model, servers)
    station, rate = Station(model.servers, room, "booked"), model.lam * model.population
    return Setup(source, station, rate, nobody_waits=servers == min(room, everyone))


@setup_of.register
def _batches(model: BatchArrivals, long_run: bool = False) -> Setup:
    size = Deterministic(model.size) if isinstance(model.size, int) else model.size
    source = partial(sources.in_batches, model.lam, size, model.service)
    return _setup(source, Station(), model.lam * size.mean, model.service)


@setup_of.register
def _vacations(model: Vacations, long_run: bool = False) -> Setup:
    source = partial(sources.with_vacations, model.lam, model.service, model.vacation, model.gated)
    return Setup(
        source,
        Station(discipline="booked"),
        model.lam,
        idle_steps=1 / model.lam / model.vacation.mean if model.lam else 0,
        everybody_waits=True,
        warning=INFINITE_VARIANCE
        if math.inf in (model.service.variance, model.vacation.variance)
        else "",
    )


@setup_of.register
def _slotted(model: SlottedQueue, long_run: bool = False) -> Setup:
    with np.errstate(all="ignore"):  # scipy also works out a skewness, 0/0 for a constant
        rate, variance = float(model.arrivals.mean()), float(model.arrivals.var())
    return Setup(
        partial(sources.slotted, model.arrivals),
        Station(),
        rate,
        idle_steps=1 / rate if rate else 0,
        deterministic=variance == 0,
        nobody_waits=bool(model.arrivals.sf(1) == 0),
        warning="" if math.isfinite(variance) else INFINITE_VARIANCE,
    )


@setup_of.register
def _priority(model: Priority, long_run: bool = False) -> Setup:
    lams, means = np.array(model.lams), np.array([law.mean for law in model.services])
    absent, saturated, everybody_waits = lams == 0, None, np.zeros(len(lams), dtype=bool)
    bounded = sum(map(below_one, np.cumsum(lams * means) / model.servers))
    if long_run and 0 < bounded < len(lams):
        # In the long run the first overloaded class always has someone waiting, whatever its
        # rate, and those below it are never served.
        saturated = bounded
        everybody_waits[saturated if model.preemptive else 0 :] = True
        lams[saturated], lams[saturated + 1 :] = 1.5 * model.servers / means[saturated], 0
    heavy_tailed = any(
        law.variance == math.inf for law, lam in zip(model.services, lams, strict=True) if lam
    )
    return Setup(
        partial(sources.with_classes, lams, model.services),
        Station(
            model.servers, discipline="priority-preemptive" if model.preemptive else "priority"
        ),
        float(lams.sum()),
        everybody_waits=everybody_waits,
        warning=INFINITE_VARIANCE if heavy_tailed else "",
        classes=len(lams),
        absent=absent,
        saturated=saturated,
    )
