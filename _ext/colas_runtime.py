"""Serves Pyodide from the site's `pyodide/`, and tells each page about it (docs/browser.md)."""

import hashlib
import json
import shutil
import sys
from collections.abc import Iterable
from functools import cache
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import quote

from colas_pyodide import HASHES, PACKAGES, PINS, UnavailableError, files_of, verified_folder
from colas_wheel import site_version, wheel_name
from docutils import nodes
from sphinx.application import Sphinx

LIBRARIES = ("numpy", "scipy", "matplotlib", "pandas")
# colas imports these inside functions, where Pyodide cannot stop to fetch them.
NEEDS = (*LIBRARIES, "ipywidgets", "openpyxl")
LICENCES = """Estos archivos no son del libro, y se sirven sin modificar (salvo pyodide-lock.json).

Pyodide {version}: Mozilla Public License 2.0, https://www.mozilla.org/MPL/2.0/
  Su código fuente: https://github.com/pyodide/pyodide/tree/{version}
Python {python}, con sus módulos ssl y sqlite3: https://docs.python.org/3/license.html
OpenBLAS: BSD de tres cláusulas, https://github.com/OpenMathLib/OpenBLAS
OpenSSL 1.1.1: licencias OpenSSL y SSLeay, https://github.com/openssl/openssl
Los demás archivos .whl son zip, y declaran su licencia en su carpeta .dist-info.
"""


@cache
def source() -> Path | None:
    try:
        return verified_folder()
    except UnavailableError as error:
        # Not one of Sphinx's warnings, which would fail the build.
        print(
            f"Note: this site will have NO PYTHON IN THE BROWSER: {error}. See docs/browser.md.",
            file=sys.stderr,
        )
        return None


def available() -> bool:
    return source() is not None


def sizes(files: Iterable[str]) -> dict[str, int]:
    folder = source()
    return {name: (folder / name).stat().st_size for name in sorted(files)} if folder else {}


def announce(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    if not available():
        return
    root = "../" * page.count("/")
    facts = {
        "index": f"{root}pyodide/",
        "wheel": root + quote(wheel_name(site_version(app.srcdir))),
        "sizes": {"core": sizes(PINS["core"])} | {n: sizes(files_of([n])) for n in LIBRARIES},
    }
    tag = f'<meta name="colas-python" content="{escape(json.dumps(facts))}">'
    context["metatags"] = context.get("metatags", "") + tag


def lock(wheel: Path, version: str) -> dict[str, Any]:
    """Only what the site serves. With the book's package in it, importing it installs it."""
    book = {
        "name": "colas-libro",
        "version": version,
        "file_name": f"../{quote(wheel.name)}",
        "sha256": hashlib.sha256(wheel.read_bytes()).hexdigest(),
        "imports": ["colas"],
        "depends": NEEDS,
        "install_dir": "site",
        "package_type": "package",
        "unvendored_tests": False,
    }
    return {"info": PINS["info"], "packages": PACKAGES | {"colas-libro": book}}


def publish_runtime(root: Path, site: Path) -> None:
    """The site must have its wheel already."""
    target, version = site / "pyodide", site_version(root)
    shutil.rmtree(target, ignore_errors=True)
    if folder := source():
        target.mkdir()
        for name in HASHES:
            shutil.copyfile(folder / name, target / name)
        (target / "LICENCIAS.txt").write_text(LICENCES.format(**PINS["info"]), "utf-8")
        contents = lock(site / wheel_name(version), version)
        (target / "pyodide-lock.json").write_text(json.dumps(contents), "utf-8")


def look_for_files(app: Sphinx) -> None:
    """Once, before Sphinx forks its workers."""
    source()


def write_runtime(app: Sphinx, error: Exception | None) -> None:
    if not error:
        publish_runtime(app.srcdir, app.outdir)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("builder-inited", look_for_files)
    app.connect("html-page-context", announce)
    app.connect("build-finished", write_runtime, priority=600)  # after colas_downloads's wheel
    return {"parallel_read_safe": True, "parallel_write_safe": True}
