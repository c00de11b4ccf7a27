"""The birth–death route: weights, their sum, probabilities, and means over them."""

from collections.abc import Callable

import numpy as np

from colas.explanations.sheet import Sheet, indexed
from colas.explanations.terms import FIRST_TERMS, MOST_TERMS, Number, Term, series
from colas.validation import Floats

MOST_STATES = 2**21
Rates = Callable[[int], tuple[Floats, Floats]]  # so many of λ0, λ1… and of μ1, μ2…


def log_weights(birth: Floats, death: Floats) -> Floats:
    """The states below the last one with no way down are left for good, and weigh nothing."""
    floor = 1 + np.flatnonzero(death == 0).max(initial=-1)
    ratios = np.log(birth[floor:]) - np.log(death[floor:])
    return np.concatenate([np.full(floor, -np.inf), [0], np.cumsum(ratios)])


def enough_rates(rates: Rates, past: int = 0) -> tuple[Floats, Floats]:
    """The rates of an endless chain, until the states after `past` have nothing more to add."""
    extra = 64
    while extra <= MOST_STATES:
        birth, death = rates(past + extra)
        if birth.size < past + extra:
            return birth, death
        logs = log_weights(birth, death)[past:]
        terms = np.exp(logs - logs.max()) * np.arange(logs.size)
        if terms[-extra // 4 :].sum() <= 1e-10 * terms.sum():
            return birth, death
        extra *= 2
    raise OverflowError


class Law:
    """Writes the stationary law of the chain with these rates, none of its births being 0."""

    def __init__(self, s: Sheet, birth: Floats, death: Floats, endless: bool = False) -> None:
        self.birth, self.death = np.append(birth, 0), np.append(0, death)
        self.states = np.arange(birth.size + 1.0)
        logs = log_weights(birth, death)
        short = logs.size <= MOST_TERMS
        first = int(np.argmax(logs > -np.inf))
        # Weights that would overflow are measured against the heaviest.
        unit = int(logs.argmax()) if logs.max() > (500 if short else 12) else first
        weights = np.exp(logs - logs[unit])
        shown = range(unit, logs.size if short else min(unit + FIRST_TERMS + 1, logs.size))

        why = "El balance en cada corte da el peso de un estado a partir del anterior."
        if first:
            why += f" Del estado {first} no se baja, así que los anteriores no cuentan."
        if unit != first:
            why += " Como crecen mucho, toma como unidad el del estado más probable."
        w = {unit: s.step("Pesos", indexed("w", unit), Number(1), why)}
        for n in shown[1:]:
            term = w[n - 1] * self.up(n - 1) / self.down(n)
            w[n] = s.step("Pesos", indexed("w", n), term)
        if len(shown) < logs.size - first:
            end = "que ya no cambien la suma" if endless else f"el estado {birth.size}"
            back = ", y también hacia abajo" * (unit != first)
            s.say(f"Sigue igual hasta {end}{back}.")

        added = series("Σ_{n} w_n", lambda n: w.get(n) or Number(weights[n]), weights, unit)
        whole = s.step("Probabilidades", "Σw", added, "Cada una es su peso entre la suma de todos.")
        self.values = weights / whole.value
        self._p = {n: s.step("Probabilidades", indexed("p", n), w[n] / whole) for n in shown}
        self._weights, self._whole = weights, whole

    def up(self, n: int) -> Number:
        return Number(self.birth[n], indexed("λ", n))

    def down(self, n: int) -> Number:
        return Number(self.death[n], indexed("μ", n))

    def p(self, n: int) -> Term:
        return self._p.get(n) or Number(self.values[n], indexed("p", n))

    def last(self) -> Term:
        """The probability of the highest state."""
        n = self.states.size - 1
        return self._p.get(n) or Number(self._weights[n], indexed("w", n)) / self._whole

    def mean(self, name: str, of: Floats, over: Term | None = None) -> Term:
        """The sum of `of[n]` times each probability, divided by `over`."""
        divisor = over or Number(1)
        values = of * self.values / divisor.value
        return series(name, lambda n: Number(of[n]) * self.p(n) / divisor, values)

    def check(self, s: Sheet, entering: Number) -> None:
        why = "Los clientes tienen que salir al mismo ritmo que entran."
        s.check(why, entering, self.mean("Σ_{n} μ_n p_n", self.death))
