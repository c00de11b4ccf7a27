"""Past 2**31 slots a binomial process draws them itself, and must agree with numpy's `choice`."""

import sys

import numpy as np
import pytest

from colas import BinomialProcess


@pytest.mark.skipif(sys.maxsize < 2**32, reason="numpy's own method needs 64 bits")
@pytest.mark.parametrize("p", [1e-14, 1e-8, 1e-4])  # no arrivals, a few, and some drawn twice
def test_the_slots_are_those_that_numpy_chooses(p):
    slots, rng = 3 * 10**9, np.random.default_rng(1)
    chosen = rng.choice(slots, rng.binomial(slots, p), replace=False, shuffle=False)
    assert np.array_equal(BinomialProcess(p, slot=1).sample(slots, seed=1), np.sort(chosen) + 1)
