"""Every spelling of one small log gives the same customers, or an error with a way out."""

import datetime as dt
import re
import subprocess
import sys

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from colas import estimate_mean, replay
from colas.data import Log, files, logs, read_log, sample_file

ARRIVALS, SERVICES, WAITS = [0, 90, 150], [120, 45, 30], [0, 30, 15]
CLEAN = "llegada,servicio\n10,120\n100,45\n160,30\n"
FRACTIONS = ["0,999305556", "0,000347222", "0,001041667"]  # 23:59:00, 0:00:30 and 0:01:30
DAYS = ["0,00138889", "0,00052083", "0,00034722"]  # the services
WATCH = (
    "Cliente;Hora de llegada;Inicio de atención;Fin de atención\n"
    "1;9:05:30;9:05:30;9:07:30\n2;9:07:00;9:07:30;9:08:15\n3;9:08:00;9:08:15;9:08:45\n"
)


@pytest.fixture
def workbook(tmp_path):
    def workbook(**sheets):
        book = openpyxl.Workbook()
        for name, rows in sheets.items():
            page = book.create_sheet(name)
            for row in rows:
                page.append(row)
        book.save(tmp_path / "libro.xlsx")
        return tmp_path / "libro.xlsx"

    return workbook


def assert_clean(log):
    assert log.arrivals == pytest.approx(ARRIVALS, abs=1e-6)  # a spreadsheet's dates are no finer
    assert log.services == pytest.approx(SERVICES, abs=1e-9)


def table(arrivals, header="llegada;servicio", services=SERVICES):
    return "\n".join([header, *(f"{a};{s}" for a, s in zip(arrivals, services, strict=True))])


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, newline):
    log = read(WATCH.replace("\n", newline).encode(encoding))
    assert_clean(log)
    assert log.waits.tolist() == WAITS
    assert log.unit == "s"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " | "),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Llegadas\n\nFecha,12/03/2024\n" + CLEAN.replace("\n", "\n,\n\n"),
        "Llegadas; martes\n" + CLEAN.upper(),
        CLEAN.replace("160", "llegada,servicio\n160"),
        "Duración,LLEGADA\n30,160\n120,10\n45,100",
        "llegada;servicio\n10,5;120,0\n100,5;45\n160,5;30",
        'llegada,servicio\n"10,5",120\n"100,5",45\n"160,5",30',
        "llegada;servicio\n950;120,0\n1.040;45\n1.100,0;30",
        'llegada,servicio\n950,120.0\n"1,040",45\n"1,100.0",30',
        "llegada;servicio\n950;120\n1\u00a0040;45\n1 100;30",
        "llegada;servicio\n10,125;120\n100,125;45\n160,125;30",
        "llegada,servicio\n10.125,120\n100.125,45\n160.125,30",
        "llegada (s),servicio (min)\n10,2\n100,0.75\n160,0.5",
        "arrivalTime,serviceTime,queue_size_at_arrival\n1e1,120,0\n1e2,45,1\n160,30,1",
        'llegada,servicio,nota\n10,120,"una\nlarga"\n100,45\n160,30,,',
        "timestamp,duration_ms\n1700000000000,120000\n1700000090000,45000\n1700000150000,30000",
        "llegada,servicio,nota\n10,120,a\0b\n100,45,\n160,30,",
        "llegada;servicio\n10s;2 min\n100s;0,75 min\n160s;0,5 min",
        *(CLEAN.replace("servicio", "duración").encode(page) for page in ("cp850", "mac_roman")),
        CLEAN.replace("servicio", "duraciÃ³n"),
        "Fecha;Hora;Servicio\n31/12/2024;23:59;120\n1/1/2025;0:00:30;45\n;0:01:30;30",
        table(["0", "1,3", "2.30"], "llegada (mm.ss);servicio"),
        table(["9.15.10", "9.16.40", "9.17.40"], services=["2 min", "45s", "0'30''"]),
        table(["9.15.10", "9.16.40", "9.17.40"], services=["0.02.00", "0.00.45", "0.00.30"]),
        table(["0:00", "1:30", "2:30"], "llegada (mm:ss);servicio"),
        table(["9:00", "9:01:30", "9:02:30"], "hora;atención (min)", ["2", "0,75", "0,5"]),
        table(["9:00", "9:01:30", "9:02:30"], "hora;duración (mm:ss)", ["2:00", "0:45", "0:30"]),
        table(["9:00", "9:01:30", "9:02:30"], services=["0:02:00", "0:00:45", "0:00:30"]),
    ],
)
def test_layouts(read, content):
    assert_clean(read(content))


@pytest.mark.parametrize(
    "arrivals",
    [
        ["23:59:00", "0:00:30", "00:01:30"],
        ["23:59:00", "24:00:30", "24:01:30"],
        ["11:59 PM", "12:00:30 AM", "12:01:30am"],
        ["11:59:00 a. m.", "12:00:30\u202fp.\u00a0m.", "12:01:30 p.m."],
        ["12:59:00", "1:00:30", "1:01:30"],
        ["9.11.30", "9.13.00", "09.14.00"],
        ["9.59.00,5", "10:00:30.5", "10.01.30.5"],
        ["11.59 a. m.", "12.00.30 p. m.", "12.01.30pm"],
        ["1 p. m.", "1:01:30 p. m.", "13.02.30 h"],
        ["9h59", "10h00m30s", "10 h 1 min 30 s"],
        ["10h", "10h01'30\"", "10H02m30"],
        ["13.03.24 23.59", "14.03.2024 0.00.30", "14/03/2024 0h01m30s"],
        ["9:00:00,25", "9:01:30.25", "9:02:30.250"],
        ["2024-02-29 23:59:00", "2024-03-01T00:00:30", "2024/03/01 00:01:30"],
        ["2024-03-31T01:59:00+01:00", "2024-03-31T03:00:30+0200", "2024-03-31T01:01:30Z"],
        ["13/03/2024 23:59", "14/03/2024 0:00:30", "14.03.24 0:01:30"],
        ["3/13/2024 11:59 PM", "3/14/2024, 12:00:30 AM", "3/14/24 12:01:30 AM"],
        ["01/02/2024 9:00", "01/02/2024 9:01:30", "01/02/2024 9:02:30"],
        ["martes, 30 de abril de 2024 23:59", "1-may-24 0:00:30", "May 1, 2024 0:01:30"],
        ["2024-03-01", "2024-03-01 00:01:30", "20240301T00:02:30"],
    ],
)
@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (1, 0, 2), (1, 2, 0)])
def test_clocks_and_dates_in_any_order(read, arrivals, order):
    assert_clean(read(table([arrivals[i] for i in order], services=[SERVICES[i] for i in order])))


@given(st.integers(0, 86399), st.lists(st.integers(0, 20_000), min_size=1, max_size=30))
def test_a_clock_in_order_is_followed_for_days(tmp_path_factory, first, gaps):
    instants = np.cumsum([0, *gaps])
    clock = [dt.datetime(2024, 1, 1) + dt.timedelta(seconds=int(first + t)) for t in instants]
    path = tmp_path_factory.mktemp("clock") / "registro.csv"
    path.write_text("llegada\n" + "\n".join(f"{t:%I:%M:%S %p}" for t in clock))
    assert read_log(path).arrivals.tolist() == instants.tolist()


def test_unformatted_start_and_end(workbook):
    rows = [[(32730 + t) / 86400 for t in row] for row in [(0, 0, 120), (90, 120, 165)]]
    log = read_log(workbook(a=[["llegada", "inicio", "fin"], *rows]), unit="d")
    assert (log.unit, log.services.tolist(), log.waits.tolist()) == ("s", [120, 45], [0, 30])


def test_short_times_are_not_taken_for_days(read):
    assert read("hora,servicio\n9:00,0.01234\n9:01,0.5").services.tolist() == [0.01234, 0.5]
    assert read("llegada\n0\n0.1234").arrivals.tolist() == [0, 0.1234]
    assert read("llegada\n0\n0.123456", unit="s").arrivals.tolist() == [0, 0.123456]


def test_dotted_dates_stay_dates(read):
    for content in ["fecha\n24.03.24\n25.03.24", "llegada\n24.03.2024\n25.03.2024"]:
        assert read(content).arrivals.tolist() == [0, 86400]


@pytest.mark.parametrize("mark", [".", ",", ""])
def test_a_clock_written_as_a_number_is_pointed_out(read, mark):
    rows = "\n".join(f"{t // 60}{mark}{t % 60:02};1" for t in range(540, 660, 7))
    with pytest.warns(UserWarning, match=r"«llegada».*\(hh:mm\)"):
        read(f"llegada;n\n{rows}")
    if mark:
        assert np.diff(read(f"llegada (hh:mm);n\n{rows}").arrivals).tolist() == [420] * 17


def test_a_long_break_is_not_midnight(read):
    assert read("hora\n7:00\n8:00\n21:00").arrivals.tolist() == [0, 3600, 14 * 3600]


def test_a_service_can_cross_midnight(read):
    log = read("llegada,inicio,fin\n23:59:00,23:59:50,0:00:20\n23:59:30,0:00:20,0:01:00")
    assert (log.waits.tolist(), log.services.tolist()) == ([50, 50], [30, 40])


def test_numbers_keep_their_unit(read):
    log = read("llegada_min,servicio_s\n1,30\n3,90")
    assert (log.unit, log.arrivals.tolist(), log.services.tolist()) == ("min", [0, 2], [0.5, 1.5])
    assert read(CLEAN).unit is None


def test_a_row_of_units_belongs_to_the_header(read):
    content = "n;llegada;servicio\n-;(mm:ss);min\n1;0:10;2\n2;1:40;0,75\n3;2:40;0,5"
    assert_clean(read(content))
    assert_clean(read(content, service="servicio"))


def test_one_column_with_decimal_commas(read):
    log = read("llegada\n0,5\n2\n3,25")
    assert (log.arrivals.tolist(), log.services) == ([0, 1.5, 2.75], None)


@pytest.mark.parametrize(
    "content",
    [
        "id_number,node,arrival_date,waiting_time,service_start_date,service_time,"
        "service_end_date,exit_date,queue_size_at_arrival,record_type\n"
        "2,1,100,30,130,45,175,175,1,service\n1,1,10,0,10,120,130,130,0,service\n"
        "3,1,160,15,175,30,205,205,1,service",
        '"","name","start_time","end_time","activity_time","finished","replication"\n'
        '"1","c0",10,130,120,TRUE,1\n"2","c1",100,175,45,TRUE,1\n"3","c2",160,205,30,TRUE,1',
        "arrivals,service,departures,waiting,system_time,server\n"
        "10,120,130,0,120,1\n100,45,175,30,75,1\n160,30,205,15,45,1",
    ],
    ids=["ciw", "simmer", "queuecomputer"],
)
def test_other_tools(read, content):
    log = read(content)
    assert_clean(log)
    assert log.waits.tolist() == WAITS


def test_an_unfinished_customer_still_arrived(read):
    with pytest.warns(UserWarning, match="filas 3, 4"):
        log = read("start_time,end_time,activity_time,finished\n0,2,2,TRUE\n1,NA,1,\n3,3,0,FALSE")
    assert log.arrivals.tolist() == [0, 1, 3]
    np.testing.assert_array_equal(log.services, [2, np.nan, np.nan])
    assert "filas 3, 4" in repr(log)


@pytest.mark.parametrize("formula", [False, True])
def test_a_customer_who_left_can_be_left_out(read, formula):
    rows = [*WATCH.splitlines(), "4;9:07:10;;"]
    if formula:
        durations = ["Duración", *SERVICES, 0]
        rows = [f"{row};{duration}" for row, duration in zip(rows, durations, strict=True)]
    with pytest.warns(UserWarning, match=r"fila 5.*served\(\)"):
        log = read("\n".join(rows))
    with pytest.raises(ValueError, match=r"sin atender.*served\(\)"):
        replay(log.arrivals, log.services)
    with pytest.raises(ValueError, match=r"sin atender.*served\(\)"):
        estimate_mean(log.waits)
    served = log.served()
    assert_clean(served)
    assert replay(served.arrivals, served.services).Wq == pytest.approx(15)
    with pytest.raises(ValueError, match="ningún servicio"):
        Log([0, 1]).served()


@pytest.mark.parametrize("unused", ["{};;;", "{}", "{};-;0:00:00;0", "Nota {}: llovía;;;"])
def test_unused_rows_at_the_foot_are_left_out_and_listed(read, unused):
    log = read(WATCH + "\n".join(unused.format(n) for n in range(4, 101)))
    assert_clean(log)
    assert "filas 5, 6, 7, 8, 9… (97 en total)" in " ".join(log.notes)


@pytest.mark.parametrize(
    ("clean", "bad"),
    [(WATCH, "9;;;"), (WATCH, "9;luego;;"), (WATCH, "9;;9:09:00;9:10:00"), (CLEAN, "luego,1"),
     (CLEAN, "5,-1"), (CLEAN, "Total,195"), (CLEAN, "Media,65")],
)  # fmt: skip
def test_the_suggested_skip_covers_every_such_row(read, clean, bad):
    *top, last = clean.splitlines()
    content = "\n".join([*top, bad, bad, last])
    with pytest.raises(ValueError, match=re.escape("skip=[4, 5].")):
        read(content)
    assert_clean(read(content, skip=[4, 5]))


def test_a_run_of_rows_is_skipped_as_a_range(read):
    with pytest.raises(ValueError, match=re.escape("skip=range(5, 65).")):
        read(CLEAN + ",7\n" * 60)
    assert_clean(read(CLEAN + ",7\n" * 60, skip=range(5, 65)))


def test_a_priority_is_not_a_summary(read):
    assert len(read("prioridad,llegada\nmedia,1\nalta,2\nmedia,3")) == 3


def test_mixed_queues_are_pointed_out(read):
    with pytest.warns(UserWarning, match="«node»"):
        read("node,arrival_date\n1,0\n2,1")


def test_days_without_dates_are_pointed_out(read):
    morning = [f"{hour}:{minute}0" for hour in (9, 10) for minute in range(6)]
    with pytest.warns(UserWarning, match="fila 14.*«fecha»"):
        read("\n".join(["hora", *morning, *morning]))


@pytest.mark.parametrize(
    "header", ["Llegada a la cola;Inicio del servicio;Fin del servicio", "Entra;Empieza;Acaba"]
)
def test_everyday_names(read, header):
    assert_clean(read(f"n;{header}\n" + WATCH.split("\n", 1)[1]))


@pytest.mark.parametrize("others", ["Inicio;Fin", "Inicio de atención;Fin de atención"])
def test_the_start_of_service_does_not_pass_for_a_misspelt_arrival(read, others):
    content = f"n;Llegda;{others}\n" + WATCH.split("\n", 1)[1]
    with pytest.raises(ValueError, match=r"«Llegda».*arrival="):
        read(content)
    assert_clean(read(content, arrival="Llegda"))


def test_minutes_and_seconds_that_a_spreadsheet_took_for_hours(read, workbook):
    header = "llegada (mm:ss);servicio"
    typed = [dt.timedelta(hours=24, minutes=t) for t in ARRIVALS]
    assert_clean(read_log(workbook(a=[header.split(";"), *zip(typed, SERVICES, strict=True)])))
    saved = read("llegada (mm:ss)\n23:00\n24:30:00\n25:30:00\n26:07:00")
    assert saved.arrivals.tolist() == [0, 90, 150, 187]
    assert_clean(read(table(["1:00:00", "1:01:30", "1:02:30"], header)))
    assert read("llegada (mm:ss)\n0:01:00\n0:02:00\n0:04:00").arrivals.tolist() == [0, 60, 180]


def test_one_time_without_seconds_does_not_describe_its_column(read):
    assert "horas, minutos y segundos" in repr(read(table(["9:00", "9:01:30", "9:02:30"])))


@pytest.mark.parametrize(
    ("row", "message"),
    [("9:30;10:30;10:31", "espera de la fila 12 dura 60"), ("10:30;10:30;11:31", "servicio.*61")],
)
def test_a_mistyped_hour_is_pointed_out(read, row, message):
    rows = [f"10:1{i};10:1{i};10:{11 + i}" for i in range(10)]
    with pytest.warns(UserWarning, match=message):
        read("\n".join(["llegada;inicio;fin", *rows, row]))


def test_a_departure_alone_is_not_a_service(read):
    assert read("llegada,salida\n0,5\n1,9").services is None


def test_the_log_shows_what_was_read(read):
    shown = repr(read(WATCH))
    for part in ["Hora de llegada", "Inicio de atención", "punto y coma", "3 llegadas en 150 s"]:
        assert part in shown
    assert "Omitido con skip: fila 5" in repr(read(CLEAN + "Total,195", skip=[5]))


@pytest.mark.parametrize(
    ("content", "message", "way_out"),
    [
        (
            table(["1/2/24 23:59", "2/2/24 0:00:30", "2/2/24 0:01:30"]),
            "Fila 2.*día o el mes.*dayfirst=True",
            {"dayfirst": True},
        ),
        (
            table(["1/1/24 23:59", "1/2/24 0:00:30", "1/2/24 0:01:30"]),
            "Fila 3.*dayfirst=False",
            {"dayfirst": False},
        ),
        (table(["950", "1.040", "1.100"]), "Fila 3.*«1.040».*decimal=','", {"decimal": ","}),
        (CLEAN + "\n170,-3", r"Fila 6.*«servicio».*negativa.*skip=\[6\]", {"skip": [6]}),
        (CLEAN + "Total,195", "Fila 5.*resumen", {"skip": 5}),
        (CLEAN + "luego,195", "Fila 5.*«luego» no es un número", {"skip": [5]}),
        ("n,llegada,servicio\n1,0,120\n2,90,45\n3,150,30\nSuma,240,195", "Fila 5", {"skip": [5]}),
        (
            table([45352.375 + t / 86400 for t in ARRIVALS]),
            "Fila 2.*Excel.*unit='d'",
            {"unit": "d"},
        ),
        (table(FRACTIONS), "Fila 2.*Excel.*unit='d'", {"unit": "d"}),
        (table(FRACTIONS, services=DAYS), "Fila 2.*Excel.*unit='d'", {"unit": "d"}),
        (table(FRACTIONS, "llegada (hh:mm:ss);servicio"), "Excel", {"unit": "d"}),
        (table([45352.5 + t / 86400 for t in ARRIVALS], services=DAYS), "Excel", {"unit": "d"}),
        (
            table(["9:00", "9:01:30", "9:02:30"], services=DAYS),
            "Fila 2.*«servicio».*Excel.*service_unit='d'",
            {"service_unit": "d"},
        ),
        (table(["9.05.10", "9.06.40", "9.07.40"]), "hora o una fecha.*unit='h'", {"unit": "h"}),
        (WATCH + "4;9.69.00;;", "Fila 5.*«9.69.00» no es una hora", {"skip": [5]}),
        (WATCH + "4;0,380208333;;", "Fila 5.*no es una hora", {"skip": [5]}),
        (CLEAN + ",7", "Fila 5.*vacía", {"skip": [5]}),
        (CLEAN + "inf,7", "Fila 5", {"skip": [5]}),
        (CLEAN + "170,5,7", "Fila 5.*3 celdas", {"skip": [5]}),
        (WATCH + "4;9:09:00;9:10:00;9:09:30", "Fila 5.*«Fin de atención».*anterior", {"skip": [5]}),
        (WATCH + "4;9:09:00;9:08:50;9:09:30", "Fila 5.*«Inicio de.*anterior", {"skip": [5]}),
        (WATCH + "4;9:69:00;9:10:00;9:11:00", "Fila 5.*no es una hora", {"skip": [5]}),
        (
            CLEAN.replace("servicio", "servicio,duración"),
            "«servicio», «duración».*service=",
            {"service": "Servicio"},
        ),
        (
            CLEAN.replace("llegada", "cuándo"),
            "«cuándo», «servicio».*arrival=",
            {"arrival": "cuando"},
        ),
        (
            table(["9:00", "9:01:30", "9:02:30"], services=["2:00", "0:45", "0:30"]),
            r"Fila 2.*\(mm:ss\)",
            {"service_unit": "minutos"},
        ),
        ("llegada,servicio (min)\n0,2\n90,0.75\n150,0.5", "unit=", {"unit": "s"}),
        (
            "llegada,atención,fin\n9:00:00,9:00:00,9:02:00\n9:01:30,9:02:00,9:02:45\n"
            "9:02:30,9:02:45,9:03:15",
            "parece una hora.*start='atención'",
            {"start": "atención"},
        ),
    ],
)
def test_an_error_names_the_place_and_a_way_out_that_works(read, content, message, way_out):
    with pytest.raises(ValueError, match=message):
        read(content)
    assert_clean(read(content, **way_out))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "vacío"),
        ("llegada,servicio\n\n", "no tiene datos"),
        ("1,2\n3,4", "cabecera"),
        (b"PK\x03\x04 roto", "dañado"),
        (b"\xd0\xcf\x11\xe0 xls", "xlsx"),
        (bytes(range(256)), "dañado"),
        ('llegada,nota\n1,"sin cerrar\n2,b\n3,c', "Fila 2.*comillas"),
        ("llegada\n30/02/2024 9:00", "Fila 2.*fecha válida"),
        ("llegada\n13/02/2024 9:00\n02/14/2024 9:00", "fecha válida"),
        ("llegada\n2024-02-01 9:00\n9:05", "Fila 3.*fecha"),
        ("llegada\n2024-02-01 9:00Z\n2024-02-01 9:05", "Fila 3.*zona"),
        ("llegada\n9:00\n1:00\n18:00\n17:00\n23:00", "Fila 3.*«fecha»"),
        ("llegada,inicio,fin\n9:00,1,2", "horas y la otra números"),
        ("llegada,inicio,fin\n2024-02-01 9:00Z,2024-02-01 9:05,2024-02-01 9:06", "zona"),
    ],
)
def test_what_cannot_be_read(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(
    "option",
    [{"unit": "siglos"}, {"decimal": ";"}, {"dayfirst": "sí"}, {"arrival": 0}, {"service": "x"},
     {"skip": ["a"]}, {"encoding": "marciano"}],
)  # fmt: skip
def test_a_bad_argument_is_named(read, option):
    with pytest.raises((ValueError, TypeError), match=next(iter(option))):
        read(CLEAN, **option)


@pytest.mark.parametrize(
    "arrivals",
    [
        [1.125, 91.125, 151.125],
        [dt.time(23, 59), dt.time(0, 0, 30), "0:01:30"],
        [dt.datetime(2024, 2, 1) + dt.timedelta(seconds=t - 90) for t in ARRIVALS],
        [dt.timedelta(hours=24, seconds=t - 90) for t in ARRIVALS],
    ],
)
@pytest.mark.parametrize("services", [SERVICES, [dt.timedelta(seconds=s) for s in SERVICES]])
def test_workbooks(workbook, arrivals, services):
    rows = [["Título"], [], [None, "Llegada (s)", "Duración"]]
    rows += [[None, *row] for row in zip(arrivals, services, strict=True)]
    assert_clean(read_log(workbook(notas=[["Medido el martes"]], datos=rows)))


def test_two_sheets_need_a_choice(workbook):
    path = workbook(lunes=[["llegada"], [1], [2]], martes=[["llegada"], [1], [5]])
    with pytest.raises(ValueError, match=r"martes.*sheet='lunes'"):
        read_log(path)
    assert read_log(path, sheet="martes").arrivals.tolist() == [0, 4]


@pytest.mark.parametrize("limit", ["MOST_BYTES", "MOST_ROWS", "MOST_UNPACKED_BYTES"])
def test_limits(read, workbook, monkeypatch, limit):
    monkeypatch.setattr(files, limit, 3)
    with pytest.raises(ValueError, match="límite"):
        read_log(workbook(a=[["llegada"]])) if "UNPACKED" in limit else read(CLEAN)


def test_a_missing_file_or_extra(read, monkeypatch):
    with pytest.raises(FileNotFoundError, match=r"nada\.csv"):
        read_log("nada.csv")
    monkeypatch.setattr(logs, "find_spec", lambda name: None)
    with pytest.raises(ImportError, match=r"colas-libro\[data\]"):
        read(CLEAN)


def test_fit_needs_no_pandas():
    code = "import sys; sys.modules['pandas'] = None; import colas; colas.fit(colas.Log(range(20)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_log_is_validated_and_can_be_cut():
    part = Log([5, 6, 8, 9], [1, 2, 3, 4]).between(1, 4)
    assert (part.arrivals.tolist(), part.services.tolist()) == ([0, 2], [2, 3])
    for bad in [([],), ([0, np.inf],), ([0, 1], [1]), ([0, 1], [1, -1])]:
        with pytest.raises(ValueError):
            Log(*bad)


@pytest.mark.parametrize("name", ["poisson.csv", "rafagas.csv"])
def test_the_books_logs_agree_with_numpy(name):
    _, arrival, start, end = np.loadtxt(sample_file(name), delimiter=",", skiprows=1).T
    log = read_log(sample_file(name))
    assert log.arrivals == pytest.approx(arrival - arrival[0])
    assert log.services == pytest.approx(end - start)
    assert log.waits == pytest.approx(start - arrival)
