"""`colas assign`, and grading what comes back."""

import json
import re
from dataclasses import replace
from itertools import permutations
from pathlib import Path

import nbformat
import pytest
from class_files import canvas_lines, cells_of, grade, moodle_lines, run, save

from colas.classroom import dealing
from colas.classroom.assignment import notebook
from colas.classroom.record import read_record
from colas.practice import families, find_family, published

HERE = Path(__file__).parent
OWN = "--families", HERE / "familias.py"
PEOPLE = {11: "Inés Núñez", 12: "Ana Gil", 13: "Ana Gil", 14: "=<b>$x$ *y*"}


@pytest.fixture
def task(tmp_path, no_kernels):
    roster = save(tmp_path / "lista.csv", moodle_lines(PEOPLE))
    assert run("assign", roster, *OWN, "--out", tmp_path / "tarea") == 0
    return tmp_path / "tarea"


def notebook_of(task, id):
    (path,) = (task / "cuadernos").glob(f"*_{id}[_.]*")
    return path.read_text(encoding="utf-8")


def solve(text):
    lam, ms = map(int, re.search(r"Llegan (\d+) paquetes.*?ocupa (\d+) ms", text).groups())
    letter = re.search(r"\*\*([AB])\.\*\* erlangs", text)[1]
    return [float(f"{lam * ms / 1000:.3g}"), f"'{1 / lam:.6f} s'", f"'{letter}'"]


def filled(text, answers):
    for letter, answer in zip("abc", answers, strict=False):
        text = text.replace(f'1{letter}\\", ...', f'1{letter}\\", {answer}')
    return text


def handed_in(**notebooks):
    return {f"X_{id[1:]}_assignsubmission_file/t.ipynb": text for id, text in notebooks.items()}


def test_from_roster_to_gradebook(tmp_path, task):
    a, b, c = (notebook_of(task, id) for id in (11, 12, 13))
    files = handed_in(
        n11=filled(a, solve(a)), n12=filled(b, solve(b)[:1]), n13=filled(c, ["0,5", *solve(c)[1:]])
    )
    options = "--gradebook", tmp_path / "subir.csv", "--feedback", tmp_path / "fb"
    grade(tmp_path, files, "--assignment", task, "--partial", *options)
    assert [line[4] for line in cells_of(tmp_path / "subir.csv")[1:]] == ["10", "3.33", "6.67", "0"]
    assert "llevan punto" in next((tmp_path / "fb").glob("*_13_*")).read_text(encoding="utf-8")
    assert [row["Total"] for row in grade(tmp_path, files, "--assignment", task)] == list("1000")
    assert "--assignment" in grade(tmp_path, files)[0]["Observaciones"]


@pytest.mark.parametrize("whole_notebook", [False, True])
def test_a_copy_earns_nothing_not_even_a_letter_in_common(tmp_path, task, whole_notebook):
    texts = {id: notebook_of(task, id) for id in PEOPLE}
    # Among four people and two letters, two share theirs.
    a, b = next(p for p in permutations(texts, 2) if len({solve(texts[i])[2] for i in p}) == 1)
    honest = filled(texts[a], solve(texts[a]))
    copy = honest if whole_notebook else filled(texts[b], solve(texts[a]))
    files, options = handed_in(**{f"n{a}": honest, f"n{b}": copy}), ("--feedback", tmp_path / "fb")
    rows = {
        int(r["ID"]): r for r in grade(tmp_path, files, "--assignment", task, "--partial", *options)
    }
    assert (rows[a]["Total"], rows[a]["Observaciones"], rows[b]["Total"]) == ("1", "", "0")
    assert f"({a})" in rows[b]["Observaciones"]
    assert f"({a})" not in next((tmp_path / "fb").glob(f"*_{b}_*")).read_text(encoding="utf-8")


def test_wrong_numbers_are_no_copy(tmp_path, task):
    text = notebook_of(task, 11)
    files = handed_in(n11=filled(text, [solve(notebook_of(task, 12))[0], 1e6, solve(text)[2]]))
    row = grade(tmp_path, files, "--assignment", task, "--partial")[0]
    assert (row["Total"], row["Observaciones"]) == ("0,33", "")


def test_a_notebook_holds_no_key_seed_or_family(task):
    for sheet in read_record(task):
        text, (drawn,) = notebook_of(task, sheet.person.id), sheet.problems
        nbformat.validate(nbformat.reads(text, 4))
        assert not re.search(r"import|<b>|\$x\$", text)
        # The same notebook comes out with every secret changed, so it tells none of them.
        parts = tuple(type(part)(1, (), label=part.label) for part in drawn.parts)
        other = replace(drawn, seed="", family="", title="", data={}, solution="", parts=parts)
        assert json.loads(text) == notebook(replace(sheet, problems=(other,)), "Tarea")


def test_a_name_stays_text_in_the_copy_of_the_roster(task):
    assert cells_of(task / "lista.csv")[-1][1] == f"'{PEOPLE[14]}"


def test_a_notebook_runs_by_itself_and_warns_of_a_decimal_comma(task, capsys):
    cells = json.loads(filled(notebook_of(task, 11), ["0,75", 0.75]))["cells"]
    capsys.readouterr()
    exec("\n".join(cell["source"] for cell in cells if cell["cell_type"] == "code"), {})
    comma, point, blank = capsys.readouterr().out.splitlines()
    assert "llevan punto" in comma
    assert (point, blank) == ("1b: has respondido 0.75", "1c: sin responder")


def test_no_version_solves_another_nor_is_on_the_site():
    family = find_family(families(7)[0])
    drawn = dealing.versions(family, 12)
    assert not any(a.judge(b.answer) for a, b in permutations(drawn, 2))
    assert not any(a.judge(b.answer) for b in published(family) for a in drawn)


def test_a_late_student_is_added_and_nobody_else_changes(tmp_path, task, capsys):
    before = [notebook_of(task, id) for id in PEOPLE], read_record(task)
    roster = save(tmp_path / "lista.csv", moodle_lines({10: "Eva Paz", **PEOPLE}))
    assert run("assign", roster, "--chapters", 7, "--out", task) == 1
    assert "ya tiene otra tarea" in capsys.readouterr().err
    assert run("assign", roster, *OWN, "--out", task) == 0
    assert ([notebook_of(task, id) for id in PEOPLE], read_record(task)[:4]) == before
    assert "su cuaderno: Ana Gil (12), Ana Gil (13)." in capsys.readouterr().out
    assert solve(notebook_of(task, 10)) not in map(solve, before[0])


def test_a_plain_list_can_be_graded_into_a_platforms_sheet(tmp_path, no_kernels):
    (names := tmp_path / "nombres.txt").write_text("Inés Núñez\nLuis Paz\n", encoding="utf-8")
    assert run("assign", names, *OWN, "--out", tmp_path / "t") == 0
    text = (tmp_path / "t" / "cuadernos" / "Inés Núñez.ipynb").read_text(encoding="utf-8")
    roster = save(tmp_path / "c.csv", canvas_lines({1: "Núñez, Inés", 2: "Rey, Eva"}))
    files = dict.fromkeys(["nunezines_1_901_t.ipynb", "tarea.ipynb"], filled(text, solve(text)))
    ines, eva, stray = grade(tmp_path, files, "--assignment", tmp_path / "t", "--roster", roster)
    assert (ines["Total"], eva["Total"], stray["Total"]) == ("1", "", "1")
    assert "no tiene cuaderno" in eva["Observaciones"]
    assert "no sé quién es" in stray["Observaciones"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ([], "--chapters o --families"),
        (["--chapters", 20], "no tiene familias"),
        (["--families", "7-nada"], "No existe la familia"),
        (["--families", "nada.py"], "No puedo usar «nada.py»"),
        (["--families", HERE / "pocas.py"], "solo da 3 versiones"),  # 23, less the site's 20
    ],
)
def test_an_assignment_that_cannot_be_made_writes_no_file(tmp_path, options, message, capsys):
    roster = save(tmp_path / "lista.csv", moodle_lines(PEOPLE))
    assert run("assign", roster, *options, "--out", tmp_path / "t") == 1
    assert message in capsys.readouterr().err
    assert not list((tmp_path / "t").rglob("*.*"))


@pytest.mark.parametrize(
    ("text", "message"), [('{"format": 2}', "más reciente"), ('{"format": 1', "dañado")]
)
def test_a_record_that_cannot_be_read(tmp_path, text, message, capsys):
    (tmp_path / "registro.json").write_text(text)
    assert run("grade", tmp_path, "--assignment", tmp_path) == 1
    assert message in capsys.readouterr().err


@pytest.mark.xdist_group("kernels")
def test_a_stored_record_of_format_1_still_grades(tmp_path):
    """The folder is never edited. Its notebook has one problem right, and one part of three."""
    stored = HERE / "format-1"
    rows = grade(tmp_path, stored / "entregas", "--assignment", stored, "--partial")
    assert [list(row.values()) for row in rows] == [
        ["Ana Ejemplo", "101", "1", "0,33", "1,33", ""],
        ["Beto Ejemplo", "102", "0", "0", "0", "sin entrega"],
    ]
