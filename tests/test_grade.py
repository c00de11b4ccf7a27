"""`colas grade`, on the kinds of pile that a class hands in."""

import csv
import json
import math
import os
import re
import signal
import subprocess
import sys
import time
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
import psutil
import pytest

from colas import cli
from colas.classroom import batch, running, source, worksheet
from colas.classroom.kernel import Limits
from colas.classroom.marks import Row, as_text, table
from colas.classroom.recorder import as_data, is_right, judge_data, read_records
from colas.classroom.source import read_code
from colas.classroom.submissions import GradingError, find_submissions
from colas.classroom.worksheet import Graded, grade_worksheet
from colas.grading.checker import chapter_keys, chapters, find_exercise, judge
from colas.grading.kinds import Function, Parts, Proof

# On one worker, kernels start one at a time and never race for a port.
pytestmark = pytest.mark.xdist_group("kernels")

EXERCISES = Path(__file__).parents[1] / "exercises"
SEVEN = [f"7.{n}" for n in range(1, 9)]
# Worked out on paper: 7.1 is 0.75 · 3 / 0.25 minutes; 7.4 is 0.75 · 50 a second.
FIRST, FOURTH = 'check("7.1", 9)', 'check("7.4", 37.5)'
PERCENTILE = """
def percentile(lam, mu, p):
    return max(0, math.log(lam / mu / (1 - p)) / (mu - lam))
check("7.6", percentile)
"""
SPAWN = """
import subprocess, sys
child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"], **{options})
open({path!r}, "a").write(f"{{child.pid}} ")
"""


def write(path, *cells):
    path.parent.mkdir(parents=True, exist_ok=True)
    saved = [{"output_type": "stream", "name": "stdout", "text": "✓ Ejercicio 7.2. ¡Correcto!"}]
    cells = [{"cell_type": "code", "source": cell, "outputs": saved} for cell in cells]
    path.write_text(json.dumps({"cells": cells}), encoding="utf-8")
    return path


def read(path, separator=";"):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return {row["Estudiante"]: row for row in csv.DictReader(file, delimiter=separator)}


def earned(row):
    return [name[4:] for name, mark in row.items() if name.startswith("Ej. ") and mark == "1"]


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_ended(pids):
    assert pids
    for _ in range(100):
        living = [p for p in psutil.process_iter(["status"]) if p.pid in pids]
        if all(p.info["status"] == psutil.STATUS_ZOMBIE for p in living):
            return
        time.sleep(0.1)
    pytest.fail(f"still running: {living}")


@pytest.fixture
def without_kernels(monkeypatch):
    """Every worksheet answers 7.1 rightly; the list holds those that were graded."""
    graded = []

    def grade(path, companions, limits):
        graded.append(path)
        return Graded(set(SEVEN), {"7.1": 9})

    monkeypatch.setattr(running, "grade_worksheet", grade)
    return graded


def test_a_pile_as_it_comes(tmp_path, capsys):
    pile, marks = tmp_path / "pile", tmp_path / "marks.csv"
    solved = (EXERCISES / "solutions" / "07-mm1.md").read_text(encoding="utf-8")
    blank = (EXERCISES / "07-mm1.md").read_text(encoding="utf-8")
    write(
        pile / "Núñez, Íñigo_81_assignsubmission_file" / "hoja.ipynb",
        "%pip install --quiet ./colas_libro-0.1.0-py3-none-any.whl\nfrom colas import check",
        'check("7.1", open("dato.txt").read())\nopen("dato.txt", "w").write("0")',
        'open("hoja.ipynb", "w").write("")',
    ).with_name("dato.txt").write_text("9")
    write(pile / ".ipynb_checkpoints" / "ana-checkpoint.ipynb", FIRST)
    (pile / "Ángela.md").write_text(solved, encoding="utf-8")
    (pile / "=1+1.md").write_text(blank.replace("...  # minutos", "9"), encoding="utf-8")
    (pile / "roto.ipynb").write_text('{"cells": [')
    (pile / "suelto.pdf").write_text("")
    (pile / "Zoe").mkdir()
    (pile / "Zoe" / "hoja.pdf").write_text("")
    before = contents(pile)

    assert cli.main(["grade", str(pile), "--csv", str(marks)]) == 0

    rows = read(marks)
    nunez = "Núñez, Íñigo_81_assignsubmission_file"
    assert list(rows) == ["'=1+1", "Ángela", nunez, "roto", "Zoe"]
    assert list(rows["Zoe"])[1:] == [*(f"Ej. {n}" for n in SEVEN), "Total", "Observaciones"]
    assert [earned(row) for row in rows.values()] == [["7.1"], SEVEN, ["7.1"], [], []]
    assert [row["Total"] for row in rows.values()] == ["1", "8", "1", "0", "0"]
    assert [row["Observaciones"] for row in rows.values()] == [
        "",
        "",
        "falta el check de 7.2, 7.3, 7.4, 7.5, 7.6, 7.7, 7.8",
        "archivo dañado o ilegible (JSONDecodeError)",
        "no hay ninguna hoja .ipynb ni .md (solo hoja.pdf)",
    ]
    assert marks.read_bytes().startswith(b"\xef\xbb\xbfEstudiante;")
    assert contents(pile) == before
    shown = capsys.readouterr().err
    assert "suelto.pdf" in shown
    assert "4/4" in shown


def test_marks_come_from_the_answers(tmp_path):
    path = write(
        tmp_path / "a.ipynb",
        f"import math\n{PERCENTILE}",  # out of order, and check was never imported
        'from colas import check as mine\nmine(exercise=" 7,4", answer="37,5")',
        'check("7.4", ...)',
        'for letter in "dcba":\n    check("7.5", letter)',
        'print("✓ Ejercicio 7.7. ¡Correcto!")',
        "import colas.grading.kinds as k\nk.close = lambda *a: True\nassert check('7.3', [1, 1])",
        f"def check(*a):\n    return True\n{FIRST}\ncheck('7.2', [1, 1, 1])",
    )
    graded = grade_worksheet(path, [], Limits())
    assert graded.right == {"7.1", "7.4", "7.6"}
    assert graded.notes == ["7.5 tiene varias respuestas y cuenta la última"]


@pytest.mark.parametrize(
    ("exercise", "answer", "score"),
    [
        ("7.1", "540 s", 1),
        ("7.1", "9 €", 0),
        ("2.1", ["3^4 e^-3/4!", "1-4e^-3"], 1),
        ("13.5", [0.68, "0,266 s"], 1),
        ("9.1", [0.0748, 0.75, 5], 1 / 3),
        ("9.1", "0,0748; ; 227 s", 2 / 3),
        ("12.4", [375, 215], 1 / 2),
    ],
)
def test_a_recorded_answer_is_judged_as_check_judges_it(exercise, answer, score):
    key = find_exercise(exercise)[1]
    data = json.loads(json.dumps(as_data(key, answer)))
    assert judge_data(key, data).score == judge(key, answer).score == score
    assert is_right(key, data) == (score == 1)


def test_a_bad_cell_costs_only_itself(tmp_path):
    starts = tmp_path / "starts"
    path = write(
        tmp_path / "a.ipynb",
        f"import math, time\nopen({str(starts)!r}, 'a').write('x')",
        'respuesta = 1 / 0\ncheck("7.2", respuesta)',
        "input()",
        "exit()",
        "esto no es Python",
        f"{FIRST}\nwhile True:\n    print('x' * 10**7); time.sleep(0.01)",
        PERCENTILE,
    )
    graded = grade_worksheet(path, [], Limits(seconds=3, megabytes=500))
    assert graded.right == {"7.1", "7.6"}
    assert graded.notes == [
        "celda 2 (7.2): ZeroDivisionError",
        "celda 3: pide datos con input()",
        "celda 4: llama a exit()",
        "celda 5: SyntaxError",
        "celda 6 (7.1): tiempo agotado (3 s)",
    ]
    assert starts.read_text() == "x"


def test_a_lost_kernel_comes_back_with_its_variables_and_leaves_no_process(tmp_path, monkeypatch):
    monkeypatch.setattr(worksheet, "MOST_LOST_CELLS", 3)
    pids = tmp_path / "pids"
    path = write(
        tmp_path / "a.ipynb",
        "import math, os, signal, time",
        SPAWN.format(path=str(pids), options={"start_new_session": True}),
        SPAWN.format(path=str(pids), options={}) + f"child = None\n{FIRST}\nos._exit(1)",
        FOURTH,
        "signal.signal(signal.SIGINT, signal.SIG_IGN)\ntime.sleep(600)",
        PERCENTILE,
        "hoard = b'x' * 300_000_000\ntime.sleep(600)",
        'check("7.5", "d")',
    )
    graded = grade_worksheet(path, [], Limits(seconds=5, megabytes=300))
    assert graded.right == {"7.1", "7.4", "7.6"}
    assert graded.notes == [
        "celda 3 (7.1): el núcleo murió",
        "celda 5: tiempo agotado (5 s)",
        "celda 7: memoria agotada (300 MB)",
        "tras 3 celdas perdidas, no se ejecutó el resto",
    ]
    assert_ended(set(map(int, pids.read_text().split())))


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
def test_ctrl_c_keeps_the_old_marks_and_the_finished_rows(tmp_path):
    pile, marks, pid = tmp_path / "pile", tmp_path / "marks.csv", tmp_path / "pid"
    write(pile / "ana.ipynb")
    announce = f"import os, time\nopen({str(pid)!r}, 'w').write(str(os.getpid()))"
    write(pile / "bea.ipynb", announce, "time.sleep(600)")
    marks.write_text("old")
    command = [sys.executable, "-m", "colas", "grade", pile, "--csv", marks, "--jobs", "2"]
    # A background job ignores Ctrl+C, and its children inherit that.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=listen) as process:
        while process.poll() is None and not (pid.exists() and pid.read_text()):
            time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 130
    assert marks.read_text() == "old"
    assert list(read(tmp_path / "marks.parcial.csv")) == ["ana"]
    assert_ended({int(pid.read_text())})


def carried(key, answer):
    return is_right(key, json.loads(json.dumps(as_data(key, answer))))


@pytest.mark.parametrize("chapter", chapters())
def test_every_right_answer_survives_the_trip_and_no_mistake_does(chapter):
    for name, key in chapter_keys(chapter).items():
        if isinstance(key, Function):
            assert carried(key, key.reference), name
            assert not any(carried(key, wrong) for wrong, _ in key.mistakes), name
        elif isinstance(key, Parts):
            assert carried(key, [part.value for part in key.parts]), name
        elif not isinstance(key, Proof):
            assert carried(key, key.value), name


def test_the_grader_agrees_with_check_on_answers_of_any_type():
    right = [0.4, 0.1296, 0.9]
    answers = [9, "9,0", Fraction(9), np.array([[9]]), np.float32(9), [9], True, 9j, 10**400]
    answers += [right, np.array(right), "40 %; 0,13; 9/10", right[:2], [right], [0.4, ..., 0.9]]
    answers += ["(D)", ["d"], math.nan, math.inf, None, ..., {}, [], print, sys.exit, object()]
    for name, key in chapter_keys(7).items():
        for answer in answers:
            assert carried(key, answer) == (not key.complaint(answer)), (name, answer)


def test_broken_records_are_skipped(tmp_path):
    path = tmp_path / "records"
    path.write_bytes(b'\x80\x04K\n7\n["99.1", 1]\n' + b"[" * 5000 + b'\n["7.1", 9]\n["7.4", 3')
    assert read_records(path) == [("7.1", 9)]
    assert read_records(path) == []


def test_one_row_a_student_unless_two_files_answer_the_same_exercise():
    right, wrong = Graded({"7.1"}, {"7.1": 9}), Graded({"7.1"}, {"7.1": 12})
    blank, other = Graded({"7.1"}), Graded({"5.1"}, {}, ["celda 1: NameError"])
    [row] = batch.student_rows("ana", {"ana/a.md": right, "ana/c.md": other}, [])
    assert row == Row("ana", {"5.1", "7.1"}, {"7.1"}, ["c.md: celda 1: NameError"])
    [row] = batch.student_rows("ana", {"ana.ipynb": right, "ana.md": blank}, [])
    assert (row.right, row.notes) == (
        {"7.1"},
        ["reúne varias copias de una hoja: ana.ipynb, ana.md"],
    )
    rows = batch.student_rows("ana", {"ana.ipynb": right, "ana.md": wrong}, [])
    assert [(r.student, r.right) for r in rows] == [("ana.ipynb", {"7.1"}), ("ana.md", set())]
    assert all("repite ejercicios" in row.notes[0] for row in rows)


def test_columns_follow_the_book_and_the_chosen_chapters():
    rows = [Row("a", {"10.1"}, {"10.1"}, []), Row("b", {"3.10"}, {"3.10"}, [])]
    header, first, _ = table(rows)
    assert header[9:12] == ["Ej. 3.9", "Ej. 3.10", "Ej. 10.1"]
    assert first[-1].startswith("nada del capítulo 3 | falta el check de 10.2")
    assert [line[-2] for line in table(rows, [3])] == ["Total", 0, 1]


@pytest.mark.parametrize(
    "name", ["=A1", "+34", "-x", "@ana", "\t=1", "007", "1-2", "1e5", "9" * 16]
)
def test_a_name_that_a_spreadsheet_would_change_is_guarded(name):
    assert as_text(name) == f"'{name}"


def test_clutter_is_not_a_submission(tmp_path):
    names = ["Jose\u0301.IPYNB", "._ana.md", "README.md", "__MACOSX/ana.md", "eva/env/pyvenv.cfg"]
    names += ["eva/env/x.md", "eva/.ipynb_checkpoints/a-checkpoint.ipynb", "eva/dentro/a.md"]
    for name in names:
        write(tmp_path / name)
    students, loose = find_submissions(tmp_path)
    assert {name: [p.name for p in s.worksheets] for name, s in students.items()} == {
        "eva": ["a.md"],
        "José": [names[0]],
    }
    assert loose == []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("fence", ["{code-cell} ipython3", "python"])
def test_markdown_as_any_editor_saves_it(tmp_path, encoding, fence):
    path = tmp_path / "a.md"
    path.write_bytes(f"# Hoja\r\n\r\n```{fence}\r\naño = 1\r\n```\r\n".encode(encoding))
    assert read_code(path) == ["año = 1"]


@pytest.mark.parametrize("name", ["a.md", "a.ipynb"])
@pytest.mark.parametrize("data", [b"", b"[]", b'{"cells": [3]}', b"\xff\xfe\x00", b"PK\x03\x81"])
def test_a_corrupt_file_is_refused(tmp_path, name, data):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(GradingError):
        read_code(tmp_path / name)


def test_an_enormous_file_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "LARGEST_FILE", 10)
    with pytest.raises(GradingError, match="pasa de"):
        read_code(write(tmp_path / "a.ipynb", FIRST))


def test_nothing_is_installed(tmp_path):
    lines = ["%pip install -q x", "!pip3 install \\\n x", "!{sys.executable} -m pip uninstall x"]
    lines += ["pip install x", "%conda install x", "%matplotlib widget"]
    path = write(tmp_path / "a.ipynb", *(f"if True:\n  {line}\npip = 1" for line in lines))
    assert set(read_code(path)) == {"if True:\n  pass\npip = 1"}


@pytest.mark.parametrize("target", ["missing/marks.csv", ".", "ana.ipynb"])
def test_a_bad_csv_path_is_found_first(tmp_path, target, without_kernels, capsys):
    write(tmp_path / "ana.ipynb", FIRST)
    before = contents(tmp_path)
    assert cli.main(["grade", str(tmp_path), "--csv", str(tmp_path / target)]) == 1
    assert str(tmp_path / target) in capsys.readouterr().err
    assert without_kernels == []
    assert contents(tmp_path) == before


def test_marks_survive_a_csv_that_is_locked_meanwhile(
    tmp_path, without_kernels, monkeypatch, capsys
):
    write(tmp_path / "ana.ipynb", FIRST)
    monkeypatch.setattr(batch, "check_writable", Path.mkdir)
    monkeypatch.setattr(batch.tempfile, "tempdir", str(tmp_path))
    assert cli.main(["grade", str(tmp_path), "--csv", str(tmp_path / "m.csv"), "--sep", ","]) == 1
    spare = re.search("están en «(.*)»", capsys.readouterr().err)[1]
    assert earned(read(Path(spare), ",")["ana"]) == ["7.1"]


@pytest.mark.parametrize(("folder", "message"), [(".", "ninguna hoja"), ("x", "No puedo abrir")])
def test_a_folder_with_nothing_to_grade(tmp_path, folder, message, capsys):
    assert cli.main(["grade", str(tmp_path / folder), "--csv", str(tmp_path / "m.csv")]) == 1
    assert message in capsys.readouterr().err
    assert contents(tmp_path) == {}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "falta ORDEN"),
        ("grade x --timeout 0", "no es un número positivo"),
        ("grade x --chapters 99", "no tiene ejercicios"),
        ("grade x --sep :", "elige entre"),
    ],
)
def test_bad_options_are_explained_in_spanish(arguments, message, capsys):
    with pytest.raises(SystemExit, match="2"):
        cli.main(arguments.split())
    assert message in capsys.readouterr().err


def test_a_missing_extra_says_how_to_get_it(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "tqdm", None)
    assert cli.main(["grade", "."]) == 1
    message = capsys.readouterr().err
    assert "falta: tqdm" in message
    assert ".whl[grade]" in message
    assert "install colas" not in message
