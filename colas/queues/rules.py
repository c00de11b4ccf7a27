"""The rules that every station obeys: its sizes, its disciplines and when it is stable."""

import math
from fractions import Fraction

from colas.validation import integer_or_inf

PREEMPTIVE = ("lifo-preemptive", "ps")
DISCIPLINES = ("fifo", "lifo", "random", *PREEMPTIVE)

# 49 * (1 / 49) and 0.7 + 0.2 + 0.1 fall this short of 1, and whoever types them means 1.
ROUNDING = 1e-15


def checked_sizes(servers: object, capacity: object, most: float = math.inf) -> tuple[float, float]:
    """Servers and capacity: whole numbers up to `most`, or `math.inf`."""
    servers = integer_or_inf("servers", servers, most=most)
    capacity = integer_or_inf("capacity", capacity, most=most)
    if capacity < servers:
        raise ValueError(
            f"capacity vale {capacity} y no puede ser menor que servers, que vale {servers}: "
            "cuenta todo el sistema, incluidos los clientes en servicio."
        )
    return servers, capacity


def checked_discipline(given: object, servers: float) -> str:
    """One of `DISCIPLINES`, given in any letter case."""
    if not isinstance(given, str) or given.lower() not in DISCIPLINES:
        raise ValueError(
            f"discipline debe ser una de {', '.join(map(repr, DISCIPLINES))}, pero vale {given!r}."
        )
    if given.lower() in PREEMPTIVE and servers != 1:
        raise ValueError(
            f"discipline={given!r} pide un solo servidor, pero servers vale {servers}."
        )
    return given.lower()


def spare_rate(lam: float, mu: float, servers: float) -> Fraction:
    """cμ − λ with no rounding: close to ρ = 1 every measure hangs on its last digits."""
    return int(servers) * Fraction(mu) - Fraction(lam)


def log_load(lam: float, mu: float, servers: float) -> float:
    """log ρ, to full precision however close ρ is to 1."""
    if not 0.5 < lam / mu / servers < 2:
        return math.log(lam) - math.log(mu * servers) if lam else -math.inf
    return math.log1p(-spare_rate(lam, mu, servers) / (int(servers) * Fraction(mu)))


def below_one(load: float, magnified: float = 1) -> bool:
    """The one test of stability: whether a load per server is below 1 by more than rounding.

    `magnified` is how many times over the sums that gave the load may have grown that rounding.
    """
    return load < 1 - ROUNDING * magnified


def keeps_up(lam: float, mu: float, servers: float) -> bool:
    """Whether λ < cμ."""
    return below_one(lam / mu / servers)
