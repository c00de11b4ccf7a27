"""What explorers and animations both leave in a page: their data, and a still for paper."""

import json
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from colas.display.picture import Picture
from colas.display.slider import Slider

MOST_BYTES = 400_000


def controls(sliders: Mapping[str, Slider]) -> list[dict[str, Any]]:
    return [
        {"label": slider.label or name, "texts": slider.texts, "start": slider.start}
        for name, slider in sliders.items()
    ]


def stored(data: Mapping[str, Any]) -> str:
    text = json.dumps(data, separators=(",", ":"), ensure_ascii=False, default=lambda a: a.tolist())
    text = text.replace("<", "\\u003c")  # so that no label can close the script element
    return f'<script type="application/json">{text}</script>'


def still(picture: Picture, sliders: Mapping[str, Slider], results: Sequence[str]) -> str:
    """A figure whose caption gives the setting that it shows, and that setting's results."""
    setting = [f"{each['label']}: {each['texts'][each['start']]}" for each in controls(sliders)]
    caption = "<br>".join(escape(" · ".join(line)) for line in (setting, results) if line)
    return (
        f'<figure class="colas-still"><img alt="{escape(picture.alt)}" '
        f'src="data:image/png;base64,{picture.base64}"><figcaption>{caption}</figcaption></figure>'
    )


def light(html: str, what: str, advice: str) -> str:
    """`html`, unless it is too heavy for a page."""
    if (size := len(html.encode())) > MOST_BYTES:
        raise ValueError(
            f"{what} ocupa {size // 1000} kB y el máximo es {MOST_BYTES // 1000} kB: "
            f"usa menos posiciones en los deslizadores o {advice}."
        )
    return html
