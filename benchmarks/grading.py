"""How long `colas grade` takes on a class, on every core and on one.

Run `python benchmarks/grading.py [WORKSHEETS]`. Each is chapter 7's worksheet, solved. CPU seconds
include the kernels', which only POSIX systems report.
"""

import csv
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import jupytext

from colas.classroom.running import cores
from colas.display.table import Table

SOLVED = Path(__file__).parents[1] / "exercises" / "solutions" / "07-mm1.md"
ON_ONE_CORE = 10  # worksheets: enough for a time to compare with


def measure(folder: Path, worksheets: int, jobs: int) -> list[float]:
    download, marks = folder / "download.zip", folder / "marks.csv"
    notebook = jupytext.writes(jupytext.read(SOLVED), "ipynb")
    with zipfile.ZipFile(download, "w") as archive:
        for n in range(worksheets):
            archive.writestr(f"Estudiante {n}_{n}_assignsubmission_file/hoja.ipynb", notebook)
    command = [sys.executable, "-m", "colas", "grade", str(download), "--csv", str(marks)]
    start, before = time.perf_counter(), os.times()
    subprocess.run([*command, "--jobs", str(jobs)], check=True, capture_output=True)
    seconds, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])
    with marks.open(encoding="utf-8-sig", newline="") as file:
        _, *rows = csv.reader(file, delimiter=";")
    assert len(rows) == worksheets and all(set(row[1:-2]) == {"1"} for row in rows)
    return [jobs, worksheets, round(seconds, 1), seconds / worksheets, cpu / worksheets]


if __name__ == "__main__":
    size = int(sys.argv[1]) if sys.argv[1:] else 100
    with tempfile.TemporaryDirectory() as scratch:
        runs = [measure(Path(scratch), size, cores())]
        runs.append(measure(Path(scratch), min(size, ON_ONE_CORE), 1))
    print(Table(["Jobs", "Worksheets", "Seconds", "Seconds each", "CPU seconds each"], runs))
    print(f"All cores against one: {runs[1][3] / runs[0][3]:.2f} times as fast")
