"""Four ways in which arrivals can fail to be a Poisson process."""

import math
from dataclasses import dataclass

import numpy as np

from colas.data.logs import Log
from colas.validation import Floats

LEVEL = 0.01  # of each check, so at most about 4 % of true Poisson logs are rejected
COARSE = 0.5  # arrivals per tick, above which the gaps say more of the clock than of the queue
FEWEST_TICKS = 10
SHAPE, SERIAL, DRIFT = "Forma de los huecos", "Autocorrelación", "Deriva"
DRIFTS = "la tasa cambia a lo largo del registro"


@dataclass(frozen=True)
class Check:
    """`p` is the chance that a Poisson process strays as far as `value` did.

    A check that the data do not allow is not `made`: it cannot fail, and is no evidence.
    """

    name: str
    value: float
    p: float
    symptom: str
    made: bool = True

    @property
    def passed(self) -> bool:
        return self.p >= LEVEL


def resolution(times: Floats) -> float:
    """The tick of the clock that measured these times, or 0 if none shows."""
    steps = np.diff(np.unique(times))
    steps = steps[steps > 1e-12 * times.max()]  # smaller ones are rounding errors
    if not steps.size:
        return 0.0
    ticks = steps / steps.min()
    return float(steps.min()) if np.abs(ticks - ticks.round()).max() < 0.01 else 0.0


def unrounded(arrivals: Floats) -> Floats:
    """Each arrival at a random place in its tick, which undoes the rounding of a Poisson process.

    Without this, the ties that a coarse clock makes would pass for bursts.
    """
    tick = resolution(arrivals)
    if not tick:
        return arrivals
    # Seeded by the data: the result repeats, and yet logs do not share one sequence's quirks.
    seed = int(np.round(np.diff(arrivals[:100]) / tick).cumsum().sum())
    spread = np.sort(arrivals + tick * np.random.default_rng(seed).random(len(arrivals)))
    return spread - spread[0]


def spliced(log: Log) -> Floats:
    """The arrivals on a clock that stops while the place is closed."""
    return log.arrivals if len(log.sessions) == 1 else np.append(0, log.gaps.cumsum())


def tallies(log: Log) -> tuple[Floats, float] | None:
    """The arrivals in each interval, and its length, if that is all that the log knows."""
    tick = log.interval or resolution(spliced(log))
    if not log.interval and tick * len(log.gaps) <= COARSE * log.open_time:
        return None
    parts = np.split(log.arrivals, np.searchsorted(log.arrivals, log.sessions[1:, 0]))
    found = [
        np.bincount(((part - a) / tick).round().astype(np.intp), minlength=round((b - a) / tick))
        for part, (a, b) in zip(parts, log.sessions, strict=True)
    ]
    # A clock's first and last ticks may have been watched only in part.
    return np.concatenate([f if log.interval else f[1:-1] for f in found]).astype(float), tick


def pooled(seen: Floats, size: int) -> Floats:
    """The counts in windows of `size` intervals. A last, shorter one is left out."""
    return seen[: len(seen) // size * size].reshape(-1, size).sum(axis=1)


def counts(arrivals: Floats, windows: int) -> Floats:
    """Arrivals in equal windows. The first and last only mark the ends of the period."""
    return np.histogram(arrivals[1:-1], windows, (0, arrivals[-1]))[0].astype(float)


def dispersion(seen: Floats) -> float:
    return float(seen.var(ddof=1) / seen.mean()) if seen.any() else 1.0


def serial_correlation(values: Floats) -> tuple[float, float]:
    """Of each value's rank with the next one's, and its p-value. Ranks tame the outliers."""
    from scipy import stats

    n = len(values)
    ranks = stats.rankdata(values) - (n + 1) / 2
    if not ranks.any():
        return 0.0, 1.0
    r = float(ranks[:-1] @ ranks[1:] / (ranks @ ranks))
    return r, float(2 * stats.norm.sf(abs(r + 1 / n) * math.sqrt(n)))


def checks(log: Log) -> tuple[Check, ...]:
    """Shape, dispersion, autocorrelation and drift: on the gaps, or else on the counts."""
    tallied = tallies(log)
    return _on_counts(tallied[0]) if tallied else _on_gaps(unrounded(spliced(log)))


def _on_gaps(arrivals: Floats) -> tuple[Check, ...]:
    from scipy import stats

    gaps = np.diff(arrivals)
    n = len(gaps)

    # Sorted exponential gaps have independent exponential steps, once weighted by how many
    # gaps remain. Their running sum is then uniform whatever the rate, so the test is exact.
    sums = np.cumsum(np.diff(np.sort(gaps), prepend=0) * np.arange(n, 0, -1))
    shape = stats.kstest(sums[:-1] / sums[-1], "uniform")
    # Windows that expect 5, 50, 500… arrivals.
    sizes = [k for k in (n // (5 * 10**i) for i in range(7)) if k >= 5] or [max(2, n // 5)]
    drift = stats.kstest(arrivals[1:-1] / arrivals[-1], "uniform")
    return (
        Check(
            SHAPE, float(shape.statistic), float(shape.pvalue), "los huecos no son exponenciales"
        ),
        _dispersion([counts(arrivals, k) for k in sizes]),
        Check(SERIAL, *serial_correlation(gaps), "cada hueco depende del anterior"),
        Check(DRIFT, float(drift.statistic), float(drift.pvalue), DRIFTS),
    )


def _on_counts(seen: Floats) -> tuple[Check, ...]:
    from scipy import stats

    unmade = [Check(name, 0.0, 1.0, "", False) for name in (SHAPE, "Dispersión", SERIAL, DRIFT)]
    k, total = len(seen), int(seen.sum())
    if k < 2 or not total:
        return tuple(unmade)
    stray = float(np.abs(seen.cumsum() / total - np.arange(1, k + 1) / k).max())
    found = (
        unmade[0],
        _dispersion([seen] + [pooled(seen, 10**i) for i in range(1, 7) if k >= 5 * 10**i]),
        Check(SERIAL, *serial_correlation(seen), "cada cuenta depende de la anterior"),
        Check(DRIFT, stray, float(stats.kstwo.sf(stray, total)), DRIFTS),
    )
    # A few intervals can refute Poisson, but cannot support it.
    return tuple(
        c if k >= FEWEST_TICKS or not c.passed else u for c, u in zip(found, unmade, strict=True)
    )


def _dispersion(windows: list[Floats]) -> Check:
    """Of the most suspect size of window. Each size tried makes the p-value larger."""
    from scipy.stats import chi2

    indices = np.array([dispersion(seen) for seen in windows])
    free = np.array([len(seen) - 1 for seen in windows])
    tails = np.minimum(chi2.cdf(free * indices, free), chi2.sf(free * indices, free))
    worst = np.lexsort((-np.abs(indices - 1), tails))[0]
    return Check(
        f"Dispersión ({free[worst] + 1} ventanas)",
        float(indices[worst]),
        min(1.0, 2 * len(windows) * float(tails[worst])),
        "se agolpan en ráfagas" if indices[worst] > 1 else "son demasiado regulares",
    )
