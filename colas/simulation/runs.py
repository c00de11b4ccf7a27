"""Estimates of a model's long-run measures, from one run or from several."""

import math
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from colas._guidance import guided
from colas.display.table import Table
from colas.simulation import batches
from colas.simulation.observation import Observation, observe
from colas.simulation.progress import Progress
from colas.simulation.result import Simulation
from colas.validation import Floats, Seed, flag, generator_from, integer

CUSTOMERS = 200_000
MOST_CUSTOMERS = 10**10
MOST_RUNS = 10_000


@guided
def simulate(
    model: Any, customers: int = CUSTOMERS, seed: Seed = None, *, progress: bool | None = None
) -> Simulation:
    """Simulate so many arrivals, drop the first tenth and estimate the model's measures.

    A long run shows its progress; `progress` turns that on or off for any run.
    """
    customers = integer("customers", customers, most=MOST_CUSTOMERS)
    advance = _progress(customers, progress).advance
    return _summary(model, customers, [observe(model, customers, generator_from(seed), advance)])


@guided
def compare(model: Any, customers: int = CUSTOMERS, seed: Seed = None) -> Table:
    """Each measure by formula and by simulation, with its interval."""
    return simulate(model, customers, seed).table(formulas=True)


@guided
def replicate(
    model: Any,
    runs: int,
    customers: int = CUSTOMERS,
    seed: Seed = None,
    executor: Executor | None = None,
    *,
    progress: bool | None = None,
) -> Simulation:
    """As `simulate`, over independent runs of `customers` each.

    Every run gets its seed beforehand, so the result is the same on any `executor`.
    """
    runs = integer("runs", runs, most=MOST_RUNS)
    customers = integer("customers", customers, most=MOST_CUSTOMERS)
    if executor is not None and not isinstance(executor, Executor):
        raise TypeError(
            "executor debe ser un Executor de concurrent.futures (con Dask, "
            f"client.get_executor()), pero vale {executor!r}."
        )
    seeds = generator_from(seed).integers(2**63, size=runs).tolist()
    shown = _progress(runs * customers, progress)
    observations = []
    apply = map if executor is None else executor.map
    for observation, seconds in apply(partial(_one_run, model, customers), seeds):
        observations.append(observation)
        shown.advance(customers, seconds)
    return _summary(model, customers, observations)


def _progress(customers: int, wanted: bool | None) -> Progress:
    return Progress(customers, None if wanted is None else flag("progress", wanted))


def _one_run(model: Any, customers: int, seed: int) -> tuple[Observation, float]:
    meter = Progress(customers, wanted=False)
    return observe(model, customers, np.random.default_rng(seed), meter.advance), meter.seconds


def _shared_warning(observations: list[Observation]) -> str:
    """What half of the runs or more warn of. Among many sound runs, a few warn by chance."""
    warnings = [observation.warning for observation in observations if observation.warning]
    return warnings[0] if 2 * len(warnings) >= len(observations) else ""


def _summary(model: Any, customers: int, observations: list[Observation]) -> Simulation:
    first, runs = observations[0], len(observations)
    looks = np.concatenate([observation.looks for observation in observations])
    memory = batches.memory(looks)
    short = memory > batches.MOST_MEMORY or customers < batches.BATCHES * batches.SHORTEST_BATCH
    warning = _shared_warning(observations) or (batches.TOO_SHORT if short else "")
    trials = min(len(looks) / max(memory, 1 / looks.shape[1]), runs * customers)

    # Whole runs are the independent units, cut up only when there are too few of them.
    pieces = min(math.ceil(batches.BATCHES / runs), len(first.looks))
    cuts = np.arange(pieces) * len(first.looks) // pieces

    def pooled(parts: list[Floats]) -> Floats:
        return np.concatenate([np.add.reduceat(part, cuts) for part in parts])

    estimates = {}
    for name, ratio in first.ratios.items():
        each = [observation.ratios[name] for observation in observations]
        top, bottom = pooled([r.top for r in each]), pooled([r.bottom for r in each])
        estimates[name] = batches.estimate_ratio(
            replace(ratio, top=top, bottom=bottom), trials, warning
        )
    return Simulation(model, customers, runs, estimates, warning)
