"""A station's rules, and the choice of the algorithm that applies them."""

import math
from dataclasses import dataclass
from functools import partial
from heapq import heappop, heappush

import numpy as np

from colas.simulation import non_preemptive, preemptive
from colas.simulation.customers import Customers, Schedule
from colas.validation import Floats


@dataclass(frozen=True)
class Station:
    """Besides the disciplines of `GGc` there are "priority" and "priority-preemptive", which read
    the customers' classes, and "impatient" and "booked", which read their marks.
    """

    servers: float = 1
    capacity: float = math.inf
    discipline: str = "fifo"

    def serve(self, customers: Customers, generator: np.random.Generator) -> Schedule:
        schedule = self._schedule(customers, generator)
        waits = schedule.waits
        waits *= waits > customers.tie  # a wait as small as a rounding error is no wait
        waits += 0.0  # nor is it -0.0
        return schedule

    def _schedule(self, customers: Customers, generator: np.random.Generator) -> Schedule:
        n, marks = len(customers), customers.marks
        if self.discipline == "ps":
            return preemptive.sharing(customers, self.capacity)
        if self.discipline.endswith("preemptive") and self.servers > 1:
            return preemptive.displacing(customers, int(self.servers), _ranks(customers))
        if self.discipline.endswith("preemptive"):
            return preemptive.interrupting(customers, self.capacity, _ranks(customers))
        if marks is not None and self.discipline == "booked":
            return Schedule(marks - customers.arrivals)
        if min(self.servers, self.capacity) >= n:
            return Schedule(np.zeros(n))
        servers = int(min(self.servers, self.capacity))
        if marks is not None:
            offered = non_preemptive.impatient(customers, servers, marks)
            patience = marks - customers.arrivals
            return Schedule(np.minimum(offered, patience), abandoned=offered > patience)
        if self.discipline != "fifo":
            return Schedule(self._waits_in_line(customers, servers, generator))
        if self.capacity < n:
            return Schedule(
                non_preemptive.limited_room(customers, servers, int(self.capacity) - servers)
            )
        if servers == 1:
            return Schedule(non_preemptive.single_server(customers))
        return Schedule(non_preemptive.several_servers(customers, servers))

    def _waits_in_line(
        self, customers: Customers, servers: int, generator: np.random.Generator
    ) -> Floats:
        serve = partial(non_preemptive.in_any_order, customers, servers, self.capacity - servers)
        if self.discipline == "priority":
            if servers == 1 and self.capacity == math.inf:
                return non_preemptive.by_priority(customers, _ranks(customers))
            return serve(heappush, heappop, _ranks(customers))
        if self.discipline == "lifo":
            return serve(list.append, list.pop, range(len(customers)))
        draws = generator.random(len(customers)).tolist()

        def anyone(line: list[int]) -> int:
            place = int(draws.pop() * len(line))
            line[place], line[-1] = line[-1], line[place]
            return line.pop()

        return serve(list.append, anyone, range(len(customers)))


def _ranks(customers: Customers) -> list[int]:
    """Lowest is served first: by class and then arrival or, without classes, the latest."""
    n = len(customers)
    order = np.arange(n, dtype=np.int64)  # in a browser the default has 32 bits, and n² overflows
    level = -order if customers.classes is None else customers.classes.astype(np.int64)
    return (level * n + order).tolist()
