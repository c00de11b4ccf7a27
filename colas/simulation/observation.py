"""One run of a model, reduced to totals per batch. New kinds of model register here."""

import math
from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from functools import singledispatch
from typing import Any

import numpy as np

from colas.errors import UnstableError
from colas.simulation.batches import TOO_SHORT, Ratio, equal_sizes, warm_up_and_batches
from colas.simulation.block_totals import block_totals
from colas.simulation.progress import thread_seconds
from colas.simulation.setups import Setup, setup_of
from colas.validation import Floats

CUSTOMERS_PER_BLOCK = 16_384  # customers at a time: their arrays fit in the processor's cache
MOST_UNFINISHED_SHARE = 0.03

ReportProgress = Callable[[int, float], None]


@dataclass(frozen=True)
class Observation:
    """A ratio for each measure, and in `looks`, samples of the population: a row per batch.

    Those samples tell whether the batches are long enough. `warning` is any other reason to
    distrust the whole run.
    """

    ratios: dict[str, Ratio]
    looks: Floats
    warning: str = ""


@singledispatch
def observe(
    model: Any, customers: int, generator: np.random.Generator, advance: ReportProgress
) -> Observation:
    """Run `model`, drop the warm-up and total the rest in batches.

    It calls `advance(customers, processor seconds)` as it goes. This is the version for one
    station; `@observe.register` gives another type of model `simulate`, `compare` and
    `replicate`.
    """
    setup = setup_of(model, True)
    if setup.saturated is None and not model.stable:
        raise UnstableError(
            f"{model._instability()} No tiene medias a largo plazo que estimar; "
            "con sample_path puedes ver cómo crece la cola."
        )
    setup.require_feasible(customers)
    warm_up, batches = warm_up_and_batches(customers)
    per_batch = math.ceil((customers - warm_up) / batches / CUSTOMERS_PER_BLOCK)
    dropped = math.ceil(warm_up / CUSTOMERS_PER_BLOCK)
    sizes = equal_sizes(warm_up, dropped) + equal_sizes(customers - warm_up, batches * per_batch)

    blocks = setup.source(sizes, generator)
    # Random order draws from a stream of its own, so all disciplines meet the same customers.
    order_rng = np.random.default_rng(deepcopy(generator).integers(2**63))
    run = block_totals(blocks, setup.station, order_rng, setup.classes, setup.saturated)
    totals: dict[str, Floats] = {}
    looks = []
    clock = thread_seconds()
    for index, (size, (window, population)) in enumerate(zip(sizes, run, strict=True), -dropped):
        if index >= 0:
            for name, amount in window.items():
                if name not in totals:
                    totals[name] = np.zeros((batches, *np.shape(amount)))
                totals[name][index // per_batch] += amount
            looks.append(population)
        before, clock = clock, thread_seconds()
        advance(size, clock - before)
    ratios = _ratios(totals, setup)
    if "abandonment" not in model.measures:
        del ratios["abandonment"]
    warning = setup.warning or (TOO_SHORT if _stays_outlast_the_run(totals, setup) else "")
    return Observation(ratios, np.reshape(looks, (batches, -1)), warning)


def _stays_outlast_the_run(totals: dict[str, Floats], setup: Setup) -> bool:
    """Whether much of the area under N(t) belongs to customers whose stay was not counted.

    In an overloaded LIFO queue N(t) looks settled while those at the bottom never leave.
    """
    area = (totals["queue_area"] + totals["busy_area"]).T[: setup.saturated].sum()
    stays = (totals["waited"] + totals["worked"]).T[: setup.saturated].sum()
    return not setup.deterministic and bool(abs(area - stays) > MOST_UNFINISHED_SHARE * area)


def _ratios(totals: dict[str, Floats], setup: Setup) -> dict[str, Ratio]:
    station, elapsed, finished = setup.station, totals["time"], totals["finished"]
    queue, busy, waited = totals["queue_area"], totals["busy_area"], totals["waited"]
    lost, abandoned = totals["lost"], totals["abandoned"]
    if setup.classes:
        lost = abandoned = np.zeros_like(finished)
    served, delayed, arrived = finished - abandoned, totals["delayed"], totals["arrived"]
    if setup.saturated is not None:
        unbounded = np.arange(setup.classes) >= setup.saturated
        queue = np.where(unbounded & ~setup.absent, np.inf, queue)
        waited = np.where(unbounded, np.inf, waited)
        finished, delayed = np.where(unbounded, 1.0, finished), np.where(unbounded, 1.0, delayed)

    # Where a measure that never varies is a fact about the system, and not luck.
    fixed = setup.deterministic | setup.absent
    if setup.saturated is not None:
        fixed |= np.arange(setup.classes) > setup.saturated
    no_wait = fixed | setup.nobody_waits
    no_loss = fixed | (station.capacity == math.inf) | setup.nobody_is_lost
    unlimited = station.servers == math.inf
    ratios = {
        "utilization": Ratio(busy / station.servers, elapsed, True, fixed | unlimited),
        "L": Ratio(queue + busy, elapsed, certain=fixed),
        "Lq": Ratio(queue, elapsed, certain=no_wait),
        "W": Ratio(waited + totals["worked"], finished, certain=no_wait),
        "Wq": Ratio(waited, finished, certain=no_wait),
        "prob_wait": Ratio(delayed, finished, True, no_wait | setup.everybody_waits),
        "throughput": Ratio(served, elapsed, certain=no_loss & (fixed | served.all(axis=0))),
        "blocking": Ratio(lost, arrived, True, no_loss),
        "abandonment": Ratio(abandoned, finished, True, station.discipline != "impatient"),
    }
    moments = [name for name in totals if "moment" in name]
    return ratios | {name: Ratio(totals[name], totals["cycles"]) for name in moments}
