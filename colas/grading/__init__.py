"""The checker, the kinds of answer key, and each chapter's keys."""

from colas.grading.checker import check, judge
from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.grading.verdicts import Result, Verdict

__all__ = [
    "Choice",
    "Function",
    "Key",
    "Number",
    "Parts",
    "Proof",
    "Result",
    "Verdict",
    "check",
    "judge",
]
