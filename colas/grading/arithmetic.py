"""A small calculator for typed answers. _static/answers-reading.js is its twin in the page."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache

LONGEST = 1000  # characters
DEEPEST = 40  # brackets, signs and powers inside one another

DIGITS = r"(?:[0-9]{1,3}(?: [0-9]{3})+(?![0-9])|[0-9]+)"  # the book writes 15 000
NUMERAL = rf"(?:{DIGITS}[.,']?[0-9]*|[.,][0-9]+)(?:e[+-]?[0-9]+)?"
TOKEN = rf"{NUMERAL}|log10|[a-zñ]+|[^ ]"
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
SPELLINGS = {
    **dict.fromkeys("−–", "-"),
    **dict.fromkeys("×·⋅∙", "*"),
    **dict.fromkeys("[{", "("),
    **dict.fromkeys("]}", ")"),
    **dict.fromkeys("µμ", "u"),
    **dict(zip("áéíóú÷’", "aeiou/'", strict=True)),
    "**": "^",
    "√": " sqrt ",
    "π": " pi ",
    "por ciento": "%",
}
CONSTANTS = {"e": math.e, "pi": math.pi}
# There is no `log`: it is natural in Python and decimal on a calculator.
FUNCTIONS: dict[str, Callable[[float], float]] = {
    "exp": math.exp,
    "ln": math.log,
    "log10": math.log10,
    "sqrt": math.sqrt,
    "raiz": math.sqrt,
}
OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "x": operator.mul,
    "/": operator.truediv,
}


def tidy(text: str) -> str:
    """In lower case, with one spelling for each sign.

    >>> tidy(" 8,88 × 10⁻¹⁶")
    '8,88 * 10^-16'
    """
    text = re.sub(r"\s+", " ", text.lower())
    plain = str.maketrans(SUPERSCRIPTS, "0123456789+-")
    text = re.sub(f"[{SUPERSCRIPTS}]+", lambda raised: "^" + raised[0].translate(plain), text)
    for spelling, sign in SPELLINGS.items():
        text = text.replace(spelling, sign)
    return text.strip()


def round_to(value: float, figures: int) -> float:
    """To that many significant figures, with a final 5 going up, as people do."""
    return float(f"{value * (1 + 1e-12):.{figures - 1}e}")


def evaluate(
    text: str, names: Mapping[str, float] | None = None, step: Callable[[float], float] = float
) -> float:
    """The value of an expression; NaN if it has none. Each operation's result goes through `step`.

    >>> evaluate("2(1 + a)^2", {"a": 2}), evaluate("1/2 %"), evaluate("1/0")
    (18.0, 0.005, nan)
    """
    if len(text) > LONGEST:
        return math.nan
    parser = _Parser(_tokens(text), {**CONSTANTS, **(names or {})}, step)
    try:
        value = parser.sum(0)
    except (ArithmeticError, ValueError):
        return math.nan
    return math.nan if parser.next else value


@lru_cache(maxsize=64)  # a key's working is run dozens of times in a row
def _tokens(text: str) -> list[str]:
    return re.findall(TOKEN, tidy(text))


class _Parser:
    """One method for each level of precedence, from the loosest to the tightest."""

    def __init__(
        self, tokens: list[str], names: Mapping[str, float], step: Callable[[float], float]
    ) -> None:
        self.tokens, self.names, self.step = tokens[::-1], names, step

    @property
    def next(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def take(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else ""

    def apply(self, function: Callable[..., float], *arguments: float) -> float:
        # Python and JavaScript disagree on the powers and functions of infinity.
        if not all(map(math.isfinite, arguments)):
            raise ValueError
        return self.step(function(*arguments))

    def sum(self, depth: int) -> float:
        value = self.product(depth)
        while sign := self.take("+", "-"):
            value = self.step(OPERATIONS[sign](value, self.product(depth)))
        return value

    def product(self, depth: int) -> float:
        value = self.juxtaposed(depth)
        while sign := self.take("*", "x", "/", "%"):
            if sign == "%":
                value /= 100
            else:
                value = self.step(OPERATIONS[sign](value, self.juxtaposed(depth)))
        return value

    def juxtaposed(self, depth: int) -> float:
        """A product with no sign binds first, as on paper: 1/2e is 1/(2e)."""
        value = self.power(depth)
        while self.next == "(" or self.next in FUNCTIONS or self.next in self.names:
            value = self.step(value * self.power(depth))
        return value

    def power(self, depth: int) -> float:
        if depth > DEEPEST:
            raise ValueError
        if sign := self.take("+", "-"):
            return self.power(depth + 1) * (-1 if sign == "-" else 1)
        value = self.atom(depth)
        if self.take("!"):
            value = self.apply(_factorial, value)
        return self.apply(math.pow, value, self.power(depth + 1)) if self.take("^") else value

    def atom(self, depth: int) -> float:
        token = self.take(self.next) if self.tokens and depth <= DEEPEST else ""
        if token in FUNCTIONS:
            return self.apply(FUNCTIONS[token], self.atom(depth + 1))
        if token in self.names:
            return float(self.names[token])
        if token == "(":
            value = self.sum(depth + 1)
            if self.take(")"):
                return value
        return _numeral(token)


@lru_cache(maxsize=256)
def _numeral(token: str) -> float:
    if not re.fullmatch(NUMERAL, token):
        raise ValueError
    return float(re.sub("[,']", ".", token.replace(" ", "")))


def _factorial(n: float) -> float:
    if not n.is_integer() or not 0 <= n <= 170:  # 171! is too large for a float
        raise ValueError
    return math.prod(map(float, range(2, int(n) + 1)), start=1.0)
