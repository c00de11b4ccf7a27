"""Builds the site, with warnings as errors: all of it, or one chapter's preview."""

import argparse
import os
import shutil
import signal
import sys
from multiprocessing import active_children
from pathlib import Path
from typing import Any

import yaml
from colas_repository import remote
from colas_runs import BEHIND_A_CELL, fingerprint
from colas_runtime import available
from jupyter_book.sphinx import build_sphinx

from tools.pages import ROOT, kernels, pages

# Part of every address that a test build makes up. No GitHub account can have two hyphens in a row.
STAND_IN = "solo--pruebas"
SOURCES = (*BEHIND_A_CELL, "chapters", "exercises", "_static", "_toc.yml", "README.md", "LICENSE")
ADDRESSES = ("COLAS_SITE_URL", "GITHUB_SERVER_URL", "GITHUB_REPOSITORY")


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


def sources() -> str:
    """A hash of all that the site is made from."""
    return fingerprint(ROOT, SOURCES, list(map(os.getenv, ADDRESSES)), remote(ROOT), available())


def stamp(folder: Path, wanted: str) -> str:
    """Any other build into this folder would write its search index again."""
    return f"{wanted} {(folder / 'html/searchindex.js').stat().st_mtime_ns}"


def is_current(folder: Path, wanted: str) -> bool:
    """Whether the last build had these sources, and nothing has since replaced or thinned it."""
    try:
        built, *files = (folder / "built.txt").read_text("utf-8").splitlines()
        return built == stamp(folder, wanted) and all((folder / name).exists() for name in files)
    except (OSError, ValueError):
        return False


def record(folder: Path, wanted: str) -> None:
    files = [path.relative_to(folder).as_posix() for path in folder.glob("html/**/*")]
    (folder / "built.txt").write_text("\n".join([stamp(folder, wanted), *files]), "utf-8")


def sphinx(target: Path, settings: dict[str, Any], **options: Any) -> bool:
    """Whether Sphinx ends with no warning."""
    return not build_sphinx(
        ROOT,
        target,
        noconfig=True,
        path_config=ROOT / "_config.yml",
        confoverrides={"external_toc_path": "_toc.yml", "latex_individualpages": False, **settings},
        warningiserror=True,
        keep_going=True,
        quiet=True,
        **options,
    )


def make_site(folder: Path, preview: list[str], test: bool) -> bool:
    """From scratch, so that no link or title is left over; only the cells' outputs are kept."""
    for old in ("html", ".doctrees", "jupyter_execute"):
        shutil.rmtree(folder / old, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    settings = preview_settings(preview, folder) if preview else {}
    settings["colas_stand_in"] = STAND_IN if test else ""
    with kernels():
        return sphinx(folder / "html", settings, jobs=1 if preview else jobs())


def build(chapter: str = "", test: bool = False) -> int:
    names = pages(chapter)
    folder = ROOT / "_build" / ("test" if test else "") / (f"preview-{chapter}" if chapter else "")
    wanted = sources()
    if is_current(folder, wanted):
        print("Nothing has changed since the last build.")
    else:
        print(f"Building {len(names)} page(s). Those with new code will run…", flush=True)
        (folder / "built.txt").unlink(missing_ok=True)
        if not make_site(folder, names if chapter else [], test):
            print("The build failed: every warning above counts as an error.", file=sys.stderr)
            return 1
        if sources() == wanted:  # or a file was edited meanwhile
            record(folder, wanted)
    for name in names if chapter else ["index"]:
        print(f"Built {folder / 'html' / name}.html")
    if test and not chapter:
        keep_if_publishable(folder / "html")
    return 0


def stop(*_: object) -> None:
    """On Ctrl+C. Left to stop their kernels, the workers would fill the screen with tracebacks."""
    for worker in active_children():
        worker.kill()
    sys.exit(130)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, stop)
    parser = argparse.ArgumentParser()
    parser.add_argument("chapter", nargs="?", default="")
    parser.add_argument("--test", action="store_true", help="make up the addresses that it lacks")
    sys.exit(build(**vars(parser.parse_args())))
