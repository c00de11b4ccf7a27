"""The stationary law of a small chain, and of a birth–death process."""

from collections.abc import Callable
from contextlib import suppress
from itertools import takewhile

import numpy as np

from colas.birth_death import BirthDeath
from colas.display.table import format_value
from colas.explanations.equations import Flows
from colas.explanations.markovian import LITTLE
from colas.explanations.sheet import Sheet, solve
from colas.explanations.terms import Number, add, total
from colas.explanations.weights import Law, enough_rates
from colas.markov import ContinuousChain, MarkovChain
from colas.validation import Floats

MOST_STATES = 12


@solve.register(MarkovChain)
@solve.register(ContinuousChain)
def _(chain: MarkovChain | ContinuousChain, s: Sheet) -> None:
    discrete = isinstance(chain, MarkovChain)
    time, balance = ("discreto", "π = πP") if discrete else ("continuo", "πQ = 0")
    size, closed = len(chain.states), chain._groups(closed=True)
    s.say(f"**Cadena de Markov en tiempo {time}**, con {size} estado{'s' * (size > 1)}.")
    if len(closed) > 1:
        return s.say(
            f"Tiene {len(closed)} clases cerradas, así que la ley estacionaria no es única: el "
            "largo plazo depende del estado inicial. Usa `cadena.distribution` y "
            "`cadena.absorption`."
        )
    if size > MOST_STATES:
        return s.say(
            f"Son demasiadas ecuaciones para hacerlas a mano. `cadena.stationary` resuelve "
            f"${balance}$, con la condición de que las probabilidades sumen uno."
        )
    states = closed[0]
    kind = "Es finita e irreducible"
    if len(states) < size:
        kind = "Tiene una sola clase cerrada, y los estados de fuera son transitorios"
    s.say(f"{kind}: la cadena es estable, con una única ley estacionaria.")

    below = _subscripts(chain, s)
    nothing, names = np.zeros(len(states)), [f"π_{{{below[i]}}}" for i in states]
    flows = Flows(names, chain._matrix[np.ix_(states, states)], nothing, nothing)
    original = Flows(names, flows.moves, nothing, nothing)
    if len(states) > 1:
        why = f"En ${balance}$, lo que sale de cada estado hacia otro es igual a lo que le llega."
        s.heading("Ecuaciones de balance", f"{why} Una sobra: guarda la primera para comprobar.")
        s.blocks += [flows.equation(i) for i in range(len(states))]
        flows.eliminate(s, spare=0)
    w: list[Number] = []
    for i, state in enumerate(states):
        why = f"Toma ${names[0]}$ como unidad, y despeja los demás en orden."
        term = flows.solved(i, w) if i else Number(1)
        w.append(s.step("Pesos", f"w_{{{below[state]}}}", term, why))
    name, weight = "Ley estacionaria", dict(zip(states, w, strict=True))
    whole = s.step(name, "Σw", total("Σ_{i} w_i", w), "Divide cada peso entre la suma de todos.")
    shares = [weight[i] / whole if i in weight else Number(0) for i in range(size)]
    pi = [s.step(name, f"π_{{{below[i]}}}", x, measure="stationary") for i, x in enumerate(shares)]
    if len(states) == 1:
        if size > 1 and not discrete:
            s.say("Para el tiempo medio hasta el estado absorbente, usa `cadena.mean_time_to`.")
        return s.check("Las probabilidades suman uno.", Number(1, "Σπ"), total("Σπ", pi))
    arriving = original.entering(0, [pi[i] for i in states])
    again = add(term / original.leaving(0) for term in arriving)
    return s.check("La ecuación que sobraba también se cumple.", pi[states[0]], again)


def _subscripts(chain: MarkovChain | ContinuousChain, s: Sheet) -> list[str]:
    """A number names itself, and so does a tuple of digits. Other states are numbered."""
    states = chain.states
    if all(type(state) is int for state in states):
        return [str(state) for state in states]
    if all(
        isinstance(state, tuple) and state and all(type(n) is int and 0 <= n <= 9 for n in state)
        for state in states
    ):
        below = [",".join(map(str, state)) for state in states]
        s.say(f"El subíndice es el estado: $π_{{{below[-1]}}}$ es la probabilidad de {states[-1]}.")
        return below
    s.say(f"Numera los estados: {'; '.join(f'{i} es `{x}`' for i, x in enumerate(states))}.")
    return [str(i) for i in range(len(states))]


@solve.register
def _(model: BirthDeath, s: Sheet) -> None:
    s.say("**Proceso de nacimiento y muerte.** Del estado $n$ sube con $λ_n$ y baja con $μ_n$.")
    try:
        stable = model.stable
    except ValueError as error:
        return s.say(str(error))
    if not stable:
        return s.say(
            "Los pesos $w_n = w_{n-1} λ_{n-1}/μ_n$ no caen lo bastante deprisa para tener una suma "
            "finita: la cadena es **inestable**, o le falta tan poco que no se distingue."
        )
    if callable(model.birth) and callable(model.death):
        birth, death = _sampled(model.birth, model.death, model.servers)
        endless = model.birth(birth.size) > 0
    else:
        birth, death, endless = np.array(model.birth), np.array(model.death), False
        top = np.flatnonzero(birth == 0).min(initial=birth.size)
        if (death[top:] == 0).any():
            return s.say(
                "Hay dos tramos de los que no se sale, así que la ley estacionaria no es única: "
                "depende del estado inicial. Usa `modelo.distribution(t, initial)`."
            )
        birth, death = birth[:top], death[:top]
    s.say(f"Es estable, porque {'sus pesos tienen suma finita' if endless else 'es finito'}.")
    law = Law(s, birth, death, endless)
    L = s.step("Estado medio", "L", law.mean("Σ_{n} n p_n", law.states), measure="L")
    entering = s.step(
        "Caudal", "λ_{ef}", law.mean("Σ_{n} λ_n p_n", law.birth), measure="throughput"
    )
    waiting = law.mean("Σ_{n>c} (n - c) p_n", np.maximum(law.states - model.servers, 0))
    servers = format_value(model.servers)
    Lq = s.measure(
        "Lq", waiting, f"Esperan los que pasan del número de servidores, $c = {servers}$."
    )
    if entering.value:
        s.measure("W", L / entering, LITTLE)
        s.measure("Wq", Lq / entering)
    return law.check(s, entering)


def _sampled(
    birth: Callable[[int], float], death: Callable[[int], float], servers: float
) -> tuple[Floats, Floats]:
    def rates(states: int) -> tuple[Floats, Floats]:
        up = np.fromiter(takewhile(bool, map(birth, range(states))), float)
        return up, np.fromiter(map(death, range(1, up.size + 1)), float)

    # The weights may dip and rise again, so look ahead for the last state where they grow.
    rising, n = 0, 1
    with suppress(ArithmeticError):
        while n < 10**6 and birth(n):
            rising = n if birth(n) >= death(n + 1) else rising
            n += 1 + n // 50
    return enough_rates(rates, past=max(rising, int(servers) if servers < 10**4 else 0))
