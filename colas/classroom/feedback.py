"""A plain text file for each student, with what the checker says of each answer."""

from collections.abc import Sequence
from pathlib import Path

from colas.classroom.files import one_line
from colas.classroom.outcomes import Outcome, figure
from colas.classroom.people import distinct_files
from colas.grading.verdicts import Result

NAME = "comentarios.txt"


def write_feedback(
    folder: Path, outcomes: Sequence[Outcome], partial: bool, out_of: float | None
) -> None:
    """Nothing for a submission with no owner: its name could send the file to someone else."""
    known = [outcome for outcome in outcomes if outcome.on_roster]
    for outcome, name in zip(known, distinct_files([o.person for o in known], NAME), strict=True):
        (folder / name).write_text(_text(outcome, partial, out_of), encoding="utf-8-sig")


def _text(outcome: Outcome, partial: bool, out_of: float | None) -> str:
    scores = outcome.scores(partial)
    lines = [one_line(str(outcome.person))]
    if scores:
        lines.append(f"Total: {figure(sum(scores))} de {len(scores)}")
    if scores and out_of:
        lines.append(f"Nota: {figure(out_of * outcome.share(partial))} sobre {figure(out_of)}")
    if outcome.notes:
        lines += ["", "Observaciones:", *(f"- {one_line(note)}" for note in outcome.notes)]
    if outcome.sheets:
        for (column, result), score in zip(outcome.results.items(), scores, strict=True):
            feedback = "Sin respuesta." if _untouched(result) else result.feedback
            lines += ["", f"{result.mark} {column} ({figure(score)} de 1). {feedback}"]
        for column, solution in outcome.solutions.items():
            lines += ["", "", f"{column}: solución", "", solution]
    return "\n".join(lines) + "\n"


def _untouched(result: Result) -> bool:
    return all(verdict.state == "pending" for verdict in result.verdicts)
