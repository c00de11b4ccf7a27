"""An explorer as HTML for the site: the data of every setting, which explorer.js draws."""

import json
import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from colas.display.chart import Chart
from colas.display.drawing import picture_of
from colas.display.embedding import controls, light, still, stored
from colas.display.scales import Scale, bar_places
from colas.validation import Floats

if TYPE_CHECKING:
    from colas.display.explorer import Explorer

UNITS = 2000  # positions are whole numbers, from 0 to this, along each axis: finer than a pixel


class Pool:
    """Stores each distinct value once, since most settings share their x and their legend."""

    def __init__(self) -> None:
        self.places: dict[str, int] = {}

    def add(self, value: object) -> int:
        return self.places.setdefault(json.dumps(value), len(self.places))

    def values(self) -> list[Any]:
        return [json.loads(text) for text in self.places]


def positions(values: Floats | list[float], scale: Scale) -> list[int | None]:
    """Where values fall along an axis; None leaves a gap."""
    data, low, high = np.asarray(values, dtype=float), scale.low, scale.high
    if scale.log:
        data, low, high = np.log(np.maximum(data, 1e-300)), math.log(low), math.log(high)
    places = np.clip((data - low) / (high - low), -50, 50) * UNITS
    return [None if math.isnan(place) else round(place) for place in places.tolist()]


def _panel(chart: Chart, x: Scale, y: Scale, pool: Pool) -> dict[str, Any]:
    marks = []
    for series, color in zip(chart.series, chart.colors(), strict=True):
        arrays = {"x": positions(series.x, x), "y": positions(series.y, y)}
        if series.kind == "bars":
            left, width = bar_places(series, chart)
            arrays |= {"x": positions(left, x), "right": positions(left + width, x)}
        elif series.low is not None:
            arrays |= {"low": positions(series.low, y), "high": positions(series.high, y)}
        style = pool.add([series.kind, series.look, color])
        marks.append({"style": style, **{name: pool.add(a) for name, a in arrays.items()}})
    rules = [
        [rule.kind, *positions([rule.at], x if rule.kind == "vline" else y), rule.color]
        for rule in chart.rules
    ]
    return {"marks": marks, "rules": rules, "text": pool.add([chart.title, chart.legend()])}


def _axis(scale: Scale) -> dict[str, Any]:
    return asdict(scale) | {
        "ticks": positions(scale.ticks, scale),
        "zero": positions([0], scale)[0],
    }


def page_data(explorer: "Explorer") -> dict[str, Any]:
    pool, frames = Pool(), []
    for setting in explorer.settings():
        frame = explorer.frame(setting)
        charts = [] if isinstance(frame, str) else zip(frame, explorer.axes, strict=True)
        panels = [_panel(chart, *axes, pool) for chart, axes in charts]
        frames.append({"panels": panels, "readouts": pool.add(explorer.readouts(setting))})
    first = explorer.frame(explorer.start)
    if isinstance(first, str):
        raise ValueError(f"La posición inicial del explorador no da una gráfica. {first}")
    return {
        "units": UNITS,
        "sliders": controls(explorer.sliders),
        "panels": [
            {"x": _axis(x), "y": _axis(y), "alt": chart.alt}
            for chart, (x, y) in zip(first, explorer.axes, strict=True)
        ],
        "frames": frames,
        "pool": pool.values(),
    }


def page_html(explorer: "Explorer") -> str:
    data = stored(page_data(explorer))
    # The still holds one setting, so its axes need no room for the others.
    picture = picture_of(cast(list[Chart], explorer.frame(explorer.start)))
    figure = still(picture, explorer.sliders, explorer.readouts(explorer.start))
    html = f'<div class="colas-explorer">{figure}{data}</div>'
    return light(html, "El explorador", "menos puntos en las curvas")
