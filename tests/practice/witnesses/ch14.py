"""Chapter 14: two exponential classes as a chain, and three general ones by simulation."""

import numpy as np
from practice.brute import mean, stationary
from practice.witnesses.quadrature import sample

from colas.simulation import estimate_mean, replay

CUSTOMERS = 300_000


def present(lam, means, interrupts):
    """The mean number of each class. A state is both counts, and the class in service."""
    most_work = 14 * max(means) / (1 - np.dot(lam, means))

    def rules(state):
        high, low, serving = state
        room = high * means[0] + low * means[1] < most_work
        left = (high - (serving == 0), low - (serving == 1))
        return [
            ((high + 1, low, 0 if interrupts or serving is None else serving), lam[0] * room),
            ((high, low + 1, 1 if serving is None else serving), lam[1] * room),
            (
                (*left, 0 if left[0] else 1 if left[1] else None),
                serving is not None and 1 / means[serving],
            ),
        ]

    law = stationary((0, 0, None), rules)
    return np.array([mean(law, lambda state, k=k: state[k]) for k in (0, 1)])


def two_classes(rates, means, interrupts):
    lam = [rate / 60 for rate in rates]
    L = present(lam, means, interrupts)
    return [f"{'con' if interrupts else 'sin'} interrupción", *(L / lam), L.sum()]


def conservation(rates, means, goal):
    """A scheduler that tosses a coin for the order in each busy period mixes the two orders."""
    lam = [rate / 1000 for rate in rates]
    ahead = present(lam, means, False) / lam - means
    behind = present(lam[::-1], means[::-1], False)[::-1] / lam - means
    coin = (goal - behind[0]) / (ahead[0] - behind[0])
    assert 0 < coin < 1

    def in_order(state):
        """A customer's class is drawn when its service starts."""
        n, serving = state
        shares = [(k, lam[k] / sum(lam)) for k in (0, 1)]
        if n == 0:
            return [((1, k), lam[k]) for k in (0, 1)]
        ends = [((n - 1, k * (n > 1)), share / means[serving]) for k, share in shares]
        return [((n + 1, serving), sum(lam) * (n < 150)), *ends]

    waiting = mean(stationary((0, 0), in_order), lambda state: max(state[0] - 1, 0))
    return [waiting / sum(lam), coin * ahead[1] + (1 - coin) * behind[1], ahead[0]]


def three_classes(rates, times):
    rng = np.random.default_rng(14)
    arrivals = np.cumsum(rng.exponential(60 / sum(rates), CUSTOMERS))
    classes = rng.choice(3, CUSTOMERS, p=np.divide(rates, sum(rates)))
    services = np.choose(classes, [sample(rng, CUSTOMERS, *time) for time in times])

    def stays(**discipline):
        return replay(arrivals, services, **discipline).departures - arrivals

    waits = stays(classes=classes) - services
    return [
        estimate_mean(values, correlated=True)
        for values in (
            stays() - services,
            waits[classes == 0],
            waits[classes == 2],
            waits[classes == 1] * rates[1] / 60,
            stays(classes=classes, preemptive=True)[classes == 1],
        )
    ]


WITNESSES = {
    "14-dos-clases": two_classes,
    "14-conservacion": conservation,
    "14-tres-clases": three_classes,
}
