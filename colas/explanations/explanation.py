"""A finished solution, and its layout in a notebook and in a terminal."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from colas.display.console import printable
from colas.explanations.terms import Number, Term
from colas.explanations.writing import UNBROKEN, Style, prose, write

PHONE = 39  # the width of a formula that fits one, in digits
TERMINAL = 79
WIDTHS = {"=": 2.7, "+": 2.5, "-": 2.5, r"\cdot": 1.5, r"\quad": 2, "_": -0.2, "^": -0.2}
WIDTHS |= dict.fromkeys([*".,[]!", r"\,", r"\frac", r"\text"], 0.6)


@dataclass(frozen=True, eq=False)
class Equation:
    """Two sides, in symbols."""

    _left: Term = field(repr=False)
    _right: Term = field(repr=False)

    def _sides(self, style: Style) -> list[str]:
        return [write(side, style, names=True) for side in (self._left, self._right)]


@dataclass(frozen=True, eq=False, repr=False)
class Step(Equation):
    """One line of a solution: a formula, its substitution and its result.

    `measure` is the model's attribute that it gives, or "".
    """

    name: str
    measure: str

    @property
    def value(self) -> float:
        """The result, not rounded."""
        return self._left.value

    @property
    def arithmetic(self) -> str:
        """The substitution as shown, in Python. It gives `value` within 0.1 %."""
        return write(self._right, "python")

    def _sides(self, style: Style) -> list[str]:
        sides = [*super()._sides(style), write(self._right, style), write(self._left, style)]
        return [side for side, _ in groupby(sides)]

    def __repr__(self) -> str:
        return " = ".join(self._sides("text"))


Block = str | Equation | list[Number]  # a paragraph, a line of work, or data


class Explanation:
    """Shows as Markdown with formulas in a notebook, and as plain text in a terminal."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self._blocks = tuple(blocks)

    @property
    def steps(self) -> list[Step]:
        """The calculations, in the order in which a person does them."""
        return [block for block in self._blocks if isinstance(block, Step)]

    def _paragraphs(self, style: Style) -> Iterator[str | list[list[str]]]:
        """Prose, or the sides of some equations that follow one another."""
        for is_work, blocks in groupby(self._blocks, lambda block: isinstance(block, Equation)):
            if is_work:
                yield [block._sides(style) for block in blocks if isinstance(block, Equation)]
                continue
            for block in blocks:
                yield _data(block, style) if isinstance(block, list) else prose(str(block), style)

    def _repr_markdown_(self) -> str:
        parts = self._paragraphs("tex")
        return "\n\n".join(part if isinstance(part, str) else _aligned(part) for part in parts)

    def __str__(self) -> str:
        return printable(repr(self))

    def __repr__(self) -> str:
        lines = []
        for part in self._paragraphs("text"):
            if isinstance(part, str):
                lines += ["", *textwrap.wrap(part, TERMINAL, break_on_hyphens=False)]
            else:
                lines += [line for sides in part for line in _indented(sides)]
        return "\n".join(lines[1:]).replace(UNBROKEN, " ")


def _data(numbers: list[Number], style: Style) -> str:
    form = "${} = {}$" if style == "tex" else "{} = {}".replace(" ", UNBROKEN)
    pairs = (form.format(write(n, style, names=True), write(n, style)) for n in numbers)
    return f"Datos: {', '.join(pairs)}."


def _indented(sides: list[str]) -> list[str]:
    if len(whole := "    " + " = ".join(sides)) <= TERMINAL:
        return [whole]
    margin = " " * (5 + len(sides[0]))
    starts = [f"    {sides[0]} = "] + [margin + "= "] * (len(sides) - 2)
    return [
        line
        for start, side in zip(starts, sides[1:], strict=True)
        for line in textwrap.wrap(
            side,
            TERMINAL,
            initial_indent=start,
            subsequent_indent=margin + "  ",
            break_long_words=False,
            break_on_hyphens=False,
        )
    ]


def _aligned(equations: list[list[str]]) -> str:
    """Each equation on one row if that fits a phone; if not, broken at = and then at + and −."""
    room = PHONE - max(_width(sides[0]) for sides in equations)
    written = []
    for left, *sides in equations:
        rows: list[str] = []
        split = False
        for side in sides:
            if rows and not split and _width(f"{rows[-1]} = {side}") <= room:
                rows[-1] += f" = {side}"
                continue
            first, *others = _addends(side)
            rows.append(f"= {first}")
            split = False
            for addend in others:
                if _width(rows[-1] + addend) > room:
                    rows.append(r"\quad {}")
                    split = True
                rows[-1] += addend
        written.append(f"{left} &" + " \\\\[2pt]\n&".join(rows))
    return "$$\n\\begin{aligned}\n" + " \\\\[6pt]\n".join(written) + "\n\\end{aligned}\n$$"


def _addends(tex: str) -> list[str]:
    addends: list[str] = []
    for piece in re.split(r"(?= [+-] )", tex):
        if addends and sum(map(addends[-1].count, "({")) > sum(map(addends[-1].count, ")}")):
            addends[-1] += piece
        else:
            addends.append(piece)
    return addends


def _width(tex: str) -> float:
    """A guess at the width on the page, in digits."""
    tex = re.sub(r"\\sum(_\{.*?\}(\^\{.*?\})?)?", "+", tex)
    groups, numerators = [0.0], []  # the widths of the open braces
    for token in re.findall(r"\\[a-z]+|\\,|\}\{|\S", tex):
        if token == "{":
            groups.append(0.0)
            numerators.append(0.0)
        elif token == "}{":
            numerators[-1], groups[-1] = groups[-1], 0.0
        elif token == "}":
            inside = max(groups.pop(), numerators.pop())
            groups[-1] += inside
        else:
            groups[-1] += WIDTHS.get(token, 1.5 if token.isupper() else 1)
    return groups[0]
