"""Reads a number with its unit. _static/answers-reading.js is its twin in the page."""

import math
import re

from colas.grading.arithmetic import CONSTANTS, FUNCTIONS, LONGEST, evaluate, tidy

_SIZES: dict[str, dict[str, float]] = {
    "time": {
        "us microsegundo": 1e-6,
        "ms mseg milisegundo": 1e-3,
        "s sg seg segundo": 1,
        "min minuto": 60,
        "h hr hora": 3600,
        "d dia": 86_400,
        "año": 365 * 86_400,
    },
    "bit": {"bit": 1, "kbit kb": 1e3, "mbit mb megabit": 1e6, "gbit gb": 1e9},
    "euro": {"€ eur euro": 1},
    "watt": {"w vatio": 1},
    "thing": {
        "cliente persona paciente usuario visitante agente mecanico estudiante paquete paq "
        "mensaje peticion consulta trabajo tarea encargo llamada llegada trama racha ronda pieza "
        "coche vehiculo carretilla horno maquina servidor canal terminal contador sesion plaza "
        "estado trabajador erlang ranura visita": 1
    },
}
# Each name's kind and size, in the singular.
UNITS = {
    name: (kind, size)
    for kind, sizes in _SIZES.items()
    for names, size in sizes.items()
    for name in names.split()
}
# The unit starts at the first word that is not arithmetic, or at the slash before it.
_ARITHMETIC = "|".join([*CONSTANTS, *FUNCTIONS, "x"])
UNIT_START = rf"(?:/ ?)?(?:€|(?<![a-zñ])(?!(?:{_ARITHMETIC})(?![a-zñ]))[a-zñ])"
UNIT = r"^([a-zñ€ ]*?)(\^?2)?(?:(?:/ ?|(?:^| )(?:por|al|a la) )([a-zñ]+))?\.?$"
TWO_TIMES = r"^([a-zñ]+) ?(?:y )?([0-9][0-9.,]* ?[a-zñ]+)$"


def read_quantity(text: str, unit: str = "", label: str = "") -> float | None:
    """The text's value in `unit`: NaN if it is unreadable, None if it measures something else.

    A word of the `label` may follow the number, as the name of what is counted.

    >>> read_quantity("W = 1 min 30 s", "s"), read_quantity("2 clientes/min", "/h")
    (90.0, 120.0)
    """
    if len(text) > LONGEST:
        return math.nan
    text = re.split("[=≈~]", tidy(text))[-1]
    if not (start := re.search(UNIT_START, text)):
        return evaluate(text)
    value, typed = evaluate(text[: start.start()]), text[start.start() :]
    if pair := re.match(TWO_TIMES, typed):
        first, second = _converted(value, pair[1], unit, label), read_quantity(pair[2], unit, label)
        if _named(pair[1], "")[0] != "time":
            return math.nan
        return None if first is None or second is None else first + second
    return _converted(value, typed, unit, label)


def is_timed(unit: str) -> bool:
    """Whether it is a time or a rate."""
    kind, per, _ = _measure(tidy(unit), "")
    return "time" in (kind, per)


def _converted(value: float, typed: str, unit: str, label: str) -> float | None:
    kind, per, size = _measure(typed, label)
    if math.isnan(value * size):
        return math.nan
    asked_kind, asked_per, asked_size = _measure(tidy(unit), label)
    if asked_per and not per:  # "80 €", where the label already says "por hora"
        asked_kind, asked_per, asked_size = _measure(tidy(unit).split("/")[0], label)
    return value * size / asked_size if (kind, per) == (asked_kind, asked_per) else None


def _measure(unit: str, label: str) -> tuple[str, str, float]:
    """What a unit measures, per what, and its size; the size is NaN if it is no unit."""
    unit = re.sub(r"^([a-zñ]+)\^-1$", r"/\1", re.sub("bps$", "bit/s", unit))
    if not (match := re.match(UNIT, unit)):
        return "", "", math.nan
    kind, size = _named(match[1].strip(), label)
    per, period = _named(match[3], label) if match[3] else ("", 1)
    per = "" if per == "thing" else per  # "3 s por cliente" is still a time
    return (f"{kind}²", per, size * size / period) if match[2] else (kind, per, size / period)


def _named(name: str, label: str) -> tuple[str, float]:
    for singular in (name, name.removesuffix("s"), name.removesuffix("es")):
        if singular in UNITS:
            return UNITS[singular]
    known = set(name.split()) <= set(re.findall("[a-zñ]+", tidy(label)))
    return "thing", 1 if known else math.nan
