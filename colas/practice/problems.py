"""One drawn problem. It is plain data, so it can be stored and outlives its family's code."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from colas.display.console import printable, say
from colas.grading import Choice, Number, Parts, Result, judge
from colas.grading.answers import as_list
from colas.grading.arithmetic import round_to
from colas.practice.text import Text

FORMAT = 1
TEXTS = ("statement", "hint", "solution")


@dataclass(frozen=True, repr=False)
class Problem:
    """Shows as its statement alone, since the title and the family give the model away.

    The statement comes in pieces too: for each part, `questions` has the Markdown since the
    previous part, and `options` has each letter's text if it is a choice.
    """

    family: str
    seed: int | str
    title: str
    data: dict[str, Any] = field(hash=False)
    statement: Text
    questions: tuple[str, ...]
    options: tuple[dict[str, str], ...] = field(hash=False)
    parts: tuple[Number | Choice, ...] = field(hash=False)
    hint: Text
    solution: Text

    @property
    def key(self) -> Parts:
        return Parts(*self.parts)

    @property
    def answer(self) -> list[float | str]:
        return [part.value for part in self.parts]

    @property
    def signature(self) -> tuple[float, ...]:
        """Equal for two problems whose numerical answers agree to three figures."""
        return tuple(round_to(p.value, 3) for p in self.parts if isinstance(p, Number))

    def judge(self, answers: object) -> Result:
        """As `check`, with nothing printed."""
        entries = as_list(answers) or [answers]
        if len(self.parts) == len(entries) == 1:
            return judge(self.parts[0], entries[0])
        return judge(self.key, answers)

    def check(self, answers: object = None) -> Result:
        """Print feedback on a list of answers, one for each part; `...` leaves one blank."""
        result = self.judge(answers)
        say(f"{result.mark} {result.feedback}")
        return result

    def to_dict(self) -> dict[str, Any]:
        """What `json.dump` can write and `from_dict` reads, in this release or a later one."""
        return {
            "format": FORMAT,
            "family": self.family,
            "seed": self.seed,
            "title": self.title,
            "data": self.data,
            **{name: str(getattr(self, name)) for name in TEXTS},
            "plain": {name: getattr(self, name).plain for name in TEXTS},
            "questions": list(self.questions),
            "options": list(self.options),
            "parts": [asdict(part) for part in self.parts],
        }

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Problem":
        try:
            if stored["format"] > FORMAT:
                raise ValueError(
                    "Este problema se guardó con una versión más reciente de colas: actualízalo."
                )
            fields = {name: stored[name] for name in ("family", "seed", "title", "data")}
            fields |= {name: Text(stored[name], stored["plain"][name]) for name in TEXTS}
            return cls(
                **fields,
                questions=tuple(stored["questions"]),
                options=tuple(stored["options"]),
                parts=tuple(map(_part, stored["parts"])),
            )
        except (KeyError, TypeError) as error:
            raise ValueError(f"Esto no es un problema guardado, o está dañado: {error}.") from None

    def _boxes(self) -> str:
        return f"Se pide, en este orden: {'; '.join(part.label for part in self.parts)}."

    def _repr_markdown_(self) -> str:
        return f"{self.statement}\n\n*{self._boxes()}*"

    def __repr__(self) -> str:
        return printable(f"{self.statement.plain}\n\n{Text.of(self._boxes()).plain}")


def _part(stored: Mapping[str, Any]) -> Number | Choice:
    if isinstance(stored["value"], str):
        return Choice(**stored)
    lists = {"mistakes": tuple(map(tuple, stored["mistakes"])), "rounded": tuple(stored["rounded"])}
    return Number(**{**stored, **lists})
