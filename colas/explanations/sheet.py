"""The sheet that a solution is written on, and the choice of a solution for each model."""

import math
from functools import singledispatch

from colas._guidance import guided
from colas.explanations.explanation import Block, Explanation, Step
from colas.explanations.terms import Number, Rest, Term, choose_digits
from colas.markov import ContinuousChain, MarkovChain
from colas.model import MEASURE_LABELS, Model

SYMBOLS = {"Lq": "L_q", "Wq": "W_q", "prob_wait": "P_w", "blocking": "P_b", "throughput": "λ_{ef}"}
SYMBOLS |= {"abandonment": "P_{ab}", "utilization": "ρ", "response_time": "W"}


def indexed(symbol: str, index: int | None) -> str:
    """The symbol of one class, node or state: W_q becomes W_{q,2}."""
    if index is None:
        return symbol
    letter, _, below = symbol.partition("_")
    return f"{letter}_{{{below.strip('{}')}{',' * bool(below)}{index}}}"


class Sheet:
    """Each call writes something, and returns the numbers that later formulas can use."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.omitted: set[str] = set()  # measures that a borrowed solution would get wrong
        self._headings: list[str] = []
        self._lines: list[tuple[Number, Term]] = []
        self._heading_at = 0
        self._shortened = False

    def say(self, text: str) -> None:
        self.blocks.append(text)

    def given(self, symbol: str, value: float) -> Number:
        number, last = Number(value, symbol), self.blocks[-1]
        if isinstance(last, list):
            last.append(number)
        else:
            self.blocks.append([number])
        return number

    def heading(self, name: str, why: str = "") -> None:
        """Steps in a row with the same name share one heading."""
        if self._headings[-1:] != [name]:
            self._headings.append(name)
            self._heading_at = len(self.blocks)
            self.say(f"**{len(self._headings)}. {name}.** {why}".strip())

    def step(
        self, name: str, symbol: str | Number, term: Term, why: str = "", measure: str = ""
    ) -> Number:
        """`symbol` names the result. Only a root, found beforehand, comes as a number."""
        overflows = term.value == math.inf and all(n.value < math.inf for n in term.numbers())
        if overflows or not term.value >= 0:
            raise FloatingPointError(symbol)
        result = Number(term.value, symbol) if isinstance(symbol, str) else symbol
        if measure in self.omitted:
            return result
        self.heading(name, why)
        self.blocks.append(Step(result, term, name, measure))
        self._lines.append((result, term))
        if not self._shortened and any(isinstance(n, Rest) for n in term.numbers()):
            self._shortened = True
            note = " En una suma larga, el último sumando reúne todos los que no se escriben."
            self.blocks[self._heading_at] = f"{self.blocks[self._heading_at]}{note}"
        return result

    def measure(
        self, measure: str, term: Term, why: str = "", index: int | None = None, symbol: str = ""
    ) -> Number:
        """A step that gives one of the model's measures, under its usual name and symbol."""
        symbol = indexed(symbol or SYMBOLS.get(measure, measure), index)
        return self.step(MEASURE_LABELS[measure], symbol, term, why, measure)

    def each(self, measure: str, terms: list[Term], why: str = "") -> list[Number]:
        """A measure, for each class or node."""
        return [self.measure(measure, term, why, i) for i, term in enumerate(terms)]

    def verdict(self, stable: bool, load: Number) -> bool:
        if stable:
            while load.value < load.typed() == 1:  # it must not read as 1
                load.digits += 1
            self.say(f"Como ${load.name} < 1$, el sistema es estable.")
        else:
            self.say(
                f"Como ${load.name} ≥ 1$, el sistema es **inestable**: el trabajo llega al menos "
                "tan deprisa como se atiende, y la cola crece sin límite. No hay régimen "
                "estacionario. Hacen falta menos llegadas o más capacidad de servicio."
            )
        return stable

    def check(self, why: str, known: Number, term: Term) -> None:
        """Reach a known number by another way, and say whether the two agree."""
        again = self.step("Comprobación", known.name, term, why)
        if math.isclose(again.value, known.value, rel_tol=1e-3, abs_tol=1e-300):
            self.say("Coincide. ✓")
        else:
            self.say("No coincide: con estos datos, la cuenta pierde demasiadas cifras.")

    def give_up(self, reason: str) -> None:
        self.say(
            f"{reason} Muestra el modelo para ver las medidas que `colas` sí calcula, o estímalas "
            "con `simulate(modelo)`."
        )

    def finish(self) -> Explanation:
        choose_digits(self._lines)
        return Explanation(self.blocks)


@singledispatch
def solve(model: object, s: Sheet) -> None:
    """Write the solution of `model`. Each kind of model registers its own."""
    s.give_up("`explain` no tiene una solución a mano para este modelo.")


@guided
def explain(model: Model | MarkovChain | ContinuousChain) -> Explanation:
    """Solve a model by hand: each step with its formula, its substitution and its result.

    >>> from colas.queues import MM1
    >>> step = next(step for step in explain(MM1(lam=3, mu=4)).steps if step.measure == "L")
    >>> step
    L = ρ/(1 - ρ) = 0.75/(1 - 0.75) = 3
    >>> step.value, step.arithmetic
    (3.0, '0.75/(1 - 0.75)')
    """
    if not isinstance(model, Model | MarkovChain | ContinuousChain):
        got = f"la clase {model.__name__}, sin sus datos" if isinstance(model, type) else None
        raise TypeError(
            "explain necesita un modelo, como MM1(lam=3, mu=4) o kendall('M/D/1', lam=3, mu=4), "
            f"pero ha recibido {got or f'un objeto de tipo {type(model).__name__}'}."
        )
    s = Sheet()
    try:
        solve(model, s)
    except ArithmeticError:
        s.give_up("A partir de aquí, la cuenta no cabe en una calculadora.")
    return s.finish()
