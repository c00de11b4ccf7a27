"""Disciplines that never interrupt a service. Each returns every customer's wait.

The loops read an array through `.data` or `.tolist()`, which give plain Python floats: they are
several times faster than numpy's own numbers.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable
from heapq import heappop, heappush, heapreplace

import numpy as np

from colas._moved import formerly
from colas.simulation.customers import Customers
from colas.validation import Floats


def single_server(customers: Customers) -> Floats:
    """Lindley's recursion, W' = max(0, W + S − gap), without a loop.

    Unrolled, it says that a wait is the height of the random walk Σ(S − gap) over the lowest
    point it has reached.
    """
    arrivals = customers.arrivals
    walk = np.zeros(len(arrivals))
    steps = arrivals[:-1] - arrivals[1:]
    steps += customers.services[:-1]
    np.cumsum(steps, out=walk[1:])
    walk -= np.fmin.accumulate(walk)
    return walk


def several_servers(customers: Customers, servers: int) -> Floats:
    """In order of arrival, each customer takes the server that is free first."""
    free = [0.0] * servers  # a heap: free[0] is the earliest
    found = [
        heapreplace(free, (free[0] if free[0] > arrival else arrival) + service)
        for arrival, service in zip(customers.arrivals.data, customers.services.data, strict=True)
    ]
    return np.maximum(np.fromiter(found, float, len(found)) - customers.arrivals, 0)


def limited_room(customers: Customers, servers: int, places: int) -> Floats:
    """As `several_servers`, but one who finds all the waiting `places` taken is lost (NaN)."""
    tie = customers.tie
    free = [0.0] * servers
    vacant = deque([0.0] * places or [math.inf])  # when each place is vacated, earliest first
    starts = []
    for arrival, service in zip(customers.arrivals.data, customers.services.data, strict=True):
        start, now = free[0], arrival + tie  # at equal instants a departure goes first
        if start <= now:
            start = arrival
        elif vacant[0] <= now:
            vacant.popleft()
            vacant.append(start)
        else:
            starts.append(math.nan)
            continue
        heapreplace(free, start + service)
        starts.append(start)
    return np.fromiter(starts, float, len(starts)) - customers.arrivals


def impatient(customers: Customers, servers: int, deadlines: Floats) -> Floats:
    """The wait that each is offered; one who would start after the deadline takes no server."""
    free = [0.0] * servers
    starts = []
    columns = customers.arrivals.data, customers.services.data, deadlines.data
    for arrival, service, deadline in zip(*columns, strict=True):
        start = free[0] if free[0] > arrival else arrival
        starts.append(start)
        if start <= deadline:
            heapreplace(free, start + service)
    return np.array(starts) - customers.arrivals


@formerly(tickets="ranks")
def in_any_order(
    customers: Customers,
    servers: int,
    places: float,
    join: Callable[[list[int], int], None],
    choose: Callable[[list[int]], int],
    ranks: Iterable[int],
) -> Floats:
    """Any order of service, with a limited number of waiting `places`.

    Customer i of n holds a rank that equals i modulo n. `join` puts a rank in the line,
    and `choose` takes out the one to be served next.
    """
    n, tie, services = len(customers), customers.tie, customers.services.tolist()
    line: list[int] = []
    free = [0.0] * servers
    starts = [math.nan] * n
    for rank, arrival in zip(ranks, customers.arrivals.data, strict=True):
        while line and free[0] <= arrival + tie:  # at equal instants a departure goes first
            i = choose(line) % n
            starts[i] = heapreplace(free, free[0] + services[i])
        if free[0] <= arrival + tie:
            starts[rank % n] = arrival
            heapreplace(free, arrival + services[rank % n])
        elif len(line) < places:
            join(line, rank)
    while line:
        i = choose(line) % n
        starts[i] = heapreplace(free, free[0] + services[i])
    return np.fromiter(starts, float, n) - customers.arrivals


@formerly(tickets="ranks")
def by_priority(customers: Customers, ranks: Iterable[int]) -> Floats:
    """`in_any_order` for one server, unlimited room and lowest rank first, but faster."""
    n, arrivals, services = len(customers), customers.arrivals.data, customers.services.tolist()
    line: list[int] = []
    free = 0.0
    starts = [0.0] * n
    for rank, now in zip(ranks, (customers.arrivals + customers.tie).data, strict=True):
        while free <= now:
            if line:
                i = heappop(line) % n
                starts[i] = free
                free += services[i]
            else:  # the server was idle, so there is no wait to record
                i = rank % n
                free = arrivals[i] + services[i]
                break
        else:
            heappush(line, rank)
    for rank in sorted(line):
        starts[rank % n] = free
        free += services[rank % n]
    return np.maximum(np.fromiter(starts, float, n) - customers.arrivals, 0)
