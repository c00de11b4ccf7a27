"""Chapter 8, from the balance equations and from what an admitted customer finds."""

from itertools import count

from practice.brute import mean, stationary


def queue(lam, mu, room):
    return stationary(0, lambda n: [(n + 1, lam * (n < room)), (n - 1, mu * (n > 0))])


def services_ahead(law):
    room = max(law)
    return mean(law, lambda n: n * (n < room)) / (1 - law[room])


def measures(rate, minutes, places, in_queue):
    law = queue(rate, 60 / minutes, places + 1)
    busy = mean(law, lambda n: n > 0)
    return [rate - busy * 60 / minutes, busy, minutes * (services_ahead(law) + (not in_queue))]


def memory(ms, usual, peak, percent):
    room = next(k for k in count(2) if queue(usual, 1000 / ms, k)[k] <= percent / 100)
    # Counted as free places, so that the weights of a huge memory do not overflow.
    floor = queue(1000 / ms, peak, 200)[0]
    return [room, floor, ms * (services_ahead(queue(peak, 1000 / ms, room)) + 1)]


def enlarge(rate, minutes, places, margin, extra, faster, rent, lease):
    mu = 60 / minutes
    plans = {
        "Dejarlo": (mu, places + 1, 0),
        "Ampliar": (mu, places + 1 + extra, rent),
        "deprisa": (mu * (1 + faster / 100), places + 1, lease),
    }
    served = {k: m * (1 - queue(rate, m, room)[0]) for k, (m, room, _) in plans.items()}
    today, roomy, quick = (1 - x / rate for x in served.values())
    return [
        today,
        minutes * (services_ahead(queue(rate, mu, places + 1)) + 1),
        margin * (rate - served["Dejarlo"]),
        roomy,
        quick,
        max(plans, key=lambda k: margin * served[k] - plans[k][2]),
    ]


WITNESSES = {"8-medidas": measures, "8-memoria": memory, "8-ampliar": enlarge}
