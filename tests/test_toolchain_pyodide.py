"""No file reaches the site unless it has its pinned hash. The files here are made up."""

import hashlib
import zipfile

import colas_pyodide
import pytest
from colas_pyodide import ARCHIVE, INSIDE, PACKAGES, UnavailableError, files_of, verified_folder

from tools.pages import ROOT

OFFICIAL = {"pyodide.js": b"runtime", "numpy.whl": b"arrays"}
WHEEL = {"comm.whl": b"messages"}


class Registry:
    """Stands in for pip."""

    def __init__(self):
        self.archive, self.wheel, self.asked = dict(OFFICIAL), WHEEL["comm.whl"], []

    def download(self, requirements, folder):
        self.asked += requirements
        folder.mkdir()
        if requirements != [ARCHIVE]:
            return (folder / "comm.whl").write_bytes(self.wheel)
        with zipfile.ZipFile(folder / "archive.whl", "w") as archive:
            for name, data in {**self.archive, "other.py": b"unwanted"}.items():
                archive.writestr(INSIDE + name, data)


@pytest.fixture
def registry(monkeypatch, tmp_path):
    hashes = {name: hashlib.sha256(data).hexdigest() for name, data in (OFFICIAL | WHEEL).items()}
    fake = Registry()
    monkeypatch.setattr(colas_pyodide, "HASHES", hashes)
    monkeypatch.setattr(colas_pyodide, "download", fake.download)
    comm = {"file_name": "comm.whl", "version": "1"}
    monkeypatch.setitem(colas_pyodide.PINS, "from_pypi", {"comm": comm})
    monkeypatch.setenv("COLAS_PYODIDE_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("COLAS_PYODIDE_RELEASE", raising=False)
    return fake


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_only_the_pinned_files_are_taken_and_only_once(registry):
    assert contents(verified_folder()) == OFFICIAL | WHEEL
    verified_folder()
    assert registry.asked == [ARCHIVE, "comm==1"]


def test_a_damaged_cache_is_repaired(registry):
    (verified_folder() / "numpy.whl").write_bytes(b"arr")
    assert contents(verified_folder()) == OFFICIAL | WHEEL


def test_an_altered_file_is_refused_and_not_kept(registry, tmp_path):
    registry.archive["numpy.whl"] = b"altered"
    with pytest.raises(UnavailableError, match=r"numpy\.whl .* SHA-256"):
        verified_folder()
    assert "numpy.whl" not in contents(tmp_path / "cache")


def test_an_altered_wheel_is_refused(registry):
    registry.wheel = b"altered"
    with pytest.raises(UnavailableError, match=r"comm\.whl .* SHA-256"):
        verified_folder()


def test_an_archive_without_a_file_is_refused(registry):
    del registry.archive["numpy.whl"]
    with pytest.raises(UnavailableError, match=r"numpy\.whl"):
        verified_folder()


@pytest.mark.parametrize(("files", "asked"), [(OFFICIAL, ["comm==1"]), (OFFICIAL | WHEEL, [])])
def test_an_official_release_replaces_the_archive(registry, tmp_path, monkeypatch, files, asked):
    monkeypatch.setenv("COLAS_PYODIDE_RELEASE", str(tmp_path))
    for name, data in (files | {"pyodide.js": b"another version"}).items():
        (tmp_path / name).write_bytes(data)
    with pytest.raises(UnavailableError, match=r"pyodide\.js .* SHA-256"):
        verified_folder()
    (tmp_path / "pyodide.js").write_bytes(OFFICIAL["pyodide.js"])
    assert contents(verified_folder()) == OFFICIAL | WHEEL
    assert registry.asked == asked


def test_pip_failing_gives_its_reason(tmp_path, monkeypatch):
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    with pytest.raises(UnavailableError, match="No matching distribution"):
        colas_pyodide.download([ARCHIVE], tmp_path)


def test_the_pins_lack_no_dependency():
    assert files_of(PACKAGES) == {package["file_name"] for package in PACKAGES.values()}


def test_the_archive_is_no_dependency():
    for name in ("pyproject.toml", "requirements.txt", "binder/requirements.txt"):
        assert "provisa" not in (ROOT / name).read_text("utf-8")


def test_the_browser_has_the_widgets_that_its_jupyterlab_extension_is_made_for():
    pins = (ROOT / "requirements.txt").read_text("utf-8").split()
    assert f"ipywidgets=={PACKAGES['ipywidgets']['version']}" in pins
