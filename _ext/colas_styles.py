"""Cuts the theme's styles and icons down to those that the site's pages and scripts name.

The theme brings all of Bootstrap, and all of Font Awesome twice: as fonts and as a script.
"""

import logging
import re
from base64 import b64encode
from collections.abc import Iterable
from functools import partial
from importlib.resources import files
from io import BytesIO
from pathlib import Path
from typing import Any
from zlib import crc32

from colas_weight import written_pages
from fontTools import subset
from fontTools.ttLib import TTFont
from sphinx.application import Sphinx

THEME = Path(str(files("pydata_sphinx_theme"))) / "theme/pydata_sphinx_theme/static"
SHEET = "styles/pydata-sphinx-theme.css"
RULE = re.compile(r"(?<=[{}])([^{}@/]+)\{[^{}]*\}")
BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
CLASS = re.compile(r"\.(?!bs-)([a-zA-Z][\w-]*)")  # Bootstrap's script puts its bs- names together

ICON_SCRIPT = re.compile(r'<script defer src="[^"]*/fontawesome\.js[^>]*></script>')
ICON_TAG = re.compile(r'(<i|<span) (?=class="[^"]*\bfa-)')
FONT_RULE = re.compile(r"@font-face\{[^}]*fontawesome[^}]*\}")
GLYPH = re.compile(r'"(\\[ef][0-9a-f]{3}|[\ue000-\uf8ff])"')
# The fonts' licence reserves their name for the unmodified files.
FAMILY = re.compile(r'"?Font Awesome\\? 6 (Free|Brands)"?')
FACES = {"fa-solid-900": ("IconsFree", 900), "fa-brands-400": ("IconsBrands", 400)}
CREDIT = """
/*! These fonts are a subset of Font Awesome Free, copyright Fonticons, Inc., under the
    SIL Open Font License 1.1: https://openfontlicense.org, https://fontawesome.com/license/free */
"""


def read(paths: Iterable[Path]) -> str:
    return "\n".join(path.read_text("utf-8") for path in paths)


def if_it_can_match(words: set[str], rule: re.Match[str]) -> str:
    selectors = rule[1]
    while BRACKETS.search(selectors):  # a class in :not() or :is() need not exist
        selectors = BRACKETS.sub("", selectors)
    return rule[0] if any(set(CLASS.findall(s)) <= words for s in selectors.split(",")) else ""


def font_face(name: str, glyphs: set[str]) -> str:
    font = TTFont(THEME / f"vendor/fontawesome/webfonts/{name}.ttf", recalcTimestamp=False)
    cutter = subset.Subsetter(subset.Options(name_IDs=[0], layout_features=[]))  # 0: copyright
    cutter.populate(unicodes=[int(glyph[1:], 16) if glyph[1:] else ord(glyph) for glyph in glyphs])
    cutter.subset(font)
    font.flavor = "woff"
    font.save(saved := BytesIO())
    family, weight = FACES[name]
    address = f"data:font/woff;base64,{b64encode(saved.getvalue()).decode()}"
    return f"@font-face{{font-family:{family};font-weight:{weight};src:url({address})}}\n"


def theme_sheet(static: Path, pages: list[Path]) -> str:
    scripts = [*static.glob("*.js"), *static.glob("scripts/*.js"), *static.glob("problems/*.js")]
    markup = re.findall(r'class="([^"]*)"', read(pages))
    words = set(re.findall(r"[\w-]+", " ".join([*set(markup), read(scripts)])))
    sheet = RULE.sub(partial(if_it_can_match, words), read([THEME / SHEET]))
    sheet = FONT_RULE.sub("", sheet).partition("/*# sourceMappingURL")[0]
    others = {*static.glob("*.css"), *static.glob("styles/*.css")} - {static / SHEET}
    glyphs = set(GLYPH.findall(sheet + read(others)))
    return sheet + CREDIT + "".join(font_face(name, glyphs) for name in FACES)


def cut_theme(site: Path, pages: list[Path]) -> None:
    static = site / "_static"
    for path in [*static.glob("scripts/fontawesome.*"), *static.glob("vendor/fontawesome/*/*")]:
        path.unlink()
    sheet = theme_sheet(static, pages)
    (static / SHEET).write_text(sheet, "utf-8")
    for path in static.glob("styles/*.css"):
        path.write_text(FAMILY.sub(r"Icons\1", read([path])), "utf-8")
    for page in pages:
        html = ICON_SCRIPT.sub("", read([page]))
        html = re.sub(rf"{SHEET}\?digest=\w+", f"{SHEET}?digest={crc32(sheet.encode()):x}", html)
        # A screen reader would take an icon's character for the name of its button.
        page.write_text(ICON_TAG.sub(r'\1 aria-hidden="true" ', html), "utf-8")


def cut_styles(app: Sphinx, error: Exception | None) -> None:
    if not error:
        cut_theme(app.outdir, written_pages(app))


def setup(app: Sphinx) -> dict[str, Any]:
    logging.getLogger("fontTools").setLevel(logging.WARNING)  # JupyterLite turns every log on
    app.connect("build-finished", cut_styles, priority=900)  # once nothing more adds to the pages
    return {"parallel_read_safe": True, "parallel_write_safe": True}
