"""A queue that moves. The output carries its data and its player, so it needs no kernel."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from typing import Any

import numpy as np

from colas.display.chart import Bars, Chart, HLine, Line, Points, Steps
from colas.display.drawing import panels
from colas.display.embedding import controls, light, still, stored
from colas.display.slider import Slider
from colas.display.table import format_value
from colas.validation import Floats, Integers

SCRIPTS = ("shapes.js", "stage.js", "charts.js", "player.js")
SERVED, LOST, GAVE_UP = range(3)


@dataclass(frozen=True)
class Clock:
    """Instants are whole ticks. All is shown up to `opening`, and after it only the `looks`."""

    tick: float
    unit: str
    pace: int  # ticks in a second, at normal speed
    opening: int
    looks: Integers


@dataclass(frozen=True)
class Meter:
    """A running measure, at each of its lane's moments, and the value that it should approach."""

    measure: str  # meters of one measure share a scale
    label: str
    whose: str
    values: Floats
    limit: float  # inf if there is no steady state, and NaN if there is no formula
    color: int


@dataclass(frozen=True)
class Lane:
    """One system. `customers` has a row for each one drawn, in order of arrival.

    Its columns are arrival, wait, service, size (100 is the mean), line, server and fate.
    """

    title: str
    lines: Sequence[str]  # their labels
    separate: bool  # each line has a server of its own
    servers: int
    places: float
    customers: Integers
    unseen: Integers  # at each look, how many of each line are too far back to be drawn
    moments: Integers  # the opening's events, then the looks
    counts: Integers  # customers inside at each moment
    meters: Sequence[Meter]
    shares: Floats | None = None  # at each look, the share of time with 0, 1, 2… inside
    pmf: Floats | None = None


def _short(value: float) -> float | None:
    return float(f"{value:.3g}") if math.isfinite(value) else None


def _limit_text(limit: float) -> str:
    if math.isfinite(limit):
        return f"fórmula: {format_value(_short(limit))}"
    return "sin fórmula" if math.isnan(limit) else "sin equilibrio"


def _lane_data(lane: Lane) -> dict[str, Any]:
    customers = lane.customers.copy()
    customers[:, 0] = np.diff(customers[:, 0], prepend=0)  # gaps are shorter to write
    meters = [
        vars(meter)
        | {"values": list(map(_short, meter.values.tolist())), "limit": _short(meter.limit)}
        | {"note": _limit_text(meter.limit)}
        for meter in lane.meters
    ]
    return vars(lane) | {
        "places": None if lane.places == math.inf else lane.places,
        "customers": customers.T,
        "moments": np.diff(lane.moments, prepend=0),
        "meters": meters,
        "shares": None if lane.shares is None else np.rint(1000 * lane.shares).astype(int),
        "pmf": None if lane.pmf is None else lane.pmf.round(4),
    }


def _time_label(clock: Clock) -> str:
    return f"tiempo ({clock.unit})" if clock.unit else "tiempo"


def _opening(lanes: Sequence[Lane], clock: Clock) -> Chart:
    steps = []
    total = len(lanes) == 1 and len(lanes[0].lines) > 1  # the colours are then its classes'
    for lane in lanes:
        early = lane.moments <= clock.opening
        t, color = lane.moments[early] * clock.tick, "gray" if total else None
        steps.append(Steps(t, lane.counts[early], lane.title, color=color))
    return Chart(
        *steps,
        title="Al principio",
        xlabel=_time_label(clock),
        ylabel="clientes, N(t)",
        alt="El número de clientes en el sistema, al principio de la animación.",
    )


def _shares(lane: Lane) -> Chart | None:
    if lane.shares is None or lane.pmf is None:
        return None
    n = np.arange(lane.pmf.size)
    return Chart(
        Bars(n, lane.shares[-1], "simulación"),
        Points(n, lane.pmf, "fórmula"),
        title="A largo plazo",
        xlabel="clientes, n",
        ylabel="fracción del tiempo",
        alt="La fracción del tiempo con cada número de clientes, junto a su fórmula.",
    )


def _approach(lanes: Sequence[Lane], clock: Clock) -> Chart:
    """The first measure of every lane and class, as the run goes on."""
    first = lanes[0].meters[0]
    t = clock.looks * clock.tick
    meters = [meter for lane in lanes for meter in lane.meters if meter.measure == first.measure]
    names = [meter.whose or (meter.label if meters[1:] else "") for meter in meters]
    limits = [meter.limit for meter in meters if math.isfinite(meter.limit)]
    return Chart(
        *(
            Line(t, m.values[-t.size :], name, color=m.color % 6, dashed=i % 2 == 1)
            for i, (m, name) in enumerate(zip(meters, names, strict=True))
        ),
        *(HLine(limit, "" if i else "fórmula") for i, limit in enumerate(limits)),
        title="A largo plazo",
        xlabel=_time_label(clock),
        ylabel=first.label,
        xlog=True,
        alt=f"{first.label}, desde el principio hasta cada instante.",
    )


class Animation:
    """`scenes` has the lanes of every setting of the sliders, the last slider moving fastest."""

    def __init__(
        self, scenes: Sequence[Sequence[Lane]], sliders: dict[str, Slider], clock: Clock, alt: str
    ) -> None:
        self.scenes, self.sliders, self.clock, self.alt = scenes, sliders, clock, alt
        self.html = light(self._html(), "La animación", "menos medidas")

    def _still(self) -> str:
        """For paper, and where scripts do not run: the opening, and the long run."""
        index, clock = 0, self.clock
        for slider in self.sliders.values():
            index = index * len(slider.values) + slider.start
        lanes = self.scenes[index]
        end = f"Hasta t = {clock.looks[-1] * clock.tick:.0f} {clock.unit}".strip()
        results = [
            ", ".join(filter(None, [meter.label, meter.whose]))
            + f": {format_value(_short(meter.values[-1]))} ({_limit_text(meter.limit)})"
            for lane in lanes
            for meter in lane.meters
        ]
        alone = len(lanes) == 1 and len(lanes[0].lines) == 1
        long_run = (alone and _shares(lanes[0])) or _approach(lanes, clock)
        return still(panels(_opening(lanes, clock), long_run), self.sliders, [end, *results])

    def _html(self) -> str:
        player = files("colas.display") / "player"
        script = "".join((player / name).read_text("utf-8") for name in SCRIPTS)
        scenes = [list(map(_lane_data, scene)) for scene in self.scenes]
        data = vars(self.clock) | {"sliders": controls(self.sliders), "scenes": scenes}
        return (
            f'<div class="colas-animation" role="group" aria-label="{escape(self.alt)}">'
            f"<style>{(player / 'player.css').read_text('utf-8')}</style>{self._still()}"
            f'{stored(data)}<script>(() => {{"use strict";\n{script}}})();</script></div>'
        )

    def __repr__(self) -> str:
        return f"<Animación: {self.alt}>"

    def _repr_html_(self) -> str:
        return self.html
