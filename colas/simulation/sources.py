"""Where customers come from. A source yields one block of them for each size it is given.

Every block has its own clock, which starts at the last arrival of the block before, so that
instants stay small and precise however long the run is.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import heappop, heappush, heapreplace
from itertools import chain, repeat
from typing import Any

import numpy as np
from numpy.random import Generator

from colas.simulation.customers import Customers
from colas.validation import Floats

Blocks = Iterator[Customers]
DRAWN_AT_ONCE = 4096


def one_at_a_time(draw: Callable[[int], Floats]) -> Iterator[float]:
    """One value at a time, from a function that draws many at once."""
    return chain.from_iterable(draw(size).tolist() for size in repeat(DRAWN_AT_ONCE))


def _instants(gaps: Floats) -> Floats:
    if gaps[0] == gaps[-1] and np.ptp(gaps) == 0:
        return gaps[0] * np.arange(1.0, len(gaps) + 1)  # a long sum would drift off the grid
    return np.cumsum(gaps)


def renewal(interarrival: Any, service: Any, sizes: Iterable[int], rng: Generator) -> Blocks:
    for n in sizes:
        yield Customers(_instants(interarrival.sample(n, rng)), service.sample(n, rng))


def poisson(lam: float, service: Any, sizes: Iterable[int], rng: Generator) -> Blocks:
    for n in sizes:
        yield Customers(np.cumsum(rng.exponential(1 / lam, n)), service.sample(n, rng))


def with_patience(
    lam: float, service: Any, patience_rate: float, sizes: Iterable[int], rng: Generator
) -> Blocks:
    for block in poisson(lam, service, sizes, rng):
        patience = rng.exponential(1 / patience_rate, len(block))
        yield Customers(block.arrivals, block.services, marks=block.arrivals + patience)


def with_classes(lams: Floats, laws: Sequence[Any], sizes: Iterable[int], rng: Generator) -> Blocks:
    """One Poisson stream, whose customers draw their class in proportion to `lams`."""
    limits = np.cumsum(lams)
    for n in sizes:
        arrivals = np.cumsum(rng.exponential(1 / limits[-1], n))
        draws = rng.random(n) * limits[-1]
        classes = np.zeros(n, dtype=np.intp)
        for limit in limits[:-1]:
            classes += draws >= limit
        services = np.empty(n)
        for k, law in enumerate(laws):
            members = np.flatnonzero(classes == k)
            if members.size:
                services[members] = law.sample(members.size, rng)
        yield Customers(arrivals, services, classes)


def finite_population(
    lam: float, service: Any, servers: int, population: int, sizes: Iterable[int], rng: Generator
) -> Blocks:
    """Each member comes back some time after leaving, so the source must follow the servers."""
    returns = np.sort(rng.exponential(1 / lam, population)).tolist()  # both are heaps
    free = [0.0] * servers
    for n in sizes:
        services, rests = service.sample(n, rng), rng.exponential(1 / lam, n)
        arrivals, starts = [], []
        for duration, rest in zip(services.tolist(), rests.tolist(), strict=True):
            start = free[0] if free[0] > returns[0] else returns[0]
            heapreplace(free, start + duration)
            arrivals.append(heapreplace(returns, start + duration + rest))
            starts.append(start)
        yield Customers(np.array(arrivals), services, marks=np.array(starts))
        returns = [instant - arrivals[-1] for instant in returns]
        free = [instant - arrivals[-1] for instant in free]


def with_spares_or_losses(model: Any, servers: int, sizes: Iterable[int], rng: Generator) -> Blocks:
    """A finite population, some of whose requests find a spare, or no room (a start of NaN)."""
    lives = one_at_a_time(lambda n: rng.exponential(1 / model.lam, n))
    failures = sorted(next(lives) for _ in range(model.population))  # all three are heaps
    repairs: list[float] = []
    free = [0.0] * servers
    for n in sizes:
        services, arrivals, starts = rng.exponential(1 / model.mu, n), [], []
        for duration in services.tolist():
            while repairs and (not failures or repairs[0] <= failures[0]):
                repaired = heappop(repairs)
                if len(failures) < model.population:
                    heappush(failures, repaired + next(lives))
            now, start = heappop(failures), math.nan
            if len(repairs) < model.capacity:
                start = max(now, free[0])
                heapreplace(free, start + duration)
                heappush(repairs, start + duration)
            if math.isnan(start) or len(repairs) <= model.spares:
                heappush(failures, now + next(lives))
            arrivals.append(now)
            starts.append(start)
        yield Customers(np.array(arrivals), services, marks=np.array(starts))
        failures, repairs, free = ([t - now for t in heap] for heap in (failures, repairs, free))


def in_batches(lam: float, size: Any, service: Any, sizes: Iterable[int], rng: Generator) -> Blocks:
    """Poisson batches. One that a block cuts short goes on at instant 0 of the next."""
    left = 0
    for n in sizes:
        instants = np.append(0, np.cumsum(rng.exponential(1 / lam, n)))
        ends = np.cumsum(np.append(left, size.sample(n, rng)))
        batch = np.searchsorted(ends, np.arange(n), side="right")
        left = ends[batch[-1]] - n
        yield Customers(instants[batch], service.sample(n, rng))


def with_vacations(
    lam: float, service: Any, vacation: Any, gated: bool, sizes: Iterable[int], rng: Generator
) -> Blocks:
    """A server who leaves when its visit ends, and leaves again if it comes back to nobody."""
    vacations = one_at_a_time(lambda n: vacation.sample(n, rng))
    free = back = 0.0  # when the server ends the work it has accepted; when it last came back
    polled = 0  # how many it found then
    for block in poisson(lam, service, sizes, rng):
        starts = []
        cycles = length1 = length2 = polled1 = polled2 = 0.0
        for arrival, duration in zip(block.arrivals.tolist(), block.services.tolist(), strict=True):
            while arrival > (back if gated else free):  # too late for this visit
                free += next(vacations)
                cycles += 1
                length1 += free - back
                length2 += (free - back) ** 2
                polled1 += polled
                polled2 += polled**2
                back, polled = free, 0
            polled += arrival <= back
            starts.append(free)
            free += duration
        totals = {"cycles": cycles, "cycle_moment(1)": length1, "cycle_moment(2)": length2}
        totals |= {"polled_moment(1)": polled1, "polled_moment(2)": polled2}
        yield Customers(block.arrivals, block.services, marks=np.array(starts), totals=totals)
        end = float(block.arrivals[-1])
        free, back = free - end, back - end


def slotted(per_slot: Any, sizes: Iterable[int], rng: Generator) -> Blocks:
    """Packets that join at the end of their slot and take one slot to send."""
    pending, last_slot = np.empty(0), 0.0
    for n in sizes:
        drawn, count = [pending], len(pending)
        while count < n:
            counts = per_slot.rvs(size=DRAWN_AT_ONCE, random_state=rng).astype(int)
            drawn.append(np.repeat(last_slot + np.arange(1, DRAWN_AT_ONCE + 1), counts))
            count += len(drawn[-1])
            last_slot += DRAWN_AT_ONCE
        arrivals, pending = np.split(np.concatenate(drawn), [n])
        yield Customers(arrivals, np.ones(n))
        pending, last_slot = pending - arrivals[-1], last_slot - arrivals[-1]
