"""Reads what a student typed. _static/answers-reading.js does the same in the page."""

import math
from decimal import Decimal
from numbers import Real

import numpy as np

from colas.grading.arithmetic import evaluate


def is_blank(answer: object) -> bool:
    return answer is None or answer is ... or (isinstance(answer, str) and not answer.strip())


def parse_number(text: str) -> float:
    """The value of `0,75`, `3/4`, `75 %` or `1 - 4e^-3`; NaN if it is not arithmetic."""
    return evaluate(text)


def as_number(answer: object) -> float:
    """The answer as a float; NaN if it is not one number."""
    if isinstance(answer, np.ndarray) and answer.size == 1:
        answer = answer.item()
    if isinstance(answer, str):
        return parse_number(answer)
    if isinstance(answer, bool) or not isinstance(answer, Real | Decimal):
        return math.nan
    try:
        return float(answer)
    except (OverflowError, ValueError):
        return math.nan


def as_list(answer: object) -> list[object] | None:
    """The entries of a list, a tuple, an array or a text with semicolons; otherwise None."""
    if isinstance(answer, np.ndarray):
        answer = answer.tolist()
    if isinstance(answer, str) and ";" in answer:
        answer = answer.split(";")
    return list(answer) if isinstance(answer, list | tuple) else None


def as_letter(answer: object) -> str:
    """The option meant by `b`, `B` or `(b)`."""
    return answer.strip().strip("(). \t\n").lower() if isinstance(answer, str) else ""
