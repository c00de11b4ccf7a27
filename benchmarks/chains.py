"""Cost, memory and precision of `ContinuousChain.from_rules` on 100,000 states.

Run `python benchmarks/chains.py`. Each case has a process of its own. CPU time is also given as a
multiple of listing the states and their rates. The error is the worst relative one, against the
product form, over the probabilities above 1e-290.
"""

import resource
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np

from colas import ContinuousChain
from colas.display import Table

CASES = {  # the load and the number of states of each of some independent M/M/1/K queues
    "317 × 317, ρ = 0.9, 0.99": [(0.9, 317), (0.99, 317)],
    "317 × 317, ρ = 0.01, 20": [(0.01, 317), (20, 317)],
    "400 × 400": [(0.9, 400), (0.5, 400)],
    "25,000 × 4": [(1.01, 25_000), (0.5, 4)],
    "35 × 35 × 35": [(0.5, 35)] * 3,
}


def measure(name: str) -> tuple[Any, ...]:
    queues = CASES[name]

    def rules(state: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], float]]:
        for k, (n, (load, size)) in enumerate(zip(state, queues, strict=True)):
            yield (*state[:k], n + 1, *state[k + 1 :]), load if n + 1 < size else 0
            yield (*state[:k], n - 1, *state[k + 1 :]), min(n, 1)

    began = time.process_time()
    chain = ContinuousChain.from_rules((0,) * len(queues), rules)
    listing = time.process_time() - began
    law = chain.stationary
    whole = time.process_time() - began
    logs = np.array(chain.states) @ np.log([load for load, _ in queues])
    exact = np.exp(logs - logs.max())
    exact /= exact.sum()
    error = np.abs(law[exact > 1e-290] / exact[exact > 1e-290] - 1).max()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak // (2**20 if sys.platform == "darwin" else 2**10)
    return name, law.size, whole, whole / listing, megabytes, error


if __name__ == "__main__":
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as pool:
        rows = pool.map(measure, CASES)
        print(Table(["Case", "States", "Seconds", "Listings", "Peak MB", "Error"], rows, digits=2))
