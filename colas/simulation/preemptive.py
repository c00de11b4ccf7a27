"""Disciplines in which a service is interrupted, or a server shares itself out."""

import math
from bisect import bisect_left, insort
from collections.abc import Sequence
from heapq import heappop, heappush

import numpy as np

from colas._moved import formerly
from colas.simulation.customers import Customers, Schedule


@formerly(tickets="ranks")
def interrupting(customers: Customers, capacity: float, ranks: Sequence[int]) -> Schedule:
    """The lowest rank present is served; interrupted work resumes where it stopped.

    Customer i of n holds a rank that equals i modulo n.
    """
    n, tie = len(customers), customers.tie
    left = customers.services.tolist()
    starts, departures = [math.nan] * n, [math.nan] * n
    present: list[int] = []

    def work(clock: float, until: float) -> None:
        while present:
            i = present[0] % n
            if math.isnan(starts[i]):
                starts[i] = clock
            if clock + left[i] > until + tie:
                left[i] -= until - clock
                return
            departures[i] = clock = clock + left[i]
            heappop(present)

    previous = 0.0
    for rank, arrival in zip(ranks, customers.arrivals.tolist(), strict=True):
        work(previous, arrival)
        if len(present) < capacity:
            heappush(present, rank)
        previous = arrival
    work(previous, math.inf)
    waits = np.array(departures) - customers.arrivals - customers.services
    return Schedule(waits, starts=np.array(starts), left=np.array(left))


def displacing(customers: Customers, servers: int, ranks: Sequence[int]) -> Schedule:
    """As `interrupting`, for several servers and unlimited room: the lowest ranks are served."""
    n, tie, left = len(customers), customers.tie, customers.services.tolist()
    starts, due = [math.nan] * n, [math.nan] * n
    serving: list[int] = []  # sorted
    line: list[int] = []
    ends: list[tuple[float, int]] = []  # an interruption leaves a stale entry behind

    def begin(rank: int, now: float) -> None:
        i = rank % n
        if math.isnan(starts[i]):
            starts[i] = now
        due[i] = now + left[i]
        insort(serving, rank)
        heappush(ends, (due[i], rank))

    def work(until: float) -> None:
        while ends and ends[0][0] <= until + tie:
            now, rank = heappop(ends)
            place = bisect_left(serving, rank)
            if due[rank % n] == now and serving[place : place + 1] == [rank]:
                del serving[place]
                if line:
                    begin(heappop(line), now)

    now = 0.0
    for rank, now in zip(ranks, customers.arrivals.tolist(), strict=True):
        work(now)
        if len(serving) == servers and rank < serving[-1]:
            displaced = serving.pop()
            left[displaced % n] = due[displaced % n] - now
            heappush(line, displaced)
        if len(serving) < servers:
            begin(rank, now)
        else:
            heappush(line, rank)
    left_at_the_end = np.array(left)
    for rank in serving:
        left_at_the_end[rank % n] = due[rank % n] - now
    work(math.inf)
    waits = np.array(due) - customers.arrivals - customers.services
    return Schedule(waits, starts=np.array(starts), left=left_at_the_end)


def sharing(customers: Customers, capacity: float) -> Schedule:
    """Processor sharing: with k customers present, each advances at speed 1/k.

    All advance alike, so one counter of the service `given` to each is enough: a customer
    leaves when it has grown by that customer's service.
    """
    tie = customers.tie
    departures = [math.nan] * len(customers)
    present: list[tuple[float, int]] = []

    def work(clock: float, until: float, given: float) -> float:
        while present:
            finish = clock + (present[0][0] - given) * len(present)
            if finish > until + tie:
                return given + (until - clock) / len(present)
            given, i = heappop(present)
            departures[i] = clock = finish
        return 0.0

    previous = given = 0.0
    columns = customers.arrivals.tolist(), customers.services.tolist()
    for i, (arrival, service) in enumerate(zip(*columns, strict=True)):
        given = work(previous, arrival, given)
        if len(present) < capacity:
            heappush(present, (given + service, i))
        previous = arrival
    left = np.zeros(len(customers))
    for goal, i in present:
        left[i] = goal - given
    work(previous, math.inf, given)
    waits = np.array(departures) - customers.arrivals - customers.services
    return Schedule(waits, starts=np.where(np.isnan(waits), np.nan, customers.arrivals), left=left)
