"""What open and closed networks of queues share: their nodes, their measures and their table."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from colas.birth_death import MAX_SIZE
from colas.display.table import Table, format_value
from colas.model import MEASURE_LABELS, Model
from colas.validation import Booleans, Floats, array, checked_rate, integer_or_inf, vector

MOST_NODES = 500
ROUNDING = 1e-12  # nodes whose loads are this close tie as the bottleneck


def node_rates(name: str, given: Any) -> tuple[float, ...]:
    """The list that says how many nodes there are."""
    values = vector(name, given).tolist()
    if len(values) > MOST_NODES:
        raise ValueError(f"{name} tiene {len(values)} nodos, y colas admite hasta {MOST_NODES}.")
    return tuple(checked_rate(f"{name}[{i}]", value) for i, value in enumerate(values))


def _per_node(name: str, given: Any, nodes: int, check: Callable[..., float]) -> tuple[float, ...]:
    values = array(name, given)
    if values.ndim == 0:
        return (check(name, given),) * nodes
    if values.shape != (nodes,):
        raise ValueError(
            f"{name} debe ser un número o una lista con un valor por nodo ({nodes}), "
            f"pero vale {given!r:.80}."
        )
    return tuple(check(f"{name}[{i}]", value) for i, value in enumerate(values.tolist()))


def reachable(moves: Floats, start: int) -> Booleans:
    """Where a walk from `start` can get to, along the positive entries of `moves`."""
    seen = fresh = np.arange(len(moves)) == start
    while fresh.any():
        fresh = moves[fresh].any(axis=0) & ~seen
        seen = seen | fresh
    return seen


@dataclass(frozen=True, repr=False)
class Network(Model):
    """FIFO nodes with exponential servers. A subclass gives `visits`, `_rate`, `_waits`, `_pmf`.

    A passage is a customer's way through an open network, or one cycle of a closed one.
    """

    measures: ClassVar[tuple[str, ...]] = (
        "throughput", "utilization", "L", "Lq", "W", "Wq", "response_time",
    )  # fmt: skip
    _labels: ClassVar[dict[str, str]] = {
        "visits": "Visitas medias a cada nodo",
        "pmf": "Fracción del tiempo con n clientes en cada nodo",
    }

    if TYPE_CHECKING:

        @property
        def mu(self) -> Any: ...
        @property
        def servers(self) -> Any: ...
        @property
        def visits(self) -> Any: ...
        @property
        def _rate(self) -> float: ...  # passages per unit of time
        @property
        def _waits(self) -> Floats: ...
        def _pmf(self, n: Floats) -> list[Floats]: ...  # node by node

    def _set_nodes(self, nodes: int) -> None:
        mu = _per_node("mu", self.mu, nodes, partial(checked_rate, may_be_zero=False))
        servers = _per_node("servers", self.servers, nodes, partial(integer_or_inf, most=MAX_SIZE))
        self._set(mu=mu, servers=servers)

    @property
    def _demands(self) -> Floats:
        """The work that one passage brings to each server of each node."""
        return np.divide(self.visits, self.mu) / self.servers

    @property
    def bottleneck(self) -> int | None:
        """The node that saturates first: the lowest if several tie, None if none can."""
        demands = self._demands
        return int(np.argmax(demands >= demands.max() * (1 - ROUNDING))) if demands.any() else None

    @property
    def max_throughput(self) -> float:
        """The passages per unit of time that would saturate the bottleneck."""
        return math.inf if self.bottleneck is None else 1 / float(self._demands.max())

    @property
    def throughput(self) -> Floats:
        """Visits served per unit of time at each node."""
        self._require_stable()
        return self._rate * np.array(self.visits)

    @property
    def utilization(self) -> Floats:
        """Share of the time that each server of each node is busy."""
        return np.minimum(self.throughput / self.mu / self.servers, 1.0)

    @property
    def Wq(self) -> Floats:
        """Mean wait in one visit to each node."""
        self._require_stable()
        return self._waits.copy()

    @property
    def W(self) -> Floats:
        """Mean length of one visit to each node."""
        return self.Wq + 1 / np.array(self.mu)

    @property
    def Lq(self) -> Floats:
        """Mean number waiting at each node."""
        return self.throughput * self.Wq

    @property
    def L(self) -> Floats:
        """Mean number at each node."""
        return self.throughput * self.W

    @property
    def response_time(self) -> float:
        """Mean time that one passage spends in the nodes, over all its visits."""
        return float(self.W @ self.visits)

    def pmf(self, n: ArrayLike) -> Floats:
        """Share of the time that each node holds `n` customers; for a list, a row for each `n`."""
        self._require_stable()
        return np.stack(self._pmf(array("n", n)), axis=-1)

    def _overall(self) -> str:
        """The measures of the whole network, for the foot of its table."""
        slowest = "ninguno" if self.bottleneck is None else f"nodo {self.bottleneck}"
        return (
            f"{MEASURE_LABELS['response_time']}: {format_value(self.response_time)}. "
            f"{MEASURE_LABELS['bottleneck']}: {slowest}."
        )

    def _table(self) -> Table:
        columns = {"Nodo": range(len(self.mu)), "μ": self.mu, "c": self.servers}
        columns["Visitas"] = self.visits
        if self.stable:
            columns |= {"Caudal": self.throughput, "Utilización": self.utilization}
            columns |= {name: getattr(self, name) for name in ("L", "Lq", "W", "Wq")}
            note = self._overall()
        else:
            columns["Carga"], note = self._rate * self._demands, self._instability()
        return Table(list(columns), zip(*columns.values(), strict=True), self._title(), note)
