"""One invented morning, kept in every shape. A doubt is settled as its message suggests."""

import ast
import random
import re
import traceback
import warnings
from pathlib import Path

import numpy as np
import pytest

from colas.data import Log, fit

pytestmark = pytest.mark.filterwarnings("error::UserWarning:.*conftest")  # those of read_log

LOGS = Path(__file__).parent / "logs"
GAPS = [40, 95, 12, 230, 61, 18, 150, 33, 305, 77, 9, 124, 48, 190, 26, 88]
SERVICES = [70, 45, 110, 62, 95, 38, 81, 54, 120, 66, 49, 73, 101, 58, 84, 42]
WAITS = [0, 0, 33, 0, 1, 78, 0, 48, 0, 43, 100, 25, 50, 0, 32, 28]
ARRIVALS = np.cumsum(GAPS)
STARTS = ARRIVALS + WAITS
ENDS = STARTS + SERVICES
NUMBERS = range(1, 17)
COUNTS = [0, 7, 3, 9, 4, 6, 11, 5, 2, 8, 6, 0]
SLOTS = 900 * np.arange(12)
EVENTS = sorted(
    (t, stage, who)
    for stage, instants in enumerate([ARRIVALS, STARTS, ENDS])
    for who, t in enumerate(instants, 1)
)


def clock(seconds, since=9 * 3600):
    return [f"{t // 3600}:{t // 60 % 60:02}:{t % 60:02}" for t in np.add(seconds, since)]


def minutes(seconds):
    return [text[:-3] for text in clock(seconds)]


def table(header, *columns):
    return "\n".join([header, *(";".join(map(str, row)) for row in zip(*columns, strict=True))])


def events(header, labels, rows=EVENTS):
    times, stages, who = zip(*rows, strict=True)
    return table(header, clock(times), [labels[s] for s in stages], [f"c{i}" for i in who])


def suggested(message):
    """The arguments that a message spells out, in order."""
    found = re.findall(r"(\w+)=('[^']*'|True|False|\[[\d, ]*\]|\{.*?\})", str(message))
    return [(name, ast.literal_eval(value)) for name, value in found]


def settle(read, content, *ways):
    """Reads after one error or warning for each of `ways`, which that message must suggest."""
    options = {}
    for way in ways:
        with pytest.raises((ValueError, UserWarning)) as doubt:
            read(content, **options)
        assert all(item in suggested(doubt.value) for item in way.items()), doubt.value
        options |= way
    return read(content, **options)


def assert_morning(log, services=True, waits=True):
    assert log.arrivals == pytest.approx(ARRIVALS - 40)
    assert log.services == (pytest.approx(SERVICES) if services else None)
    assert log.waits == (pytest.approx(WAITS) if waits else None)


NIGHTS = {"sessions": True}
KEPT = [  # file, ways out, shape, arrivals, mean gap, mean service
    ("fecha_en_vez_de_hora.csv", [{"arrival": "Entry Time"}, NIGHTS], "instants", 36, 600, None),
    ("fecha_hora_de_registro.csv", [{"arrival": "Hora de registro"}, NIGHTS], "instants", 36, 600,
     60 * 154 / 36),
    ("entre_llegadas.csv", [], "gaps", 30, 102 / 29, 85 / 30),
    ("tiempo_de_llegada_es_hueco.csv", [{"gaps": "Tiempo de llegada (min)"}], "gaps", 30, 102 / 29,
     85 / 30),
    ("conteos.csv", [], "counts", 134, 7200 / 134, None),
    ("conteos_clientes.csv", [], "counts", 134, 7200 / 134, None),
    ("dos_dias.csv", [NIGHTS], "instants", 40, (1286 + 952) / 38, 73.75),
    ("hhmm.csv", [{"unit": "hh:mm"}], "instants", 18, 600, None),
    ("inicio_y_fin.csv", [], "instants", 12, 180, 120),
    ("eventos.csv", [], "events", 12, 240, 120),
    ("access.log", [], "instants", 12, 4, None),
]  # fmt: skip


@pytest.mark.parametrize(("name", "ways", "shape", "n", "gap", "service"), KEPT)
def test_logs_as_people_keep_them(read, name, ways, shape, n, gap, service):
    log = settle(read, (LOGS / name).read_bytes(), *ways)
    result = fit(log)
    assert (log.shape, len(log)) == (shape, n)
    assert (1 / result.lam, result.service_mean) == pytest.approx((gap, service))
    assert not (result.poisson and result.arrival_scv == 0)


@pytest.mark.parametrize("name", ["conteos.csv", "dos_dias.csv"])
def test_counts_and_sessions_are_drawn(read, name):
    result = fit(read((LOGS / name).read_bytes(), sessions=True))
    assert result.plot().png.startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("content", "ways"),
    [
        (table("Tiempo entre llegadas;Servicio", GAPS, SERVICES), []),
        (table("RN for IAT;IAT;Service time", SERVICES, ["-", *GAPS[1:]], SERVICES), []),
        (table("interarrival;service", [*GAPS[1:], ""], SERVICES), []),
        (table("Hueco;Duración", clock(GAPS, 0), clock(SERVICES, 0)), []),
        (table("Entre llegadas (s);Inicio;Fin", GAPS, clock(STARTS), clock(ENDS)), []),
        (table("Hueco;Duración", *([t[2:] for t in clock(x, 0)] for x in (GAPS, SERVICES))),
         [{"unit": "mm:ss"}]),
        (table("Hueco;Duración", *([t[2:].replace(":", ".") for t in clock(x, 0)]
                                   for x in (GAPS, SERVICES))),
         [{"unit": "mm:ss"}, {"service_unit": "mm:ss"}]),
        (table("Llegada;Servicio", GAPS, SERVICES), [{"gaps": "Llegada"}]),
        (table("Llegada;Servicio", clock(GAPS, 0), SERVICES), [{"gaps": "Llegada"}]),
        (table("n;Intervalo;Servicio", NUMBERS, GAPS, SERVICES), [{"gaps": "Intervalo"}]),
    ],
)  # fmt: skip
def test_gaps(read, content, ways):
    log = settle(read, content, *ways)
    assert_morning(log, waits=False)
    assert "hueco desde la llegada anterior" in repr(log)


def test_a_simulation_table_has_waits(read):
    assert_morning(read(table("Entre llegadas;Inicio;Fin", GAPS, STARTS, ENDS)))
    both = table("Entre llegadas;Llegada;Inicio;Fin", GAPS, ARRIVALS, STARTS, ENDS)
    assert_morning(read(both))
    assert_morning(read(both, gaps="Entre llegadas"))


def test_a_name_and_its_values_in_conflict(read):
    with pytest.raises(ValueError, match="gaps='Entre llegadas'"):
        read(table("Entre llegadas", GAPS), arrival="Entre llegadas")
    with pytest.warns(UserWarning, match="gaps='x'"):
        read(table("x", GAPS), arrival="x")
    rising = table("Entre llegadas", ARRIVALS)
    assert_morning(settle(read, rising, {"arrival": "Entre llegadas"}), False, False)
    assert settle(read, rising, {"gaps": "Entre llegadas"}).gaps.tolist() == list(ARRIVALS[1:])


@pytest.mark.parametrize("seed", range(20))
def test_shuffled_instants_are_still_instants(read, seed):
    order = np.random.default_rng(seed).permutation(16)
    for spell in (list, clock):
        columns = [spell(x[order]) for x in (ARRIVALS, STARTS, ENDS)]
        assert_morning(read(table("llegada;inicio;fin", *columns)))
        pair = table("llegada;servicio", columns[0], np.take(SERVICES, order))
        assert_morning(read(pair), waits=False)
    with pytest.warns(UserWarning, match="Se ha leído como instantes"):
        assert_morning(read(table("llegada", ARRIVALS[order])), False, False)
    assert_morning(read(table("llegada", ARRIVALS[order]), arrival="llegada"), False, False)


RANGES = [f"{a:0>5}-{b:0>5}" for a, b in zip(minutes(SLOTS), minutes(SLOTS + 900), strict=True)]


@pytest.mark.parametrize(
    ("content", "ways"),
    [
        (table("Hora;Llegadas", minutes(SLOTS), COUNTS), []),
        (table("Hora;Nº de clientes", minutes(SLOTS)[::-1], COUNTS[::-1]), []),
        (table("Date;Interval;Calls Offered;Calls Answered;AHT", ["3/17/2025"] * 12, RANGES, COUNTS,
               COUNTS[::-1], SERVICES[:12]), []),
        (table("Hora;Llegadas\n-;(n)", minutes(SLOTS), [f"{n:.2E}" for n in COUNTS]), []),
        (table("Inicio;Fin;Llamadas", minutes(SLOTS), minutes(SLOTS + 900), COUNTS), []),
        (table("Franja;Llamadas recibidas", [*RANGES, "Total"], [*COUNTS, 61]), [{"skip": [14]}]),
        (table("Hora (hhmm);Llegadas", [t.replace(":", "") for t in minutes(SLOTS)], COUNTS), []),
        (table("Hora;Lunes;Martes", minutes(SLOTS), COUNTS[::-1], COUNTS), [{"counts": "Martes"}]),
        (table("Hora de llegada;Cantidad", minutes(SLOTS), COUNTS), [{"counts": "Cantidad"}]),
        (table("Time;Calls;Handle time", minutes(SLOTS), COUNTS, COUNTS), [{"counts": "Calls"}]),
        (table("", minutes(SLOTS), COUNTS), [{"counts": "columna 2"}]),
        (table("Hora;Cola;Llamadas", minutes(SLOTS.repeat(2)), ["Ventas", "Bajas"] * 12,
               np.ravel([COUNTS, COUNTS[::-1]], "F")), [{"where": {"Cola": "Ventas"}}]),
    ],
)  # fmt: skip
def test_counts(read, content, ways):
    log = settle(read, content, *ways)
    assert (log.shape, log.interval, log.services) == ("counts", 900, None)
    assert log.arrivals.tolist() == SLOTS.repeat(COUNTS).tolist()
    assert fit(log).lam == pytest.approx(61 / (3 * 3600))
    assert fit(log).rate_by_hour == pytest.approx({9: 19, 10: 26, 11: 16})


@pytest.mark.parametrize(
    ("content", "ways", "unit", "interval"),
    [
        (table("Minuto;Llegadas", range(1, 13), COUNTS), [], "min", 1),
        (table("Hora;Clientes", range(8, 20), COUNTS), [], "s", 3600),
        (table("Hora;Clientes", [f"{h}-{h + 1}" for h in range(8, 20)], COUNTS), [], "s", 3600),
        (table("Fecha;Pacientes", [f"{d}/3/25" for d in range(10, 22)], COUNTS), [], "s", 86400),
        (table("Llegadas", COUNTS), [{"counts": "Llegadas"}], None, 1),
    ],
)
def test_the_length_of_an_interval(read, content, ways, unit, interval):
    log = settle(read, content, *ways)
    assert (len(log), log.unit, log.interval, log.open_time) == (61, unit, interval, 12 * interval)


def test_a_count_has_no_decimals(read):
    for thousand in ("1.200", "1,200", "1 200", "1200.0"):
        assert len(read(f"hora;llamadas\n9:00;{thousand}\n10:00;7\n11:00;9\n12:00;4")) == 1220


@pytest.mark.parametrize("zeros", [".000", ",000", ",0"])
def test_a_count_may_be_shown_with_decimals(read, zeros):
    assert len(read(table("Hora;Llegadas", minutes(SLOTS), [f"{n}{zeros}" for n in COUNTS]))) == 61


def test_counts_are_cut_in_whole_intervals(read):
    part = read(table("Hora;Llegadas", minutes(SLOTS), COUNTS)).between(0, 2000)
    assert (len(part), part.open_time) == (10, 2700)
    with pytest.raises(ValueError, match="no tiene huecos"):
        fit(part).plot_gaps()


def test_appointments_on_a_grid_are_customers(read):
    assert len(read(table("Hora;Paciente", minutes(SLOTS), range(12, 0, -1)))) == 12
    assert len(read(table("Hora;Edad;Duración (min)", minutes(SLOTS), COUNTS, COUNTS))) == 12
    ages = table("Hora;Edad", minutes(SLOTS), COUNTS)
    assert len(settle(read, ages, {"arrival": "Hora"})) == 12


@pytest.mark.parametrize(
    ("content", "ways"),
    [
        (events("hora;evento;cliente", ["llegada", "inicio", "salida"]), []),
        (events("time;what;who", ["arrives", "starts service", "leaves"]), []),
        (events("Reloj;Suceso;Id", ["Llega", "Inicio de servicio", "Fin"], EVENTS[::-1]), []),
        (events("", ["llegada", "inicio", "fin"]), []),
        (
            events("t;tipo;id", "ASD"),
            [{"event": "tipo"}, {"arrival": "A", "start": "S", "end": "D"}],
        ),
    ],
)
def test_events(read, content, ways):
    log = settle(read, content, *ways)
    assert_morning(log)
    assert log.shape == "events"


def test_events_of_customers_who_were_there_or_come_back(read):
    header, labels = "hora;evento;cliente", ["llegada", "inicio", "fin"]
    assert_morning(read(events(header, labels, [(t, s, who % 5) for t, s, who in EVENTS])))
    with pytest.warns(UserWarning, match="sin llegada: fila 2"):
        assert_morning(read(events(header, labels, [(5, 2, 99), *EVENTS])))
    with pytest.warns(UserWarning, match="Falta el servicio"):
        assert np.isnan(read(events(header, labels, EVENTS[:-1])).services[-1])
    assert_morning(settle(read, events(header, labels, [*EVENTS, (1700, 2, 16)]), {"skip": [50]}))


def test_events_with_no_customer_give_arrivals(read):
    times, stages, _ = zip(*(e for e in EVENTS if e[1] != 1), strict=True)
    content = table("Hora;Tipo", clock(times), ["L S"[s] for s in stages])
    log = settle(read, content, {"event": "Tipo"}, {"arrival": "L", "end": "S"})
    assert_morning(log, False, False)
    assert "customer=" in repr(log)


def test_classes_are_not_events(read):
    content = table("Hora;Tipo;Cliente", clock(ARRIVALS), "XY" * 8, NUMBERS)
    assert_morning(read(content), False, False)
    assert read(content, where={"tipo": "y"}).gaps.tolist() == np.diff(ARRIVALS[1::2]).tolist()


def test_one_node_out_of_several(read):
    columns = (np.tile(x, 2) for x in (ARRIVALS, STARTS, ENDS))
    content = table("node;arrival_date;service_start_date;exit_date", [1] * 16 + [2] * 16, *columns)
    with pytest.warns(UserWarning) as caught:
        read(content)
    assert ("where", {"node": "1"}) in suggested(caught[-1].message)
    for value in ("1", 2, 2.0, [2, 3]):
        assert_morning(read(content, where={"node": value}))


@pytest.mark.parametrize("width", [5, 6])
def test_clocks_without_colons(read, width):
    columns = [
        [t.replace(":", "").zfill(width) for t in clock(x)] for x in (ARRIVALS, STARTS, ENDS)
    ]
    assert_morning(read(table("llegada (hhmmss);inicio (hhmmss);fin (hhmmss)", *columns)))
    assert_morning(settle(read, table("llegada;inicio;fin", *columns), {"unit": "hh:mm"}))


def test_numbers_that_only_look_like_a_clock(read):
    content = (LOGS / "hhmm.csv").read_text()
    assert settle(read, re.sub(r"(\d)\b", r"\1.0", content), {"unit": "hh:mm"}).gaps[5] == 600
    assert settle(read, content, {"unit": "min"}).arrivals[-1] == 250
    assert read(table("llegada", range(100, 2000, 50))).arrivals[-1] == 1850


def test_start_and_end_with_no_arrival(read):
    content = table("Inicio de atención;Fin de atención", clock(STARTS), clock(ENDS))
    for options in ({}, {"start": "Inicio de atención", "end": "Fin de atención"}):
        with pytest.warns(UserWarning, match="solo vale si nadie esperó"):
            log = read(content, **options)
        assert (log.services.tolist(), log.waits) == (SERVICES, None)


def test_the_way_to_services_that_the_log_suggests(read):
    content = "entrada,salida\n0,5\n7,9"
    assert read(content, **dict(suggested(read(content)))).services.tolist() == [5, 2]


def test_services_with_no_unit_beside_a_clock_of_minutes(read):
    content = table("llegada;servicio", minutes(60 * ARRIVALS // 9 // 60 * 60), [4] * 16)
    assert settle(read, content, {"service_unit": "min"}).services[0] == 240
    assert settle(read, content, {"service_unit": "s"}).services[0] == 4
    times = map(clock, (ARRIVALS, STARTS, ENDS))
    content = table("llegada;inicio;fin;servicio", *times, np.divide(SERVICES, 60))
    assert_morning(settle(read, content, {"service_unit": "min"}))


def test_no_header(read):
    assert_morning(read(table("", clock(ARRIVALS))), False, False)
    content = table("", NUMBERS, *map(clock, (ARRIVALS, STARTS, ENDS)))
    assert_morning(settle(read, content, {"arrival": "columna 2"}), False, False)
    assert_morning(read(content, arrival="columna 2", start="columna 3", end="columna 4"))
    commas = table("", [f"{t},5" for t in ARRIVALS])
    assert_morning(settle(read, commas, {"decimal": ","}), False, False)


def test_a_web_servers_log(read):
    line = '::1 - ana [03/Mar/2025:{:0>8} +0100] "GET /{} HTTP/1.1" 200 {} "-" "Ejemplo, 1.0; (x)"'
    content = "\n".join(map(line.format, clock(ARRIVALS), "ab" * 8, SERVICES))
    assert_morning(read(content), False, False)
    assert read(content).origin == 9 * 3600 + 40
    assert len(read(content, where={"ruta": "/a"})) == 8
    assert_morning(settle(read, "rota\n" + content, {"skip": [1]}), False, False)


def test_a_date_goes_with_the_time_beside_it(read):
    content = table("Fecha de llegada;Hora", ["13/03/2025"] * 16, clock(ARRIVALS))
    assert_morning(read(content), False, False)
    assert len(read(table("llegada", minutes(ARRIVALS // 5)))) == 16  # only a coarse clock
    hours = table("Hora;Minuto", ARRIVALS // 600, ARRIVALS % 60)
    assert not fit(settle(read, hours, {"arrival": "Hora"})).poisson


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (table("Llegadas;Frecuencia", range(12), COUNTS), {}, "tabla de frecuencias"),
        (table("Entre llegadas;Probabilidad", [1, 2, 4], [0.2, 0.5, 0.3]), {}, "frecuencias"),
        ("hueco\n3\n-1\n2", {}, r"Fila 3.*skip=\[3\]"),
        ("n;hueco\n1;3\n2;\n3;2", {}, r"Fila 3.*vacía.*skip=\[3\]"),
        ("hora;n\n9:00;3\n9:05;2,5", {"counts": "n"}, "Fila 3.*número de llegadas"),
        ("hora;n\n9:00;3\n9:05;2\n9:12;2", {"counts": "n"}, "Fila 4.*no dura.*arrival='hora'"),
        ("hora;llamadas\n9:00;3\n9:15;2\n9:30;5\n10:00;9\n10:30;7\n11:00;8", {}, "no dura"),
        ("llegada;llegada\n1;2", {}, "Cambia el nombre"),
        ("hora;n\n9:00;0\n9:05;0", {"counts": "n"}, "suma 0"),
        ("hora;n\n9:00;1\n9:05;99000000", {"counts": "n"}, "suma 99000001"),
        ("a;b\n1;2", {"counts": "a", "gaps": "b"}, "gaps= y counts="),
        ("hora;id\n1;2", {"customer": "id"}, "va con event="),
        ("hora;e\n1;x", {"event": "e", "arrival": "z"}, "arrival='z'.*«x»"),
        ("llegada;nodo\n1;a\n2;b", {"where": {"nodo": "c"}}, "«a», «b»"),
        ("llegada\n1", {"where": {"nodo": 1}}, "where='nodo'"),
        ("llegada\n1", {"where": "nodo"}, "where debe"),
        ("llegada\n1", {"sessions": -1}, "sessions"),
    ],
)
def test_what_is_refused(read, content, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        read(content, **options)


def test_uneven_intervals_may_be_customers(read):
    content = "hora;n\n9:00;3\n9:05;2\n9:12;2"
    with pytest.raises(ValueError) as error:
        read(content, counts="n")
    assert read(content, **dict(suggested(error.value))).arrivals.tolist() == [0, 300, 720]


def test_events_at_several_desks(read):
    rows = [(t + 9 * desk, s, who, desk) for t, s, who in EVENTS for desk in (0, 1)]
    times, stages, *rest = zip(*rows, strict=True)
    labels = [["llegada", "inicio", "fin"][s] for s in stages]
    content = table("hora;paso;quién;puesto", clock(times), labels, *rest)
    with pytest.raises(ValueError, match=r"se repite.*where="):
        read(content, customer="quién")
    assert_morning(read(content, customer="quién", where={"puesto": 1}))


def test_a_running_total_is_pointed_out(read):
    content = table("Hora;Llegadas", minutes(SLOTS), np.cumsum(COUNTS))
    with pytest.raises(ValueError, match="counts='Llegadas'"):
        read(content)
    with pytest.warns(UserWarning, match="acumulado"):
        read(content, counts="Llegadas")


JUNK = ["", "0", "-1", "1e308", "9" * 30, "²", "٣", "inf", "25:61", "0:00", "1,5", "1.234", "900",
        '"', "Total", "llegada", "fin", "lunes", "31/02/2025", "1/2/25", "9:00-9:05", "2 min",
        "9:00Z", "0001-01-01", "9999-12-31 9:00", "0.00012345", "\n", ";", "1e-300"]  # fmt: skip
OPTIONS = [{"sessions": True}, {"sessions": False}, {"sessions": 0.5}, {"service": False},
           {"unit": "d"}, {"unit": "hh:mm"}, {"unit": "mm:ss"}, {"unit": "us"}, {"decimal": ","},
           {"service_unit": "mm:ss"}, {"skip": [2, 3]}]  # fmt: skip


def mangled(rng):
    """A kept log with a few cells, rows or columns spoilt, and arguments that may not suit it."""
    lines = rng.choice(sorted(LOGS.iterdir())).read_text(encoding="utf-8").splitlines()
    rows = [re.split("[;,]", line) for line in lines]
    for _ in range(rng.randrange(4)):
        i, j, junk = rng.randrange(len(rows)), rng.randrange(3), rng.choice(JUNK)
        spoilt = [[*row[:j], junk, *row[j + 1 :]] for row in rows]
        rows = rng.choice([
            rows[:i] + spoilt[i : i + 1] + rows[i + 1 :], rows[:1] + spoilt[1:], rows[: i + 1],
            rows[i:], rows + rows[1:], rows[:1] + rng.sample(rows[1:], len(rows) - 1),
            [row[:j] + row[j + 1 :] for row in rows],
        ])  # fmt: skip
    options = rng.choice(OPTIONS) if rng.random() < 0.5 else {}
    for role in ("arrival", "gaps", "counts", "event", "customer", "start", "end", "date"):
        if rng.random() < 0.07:
            options = options | {role: rng.choice(rows[0] or [""])}
    return "\n".join(map(";".join, rows)), options


@pytest.mark.parametrize("seed", range(4))
def test_any_file_gives_a_log_or_a_clear_error(read, seed):
    rng, outcomes = random.Random(seed), []
    for _ in range(150):
        content, options = mangled(rng)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", UserWarning)
                log = read(content, **options)
            outcomes.append(log)
            assert not re.search(r"\b(nan|inf)\b", repr(fit(log))), (content, options)
        except ValueError as error:
            assert _is_ours(error), (content, options)
    assert len(outcomes) > 30 and all(isinstance(log, Log) for log in outcomes)


def _is_ours(error):
    """Raised on purpose, with a sentence for the user, and not by a library on the way."""
    last = traceback.extract_tb(error.__traceback__)[-1]
    return Path(last.filename).parent.name == "data" and last.line.startswith("raise")
