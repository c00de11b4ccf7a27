"""What a chapter costs a browser, against the same chapter as commit 5c4c910 built it.

Build the book, then run `.venv/bin/python -m benchmarks.pages`. Each visit has an empty cache and
an uncompressed server. Times are CPU seconds of the page's main thread; the two sites take turns,
and each figure is the median of the rounds. Each time is set against that commit's whole one.
"""

import argparse
import os
import subprocess
import sys
from io import BytesIO
from pathlib import Path
from statistics import median
from typing import Any
from zipfile import ZipFile

from playwright.sync_api import Browser, ViewportSize, sync_playwright

from colas.display.table import Table
from tools.chromium import find_chromium
from tools.pages import ROOT
from tools.serving import served

RELEASE = "5c4c910"
DESKTOP: ViewportSize = {"width": 1280, "height": 720}
PHONE: ViewportSize = {"width": 375, "height": 740}
# Marks the end of the first frame in which the page is parsed and the formulas, fonts and images
# in view are there; and then of the first in which MathJax is also ready to answer a scroll.
FIRST_SCREEN = """window.readable = new Promise((resolve) => {
  let needsMathJax = false;
  const inView = (element) => {
    if (!element.checkVisibility({contentVisibilityAuto: true})) return false;  // or we lay it out
    const {top, bottom} = element.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  };
  const folded = "details:not([open]), .toggle-hidden > :not(.admonition-title)";
  const waiting = (selector, missing) => [...document.querySelectorAll(selector)].some(
    (element) => !element.closest(folded) && missing(element) && inView(element));
  function look() {
    if ((needsMathJax && !window.MathJax?.startup?.document) || document.fonts.status !== "loaded"
        || waiting(".math", (formula) => !formula.querySelector("mjx-container"))
        || waiting("article img", (image) => !image.complete))
      return setTimeout(look, 50);
    requestAnimationFrame(() => setTimeout(() => {
      console.timeStamp("readable");
      if (needsMathJax) return resolve();
      needsMathJax = true;
      look();
    }));
  }
  addEventListener("DOMContentLoaded", look);
})"""
SETTLED = """async () => {
  await MathJax.startup.promise;
  await document.fonts.ready;
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 400)));
}"""
EVERY_IMAGE = """() => Promise.all([...document.querySelectorAll("article img")]
  .map((image) => ((image.loading = "eager"), image.decode())))"""
MEGABYTES = """() => ["navigation", "resource"]
  .flatMap((kind) => performance.getEntriesByType(kind))
  .reduce((sum, file) => sum + file.encodedBodySize, 0) / 1e6"""


def unpack_release(folder: Path) -> None:
    archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=ROOT)
    ZipFile(BytesIO(archive)).extractall(folder)


def released_site() -> Path:
    """Built once, with that commit's own package and today's environment."""
    source = ROOT / "_build" / RELEASE
    if not (source / "built").exists():
        unpack_release(source)
        environment = os.environ | {"PYTHONPATH": str(source)}
        command = [sys.executable, "-m", "tools.build"]
        subprocess.run(command, cwd=source, env=environment, check=True)
        (source / "built").touch()
    return source / "_build/html"


def visit(browser: Browser, site: str, page: str, screen: ViewportSize) -> dict[str, float]:
    with browser.new_context(viewport=screen) as context:
        context.set_default_timeout(300_000)
        context.route(lambda url: not url.startswith(f"{site}/"), lambda route: route.abort())
        tab = context.new_page()
        tab.goto(f"{site}/_static/file.png")  # starts the thread that the chapter will use
        session, marks = context.new_cdp_session(tab), []

        def seconds(reply: Any) -> float:
            return next(m["value"] for m in reply["metrics"] if m["name"] == "ThreadTime")

        session.send("Performance.enable")
        session.on("Performance.metrics", lambda reply: marks.append(seconds(reply)))
        tab.add_init_script(FIRST_SCREEN)
        start = seconds(session.send("Performance.getMetrics"))
        tab.goto(f"{site}/{page}")
        tab.evaluate("readable")
        tab.evaluate(SETTLED)
        end, megabytes = seconds(session.send("Performance.getMetrics")), tab.evaluate(MEGABYTES)
        tab.evaluate(EVERY_IMAGE)
        return {
            "Seconds to the first screen": marks[0] - start,
            "Seconds until MathJax is ready too": marks[1] - start,
            "Seconds in all": end - start,
            "Megabytes before scrolling": megabytes,
            "Megabytes with every image": tab.evaluate(MEGABYTES),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapters", nargs="*", default=["01", "02", "07", "09", "12", "16", "20"])
    parser.add_argument("--site", type=Path, default=ROOT / "_build/html")
    parser.add_argument("--released", type=Path, help=f"the site of {RELEASE}; or it is built")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--phone", action="store_true", help="a phone's screen")
    options = parser.parse_args()
    folders = [options.released or released_site(), options.site]
    pages = []
    for chapter in options.chapters:
        found = [sorted(folder.glob(f"chapters/{chapter}-*.html")) for folder in folders]
        if not all(found):
            parser.error(f"chapter {chapter} must be built in {folders[0]} and in {folders[1]}")
        pages.append(f"chapters/{found[0][0].name}")

    screen, rows = PHONE if options.phone else DESKTOP, []
    with sync_playwright() as playwright, served(folders[0]) as old, served(folders[1]) as new:
        browser = playwright.chromium.launch(executable_path=find_chromium())
        for chapter, page in zip(options.chapters, pages, strict=True):
            rounds = [
                [visit(browser, site, page, screen) for site in (old, new)]
                for _ in range(options.rounds)
            ]
            for what in rounds[0][0]:
                then, now = (median(pair[side][what] for pair in rounds) for side in (0, 1))
                if what.startswith("Seconds"):  # it did all its work at once, frozen meanwhile
                    then = median(pair[0]["Seconds in all"] for pair in rounds)
                rows.append((chapter, what, then, now, now / then))
    print(Table(["Chapter", "What", RELEASE, "Now", "Ratio"], rows, digits=3))


if __name__ == "__main__":
    main()
