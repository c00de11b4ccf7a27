"""What a family writes on: it draws the data, tells the story, solves it and asks."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from string import ascii_lowercase
from typing import Any, Literal

from colas.explanations import terms
from colas.explanations.explanation import Explanation, Step
from colas.explanations.sheet import Sheet, solve
from colas.explanations.terms import Term
from colas.explanations.writing import UNBROKEN, prose
from colas.grading.kinds import NEAR, Choice, Number, close
from colas.grading.working import LETTERS
from colas.practice.chance import Chance
from colas.practice.flaws import require_sound
from colas.practice.problems import Problem
from colas.practice.retrace import copied, retrace
from colas.practice.text import Text, figures, grouped, tidy


class Unwanted(Exception):
    """A draw that its family turns down with `require`."""


@dataclass
class Question:
    story: list[str]  # the paragraphs since the previous question
    text: str
    part: Number | Choice
    result: Term | None = None
    ways: Sequence[Term | str] = ()
    options: dict[str, str] = field(default_factory=dict)


class Symbols(dict[str, terms.Number]):
    def __missing__(self, name: str) -> terms.Number:
        raise KeyError(f"La explicación no calcula {name}. Tiene: {', '.join(self)}.")


class Draft(Chance, Sheet):
    """`pick`, `sample` and `between` draw; `tell`, `ask` and `choose` write the statement;
    `explain`, `say`, `given`, `step` and `check` write the solution.
    """

    def __init__(self, name: str) -> None:
        Chance.__init__(self, name)
        Sheet.__init__(self)
        self.questions: list[Question] = []
        self.sources: dict[Term, Term] = {}  # each step's result, and how it is worked out
        self.facts: dict[str, Any] = {}
        self._story: list[str] = []
        self._hint = ""
        self._heading_of: dict[Term, int] = {}

    def require(self, condition: object) -> None:
        """Draw again unless the data meet this condition."""
        if not condition:
            raise Unwanted

    def data(self, **facts: object) -> None:
        """Record what the statement gives and asks: numbers, texts and lists of them."""
        self.facts |= json.loads(json.dumps(facts), parse_float=_steady)

    def tell(self, *paragraphs: str) -> None:
        self._story += map(tidy, paragraphs)

    def hint(self, text: str) -> None:
        self._hint = tidy(text)

    def ask(
        self,
        question: str,
        label: str,
        answer: Term | float,
        *mistakes: tuple[Term | float, str],
        whole: bool = False,
        probability: bool = False,
        limit: Literal["", "max", "min"] = "",
        ways: Sequence[Term | str] = (),
        rounded: Sequence[float] = (),
    ) -> None:
        """A numerical part. If `answer` is a step, its working comes from the solution."""
        value = _steady(answer)
        part = Number(
            int(value) if whole and value.is_integer() else value,
            tuple((_steady(wrong), tidy(feedback)) for wrong, feedback in mistakes),
            label=tidy(label),
            whole=whole,
            probability=probability,
            limit=limit,
            rounded=tuple(map(_steady, rounded)),
        )
        require_sound(part)
        result = answer if isinstance(answer, Term) else None
        self._add(Question(self._story, tidy(question), part, result, ways))

    def choose(self, question: str, label: str, right: str, wrong: Mapping[str, str]) -> None:
        """A part with options, which are shuffled. `wrong` says why each other one fails."""
        if right in wrong:
            raise ValueError(f"«{right}» es a la vez la opción correcta y una incorrecta.")
        texts = dict(
            zip(ascii_lowercase, self.sample([right, *wrong], 1 + len(wrong)), strict=False)
        )
        why = {letter: tidy(wrong[text]) for letter, text in texts.items() if text != right}
        (letter,) = texts.keys() - why.keys()
        part = Choice(letter, why, label=f"{tidy(label)} (letra)")
        options = {letter: tidy(text) for letter, text in texts.items()}
        self._add(Question(self._story, tidy(question), part, options=options))

    def _add(self, question: Question) -> None:
        self.questions.append(question)
        self._story = []

    def explain(self, model: object) -> Symbols:
        """Write what `explain(model)` would, and return its numbers by symbol and by measure."""
        start, found = len(self.blocks), Symbols()
        solve(model, self)
        for block in self.blocks[start:]:
            for number in block if isinstance(block, list) else ():
                found.setdefault(number.name, number)
            if isinstance(block, Step) and isinstance(block._left, terms.Number):
                for name in filter(None, (block._left.name, block.measure)):
                    found.setdefault(name, block._left)
        return found

    def give_up(self, reason: str) -> None:
        raise ValueError(f"El problema no tiene solución a mano. {reason}")

    def say(self, text: str) -> None:
        super().say(tidy(text))

    def given(self, symbol: str, value: float) -> terms.Number:
        if not self.blocks:
            self.blocks.append([])
        return super().given(symbol, value)

    def step(
        self, name: str, symbol: str | terms.Number, term: Term, why: str = "", measure: str = ""
    ) -> terms.Number:
        result = super().step(name, symbol, term, why, measure)
        if result is not symbol:  # a root's own equation is no way to work it out
            self.sources[result] = term
        self._heading_of[result] = self._heading_at
        return result

    def problem(self, family: str, seed: int | str, title: str) -> Problem:
        """Letter the parts, and close the solution with their answers."""
        if self._story or not self.questions:
            raise ValueError(f"El enunciado de {family} debe terminar con una pregunta.")
        several = len(self.questions) > 1
        marks = [f"{letter}) " * several for letter in ascii_lowercase]
        parts, passages, answers = [], [], []
        statement: list[str] = []
        for mark, question, working in zip(marks, self.questions, self._workings(), strict=False):
            part = replace(question.part, label=mark + question.part.label)
            if isinstance(part, Number):
                part = replace(part, working=working, rounded=self._honest(part, question.result))
            parts.append(part)
            passages.append("\n\n".join([*question.story, mark + question.text]))
            options = [f"- **{k.upper()}.** {text}" for k, text in question.options.items()]
            statement += filter(None, [passages[-1], "\n".join(options)])
            answers.append(mark + _stated(question))
        if several:
            self._name_parts_in_headings()
        super().say(f"**Respuesta:** {'; '.join(answers)}.")
        solution = self.finish()
        # A terminal wraps each paragraph, so there a table's rows must be paragraphs.
        rows = [x for b in self.blocks for x in (b.split("\n") if isinstance(b, str) else [b]) if x]
        plain = repr(Explanation(rows)).replace("|\n\n|", "|\n|")
        return Problem(
            family,
            seed,
            title,
            self.facts,
            Text.of("\n\n".join(statement)),
            tuple(prose(passage, "tex") for passage in passages),
            tuple({k: prose(x, "tex") for k, x in q.options.items()} for q in self.questions),
            tuple(parts),
            Text.of(self._hint),
            Text(grouped(solution._repr_markdown_()), grouped(plain).replace(UNBROKEN, " ")),
        )

    def _honest(self, part: Number, result: Term | None) -> tuple[float, ...]:
        """A `working` stops short of a long chain of steps, and does not count past a limit."""
        copies = [copied(result, self.sources, n) for n in (3, 4)] if result else []
        unspoilt = [x for x in copies if not part.whole and close(x, part.value, NEAR)]
        return (*part.rounded, *unspoilt)

    def _workings(self) -> list[str]:
        """For each part: its ways from the earlier answers, and from the data alone."""
        workings: list[str] = []
        letters: dict[Term, str] = {}
        for i, question in enumerate(self.questions):
            routes: list[Term | str] = [question.result] if question.result else []
            ways = [
                way if isinstance(way, str) else retrace(way, self.sources, known)
                for way in routes + list(question.ways)
                for known in (letters, {})
            ]
            workings.append(" = ".join(dict.fromkeys(ways)))
            if question.result and i < len(LETTERS):
                letters.setdefault(question.result, LETTERS[i])
        return workings

    def _name_parts_in_headings(self) -> None:
        asked: dict[int, list[str]] = {}
        for letter, question in zip(ascii_lowercase, self.questions, strict=False):
            if question.result and question.result in self._heading_of:
                asked.setdefault(self._heading_of[question.result], []).append(letter)
        for place, letters in asked.items():
            named = f"apartado{'s' * (len(letters) > 1)} {', '.join(letters)}"
            self.blocks[place] = str(self.blocks[place]).replace(".**", f" ({named}).**", 1)


def _steady(value: Term | float | str) -> float:
    """Twelve figures: platforms disagree on the last bit of exp, log and powers."""
    return float(f"{float(value.value if isinstance(value, Term) else value):.12g}")


def _stated(question: Question) -> str:
    part = question.part
    if isinstance(part, Choice):
        return f"la {part.value.upper()}"
    unit = f"por {part.unit[1:]}" if part.unit.startswith("/") else part.unit
    return f"{figures(part.value)}{UNBROKEN}{unit}".strip()
