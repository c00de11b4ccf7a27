"""Open networks of queues, which Jackson's theorem solves one node at a time."""

import math
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from colas._numerics.state_reduction import stationary_law
from colas.networks.nodes import Network, node_rates, reachable
from colas.queues.markovian import MMc
from colas.queues.rules import below_one
from colas.validation import RATE_RANGE, SUM_TOLERANCE, Floats, non_negatives, read_only

MOST_VISITS = 1e100
MOST_MAGNIFIED = 1000


@dataclass(frozen=True, repr=False)
class Jackson(Network):
    """Poisson arrivals enter node i at rate `external[i]`, and move on at random.

    After node i a customer goes to j with probability `routing[i][j]`, and leaves with what the
    row lacks to reach 1. `mu` (per server) and `servers` are one number or one per node.

    >>> series = Jackson(external=[2, 0], routing=[[0, 1], [0, 0]], mu=[3, 4])
    >>> round(series.response_time, 9), series.bottleneck
    (1.5, 0)
    """

    external: Any
    routing: Any
    mu: Any
    servers: Any = 1
    _labels: ClassVar[dict[str, str]] = {
        "external": "Tasa de llegadas del exterior a cada nodo",
        "routing": "Probabilidad de pasar de cada nodo (fila) a cada nodo (columna)",
    }

    def __post_init__(self) -> None:
        external = node_rates("external", self.external)
        self._set(external=external, routing=_checked_routing(self.routing, len(external)))
        self._set_nodes(len(external))
        self._set(_visits=_solve_traffic(self.external, self.routing))

    def _title(self) -> str:
        return f"Red de Jackson (llegadas externas: {self._rate:.6g})"

    @property
    def visits(self) -> Floats:
        """Mean number of visits that a customer pays to each node."""
        return read_only(vars(self)["_visits"].view())

    @property
    def _rate(self) -> float:
        return math.fsum(self.external)

    @cached_property
    def _overloaded(self) -> list[int]:
        # Rounding adds up from node to node, and grows where a rare exit is 1 minus the rest.
        rarest_exit = min(filter(None, _exits(self.routing)))
        magnified = min(len(self.mu) / rarest_exit, MOST_MAGNIFIED)
        loads = (self._rate * self._demands).tolist()
        return [node for node, load in enumerate(loads) if not below_one(load, magnified)]

    @property
    def stable(self) -> bool:
        return not self._overloaded

    def _instability(self) -> str:
        reasons = (
            f"el nodo {i} recibe λ = {self._rate * self.visits[i]:.6g}, que no es menor que "
            f"su capacidad cμ = {self.servers[i] * self.mu[i]:.6g}"
            for i in self._overloaded
        )
        return f"La red es inestable: {'; '.join(reasons)}."

    @cached_property
    def _waits(self) -> Floats:
        nodes = zip(self.throughput.tolist(), self.mu, self.servers, strict=True)
        return np.array(
            [MMc(lam, mu, c).Wq if lam >= RATE_RANGE[0] and c < math.inf else 0.0
             for lam, mu, c in nodes]
        )  # fmt: skip

    def _pmf(self, n: Floats) -> list[Floats]:
        nodes = zip(self.throughput.tolist(), self.mu, self.servers, strict=True)
        return [MMc(lam * (lam >= RATE_RANGE[0]), mu, c).pmf(n) for lam, mu, c in nodes]


def _checked_routing(given: Any, nodes: int) -> tuple[tuple[float, ...], ...]:
    routing = non_negatives("routing", given)
    if routing.shape != (nodes, nodes):
        raise ValueError(
            f"routing debe tener una fila y una columna por cada nodo de external ({nodes}), "
            f"pero tiene forma {routing.shape}."
        )
    for i, row in enumerate(routing.tolist()):
        if sum(row) > 1 + SUM_TOLERANCE:
            raise ValueError(
                f"La fila {i} de routing suma {sum(row):.12g}, y no puede pasar de 1: reparte a "
                f"los clientes que terminan en el nodo {i}."
            )
    return tuple(map(tuple, routing.tolist()))


def _exits(routing: tuple[tuple[float, ...], ...]) -> list[float]:
    """The chance of leaving after each node. In decimal, 1 − 0.999999 keeps all its digits."""
    exits = [float(1 - sum(Decimal(repr(p)) for p in row if p)) for row in routing]
    return [chance if chance > SUM_TOLERANCE else 0 for chance in exits]


def _solve_traffic(external: tuple[float, ...], routing: tuple[tuple[float, ...], ...]) -> Floats:
    """Visits per customer, from the chain that goes round the nodes and the outside (state 0)."""
    moves = np.pad(routing, (1, 0))
    entries = np.array(external) if any(external) else np.ones(len(external))
    moves[0, 1:] = entries / entries.sum()
    moves[1:, 0] = _exits(routing)

    visited = reachable(moves, 0)
    trapped = np.flatnonzero(visited & ~reachable(moves.T, 0)) - 1
    if trapped.size:
        where = "al nodo" if trapped.size == 1 else "a los nodos"
        raise ValueError(
            f"routing atrapa a los clientes: quien llega {where} {', '.join(map(str, trapped))} "
            "ya no puede salir de la red. Para salir hace falta una fila que sume menos de 1; "
            "si siempre circulan los mismos clientes, usa ClosedNetwork."
        )
    law = np.zeros(len(moves))
    law[visited] = stationary_law(moves[np.ix_(visited, visited)])
    if law[0] < 1 / MOST_VISITS:
        raise ValueError(
            f"routing atrapa a los clientes en torno al nodo {law.argmax() - 1}: hacen más de "
            f"{MOST_VISITS:g} visitas antes de salir."
        )
    return law[1:] / law[0]
