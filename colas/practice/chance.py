"""A random source that no platform or library can change: SHA-256 of a name and a counter."""

import hashlib
from collections.abc import Sequence
from itertools import count
from typing import TypeVar

T = TypeVar("T")


class Chance:
    def __init__(self, name: str) -> None:
        self._name, self._drawn = name, count()

    def _below(self, n: int) -> int:
        digest = hashlib.sha256(f"{self._name}:{next(self._drawn)}".encode()).digest()
        return int.from_bytes(digest, "big") % n

    def pick(self, options: Sequence[T]) -> T:
        """One entry of a list or a range."""
        return options[self._below(len(_ordered(options, 1)))]

    def sample(self, options: Sequence[T], size: int) -> list[T]:
        """So many different entries, in a random order."""
        left = list(_ordered(options, size))
        return [left.pop(self._below(len(left))) for _ in range(size)]

    def between(self, low: float, high: float, step: float = 1) -> float:
        """One of low, low + step, …, high, with no floating-point dust."""
        places = range(int((high - low) / step + 1e-9) + 1)
        return round(low + step * self.pick(places), 10)


def _ordered(options: Sequence[T], least: int) -> Sequence[T]:
    if not isinstance(options, Sequence):  # a set's order changes from run to run
        raise TypeError(f"Se sortea en una lista o un range, no en un {type(options).__name__}.")
    if len(options) < least:
        raise ValueError(f"No hay bastantes opciones para sortear {least}: {options!r:.80}.")
    return options
