"""Each family's key, against a calculation that starts again from the statement's data."""

import importlib

import pytest

from colas.practice import families, find_family, problem

DRAWS = 6
SIMULATED_DRAWS = 3


def witness_of(name):
    module = importlib.import_module(f"practice.witnesses.ch{find_family(name).chapter:02}")
    assert name in module.WITNESSES, f"{name} has no witness: see docs/practice.md"
    return module.WITNESSES[name]


@pytest.mark.parametrize("name", families())
def test_the_key_agrees_with_its_witness(name):
    for seed in range(DRAWS):
        drawn = problem(name, seed)
        found = witness_of(name)(**drawn.data)
        for part, options, seen in zip(drawn.parts, drawn.options, found, strict=True):
            where = (seed, part.label, drawn.data)
            if options:
                assert [k for k, text in options.items() if seen in text] == [part.value], where
            elif hasattr(seen, "high"):
                # Twice a 95 % interval: chance alone would fail a few of so many comparisons.
                margin = seen.high - seen.low
                assert margin <= 0.1 * abs(part.value), ("simulate for longer", *where)
                assert abs(seen.value - part.value) <= margin, where
            else:
                assert part.value == pytest.approx(float(seen), rel=1e-4, abs=0), where
        if seed + 1 == SIMULATED_DRAWS and any(hasattr(seen, "high") for seen in found):
            break
