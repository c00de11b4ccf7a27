"""Sample paths: replayed from given instants, or drawn from a model."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import chain, repeat

import numpy as np
from numpy.typing import ArrayLike

from colas._guidance import guided
from colas._numerics.counts import is_count
from colas.queues.rules import checked_discipline, checked_sizes
from colas.simulation.customers import Customers
from colas.simulation.setups import setup_of
from colas.simulation.station import Station
from colas.simulation.trace import Trace
from colas.validation import (
    Floats,
    Integers,
    Seed,
    array,
    flag,
    generator_from,
    integer,
    positive,
    vector,
)

LONGEST_TRACE = 10_000_000


@guided
def replay(
    arrivals: ArrayLike,
    services: ArrayLike,
    servers: float = 1,
    capacity: float = math.inf,
    discipline: str = "fifo",
    *,
    classes: ArrayLike | None = None,
    preemptive: bool = False,
    seed: Seed = None,
) -> Trace:
    """The trace of customers who arrive at these instants and need these services.

    With `classes` (0 is the highest) they are served by priority, and `preemptive` lets a
    higher class interrupt. Only the "random" discipline uses `seed`.
    """
    instants = vector("arrivals", arrivals, allow_empty=True)
    durations = vector("services", services, allow_empty=True)
    if len(instants) != len(durations):
        raise ValueError(
            f"arrivals tiene {len(instants)} instantes y services, {len(durations)} duraciones: "
            "hace falta una por cliente."
        )
    early = np.flatnonzero(np.diff(instants) < 0)
    if early.size:
        raise ValueError(
            f"arrivals debe ir en orden, pero tras {instants[early[0]]} viene "
            f"{instants[early[0] + 1]}. Si son tiempos entre llegadas, acumúlalos con np.cumsum."
        )
    station = _station(servers, capacity, discipline, classes is not None, preemptive)
    levels = None if classes is None else _classes(classes, len(instants))
    return _trace(Customers(instants, durations, levels), station, generator_from(seed))


@guided
def sample_path(
    model: object, customers: int | None = None, until: float | None = None, seed: Seed = None
) -> Trace:
    """A trace of the model from empty: of so many `customers`, or `until` an instant."""
    if (customers is None) == (until is None):
        raise ValueError("sample_path necesita customers=… o until=…, y solo uno de los dos.")
    count = None if customers is None else integer("customers", customers, most=LONGEST_TRACE)
    horizon = math.inf if until is None else positive("until", until)
    setup, generator = setup_of(model), generator_from(seed)
    # The order of service has its own stream, so all disciplines meet the same customers.
    order_rng = np.random.default_rng(generator.integers(2**63))
    if count is None and setup.rate == 0:
        return _trace(Customers(np.empty(0), np.empty(0)), setup.station, order_rng, horizon)
    setup.require_feasible(count or min(setup.rate * horizon, LONGEST_TRACE))

    # The sizes are always the same, so a longer path begins with the shorter one.
    sizes = chain((2**k for k in range(4, 16)), repeat(2**16))
    blocks, clock, drawn = [], 0.0, 0
    for block in setup.source(sizes, generator):
        blocks.append(block.shifted(clock))
        clock, drawn = blocks[-1].arrivals[-1], drawn + len(block)
        if clock > horizon + block.tie or (count and drawn >= count):
            break
        if drawn > LONGEST_TRACE:
            raise ValueError(
                f"Hasta until={until} llegan más de {LONGEST_TRACE} clientes, el máximo de una "
                "traza. Para medias a largo plazo usa simulate."
            )
    everyone = Customers.join(blocks)
    if count is None:
        count = int(np.searchsorted(everyone.arrivals, horizon * (1 + 1e-14), "right"))
    trace = _trace(everyone[:count], setup.station, order_rng, horizon)
    return replace(trace, _class_label=setup.class_label)


def _trace(
    customers: Customers, station: Station, rng: np.random.Generator, horizon: float = math.inf
) -> Trace:
    arrivals, services, tie = customers.arrivals, customers.services, customers.tie
    # Counting from the first arrival keeps sums precise when instants are clock times.
    origin = arrivals[0] if len(customers) else 0.0
    schedule = station.serve(replace(customers.shifted(-origin), origin=origin), rng)
    waits, lost = schedule.waits, np.isnan(schedule.waits)
    abandoned = np.zeros_like(lost) if schedule.abandoned is None else schedule.abandoned
    work = np.where(lost | abandoned, 0.0, services)
    starts = arrivals + waits if schedule.starts is None else schedule.starts + origin
    starts = np.where(abandoned, np.nan, starts)
    departures = _snapped(arrivals + (waits + work), arrivals, tie)
    if horizon == math.inf:
        horizon = float(np.fmax(departures, arrivals).max(initial=0))
    if schedule.left is None:
        undone = np.clip(departures - horizon, 0, work)
    else:  # no server rests while someone waits, so each stops at one of the last departures
        undone = np.sort(np.fmax(departures - horizon, 0))[-int(station.servers) :]
    tie = max(tie, 4 * float(np.spacing(horizon)))
    return Trace(
        arrivals, services, _snapped(starts, arrivals, tie), departures, waits, waits + work,
        lost, abandoned, customers.classes, station.servers, horizon, tie,
        _busy_time=float(work.sum() - np.nansum(undone)),
    )  # fmt: skip


def _snapped(instants: Floats, arrivals: Floats, tie: float) -> Floats:
    """Make each instant that ties with an arrival exactly equal to it."""
    near = arrivals[np.minimum(np.searchsorted(arrivals, instants - tie), len(arrivals) - 1)]
    return np.where(np.abs(near - instants) <= tie, near, instants)


def _classes(given: ArrayLike, count: int) -> Integers:
    values = array("classes", given)
    if values.shape != (count,) or not (is_count(values) & (values < 2**31)).all():
        raise ValueError(
            f"classes debe dar a cada uno de los {count} clientes un entero no negativo, "
            f"pero vale {given!r:.80}."
        )
    return values.astype(np.intp)


def _station(
    servers: float, capacity: float, discipline: str, by_class: bool, preemptive: bool
) -> Station:
    servers, capacity = checked_sizes(servers, capacity)
    discipline = checked_discipline(discipline, servers)
    if flag("preemptive", preemptive) and not by_class:
        raise ValueError("preemptive=True necesita classes, para saber quién interrumpe a quién.")
    if by_class:
        if discipline != "fifo":
            raise ValueError(f"Con classes, discipline debe ser 'fifo', pero vale {discipline!r}.")
        discipline = "priority-preemptive" if preemptive else "priority"
    if preemptive and servers != 1 and not servers < capacity == math.inf:
        raise ValueError(
            "preemptive=True pide un solo servidor, o varios con cola ilimitada, pero servers vale "
            f"{servers} y capacity, {capacity}."
        )
    return Station(servers, capacity, discipline)
