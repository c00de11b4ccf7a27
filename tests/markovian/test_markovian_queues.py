import math
import pickle
from dataclasses import FrozenInstanceError, dataclass

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from colas.errors import UnstableError
from colas.queues.base import Queue
from colas.queues.markovian import MM1, ErlangA, FinitePopulation, MMc, MMInf

rates, servers, places = st.floats(0.2, 5), st.integers(1, 8), st.integers(0, 20)
wild = st.floats(-100, 100).map(lambda power: min(max(10**power, 1e-100), 1e100))


def queues(rates):
    return st.one_of(
        st.builds(lambda lam, mu, c, m: MMc(lam, mu, c, c + m), rates, rates, servers, places),
        st.builds(MMc, rates, rates, servers).filter(lambda q: q.lam < 0.9 * q.servers * q.mu),
        st.builds(MMInf, rates, rates),
        st.builds(FinitePopulation, rates, rates, servers, st.integers(1, 30)),
        st.builds(ErlangA, rates, rates, servers, rates),
    )


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-290)


def summary(queue):
    times = [0, 0.3, 4]
    measures = [getattr(queue, measure) for measure in Queue.measures]
    return [*measures, *queue.pmf(range(9)), *queue.wait_cdf(times), *queue.sojourn_cdf(times)]


@given(queues(rates))
def test_states_sum_to_one_balance_and_give_the_means(queue):
    n = np.arange(600)
    p, busy = queue.pmf(n), np.minimum(n, queue.servers)
    sources = np.maximum(queue.population - n, 0) if isinstance(queue, FinitePopulation) else 1
    up = queue.lam * sources * (n < queue.capacity)
    down = queue.mu * busy + getattr(queue, "patience_rate", 0) * (n - busy)
    assert p.sum() == close(1)
    assert (p * up)[:-1] == close((p * down)[1:])
    assert [queue.L, queue.Lq, queue.throughput] == close(
        [p @ n, p @ (n - busy), p @ busy * queue.mu]
    )
    assert [queue.L, queue.Lq] == close([p @ up * queue.W, p @ up * queue.Wq])


@settings(max_examples=150)
@given(queues(wild))
def test_any_valid_rates_give_plain_finite_measures(queue):
    for measure in queue.measures:
        value = getattr(queue, measure)
        assert type(value) is float
        assert (
            0 <= value < math.inf
            if measure in ("L", "Lq", "W", "Wq", "throughput")
            else 0 <= value <= 1
        )
    for law in (queue.wait_cdf, queue.sojourn_cdf):
        values = law([-math.inf, -1, 0, 1e-300, 1e-9, 1, 1e9, 1e308, math.inf])
        assert (np.diff(values) >= -1e-12).all()
        assert values[[1, -2, -1]] == close([0, 1, 1])
    assert 0 <= queue.pmf([0, 1, 9, 1e18, 1e308]).sum() <= 1 + 1e-12


@given(rates, rates, servers, places)
def test_special_cases_agree(lam, mu, c, m):
    assert summary(MM1(lam, mu, m + 1)) == close(summary(MMc(lam, mu, 1, m + 1)))
    light = min(lam, 0.8 * c * mu)
    for same in (MMc(light, mu, c, 4000), ErlangA(light, mu, c, 0), ErlangA(light, mu, c, 1e-14)):
        assert summary(same) == close(summary(MMc(light, mu, c)))
    for same in (MMc(lam, mu, math.inf), ErlangA(lam, mu, math.inf, 1)):
        assert summary(same) == close(summary(MMInf(lam, mu)))
    assert ErlangA(lam, mu, c, mu).pmf(range(30)) == close(MMInf(lam, mu).pmf(range(30)))
    assert close(c * lam / (lam + mu)) == FinitePopulation(lam, mu, math.inf, c).L


@given(rates, rates, servers, places)
def test_monotonicity(lam, mu, c, m):
    queue, slack = MMc(lam, mu, c, c + m + 1), 1 + 1e-12
    assert MMc(lam, mu, c, c + m + 2).blocking <= queue.blocking * slack
    assert MMc(lam, mu, c + 1, c + m + 1).Wq < queue.Wq < MMc(2 * lam, mu, c, c + m + 1).Wq
    assert ErlangA(lam, mu, c, 2).Wq < ErlangA(lam, mu, c, 1).Wq
    assert ErlangA(lam, mu, c, 2).abandonment * slack >= ErlangA(lam, mu, c, 1).abandonment


@pytest.mark.parametrize(
    ("queue", "measure", "expected"),
    [
        (MM1(0.99, 1), "L", 99),
        (MM1(1, 1, 10), "L", 5),
        (MM1(1 + 1e-9, 1, 10), "L", 5),
        (MM1(1 - 1e-9, 1, 10), "L", 5),
        (MM1(2, 1, 5000), "L", 4999),
        (MM1(2, 1, 5000), "blocking", 0.5),
        (MMc(2.7, 1, 3, 10), "Wq", 0.835545),
        (ErlangA(3, 1, 2, 1), "L", 3),
    ],
)
def test_cases_that_other_tools_get_wrong(queue, measure, expected):
    assert getattr(queue, measure) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    "queue",
    [MM1(0, 4), MMc(0, 4, 2, 2), MMInf(0, 4), FinitePopulation(0, 4, 1, 3), ErlangA(0, 4, 1, 2)],
)
def test_no_arrivals(queue):
    assert (queue.W, queue.pmf(0), queue.wait_cdf(0)) == (0.25, 1, 1)
    assert {queue.L, queue.Wq, queue.blocking, queue.prob_wait, queue.wait_quantile(1)} == {0}
    assert queue.sojourn_cdf(1) == close(1 - math.exp(-4))


@pytest.mark.parametrize("queue", [MM1(1, 1), MMc(3, 1, 2), MMc(0.3, 0.1, 3), ErlangA(2, 1, 2, 0)])
def test_overload_shows_but_has_no_measures(queue):
    assert queue.stable is False
    assert "inestable" in repr(queue)
    for measure in queue.measures:
        with pytest.raises(UnstableError):
            getattr(queue, measure)
    for method in (queue.pmf, queue.wait_cdf, queue.sojourn_cdf, queue.wait_quantile):
        with pytest.raises(UnstableError):
            method(1)


def test_a_load_just_beyond_rounding_is_stable():
    assert close(2**49) == MM1(1 - 2**-49, 1).W


def test_quantiles():
    near_one = 1 - 2**-53
    expected = [[0, 0, math.log(5)], [math.log(50), 52 * math.log(2), math.inf]]
    assert MM1(1, 2).wait_quantile([[0, 0.5, 0.9], [0.99, near_one, 1]]) == close(
        np.array(expected)
    )
    assert MMc(1, 1, 2, 2).wait_quantile(1) == 0
    assert MMc(1, 1, 500).wait_quantile(1) == math.inf  # although prob_wait underflows
    assert type(MM1(1, 2).wait_quantile(0.9)) is float


def test_quantiles_land_on_atoms():
    @dataclass(frozen=True, repr=False)
    class Waits(Queue):
        def _mean_service(self):
            return 1.0

        def _wait_cdf(self, t):
            return 0.25 + 0.5 * (t >= 0.3) + 0.25 * (t >= 7)

    assert Waits().wait_quantile([0.25, 0.26, 0.75, 0.76]).tolist() == [0, 0.3, 0.3, 7]


@pytest.mark.parametrize("queue", [MM1(1, 2), MM1(1, 2, 3), MMInf(1, 2), ErlangA(1, 2, 1, 3)])
def test_shapes_and_values_outside_the_support(queue):
    assert queue.pmf([-1, 0.5, math.inf, -math.inf]).tolist() == [0, 0, 0, 0]
    for method in (queue.pmf, queue.wait_cdf, queue.sojourn_cdf, queue.wait_quantile):
        assert type(method(1)) is float
        assert method(np.ones((2, 3))).shape == (2, 3)
        assert method([]).shape == (0,)


def test_models_are_immutable_values():
    queue = MMc(1, 2, 3.0, 1e3)
    assert queue.L == pickle.loads(pickle.dumps(queue)).L
    assert {queue} == {MMc(1.0, 2.0, 3, 1000)}
    assert queue.name == "M/M/3/1000"
    with pytest.raises(FrozenInstanceError):
        queue.lam = 2


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: MM1(-1, 1), "lam.*-1"),
        (lambda: MM1(math.nan, 1), "lam.*nan"),
        (lambda: MM1("1", 2), "lam.*'1'"),
        (lambda: MMInf(math.inf, 1), "lam.*inf"),
        (lambda: MM1(1, 0), "mu.*0"),
        (lambda: MM1(1, 1e200), "mu.*1e100"),
        (lambda: MM1(1, 2, 0), "capacity.*0"),
        (lambda: MM1(1, 2, 10**9), "capacity.*2000000"),
        (lambda: MMc(1, 1, 13.1), "servers.*13.1"),
        (lambda: MMc(1, 1, 0), "servers.*0"),
        (lambda: MMc(1, 1, 10**9), "servers.*2000000"),
        (lambda: MMc(1, 1, 3, 2), "capacity vale 2"),
        (lambda: FinitePopulation(1, 1, 1, math.inf), "population.*inf"),
        (lambda: FinitePopulation(1, 1, 1, 10**9), "population.*2000000"),
        (lambda: ErlangA(1, 1, 1, -2), "patience_rate.*-2"),
        (lambda: MM1(1, 2).wait_quantile([0.5, 95]), "p.*95"),
        (lambda: MM1(1, 2).wait_cdf(math.nan), "t.*nan"),
    ],
)
def test_bad_input_is_named(build, message):
    with pytest.raises((ValueError, TypeError), match=message):
        build()
