"""Charts, explorers, diagrams and tables. They take plain data and know no model."""

import logging
import sys

from colas.display.chart import Bars, Chart, HLine, Line, Points, Steps, VLine
from colas.display.diagrams import chain_diagram, state_diagram, station_diagram, timeline
from colas.display.drawing import panels
from colas.display.explorer import explore
from colas.display.picture import COLORS, GRAY, INK, figure
from colas.display.sketch import Sketch
from colas.display.slider import Slider
from colas.display.table import Table

if sys.platform == "emscripten":
    # In a browser, matplotlib would announce in red, at every start, that it lists its fonts.
    logging.getLogger("matplotlib.font_manager").addFilter(
        lambda record: "building the font cache" not in record.getMessage()
    )

__all__ = [
    "COLORS",
    "GRAY",
    "INK",
    "Bars",
    "Chart",
    "HLine",
    "Line",
    "Points",
    "Sketch",
    "Slider",
    "Steps",
    "Table",
    "VLine",
    "chain_diagram",
    "explore",
    "figure",
    "panels",
    "state_diagram",
    "station_diagram",
    "timeline",
]
