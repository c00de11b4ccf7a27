"""Text for consoles that lack some characters, such as Windows's when its output is redirected."""

import re
import sys
import unicodedata
from typing import TextIO

SPELLINGS = {
    "✓": "[bien]", "✗": "[mal]", "≈": "~", "±": "+/-", "≤": "<=", "≥": ">=", "≠": "!=",
    "∞": "inf", "−": "-", "–": "-", "—": "-", "·": "*", "×": "*", "√": "raíz", "→": "->",
    "«": '"', "»": '"', "“": '"', "”": '"', "¿": "", "¡": "", "Σ": "suma", "∑": "suma",
    "λ": "lambda", "⁄": "/", "○": "[pendiente]",
}  # fmt: skip
EXPONENT = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿᵏ]+")


def say(text: object, *, end: str = "\n", file: TextIO | None = None) -> None:
    """`print`, spelling out the characters that the output cannot encode instead of failing."""
    print(printable(f"{text}{end}", file), end="", file=file, flush=True)


def printable(text: str, file: TextIO | None = None) -> str:
    """`text` as `file` (by default, the standard output) can take it."""
    encoding = getattr(file or sys.stdout, "encoding", None) or "utf-8"
    if _fits(text, encoding):
        return text

    def lowered(power: re.Match[str]) -> str:  # with no caret, 10⁴ would read as 104
        fits = _fits(power[0], encoding)
        return power[0] if fits else "^" + unicodedata.normalize("NFKC", power[0])

    return "".join(_spell(character, encoding) for character in EXPONENT.sub(lowered, text))


def _fits(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _spell(character: str, encoding: str) -> str:
    if _fits(character, encoding):
        return character
    name, parts = unicodedata.name(character, ""), unicodedata.normalize("NFKD", character)
    if character in SPELLINGS:
        parts = SPELLINGS[character]
    elif unicodedata.combining(character):  # an accent, once apart from its letter
        return ""
    elif parts == character:
        if not name.startswith("GREEK"):
            return "?"
        return name.split()[-1].title() if character.isupper() else name.split()[-1].lower()
    return "".join(_spell(part, encoding) for part in parts)
