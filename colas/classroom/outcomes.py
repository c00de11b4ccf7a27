"""One outcome for each person: what they handed in, and what it earns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

from colas.classroom.files import listed, readable
from colas.classroom.marks import absences, as_text, graded_exercises, in_one_cell
from colas.classroom.people import Person, match
from colas.classroom.recorder import judge_data
from colas.classroom.submissions import Submission
from colas.classroom.worksheet import Graded
from colas.grading.checker import chapter_keys
from colas.grading.verdicts import Result

UNLISTED = "no sé quién es en la lista"


@dataclass
class Outcome:
    """The student sees `notes` too. `private` ones may name a classmate."""

    person: Person
    on_roster: bool = True
    submissions: list[Submission] = field(default_factory=list)
    sheets: dict[str, Graded] = field(default_factory=dict)
    results: dict[str, Result] = field(default_factory=dict)  # by column
    solutions: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    private: list[str] = field(default_factory=list)

    @property
    def exercises(self) -> set[str]:
        return {name for sheet in self.sheets.values() for name in sheet.exercises}

    def scores(self, partial: bool) -> list[float]:
        return [r.score if partial else float(r.correct) for r in self.results.values()]

    def share(self, partial: bool) -> float:
        return sum(self.scores(partial)) / max(len(self.results), 1)

    def settle(self, column: str, results: Sequence[Result]) -> None:
        """Of several files' results the lowest counts, so handing in many earns nothing."""
        self.results[column] = min(results, key=lambda result: result.score)
        if len({result.score for result in results}) > 1:
            self.notes.append(f"{column} tiene respuestas en varios archivos y cuenta la peor")


def gather(
    graded: Sequence[tuple[Submission, Mapping[str, Graded]]], people: Sequence[Person] | None
) -> list[Outcome]:
    """The people of the roster, in its order, and then the submissions that are none of theirs."""
    outcomes = {person: Outcome(person) for person in people or []}
    owners = match([submission.person for submission, _ in graded], people or [])
    strangers = []
    for submission, sheets in graded:
        if submission.person in owners:
            outcome = outcomes[owners[submission.person]]
        else:
            strangers.append(outcome := Outcome(submission.person, on_roster=people is None))
        outcome.submissions.append(submission)
        outcome.sheets.update(sheets)
    everyone = [*outcomes.values(), *strangers]
    for outcome in everyone:
        if not outcome.on_roster:
            outcome.private.append(UNLISTED)
        if not outcome.submissions:
            outcome.notes.append("sin entrega")
        elif not outcome.sheets:
            others = (path for submission in outcome.submissions for path in submission.others)
            outcome.notes.append(no_worksheet(others))
        for submission in outcome.submissions:
            late = submission.late and submission.person.platform == "canvas"
            outcome.notes += ["entregada con retraso"] * late + submission.notes
        outcome.notes += notes_of(outcome.sheets)
    return everyone


def no_worksheet(others: Iterable[PurePath]) -> str:
    found = listed(readable(path.name) for path in others)
    return "no hay ninguna hoja .ipynb ni .md" + (f" (solo {found})" if found else "")


def notes_of(sheets: Mapping[str, Graded]) -> list[str]:
    return [
        f"{PurePath(name).name}: {note}" if len(sheets) > 1 else note
        for name, sheet in sheets.items()
        for note in sheet.notes
    ]


def mark_worksheets(outcome: Outcome, chapters: set[int], chosen: bool) -> None:
    sheets = outcome.sheets.values()
    keys = {name: key for chapter in chapters for name, key in chapter_keys(chapter).items()}
    for name in graded_exercises(chapters):
        answers = [sheet.answers[name] for sheet in sheets if name in sheet.answers] or [None]
        outcome.settle(f"Ej. {name}", [judge_data(keys[name], answer) for answer in answers])
    outcome.notes += absences(outcome.exercises, chapters, chosen)


def figure(value: float, decimal_mark: str = ".") -> str:
    """Two decimals at most, and a half rounded up.

    >>> figure(2 / 3, ","), figure(10), figure(0.625)
    ('0,67', '10', '0.63')
    """
    return f"{value + 1e-9:.2f}".rstrip("0").rstrip(".").replace(".", decimal_mark)


def outcome_table(
    outcomes: Sequence[Outcome], partial: bool, out_of: float | None, decimal_mark: str
) -> list[list[object]]:
    columns = next((list(outcome.results) for outcome in outcomes if outcome.results), [])
    totals = ["Total", "Nota"] if out_of else ["Total"]
    lines: list[list[object]] = [["Estudiante", "ID", *columns, *totals, "Observaciones"]]
    for outcome in outcomes:
        scores = outcome.scores(partial)
        numbers = [*scores, sum(scores), *([out_of * outcome.share(partial)] if out_of else [])]
        marks = [figure(number, decimal_mark) for number in numbers]
        if not outcome.results:  # there is no key to mark it with
            marks = [""] * len(columns + totals)
        name, id = as_text(outcome.person.name), as_text(outcome.person.id)
        lines.append([name, id, *marks, in_one_cell(outcome.private + outcome.notes)])
    return lines
