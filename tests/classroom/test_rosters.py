"""Class lists, one row for each person, feedback, and the gradebook that goes back."""

import openpyxl
import pytest
from class_files import (
    as_csv,
    canvas_lines,
    cells_of,
    grade,
    moodle_lines,
    notebook,
    run,
    save,
    zipped,
)

from colas.classroom import batch
from colas.classroom.people import Person, distinct_files, match
from colas.classroom.roster import read_roster
from colas.classroom.worksheet import Graded
from colas.errors import GradingError

pytestmark = pytest.mark.usefixtures("no_kernels")

PEOPLE = {11: "Inés Núñez", 12: "Ana Gil", 13: "Ana Gil", 14: "Paz, Luis; hijo"}
# Of chapter 7's eight exercises: two right, and two thirds of one.
TWO = notebook('check("7.1", 9)', 'check("7.4", 37.5)')
TWO_THIRDS = notebook('check("7.2", [0.4, 0.216, 0.9])')
MOODLE = {
    "Inés Núñez_11_assignsubmission_file/a.ipynb": TWO,
    "Ana Gil_13_assignsubmission_file/a.ipynb": TWO_THIRDS,
}
CANVAS = {"nunezines_11_901_a.ipynb": TWO, "gilana_13_902_a.ipynb": TWO_THIRDS}
SAVED = {
    "as it came": lambda lines: as_csv(lines).encode("utf-8-sig"),
    "semicolons": lambda lines: as_csv([*lines, [""] * 4], ";").encode("cp1252"),
    "unicode text": lambda lines: as_csv(lines, "\t").encode("utf-16"),
    "sep line": lambda lines: f"sep=;\r\n{as_csv(lines, ';')}".encode(),
    "one column": lambda lines: as_csv(
        [line.split(";") for line in as_csv(lines).splitlines()], ";"
    ).encode("cp1252"),
}
SHEETS = {
    "en": ("moodle", moodle_lines(PEOPLE, "en")),
    "es": ("moodle", moodle_lines(PEOPLE)),
    "canvas": ("canvas", canvas_lines(PEOPLE)),
}


@pytest.mark.parametrize("saved", [*SAVED, "xlsx"])
@pytest.mark.parametrize("sheet", SHEETS)
def test_a_platforms_sheet_however_excel_saved_it(tmp_path, sheet, saved):
    platform, lines = SHEETS[sheet]
    path = tmp_path / ("a.xlsx" if saved == "xlsx" else "a.csv")
    if saved == "xlsx":
        book = openpyxl.Workbook()
        for line in lines:
            book.active.append([int(x) if x[:1] == "1" and x.isdigit() else x for x in line])
        book.save(path)
    else:
        path.write_bytes(SAVED[saved](lines))
    roster = read_roster(path)
    assert (roster.platform, roster.lines) == (platform, lines)
    assert {int(person.id): person.name for person in roster.people.values()} == PEOPLE


@pytest.mark.parametrize(
    ("text", "people"),
    [
        ("Gil, Ana\n\nLuis Paz\n", ["Gil, Ana", "Luis Paz"]),
        ('Apellidos, Nombre\r\n"Gil, Ana"\r\n', ["Gil, Ana"]),
        ("Nombre\nGil, Ana\n", ["Gil, Ana"]),
        ("Ana Gil;;\nLuis Paz;;\n", ["Ana Gil", "Luis Paz"]),
        ("Apellidos;Nombre;DNI\nGil;Ana;007\n", ["Ana Gil (007)"]),
        ("Apellidos,Nombre\nGil,Ana\n", ["Ana Gil"]),
        ("Ana Gil\nAna Gil\n", ["Ana Gil (homónimo 1)", "Ana Gil (homónimo 2)"]),
        ("name,email\nAna,a@x.org\nAna,b@x.org\n", ["Ana (a@x.org)", "Ana (b@x.org)"]),
    ],
)
def test_a_plain_list(tmp_path, text, people):
    (tmp_path / "a.txt").write_bytes(text.encode())
    assert list(map(str, read_roster(tmp_path / "a.txt").people.values())) == people


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "no hay nadie"),
        (b"PK\x03\x04\0\0", "No entiendo"),
        (b"7;Ana\n8;Luis\n", "columnas tituladas"),
        (b"Nombre;ID\nAna;7\nLuis;7\n", "se repite 7"),
        (b"Identifier,Full name\nParticipant 1,Ana\n?,Luis\n", "la línea «.,Luis»"),
    ],
)
def test_a_bad_list_is_refused(tmp_path, data, message):
    (tmp_path / "a.csv").write_bytes(data)
    with pytest.raises(GradingError, match=message):
        read_roster(tmp_path / "a.csv")


def test_a_submission_is_never_guessed():
    ines, luis = Person("Inés Núñez Rey", "2024017"), Person("Luis Paz")
    anas = [Person("Ana Gil", "1"), Person("Ana Gil", "2")]
    claims = {
        Person("nunezreyines", "11", "canvas"): ines,
        Person("Núñez_Rey,_Inés"): ines,
        Person("2024017"): ines,
        Person("Inés Núñez"): None,
        Person("Inés Rey Núñez"): None,
        Person("Ana Gil"): None,
        Person("Ana Gil_2"): anas[1],
        Person("Ana Gil", "31", "moodle"): None,
        Person("Luis Paz", "21", "moodle"): None,  # one of these two is not on the list
        Person("Luis Paz", "22", "moodle"): None,
    }
    found = match(list(claims), [ines, luis, *anas])
    assert {claim: found.get(claim) for claim in claims} == claims
    assert match([Person("Ana Gil", "13", "moodle")], [Person("Ana Gil", "12", "moodle")]) == {}


@pytest.mark.parametrize("language", ["en", "es"])
def test_moodle_gets_its_own_sheet_back_with_only_the_grades_changed(tmp_path, language):
    lines = moodle_lines(PEOPLE, language)
    lines[4][4], lines[4][9] = "7,5", "- Entregó en papel"
    (tmp_path / "lista.csv").write_bytes(SAVED["semicolons"](lines))
    options = "--roster", tmp_path / "lista.csv", "--gradebook", tmp_path / "subir.csv", "--partial"
    rows = grade(tmp_path, MOODLE, *options)
    assert [(row["ID"], row["Nota"]) for row in rows] == [
        ("11", "2,5"),
        ("12", "0"),
        ("13", "0,83"),
        ("14", "0"),
    ]
    assert rows[1]["Observaciones"] == "sin entrega"
    for line, mark in zip(lines[1:], ["2.5", "0", "0.83", "7.5"], strict=True):
        line[4] = mark
    assert cells_of(tmp_path / "subir.csv") == lines


def test_an_unmatched_submission_is_listed_and_nobody_gets_a_zero_for_it(tmp_path, capsys):
    roster = save(tmp_path / "lista.csv", moodle_lines(PEOPLE))
    files = MOODLE | {"Ana Gil_99_assignsubmission_file/a.ipynb": TWO}
    options = "--gradebook", tmp_path / "subir.csv", "--feedback", tmp_path / "fb"
    *_, last = grade(tmp_path, files, "--roster", roster, *options)
    assert (last["ID"], last["Total"]) == ("99", "2")
    assert last["Observaciones"].startswith("no sé quién es")
    assert "Ana Gil_99" in capsys.readouterr().err
    assert [line[4] for line in cells_of(tmp_path / "subir.csv")[1:]] == ["2.5", "", "0", ""]
    assert len(list((tmp_path / "fb").iterdir())) == len(PEOPLE)


@pytest.mark.parametrize(
    ("tasks", "options", "place", "title", "marks"),
    [
        (["Hoja 7 (55)"], [], 5, "Hoja 7 (55)", ["20.00", "5", "0", "0", "0"]),
        (["A (1)", "B (2)"], ["--column", "b"], 6, "B (2)", ["20.00", "5", "0", "0", "0"]),
        (["A (1)", "B (2)"], [], 7, "Colas", ["10", "2.5", "0", "0", "0"]),
        ([], ["--column", "Hoja"], 5, "Hoja", ["10", "2.5", "0", "0", "0"]),
    ],
)
def test_canvas_gets_one_column_on_its_own_scale(tmp_path, tasks, options, place, title, marks):
    lines = canvas_lines(PEOPLE, tasks)
    roster, book = save(tmp_path / "lista.csv", lines), tmp_path / "subir.csv"
    rows = grade(
        tmp_path, CANVAS, "--roster", roster, "--gradebook", book, "--out-of", 10, *options
    )
    assert rows[0]["Nota"] == "2,5"
    written = cells_of(book)
    column = [line.pop(place) for line in written]
    assert (column[0], column[2:]) == (title, marks)
    assert written == [x[:place] + x[place + (title in tasks) :] for x in lines]


def test_canvas_keeps_the_marks_of_a_task_that_was_not_named(tmp_path):
    lines = canvas_lines(PEOPLE)
    lines[3][5] = "17"
    del lines[1:3]
    roster, book = save(tmp_path / "lista.csv", lines), tmp_path / "subir.csv"
    grade(tmp_path, CANVAS, "--roster", roster, "--gradebook", book)
    assert [(line[0], *line[5:7]) for line in cells_of(book)[:3]] == [
        ("Student", "Hoja 7 (55)", "Colas"),
        ("Points Possible", "", "8"),
        ("Inés Núñez", "17", "2"),
    ]


def test_feedback_says_which_part_failed(tmp_path):
    roster = save(tmp_path / "lista.csv", moodle_lines(PEOPLE))
    grade(tmp_path, MOODLE, "--roster", roster, "--feedback", tmp_path / "fb", "--partial")
    name = "Ana Gil_{}_assignsubmission_file_comentarios.txt"
    text, absent = ((tmp_path / "fb" / name.format(n)).read_text("utf-8-sig") for n in (13, 12))
    assert "Total: 0.67 de 8" in text
    assert "✗ b) P(más de tres): Has incluido el caso de exactamente tres" in text
    assert "sin entrega" in absent and "Ej." not in absent


def test_a_students_text_stays_text(tmp_path, capsys):
    names = {11: '=HYPERLINK("x")', 12: "../../\x1b[2Jfuera", 13: "@a\nb"}
    roster = save(tmp_path / "lista.csv", moodle_lines(names))
    files = {"x_11_assignsubmission_file/=1+1.pdf": "", "-2+3\x1b[2J.ipynb": TWO}
    options = "--gradebook", tmp_path / "subir.csv", "--feedback", tmp_path / "a" / "b" / "fb"
    rows = grade(tmp_path, files, "--roster", roster, *options)
    cells = [cell for row in rows for cell in row.values()]
    cells += [line[1] for line in cells_of(tmp_path / "subir.csv")]
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@"))]
    assert [path.parent.name for path in tmp_path.rglob("*.txt")] == ["fb"] * 3
    assert "\x1b[2J" not in "".join(capsys.readouterr())


def test_ctrl_c_writes_no_gradebook_and_calls_no_one_absent(tmp_path, monkeypatch):
    def only_the_first(students, loose, limits):
        return {students[0].worksheets[0]: Graded({"7.1"}, {"7.1": 9})}, True

    monkeypatch.setattr(batch, "run_all", only_the_first)
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "lista.csv", moodle_lines(PEOPLE))
    (tmp_path / "e.zip").write_bytes(zipped(MOODLE))
    assert run("grade", "e.zip", "--roster", "lista.csv", "--gradebook", "subir.csv") == 130
    assert {path.name for path in tmp_path.glob("*.csv")} == {"lista.csv", "marks.parcial.csv"}
    assert [line[1] for line in cells_of(tmp_path / "marks.parcial.csv", ";")] == ["ID", "13"]


def test_two_people_never_share_a_file():
    assert distinct_files([Person("A/b"), Person("a:b")], "x.txt") == ["A-b.txt", "a-b (2).txt"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--gradebook subir.csv", "--roster, que falta"),
        ("--roster lista.csv --gradebook lista.csv", "archivos distintos"),
        ("--roster lista.csv --csv lista.csv", "archivos distintos"),
        ("--roster lista.csv --gradebook no/subir.csv", "No puedo escribir"),
        ("--roster lista.csv --gradebook subir.csv --column ID", "Elige una columna"),
        ("--roster nada.csv", "No puedo abrir la lista"),
        ("--feedback lista.csv", "No puedo crear"),
        ("--assignment .", "registro.json"),
    ],
)
def test_bad_options_are_found_before_the_download(tmp_path, monkeypatch, capsys, options, message):
    monkeypatch.chdir(tmp_path)
    before = save(tmp_path / "lista.csv", canvas_lines(PEOPLE)).read_bytes()
    assert run("grade", "nada.zip", *options.split()) == 1
    assert message in capsys.readouterr().err
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]
