"""From models to an animation: long sample paths, cut down to what the player draws."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from colas.display.animation import GAVE_UP, LOST, SERVED, Animation, Clock, Lane, Meter
from colas.display.slider import as_slider
from colas.errors import NoFormulaError, UnstableError
from colas.simulation.paths import sample_path
from colas.simulation.running import RUNNING, Crowd, inside, time_shares
from colas.simulation.setups import setup_of
from colas.validation import Floats, Integers, Seed, generator_from, integer

OPENING = 120  # arrivals shown one by one, at the busiest setting
LOOKS = 48  # at the rest of the path, in geometric progression
TICKS = 200  # between two arrivals
DRAWN_IN_LINE = 16
STATES = 16
MOST_ROWS = 8  # of servers or of lines
MOST_SETTINGS = 40
LABELS = {
    "L": "Número medio, L",
    "Lq": "Media en cola, Lq",
    "W": "Estancia media, W",
    "Wq": "Espera media, Wq",
    "little": "Producto λW",
    "blocking": "Fracción perdida",
    "abandonment": "Fracción que abandona",
}


def animate(
    model: Any,
    *,
    show: Sequence[str] = ("L", "pmf"),
    unit: str = "",
    classes: Sequence[str] = (),
    customers: int = 200_000,
    seed: Seed = None,
    alt: str = "Una cola en movimiento, con sus medidas junto a las fórmulas.",
    **sliders: object,
) -> Animation:
    """A simulated queue in motion; leave it as a cell's last line.

    `model` is a queue, a list of equal queues that work side by side, or a dict that names
    several of these to compare. With sliders, as in `explore`, it is a function that returns one.
    `show` names the measures to follow; "little" is λW, and "pmf" the time in each state.

    >>> from colas import MM1
    >>> animate(lambda lam: MM1(lam, 1), lam=[0.5, 0.9], customers=1000, alt="Un cajero.")
    <Animación: Un cajero.>
    """
    show = [show] if isinstance(show, str) else list(show)
    if not set() < set(show) - {"pmf"} <= set(LABELS):
        raise ValueError(
            f"show lleva una o más medidas de {list(LABELS)} y, si quieres, 'pmf'; vale {show}."
        )
    if sliders and not callable(model):
        raise TypeError(
            f"Con deslizadores ({', '.join(sliders)}), animate necesita una función que devuelva "
            "el modelo: animate(lambda lam: MM1(lam, 1), lam=[0.5, 0.9])."
        )
    controls = {name: as_slider(name, given) for name, given in sliders.items()}
    if math.prod(len(slider.values) for slider in controls.values()) > MOST_SETTINGS:
        raise ValueError(f"Una animación admite hasta {MOST_SETTINGS} posiciones en total.")
    scenes = [
        _systems(model(**dict(zip(controls, values, strict=True))) if callable(model) else model)
        for values in itertools.product(*(slider.values for slider in controls.values()))
    ]
    rate = max(len(each) * setup_of(each[0]).rate for scene in scenes for each in scene.values())
    if rate == 0:
        raise ValueError("Con tasa de llegadas 0 no hay clientes que animar.")
    customers = integer("customers", customers, least=1000, most=2_000_000)
    looks = np.rint(np.geomspace(OPENING, customers, LOOKS + 1)[1:] * TICKS).astype(np.int64)
    clock = Clock(1 / rate / TICKS, unit, round(1.3 * TICKS), OPENING * TICKS, looks)
    # Every setting gets the same seeds, so that a slider changes the model and not the luck.
    seeds = generator_from(seed).integers(2**63, size=MOST_ROWS, dtype=np.int64).tolist()
    lanes = [
        [
            _lane(title, queues, color, show, classes, clock, seeds)
            for color, (title, queues) in enumerate(scene.items())
        ]
        for scene in scenes
    ]
    return Animation(lanes, controls, clock, alt)


def _systems(given: Any) -> dict[str, list[Any]]:
    named = given if isinstance(given, Mapping) else {"": given}
    systems = {str(k): list(v) if isinstance(v, list | tuple) else [v] for k, v in named.items()}
    if not 0 < len(systems) <= 3 or not all(systems.values()):
        raise ValueError("animate compara de uno a tres sistemas, y ninguno puede estar vacío.")
    for first, *others in systems.values():
        setup = setup_of(first)
        station = setup.station
        if station.discipline == "ps" or station.discipline.endswith("preemptive"):
            raise ValueError("animate no dibuja servicios que se interrumpen o se comparten.")
        if max(station.servers, setup.classes, len(others) + 1) > MOST_ROWS:
            raise ValueError(f"animate dibuja hasta {MOST_ROWS} servidores, colas o clases.")
        if others and (station.servers > 1 or setup.classes or any(q != first for q in others)):
            raise ValueError(
                "Las colas de una lista deben ser iguales, de un servidor y una clase."
            )
    return systems


def _lane(
    title: str,
    queues: list[Any],
    color: int,
    show: list[str],
    names: Sequence[str],
    clock: Clock,
    seeds: list[int],
) -> Lane:
    queue, copies, setup = queues[0], len(queues), setup_of(queues[0])
    if names and setup.classes and len(names) != setup.classes:
        raise ValueError(f"classes tiene {len(names)} nombres y hay {setup.classes} clases.")
    classes = [str(names[k]) if names else f"clase {k}" for k in range(setup.classes)]
    lines, looks = classes or [""] * copies, clock.looks.astype(float) * clock.tick
    crowd = Crowd.of([sample_path(queue, until=looks[-1], seed=seed) for seed in seeds[:copies]])
    servers = int(setup.station.servers) * copies
    drawn, unseen = _drawn(crowd, clock, len(lines))
    rows = _rows(drawn, clock.tick, servers, copies > 1, crowd.services)
    events = np.append(rows[:, :3].cumsum(axis=1), [0, clock.opening])
    moments = np.append(np.unique(events[events <= clock.opening]), clock.looks)
    t = moments * clock.tick

    groups = [(name, crowd[crowd.lines == k], k) for k, name in enumerate(classes)]
    meters = []
    for measure in (measure for measure in show if measure != "pmf"):
        exact = "L" if measure == "little" else measure
        limits = np.broadcast_to(_formula(queue, exact), len(classes) or 1)
        limits = limits * (copies if exact.startswith("L") else 1)
        timed = clock.unit and measure.startswith("W")
        label = LABELS[measure] + (f" ({clock.unit})" if timed else "")
        shade = color + (measure == "little")
        for (name, who, k), limit in zip(groups or [("", crowd, shade)], limits, strict=True):
            whose = ", ".join(filter(None, [title, name]))
            meters.append(Meter(exact, label, whose, RUNNING[measure](who, t), float(limit), k))

    shares = pmf = None
    if "pmf" in show:
        states = int(min(STATES, setup.station.capacity * copies + 1))
        shares = time_shares(crowd, looks, states)
        law = _formula(queue, "pmf", np.arange(states))
        pmf = law if copies == 1 and np.isfinite(law).all() else None
    places = setup.station.capacity - setup.station.servers
    return Lane(
        title, lines, copies > 1, servers, places, rows, unseen, moments, inside(crowd, t), meters,
        shares, pmf,
    )  # fmt: skip


def _formula(queue: Any, measure: str, *arguments: Integers) -> Floats:
    """inf without a steady state, and NaN without a formula."""
    try:
        if measure == "abandonment" and not hasattr(type(queue), measure):
            return np.array(0.0)
        value = getattr(queue, measure)
        return np.asarray(value(*arguments) if arguments else value, dtype=float)
    except UnstableError:
        return np.array(math.inf)
    except NoFormulaError:
        return np.array(math.nan)


def _drawn(crowd: Crowd, clock: Clock, lines: int) -> tuple[Crowd, Integers]:
    """All of the opening, and at each look those in service or near it; and how many are not."""
    keep = crowd.arrivals <= clock.opening * clock.tick
    waiting = []
    for t in clock.looks * clock.tick:
        present = np.flatnonzero(
            crowd.departures[: np.searchsorted(crowd.arrivals, t, "right")] > t
        )
        waits = crowd.called[present] > t
        keep[present[~waits]] = True
        waiting.append([present[waits & (crowd.lines[present] == k)] for k in range(lines)])
        for line in waiting[-1]:
            keep[line[:DRAWN_IN_LINE]] = True
    return crowd[keep], np.array([[np.sum(~keep[line]) for line in look] for look in waiting])


def _rows(crowd: Crowd, tick: float, servers: int, separate: bool, services: Floats) -> Integers:
    # Rounding up makes the state at a whole tick exactly the trace's.
    arrivals, called, departures = (
        np.ceil(times / tick).astype(np.int64)
        for times in (crowd.arrivals, crowd.called, crowd.departures)
    )
    fates = np.select([crowd.lost, crowd.abandoned], [LOST, GAVE_UP], SERVED)
    seats, free = crowd.lines * separate, np.zeros(servers)
    if not separate:  # a trace does not say which server: take the one that has rested longest
        for i in np.lexsort((departures, called)):
            if fates[i] == SERVED:
                seats[i] = free.argmin()
                free[seats[i]] = departures[i]
    sizes = np.rint(100 * crowd.services / (services.mean() if services.any() else 1))
    columns = arrivals, called - arrivals, departures - called, sizes, crowd.lines, seats, fates
    return np.column_stack(columns).astype(np.int64)
