"""Sliders on the published page, with no kernel."""

import pytest
from playwright.sync_api import expect
from svg_labels import ILLEGIBLE

CHAPTER = "chapters/07-mm1.html"

# Visits every position of every slider, the others staying at their start.
SWEEP = """explorer => [...explorer.querySelectorAll("input[type=range]")].map(input => {
  const start = input.value, charts = new Set(), axes = new Set();
  const all = selector => [...explorer.querySelectorAll(selector)].map(e => e.outerHTML).join();
  const move = value => { input.value = value; input.dispatchEvent(new Event("input")); };
  for (let i = 0; i <= input.max; i++) {
    move(i);
    charts.add(all("svg[role=img]"));
    axes.add(all("svg text"));
  }
  move(start);
  const broken = [...charts].some(chart => /NaN|undefined|null/.test(chart));
  return {label: input.labels[0].textContent, charts: charts.size, axes: axes.size, broken};
})"""


@pytest.mark.usefixtures("no_formulas")
def test_every_slider_changes_its_chart_and_leaves_the_axes_still(page, each_chapter):
    page.set_viewport_size({"width": 375, "height": 800})
    page.goto(each_chapter)
    explorers = page.locator(".colas-explorer").all()
    assert explorers, "no explorer"
    for explorer in explorers:
        assert len(explorer.locator("script").text_content().encode()) < 400_000
        sliders = explorer.evaluate(SWEEP)
        assert sliders
        assert explorer.evaluate(ILLEGIBLE) == []
        for slider in sliders:
            assert slider["label"] and not slider["broken"], slider
            assert slider["charts"] > 1 and slider["axes"] == 1, slider
        for slider in explorer.get_by_role("slider").all():
            slider.press("Home")
            lowest = slider.get_attribute("aria-valuetext")
            slider.press("ArrowRight")
            assert slider.get_attribute("aria-valuetext") != lowest


def test_the_keyboard_moves_a_slider_up_to_instability(page):
    page.goto(CHAPTER)
    explorer = page.locator(".colas-explorer").first
    slider, readouts = explorer.get_by_label("Carga ρ"), explorer.locator(".colas-readouts")
    assert "L: 4" in readouts.inner_text()
    for _ in range(5):
        slider.press("ArrowRight")
    assert slider.get_attribute("aria-valuetext") == "0.9"
    assert "L: 9" in readouts.inner_text()
    slider.press("End")
    assert "inestable" in readouts.inner_text()
    assert explorer.locator("path.bars").count() == 0


def test_a_curve_is_drawn_where_its_axes_say(page):
    page.goto(CHAPTER)
    # The second panel is P(wait > t) on 0 to 1, and it starts at ρ = 0.8.
    page.locator(".colas-explorer").first.scroll_into_view_if_needed()
    plot = page.locator(".colas-explorer svg svg").nth(1)
    start = plot.locator("path.solid").evaluate("path => path.getPointAtLength(0).y")
    assert 1 - start / float(plot.get_attribute("height")) == pytest.approx(0.8, abs=0.002)


@pytest.mark.usefixtures("no_formulas")
def test_a_chart_waits_until_it_is_near_and_then_moves_nothing(page):
    page.goto(CHAPTER)
    explorer = page.locator(".colas-explorer").first
    height = explorer.bounding_box()["height"]
    assert explorer.get_by_role("slider").count() and not explorer.locator("path").count()
    explorer.scroll_into_view_if_needed()
    expect(explorer.locator("path.bars")).to_be_visible()
    assert explorer.bounding_box()["height"] == pytest.approx(height, abs=0.1)


def test_the_starting_figure_shows_in_print_and_without_javascript(page, browser, site):
    page.goto(CHAPTER)
    still = ".colas-explorer img"
    assert not page.locator(still).first.is_visible()
    page.emulate_media(media="print")
    assert page.locator(still).first.is_visible()
    with browser.new_context(java_script_enabled=False) as context:
        plain = context.new_page()
        plain.goto(f"{site}/{CHAPTER}")
        assert plain.locator(still).first.is_visible()
