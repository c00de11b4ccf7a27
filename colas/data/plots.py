"""A log beside what a model expects of it."""

from collections.abc import Iterable, Sequence

import numpy as np

from colas.data.logs import Log
from colas.data.poisson import counts, dispersion, pooled, spliced, tallies, unrounded
from colas.data.services import Candidate
from colas.display.chart import Chart, Line, Points, Steps
from colas.validation import Floats


def _in(unit: str | None) -> str:
    return f" ({unit})" if unit else ""


def _tail(values: Floats) -> Points:
    t = np.linspace(0, np.quantile(values, 0.999, method="lower") or values.max(), 40)[:-1]
    return Points(t, [np.mean(values > x) for x in t], "datos", color=0)


def gaps(log: Log) -> Chart:
    values = log.gaps
    data = _tail(values)
    return Chart(
        data,
        Line(data.x, np.exp(-data.x / values.mean()), "Poisson", color="gray", dashed=True),
        xlabel=f"t{_in(log.unit)}",
        ylabel="P(hueco > t)",
        ylog=True,
        ylim=(data.y.min() / 3, 1.5),
        alt="Fracción de huecos mayores que t, junto a la recta de una exponencial.",
    )


def _windows(log: Log, numbers: Iterable[int]) -> list[tuple[Floats, float]]:
    """For each number, the counts in about that many windows of open time, and their width."""
    if log.interval and (tallied := tallies(log)):
        seen, tick = tallied
        sizes = sorted({max(1, len(seen) // k) for k in numbers})
        return [(pooled(seen, size), size * tick) for size in sizes]
    arrivals = unrounded(spliced(log))
    return [(counts(arrivals, k), arrivals[-1] / k) for k in numbers]


def dispersion_by_window(log: Log) -> Chart:
    from scipy.stats import chi2

    numbers = np.unique(np.geomspace(min(10, len(log) // 3), len(log), 16).astype(int))[::-1]
    windows = _windows(log, numbers)
    free, width = np.array([(len(seen) - 1, width) for seen, width in windows]).T
    low, high = (chi2.ppf(p, free) / free for p in (0.005, 0.995))
    return Chart(
        Points(width, [dispersion(seen) for seen, _ in windows], "datos"),
        Line(width, 1, "Poisson, con su banda del 99 %", color="gray", low=low, high=high),
        xlabel=f"ventana{_in(log.unit)}",
        ylabel="varianza / media",
        xlog=True,
        alt="Índice de dispersión según la ventana, junto a la banda de un proceso de Poisson.",
    )


def rate(log: Log) -> Chart:
    from scipy.stats import poisson

    [(seen, width)] = _windows(log, [60 if log.interval else min(60, max(2, len(log) // 10))])
    edges = width * np.arange(len(seen) + 1)
    low, high = np.array(poisson.interval(0.99, seen.mean())) / width
    return Chart(
        Steps(edges, np.append(seen, seen[-1]) / width, "datos"),
        Line(edges, seen.mean() / width, "Poisson, con su banda del 99 %", color="gray",
             low=low, high=high),
        xlabel=f"tiempo{' abierto' * (len(log.sessions) > 1)}{_in(log.unit)}",
        ylabel=f"llegadas por {log.unit or 'unidad'}",
        alt="Tasa de llegadas a lo largo del registro, junto a la banda de un proceso de Poisson.",
    )  # fmt: skip


def services(values: Floats, candidates: Sequence[Candidate], unit: str | None) -> Chart:
    t = np.linspace(0, 1.1 * (np.quantile(values, 0.99) or values.max()), 121)
    shown = [c for i, c in enumerate(candidates) if i < 2 or c.name == "exponencial"]
    return Chart(
        Points(t[::4], [np.mean(values <= x) for x in t[::4]], "datos"),
        *(Line(t, c.law.cdf(t), c.name, dashed=not c.plausible) for c in shown),
        xlabel=f"t{_in(unit)}",
        ylabel="P(servicio ≤ t)",
        alt="Función de distribución de los servicios medidos, junto a las leyes candidatas.",
    )
