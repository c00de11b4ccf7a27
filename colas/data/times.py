"""Reads a column of text as numbers, clock times or dates. A missing value becomes NaN."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from colas.data.columns import DAY, HOUR, UNITS, Column, Report, listed, words
from colas.validation import Floats

EXCEL_DAYS = 36_526, 55_153  # the years 2000 to 2050, as a spreadsheet numbers their days
MISSING = {"", "-", "–", "—", "na", "nan", "nat", "n/a", "#n/a", "#n/d", "null", "none"}
NUMBER = re.compile(r"[-+]?[\d.,' ]+(e[-+]?\d+)?", re.IGNORECASE)
THOUSANDS = r"[-+]?[1-9]\d{0,2}(?:%s\d{3})+"
MOMENT = re.compile(
    r"(?:(.*?)(?:[ ,_]+|T|(?<=/\d{4}):))??"  # date
    r"(\d+):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?"
    r" ?(?:([ap])\.? ?m\.?|h|hrs?\.?)?"
    r" ?(Z|UTC|GMT|(?:UTC|GMT)?[-+]\d\d(?::?\d\d)?)?",
    re.IGNORECASE,
)
DOTTED = re.compile(r"(?i)(?<![^ T])(\d\d?)\.(\d\d)(?:\.(\d\d(?:[.,]\d+)?))?(?=[ a-z.]*$)")
LETTERED = re.compile(  # 9h05, 9 h 05 min, 2m30s, 2'30", 45 s
    r"(?i)(?<![^ T])(?=\d+ ?[hms'′\"″])(?:(\d+) ?h ?)?(?:(\d\d?) ?(?:min|m|['′]|$) ?)?"
    r"(?:(\d\d?)([.,]\d+)? ?(?:seg|s|''|[\"″])?)?$"
)
RANGE = re.compile(  # 9:00-9:15, de 9 a 10
    r"(?i)(?:de )?(\d[\d:.]*(?: ?[ap]m)?) ?(?:[-–—]|a|to) ?(\d[\d:.]*(?: ?[ap]m)?)(?: ?h)?"
)
MONTHS = {
    name: number
    for year in (
        "ene feb mar abr may jun jul ago sep oct nov dic",
        "jan feb mar apr may jun jul aug set oct nov dec",  # "set" is for setiembre
    )
    for number, name in enumerate(year.split(), 1)
}


@dataclass
class Times:
    """Plain numbers, or seconds since midnight with the text of each one's date, if any."""

    column: Column
    values: Floats
    how: str
    clock: bool = False
    dates: list[str] | None = None
    zoned: bool = False
    offset: int = 0  # of the first cell's zone, in seconds


def glance(cells: list[str]) -> tuple[str, Floats]:
    """What most cells are (number, clock, date or text) and their rough values. Never fails."""
    kinds, values = [], np.full(len(cells), math.nan)
    for i, cell in enumerate(_range_starts(cells)):
        if re.fullmatch(r"\d{1,3}( \d{3}|([.,]\d{3}){2}){1,3}", cell):
            kind, values[i] = "number", float(re.sub(r"\D", "", cell))
        elif re.fullmatch(r"-?\d{1,18}([.,]\d+)?([eE][-+]?\d\d?)?", cell):
            kind, values[i] = "number", float(cell.replace(",", "."))
        elif match := MOMENT.fullmatch(_with_colons(cell[:60])):
            values[i] = HOUR * float(match[2]) + 60 * int(match[3]) + int(match[4] or 0)
            kind = "date" if match[1] and not values[i] else "clock"
        elif cell.lower() in MISSING:
            continue
        else:
            kind = "date" if is_date(cell) else "text"
        kinds.append(kind)
    return max(("text", "clock", "date", "number"), key=kinds.count), values


def is_date(cell: str) -> bool:
    return bool(re.fullmatch(r"(19|20|21)\d\d-\d\d?-\d\d?", _iso(cell, True)))


def _range_starts(cells: list[str]) -> list[str]:
    """In 9:00-10:00 the second time is an end, and no time zone, if it moves with the first."""
    if not cells or not RANGE.fullmatch(cells[0]):
        return cells
    found = [RANGE.fullmatch(cell) for cell in cells]
    if 2 * len({m[2] for m in found if m}) <= max(2, len({m[1] for m in found if m})):
        return cells
    return [m[1] if m else cell for m, cell in zip(found, cells, strict=True)]


def respell(column: Column) -> None:
    """Leave each cell as a plain number or a time, as far as the column's habits show how."""
    column.cells = _range_starts(column.cells)
    move_unit_to_header(column)
    drop_added_seconds(column)
    follow_layout(column)


def move_unit_to_header(column: Column) -> None:
    """If every number is followed by the same unit, as in "2 min", that is the column's."""
    present = (cell for cell in column.cells if cell.lower() not in MISSING)
    match = re.fullmatch(r"[\d.,]+ ?([a-zA-Z]+)", next(present, ""))
    if match and match[1].lower() in UNITS and all(cell.endswith(match[1]) for cell in present):
        column.unit = UNITS[match[1].lower()]
        column.cells = [cell.removesuffix(match[1]).strip() for cell in column.cells]


def drop_added_seconds(column: Column) -> None:
    """A spreadsheet stores a typed 25:07 as 25:07:00, although the header says (mm:ss)."""
    if not re.search(r"(?i)(?<![:\w])mm?:ss", column.name):
        return
    long = [cell for cell in column.cells if cell.count(":") == 2]
    added = re.compile(r"(?<=:\d\d):00(\.0+)?$")
    with_hours = sum(not re.match("0+:", cell) for cell in long)
    if with_hours > 2 and all(map(added.search, long)):
        column.cells = [added.sub("", cell) for cell in column.cells]


def is_numeric(column: Column) -> bool:
    """Judged by most of the first cells, so that an error names the odd one out."""
    present = [cell for cell in column.cells[:1000] if cell.lower() not in MISSING]
    moment = re.compile(r"\d+\.\d\d?\.\d+.*|\d+'\d\d('')?")
    numbers = sum(bool(NUMBER.fullmatch(c)) and not moment.fullmatch(c) for c in present)
    return 2 * numbers >= len(present)


def follow_layout(column: Column) -> None:
    """Under (hh:mm) or (mm:ss), 9.05 and 905 are 9:05, and 9.5 is a 9.50 that lost its zero."""
    if not column.layout:
        return
    if any(re.fullmatch(r"\d+[.,]\d\d", cell) for cell in column.cells):
        fields = (re.fullmatch(r"(\d+)(?:[.,](\d\d?))?", cell) for cell in column.cells)
        column.cells = [
            f"{match[1]}:{match[2] or '':0<2}" if match else cell
            for match, cell in zip(fields, column.cells, strict=True)
        ]
        return
    cells = [cell.removesuffix(".0") for cell in column.cells]
    if 3 <= (most := max((len(c) for c in cells if c.isdigit()), default=0)) <= 6:
        width = 6 if most > 4 and column.layout == "h" else 4
        pairs = re.compile(r"(?<=\d\d)(?=(\d\d){1,2}$)")
        column.cells = [pairs.sub(":", c.zfill(width)) if c.isdigit() else c for c in cells]


def find_bare_clocks(
    read: dict[str, Times], roles: Iterable[str], argument: str, report: Report
) -> None:
    """Times such as 905 or 9.05 never end in 60 to 99, which plain numbers would."""
    plain = {role: read[role] for role in roles if role in read and not read[role].clock}
    values = np.concatenate([[], *(t.values[~np.isnan(t.values)] for t in plain.values())])
    whole = not np.any(values % 1)
    digits = (values if whole else values * 100).round(6)
    if len(values) < 3 or np.any(digits % 1) or np.any(digits % 100 >= 60):
        return
    column = next(iter(plain.values())).column
    heads, endings = np.divmod(np.unique(digits), 100)
    skipped = 40 * np.ptp(heads) / max(1, np.ptp(digits))  # the share of the range never used
    chance = (1 - skipped) ** (len(heads) - 2) if len(set(endings)) > 3 else 1
    named = "hora" in words(column.name) and heads[0] > 0
    if (whole and column.unit) or not (named or chance < (0.1 if len(heads) >= 12 else 0.01)):
        return
    start = f"Los números de {listed(t.column.name for t in plain.values())} nunca acaban en "
    start += "60–99, como si 9.05 o 905 fuera 9:05. "
    in_a_day = heads[-1] <= 24 or (100 <= heads[0] <= heads[-1] < 2400 and max(heads % 100) < 60)
    if whole and in_a_day and heads[0] > 0 and "arrival" in plain and (named or chance < 1e-3):
        for role, times in plain.items():
            times.column.unit = times.column.layout = "h"
            times.column.cells = [f"{value:.0f}" for value in times.values]
            follow_layout(times.column)
            read[role] = clock_times(times.column)
        report.warnings.append(
            start + "Se han leído como horas de reloj (hh:mm). Confírmalo con unit='hh:mm'; si "
            "son números, da su unidad, como unit='min'."
        )
    else:
        report.warnings.append(
            start + f"Se han leído como números. Si son de reloj (hh:mm), usa {argument}='hh:mm'; "
            f"si son minutos y segundos, {argument}='mm:ss'."
        )


def from_spreadsheet(read: dict[str, Times]) -> None:
    """A time that lost its format is a number of days: 0.378819 for 9:05:30. Make it seconds."""
    arrival = read["arrival"]
    first, last = arrival.values.min(), arrival.values.max()
    of_day = 0 <= first < 1 and last < first + 1 and _has_long_decimals(arrival.values)
    dated = EXCEL_DAYS[0] < first < last < min(first + 366, EXCEL_DAYS[1])
    in_days = not arrival.clock and bool(of_day or dated) and _is_in_days(arrival, "unit")
    for role, times in read.items():
        if times.clock:
            continue
        days = in_days
        if role == "service":
            known = times.values[~np.isnan(times.values)]
            days = times.column.unit == "d" and in_days
            if known.max(initial=0) < 1 and _has_long_decimals(known):
                whole = np.allclose(known * DAY, (known * DAY).round(), rtol=0, atol=0.05)
                if in_days or (arrival.clock and whole):
                    days = _is_in_days(times, "service_unit", ask=not in_days)
        if days:
            times.values = (times.values * DAY).round(3)
            times.how, times.column.unit = "tiempos de Excel sin formato", "s"
            times.clock = bool(of_day) and role != "service"


def _has_long_decimals(values: Floats) -> bool:
    return bool(np.any(values != values.round(4)))  # four would not tell seconds apart


def _is_in_days(times: Times, argument: str, ask: bool = True) -> bool:
    column = times.column
    unsaid = column.unit in (None, column.layout)
    if unsaid and ask:
        raise column.error(
            int(np.isnan(times.values).argmin()),
            "puede ser un tiempo de Excel sin formato, que se cuenta en días",
            f"Si lo es, usa {argument}='d'; si no, {argument}='s' u otra.",
        )
    return unsaid or column.unit == "d"


def decimal_mark(columns: Iterable[Column], separator: str) -> str | None:
    """The mark that settles whether 1.234 is near one or over a thousand, if the file shows it."""
    text = "\n".join("\n".join(column.cells) for column in columns)
    present = [mark for mark in ".," if mark in text]
    proven = [
        mark
        for mark in present
        if re.search(rf"(?m)^(?!{THOUSANDS % f'[{mark}]'}$).*[{mark}]\d+$", text)
    ]
    if len(proven) == 1:
        return proven[0]
    usual = "," if separator == ";" else "."
    return usual if present == [usual] else None


def numbers(column: Column, decimal: str | None) -> Times:
    cells, text = column.cells, "\n".join(column.cells)
    if decimal is None and (doubt := re.search(r"(?m)^[-+]?[1-9]\d{0,2}[.,]\d{3}$", text)):
        raise column.error(
            cells.index(doubt[0]),
            "puede llevar decimales o separador de miles",
            "Indica el signo decimal con decimal=',' o decimal='.'.",
        )
    grouping = {".": "[,' ]", ",": "[.' ]", None: "[' ]"}[decimal]
    grouped = 0
    if re.search(grouping, text):
        whole = rf"(?m)^{THOUSANDS % grouping}(?=$|[{decimal or '.,'}])"
        text, grouped = re.subn(whole, lambda match: re.sub(grouping, "", match[0]), text)
    how = (
        "números" + " con coma decimal" * ("," in text) + ", con separador de miles" * (grouped > 0)
    )
    plain = pd.Series(text.replace(",", ".").split("\n"), dtype=object)
    values = pd.to_numeric(plain, errors="coerce").to_numpy(dtype=float, copy=True)
    sane = (values == 0) | ((abs(values) > 1e-100) & (abs(values) < 1e100))  # they will be squared
    unread = np.flatnonzero(~sane).tolist()
    column.refuse([i for i in unread if cells[i].lower() not in MISSING], "no es un número")
    return Times(column, values, how)


def _with_colons(cell: str) -> str:
    """The usual spelling of 9.05.30, 9h05, 2 min 30 s or 1 p. m."""
    if ":" in cell:
        return cell
    cell = DOTTED.sub(lambda m: ":".join(filter(None, m.groups())), cell)
    cell = LETTERED.sub(
        lambda m: f"{m[1] or 0}:{m[2] or '':0>2}:{m[3] or '':0>2}{m[4] or ''}", cell
    )
    return re.sub(r"(?i)(?<![^ ])(\d\d?)(?= ?[ap]\.? ?m\.?$)", r"\1:00", cell)


def _are_dotted_dates(column: Column) -> bool:
    """13.03.24 is a time, unless the whole column could be dates: then its name decides."""
    date = re.compile(r"(0?[1-9]|[12]\d|3[01])\.(0?[1-9]|1[0-2])\.\d\d")
    name = set(words(column.name))
    if column.unit or "hora" in name or not all(map(date.fullmatch, column.cells)):
        return False
    if name & {"fecha", "dia", "date"}:
        return True
    raise column.error(
        0,
        "puede ser una hora o una fecha",
        "Si es una hora, usa unit='h'; si es una fecha, escribe el año con cuatro cifras.",
    )


def clock_times(column: Column, duration: bool = False, argument: str = "unit") -> Times:
    """`argument` is the one that gives this column's unit."""
    values = np.full(len(column.cells), math.nan)
    dates = [""] * len(values)
    first_of: dict[tuple[bool, bool], int] = {}  # by whether a cell has a date, and a zone
    short, twelve, wrong, offsets = True, False, [], {}
    spell = str if not duration and _are_dotted_dates(column) else _with_colons
    for i, cell in enumerate(map(spell, column.cells)):
        if match := MOMENT.fullmatch(cell):
            date, first, second, third, fraction, half, zone = match.groups()
            hours, minutes, seconds = float(first), int(second), int(third or 0)
            if third is not None or date or half:
                short = False
            elif _is_minutes(column, i, argument, duration or hours > 24 or bool(fraction)):
                hours, minutes, seconds = 0, int(first), minutes
            if (half and hours > 12) or (date and hours > 24):
                wrong.append(i)
            if half:
                hours, twelve = hours % 12 + 12 * (half in "pP"), True
            if zone not in offsets:
                offsets[zone] = _offset(zone or "")
            values[i] = HOUR * hours + 60 * minutes + seconds - offsets[zone]
            if fraction:
                values[i] += float("." + fraction[1:])
        elif cell.lower() in MISSING:
            continue
        elif ":" not in cell and _iso(cell, True) and not duration:
            date, zone, values[i], short = cell, None, 0, False
        else:
            wrong.append(i)
            continue
        if duration and (date or twelve):
            raise column.error(
                i,
                "no es una duración",
                "Si es un instante, no va aquí: dalo en arrival=, start= o end=.",
            )
        dates[i] = date or ""
        first_of.setdefault((bool(date), bool(zone)), i)
    column.refuse(wrong, f"no es una {'duración' if duration else 'hora'} válida")
    if len(first_of) > 1:
        usual, odd = list(first_of.values())[:2]
        raise column.error(odd, f"no lleva fecha y zona horaria igual que «{column.cells[usual]}»")
    how = "horas, minutos y segundos"
    if short:
        how = "minutos y segundos" if column.unit == "min" else "horas y minutos"
    zoned = any(zone for _, zone in first_of)
    how += " (a. m. y p. m.)" * twelve + ", con zona horaria" * zoned
    offset = next(iter(offsets.values()), 0)
    return Times(column, values, how, True, dates if any(dates) else None, zoned, offset)


def _is_minutes(column: Column, index: int, argument: str, doubtful: bool) -> bool:
    if doubtful and column.unit not in ("min", "h"):
        raise column.error(
            index,
            "puede ser minutos y segundos, u horas y minutos",
            f"Indícalo con {argument}='mm:ss' o {argument}='hh:mm', o con (mm:ss) o (hh:mm) en el "
            "nombre de la columna.",
        )
    return column.unit == "min"


def _offset(zone: str) -> int:
    digits = re.sub(r"\D", "", zone).ljust(4, "0")
    return (-1 if "-" in zone else 1) * (HOUR * int(digits[:2]) + 60 * int(digits[2:]))


def add_dates(dated: list[Times], dayfirst: bool | None) -> None:
    """Turn times of day into seconds since the first date. One order serves all the columns."""
    texts = list(dict.fromkeys(date for times in dated for date in times.dates or [] if date))
    orders = [True, False] if dayfirst is None else [dayfirst]
    readings = [
        pd.to_datetime([_iso(text, order) for text in texts], format="%Y-%m-%d", errors="coerce")
        for order in orders
    ]

    def error(text: str, problem: str, way_out: str = "") -> ValueError:
        times = next(times for times in dated if text in (times.dates or []))
        return times.column.error((times.dates or []).index(text), problem, way_out)

    valid = [(days - days.min()).days for days in readings if not days.hasnans]
    best = min(readings, key=lambda days: days.isna().sum())
    if not valid:
        raise error(texts[best.isna().argmax()], "no tiene una fecha válida, o cambia de orden")
    if not valid[0].equals(valid[-1]):
        raise error(
            texts[(readings[0] != readings[1]).argmax()],
            "puede llevar primero el día o el mes",
            "Indícalo con dayfirst=True (día/mes) o dayfirst=False (mes/día).",
        )
    day_of = dict(zip(texts, valid[0].tolist(), strict=True)) | {"": math.nan}
    for times in dated:
        times.values += DAY * np.array([day_of[date] for date in times.dates or []])
        times.how = f"fechas y {times.how}"
    if len(texts) > 1:
        dated[0].how += f", del {best.min():%Y-%m-%d} al {best.max():%Y-%m-%d}"


def _iso(text: str, dayfirst: bool) -> str:
    fields = re.findall(r"\d+", text)
    named = [MONTHS[word[:3]] for word in words(text) if word[:3] in MONTHS]
    if len(fields) == 1 and len(fields[0]) == 8:
        fields = [fields[0][:4], fields[0][4:6], fields[0][6:]]
    if len(fields) == 2 and named:
        fields.insert(1, str(named[-1]))  # the last, since "martes" starts like "marzo"
    elif len(fields) == 3 and len(fields[0]) < 4 and not dayfirst:
        fields[:2] = fields[1], fields[0]
    if len(fields) != 3:
        return ""
    year, month, day = fields if len(fields[0]) == 4 else fields[::-1]
    return f"{'20' * (len(year) == 2)}{year}-{month}-{day}"


def dial(times: Times) -> float:
    """After how long the clock repeats: half a day if 12:58 runs into 1:02 with no p. m."""
    values = np.sort(times.values)
    if values[-1] > DAY or times.column.unit == "min":
        return math.inf  # a stopwatch
    halves = values[0] >= HOUR and values[-1] < 13 * HOUR and "p. m." not in times.how
    return DAY / 2 if halves and np.diff(values).max(initial=0) > 6 * HOUR else DAY


def unwrap(times: Times, period: float) -> Floats:
    """Times of day with no date, on an axis that goes on past midnight."""
    values = times.values
    steps = np.diff(values)
    if period == math.inf or np.all((steps >= 0) & (steps < 0.75 * period)):
        return values
    for way in (1, -1):
        if np.all(way * steps % period < period / 2):  # in order, or in reverse order
            return np.unwrap(values, period=period)
    ordered = np.sort(values)
    gaps = np.diff(ordered, append=ordered[0] + period)
    if gaps.max() >= period / 2:  # they fit in half a turn, so they start after the gap
        return values + period * (values < ordered[(gaps.argmax() + 1) % len(gaps)])
    if gaps[-1] < gaps.max() and steps.min() < 0:
        raise times.column.error(
            int(steps.argmin()) + 1,
            "es anterior a la hora de arriba, y no sé si es de otro día",
            "Añade una columna «fecha», u ordena las filas.",
        )
    return values
