"""One sample path, customer by customer."""

# One number is an ArrayLike too, and takes the first overload.
# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from colas._guidance import Guided
from colas._numerics.counts import look_up
from colas.display.chart import Chart
from colas.display.table import Table, Tabulated, data_frame
from colas.simulation import plots
from colas.validation import Booleans, Floats, Integers, KeepsReadOnly, OneNumber, array, plain

if TYPE_CHECKING:
    from pandas import DataFrame

ROWS_SHOWN = 20


@dataclass(frozen=True, repr=False, eq=False)
class Trace(Tabulated, Guided, KeepsReadOnly):
    """Arrays in order of arrival, and the measures of the period [0, horizon].

    Times that a customer never had are NaN: all of them if `lost`, and the start if
    `abandoned`. Nobody arrives after the horizon, but those still inside finish their stay.
    """

    arrivals: Floats
    services: Floats
    starts: Floats
    departures: Floats
    waits: Floats
    sojourns: Floats
    lost: Booleans
    abandoned: Booleans
    classes: Integers | None
    servers: float
    horizon: float
    _tie: float
    _busy_time: float = field(kw_only=True)
    _class_label: str = "Clase"

    def __post_init__(self) -> None:
        for column in vars(self).values():
            if isinstance(column, np.ndarray):
                column.flags.writeable = False

    def __len__(self) -> int:
        return len(self.arrivals)

    @property
    def counts(self) -> dict[str, int]:
        """At the horizon: arrived = served + lost + abandoned + present."""
        gone = self.departures <= self.horizon + self._tie
        groups = {
            "served": gone & ~self.abandoned,
            "lost": self.lost,
            "abandoned": gone & self.abandoned,
            "present": ~gone & ~self.lost,
        }
        return {"arrived": len(self)} | {name: int(who.sum()) for name, who in groups.items()}

    def _ins_and_outs(self) -> tuple[Floats, Floats]:
        return self.arrivals[~self.lost], np.sort(self.departures[~self.lost])

    def N(self, t: ArrayLike) -> Any:
        """Customers in the system at `t`, once all that happens at that instant is over."""
        after = array("t", t) + self._tie
        ins, outs = self._ins_and_outs()
        return plain(np.searchsorted(ins, after, "right") - np.searchsorted(outs, after, "right"))

    @property
    def seen(self) -> Integers:
        """How many customers each arrival found in the system."""
        admitted = ~self.lost
        ahead: Integers = np.cumsum(admitted) - admitted
        # A customer who takes no time leaves on arriving, but not before those who came earlier.
        instant = admitted & (self.departures <= self.arrivals + self._tie)
        outs = np.sort(self.departures[admitted & ~instant])
        gone = np.searchsorted(outs, self.arrivals + self._tie, "right")
        return ahead - gone - (np.cumsum(instant) - instant)

    def path(self) -> tuple[Floats, Integers]:
        """The staircase of N(t) from 0 to the horizon: it is counts[i] from times[i] on."""
        times = np.sort(np.concatenate([[0.0], *self._ins_and_outs()]))
        times = times[times < self.horizon - self._tie]
        times = times[np.diff(times, prepend=-math.inf) > self._tie]
        steps = times[np.diff(self.N(times), prepend=-1) != 0]
        times = np.append(steps, self.horizon)
        return times, self.N(times)

    @overload
    def time_shares(self, n: OneNumber) -> float: ...
    @overload
    def time_shares(self, n: ArrayLike) -> Floats: ...
    def time_shares(self, n: ArrayLike) -> Any:
        """Share of the time with exactly `n` customers in the system."""
        times, counts = self.path()
        shares = np.bincount(counts[:-1], np.diff(times)) / self._duration()
        return plain(look_up(shares, array("n", n)))

    def _duration(self) -> float:
        if self.horizon == 0:
            raise ValueError("La traza no dura nada, así que no tiene medias en el tiempo.")
        return self.horizon

    def _mean(self, values: Floats | Booleans) -> float:
        if not len(values):
            raise ValueError("En la traza no hay clientes, así que no tiene medias por cliente.")
        return float(values.mean())

    @property
    def L(self) -> float:
        """The area under N(t), over the horizon."""
        inside = np.minimum(self.sojourns, self.horizon - self.arrivals)
        return float(np.nansum(inside)) / self._duration()

    @property
    def Lq(self) -> float:
        if self.counts["present"]:
            return max(self.L - self._busy_time / self._duration(), 0.0) if self.Wq else 0.0
        return float(np.nansum(self.waits)) / self._duration()

    @property
    def W(self) -> float:
        return self._mean(self.sojourns[~self.lost])

    @property
    def Wq(self) -> float:
        return self._mean(self.waits[~self.lost])

    @property
    def prob_wait(self) -> float:
        return self._mean(self.waits[~self.lost] > 0)

    @property
    def blocking(self) -> float:
        return self._mean(self.lost)

    @property
    def abandonment(self) -> float:
        return self._mean(self.abandoned)

    @property
    def throughput(self) -> float:
        return self.counts["served"] / self._duration()

    @property
    def utilization(self) -> float:
        return min(self._busy_time / self._duration() / self.servers, 1.0)

    def plot(self) -> Chart:
        """N(t)."""
        return plots.number_in_system(*self.path())

    def plot_counts(self) -> Chart:
        """Admissions and departures so far; the band between them is N(t) high."""
        ins, outs = self._ins_and_outs()
        return plots.cumulative_counts(ins, outs, self.horizon, self._tie, bool(self.lost.any()))

    def _columns(self) -> dict[str, Any]:
        columns: dict[str, Any] = {"Cliente": range(1, len(self) + 1)}
        if self.classes is not None:
            columns[self._class_label] = self.classes
        columns |= {"Llegada": self.arrivals, "Servicio": self.services, "Inicio": self.starts}
        columns |= {"Salida": self.departures, "Espera": self.waits, "Estancia": self.sojourns}
        fates = np.select([self.lost, self.abandoned], ["perdido", "abandona"], "atendido")
        return columns | {"Destino": fates}

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row for every customer."""
        return data_frame(self._columns())

    def _table(self) -> Table:
        columns = self._columns()
        if not (self.lost.any() or self.abandoned.any()):
            del columns["Destino"]
        rows = list(zip(*(column[:ROWS_SHOWN] for column in columns.values()), strict=True))
        note = ""
        if len(self) > ROWS_SHOWN:
            rows.append(("…",) * len(columns))
            note = f"Se muestran los {ROWS_SHOWN} primeros clientes de {len(self)}."
        return Table(list(columns), rows, note=note)
