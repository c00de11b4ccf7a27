"""Publishes JupyterLite at `lite/`, with every page as a notebook, and a button that opens it."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import nbformat
from colas_downloads import page_cells
from colas_pyodide import HASHES
from colas_runtime import available, sizes
from colas_spanish import complete_language_pack
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

APPLICATION_BYTES = 12_000_000  # what a browser fetches of JupyterLite itself; a test weighs it
KERNEL = {"name": "python", "display_name": "Python (Pyodide)", "language": "python"}
# Only these: the environment's others, such as jupyterlab-myst, need a newer JupyterLab.
EXTENSIONS = ("@jupyterlite/pyodide-kernel-extension", "@jupyter-widgets/jupyterlab-manager")
SETTINGS = {
    "@jupyterlab/translation-extension:plugin": {"locale": "es_ES"},
    # Or the cells out of sight are not drawn, and the page jumps as their figures arrive.
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "defer"},
}
KERNEL_SETTINGS = {
    "pyodideUrl": "./../pyodide/pyodide.js",  # JupyterLite resolves only what starts with "./"
    "disablePyPIFallback": True,
    "loadPyodideOptions": {"packages": ["colas-libro"]},
}
NOTE = """\
> **Este cuaderno se ejecuta en tu navegador**, con `colas` ya instalado. Ejecuta cada celda con \
Mayús + Intro, o todas desde el menú *Ejecutar*. La primera vez se descargan unos {megabytes} MB, \
y el primer resultado puede tardar un minuto.
>
> - **El botón ■ no detiene un cálculo.** Si una celda no termina, reinicia el núcleo con ↻: \
conservas lo escrito y pierdes las variables.
> - **Tus cambios se guardan solo en este navegador**, y se pierden si borras sus datos o usas una \
ventana privada. Para conservar o entregar el cuaderno, guárdalo, pulsa con el botón derecho \
su nombre en la lista de archivos y elige *Descargar*.
> - **Tu copia guardada tapa la del libro**, aunque el libro se corrija después. Para ver la \
versión actual, cambia el nombre de tu copia en la lista de archivos: la del libro reaparece."""


def wanted(app: Sphinx) -> bool:
    """A preview goes without it, to stay quick, unless it is built for the tests."""
    return available() and bool(app.config.colas_stand_in or not app.config.colas_preview)


def megabytes() -> int:
    return 5 * round((sum(sizes(HASHES).values()) + APPLICATION_BYTES) / 5e6)


def write_sources(app: Sphinx, folder: Path) -> None:
    """The notebooks and the settings, where `jupyter lite build` looks for them."""
    note = NOTE.format(megabytes=megabytes())
    for page in app.env.found_docs:
        cells = [nbformat.v4.new_markdown_cell(note), *page_cells(app, page)]
        path = folder / "files" / f"{page}.ipynb"
        path.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": KERNEL}), path)
    installed = Path(sys.prefix, "share/jupyter/labextensions")
    building = {
        "apps": ["lab"],
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
        "ignore_sys_prefix": ["federated_extensions"],
        "federated_extensions": [str(installed / name) for name in EXTENSIONS],
    }
    running = {
        "appName": app.config.html_title,
        "litePluginSettings": {f"{EXTENSIONS[0]}:kernel": KERNEL_SETTINGS},
    }
    files = {
        "jupyter_lite_config.json": {"LiteBuildConfig": building},
        "jupyter-lite.json": {"jupyter-lite-schema-version": 0, "jupyter-config-data": running},
        "overrides.json": SETTINGS,
    }
    for name, contents in files.items():
        (folder / name).write_text(json.dumps(contents), "utf-8")


def write_lite(app: Sphinx, error: Exception | None) -> None:
    target = app.outdir / "lite"
    shutil.rmtree(target, ignore_errors=True)
    if error or not wanted(app):
        return
    with TemporaryDirectory() as folder:
        write_sources(app, Path(folder))
        command = [sys.executable, "-m", "jupyterlite_core", "build", "--output-dir", str(target)]
        done = subprocess.run(command, cwd=folder, capture_output=True, errors="replace")
    if done.returncode:
        raise ExtensionError(f"JupyterLite could not be built:\n{done.stdout[-2000:]}{done.stderr}")
    complete_language_pack(target / "api/translations/es_ES.json")


def add_button(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    """In the menu that has Binder, which is missing while the repository is unknown."""
    if not wanted(app) or page not in app.env.found_docs:
        return
    groups = context["header_buttons"]
    menu = next((group for group in groups if group.get("label") == "launch-buttons"), None)
    if not menu:
        menu = {"type": "group", "icon": "fas fa-rocket", "label": "launch-buttons", "buttons": []}
        menu["tooltip"] = "Ejecutar esta página"
        groups.insert(0, menu)
    button = {
        "type": "link",
        "url": f"{context['pathto']('lite/lab/index.html', 1)}?path={page}.ipynb",
        "text": f"En tu navegador ({megabytes()} MB)",
        "icon": "fas fa-laptop-code",
        "label": "launch-lite",
        "tooltip": "Abrir como cuaderno en JupyterLite, sin instalar nada",
    }
    menu["buttons"].insert(0, button)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("html-page-context", add_button, priority=600)  # after the theme's
    app.connect("build-finished", write_lite, priority=700)  # after colas_spanish edits the pages
    return {"parallel_read_safe": True, "parallel_write_safe": True}
