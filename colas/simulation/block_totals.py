"""A long run of one station, measured block by block in constant memory.

Each block is a window of time that ends at its last arrival. Whoever is inside then enters
the next window at its instant 0, with the work still to do, so the cut changes nothing.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from colas.simulation.customers import Customers
from colas.simulation.station import Station
from colas.validation import Floats

# Where in a window the population is noted: irregular, so that no period can hide.
POPULATION_CHECKPOINTS = np.sort(np.arange(1, 65) * (5**0.5 - 1) / 2 % 1)
SATURATED_BACKLOG = 1000


def block_totals(
    blocks: Iterator[Customers],
    station: Station,
    generator: np.random.Generator,
    classes: int = 0,
    saturated: int | None = None,
) -> Iterator[tuple[dict[str, Any], Floats]]:
    """Each window's totals (per class, if any), and the population at some of its arrivals.

    The backlog of a `saturated` class is trimmed, since it only has to never run out.
    """
    inside: Customers | None = None
    waited_before = worked_before = np.empty(0)
    for block in blocks:
        old = len(waited_before)
        everyone = Customers.join([block] if inside is None else [inside, block])
        end, tie = everyone.arrivals[-1], everyone.tie
        schedule = station.serve(everyone, generator)
        waits, work = schedule.waits, everyone.services.copy()
        lost = np.flatnonzero(np.isnan(waits))
        waits[lost] = work[lost] = 0
        if schedule.abandoned is not None:
            work[schedule.abandoned] = 0
        departures = everyone.arrivals + waits
        departures += work

        # Keep only the waiting and the work that fall inside the window.
        stay = np.flatnonzero(departures > end + tie)
        beyond = departures[stay] - end
        left = np.minimum(work[stay], beyond) if schedule.left is None else schedule.left[stay]
        waits[stay] -= beyond - left
        waits[stay] *= waits[stay] > tie
        work[stay] -= left
        remaining = everyone.services[stay] - work[stay]
        total = _SumByClass(everyone, classes)
        totals = {"time": end, "queue_area": total(waits), "busy_area": total(work)}

        # A customer's own times count in the window where the stay ends.
        waits[:old] += waited_before
        work[:old] += worked_before
        order = np.arange(len(stay))
        if schedule.left is None:  # those in service must get their servers back
            order = np.argsort(beyond - left > tie, kind="stable")
        if saturated is not None and everyone.classes is not None:
            surplus = everyone.classes[stay[order]] == saturated
            order = order[~surplus | (np.cumsum(surplus) < SATURATED_BACKLOG + station.servers)]
        carried = stay[order]
        waited_before, worked_before = waits[carried], work[carried]
        waits[stay] = work[stay] = 0
        finished = np.ones(len(everyone), dtype=bool)
        finished[stay] = finished[lost] = False
        totals |= {"waited": total(waits), "worked": total(work), "delayed": total(waits > 0)}
        totals |= {"finished": total(finished), "arrived": len(block), "lost": len(lost)}
        totals["abandoned"] = (
            0 if schedule.abandoned is None else total(finished & schedule.abandoned)
        )
        yield totals | block.totals, _population(everyone, departures, old, saturated)

        kept = everyone[carried].shifted(-end)
        # A mark already passed must not make someone in service give up.
        marks = None if kept.marks is None else np.maximum(kept.marks, 0)
        inside = Customers(np.zeros(len(kept)), remaining[order], kept.classes, marks)


class _SumByClass:
    """Sums a value over the customers: in all, or class by class."""

    def __init__(self, customers: Customers, classes: int) -> None:
        self.members = [np.flatnonzero(customers.classes == k) for k in range(classes)]

    def __call__(self, values: Any) -> Any:
        add: Any = np.count_nonzero if values.dtype == bool else np.sum
        if self.members:
            return np.array([add(values[members]) for members in self.members])
        return add(values)


def _population(everyone: Customers, departures: Floats, old: int, saturated: int | None) -> Floats:
    arrivals = everyone.arrivals
    instants = (
        arrivals[old + (POPULATION_CHECKPOINTS * (len(arrivals) - old)).astype(int)] + everyone.tie
    )
    if saturated is not None:
        bounded = everyone.classes != saturated
        arrivals, departures = arrivals[bounded], departures[bounded]
    gone = np.searchsorted(np.sort(departures, kind="stable"), instants, "right")
    return (np.searchsorted(arrivals, instants, "right") - gone).astype(float)
