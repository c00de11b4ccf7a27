"""Chapter 10, from chains and schedules. What arrivals see is counted, with no theorem."""

import heapq
from itertools import count

from practice.brute import mean, root, stationary


def chain(asking, service, servers, room):
    """The law in time, and the law that the requests see."""
    law = stationary(
        0, lambda n: [(n + 1, asking(n) * (n < room)), (n - 1, min(n, servers) / service)]
    )
    return law, {n: p * asking(n) / mean(law, asking) for n, p in law.items()}


def workshop(machines, working, repair, cost):
    (law, seen), (two, _) = (
        chain(lambda n: (machines - n) / working, repair, c, machines) for c in (1, 2)
    )
    stop = repair * (mean(seen) + 1)
    return [1 - law[0], mean(law), stop, 1 - seen[0], mean(two), cost * (mean(law) - mean(two))]


def clockwork(users, thinking, servers, service):
    """The mean response when every time is constant, which is the best case."""
    asks, free, stays = [0.0] * users, [0.0] * servers, []
    for _ in range(4 * users):
        asked = heapq.heappop(asks)
        done = max(asked, heapq.heappop(free)) + service
        heapq.heappush(free, done)
        heapq.heappush(asks, done + thinking)
        stays.append(done - asked)
    return sum(stays[-2 * users :]) / (2 * users)


def response(users, thinking, measured, servers, service, limit):
    """Any system with that throughput will do: here, one exponential server of the right speed."""

    def system(time):
        return chain(lambda n: (users - n) / thinking, time, 1, users)

    def flow(time):
        return mean(system(time)[0], lambda n: n > 0) / time

    def most(stay):
        return next(m for m in count(1) if clockwork(m + 1, thinking, servers, service) > stay)

    time = root(lambda x: flow(x) - measured, 0.5 / measured, 1.01 / measured)
    law, seen = system(time)
    return [time * (mean(seen) + 1), mean(law), most(service), most(limit)]


def which_model(rule, servers, minutes, sources=None, away=None, rate=None):
    def asking(n):
        return (sources - n) / away if sources else rate / 60

    name, working, room = {
        "engset": ("Engset", servers, servers),
        "repair": ("Reparación", servers, sources),
        "loss": ("Erlang B", servers, servers),
        "ample": ("∞", 40, 40),
    }[rule]
    law, seen = chain(asking, minutes, working, room)
    return [name, mean(seen, lambda n: n >= servers), mean(law, lambda n: min(n, working))]


WITNESSES = {"10-taller": workshop, "10-respuesta": response, "10-modelo": which_model}
