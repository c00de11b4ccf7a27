"""Arrival processes that start at time 0, and how streams of arrivals split and merge."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from colas import validation as check
from colas._guidance import Guided, guided
from colas.distributions import Exponential
from colas.validation import (
    MAX_DRAWS,
    Floats,
    Seed,
    generator_from,
    non_negatives,
    plain,
    probability_vector,
    vector,
    whole_numbers,
)


class _CountingProcess(Guided):
    """N(t) counts the arrivals in (0, t]. Methods accept arrays of n and of t."""

    def _count(self, t: Floats) -> Any:
        """The frozen scipy law of N(t)."""
        raise NotImplementedError

    def pmf(self, n: ArrayLike, t: ArrayLike) -> Any:
        """P(N(t) = n)."""
        return plain(self._count(non_negatives("t", t)).pmf(whole_numbers("n", n)))

    def cdf(self, n: ArrayLike, t: ArrayLike) -> Any:
        """P(N(t) ≤ n)."""
        return plain(self._count(non_negatives("t", t)).cdf(whole_numbers("n", n)))

    def sf(self, n: ArrayLike, t: ArrayLike) -> Any:
        """P(N(t) > n)."""
        return plain(self._count(non_negatives("t", t)).sf(whole_numbers("n", n)))


@dataclass(frozen=True)
class PoissonProcess(_CountingProcess):
    """Independent arrivals, one at a time, at a constant rate of `lam` per unit of time.

    >>> round(PoissonProcess(100).pmf(0, t=5 / 60), 6)  # 100 a minute, and none in 5 seconds
    0.00024
    """

    lam: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "lam", check.non_negative("lam", self.lam))

    def _count(self, t: Floats) -> Any:
        from scipy.stats import poisson

        return poisson(self.mean(t))

    def mean(self, t: ArrayLike) -> Any:
        """E[N(t)]."""
        return plain(self.lam * non_negatives("t", t))

    def variance(self, t: ArrayLike) -> Any:
        """The variance of N(t), which equals its mean."""
        return self.mean(t)

    @property
    def interarrival(self) -> Exponential:
        """The law of the time between arrivals."""
        return Exponential(check.positive("lam", self.lam))

    def sample(self, until: float, seed: Seed = None) -> Floats:
        """The instants of the arrivals up to time `until`, in order."""
        until, rng = check.non_negative("until", until), generator_from(seed)
        _require_few(self.lam * until, until)
        # Given how many they are, the instants are independent and uniform.
        return np.sort(rng.uniform(0, until, rng.poisson(self.lam * until)))

    def split(self, probs: ArrayLike) -> list[PoissonProcess]:
        """The independent branches that form when each arrival takes branch i with probs[i]."""
        return [PoissonProcess(self.lam * p) for p in probability_vector("probs", probs)]

    def merge(self, *others: PoissonProcess) -> PoissonProcess:
        """All the arrivals of this process and of others independent of it."""
        for other in others:
            if not isinstance(other, PoissonProcess):
                raise TypeError(f"merge solo une procesos de Poisson, y ha recibido {other!r:.80}.")
        return PoissonProcess(math.fsum(process.lam for process in (self, *others)))


@dataclass(frozen=True)
class BinomialProcess(_CountingProcess):
    """At the end of each slot of length `slot`, one arrival with probability `p`.

    As the slot shrinks with p = lam × slot, it tends to `PoissonProcess(lam)`.

    >>> BinomialProcess(p=0.5, slot=0.1).mean(10)
    50.0
    """

    p: float
    slot: float = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "p", check.probability("p", self.p))
        object.__setattr__(self, "slot", check.positive("slot", self.slot))

    @property
    def lam(self) -> float:
        """Arrivals per unit of time."""
        return self.p / self.slot

    def _slots(self, t: ArrayLike) -> Floats:
        # 0.3 / 0.1 falls a hair short of 3, yet three slots have ended.
        return np.floor(non_negatives("t", t) / self.slot * (1 + 1e-15))

    def _count(self, t: Floats) -> Any:
        from scipy.stats import binom

        return binom(self._slots(t), self.p)

    def mean(self, t: ArrayLike) -> Any:
        """E[N(t)]."""
        return plain(self._slots(t) * self.p)

    def variance(self, t: ArrayLike) -> Any:
        """The variance of N(t)."""
        return self.mean(t) * (1 - self.p)

    def sample(self, until: float, seed: Seed = None) -> Floats:
        """The instants of the arrivals up to time `until`, in order."""
        until, rng = check.non_negative("until", until), generator_from(seed)
        slots = check.integer("until / slot", self._slots(until), least=0, most=1e14)
        _require_few(slots * self.p, until)
        chosen = _distinct(slots, rng.binomial(slots, self.p), rng)
        return np.minimum((np.sort(chosen) + 1) * self.slot, until)

    def split(self, probs: ArrayLike) -> list[BinomialProcess]:
        """The process in each branch. Unlike Poisson's they are dependent: they share no slot."""
        return [BinomialProcess(self.p * p, self.slot) for p in probability_vector("probs", probs)]


@guided
def split_instants(instants: ArrayLike, probs: ArrayLike, seed: Seed = None) -> list[Floats]:
    """Send each instant to branch i with probability probs[i], independently of the others.

    >>> [branch.tolist() for branch in split_instants([1, 2], [0, 1])]
    [[], [1.0, 2.0]]
    """
    times = vector("instants", instants, allow_empty=True)
    shares = probability_vector("probs", probs)
    branch = generator_from(seed).choice(shares.size, times.size, p=shares)
    return [times[branch == i] for i in range(shares.size)]


@guided
def merge_instants(*streams: ArrayLike) -> Floats:
    """The instants of all the streams, in order.

    >>> merge_instants([1, 4], [2]).tolist()
    [1.0, 2.0, 4.0]
    """
    clean = [vector(f"streams[{i}]", stream, allow_empty=True) for i, stream in enumerate(streams)]
    return np.sort(np.concatenate([np.empty(0), *clean]))


def _distinct(among: int, count: int, rng: np.random.Generator) -> Any:
    """`count` different integers below `among`, at random."""
    if among < 2**31:
        return rng.choice(among, count, replace=False, shuffle=False)
    # Beyond that, `choice` never ends in a browser. Floyd's method gives the same numbers:
    # each draw has a top of its own, and takes it in the place of a number already drawn.
    tops = np.arange(among - count, among, dtype=np.int64)
    chosen = rng.integers(tops, endpoint=True)
    while (first := np.unique(chosen, return_index=True)[1]).size < count:
        repeated = np.delete(np.arange(count), first)
        chosen[repeated] = tops[repeated]
    return chosen


def _require_few(arrivals: float, until: float) -> None:
    if arrivals > MAX_DRAWS:
        raise ValueError(
            f"until vale {until:g}: serían unas {arrivals:.3g} llegadas, y el máximo que admite "
            f"colas es {MAX_DRAWS}."
        )
