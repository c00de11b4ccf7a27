"""From Kendall's notation to the model that it names."""

import math
from numbers import Real
from typing import Any

from colas._guidance import guided
from colas.distributions import (
    Deterministic,
    Distribution,
    Erlang,
    Exponential,
    Gamma,
    HyperExponential,
)
from colas.queues.base import Queue
from colas.queues.batch import BatchArrivals
from colas.queues.ggc import GGc
from colas.queues.gm1 import GM1
from colas.queues.laws import duration, is_exponential
from colas.queues.markovian import MM1, ErlangA, FinitePopulation, MMc, MMInf
from colas.queues.mg1 import MG1
from colas.queues.notation import parse, resolve_sizes
from colas.queues.priority import Priority, per_class
from colas.queues.slotted import SlottedQueue
from colas.queues.vacations import Vacations
from colas.validation import flag, integer, non_negative, positive, probability


@guided
def kendall(
    notation: str,
    lam: Any = None,
    mu: Any = None,
    *,
    interarrival: object = None,
    service: object = None,
    servers: float | None = None,
    capacity: float | None = None,
    population: float | None = None,
    patience_rate: float | None = None,
    vacation: Any = None,
    gated: bool = False,
    arrivals: object = None,
    size: object = None,
    spares: int = 0,
    convention: str = "standard",
) -> Queue:
    """The most specific model for a notation such as "M/M/3/10" or "(M/D/1):(FIFO/∞/∞)".

    The rates `lam` and `mu` (per server) are enough for M, D and E2, E3…; other letters need
    their law in `interarrival` or `service`. A size written as a letter takes its value from
    `servers`, `capacity` or `population`. The fourth number counts the whole system, unless
    `convention="altman"`: then it counts waiting places, and LIFO is preemptive.

    "M/M/c+M" takes a `patience_rate`, and "M/G/1+V" a `vacation` (and `gated`). The priorities
    "M/G/1/NPRP" and "M/G/1/PRP" (preemptive) take lists, with an entry per class. The slotted
    "GeoX/D/1" takes the law of the `arrivals` in one slot. "M[X]/G/1" takes the `size` of a
    batch, and a finite population may have `spares`.

    >>> kendall("M/D/1", lam=0.5, mu=1).Wq
    0.5
    >>> kendall("M/M/1/0", lam=1, mu=1, convention="altman").capacity
    1
    >>> kendall("M/M/c/c", lam=1, mu=1, servers=2).name
    'M/M/2/2'
    """
    if convention not in ("standard", "altman"):
        raise ValueError(f"convention debe ser 'standard' o 'altman', pero vale {convention!r}.")
    altman = convention == "altman"
    read = parse(notation, altman)
    servers, capacity, population = resolve_sizes(read.sizes, servers, capacity, population, altman)
    with_vacations = vacation is not None
    for what, mark, argument, given in (
        ("El abandono", "+M", "patience_rate", patience_rate is not None),
        ("Un servidor con vacaciones", "+V", "vacation", with_vacations),
        ("La llegada en grupos", "GeoX", "arrivals", arrivals is not None),
        ("La llegada en lotes", "MX", "size", size is not None),
    ):
        if given != (mark.upper() in (read.extra, read.arrivals)):
            raise ValueError(
                f"{what} se indica con {mark} en la notación y con el argumento {argument}=, "
                f"pero con {notation!r} has dado solo una de las dos cosas."
            )
    if flag("gated", gated) and not with_vacations:
        raise ValueError("gated=True solo vale con vacaciones: 'M/G/1+V' y vacation=.")
    spares = integer("spares", spares, least=0)
    if spares and population == math.inf:
        raise ValueError("spares solo vale con población finita, como en 'M/M/2/∞/10'.")
    fifo = read.discipline == "fifo"
    poisson, memoryless = read.arrivals in ("M", "E1"), read.service in ("M", "E1")
    markovian = poisson and memoryless and fifo
    unlimited = capacity == population == math.inf
    single = servers == 1 and unlimited

    if "GEO" in read.arrivals + read.service:
        plain_slots = single and fifo and not read.extra and read.service == "D"
        if not plain_slots or mu not in (None, 1) or (interarrival, service) != (None, None):
            raise _no_model(notation, "con ranuras solo tiene Geo/D/1 y GeoX/D/1, con mu=1")
        return _slotted(lam, arrivals)
    if read.discipline.startswith("priority"):
        if not (poisson and unlimited) or read.extra or interarrival is not None:
            raise _no_model(notation, "con prioridades solo tiene M/G/c sin límites, dado por lam=")
        return _priority(read.service, lam, mu, service, read.discipline != "priority", servers)

    lam, gaps = _side(
        "M" if size is not None else read.arrivals, "lam", lam, "interarrival", interarrival
    )
    mu, work = _side(read.service, "mu", mu, "service", service)
    assert work is not None  # only lam may be zero
    if size is not None:
        if not (fifo and single) or read.extra:
            raise _no_model(notation, "con lotes solo tiene M[X]/G/1, FIFO y sin límites")
        return BatchArrivals(lam, size, work)
    if with_vacations:
        if not (poisson and fifo and single):
            raise _no_model(notation, "con vacaciones solo tiene M/G/1+V, FIFO y sin límites")
        return Vacations(lam, work, vacation, gated)
    if patience_rate is not None:
        if not (markovian and unlimited):
            raise _no_model(notation, "con abandono solo tiene M/M/c+M, FIFO y sin límites")
        return ErlangA(lam, mu, servers, patience_rate)
    if population < math.inf:
        if not markovian:
            raise _no_model(notation, "con población finita solo tiene M/M/c, FIFO")
        if spares and capacity == population:
            raise ValueError(
                f"En {notation!r} caben las fuentes, pero no sus repuestos. Si hay sitio para "
                "todos, pon ∞ como capacidad; si no, usa FinitePopulation con capacity=."
            )
        room = capacity if capacity < population + spares else math.inf
        return FinitePopulation(lam, mu, servers, int(population), room, spares)
    if markovian and servers == math.inf:
        return MMInf(lam, mu)
    if markovian:
        return MM1(lam, mu, capacity) if servers == 1 else MMc(lam, mu, servers, capacity)
    if poisson and fifo and single:
        return MG1(lam, work)
    if gaps is None:
        raise ValueError(f"lam vale 0, y {notation!r} necesita un tiempo entre llegadas finito.")
    if memoryless and fifo and servers == 1:
        return GM1(gaps, mu, capacity)
    return GGc(gaps, work, servers, capacity, read.discipline)


def _no_model(notation: str, reason: str) -> ValueError:
    return ValueError(f"colas no tiene un modelo para {notation!r}: {reason}.")


def _slotted(lam: object, arrivals: object) -> SlottedQueue:
    from scipy.stats import bernoulli

    if arrivals is None:
        return SlottedQueue(bernoulli(probability("lam", lam)))
    if lam is not None:
        raise ValueError(f"arrivals ya fija la tasa de llegadas, así que sobra lam={lam}.")
    return SlottedQueue(arrivals)


def _priority(
    code: str, lams: Any, mus: object, services: object, preemptive: bool, servers: Any
) -> Priority:
    """Each class's service is read as that of a queue of its own. One value serves for all."""
    classes = len(per_class("lam", lams))

    def spread(name: str, given: object) -> list[Any]:
        shared = given is None or isinstance(given, Real | Distribution)
        values = [given] * classes if shared else [v for _, v in per_class(name, given)]
        if len(values) != classes:
            raise ValueError(f"lam tiene {classes} clases, pero {name} tiene {len(values)}.")
        return values

    pairs = zip(spread("mu", mus), spread("service", services), strict=True)
    laws: list[Any] = [_side(code, "mu", mu, "service", law)[1] for mu, law in pairs]
    return Priority(lams, laws, preemptive, servers)


def _side(
    code: str, rate_name: str, rate: float | None, law_name: str, given: object
) -> tuple[float, Distribution | None]:
    """The rate and the law of the gaps or of the services. A rate of zero has no law."""
    order = int(code[1:]) if code[1:].isdigit() else None
    rate_is_enough = code in ("M", "D") or (code[0] == "E" and order is not None)
    if rate is not None:
        rate = non_negative("lam", rate) if rate_name == "lam" else positive(rate_name, rate)
    if given is not None:
        law = duration(law_name, given)
        if not _fits(code[0], order, law):
            raise ValueError(f"{law_name} es {law}, que no corresponde a {code} en la notación.")
        if rate is not None and not math.isclose(rate * law.mean, 1):
            raise ValueError(
                f"{rate_name} vale {rate}, pero {law_name} tiene tasa {1 / law.mean:.12g}. "
                "Da solo uno de los dos."
            )
        return rate or 1 / law.mean, law
    if not rate_is_enough:
        raise ValueError(
            f"{code} no dice cuál es la distribución: dala en {law_name}=. "
            "Si solo conoces media y varianza, usa G con Moments(media, varianza)."
        )
    if rate is None:
        raise ValueError(f"Falta la tasa {rate_name}= (o la distribución {law_name}=) de {code}.")
    if rate == 0:
        return rate, None
    if order is not None:
        return rate, Erlang(order, mean=1 / rate)
    return rate, Exponential(rate=rate) if code == "M" else Deterministic(1 / rate)


def _fits(letter: str, order: int | None, law: Distribution) -> bool:
    if letter == "M":
        return is_exponential(law)
    if letter == "D":
        return law.variance == 0
    if letter == "E":  # the notes use E for a gamma law too
        gamma = isinstance(law, Erlang | Gamma) or is_exponential(law)
        return gamma and (order is None or math.isclose(order * law.scv, 1))
    if letter == "H":
        return isinstance(law, HyperExponential) and order in (None, len(law.probs))
    return True
