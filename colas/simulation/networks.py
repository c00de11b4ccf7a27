"""Customers followed from node to node, through open and closed networks.

Only parameters and `stable` are read: how often a node is visited comes out of the run.
"""

import math
from bisect import bisect_right
from heapq import heappop, heappush, heapreplace

import numpy as np

from colas.errors import UnstableError
from colas.networks.closed import ClosedNetwork
from colas.networks.jackson import Jackson
from colas.networks.nodes import Network, reachable
from colas.simulation.batches import MOST_MEMORY, TOO_SHORT, Ratio, memory, warm_up_and_batches
from colas.simulation.observation import MOST_UNFINISHED_SHARE, Observation, ReportProgress, observe
from colas.simulation.progress import thread_seconds
from colas.simulation.setups import Setup, setup_of
from colas.simulation.sources import one_at_a_time
from colas.validation import Floats

CHECKPOINTS_PER_BATCH = 32  # at which the nodes' populations are noted
MOST_VISITS = 1e9
MOVES_BETWEEN_CHECKS = 100_000


def _routes(model: Jackson | ClosedNetwork) -> Floats:
    """Where a customer goes next, from each node and (last row and column) from outside."""
    if isinstance(model, ClosedNetwork):
        # Every routing with these mean visits has the same means. This one has no memory.
        routes = np.tile([*model.visits, 1.0], (len(model.visits) + 1, 1))
    elif any(model.external):
        rows = [[*row, max(1 - math.fsum(row), 0)] for row in model.routing]
        routes = np.array([*rows, [*model.external, 0]])
    else:
        raise ValueError("Con todas las tasas de external a 0 no hay clientes que simular.")
    return routes / routes.sum(axis=1, keepdims=True)


class _NetworkRun:
    """The network in motion, with running totals.

    A FIFO node knows when a customer will leave as soon as they arrive, so the only event is a
    move. Outside is one more place: the source of an open network, or where customers think.
    """

    def __init__(self, model: Jackson | ClosedNetwork, customers: int, rng: np.random.Generator):
        self.model, self.customers, self.routes = model, customers, _routes(model)
        self.thresholds = self.routes.cumsum(axis=1)[:, :-1].tolist()
        self.draws = zip(
            one_at_a_time(rng.random), one_at_a_time(rng.standard_exponential), strict=True
        )
        self.pauses = one_at_a_time(rng.standard_exponential)
        self.outside = nodes = len(model.mu)
        self.closed = isinstance(model, ClosedNetwork)
        if isinstance(model, ClosedNetwork):
            self.pause, outsiders = model.think_time, model.population
        else:
            self.pause, outsiders = 1 / sum(model.external), 1
        # An event: when a customer leaves, from where, when service starts, time in the nodes.
        self.events = sorted(
            (self.pause * next(self.pauses), nodes, 0.0, 0.0) for _ in range(outsiders)
        )
        self.busy_until: list[list[float]] = [[] for _ in range(nodes)]
        self.present, self.visits = [0] * nodes, [0] * nodes
        self.waited, self.worked = [0.0] * nodes, [0.0] * nodes
        self.clock = self.responses = 0.0
        self.begun = self.finished = self.moves = 0

    def until(self, begun: int) -> None:
        """Go on until so many customers have entered, or so many cycles have started."""
        events, outside, mu, servers = self.events, self.outside, self.model.mu, self.model.servers
        while self.begun < begun:
            now, origin, _, spent = heappop(events)
            self.clock = now
            if origin != outside:
                self.present[origin] -= 1
            else:
                self.begun += 1
                if not self.closed:
                    heappush(events, (now + self.pause * next(self.pauses), outside, 0.0, 0.0))
            self.moves += 1
            if not self.moves % MOVES_BETWEEN_CHECKS:
                self._require_feasible()

            choice, work = next(self.draws)
            node = bisect_right(self.thresholds[origin], choice)
            if node == outside:
                self.finished += 1
                self.responses += spent
                if self.closed:
                    heappush(events, (now + self.pause * next(self.pauses), outside, 0.0, 0.0))
                continue
            service, busy = work / mu[node], self.busy_until[node]
            if busy and (busy[0] <= now or len(busy) == servers[node]):
                start = max(now, busy[0])
                heapreplace(busy, start + service)
            else:  # a server who had not been needed yet
                start = now
                heappush(busy, start + service)
            heappush(events, (start + service, node, start, spent + (start - now) + service))
            self.present[node] += 1
            self.visits[node] += 1
            self.waited[node] += start - now
            self.worked[node] += service

    def _require_feasible(self) -> None:
        each = self.moves / self.begun
        if each * self.customers > max(MOST_VISITS, 100 * self.customers):
            raise ValueError(
                f"Cada cliente hace unas {each:.3g} visitas o más, y colas no simula más de "
                f"{MOST_VISITS:.0e} en total: pide menos clientes."
            )

    def totals(self) -> dict[str, Floats]:
        """Everything up to now. The areas leave out what is booked but has yet to happen."""
        queue_area, busy_area = list(self.waited), list(self.worked)
        for end, node, start, _ in self.events:
            if node != self.outside:
                queue_area[node] -= max(start - self.clock, 0)
                busy_area[node] -= end - max(start, self.clock)
        names = "clock", "finished", "responses", "visits", "waited", "worked"
        totals = {name: getattr(self, name) for name in names}
        totals |= {"queue_area": queue_area, "busy_area": busy_area}
        return {name: np.array(total, dtype=float) for name, total in totals.items()}


@observe.register
def _observe(
    model: Jackson | ClosedNetwork,
    customers: int,
    generator: np.random.Generator,
    advance: ReportProgress,
) -> Observation:
    if not model.stable:
        raise UnstableError(f"{model._instability()} No tiene medias a largo plazo que estimar.")
    run = _NetworkRun(model, customers, generator)
    warm_up, batches = warm_up_and_batches(customers)
    running_totals, populations = [], []
    for step, stop in enumerate(
        np.linspace(warm_up, customers, batches * CHECKPOINTS_PER_BATCH + 1).round()
    ):
        begun, clock = run.begun, thread_seconds()
        run.until(int(stop))
        advance(run.begun - begun, thread_seconds() - clock)
        populations.append(list(run.present))
        if step % CHECKPOINTS_PER_BATCH == 0:
            running_totals.append(run.totals())
    totals = {
        name: np.diff([row[name] for row in running_totals], axis=0).clip(0)
        for name in running_totals[0]
    }

    # The population of a closed network never moves, so each node is watched too.
    by_node = np.reshape(populations[1:], (batches, CHECKPOINTS_PER_BATCH, -1)).astype(float)
    slow = max(memory(by_node[..., node]) for node in range(run.outside)) > MOST_MEMORY
    area = (totals["queue_area"] + totals["busy_area"]).sum()
    unfinished = abs(area - totals["responses"].sum()) > MOST_UNFINISHED_SHARE * area
    warning = TOO_SHORT if slow or unfinished else ""
    return Observation(_ratios(totals, run), by_node.sum(axis=2), warning)


def _ratios(totals: dict[str, Floats], run: _NetworkRun) -> dict[str, Ratio]:
    queue, busy, waited = totals["queue_area"], totals["busy_area"], totals["waited"]
    elapsed, visits, servers = totals["clock"], totals["visits"], np.array(run.model.servers)
    # Where a measure that never varies is a fact about the network, and not luck.
    unvisited = ~reachable(run.routes, run.outside)[:-1]
    fixed = unvisited | (run.closed and run.pause == 0 and np.count_nonzero(~unvisited) == 1)
    no_wait = unvisited | (servers >= getattr(run.model, "population", math.inf))
    ratios = {
        "throughput": Ratio(visits, elapsed, certain=unvisited),
        "utilization": Ratio(busy / servers, elapsed, True, fixed | (servers == math.inf)),
        "L": Ratio(queue + busy, elapsed, certain=fixed),
        "Lq": Ratio(queue, elapsed, certain=fixed | no_wait),
        "W": Ratio(waited + totals["worked"], visits),
        "Wq": Ratio(waited, visits, certain=no_wait),
        "response_time": Ratio(totals["responses"], totals["finished"]),
    }
    if run.closed:
        ratios["cycle_rate"] = Ratio(totals["finished"], elapsed)
    return ratios


@setup_of.register
def _no_single_path(model: Network, long_run: bool = False) -> Setup:
    raise TypeError(
        "sample_path da la traza de una sola estación, no la de una red. Usa simulate(red) para "
        "estimar sus medidas, o encadena estaciones con replay(traza.departures, servicios)."
    )
