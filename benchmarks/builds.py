"""What a build costs after each kind of edit, against a full one and against the last release's.

Run `.venv/bin/python -m benchmarks.builds` on an idle machine. It edits and builds a copy of the
project, with today's environment. Times are wall-clock seconds.
"""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.pages import RELEASE, unpack_release
from colas.display.table import Table
from tools.pages import ROOT

PAGE = "chapters/07-mm1.md"
EDITS = {
    "Full build": "",
    "Nothing changed": "",
    "A paragraph added to chapter 7": "\nUna frase más.\n",
    "A cell added to chapter 7": "\n```{code-cell} ipython3\nprint('Una celda más')\n```\n",
}


def build_time(project: Path) -> float:
    pyodide = os.getenv("COLAS_PYODIDE_CACHE") or str(ROOT / "_build/pyodide-cache")
    environment = os.environ | {"PYTHONPATH": str(project), "COLAS_PYODIDE_CACHE": pyodide}
    start = time.perf_counter()
    command = [sys.executable, "-m", "tools.build"]
    subprocess.run(command, cwd=project, env=environment, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def main() -> None:
    with TemporaryDirectory() as folder:
        old, new = Path(folder, "old"), Path(folder, "new")
        unpack_release(old)
        shutil.copytree(ROOT, new, ignore=shutil.ignore_patterns(".*", "_build", "__pycache__"))
        released, times = build_time(old), {}
        for edit, text in EDITS.items():
            with (new / PAGE).open("a", encoding="utf-8") as page:
                page.write(text)
            times[edit] = build_time(new)
    rows = [(what, t, t / times["Full build"], t / released) for what, t in times.items()]
    header = ["Build", "Seconds", "Share of a full one", f"Ratio to {RELEASE}"]
    print(Table(header, rows, f"{RELEASE} takes {released:.0f} s every time", digits=3))


if __name__ == "__main__":
    main()
