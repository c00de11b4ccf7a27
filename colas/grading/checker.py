"""Finds an exercise's key and replies to an answer."""

import importlib
import pkgutil
import re

from colas._guidance import guided
from colas.display.console import say
from colas.grading import keys
from colas.grading.kinds import Key
from colas.grading.verdicts import Result, Verdict


def chapters() -> list[int]:
    """The chapters that have answer keys: keys/ch07.py holds those of chapter 7."""
    return sorted(int(module.name[2:]) for module in pkgutil.iter_modules(keys.__path__))


def chapter_keys(chapter: int) -> dict[str, Key]:
    if chapter not in chapters():
        return {}
    return importlib.import_module(f"{keys.__name__}.ch{chapter:02}").KEYS


def _chapter_and_number(exercise: object) -> tuple[int, int] | None:
    # A float is refused because 7.1 and 7.10 are one number but two exercises.
    match = isinstance(exercise, str) and re.fullmatch(r"\s*(\d{1,3})[.,](\d{1,3})\s*", exercise)
    return (int(match[1]), int(match[2])) if match else None


def find_exercise(exercise: object) -> tuple[str, Key] | None:
    """An exercise's id, as the book writes it, and its key; None if there is no such exercise."""
    if not (numbers := _chapter_and_number(exercise)):
        return None
    name, known = f"{numbers[0]}.{numbers[1]}", chapter_keys(numbers[0])
    return (name, known[name]) if name in known else None


def complaint_about(exercise: object, answer: object) -> str:
    """What is wrong with the answer, or with the exercise's id; empty if nothing is."""
    if found := find_exercise(exercise):
        return found[1].complaint(answer)
    if not (numbers := _chapter_and_number(exercise)):
        return 'Indica el ejercicio entre comillas, con su capítulo: check("7.1", respuesta).'
    chapter = numbers[0]
    if known := chapter_keys(chapter):
        return f"No existe ese ejercicio. Los del capítulo {chapter} son: {', '.join(known)}."
    return f"No existe ese ejercicio: el libro no tiene ejercicios del capítulo {chapter}."


def judge(key: Key, answer: object) -> Result:
    """The result of an answer to any key, with nothing printed."""
    return Result.of(key.verdicts(answer))


@guided
def check(exercise: str, answer: object = None) -> Result:
    """Print feedback on each part of an answer; the result is truthy when all are right.

    Three significant figures are enough. A number may be given as text, with arithmetic or a
    unit: "0,75", "75 %", "1 - 4e^-3", "540 s". The result's `score` is the share of right parts.

    >>> check("7.2", ["40 %", 0.216, ...]).score
    ✗ Ejercicio 7.2. Apartados correctos: 1 de 3.
      ✓ a) Fracción ociosa: ¡Correcto!
      ✗ b) P(más de tres): Has incluido el caso de exactamente tres; se piden más de tres.
      ○ c) Trabajos esperando: Aún no has escrito la respuesta.
    0.3333333333333333
    """
    if found := find_exercise(exercise):
        result = judge(found[1], answer)
    else:
        result = Result.of([Verdict.of(complaint_about(exercise, answer))])
    say(f"{result.mark} Ejercicio {exercise}. {result.feedback}")
    return result
