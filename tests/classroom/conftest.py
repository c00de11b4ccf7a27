import random

import pytest

from colas.classroom import dealing, worksheet
from colas.classroom.recorder import as_data, as_written
from colas.grading.checker import find_exercise


@pytest.fixture(autouse=True)
def seeded(monkeypatch):
    monkeypatch.setattr(dealing, "CHANCE", random.Random(0))


@pytest.fixture
def no_kernels(monkeypatch):
    """Runs the cells in this process, since a kernel takes a second to start."""

    def run(cells, kernel, graded):
        names = {
            "check": lambda name, x: graded.add([(name, as_data(find_exercise(name)[1], x))]),
            "responder": lambda part, *x: graded.add([(part, as_written(x))]),
            "work": kernel.home / "work",
        }
        for cell in cells:
            exec(cell.replace("from colas import check", ""), dict(names))

    monkeypatch.setattr(worksheet, "_run", run)
