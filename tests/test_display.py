import io
import json
import math
import re

import numpy as np
import pytest
from PIL import Image

from colas import MM1, explore
from colas.display import Bars, Chart, Line, Slider, Table, panels, state_diagram
from colas.display.explorer_page import page_data, page_html
from colas.display.scales import scales
from colas.display.table import format_value


def queue_chart(rho):
    queue = MM1(rho, 1)
    return Chart(Bars(range(5), queue.pmf(range(5))), readouts={"L": queue.L})


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (np.float64(1 / 3), "0.3333"),
        (12345.6, "12346"),
        (-0.0, "0"),
        (math.inf, "∞"),
        (math.nan, "—"),
        (np.array([1.0, 2.5]), "[1, 2.5]"),
        (True, "sí"),
    ],
)
def test_values_are_shown_plainly(value, text):
    assert format_value(value) == text


def test_a_table_escapes_its_text_and_refuses_a_short_row():
    assert "ρ &lt; 1" in Table(["a"], [["ρ < 1"]])._repr_html_()
    with pytest.raises(ValueError, match="2 columnas"):
        Table(["a", "b"], [[1]])


def test_a_slider_lands_exactly_on_round_values():
    assert Slider(0.1, 1.1, 0.1).values[9] == 1
    assert Slider(1, 7, 3).values == [1, 4, 7]
    assert Slider(1e-12, 3e-12, 1e-12).values == [1e-12, 2e-12, 3e-12]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Slider(0, 1, 0), "step"),
        (lambda: Slider(1, 0), "dos valores"),
        (lambda: Slider(0, 1, 1e-9), "pasos"),
        (lambda: Slider(0, 1, 0.5, start=0.3), "start"),
        (lambda: explore(queue_chart, rho=0.5), "rho debe ser"),
        (lambda: explore(lambda x: x, x=(0, 3)), "debe devolver"),
        (lambda: explore(queue_chart, rho=[1, 2]), "inestable"),
        (lambda: Line([1, 2], [1, 2, 3]), "2 valores de x y 3"),
        (lambda: Chart([1, 2]), "Chart dibuja"),
        (lambda: state_diagram(["λ"], []), "tasa"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_moving_a_widget_redraws_its_own_figure_only():
    one, other = (explore(queue_chart, rho=Slider(0.25, 1, 0.25, start=0.5)) for _ in range(2))
    slider, text, image = one.widget.children
    before = bytes(image.value)
    assert (text.value, bytes(other.widget.children[-1].value)) == ("L: 1", before)
    slider.value = 0.75
    assert text.value == "L: 3"
    assert bytes(image.value) != before == bytes(other.widget.children[-1].value)
    slider.value = 1
    assert "inestable" in text.value


def test_a_failure_at_any_setting_is_raised_at_once():
    with pytest.raises(ZeroDivisionError):
        explore(lambda x, y: Chart(Line([0, 1], [0, 1 / (x * y - 21)])), x=(0, 7), y=(0, 3))


def test_axes_have_room_for_every_setting():
    (_, y), *_ = explore(lambda top: Chart(Line([0, 1], [0, top])), top=[1, 50, 2]).axes
    assert y.low == 0 and 50 <= y.high < 55


def test_log_axes_skip_what_they_cannot_show():
    _, y = scales([Chart(Line([0, 1, 2, 3], [0, 1e-6, 1, math.inf]), ylog=True)])
    assert 1e-7 < y.low < 1e-6 and 1 < y.high < 10
    assert "10⁻⁶" in y.tick_labels


def test_the_page_stores_positions_along_the_axes():
    def chart(top):
        return Chart(Line([0, 5, 10], [1, top, math.nan]), ylim=(1, 100), ylog=True)

    data = page_data(explore(chart, top=[10, 100]))
    marks = [frame["panels"][0]["marks"][0] for frame in data["frames"]]
    units = data["units"]
    assert data["pool"][marks[0]["x"]] == [0, units / 2, units]
    assert [data["pool"][m["y"]] for m in marks] == [[0, units / 2, None], [0, units, None]]


def test_the_site_gets_html_and_a_kernel_gets_widgets(monkeypatch):
    explorer = explore(queue_chart, rho=Slider([0.5, 0.6], label="</script>"))
    monkeypatch.delenv("COLAS_SITE", raising=False)
    view = explorer._repr_mimebundle_()["application/vnd.jupyter.widget-view+json"]
    assert view == explorer.widget.get_view_spec()
    monkeypatch.setenv("COLAS_SITE", "1")
    bundle = explorer._repr_mimebundle_()
    assert set(bundle) == {"text/html", "text/plain"}
    stored = re.search(r'json">(.*?)</script>', bundle["text/html"])[1]
    assert json.loads(stored)["sliders"][0]["label"] == "</script>"


def test_the_still_says_which_setting_it_shows():
    html = page_html(explore(queue_chart, rho=Slider([0.5, 0.75, 0.9], label="Carga")))
    caption = re.search("<figcaption>(.*)</figcaption>", html)[1]
    assert "Carga: 0.75" in caption and "L: 3" in caption


def test_an_explorer_too_heavy_for_the_page_is_refused():
    def noise(seed):
        return Chart(Line(range(2000), np.random.default_rng(seed).random(2000)))

    with pytest.raises(ValueError, match="400 kB"):
        page_html(explore(noise, seed=(1, 60)))


def test_a_figure_is_opaque_and_carries_its_description():
    picture = panels(Chart(Line([0, 1], [0, 1]), alt="Una recta."))
    assert Image.open(io.BytesIO(picture.png)).convert("RGBA").getpixel((0, 0)) == (255,) * 4
    assert picture._repr_mimebundle_()[1]["image/png"]["alt"] == "Una recta."
