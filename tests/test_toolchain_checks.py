"""The notebook checks and the build can fail. Each test breaks a temporary copy of the project."""

import json
import os
import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from tools.pages import ROOT

HEADER = """---
jupytext:
  text_representation:
    format_name: myst
kernelspec:
  display_name: Python 3
  name: python3
---

# Prueba

"""
PAGE = "chapters/01-prueba.md"
NO_ADDRESSES = {"GITHUB_REPOSITORY": "", "COLAS_SITE_URL": ""}
SNAPSHOT = "tests/snapshots/chapters/01-prueba.json"


@pytest.fixture
def book(tmp_path):
    """The project with no pages."""
    for name in ("colas", "tools", "_ext", "_static"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("_config.yml", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    # A fork may have set its addresses. The last of two equal keys wins.
    with (tmp_path / "_config.yml").open("a", encoding="utf-8") as config:
        config.write("\nrepository: {url: '', branch: main}\n")
        config.write("html: {baseurl: '', use_multitoc_numbering: false}\n")
    (tmp_path / "chapters").mkdir()
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: chapters/01-prueba\n")
    return tmp_path


def write(path, code, prose=""):
    path.write_text(f"{HEADER}{prose}\n\n```{{code-cell}}\n{code}\n```\n", "utf-8")


def run(book, *arguments, fails_with=None, **variables):
    command = [sys.executable, "-m", *arguments]
    # A release with no files, so that these builds download nothing.
    no_pyodide = {"COLAS_PYODIDE_CACHE": "", "COLAS_PYODIDE_RELEASE": str(book / "nothing")}
    environment = {**os.environ, "PYTHONUTF8": "1", **NO_ADDRESSES, **no_pyodide, **variables}
    done = subprocess.run(command, cwd=book, env=environment, capture_output=True, encoding="utf-8")
    output = done.stdout + done.stderr
    assert (done.returncode != 0) == (fails_with is not None), output
    assert (fails_with or "") in output
    return output


def test_a_wrong_formula_fails_chapter_7_even_after_renewing_snapshots(book):
    snapshot = "tests/snapshots/chapters/07-mm1.json"
    (book / snapshot).parent.mkdir(parents=True)
    for name in ("chapters/07-mm1.md", snapshot):
        shutil.copy(ROOT / name, book / name)
    with (book / "colas/__init__.py").open("a", encoding="utf-8") as package:
        # The queue's length given as the system's.
        package.write("\nMM1.L = property(lambda q: q.lam**2 / (q.mu * (q.mu - q.lam)))\n")

    refusal = run(book, "tools.notebooks", "--update", "07", fails_with="snapshot not renewed")
    assert "verify(" in refusal
    assert (book / snapshot).read_bytes() == (ROOT / snapshot).read_bytes()
    run(book, "tools.notebooks", "07", fails_with="Cell execution caused an exception")


def test_snapshots_follow_code_and_outputs_but_not_prose(book):
    code = "from colas.figures import SERVERS\nprint(SERVERS)"
    (book / "colas/figures.py").write_text("SERVERS = 3")
    write(book / PAGE, code)
    run(book, "tools.notebooks", fails_with="has no snapshot")
    run(book, "tools.notebooks", "--update")

    write(book / PAGE, code, prose="Otra frase.")
    assert "1 passed" in run(book, "tools.notebooks")

    (book / "colas/figures.py").write_text("SERVERS = 14")
    run(book, "tools.notebooks", fails_with="Cell outputs differ")

    write(book / PAGE, "print(3)")
    run(book, "tools.notebooks", fails_with="stale snapshot")

    (book / PAGE).unlink()
    run(book, "tools.notebooks", fails_with="orphan")


@pytest.mark.skipif(os.name != "posix", reason="Windows has no socket files")
def test_spawned_workers_connect_through_socket_files(book):
    write(book / PAGE, "print(get_ipython().kernel.parent.transport)")
    run(book, "tools.notebooks", "--update")
    (cell,) = json.loads((book / SNAPSHOT).read_text("utf-8"))
    assert cell["outputs"][0]["text"] == ["ipc\n"]


def test_stderr_gets_no_snapshot(book):
    write(book / PAGE, "import warnings\nwarnings.warn('cuidado')")
    run(book, "tools.notebooks", "--update", fails_with="cuidado")
    assert not (book / SNAPSHOT).exists()


def test_stderr_fails_the_build(book):
    write(book / PAGE, "import warnings\nwarnings.warn('cuidado')")
    for _ in range(2):  # the second time, from the outputs that were kept
        run(book, "tools.build", "01", fails_with="stderr")


def test_a_build_runs_what_changed_and_nothing_else(book):
    """Each cell prints a new random number, which shows whether it ran."""
    names = ["01-prueba", "02-otra"]
    code = "import random, colas.figures as f\nprint(f'ran{random.random()}', f.SERVERS)"
    (book / "colas/figures.py").write_text("SERVERS = 'tres'")
    for name in names:
        write(book / f"chapters/{name}.md", code)
    with (book / "_toc.yml").open("a") as toc:
        toc.write("chapters:\n  - file: chapters/02-otra\n")

    def build():
        said = run(book, "tools.build")
        pages = [(book / f"_build/html/chapters/{n}.html").read_text("utf-8") for n in names]
        return said, pages, [re.search(r"ran[\d.]+ \w+", page)[0] for page in pages]

    said, _, first = build()
    assert "[1/2] Running chapters/01-prueba.md" in said
    said, _, again = build()
    assert "Nothing has changed" in said and again == first

    write(book / PAGE, code + "  # otra vez")
    write(book / "chapters/02-otra.md", code, prose="Otra frase.")
    _, pages, edited = build()
    assert edited[0] != first[0] and edited[1] == first[1] and "Otra frase." in pages[1]

    (book / "colas/figures.py").write_text("SERVERS = 'catorce'")
    assert [output.split()[1] for output in build()[2]] == ["catorce"] * 2


def test_only_a_preview_forgives_absent_pages(book):
    prose = "[Existe](02-otra.md#otra) y [no existe](03-nada.md)."
    (book / PAGE).write_text(f"# Prueba\n\n{prose}\n")
    (book / "chapters/02-otra.md").write_text("# Otra\n")
    run(book, "tools.build", "01")
    assert "03-nada.md" in run(book, "tools.build", fails_with="02-otra.md: WARNING")
    assert "03-nada.md" in run(book, "tools.quick", "01", fails_with="02-otra.md: WARNING")


def test_a_known_address_gives_binder_and_live_links(book):
    write(book / PAGE, "import os\nprint('site', os.environ['COLAS_SITE'])", "## Más\n")
    with (book / PAGE).open("a", encoding="utf-8") as page:
        page.write("\n[Arriba](01-prueba.md#más)\n")
    hosted = {"GITHUB_SERVER_URL": "https://github.com", "GITHUB_REPOSITORY": "owner/name"}
    run(book, "tools.build", "--test", COLAS_SITE_URL="https://example.org/libro", **hosted)

    site = book / "_build/html"
    html = (site / "chapters/01-prueba.html").read_text("utf-8")
    assert "site 1" in html
    assert f"https://mybinder.org/v2/gh/owner/name/main?urlpath=lab/tree/{PAGE}" in html
    cells = nbformat.read(site / "_sources/chapters/01-prueba.ipynb", as_version=4).cells
    assert '"https://example.org/libro/paquete.html"' in cells[1].source
    assert cells[-1].source == "[Arriba](https://example.org/libro/chapters/01-prueba.html#mas)"


def test_made_up_addresses_stay_in_the_test_build(book):
    (book / PAGE).write_text(f"{HEADER}El 5 % de `7 % 2`.\n", "utf-8")
    assert "NO PYTHON IN THE BROWSER" in run(book, "tools.build")
    run(book, "tools.build", "--test")
    html = (book / "_build/html/chapters/01-prueba.html").read_text("utf-8")
    assert re.search("El 5\N{NO-BREAK SPACE}% de <code.*>7</span> <span[^>]*>%<", html)
    for dead in ('name="colas-python"', "lite/", "launch-buttons"):
        assert dead not in html

    def launch_and_install(site):
        html = (book / site / "chapters/01-prueba.html").read_text("utf-8")
        cells = nbformat.read(book / site / "_sources/chapters/01-prueba.ipynb", as_version=4).cells
        return "mybinder.org" in html, "https://" in cells[1].source, "Descarga" in cells[0].source

    assert launch_and_install("_build/html") == (False, False, True)
    assert launch_and_install("_build/test/html") == (True, True, False)
