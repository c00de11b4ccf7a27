"""Closed hours, rates by hour, and what can be said of counts."""

import numpy as np
import pytest
from scipy import stats

from colas import replay
from colas.data import Log, fit

pytestmark = pytest.mark.filterwarnings("error::UserWarning:.*conftest")  # those of read_log

MINUTES = np.array([0, 2, 3, 7, 8, 12, 13, 15, 19, 20, 23, 24])  # 11 gaps in 24 minutes


def clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}"


def days(header, spell):
    return "\n".join([header, *(spell(day, t) for day in range(3) for t in MINUTES)])


@pytest.mark.parametrize(
    "content",
    [
        days("llegada", lambda d, t: f"2025-03-0{d + 1} {clock(540 + t)}"),
        days("fecha;hora", lambda d, t: f"{'' if t else f'{14 + d}/3/25'};{clock(540 + t)}"),
        days("día;hora", lambda d, t: f"{['lunes', 'martes', 'lunes'][d]};{clock(540 + t)}"),
        days("día;hora", lambda d, t: f"{d + 1};{clock((710 + t) % 720 + 60)}"),
        days("día;llegada (s)", lambda d, t: f"{d + 1};{60 * t}"),
        days("llegada (s)", lambda d, t: f"{86400 * d + 60 * t}"),
        days("hora", lambda d, t: clock(540 + 200 * d + t)),
        days("hora", lambda d, t: clock(540 + t)),
        days("llegada (s)", lambda d, t: f"{60 * t}"),
        days(
            "día;hueco (s)", lambda d, t: f"{d};{60 * (t - max(MINUTES[t > MINUTES], default=0))}"
        ),
    ],
)
def test_closures_are_left_out(read, content):
    with pytest.warns(UserWarning, match="sessions=True"):
        read(content)
    log = read(content, sessions=True)
    assert log.gaps == pytest.approx(np.tile(60 * np.diff(MINUTES), 3))
    assert fit(log).lam == pytest.approx(11 / (24 * 60))
    assert "3 sesiones" in repr(log) and "3 sesiones" in fit(log).verdict
    assert len(log.between(600, log.sessions[1, 0] + 601).sessions) == 2


def test_a_night_is_named_and_can_be_counted(read):
    content = days("llegada;servicio (min)", lambda d, t: f"2025-03-0{d + 1} {clock(540 + t)};3")
    with pytest.warns(UserWarning, match="noche del día 1 al 2, de las 9:24 a las 9:00.*=False"):
        log = read(content)
    assert fit(log).load == pytest.approx(3 * 11 / 24)
    assert replay(log.arrivals, log.services).waits[12] == 0  # the queue empties overnight
    assert fit(read(content, sessions=False)).lam == pytest.approx(35 / (2 * 86400 + 24 * 60))


def test_a_short_break_is_left_out_only_on_request(read):
    content = days("llegada", lambda d, t: f"{130 * d + 50 + t}")
    assert "sessions=True" in fit(read(content)).verdict
    assert read(content, sessions=True).open_time == read(content, sessions=4).open_time == 72
    assert len(read(content, sessions=106).sessions) == 1


def test_a_numbered_day_needs_a_unit(read):
    content = days("día;llegada", lambda d, t: f"{d};{t}")
    with pytest.raises(ValueError, match="unit='min'"):
        read(content)
    assert read(content, unit="min", sessions=True).open_time == 72


@pytest.mark.parametrize("per_hour", [0.2, 1, 30])
def test_a_place_that_never_closes_has_one_session(read, per_hour):
    for seed in range(30):
        hours = np.random.default_rng(seed).exponential(1 / per_hour, 60).cumsum()
        assert len(read("\n".join(["llegada (h)", *map(str, hours)]), sessions=True).sessions) == 1


def test_nights_are_found_among_few_arrivals(read):
    hours = 24 * np.arange(10)[:, None] + np.random.default_rng(1).uniform(9, 17, (10, 5))
    log = read("\n".join(["llegada (h)", *map(str, np.sort(hours.ravel()))]), sessions=True)
    assert log.open_time == pytest.approx(np.ptp(hours, axis=1).sum())
    assert "sube λ un 20 %" in fit(log).verdict


@pytest.mark.parametrize("hours", [range(24), range(9, 17)], ids=["zeros", "no rows"])
def test_the_nights_of_a_report(read, hours):
    rows = [f"2025-03-0{d} {h}:00;{(h + d) * (9 <= h < 17)}" for d in (1, 2, 3) for h in hours]
    result = fit(read("\n".join(["hora;llamadas", *rows]), sessions=True))
    assert result.log.open_time == 24 * 3600
    assert result.rate_by_hour == pytest.approx({h: h + 2 for h in range(9, 17)})


def test_missing_intervals_are_closed_or_empty(read):
    content = "hora;llegadas\n9:00;4\n9:10;6\n9:20;2\n9:40;3\n9:50;5"
    with pytest.warns(UserWarning, match="de las 9:30 a las 9:40.*sessions=False"):
        assert read(content).open_time == 50 * 60
    assert read(content, sessions=False).open_time == read(content, sessions=600).open_time == 3600
    twice = content + content.removeprefix("hora;llegadas")
    with pytest.raises(ValueError, match=r"repetido.*sessions=True"):
        read(twice)
    assert read(twice, sessions=True).open_time == 100 * 60


def test_the_rate_by_hour():
    # From 8:30: every 6 minutes until 10:00, then every minute until 11:05.
    minutes = [*range(0, 90, 6), *range(90, 156)]
    result = fit(Log(np.array(minutes) - 1e-3 * np.sign(minutes), unit="min", origin=8.5 * 3600))
    assert result.rate_by_hour == pytest.approx({8: 10, 9: 10, 10: 60})
    assert "De 10 a 11 h" in repr(result) and "rate_by_hour" in result.verdict
    assert fit(result.log.between(89, 200)).rate_by_hour == pytest.approx({10: 60}, rel=0.02)
    assert fit(Log(minutes)).rate_by_hour == {}


def counted(counts):
    return Log(np.arange(len(counts)).repeat(counts), interval=1, sessions=[(0, len(counts))])


def test_counts_get_the_tests_that_they_allow():
    counts = [4, 15, 9, 2, 18, 11, 3, 16, 12]  # mean 10, variance 35
    result = fit(counted(counts))
    shape, dispersion, *_ = result.checks
    assert (result.lam, result.arrival_scv, shape.made) == (10, None, False)
    assert (dispersion.value, dispersion.p) == pytest.approx((3.5, 2 * stats.chi2.sf(28, 8)))
    drifting = fit(counted(np.random.default_rng(1).poisson(np.linspace(10, 20, 40))))
    assert not drifting.checks[3].passed


@pytest.mark.parametrize("mean", [0.6, 5, 200])
def test_poisson_counts_are_seldom_rejected(mean):
    logs = (counted(np.random.default_rng(seed).poisson(mean, 48)) for seed in range(100))
    assert sum(not fit(log).poisson for log in logs) <= stats.binom.ppf(0.999, 100, 0.03)


@pytest.mark.parametrize(
    "log",
    [
        Log(np.repeat([0, 86400, 172800], 12)),
        Log(np.repeat(range(6), [5, 6, 4, 4, 8, 3])),
        Log([0] * 19 + [1]),
        Log(range(10)),
        Log(600 * np.arange(18)),
        counted([9, 12, 10]),
    ],
)
def test_nothing_is_believed_without_evidence(log):
    assert not fit(log).poisson
    assert "creíble" not in fit(log).verdict and "M/" not in fit(log).verdict


@pytest.mark.parametrize("sessions", [[(0, 1)], [(5, 9), (0, 2)], [0, 9], [(0, 5), (5, 9)]])
def test_sessions_must_hold_each_arrival_once(sessions):
    with pytest.raises(ValueError, match="sessions"):
        Log([0, 2, 5, 9], sessions=sessions)
