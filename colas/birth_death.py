"""Birth–death chains: the product formula under every Markovian queue, and the general chain."""

# One number is an ArrayLike too, and takes the first overload.
# mypy: disable-error-code="overload-overlap"

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from colas._numerics.counts import is_count, look_up
from colas._numerics.uniformization import evolve
from colas.display.table import Table, format_value
from colas.errors import NoFormulaError, UnstableError
from colas.model import Model
from colas.validation import (
    Floats,
    OneNumber,
    array,
    integer_or_inf,
    non_negative,
    non_negatives,
    plain,
    probability_vector,
    vector,
)

MAX_SIZE = 2_000_000  # servers, capacity, population or rates in a list
MAX_STATES = 1_000_000  # summed in an infinite chain
TAIL = 1e-15  # a share that may be left out
BLOCK = 512  # so many factors between 1/2 and 2 cannot overflow

Rates = ArrayLike | Callable[[int], float]
Scaled = tuple[Floats, NDArray[np.int64]]  # mantissas and powers of two


def _running_product(factors: Floats) -> Scaled:
    """`np.cumprod` of factors between 1/2 and 2, however large or small the products get."""
    blocks = np.append(factors, np.ones(-factors.size % BLOCK)).reshape(-1, BLOCK)
    mantissa, small_power = np.frexp(blocks.cumprod(axis=1))
    power = small_power.astype(np.int64)
    if len(blocks) > 1:
        carry, carry_power = _running_product(mantissa[:-1, -1])
        power[1:] += (carry_power + power[:-1, -1].cumsum())[:, None]
        mantissa[1:] *= carry[:, None]
    mantissa, small_power = np.frexp(mantissa)
    return mantissa.ravel()[: factors.size], (power + small_power).ravel()[: factors.size]


def _weights(birth: Floats, death: Floats) -> Scaled:
    """The products λ0…λ(n-1) / μ1…μn, restarted at the last state with no way down."""
    floor = 1 + np.flatnonzero(death == 0).max(initial=-1)
    (up, up_power), (down, down_power) = np.frexp(birth[floor:]), np.frexp(death[floor:])
    mantissa, power = _running_product(np.append(1.0, up / down))
    power[1:] += np.cumsum(up_power - down_power, dtype=np.int64)
    return np.append(np.zeros(floor), mantissa), np.append(np.zeros(floor, np.int64), power)


def product_law(birth: Floats, death: Floats) -> Floats:
    """Long-run law on 0…K of the chain that starts at 0, given λ0…λ(K-1) and μ1…μK.

    Powers of two are carried apart, so nothing overflows and a law that dips below the
    smallest float can rise again. Nothing is subtracted, so rare states keep their precision.
    """
    top = np.flatnonzero(birth == 0).min(initial=birth.size)
    mantissa, power = _weights(birth[:top], death[:top])
    shift = np.clip(power - power[mantissa > 0].max(), -1100, 0)
    weights = np.ldexp(mantissa, shift.astype(np.int32))
    return np.append(weights / weights.sum(), np.zeros(birth.size - top))


def _evaluate(name: str, rate: Any, states: range, stop_from: float = np.inf) -> Floats:
    """A rate function's checked values, up to its first 0 in a state from `stop_from` on."""
    values = []
    for n in states:
        try:
            value = rate(n)
        except OverflowError:
            raise ValueError(f"{name}({n}) es demasiado grande: pasa de 1e308.") from None
        if not (isinstance(value, float) or type(value) is int) or not 0 <= value < 1e308:
            value = non_negative(f"{name}({n})", value)
        if value == 0 and n >= stop_from:
            break
        values.append(value)
    return np.array(values, dtype=float)


def _fades(birth: Floats, death: Floats, power: int) -> bool:
    """Whether n^power pn peaks lower in the last tenth of the states than in the tenth before."""
    mantissa, twos = _weights(birth, death)
    with np.errstate(divide="ignore"):
        height = np.log2(mantissa) + twos + power * np.log2(np.arange(mantissa.size))
    tenth = height.size // 10
    return bool(height[-tenth:].max() < height[-2 * tenth : -tenth].max())


@dataclass(frozen=True, repr=False)
class BirthDeath(Model):
    """A chain on 0, 1, 2… that moves up at rate `birth` and down at rate `death`.

    Give the lists λ0…λ(K-1) and μ1…μK, or functions of the state (`death` from n = 1), which
    describe a chain that ends at the first birth rate of 0, if there is one. Times are in the
    unit of the rates. `servers` changes no rate: it only says how many customers are not waiting.

    An infinite chain is summed until the last tenth of its states holds under 1e-15 of the mean
    and of the flow, and spot checks 2 % apart find it still falling up to state 1,000,000.
    If a million states are not enough, its stationary measures raise an error.

    >>> BirthDeath(birth=[1, 1], death=[2, 1]).pmf([0, 1, 2]).tolist()
    [0.5, 0.25, 0.25]
    >>> round(BirthDeath(birth=lambda n: 3, death=lambda n: n).L, 9)
    3.0
    """

    measures: ClassVar[tuple[str, ...]] = ("utilization", "L", "Lq", "W", "Wq", "throughput")

    birth: Rates
    death: Rates
    servers: float = 1
    _labels: ClassVar[dict[str, str]] = {
        "birth": "Tasas de subida: una lista, o una función del estado",
        "death": "Tasas de bajada, desde el estado 1",
        "L": "Estado medio",
        "throughput": "Tasa media de entradas",
        "pmf": "Fracción del tiempo en el estado n",
        "distribution": "Ley del estado en el instante t",
    }

    def __post_init__(self) -> None:
        self._set(servers=integer_or_inf("servers", self.servers, most=MAX_SIZE))
        given: dict[str, Any] = {"birth": self.birth, "death": self.death}
        lists = {k: vector(k, v, allow_empty=True) for k, v in given.items() if not callable(v)}
        if not lists:
            self._rates(range(1))
            return
        size = max(rates.size for rates in lists.values())
        if size > MAX_SIZE:
            raise ValueError(f"La cadena tiene {size} tasas, y colas admite hasta {MAX_SIZE}.")
        for first, name in enumerate(given):
            if name not in lists:
                lists[name] = _evaluate(name, given[name], range(first, first + size))
        if lists["birth"].size != lists["death"].size:
            raise ValueError(
                f"birth (λ0…λ(K-1)) y death (μ1…μK) deben tener la misma longitud, pero birth "
                f"tiene {lists['birth'].size} tasas y death, {lists['death'].size}."
            )
        self._set(**{name: tuple(rates.tolist()) for name, rates in lists.items()})

    def _rates(self, states: range, stop_from: int = 0) -> tuple[Floats, Floats]:
        """λn and μ(n+1) for n in `states`; fewer of them if the chain ends first."""
        if not callable(self.birth):
            lists: Any = (self.birth, self.death)
            birth, death = (np.array(rates[states.start : states.stop]) for rates in lists)
            return birth, death
        birth = _evaluate("birth", self.birth, states, stop_from)
        above = range(states.start + 1, states.start + 1 + birth.size)
        return birth, _evaluate("death", self.death, above)

    def _cuts(self, start: int = 0) -> Iterator[tuple[Floats, Floats, bool]]:
        """Ever longer parts of the chain that hold state `start`, and whether each is all of it."""
        birth = death = np.empty(0)
        size, most = start + 64, MAX_STATES if callable(self.birth) else MAX_SIZE + 1
        while birth.size < most:
            more_birth, more_death = self._rates(range(birth.size, min(size, most)), start)
            birth, death = np.append(birth, more_birth), np.append(death, more_death)
            whole = birth.size < min(size, most)
            yield birth, death, whole
            if whole:
                return
            size *= 2

    def _rises_after(self, n: int) -> bool:
        """Whether n³ pn fails to fall over some run of 12 states, with runs 2 % apart."""
        # Rates such as 2**n leave the floats long before the last run.
        with suppress(ValueError), np.errstate(all="ignore"):
            while n < MAX_STATES:
                birth, death = self._rates(range(n, n + 12))
                if birth.size < 12:
                    break
                if np.log(birth / death).sum() + 3 * np.log1p(12 / n) >= 0:
                    return True
                n += max(12, n // 50)
        return False

    def _sum_infinite(self) -> tuple[Floats, bool]:
        for birth, death, whole in self._cuts():
            law = product_law(birth, death)
            if whole:
                return law, True
            sums = (law * np.arange(law.size), law[:-1] * (birth / birth.max()))
            if all(terms[-(law.size // 10) :].sum() <= TAIL * terms.sum() for terms in sums):
                at_limit = birth.size == MAX_STATES
                if _fades(birth, death, 3) if at_limit else not self._rises_after(birth.size):
                    return law, False
        problem = "Tras sumar un millón de estados (1000000), el resto aún no es despreciable"
        if _fades(birth, death, 1):
            raise ValueError(f"{problem}: decrece demasiado despacio para dar un resultado.")
        raise UnstableError(
            f"{problem}: la cadena es inestable, o le falta tan poco que no se puede distinguir."
        )

    @cached_property
    def _stationary(self) -> tuple[Floats, bool]:
        """The law over the states summed, and whether those are all the states."""
        if callable(self.birth):
            return self._sum_infinite()
        birth, death = self._rates(range(MAX_SIZE))
        top = np.flatnonzero(birth == 0).min(initial=birth.size)
        if (death[top:] == 0).any():
            raise ValueError(
                f"La distribución estacionaria no es única: del estado {top} no se sube y del "
                f"{top + 1 + death[top:].argmin()} no se baja. Usa distribution(t, initial)."
            )
        return product_law(birth, death), True

    @property
    def stable(self) -> bool:
        """False if the sum diverges; a sum too slow to finish raises `ValueError`."""
        try:
            return not callable(self.birth) or bool(self._stationary)
        except UnstableError:
            return False

    @property
    def L(self) -> float:
        """Long-run mean of the state."""
        law, _ = self._stationary
        return float((np.arange(law.size) * law).sum())

    @property
    def Lq(self) -> float:
        """Mean number of customers beyond `servers`."""
        law, whole = self._stationary
        # The sum may have stopped short of the states with a queue, which are rare but count here.
        last = law.size if whole else min(law.size + self.servers, MAX_STATES)
        states = np.arange(min(self.servers, last), last)
        return float(self.pmf(states) @ (states - self.servers))

    @property
    def utilization(self) -> float:
        """Share of the time that each server is busy."""
        law, _ = self._stationary
        return min(float(law @ np.minimum(np.arange(law.size) / self.servers, 1)), 1.0)

    @property
    def throughput(self) -> float:
        """Customers who enter per unit of time, those who later give up included."""
        law, _ = self._stationary
        birth, _ = self._rates(range(law.size - 1))
        return float(law[:-1] @ birth)

    def _per_customer(self, mean: float) -> float:
        if not (entering := self.throughput):
            raise NoFormulaError("A largo plazo no entra nadie, así que no hay tiempos medios.")
        return mean / entering

    @property
    def W(self) -> float:
        """Mean time in the system of those who enter."""
        return self._per_customer(self.L)

    @property
    def Wq(self) -> float:
        """Mean wait of those who enter."""
        return self._per_customer(self.Lq)

    @overload
    def pmf(self, n: OneNumber) -> float: ...
    @overload
    def pmf(self, n: ArrayLike) -> Floats: ...
    def pmf(self, n: ArrayLike) -> Any:
        """Long-run share of the time in state `n`."""
        n = array("n", n)
        (law, whole), last, cuts = self._stationary, n[is_count(n)].max(initial=0), self._cuts()
        # A negligible tail is not 0, so follow it as far as is asked.
        while not whole and last >= law.size and law[-(law.size // 10) :].max() > 1e-300:
            if law.size > MAX_STATES:
                raise ValueError(f"n vale {last:.0f}, y colas suma hasta un millón de estados.")
            birth, death, whole = next(cuts)
            if birth.size >= law.size:
                law = product_law(birth, death)
        return plain(look_up(law, n))

    def distribution(self, t: ArrayLike, initial: ArrayLike) -> Floats:
        """The law of the state at time `t`, given the law `initial` at 0; a row per time.

        With lists, `initial` has one entry per state. With functions it covers the first states,
        and the result as many as leave a chance below 1e-15 of having ever gone past them.

        >>> BirthDeath([0, 0], [1, 2]).distribution(np.log(2), [0, 0, 1]).round(9).tolist()
        [0.25, 0.5, 0.25]
        """
        times, initial = non_negatives("t", t), probability_vector("initial", initial)
        if isinstance(self.birth, tuple) and initial.size != len(self.birth) + 1:
            raise ValueError(
                f"initial tiene {initial.size} valores, y la cadena, {len(self.birth) + 1} estados."
            )
        start = int(np.flatnonzero(initial)[-1])
        if callable(self.birth) and start >= MAX_STATES:
            raise ValueError(f"initial llega al estado {start}, y colas sigue hasta un millón.")
        for birth, death, whole in self._cuts(start):
            if not whole:
                death = np.append(death[:-1], 0)  # the last state keeps whatever escapes
            padded = np.pad(initial[: start + 1], (0, birth.size - start))
            laws = evolve(birth, death, padded, times.ravel())
            if whole or laws[:, -1].max(initial=0) <= TAIL:
                laws = laws if whole else laws[:, :-1]
                laws = np.pad(laws, [(0, 0), (0, max(initial.size - laws.shape[1], 0))])
                return laws.reshape(*times.shape, laws.shape[1])
        raise ValueError(f"En t = {times.max():.6g}, la cadena no cabe en un millón de estados.")

    def _table(self) -> Table:
        last = len(self.birth) if isinstance(self.birth, tuple) else None
        title = f"Proceso de nacimiento y muerte ({'0, 1, 2…' if last is None else f'0…{last}'})"
        title += f", servers={format_value(self.servers)}" * (self.servers != 1)
        values, note, labels = dict.fromkeys(self.measures), "", self._all_labels()
        try:
            for name in ("L", "Lq", "utilization", "throughput", "W", "Wq"):
                values[name] = getattr(self, name)
        except ValueError as error:
            note = str(error)
        rows = [(labels[name], name, value) for name, value in values.items()]
        return Table(["Medida", "Atributo", "Valor"], rows, title, note)
