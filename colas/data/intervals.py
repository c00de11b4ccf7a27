"""Reads a row per interval, with the arrivals counted in it."""

import re

import numpy as np

from colas.data import times
from colas.data.columns import Column, Report
from colas.data.sessions import closures, spans
from colas.validation import Floats

MOST_COUNTED = 20_000_000


def counted(
    starts: Floats,
    columns: dict[str, Column],
    unit: str | None,
    closed: bool | float | None,
    mark: str | None,
    report: Report,
) -> tuple[Floats, Floats, float]:
    """Each arrival at the start of its interval, the sessions, and an interval's length."""
    column, when = columns["counts"], columns["arrival"]
    # A count is whole: decimals that all cells share are zeros, and other marks group digits.
    if len({cell[-4:] for cell in column.cells}) == 1 and column.cells[0][-4:] in (".000", ",000"):
        decimal = column.cells[0][-4]
    else:
        commas = any(re.search(r"\.\d{3}$|,\d\d?$", cell) for cell in column.cells)
        decimal = "," if commas else "."
    counts = times.numbers(column, mark or decimal).values
    whole = (counts >= 0) & (counts == counts.round())
    column.refuse(np.flatnonzero(~whole).tolist(), "no es un número de llegadas")
    if not 0 < counts.sum() <= MOST_COUNTED or len(counts) < 2:
        raise ValueError(
            f"«{column.name}» suma {counts.sum():.0f} llegadas en {len(counts)} filas. Hacen falta "
            f"dos intervalos, y entre 1 y {MOST_COUNTED} llegadas."
        )
    report.columns.append(("Cuenta", column.name, "llegadas en el intervalo"))
    if len(set(counts)) > 5 and np.all(np.diff(counts) >= 0):
        report.warnings.append(f"«{column.name}» nunca baja. Si es un acumulado, resta sus filas.")
    order = np.argsort(starts, kind="stable")
    starts, counts = starts[order], counts[order]
    steps = np.diff(starts)
    if not steps.all():
        way = "Si son varios días, añade una columna «fecha» o usa sessions=True."
        for other in (c for role, c in columns.items() if role.startswith(("group", "label"))):
            if len(set(zip(starts, np.array(other.cells)[order], strict=True))) == len(starts):
                way = f"Si son varias colas, elige una con where={ {other.name: other.cells[0]} }."
        raise when.error(order[steps.argmin() + 1], "es un intervalo repetido", way)
    interval = float(np.quantile(steps, 0.25, method="lower"))
    ratios = steps / interval
    uneven = (ratios < 0.99) | ((ratios < 3) & (abs(ratios - ratios.round()) > 0.01))
    if closed is not False:  # three equal holes in a row are longer intervals
        uneven[2:] |= (ratios[2:] > 1.5) & (steps[2:] == steps[1:-1]) & (steps[2:] == steps[:-2])
    if uneven.any():
        raise when.error(
            order[uneven.argmax() + 1],
            "cierra un intervalo que no dura lo que los demás",
            f"Iguálalos, sin omitir los vacíos, o, si cada fila es un cliente, usa solo "
            f"arrival={when.name!r}.",
        )
    # Closed hours show as missing rows, or as a long run of zeros.
    busy, kept = starts[counts > 0], np.ones(len(starts), dtype=bool)
    if ratios.max() < 1.5 and (shut := closures(busy, unit, closed)).any():
        kept = (counts > 0) | ~np.array([True, *shut, True])[np.searchsorted(busy, starts)]
    least = closed if isinstance(closed, float) else 0
    holes = np.diff(starts[kept]) > interval + max(interval / 2, least)
    holes &= closed is not False
    sessions = spans(starts[kept], holes) + np.array([0, interval])
    return np.repeat(starts, counts.astype(np.intp)), sessions, interval
