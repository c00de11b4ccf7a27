"""Keeps each page's outputs, and runs it again only if something that they depend on has changed.

myst-nb's own cache would serve old outputs after an edit to the package, and old tags after an
edit to a cell's.
"""

import hashlib
import json
import os
import sys
from functools import cache, partial
from importlib.metadata import distributions
from multiprocessing import Value
from pathlib import Path
from typing import Any

import nbformat
from myst_nb.core.execute.direct import NotebookClientDirect
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

# What a cell can depend on, besides its page's code and the installed libraries.
BEHIND_A_CELL = ("colas", "tools", "_ext", "_config.yml", "pyproject.toml", "requirements.txt")
run_page = NotebookClientDirect.start_client
pages_begun = Value("i")  # shared with Sphinx's workers


@cache
def installed() -> str:
    return repr([sys.version, *sorted({f"{d.name} {d.version}" for d in distributions()})])


def fingerprint(root: Path, names: tuple[str, ...], *facts: object) -> str:
    """A hash of these files and folders, of these facts and of the libraries' versions."""
    digest = hashlib.sha256(repr((installed(), facts)).encode())
    for name in names:
        for path in [root / name, *sorted((root / name).rglob("*"))]:
            relative = path.relative_to(root).as_posix()
            if path.is_file() and "/." not in relative and "/__pycache__/" not in relative:
                digest.update(relative.encode() + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def run_or_recall(client: NotebookClientDirect, app: Sphinx) -> None:
    with pages_begun.get_lock():
        place = pages_begun.value = pages_begun.value + 1
    root, page = Path(app.srcdir), app.env.docname
    cells = [cell for cell in client.notebook.cells if cell.cell_type == "code"]
    if not cells:
        return
    code = [(cell.source, cell.metadata.get("tags")) for cell in cells]
    key = partial(fingerprint, root, BEHIND_A_CELL, code, repr(client.notebook.metadata))
    path, wanted = root / "_build" / "runs" / f"{page}.json", key()
    try:
        kept = nbformat.from_dict(json.loads(path.read_text("utf-8")))
    except (OSError, ValueError):
        kept = {}
    if kept.get("key") == wanted:
        client.notebook.metadata = kept.metadata
        for cell, (count, outputs) in zip(cells, kept.cells, strict=True):
            cell.execution_count, cell.outputs = count, outputs
        return
    print(f"[{place}/{len(app.env.found_docs)}] Running {page}.md", flush=True)
    run_page(client)
    # The second test fails if the package was edited while the page ran.
    if client.exec_metadata and client.exec_metadata["succeeded"] and key() == wanted:
        ran = [(cell.execution_count, cell.outputs) for cell in cells]
        keep(path, {"key": wanted, "metadata": client.notebook.metadata, "cells": ran})


def keep(path: Path, run: dict[str, Any]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.getpid()}")
    draft.write_text(json.dumps(run), "utf-8")
    draft.replace(path)  # at once, since builds can run side by side


def read_every_page(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Sphinx would skip an unchanged page, whose outputs change with the package."""
    # In this order slow chapters and quick worksheets alternate, which evens out the workers.
    docnames[:] = sorted(env.found_docs, key=lambda name: (Path(name).name, name))


def setup(app: Sphinx) -> dict[str, Any]:
    installed()  # once, before Sphinx forks its workers
    NotebookClientDirect.start_client = lambda client: run_or_recall(client, app)
    app.connect("env-before-read-docs", read_every_page)
    app.connect("env-updated", lambda *_: print("Writing the site…", flush=True))
    return {"parallel_read_safe": True, "parallel_write_safe": True}
