"""The classic formulas of teletraffic. Loads are in erlangs: arrival rate times mean service.

`erlang_b`, `erlang_c` and `engset` also take an array of loads.
"""

# One number is an ArrayLike too, and takes the first overload.
# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from colas._guidance import guided
from colas._numerics.poisson_terms import poisson_range
from colas.birth_death import MAX_SIZE, product_law
from colas.errors import UnstableError
from colas.queues.rules import below_one
from colas.queues.steady_state import each
from colas.validation import (
    Floats,
    OneNumber,
    array,
    integer,
    integer_or_inf,
    non_negative,
    plain,
    probability,
)


def _per_load(formula: Callable[[float], float], load: ArrayLike) -> Any:
    return plain(each(lambda one: formula(non_negative("load", one)), array("load", load)))


def _all_busy(load: float, servers: float) -> float:
    """Erlang B, summed over the states that are not negligible."""
    if servers > poisson_range(load)[1]:
        return 0.0
    busy = np.arange(poisson_range(min(load, servers))[0] + 1.0, servers + 1)
    return float(product_law(np.full(busy.size, load), busy)[-1])


@overload
def erlang_b(load: OneNumber, servers: float) -> float: ...
@overload
def erlang_b(load: ArrayLike, servers: float) -> Floats: ...
@guided
def erlang_b(load: ArrayLike, servers: float) -> Any:
    """Share of Poisson calls lost by `servers` lines with no queue, whatever the service law.

    With 0 servers every call is lost.

    >>> round(erlang_b(load=10, servers=12), 6)
    0.119739
    """
    lines = integer_or_inf("servers", servers, least=0, most=MAX_SIZE)
    return _per_load(lambda offered: _all_busy(offered, lines), load)


@overload
def erlang_c(load: OneNumber, servers: float) -> float: ...
@overload
def erlang_c(load: ArrayLike, servers: float) -> Floats: ...
@guided
def erlang_c(load: ArrayLike, servers: float) -> Any:
    """Share of calls that wait in M/M/c. The load must be below the number of servers.

    >>> round(erlang_c(load=10, servers=14), 4)
    0.1741
    """
    lines = integer_or_inf("servers", servers, most=MAX_SIZE)

    def delayed(offered: float) -> float:
        if not below_one(offered / lines):
            raise UnstableError(
                f"El sistema M/M/{lines} es inestable: load = {offered:.6g} no es menor que "
                f"servers = {lines}. No tiene régimen estacionario."
            )
        lost = _all_busy(offered, lines)
        return min(lines * lost / (lines - offered + offered * lost), 1.0) if lost else 0.0

    return _per_load(delayed, load)


@overload
def engset(load: OneNumber, servers: float, population: int) -> float: ...
@overload
def engset(load: ArrayLike, servers: float, population: int) -> Floats: ...
@guided
def engset(load: ArrayLike, servers: float, population: int) -> Any:
    """Share of calls lost when `population` sources, each offering `load` while idle, cannot queue.

    This is call congestion, which is lower than the share of the time with every line busy.

    >>> round(engset(load=0.2, servers=2, population=5), 4)
    0.1176
    """
    lines = integer_or_inf("servers", servers, least=0, most=MAX_SIZE)
    others = integer("population", population, most=MAX_SIZE) - 1  # a caller finds only the rest

    def lost(offered: float) -> float:
        if lines > others:
            return 0.0
        busy = np.arange(1.0, lines + 1)
        return product_law(np.full(busy.size, offered), busy / (others + 1 - busy))[-1]

    return _per_load(lost, load)


@guided
def erlang_b_load(servers: int, blocking: float) -> float:
    """The greatest load that `servers` lines can be offered while losing a share `blocking`.

    >>> round(erlang_b_load(servers=15, blocking=0.01), 3)
    8.108
    """
    from scipy.optimize import brentq

    lines = integer("servers", servers, most=MAX_SIZE)
    target = probability("blocking", blocking)
    if target == 0:
        return 0.0
    if not 1e-300 <= target < 1:
        raise ValueError(f"blocking debe ser menor que 1 y al menos 1e-300, pero vale {blocking}.")
    log_odds = math.log(target) - math.log1p(-target)

    def excess(log_load: float) -> float:
        # The odds B / (1 − B) are load × B(c − 1) / c, accurate with B close to 0 or to 1.
        lost = max(_all_busy(math.exp(log_load), lines - 1), math.ulp(0))
        return log_load + math.log(lost) - math.log(lines) - log_odds

    # B is below load^c / c!, and the carried load is below c.
    low = (math.log(target) + math.lgamma(lines + 1)) / lines - 1
    high = math.log(lines) - math.log1p(-target) + 1
    return math.exp(brentq(excess, low, high, xtol=1e-15))
