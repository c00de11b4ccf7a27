"""One term, written three ways: as LaTeX, as plain text and as Python.

Names and the formulas in prose use a light LaTeX, with Greek letters as they are: "λ_{ef}".
"""

import math
import re
from typing import Literal

from colas.explanations.terms import Number, Rest, Term

Style = Literal["tex", "text", "python"]
SUM, PRODUCT, POWER, ATOM = range(4)  # how tightly each kind of term holds together

GREEK = {"α": "alpha", "γ": "gamma", "θ": "theta", "λ": "lambda", "μ": "mu", "ν": "nu"}
GREEK |= {"ξ": "xi", "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau"}
COMMANDS = GREEK | {"Σ": "sum", "≥": "ge", "≤": "le", "∞": "infty", "·": "cdot", "…": "dots"}
TO_TEX = str.maketrans({sign: rf"\{name} " for sign, name in COMMANDS.items()})
UNBROKEN = "\N{NO-BREAK SPACE}"
LOWERED = str.maketrans("0123456789nikj+-", "₀₁₂₃₄₅₆₇₈₉ₙᵢₖⱼ₊₋")


def notation(source: str, style: Style) -> str:
    """
    >>> notation("λ_{ef} = Σ_{n=0}^{K} λ_n p_n", "text")
    'λef = Σ(n=0…K) λₙ pₙ'
    """
    if style == "tex":
        source = re.sub(r"\b(ef|ab|aprox)\b", r"\\text{\1}", source)
        source = re.sub("(.)\N{COMBINING MACRON}", r"\\bar \1", source)
        source = source.replace("Var", r"\operatorname{Var}").replace("min(", r"\min(")
        return re.sub(r"Σ(?!_)", r"{\\textstyle Σ}\\,", source).translate(TO_TEX).strip()
    source = re.sub(r"Σ_\{(\w)\}", r"Σ_\1", source)
    source = re.sub(r"(?<!Σ)_\{([^{}]*)\}|_(\w)", _lowered, source)
    source = re.sub(r"Σ_\{(.*?)\}(?:\^\{(.*?)\})?", r"Σ(\1…\2)", source).replace("…)", ")")
    source = source.replace("^*", "*").replace("^2", "²").replace("^n", "ⁿ")
    return re.sub(r"\^\{(.*?)\}", r"^(\1)", source)


def _lowered(subscript: re.Match[str]) -> str:
    return (subscript[1] or subscript[2]).replace(",", "").translate(LOWERED)


def prose(source: str, style: Style) -> str:
    """Sentences with formulas between dollars, bold between stars and code between backticks."""

    def formula(found: re.Match[str]) -> str:
        written = notation(found[1], style)
        return f"${written}$" if style == "tex" else written.replace(" ", UNBROKEN)

    if style != "tex":
        source = source.replace("**", "").replace("`", "")
    return re.sub(r"\$(.+?)\$", formula, source)


def write(term: Term, style: Style, names: bool = False) -> str:
    """The formula if `names`, or else the same with its rounded numbers."""
    return _write(term, style, names)[0]


def _write(term: Term, style: Style, names: bool) -> tuple[str, int]:
    if names and term.name:
        loose = term.name.startswith("Σ_") or "^" in re.sub(r"\[.*\]", "", term.name)
        return notation(term.name, style), PRODUCT if loose else ATOM
    if isinstance(term, Number):
        return _number(term, style)
    tex, operation = style == "tex", term.operation

    def part(index: int, at_least: int = SUM) -> str:
        text, level = _write(term.parts[index], style, names)
        if level >= at_least:
            return text
        return rf"\left({text}\right)" if tex and r"\frac" in text else f"({text})"

    match operation:
        case "named":
            return _write(term.parts[0], style, names)
        case "+" | "-":
            return f"{part(0)} {operation} {part(1, PRODUCT)}", SUM
        case "neg":
            return f"-{part(0, PRODUCT)}", SUM
        case "*" if tex:
            left, right = part(0, PRODUCT), part(1, PRODUCT)
            dot = not names or right[0].isdigit()
            return left + (r" \cdot " if dot else r"\,") + right, PRODUCT
        case "/" if tex:
            return rf"\frac{{{part(0)}}}{{{part(1)}}}", PRODUCT
        case "*" | "/":
            sign = "·" if (operation, style) == ("*", "text") else operation
            return part(0, PRODUCT) + sign + part(1, POWER), PRODUCT
        case "**" if tex and part(1) == "0.5" and not term.parts[1].name:
            return rf"\sqrt{{{part(0)}}}", POWER
        case "**" if tex:
            return f"{part(0, ATOM)}^{{{part(1)}}}", POWER
        case "**" if names and part(1) == "2":
            return part(0, ATOM) + "²", POWER
        case "**":
            return part(0, ATOM) + ("^" if style == "text" else "**") + part(1, ATOM), POWER
        case "exp" if tex:
            return f"e^{{{part(0)}}}", POWER
        case "log" if style != "python":
            return "\\" * tex + f"ln({part(0)})", ATOM
        case "factorial" if style != "python":
            return part(0, ATOM) + "!", POWER
    return f"{operation}({part(0)})", ATOM


def _number(number: Number, style: Style) -> tuple[str, int]:
    if number.value == math.inf:
        return {"tex": r"\infty", "text": "∞", "python": "1e999"}[style], ATOM
    text, level = str(number), ATOM
    if style == "tex" and "e" in text:
        mantissa, power = text.split("e")
        text, level = rf"{mantissa} \cdot 10^{{{int(power)}}}", PRODUCT
    if style == "tex" and isinstance(number, Rest):
        return rf"\underbrace{{{text}}}_{{\text{{resto}}}}", ATOM
    return text, level
