"""The roster's own file with the marks filled in, for Moodle or Canvas to import."""

import math
import re
from collections.abc import Sequence
from copy import deepcopy

from colas.classroom.files import folded
from colas.classroom.outcomes import Outcome, figure
from colas.classroom.roster import NUMBER, Roster
from colas.errors import GradingError
from colas.grading.answers import parse_number

ASSIGNMENT = re.compile(r"(.*) \((\d+)\)")  # a column of Canvas
NEW_COLUMN = {"canvas": "Colas", "": "Nota"}


class Gradebook:
    """Finds or adds the column of the marks when built, so that a bad one is refused early."""

    def __init__(self, roster: Roster, title: str | None = None) -> None:
        self.roster = roster = deepcopy(roster)
        # Moodle's upload expects commas; Canvas reads the semicolons that it may have written.
        self.separator = ";" if roster.separator == ";" and roster.platform != "moodle" else ","
        if title and roster.platform == "moodle":
            raise GradingError("--column sobra: la hoja de Moodle tiene una sola columna de notas.")
        if roster.platform == "moodle":
            if (column := roster.column("grade")) is None:
                raise GradingError("A la hoja de Moodle le falta la columna «Calificación».")
            self.column, maximum = column, roster.cell(min(roster.people), "maximum")
        else:
            self.column = self._find(title)
            maximum = self._points_line()[self.column] if roster.platform else ""
        self.title = roster.lines[0][self.column]
        self.maximum = parse_number(maximum) if 0 < parse_number(maximum) < math.inf else None

    def filled(self, outcomes: Sequence[Outcome], partial: bool, out_of: float) -> list[list[str]]:
        """Whoever handed in nothing gets 0, unless they had a mark or a submission has no owner."""
        roster, top = self.roster, self.maximum or out_of
        by_person = {outcome.person: outcome for outcome in outcomes if outcome.on_roster}
        all_known = len(by_person) == len(outcomes)
        mark = "," if self.separator == ";" and not roster.platform else "."
        if roster.platform == "canvas" and not self.maximum:
            self._points_line()[self.column] = figure(top)
        for number, person in roster.people.items():
            line, outcome = roster.lines[number], by_person[person]
            if NUMBER.fullmatch(old := line[self.column].strip()):
                line[self.column] = old.replace(",", mark)  # Moodle in English reads 7,5 as 7
            if outcome.results and (outcome.submissions or (all_known and not old)):
                line[self.column] = figure(top * outcome.share(partial), mark)
        return roster.guarded_lines()

    def _find(self, title: str | None) -> int:
        """The column named; else Canvas's only assignment, if it has no marks; else a new one."""
        roster, titles = self.roster, self.roster.lines[0]
        tasks = {i: found for i, text in enumerate(titles) if (found := ASSIGNMENT.fullmatch(text))}
        if roster.platform and not title and len(tasks) == 1:
            (only,) = tasks
            if not any(roster.lines[number][only].strip() for number in roster.people):
                return only
        wanted = title or NEW_COLUMN[roster.platform]
        names = {i: [t, *(tasks[i].groups() if i in tasks else ())] for i, t in enumerate(titles)}
        fits = [i for i, known in names.items() if folded(wanted) in map(folded, known)]
        if title and len(fits) == 1 and (fits[0] in tasks or not roster.platform):
            return fits[0]
        if fits:
            taken = ", ".join(f"«{titles[i]}»" for i in fits)
            raise GradingError(f"La lista ya tiene {taken}. Elige una columna con --column.")
        # Canvas's computed columns must stay last.
        place = 1 + max([roster.column("section") or 0, *tasks]) if roster.platform else len(titles)
        for line in roster.lines:
            line.insert(place, "")
        titles[place] = wanted
        return place

    def _points_line(self) -> list[str]:
        """Canvas's line of maximum points, which is added if it is missing."""
        roster = self.roster
        first = min(roster.people)
        for line in roster.lines[1:first]:
            if line[0].strip():
                return line
        roster.lines.insert(first, ["Points Possible"] + [""] * (len(roster.lines[0]) - 1))
        roster.people = {number + 1: person for number, person in roster.people.items()}
        return roster.lines[first]
