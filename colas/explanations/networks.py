"""Open networks, node by node, and closed ones, by mean values or by their product form."""

import math
from itertools import accumulate, combinations_with_replacement

import numpy as np

from colas.explanations.equations import Flows
from colas.explanations.markovian import LITTLE, erlang_c
from colas.explanations.sheet import Sheet, indexed, solve
from colas.explanations.terms import MOST_TERMS, Number, Term, add, factorial, total
from colas.networks import ClosedNetwork, Jackson
from colas.validation import SUM_TOLERANCE, Floats

MOST_TURNS = 4  # of mean value analysis; with more, only the first and the last are written
MOST_STATES = 15  # of a closed network whose weights are written one by one


def _nodes(s: Sheet, model: Jackson | ClosedNetwork) -> tuple[list[Number], list[Number]]:
    mu = [s.given(indexed("μ", i), rate) for i, rate in enumerate(model.mu)]
    servers = enumerate(model.servers)
    return mu, [s.given(indexed("c", i), c) if c > 1 else Number(1) for i, c in servers]


@solve.register
def _(model: Jackson, s: Sheet) -> None:
    s.say(
        "**Red de Jackson.** Llegadas externas de Poisson, servicios exponenciales y "
        "encaminamiento al azar. Cada nodo se resuelve como una cola aislada."
    )
    nodes, routing = range(len(model.external)), np.array(model.routing)
    outside = [s.given(indexed("γ", i), rate) for i, rate in enumerate(model.external) if rate]
    mu, c = _nodes(s, model)
    exits = np.array([max(1 - math.fsum(row), 0) for row in routing])
    exits[exits <= SUM_TOLERANCE] = 0
    flows = Flows([indexed("λ", i) for i in nodes], routing, np.array(model.external), exits)
    why = "A cada nodo llega lo de fuera y lo que le envían: $λ_i = γ_i + Σ_{j} λ_j P_{ji}$."
    why += " Lo que un nodo se reenvía pasa restando a la izquierda." * bool(routing.trace())
    s.heading("Ecuaciones de tráfico", why)
    if len(nodes) <= MOST_TERMS and np.tril(routing).any():
        s.blocks += [flows.equation(i) for i in nodes]
    flows.eliminate(s)
    lam: list[Number] = []
    for i in nodes:
        name = "Tasa de cada nodo" if np.tril(routing).any() else "Ecuaciones de tráfico"
        measure = "throughput" * model.stable
        lam.append(s.step(name, indexed("λ", i), flows.solved(i, lam), measure=measure))
    loads = [lam[i] / (c[i] * mu[i]) if c[i].value < math.inf else Number(0) for i in nodes]
    measure = "utilization" * model.stable
    rho = [s.step("Cargas", indexed("ρ", i), loads[i], measure=measure) for i in nodes]
    worst = max(nodes, key=lambda i: round(rho[i].value, 12))
    if rho[worst].value:
        s.say(f"El cuello de botella es el nodo {worst}, que tiene la mayor carga.")
    if not s.verdict(model.stable, rho[worst]):
        return

    waits: list[Term] = []
    for i in nodes:
        if c[i].value == math.inf:
            waits.append(Number(0))
            continue
        delayed = rho[i]
        if c[i].value > 1:
            a = s.step(f"Tráfico ofrecido al nodo {i}", indexed("a", i), lam[i] / mu[i])
            delayed = erlang_c(s, a, c[i], rho[i], node=i)
        waits.append(delayed / (c[i] * mu[i] - lam[i]))
    Wq = s.each("Wq", waits, "En cada visita a un nodo.")
    stays = [1 / (mu[i] - lam[i]) if c[i].value == 1 else Wq[i] + 1 / mu[i] for i in nodes]
    W = s.each("W", stays)
    s.each("Lq", [lam[i] * Wq[i] for i in nodes], LITTLE)
    L = s.each("L", [lam[i] * W[i] for i in nodes])
    gamma = s.step("Toda la red", "γ", total("Σ_{i} γ_i", outside))
    inside = s.step("Toda la red", "L", total("Σ_{i} L_i", L))
    if outside:
        s.measure("response_time", inside / gamma, "Por la ley de Little, aplicada a toda la red.")
    why = "Todo lo que entra en la red tiene que salir de ella."
    leaving = [Number(exits[i]) * lam[i] for i in nodes if exits[i]]
    s.check(why, gamma, total("Σ_{i} (1 - Σ_{j} P_{ij}) λ_i", leaving))


@solve.register
def _(model: ClosedNetwork, s: Sheet) -> None:
    thinking = ", tras pensar un tiempo $Z$" * bool(model.think_time)
    s.say(
        f"**Red cerrada.** Circulan $M$ clientes, que en cada ciclo visitan $v_i$ veces el nodo "
        f"$i${thinking}. Los servicios son exponenciales. Con población fija, siempre es estable."
    )
    M = s.given("M", model.population)
    Z = s.given("Z", model.think_time) if model.think_time else Number(0)
    v = [s.given(indexed("v", i), visits) for i, visits in enumerate(model.visits)]
    mu, c = _nodes(s, model)
    shared = any(1 < servers < model.population for servers in model.servers)
    gamma, L = (_product_form if shared else _mean_values)(s, M, Z, v, mu, c)
    busy = [
        gamma * v[i] / (c[i] * mu[i]) if c[i].value < math.inf else Number(0) for i in range(len(v))
    ]
    s.each("utilization", busy)
    everyone = total("Σ_{i} L_i", L) + (gamma * Z if model.think_time else 0)
    s.check("Entre todos tienen que sumar la población.", M, everyone)


def _mean_values(
    s: Sheet, M: Number, Z: Number, v: list[Number], mu: list[Number], c: list[Number]
) -> tuple[Number, list[Number]]:
    nodes, last = range(len(v)), int(M.value)
    queues = np.array([servers.value == 1 for servers in c])
    why = "Análisis del valor medio: quien llega a un nodo ve la red con un cliente menos."
    why += " Donde hay servidores para todos, nadie espera." * (not queues.all())
    L = [Number(0, f"L_{{{i}}}(0)") for i in nodes]
    for m in range(1, last + 1) if last <= MOST_TURNS else (1, last):
        name, final = f"Con {m} cliente{'s' * (m > 1)}", m == last
        if final and last > MOST_TURNS:
            found, demands = np.zeros(len(v)), np.array([(v[i] / mu[i]).value for i in nodes])
            for customers in range(1, last):
                times = demands * (1 + found * queues)
                found = customers * times / (Z.value + times.sum())
            skipped, why = f"Hasta {m - 1} clientes", "Repite la vuelta, añadiendo uno cada vez."
            L = [s.step(skipped, f"L_{{{i}}}({m - 1})", Number(found[i]), why) for i in nodes]
            why = ""
        stays = [(1 + L[i] if queues[i] else Number(1)) / mu[i] for i in nodes]
        W = [s.step(name, f"W_{{{i}}}({m})", stays[i], why, "W" * final) for i in nodes]
        visits = total(f"Σ_{{i}} v_i W_i({m})", [v[i] * W[i] for i in nodes])
        cycle = s.step(name, f"W({m})", visits, measure="response_time" * final)
        gamma = s.step(name, f"γ({m})", m / (cycle + Z), measure="cycle_rate" * final)
        L = [s.step(name, f"L_{{{i}}}({m})", gamma * v[i] * W[i], "", "L" * final) for i in nodes]
        why = ""
    return gamma, L


def _product_form(
    s: Sheet, M: Number, Z: Number, v: list[Number], mu: list[Number], c: list[Number]
) -> tuple[Number, list[Number]]:
    """For nodes with several servers, where mean value analysis would lose its digits."""
    nodes, size = range(len(v)), int(M.value)
    D = [s.step("Demandas", indexed("D", i), v[i] / mu[i]) for i in nodes]
    places = [(D[i], c[i].value) for i in nodes] + [(Z, math.inf)] * bool(Z.value)
    s.heading(
        "Forma producto",
        "El peso de un estado lleva un factor por nodo. Con $n$ clientes es $D_i^n/n!$ si $n ≤ c$, "
        "y $D_i^n/(c! c^{n-c})$ si hay cola." + " Pensar aporta $Z^n/n!$." * bool(Z.value),
    )
    if math.comb(size + len(places) - 1, size) <= MOST_STATES:
        laws = _by_listing(s, places, size)
    else:
        s.say(
            "Son demasiados estados para escribirlos. Un ordenador suma sus pesos nodo a nodo, y "
            "obtiene la probabilidad $p_i(n)$ de que haya $n$ clientes en el nodo $i$."
        )
        laws = [[Number(p) for p in law] for law in _by_convolution(places, size)]

    def mean(name: str, i: int, most: float) -> Term:
        return total(name, [min(n, most) * p for n, p in enumerate(laws[i]) if n])

    L = s.each("L", [mean(f"Σ_{{n}} n p_{{{i}}}(n)", i, math.inf) for i in nodes])
    b = max(nodes, key=lambda i: D[i].value)
    name, why = "Ciclos por unidad de tiempo", f"Salen de los servidores ocupados del nodo {b}."
    busy = mean(f"Σ_{{n}} min(n, {c[b].name or 1}) p_{{{b}}}(n)", b, c[b].value)
    gamma = s.step(name, "γ", s.step(name, f"γD_{{{b}}}", busy, why) / D[b], measure="cycle_rate")
    stays = [L[i] / (gamma * v[i]) if v[i].value else 1 / mu[i] for i in nodes]
    W = s.each("W", stays, "Por la ley de Little, en cada visita a un nodo.")
    s.measure("response_time", total("Σ_{i} v_i W_i", [v[i] * W[i] for i in nodes]))
    return gamma, L


def _by_listing(s: Sheet, places: list[tuple[Number, float]], size: int) -> list[list[Number]]:
    weights = {}
    for choice in combinations_with_replacement(range(len(places)), size):
        state, weight = tuple(map(choice.count, range(len(places)))), Number(1) * 1
        for n, (demand, c) in zip(state, places, strict=True):
            busy = int(min(n, c))
            divisor = factorial(busy) * (Number(busy) ** (n - busy) if 1 < busy < n else 1)
            weight = weight * (demand**n / divisor if n else 1)
        weights[state] = s.step("Forma producto", f"w({','.join(map(str, state))})", weight)
    G = s.step("Forma producto", "G(M)", total("Σw", list(weights.values())))
    why = "Suma los pesos de los estados con $n$ clientes en el nodo $i$, y divide entre $G(M)$."

    def chance(i: int, n: int) -> Number:
        shares = [w / G for state, w in weights.items() if state[i] == n]
        return s.step("Ley de cada nodo", f"p_{{{i}}}({n})", add(shares), why)

    nodes = [i for i, (demand, _) in enumerate(places) if demand.name != "Z"]
    return [[Number(0), *(chance(i, n) for n in range(1, size + 1))] for i in nodes]


def _by_convolution(places: list[tuple[Number, float]], size: int) -> list[Floats]:
    """Each place's law, in logarithms so that nothing overflows."""

    def convolve(f: Floats, g: Floats) -> Floats:
        return np.array([np.logaddexp.reduce(f[: n + 1] + g[n::-1]) for n in range(size + 1)])

    counts = np.arange(1, size + 1)
    with np.errstate(divide="ignore"):
        own = [np.append(0, np.log(d.value / np.minimum(counts, c)).cumsum()) for d, c in places]
    empty = np.append(0, np.full(size, -np.inf))
    before = accumulate(own[:-1], convolve, initial=empty)
    after = list(accumulate(own[:0:-1], convolve, initial=empty))[::-1]
    logs = [f + convolve(b, a)[::-1] for f, b, a in zip(own, before, after, strict=True)]
    return [np.exp(law - np.logaddexp.reduce(law)) for law in logs]
