"""Draws a `Chart` with matplotlib. _static/explorer.js is its twin in the browser."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from colas.display.chart import Chart, Series
from colas.display.picture import FONT, WIDTH, Picture, canvas, ink, snapshot, text_size, wrap
from colas.display.scales import Scale, bar_places, scales

EDGE = 0.04  # inches left blank round the figure
LINE = 0.2  # inches that a line of text takes
LOOKS: dict[str, dict[str, Any]] = {
    "bars": {"marker": "s", "ms": 9, "ls": "", "alpha": 0.75},
    "points": {"marker": "o", "ms": 5, "ls": ""},
    "solid": {},
    "dashed": {"ls": (0, (3, 1.5))},
    "dotted": {"ls": ":"},
}


def panels(*charts: Chart) -> Picture:
    """Several charts in one figure, one above the other."""
    return picture_of(charts)


def picture_of(charts: Sequence[Chart], axes: Sequence[tuple[Scale, Scale]] = ()) -> Picture:
    """The axes always have the same height: the figure grows by what its texts need."""
    axes = axes or [scales([chart]) for chart in charts]
    tall = 2.2 if len(charts) == 1 else 1.7
    with canvas(1) as drawn:
        drawn.set_layout_engine("none")

        def widest(labels: Sequence[str]) -> float:
            return text_size(drawn, "\n".join(labels))[0]

        ylabels = [wrap(drawn, y.label, tall + LINE) for _, y in axes]
        numbers = max(widest(y.tick_labels) for _, y in axes) + 0.16
        left = EDGE + max(map(_height, ylabels)) + numbers
        wide = WIDTH - left - EDGE - max(widest(x.tick_labels[-1:]) for x, _ in axes) / 2
        depth = EDGE
        placed: list[tuple[Any, float]] = []
        for chart, (x, y), ylabel in zip(charts, axes, ylabels, strict=True):
            ax = drawn.add_subplot()
            depth += 0.1 if placed else 0
            x = replace(x, label=wrap(drawn, x.label, wide))
            _draw_marks(ax, chart)
            _draw_axes(ax, _thinned(x, int(wide / (widest(x.tick_labels) + 0.08)) + 1), y)
            ax.set_ylabel(ylabel)
            ax.yaxis.set_label_coords(-numbers / wide, 0.5)
            depth = _draw_heading(drawn, chart, depth, left) + 0.12 + tall
            placed.append((ax, depth))
            depth += 0.34 + _height(x.label)
        drawn.set_figheight(depth)
        for ax, bottom in placed:
            ax.set_position((left / WIDTH, 1 - bottom / depth, wide / WIDTH, tall / depth))
        return snapshot(drawn, " ".join(chart.alt for chart in charts))


def _height(text: str) -> float:
    return LINE * len(text.splitlines())


def _thinned(scale: Scale, most: int) -> Scale:
    step = max(1, math.ceil(len(scale.ticks) / most))
    return replace(scale, ticks=scale.ticks[::step], tick_labels=scale.tick_labels[::step])


def _draw_marks(ax: Any, chart: Chart) -> None:
    for series, color in zip(chart.series, map(ink, chart.colors()), strict=True):
        if series.kind == "bars":
            left, width = bar_places(series, chart)
            ax.bar(left, series.y, width, align="edge", color=color, alpha=0.75)
        elif series.kind == "points":
            if series.low is not None:
                ax.vlines(series.x, series.low, series.high, color=color, lw=1.3, zorder=3)
            size = 4.8 if series.x.size <= 100 else 1.8
            ax.plot(series.x, series.y, "o", color=color, ms=size, zorder=3)
        else:
            _draw_curve(ax, series, color)
    for rule in chart.rules:
        line = ax.axhline if rule.kind == "hline" else ax.axvline
        line(rule.at, color=ink(rule.color), ls=":", lw=1.4)


def _draw_curve(ax: Any, series: Series, color: str) -> None:
    steps = series.kind == "steps"
    if series.low is not None:
        step = "post" if steps else None
        ax.fill_between(series.x, series.low, series.high, step=step, color=color, alpha=0.18, lw=0)
    ax.plot(
        series.x,
        series.y,
        color=color,
        ls="--" if series.dashed else "-",
        lw=1 if np.size(series.x) > 500 else 1.8,
        drawstyle="steps-post" if steps else "default",
    )


def _draw_axes(ax: Any, x: Scale, y: Scale) -> None:
    ax.set(xscale="log" if x.log else "linear", yscale="log" if y.log else "linear")
    ax.set_xticks(x.ticks, x.tick_labels)
    ax.set_yticks(y.ticks, y.tick_labels)
    ax.set(xlim=(x.low, x.high), ylim=(y.low, y.high), xlabel=x.label)
    ax.minorticks_off()


def _draw_heading(drawn: Any, chart: Chart, depth: float, left: float) -> float:
    """The title and the legend, above the axes, where they hide no data.

    They start `depth` inches from the figure's top; returns the depth at which they end.
    """
    from matplotlib.lines import Line2D
    from matplotlib.transforms import ScaledTranslation

    from_top = drawn.dpi_scale_trans + ScaledTranslation(0, 1, drawn.transFigure)
    room, key, gap = WIDTH - 2 * EDGE, 1.8 * FONT / 72, FONT / 72
    rows: list[list[tuple[Line2D, str]]] = []
    widths: list[float] = []
    for label, look, color in chart.legend():
        label = wrap(drawn, label, room - key)
        width = key + text_size(drawn, label)[0]
        if not rows or widths[-1] + gap + width > room:
            rows.append([])
            widths.append(-gap)
        rows[-1].append((Line2D([], [], color=ink(color), **LOOKS[look]), label))
        widths[-1] += gap + width
    title = wrap(drawn, chart.title, room, weight="bold")
    left = min(left, WIDTH - EDGE - max([text_size(drawn, title, weight="bold")[0], *widths]))
    if title:
        drawn.text(left, -depth, title, weight="bold", va="top", transform=from_top)
        depth += _height(title) + 0.02
    for row in rows:
        handles, labels = zip(*row, strict=True)
        place = {"loc": "upper left", "bbox_to_anchor": (left, -depth), "bbox_transform": from_top}
        legend = drawn.legend(
            handles, labels, ncols=len(row), borderaxespad=0, borderpad=0, **place
        )
        depth += legend.get_window_extent().height / drawn.dpi + 0.04
    return depth
