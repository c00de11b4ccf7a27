"""The parts of the toolchain that need no build."""

import os
import signal
import subprocess
import sys
import tomllib
from tempfile import TemporaryDirectory
from types import SimpleNamespace

import colas_repository
import colas_runs
import pytest
from colas_downloads import plain_admonitions, plain_links
from jupyter_client.manager import KernelManager
from packaging.requirements import Requirement
from packaging.version import Version
from sphinx.errors import ConfigError
from sphinx_external_toc.parsing import parse_toc_yaml

import run
from tools import build, quick, sockets
from tools.pages import ROOT, pages


def test_the_table_of_contents_lists_every_page():
    assert set(parse_toc_yaml(ROOT / "_toc.yml")) == set(pages())


@pytest.mark.parametrize("chapter", ["07", "7", "07-mm1"])
def test_a_chapter_brings_its_worksheet_and_solution(chapter):
    assert pages(chapter) == ["chapters/07-mm1", "exercises/07-mm1", "exercises/solutions/07-mm1"]


def test_an_unknown_chapter_is_an_error():
    with pytest.raises(SystemExit, match="No page matches '99'"):
        pages("99")


def test_binder_has_the_same_pins_and_no_file_has_an_address():
    pins = (ROOT / "requirements.txt").read_text()
    binder = (ROOT / "binder/requirements.txt").read_text()

    def versions(text):
        return {line.split(" ;")[0] for line in text.splitlines()}

    assert versions(binder) <= versions(pins)
    assert "://" not in pins + binder + run.OLDEST_PINS.read_text()


def test_the_oldest_pins_are_the_declared_lower_bounds():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["requires-python"] == ">={}.{}".format(*run.OLDEST_PYTHON)
    pins = dict(line.split("==") for line in run.OLDEST_PINS.read_text().splitlines())
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for needed in map(Requirement, group):
            (lowest,) = (bound.version for bound in needed.specifier if bound.operator == ">=")
            assert Version(pins[needed.name]) == Version(lowest), needed


def test_the_oldest_libraries_get_an_environment_of_their_own(tmp_path, monkeypatch):
    commands, venv = [], tmp_path / "oldest"
    venv.mkdir()
    monkeypatch.setattr(run, "OLDEST_VENV", venv)
    monkeypatch.setattr(run, "call", lambda *command: commands.append(command))
    monkeypatch.setattr(run, "sys", SimpleNamespace(version_info=(3, 14, 0), exit=sys.exit))
    monkeypatch.setattr(run, "shutil", SimpleNamespace(which={}.get))
    with pytest.raises(SystemExit, match=r"need python3\.11"):
        run.test_oldest()
    run.shutil.which = {"python3.11": "old-python"}.get
    run.test_oldest()
    create, install, test = commands
    assert (create[0], create[-1]) == ("old-python", venv)
    assert install[0] == test[0] == run.python_of(venv)
    assert run.OLDEST_PINS in install and "pytest" in test


def test_dask_is_pinned_so_that_its_test_runs():
    assert "\ndistributed==" in run.PINS.read_text()


@pytest.mark.parametrize(("system", "jobs"), [("linux", 8), ("darwin", 1), ("win32", 1)])
def test_the_build_forks_on_linux_alone(monkeypatch, system, jobs):
    monkeypatch.setattr(build, "sys", SimpleNamespace(platform=system))
    monkeypatch.setattr(build, "os", SimpleNamespace(cpu_count=lambda: 8))
    assert build.jobs() == jobs


def test_outputs_depend_on_the_pins_the_data_and_the_installed_libraries(tmp_path, monkeypatch):
    def after_writing(name, text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
        return colas_runs.fingerprint(tmp_path, colas_runs.BEHIND_A_CELL)

    seen = [
        after_writing("requirements.txt", "numpy==2.0"),
        after_writing("requirements.txt", "numpy==2.1"),
        after_writing("colas/data/logs/a.csv", "1"),
        after_writing("colas/data/logs/a.csv", "2"),
    ]
    for unread in ("colas/__pycache__/a.pyc", "colas/.a.py.swp", "chapters/a.md"):
        assert after_writing(unread, "1") == seen[-1]
    monkeypatch.setattr(colas_runs, "installed", lambda: "numpy 9")
    assert len({*seen, after_writing("chapters/a.md", "1")}) == 5


def test_a_site_is_not_current_once_thinned_or_built_over(tmp_path):
    (tmp_path / "html").mkdir()
    index, page = tmp_path / "html/searchindex.js", tmp_path / "html/a.html"
    index.touch()
    page.touch()
    assert not build.is_current(tmp_path, "abc")
    build.record(tmp_path, "abc")
    assert build.is_current(tmp_path, "abc") and not build.is_current(tmp_path, "abd")
    page.unlink()
    assert not build.is_current(tmp_path, "abc")
    page.touch()
    os.utime(index, (1, 1))
    assert not build.is_current(tmp_path, "abc")


@pytest.mark.skipif(os.name != "posix", reason="Windows has no such signals")
def test_a_kernel_is_stopped_without_being_interrupted(monkeypatch):
    for patched in ("__init__", "_async_interrupt_kernel"):  # restored when the test ends
        monkeypatch.setattr(KernelManager, patched, getattr(KernelManager, patched))
    with TemporaryDirectory() as folder:  # a socket's path must be short
        sockets.use_socket_files(folder)
        manager, sent = KernelManager(), []
        manager.start_kernel()

        async def note(number):
            sent.append(number)

        monkeypatch.setattr(manager, "_async_signal_kernel", note)
        manager.interrupt_kernel()
        manager.shutdown_kernel(now=True)
    assert sent == [signal.SIGINT]


def test_the_quick_checks_follow_a_page_its_snapshot_and_its_keys():
    edited = ["chapters/intro.md", "tests/snapshots/chapters/12-mg1.json", "README.md"]
    assert quick.pages_behind([*edited, "colas/grading/keys/ch07.py"]) == [
        "chapters/12-mg1",
        "chapters/intro",
        "exercises/07-mm1",
        "exercises/solutions/07-mm1",
    ]
    assert all((ROOT / name).exists() for name in quick.TESTS.split())


def test_the_quick_checks_see_edits_whether_committed_or_not(tmp_path, monkeypatch):
    def git(*arguments):
        author = ["-c", "user.name=x", "-c", "user.email=x@example.org"]
        subprocess.run(["git", *author, *arguments], cwd=tmp_path, check=True)

    def commit(name):
        (tmp_path / name).write_text("1")
        git("add", name)
        git("commit", "--quiet", "-m", name)

    monkeypatch.setattr(quick, "ROOT", tmp_path)
    git("init", "--quiet", "-b", "published")
    commit("old")
    commit("edited")
    git("checkout", "--quiet", "--track", "-b", "work")
    assert quick.changed_files() == []
    commit("committed")
    for name in ("edited", "new"):
        (tmp_path / name).write_text("2")
    assert sorted(quick.changed_files()) == ["committed", "edited", "new"]


def test_an_old_python_is_told_what_it_needs(monkeypatch):
    monkeypatch.setattr(run, "sys", SimpleNamespace(version_info=(3, 9, 2), exit=sys.exit))
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later, and this is Python 3\.9"):
        run.main()


@pytest.mark.parametrize(
    ("remote", "expected"),
    [
        ("git@github.com:owner/name.git", "https://github.com/owner/name"),
        ("ssh://git@github.com/owner/name.git", "https://github.com/owner/name"),
        ("https://user:password@github.com/owner/na.me/", "https://github.com/owner/na.me"),
        ("https://example.org/github.com/owner/name", ""),
        ("../name.git", ""),
    ],
)
def test_only_a_github_remote_gives_an_address(tmp_path, monkeypatch, remote, expected):
    monkeypatch.delenv("GITHUB_REPOSITORY", raising=False)
    subprocess.run(["git", "init", "--quiet"], cwd=tmp_path, check=True)
    assert colas_repository.repository_url("", tmp_path) == ""
    subprocess.run(["git", "remote", "add", "origin", remote], cwd=tmp_path, check=True)
    assert colas_repository.repository_url("", tmp_path) == expected


def test_the_setting_comes_before_the_hosting_ci(tmp_path, monkeypatch):
    monkeypatch.setenv("GITHUB_SERVER_URL", "https://github.com")
    monkeypatch.setenv("GITHUB_REPOSITORY", "fork/name")
    setting = "https://github.com/owner/name"
    assert colas_repository.repository_url(setting, tmp_path) == setting
    assert colas_repository.repository_url("", tmp_path) == "https://github.com/fork/name"
    with pytest.raises(ConfigError, match="OWNER/NAME"):
        colas_repository.repository_url("name", tmp_path)


def test_nested_boxes_become_plain_markdown():
    myst = "````{admonition} Ojo\n:class: tip\nUno.\n\n```{admonition} ¿ρ < 1?\n"
    myst += ":class: dropdown\nSí.\n```\n````\nFin."
    assert plain_admonitions(myst) == (
        "> **Ojo**\n>\n> Uno.\n>\n> <details>\n> <summary>¿ρ &lt; 1?</summary>\n>\n> Sí.\n>\n"
        "> </details>\nFin."
    )


def test_links_to_pages_become_text_while_the_site_has_no_address():
    text = (
        "En [0, 1), ve [$E[N]$](../chapters/05-little.md#ley) y [esto](https://example.org/a.md)."
    )
    assert plain_links(text, lambda page, anchor: "") == (
        "En [0, 1), ve $E[N]$ y [esto](https://example.org/a.md)."
    )
