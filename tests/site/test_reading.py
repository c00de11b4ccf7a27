"""The code switch and the worked examples."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.usefixtures("no_formulas")
CHAPTER = "chapters/07-mm1.html"
CODE = "article :is(.cell_input, details.above-input):visible"
OUTPUTS = "article .cell_output:visible"


def test_the_switch_hides_all_code_keeps_outputs_and_is_remembered(page):
    page.goto(CHAPTER)
    outputs = page.locator(OUTPUTS).count()
    assert outputs and page.locator(CODE).count()
    switch = page.get_by_role("switch", name="Código")
    expect(switch).to_be_checked()
    switch.press("Space")
    expect(page.locator(CODE)).to_have_count(0)
    expect(page.locator(OUTPUTS)).to_have_count(outputs)

    page.goto("exercises/07-mm1.html")
    expect(switch).not_to_be_checked()
    expect(page.locator(CODE)).to_have_count(0)
    expect(page.locator(".colas-answer").first).to_be_visible()
    expect(page.locator(".colas-editor textarea, .colas-needs-python")).to_be_visible()
    switch.click()
    page.reload()
    expect(page.locator(CODE).first).to_be_visible()


def test_the_switch_fits_a_phone_and_keeps_the_readers_place(page):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto(CHAPTER)
    heading = page.locator("#resumen > h2")
    heading.evaluate("e => e.scrollIntoView({behavior: 'instant'})")
    switch = page.locator(".colas-code-switch")
    expect(switch).to_be_in_viewport(ratio=1)
    expect(page.locator(".secondary-toggle:visible")).to_be_in_viewport(ratio=1)
    switch.dispatch_event("click")
    expect(heading).to_be_in_viewport()


def test_every_page_has_the_switch_and_every_example_its_diagram(folder, each_page):
    html = (folder / each_page).read_text("utf-8")
    assert "code-switch.js" in html and "article-header-buttons" in html
    for example in html.split('class="example admonition"')[1:]:
        assert "<img" in example[example.index("Diagrama.") : example.index("Ecuaciones.")]
