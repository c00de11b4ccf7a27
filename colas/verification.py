"""The check with which a chapter confirms each of its results."""

from typing import Any

import numpy as np

from colas._guidance import guided
from colas.display.console import say
from colas.simulation.estimate import Estimate, four_figures
from colas.validation import Floats, non_negative

STANDARD_ERRORS = 4.5
WIDEST_MARGIN = 0.5
LONGEST_LIST = 6


@guided
def verify(label: str, got: Any, expected: Any, rtol: float = 1e-9, atol: float = 0) -> None:
    """Print one ✓ line if `got` agrees with `expected`; raise AssertionError if not.

    Numbers agree within `atol + rtol·|expected|`. Either side may be an `Estimate`, and then
    4.5 standard errors are allowed too, so that a right formula passes with any seed.

    An estimate is refused if it carries a warning, or if that margin is over half the value
    it must confirm (the largest one, for an array). To confirm a zero, say with `atol` how
    wide a margin is still convincing.
    """
    if not isinstance(label, str):
        raise TypeError(f"label debe ser un texto, pero vale {label!r:.60}.")
    rtol, atol = non_negative("rtol", rtol), non_negative("atol", atol)
    left, right = _as_estimate("got", got), _as_estimate("expected", expected)
    a, b = np.asarray(left.value), np.asarray(right.value)

    def fail(reason: str) -> AssertionError:
        return AssertionError(f"✗ {label}: {reason}.")

    if a.shape != b.shape:
        raise fail(f"lo obtenido tiene forma {a.shape} y lo esperado, {b.shape}")
    if not a.size:
        raise fail("no hay ningún valor que comparar")
    for side in (left, right):
        if not side.reliable:
            raise fail(f"la estimación no es fiable, porque {max(np.ravel(side.warning))}")
    if np.isnan([a, b, left.error, right.error]).any():
        raise fail("hay un valor que no es un número (nan)")

    finite = np.isfinite(a) & np.isfinite(b)
    x, y = np.where(finite, a, 0), np.where(finite, b, 0)
    margin = STANDARD_ERRORS * np.hypot(left.error, right.error)
    tolerance = atol + rtol * np.abs(y)
    wrong = np.where(finite, np.abs(x - y) > np.maximum(tolerance, margin), a != b)
    if wrong.any():
        place = tuple(np.argwhere(wrong)[0].tolist())
        where = f"en la posición {list(place)} " if place else ""
        found, wanted = (_in_full(side[place] if place else side) for side in (left, right))
        raise fail(f"{where}se obtuvo {found} y se esperaba {wanted}")
    size = np.abs(y if np.any(left.error) else x).max()
    if np.any(margin > np.maximum(tolerance, WIDEST_MARGIN * size)):
        raise fail(
            "el intervalo es demasiado ancho para probar nada (margen de "
            f"{four_figures(margin.max())} para un valor de {four_figures(size)}). "
            "Simula más o, si el valor es cero, indica atol"
        )

    noise = min(atol, 1e-6)
    if a.size > LONGEST_LIST and np.any(margin):
        # Two long lists with their intervals would bury the message.
        first = (0,) * a.ndim
        label, left, right = f"{label}, {a.size} valores. El primero", left[first], right[first]
    texts = _summary(left, noise), _summary(right, noise)
    say(f"✓ {label}: {texts[1] if texts[0] == texts[1] else ' ≈ '.join(texts)}")


def _as_estimate(name: str, given: Any) -> Estimate:
    if isinstance(given, Estimate):
        return given
    if isinstance(given, list | tuple) and any(isinstance(item, Estimate) for item in given):
        return Estimate.stack([_as_estimate(name, item) for item in given])
    try:
        values = np.asarray(given)
        if values.dtype.kind == "O":  # fractions, or integers too big for numpy
            values = np.reshape([float(item + 0) for item in values.flat], values.shape)
        if values.dtype.kind in "biuf":
            return Estimate.exact(values)
    except (TypeError, ValueError):
        pass
    raise TypeError(f"{name} debe contener números reales o un Estimate, pero vale {given!r:.60}.")


def _in_full(side: Estimate) -> str:
    return repr(side) if side.error else repr(side.value)


def _summary(side: Estimate, noise: float) -> str:
    """Four figures of each value, or of the first few and the last."""
    values: Floats = np.ravel(side.value)
    if np.ndim(side.value) == 0 and side.error:
        return repr(side)

    def text(i: int) -> str:
        value = four_figures(values[i] if abs(values[i]) > noise else 0)
        if not np.ravel(side.error)[i]:
            return value
        reach = (np.ravel(side.high)[i] - np.ravel(side.low)[i]) / 2
        return f"{value} ± {four_figures(float(f'{reach:.2g}'))}"

    if np.ndim(side.value) == 0:
        return text(0)
    if len(values) <= LONGEST_LIST:
        return "[" + ", ".join(map(text, range(len(values)))) + "]"
    return f"[{text(0)}, {text(1)}, {text(2)}, …, {text(-1)}] ({len(values)} valores)"
