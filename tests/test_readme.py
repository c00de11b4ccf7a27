"""The README's example runs, and its links and those of docs/ lead somewhere."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
DOCS = sorted((ROOT / "docs").glob("*.md"))


def prose(page):
    return re.sub(r"^(```+).*?^\1$", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)


def links(page):
    """The file and the anchor, perhaps empty, of each link that stays in the repository."""
    text = re.sub(r"`[^`]*`", "", prose(page))
    found = re.findall(r"\]\(([\w./-]*)(?:#([^)]*))?\)", text)
    return [((page.parent / (path or page.name)).resolve(), anchor) for path, anchor in found]


def anchors(page):
    """As GitHub makes them."""
    titles = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def broken_links(page):
    return [
        f"{path.name}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]


def test_the_example_staffs_a_call_centre(capsys):
    (example,) = re.findall(r"```python\n(.*?)```", README.read_text(encoding="utf-8"), re.S)
    names = {}
    exec(example, names)
    assert names["agents"] == 14
    assert "M/M/14" in capsys.readouterr().out


@pytest.mark.parametrize("page", [README, *DOCS], ids=lambda page: page.name)
def test_links_lead_to_files_and_headings(page):
    assert broken_links(page) == []


def test_a_broken_link_is_caught(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "## A `b`, ñ\n```sh\n# c\n```\n[1](#a-b-ñ) [2](#c) [3](page.md#d) [4](gone.md)",
        encoding="utf-8",
    )
    assert broken_links(page) == ["page.md#c", "page.md#d", "gone.md#"]


def test_the_docs_that_the_code_and_the_book_name_exist():
    folders = ["_ext", "_static", "chapters", "colas", "tests", "tools"]
    files = [path for folder in folders for path in (ROOT / folder).rglob("*")]
    named = {
        name
        for path in files
        if path.suffix in {".py", ".js", ".md"}
        for name in re.findall(r"\bdocs/([\w-]+\.md)", path.read_text(encoding="utf-8"))
    }
    assert named and named <= {page.name for page in DOCS}


def test_the_readme_lists_every_doc():
    assert set(DOCS) <= {path for path, _ in links(README)}
