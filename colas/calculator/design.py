"""The cheapest design, and the smallest that meets a target."""

import math
from collections.abc import Iterator
from typing import Any

from colas.calculator.form import GOALS, HOURS, KINDS, Data
from colas.decisions import solve_for
from colas.queues import MM1

MOST_TRIED = 1000
NOISE = 1e-9  # so that rounding neither misses a target met exactly nor breaks a tie


def measure(model: Any, name: str, data: Data) -> float:
    return float(model.wait_sf(data["plazo"]) if name == "late" else getattr(model, name))


def sized(data: Data, value: float) -> Any:
    kind = KINDS[data["modelo"]]
    return kind.build(data | {kind.designed: value})


def largest(data: Data) -> int:
    return min(MOST_TRIED, data.get("capacidad", MOST_TRIED), data.get("poblacion", MOST_TRIED))


def stable_sizes(data: Data, first: int = 1) -> Iterator[tuple[int, Any]]:
    # Not `sweep`: in a loss system the capacity has to follow the servers.
    for size in range(first, largest(data) + 1):
        if (model := sized(data, size)).stable:
            yield size, model


def costs(data: Data, size: int, model: Any) -> tuple[float, float, float]:
    """Of the servers or places, of the customers' time and of those lost, in euros per hour."""
    each = data["coste_plaza" if "coste_plaza" in data else "coste_servidor"]
    present = model.L if data.get("cuenta") == "sistema" else model.Lq
    loses = KINDS[data["modelo"]].loses
    lost = data["llegadas"] / HOURS[data["unidad"]] * getattr(model, loses) if loses else 0
    return each * size, data.get("coste_espera", 0) * present, data.get("coste_perdida", 0) * lost


def cheapest(data: Data) -> int:
    best, least, total = 0, math.inf, math.inf
    for size, model in stable_sizes(data):
        parts = costs(data, size, model)
        if parts[0] >= least:  # the other costs are never negative, so no larger size can win
            return best
        if (total := sum(parts)) < least * (1 - NOISE):
            best, least = size, total
    if not best:
        raise ValueError(f"El sistema es inestable incluso con {MOST_TRIED} servidores.")
    if largest(data) == MOST_TRIED and total <= least * (1 + NOISE):
        raise ValueError(
            f"No hay un diseño más barato entre los {MOST_TRIED} primeros: el coste no llega a "
            "subir al ampliar el sistema. Revisa lo que cuesta cada servidor o plaza."
        )
    return best


def smallest(data: Data) -> float:
    goal = GOALS[data["busco"]]
    limit = data[goal.limit]

    def reached(model: Any) -> float:
        return measure(model, goal.measure, data)

    if KINDS[data["modelo"]].designed == "servicio":
        # The M/M/1 only carries the rate that is being tried.
        carrier = MM1(data["llegadas"], 2 * data["llegadas"])
        try:
            return solve_for(carrier, "mu", lambda m: reached(sized(data, m.mu)) <= limit).mu
        except ValueError:
            raise ValueError("Ninguna tasa de servicio razonable da justo ese objetivo.") from None
    for size, model in stable_sizes(data):
        if reached(model) <= limit * (1 + NOISE):
            return size
    things = "plazas" if KINDS[data["modelo"]].designed == "capacidad" else "servidores"
    raise ValueError(
        f"El objetivo no se cumple ni con {largest(data)} {things}. "
        "Pide menos, o prueba con un servicio más rápido."
    )
