"""Finds the browser that the tools and the tests drive. COLAS_CHROMIUM names another."""

import os
import shutil

BROWSERS = [
    "chromium-headless-shell",  # the same engine with no window to draw, so it is quicker
    "chromium",
    "chromium-browser",
    "google-chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "C:/Program Files/Google/Chrome/Application/chrome.exe",
]


def find_chromium() -> str | None:
    chosen = os.getenv("COLAS_CHROMIUM")
    return next(filter(None, map(shutil.which, [chosen] if chosen else BROWSERS)), None)
