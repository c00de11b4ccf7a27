"""What `simulate` returns, and its tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from colas._guidance import Guided, advice
from colas.display.table import Summary, Table, Tabulated
from colas.errors import NoFormulaError, UnstableError
from colas.model import Model
from colas.simulation.batches import TOO_RARE, TOO_SHORT
from colas.simulation.estimate import Estimate, four_figures
from colas.validation import integer

MOMENT_LABELS = {
    "cycle_moment(1)": "Ciclo medio",
    "cycle_moment(2)": "Segundo momento del ciclo",
    "polled_moment(1)": "Cola media al volver",
    "polled_moment(2)": "Segundo momento de la cola al volver",
}


@dataclass(frozen=True, repr=False)
class Simulation(Tabulated, Guided):
    """The model's measures as attributes, each an `Estimate`.

    `warning` is empty, or says why the whole run cannot be trusted.
    """

    model: Model
    customers: int
    runs: int
    estimates: dict[str, Estimate]
    warning: str

    @property
    def reliable(self) -> bool:
        return not self.warning

    def __getattr__(self, name: str) -> Estimate:
        estimates = vars(self).get("estimates", {})  # still missing while being unpickled
        if name not in estimates:
            raise AttributeError(
                f"La simulación no mide {name}; mide {', '.join(estimates)}."
                + advice(name, [*estimates, *vars(self)]),
                name=name,
            )
        return estimates[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *filter(str.isidentifier, self.estimates)]

    def cycle_moment(self, k: int) -> Estimate:
        """E[Cᵏ], where C runs from one return of the server to the next."""
        return getattr(self, f"cycle_moment({integer('k', k, most=2)})")

    def polled_moment(self, k: int) -> Estimate:
        """E[Qᵏ], where Q is how many are waiting when the server returns."""
        return getattr(self, f"polled_moment({integer('k', k, most=2)})")

    def _entries(self) -> Iterator[tuple[str, str, tuple[int, ...], Estimate]]:
        """Label, measure, place in its array and estimate, for each row of a table."""
        for name, estimate in self.estimates.items():
            label = (self.model._all_labels() | MOMENT_LABELS).get(name, name)
            for place in np.ndindex(np.shape(estimate.value)):
                yield label, name, place, estimate[place] if place else estimate

    def table(self, formulas: bool = False) -> Table:
        """One row per number; with `formulas`, the model's own value stands beside it."""
        rows, rare = [], False
        for label, name, place, estimate in self._entries():
            interval = f"{four_figures(estimate.low)} a {four_figures(estimate.high)}"
            if estimate.error == 0:
                interval = "sin variación"
            if estimate.warning == TOO_RARE:
                interval, rare = interval + " *", True
            attribute = name + (str(list(place)) if place else "")
            formula = [_formula(self.model, name, place)] if formulas else []
            ends = Summary(interval, low=estimate.low, high=estimate.high)
            rows.append([label, attribute, *formula, estimate.value, ends])
        header = ["Medida", "Atributo", *["Fórmula"] * formulas, "Simulación", "IC 95 %"]
        runs = f"{self.runs} réplicas de " if self.runs > 1 else ""
        notes = [f"Aviso: {self.warning}."] if self.warning else []
        if self.warning == TOO_SHORT:
            notes.append("No te fíes de estos intervalos: aumenta customers.")
        if rare:
            notes.append(f"* Poco fiable: {TOO_RARE}.")
        title = f"{self.model._title()}: {runs}{self.customers} clientes simulados"
        return Table(header, rows, title, " ".join(notes))

    def _table(self) -> Table:
        return self.table()


def _formula(model: Model, measure: str, place: tuple[int, ...]) -> Any:
    name, _, order = measure.partition("(")
    try:
        value = np.asarray(getattr(model, name)(int(order[:-1])) if order else getattr(model, name))
    except (NoFormulaError, AttributeError):
        return "sin fórmula"
    except UnstableError:
        return "no existe"
    return float(value[place] if value.ndim else value)
