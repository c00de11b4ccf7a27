"""What the calculator replies, and how a notebook shows it."""

from dataclasses import dataclass

from colas.display.chart import Chart
from colas.display.table import Table
from colas.explanations import Explanation
from colas.model import Model


@dataclass(frozen=True, repr=False)
class Answer:
    """`model` and `steps` count time in `unit`. An unstable queue has no tables and no chart."""

    summary: str
    reading: str  # the data as they were understood
    tables: tuple[Table, ...]
    chart: Chart | None
    steps: Explanation
    model: Model
    unit: str

    def __repr__(self) -> str:
        return "\n\n".join([self.summary, self.reading, *map(repr, self.tables)])

    def _repr_html_(self) -> str:
        tables = "".join(table._repr_html_() for table in self.tables)
        return f"<p><strong>{self.summary}</strong></p><p>{self.reading}</p>{tables}"
