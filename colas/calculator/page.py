"""The form and the answer as plain data, which _static/calculator.js lays out."""

import math
from typing import Any

from colas.calculator.form import FIELDS, KINDS, FormError, fields_of, goals_of, is_optional
from colas.calculator.solving import calculate
from colas.display.chart import Chart
from colas.display.table import format_value

LINK_VERSION = 1
EXAMPLE = {"modelo": "mmc", "llegadas": "120 por hora", "servicio": "1,5 min", "servidores": "4"}


def form_for_page() -> dict[str, Any]:
    """`shown[model][goal]` maps each field that the question needs to whether it is optional."""
    return {
        "version": LINK_VERSION,
        "example": EXAMPLE,
        "fields": {
            name: {"label": field.label, "hint": field.hint, "options": field.options}
            for name, field in FIELDS.items()
        },
        "shown": {
            model: {
                goal: {name: is_optional(name, goal) for name in fields_of(model, goal)}
                for goal in goals_of(model)
            }
            for model in KINDS
        },
    }


def reply(texts: dict[str, str]) -> dict[str, Any]:
    """The answer, or `faults` by field, or an `error` that is no one field's."""
    try:
        answer = calculate(**texts)
    except FormError as error:
        return {"faults": error.faults}
    except ValueError as error:
        return {"error": str(error)}
    except ArithmeticError:
        return {"error": "Con esos datos salen números demasiado grandes. Revisa sus unidades."}
    return {
        "summary": answer.summary,
        "stable": bool(answer.model.stable),
        "reading": answer.reading,
        "tables": [
            {"title": table.title, "header": table.header, "rows": table._cells()}
            for table in answer.tables
        ],
        "chart": answer.chart and _bars(answer.chart),
        "steps": f"Los tiempos van en {answer.unit}, y las tasas, en 1/{answer.unit}.\n\n"
        + answer.steps._repr_markdown_(),
    }


def _bars(chart: Chart) -> dict[str, Any]:
    """Places are shares of each axis. The book's own scales would download matplotlib."""
    (bars,) = chart.series
    x, y = bars.x.tolist(), bars.y.tolist()
    gap = x[1] - x[0] if x[1:] else 1
    highest = max(*y, *(rule.at for rule in chart.rules if rule.kind == "hline"), 1e-300)
    power = 10.0 ** math.floor(math.log10(highest / 5))
    step = next(k * power for k in (1, 2, 5, 10, 20) if 5 * k * power >= highest)
    ticks = [i * step for i in range(math.ceil(highest / step) + 1)]

    def across(value: float) -> float:
        return min(max(((value - x[0]) / gap + 0.5) / len(x), 0), 1)

    labelled = x[:: math.ceil(len(x) * len(f"{x[-1]:.0f} ") / 24)]
    return {
        "alt": chart.alt,
        "xlabel": chart.xlabel,
        "ylabel": chart.ylabel,
        "heights": [value / ticks[-1] for value in y],
        "x": [(across(value), f"{value:.0f}") for value in labelled],
        "y": [(tick / ticks[-1], format_value(tick)) for tick in ticks],
        "rules": [
            (r.kind, across(r.at) if r.kind == "vline" else r.at / ticks[-1], r.label)
            for r in chart.rules
        ],
    }
