#!/usr/bin/env python3
"""Build, serve and test the book. Needs only Python: the rest is installed into .venv."""

import argparse
import hashlib
import os
import shutil
import subprocess
import sys
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PINS = ROOT / "requirements.txt"
OLDEST_VENV = ROOT / ".venv-oldest"
OLDEST_PINS = ROOT / ".ci" / "oldest.txt"
UNIT_TESTS = ["pytest", "-q", "-n", "auto", "--dist=loadgroup", "--ignore=tests/site"]
TYPED = ["colas", "_ext", "tools", "benchmarks", "run.py"]
ENVIRONMENT = {
    # Notebooks run side by side, one to a core.
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    "PYTHONUTF8": "1",
    # Many containers set this, and then every kernel would compile its imports again.
    "PYTHONDONTWRITEBYTECODE": "",
    # A "python3" kernel registered elsewhere must not replace the one in .venv.
    "JUPYTER_PREFER_ENV_PATH": "1",
}


def call(*command: object) -> None:
    """Run a command in the project's folder, and stop here if it fails."""
    status = subprocess.call(list(map(str, command)), cwd=ROOT, env={**os.environ, **ENVIRONMENT})
    if status:
        sys.exit(status)


def python_of(venv: Path) -> Path:
    return venv / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def module(*arguments: object, venv: Path = VENV) -> None:
    call(python_of(venv), "-m", *arguments)


def install(venv: Path = VENV, pins: Path = PINS, base: str = sys.executable) -> None:
    """Create the environment, or refresh it if the pins have changed or the folder has moved."""
    python, stamp = python_of(venv), venv / "pins.sha256"
    wanted = hashlib.sha256(pins.read_bytes() + os.fsencode(ROOT)).hexdigest()
    if python.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing the pinned packages into {venv.name}; this takes a few minutes.", flush=True)
    uv = shutil.which("uv")
    if not python.exists() or not any(python.parent.glob("pip*")):
        if uv:
            call(uv, "venv", "--quiet", "--clear", "--seed", "--python", base, venv)
        else:
            call(base, "-m", "venv", "--clear", venv)
    packages = ["--quiet", "-r", pins, "-e", ROOT]
    if uv:
        call(uv, "pip", "install", "--python", python, *packages)
    else:
        module("pip", "install", "--disable-pip-version-check", *packages, venv=venv)
    stamp.write_text(wanted)


def serve(port: int) -> None:
    handler = partial(SimpleHTTPRequestHandler, directory=str(ROOT / "_build" / "html"))
    module("tools.build")
    try:
        server = ThreadingHTTPServer(("127.0.0.1", port), handler)
    except (OSError, OverflowError) as error:
        sys.exit(f"Cannot serve on port {port}: {error}. Choose another with --port.")
    print(f"The book is at http://localhost:{server.server_port}/ (Ctrl+C stops it).", flush=True)
    with server:
        server.serve_forever()


def test(quick: bool = False, chapter: str = "") -> None:
    typed = [name for name in TYPED if (ROOT / name).exists()]
    steps = {
        "Lint": ["ruff", "check", "."],
        "Format": ["ruff", "format", "--check", "."],
        "Types": ["mypy", "-n", "auto", *typed],
        "Unit tests": UNIT_TESTS,
        "Notebooks": ["tools.notebooks"],
        "Build": ["tools.build", "--test"],
        "Browser tests": ["pytest", "-q", "-n", "auto", "tests/site"],
    }
    if quick:
        steps = {title: steps[title] for title in ("Lint", "Format")}
    os.environ["COLAS_SITE_DIR"] = str(ROOT / "_build" / "test" / "html")
    for title, arguments in steps.items():
        print(f"\n== {title} ==", flush=True)
        module(*arguments)
    if quick:
        return module("tools.quick", chapter)
    print("\nNo check failed.")


def test_oldest() -> None:
    """The package's own tests, on the oldest Python and libraries that it declares."""
    name = "python{}.{}".format(*OLDEST_PYTHON)
    base = sys.executable if sys.version_info[:2] == OLDEST_PYTHON else shutil.which(name)
    if not base:
        sys.exit(f"The oldest libraries need {name}: run this with it, or put it on the PATH.")
    install(OLDEST_VENV, OLDEST_PINS, base)
    print("\n== Unit tests on the oldest libraries ==", flush=True)
    module(*UNIT_TESTS, "--ignore-glob=tests/test_toolchain*", venv=OLDEST_VENV)


def parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    serving = commands.add_parser("serve", help="build the book and serve it on localhost")
    serving.add_argument("--port", type=int, default=8000)
    testing = commands.add_parser("test", help="lint, types, unit tests, notebooks, build, browser")
    testing.add_argument(
        "--quick",
        nargs="?",
        const="",
        metavar="NN",
        help="only what a writer needs: every link, and the pages that changed (or this chapter)",
    )
    commands.add_parser("pdf", help="build the site, and print the book and a handout into it")
    commands.add_parser("oldest", help="the unit tests, on the oldest libraries declared")
    building = commands.add_parser("build", help="the site into _build/html, or one chapter")
    notebooks = commands.add_parser("notebooks", help="compare outputs with their snapshots")
    notebooks.add_argument("--update", action="store_true", help="renew the snapshots instead")
    pyodide = commands.add_parser("pyodide", help="run the pages under Pyodide, in Chromium")
    for command in (building, notebooks, pyodide):
        command.add_argument(
            "chapter", nargs="?", default="", metavar="NN", help="a chapter number or a page name"
        )
    lab = commands.add_parser("lab", help="JupyterLab, which also gets any further options")
    lab.set_defaults(options=[])
    known, rest = parser.parse_known_args()
    if rest and known.command != "lab":
        parser.error("unrecognized arguments: " + " ".join(rest))
    known.options = rest
    return known


def main() -> None:
    if sys.version_info < OLDEST_PYTHON:
        needed, found = (".".join(map(str, v[:2])) for v in (OLDEST_PYTHON, sys.version_info))
        sys.exit(f"The book needs Python {needed} or later, and this is Python {found}.")
    arguments = parse()
    if arguments.command == "oldest":
        return test_oldest()
    install()
    if arguments.command == "serve":
        serve(arguments.port)
    elif arguments.command == "test":
        test(arguments.quick is not None, arguments.quick)
    elif arguments.command == "build":
        module("tools.build", arguments.chapter)
    elif arguments.command == "pdf":
        module("tools.build")
        module("tools.pdf")
    elif arguments.command == "notebooks":
        module("tools.notebooks", arguments.chapter, *(["--update"] if arguments.update else []))
    elif arguments.command == "pyodide":
        module("tools.in_browser", arguments.chapter)
    else:
        module("tools.lab_settings")
        module("jupyterlab", *arguments.options)


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(130)
