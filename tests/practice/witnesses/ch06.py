"""Chapter 6, from the whole generator: no cuts and no product formula."""

from practice.brute import after, mean, root, stationary


def impatient(rate, minutes, patience, servers, places):
    """The state is how many are in service and how many wait."""

    def rules(state):
        served, waiting = state
        joined = (served + 1, 0) if served < servers else (served, waiting + 1)
        return [
            (joined, rate * (waiting < places)),
            ((served, waiting - 1) if waiting else (served - 1, 0), served * 60 / minutes),
            ((served, waiting - 1), waiting * 60 / patience),
        ]

    law = stationary((0, 0), rules)
    leaving = mean(law, lambda state: sum(pace for _, pace in rules(state)[1:]))
    return [
        sum(pace for _, pace in rules((servers, places))),
        law[0, 0],
        rate - leaving,
        leaving - mean(law, lambda state: rules(state)[1][1]),
        mean(law, sum),
        60 * mean(law, sum) / leaving,
    ]


def two_states(idle, busy, time, level):
    def rules(state):
        return [(1 - state, 1 / (busy if state else idle))]

    when = root(lambda t: after(t, {0: 1}, rules)[1] - level, 0, 5 * idle)
    return [stationary(0, rules)[1], after(time, {1: 1}, rules)[1], when]


def two_speeds(rate, slow, fast, threshold):
    def death(n):
        return (fast if n >= threshold else slow) * (n > 0)

    def law(lam, room):
        return stationary(0, lambda n: [(n + 1, lam * (n < room)), (n - 1, death(n))])

    usual = law(rate, 200)
    return [
        mean(law(2 * fast, 25), death),  # what it gets through when flooded
        usual[0],
        mean(usual, lambda n: n >= threshold),
        mean(usual, lambda n: death(n) * (n >= threshold)) / mean(usual, death),
    ]


WITNESSES = {
    "6-impacientes": impatient,
    "6-transitorio": two_states,
    "6-dos-velocidades": two_speeds,
}
