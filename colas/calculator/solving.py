"""From the form's texts to an answer in words, tables and a chart."""

from itertools import islice
from typing import Any

from colas.calculator import design
from colas.calculator.answer import Answer
from colas.calculator.form import FIELDS, GOALS, HOURS, KINDS, Data, FormError, read_form
from colas.display.chart import Bars, Chart, HLine, VLine
from colas.display.table import Table, format_value
from colas.explanations import explain
from colas.model import MEASURE_LABELS

LABELS = MEASURE_LABELS | {"late": "Probabilidad de pasar del plazo", "empty": "Sistema vacío"}
SYMBOLS = {"L": "L", "Lq": "Lq", "W": "W", "Wq": "Wq", "empty": "p₀"}
NOUNS = {"servidores": ("servidor", "servidores"), "capacidad": ("plaza", "plazas")}
MOST_BARS = 40


def calculate(**texts: object) -> Answer:
    """Solve what the calculator's form would hold. `FormError` names the fields at fault.

    >>> calculate(modelo="mmc", llegadas="120 por hora", servicio="2 min", busco="coste",
    ...           coste_servidor="9 €/h", coste_espera="3 €/h").summary
    'Lo más barato es tener 5 servidores: 51.65 €/h.'
    """
    data = _in_one_unit(read_form(texts))
    kind, goal, unit = KINDS[data["modelo"]], data["busco"], data["unidad"]
    if data.get("tiempo") == 0:
        raise FormError({"tiempo": "Tiene que ser mayor que 0."})
    if goal == "medidas":
        model = kind.build(data)
        summary, tables, chart = _described(model, data)
    else:
        size = design.cheapest(data) if goal == "coste" else design.smallest(data)
        model = design.sized(data, size)
        summary, tables, chart = (_cheapest if goal == "coste" else _smallest)(model, data, size)
    if model.stable:
        tables.append(_measures(model, data))
    return Answer(summary, _reading(data), tuple(tables), chart, explain(model), model, unit)


def _natural_unit(hours: float) -> str:
    """The largest unit in which it is at least 1."""
    return [unit for unit, size in HOURS.items() if unit == "ms" or hours >= 0.99995 * size][-1]


def _in_one_unit(data: Data) -> Data:
    if (unit := data["unidad"]) == "auto":
        unit = _natural_unit(1 / (data.get("servicio") or data["llegadas"]))
    timed = {
        name: value / HOURS[unit] ** FIELDS[name].time
        for name, value in data.items()
        if FIELDS[name].time
    }
    return data | timed | {"unidad": unit}


def _time(value: float, unit: str) -> str:
    natural = _natural_unit(value * HOURS[unit]) if value else unit
    text = f"{format_value(value)} {unit}"
    also = f" ({format_value(value * HOURS[unit] / HOURS[natural])} {natural})"
    return text if natural == unit else text + also


def _rate(value: float, unit: str) -> str:
    other = "s" if unit == "ms" else "h"
    text = f"{format_value(value)}/{unit}"
    also = f" ({format_value(value / HOURS[unit] * HOURS[other])}/{other})"
    return text if unit == "h" or (unit == "s" and value >= 1) else text + also


def _shown(name: str, value: float, unit: str) -> str:
    if name in ("W", "Wq"):
        return _time(value, unit)
    if name == "throughput":
        return _rate(value, unit)
    return format_value(value) if name in ("L", "Lq") else f"{format_value(100 * value)} %"


def _reading(data: Data) -> str:
    """Every number as it was understood, so that a slip in typing shows."""
    parts = []
    for name, value in data.items():
        field = FIELDS[name]
        if field.options:
            continue
        if field.time:
            mean = 1 / value if name == "paciencia" else value
            as_time = field.time > 0 or name == "paciencia"
            text = (_time if as_time else _rate)(mean, data["unidad"])
        elif name.startswith("coste"):
            text = f"{format_value(value)} €" + "/h" * (name != "coste_perdida")
        else:
            text = f"{format_value(100 * value)} %" if name == "proporcion" else str(value)
        parts.append(f"{field.label.lower()}, {text}")
    return f"Datos leídos: {'; '.join(parts)}."


def _measures(model: Any, data: Data) -> Table:
    names = [name for name in model.measures if name != "blocking" or model.blocking]
    values = {
        name: design.measure(model, name, data) for name in names + ["late"] * ("plazo" in data)
    }
    values["empty"] = model.pmf(0)
    rows = [
        (
            LABELS[name] + f" ({SYMBOLS.get(name)})" * (name in SYMBOLS),
            _shown(name, v, data["unidad"]),
        )
        for name, v in values.items()
    ]
    return Table(["Medida", "Valor"], rows, f"Medidas de la cola {model.name}")


Findings = tuple[str, list[Table], Chart | None]


def _described(model: Any, data: Data) -> Findings:
    unit = data["unidad"]
    if not model.stable:
        most = _rate(model.servers * data["servicio"], unit)
        summary = (
            f"El sistema es inestable: llegan {_rate(data['llegadas'], unit)} y solo puede atender "
            f"{most}, así que la cola crece sin límite. Hace falta atender más deprisa de lo que "
            "llegan: más servidores, o un servicio más corto."
        )
        return summary, [], None
    summary = (
        f"De media, un cliente espera {_time(model.Wq, unit)} y pasa {_time(model.W, unit)} "
        "en el sistema."
    )
    return summary, [], _load_chart(data) if data["modelo"] == "mg1" else _law_chart(model)


def _law_chart(model: Any) -> Chart:
    """P(N = n) where it is worth drawing; of a wide law, evenly spaced values."""
    reach = 5 * model.variance**0.5
    low, high = max(0, int(model.L - reach)), int(min(model.capacity, model.L + reach + 2))
    counts = range(low, high + 1, (high - low) // MOST_BARS + 1)
    return Chart(
        Bars(list(counts), [model.pmf(n) for n in counts]),
        VLine(model.L, f"media: {format_value(model.L)}"),
        xlabel="Clientes en el sistema",
        ylabel="Probabilidad",
    )


def _load_chart(data: Data) -> Chart:
    """Two moments do not give the law of N, but they give the wait at any load."""
    loads, own = range(5, 100, 5), 100 * data["llegadas"] / data["servicio"]
    build = KINDS[data["modelo"]].build
    waits = [build(data | {"llegadas": load / 100 * data["servicio"]}).Wq for load in loads]
    return Chart(
        Bars(list(loads), waits),
        VLine(own, f"tu carga: {format_value(own)} %"),
        xlabel="Carga (%)",
        ylabel=f"Espera en cola ({data['unidad']})",
    )


def _around(data: Data, size: float) -> tuple[list[tuple[int, Any]], str, str]:
    """The stable designs near this one, the name of what varies, and this one in words."""
    one, many = NOUNS[KINDS[data["modelo"]].designed]
    near = islice(design.stable_sizes(data, max(1, int(size) - 3)), 7)
    return list(near), many.capitalize(), f"{size} {one if size == 1 else many}"


def _cheapest(model: Any, data: Data, size: float) -> Findings:
    near, things, chosen = _around(data, size)
    parts = {n: design.costs(data, n, each) for n, each in near}
    columns = {things: list(parts), "Fijo": [p[0] for p in parts.values()]}
    for place, (name, title) in enumerate(
        [("coste_espera", "Tiempo"), ("coste_perdida", "Pérdidas")]
    ):
        if name in data:
            columns[title] = [p[place + 1] for p in parts.values()]
    columns["Total"] = totals = [sum(p) for p in parts.values()]
    table = Table(list(columns), zip(*columns.values(), strict=True), "Costes, en €/h")
    marks = Bars(list(parts), totals), VLine(size, f"lo más barato: {chosen}")
    total = format_value(sum(parts[int(size)]))
    chart = Chart(*marks, xlabel=things, ylabel="Coste total (€/h)")
    return f"Lo más barato es tener {chosen}: {total} €/h.", [table], chart


def _smallest(model: Any, data: Data, size: float) -> Findings:
    goal, unit = GOALS[data["busco"]], data["unidad"]
    label = LABELS[goal.measure]
    reached = f"{label}: {_shown(goal.measure, design.measure(model, goal.measure, data), unit)}."
    if KINDS[data["modelo"]].designed == "servicio":
        summary = (
            f"Hace falta atender al menos {_rate(size, unit)}: un servicio medio de "
            f"{_time(1 / size, unit)} como mucho. {reached}"
        )
        return summary, [], _law_chart(model)
    near, things, chosen = _around(data, size)
    values = {n: design.measure(each, goal.measure, data) for n, each in near}
    rows = [(n, _shown(goal.measure, v, unit), n >= size) for n, v in values.items()]
    scale, scale_unit = (1, unit) if goal.limit == "tiempo" else (100, "%")
    chart = Chart(
        Bars(list(values), [scale * value for value in values.values()]),
        HLine(scale * data[goal.limit], "objetivo", color=1),
        VLine(size, f"lo mínimo: {chosen}"),
        xlabel=things,
        ylabel=f"{label} ({scale_unit})",
    )
    table = Table([things, label, "Cumple"], rows, "Diseños cercanos")
    return f"Lo mínimo es tener {chosen}. {reached}", [table], chart
