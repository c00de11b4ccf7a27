"""Choosing a parameter: what each value costs, and where a condition starts to hold."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from numbers import Real
from typing import Any, Generic, TypeVar

import numpy as np

from colas._guidance import Guided, advice, guided
from colas._numerics.bisection import edge
from colas.display.chart import Chart, Line, Points, VLine
from colas.display.table import Table, Tabulated, format_value
from colas.errors import UnstableError
from colas.model import Model
from colas.networks import ClosedNetwork
from colas.validation import Floats, number

M = TypeVar("M", bound=Model)
MOST_VALUES = 10_000
RESOURCES = ("servers", "capacity", "spares")  # if the fewest possible will do, that is the answer


class _Parameter(Generic[M]):
    """One argument of a model, such as "mu", or one entry of it, such as "mu[2]"."""

    def __init__(self, model: M, text: str) -> None:
        if not isinstance(model, Model):
            raise TypeError(
                "model debe ser un modelo ya construido, como MMc(lam=3, mu=2, servers=2), "
                f"pero es de tipo {type(model).__name__}."
            )
        if not isinstance(text, str):
            raise TypeError(f'parameter es un nombre entre comillas, como "mu", no {text!r:.60}.')
        entry = re.fullmatch(r"(\w+)\[(\d+)\]", text)
        self.model, self.name = model, entry[1] if entry else text
        self.index = int(entry[2]) if entry else None
        names = [field.name for field in fields(model) if field.init]
        if self.name not in names:
            raise ValueError(
                f"{type(model).__name__} no tiene el parámetro {self.name}; tiene "
                f"{', '.join(names)}.{advice(self.name, names, model._other_models)}"
            )
        self.value = getattr(model, self.name)
        if self.index is not None:
            if not isinstance(self.value, tuple) or self.index >= len(self.value):
                raise ValueError(f"No existe {text}: {self.name} vale {format_value(self.value)}.")
            self.value = self.value[self.index]

    def at(self, value: Any) -> M:
        if self.index is not None:
            entries = getattr(self.model, self.name)
            value = (*entries[: self.index], value, *entries[self.index + 1 :])
        return replace(self.model, **{self.name: value})


def _require_function(name: str, given: object, example: str) -> None:
    if not callable(given):
        raise TypeError(
            f"{name} debe ser una función del modelo, como lambda m: {example}, no {given!r:.60}."
        )


@dataclass(frozen=True, repr=False, eq=False)
class Sweep(Tabulated, Guided, Generic[M]):
    """What `sweep` returns: one of `models` for each of the `values` of `parameter`."""

    parameter: str
    values: tuple[Any, ...]
    models: tuple[M, ...]
    _costs: tuple[float, ...] | None

    @property
    def costs(self) -> Floats:
        """The cost of each model; `inf` where it is unstable."""
        if self._costs is None:
            raise ValueError("Este barrido no tiene costes: pasa a sweep cost=lambda m: …")
        return np.array(self._costs)

    @property
    def best(self) -> M:
        """The cheapest model; the first, if several tie."""
        if self.costs.min() < math.inf:
            return self.models[self.costs.argmin()]
        if any(model.stable for model in self.models):
            raise ValueError(f"El coste es infinito con todos esos valores de {self.parameter}.")
        raise UnstableError(f"El sistema es inestable con todos esos valores de {self.parameter}.")

    def plot(self, measure: str | None = None) -> Chart:
        """The cost, or else a measure such as "Wq", against the parameter."""
        if not all(isinstance(value, Real) for value in self.values):
            raise ValueError(f"Los valores de {self.parameter} no son números: mira la tabla.")
        x, rules = np.array(self.values, dtype=float), []
        if measure is None and self._costs is not None:
            y, label = self.costs, "Coste"
            if y.min() < math.inf and (at := x[y.argmin()]) < math.inf:
                rules = [VLine(at, f"mínimo: {self.parameter} = {format_value(at)}")]
        else:
            known = self.models[0].measures
            measure = measure or ("W" if "W" in known else known[0])
            found = [getattr(m, measure) if m.stable else math.nan for m in self.models]
            y = np.array(np.broadcast_arrays(*found), dtype=float)
            label = self.models[0]._all_labels().get(measure, measure)
        if not np.isfinite(y[np.isfinite(x)]).any():
            raise ValueError("No hay nada que dibujar: ningún valor da un resultado finito.")
        order = np.argsort(x)[: np.isfinite(x).sum()]
        marks: list[Line | Points] = []
        for i, column in enumerate(y.reshape(x.size, -1)[order].T):
            marks.append(Line(x[order], column, f"{measure}[{i}]" * (y.ndim > 1), color=i % 6))
            marks += [Points(x[order], column, color=i % 6)] * (x.size <= 30)
        title = self.models[0]._all_labels().get(self.parameter, "")
        xlabel = title if 0 < len(title) < 50 else self.parameter
        return Chart(*marks, *rules, xlabel=xlabel, ylabel=label)

    def _columns(self) -> dict[str, Any]:
        columns: dict[str, Any] = {self.parameter: self.values}
        for name in self.models[0].measures:
            columns[name] = [model._cell(name) for model in self.models]
        return columns | ({} if self._costs is None else {"Coste": self._costs})

    def _whole_table(self) -> Table:
        columns = self._columns()
        return Table(list(columns), zip(*columns.values(), strict=True))

    def _table(self) -> Table:
        """Without the measures that the parameter leaves alone, so that it fits a page."""
        columns, notes = self._columns(), []
        stable = [i for i, model in enumerate(self.models) if model.stable]
        for name in self.models[0].measures:
            if len(stable) > 1 and len({format_value(columns[name][i]) for i in stable}) == 1:
                del columns[name]
        if len(stable) < len(self.models):
            notes.append("Donde una medida no existe, el sistema es inestable.")
        if self._costs is not None and min(self._costs) < math.inf:
            value = format_value(self.values[self.costs.argmin()])
            notes.append(f"De estos valores, el de menor coste es {self.parameter} = {value}.")
        return Table(list(columns), zip(*columns.values(), strict=True), note=" ".join(notes))


@guided
def sweep(
    model: M, cost: Callable[[M], float] | None = None, **one_parameter: Iterable[Any]
) -> Sweep[M]:
    """The same model with each value of one parameter, and what each costs.

    >>> from colas.queues import MMc
    >>> desks = MMc(lam=120, mu=30, servers=5)
    >>> sweep(desks, servers=range(1, 9), cost=lambda m: 9 * m.servers + 3 * m.Lq).best.servers
    5
    """
    if len(one_parameter) != 1:
        raise TypeError(
            "sweep varía un parámetro, y solo uno, como en sweep(modelo, servers=range(1, 9)). "
            + (f"Has dado {', '.join(one_parameter)}." if one_parameter else "No has dado ninguno.")
        )
    [(name, given)] = one_parameter.items()
    parameter = _Parameter(model, name)
    if isinstance(given, str) or not np.iterable(given):
        raise TypeError(f"{name} debe ser una lista de valores, como [1, 2, 3], no {given!r:.60}.")
    values = tuple(value for value, _ in zip(given, range(MOST_VALUES + 1), strict=False))
    if not 0 < len(values) <= MOST_VALUES:
        raise ValueError(f"{name} debe tener entre 1 y {MOST_VALUES} valores.")
    models = tuple(map(parameter.at, values))
    if cost is None:
        return Sweep(name, values, models, None)
    _require_function("cost", cost, "9 * m.servers + 3 * m.Lq")
    costs = (
        number(f"El coste con {name}={format_value(value)}", cost(m)) if m.stable else math.inf
        for value, m in zip(values, models, strict=True)
    )
    return Sweep(name, values, models, tuple(costs))


def _trials(parameter: _Parameter[M]) -> Iterable[list[Any]]:
    """Values that the model accepts: close together around its own, and then ever further out."""

    def valid(value: Any) -> bool:
        with suppress(ValueError):
            parameter.at(value)
            return True
        return False

    own = parameter.value
    stages: list[list[Any]]
    if isinstance(own, int) or own == math.inf:
        own = 1 if own == math.inf else own
        # A closed network takes as long to solve as the square of its population.
        last = 12 if isinstance(parameter.model, ClosedNetwork) else 20
        far = [*(round(2 ** (k / 4)) for k in range(21, 32)), *(2**k for k in range(8, last + 1))]
        stages = [[*range(33), own, 2 * own], *([value] for value in far)]
    else:
        powers = [*range(-10, 11), *(k / 8 for k in range(-32, 33))], range(-40, 41, 5)
        stages = [[(own or 1.0) * 2.0**k for k in stage] for stage in powers]
    accepted: dict[Any, bool] = {}
    for stage in stages:
        accepted |= {value: valid(value) for value in stage}
        ends = [
            edge(valid, *(pair if accepted[pair[0]] else pair[::-1]))
            for pair in pairwise(sorted(accepted))
            if accepted[pair[0]] != accepted[pair[1]]
        ]
        yield sorted({*ends, *filter(accepted.get, accepted)})


@guided
def solve_for(model: M, parameter: str, condition: Callable[[M], bool | np.bool_]) -> M:
    """The model at the edge of `condition`: the least `mu` or `servers`, the most `lam`…

    An unstable model does not meet it. A condition with no edge, or several, is a `ValueError`.

    >>> from colas.queues import MM1
    >>> round(solve_for(MM1(lam=3, mu=4), "mu", lambda m: m.W <= 0.5).mu, 9)
    5.0
    """
    varied = _Parameter(model, parameter)
    _require_function("condition", condition, "m.Wq <= 5")
    if isinstance(varied.value, bool) or not isinstance(varied.value, Real):
        entry = f'Elige uno, como "{parameter}[0]", o compara' * isinstance(varied.value, tuple)
        raise ValueError(
            f"solve_for busca un número, y {parameter} vale {format_value(varied.value):.60}. "
            f"{entry or 'Compara'} varios valores con sweep."
        )

    def holds(value: Any) -> bool:
        candidate = varied.at(value)
        verdict = candidate.stable and condition(candidate)
        if not isinstance(verdict, bool | np.bool_):
            raise TypeError(
                "condition debe dar True o False, como lambda m: m.Wq <= 5, pero da "
                f"{verdict!r:.60}." + " Elige una clase o un nodo: m.Wq[0]." * np.iterable(verdict)
            )
        return bool(verdict)

    verdicts: dict[Any, bool] = {}
    refusals: dict[Any, ValueError] = {}  # far from the answer, a measure may be out of reach
    for values in _trials(varied):
        for value in sorted(set(values) - {*verdicts, *refusals}):
            try:
                verdicts[value] = holds(value)
            except ValueError as error:
                refusals[value] = error
        edges = [
            edge(holds, *((low, high) if verdicts[low] else (high, low)))
            for low, high in pairwise(sorted(verdicts))
            if verdicts[low] != verdicts[high]
        ]
        if len(edges) == 1:
            return varied.at(edges[0])
        if edges:
            raise ValueError(
                f"La condición cambia más de una vez, en {parameter} = {format_value(edges[:6])}, "
                "así que no tiene un único límite. Pide una sola desigualdad, o mira los valores "
                "con sweep. Un sistema inestable nunca la cumple."
            )
    if varied.name in RESOURCES and verdicts.get(values[0]):
        return varied.at(values[0])
    refusal = refusals[min(refusals)] if refusals else None
    if refusal and not any(varied.at(value).stable for value in verdicts):
        raise refusal
    tried = (
        f"de {parameter} probados, de {format_value(min(verdicts))} a {format_value(max(verdicts))}"
    )
    rest = f" Con {format_value(min(refusals))} no se sabe: {refusal}" if refusal else ""
    if any(verdicts.values()):
        raise ValueError(f"La condición se cumple con todos los valores {tried}.{rest}")
    rest = rest or " O es imposible, o pide una igualdad: escríbela con <= o >=."
    raise ValueError(f"La condición no se cumple con ninguno de los valores {tried}.{rest}")
