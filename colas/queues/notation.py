"""Reads Kendall's notation, in each of its dialects."""

import math
import re
import unicodedata
from typing import NamedTuple

from colas.validation import integer_or_inf

DISCIPLINES = {
    **dict.fromkeys(("FIFO", "FCFS", "GD", "PEPS", "PLPS", "DG"), "fifo"),
    **dict.fromkeys(("LIFO", "LCFS", "UEPS", "ULPS"), "lifo"),
    **dict.fromkeys(("LIFO-PR", "LCFS-PR", "LIFO-PREEMPTIVE"), "lifo-preemptive"),
    **dict.fromkeys(("RS", "SIRO", "RANDOM", "SEOA"), "random"),
    "PS": "ps",
    "NPRP": "priority",
    "PRP": "priority-preemptive",
}
LAW = re.compile(r"MX?|D|GI?|GEOX?|PH|[EHP](?:[1-9]\d*|[A-Z])?")


class Notation(NamedTuple):
    arrivals: str
    service: str
    sizes: list[str]  # still as text
    discipline: str
    extra: str  # "+M" for abandonment, "+V" for vacations, or nothing


def parse(notation: object, altman: bool) -> Notation:
    if not isinstance(notation, str):
        raise TypeError(f"notation debe ser un texto como 'M/M/1', pero vale {notation!r}.")
    text = re.sub(r"[\s_^{}\[\]$\\]", "", unicodedata.normalize("NFKC", notation)).upper()
    if grouped := re.fullmatch(r"\((.*?)\)(?::\(([^()]*)\))?", text):
        text = "/".join(group for group in grouped.groups() if group is not None)
    parts = text.replace(":", "/").split("/")
    extra = ""
    for place in (2, -1):  # after the servers, or at the very end
        if len(parts) > 2 and not extra and parts[place].endswith(("+M", "+V")):
            parts[place], extra = parts[place][:-2], parts[place][-2:]
    # The dialects differ only in where the discipline goes, and it cannot pass for a size.
    named = [part for part in parts[3:] if part in DISCIPLINES]
    sizes = parts[2:3] + [part for part in parts[3:] if part not in DISCIPLINES]
    if len(sizes) > 3:  # most likely, one of them is a discipline that is not known
        for size in sizes:
            _number("un tamaño", size)
    if not 1 <= len(sizes) <= 3 or len(named) > 1:
        raise ValueError(
            f"No entiendo la notación {notation!r}. Escribe llegadas/servicio/servidores y, si "
            "hacen falta, capacidad, población y disciplina: 'M/M/1', 'M/G/2/10/LIFO'."
        )
    for code in parts[:2]:
        if not LAW.fullmatch(code) or code == parts[1] == "MX":
            raise ValueError(
                f"No conozco la distribución {code!r} de {notation!r}. Usa M, D, E2, H2 o G; "
                "con G puedes dar cualquier distribución en interarrival= o service=."
            )
    if altman and (len(sizes) == 3 or (named and parts[-1] not in named)):
        raise ValueError(
            f"{notation!r} no sigue el orden de convention='altman': "
            "llegadas/servicio/servidores/plazas de espera/disciplina."
        )
    discipline = DISCIPLINES[named[0]] if named else "fifo"
    if altman and discipline == "lifo":
        discipline = "lifo-preemptive"
    return Notation(parts[0], parts[1], sizes, discipline, extra)


def _number(name: str, text: str) -> float | None:
    """A size, or None if it is a letter that stands for one."""
    if re.fullmatch(r"\+?(∞|INF|INFTY|INFINITY|INFINITO)", text):
        return math.inf
    if re.fullmatch(r"[0-9]+|[1-9][0-9]{0,2}(\.[0-9]{3})+", text):
        return int(text.replace(".", ""))
    if re.fullmatch("[A-Z]", text):
        return None
    raise ValueError(
        f"No entiendo {text!r} en la notación: {name} es un entero, ∞ o una letra, "
        f"y las disciplinas son {', '.join(DISCIPLINES)}."
    )


def resolve_sizes(
    texts: list[str], servers: object, capacity: object, population: object, altman: bool
) -> list[float]:
    """Servers, total capacity and population. A repeated letter, as in M/M/c/c, has one value."""
    given = {"servers": servers, "capacity": capacity, "population": population}
    clean = {name: integer_or_inf(name, size) for name, size in given.items() if size is not None}
    written = dict(zip(given, [*texts, "∞", "∞"], strict=False))
    sizes: list[float] = []
    for name, text in written.items():
        size, in_waiting_places = _number(name, text), altman and name == "capacity"
        if size is None and not (in_waiting_places and name in clean):
            size = next((clean[other] for other in clean if written[other] == text), None)
            if size is None:
                raise ValueError(f"Falta el valor de {text}: ponlo en la notación o da {name}=.")
        elif size is None:  # the argument counts the whole system under any convention
            size, in_waiting_places = clean[name], False
        if in_waiting_places:
            size += sizes[0]
        if clean.get(name, size) != size:
            raise ValueError(f"{name} vale {given[name]}, pero según la notación es {size}.")
        if name == "capacity" and size < sizes[0]:
            raise ValueError(
                f"capacity vale {size}, menos que servers = {sizes[0]}: cuenta también a los "
                "clientes en servicio. Si la notación da plazas de espera, usa convention='altman'."
            )
        sizes.append(integer_or_inf(name, size))
    return sizes
