"""Builds the site from scratch with warnings as errors: all of it, or one chapter's preview."""

import argparse
import os
import shutil
import sys
from pathlib import Path
from typing import Any

import yaml
from jupyter_book.sphinx import build_sphinx

from tools.pages import ROOT, kernels, pages

# Part of every address that a test build makes up. No GitHub account can have two hyphens in a row.
STAND_IN = "solo--pruebas"


def preview_settings(names: list[str], folder: Path) -> dict[str, Any]:
    """A table of contents of its own, so that a preview shares no file with another build."""
    contents: dict[str, Any] = {"format": "jb-book", "root": names[0]}
    if names[1:]:
        contents["chapters"] = [{"file": name} for name in names[1:]]
    toc = folder / "_toc.yml"
    toc.write_text(yaml.safe_dump(contents), encoding="utf-8")
    return {
        "external_toc_path": toc.as_posix(),
        "include_patterns": [f"{name}.md" for name in names],
        "colas_preview": True,
    }


def jobs() -> int:
    """Sphinx's workers are forks: Windows has none, and macOS's own libraries can crash in one."""
    return (os.cpu_count() or 1) if sys.platform == "linux" else 1


def keep_if_publishable(site: Path) -> None:
    """A test build becomes the site to publish only if none of its addresses was made up."""
    files = [*site.rglob("*.html"), *site.rglob("*.ipynb")]
    if any(STAND_IN in path.read_text("utf-8") for path in files):
        print("It has made-up addresses, for the tests alone: _build/html is left as it was.")
        return
    shutil.rmtree(ROOT / "_build/html", ignore_errors=True)
    shutil.copytree(site, ROOT / "_build/html")
    print("Its addresses are real: copied to _build/html.")


def build(chapter: str = "", test: bool = False) -> int:
    names = pages(chapter)
    folder = ROOT / "_build" / ("test" if test else "") / (f"preview-{chapter}" if chapter else "")
    for old in ("html", ".doctrees", "jupyter_execute"):
        shutil.rmtree(folder / old, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    settings = preview_settings(names, folder) if chapter else {"external_toc_path": "_toc.yml"}
    settings["colas_stand_in"] = STAND_IN if test else ""
    print(f"Running and building {len(names)} page(s)…", flush=True)
    failed = build_sphinx(
        ROOT,
        folder / "html",
        noconfig=True,
        path_config=ROOT / "_config.yml",
        confoverrides={**settings, "latex_individualpages": False},
        warningiserror=True,
        keep_going=True,
        quiet=True,
        jobs=1 if chapter else jobs(),
    )
    if failed:
        print("The build failed: every warning above counts as an error.", file=sys.stderr)
        return 1
    for name in names if chapter else ["index"]:
        print(f"Built {folder / 'html' / name}.html")
    if test and not chapter:
        keep_if_publishable(folder / "html")
    return 0


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("chapter", nargs="?", default="")
    parser.add_argument("--test", action="store_true", help="make up the addresses that it lacks")
    with kernels():
        sys.exit(build(**vars(parser.parse_args())))
