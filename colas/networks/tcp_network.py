"""Many TCP connections sharing links: the losses at which every link's load just fits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from colas._guidance import Guided
from colas.model import Model
from colas.validation import Floats, integer, positive, read_only, vector

TOLERANCE = 1e-12  # of a link's load, relative to its bandwidth
MOST_SWEEPS = 1000
SWEEPS_PER_LEAP = 5
LEAST_LOSS, MOST_LOSS = 1e-200, 500.0  # where −ln(1 − p) is sought


@dataclass(frozen=True)
class TcpFlow(Guided):
    """So many alike `connections` along `path`: link indices, from 0, in order of travel."""

    path: Sequence[int]
    connections: int
    rtt: float

    def __post_init__(self) -> None:
        vector("path", self.path)
        path = tuple(integer("cada enlace de path", link, least=0) for link in self.path)
        if len(set(path)) < len(path):
            raise ValueError(f"path no puede repetir un enlace, pero vale {list(path)}.")
        connections = integer("connections", self.connections)
        vars(self).update(path=path, connections=connections, rtt=positive("rtt", self.rtt))


@dataclass(frozen=True, repr=False)
class TcpNetwork(Model):
    """Each connection sends √(3/2) / (rtt·√κ), where κ is the chance of a loss along its path.

    Links drop packets independently, and only if what leaves them fills their bandwidth.

    >>> network = TcpNetwork([1000, 5000], [TcpFlow([0, 1], connections=10, rtt=0.1)])
    >>> network.loss_probability.round(5).tolist(), network.rates.round(2).tolist()
    ([0.01457, 0.0], [101.48])
    """

    bandwidths: Sequence[float]
    flows: Sequence[TcpFlow]
    measures: ClassVar[tuple[str, ...]] = ("loss_probability", "utilization", "rates")
    _labels: ClassVar[dict[str, str]] = {
        "bandwidths": "Capacidad de cada enlace",
        "flows": "Los flujos, una lista de TcpFlow",
        "path_loss": "Probabilidad de pérdida en el camino de cada flujo",
    }

    def __post_init__(self) -> None:
        given = enumerate(vector("bandwidths", self.bandwidths))
        bandwidths = tuple(positive(f"bandwidths[{link}]", value) for link, value in given)
        flows = self.flows
        if not isinstance(flows, Sequence) or not all(isinstance(f, TcpFlow) for f in flows):
            raise TypeError(f"flows debe ser una lista de TcpFlow, pero vale {flows!r:.80}.")
        if not flows:
            raise ValueError(f"flows debe tener al menos un TcpFlow, pero vale {flows!r}.")
        for index, flow in enumerate(flows):
            if max(flow.path) >= len(bandwidths):
                raise ValueError(
                    f"El path de flows[{index}] pasa por el enlace {max(flow.path)}, pero los de "
                    f"bandwidths van del 0 al {len(bandwidths) - 1}."
                )
        self._set(bandwidths=bandwidths, flows=tuple(flows))

    def _title(self) -> str:
        return f"{self.name} (enlaces: {len(self.bandwidths)}, flujos: {len(self.flows)})"

    @cached_property
    def _solved(self) -> "_Solver":
        solver = _Solver(self.bandwidths, self.flows)
        solver.solve()
        return solver

    @property
    def loss_probability(self) -> Floats:
        """Per link."""
        return read_only(-np.expm1(-self._solved.x))

    @property
    def utilization(self) -> Floats:
        """Per link: what leaves it, over its bandwidth."""
        return read_only(np.minimum(self._solved.loads(), 1))

    @property
    def path_loss(self) -> Floats:
        """Per flow: κ."""
        return read_only(self._solved.path_loss())

    @property
    def rates(self) -> Floats:
        """Per flow: what each of its connections sends, lost packets included."""
        return read_only(math.sqrt(1.5) / np.sqrt(self.path_loss) / [f.rtt for f in self.flows])


class _Solver:
    """Works with x = −ln(1 − p) for each link, because these add up along a path."""

    def __init__(self, bandwidths: Sequence[float], flows: Sequence[TcpFlow]) -> None:
        links = len(bandwidths)
        self.x = np.zeros(links)
        # crossed[i, v, u] is 1 if flow i has crossed link u by the time it leaves link v.
        self.crossed = np.zeros((len(flows), links, links))
        for i, flow in enumerate(flows):
            for hop, link in enumerate(flow.path):
                self.crossed[i, link, list(flow.path[: hop + 1])] = 1
        self.uses = self.crossed.max(axis=1)
        demand = [flow.connections * math.sqrt(1.5) / flow.rtt for flow in flows]
        self.demand = self.uses * np.divide.outer(demand, bandwidths)

    def path_loss(self) -> Floats:
        return np.maximum(-np.expm1(-self.uses @ self.x), LEAST_LOSS)

    def shares(self, links: int | slice = slice(None)) -> Floats:
        """The part of each link's bandwidth (a row) that each flow (a column) fills."""
        surviving = self.demand[:, links] * np.exp(-self.crossed[:, links] @ self.x)
        return surviving.T / np.sqrt(self.path_loss())

    def loads(self) -> Floats:
        return self.shares().sum(axis=1)

    def solve(self) -> None:
        for sweep in range(1, MOST_SWEEPS + 1):
            for link in range(self.x.size):
                self.settle(link)
            excess = self.loads() - 1
            residual = np.where(self.x > 0, abs(excess), excess)
            if residual.max() <= TOLERANCE and self.path_loss().min() > LEAST_LOSS:
                return
            if sweep % SWEEPS_PER_LEAP == 0:
                self.leap()
        raise RuntimeError(
            f"No se encontró el equilibrio de la red tras {MOST_SWEEPS} pasadas: la carga del "
            f"enlace {residual.argmax()} se aparta de su capacidad en {residual.max():.2g} veces "
            "esta. Revisa las unidades de bandwidths y rtt."
        )

    def settle(self, link: int) -> None:
        """The least loss with which this link's load fits, the other links held still."""
        from scipy.optimize import brentq

        def excess(log_x: float) -> float:
            self.x[link] = math.exp(log_x)
            load = self.shares(link).sum()
            return math.log(max(load, 1e-300))

        low, high = math.log(LEAST_LOSS), math.log(MOST_LOSS)
        if excess(low) <= 0:
            self.x[link] = 0
        elif excess(high) < 0:
            self.x[link] = math.exp(brentq(excess, low, high, xtol=1e-14))

    def leap(self) -> None:
        """A Newton step on the lossy links. One that stops losing on the way is left out.

        Sweeps alone take thousands of turns to share the loss between nearly equal links in series.
        """
        lossy, shares, kappa = np.flatnonzero(self.x), self.shares(), self.path_loss()
        slopes = np.einsum("vi,ivu->vu", shares, self.crossed)
        slopes += (shares * (1 - kappa) / (2 * kappa)) @ self.uses
        x, excess = self.x[lossy], shares.sum(axis=1)[lossy] - 1
        try:
            change = np.linalg.solve(slopes[np.ix_(lossy, lossy)], excess)
        except np.linalg.LinAlgError:
            return
        overshoot = -change / x
        self.x[lossy] = np.maximum(x + change / overshoot.max(initial=1), 0)
        if lossy.size > 1 and overshoot.max() > 1:
            self.x[lossy[overshoot.argmax()]] = 0
            self.leap()
