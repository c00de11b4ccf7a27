"""Tables that show as HTML in a notebook and as aligned text in a terminal."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from numbers import Integral, Real

import numpy as np

from colas.display.console import printable


def format_value(value: object, digits: int = 4) -> str:
    """Text for one cell, with numbers rounded to `digits` significant figures."""
    if isinstance(value, bool | np.bool_):
        return "sí" if value else "no"
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real):
        return _format_float(float(value), digits)
    if isinstance(value, np.ndarray):
        return format_value(value.tolist(), digits)
    if isinstance(value, list | tuple):
        return "[" + ", ".join(format_value(item, digits) for item in value) + "]"
    return "—" if value is None else str(value)


def _format_float(value: float, digits: int) -> str:
    if math.isnan(value):
        return "—"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if 10**digits - 0.5 <= abs(value) < 1e9:
        return f"{value:.0f}"  # 12346 reads better than 1.235e+04
    return f"{value + 0.0:.{digits}g}"  # adding 0.0 turns -0.0 into 0.0


class Table:
    """Rows under a header.

    >>> Table(["n", "p"], [(0, 0.5), (1, 1 / 3)])
    n  p
    0  0.5
    1  0.3333
    """

    def __init__(
        self,
        header: Sequence[object],
        rows: Iterable[Iterable[object]],
        title: str = "",
        note: str = "",
        digits: int = 4,
    ) -> None:
        self.header = [format_value(name, digits) for name in header]
        self.rows = [tuple(row) for row in rows]
        self.title, self.note, self.digits = title, note, digits
        for row in self.rows:
            if len(row) != len(self.header):
                raise ValueError(f"La fila {row} no tiene las {len(self.header)} columnas.")

    def _cells(self) -> list[list[str]]:
        return [[format_value(value, self.digits) for value in row] for row in self.rows]

    def __repr__(self) -> str:
        return self._aligned([self.header, *self._cells()])

    def __str__(self) -> str:
        """What `print` shows: the same, in the characters that the console has."""
        grid = [list(map(printable, row)) for row in [self.header, *self._cells()]]
        return printable(self._aligned(grid))

    def _aligned(self, grid: list[list[str]]) -> str:
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in grid]
        return "\n".join(line for line in [self.title, *lines, self.note] if line)

    def _repr_html_(self) -> str:
        def line(cells: list[str], tag: str) -> str:
            return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"

        caption = f"<caption>{escape(self.title)}</caption>" if self.title else ""
        body = "".join(line(row, "td") for row in self._cells())
        note = f"<p>{escape(self.note)}</p>" if self.note else ""
        return (
            f'<div class="colas-table"><table>{caption}<thead>{line(self.header, "th")}</thead>'
            f"<tbody>{body}</tbody></table>{note}</div>"
        )


class Tabulated:
    """A base for whatever shows as its `_table()`."""

    def _table(self) -> Table:
        raise NotImplementedError

    def __repr__(self) -> str:
        return repr(self._table())

    def __str__(self) -> str:
        return str(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()
