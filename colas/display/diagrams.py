"""The diagrams that every chapter needs: stations, states and customers in time."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from colas.display.picture import COLORS, INK, Picture, canvas, snapshot
from colas.display.sketch import CHARACTER, SHEET, STROKE, Point, Sketch
from colas.display.table import format_value

GAP = "⋯"  # a state with this name stands for those left out


def station_diagram(
    servers: float = 1,
    places: float = math.inf,
    arrival: str = "λ",
    service: str = "μ",
    measures: bool = False,
    alt: str = "",
) -> Sketch:
    """A station with so many waiting `places`; `measures` marks what L, Lq, W and Wq cover."""
    rows = [0.0] if servers == 1 else [0.65, -0.65] if servers == 2 else [1.25, 0.0, -1.25]
    limited = places < math.inf
    bottom = min(rows[-1] - 0.7, -1.9 if limited else 0)
    top = max(rows[0] + 0.7, 1.2)
    alt = alt or f"Una estación de servicio. Servidores: {format_value(servers)}."
    sketch = Sketch(alt, height=(height := top - bottom + (1.9 if measures else 0)))
    sketch.ax.set_ylim(top - height, top)

    slots = 0 if servers == math.inf else int(min(places, 6))
    back = 6.2 - 0.5 * slots - (0 if limited else 0.3)
    sketch.text((1.5, 0.15), f"llegadas, {arrival}", va="bottom")
    sketch.arrow((0.4, 0), (back if slots else 6.2, 0))
    if slots:
        sketch.line((6.2, 0), slots, waiting=min(slots, 3), closed=limited)
        sketch.text((6.2 - slots / 4, 0.55), "cola", va="bottom")
    if limited:
        sketch.arrow((back - 0.6, 0), (back - 0.6, -1.2))
        sketch.text((back - 0.6, -1.5), "rechazados")
    for y in rows:
        if servers > 3 and y == 0:
            sketch.text((8, 0), "⋮")
            continue
        sketch.arrow((6.2, 0), (7.5, y))
        # Every server holds a customer: nobody waits in front of an idle one.
        sketch.circle((8, y))
        sketch.customers([(8, y)])
        if y or servers == 1 or len(service) <= 2:  # between two others there is little room
            sketch.text((8.55, y + (0.35 if y >= 0 else -0.35)), service, ha="left")
        sketch.ax.plot([8.5, 9.7], [y, 0], color=INK, lw=STROKE)
    sketch.arrow((9.7, 0), (11.6, 0), label="salidas")
    if measures:
        sketch.span(back, 7.3, bottom - 0.1, "en cola: $L_q$, $W_q$")
        sketch.span(back, 8.6, bottom - 1.1, "en el sistema: $L$, $W$")
    return sketch


def state_diagram(
    births: Sequence[object],
    deaths: Sequence[object],
    states: Sequence[object] = (),
    cut: int | None = None,
    alt: str = "",
) -> Sketch:
    """A birth–death chain: births[i] leads right from state i, and deaths[i] back to it.

    An empty label leaves its arrow out. Any of `states` named "⋯" is drawn as dots.
    `cut` draws a boundary to the right of that state.
    """
    names = [format_value(state) for state in states or range(len(births) + 1)]
    if not len(births) == len(deaths) == len(names) - 1:
        raise ValueError("Entre cada dos estados va una tasa de nacimiento y una de muerte.")
    sketch = Sketch(alt or f"Diagrama de estados en línea: {', '.join(names)}.", height=2.8)
    spacing = min(2.6, (SHEET - 1.4) / len(births))
    xs = [SHEET / 2 + (i - len(births) / 2) * spacing for i in range(len(names))]
    for x, name in zip(xs, names, strict=True):
        if name == GAP:
            sketch.text((x, 0), name, size=16)
        else:
            sketch.circle((x, 0), name, radius=0.55)
    for left, right, birth, death in zip(xs, xs[1:], births, deaths, strict=False):
        for start, end, rate in [(left, right, birth), (right, left, death)]:
            if rate != "":
                sketch.arrow((start, 0), (end, 0), label=format_value(rate), bend=0.45, gap=0.58)
    if cut is not None:
        x, reach = xs[cut] + spacing / 2, 0.45 * spacing / 2 + 0.4
        sketch.ax.plot([x, x], [-reach, reach], ls="--", color=COLORS[1], lw=1.5)
        for label in sketch.ax.texts[len(names) :]:
            at_x, at_y = label.get_position()
            if math.isclose(at_x, x):  # the two rates that cross it go at its ends
                label.set_y(math.copysign(reach + 0.08, at_y))
    return sketch


def chain_diagram(
    states: Mapping[object, Point],
    moves: Iterable[tuple[object, object, object]],
    alt: str,
    height: float = 5,
    radius: float = 0.6,
) -> Sketch:
    """States at the given points of the sheet, and (from, to, label) arrows between them."""
    sketch = Sketch(alt, height)
    moves = list(moves)
    pairs = {(source, target) for source, target, _ in moves}
    middle = np.mean(list(states.values()), axis=0)
    for state, at in states.items():
        sketch.circle(at, format_value(state), radius)
    for source, target, label in moves:
        at, text = states[source], format_value(label)
        if source == target:
            dx, dy = at - middle
            sketch.loop(at, text, math.atan2(dy, dx) if dx or dy else math.pi / 2, radius)
        else:
            bend = 0.18 if (target, source) in pairs else 0
            (dx, dy), (mx, my) = np.subtract(states[target], at), middle - at
            inward = not bend and dx * my - dy * mx > 0  # a lone arrow is labelled outside
            sketch.arrow(at, states[target], label=text, bend=bend, gap=radius, right=inward)
    return sketch


def _arrange(states: Sequence[Any]) -> list[Point]:
    """Pairs of numbers on a grid, a few numbers in a row, and anything else round an ellipse."""
    cells = [(state, 0) if isinstance(state, Real) else state for state in states]
    if all(isinstance(c, tuple) and len(c) == 2 and isinstance(c[0], Real) for c in cells):
        across, down = (list(dict.fromkeys(values)) for values in zip(*cells, strict=True))
        if all(isinstance(value, Real) for value in down):
            down.sort()
        grid = [(across.index(i), down.index(j)) for i, j in cells]
        if len(down) > max(len(across), 4):
            across, down, grid = down, across, [(j, i) for i, j in grid]
        if len(across) <= 7:
            step = min(3.0, (SHEET - 2) / max(len(across) - 1, 1))
            drop = 2.6 if step == 3 else 3.6  # rates that cannot go side by side go at two heights
            return [(SHEET / 2 + step * (i - (len(across) - 1) / 2), -drop * j) for i, j in grid]
    turns = [2 * math.pi * i / len(states) for i in range(len(states))]
    tall = min(1 + 0.3 * len(states), 4.6)
    return [(SHEET / 2 - min(tall + 1.5, 4.6) * math.cos(t), tall * math.sin(t)) for t in turns]


def arranged_diagram(states: Sequence[Any], moves: Sequence[tuple[Any, Any, float]]) -> Sketch:
    """A state diagram that places its states, and bends the arrows that would cross one."""
    names = [",".join(map(str, s)) if isinstance(s, tuple) else str(s) for s in states]
    spots = np.array([complex(*point) for point in _arrange(states)])
    at = dict(zip(states, spots, strict=True))
    radius = 0.42 if len(states) > 14 else 0.5
    lines = [textwrap.wrap(name, 8, break_long_words=False) for name in names]
    longest = max((len(line) for name in lines for line in name), default=0)
    radius = max(radius, min(CHARACTER * longest / 2 + 0.15, 1.3))
    pairs, along = {move[:2] for move in moves}, np.linspace(0, 1, 21)
    arrows, taken = [], [(spots, 0.85 * radius * (1 + 1j))]
    for source, target, rate in sorted(moves, key=lambda move: abs(at[move[0]] - at[move[1]])):
        start, way = at[source], at[target] - at[source]
        others = spots[(spots != start) & (spots != at[target]), None]
        least = min(0.6 / abs(way), 0.4) if (target, source) in pairs else 0
        for bend in (least, *(b for b in (0.2, 0.3, 0.45, 0.6, 0.8) if b > least)):
            curve = start + way * (along + 2j * bend * along * (1 - along))
            if np.abs(others - curve).min(initial=9) > radius + 0.3:
                break
        arrows.append((start, at[target], bend, curve, format_value(rate, 3)))
    heights = np.concatenate([spots, *(arrow[3] for arrow in arrows)]).imag
    low, high = heights.min() - radius - 0.2, heights.max() + radius + 0.2
    sketch = Sketch(f"Diagrama de estados: {'; '.join(names)}.", high - low)
    sketch.ax.set_ylim(low, high)
    for spot, name in zip(spots, lines, strict=True):
        sketch.circle((spot.real, spot.imag), "\n".join(name), radius)
    ways = {arrow[:2] for arrow in arrows}
    for i, (start, end, bend, curve, label) in enumerate(arrows):
        sketch.arrow((start.real, start.imag), (end.real, end.imag), bend=bend, gap=radius)
        crowd = [(a[3], 0j) for j, a in enumerate(arrows) if j != i] + taken
        best, half = _place_rate(label, curve, radius, crowd, beside=(end, start) in ways)
        taken.append((np.array([best]), half + 0.08))
        sketch.text((best.real, best.imag), label, bbox={"fc": "white", "ec": "none", "pad": 0.3})
    return sketch


def _place_rate(
    label: str, curve: Any, radius: float, crowd: Sequence[tuple[Any, complex]], beside: bool
) -> tuple[complex, complex]:
    """The centre and half size of a rate: clear of the crowd, on its arrow or `beside` it.

    Points are complex numbers, and the crowd is groups of centres, each with its half size.
    """
    half, way = complex(CHARACTER * len(label) / 2, 0.2), curve[-1] - curve[0]
    across, up = abs(way.real) / abs(way), abs(way.imag) / abs(way)
    aside = 1j * way / abs(way) * (half.real * up + half.imag * across + 0.08)
    # Nor may it hide a short arrow.
    beside |= abs(way) - 2 * radius < 0.6 + 2 * (half.real * across + half.imag * up)
    spots = np.concatenate([curve, curve + aside])
    clear = np.full(spots.size, 0.15)
    for centres, size in crowd:
        apart, room = spots[:, None] - centres, half + size
        gaps = np.maximum(abs(apart.real) - room.real, abs(apart.imag) - room.imag)
        clear = np.minimum(clear, gaps.min(axis=1) * (3 if size else 1))  # texts matter most
    off_centre = np.abs(np.linspace(-0.3, 0.3, curve.size))
    return spots[np.argmax(clear - np.concatenate([off_centre + beside, off_centre + 0.08]))], half


def timeline(
    arrivals: ArrayLike, starts: ArrayLike, departures: ArrayLike, alt: str, xlabel: str = "tiempo"
) -> Picture:
    """One bar per customer, numbered from 1: the wait, then the service."""
    arrived, started, left = (np.asarray(t, dtype=float) for t in (arrivals, starts, departures))
    rows = np.arange(1, arrived.size + 1)
    with canvas(1 + 0.2 * min(rows.size, 20)) as drawn:
        ax = drawn.subplots()
        waiting: dict[str, Any] = {"color": COLORS[1] + "44", "hatch": "////", "ec": COLORS[1]}
        ax.barh(rows, started - arrived, 0.65, left=arrived, label="espera", **waiting)
        ax.barh(rows, left - started, 0.65, left=started, label="servicio", color=COLORS[0])
        ax.set(xlabel=xlabel, ylabel="cliente", yticks=rows[:: math.ceil(rows.size / 20)])
        ax.set_xlim(left=0)
        ax.legend(ncols=2, loc="lower left", bbox_to_anchor=(0, 1), borderaxespad=0.1)
        return snapshot(drawn, alt)
