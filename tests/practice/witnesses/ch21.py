"""Chapter 21: every alternative is solved as a chain and priced, and the best is searched for."""

from functools import cache

from practice.brute import mean, root, stationary
from scipy.optimize import minimize_scalar


@cache
def queue(lam, mu, servers=1, room=200):
    return stationary(0, lambda n: [(n + 1, lam * (n < room)), (n - 1, mu * min(n, servers))])


def charged(lam, mu, servers, only_queue):
    return mean(queue(lam, mu, servers), lambda n: max(n - servers * only_queue, 0))


def staff(rate, minutes, wage, price, deviation, only_queue):
    mu = 60 / minutes

    def cost(c, hour=price):
        return wage * c + hour * charged(rate, mu, c, only_queue)

    stable = [c for c in range(1, 10) if c * mu > rate]
    best = min(stable, key=cost)
    tie = root(lambda hour: cost(best, hour) - cost(best + 1, hour), 0, 1e5)
    # The approximation scales the wait as the mean residual service scales.
    residual = (deviation**2 + minutes**2) / (2 * minutes)
    wait = 60 * charged(rate, mu, best, True) / rate * residual / minutes
    return [stable[0], cost(stable[0]), best, cost(best), tie, wait]


def speed(rate, unit_price, price, minutes, today):
    def cost(mu, hour=price):
        return unit_price * mu + hour * mean(queue(rate, mu))

    def cheapest(low):
        return minimize_scalar(cost, bounds=(low, 10 * rate), options={"xatol": 1e-4})

    free = cheapest(1.1 * rate)
    enough = root(lambda mu: 60 * mean(queue(rate, mu)) / rate - minutes, rate, 10 * rate)
    implied = root(lambda hour: cost(today + 1e-3, hour) - cost(today - 1e-3, hour), 0, 100)
    return [free.x, free.fun, cheapest(enough).fun, implied]


def room(rate, minutes, margin, discount, hours):
    def takings(places):
        law = queue(rate, 60 / minutes, room=places + 1)
        return mean(law, lambda n: margin * 60 / minutes * (n > 0) - discount * n)

    best = max(range(15), key=takings)
    return [takings(0), best, hours * takings(best)]


def fast_or_slow(rate, slow, fast, each, single, price, only_queue):
    def one(hour):
        return single + 8 * hour * charged(rate, 60 / fast, 1, only_queue)

    def two(hour):
        return 2 * each + 8 * hour * charged(rate, 60 / slow, 2, only_queue)

    return [one(price), two(price), root(lambda hour: one(hour) - two(hour), 0, 1000)]


WITNESSES = {
    "21-plantilla": staff,
    "21-velocidad": speed,
    "21-sitio": room,
    "21-comparar": fast_or_slow,
}
