"""Answers worked from the statement with rounded steps, which the exact key alone would refuse."""

import pytest

from colas.practice import problem


@pytest.mark.parametrize(
    ("name", "seed", "part", "typed", "careless"),
    [
        ("10-modelo", 39, 1, "0.0482", "0.0490"),  # five weights, with three figures each
        ("12-modelo", 3, 2, "1.22", "1.24"),  # 0.117 · 10.4, by Little's law
        ("12-dos-tipos", 3, 5, "0.181", "0.186"),  # M/D/1's closed forms, with exp(0.675) = 1.96
        ("12-variabilidad", 12, 2, "79.55", "79.7"),  # a limit of 79.5454…, to four figures
        ("13-raiz", 9, 1, "0.337", "0.332"),  # the quadratic, with u = v = 1.08 and m = 2.17
        ("16-cotas", 3, 3, "41.8", "42.2"),  # 167/4
        ("16-cotas", 11, 3, "83.35", "83.6"),  # 166.7/2
        ("19-perdidas", 8, 3, "0.0180", "0.0184"),  # 0.134²
    ],
)
def test_rounded_work_passes_and_a_worse_number_does_not(name, seed, part, typed, careless):
    key = problem(name, seed).parts[part]
    assert not key.complaint(typed)
    assert key.complaint(careless)
