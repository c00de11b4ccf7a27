"""The book's one figure style, and the image that a figure becomes."""

import base64
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from PIL.Image import Image

# Figures are dark ink on opaque white, which reads in any Jupyter theme; the site's dark theme
# inverts them. _static/colas.css repeats the palette for the charts that the browser draws.
COLORS = ("#0b6fb8", "#d55e00", "#00875a", "#9c3fa8", "#9a7400", "#c2185b")
INK = "#22262b"
GRAY = "#69707a"
FONT = 11  # points
WIDTH = 4.7  # inches: in the 343 px that a small phone leaves, a point is just over a pixel
SHOWN = 520  # px, where there is room: the labels are then the size of the text
DPI = 220  # three pixels to each of the phone's, and two to each of a desktop's

# Each is called with every finished figure and its description; the book's tools add a check.
observers: list[Callable[["Figure", str], None]] = []


def ink(color: int | str) -> str:
    return GRAY if isinstance(color, str) else COLORS[color]


@dataclass(frozen=True, repr=False)
class Picture:
    """A finished figure with its alternative text."""

    png: bytes
    alt: str

    @property
    def base64(self) -> str:
        return base64.b64encode(self.png).decode()

    def __repr__(self) -> str:
        return f"<Figura: {self.alt}>"

    def _repr_mimebundle_(self, **_: object) -> tuple[dict[str, Any], dict[str, Any]]:
        data = {"image/png": self.base64, "text/plain": repr(self)}
        return data, {"image/png": {"width": SHOWN, "alt": self.alt}}


@contextmanager
def canvas(height: float) -> Iterator["Figure"]:
    """An empty figure in the book's style. It bypasses pyplot, so figures never share state."""
    import matplotlib
    from cycler import cycler
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    style: dict[Any, Any] = {
        "font.size": FONT,
        "text.color": INK,
        "axes.prop_cycle": cycler(color=COLORS),
        "axes.edgecolor": GRAY,
        "axes.labelcolor": INK,
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlelocation": "left",
        "axes.titlesize": FONT,
        "axes.titleweight": "bold",
        "axes.axisbelow": True,
        "axes.grid": True,
        "grid.color": "#e4e6ea",
        "xtick.color": INK,
        "ytick.color": INK,
        "lines.linewidth": 1.8,
        "legend.frameon": False,
        "legend.borderpad": 0.1,
        "legend.columnspacing": 1,
        "legend.handlelength": 1.4,
        "legend.handletextpad": 0.4,
        "legend.labelspacing": 0.3,
        "figure.facecolor": "white",
        "axes.facecolor": "white",
    }
    with matplotlib.rc_context(style):
        drawn = Figure(figsize=(WIDTH, height), dpi=DPI, layout="constrained")
        FigureCanvasAgg(drawn)
        yield drawn


def text_size(drawn: "Figure", text: str, **style: Any) -> tuple[float, float]:
    """The width and height of a text, in inches."""
    label = drawn.text(0, 0, text, **{"size": FONT, **style})
    box = label.get_window_extent()
    label.remove()
    return box.width / drawn.dpi, box.height / drawn.dpi


def wrap(drawn: "Figure", text: str, room: float, **style: Any) -> str:
    """`text` in lines of at most `room` inches. Formulas and brackets are kept whole."""
    if text_size(drawn, text, **style)[0] <= room:
        return text
    lines = []
    for paragraph in text.split("\n"):
        first, *words = re.findall(r"(?:\$.*?\$|\([^()$]{,14}\)| [=<>≤≥] | %|\S)+", paragraph) or [
            ""
        ]
        lines.append(first)
        for word in words:
            if text_size(drawn, f"{lines[-1]} {word}", **style)[0] <= room:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
    return "\n".join(lines)


def _with_palette(image: "Image") -> "Image":
    """The image in as few colours as show no change. Those of flat areas are kept exactly."""
    from PIL import Image

    if not (found := image.getcolors(2**16)):  # as many as a photograph
        return image
    counts, colors = map(np.array, zip(*found, strict=True))
    chosen: list[Any] = []
    error = counts * 1e6  # of each colour: its pixels × squared distance to the palette
    while len(chosen) < 256 and error.max() > 10_000:
        chosen.append(colors[error.argmax()])
        error = np.minimum(error, counts * ((colors - chosen[-1]) ** 2).sum(axis=1))
    # Pillow's own `quantize` takes close colours for one, and would tint the white.
    nearest = np.zeros((256, 256, 256), np.uint8)
    nearest[tuple(colors.T)] = np.argmin([((colors - c) ** 2).sum(axis=1) for c in chosen], axis=0)
    indexed = Image.fromarray(nearest[tuple(np.moveaxis(np.asarray(image), 2, 0))])
    indexed.putpalette(np.ravel(chosen).tolist())
    return indexed


def snapshot(drawn: "Figure", alt: str) -> Picture:
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    sheet: Any = drawn.canvas if hasattr(drawn.canvas, "buffer_rgba") else FigureCanvasAgg(drawn)
    sheet.draw()
    for observer in observers:
        observer(drawn, alt)
    buffer = io.BytesIO()
    image = Image.fromarray(np.asarray(sheet.buffer_rgba())).convert("RGB")
    _with_palette(image).save(buffer, format="png")
    return Picture(buffer.getvalue(), alt)


@contextmanager
def figure(alt: str, height: float = 3.3, rows: int = 1, **subplots: Any) -> Iterator[Any]:
    """matplotlib axes for what a `Chart` cannot draw; the figure shows when the block ends.

    with figure("Una recta") as ax:
        ax.plot([0, 1], [0, 1])
    """
    from IPython.display import display

    with canvas(height) as drawn:
        yield drawn.subplots(rows, **subplots)
        display(snapshot(drawn, alt))
