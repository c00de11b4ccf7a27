"""What someone who watches a trace has measured so far, at each of several instants."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields

import numpy as np

from colas.simulation.trace import Trace
from colas.validation import Booleans, Floats, Integers


@dataclass(frozen=True)
class Crowd:
    """The customers of one trace or several, in order of arrival. The lost leave on arriving."""

    arrivals: Floats
    called: Floats  # when the wait ends, one way or another
    departures: Floats
    services: Floats
    lost: Booleans
    abandoned: Booleans
    lines: Integers  # the class or, with several traces, which one

    @staticmethod
    def of(traces: Sequence[Trace]) -> "Crowd":
        parts = []
        for k, trace in enumerate(traces):
            left = np.where(trace.lost, trace.arrivals, trace.departures)
            lines = np.full(len(trace), k) if trace.classes is None else trace.classes
            times = trace.arrivals, np.fmin(trace.starts, left), left, trace.services
            parts.append((*times, trace.lost, trace.abandoned, lines))
        crowd = Crowd(*map(np.concatenate, zip(*parts, strict=True)))
        return crowd[np.argsort(crowd.arrivals, kind="stable")]

    def __getitem__(self, which: Booleans | Integers | slice) -> "Crowd":
        return Crowd(*(getattr(self, field.name)[which] for field in fields(self)))


def _sum(instants: Floats, amounts: Floats | Booleans, t: Floats) -> Floats:
    """The sum of the amounts whose instant has come."""
    order = np.argsort(instants, kind="stable")
    return np.append(0.0, np.cumsum(amounts[order]))[np.searchsorted(instants[order], t, "right")]


def _count(instants: Floats, t: Floats) -> Integers:
    return np.searchsorted(np.sort(instants, kind="stable"), t, "right")


def _ratio(top: Floats | Integers, bottom: Floats | Integers) -> Floats:
    return top / np.where(bottom > 0, bottom, np.nan)


def _time_mean(ins: Floats, outs: Floats, t: Floats) -> Floats:
    area = t * (_count(ins, t) - _count(outs, t)) - _sum(ins, ins, t) + _sum(outs, outs, t)
    return _ratio(np.maximum(area, 0), t)


def _mean_until(ends: Floats, crowd: Crowd, t: Floats) -> Floats:
    """The mean time from arrival to its end, among the admitted who have got there."""
    return _ratio(_sum(ends, ends - crowd.arrivals, t), _sum(ends, ~crowd.lost, t))


def _little(crowd: Crowd, t: Floats) -> Floats:
    admitted = _ratio(_count(crowd.arrivals[~crowd.lost], t), t)
    return admitted * _mean_until(crowd.departures, crowd, t)


def _share(who: Booleans, crowd: Crowd, t: Floats) -> Floats:
    return _ratio(_count(crowd.departures[who], t), _count(crowd.arrivals, t))


RUNNING: dict[str, Callable[[Crowd, Floats], Floats]] = {
    "L": lambda crowd, t: _time_mean(crowd.arrivals, crowd.departures, t),
    "Lq": lambda crowd, t: _time_mean(crowd.arrivals, crowd.called, t),
    "W": lambda crowd, t: _mean_until(crowd.departures, crowd, t),
    "Wq": lambda crowd, t: _mean_until(crowd.called, crowd, t),
    "little": _little,
    "blocking": lambda crowd, t: _share(crowd.lost, crowd, t),
    "abandonment": lambda crowd, t: _share(crowd.abandoned, crowd, t),
}


def inside(crowd: Crowd, t: Floats) -> Integers:
    return _count(crowd.arrivals, t) - _count(crowd.departures, t)


def time_shares(crowd: Crowd, t: Floats, states: int) -> Floats:
    """A row for each instant: the share of the time until then with 0, 1… `states` − 1 inside."""
    changes = np.concatenate([crowd.arrivals, crowd.departures, t, [0]])
    steps = np.zeros(len(changes), dtype=np.intp)
    steps[: len(crowd.arrivals)], steps[len(crowd.arrivals) : -len(t) - 1] = 1, -1
    order = np.argsort(changes, kind="stable")
    times, levels = changes[order], np.minimum(np.cumsum(steps[order]), states)
    cells = np.searchsorted(t, times[:-1], "right") * (states + 1) + levels[:-1]
    spent = np.bincount(cells, np.diff(times), (len(t) + 1) * (states + 1))
    return spent.reshape(-1, states + 1)[:-1, :-1].cumsum(axis=0) / t[:, None]
