"""Arrivals that need not be Poisson, at one exponential server."""

import math

import numpy as np

from colas.distributions import Distribution
from colas.explanations import laws
from colas.explanations.markovian import ALWAYS_STABLE
from colas.explanations.poisson import from_wait
from colas.explanations.sheet import Sheet, indexed, solve
from colas.explanations.terms import MOST_TERMS, Number, Term, add, complement, named, total
from colas.queues import GM1
from colas.queues.laws import integrable, only_two_moments, poisson_tails, prob_uninterrupted
from colas.validation import Floats


def arrival_rate(s: Sheet, gaps: Distribution) -> tuple[Number, Number]:
    EX = laws.mean(s, "Llegadas", "X", gaps)
    return EX, s.step("Llegadas", "λ", 1 / EX)


@solve.register
def _(model: GM1, s: Sheet) -> None:
    s.say(f"**{model.name}.** Huecos $X$ independientes entre llegadas, y un servidor exponencial.")
    gm1(s, model.interarrival, s.given("μ", model.mu), model.capacity, model.stable)


def gm1(s: Sheet, gaps: Distribution, mu: Number, capacity: float, stable: bool) -> None:
    if capacity < math.inf:
        s.given("K", capacity)
        s.say(ALWAYS_STABLE)
    EX, lam = arrival_rate(s, gaps)
    if capacity == math.inf:
        rho = s.step("Carga", "ρ", lam / mu, measure="utilization" * stable)
        if not s.verdict(stable, rho):
            return None
    if only_two_moments(gaps):
        return s.say(
            "La media y la varianza no bastan: hace falta la transformada de $X$. Elige una ley "
            "completa, como `Gamma`, que también te deja usar `simulate(modelo)`."
        )
    gaps = integrable("interarrival", gaps)
    if capacity < math.inf:
        return _gm1_with_room(s, gaps, EX, lam, mu, int(capacity))

    sigma = iterate(s, gaps, EX, mu, "prob_wait")
    why = "Las llegadas ven una M/M/1 con $σ$ en lugar de $ρ$: $q_n = (1-σ)σ^n$."
    _, L = from_wait(s, lam, s.measure("Wq", sigma / (mu * (1 - sigma)), why), 1 / mu)
    why = "El sistema está ocupado una fracción $ρ$ del tiempo, con $1/(1-σ)$ clientes de media."
    return s.check(why, L, rho / (1 - sigma))


def iterate(s: Sheet, gaps: Distribution, EX: Number, mu: Number, measure: str = "") -> Number:
    name = "Raíz"
    why = f"Hay que resolver $σ = X^*(s)$, con $s = {mu.name}(1-σ)$. Itera desde $σ_0 = 0$."
    guess = s.step(name, "σ_1", laws.transform(gaps, EX, mu), why)
    at = s.step(name, "s", mu * (1 - guess))
    s.step(name, "σ_2", laws.transform(gaps, EX, at))
    sigma = Number(_root(gaps, mu.value), "σ")
    s.say("Sigue hasta que el valor se repita. La última vuelta es:")
    at = s.step(name, "s", mu * (1 - sigma))
    return s.step(name, sigma, laws.transform(gaps, EX, at), measure=measure)


def _root(gaps: Distribution, mu: float) -> float:
    """By bisection, after dividing out the root σ = 1, which the iteration creeps towards."""
    low, high = 0.0, 1.0
    for _ in range(60):
        middle = (low + high) / 2
        below = mu * gaps.tail_transform(mu * (1 - middle)) < 1
        low, high = (middle, high) if below else (low, middle)
    for _ in range(10 * (low < 0.01)):  # a tiny root gets its digits from the iteration
        low = prob_uninterrupted(mu * (1 - low), gaps)
    return low


def _gm1_with_room(
    s: Sheet, gaps: Distribution, EX: Number, lam: Number, mu: Number, K: int
) -> None:
    """The chain that arrivals see, solved downwards from the full system one cut at a time."""
    why = "Es la probabilidad de que no termine ningún servicio en un hueco."
    b0 = s.step("Hueco sin salidas", "b_0", laws.transform(gaps, EX, mu), why)
    if K == 1:
        blocking = s.measure(
            "blocking", b0, "Se pierde quien llega antes de que salga el anterior."
        )
        wait: Term = Number(0)
    else:
        q = _found(s, gaps, mu, b0, K)
        blocking = s.measure("blocking", q[K], "Se pierde quien encuentra $K$ clientes.")
        ahead = total("Σ_{n<K} n q_n", [n * q[n] for n in range(1, K)])
        wait = s.step("Clientes por delante", "Σn q_n", named("Σn q_n", ahead)) / (
            mu * complement(blocking)
        )
    admitted = s.measure("throughput", lam * complement(blocking))
    Wq = s.measure("Wq", wait, "Quien entra espera un servicio por cada cliente que encuentra.")
    Lq, L = from_wait(s, admitted, Wq, 1 / mu)
    s.check("Los que esperan, más la ocupación del servidor.", L, Lq + admitted / mu)


def cut_weights(tails: Floats, none: float) -> Floats:
    K = tails.size
    weights = np.append(np.zeros(K), 1.0)
    for n in range(K, 0, -1):
        weights[n - 1] = float(weights[n:] @ np.append(tails[1 : K - n + 1], tails[K - n])) / none
        if weights[n - 1] == math.inf:
            raise OverflowError
        weights /= max(weights[n - 1], 1)
    return weights


def _found(s: Sheet, gaps: Distribution, mu: Number, b0: Number, K: int) -> list[Number]:
    """The law of the number of customers that an arrival finds."""
    tails = poisson_tails(gaps, mu.value, K)[0]
    s.heading(
        "Pesos",
        "En un hueco caben $j$ servicios con probabilidad $b_j = E[e^{-μX} (μX)^j/j!]$, y más de "
        "$j$ con $h_j = 1 - b_0 - … - b_j$. En la cadena que ven las llegadas, lo que sube por un "
        "corte, $w_{n-1} b_0$, es igual a lo que baja. Despeja los pesos desde el último.",
    )
    if K >= MOST_TERMS:
        weights = cut_weights(tails, b0.value)
        s.say("Son demasiados para escribirlos: al dividirlos entre su suma dan las $q_n$.")
        return [Number(x, indexed("q", n)) for n, x in enumerate(weights / weights.sum())]
    h = [s.step("Pesos", indexed("h", j), Number(x) if j else 1 - b0) for j, x in enumerate(tails)]
    w = {K: s.step("Pesos", indexed("w", K), Number(1))}
    for n in range(K, 0, -1):
        down = [w[i] * h[min(i + 1, K) - n] / b0 for i in range(n, K + 1)]
        w[n - 1] = s.step("Pesos", indexed("w", n - 1), add(down))
    name = "Lo que encuentran las llegadas"
    whole = s.step(name, "Σw", add(w[n] for n in range(K + 1)))
    return [s.step(name, indexed("q", n), w[n] / whole) for n in range(K + 1)]
