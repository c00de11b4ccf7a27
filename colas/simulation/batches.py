"""Batch means: intervals for measures whose successive observations are correlated.

A long run is cut into batches, each much longer than the system's memory, and their totals
are treated as independent. Nothing here knows about queues.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from colas._guidance import guided
from colas.simulation.estimate import Estimate
from colas.validation import Floats, array, flag

WARM_UP = 0.1
BATCHES = 32
SHORTEST_BATCH = 20
MOST_MEMORY = 0.4
FEWEST_SIGHTINGS = 10
ROUNDING = 1e-10

TOO_SHORT = "la simulación es demasiado corta para lo que tarda el sistema en olvidar su estado"
TOO_RARE = "depende de un suceso que se ha visto muy pocas veces o ninguna"


@dataclass(frozen=True)
class Ratio:
    """A measure as Σ top / Σ bottom, such as time waited over customers.

    Both have one row per batch, and `top` may have one column per class or node.
    A `share` lies between 0 and 1. `certain` says that a lack of variation is in the nature
    of the system (nobody waits for infinite servers) and is not luck.
    """

    top: Floats
    bottom: Floats
    share: bool = False
    certain: Any = False


def warm_up_and_batches(customers: int) -> tuple[int, int]:
    """How many of a run's customers are dropped as warm-up, and how many batches the rest make."""
    warm_up = int(WARM_UP * customers)
    return warm_up, min(BATCHES, customers - warm_up)


def equal_sizes(total: int, parts: int) -> list[int]:
    """Sizes as equal as they can be."""
    return [(total + part) // parts for part in range(parts)]


def memory(samples: Floats) -> float:
    """How much of the variance survives averaging each batch (a row of `samples`).

    It is near 0 when a batch forgets how it began, and near 1 when it barely moves.
    """
    spread = samples.std()
    if spread <= ROUNDING * abs(samples.mean()):
        return 0.0
    return float((samples.mean(axis=1).std() / spread) ** 2)


def estimate_ratio(ratio: Ratio, trials: float, warning: str = "") -> Estimate:
    """The estimate of a measure that cannot be negative.

    `trials` is how many independent looks at the system the run is worth; it bounds the
    chance of an event that was never seen.
    """
    top = ratio.top
    bottom = np.broadcast_to(ratio.bottom.T, top.T.shape).T
    if top.ndim > 1:
        certain = np.broadcast_to(ratio.certain, top.shape[1])
        columns = map(Ratio, top.T, bottom.T, [ratio.share] * len(certain), certain)
        return Estimate.stack([estimate_ratio(column, trials, warning) for column in columns])
    if np.isinf(top).any():
        return Estimate.exact(math.inf)
    most = 1.0 if ratio.share else math.inf
    if not bottom.any():
        return Estimate(math.nan, 0, most, math.inf, TOO_RARE)

    found = _student(top, bottom)
    value, low, high, error = min(found.value, most), found.low, found.high, found.error
    sightings = np.count_nonzero(top)
    if ratio.share:
        sightings = min(sightings, np.count_nonzero(bottom - top > ROUNDING * bottom))
    if not ratio.certain and (error == 0 or sightings < FEWEST_SIGHTINGS):
        # An event missed in n independent trials has a chance under 3/n (95 % confidence).
        reach = 3 / trials if ratio.share else math.inf
        low, high, error = min(low, value - reach), max(high, value + reach), max(error, reach / 2)
        warning = warning or TOO_RARE
    return Estimate(value, max(low, 0), min(high, most), error, warning)


def _student(top: Floats, bottom: Floats) -> Estimate:
    """Student's interval for Σ top / Σ bottom, from independent pairs."""
    from scipy.special import stdtrit

    count, value = len(top), float(top.sum() / bottom.sum())
    if count < 2:
        return Estimate(value, -math.inf, math.inf, math.inf)
    spread = (top - value * bottom).std(ddof=1) / bottom.mean()
    error = spread / math.sqrt(count) if spread > ROUNDING * abs(value) else 0.0
    reach = stdtrit(count - 1, 0.975) * error
    return Estimate(value, value - reach, value + reach, error)


@guided
def estimate_mean(samples: ArrayLike, correlated: bool = False) -> Estimate:
    """The mean of `samples` (of each column, if they form a table) with its 95 % interval.

    Booleans give a probability. Pass `correlated=True` for successive values of one run,
    such as the waits of consecutive customers.
    """
    correlated = flag("correlated", correlated)
    try:
        events = np.asarray(samples).dtype == bool
    except ValueError:  # uneven rows, which `array` explains below
        events = False
    values = array("samples", np.asarray(samples, dtype=float) if events else samples)
    if values.ndim not in (1, 2) or len(values) < 2 or not values.size:
        raise ValueError(
            "samples debe ser una lista o una tabla con al menos dos observaciones, "
            f"pero tiene forma {values.shape}."
        )
    if np.isinf(values).any():
        raise ValueError("samples debe contener solo números finitos, pero contiene inf.")
    method = _mean_of_run if correlated else _mean_of_independent
    if values.ndim == 1:
        return method(values, events)
    return Estimate.stack([method(column, events) for column in values.T])


def _mean_of_independent(values: Floats, events: bool) -> Estimate:
    from scipy.special import betaincinv

    n, hits = len(values), values.sum()
    if not events or min(hits, n - hits) >= FEWEST_SIGHTINGS:
        return _student(values, np.ones(n))
    # Too few for the normal law: Clopper and Pearson's interval, and an error to match it.
    low = betaincinv(hits, n - hits + 1, 0.025) if hits else 0.0
    high = betaincinv(hits + 1, n - hits, 0.975) if hits < n else 1.0
    return Estimate(hits / n, low, high, max(high - hits / n, hits / n - low) / 1.96)


def _mean_of_run(values: Floats, events: bool) -> Estimate:
    count = min(BATCHES, len(values))
    batches = np.array_split(values, count)
    totals, sizes = np.array([(batch.sum(), len(batch)) for batch in batches]).T
    kept = memory(np.array([batch[: len(batches[-1])] for batch in batches]))
    short = kept > MOST_MEMORY or (sizes[-1] < SHORTEST_BATCH and np.ptp(values) > 0)
    warning = TOO_SHORT if short else ""
    if events:
        trials = count / max(kept, 1 / sizes[-1], 1 / 64)
        return estimate_ratio(Ratio(totals, sizes, share=True), trials, warning)
    return replace(_student(totals, sizes), warning=warning)
