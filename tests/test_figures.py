import io

import numpy as np
import pytest
from PIL import Image

from colas import ContinuousChain
from colas.display import COLORS, Bars, Chart, Line, Sketch, figure, panels, picture
from colas.display.scales import bar_places
from tools import labels


@pytest.fixture
def said(monkeypatch, capsys):
    """What the check has reported."""
    monkeypatch.setattr(picture, "observers", [])
    labels.watch()
    return lambda: capsys.readouterr().err


def sketched(draw):
    sketch = Sketch("Un dibujo.", height=2)
    draw(sketch)
    return sketch._repr_mimebundle_()


@pytest.mark.parametrize(
    ("draw", "fault"),
    [
        (lambda s: s.text((6, 0), "letra", size=10.5), "'letra' is 10.6 px"),
        (lambda s: s.text((6, 0), "muy largo " * 12), "is cut off"),
        (lambda s: [s.text((x, 0), "vecina") for x in (6, 7)], "'vecina' overlaps 'vecina'"),
        (lambda s: s.circle((6, 0), "averiado"), "'averiado' is wider than its circle"),
        (lambda s: s.box((5, 0), (1, 1), "averiado"), "'averiado' is wider than its circle"),
    ],
)
def test_the_check_finds_a_fault_planted_in_a_diagram(said, draw, fault):
    sketched(draw)
    assert fault in said()


def test_the_check_reads_ticks_titles_and_legends(said):
    with figure("Unos ejes.") as ax:
        ax.plot([0, 1], label="leyenda")
        ax.set_xticks([0.5, 0.52, 7], ["una", "otra", "fuera"])
        ax.set(xlim=(0, 1), ylabel="un nombre muy largo " * 4)
        ax.legend(fontsize=8)
    reported = said().splitlines()
    assert len(reported) == 3
    for fault in ("'una' overlaps 'otra'", "largo ' is cut off", "'leyenda' is 8.1 px"):
        assert any(fault in line for line in reported)


def test_nobody_else_is_checked(capsys):
    sketched(lambda s: s.text((6, 0), "letra", size=5))
    assert capsys.readouterr().err == ""


def test_a_chart_finds_room_for_long_texts(said):
    words = "la probabilidad de que un cliente espere más de lo que se le prometió"
    lines = [Line([0, 3e7], [0, i * 1e-5], words[: 9 * i]) for i in range(1, 9)]
    chart = Chart(*lines, title=words, xlabel=words, ylabel=words)
    panels(chart, chart)
    assert said() == ""


def test_a_sheet_grows_to_hold_its_labels(said):
    sketched(lambda s: [s.text(at, "en el borde") for at in [(0, 1), (12, -1)]])
    assert said() == ""


def test_a_grid_of_states_keeps_its_rates_apart(said):
    def rules(state):
        i, j = state
        up = [((i + 1, j), 0.25 * (i < 4)), ((i, j + 1), 12.5 * (j < 2))]
        return [*up, ((i - 1, j), 1.5 * i), ((i, j - 1), j / 3)]

    ContinuousChain.from_rules((0, 0), rules).diagram()._repr_mimebundle_()
    assert said() == ""


def test_bars_make_room_only_for_others_at_the_same_place():
    first, second, apart = Bars([1, 2], [1, 1]), Bars([1, 2], [2, 2]), Bars([3, 4], [1, 1])
    chart = Chart(first, second, apart)
    places = [bar_places(bars, chart) for bars in chart.series]
    assert [left[0] for left, _ in places] == pytest.approx([0.6, 1, 2.6])
    assert [width for _, width in places] == pytest.approx([0.4, 0.4, 0.8])


def test_white_stays_white_beside_a_faint_tint():
    image = Image.new("RGB", (200, 200), "white")
    image.paste((249, 249, 250), (0, 0, 200, 80))
    image.paste((253, 253, 253), (0, 0, 200, 40))
    assert picture._with_palette(image).convert("RGB").tobytes() == image.tobytes()


def test_the_palette_keeps_the_picture(monkeypatch):
    pixels = []

    def keep(drawn, _alt):
        pixels.append(np.array(drawn.canvas.buffer_rgba())[..., :3])

    monkeypatch.setattr(picture, "observers", [keep])
    marks = [Line([0, 1], [0, i], str(i), low=[0, i - 0.7], high=[0, i + 0.7]) for i in range(6)]
    png = panels(Chart(*marks, Bars([0.2, 0.8], [1, 2]))).png
    shown = Image.open(io.BytesIO(png)).convert("RGB")
    error = np.abs(np.asarray(shown, dtype=int) - pixels[0]).max(axis=2)
    assert error.mean() < 1 and (error > 32).mean() < 0.001
    assert set(COLORS) <= {"#" + bytes(color).hex() for _, color in shown.getcolors()}
    Image.fromarray(pixels[0]).save(whole := io.BytesIO(), format="png")
    assert len(png) < whole.tell() / 2
