"""Numbers, plurals and tables as the book writes them, and Markdown that shows well anywhere."""

import re
import textwrap
from collections.abc import Sequence

from colas.display.console import printable
from colas.explanations.explanation import TERMINAL
from colas.explanations.writing import UNBROKEN, prose
from colas.grading.arithmetic import round_to


class Text(str):
    """Markdown. A notebook shows it typeset, and a terminal shows `plain`."""

    plain: str

    def __new__(cls, markdown: str, plain: str = "") -> "Text":
        text = super().__new__(cls, markdown)
        text.plain = plain or markdown
        return text

    @classmethod
    def of(cls, source: str) -> "Text":
        """From prose whose formulas are in the light LaTeX of the explanations."""
        lines = prose(source, "text").split("\n")
        wrapped = [x if x.startswith("|") else textwrap.fill(x, TERMINAL) for x in lines]
        return cls(prose(source, "tex"), "\n".join(wrapped).replace(UNBROKEN, " "))

    def _repr_markdown_(self) -> str:
        return str(self)

    def __repr__(self) -> str:
        return printable(self.plain)


def tidy(text: str) -> str:
    """Clean the numbers that an f-string leaves.

    >>> tidy(f"{0.1 * 3} de {6 / 2}; {100 * 0.07} % de {15000}.").replace(UNBROKEN, "_")
    '0.3 de 3; 7_% de 15_000.'
    """
    text = re.sub(r"\d+\.(?:\d{10,}|0(?!\d))", lambda x: f"{float(x[0]):.12g}", text)
    return grouped(text).replace(" %", f"{UNBROKEN}%")


def grouped(text: str) -> str:
    r"""Five digits or more go in threes, in prose and in formulas.

    >>> print(grouped("15000 y $$x = 4800000/1250 = 0.12345$$").replace(UNBROKEN, "_"))
    15_000 y $$x = 4\,800\,000/1250 = 0.12345$$
    """

    def in_threes(digits: re.Match[str]) -> str:
        in_formula = len(re.findall(r"\$\$?", text[: digits.start()])) % 2
        return f"{int(digits[0]):_}".replace("_", r"\," if in_formula else UNBROKEN)

    return re.sub(r"(?<![\d.])\d{5,}\b", in_threes, text)


def amount(number: float, singular: str, plural: str = "") -> str:
    """A number and its noun. Give the plural unless it just adds -s or -es.

    >>> amount(1, "minuto"), amount(2.5, "hora"), amount(3, "servidor"), amount(2, "camión")
    ('1 minuto', '2.5 horas', '3 servidores', '2 camiones')
    """
    if not plural:
        plural = singular + "s" if singular[-1] in "aeiou" else re.sub("ón$", "on", singular) + "es"
    return tidy(f"{number} {singular if round(number, 10) == 1 else plural}")


def table(header: Sequence[object], rows: Sequence[Sequence[object]]) -> str:
    """A Markdown table, for a paragraph of its own."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def figures(value: float) -> str:
    """Three significant figures, or up to five if they are all that it has.

    >>> [figures(x) for x in (0.129631, 9.0, 12.125, 0.399961, 1234.56, 3.2171e-7)]
    ['0.130', '9', '12.125', '0.400', '1230', '3.22·10⁻⁷']
    """
    exact = abs(round_to(value, 5) - value) <= 1e-10 * abs(value) or value == round(value)
    if value and abs(value) < 1e-4:
        mantissa, power = f"{round_to(value, 3):.2e}".split("e")
        return f"{mantissa}·10" + str(int(power)).translate(
            str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
        )
    if exact or abs(round_to(value, 3)) >= 100:
        return f"{value if exact else round_to(value, 3):.12g}"
    return f"{round_to(value, 3):#.3g}"
