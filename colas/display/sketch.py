"""The strokes that diagrams are made of, on a sheet 12 units wide with y = 0 at mid-height."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from colas.display.picture import COLORS, FONT, GRAY, INK, WIDTH, canvas, ink, snapshot

Point = tuple[float, float]
SHEET = 12.0
CHARACTER = 0.22  # units that one takes, on average
STROKE = 1.15  # points


class Sketch:
    """Methods that draw on `ax`. Leave the sketch as a cell's last line to show it."""

    def __init__(self, alt: str, height: float = 4) -> None:
        self.alt = alt
        with canvas(height * WIDTH / SHEET) as drawn:
            drawn.set_layout_engine("none")
            self.ax: Any = drawn.add_axes((0, 0, 1, 1))
        self.ax.set(xlim=(0, SHEET), ylim=(-height / 2, height / 2))
        self.ax.set_axis_off()

    def text(self, at: Point, text: str, **style: Any) -> None:
        self.ax.text(
            *at, text, **{"ha": "center", "va": "center", "size": FONT, "color": INK, **style}
        )

    def circle(self, at: Point, text: str = "", radius: float = 0.5, color: int = 0) -> None:
        from matplotlib.patches import Circle

        edge = COLORS[color]
        self.ax.add_patch(Circle(at, radius, fc=edge + "22", ec=edge, lw=1.5))
        self.text(at, text)

    def box(self, corner: Point, size: Point, text: str = "", color: int | str = 0) -> None:
        """A shaded rectangle, from its lower left corner."""
        from matplotlib.patches import Rectangle

        self.ax.add_patch(Rectangle(corner, *size, fc=ink(color) + "22", ec=ink(color), lw=1.2))
        self.text((corner[0] + size[0] / 2, corner[1] + size[1] / 2), text)

    def arrow(
        self, *path: Point, label: str = "", bend: float = 0, gap: float = 0, right: bool = False
    ) -> None:
        """An arrow through these points, labelled on the left (or `right`) of its first leg.

        `bend` curves the last leg to the left, and `gap` keeps that leg off its two ends.
        """
        from matplotlib.patches import FancyArrowPatch

        self.ax.plot(*zip(*path[:-1], strict=True), color=INK, lw=STROKE)
        shrink = gap * 72 * WIDTH / SHEET
        style: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 11, "lw": STROKE}
        style |= {"shrinkA": shrink, "shrinkB": shrink, "connectionstyle": f"arc3,rad={-bend}"}
        self.ax.add_patch(FancyArrowPatch(path[-2], path[-1], color=INK, **style))
        (x0, y0), (x1, y1) = path[:2]
        length = math.hypot(x1 - x0, y1 - y0)
        sign = -1 if right else 1
        side = (sign * (y0 - y1) / length, sign * (x1 - x0) / length)
        offset = sign * bend * length / 2 + 0.13
        at = ((x0 + x1) / 2 + offset * side[0], (y0 + y1) / 2 + offset * side[1])
        self._text_beyond(at, side, label)

    def loop(self, at: Point, label: str, angle: float, radius: float = 0.5) -> None:
        """An arrow from a circle back to itself, pointing away at `angle` (radians)."""
        from matplotlib.patches import FancyArrowPatch
        from matplotlib.path import Path

        def away(distance: float, turn: float) -> Point:
            return (
                at[0] + distance * math.cos(angle + turn),
                at[1] + distance * math.sin(angle + turn),
            )

        far = radius + 1.05
        points = [away(radius, 0.5), away(far, 0.5), away(far, -0.5), away(radius, -0.5)]
        curve = Path(points, [Path.MOVETO, *[Path.CURVE4] * 3])
        self.ax.add_patch(
            FancyArrowPatch(path=curve, arrowstyle="-|>", mutation_scale=11, color=INK, lw=STROKE)
        )
        self._text_beyond(away(radius + 0.75, 0), (math.cos(angle), math.sin(angle)), label)

    def _text_beyond(self, at: Point, direction: Point, text: str) -> None:
        dx, dy = direction
        ha = "center" if abs(dx) < 0.4 else "left" if dx > 0 else "right"
        va = "center" if abs(dy) < 0.4 else "bottom" if dy > 0 else "top"
        # A centred label reaches sideways, to where a sloping arrow is nearer.
        lift = abs(dx) * CHARACTER * len(text) / 2 if ha == "center" and "$" not in text else 0
        self.text((at[0], at[1] + math.copysign(lift, dy)), text, ha=ha, va=va)

    def line(self, head: Point, places: int = 4, waiting: int = 0, closed: bool = False) -> None:
        """A waiting line of `places` half-unit slots whose front is at `head`."""
        x, y = head
        back = x - 0.5 * places - (0 if closed else 0.3)
        self.ax.plot(
            [back, x, x, back], [y + 0.45, y + 0.45, y - 0.45, y - 0.45], color=INK, lw=1.2
        )
        walls = [x - 0.5 * (i + 1) for i in range(places)]
        self.ax.vlines(walls, y - 0.45, y + 0.45, GRAY, lw=STROKE)
        self.customers([(x - 0.25 - 0.5 * i, y) for i in range(waiting)])

    def customers(self, points: Sequence[Point]) -> None:
        """A dot for each customer."""
        self.ax.plot([x for x, _ in points], [y for _, y in points], "o", color=COLORS[1], ms=7)

    def station(self, at: Point, text: str = "μ") -> tuple[Point, Point]:
        """A small queue with its server, 2.4 units long; returns its way in and its way out."""
        x, y = at
        self.line((x + 0.1, y), places=2)
        self.circle((x + 0.65, y), text, radius=0.55)
        return (x - 1.2, y), (x + 1.2, y)

    def span(self, left: float, right: float, y: float, text: str) -> None:
        """A bracket from `left` to `right`, with its text underneath."""
        self.ax.plot([left, left, right, right], [y + 0.15, y, y, y + 0.15], color=GRAY, lw=1.1)
        self.text(((left + right) / 2, y - 0.1), text, va="top")

    def _make_room(self) -> None:
        """Lets the sheet grow to hold any text that spills over its edges."""
        for _ in range(3):  # a wider sheet has smaller units, so its texts spill a little again
            (left, right), (low, high) = self.ax.get_xlim(), self.ax.get_ylim()
            to_sheet = self.ax.transData.inverted()
            boxes = [t.get_window_extent().padded(4) for t in self.ax.texts if t.get_text()]
            corners = [
                (left, low),
                (right, high),
                *(p for b in boxes for p in to_sheet.transform(b)),
            ]
            (x0, y0), (x1, y1) = np.min(corners, axis=0), np.max(corners, axis=0)
            if x1 - x0 > 1.25 * SHEET:  # the drawing would shrink too much
                x0, x1 = left, right
            self.ax.set(xlim=(x0, x1), ylim=(y0, y1))
            self.ax.figure.set_figheight(WIDTH * (y1 - y0) / (x1 - x0))

    def __repr__(self) -> str:
        return f"<Figura: {self.alt}>"

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, Any], dict[str, Any]]:
        self._make_room()
        return snapshot(self.ax.figure, self.alt)._repr_mimebundle_()
