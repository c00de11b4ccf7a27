"""Cuts the theme's Font Awesome down to the icons that the site's pages, scripts and styles use."""

import re
from base64 import b64encode
from collections.abc import Iterable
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
SCRIPT = re.compile(r'<script defer src="([./]*_static/)scripts/fontawesome[^>]*></script>')
ICON_RULE = re.compile(r'((?:\.fa-[\w-]+:before,?)+)\{content:"([^"]+)"\}')
FONT_RULE = re.compile(r"@font-face\{[^}]*fontawesome[^}]*\}")
# A screen reader would take an icon's character for the name of its button.
ICON_TAG = re.compile(r'(<i|<span) (?=class="[^"]*\bfa-)')
NAME = re.compile(r"\bfa-[\w-]+")
GLYPH = re.compile(r'"(\\[ef][0-9a-f]{3}|[\ue000-\uf8ff])"')
# The fonts' licence reserves their name for the unmodified files.
FAMILY = re.compile(r'"?Font Awesome\\? 6 (Free|Brands)"?')
FACES = {"fa-solid-900": ("IconsFree", 900), "fa-brands-400": ("IconsBrands", 400)}
CREDIT = """/*! The icons are a subset of Font Awesome Free, copyright Fonticons, Inc.
    Fonts: SIL Open Font License 1.1, https://openfontlicense.org. Icons: CC BY 4.0. Code: MIT.
    https://fontawesome.com/license/free */
"""


def read(paths: Iterable[Path]) -> str:
    return "".join(path.read_text("utf-8") for path in paths)


def font_face(file: Path, glyphs: set[str]) -> str:
    font = TTFont(file, recalcTimestamp=False)
    cutter = subset.Subsetter(subset.Options(name_IDs=[0], layout_features=[]))  # 0: copyright
    cutter.populate(unicodes=[int(glyph[1:], 16) if glyph[1:] else ord(glyph) for glyph in glyphs])
    cutter.subset(font)
    font.flavor = "woff"
    font.save(saved := BytesIO())
    family, weight = FACES[file.stem]
    address = f"data:font/woff;base64,{b64encode(saved.getvalue()).decode()}"
    return f"@font-face{{font-family:{family};font-weight:{weight};src:url({address})}}\n"


def icon_sheet(static: Path, pages: list[Path]) -> str:
    scripts = [*static.glob("*.js"), *static.glob("scripts/*-theme.js")]
    names = set(NAME.findall(read([*pages, *scripts])))
    every_rule = ICON_RULE.finditer(read(THEME.glob("styles/*.css")))
    rules = "".join(rule[0] for rule in every_rule if names & set(NAME.findall(rule[1])))
    glyphs = set(GLYPH.findall(rules + read([*static.glob("*.css"), *static.glob("styles/*.css")])))
    fonts = [THEME / f"vendor/fontawesome/webfonts/{name}.ttf" for name in FACES]
    return CREDIT + "".join(font_face(file, glyphs) for file in fonts) + rules


def replace_icons(site: Path, pages: list[Path]) -> None:
    static = site / "_static"
    for path in [*static.glob("scripts/fontawesome.*"), *static.glob("vendor/fontawesome/*/*")]:
        path.unlink()
    for path in static.glob("styles/*.css"):
        rest = FONT_RULE.sub("", ICON_RULE.sub("", path.read_text("utf-8")))
        path.write_text(FAMILY.sub(r"Icons\1", rest), "utf-8")
    sheet = icon_sheet(static, pages).encode()
    (static / "icons.css").write_bytes(sheet)
    link = rf'<link rel="stylesheet" href="\1icons.css?v={crc32(sheet):08x}" />'
    for page in pages:
        html = SCRIPT.sub(link, page.read_text("utf-8"))
        page.write_text(ICON_TAG.sub(r'\1 aria-hidden="true" ', html), "utf-8")


def cut_icons(app: Sphinx, error: Exception | None) -> None:
    if not error:
        replace_icons(app.outdir, written_pages(app))


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("build-finished", cut_icons)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
