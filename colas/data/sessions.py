"""When a log was open: its nights and closures, and what it saw of each hour of the day."""

import math

import numpy as np

from colas.data.columns import DAY, HOUR, SECONDS
from colas.data.logs import Log
from colas.display.table import format_value
from colas.validation import Floats


def closures(instants: Floats, unit: str | None, sessions: bool | float | None) -> np.ndarray:
    """Which gaps between these sorted, distinct instants are closed hours.

    With `sessions` None, only those of an hour or more, since a burst also ends in a long gap.
    """
    gaps = np.diff(instants)
    if sessions is False or not gaps.size or (sessions is None and not unit):
        return np.zeros(len(gaps), dtype=bool)
    if sessions is not None and sessions is not True:
        return gaps > sessions
    second = 1 / SECONDS[unit or "s"]
    least = 0 if sessions else HOUR * second
    if gaps.max() < least:
        return gaps < 0
    closed = _nights(instants / second) if unit else gaps < 0
    closed[~closed] = outsized(gaps[~closed], least)
    return closed


def _nights(seconds: Floats) -> np.ndarray:
    """The gaps that cover a time of day at which, beyond chance, nobody ever comes."""
    hours, n = np.sort(seconds % DAY), len(seconds)
    empty = np.diff(hours, append=hours[0] + DAY)
    longest = empty.max() - np.diff(seconds).min()  # a coarse clock leaves its tick empty
    middle = hours[empty.argmax()] + empty.max() / 2
    nights = np.diff((seconds - middle) // DAY) > 0
    sure = longest > HOUR and n * (1 - longest / DAY) ** (n - 1) < 1e-4 and 2 * nights.sum() < n
    return nights & sure


def outsized(gaps: Floats, least: float = 0) -> np.ndarray:
    """The few gaps that stand apart from the rest, and that no exponential law would give."""
    ordered, n = np.sort(gaps), len(gaps)
    means = ordered.cumsum()[:-1] / np.arange(1, n)
    apart = ordered[1:] > np.maximum(3 * ordered[:-1], (10 + math.log(n + 1)) * means)
    apart &= (ordered[1:] >= least) & (np.arange(1, n) >= max(5, 0.8 * n))
    return gaps >= (ordered[1:][apart][0] if apart.any() else math.inf)


def spans(instants: Floats, closed: np.ndarray) -> Floats:
    """The first and last instant of each session, given which gaps are closed."""
    return np.column_stack([instants[np.append(True, closed)], instants[np.append(closed, True)]])


def describe(sessions: Floats, unit: str | None, origin: float | None) -> str:
    """Names the closures between these sessions."""

    def name(start: float, end: float) -> str:
        if origin is None or not unit:
            return f"de {format_value(start)} a {format_value(end)} {unit or ''}".strip()
        (day, since), (last, until) = (
            divmod(int((origin + t * SECONDS[unit] + 1e-3) // 60), 1440) for t in (start, end)
        )
        hours = f"de las {since // 60}:{since % 60:02} a las {until // 60}:{until % 60:02}"
        if day == last:
            return f"el día {day + 1}, {hours}"
        return f"{'la noche ' * (last == day + 1)}del día {day + 1} al {last + 1}, {hours}"

    names = [name(a, b) for a, b in zip(sessions[:3, 1], sessions[1:4, 0], strict=False)]
    more = f"… ({len(sessions) - 1} cierres en total)" * (len(sessions) > 4)
    return f"Hay {len(sessions)} sesiones, y no cuenta el tiempo cerrado: {'; '.join(names)}{more}."


def by_hour(log: Log) -> dict[int, tuple[int, float]]:
    """For each hour of the day, its arrivals and the hours for which it was watched, on all days.

    Without a clock, hours count from the start. One watched for under 15 minutes is left out.
    """
    scale = SECONDS.get(log.unit or "", 0) / HOUR
    step = (log.interval or 0) * scale
    if not scale or step > 1.001 or (not step and np.all(log.gaps * scale % 24 == 0)):
        return {}  # no unit, or nothing finer than hours
    zero = (log.origin or 0) / HOUR + 1e-9
    spans, arrivals = zero + log.sessions * scale, zero + log.arrivals * scale
    if step:  # an interval belongs to the hour in which it starts
        starts = np.concatenate([np.arange(a, b - step / 2, step) for a, b in spans])
        watched = step * np.bincount((starts % 24).astype(np.intp), minlength=24)
    else:  # a session's first arrival only starts the clock
        arrivals = np.delete(arrivals, np.searchsorted(log.arrivals, log.sessions[:, 0]))
        so_far = spans[..., None] // 24 + np.clip(spans[..., None] % 24 - np.arange(24), 0, 1)
        watched = np.sum(so_far[:, 1] - so_far[:, 0], axis=0)
    seen = np.bincount((arrivals % 24).astype(np.intp), minlength=24)
    hours = (int(zero) + np.arange(24)) % 24 if spans[-1, 1] - zero < 24 else np.arange(24)
    return {int(h): (int(seen[h]), float(watched[h])) for h in hours if watched[h] > 0.2499}
