"""Runs the pages under nbval against snapshots of their outputs, or renews the snapshots.

nbval reads only .ipynb files, and compares only cells that look executed. So each page is
converted in a temporary folder and given its snapshot's outputs and an execution count.
"""

import argparse
import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import jupytext
import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode

from tools.pages import ROOT, kernels, pages
from tools.sockets import HAS_SOCKET_FILES, use_socket_files

SNAPSHOTS = ROOT / "tests" / "snapshots"
CELL_SECONDS = 300
# nbval checks that these are present but not what they hold.
BLANKED = {
    "image/png": "",
    "image/jpeg": "",
    "application/vnd.jupyter.widget-view+json": {},
}


def read(name: str) -> NotebookNode:
    # Left to guess, jupytext takes a page with a short header for Markdown with no code to check.
    return jupytext.read(ROOT / f"{name}.md", fmt="md:myst")


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def fingerprint(cell: NotebookNode) -> str:
    return hashlib.sha256(cell.source.encode()).hexdigest()[:12]


def snapshot_path(name: str) -> Path:
    return SNAPSHOTS / f"{name}.json"


def stored(output: NotebookNode) -> dict[str, Any]:
    """An output without its pixels and with its text in lines, so that a diff reads well."""

    def lines(text: Any) -> Any:
        return text.splitlines(keepends=True) if isinstance(text, str) and "\n" in text else text

    if output.output_type == "stream":
        return {"output_type": "stream", "name": output.name, "text": lines(output.text)}
    data = {kind: BLANKED.get(kind, lines(value)) for kind, value in sorted(output.data.items())}
    if data.get("text/plain", "")[:11] == "<Animación:":
        data["text/html"] = ""  # its cell is tagged nbval-ignore-output
    return {"output_type": "display_data", "data": data}


def renew(name: str) -> str | None:
    """Run a page and write its snapshot; or leave the old one, and say what went wrong."""
    notebook = read(name)
    with TemporaryDirectory() as empty:
        client = NotebookClient(
            notebook,
            kernel_name="python3",
            timeout=CELL_SECONDS,
            force_raise_errors=True,
            coalesce_streams=True,
        )
        try:
            client.execute(cwd=empty)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            plain = re.sub(r"\x1b\[[\d;]*m", "", str(error))
            return f"{name}.md: snapshot not renewed, because a cell failed.\n{plain}"
    cells = code_cells(notebook)
    for output in (output for cell in cells for output in cell.outputs):
        if output.get("name") == "stderr":
            return f"{name}.md: snapshot not renewed, because of this on stderr:\n{output.text}"
    snapshot = [{"code": fingerprint(c), "outputs": list(map(stored, c.outputs))} for c in cells]
    path = snapshot_path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    text = json.dumps(snapshot, indent=1, ensure_ascii=False)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")
    print(f"Wrote {path.relative_to(ROOT)}", flush=True)
    return None


def merge(name: str, folder: Path) -> str | None:
    """Write a page as an executed notebook for nbval; or say what is wrong with its snapshot."""
    advice = f"Run: python3 run.py notebooks --update {Path(name).name}"
    if not snapshot_path(name).exists():
        return f"{name}.md has no snapshot. {advice}"
    snapshot = json.loads(snapshot_path(name).read_text(encoding="utf-8"))
    notebook = read(name)
    cells = code_cells(notebook)
    if [entry["code"] for entry in snapshot] != list(map(fingerprint, cells)):
        return f"{name}.md has a stale snapshot: its code has changed. {advice}"
    for count, (cell, entry) in enumerate(zip(cells, snapshot, strict=True), start=1):
        cell.execution_count = count
        cell.outputs = [nbformat.v4.new_output(**output) for output in entry["outputs"]]
    path = folder / f"{name}.ipynb"
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)
    return None


def orphans() -> list[Path]:
    """Snapshots whose page is gone or has no code left."""
    expected = {snapshot_path(name) for name in pages() if code_cells(read(name))}
    return sorted(set(SNAPSHOTS.rglob("*.json")) - expected)


def nbval(folder: Path, workers: int) -> int:
    setup = f"from tools.sockets import use_socket_files\nuse_socket_files({str(folder)!r})\n"
    (folder / "conftest.py").write_text(setup, encoding="utf-8")
    options = ["--nbval", "--nbval-current-env", f"--nbval-cell-timeout={CELL_SECONDS}"]
    options += ["-p", "tools"]  # loaded before nbval: see __init__.py
    if workers > 1:
        options += ["-n", str(workers), "--dist", "loadfile"]  # a page's cells share one kernel
    return subprocess.call([sys.executable, "-m", "pytest", "-q", *options], cwd=folder)


def check(chosen: list[str], update: bool = False) -> int:
    names = [name for name in chosen if code_cells(read(name))]
    side_by_side = HAS_SOCKET_FILES and len(names) > 3  # one chapter would gain nothing
    workers = min(len(names), os.cpu_count() or 1) if side_by_side else 1
    unused = orphans() if chosen == pages() else []
    os.environ.pop("COLAS_SITE", None)  # explorers must run as the widgets that students get
    with kernels(), TemporaryDirectory() as temporary:
        folder = Path(temporary)
        if update:
            for path in unused:
                path.unlink()
                print(f"Removed {path.relative_to(ROOT)}")
            # Spawned on every system, so that Linux tests what the others do.
            spawn = get_context("spawn")
            with ProcessPoolExecutor(workers, spawn, use_socket_files, (temporary,)) as pool:
                problems = list(pool.map(renew, names))
        else:
            problems = [merge(name, folder) for name in names]
            problems += [f"{path.relative_to(ROOT)} is an orphan: delete it." for path in unused]
        if any(problems):
            print(*filter(None, problems), sep="\n", file=sys.stderr)
            return 1
        if not names:
            print("These pages have no code to run.")
        return nbval(folder, workers) if names and not update else 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("chapter", nargs="?", default="")
    parser.add_argument("--update", action="store_true")
    arguments = parser.parse_args()
    sys.exit(check(pages(arguments.chapter), arguments.update))
