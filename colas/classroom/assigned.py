"""Marks an assignment: each person's answers against the keys of that person's own numbers."""

from collections.abc import Iterator, Sequence
from string import ascii_lowercase

from colas.classroom.files import listed
from colas.classroom.outcomes import Outcome
from colas.classroom.record import Sheet, sheets_of
from colas.classroom.worksheet import Graded
from colas.grading.kinds import Choice, Number, close
from colas.grading.verdicts import Result, Verdict
from colas.practice import Problem

FOREIGN = Result.of([Verdict("wrong", "Estas respuestas son las de otros datos, no los tuyos.")])
NEAR = 0.05  # no key accepts a number further than this from its own


def mark_assigned(outcomes: Sequence[Outcome], record: Sequence[Sheet]) -> None:
    own = sheets_of([outcome.person for outcome in outcomes if outcome.on_roster], record)
    by_code = {sheet.code: sheet for sheet in record}
    for outcome in outcomes:
        sheet = own.get(outcome.person) if outcome.on_roster else None
        carried = [by_code[x.code] for x in outcome.sheets.values() if x.code in by_code]
        if not outcome.on_roster and carried:  # marked for the lecturer to see, and for no one
            sheet = carried[0]
            outcome.private.append(f"corregida con los datos de su cuaderno, el de {sheet.person}")
        if not sheet:
            outcome.private.append("no tiene cuaderno en esta tarea")
            continue
        others = [other for other in carried if other is not sheet]
        for other in others:
            outcome.private.append(f"entrega el cuaderno de {other.person}")
            outcome.notes.append("un cuaderno de otra persona no cuenta")
        foreign = {other.code for other in others}
        files = [file for file in outcome.sheets.values() if file.code not in foreign]
        if files and not any(file.code == sheet.code for file in files):
            outcome.notes.append("no parece el cuaderno de esta tarea")
        for index in range(len(sheet.problems)):
            _mark(outcome, index, sheet, files, record)


def _mark(
    outcome: Outcome, index: int, sheet: Sheet, files: Sequence[Graded], record: Sequence[Sheet]
) -> None:
    drawn, column = sheet.problems[index], f"Problema {index + 1}"
    parts = [f"{index + 1}{letter}" for letter in ascii_lowercase[: len(drawn.parts)]]
    tries = [[file.answers.get(part) for part in parts] for file in files]
    tries = [answers for answers in tries if any(answer is not None for answer in answers)]
    results = []
    for answers in tries:
        classmates = [other for other in record if other is not sheet]
        sources = [str(s.person) for s in _sources(answers, drawn, classmates, index)]
        results.append(FOREIGN if sources else drawn.judge(answers))
        if sources:
            outcome.private.append(f"{column}: sus respuestas son las de {listed(sources, 3)}")
    outcome.settle(column, results or [drawn.judge(None)])
    if tries:
        outcome.solutions[column] = drawn.solution.plain


def _sources(
    answers: Sequence[object], drawn: Problem, classmates: Sequence[Sheet], index: int
) -> Iterator[Sheet]:
    """The classmates whose key explains these answers better than chance would.

    Two versions may share a letter or a count, which is all that a copy could earn.
    """
    right = _right(drawn, answers)
    for classmate in classmates:
        theirs = classmate.problems[index]
        size = len(theirs.parts)  # a family may ask more in some versions
        fitted = [*answers, *[None] * size][:size]
        if not _near(theirs, fitted) > right:
            continue
        fits = _right(theirs, fitted)
        numbers = [part for i in fits - right if isinstance(part := theirs.parts[i], Number)]
        complete = right and numbers and len(fits) == min(size, len(answers))
        if fits > right and (complete or sum(not part.whole for part in numbers) >= 2):
            yield classmate


def _right(drawn: Problem, answers: Sequence[object]) -> set[int]:
    return {i for i, v in enumerate(drawn.judge(answers).verdicts) if v.state == "right"}


def _near(drawn: Problem, answers: Sequence[object]) -> set[int]:
    """The parts that may be right: a quick look, since judging a whole class's keys is slow."""
    return {
        i
        for i, (part, answer) in enumerate(zip(drawn.parts, answers, strict=True))
        if (
            not part.complaint(answer)
            if isinstance(part, Choice)
            else close(part.read(answer) or 0, part.value, NEAR)
        )
    }
