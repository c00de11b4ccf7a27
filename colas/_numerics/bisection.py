"""Where a condition stops holding, to the last integer or the last bit."""

from collections.abc import Callable
from typing import Any


def edge(holds: Callable[[Any], bool], inside: Any, outside: Any) -> Any:
    """The last value from `inside` towards `outside` that holds, be they integers or floats."""
    while True:
        middle = (inside + outside) // 2 if isinstance(inside, int) else (inside + outside) / 2
        if not min(inside, outside) < middle < max(inside, outside):
            return inside
        inside, outside = (middle, outside) if holds(middle) else (inside, middle)
