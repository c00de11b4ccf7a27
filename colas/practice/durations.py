"""A time whose law a statement tells in words, and whose two moments the solution works out."""

from dataclasses import dataclass

from colas.explanations.terms import Term
from colas.practice.draft import Draft
from colas.practice.text import amount

LAWS = ["constante", "exponencial", "uniforme", "general"]


@dataclass(frozen=True)
class Duration:
    law: str
    mean: float
    spread: float  # half the range of a uniform law, or the deviation of a general one

    @classmethod
    def draw(cls, d: Draft, mean: float, law: str) -> "Duration":
        return cls(law, mean, mean * d.pick([0.5, 1] if law == "uniforme" else [0.5, 1.5]))

    @property
    def data(self) -> list[str | float]:
        """The law's name, and the numbers that `words` gives."""
        if self.law == "uniforme":
            return [self.law, self.mean - self.spread, self.mean + self.spread]
        return [self.law, self.mean, *([self.spread] if self.law == "general" else [])]

    def words(self, unit: str) -> str:
        """What follows «dura». The unit is a symbol, or a noun in the singular."""

        def told(number: float) -> str:
            return amount(number, unit, unit if unit in ("ms", "s") else "")

        low, high = self.mean - self.spread, self.mean + self.spread
        return {
            "constante": f"exactamente {told(self.mean)}",
            "exponencial": f"un tiempo exponencial de {told(self.mean)} de media",
            "uniforme": f"un tiempo uniforme entre {low} y {told(high)}",
            "general": f"{told(self.mean)} de media, con desviación típica de {told(self.spread)}",
        }[self.law]

    def moments(self, d: Draft, heading: str, name: str) -> tuple[Term, Term]:
        """Write E[name] and E[name²]."""
        why = {
            "constante": "Un tiempo constante no tiene varianza.",
            "exponencial": "En una exponencial, la varianza es el cuadrado de la media.",
            "uniforme": "La varianza de una uniforme es su anchura al cuadrado, entre 12.",
            "general": "Al cuadrado de la media se le suma el de la desviación típica.",
        }[self.law]
        mean = d.step(heading, f"E[{name}]", Term("named", self.mean), why)
        square = {
            "constante": mean**2,
            "exponencial": 2 * mean**2,
            "uniforme": mean**2 + Term("**", 2 * self.spread, 2) / 12,
            "general": mean**2 + Term("**", self.spread, 2),
        }[self.law]
        return mean, d.step(heading, f"E[{name}^2]", square)
