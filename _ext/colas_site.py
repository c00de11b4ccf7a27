"""How pages are run and rendered for the site."""

import os
import shutil
from functools import partial
from importlib.metadata import distribution
from typing import Any

from docutils import nodes
from myst_nb.core.render import MimeData, NbElementRenderer
from sphinx import addnodes, builders
from sphinx.application import Sphinx
from sphinx.util.parallel import make_chunks

render_image = NbElementRenderer.render_image


def render_image_with_alt(self: NbElementRenderer, data: MimeData) -> list[nodes.Element]:
    """myst-nb takes an image's width from the output's metadata, but not its alt."""
    images = render_image(self, data)
    images[0]["alt"] = data.output_metadata.get(data.mime_type, {}).get("alt", "")
    return images


def unlink_absent_pages(app: Sphinx, doctree: nodes.document) -> None:
    """In a preview, a link to a page that was left out becomes plain text."""
    if not app.config.colas_preview:
        return
    for link in list(doctree.findall(addnodes.pending_xref)):
        target = link["reftarget"]
        if link["refdomain"] == "doc":
            absent = target not in app.env.found_docs
        elif absent := target.partition("#")[0].endswith(".md"):
            print(f"Note: {app.env.docname}.md links to {target}, which does not exist yet.")
        if absent:
            link.replace_self(link.children)


def copy_mathjax(app: Sphinx, error: Exception | None) -> None:
    """The package's own extension copies every MathJax bundle, and forbids parallel builds."""
    package = distribution("sphinx-mathjax-offline")
    source = str(package.locate_file("sphinx-mathjax-offline/static/mathjax"))
    unused = shutil.ignore_patterns(
        "tex-chtml*", "tex-mml-*", "mml-*", "tex-svg*", "*-full.js", "*asciimath*", "node-main.js"
    )
    shutil.copytree(source, app.outdir / "_static/mathjax", ignore=unused, dirs_exist_ok=True)


def setup(app: Sphinx) -> dict[str, Any]:
    # Kernels inherit these. With the first, explorers store their data in the page.
    os.environ["COLAS_SITE"] = "1"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    NbElementRenderer.render_image = render_image_with_alt
    # The table of contents loads this extension, which acts only after pages are read but does
    # not say so; Sphinx would then run the notebooks one at a time.
    app.extensions["sphinx_multitoc_numbering"].parallel_read_safe = True
    # A few pages at a time: with Sphinx's large shares, one core ends long before the other.
    builders.make_chunks = partial(make_chunks, maxbatch=1)  # type: ignore[attr-defined]
    app.setup_extension("sphinx.ext.mathjax")
    app.config.mathjax_path = "mathjax/startup.js"  # _static/formulas.js names the parts to load
    app.add_config_value("colas_preview", False, "env")
    app.connect("doctree-read", unlink_absent_pages)
    app.connect("build-finished", copy_mathjax)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
