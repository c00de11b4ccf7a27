"""How long the book takes to test, to build and to run, against its budgets.

Run `.venv/bin/python -m benchmarks.book` on an idle machine. It runs the whole test command,
with no outputs kept, so it takes as long as that and a few minutes more.
Times are wall-clock seconds.
"""

import os
import shutil
import subprocess
import sys
import time
from itertools import pairwise
from tempfile import TemporaryDirectory

from nbclient import NotebookClient

from colas.display.table import Table
from tools.notebooks import code_cells, read
from tools.pages import ROOT, kernels, pages

BUDGETS = {"Build": 300, "Whole test command": 1200, "Quick test": 180}
CHAPTER_BUDGET = 20


def test_steps() -> dict[str, float]:
    """Each step of the test command, timed by when its heading is printed."""
    marks, lines = [], []
    command = [sys.executable, "run.py", "test"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as run:
        for line in run.stdout or []:
            lines.append(line)
            if line.startswith("== "):
                marks.append((line.strip("= \n"), time.perf_counter()))
    if run.returncode:
        sys.exit("".join(lines))
    marks.append(("", time.perf_counter()))
    steps = {title: end - start for (title, start), (_, end) in pairwise(marks)}
    return {**steps, "Whole test command": sum(steps.values())}


def quick_test() -> float:
    start = time.perf_counter()
    command = [sys.executable, "run.py", "test", "--quick", "07"]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    return time.perf_counter() - start


def running_time(name: str) -> float:
    """One page from the start of its kernel to its last cell, as the site's build runs it."""
    with TemporaryDirectory() as empty:
        start = time.perf_counter()
        client = NotebookClient(read(name), kernel_name="python3")
        client.execute(cwd=empty, env={**os.environ, "COLAS_SITE": "1"})
        return time.perf_counter() - start


def main() -> None:
    times: dict[str, float] = {}
    for measure in (lambda: {"Quick test": quick_test()}, test_steps):
        for kept in ("runs", "test"):
            shutil.rmtree(ROOT / "_build" / kept, ignore_errors=True)
        times |= measure()
    chapters = [n for n in pages() if n.startswith("chapters/") and code_cells(read(n))]
    with kernels():
        times |= {name: running_time(name) for name in chapters}
    budgets = BUDGETS | dict.fromkeys(chapters, CHAPTER_BUDGET)
    rows = [
        (what, seconds, budgets.get(what, ""), seconds / budgets[what] if what in budgets else "")
        for what, seconds in times.items()
    ]
    header = ["What", "Seconds", "Budget", "Share of budget"]
    print(Table(header, rows, f"{os.cpu_count()} cores", digits=3))


if __name__ == "__main__":
    main()
