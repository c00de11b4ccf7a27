"""The player in a browser: what it draws is the trace, and its controls do what they say."""

import numpy as np
import pytest
from playwright.sync_api import expect
from svg_labels import ILLEGIBLE

from colas import MM1, Deterministic, ErlangA, Exponential, Priority, animate, sample_path
from colas.simulation import filming

STEP_TO_THE_END = """(root) => {
  const all = (selector) => [...root.querySelectorAll(selector)], seen = [];
  const place = (e) => e.style.transform;
  while (!root.querySelector(".story").textContent.startsWith("Fin") && seen.length < 999) {
    all("button")[1].click();
    const waiting = all(".customer:not(.serving)").filter((e) => e.style.opacity === "1");
    seen.push({
      t: +root.dataset.time,
      serving: new Set(all(".customer.serving").map(place)).size,
      waiting: new Set(waiting.map(place)).size + all(".more").reduce(
        (sum, e) => sum + +e.textContent.replace(/\\D/g, ""), 0),
      meter: all(".meter b")[0].textContent.replace(/\\s/g, ""),
      shares: all(".share").map((e) => +e.dataset.share),
      story: root.querySelector(".story").textContent,
    });
  }
  return seen;
}"""
FRAMES = """async () => {
  for (let i = 0; i < 20; i++) await new Promise(requestAnimationFrame);
}"""


@pytest.fixture
def show(browser):
    """Puts an animation in an empty page, as a notebook would."""
    errors = []
    with browser.new_context(viewport={"width": 375, "height": 800}) as context:
        context.route("**/*", lambda route: route.abort())
        tab = context.new_page()
        tab.on("pageerror", lambda error: errors.append(error))

        def put(animation, far=False):
            room = '<div style="height: 300vh"></div>'
            tab.set_content(f'<body style="margin: 16px">{room * far}{animation.html}{room}')
            if not far:
                tab.wait_for_selector(".panel text")
            return tab.locator(".colas-animation")

        yield put
    assert not errors


@pytest.fixture(scope="module")
def two_loads():
    return animate(lambda lam: MM1(lam, 1), lam=[0.5, 0.8], customers=5000, seed=1)


@pytest.mark.parametrize(
    "model",
    [
        MM1(1.3, 1),
        MM1(1.2, 1, capacity=4),
        ErlangA(4, 1, 3, 0.5),
        [MM1(0.8, 1)] * 3,
        Priority([0.4, 0.7], [Deterministic(1), Exponential(1)]),
    ],
    ids=["overloaded", "losses", "abandonment", "separate", "priorities"],
)
def test_every_step_draws_the_trace(show, monkeypatch, model):
    traces = []

    def recorded(*arguments, **options):
        traces.append(sample_path(*arguments, **options))
        return traces[-1]

    monkeypatch.setattr(filming, "sample_path", recorded)
    animation = animate(model, customers=3000, seed=1)
    root = show(animation)
    assert root.evaluate(ILLEGIBLE) == []
    seen = root.evaluate(STEP_TO_THE_END)
    assert root.evaluate(ILLEGIBLE) == []
    assert len(seen) > 200 and seen[-1]["t"] == traces[0].horizon
    for step in seen:
        t = step["t"]
        busy = sum(np.sum((each.starts <= t) & (t < each.departures)) for each in traces)
        assert step["serving"] == busy, t
        assert step["serving"] + step["waiting"] == sum(each.N(t) for each in traces), t
    first, opening = traces[0], animation.clock.opening * animation.clock.tick
    stories = " ".join(step["story"] for step in seen)
    assert stories.count("se pierde") == np.sum(first.arrivals[first.lost] <= opening)
    assert stories.count("abandona") == np.sum(first.departures[first.abandoned] <= opening)
    if len(traces) == 1 and first.classes is None:
        times, counts = first.path()
        for step in seen[5::20]:
            spent = np.diff(np.minimum(times, step["t"])) / step["t"]
            assert float(step["meter"]) == pytest.approx(spent @ counts[:-1], rel=0.005)
            shares = np.bincount(counts[:-1], spent, 16)[: len(step["shares"])]
            assert step["shares"] == pytest.approx(shares, abs=0.01)


def stands_still(root):
    root.page.evaluate(FRAMES)
    before = root.get_attribute("data-time")
    root.page.evaluate(FRAMES)
    return root.get_attribute("data-time") == before


def test_the_keyboard_plays_pauses_and_moves_a_slider(show, two_loads):
    root = show(two_loads)
    keys = root.page.keyboard
    assert stands_still(root)
    keys.press("Tab")
    keys.press("Space")
    expect(root.locator("button").first).to_have_text("Pausar")
    assert not stands_still(root)
    keys.press("Enter")
    assert stands_still(root)
    expect(root.locator(".note")).to_have_text("fórmula: 1")
    for key in ["Tab"] * 4 + ["ArrowRight"]:
        keys.press(key)
    expect(root.locator(".note")).to_have_text("fórmula: 4")


def test_it_rests_out_of_view(show, two_loads):
    root = show(two_loads)
    root.locator("button").first.click()
    root.page.evaluate("scrollTo(0, 2000)")
    assert stands_still(root)
    root.page.evaluate("scrollTo(0, 0)")
    assert not stands_still(root)


def test_it_waits_until_it_is_near_and_then_moves_nothing(show, two_loads):
    root = show(two_loads, far=True)
    root.page.evaluate(FRAMES)
    height = root.bounding_box()["height"]
    assert root.get_by_role("button").count() == 3 and not root.locator(".panel text").count()
    root.scroll_into_view_if_needed()
    root.page.wait_for_selector(".panel text")
    assert root.bounding_box()["height"] == pytest.approx(height, abs=0.1)


def test_the_long_run_plays_to_the_end_and_a_slow_speed_starts_again(show, two_loads):
    root = show(two_loads)
    root.get_by_label("Velocidad").select_option("Largo plazo")
    expect(root.locator(".story")).to_have_text("Fin de la simulación.", timeout=120_000)
    expect(root.locator("button").first).to_have_text("Reproducir")
    assert float(root.get_attribute("data-time")) == pytest.approx(5000 / 0.8)
    root.get_by_label("Velocidad").select_option("×1")
    expect(root).to_have_attribute("data-time", "0")


@pytest.mark.parametrize(("wish", "glides"), [("reduce", False), ("no-preference", True)])
def test_nothing_glides_with_reduced_motion(show, two_loads, wish, glides):
    root = show(two_loads)
    root.page.emulate_media(reduced_motion=wish)
    moving = """(root) => {
      for (let i = 0; i < 30; i++) root.querySelectorAll("button")[1].click();
      return document.getAnimations().length > 0;
    }"""
    assert root.evaluate(moving) == glides


def test_paper_gets_the_still(show, two_loads):
    root = show(two_loads)
    expect(root.locator("img")).to_be_hidden()
    root.page.emulate_media(media="print")
    expect(root.locator(".player")).to_be_hidden()
    expect(root.locator("img")).to_be_visible()
    expect(root.locator("figcaption")).to_contain_text("(fórmula: 1)")
    expect(root.locator("figcaption")).to_contain_text("lam: 0.5")


@pytest.mark.usefixtures("no_formulas")
def test_the_animations_of_a_chapter_run_apart(page):
    page.goto("chapters/09-varios-servidores.html")
    first, second = page.locator(".colas-animation").all()
    second.locator("button").first.click()
    expect(second).not_to_have_attribute("data-time", "0")
    expect(first).to_have_attribute("data-time", "0")
