"""A number measured by simulation, with its uncertainty."""

from dataclasses import astuple, dataclass
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from colas._guidance import Guided
from colas.display.console import printable
from colas.display.table import format_value
from colas.validation import KeepsReadOnly, plain


def four_figures(value: float) -> str:
    """Four significant figures that do not depend on the last bits of `value`."""
    return format_value(float(f"{value:.10g}"))


@dataclass(frozen=True, repr=False, eq=False)
class Estimate(Guided, KeepsReadOnly):
    """A value, its 95 % interval and its standard error: four floats or four arrays.

    `warning` is empty, or says why the interval cannot be trusted.
    """

    value: Any
    low: Any
    high: Any
    error: Any
    warning: Any = ""

    def __post_init__(self) -> None:
        shape = np.shape(self.value)
        for name in ("value", "low", "high", "error", "warning"):
            given = np.array(getattr(self, name), dtype=str if name == "warning" else float)
            object.__setattr__(self, name, plain(np.broadcast_to(given, shape)))

    @classmethod
    def exact(cls, value: Any) -> "Estimate":
        return cls(value, value, value, 0.0)

    @classmethod
    def stack(cls, estimates: "list[Estimate]") -> "Estimate":
        """One estimate of an array, from those of its entries."""
        return cls(*zip(*map(astuple, estimates), strict=True))

    @property
    def reliable(self) -> bool:
        return not np.any(np.asarray(self.warning) != "")

    def __getitem__(self, index: Any) -> "Estimate":
        if np.ndim(self.value) == 0:
            raise TypeError("Esta estimación es un solo número, así que no admite índices.")
        return Estimate(*(field[index] for field in astuple(self)))

    def __float__(self) -> float:
        return float(self.value)

    def __round__(self, digits: int | None = None) -> Any:
        """The value alone, as with `float`."""
        if np.ndim(self.value):
            return np.round(self.value, digits or 0)
        return round(self.value, digits)

    def _refuse_arithmetic(self, *_: object) -> NoReturn:
        raise TypeError(
            "Una estimación lleva su intervalo, así que no se opera ni se compara con ella: usa "
            "su .value, o los extremos .low y .high."
        )

    if not TYPE_CHECKING:  # so that a type checker still reports these
        __add__ = __sub__ = __mul__ = __truediv__ = __pow__ = _refuse_arithmetic
        __radd__ = __rsub__ = __rmul__ = __rtruediv__ = __neg__ = __abs__ = _refuse_arithmetic
        __lt__ = __le__ = __gt__ = __ge__ = _refuse_arithmetic

    def __format__(self, spec: str) -> str:
        """A format such as `.2f` shows the value alone; with none, the interval shows too."""
        if not spec:
            return str(self)
        if np.ndim(self.value):
            return "[" + ", ".join(format(self[i], spec) for i in range(len(self.value))) + "]"
        return format(self.value, spec)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Estimate):
            return NotImplemented
        numbers = astuple(self)[:4], astuple(other)[:4]
        return np.array_equal(*numbers, equal_nan=True)

    def __str__(self) -> str:
        return printable(repr(self))

    def __repr__(self) -> str:
        if np.ndim(self.value):
            return "[" + ", ".join(repr(self[i]) for i in range(len(self.value))) + "]"
        if self.error == 0 and self.reliable:
            return f"{four_figures(self.value)} (sin variación)"
        doubt = "" if self.reliable else "; poco fiable"
        value, low, high = map(four_figures, (self.value, self.low, self.high))
        return f"{value} (IC 95 %: {low} a {high}{doubt})"
