"""Packets on an FDMA or TDMA channel, for `simulate` and `sample_path`.

Only parameters are read. In a trace, `classes` holds the source of each packet.
"""

from collections.abc import Iterable
from functools import partial

import numpy as np

from colas.networks.access import FDMA, TDMA
from colas.simulation.customers import Customers
from colas.simulation.setups import Setup, setup_of
from colas.simulation.sources import Blocks
from colas.simulation.station import Station


def _packets(model: FDMA | TDMA, sizes: Iterable[int], rng: np.random.Generator) -> Blocks:
    """One Poisson stream, dealt at random to the sources, with the instant when each is sent."""
    cycle = model.sources
    next_start: dict[int, float] = {}  # the earliest that a source may begin another packet
    origin = 0.0  # an instant at which a cycle begins
    for n in sizes:
        arrivals = np.cumsum(rng.exponential(1 / model.lam, n))
        senders = rng.integers(cycle, size=n)
        if isinstance(model, TDMA):  # source i owns slot i of every cycle
            duration, chances = 1, arrivals + (origin + senders - arrivals) % cycle
        elif model.slotted:
            duration, chances = cycle, arrivals + (origin - arrivals) % cycle
        else:
            duration, chances = cycle, arrivals
        starts = []
        for sender, chance in zip(senders.tolist(), chances.tolist(), strict=True):
            starts.append(max(chance, next_start.get(sender, 0.0)))
            next_start[sender] = starts[-1] + cycle
        yield Customers(arrivals, np.full(n, float(duration)), senders, np.array(starts))
        end = float(arrivals[-1])
        origin = (origin - end) % cycle
        next_start = {sender: at - end for sender, at in next_start.items() if at > end}


@setup_of.register
def _channel(model: FDMA | TDMA, long_run: bool = False) -> Setup:
    bands = 1 if isinstance(model, TDMA) else model.sources
    turns = isinstance(model, TDMA) or model.slotted
    return Setup(
        partial(_packets, model),
        Station(bands, discipline="booked"),
        model.lam,
        idle_steps=1 / model.lam / model.sources if turns and model.lam else 0,
        everybody_waits=turns,
        class_label="Fuente",
    )
