"""Witnesses for TCP: the window followed round by round, step by step or loss by loss."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike, NDArray

from colas._guidance import Guided, guided
from colas.networks.tcp import TcpFluid, TcpRandomLosses, decrease_factor, tcp_variant
from colas.networks.tcp_network import TcpNetwork
from colas.simulation import batches
from colas.simulation.batches import Ratio
from colas.simulation.estimate import Estimate
from colas.simulation.observation import CUSTOMERS_PER_BLOCK, Observation, ReportProgress, observe
from colas.simulation.progress import thread_seconds
from colas.validation import (
    Floats,
    KeepsReadOnly,
    Seed,
    generator_from,
    integer,
    non_negative,
    positive,
    probability,
    read_only,
    vector,
)

MOST_STEPS = 10_000_000
LOOKS = 64  # at the window, in each batch
INFINITE_VARIANCE = (
    "interloss tiene el cuarto momento infinito, y el área bajo la ventana no se estabiliza"
)


@guided
def tcp_rounds(
    pipe: float,
    rounds: int,
    variant: str = "reno",
    threshold: int | None = None,
    timeouts: ArrayLike = (),
) -> NDArray[np.int64]:
    """The window in rounds 0, 1, 2…, in whole packets and starting from one.

    A window larger than `pipe` loses a packet, which duplicate ACKs reveal. The rounds listed in
    `timeouts` end in a time-out. Without a `threshold`, slow start lasts until the first loss.

    >>> tcp_rounds(pipe=6, rounds=9, variant="tahoe", threshold=4).tolist()
    [1, 2, 4, 5, 6, 7, 1, 2, 3]
    """
    pipe, variant = positive("pipe", pipe), tcp_variant(variant)
    limit = math.inf if threshold is None else integer("threshold", threshold)
    silent = {integer("timeouts", n, least=0) for n in vector("timeouts", timeouts, True)}
    window, windows = 1.0, []
    for n in range(integer("rounds", rounds, most=MOST_STEPS)):
        windows.append(window)
        if window > pipe or n in silent:
            limit = max(window // 2, 1)
            window = 1 if variant == "tahoe" or n in silent else limit
        else:
            window = min(2 * window, limit) if window < limit else window + 1
    return np.array(windows, dtype=np.int64)


@guided
def tcp_steps(model: TcpFluid, until: float, step: float) -> tuple[Floats, Floats]:
    """Times and windows from just after a loss, adding up what each `step`'s ACKs bring."""
    if not isinstance(model, TcpFluid):
        raise TypeError(f"model debe ser un TcpFluid, pero vale {model!r:.60}.")
    until, step = positive("until", until), positive("step", step)
    if until / step > MOST_STEPS:
        raise ValueError(f"until={until:g} con step={step:g} son más de {MOST_STEPS} pasos.")
    times, windows = np.arange(0, until, step), []
    window = threshold = model.bandwidth * model.rtt
    for index in range(times.size):
        if index == 0 or window / model.rtt >= model.bandwidth:
            threshold = window / 2
            window = 1 if model.variant == "tahoe" else threshold
        windows.append(window)
        acks = step * window / model.rtt
        window += acks if window < threshold else acks / window
    return times, np.array(windows, dtype=float)


@guided
def two_state_gaps(first: float, second: float, stay: float, n: int, seed: Seed = None) -> Floats:
    """n times between losses, of two equally likely values; each repeats with chance `stay`."""
    values = np.array([positive("first", first), positive("second", second)])
    stay, rng = probability("stay", stay), generator_from(seed)
    switches = rng.random(integer("n", n, most=MOST_STEPS)) >= stay
    return values[(rng.integers(2) + np.cumsum(switches)) % 2]


@dataclass(frozen=True, repr=False, eq=False)
class TcpTrace(Guided, KeepsReadOnly):
    """During `gaps[n]` the window climbs from `starts[n]` to `peaks[n]`; then comes a loss."""

    rtt: float
    gaps: Floats
    starts: Floats
    peaks: Floats

    @property
    def areas(self) -> Floats:
        return (self.starts + self.peaks) / 2 * self.gaps

    @property
    def mean_window(self) -> float:
        return float(self.areas.sum() / self.gaps.sum())

    def path(self) -> tuple[Floats, Floats]:
        """The times and windows of the sawtooth's corners."""
        times = np.repeat(np.append(0, np.cumsum(self.gaps)), 2)[1:-1]
        return times, np.column_stack([self.starts, self.peaks]).ravel()

    def estimate(self, measure: str = "mean_window") -> Estimate:
        """A long-run measure of `TcpRandomLosses`, leaving out the first tenth of the losses."""
        if measure not in TcpRandomLosses.measures:
            options = ", ".join(TcpRandomLosses.measures)
            raise ValueError(f"measure debe ser una de {options}, pero vale {measure!r}.")
        kept = np.column_stack([self.areas, self.gaps, np.ones(self.gaps.size), self.peaks])
        warm_up, count = batches.warm_up_and_batches(len(kept))
        kept = kept[warm_up:]
        parts = np.array_split(kept, count)
        size = len(parts[-1])
        memory = batches.memory(np.array([part[:size, 3] for part in parts]))
        short = size < batches.SHORTEST_BATCH or memory > batches.MOST_MEMORY
        totals = np.array([part[:, :3].sum(axis=0) for part in parts])
        ratio = _ratios(totals, self.rtt, certain=True)[measure]
        return batches.estimate_ratio(ratio, len(kept), batches.TOO_SHORT if short else "")

    def __repr__(self) -> str:
        return f"<Ventana de TCP: {self.gaps.size} pérdidas, media {self.mean_window:.4g}>"


@guided
def replay_losses(gaps: ArrayLike, rtt: float, nu: float = 0.5, window: float = 1) -> TcpTrace:
    """Follow a window that starts at `window` through the given times between losses.

    >>> replay_losses([3, 1], rtt=0.5, window=4).peaks.tolist()
    [10.0, 7.0]
    """
    gaps, rtt, nu = vector("gaps", gaps), positive("rtt", rtt), decrease_factor(nu)
    if not gaps.any():
        raise ValueError("gaps debe tener algún tiempo mayor que cero, pero todos valen 0.")
    return _follow(gaps, rtt, nu, non_negative("window", window))


def _follow(gaps: Floats, rtt: float, nu: float, window: float) -> TcpTrace:
    growth = gaps / rtt
    after = accumulate(growth[:-1].tolist(), lambda w, gain: nu * (w + gain), initial=window)
    starts = np.fromiter(after, float)
    return TcpTrace(rtt, *map(read_only, (gaps, starts, starts + growth)))


def _ratios(totals: Floats, rtt: float, certain: bool) -> dict[str, Ratio]:
    area, elapsed, losses = totals.T
    return {
        "mean_window": Ratio(area, elapsed, certain=certain),
        "throughput": Ratio(area / rtt, elapsed, certain=certain),
        "loss_probability": Ratio(losses, area / rtt, certain=certain),
    }


@observe.register
def _random_losses(
    model: TcpRandomLosses, customers: int, generator: np.random.Generator, advance: ReportProgress
) -> Observation:
    """Here a customer is a loss."""
    if model.autocovariance is not None:
        raise ValueError(
            "Una autocovariance no define un proceso que se pueda simular. Genera los tiempos "
            "entre pérdidas, por ejemplo con two_state_gaps, y pásalos a replay_losses."
        )
    warm_up, count = batches.warm_up_and_batches(customers)
    sizes = [warm_up, *batches.equal_sizes(customers - warm_up, count)]
    totals, looks, window = np.zeros((count + 1, 3)), [], 1.0
    for batch, size in enumerate(sizes):
        seen: list[float] = []
        for done in range(0, size, CUSTOMERS_PER_BLOCK):
            clock = thread_seconds()
            gaps = model.interloss.sample(min(CUSTOMERS_PER_BLOCK, size - done), generator)
            trace = _follow(gaps, model.rtt, model.nu, window)
            totals[batch] += trace.areas.sum(), gaps.sum(), gaps.size
            window = model.nu * trace.peaks[-1]
            seen.extend(trace.peaks[:: max(size // LOOKS, 1)])
            advance(gaps.size, thread_seconds() - clock)
        looks.append(seen)
    fewest = min(map(len, looks[1:]))
    return Observation(
        _ratios(totals[1:], model.rtt, certain=model.interloss.variance == 0),
        np.array([seen[:fewest] for seen in looks[1:]]),
        INFINITE_VARIANCE if model.interloss.moment(4) == math.inf else "",
    )


@observe.register(TcpFluid)
@observe.register(TcpNetwork)
def _nothing_random(model: TcpFluid | TcpNetwork, *_: object) -> Observation:
    hint = " Sigue su ventana con tcp_steps o tcp_rounds." if isinstance(model, TcpFluid) else ""
    raise TypeError(f"{model.name} es un modelo determinista: no tiene azar que simular.{hint}")
