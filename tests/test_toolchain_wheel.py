"""A notebook's first cell, run with the real pip against a site served on loopback."""

import os
import shlex
import shutil
import subprocess
import sys
import venv

import nbformat
import pytest
from colas_downloads import installation
from colas_wheel import publish_wheel, site_version, wheel_name

import colas
from colas.classroom.submissions import read_code
from colas.cli import main
from run import ROOT, python_of
from tools.serving import served


@pytest.fixture
def project(tmp_path):
    """The project's metadata, around a package of one answer key."""
    root = tmp_path / "project"
    (root / "colas").mkdir(parents=True)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, root)
    (root / "colas/__init__.py").write_text('__version__ = "1.0"\nfrom colas.keys import KEY\n')
    (root / "colas/keys.py").write_text("KEY = 1")
    return root


@pytest.fixture
def site(tmp_path):
    folder = tmp_path / "site"
    folder.mkdir()
    with served(folder) as address:
        yield folder, f"{address}/"


def version_now(project):
    site_version.cache_clear()
    return site_version(project)


def test_the_version_follows_the_package_and_nothing_else(project):
    first = version_now(project)
    (project / "README.md").write_text("Other words.")
    (project / "colas/__pycache__").mkdir()
    (project / "colas/__pycache__/keys.pyc").write_text("")
    assert version_now(project) == first
    (project / "colas/keys.py").write_text("KEY = 2")
    second = version_now(project)
    settings = project / "pyproject.toml"
    settings.write_text(settings.read_text("utf-8").replace('"numpy>=', '"numpy>'), "utf-8")
    assert len({first, second, version_now(project)}) == 3


def test_each_notebook_gets_the_keys_of_its_own_page(project, site, tmp_path):
    folder, address = site
    desk, python = tmp_path / "desk", python_of(tmp_path / "env")
    desk.mkdir()
    venv.create(tmp_path / "env", symlinks=os.name == "posix")

    def publish():
        version = version_now(project)
        publish_wheel(project, folder)
        return version

    def installs(version, address):
        _, *arguments = shlex.split(installation("Libro", version, address)[1].source)
        pip = [sys.executable, "-m", "pip", "--isolated", "--disable-pip-version-check"]
        command = [*pip, "--python", python, *arguments, "--no-index", "--no-deps"]
        if subprocess.run(command, cwd=desk).returncode:
            return None
        report = "import colas; print(colas.__version__, colas.KEY)"
        return subprocess.check_output([python, "-IBc", report], text=True).strip()

    old = publish()
    assert installs(old, address) == f"{old} 1"
    kept = shutil.copy(folder / wheel_name(old), tmp_path)

    (project / "colas/keys.py").write_text("KEY = 2")
    new = publish()
    assert installs(old, address) == f"{old} 1"  # who has it already needs nothing from the site
    assert installs(new, address) == f"{new} 2"
    assert installs(old, address) is None  # never other keys in silence
    shutil.copy(kept, desk)
    assert installs(old, address) == f"{old} 1"
    shutil.copy(folder / wheel_name(new), desk)
    assert installs(new, "") == f"{new} 2"


@pytest.mark.parametrize("address", ["", "https://example.org/libro"])
def test_grading_skips_the_install_cell(tmp_path, address):
    cells = installation("Libro", "1.0+h12345678", address)
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "hoja.ipynb")
    assert list(read_code(tmp_path / "hoja.ipynb")) == ["pass"]


def test_the_command_and_the_metadata_give_the_package_s_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out.strip() == colas.__version__
    assert site_version(ROOT).startswith(f"{colas.__version__}+h")
