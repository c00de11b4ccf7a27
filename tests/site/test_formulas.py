"""Formulas are typeset as they come into view, and nothing depends on having seen them."""

import pytest
from playwright.sync_api import expect

CHAPTER = "chapters/07-mm1.html"
PHONE = {"width": 375, "height": 740}
PENDING = ".math:not(:has(mjx-container))"
IN_VIEW = """(selector) => [...document.querySelectorAll(selector)].filter((e) => {
  const {top, bottom} = e.getBoundingClientRect();
  return bottom > 0 && top < innerHeight && e.checkVisibility({visibilityProperty: true});
}).length"""
# Without the browser's own anchoring, as in Safari. The test says when the browser is idle.
NEVER_IDLE = """
  addEventListener("DOMContentLoaded", () => (document.body.style.overflowAnchor = "none"));
  const {promise, resolve} = Promise.withResolvers();
  window.requestIdleCallback = (work) => promise.then(() => setTimeout(work));
  window.becomeIdle = resolve;"""
THE_REST = "async () => { becomeIdle(); await MathJax.startup.promise; }"
# The punctuation that a line's end parts from its formula.
STRANDED = """() => [...document.querySelectorAll("article p span.math")].flatMap((formula) => {
  const box = formula.getBoundingClientRect(), range = new Range();
  const walker = document.createTreeWalker(formula.closest("p"), NodeFilter.SHOW_TEXT);
  const beside = (step) => {
    walker.currentNode = formula;
    while (walker[step]())
      if (walker.currentNode.data && !formula.contains(walker.currentNode))
        return walker.currentNode;
  };
  const [before, after] = [beside("previousNode"), beside("nextNode")];
  const sides = [[before, before?.length - 1, "(«¿"], [after, 0, ".,;:?)»"]];
  return sides.filter(([text, at, signs]) => {
    if (!text || !signs.includes(text.data[at]) || !box.height) return false;
    range.setStart(text, at), range.setEnd(text, at + 1);
    const {top, bottom} = range.getBoundingClientRect(), middle = (top + bottom) / 2;
    return middle < box.top || middle > box.bottom;
  }).map(() => formula.textContent);
})"""


@pytest.fixture
def busy(new_page):
    new_page.add_init_script(NEVER_IDLE)
    new_page.set_viewport_size(PHONE)
    return new_page


def wait_for_the_screen(page):
    page.wait_for_function(f"MathJax.typeset && !({IN_VIEW})('{PENDING}')")


def top(element):
    return element.evaluate("e => e.getBoundingClientRect().top")


def test_what_is_in_view_comes_first_and_idle_time_does_the_rest(busy):
    busy.goto(CHAPTER)
    wait_for_the_screen(busy)
    formulas = busy.locator(".math").count()
    assert busy.locator(PENDING).count() > 0.9 * formulas > 100

    busy.locator("article div.math:visible").last.evaluate("e => e.scrollIntoView()")
    wait_for_the_screen(busy)
    assert busy.evaluate(IN_VIEW, "mjx-container")
    folded = busy.locator(f".toggle-hidden:has(> p:not(.admonition-title) {PENDING})").first
    folded = busy.locator(f"#{folded.get_attribute('id')}")
    folded.locator("button.toggle-button").click()
    expect(folded.locator("> p:not(.admonition-title) mjx-container").first).to_be_visible()
    assert busy.locator(PENDING).count() > formulas / 2

    busy.evaluate(THE_REST)
    assert busy.locator(".math mjx-assistive-mml > math").count() == formulas
    for width in range(330, 400, 10):
        busy.set_viewport_size(PHONE | {"width": width})
        assert busy.evaluate(STRANDED) == []


def test_a_reader_who_jumps_while_the_page_loads_stays_there(busy):
    held = []
    busy.route("**/mathjax/core.js", lambda route: held.append(route))
    busy.goto(CHAPTER, wait_until="domcontentloaded")
    section = busy.locator("#resumen")
    expect(section).to_have_css("content-visibility", "auto")
    section.evaluate("e => e.scrollIntoView({behavior: 'instant'})")
    expect(section).to_have_css("content-visibility", "visible")
    held.pop().continue_()
    wait_for_the_screen(busy)
    assert top(section) == pytest.approx(64, abs=2)


def test_an_anchor_and_then_the_reader_keep_their_place(busy):
    busy.goto(f"{CHAPTER}#resumen")
    wait_for_the_screen(busy)
    section = busy.locator("#resumen")
    assert top(section) == pytest.approx(64, abs=2)  # under the theme's bar, of 4 rem
    busy.evaluate("scrollBy(0, 200)")
    wait_for_the_screen(busy)
    scrolled = busy.evaluate("scrollY")
    busy.evaluate(THE_REST)
    assert abs(busy.evaluate("scrollY") - scrolled) > 50, "the page above has changed its height"
    assert top(section) == pytest.approx(64 - 200, abs=5)


def test_a_search_result_lands_on_its_heading_with_the_word_marked(busy):
    busy.goto("search.html?q=Resumen")
    result = busy.locator(f"ul.search a[href*='{CHAPTER}#']").first
    section = busy.locator("#" + result.get_attribute("href").split("#")[1])
    result.click()
    expect(section.locator("> :is(h2, h3) .highlighted")).to_have_text("Resumen")
    busy.wait_for_load_state()
    busy.evaluate(THE_REST)
    assert top(section) == pytest.approx(64, abs=5)


def test_a_search_leaves_the_styles_of_an_animation_whole(busy):
    busy.goto(f"{CHAPTER}?highlight=colas")
    expect(busy.locator("article .highlighted").first).to_be_attached()
    assert busy.locator("article style").count() and not busy.locator("style *").count()


def test_printing_at_once_has_every_formula_and_image_in_light_colours(busy):
    busy.emulate_media(color_scheme="dark")
    busy.goto(CHAPTER)
    wait_for_the_screen(busy)
    unloaded = "[...document.querySelectorAll('article img')].filter((e) => !e.complete).length"
    assert busy.evaluate(unloaded) and busy.locator(PENDING).count()
    # The browser lays the paper out as soon as this event's handlers return.
    count = f"document.querySelectorAll('{PENDING}').length"
    assert busy.evaluate(f"dispatchEvent(new Event('beforeprint')), {count}") == 0
    busy.wait_for_function(f"{unloaded} === 0")
    expect(busy.locator("html")).to_have_attribute("data-theme", "light")
    busy.evaluate("dispatchEvent(new Event('afterprint'))")
    expect(busy.locator("html")).to_have_attribute("data-theme", "dark")


def test_mathjax_fetches_its_extensions_and_its_menu_when_they_are_wanted(page):
    page.goto("exercises/07-mm1.html")
    page.evaluate(
        """async (formulas) => {
          const title = document.querySelector("article h1");
          for (const tex of formulas) {
            title.insertAdjacentHTML("afterend", `<p class="new"><span class="math">${tex}</span>`);
            colasFormulas.add(title.nextSibling);
          }
          await colasFormulas.finish();
        }""",
        [r"\(x\) \(\cancel{y}\)", r"\(\cancel{z}\)", r"\(\require{color}\color{blue} w\)"],
    )
    assert page.locator(".new menclose").count() == 2
    assert page.locator(".new [mathcolor=blue]").count() == 1

    formulas = page.locator("mjx-container").count()
    page.locator(".new mjx-container").first.click(button="right")
    page.get_by_role("menuitem", name="Show Math As").hover()
    expect(page.get_by_role("menuitem", name="TeX Commands").first).to_be_visible()
    assert page.locator("mjx-container.CtxtMenu_Attached_0").count() == formulas

    page.evaluate("""localStorage["MathJax-Menu-Settings"] = '{"zoom": "Click"}'""")
    page.reload()
    page.locator("article mjx-container:visible").first.click()
    expect(page.locator(".CtxtMenu_Info")).to_contain_text("Zoomed")
