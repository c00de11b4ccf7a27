"""Fixtures for tests of the built site.

The site is read from _build/html, or from COLAS_SITE_DIR. COLAS_CHROMIUM names the browser.
"""

import os
import re
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tools.chromium import find_chromium
from tools.serving import served

ROOT = Path(__file__).resolve().parents[2]
FOLDER = Path(os.getenv("COLAS_SITE_DIR") or ROOT / "_build" / "html").resolve()
PAGES = [
    path.relative_to(FOLDER).as_posix()
    for part in ("chapters", "exercises")
    for path in sorted((FOLDER / part).rglob("*.html"))
]
# The practice page deals at random, and a test must meet the same problems on every run.
SEEDED_RANDOM = """{
  let state = 20260101;
  Math.random = () => (state = (state * 48271) % 2147483647) / 2147483647;
}"""
NO_BROWSER = "BROWSER TESTS NOT RUN: no Chromium was found. Install it or set COLAS_CHROMIUM."
NO_RUNTIME = "PYTHON IN THE BROWSER NOT TESTED: the build had no Pyodide. See docs/browser.md."


def pytest_generate_tests(metafunc):
    """A test that takes `each_page`, `each_chapter` or `each_worksheet` runs for all of them."""
    starts = {"each_page": "", "each_chapter": r"chapters/\d", "each_worksheet": r"exercises/\d"}
    for argument, start in starts.items():
        if argument in metafunc.fixturenames:
            metafunc.parametrize(argument, [name for name in PAGES if re.match(start, name)])


@pytest.fixture(scope="session")
def folder():
    if not PAGES:
        pytest.fail(f"There is no site in {FOLDER}. Run: python3 run.py build", pytrace=False)
    return FOLDER


@pytest.fixture(scope="session")
def pages(folder):
    """Paths such as "chapters/07-mm1.html"."""
    return PAGES


@pytest.fixture(scope="session")
def published(folder):
    """For tests of what needs both addresses, which only a test build is sure to have."""
    if not folder.is_relative_to(ROOT / "_build" / "test"):
        pytest.skip("Not a test build. Run: python -m tools.build --test")


@pytest.fixture(scope="session")
def runtime(folder):
    """For tests that run Python in the browser, which a build may have had to leave out."""
    if not (folder / "pyodide" / "pyodide-lock.json").exists():
        (pytest.fail if os.getenv("CI") else pytest.skip)(NO_RUNTIME)


@pytest.fixture(scope="session")
def site(folder):
    """The served site's address, with no final slash."""
    with served(folder) as address:
        yield address


@pytest.fixture(scope="session")
def browser():
    path = find_chromium()
    if not path:
        if os.getenv("CI"):
            pytest.fail(NO_BROWSER, pytrace=False)
        pytest.skip(NO_BROWSER)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path, args=["--disable-quic"])
        yield chromium
        chromium.close()


@contextmanager
def watched_tab(browser, site):
    """A tab, and the list of its script errors, missing files and outside requests."""
    faults = []

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    def note(response):
        if response.status >= 400:
            faults.append(f"{response.status}: {response.url}")

    with browser.new_context(base_url=f"{site}/") as context:
        context.set_default_timeout(20_000)
        context.add_init_script(SEEDED_RANDOM)
        context.route(lambda url: not url.startswith(f"{site}/"), refuse)
        tab = context.new_page()
        tab.on("pageerror", lambda error: faults.append(f"script error: {error}"))
        tab.on("response", note)
        yield tab, faults


@pytest.fixture
def new_page(browser, site):
    """A tab of its own, for a test that changes the browser beyond what `page` undoes."""
    with watched_tab(browser, site) as (tab, faults):
        yield tab
    assert not faults


@pytest.fixture(scope="session")
def shared_tab(browser, site):
    with watched_tab(browser, site) as watched:
        yield watched


@pytest.fixture
def page(shared_tab):
    """A tab whose faults fail its test. It is reused, since opening one takes seconds."""
    tab, faults = shared_tab
    tab.set_viewport_size({"width": 1280, "height": 720})
    tab.emulate_media(media="screen", color_scheme="light")
    faults.clear()
    yield tab
    tab.unroute_all()
    if tab.url != "about:blank":  # which has no storage
        tab.evaluate("localStorage.clear()")
    assert not faults


@pytest.fixture
def no_formulas(page):
    """Leaves out MathJax, for pages that another test loads whole."""
    page.route("**/mathjax/startup.js", lambda route: route.fulfill(body=""))
