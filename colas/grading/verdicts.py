"""What the checker says of each part of an answer, and of the whole."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

# The page receives these too, so that it replies as the notebook does.
MESSAGES = {
    "right": "¡Correcto!",
    "blank": "Aún no has escrito la respuesta.",
    "no_return": "Tu función aún no devuelve nada: complétala y termina con return.",
    "proof": "Este ejercicio no se corrige solo: compara tu razonamiento con la solución.",
    "not_a_number": "No puedo leer eso como un número. Valen formas como 0,35; 7/20; 35 %; "
    "1-e^-4; ln(2); sqrt(3) o 2 min.",
    "one_number": "Se pide un solo número. Recuerda que en Python los decimales llevan punto.",
    "other_unit": "Esa unidad mide otra cosa. Mira en cuál se pide la respuesta.",
    "no_unit": "Esa unidad no corresponde a lo que se pide. Aquí basta con el número.",
    "infinite": "La respuesta es un número finito. Revisa si has dividido entre cero.",
    "negative": "Esta cantidad no puede ser negativa. Revisa el orden de las restas.",
    "probability": "Se pide una fracción entre 0 y 1. Si es un porcentaje, divídelo entre 100.",
    "thousands": "Leo el punto y la coma como decimales: escribe los miles sin separador.",
    "whole": "La respuesta es un número entero. Piensa hacia qué lado hay que redondear.",
    "limit": "Con ese valor ya no se cumple la condición: un límite se redondea hacia el lado "
    "que la cumple.",
    "few_figures": "Solo coincide en dos cifras, y hacen falta al menos tres.",
    "rounded_early": "Eso sale al redondear demasiado un paso intermedio. Repite la cuenta "
    "guardando más cifras.",
    "near": "Estás cerca, pero no es ese valor. Comprueba que no falte ni sobre ningún término, "
    "y repasa las cuentas.",
    "time_unit": "Parece que has mezclado dos unidades de tiempo. Mira en cuál se pide.",
    "wrong_count": "No es ese número. Comprueba si el tuyo cumple todo lo que pide el enunciado.",
    "wrong_probability": "No es ese valor. Escribe qué casos cuentan y entre cuáles; si te "
    "atascas, abre la pista.",
    "wrong_time": "No es ese valor. Comprueba que las tasas y los tiempos van en la misma unidad "
    "y, si te atascas, abre la pista.",
    "wrong": "No es ese valor. Repasa el planteamiento y, si te atascas, abre la pista.",
    "carried": "Es coherente con tu respuesta a «{}», que no es correcta. Corrige aquella y "
    "repite esta cuenta.",
    "not_an_option": "Responde con la letra de una de las opciones.",
    "already_right": "Ya está bien:",
    "tally": "Apartados correctos: {} de {}.",
}
MARKS = {"right": "✓", "pending": "○", "wrong": "✗", "carried": "✗"}
PENDING = {MESSAGES[name] for name in ("blank", "no_return", "proof")}


@dataclass(frozen=True)
class Verdict:
    """On one part. A `carried` one follows from a wrong earlier part, and earns nothing."""

    state: Literal["right", "pending", "wrong", "carried"]
    message: str
    label: str = ""

    @classmethod
    def of(cls, complaint: str, label: str = "") -> "Verdict":
        if not complaint:
            return cls("right", MESSAGES["right"], label)
        return cls("pending" if complaint in PENDING else "wrong", complaint, label)


@dataclass(frozen=True)
class Result:
    """True when the whole answer is right."""

    correct: bool
    feedback: str
    verdicts: tuple[Verdict, ...] = ()

    @classmethod
    def of(cls, verdicts: Sequence[Verdict]) -> "Result":
        right = sum(verdict.state == "right" for verdict in verdicts)
        if right == len(verdicts):
            lines = [MESSAGES["right"]]
        elif not verdicts[0].label:
            lines = [verdicts[0].message]
        else:
            lines = [MESSAGES["tally"].format(right, len(verdicts))]
            lines += [f"  {MARKS[v.state]} {v.label}: {v.message}" for v in verdicts]
        return cls(right == len(verdicts), "\n".join(lines), tuple(verdicts))

    @property
    def score(self) -> float:
        """The share of the parts that are right."""
        marks = [verdict.state == "right" for verdict in self.verdicts] or [self.correct]
        return sum(marks) / len(marks)

    @property
    def mark(self) -> str:
        """✓, ✗, or ○ if something is missing and nothing is wrong."""
        unfinished = {verdict.state for verdict in self.verdicts} - {"right"} == {"pending"}
        return MARKS["right" if self.correct else "pending" if unfinished else "wrong"]

    def __bool__(self) -> bool:
        return self.correct

    def _ipython_display_(self) -> None:
        """`check` has printed the feedback already, so a notebook shows nothing more."""
