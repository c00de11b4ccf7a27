"""Every page, visited once on a phone's screen; then the menu and the search."""

import re
import zipfile
from functools import cache
from html import unescape
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

PHONE = {"width": 375, "height": 740}
HEAVIEST = 2_000_000
ENGLISH = re.compile(
    r"\b(Search|Contents|Download|Previous|Next|Toggle|Show|Hide|Click|Skip to|Back to|Copy|By|"
    r"Launch|Fullscreen|Print|Light|Dark|System Settings|Color mode|Collapse|Expand|Link to|"
    r"Source|Repository|repository|logo|Note|Warning|Main|Page|Site|previous|next|light|dark|page|"
    r"sidebar|navigation)\b"
)
INSPECT = """async () => {
  await colasFormulas.finish();
  const all = (selector) => [...document.querySelectorAll(selector)];
  const texts = (root, skipped) => {
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT), found = [];
    while (walker.nextNode())
      if (!walker.currentNode.parentElement.closest(skipped)) found.push(walker.currentNode.data);
    return found;
  };
  const article = document.querySelector("article");
  const names = ["title", "aria-label", "placeholder", "data-bs-original-title", "data-tooltip"];
  const labels = [
    ...texts(document.body, "article, script, style"),
    ...all("article summary, article button").map((e) => e.textContent),
    ...all("img").filter((e) => !article.contains(e)).map((e) => e.alt),
    ...all("body *").flatMap((e) => names.map((name) => e.getAttribute(name) ?? "")),
  ];

  // What is folded must fit the screen too.
  all("article details").forEach((e) => (e.open = true));
  all(".toggle-hidden").forEach((e) => e.classList.remove("toggle-hidden"));
  const fits = (e) => e.getBoundingClientRect().right <= screen.width + 1;
  const scrolls = (e) => e !== article &&
    ((/auto|scroll/.test(getComputedStyle(e).overflowX) && fits(e)) || scrolls(e.parentElement));
  const wide = all("article *").filter(
    (e) => !e.closest("mjx-assistive-mml, svg *") && !fits(e) && !scrolls(e));

  // A formula's size, in per cent of the text around it.
  const size = (e) => parseFloat(getComputedStyle(e).fontSize);
  const scales = (selector) => all(`article ${selector} > mjx-container`).map(
    (e) => Math.round((100 * size(e)) / size(e.parentElement.parentElement)));
  const sideways = (selector) => all(`article :is(${selector})`)
    .filter((e) => e.scrollWidth > e.clientWidth + 1).map((e) => e.textContent.slice(0, 60));

  await document.fonts.ready;
  const fetched = performance.getEntriesByType("resource").map((file) => file.name);

  return {
    files: [location.href, ...fetched, ...all("img").map((image) => image.src)]
      .filter((address) => address.startsWith("http")),
    scales: [...new Set([...scales("span.math"), ...scales("div.math")])],
    sideways: sideways(`pre, .cell_input, .cell_output, .cell_output :is(.output, .colas-table),
      div.math, div.math > mjx-container`),
    labels,
    links: all("a[href]").map((a) => a.href),
    width: document.documentElement.scrollWidth,
    wide: wide.slice(0, 3).map(
      (e) => (e.closest(".math") ?? e).textContent.slice(0, 99) || e.tagName),
    withoutAlt: all("article img").filter((e) => !e.alt.trim()).map((e) => e.src.slice(0, 99)),
    unrendered: [
      ...all(".math").filter((e) => !e.querySelector("mjx-container")).map((e) => e.textContent),
      // MathJax shows an unknown command in red instead of raising an error.
      ...all("mjx-assistive-mml :is(merror, mtext[mathcolor=red])").map((e) => e.textContent),
      ...texts(article, "pre, code, script, style, .math, mjx-container")
        .filter((text) => /\\$\\$|\\$\\S[^$]*\\$|\\\\[a-zA-Z]{2,}/.test(text)),
    ],
  };
}""".replace("screen.width", str(PHONE["width"]))
SCAN = """async () => {
  document.getAnimations().forEach((animation) => animation.finish());  // unfolded code fades in

  // MathJax's glyphs are most of a page's elements, and slow to scan. Each formula becomes one
  // picture of the same size, so that what scrolled still scrolls.
  const drawings = [...document.querySelectorAll("mjx-math")];
  const sizes = drawings.map((e) => e.getBoundingClientRect());
  drawings.forEach((drawing, i) => {
    const picture = Object.assign(document.createElement("span"), {role: "img"});
    picture.ariaLabel = drawing.parentElement.textContent;
    const {width, height} = sizes[i];
    picture.style = `display: inline-block; width: ${width}px; height: ${height}px`;
    drawing.parentElement.replaceChildren(picture);
  });

  // Contrast is the slowest rule, so it gets one text of each look: its font, and the colours
  // of every box around it.
  const colours = (e) => {
    const {color, backgroundColor, backgroundImage, opacity, display} = getComputedStyle(e);
    const around = e.parentElement ? colours(e.parentElement) : "";
    return [color, backgroundColor, backgroundImage, opacity, display, around].join();
  };
  const hasWords = (node) => node.nodeType === Node.TEXT_NODE && /[\\p{L}\\d]{2}/u.test(node.data);
  const looks = new Map([...document.querySelectorAll("article *")]
    .filter((e) => e.checkVisibility() && [...e.childNodes].some(hasWords))
    .map((e) => [getComputedStyle(e).font + colours(e), e]));
  looks.forEach((e) => (e.dataset.sampled = ""));
  axe.configure({rules: [{id: "color-contrast", selector: "[data-sampled], input, button"}]});
  // The other tokens of code are only colour, and the remaining bulk of the page.
  for (const code of document.querySelectorAll("article .highlight pre")) {
    code.replaceChildren(...[...code.childNodes].map(
      (node) => (node.matches?.("[data-sampled]") ? node : node.textContent)));
    code.normalize();
  }

  // Preloading would ask for the style sheets' imports at the wrong address.
  const {violations} = await axe.run("article", {resultTypes: ["violations"], preload: false});
  return violations.filter((fault) => ["serious", "critical"].includes(fault.impact))
    .map((fault) => `${fault.id}: ${fault.nodes[0].html.slice(0, 120)}`);
}"""


@cache
def anchors(path):
    return set(map(unescape, re.findall(r'\sid="([^"]*)"', path.read_text("utf-8"))))


def leads_somewhere(link, folder):
    parts = urlsplit(link)
    path = folder / unquote(parts.path).lstrip("/")
    return path.is_file() and (not parts.fragment or unquote(parts.fragment) in anchors(path))


def serious_barriers(page):
    page.evaluate(AXE_SCRIPT)
    return page.evaluate(SCAN)


def test_page_is_sound_on_a_phone(page, site, folder, each_page):
    page.set_viewport_size(PHONE)
    page.goto(each_page)
    seen = page.evaluate(INSPECT)
    internal = {link for link in seen["links"] if link.startswith(site)}
    # With every formula typeset and every image fetched, from a server that compresses nothing.
    files = {folder / unquote(urlsplit(file).path).lstrip("/") for file in seen["files"]}
    weight = sum(path.stat().st_size for path in files)
    assert folder / "_static/colas.css" in files
    faults = {
        "bytes, over the budget": weight if weight >= HEAVIEST else None,
        "broken links": [link for link in internal if not leads_somewhere(link, folder)],
        "English labels": sorted({text.strip() for text in seen["labels"] if ENGLISH.search(text)}),
        "unrendered formulas": seen["unrendered"],
        "images without alt": seen["withoutAlt"],
        "wider than the screen": seen["wide"],
        "formulas not at 110 % of the text": [scale for scale in seen["scales"] if scale != 110],
        "scrolls sideways": seen["sideways"],
        "accessibility": serious_barriers(page),
    }
    report = "\n".join(f"{kind}: {found}" for kind, found in faults.items() if found)
    if report:
        pytest.fail(report, pytrace=False)
    assert seen["width"] <= PHONE["width"]
    assert f"{site}/_sources/{each_page.removesuffix('.html')}.ipynb" in internal


@pytest.mark.parametrize("name", ["chapters/07-mm1.html", "exercises/07-mm1.html"])
def test_the_dark_theme_is_accessible_and_the_scan_can_fail(page, name):
    page.emulate_media(color_scheme="dark")
    page.goto(name)
    page.evaluate(INSPECT)
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    assert serious_barriers(page) == []
    page.locator("article p:visible").first.evaluate("p => p.style.color = '#222'")
    assert [fault.split(":")[0] for fault in serious_barriers(page)] == ["color-contrast"]


def test_a_wrapped_line_of_code_hangs_and_is_copied_as_written(new_page, folder):
    new_page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    new_page.set_viewport_size(PHONE)
    new_page.goto("chapters/07-mm1.html")
    new_page.evaluate("document.querySelectorAll('details.hide').forEach((e) => (e.open = true))")
    cell = new_page.locator(".cell_input:has([style='--indent:4'])").first
    rows = cell.locator(".line").evaluate_all("""(lines) => lines.map((line) => {
      const range = new Range(), starts = new Map();
      const walker = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
      while (walker.nextNode()) for (const {index} of walker.currentNode.data.matchAll(/\\S/g)) {
        range.setStart(walker.currentNode, index), range.setEnd(walker.currentNode, index + 1);
        const {top, left} = range.getBoundingClientRect();
        if (!starts.has(Math.round(top))) starts.set(Math.round(top), left);
      }
      return [...starts.values()];
    })""")
    wrapped = [starts for starts in rows if len(starts) > 1]
    assert wrapped and all(first < min(others) for first, *others in wrapped)

    cell.hover()
    cell.locator(".copybtn").click()
    notebook = nbformat.read(folder / "_sources/chapters/07-mm1.ipynb", as_version=4)
    sources = [cell.source for cell in notebook.cells]
    assert new_page.evaluate("navigator.clipboard.readText()") in sources
    cell.locator("pre").select_text()
    assert new_page.evaluate("getSelection().toString()").rstrip() in sources


def test_download_is_a_plain_notebook(folder, each_page):
    notebook = nbformat.read((folder / "_sources" / each_page).with_suffix(".ipynb"), as_version=4)
    nbformat.validate(notebook)
    note, install, *cells = notebook.cells
    (wheel,) = folder.glob("*.whl")
    assert wheel.name in note.source
    assert install.source.endswith(f'=={wheel.name.split("-")[1]}"')
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert not re.findall(r"(?:```|:::)\{.*|\{\w+\}`.*", prose), "MyST that Jupyter cannot show"
    assert not re.findall(r"\]\((?!https?://|#)[^)\s]*\.\w+(?:#[^)\s]*)?\)", prose), "dead links"


@pytest.mark.usefixtures("published")
def test_a_download_installs_the_wheel_of_its_own_site(folder, each_page):
    html = (folder / each_page).read_text("utf-8")
    (home,) = re.findall(rf'rel="canonical" href="(\S+)/{each_page}"', html)
    notebook = nbformat.read((folder / "_sources" / each_page).with_suffix(".ipynb"), as_version=4)
    (link,) = re.findall('href="(.*?)"', (folder / "paquete.html").read_text("utf-8"))
    with zipfile.ZipFile(folder / unquote(link)) as wheel:
        (version,) = re.findall('__version__ = "(.*)"', wheel.read("colas/__init__.py").decode())
    assert notebook.cells[1].source == (
        f'%pip install --quiet --find-links . --find-links "{home}/paquete.html" '
        f'"colas-libro[data]=={version}"'
    )


@pytest.mark.usefixtures("published")
def test_the_binder_button_speaks_spanish_and_opens_this_page(page, pages):
    page.goto(pages[0])
    repository = page.get_by_role("link", name="Repositorio del libro").get_attribute("href")
    page.get_by_role("button", name="Ejecutar esta página").click()
    binder = page.locator(".dropdown-launch-buttons a[href*=mybinder]")
    binder.hover()
    expect(page.get_by_role("tooltip", name="Abrir en Binder")).to_be_visible()
    launcher = repository.replace("https://github.com/", "https://mybinder.org/v2/gh/")
    source = pages[0].replace(".html", ".md")
    assert re.fullmatch(rf"{launcher}/\S+\?urlpath=lab/tree/{source}", binder.get_attribute("href"))


def test_the_footer_gives_both_licences(page, pages):
    page.goto(pages[0])
    expect(page.locator("footer a[rel=license]")).to_have_text(["CC BY 4.0", "MIT"])
    expect(page.locator(".extra_footer")).to_contain_text("cinco apuntes")


def test_front_door_opens_a_page(page, pages):
    page.goto("index.html")
    expect(page.locator("article h1")).to_be_visible()
    assert page.url.endswith(tuple(pages))


def test_mobile_menu_opens(page, pages):
    page.set_viewport_size(PHONE)
    page.goto(pages[0])
    link = page.locator(".bd-docs-nav a").first
    expect(link).not_to_be_in_viewport()
    page.locator(".primary-toggle:visible").click()
    expect(link).to_be_in_viewport()


@pytest.mark.parametrize(
    ("word", "found"), [("Erlang", "09-varios-servidores"), ("vacaciones", "15-vacaciones")]
)
def test_the_one_search_box_finds_a_chapter(page, pages, word, found):
    page.goto(pages[0])
    box = page.locator(".search-button__button:visible")
    expect(box).to_have_count(1)
    box.click()
    field = page.locator("input[type=search]:visible")
    field.fill(word)
    field.press("Enter")
    page.wait_for_url("**/search.html?*")
    expect(page.locator(f"ul.search a[href*='chapters/{found}']").first).to_be_visible()


@pytest.mark.parametrize(("button", "suffix"), [("notebook", ".ipynb"), ("wheel", ".whl")])
def test_download_buttons_save_a_file(page, pages, button, suffix):
    page.goto(pages[0])
    page.locator(".dropdown-download-buttons > button").click()
    with page.expect_download() as started:
        page.locator(f".btn-download-{button}-button").click()
    assert started.value.suggested_filename.endswith(suffix)
