"""Gives each line of code a box of its own, so that a line that wraps can keep its indentation."""

from collections.abc import Iterable
from typing import Any

from pygments.formatters.html import HtmlFormatter
from sphinx.application import Sphinx
from sphinx.highlighting import PygmentsBridge

Lines = Iterable[tuple[int, str]]


def boxed(line: str) -> str:
    text = line.removeprefix('<span class="w">')
    indent = len(text) - len(text.lstrip(" "))
    style = f' style="--indent:{indent}"' if indent else ""
    return f'<span class="line"{style}>{line}</span>'


class LineFormatter(HtmlFormatter):  # type: ignore[misc]
    def wrap(self, source: Lines) -> Lines:
        return super().wrap((code, boxed(line) if code else line) for code, line in source)


def setup(app: Sphinx) -> dict[str, Any]:
    PygmentsBridge.html_formatter = LineFormatter
    return {"parallel_read_safe": True, "parallel_write_safe": True}
