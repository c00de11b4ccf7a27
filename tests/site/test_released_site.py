"""Links to a release's pages, and the progress that it saved in a browser, still work."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tools.release import anchors_of

RELEASES = sorted(path.parent for path in Path(__file__).parents[1].glob("released/*/record.json"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def test_pages_and_sections_keep_their_addresses(folder, release):
    pages = json.loads((release / "record.json").read_text(encoding="utf-8"))["pages"]
    lost = [
        f"{name}#{anchor}"
        for name, anchors in pages.items()
        for anchor in set(anchors.split()) - set(anchors_of(folder / name))
    ]
    assert lost == []


@pytest.mark.usefixtures("no_formulas")
def test_saved_progress_opens_whole(page, release):
    stored = json.loads((release / "storage.json").read_text(encoding="utf-8"))
    page.goto("exercises/07-mm1.html")
    page.evaluate("stored => Object.assign(localStorage, stored)", stored)
    page.reload()
    expect(page.locator(".colas-progress")).to_contain_text(f"resuelto {len(stored)} de")
    for key, texts in stored.items():
        box = page.locator(f'.colas-answer[data-exercise="{key.split(":")[-1]}"]')
        expect(box).to_have_attribute("data-result", "right")
        assert [field.input_value() for field in box.locator("input").all()] == json.loads(texts)
