"""The smallest station that meets a target."""

import math
from collections.abc import Callable

import numpy as np

from colas._guidance import guided
from colas._numerics.bisection import edge
from colas.birth_death import MAX_SIZE
from colas.queues.erlang import erlang_b
from colas.queues.markovian import MMc
from colas.queues.rules import below_one, keeps_up, log_load, spare_rate
from colas.validation import checked_rate, integer, non_negative, probability

TIE = 1 + 1e-13  # a target that is met exactly must not be missed by rounding
MAX_PLACES = 10**12  # beyond this, one more place changes the blocking by less than TIE


def _smallest(enough: Callable[[int], bool], least: int, most: int, what: str) -> int:
    """The first size from `least` on that is enough, given that all larger ones are too."""
    low, high = least - 1, min(least, most)
    while not enough(high):
        if high == most:
            raise ValueError(f"Harían falta más de {most} {what}, el máximo que admite colas.")
        low, high = high, min(high + 2 * (high - low), most)
    return edge(enough, high, low)


def _service_level(value: object) -> tuple[float, float]:
    pair = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise TypeError(
            f"service_level debe ser un par (proporción, tiempo), como (0.8, 20), no {value!r}."
        )
    share = probability("La proporción de service_level", pair[0])
    return share, non_negative("El tiempo de service_level", pair[1])


@guided
def min_servers(
    lam: float,
    mu: float,
    blocking: float | None = None,
    prob_wait: float | None = None,
    mean_wait: float | None = None,
    service_level: tuple[float, float] | None = None,
) -> int:
    """The fewest servers of rate `mu` that meet one target under Poisson arrivals of rate `lam`.

    `blocking` bounds the share lost with no queue (Erlang B). The others are for M/M/c:
    `prob_wait` bounds the share who wait, `mean_wait` bounds Wq, and `service_level=(share, t)`
    asks that `share` of the customers wait at most `t`. Times are in the unit of the rates.

    >>> min_servers(lam=100 / 30, mu=1 / 3, service_level=(0.8, 20 / 60))  # minutes
    14
    """
    lam, mu = checked_rate("lam", lam), checked_rate("mu", mu, may_be_zero=False)
    names = ("blocking", "prob_wait", "mean_wait", "service_level")
    targets = zip(names, (blocking, prob_wait, mean_wait, service_level), strict=True)
    given = {name: value for name, value in targets if value is not None}
    if len(given) != 1:
        raise ValueError(
            "Indica un objetivo, y solo uno: blocking, prob_wait, mean_wait o service_level. "
            + (f"Has dado {', '.join(given)}." if given else "No has dado ninguno.")
        )
    [(name, value)] = given.items()
    if name == "service_level":
        share, t = _service_level(value)
        bound = 1 - share
    else:
        bound, t = (non_negative if name == "mean_wait" else probability)(name, value), 0.0
    if bound == 0 and lam > 0:
        raise ValueError(
            f"Ningún número de servidores logra {name}={value}: con llegadas al azar, "
            "alguna vez están todos ocupados."
        )

    def enough(servers: int) -> bool:
        if name == "blocking":
            return erlang_b(lam / mu, servers) <= bound * TIE
        if not keeps_up(lam, mu, servers):
            return False
        queue, spare = MMc(lam, mu, servers), spare_rate(lam, mu, servers)
        late = queue.Wq if name == "mean_wait" else queue.prob_wait * math.exp(-spare * t)
        return late <= bound * TIE

    least = 1 if name == "blocking" else max(int(lam / mu), 1)
    return _smallest(enough, least, MAX_SIZE, "servidores")


@guided
def min_capacity(lam: float, mu: float, blocking: float, servers: int = 1) -> int:
    """The smallest capacity K, service included, at which M/M/c/K loses at most `blocking`.

    An overloaded station loses more than 1 − cμ/λ whatever its room; such a target is refused.

    >>> min_capacity(lam=0.5, mu=1, blocking=0.01)
    6
    """
    lam, mu = checked_rate("lam", lam), checked_rate("mu", mu, may_be_zero=False)
    target, servers = probability("blocking", blocking), integer("servers", servers, most=MAX_SIZE)
    if lam == 0 or target == 1:
        return servers
    unavoidable = max(-spare_rate(lam, mu, servers) / lam, 0.0)
    overloaded = below_one(servers * mu / lam)
    cannot_serve_the_rest = overloaded and not keeps_up(lam * (1 - target), mu, servers)
    if target <= unavoidable * TIE or cannot_serve_the_rest:
        raise ValueError(
            f"Ninguna capacidad logra blocking={blocking}: con servers={servers}, la proporción "
            f"de llegadas que se pierde siempre es mayor que {unavoidable:.6g}."
        )
    without_queue, decay = erlang_b(lam / mu, servers), -log_load(lam, mu, servers)
    if without_queue <= target * TIE:
        return servers

    def enough(places: int) -> bool:
        # With m places, 1 / blocking = ρ^-m / B + (1 + 1/ρ + … + 1/ρ^(m-1)).
        with np.errstate(over="ignore"):
            series = np.expm1(places * decay) / np.expm1(decay) if decay else places
            return bool(1 / (np.exp(places * decay) / without_queue + series) <= target * TIE)

    return servers + _smallest(enough, 1, MAX_PLACES, "plazas de espera")
