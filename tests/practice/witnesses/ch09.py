"""Chapter 9, from the balance equations and from following one arrival to the server."""

from itertools import count

from practice.brute import after, mean, stationary

ROOM = 200


def queue(rate, minutes, servers, room=ROOM):
    return stationary(
        0, lambda n: [(n + 1, rate / 60 * (n < room)), (n - 1, min(n, servers) / minutes)]
    )


def waits(rate, minutes, servers, limit):
    """The chance of waiting, the mean wait, and the chance of waiting past the limit."""
    to_go = {}  # departures that an arrival has to sit through
    for n, p in queue(rate, minutes, servers).items():
        ahead = max(n - servers + 1, 0)
        to_go[ahead] = to_go.get(ahead, 0) + p
    later = after(limit, to_go, lambda n: [(n - 1, servers / minutes * (n > 0))])
    return [1 - to_go[0], mean(to_go) * minutes / servers, 1 - later[0]]


def channels(rate, minutes, servers, percent):
    """The statement gives no law, so a call here has two phases and is not exponential."""

    def law(c):
        def rules(state):
            i, j = state
            return [
                ((i + 1, j), rate / 60 * (i + j < c)),
                ((i - 1, j + 1), 2 * i / minutes),
                ((i, j - 1), 2 * j / minutes),
            ]

        return stationary((0, 0), rules)

    def lost(c):
        return mean(law(c), lambda state: sum(state) == c)

    needed = next(c for c in count(1) if lost(c) <= percent / 100)
    return [lost(servers), mean(law(servers), sum), needed]


def which_model(rule, rate, minutes, servers, places):
    if rule == "split":
        law = queue(rate / servers, minutes, 1)
        return ["independientes", 1 - law[0], servers * mean(law)]
    law = queue(rate, minutes, servers, ROOM if rule == "queue" else servers + places)
    name = {servers: "Erlang B", ROOM: "Erlang C"}.get(max(law), "/K")
    return [name, mean(law, lambda n: n >= servers), mean(law)]


def merge(rate, minutes, agents, seconds, percent):
    def joint(c):
        return waits(2 * rate, minutes, c, seconds / 60)

    chance, apart, _ = waits(rate, minutes, agents, seconds / 60)
    _, together, late = joint(2 * agents)
    needed = next(c for c in count(2 * agents) if 1 - joint(c)[2] >= percent / 100)
    return [chance, apart, together, 1 - late, needed]


WITNESSES = {"9-espera": waits, "9-canales": channels, "9-modelo": which_model, "9-unir": merge}
