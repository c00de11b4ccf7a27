"""Typed text as numbers, through the checker's reader. Times are in hours."""

import math
import re

from colas.grading.arithmetic import LONGEST, tidy
from colas.grading.units import read_quantity

MOST = 10_000  # servers, places or sources
# Any word may name what is counted, but for one that changes the count, as in "2 millones/h".
NOUN = re.compile(r"\b(?!mil|bill|docen|decen|cent|cien|kilo|mega|giga)[a-zñ]{4,}")


def _in(text: str, unit: str) -> float:
    """NaN unless the text measures what the unit does."""
    value = read_quantity(text, unit, " ".join(NOUN.findall(tidy(text[:LONGEST]))))
    return math.nan if value is None else value


def _stated(text: str, per: str) -> float:
    """As `_in`, but a number with no unit of time is NaN too: it would read alike in any."""
    value = _in(text, f"{per}h")
    return math.nan if value and value == _in(text, f"{per}s") else value


def _sized(value: float, advice: str, zero: bool = False) -> float:
    if math.isnan(value):
        raise ValueError(advice)
    if value < 0 or (value == 0 and not zero):
        raise ValueError("No puede ser negativo." if zero else "Tiene que ser mayor que 0.")
    if value and not 1e-15 <= value <= 1e15:
        raise ValueError(f"Es demasiado {'grande' if value > 1 else 'pequeño'} para calcular.")
    return value


def time(text: str) -> float:
    advice = "Escribe un tiempo con su unidad (ms, s, min, h o días), como «1,5 min»."
    return _sized(_stated(text, ""), advice, zero=True)


def rate(text: str) -> float:
    """From a rate, or from the mean time between two events.

    >>> rate("0,5 camiones/min"), rate("2 min"), rate("5 cada 10 min")
    (30.0, 30.0, 30.0)
    """
    advice = (
        "Escribe una tasa, como «30 por hora», o un tiempo medio, como «2 min». "
        "La unidad puede ser ms, s, min, h o días."
    )
    how_many, every, period = text.lower().partition("cada")
    if every:
        how_many = re.sub(r"^\s*(un[oa]?\b|$)", "1", how_many)
        period = re.sub(r"^\s*(?=[a-z])", "1 ", period)
        return _sized(_in(how_many, ""), advice) / _sized(_stated(period, ""), advice)
    if math.isnan(mean := _stated(text, "")):
        return _sized(_stated(text, "/"), advice)
    return 1 / _sized(mean, advice)


def count(text: str) -> int:
    value = _in(text, "")
    if not 1 <= value <= MOST or value % 1:
        raise ValueError(f"Escribe un número entero entre 1 y {MOST}.")
    return int(value)


def probability(text: str) -> float:
    if not 0 < (value := _in(text, "")) < 1:
        raise ValueError("Escribe una probabilidad mayor que 0 y menor que 1, como «0,02» o «2 %».")
    return value


def _price(text: str, unit: str, advice: str) -> float:
    # Only known words here, or "9 €/mes" would pass for 9 € by the hour.
    value = read_quantity(text, unit)
    return _sized(math.nan if value is None else value, advice, zero=True)


def hourly_price(text: str) -> float:
    return _price(
        text, "€/h", "Escribe un coste por unidad de tiempo, como «9 €/h» o «0,15 €/min»."
    )


def price(text: str) -> float:
    return _price(text, "€", "Escribe lo que cuesta cada uno, como «2,50 €».")
