"""What Moodle and Canvas hand over, and the archives inside."""

import shutil
import stat
import threading
import zipfile
from pathlib import Path

import pytest
from class_files import grade, notebook, run, zipped

from colas.classroom import running, submissions
from colas.classroom.archives import Allowance, unpack
from colas.classroom.worksheet import Graded
from colas.errors import GradingError

PILE = Path(__file__).with_name("entregas")
FIRST, FOURTH = notebook('check("7.1", 9)'), notebook('check("7.4", 37.5)')


def totals(rows):
    return {row["Estudiante"]: row["Total"] for row in rows}


@pytest.mark.xdist_group("kernels")
def test_a_missing_module_is_named_and_colab_costs_nothing(tmp_path):
    (pile := tmp_path / "pile").mkdir()
    text = (PILE / "b1_funcion_sin_nota.ipynb").read_text(encoding="utf-8")
    (pile / "b1.ipynb").write_text(text.replace("sympy", "no_instalado"), encoding="utf-8")
    shutil.copy(PILE / "b2_colab.ipynb", pile)
    function, colab = grade(tmp_path, pile, "--jobs", 2)
    assert "7.6 falla: ModuleNotFoundError (falta no_instalado)" in function["Observaciones"]
    assert (colab["Ej. 7.1"], colab["Ej. 7.3"]) == ("1", "1")
    assert "celda" not in colab["Observaciones"]


@pytest.fixture
def pile(tmp_path, no_kernels):
    return shutil.copytree(PILE, tmp_path / "pile", ignore=shutil.ignore_patterns("b[12]_*"))


def test_with_no_options_a_person_has_one_row_and_a_stray_chapter_no_columns(tmp_path, pile):
    rows = grade(tmp_path, pile)
    assert list(rows[0]) == [
        "Estudiante",
        *(f"Ej. 7.{n}" for n in range(1, 9)),
        *list(rows[0])[-2:],
    ]
    assert totals(rows) == {
        "b3 Ana Ejemplo_101_assignsubmission_file_": "1",
        "b4ejemplobeto_202": "2",
        "b5_otro_capitulo": "0",
        "b6_zip": "1",
        "b7_dos_de_tres": "0",
    }
    assert ["capítulo 8" in row["Observaciones"] for row in rows] == [0, 0, 1, 0, 0]


def test_partial_credit_and_a_scale(tmp_path, pile):
    rows = grade(tmp_path, pile, "--partial", "--out-of", 10)
    assert [(row["Estudiante"], row["ID"], row["Total"], row["Nota"]) for row in rows] == [
        ("b3 Ana Ejemplo", "101", "1", "1,25"),  # of eight exercises
        ("b4ejemplobeto", "202", "2", "2,5"),
        ("b5_otro_capitulo", "", "0", "0"),
        ("b6_zip", "", "1", "1,25"),
        ("b7_dos_de_tres", "", "0,67", "0,83"),
    ]


def test_a_stray_chapter_keeps_its_marks_but_never_lowers_the_scale(tmp_path, no_kernels):
    files = {f"{name}.ipynb": FIRST for name in "abc"}
    files["d.ipynb"] = notebook('check("9.1", [0.0748, 0.75, 5])', 'check("2.1", [0.168, 0.801])')
    assert totals(grade(tmp_path, files))["d"] == "1"
    assert [row["Nota"] for row in grade(tmp_path, files, "--out-of", 8)] == ["1", "1", "1", "0"]


@pytest.mark.parametrize("top", ["", "Colas-Hoja 7/"])
@pytest.mark.parametrize(
    "shape",
    [
        "Ana Gil_{id}_assignsubmission_file/{file}",
        "Ana Gil_{id}_assignsubmission_file_/{file}",
        "Ana Gil_{id}_assignsubmission_file_{file}",
        "gilana_{id}_{id}00{n}_{file}",
        "gilana_LATE_{id}_{id}00{n}_{file}",
    ],
)
def test_every_layout_joins_a_persons_files_and_keeps_namesakes_apart(
    tmp_path, no_kernels, top, shape
):
    reads = notebook('check("7.1", (work / "dato.txt").read_text())')
    files = [(11, "a.ipynb", reads), (11, "dato.txt", "9"), (11, "b.zip", zipped({"b.md": FOURTH}))]
    files += [(12, "a.ipynb", reads), (12, "dato.txt", "12")]
    named = {top + shape.format(id=i, n=n, file=f): x for n, (i, f, x) in enumerate(files)}
    rows = grade(tmp_path, named, "--partial")
    assert [(row["ID"], row["Total"]) for row in rows] == [("11", "2"), ("12", "0")]
    assert ("retraso" in rows[0]["Observaciones"]) == ("LATE" in shape)


def test_names_that_only_look_like_canvas_stay_apart(tmp_path, no_kernels):
    rows = grade(tmp_path, {"hoja_7_2026_ana.ipynb": FIRST, "hoja_7_2026_bea.ipynb": FOURTH})
    assert totals(rows) == {"hoja_7_2026_ana": "1", "hoja_7_2026_bea": "1"}


def test_of_two_files_that_disagree_the_worse_counts(tmp_path, no_kernels):
    files = {"gilana_7_901_a.ipynb": notebook('check("7.1", 12)'), "gilana_7_902_a-1.ipynb": FIRST}
    [row] = grade(tmp_path, files, "--partial")
    assert (row["Total"], "cuenta la peor" in row["Observaciones"]) == ("0", True)


def test_each_bad_archive_costs_only_itself(tmp_path, no_kernels, monkeypatch, capsys):
    monkeypatch.setattr(submissions, "STUDENT", (1, 3))
    archives = {
        "big": zipped({"a.ipynb": FIRST, "b.txt": "0" * 2 * 10**6}),
        "broken": b"PK\x03\x04",
        "bzip": zipped({"a.ipynb": FIRST}, zipfile.ZIP_BZIP2),
        "deep": zipped({"more.zip": zipped({"a.ipynb": FIRST})}),
        "many": zipped({f"{n}.ipynb": FIRST for n in range(4)}),
        "out": zipped({"../a.ipynb": FIRST}),
        "twice": zipped({"a.ipynb": FIRST}),
    }
    files = {f"{name}/tarea.zip": data for name, data in archives.items()}
    files |= {"twice/a.ipynb": FIRST, "zoe.zip": archives["twice"]}
    files |= {"datos.zip": zipped({"a.csv": ""}), "todo.zip": zipped({"x_1_901_a.ipynb": FIRST})}
    rows = grade(tmp_path, files)
    assert [name for name, total in totals(rows).items() if total == "1"] == ["twice", "zoe"]
    notes = ["pasa de 1 MB", "dañado", "no puedo extraer", "more.zip", "más de 3", "salen de su"]
    for row, note in zip(rows[:6], notes, strict=True):
        assert note in row["Observaciones"]
    assert "no se corrigen: datos.zip, todo.zip" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["../x", "a/../../x", "..\\x", "{root}/x", "C:\\x", "C:x"])
def test_an_archive_with_a_way_out_writes_nothing(tmp_path, name):
    (archive := tmp_path / "a.zip").write_bytes(zipped({"ok": "", name.format(root=tmp_path): ""}))
    with pytest.raises(GradingError, match="salen de su carpeta"):
        unpack(archive, tmp_path / "in" / "side", Allowance(1, 9))
    assert list(tmp_path.rglob("*")) == [archive]


def test_links_and_awkward_names_become_plain_files(tmp_path):
    link = zipfile.ZipInfo("link")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    files = {link: str(tmp_path), "link/x": "", "a?.md": "1", "a*.md": "2", "n" * 300 + ".md": ""}
    # Names with no mark of UTF-8, as macOS and a Spanish Windows write them.
    data = zipped(files | {"IXXes": "", "AXgel": ""}).replace(b"IXXes", "Iñes".encode())
    (archive := tmp_path / "a.zip").write_bytes(data.replace(b"AXgel", "Ángel".encode("cp850")))
    assert unpack(archive, tmp_path / "in", Allowance(1, 9)) == ["link/x"]
    written = {path.name for path in (tmp_path / "in").iterdir() if not path.is_symlink()}
    assert written == {"link", "a-.md", "a-+.md", "n" * 197 + ".md", "Iñes", "Ángel"}
    assert not (tmp_path / "x").exists()


def test_a_download_over_the_limit_is_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(submissions, "DOWNLOAD", (1, 1))
    (tmp_path / "a.zip").write_bytes(zipped({"a.ipynb": FIRST, "b.ipynb": FIRST}))
    assert run("grade", tmp_path / "a.zip", "--csv", tmp_path / "m.csv") == 1
    assert "más de 1 archivos" in capsys.readouterr().err


def test_worksheets_run_at_once_and_rows_keep_their_order(tmp_path, monkeypatch):
    together = threading.Barrier(3, timeout=60)

    def wait_for_the_others(path, companions, limits):
        together.wait()
        return Graded({"7.1"}, {"7.1": 9 if path.stem == "b" else 1})

    monkeypatch.setattr(running, "cores", lambda: 3)
    monkeypatch.setattr(running, "grade_worksheet", wait_for_the_others)
    rows = grade(tmp_path, {f"{name}.ipynb": FIRST for name in "cab"})
    assert list(totals(rows).items()) == [("a", "0"), ("b", "1"), ("c", "0")]


def test_a_worksheet_for_another_version_is_named(tmp_path, no_kernels, monkeypatch, capsys):
    monkeypatch.setattr("colas.cli.__version__", "0.2.0+hb")
    pins = {
        "ana": '--find-links . "colas-libro[data]==0.2.0+ha"',
        "bea": '--find-links . "colas-libro[data]==0.2.0+hb"',
        "eva": '"./colas_libro-0.1.0-py3-none-any.whl[data]"',
    }
    files = {
        f"{n}.ipynb": notebook(f"%pip install {p}", 'check("7.1", 9)') for n, p in pins.items()
    }
    grade(tmp_path, files)
    old, other = [line for line in capsys.readouterr().err.split("\n") if "versión" in line]
    assert "para la 0.1.0," in old and old.endswith(": eva.")
    assert "para la 0.2.0+ha," in other and other.endswith(": ana.")
