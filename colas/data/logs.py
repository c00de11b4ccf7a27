"""A measured queue, and the function that reads one from a file."""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from colas import validation as check
from colas._guidance import guided
from colas.data.columns import SECONDS, UNITS, Report, layout_in, matching, words
from colas.data.files import open_rows
from colas.display.table import Table, Tabulated, format_value
from colas.validation import Floats

SAMPLES = Path(__file__).parent / "samples"
CLASHES = {
    "gaps": ("arrival", "counts", "event", "customer"),
    "counts": ("service", "start", "end", "event", "customer"),
}
SHAPES = {
    "instants": "Cada fila es un cliente, con su instante de llegada.",
    "gaps": "Cada fila es un cliente, con el hueco desde la llegada anterior.",
    "counts": "Cada fila cuenta las llegadas de un intervalo. Como no se sabe cuándo llegó cada "
    "una, en arrivals figuran todas al principio del suyo: no sirven para replay.",
    "events": "Cada fila es un evento.",
}


@dataclass(frozen=True, repr=False, eq=False)
class Log(Tabulated):
    """Arrivals, sorted and from 0, with each one's service and wait if they were measured.

    All share one `unit`, which is None if unknown. A time that a customer never had is NaN.
    `sessions` has a row for each period observed, with its start and end. In a log of counts,
    each arrival stands at the start of its `interval`. `origin` is the second of the day at 0.

    >>> Log([12, 10, 15], [1, 2, 3]).services.tolist()
    [2.0, 1.0, 3.0]
    """

    arrivals: Floats
    services: Floats | None = None
    waits: Floats | None = None
    _: KW_ONLY
    unit: str | None = None
    columns: tuple[tuple[str, str, str], ...] = ()
    notes: tuple[str, ...] = ()
    shape: str = "instants"
    sessions: Floats = ()  # type: ignore[assignment]
    interval: float | None = None
    origin: float | None = None

    def __post_init__(self) -> None:
        arrivals = check.array("arrivals", self.arrivals)
        if arrivals.ndim != 1 or not arrivals.size or np.isinf(arrivals).any():
            raise ValueError("arrivals debe ser una lista de instantes finitos, con uno al menos.")
        order = np.argsort(arrivals, kind="stable")
        sessions = self._around(arrivals[order])
        zero = sessions[0, 0]
        self._keep("arrivals", arrivals[order] - zero)
        self._keep("sessions", sessions - zero)
        if self.origin is not None:
            origin = check.number("origin", self.origin) + zero * SECONDS[self.unit or "s"]
            object.__setattr__(self, "origin", float(origin % SECONDS["d"]))
        for name in ("services", "waits"):
            if getattr(self, name) is not None:
                values = np.asarray(getattr(self, name), dtype=float)
                if values.shape != arrivals.shape or np.any((values < 0) | np.isinf(values)):
                    raise ValueError(f"{name} necesita un tiempo finito y no negativo por llegada.")
                self._keep(name, values[order])

    def _around(self, arrivals: Floats) -> Floats:
        """The sessions. Without intervals, each runs from its first arrival to its last."""
        width = 0 if self.interval is None else check.positive("interval", self.interval)
        spans = check.array("sessions", self.sessions)
        if not spans.size:
            return np.array([[arrivals[0], arrivals[-1] + width]])
        if spans.shape[1:] == (2,) and np.all(np.diff(spans.ravel()) >= 0):
            first = np.searchsorted(arrivals, spans[:, 0])
            after = np.searchsorted(arrivals, spans[:, 1] - width / 2, side="right")
            if np.sum(after - first) == len(arrivals):
                ends = np.column_stack([first, after - 1])[after > first]
                return spans if width else arrivals[ends]
        raise ValueError("sessions debe dar pares (inicio, fin), en orden, con todas las llegadas.")

    def _keep(self, name: str, values: Floats) -> None:
        object.__setattr__(self, name, check.read_only(values))

    def __len__(self) -> int:
        return len(self.arrivals)

    @property
    def open_time(self) -> float:
        """How long the sessions last, together."""
        return float(np.diff(self.sessions).sum())

    @property
    def gaps(self) -> Floats:
        """The times between arrivals, without those that span a closure."""
        if self.interval:
            raise ValueError("Un registro de cuentas por intervalo no tiene huecos entre llegadas.")
        openings = np.searchsorted(self.arrivals, self.sessions[1:, 0])
        return np.delete(np.diff(self.arrivals), openings - 1)

    def between(self, start: float, end: float) -> "Log":
        """The customers who arrived in [start, end), as a log of their own."""
        inside = self.arrivals >= check.number("start", start)
        inside &= self.arrivals < check.number("end", end)
        if not inside.any():
            raise ValueError(
                f"Nadie llega entre {start} y {end}: el registro va de 0 a {self.arrivals[-1]:g}."
            )
        sessions = self.sessions
        if self.interval:  # whole intervals, also the empty ones
            opening = sessions[:, :1]
            steps = np.ceil((np.array([start, end]) - opening) / self.interval - 1e-9)
            sessions = np.clip(opening + steps * self.interval, opening, sessions[:, 1:])
            sessions = sessions[sessions[:, 1] > sessions[:, 0]]
            sessions[0, 0] = min(sessions[0, 0], self.arrivals[inside][0])  # rounding errors
        return self._only(inside, sessions)

    def served(self) -> "Log":
        """Without the customers who have no service. Their load, and their waits, go with them."""
        if self.services is None or np.isnan(self.services).all():
            raise ValueError("El registro no tiene ningún servicio medido.")
        return self._only(~np.isnan(self.services), self.sessions)

    def _only(self, kept: np.ndarray, sessions: Floats) -> "Log":
        services, waits = (None if x is None else x[kept] for x in (self.services, self.waits))
        arrivals = self.arrivals[kept]
        return replace(
            self, arrivals=arrivals, services=services, waits=waits, sessions=sessions, notes=()
        )

    def _whole_table(self) -> Table:
        times = {"Llegada": self.arrivals, "Servicio": self.services, "Espera": self.waits}
        known = {name: column for name, column in times.items() if column is not None}
        return Table(list(known), zip(*known.values(), strict=True))

    def _table(self) -> Table:
        span = f"{format_value(self.open_time)} {self.unit or 'unidades de tiempo'}"
        title = f"Registro de {len(self)} llegada{'s' * (len(self) > 1)} en {span}"
        header = ["Dato", "Columna", "Leída como"] if self.columns else []
        return Table(header, self.columns, title, " ".join(self.notes))


@guided
def read_log(
    path: str | os.PathLike[str],
    arrival: str | None = None,
    service: str | bool | None = None,
    *,
    start: str | None = None,
    end: str | None = None,
    date: str | None = None,
    unit: str | None = None,
    service_unit: str | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    skip: Iterable[int] = (),
    gaps: str | None = None,
    counts: str | None = None,
    event: str | None = None,
    customer: str | None = None,
    sessions: bool | float | None = None,
    where: Mapping[str, object] | None = None,
) -> Log:
    """Read a CSV, TSV or xlsx file, or a web server's log. Show the result to see how.

    Columns are found by their names and values, or given. A row is a customer, with an `arrival`
    or the `gaps` between arrivals, and either the `service` duration or its `start` and `end`;
    or an interval, with its `counts`; or an `event` of some `customer`. `service=False` reads
    arrivals alone, and `where` only some rows. `sessions` says whether closed hours are left out,
    or how long a gap must be to count as closed. An error says when another argument is needed.

    >>> read_log(sample_file("cronometro.csv")).unit
    's'
    """
    if missing := [name for name in ("pandas", "openpyxl") if not find_spec(name)]:
        raise ImportError(
            f"read_log necesita el extra «data» (colas-libro[data]): falta {' y '.join(missing)}. "
            "Instálalo con «pip install pandas openpyxl»; en un cuaderno, con %pip."
        )
    from colas.data import events, reading, shapes, sheets

    named = {"arrival": arrival, "service": service, "start": start, "end": end, "date": date}
    named |= {"gaps": gaps, "counts": counts, "event": event, "customer": customer}
    asked = {
        role: _name(role, name)
        for role, name in named.items()
        if name is not None and name is not False
    }
    for role, others in CLASHES.items():
        if role in asked and (clash := next((o for o in others if o in asked), None)):
            raise ValueError(f"{role}= y {clash}= no van juntos: son dos formas de registro.")
    units = {"service": _unit("service_unit", service_unit), "": _unit("unit", unit)}
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal debe ser '.' o ',', pero vale {decimal!r}.")
    if dayfirst is not None:
        check.flag("dayfirst", dayfirst)
    if sessions is not None:
        flag = isinstance(sessions, bool | np.bool_)
        sessions = bool(sessions) if flag else check.positive("sessions", sessions)
    if not isinstance(where, Mapping | None) or not all(isinstance(k, str) for k in where or {}):
        raise TypeError(f"where debe ser como {{'columna': valor}}, pero vale {where!r:.60}.")
    skipped = {check.integer("skip", n) for n in (skip if isinstance(skip, Iterable) else [skip])}
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path debe ser la ruta de un archivo, pero vale {path!r:.60}.")

    rows, separator, how = open_rows(Path(path).expanduser(), sheet, encoding)
    number, header, rows = sheets.find_header(rows, asked.values())
    if number is None and separator == decimal == ",":
        header = header[:1] if len(header) == 2 else header
    report = Report(notes=[how, f"Cabecera en la fila {number}." if number else "Sin cabecera."])
    report.notes += [f"Solo las filas con «{k}» = {v}." for k, v in (where or {}).items()]
    table = sheets.Sheet(header, rows, separator, skipped, where or {})
    if number == 0:  # the format says where the arrival is
        asked.setdefault("arrival", "llegada")
    stages = [s for s in ("arrival", "start", "end") if event and s in asked]
    labels: dict[str, str] = {
        s: asked.pop(s) for s in stages if not matching(table.names, asked[s])
    }
    places = shapes.Choice(table, asked).places(service is not False, bool(number))
    shape = next((s for s in ("gaps", "counts") if s in places), "instants")
    columns = table.take(places, report)
    for role, column in columns.items():
        given, layout = units.get(role, units[""])
        if given:
            column.unit, column.layout = given, layout or column.layout
    if "event" in columns:
        shape, columns = "events", events.by_customer(columns, labels, service is not False, report)
    report.notes.insert(0, SHAPES[shape])
    options = reading.Options(shape, separator, decimal, dayfirst, sessions, "arrival" in asked)
    log = reading.to_log(columns, options, report)
    for warning in report.warnings:
        warnings.warn(warning, stacklevel=3)  # past @guided
    return log


def _name(role: str, name: object) -> str:
    if not isinstance(name, str):
        raise TypeError(f"{role} debe ser el nombre de una columna, pero vale {name!r}.")
    return name


def _unit(name: str, value: str | None) -> tuple[str | None, str | None]:
    """The unit, and the same again if it was given as a clock's layout."""
    spelling, layout = " ".join(words(str(value))), layout_in(str(value))
    if value is not None and spelling not in UNITS and not layout:
        raise ValueError(
            f"{name} debe ser una de {[*SECONDS, 'hh:mm', 'mm:ss']}, pero vale {value!r}."
        )
    return layout or UNITS.get(spelling), layout


def sample_file(name: str) -> Path:
    """The path of a log that comes with the book; the README beside it says how it was made."""
    names = sorted(path.name for path in SAMPLES.glob("*.csv"))
    if name not in names:
        raise ValueError(f"name debe ser uno de {names}, pero vale {name!r}.")
    return SAMPLES / name
