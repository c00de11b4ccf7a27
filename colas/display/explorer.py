"""A chart that follows sliders: ipywidgets under a kernel, stored data on the site."""

import itertools
import math
import os
from collections.abc import Callable, Sequence
from functools import cached_property
from html import escape
from typing import Any

import numpy as np

from colas.display.chart import Chart
from colas.display.drawing import picture_of
from colas.display.picture import SHOWN, Picture
from colas.display.scales import Scale, scales
from colas.display.slider import as_slider
from colas.display.table import format_value
from colas.errors import UnstableError

Setting = tuple[int, ...]  # the position of each slider
Frame = list[Chart] | str  # what a setting shows: charts, or a sentence instead

MOST_SETTINGS = 1000  # computed in advance; a larger grid is sampled to fix the axes


class Explorer:
    def __init__(self, function: Callable[..., Any], sliders: dict[str, object]) -> None:
        if not callable(function) or not sliders:
            raise TypeError("Uso: explore(función, parámetro=(mínimo, máximo, paso), …).")
        self.function = function
        self.sliders = {name: as_slider(name, given) for name, given in sliders.items()}
        self.labels = [slider.label or name for name, slider in self.sliders.items()]
        self.start: Setting = tuple(slider.start for slider in self.sliders.values())
        self.sizes = [len(slider.values) for slider in self.sliders.values()]
        self._frames: dict[Setting, Frame] = {}
        self._drawn = [f for f in map(self.frame, self._sample()) if not isinstance(f, str)]
        if not self._drawn:
            raise ValueError(f"Ninguna posición da una gráfica. {self.frame(self.start)}")
        if len(set(map(len, self._drawn))) > 1:
            raise ValueError("La función debe devolver siempre el mismo número de gráficas.")

    def settings(self) -> list[Setting]:
        """The whole grid, the last slider moving fastest."""
        return list(itertools.product(*map(range, self.sizes)))

    def _sample(self) -> list[Setting]:
        if math.prod(self.sizes) <= MOST_SETTINGS:
            return [self.start, *self.settings()]
        each = max(2, int(100 ** (1 / len(self.sizes))))
        spread = (np.linspace(0, size - 1, each).astype(int).tolist() for size in self.sizes)
        return [self.start, *itertools.product(*spread)]

    def frame(self, setting: Setting) -> Frame:
        if setting not in self._frames:
            chosen = zip(self.sliders.items(), setting, strict=True)
            arguments = {name: slider.values[index] for (name, slider), index in chosen}
            try:
                self._frames[setting] = _as_frame(self.function(**arguments))
            except UnstableError as error:
                self._frames[setting] = str(error)
        return self._frames[setting]

    @cached_property
    def axes(self) -> list[tuple[Scale, Scale]]:
        """Each panel's axes, wide enough for every setting so that they hold still."""
        return [scales(panel) for panel in zip(*self._drawn, strict=True)]

    def picture(self, setting: Setting) -> Picture:
        frame = self.frame(setting)
        empty = [Chart(alt=str(frame))] * len(self.axes)
        return picture_of(empty if isinstance(frame, str) else frame, self.axes)

    def readouts(self, setting: Setting) -> list[str]:
        frame = self.frame(setting)
        if isinstance(frame, str):
            return [frame]
        return [f"{k}: {format_value(v)}" for chart in frame for k, v in chart.readouts.items()]

    @cached_property
    def widget(self) -> Any:
        """The sliders, the read-outs and the figure, as one ipywidgets box."""
        import ipywidgets

        controls = [
            ipywidgets.SelectionSlider(
                options=list(zip(slider.texts, slider.values, strict=True)),
                index=slider.start,
                description=label,
                style={"description_width": "initial"},
                layout={"width": "95%", "max_width": "600px"},
            )
            for slider, label in zip(self.sliders.values(), self.labels, strict=True)
        ]
        text = ipywidgets.HTML()
        image = ipywidgets.Image(format="png", layout={"width": "100%", "max_width": f"{SHOWN}px"})

        def redraw(_change: object = None) -> None:
            setting = tuple(control.index for control in controls)
            try:
                image.value, lines = self.picture(setting).png, self.readouts(setting)
            except Exception as error:  # a widget's traceback would go to a log that nobody sees
                lines = [f"La función falló en esta posición: {error!r}"]
            text.value = " &emsp; ".join(map(escape, lines))

        for control in controls:
            control.observe(redraw, "index")
        redraw()
        return ipywidgets.VBox([*controls, text, image])

    def __repr__(self) -> str:
        return f"<Explorador: {', '.join(self.labels)}>"

    def _repr_mimebundle_(self, **_: object) -> dict[str, Any]:
        if os.environ.get("COLAS_SITE") == "1":
            from colas.display.explorer_page import page_html

            return {"text/html": page_html(self), "text/plain": repr(self)}
        # Written out, because the widgets of ipywidgets 7 (Colab's) have no _repr_mimebundle_.
        view = {"model_id": self.widget.model_id, "version_major": 2, "version_minor": 0}
        return {"application/vnd.jupyter.widget-view+json": view, "text/plain": repr(self)}


def _as_frame(result: object) -> Frame:
    if isinstance(result, str):
        return result
    charts: list[Any] = list(result) if isinstance(result, Sequence) else [result]
    if not charts or not all(isinstance(chart, Chart) for chart in charts):
        raise TypeError(
            "La función de explore debe devolver un Chart, una lista de ellos o una frase, "
            f"pero devolvió {result!r:.60}."
        )
    return charts


def explore(function: Callable[..., Any], **sliders: object) -> Explorer:
    """Sliders over the chart that `function` returns; leave it as a cell's last line.

    Each keyword is an argument of `function`, given as a `Slider`, a (low, high, step) tuple
    or a list of values. `function` returns a `Chart`, a list of them, or a sentence to show
    instead; an `UnstableError` becomes such a sentence.

    >>> from colas.display import Chart, Line
    >>> explore(lambda slope: Chart(Line([0, 1], [0, slope])), slope=(0, 2, 0.5))
    <Explorador: slope>
    """
    return Explorer(function, sliders)
