"""A program written before the simulator's parts were renamed still runs."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from colas.simulation.systems import System, system_of

import colas
from colas import Deterministic, sample_path
from colas.model import Model
from colas.simulation import sources, systems, waiting
from colas.simulation.batches import plan
from colas.simulation.customers import Customers
from colas.simulation.estimate import show
from colas.simulation.station import Station


def test_a_model_registers_under_the_old_names():
    @dataclass(frozen=True, repr=False)
    class Clock(Model):
        pass

    @system_of.register
    def _(model: Clock, long_run=False):
        return System(partial(sources.renewal, Deterministic(1), Deterministic(2)), Station(), 1)

    assert sample_path(Clock(), customers=3).waits.tolist() == [0, 1, 2]


def test_old_modules_functions_and_arguments():
    assert systems is colas.simulation.setups
    assert colas.simulation.windows.windows is colas.simulation.block_totals.block_totals
    assert (plan(1000), show(1 / 3)) == ((100, 32), "0.3333")
    pair = Customers(np.array([0.0, 1.0]), np.array([3.0, 1.0]))
    assert waiting.by_priority(pair, tickets=[0, 1]).tolist() == [0, 2]
