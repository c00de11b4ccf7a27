"""Witnesses for ALOHA: packets that really collide. Only `slotted` and `capture` are read."""

import math
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import islice

import numpy as np
from numpy.random import Generator

from colas._guidance import Guided, guided
from colas.networks.aloha import Aloha, retry_value
from colas.simulation.batches import BATCHES, Ratio, estimate_ratio
from colas.simulation.estimate import Estimate
from colas.simulation.setups import Setup, setup_of
from colas.validation import (
    Booleans,
    Floats,
    Integers,
    Seed,
    generator_from,
    integer,
    integer_or_inf,
    non_negative,
)

LONGEST_RUN = 10_000_000  # in units of time, and also in attempts followed one by one

Rule = Callable[[int], float]
Ticks = Iterator[tuple[int, int]]  # after each unit of time: the backlog, and the deliveries


@dataclass(frozen=True, repr=False, eq=False)
class AlohaRun(Guided):
    """The attempts that began before `until`: when, whether strong, and whether delivered."""

    starts: Floats
    strong: Booleans
    delivered: Booleans
    until: int

    @property
    def throughput(self) -> Estimate:
        """Packets delivered per unit of time."""
        edges = np.linspace(0, self.until, min(BATCHES, self.until) + 1).round()
        good = np.diff(np.searchsorted(self.starts[self.delivered], edges)).astype(float)
        return estimate_ratio(Ratio(good, np.diff(edges), share=True), self.until)

    def __repr__(self) -> str:
        return (
            f"ALOHA: {self.starts.size} intentos en {self.until} unidades de tiempo. "
            f"Caudal: {self.throughput}"
        )


@guided
def simulate_aloha(model: Aloha, load: float, until: int = 200_000, seed: Seed = None) -> AlohaRun:
    """Poisson attempts at rate `load`, retries included, and which of them survive."""
    _require_aloha(model)
    load, until = non_negative("load", load), integer("until", until, most=LONGEST_RUN)
    if load * until > LONGEST_RUN:
        raise ValueError(
            f"Con load={load:g} y until={until} hay más de {LONGEST_RUN} intentos: acorta until."
        )
    rng = generator_from(seed)
    # A margin at each end gives the first and last packets their rivals too.
    starts = np.sort(rng.uniform(-1, until + 1, rng.poisson(load * (until + 2))))
    strong = (rng.random(starts.size) < 0.5) & model.capture
    if model.slotted:
        starts = np.floor(starts)
    delivered = _alone(starts)
    delivered[strong] = _alone(starts[strong])
    inside = (starts >= 0) & (starts < until)
    return AlohaRun(starts[inside], strong[inside], delivered[inside], until)


def _alone(starts: Floats) -> Booleans:
    """Which packets overlap neither the one before nor the one after."""
    apart = np.diff(starts, prepend=-math.inf, append=math.inf) >= 1
    return apart[:-1] & apart[1:]


@dataclass(frozen=True, repr=False, eq=False)
class BacklogPath(Guided):
    """`backlog[t]` packets have collided and are still undelivered at t = 0, 1, …, `until`.

    `delivered[t]` got through between t and t + 1.
    """

    backlog: Integers
    delivered: Integers

    @property
    def until(self) -> int:
        return self.delivered.size

    def __repr__(self) -> str:
        return (
            f"ALOHA: en {self.until} unidades de tiempo se entregan {self.delivered.sum()} "
            f"paquetes, y los pendientes pasan de {self.backlog[0]} a {self.backlog[-1]}."
        )


@guided
def simulate_backlog(
    model: Aloha,
    lam: float,
    retry: float | Rule,
    until: int,
    start: int = 0,
    limit: float = math.inf,
    seed: Seed = None,
) -> BacklogPath:
    """New packets at rate `lam`, and those that collide retry until they get through.

    `retry` is as in `Aloha.drift`, or a function that gives it from how many are waiting. The path
    begins with a backlog of `start`, and ends at `until` or on reaching a backlog of `limit`.
    """
    _require_aloha(model)
    lam, until = non_negative("lam", lam), integer("until", until, most=LONGEST_RUN)
    if lam > LONGEST_RUN:
        raise ValueError(f"lam vale {lam:g}, y el máximo que admite colas es {LONGEST_RUN}.")
    start = integer("start", start, least=0, most=LONGEST_RUN)
    limit = integer_or_inf("limit", limit, least=start + 1)
    follow = _with_slots if model.slotted else _without_slots
    ticks = follow(lam, _rule(model.slotted, retry), model.capture, start, generator_from(seed))
    backlog, delivered = [start], []
    for pending, deliveries in islice(ticks, until):
        backlog.append(pending)
        delivered.append(deliveries)
        if pending >= limit:
            break
    return BacklogPath(np.array(backlog), np.array(delivered))


def _rule(slotted: bool, retry: float | Rule) -> Rule:
    """A checked function of the backlog, which never asks `retry` about an empty one."""
    if callable(retry):
        return cache(lambda n: retry_value(slotted, retry(n), f"retry({n})") if n else 0.0)
    fixed = retry_value(slotted, retry)
    return lambda n: fixed


def _with_slots(lam: float, retry: Rule, capture: bool, backlog: int, rng: Generator) -> Ticks:
    while True:
        for new in rng.poisson(lam, 1024).tolist():
            senders = new + rng.binomial(backlog, retry(backlog))
            strong = rng.binomial(senders, 0.5) if capture else 0
            delivered = int(senders == 1 or strong == 1)
            backlog += new - delivered
            yield backlog, delivered


def _without_slots(lam: float, retry: Rule, capture: bool, backlog: int, rng: Generator) -> Ticks:
    # Each packet on the air: its start, whether strong, whether a retry, whether hit on starting.
    air: deque[tuple[float, bool, bool, bool]] = deque()
    # The last start among a packet's rivals: any packet if it is weak, a strong one if strong.
    last_rival = {False: -math.inf, True: -math.inf}
    waiting, now, tick, delivered, attempts = backlog, 0.0, 1, 0, 0
    while attempts <= LONGEST_RUN:
        rate = lam + waiting * retry(waiting)
        begins = now + rng.standard_exponential() / rate if rate else math.inf
        ends = air[0][0] + 1 if air else math.inf
        now = min(begins, ends)
        while tick < now:
            yield backlog, delivered
            tick, delivered = tick + 1, 0
        if begins < ends:
            strong, again = capture and rng.random() < 0.5, rng.random() >= lam / rate
            air.append((now, strong, again, now < last_rival[strong] + 1))
            last_rival[False] = last_rival[strong] = now
            waiting, attempts = waiting - again, attempts + 1
        else:
            began, strong, again, hit = air.popleft()
            if hit or last_rival[strong] > began:
                waiting, backlog = waiting + 1, backlog + (not again)
            else:
                delivered, backlog = delivered + 1, backlog - again
    raise ValueError(
        f"En t = {now:.0f} ya van {LONGEST_RUN} intentos, el máximo que simula colas, y hay "
        f"{backlog} paquetes pendientes. Acorta until, o detén la simulación antes con limit=…"
    )


def _require_aloha(model: object) -> None:
    if not isinstance(model, Aloha):
        raise TypeError(f"model debe ser un Aloha(…), pero vale {model!r:.60}.")


@setup_of.register
def _no_traffic(model: Aloha, long_run: bool = False) -> Setup:
    raise TypeError(
        "Aloha describe el protocolo, pero no su tráfico. Usa simulate_aloha(modelo, load=…) "
        "para el caudal con una carga dada, o simulate_backlog(modelo, lam=…, retry=…, until=…) "
        "para seguir los reintentos."
    )
