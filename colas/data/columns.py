"""A column of text, and what its name says that it holds."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

HOUR, DAY = 3600, 86400
SECONDS = {"us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
UNITS = {
    word: unit
    for unit, spellings in {
        "us": "us μs microsegundos microseconds",
        "ms": "ms msec millis milisegundos milliseconds",
        "s": "s seg segs sec secs segundo segundos second seconds",
        "min": "min mins minuto minutos minute minutes",
        "h": "h hr hrs horas hours",
        "d": "d dias days",
    }.items()
    for word in spellings.split()
}
WORDS = {
    word: meaning
    for meaning, spellings in {
        "arrival": "llegada llegadas llega llego arribo entra entrada ingreso arrival arrivals "
        "arrived",
        "service": "servicio servicios duracion atencion proceso service services duration "
        "activity processing handle handling",
        "start": "inicio comienzo empieza start starts started begin",
        "end": "fin final termino termina finalizacion salida salidas end ends ended finish "
        "acaba sale departure departures exit",
        "date": "fecha dia date day",
        "clock": "hora instante momento marca temporal timestamp stamp datetime ts",
        "time": "tiempo tiempos time times t",
        "finished": "finished",
        "group": "node nodo replication replica resource",
        "": "de del la el al a en y of the at in cliente customer llamada call peticion request "
        "utc local hh mm ss hhmm hhmmss mmss",
    }.items()
    for word in spellings.split()
}
PLURALS = (
    "llegadas|arribos|entradas|ingresos|clientes|llamadas|peticiones|pacientes|personas|visitas|"
    "vehiculos|coches|pedidos|arrivals|customers|calls|requests|patients|visits|orders|hits"
)
HINTS = {  # weaker than WORDS: the values must agree. The first that matches counts
    "": r"aleatorio|random|\b(en (la )?(cola|fila)|en (el )?sistema|in (the )?(queue|system))|"
    r"atendid|abandon|answered|handled|served|waiting|perdid",
    "gaps": r"inter ?(arrival|llegada|arribo)|^(huecos?|gaps?|iat|tba|headway)\b|"
    rf"(entre|between) (\w+ )?({PLURALS}|llegada|arrival)|since (the )?(last|prev)|"
    r"desde .*(anterior|ultim)",
    "counts": rf"^((n|no|nro|num|numero|number|total) (de |of )?)?({PLURALS})\b|"
    r"\b(counts?|conteo|recuento|cantidad|volumen?|offered|ofrecidas|recibidas|entrantes)\b",
    "frequency": r"^(frecuencia|frequency|probabilidad|probability)",
    "interval": r"^(time )?(intervalo?|franja|tramo|periodo?|slot|desde|from|hour|minut[oe])\b",
    "event": r"\b(evento?|suceso)\b",
    "customer": r"^((id|n|no|num|numero) (de |del )?)?(cliente|customer|paciente|patient|ticket|"
    r"turno|caso|case|job|call|llamada|entity|name|nombre|id)( ?(id|no|number))?$",
}


@dataclass
class Report:
    """What was done with the file. The reader must not miss the `warnings`."""

    columns: list[tuple[str, str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass
class Column:
    name: str
    cells: list[str]
    rows: list[int]
    unit: str | None = None
    layout: str | None = None  # the unit of the first field, if the cells are known to be clocks

    def fill_down(self) -> None:
        """People write the date only when it changes."""
        for i in range(1, len(self.cells)):
            self.cells[i] = self.cells[i] or self.cells[i - 1]

    def refuse(self, wrong: list[int], problem: str) -> None:
        if wrong:
            raise self.error(wrong[0], problem, mend_or_skip([self.rows[i] for i in wrong]))

    def error(self, index: int, problem: str, way_out: str = "") -> ValueError:
        row = self.rows[index]
        way_out = way_out or mend_or_skip([row])
        cell = f"«{self.cells[index]:.40}»" if self.cells[index] else "la celda vacía"
        return ValueError(f"Fila {row}, columna «{self.name}»: {cell} {problem}. {way_out}")


def mend_or_skip(rows: list[int]) -> str:
    if len(rows) == 1:
        return f"Corrige la fila o déjala fuera con skip={rows}."
    skip = str(rows) if len(rows) <= 50 else f"{str(rows[:50])[:-1]}, …]"
    if len(rows) > 5 and rows[-1] - rows[0] == len(rows) - 1:
        skip = f"range({rows[0]}, {rows[-1] + 1})"
    return f"Hay {len(rows)} filas así: corrígelas o déjalas fuera con skip={skip}."


def some(rows: list[int]) -> str:
    more = f"… ({len(rows)} en total)" if len(rows) > 5 else ""
    return f"fila{'s' * (len(rows) > 1)} {', '.join(map(str, rows[:5]))}{more}"


def listed(names: Iterable[str]) -> str:
    return ", ".join([f"«{name:.40}»" for name in names if name][:30])


def words(name: str) -> list[str]:
    """Without letter case or accents: "HoraDeAtención (s)" gives hora, de, atencion, s."""
    name = re.sub(r"(?i)(?<=ci)[^\0-~]{1,2}(?=n)", "o", name)  # an ó that a code page mangled
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", bare).casefold())


def unit_in(name: str) -> str | None:
    """The unit of a column's numbers, or of the first field of 2:30, if its name says so."""
    named = (UNITS[word] for word in reversed(words(name)) if word in UNITS)
    return layout_in(name) or next(named, None)


def layout_in(name: str) -> str | None:
    """The unit of the first field, if the name has a layout such as (hh:mm) or (mm.ss)."""
    layout = re.search(r"\b(h|m)[hm]?(:[ms]|[.,](mm|ss)|(?<=hh)mm|(?<=mm)ss)", name.lower())
    return {"h": "h", "m": "min"}[layout[1]] if layout else None


def meanings_of(name: str) -> set[str]:
    known = (word for word in words(name) if word not in UNITS and not word.isdigit())
    return {WORDS.get(word, "other") for word in known} - {""}


def role_of(name: str) -> str:
    """Every word must fit, so that `queue_size_at_arrival` is no arrival."""
    meanings = meanings_of(re.sub(r"(?i)\(.*\)|\[.*\]| a la (cola|fila)| al sistema", "", name))
    subject = meanings - {"date", "clock", "time"}
    if subject == {"service"} and meanings & {"date", "clock"}:
        return "start"  # "hora de atención" is an instant, and "tiempo de atención" a duration
    if subject - {"service"} in ({"start"}, {"end"}):
        subject -= {"service"}
    if not subject and meanings:
        return "date" if meanings == {"date"} else "instant"
    return subject.pop() if len(subject) == 1 and "other" not in subject else ""


def hint_of(name: str) -> str:
    text = " ".join(words(name))
    return next((hint for hint, pattern in HINTS.items() if re.search(pattern, text)), "")


def matching(names: list[str], wanted: str) -> list[int]:
    """The places of a name as it was typed or, failing that, more loosely."""
    found = [i for i, name in enumerate(names) if name == wanted]
    found = found or [i for i, name in enumerate(names) if words(name) == words(wanted)]
    return found or [i for i, n in enumerate(names) if words(n.split("(")[0]) == words(wanted)]


def place_of(names: list[str], argument: str, wanted: str) -> int:
    found = matching(names, wanted)
    if len(found) > 1:
        raise ValueError(f"Hay varias columnas «{wanted}». Cambia el nombre de las que sobran.")
    if not found:
        raise ValueError(f"{argument}={wanted!r} no es ninguna de las columnas: {listed(names)}.")
    return found[0]
