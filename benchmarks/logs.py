"""How `read_log` scales, and how often `fit` wrongly rejects a Poisson log.

Run `python benchmarks/logs.py`. Times are CPU seconds; memory is the peak that tracemalloc sees.
"""

import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

from colas import Log, fit, read_log
from colas.display.table import Table

LARGE, WORKBOOK = 200_000, 20_000  # rows
SEEDS = 1000
FILES = "numbers.csv commas.csv clock.csv dates.csv gaps.csv counts.csv events.csv numbers.xlsx"


def write(path: Path, rows: int) -> None:
    rng = np.random.default_rng(1)
    arrivals, services = rng.exponential(size=rows).cumsum(), rng.exponential(size=rows)
    table = pd.DataFrame({"llegada": arrivals.round(4), "servicio": services.round(4)})
    if path.stem in ("dates", "clock"):
        dates = np.datetime64("2024-03-01", "ms") + (1000 * arrivals).astype(int)
        table["llegada"] = [
            text[11:] if path.stem == "clock" else text for text in dates.astype(str)
        ]
    if path.stem == "gaps":
        table = pd.DataFrame({"hueco": np.diff(arrivals, prepend=0), "servicio": services}).round(4)
    if path.stem == "counts":
        table = pd.DataFrame({"minuto": range(rows), "llegadas": rng.poisson(5, rows)})
    if path.stem == "events":
        stages = pd.DataFrame({"llegada": arrivals, "inicio": arrivals, "fin": arrivals + services})
        table = stages[: rows // 3].melt(var_name="evento", value_name="t", ignore_index=False)
        table = table.round(4).sort_values("t", kind="stable").reset_index(names="cliente")
    if path.suffix == ".xlsx":
        table.to_excel(path, index=False)
    else:
        spanish = path.stem == "commas"
        table.to_csv(
            path, index=False, sep=";" if spanish else ",", decimal="," if spanish else "."
        )


def cost(path: Path, rows: int) -> tuple[float, float]:
    write(path, rows)
    start = time.process_time()
    assert len(read_log(path)) >= rows // 3
    seconds = time.process_time() - start
    tracemalloc.start()  # in a second run, because tracing slows it down
    read_log(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def scaling() -> Table:
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for name in FILES.split():
            rows = WORKBOOK if name.endswith("xlsx") else LARGE
            small, large = (cost(Path(folder, name), n) for n in (rows // 10, rows))
            results.append((name, rows, *large, *np.divide(large, small)))
    header = ["File", "Rows", "Seconds", "MB", "Time / a tenth's", "Memory / a tenth's"]
    return Table(header, results, digits=3)


def false_alarms() -> Table:
    def rejected(arrivals: int, tick: float) -> str:
        logs = (np.random.default_rng(s).exponential(size=arrivals).cumsum() for s in range(SEEDS))
        results = (fit(Log(log // tick * tick)) for log in logs)
        return f"{np.mean([not all(c.passed for c in r.checks) for r in results]):.1%}"

    results = [(n, rejected(n, 1e-9), rejected(n, 1), rejected(n, 2)) for n in (30, 300, 3000)]
    header = ["Arrivals", "Exact clock", "Tick of one mean gap", "Tick of two"]
    return Table(header, results, f"Poisson logs rejected, of {SEEDS}")


if __name__ == "__main__":
    print(false_alarms(), scaling(), sep="\n\n")
