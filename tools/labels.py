"""Finds the labels of a figure that a phone could not read: too small, cut off or overlapping."""

import math
import sys
from itertools import combinations
from typing import TYPE_CHECKING, Any

from colas.display import picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from matplotlib.text import Text

PHONE = 343  # px of article on a 375 px screen
FLOOR = 11  # px


def drawn_labels(drawn: "Figure") -> list["Text"]:
    """The texts that reach the paper: matplotlib keeps others, such as ticks out of range."""
    from matplotlib.axis import Axis
    from matplotlib.text import Text

    def within(artist: Any) -> list[Text]:
        if not artist.get_visible():
            return []
        if isinstance(artist, Text):
            return [artist] if artist.get_text().strip() else []
        children = artist.get_children()
        if isinstance(artist, Axis):
            axis: Any = artist
            shown = [axis.label, axis.offsetText, *axis._update_ticks()]
            children = shown if axis.axes.axison else []
        return [label for child in children for label in within(child)]

    return within(drawn)


def _spills(label: "Text", box: Any) -> bool:
    """Whether a diagram's label is centred in a shape that cannot hold it."""
    from matplotlib.patches import Circle, Rectangle

    if label.axes is None or label.axes.axison:
        return False
    centre = label.get_transform().transform(label.get_position())
    shapes = [p.get_window_extent() for p in label.axes.patches if type(p) in (Circle, Rectangle)]
    return any(math.dist(centre, s.corners().mean(0)) < 1 and box.width > s.width for s in shapes)


def faults(drawn: "Figure") -> list[str]:
    """What is wrong with the labels of a figure that has been drawn."""
    px = PHONE / drawn.bbox.width  # of the phone, in a pixel of the figure
    # A text's box is a little larger than its ink.
    boxes = {label: label.get_window_extent().padded(-0.6 / px) for label in drawn_labels(drawn)}
    found = []
    for label, box in boxes.items():
        size = float(label.get_fontsize()) * drawn.dpi / 72 * px
        if size < FLOOR:
            found.append(f"{label.get_text()!r} is {size:.1f} px on a phone, under {FLOOR}")
        frames = [drawn.bbox, label.get_clip_box() if label.get_clip_on() else None]
        if any(frame and frame.count_contains(box.corners()) < 4 for frame in frames):
            found.append(f"{label.get_text()!r} is cut off by the edge")
        if _spills(label, box):
            found.append(f"{label.get_text()!r} is wider than its circle or box")
    for one, other in combinations(boxes, 2):
        if boxes[one].overlaps(boxes[other]):
            found.append(f"{one.get_text()!r} overlaps {other.get_text()!r}")
    return found


def report(drawn: "Figure", alt: str) -> None:
    for fault in faults(drawn):
        print(f"In the figure {alt[:60]!r}: {fault}.", file=sys.stderr)


def watch() -> None:
    """From now on, this process reports its figures' faults on stderr, which fails a build."""
    picture.observers.append(report)
