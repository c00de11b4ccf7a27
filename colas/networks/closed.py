"""Closed networks of queues, by convolution in logarithms.

Mean value analysis is shorter, but with several servers it gets the chance of an empty node by
subtracting from 1, and loses every digit under heavy load. Nothing is subtracted here.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import Any, ClassVar

import numpy as np

from colas._numerics.counts import look_up
from colas.display.table import format_value
from colas.model import MEASURE_LABELS
from colas.networks.nodes import Network, node_rates
from colas.validation import Floats, Integers, checked_rate, integer

MOST_WORK = 10**9  # nodes × population²


@dataclass(frozen=True, repr=False)
class ClosedNetwork(Network):
    """`population` customers repeat a cycle: think, then visit node i `visits[i]` times on average.

    `mu` (per server) and `servers` are one number or one per node. `response_time` is the
    length of a cycle without its `think_time`.

    >>> ring = ClosedNetwork(population=3, visits=[1, 1], mu=1)
    >>> round(ring.cycle_rate, 9), round(ring.response_time, 9)
    (0.75, 4.0)
    """

    population: int
    visits: Any
    mu: Any
    servers: Any = 1
    think_time: float = 0
    _labels: ClassVar[dict[str, str]] = {
        "think_time": "Tiempo medio fuera de los nodos en cada ciclo"
    }

    def __post_init__(self) -> None:
        visits = node_rates("visits", self.visits)
        if not any(visits):
            raise ValueError(
                f"visits necesita algún valor positivo, pero vale {self.visits!r:.80}."
            )
        population, most = integer("population", self.population), MOST_WORK // len(visits)
        if population**2 > most:
            raise ValueError(
                f"population vale {population}, y con este número de nodos ({len(visits)}) "
                f"colas admite hasta {math.isqrt(most)} clientes."
            )
        think_time = checked_rate("think_time", self.think_time)
        self._set(population=population, visits=visits, think_time=think_time)
        self._set_nodes(len(visits))

    def _title(self) -> str:
        thinking = f", think_time={self.think_time:.6g}" if self.think_time else ""
        return f"Red cerrada (population={self.population}{thinking})"

    def _overall(self) -> str:
        cycles = f"{MEASURE_LABELS['cycle_rate']}: {format_value(self.cycle_rate)}."
        return f"{cycles} {super()._overall()}"

    @property
    def cycle_rate(self) -> float:
        """Cycles completed per unit of time, by all customers together."""
        return self.population / (self.think_time + self.response_time)

    @property
    def _rate(self) -> float:
        return self.cycle_rate

    @cached_property
    def _waits(self) -> Floats:
        """By the arrival theorem: a customer finds the others as if the network held only them."""
        found = np.arange(self.population)
        work, servers = np.divide(self.visits, self.mu), np.array(self.servers)
        queues = np.flatnonzero((work > 0) & (servers < self.population))
        waits = np.zeros(len(work))
        for i, law in zip(queues, self._laws(queues, self.population - 1), strict=True):
            waits[i] = law @ np.maximum(found - servers[i] + 1, 0) / (servers[i] * self.mu[i])
        return waits

    @cached_property
    def _node_laws(self) -> dict[int, Floats]:
        visited = np.flatnonzero(self.visits)
        return dict(zip(visited.tolist(), self._laws(visited, self.population), strict=True))

    def _pmf(self, n: Floats) -> list[Floats]:
        return [look_up(self._node_laws.get(i, np.ones(1)), n) for i in range(len(self.mu))]

    def _laws(self, nodes: Integers, customers: int) -> Iterator[Floats]:
        """The law of each of `nodes`, which include all where anyone waits, with `customers`."""
        work, present = np.divide(self.visits, self.mu), np.arange(1, customers + 1)
        # Any scale gives the same law; one near the throughput keeps the logarithms small.
        scale = min(self.max_throughput, self.population / (self.think_time + work.sum()))

        def log_weights(demand: float, c: float) -> Floats:
            step = math.log(demand) + math.log(scale) if demand else -math.inf
            return np.append(0, np.cumsum(step - np.log(np.minimum(present, c))))

        # Thinking and the other nodes add up to one node of unlimited servers.
        delay = log_weights(self.think_time + np.delete(work, nodes).sum(), math.inf)
        weights = [log_weights(work[i], self.servers[i]) for i in nodes]
        before = accumulate(weights[:-1], _convolve, initial=delay)
        after = list(accumulate(weights[:0:-1], _convolve))

        for own, earlier in zip(weights, before, strict=False):
            others = _convolve(earlier, after.pop()) if after else earlier
            logs = own + others[::-1]
            law = np.exp(logs - logs.max())
            yield law / law.sum()


def _convolve(first: Floats, second: Floats) -> Floats:
    """The first terms of a convolution, with inputs and result in logarithms."""
    result = np.empty(len(first))
    for n in range(len(first)):
        terms = first[: n + 1] + second[n::-1]
        largest = terms.max()
        result[n] = largest + math.log(np.exp(terms - largest).sum())
    return result
