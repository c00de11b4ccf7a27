"""What a page downloads, and the styles and icons that it is left with."""

import re
from base64 import b64decode
from io import BytesIO

import pytest
from colas_styles import SHEET, THEME
from fontTools.ttLib import TTFont
from playwright.sync_api import expect

# Font Awesome's classes that choose a style or a size, not an icon.
NOT_ICONS = {"fa-solid", "fa-lg"}
# The browser reads both sheets, and says which of the dropped rules this page could use.
MISSED = """([whole, cut]) => {
  const within = (rule) => rule.selectorText ?? [...(rule.cssRules ?? [])].flatMap(within);
  const selectors = (text) => {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(text);
    return new Set(within(sheet));
  };
  const dropped = [...selectors(whole).difference(selectors(cut))];
  const always = /::[\\w-]+|:(hover|active|focus[\\w-]*)/g;
  const matches = (rule) => document.querySelector(`:is(${rule.replace(always, ":is(*)")})`);
  return [dropped.length, dropped.filter(matches)];
}"""


def files_of(folder, page):
    return set(re.findall(r'/([\w-]+\.(?:js|css))[?"]', (folder / page).read_text("utf-8")))


def test_a_chapter_has_neither_the_search_index_nor_the_exercises_scripts(folder, each_chapter):
    files = files_of(folder, each_chapter)
    assert {"formulas.js", "colas.css"} <= files
    unused = "search|fontawesome|answers|editor|practice|python|calculator"
    assert [name for name in files if re.match(unused, name)] == []


def test_every_icon_that_a_page_a_script_or_a_style_uses_is_in_the_fonts(folder, pages):
    static = folder / "_static"
    sheet = (static / SHEET).read_text("utf-8")
    assert "SIL Open Font License" in sheet
    fonts = [TTFont(BytesIO(b64decode(f))) for f in re.findall(r"woff;base64,([^)]+)", sheet)]
    drawn = {code for font in fonts for code in font.getBestCmap()}
    named = {
        name
        for names, code in re.findall(r'([^{}]+)\{content:"\\(\w+)"', sheet)
        if int(code, 16) in drawn
        for name in re.findall(r"fa-[\w-]+", names)
    }

    def used(pattern, paths):
        return {found for path in paths for found in re.findall(pattern, path.read_text("utf-8"))}

    users = [*(folder / page for page in pages), folder / "search.html", *static.glob("*.js")]
    icons = used(r"\bfa-[\w-]+", [*users, *static.glob("scripts/*.js")]) - NOT_ICONS
    assert "fa-download" in icons and icons - named == set()
    styles = [*static.glob("*.css"), *static.glob("styles/*.css")]
    codes = {int(code, 16) for code in used(r'"\\([ef]\w{3})"', styles)}
    codes |= set(map(ord, used("[\ue000-\uf8ff]", styles)))
    assert codes and codes - drawn == set()


@pytest.mark.usefixtures("no_formulas")
@pytest.mark.parametrize("name", ["chapters/07-mm1.html", "search.html?q=cola"])
def test_no_rule_cut_from_the_theme_is_missed_with_the_menus_open(page, folder, name):
    page.goto(name)
    page.locator(".theme-switch-button:visible").hover()
    expect(page.get_by_role("tooltip")).to_be_visible()
    page.evaluate("document.querySelector('.dropdown-download-buttons > button')?.click()")
    sheets = [(root / SHEET).read_text("utf-8") for root in (THEME, folder / "_static")]
    dropped, missed = page.evaluate(MISSED, sheets)
    assert dropped > 1000 and missed == []


@pytest.mark.parametrize("width", [375, 1280])
def test_images_keep_their_room_until_they_arrive(page, width):
    page.set_viewport_size({"width": width, "height": 740})
    page.goto("chapters/07-mm1.html")
    late, before, after = page.evaluate("""async () => {
      const images = [...document.querySelectorAll("article img")];
      const heights = () => images.map((image) => image.getBoundingClientRect().height);
      const late = images.filter((image) => image.loading === "lazy").length, before = heights();
      await Promise.all(images.map((image) => ((image.loading = "eager"), image.decode())));
      return [late, before, heights()];
    }""")
    assert late == len(before) > 0
    assert after == pytest.approx(before, abs=1)
