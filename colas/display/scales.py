"""Axis ranges and ticks, shared by both renderers so that they agree and hold still."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from colas.display.chart import Chart, Series
from colas.validation import Floats

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Scale:
    label: str
    low: float
    high: float
    log: bool
    ticks: list[float]
    tick_labels: list[str]


def bar_width(x: Floats) -> float:
    """The room that the bars at one x share."""
    gaps = np.diff(np.unique(x))
    return 0.8 * float(gaps.min()) if gaps.size else 0.8


def bar_places(series: Series, chart: Chart) -> tuple[Floats, float]:
    """The left edges and the width of a series' bars, beside any others at the same x."""
    group = [s for s in chart.series if s.kind == "bars" and np.isin(s.x, series.x).any()]
    group = group or [series]
    width = bar_width(series.x) / len(group)
    return series.x + (group.index(series) - len(group) / 2) * width, width


def scales(charts: Sequence[Chart]) -> tuple[Scale, Scale]:
    """One pair of axes with room for all of these charts."""
    xs: list[Floats] = []
    ys: list[Floats] = []
    padded = False
    for chart in charts:
        for series in chart.series:
            half = bar_width(series.x) * 0.6 if series.kind == "bars" else 0
            xs += [series.x - half, series.x + half]
            ys += [y for y in (series.y, series.low, series.high) if y is not None]
            if series.kind == "bars":
                ys.append(np.zeros(1))
            padded |= series.kind == "points"
        for rule in chart.rules:
            (xs if rule.kind == "vline" else ys).append(np.array([rule.at], dtype=float))
    first = charts[0]
    x, y = _drawable(xs, first.xlog), _drawable(ys, first.ylog)
    x_range = first.xlim or _range(x, first.xlog, 0.03 if padded else 0)
    y_range = first.ylim or _range(y, first.ylog, 0.05, from_zero=True)
    whole_x = all(_whole(series.x) for chart in charts for series in chart.series)
    return (
        _scale(first.xlabel, *x_range, first.xlog, whole_x),
        _scale(first.ylabel, *y_range, first.ylog, _whole(y)),
    )


def _whole(values: Floats) -> bool:
    return bool(np.all(values == np.round(values)))


def _drawable(arrays: list[Floats], log: bool) -> Floats:
    values = np.concatenate([np.empty(0), *arrays])
    values = values[np.isfinite(values) & ((values > 0) | (not log))]
    return values if values.size else np.ones(1)


def _range(values: Floats, log: bool, pad: float, from_zero: bool = False) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    if log:
        factor = (high / low) ** pad if high > low else 10
        return low / factor, high * factor
    margin = (high - low) * pad if high > low else abs(high) or 1
    if from_zero and 0 <= low <= high / 2:
        return 0, high + margin
    return low - margin, high + margin


def _scale(label: str, low: float, high: float, log: bool, whole: bool) -> Scale:
    from matplotlib.ticker import MaxNLocator

    if not low < high or (log and low <= 0):
        raise ValueError(f"El eje «{label}» no puede ir de {low} a {high}.")
    if log and high / low >= 8:
        ticks = _log_ticks(low, high)
    else:
        locator = MaxNLocator(6, steps=[1, 2, 5, 10], integer=whole and high - low >= 3)
        ticks = [float(f"{tick:.12g}") for tick in locator.tick_values(low, high)]
    ticks = [t + 0.0 for t in ticks if low - 1e-9 * abs(low) <= t <= high + 1e-9 * abs(high)]
    powers = log and high / low > 500 and not 1e-3 <= low < high < 1e5
    labels = [_power(t) if powers else f"{t:.10g}" for t in ticks]
    return Scale(label, float(low), float(high), log, ticks, labels)


def _log_ticks(low: float, high: float) -> list[float]:
    first, last = math.floor(math.log10(low)), math.ceil(math.log10(high))
    steps = (1, 2, 5) if high / low <= 120 else (1,)
    stride = math.ceil((last - first) / 7)
    return [step * 10.0**e for e in range(first, last + 1) if e % stride == 0 for step in steps]


def _power(tick: float) -> str:
    exponent = round(math.log10(tick))
    return "10" + str(exponent).translate(SUPERSCRIPTS) if exponent else "1"
