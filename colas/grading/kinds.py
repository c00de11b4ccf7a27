"""The kinds of answer key. Each judges an answer and says, in Spanish, what went wrong.

_static/answers-verdicts.js is the page's twin of Number, Choice and Parts.
"""

import copy
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import numpy as np

from colas.grading.answers import as_letter, as_list, as_number, is_blank
from colas.grading.arithmetic import round_to
from colas.grading.units import is_timed, read_quantity
from colas.grading.verdicts import MESSAGES, Verdict
from colas.grading.working import LETTERS, by_hand, letters_in, mixing_figures, results

TOLERANCE = 0.005 + 1e-9  # the most that rounding to three significant figures can move a number
NEAR = 0.03
ZERO = 1e-9  # what counts as 0 when the right answer is 0
TIME_FACTORS = (60, 1000, 3600)


def close(got: float, expected: float, tolerance: float = TOLERANCE) -> bool:
    if math.isinf(expected):
        return got == expected
    return abs(got - expected) <= (tolerance * abs(expected) or ZERO)


class Key:
    def complaint(self, answer: object) -> str:
        """What is wrong with this answer; empty if nothing is."""
        raise NotImplementedError

    def verdicts(self, answer: object) -> list[Verdict]:
        """One for each part."""
        return [Verdict.of(self.complaint(answer))]


@dataclass(frozen=True)
class Number(Key):
    """One number. `mistakes` pairs each usual wrong value with its feedback.

    `label` names the box on the page, with its unit: "Espera media (ms)" or "Clientes por hora".
    A `whole` answer is a count and must be exact. A `limit` is not to be crossed by rounding.
    `working` is how one gets the number by hand, from the earlier parts a, b, c…:
    "60*b/a = 2/(1 - a)". `rounded` holds other results of honest work, such as a table's.
    """

    value: float
    mistakes: Sequence[tuple[float, str]] = ()
    _: KW_ONLY
    label: str = "Respuesta"
    whole: bool = False
    probability: bool = False
    limit: Literal["", "max", "min"] = ""
    working: str = ""
    rounded: Sequence[float] = ()

    @property
    def unit(self) -> str:
        found = re.search(r" \(([^()]+)\)$| por (segundo|minuto|hora|día)$", self.label)
        return found[1] or f"/{found[2]}" if found else ""

    def read(self, answer: object) -> float | None:
        """The answer in the unit asked for: NaN if unreadable, None if its unit does not fit."""
        if isinstance(answer, str):
            return read_quantity(answer, self.unit, self.label)
        return as_number(answer)

    def complaint(self, answer: object) -> str:
        return self.complaint_after(answer, {})

    def complaint_after(self, answer: object, earlier: Mapping[str, float]) -> str:
        """The complaint, given accepted values of the earlier parts."""
        if is_blank(answer):
            return MESSAGES["blank"]
        if as_list(answer) is not None and math.isnan(as_number(answer)):
            return MESSAGES["one_number"]
        got = self.read(answer)
        if got is None:
            return MESSAGES["other_unit" if self.unit else "no_unit"]
        if math.isnan(got):
            return MESSAGES["not_a_number"]
        honest = [self.value, *self.rounded, *by_hand(self.working, earlier)]
        if self._accepts(got, honest):
            return self._slip_nearby(got, honest)
        for value, feedback in self.mistakes:
            if close(got, value, ZERO if self.whole and value == round(value) else TOLERANCE):
                return feedback
        # Only now, since 1.0049 can become 1.005 and then 1.01, where a mistake may lie.
        if self._accepts(got, honest + mixing_figures(self.working, earlier)):
            return ""
        return MESSAGES[self._fault(got, answer if isinstance(answer, str) else "", earlier)]

    def _slip_nearby(self, got: float, honest: Sequence[float]) -> str:
        """A known mistake that lands next to the answer, if it explains `got` better."""
        margin = min(abs(got - value) for value in [*honest, round_to(self.value, 3)])
        margin = min(margin, TOLERANCE * abs(got))
        return next((text for value, text in self.mistakes if abs(got - value) < margin), "")

    def _accepts(self, got: float, honest: Sequence[float]) -> bool:
        if self.whole:
            return close(got, self.value, ZERO)
        if self._crosses_limit(got):
            return any(close(got, value, ZERO) for value in self.rounded)
        ends = [*honest, *(round_to(value, 3) for value in honest)]
        nearest = min(max(got, min(ends)), max(ends))
        return close(got, self.value) or close(got, nearest, ZERO)

    def _crosses_limit(self, got: float) -> bool:
        if got == round_to(self.value, 4):  # rounding it again could move its third figure
            return False
        excess = round_to(got, 3) - round_to(self.value, 3)
        return (self.limit == "max" and excess > 0) or (self.limit == "min" and excess < 0)

    def _fault(self, got: float, text: str, earlier: Mapping[str, float]) -> str:
        """The first message that fits a wrong value which is none of the known mistakes."""
        value, timed = self.value, is_timed(self.unit)
        near = not self.whole and close(got, value, NEAR)
        spoilt = [x for way in self.working.split("=") for x in results(way, earlier, (2, 3, 4))]
        grouped = value >= 1000 and bool(re.search("[.,][0-9]{3}", text))
        signs = {
            "infinite": math.isinf(got),
            "negative": got < 0 <= value,
            "probability": self.probability and got > 1,
            "thousands": grouped and close(1000 * got, value),
            "whole": self.whole and not got.is_integer(),
            "limit": near and self._crosses_limit(got),
            "few_figures": not self.whole and got == round_to(value, 2),
            "rounded_early": any(_shows(got, x) for x in spoilt),
            "near": near,
            "time_unit": timed
            and any(close(got * k, value) or close(got / k, value) for k in TIME_FACTORS),
            "wrong_count": self.whole,
            "wrong_probability": self.probability,
            "wrong_time": timed,
        }
        return next((name for name, seen in signs.items() if seen), "wrong")


@dataclass(frozen=True)
class Choice(Key):
    """One of the statement's lettered options. `mistakes` says why each other one is wrong."""

    value: str
    mistakes: Mapping[str, str]
    _: KW_ONLY
    label: str = "Opción (letra)"

    def complaint(self, answer: object) -> str:
        if is_blank(answer):
            return MESSAGES["blank"]
        letter = as_letter(answer)
        return "" if letter == self.value else self.mistakes.get(letter, MESSAGES["not_an_option"])


class Parts(Key):
    """A list of numbers or choices, each with its own label and mistakes."""

    def __init__(self, *parts: Number | Choice) -> None:
        self.parts = parts

    def complaint(self, answer: object) -> str:
        verdicts = self.verdicts(answer)
        if len(verdicts) == 1 and not verdicts[0].label:
            return verdicts[0].message
        wrong = [f"{v.label}: {v.message}" for v in verdicts if v.state != "right"]
        if wrong and (right := "; ".join(v.label for v in verdicts if v.state == "right")):
            wrong.append(f"{MESSAGES['already_right']} {right}.")
        return " ".join(wrong)

    def verdicts(self, answer: object) -> list[Verdict]:
        """One for each part; or a single one, with no label, if there are no parts to judge."""
        entries = as_list(answer)
        if is_blank(answer) or (entries and all(map(is_blank, entries))):
            return [Verdict.of(MESSAGES["blank"])]
        if entries is None or len(entries) != len(self.parts):
            labels = "; ".join(part.label for part in self.parts)
            wanted = f"Se pide una lista de {len(self.parts)} valores, en este orden: {labels}."
            return [Verdict.of(f"{wanted} Deja ... en los que te falten.")]
        verdicts = []
        sound: dict[str, float] = {}  # the student's value if it was accepted, and else the key's
        wrong: dict[str, float] = {}
        for i, (part, entry) in enumerate(zip(self.parts, entries, strict=True)):
            if not isinstance(part, Number):
                verdicts.append(Verdict.of(part.complaint(entry), part.label))
                continue
            verdict = Verdict.of(part.complaint_after(entry, sound), part.label)
            got = part.read(entry)
            got = math.nan if got is None else got
            if wrong and (source := _source(part, got, verdict.state == "right", sound, wrong)):
                message = MESSAGES["carried"].format(self.parts[LETTERS.index(source)].label)
                verdict = Verdict("carried", message, part.label)
            verdicts.append(verdict)
            if letter := LETTERS[i : i + 1]:
                sound[letter] = got if verdict.state == "right" else part.value
                if verdict.state != "right" and math.isfinite(got):
                    wrong[letter] = got
        return verdicts


def _source(
    part: Number, got: float, accepted: bool, sound: Mapping[str, float], wrong: Mapping[str, float]
) -> str:
    """The letter of a wrong part from which `got` follows; empty if there is none."""
    # What a wrong part leads to may fall within the tolerance: then the figures tell them apart.
    if accepted and any(_shows(got, x) for x in [part.value, *by_hand(part.working, sound)]):
        return ""
    matches = _shows if accepted else close
    for way in part.working.split("="):
        used = [letter for letter in letters_in(way) if letter in wrong]
        if used and any(matches(got, value) for value in by_hand(way, {**sound, **wrong})):
            return used[0]
    return ""


def _shows(got: float, value: float) -> bool:
    """Whether `got` is that value, whole or with three or four figures."""
    return any(close(got, x, ZERO) for x in (value, round_to(value, 3), round_to(value, 4)))


@dataclass(frozen=True)
class Function(Key):
    """A function that returns a number or a list, tried on `cases` (tuples of arguments)."""

    reference: Callable[..., Any]
    cases: Sequence[tuple[Any, ...]]
    mistakes: Sequence[tuple[Callable[..., Any], str]] = ()

    def complaint(self, answer: object) -> str:
        if is_blank(answer):
            return MESSAGES["blank"]
        if not callable(answer):
            return "Se pide una función: pasa su nombre a check, sin paréntesis."
        results = []
        for case in self.cases:
            try:
                results.append(answer(*copy.deepcopy(case)))
            except (Exception, SystemExit) as error:
                return f"Tu función falla con {_shown(case)}: {type(error).__name__} ({error})."
        if all(map(is_blank, results)):
            return MESSAGES["no_return"]
        return self.judge(results)

    def judge(self, results: Sequence[object]) -> str:
        """The complaint about what a function returned for each of the cases."""
        pairs = list(zip(results, self.cases, strict=True))
        failed = [(got, case) for got, case in pairs if not _same(got, self.reference, case)]
        if not failed:
            return ""
        for mistake, feedback in self.mistakes:
            if all(_same(got, mistake, case) for got, case in pairs):
                return feedback
        got, case = failed[0]
        size = _numbers(self.reference(*copy.deepcopy(case))).size
        if _numbers(got).size != size or np.isnan(_numbers(got)).any():
            wanted = "un número" if size == 1 else "una lista de números de la longitud pedida"
            return f"Con {_shown(case)} tu función debe devolver {wanted}, y devuelve {got!r:.60}."
        return f"Tu función no da el valor correcto con {_shown(case)}. Haz ese caso a mano."


class Proof(Key):
    """An exercise that has a written solution and no grade."""

    def complaint(self, answer: object) -> str:
        return MESSAGES["proof"]


def _numbers(result: object) -> Any:
    entries = as_list(result)
    return np.array([as_number(entry) for entry in ([result] if entries is None else entries)])


def _same(result: object, function: Callable[..., Any], case: tuple[Any, ...]) -> bool:
    got, expected = _numbers(result), _numbers(function(*copy.deepcopy(case)))
    return got.size == expected.size and all(map(close, got.tolist(), expected.tolist()))


def _shown(case: tuple[Any, ...]) -> str:
    return f"los argumentos ({', '.join(map(repr, case))})"
