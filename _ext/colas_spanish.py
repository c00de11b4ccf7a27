"""Spanish where the theme and its extensions cannot be configured: labels, and spaces."""

import json
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

BEFORE_UNIT = re.compile(r" (?=[%€]|(?:m?s|min|h)\b)")
VERBATIM = (nodes.FixedTextElement, nodes.literal, nodes.math, nodes.raw)
LAUNCHERS = ("Binder", "JupyterHub", "Colab", "Deepnote")
LABELS = {
    "Link to this heading": "Enlace a este apartado",
    "Link to this table": "Enlace a esta tabla",
    "Toggle primary sidebar": "Abrir o cerrar el índice del libro",
    "Toggle secondary sidebar": "Abrir o cerrar el índice de la página",
    "Toggle hidden content": "Mostrar u ocultar el contenido",
    "Main": "Índice del libro",
    "Page": "Índice de la página",
    "Launch interactive content": "Ejecutar esta página",
    **{f"Launch on {name}": f"Abrir en {name}" for name in LAUNCHERS},
    **{f"{name} logo": f"Logotipo de {name}" for name in LAUNCHERS},
    "Repositorio de origen": "Repositorio del libro",
    "Descarga esta pagina": "Descargar esta página",
}
# What a student meets first among the gaps in JupyterLab's language pack. \x04 ends a context.
LAB_LABELS = {
    "menu\x04Run": "Ejecutar",
    "menu\x04Kernel": "Núcleo",
    "menu\x04Tabs": "Pestañas",
    "Modified": "Modificado",
    "Initializing": "Iniciando",
    "Connecting": "Conectando",
    "Starting": "Arrancando",
    "Restarting": "Reiniciando",
    "Unknown": "Sin respuesta aún",
    "Idle": "Inactivo",
    "Busy": "Ocupado",
    "Run Selected Cell": "Ejecutar la celda",
    "Run Selected Cell and Insert Below": "Ejecutar la celda e insertar otra debajo",
    "Run Selected Cell and Do not Advance": "Ejecutar la celda sin avanzar",
    "Run this cell and advance": "Ejecutar esta celda y avanzar",
    "Cut this cell": "Cortar esta celda",
    "Copy this cell": "Copiar esta celda",
    "Paste this cell from the clipboard": "Pegar la celda",
    "Restart the kernel and run all cells": "Reiniciar el núcleo y ejecutar todas las celdas",
    "Restart Kernel and Run All Cells…": "Reiniciar el núcleo y ejecutar todas las celdas…",
    "Restart Kernel and Clear Outputs of All Cells…": "Reiniciar el núcleo y borrar las salidas…",
    "Restart Kernel?": "¿Reiniciar el núcleo?",
    "Do you want to restart the kernel of %1? All variables will be lost.": (
        "¿Quieres reiniciar el núcleo de %1? Se perderán las variables."
    ),
}


def complete_language_pack(path: Path) -> None:
    pack = json.loads(path.read_text("utf-8"))
    pack["data"]["jupyterlab"] |= {label: [spanish] for label, spanish in LAB_LABELS.items()}
    path.write_text(json.dumps(pack), "utf-8")


def translate(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    for path in [*app.outdir.rglob("*.html"), app.outdir / "_static/togglebutton.js"]:
        text = path.read_text("utf-8")
        for label, spanish in LABELS.items():
            for attribute in ("title", "aria-label", "alt"):
                text = text.replace(f'{attribute}="{label}"', f'{attribute}="{spanish}"')
        path.write_text(text, "utf-8")


def keep_units(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Spanish writes "5 %" and "10 ms" with a space, where a line must not break."""
    for text in list(doctree.findall(nodes.Text)):
        if BEFORE_UNIT.search(text) and not isinstance(text.parent, VERBATIM):
            text.parent.replace(text, nodes.Text(BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", text)))


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", keep_units)
    app.connect("build-finished", translate)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
