"""A problem's Markdown as HTML. On paper, formulas are MathML: no script and no network."""

import re
from collections.abc import Callable
from functools import cache
from html import escape

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

ALIGNED = re.compile(r"\s*\\begin\{aligned\}(.*)\\end\{aligned\}\s*", re.DOTALL)
LINE_END = re.compile(r"\\\\(?:\[\w+\])?")


def for_paper(markdown: str) -> str:
    return _parser(_mathml).render(markdown)


def for_moodle(markdown: str) -> str:
    return _parser(_for_mathjax).render(markdown)


@cache
def _parser(formula: Callable[[str, bool], str]) -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    return parser.use(
        dollarmath_plugin, renderer=lambda tex, how: formula(tex, how["display_mode"])
    )


def _for_mathjax(tex: str, display: bool) -> str:
    tex = escape(" ".join(tex.split()), quote=False)
    return f"$${tex}$$" if display else rf"\({tex}\)"


def _mathml(tex: str, display: bool) -> str:
    if not display:
        return _convert(tex)
    aligned = ALIGNED.fullmatch(tex)
    if not aligned or r"\begin" in aligned[1]:
        return _convert(rf"\displaystyle {tex}")
    # Browsers never break a formula, so its lines go apart, and the page joins those that fit.
    html = ""
    for line in LINE_END.split(aligned[1]):
        if html:
            html += " " if line.lstrip().startswith("&") else "<br>"
        html += _convert(rf"\displaystyle {line.replace('&', '')}")
    return html


@cache
def _convert(tex: str) -> str:
    # Fonts draw a prime already raised; as a superscript it is a speck.
    return convert(tex.replace("'", r"\text{′}"))
