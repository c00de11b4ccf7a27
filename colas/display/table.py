"""Tables that show as HTML in a notebook and as aligned text in a terminal."""

import math
from collections.abc import Iterable, Sequence
from html import escape
from importlib.util import find_spec
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np

from colas.display.console import printable

if TYPE_CHECKING:
    from pandas import DataFrame

NO_NUMBER = ("no existe", "sin fórmula")  # what a cell says in place of one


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


class Summary(str):
    """A cell that shows as text, and goes to a data frame as the named `numbers` behind it."""

    numbers: dict[str, float]

    def __new__(cls, text: str, **numbers: float) -> "Summary":
        cell = super().__new__(cls, text)
        cell.numbers = numbers
        return cell


def _entries(name: str, cell: object) -> dict[str, object]:
    """One cell of the column `name`, as cells of a data frame."""
    if isinstance(cell, Summary):
        return dict(cell.numbers)
    if isinstance(cell, np.ndarray):
        cell = cell.tolist()
    if isinstance(cell, list | tuple):
        return {f"{name}[{i}]": item for i, item in enumerate(cell)}
    return {} if cell is None or (isinstance(cell, str) and cell in NO_NUMBER) else {name: cell}


def data_frame(columns: Any) -> "DataFrame":
    if not find_spec("pandas"):
        raise ImportError(
            "to_frame necesita pandas, del extra «data» (colas-libro[data]). Instálalo con "
            "«pip install pandas»; en un cuaderno, con %pip."
        )
    import pandas

    return pandas.DataFrame(columns)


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

    def to_frame(self) -> "DataFrame":
        """The rows as a pandas DataFrame, not rounded. A missing number is NaN, and a column of
        arrays becomes one column per entry: `L[0]`, `L[1]`…
        """
        names, columns = [], []
        for i, title in enumerate(self.header):
            cells = [_entries(title, row[i]) for row in self.rows]
            for name in dict.fromkeys(name for cell in cells for name in cell) or [title]:
                names.append(name)
                columns.append([cell.get(name, math.nan) for cell in cells])
        return data_frame(dict(enumerate(columns))).set_axis(names, axis="columns")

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

    def _whole_table(self) -> Table:
        """Override it if `_table` leaves something out."""
        return self._table()

    def to_frame(self) -> "DataFrame":
        """Its table as a pandas DataFrame, whole and not rounded."""
        return self._whole_table().to_frame()

    def __repr__(self) -> str:
        return repr(self._table())

    def __str__(self) -> str:
        return str(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()
