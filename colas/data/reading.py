"""From a file's columns to a log, in whichever shape they come."""

import math
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from colas.data import times
from colas.data.columns import DAY, HOUR, SECONDS, Column, Report, some, words
from colas.data.intervals import counted
from colas.data.logs import Log
from colas.data.sessions import closures, describe, spans
from colas.data.shapes import doubt_instants
from colas.data.times import Times
from colas.validation import Floats

LABELS = {"arrival": "Llegada", "start": "Inicio", "end": "Fin", "service": "Servicio"}


@dataclass
class Options:
    shape: str
    separator: str
    decimal: str | None
    dayfirst: bool | None
    sessions: bool | float | None
    told: bool  # that the arrival's column holds instants


def to_log(columns: dict[str, Column], options: Options, report: Report) -> Log:
    if options.shape == "gaps":
        columns = {"arrival": columns.pop("gaps"), **columns}
    elif "arrival" not in columns:
        rows = columns["counts"].rows
        columns["arrival"] = Column("(la fila)", list(map(str, range(len(rows)))), rows)
        report.notes.append("Ninguna columna da la hora: la unidad de tiempo es un intervalo.")
    started = "start" in columns and columns["start"].cells == columns["arrival"].cells
    started = started and columns["start"].name == columns["arrival"].name
    read = _parse(columns, options, report)
    arrival = read["arrival"]
    if options.shape == "gaps":
        _detach(read)
    unit, factors = _units(read)
    first = {"gaps": "Hueco", "counts": "Intervalo"}.get(options.shape, "Llegada")
    labels = LABELS | {"arrival": first}
    report.columns += [(labels[role], t.column.name, t.how) for role, t in read.items()]
    if options.shape == "instants":
        given = read["service"].values * factors["service"] if "service" in read else None
        doubt_instants(read, given, options.told, report)
    instants, period = _instants(arrival, columns.get("date"), options, report)
    origin = None
    if arrival.clock and period < math.inf and options.shape != "gaps":
        origin = float(instants.min() + arrival.offset) % DAY
    instants = (instants - instants.min()) * factors["arrival"]
    if np.any(np.diff(instants) < 0):
        report.notes.append("Las filas se han ordenado por llegada.")
    for role, column in columns.items():
        if role.startswith("group") and len(set(column.cells)) > 1:
            report.warnings.append(
                f"La columna «{column.name}» tiene varios valores: puede que el registro mezcle "
                f"varias colas. Elige una con where={ {column.name: column.cells[0]} }."
            )

    services = waits = interval = None
    if options.shape == "counts":
        instants, sessions, interval = counted(
            instants, columns, unit, options.sessions, options.decimal, report
        )
    else:
        services, waits = _services_and_waits(read, factors, period)
        _review(columns, read, services, waits, report)
        if started and not options.told:
            waits = None
            queued = "end" in read and np.isin(arrival.values, read["end"].values).mean() > 0.1
            (report.warnings if queued else report.notes).append(
                "No hay columna de llegada, y hace sus veces el inicio del servicio. Eso solo vale "
                "si nadie esperó: una cola espacia los inicios, y no deja ver cómo se llegó."
            )
        distinct = np.unique(instants)
        sessions = spans(distinct, closures(distinct, unit, options.sessions))
    if len(sessions) > 1 and options.sessions is None:
        report.warnings.append(
            describe(sessions, unit, origin) + " Confírmalo con sessions=True; si estaba abierto "
            "y no llegó nadie, usa sessions=False."
        )
    elif len(sessions) > 1:
        report.notes.append(describe(sessions, unit, origin))
    elif options.sessions is True:
        report.notes.append("No se ve ningún cierre; sessions= admite también su duración mínima.")
    return Log(
        instants, services, waits, unit=unit, columns=tuple(report.columns),
        notes=(*report.notes, *report.warnings), shape=options.shape, sessions=sessions,
        interval=interval, origin=origin,
    )  # fmt: skip


def _review(
    columns: dict[str, Column],
    read: dict[str, Times],
    services: Floats | None,
    waits: Floats | None,
    report: Report,
) -> None:
    """Points out the services that are missing or suspect."""
    arrival, rows = read["arrival"], columns["arrival"].rows
    if services is None:
        way = "se indican con service=, o con start= y end="
        if "end" in read and read["end"].column.name != arrival.column.name:
            way = f"si nadie espera, usa start={arrival.column.name!r}; si no, falta su inicio"
        report.notes.append(f"Sin servicios: {way}.")
    else:
        if "finished" in columns:
            unfinished = [cell.lower() in ("false", "falso") for cell in columns["finished"].cells]
            for values in [services] if waits is None else [services, waits]:
                values[unfinished] = math.nan
        if unserved := [rows[i] for i in np.flatnonzero(np.isnan(services))]:
            report.warnings.append(
                f"Falta el servicio en: {some(unserved)}. Su llegada cuenta, y su servicio vale "
                "nan. Completa el dato, o quédate con los clientes atendidos: registro.served()."
            )
        service = read.get("service")
        unsaid = service and not (service.clock or service.column.unit) and arrival.clock
        by_minutes = len(rows) >= 5 and not np.any(arrival.values % 60) and np.all(services < 60)
        if {"start", "end"} <= read.keys():
            lasted = (read["end"].values - read["start"].values) % DAY
            by_minutes = np.mean(lasted > 20 * services) > 0.5
        if unsaid and by_minutes:
            report.warnings.append(
                "Los servicios no dicen su unidad, y se han leído en segundos, aunque junto a esas "
                "horas parecen minutos. Indícala con service_unit='min' o service_unit='s'."
            )
    for what, lengths in (("La espera", waits), ("El servicio", services)):
        if arrival.clock and lengths is not None and _has_wrong_hour(lengths):
            report.warnings.append(
                f"{what} de la fila {rows[np.nanargmax(lengths)]} dura "
                f"{np.nanmax(lengths) / 60:.0f} min, mucho más que en el resto. Revisa sus horas."
            )


def _has_wrong_hour(seconds: Floats) -> bool:
    """Whether the longest time stands alone, by about what a mistyped hour would add."""
    known = np.sort(seconds[~np.isnan(seconds)])
    return len(known) >= 10 and bool(known[-1] > max(3 * known[-2], known[-2] + HOUR / 2))


def _parse(columns: dict[str, Column], options: Options, report: Report) -> dict[str, Times]:
    gaps = options.shape == "gaps"
    timed = {role: columns[role] for role in LABELS if role in columns}
    for column in timed.values():
        times.respell(column)
    numeric = {role: column for role, column in timed.items() if times.is_numeric(column)}
    decimal = options.decimal or times.decimal_mark(numeric.values(), options.separator)
    if gaps and "service" in timed and "service" not in numeric:
        timed["service"].unit = timed["service"].unit or timed["arrival"].unit
    read = {
        role: times.numbers(column, decimal)
        if role in numeric
        else times.clock_times(column, True, "service_unit")
        if role == "service"
        else times.clock_times(column, duration=gaps and role == "arrival")
        for role, column in timed.items()
    }
    arrival, values = read["arrival"], read["arrival"].values
    if gaps:
        if np.isnan(values[-1]) and not np.isnan(values[0]):  # each is the time until the next
            values[:] = np.roll(values, 1)
        day = columns["date"].cells if "date" in columns else [""] * len(values)
        opens = [i == 0 or day[i] not in ("", day[i - 1]) for i in range(len(values))]
        values[np.isnan(values) & opens] = 0
        _refuse(~(values >= 0), arrival.column, "no es un tiempo entre llegadas")
    _refuse(np.isnan(values), arrival.column, "no es un instante de llegada")
    of_day = {"hora", "hour"} & set(words(arrival.column.name)) and options.shape == "counts"
    if of_day and not arrival.column.unit and values.max() <= 24 and not np.any(values % 0.25):
        arrival.values, arrival.clock, arrival.how = values * HOUR, True, "horas del día"
    if not gaps or arrival.column.unit == "d":
        times.from_spreadsheet(read)
    times.find_bare_clocks(read, ["arrival", "start", "end"], "unit", report)
    times.find_bare_clocks(read, ["service"], "service_unit", report)
    if dated := [column for column in read.values() if column.dates]:
        times.add_dates(dated, options.dayfirst)
    return read


def _detach(read: dict[str, Times]) -> None:
    """Unless the starts count from the same zero as the gaps, they give services and no waits."""
    gaps, start = read["arrival"], read.get("start")
    if start and start.clock == gaps.clock and start.values[0] == gaps.values[0]:
        return
    start, end = read.pop("start", None), read.pop("end", None)
    if start and end and "service" not in read:
        _refuse(end.values < start.values, end.column, f"es anterior a «{start.column.name}»")
        column = replace(end.column, unit="s" if end.clock else end.column.unit)
        read["service"] = Times(column, end.values - start.values, f"menos «{start.column.name}»")


def _instants(
    arrival: Times, day: Column | None, options: Options, report: Report
) -> tuple[Floats, float]:
    """The arrivals on one axis, and the period after which the file's clock repeats."""
    if arrival.dates:
        return arrival.values, DAY
    gaps, values = options.shape == "gaps", arrival.values
    clock = arrival.clock and not gaps
    days = _days(day, clock, options, report) if day and any(day.cells) else np.zeros(len(values))
    if gaps:
        runs = np.split(values, np.flatnonzero(np.diff(days)) + 1)
        values = arrival.values = np.concatenate([run.cumsum() for run in runs])
    period = times.dial(arrival) if clock else math.inf
    if clock and days.any() and period == DAY / 2:  # each day passes from 12:59 to 1:00
        ordered = np.sort(values)
        values = values + period * (values <= ordered[np.diff(ordered).argmax()])
    elif clock and not days.any():
        values = times.unwrap(arrival, period)
        if not np.array_equal(values, arrival.values):
            turn = "la medianoche" if period == DAY else "las 12:59 a la 1:00"
            report.notes.append(f"El registro pasa de {turn}.")
    if not days.any():
        # Long runs in order, each starting well before the last one ended, as days would.
        back = min(HOUR if clock else math.inf, np.ptp(values) / 2)
        again = np.flatnonzero(np.maximum(values[1:-1], values[2:]) < values[:-2] - back) + 1
        most = 0.34 if options.shape == "counts" else 0.1
        few = 0 < len(again) < most * len(values) and np.mean(np.diff(values) < 0) < most + 0.1
        if few and options.sessions:
            days = np.searchsorted(again, np.arange(len(values)), side="right").astype(float)
        elif few:
            report.warnings.append(
                f"El tiempo retrocede en: {some([arrival.column.rows[i] for i in again])}. Se ha "
                "leído todo como un mismo día; si son varios, añade una columna «fecha» o usa "
                "sessions=True."
            )
    if days.any() and not clock and not gaps and np.all(np.diff(days[np.argsort(values)]) >= 0):
        return values, period  # the numbers already run on from one day to the next
    if days.any() and not (arrival.clock or arrival.column.unit):
        raise ValueError(
            f"«{arrival.column.name}» vuelve a empezar cada día, y no dice su unidad. "
            "Indícala, por ejemplo con unit='min'."
        )
    length = DAY / SECONDS["s" if arrival.clock else arrival.column.unit or "s"]
    return values + days * length * (1 if clock else 1 + np.ptp(values) // length), period


def _days(day: Column, clock: bool, options: Options, report: Report) -> Floats:
    """Each row's day, from 0. Labels such as «lunes» or «2» are taken for successive days."""
    day.fill_down()
    cells = [cell.removesuffix(" 00:00:00") for cell in day.cells]
    labels = {label: i for i, label in enumerate(dict.fromkeys(cells))}
    if clock and any(map(times.is_date, labels)):
        _refuse(np.array(cells[:1]) == "", day, "no es una fecha")
        dated = Times(day, np.zeros(len(cells)), "", True, cells)
        times.add_dates([dated], options.dayfirst)
        report.columns.append(("Día", day.name, dated.how.replace(" y ", "")))
        return dated.values / DAY
    if not clock and 2 * len(labels) > len(cells):
        return np.zeros(len(cells))
    report.columns.append(("Día", day.name, "días sucesivos"))
    runs = [len(list(run)) for _, run in groupby(cells)]
    if 3 * len(runs) <= len(cells):  # so that next Monday is not this one
        return np.repeat(np.arange(len(runs), dtype=float), runs)
    return np.array([labels[cell] for cell in cells], dtype=float)


def _units(read: dict[str, Times]) -> tuple[str | None, dict[str, float]]:
    """The log's unit, if known, and the factor that takes each column to it."""
    arrival = read["arrival"]
    own = {role: "s" if t.clock else t.column.unit for role, t in read.items()}
    unit = own["arrival"]
    for name, size in (("s", 1e9), ("ms", 1e12), ("us", 1e15)):
        if unit in (None, name) and not arrival.clock and size < arrival.values.min() < 3 * size:
            unit, own["arrival"] = "s", name
            arrival.how += " (tiempo Unix)"
    for role, other in read.items():
        if role != "service" and other.clock != arrival.clock and np.isfinite(other.values).any():
            raise ValueError(
                f"Entre «{arrival.column.name}» y «{other.column.name}», una columna tiene horas "
                "y la otra números. Escríbelas igual, o elige otras con arrival=, start= y end=."
            )
        if unit is None and own[role]:
            raise ValueError(
                f"«{other.column.name}» tiene unidad, pero «{arrival.column.name}» no. "
                f"Indica la de las llegadas; si es la misma, con unit={own[role]!r}."
            )
        own[role] = own[role] or (unit if role == "service" else own["arrival"])
        if own[role] and not other.clock:
            other.how += f", en {own[role]}"
    return unit, {role: SECONDS[u or "s"] / SECONDS[unit or "s"] for role, u in own.items()}


def _services_and_waits(
    read: dict[str, Times], factors: dict[str, float], period: float
) -> tuple[Floats | None, Floats | None]:
    def between(first: str, last: str) -> Floats:
        a, b = read[first], read[last]
        if a.zoned != b.zoned:
            _refuse(~np.isnan(b.values), b.column, f"no lleva zona igual que «{a.column.name}»")
        elapsed = (b.values * (factors[last] / factors[first]) - a.values) * factors[first]
        if period < math.inf and not (a.dates and b.dates):
            elapsed = (elapsed + period / 2) % period - period / 2
        _refuse(elapsed < -1e-9, b.column, f"es anterior a «{a.column.name}»")
        return np.maximum(elapsed, 0)

    waits = between("arrival", "start") if "start" in read else None
    if "service" not in read:
        return between("start", "end") if {"start", "end"} <= read.keys() else None, waits
    arrival, service = read["arrival"], read["service"]
    _refuse(service.values < 0, service.column, "es una duración negativa")
    lag = service.values - arrival.values % DAY
    if service.clock and arrival.clock and np.all((lag >= 0) & (lag < service.values / 2)):
        raise service.column.error(
            0, "parece una hora y no una duración", f"Si lo es, usa start={service.column.name!r}."
        )
    services = service.values * factors["service"]
    if waits is not None:
        services[np.isnan(waits) & (services == 0)] = math.nan  # a formula on empty cells
    elif "end" in read:
        stays = between("arrival", "end")
        services[np.isnan(stays)] = math.nan  # cut short by the end of the measurement
        waits = np.maximum(stays - services, 0)
    return services, waits


def _refuse(wrong: np.ndarray, column: Column, problem: str) -> None:
    column.refuse(np.flatnonzero(wrong).tolist(), problem)
