"""Runs every worksheet of a class, one on each core."""

import os
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from pathlib import Path
from threading import Event

from tqdm import tqdm

from colas.classroom.kernel import Limits
from colas.classroom.submissions import Submission
from colas.classroom.worksheet import Graded, grade_worksheet

BAR = "Corrigiendo {bar} {n}/{total} hojas [{elapsed}, faltan {remaining}]"


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_all(
    submissions: Iterable[Submission], loose: Sequence[Path], limits: Limits
) -> tuple[dict[Path, Graded], bool]:
    """The worksheets that were graded, and whether Ctrl+C left others undone."""
    limits = replace(limits, stop=Event())
    # Threads are enough: each only waits for its kernel, which is a process.
    pool = ThreadPoolExecutor(limits.jobs or cores())
    jobs = {}
    try:
        for submission in submissions:
            for path in submission.worksheets:
                companions = [*loose, *submission.others]
                jobs[path] = pool.submit(grade_worksheet, path, companions, limits)
        with tqdm(total=len(jobs), bar_format=BAR) as bar:
            while bar.n < len(jobs):  # in short waits, since Windows cannot interrupt a long one
                bar.update(len(wait(jobs.values(), timeout=0.5).done) - bar.n)
    except KeyboardInterrupt:
        return {path: job.result() for path, job in jobs.items() if job.done()}, True
    finally:
        limits.stop.set()
        pool.shutdown(cancel_futures=True)
    return {path: job.result() for path, job in jobs.items()}, False
