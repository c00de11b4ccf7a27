"""The part of the test command that a writer needs: the pages being edited, and every link."""

import argparse
import os
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml

from tools import build, notebooks
from tools.pages import ROOT, pages

# The tests of the book's text, and those that hold the formulas to outside values.
TESTS = """
    colas tests/test_pages_shape.py tests/test_exercises.py tests/test_hand_work.py
    tests/test_reference_page.py tests/test_readme.py tests/test_released.py tests/problems
    tests/markovian/test_markovian_reference.py tests/general/test_general_reference.py
"""
PATTERN = "07"  # the chapter that runs when no page has changed


def changed_files() -> list[str]:
    """What this branch has not pushed yet, committed or not. Nothing, outside a clone."""

    def git(*arguments: str) -> list[str]:
        try:
            done = subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, text=True)
        except FileNotFoundError:
            return []
        return done.stdout.splitlines()

    bases = [*git("merge-base", "HEAD", "@{upstream}"), *git("merge-base", "HEAD", "main"), "HEAD"]
    return git("diff", "--name-only", bases[0]) + git("ls-files", "--others", "--exclude-standard")


def pages_behind(files: list[str]) -> list[str]:
    """The pages that are among these files, or whose snapshot or answer keys are."""
    edited = {re.sub(r"^tests/snapshots/|\.(md|json)$", "", file) for file in files}
    keys = re.findall(r"colas/grading/keys/ch(\d\d)\.py", " ".join(files))
    return [
        name
        for name in pages()
        if name in edited or (name.startswith("exercises") and Path(name).name[:2] in keys)
    ]


def check_links() -> bool:
    """Sphinx reads the whole book and resolves its links, but runs no cell and writes no page."""
    listed = yaml.safe_load((ROOT / "_config.yml").read_bytes())["sphinx"]["config"]["extensions"]
    settings = {
        "extensions": [name for name in listed if not name.startswith("colas_")],
        "nb_execution_mode": "off",
    }
    with TemporaryDirectory() as folder:
        return build.sphinx(Path(folder, "links"), settings, builder="dummy")


def pytest(*arguments: str) -> bool:
    command = [sys.executable, "-m", "pytest", "-q", "-n", "auto", *arguments]
    return not subprocess.call(command, cwd=ROOT)


def main(chapter: str) -> int:
    names = pages(chapter) if chapter else pages_behind(changed_files()) or pages(PATTERN)
    folder = ROOT / "_build" / "quick"
    os.environ["COLAS_SITE_DIR"] = str(folder / "html")
    steps = {
        "Links and markup of every page": check_links,
        "Tests of the text and the formulas": lambda: pytest(*TESTS.split()),
        f"Notebooks: {', '.join(names)}": lambda: not notebooks.check(names),
        "Build of those pages": lambda: build.make_site(folder, names, test=False),
        "Those pages on a phone": lambda: pytest("tests/site/test_pages.py", "-k", "is_sound"),
    }
    for title, passes in steps.items():
        print(f"\n== {title} ==", flush=True)
        if not passes():
            return 1
    print("\nNo quick check failed. Before you publish, run the whole test command.")
    return 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("chapter", nargs="?", default="")
    sys.exit(main(**vars(parser.parse_args())))
