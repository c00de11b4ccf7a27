"""Chapter 7, from the balance equations of a long but finite queue."""

from practice.brute import after, mean, root, stationary

ROOM = 300


def queue(lam, mu):
    return stationary(0, lambda n: [(n + 1, lam * (n < ROOM)), (n - 1, mu * (n > 0))])


def stay(lam, mu):
    """An arrival sits through the services of those it finds, and its own."""
    return mean(queue(lam, mu), lambda n: (n + 1) / mu)


def still_there(time, lam, mu, own_service):
    to_go = {n + own_service: p for n, p in queue(lam, mu).items()}
    return mean(after(time, to_go, lambda n: [(n - 1, mu * (n > 0))]), lambda n: n > 0)


def means(per_hour, duration, unit, more_than):
    minutes = duration / 60 if unit == "segundo" else duration
    law = queue(per_hour / 60, 1 / minutes)
    waiting = mean(law, lambda n: max(n - 1, 0))
    return [waiting, minutes * mean(law), mean(law, lambda n: n > more_than)]


def deadline(speed, size, per_second, ms, percent, in_queue):
    lam, mu = per_second / 1000, speed * 1000 / (8 * size)
    W = stay(lam, mu)
    bound = root(lambda t: still_there(t, lam, mu, True) - (1 - percent / 100), 2 * W, 5 * W)
    return [W, still_there(ms, lam, mu, not in_queue), bound]


def sizing(service, wait, future):
    mu = 1000 / service
    return [
        root(lambda lam: service * mean(queue(lam, mu)) - wait, 0.1 * mu, mu),
        root(lambda new: 1000 * stay(future, new) - wait, future, 5 * future),
    ]


def two_stages(rate, one, two, minutes, growth):
    """The pair of queues is solved as one chain, so that Burke's theorem is not assumed."""

    def pair(lam):
        rooms = [int(14 / (1 - lam * service)) for service in (one, two)]

        def rules(state):
            i, j = state
            return [
                ((i + 1, j), lam * (i < rooms[0])),
                ((i - 1, min(j + 1, rooms[1])), (i > 0) / one),
                ((i, j - 1), (j > 0) / two),
            ]

        return stationary((0, 0), rules)

    lam, more = rate / 60, rate / 60 * (1 + growth / 100)
    law = pair(lam)
    passing = 60 * mean(law, lambda state: state[0] > 0) / one
    return [
        stay(lam, 1 / one),
        still_there(minutes, lam, 1 / one, False),
        f"De Poisson, con tasa de {passing:.0f} por hora",
        mean(law, sum) / lam,
        mean(law, sum),
        stay(more, 1 / one) + stay(more, 1 / two),
    ]


WITNESSES = {
    "7-medias": means,
    "7-plazo": deadline,
    "7-dimensionar": sizing,
    "7-dos-etapas": two_stages,
}
