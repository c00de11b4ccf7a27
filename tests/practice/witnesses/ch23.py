"""Chapter 23, from chains that count every call: no Riordan, no table and no recurrence."""

import math
from itertools import count

from practice.brute import mean, stationary
from scipy.integrate import quad


def overflow(groups, lines, rate, minutes, percent):
    def rules(state):
        own, spilt = state
        arrival = (own + 1, spilt) if own < lines else (own, spilt + 1)
        return [
            (arrival, rate / 60 * (spilt < 30)),
            ((own - 1, spilt), own / minutes),
            ((own, spilt - 1), spilt / minutes),
        ]

    law = stationary((0, 0), rules)
    each = mean(law, lambda state: state[1])
    m, v = groups * each, groups * mean(law, lambda state: (state[1] - each) ** 2)

    def hayward(k):
        """Erlang's loss as an integral, which takes a fractional number of lines as it is."""
        return 1 / quad(lambda t: math.exp(-t) * (1 + t * v / m**2) ** (k * m / v), 0, 200)[0]

    return [m, v, next(k for k in count(1) if hayward(k) <= percent / 100)]


def multirate(capacity, sizes, rates, minutes):
    def used(state):
        return state[0] * sizes[0] + state[1] * sizes[1]

    def fits(state, kind):
        return used(state) + sizes[kind] <= capacity

    def rules(state):
        i, j = state
        return [
            ((i + 1, j), rates[0] / 60 * fits(state, 0)),
            ((i, j + 1), rates[1] / 60 * fits(state, 1)),
            ((i - 1, j), i / minutes[0]),
            ((i, j - 1), j / minutes[1]),
        ]

    law = stationary((0, 0), rules)
    return [
        mean(law, lambda state: not fits(state, 0)),
        mean(law, lambda state: not fits(state, 1)),
        mean(law, used),
    ]


WITNESSES = {"23-desbordamiento": overflow, "23-multitasa": multirate}
