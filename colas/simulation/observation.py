"""One run of a model, reduced to totals per batch. New kinds of model register here."""

import math
import time
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import singledispatch
from typing import Any

import numpy as np

from colas.errors import UnstableError
from colas.simulation.batches import TOO_SHORT, Ratio, plan, split
from colas.simulation.systems import System, system_of
from colas.simulation.windows import windows
from colas.validation import Floats

BLOCK = 16_384  # customers at a time: their arrays fit in the processor's cache
MOST_UNFINISHED = 0.03

Advance = Callable[[int, float], None]


@dataclass(frozen=True)
class Observation:
    """A ratio for each measure, and `looks` at the system's population, a row per batch.

    The looks tell whether the batches are long enough. `warning` is any other reason to
    distrust the whole run.
    """

    ratios: dict[str, Ratio]
    looks: Floats
    warning: str = ""


@singledispatch
def observe(
    model: Any, customers: int, generator: np.random.Generator, advance: Advance
) -> Observation:
    """Run `model`, drop the warm-up and total the rest in batches.

    It calls `advance(customers, processor seconds)` as it goes. This is the version for one
    station; `@observe.register` gives another type of model `simulate`, `compare` and
    `replicate`.
    """
    system = system_of(model, True)
    if system.saturated is None and not model.stable:
        raise UnstableError(
            f"{model._instability()} No tiene medias a largo plazo que estimar; "
            "con sample_path puedes ver cómo crece la cola."
        )
    system.require_feasible(customers)
    warm_up, batches = plan(customers)
    per_batch = math.ceil((customers - warm_up) / batches / BLOCK)
    dropped = math.ceil(warm_up / BLOCK)
    sizes = split(warm_up, dropped) + split(customers - warm_up, batches * per_batch)

    blocks = system.source(sizes, generator)
    # Random order draws from a stream of its own, so all disciplines meet the same customers.
    chooser = np.random.default_rng(deepcopy(generator).integers(2**63))
    run = windows(blocks, system.station, chooser, system.classes, system.saturated)
    totals: dict[str, Floats] = {}
    looks = []
    clock = time.thread_time()
    for index, (size, (window, population)) in enumerate(zip(sizes, run, strict=True), -dropped):
        if index >= 0:
            for name, amount in window.items():
                if name not in totals:
                    totals[name] = np.zeros((batches, *np.shape(amount)))
                totals[name][index // per_batch] += amount
            looks.append(population)
        before, clock = clock, time.thread_time()
        advance(size, clock - before)
    ratios = _ratios(totals, system)
    if "abandonment" not in model.measures:
        del ratios["abandonment"]
    warning = system.warning or (TOO_SHORT if _stays_outlast_the_run(totals, system) else "")
    return Observation(ratios, np.reshape(looks, (batches, -1)), warning)


def _stays_outlast_the_run(totals: dict[str, Floats], system: System) -> bool:
    """Whether much of the area under N(t) belongs to customers whose stay was not counted.

    In an overloaded LIFO queue N(t) looks settled while those at the bottom never leave.
    """
    area = (totals["queue_area"] + totals["busy_area"]).T[: system.saturated].sum()
    stays = (totals["waited"] + totals["worked"]).T[: system.saturated].sum()
    return not system.deterministic and abs(area - stays) > MOST_UNFINISHED * area


def _ratios(totals: dict[str, Floats], system: System) -> dict[str, Ratio]:
    station, elapsed, finished = system.station, totals["time"], totals["finished"]
    queue, busy, waited = totals["queue_area"], totals["busy_area"], totals["waited"]
    lost, abandoned = totals["lost"], totals["abandoned"]
    if system.classes:
        lost = abandoned = np.zeros_like(finished)
    served, delayed, arrived = finished - abandoned, totals["delayed"], totals["arrived"]
    if system.saturated is not None:
        unbounded = np.arange(system.classes) >= system.saturated
        queue = np.where(unbounded & ~system.absent, np.inf, queue)
        waited = np.where(unbounded, np.inf, waited)
        finished, delayed = np.where(unbounded, 1.0, finished), np.where(unbounded, 1.0, delayed)

    # Where a measure that never varies is a fact about the system, and not luck.
    fixed = system.deterministic | system.absent
    if system.saturated is not None:
        fixed |= np.arange(system.classes) > system.saturated
    no_wait = fixed | system.nobody_waits
    no_loss = fixed | (station.capacity == math.inf) | system.nobody_is_lost
    unlimited = station.servers == math.inf
    ratios = {
        "utilization": Ratio(busy / station.servers, elapsed, True, fixed | unlimited),
        "L": Ratio(queue + busy, elapsed, certain=fixed),
        "Lq": Ratio(queue, elapsed, certain=no_wait),
        "W": Ratio(waited + totals["worked"], finished, certain=no_wait),
        "Wq": Ratio(waited, finished, certain=no_wait),
        "prob_wait": Ratio(delayed, finished, True, no_wait | system.everybody_waits),
        "throughput": Ratio(served, elapsed, certain=no_loss & (fixed | served.all(axis=0))),
        "blocking": Ratio(lost, arrived, True, no_loss),
        "abandonment": Ratio(abandoned, finished, True, station.discipline != "impatient"),
    }
    moments = [name for name in totals if "moment" in name]
    return ratios | {name: Ratio(totals[name], totals["cycles"]) for name in moments}
