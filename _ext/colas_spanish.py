"""Translates the labels that the theme and its extensions write with no way to configure."""

from typing import Any

from sphinx.application import Sphinx

LAUNCHERS = ("Binder", "JupyterHub", "Colab", "Deepnote")
LABELS = {
    "Link to this heading": "Enlace a este apartado",
    "Link to this table": "Enlace a esta tabla",
    "Toggle primary sidebar": "Abrir o cerrar el índice del libro",
    "Toggle secondary sidebar": "Abrir o cerrar el índice de la página",
    "Toggle hidden content": "Mostrar u ocultar el contenido",
    "Main": "Índice del libro",
    "Page": "Índice de la página",
    "Launch interactive content": "Ejecutar esta página en la nube",
    **{f"Launch on {name}": f"Abrir en {name}" for name in LAUNCHERS},
    **{f"{name} logo": f"Logotipo de {name}" for name in LAUNCHERS},
    "Repositorio de origen": "Repositorio del libro",
    "Descarga esta pagina": "Descargar esta página",
}


def translate(app: Sphinx, error: Exception | None) -> None:
    if error:
        return
    for path in [*app.outdir.rglob("*.html"), app.outdir / "_static/togglebutton.js"]:
        text = path.read_text("utf-8")
        for label, spanish in LABELS.items():
            for attribute in ("title", "aria-label", "alt"):
                text = text.replace(f'{attribute}="{label}"', f'{attribute}="{spanish}"')
        path.write_text(text, "utf-8")


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("build-finished", translate)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
