"""The law of each node's population."""

import math
from itertools import product

import numpy as np
import pytest

from colas import ClosedNetwork, Jackson, UnstableError


def test_open_nodes_are_geometric_poisson_or_empty():
    routing = [[0, 1, 0], [0.5, 0, 0], [0, 0, 0]]
    network = Jackson([1, 0, 0], routing, mu=[4, 1, 1], servers=[1, math.inf, 1])
    exact = [[0.5 ** (n + 1), 2**n / math.factorial(n) / math.e**2, 0**n] for n in range(40)]
    assert network.pmf(range(40)) == pytest.approx(np.array(exact), rel=1e-12, abs=0)
    assert network.pmf(1) == pytest.approx(exact[1])
    with pytest.raises(UnstableError):
        Jackson([2], [[0]], mu=1).pmf(0)


@pytest.mark.parametrize("think_time", [0, 2.5])
def test_closed_nodes_follow_the_product_form_state_by_state(think_time):
    servers, work = [1, 2, math.inf, 1, math.inf], [0.5, 3, 1e-9, 0, think_time]
    exact = np.zeros((7, 5))
    for state in product(range(6), repeat=5):
        if sum(state) == 5:
            nodes = zip(work, servers, state, strict=True)
            factors = (w / min(k + 1, c) for w, c, n in nodes for k in range(n))
            exact[state, range(5)] += math.prod(factors)
    network = ClosedNetwork(5, work[:4], 1, servers[:4], think_time)
    exact = (exact / exact.sum(axis=0))[:, :4]
    assert network.pmf(range(7)) == pytest.approx(exact, rel=1e-12, abs=0)


def test_a_lone_node_holds_everyone():
    assert ClosedNetwork(3, [1], 1).pmf([2, 3, -1, 2.5]).tolist() == [[0], [1], [0], [0]]
