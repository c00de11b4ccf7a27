"""JupyterLite, served under a sub-path as GitHub Pages does."""

import json
import re
from pathlib import Path

import nbformat
import pytest
from playwright.sync_api import expect

from tools import serving

PATIENCE = 400_000  # milliseconds
CHAPTER = "chapters/07-mm1"


@pytest.fixture(scope="module")
def lite(folder, runtime, published):
    return folder / "lite"


@pytest.fixture
def nested(folder):
    """The site's address under /libro, the files served, and those asked for in vain."""
    served, missing = set(), []

    class Handler(serving.QuietHandler):
        def translate_path(self, path):
            inside = path.startswith("/libro/")
            file = Path(super().translate_path(path.removeprefix("/libro") if inside else "/none"))
            served.add(file) if file.exists() else missing.append(path)
            return str(file)

    with serving.served(folder, Handler) as address:
        yield f"{address}/libro", served, missing


def test_every_page_has_its_button_and_its_notebook(folder, lite, each_page):
    name = each_page.replace(".html", ".ipynb")
    assert f'lite/lab/index.html?path={name}"' in (folder / each_page).read_text("utf-8")
    listing = json.loads((lite / "api/contents" / name).with_name("all.json").read_text("utf-8"))
    assert name in [entry["path"] for entry in listing["content"]]
    note, *cells = nbformat.read(lite / "files" / name, as_version=4).cells
    download = nbformat.read(folder / "_sources" / name, as_version=4).cells[2:]
    assert "no detiene" in note.source
    assert [cell.source for cell in cells] == [cell.source for cell in download]


def test_a_student_opens_chapter_7_and_moves_its_slider(lite, nested, browser):
    site, served, missing = nested
    outside = []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        context.set_default_timeout(PATIENCE)
        context.route(lambda url: not url.startswith(f"{site}/"), refuse)
        page = context.new_page()
        page.goto(f"{site}/{CHAPTER}.html")
        page.get_by_role("button", name="Ejecutar esta página", exact=True).click()
        button = page.locator(".btn-launch-lite")
        promised = int(re.search(r"(\d+) MB", button.inner_text())[1])
        address = button.evaluate("link => link.href")
        page.goto("about:blank")
        served.clear()

        page.goto(address)
        page.get_by_text("Python (Pyodide) | Inactivo").wait_for()
        expect(page.get_by_role("menuitem", name="Ejecutar", exact=True)).to_be_visible()
        cells = page.locator(".jp-CodeCell .cm-content")
        for cell in (cells.first, cells.filter(has_text="def enlace_con")):
            cell.click()
            page.keyboard.press("Shift+Enter")
        handle = page.locator(".noUi-handle").first
        failure = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
        handle.or_(failure).first.wait_for(state="attached")
        assert not failure.all_inner_texts()

        explorer = page.locator(".widget-vbox").first
        picture = explorer.locator("img")
        handle.scroll_into_view_if_needed()
        before = picture.get_attribute("src")
        handle.drag_to(explorer.locator(".widget-label").first)  # past the track's left end
        # At a load of 0.5, L = 0.5 / (1 - 0.5) and W = 1 / (1000 - 500) s.
        expect(explorer).to_contain_text(re.compile(r"L: 1\s+W \(ms\): 2\s"), timeout=PATIENCE)
        expect(picture).not_to_have_attribute("src", before, timeout=PATIENCE)

    assert not outside
    assert not missing
    assert sum(file.stat().st_size for file in served) / 1e6 == pytest.approx(promised, abs=5)
