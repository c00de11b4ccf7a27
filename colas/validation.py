"""Checks on what users pass in. Each returns the clean value or names the bad one in Spanish."""

import math
import re
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Booleans = NDArray[np.bool_]
Numbers = NDArray[Any]  # real or complex
OneNumber = float | np.integer[Any] | np.floating[Any]
Seed = int | np.random.Generator | np.random.SeedSequence | None

MAX_DRAWS = 100_000_000
SUM_TOLERANCE = 1e-9
RATE_RANGE = (1e-100, 1e100)  # products and ratios of such rates stay within the floats
DECIMAL_POINT = "En Python los decimales se escriben con punto: 0.8, no 0,8."


def number(name: str, value: object) -> float:
    """Any real number, infinite ones included."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} debe ser un número, pero vale {value!r}.{_typing_hint(value)}")
    try:
        result = float(value)
    except OverflowError:
        raise ValueError(f"{name} es demasiado grande: pasa de 1e308.") from None
    if math.isnan(result):
        raise ValueError(f"{name} debe ser un número, pero vale nan.")
    return result


def _typing_hint(value: object) -> str:
    """For a number typed with a decimal comma, which makes it a pair, or between quotes."""
    text = repr(value)[:200]
    if re.search(r"'-?\d+,\d+'|^\(-?\d+, \d+\)$", text):
        return f" {DECIMAL_POINT}" + " Y van sin comillas." * ("'" in text)
    return " Los números van sin comillas." if re.search(r"'-?[\d./]+'", text) else ""


def non_negative(name: str, value: object) -> float:
    result = number(name, value)
    if not 0 <= result < math.inf:
        raise ValueError(f"{name} debe ser finito y no negativo, pero vale {value}.")
    return result


def positive(name: str, value: object) -> float:
    result = number(name, value)
    if not 0 < result < math.inf:
        raise ValueError(f"{name} debe ser finito y mayor que cero, pero vale {value}.")
    return result


def checked_rate(name: str, value: object, may_be_zero: bool = True) -> float:
    rate = (non_negative if may_be_zero else positive)(name, value)
    if rate and not RATE_RANGE[0] <= rate <= RATE_RANGE[1]:
        raise ValueError(f"{name} vale {value}, y colas admite tasas entre 1e-100 y 1e100.")
    return rate


def probability(name: str, value: object) -> float:
    result = number(name, value)
    if not 0 <= result <= 1:
        raise ValueError(f"{name} debe estar entre 0 y 1, pero vale {value}.")
    return result


def integer(name: str, value: object, least: int = 1, most: float = math.inf) -> int:
    """A whole number; 3.0 and 1e6 count, 13.1 does not."""
    result = number(name, value)
    if not result.is_integer() or result < least:
        raise ValueError(f"{name} debe ser un entero mayor o igual que {least}, pero vale {value}.")
    if result > most:
        raise ValueError(f"{name} vale {value}, y el máximo que admite colas es {most:.0f}.")
    return int(result)


def integer_or_inf(name: str, value: object, least: int = 1, most: float = math.inf) -> float:
    """A whole number, or `math.inf` for "unlimited"."""
    return math.inf if number(name, value) == math.inf else integer(name, value, least, most)


def flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} debe ser True o False, pero vale {value!r}.")
    return bool(value)


def array(name: str, values: ArrayLike) -> Floats:
    """A fresh array of floats, of any shape, without NaN."""
    try:
        result = np.array(values)
    except ValueError:
        raise ValueError(f"{name} tiene filas de distinta longitud: {values!r:.80}.") from None
    if result.dtype.kind == "O":
        if result.ndim == 0 and isinstance(values, Iterable) and not isinstance(values, np.ndarray):
            raise TypeError(f"{name} debe ser una lista de números, pero vale {values!r:.80}.")
        result = np.reshape([number(name, item) for item in result.flat], result.shape)
    if result.dtype.kind not in "iuf" or _holds_a_flag(values):
        raise TypeError(
            f"{name} debe contener solo números, pero vale {values!r:.80}.{_typing_hint(values)}"
        )
    if np.isnan(result).any():
        raise ValueError(
            f"{name} debe contener solo números, pero contiene nan. Si viene de un registro con "
            "clientes sin atender, déjalos fuera con registro = registro.served()."
            if name in ("services", "samples")
            else f"{name} debe contener solo números, pero contiene nan."
        )
    return result.astype(float, copy=False)


def _holds_a_flag(values: object) -> bool:
    """Among numbers, numpy would take True for 1."""
    if not isinstance(values, list | tuple):
        return np.asarray(values).dtype == bool
    only_numbers = set(map(type, values)) <= {int, float, np.float64}  # a quick way out
    return not only_numbers and any(map(_holds_a_flag, values))


def non_negatives(name: str, values: ArrayLike) -> Floats:
    """Finite, non-negative numbers in an array of any shape."""
    result = array(name, values)
    bad = result[(result < 0) | np.isinf(result)]
    if bad.size:
        raise ValueError(f"{name} solo admite valores finitos y no negativos, no {bad[0]:g}.")
    return result


def whole_numbers(name: str, values: ArrayLike) -> Floats:
    result = array(name, values)
    bad = result[(result != np.floor(result)) | np.isinf(result)]
    if bad.size:
        raise ValueError(f"{name} solo admite números enteros, no {bad[0]}.")
    return result


def vector(name: str, values: ArrayLike, allow_empty: bool = False) -> Floats:
    """A flat list of finite, non-negative numbers."""
    result = non_negatives(name, values)
    if result.ndim != 1 or not (result.size or allow_empty):
        raise ValueError(f"{name} debe ser una lista de números, pero vale {values!r:.80}.")
    return result


def probability_vector(name: str, values: ArrayLike) -> Floats:
    result = vector(name, values)
    total = result.sum()
    if abs(total - 1) > SUM_TOLERANCE:
        commas = f" {DECIMAL_POINT}" if result[0] == 0 and not (result % 1).any() and total else ""
        raise ValueError(f"{name} debe sumar 1, pero {values!r:.80} suma {total:.12g}.{commas}")
    return result / total


def generator_from(seed: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"seed debe ser un entero no negativo o un generador de numpy, pero vale {seed!r}."
        ) from None


def read_only(values: Floats) -> Floats:
    values.flags.writeable = False
    return values


class KeepsReadOnly:
    """Numpy unlocks an array that is pickled or copied, so a copy locks its public ones again."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            if isinstance(value, np.ndarray) and not name.startswith("_"):
                read_only(value)
        vars(self).update(state)


def plain(values: ArrayLike) -> Any:
    """A Python number for a single value, so that no `np.float64(…)` reaches a page."""
    result = np.asarray(values)
    return result.item() if result.ndim == 0 else result
