"""Decides what each column holds, and so what a row is, from its name and its values.

Where the two agree, the file is read. Where they do not, an error asks, and names the argument
that gives each answer.
"""

import re
from collections import Counter
from collections.abc import Callable
from itertools import groupby

import numpy as np

from colas.data.columns import (
    DAY,
    HOUR,
    Report,
    hint_of,
    listed,
    meanings_of,
    place_of,
    role_of,
    unit_in,
)
from colas.data.events import stage_of
from colas.data.sheets import Sheet
from colas.data.times import MISSING, Times, glance
from colas.validation import Floats

ANSWERS = {
    "arrival": "tiene el instante en que llega cada cliente",
    "gaps": "tiene los tiempos entre llegadas",
    "counts": "cuenta las llegadas de cada intervalo",
    "event": "dice qué le pasa al cliente en cada fila",
    "start": "es el inicio del servicio, y no se anotó la llegada",
}
INITIALS = [set(pair) for pair in ("AD", "LS", "ES", "IO")]  # of arriving and of leaving


def question(doubt: str, *answers: tuple[str, str]) -> str:
    for name, same in groupby(answers, lambda answer: answer[1]):
        ways = "; si ".join(f"{ANSWERS[role]}, usa {role}={name!r}" for role, _ in same)
        doubt += f" Si «{name}» {ways}."
    return doubt


class Seen:
    """What a column's name and its first cells show."""

    def __init__(self, place: int, name: str, cells: list[str]) -> None:
        self.place, self.name, self.cells = place, name, cells
        self.role, self.hint = role_of(name), hint_of(name)
        self.kind, values = glance(cells)
        self.values = values[~np.isnan(values)]
        self.labels = Counter(cell for cell in cells if cell.lower() not in MISSING)
        steps = np.diff(self.values)
        number = self.kind == "number"
        self.rising = bool(np.all(steps >= 0))
        self.numbering = number and (self.hint == "customer" or bool(np.all(steps == 1)))
        grouped = [bool(re.search(r"[.,]\d{3}$", cell)) for cell in cells]  # 1.200 may be whole
        broken = (np.nan_to_num(values) % 1 > 0) & ~np.array(grouped) | (values < 0)
        self.whole = number and not broken.any() and np.mean(self.values % 1 == 0) > 0.2
        self.timelike = self.kind == "clock" or (number and not self.numbering)

    def follows(self, events: "Seen") -> bool:
        """Whether this could name customers who all begin with one event and go on to others."""
        first = Counter(dict(zip(self.cells[::-1], events.cells[::-1], strict=True)).values())
        pairs = len(set(zip(self.cells, events.cells, strict=True)))
        alike = max(first.values()) > 0.9 * first.total() or pairs == len(self.cells)
        named = self.hint == "customer" or (not self.role and pairs > 0.9 * len(self.cells))
        return named and self.kind != "clock" and alike and pairs > 1.5 * first.total() > 7

    def is_grid(self) -> bool:
        """Whether the rows mostly advance by one fixed step, as those of a report do."""
        if self.kind == "date":
            return len(self.labels) > 0.9 * len(self.cells)
        runs = [(value, len(list(same))) for value, same in groupby(self.values)]
        steps = Counter(np.diff([value for value, _ in runs]).round(4).tolist())
        even = len({size for _, size in runs[:-1]}) == 1  # a row per interval and queue, say
        round_times = self.kind == "clock" and not np.any(self.values % 300)
        return even and (round_times or max(steps.values()) >= max(2, 0.6 * steps.total()))


class Choice:
    """Gives roles to columns. `chosen` has a column for each role that the file fills."""

    def __init__(self, sheet: Sheet, asked: dict[str, str]) -> None:
        self.all = [Seen(i, name, sheet.sample[i]) for i, name in enumerate(sheet.names)]
        self.chosen = {r: self.all[place_of(sheet.names, r, name)] for r, name in asked.items()}
        self.asked = set(asked)

    def free(self, test: Callable[[Seen], object]) -> list[Seen]:
        return [c for c in self.all if c not in self.chosen.values() and test(c)]

    def pick(self, role: str, like: str = "", needed: bool = True) -> None:
        found = self.free(lambda c: c.role == (like or role))
        if role not in self.chosen and len(found) == 1:
            self.chosen[role] = found[0]
        elif role not in self.chosen and found and needed:
            place_of([c.name for c in found], role, found[0].name)  # twins cannot be told apart
            raise ValueError(
                f"Las columnas {listed(c.name for c in found)} podrían ser la misma cosa. "
                f"Elige una con {role}={found[0].name!r}."
            )

    def places(self, timed: bool, headed: bool) -> dict[str, int]:
        """Unless `timed`, services are left alone."""
        self._dates()
        self._refuse_frequencies()
        if not self.asked & {"gaps", "counts"}:
            self._events()
        if not self.chosen.keys() & {"gaps", "event"}:
            self._counts()
        if not self.chosen.keys() & {"gaps", "counts"}:
            self._arrival(headed)
        if timed and not self.chosen.keys() & {"counts", "event"}:
            if not {"start", "end"} <= self.asked:
                self.pick("service")
            self.pick("start", needed="service" not in self.chosen)
            self.pick("end", needed="service" not in self.chosen)
            self.pick("finished", needed=False)
        self.pick("date")
        groups = {f"group {c.place}": c for c in self.free(lambda c: c.role == "group")}
        if "counts" in self.chosen:  # one of these may tell apart the rows of an interval
            few = self.free(lambda c: 1 < len(c.labels) <= len(c.cells) / 3 and c.kind == "text")
            groups |= {f"label {c.place}": c for c in few}
        return {role: column.place for role, column in (self.chosen | groups).items()}

    def _dates(self) -> None:
        """Beside a column with the time, one with only the day is no arrival."""
        days = self.free(lambda c: c.role and meanings_of(c.name) - {"arrival"} == {"date"})
        if "arrival" in self.chosen or self.free(lambda c: c.role == "arrival" and c not in days):
            for column in days:
                column.role = "date"
        if any(c.kind == "clock" and c.role != "service" for c in self.all):
            for c in self.free(lambda c: c.kind == "date"):
                in_runs = 2 * len(list(groupby(c.cells))) <= len(c.cells)  # unlike birthdays
                unnamed = not c.role and in_runs and not self.free(lambda c: c.role == "date")
                if unnamed or c.role in ("arrival", "instant"):
                    c.role = "date"

    def _refuse_frequencies(self) -> None:
        tallied = [c for c in self.all if c.hint in ("gaps", "counts") and c.rising and c.timelike]
        tallied += [c for c in self.all if c.hint in ("gaps", "counts") and c.numbering]
        if tallied and not self.asked and self.free(lambda c: c.hint == "frequency"):
            raise ValueError(
                f"Parece una tabla de frecuencias de «{tallied[0].name}», que ha perdido el orden "
                "de las llegadas. Hace falta el registro del que salió."
            )

    def _events(self) -> None:
        lasting = self.free(lambda c: c.role in ("service", "end") and c.timelike)
        kinds = self.free(lambda c: 2 <= len(c.labels) <= min(12, len(c.cells) / 2))
        kinds = [] if lasting or "event" in self.chosen else kinds
        for column in kinds:
            stages = {stage_of(label) for label in column.labels}
            if "arrival" in stages and stages & {"start", "end"}:
                self.chosen.setdefault("event", column)
        for column in [] if self.chosen.keys() & {"event", "arrival"} else kinds:
            followed = column.kind == "text" and any(c.follows(column) for c in self.all)
            if followed or column.hint == "event" or set(column.labels) in INITIALS:
                clock = self.free(lambda c: c.role in ("arrival", "instant") or c.kind == "clock")
                answers = [("event", column.name), *(("arrival", c.name) for c in clock[:1])]
                raise ValueError(question("Puede que un cliente ocupe varias filas.", *answers))
        if event := self.chosen.get("event"):
            ids = self.free(lambda c: c.hint == "customer" and 1 < len(c.labels) < len(c.cells))
            if ids := ids or self.free(lambda c: c.follows(event)):
                self.chosen.setdefault("customer", max(ids, key=lambda c: len(c.labels)))
        elif "customer" in self.chosen:
            raise ValueError("customer= va con event=, la columna que dice qué pasa en cada fila.")

    def _counts(self) -> None:
        """A regular grid of times beside whole numbers."""
        told = "counts" in self.chosen
        if "arrival" in self.chosen:
            return
        tallies = self.free(
            lambda c: (
                (c.kind == "number" or not c.labels)
                and not c.numbering
                and (c.hint == "counts" or (c.whole and not c.role and len(c.labels) > 1))
                and c.hint not in ("gaps", "interval")
            )
        )
        times = self.free(lambda c: c not in tallies and c.kind != "text")
        ranked = [c for role in ("arrival", "instant") for c in times if c.role == role]
        ranked += [c for c in times if c.hint == "interval" or c.role == "start"]
        ranked += [c for c in times if c.kind == "clock"] + [c for c in times if c.role == "date"]
        if not ranked or not (told or (tallies and ranked[0].is_grid())):
            return
        when, named = ranked[0], [c for c in tallies if c.hint == "counts"]
        if not told:
            if when.kind == "number" and any(c.role == "arrival" and c.rising for c in named):
                return  # instants, beside the number of their row
            timed = [c.role for c in times if c is not when and c.role in ("service", "end")]
            if (timed and not named) or (
                len(when.cells) < 6 and (when.role == "arrival" or not named)
            ):
                return
            clear = len(named) == 1 and named[0].whole and not named[0].rising
            if not clear or when.role == "arrival" or "service" in timed:
                doubt = f"«{when.name}» avanza a pasos iguales, como en un recuento por intervalos."
                answers = [("counts", c.name) for c in (named or tallies)[:3]]
                raise ValueError(question(doubt, *answers, ("arrival", when.name)))
            self.chosen["counts"] = named[0]
        self.chosen["arrival"] = when

    def _arrival(self, headed: bool) -> None:
        self.pick("arrival")
        self.pick("arrival", "instant")
        gaps = self.free(lambda c: c.hint == "gaps" and c.kind != "text")
        if "arrival" in self.chosen:
            return
        if len(gaps) == 1 and "event" not in self.chosen:
            column = self.chosen["gaps"] = gaps[0]
            if column.rising and len(column.labels) > 4:
                doubt = f"«{column.name}» no deja de crecer, y su nombre habla de huecos."
                raise ValueError(question(doubt, ("gaps", column.name), ("arrival", column.name)))
            return
        unclaimed = self.free(lambda c: not c.role and c.timelike)
        starts = [self.chosen["start"]] if "start" in self.chosen else []
        starts = starts or self.free(lambda c: c.role == "start")
        ends = "end" in self.chosen or self.free(lambda c: c.role == "end")
        if len(starts) == 1:
            # If the arrival's name is unknown or misspelt, the start must not pass for it.
            start = starts[0]
            of_service = "service" in meanings_of(start.name) or ends
            rivals = [c for c in unclaimed if c.kind == start.kind]
            simmer = start.name == "start_time"
            if "start" in self.asked or simmer or not (of_service and rivals):
                self.chosen["arrival"] = start
                if of_service and not (simmer and self.free(lambda c: c.role == "service")):
                    self.chosen["start"] = start
                return
        clocks = self.free(lambda c: c.kind == "clock" and c.role not in ("service", "date"))
        if not starts and (
            not clocks or self.free(lambda c: c.role == "date" and c.kind == "clock")
        ):
            self.pick("arrival", "date")
        instants = [
            c for c in unclaimed if c.rising or (c.kind == "clock" and c.values.min() > HOUR)
        ]
        # With no header, 2,5 may be one number.
        split = not headed and len(self.all) == 2 and all(c.whole for c in self.all)
        lone = instants if "event" in self.chosen else [] if headed or split else unclaimed
        if len(lone) == 1 or (not headed and len(self.all) == 1):
            self.chosen.setdefault("arrival", (lone or self.all)[0])
        if "arrival" in self.chosen:
            return
        doubt = "" if headed else "El archivo no tiene cabecera. "
        doubt += f"No sé cuál de las columnas {listed(c.name for c in self.all)} da las llegadas."
        doubt += " Si son una sola, con coma decimal, usa decimal=','." * split
        answers = [("arrival", c.name) for c in instants[:2]]
        for c in [] if instants else ([c for c in unclaimed if c.hint] or unclaimed)[:2]:
            roles = ["gaps", *["counts"] * (c.whole and not unit_in(c.name)), "arrival"]
            answers += [(role, c.name) for role in ([c.hint] if c.hint in roles else roles)]
        answers += [("start", c.name) for c in starts[:1]]
        raise ValueError(question(doubt + " Indícalo con arrival=." * (not answers), *answers))


def doubt_instants(
    read: dict[str, Times], services: Floats | None, told: bool, report: Report
) -> None:
    """Whole columns of gaps or counts pass for instants until their order is looked at.

    If the user has `told` that they are instants, a warning is enough.
    """
    times = read["arrival"]
    values, name, n = times.values, times.column.name, len(times.values)
    steps, span = np.diff(values), np.ptp(values)
    falls = np.mean(steps[steps != 0] < 0) if steps.any() else 0
    short = not times.dates and values.min() < (HOUR if times.clock else 10 * span)
    if (
        n >= 6
        and short
        and 0.15 < falls < 0.85
        and _agreement(values, np.arange(n, dtype=np.float64)) < 0.8
    ):
        later = [read[role].values for role in ("start", "end") if role in read]
        if any(_agreement(values, other) > 0.9 for other in later):
            return
        load = 0 if services is None else np.nansum(services) / span
        # Shuffled instants are distinct, fill their range evenly and give a sensible load.
        lopsided = np.mean(values - values.min()) / span < 0.5 - max(0.15, 0.8 / n**0.5)
        likely = len(np.unique(values)) < 0.7 * n or lopsided or load > max(2.5, n / 20)
        named = hint_of(name) == "gaps"
        answers = [("gaps", name)]
        answers += [("counts", name)] * (
            not (times.clock or times.column.unit or named or load or np.any(values % 1))
        )
        doubt = f"«{name}» sube y baja de una fila a otra, y los instantes suelen ir en orden."
        if named or (likely and not told):
            raise ValueError(question(doubt, *answers, *[("arrival", name)] * (not named)))
        if likely or not (told or load):
            report.warnings.append(question(f"{doubt} Se ha leído como instantes.", *answers))
    elif told or n < 10 or (times.clock and np.any(values % DAY)):
        return
    elif (distinct := len(np.unique(values))) < min(10, n / 2):
        doubt = f"«{name}» solo da {distinct} instantes distintos para {n} llegadas: puede que la "
        raise ValueError(question(doubt + "hora esté en otra columna.", ("arrival", name)))


def _agreement(a: Floats, b: Floats) -> float:
    """The size of the correlation, over the rows that have both."""
    a, b = a[~np.isnan(b)], b[~np.isnan(b)]
    return abs(np.corrcoef(a, b)[0, 1]) if len(a) > 2 and np.ptp(a) and np.ptp(b) else 0
