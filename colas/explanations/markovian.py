"""Stations with exponential times."""

import math

import numpy as np

from colas.explanations.sheet import Sheet, indexed, solve
from colas.explanations.terms import (
    MOST_TERMS,
    Number,
    Term,
    complement,
    exp,
    factorial,
    named,
    total,
)
from colas.explanations.weights import Law, enough_rates
from colas.queues import MM1, ErlangA, FinitePopulation, MMc, MMInf
from colas.validation import Floats

LITTLE = "Por la ley de Little."
ADMITTED = "Por la ley de Little, con la tasa de los que entran."
ALWAYS_STABLE = (
    "Como el número de clientes está acotado, el sistema es estable con cualquier carga."
)


def servers_of(s: Sheet, servers: float) -> Number:
    """One server is a plain 1, which drops out of the formulas."""
    return s.given("c", servers) if 1 < servers < math.inf else Number(servers)


def _introduce(s: Sheet, name: str, arrivals: str, servers: float, more: str) -> None:
    who = {1: "un servidor exponencial", math.inf: "un servidor exponencial para cada cliente"}
    s.say(f"**{name}.** {arrivals}, {who.get(servers, '$c$ servidores exponenciales')}{more}.")


@solve.register(MM1)
@solve.register(MMc)
@solve.register(MMInf)
def _(model: MM1 | MMc | MMInf, s: Sheet) -> None:
    room = " y cola ilimitada" if model.servers < math.inf else ""
    if model.capacity < math.inf:
        room = " y sitio para $K$ clientes, contando a quien está en servicio"
    _introduce(s, model.name, "Llegadas de Poisson", model.servers, room)
    lam, mu = s.given("λ", model.lam), s.given("μ", model.mu)
    station(s, lam, mu, model.servers, model.capacity, model.stable)


def station(s: Sheet, lam: Number, mu: Number, servers: float, room: float, stable: bool) -> None:
    """M/M/c/K, by the shortest route that its sizes allow."""
    c = servers_of(s, servers)
    K = s.given("K", room) if room < math.inf else None
    if lam.value == 0:
        _nobody_comes(s, lam, mu)
    elif servers == math.inf:
        _no_queue(s, lam, mu)
    elif K is None and servers == 1:
        _one_server(s, lam, mu, stable)
    elif K is None:
        _several_servers(s, lam, mu, c, stable)
    else:
        s.say(ALWAYS_STABLE)
        load = lam.value / mu.value
        # The closed forms of M/M/1/K subtract too much at tiny loads and next to 1.
        closed = load == 1 or (0.01 <= load <= 100 and abs(load - 1) >= 1e-3)
        if room == servers:
            _loss(s, lam, mu, c)
        elif servers == 1 and closed and room * math.log(load) < 200:
            _one_server_with_room(s, lam, mu, K)
        else:
            _finite_room(s, lam, mu, c, int(room))


def _nobody_comes(s: Sheet, lam: Number, mu: Number) -> None:
    s.say("Sin llegadas, el sistema es estable y está siempre vacío.")
    s.measure("Wq", Number(0), "Un cliente que llegara no encontraría a nadie.")
    W = s.measure("W", 1 / mu)
    s.measure("Lq", Number(0))
    s.check(LITTLE, s.measure("L", Number(0)), lam * W)


def _no_queue(s: Sheet, lam: Number, mu: Number) -> None:
    s.say("Nadie espera, y el sistema es estable con cualquier carga.")
    a = s.step("Tráfico ofrecido", "a", lam / mu)
    s.step("Sistema vacío", "p_0", exp(-a), "El número de clientes es de Poisson, de media $a$.")
    L = s.measure("L", a)
    W = s.measure("W", 1 / mu, "La estancia es solo el servicio.")
    s.check(LITTLE, L, lam * W)


def _one_server(s: Sheet, lam: Number, mu: Number, stable: bool) -> None:
    rho = s.step("Carga", "ρ", lam / mu, measure="utilization" * stable)
    if not s.verdict(stable, rho):
        return
    s.step("Sistema vacío", "p_0", 1 - rho, "Los demás estados siguen $p_n = (1-ρ)ρ^n$.")
    s.measure("prob_wait", rho, "Espera quien encuentra ocupado el servidor.")
    L = s.measure("L", rho / (1 - rho))
    s.measure("Lq", rho**2 / (1 - rho))
    W = s.measure("W", 1 / (mu - lam))
    s.measure("Wq", rho / (mu - lam))
    s.check(LITTLE, L, lam * W)


def _several_servers(s: Sheet, lam: Number, mu: Number, c: Number, stable: bool) -> None:
    a = s.step("Tráfico ofrecido", "a", lam / mu)
    rho = s.step("Carga", "ρ", a / c, measure="utilization" * stable)
    if not s.verdict(stable, rho):
        return
    C = erlang_c(s, a, c, rho)
    Wq = s.measure("Wq", C / (c * mu - lam))
    W = s.measure("W", Wq + 1 / mu)
    Lq = s.measure("Lq", rho * C / (1 - rho))
    L = s.measure("L", Lq + a, "Los que esperan, más los $a$ que están en servicio.")
    s.check(LITTLE, L, lam * W)


def _powers(a: Number, count: int, name: str) -> Term:
    return total(name, [Number(1), *(a**n / factorial(n) for n in range(1, count))])


def erlang_c(
    s: Sheet,
    a: Number,
    c: Number,
    rho: Number,
    node: int | None = None,
    where: str = "",
    measure: str = "prob_wait",
) -> Number:
    """The chance of waiting, in a station or in one node of a network."""
    if node is not None:
        where, measure = where or f" en el nodo {node}", ""
    if c.value < MOST_TERMS:
        name = f"Sistema vacío{where}"
        head = _powers(a, int(c.value), f"Σ_{{n=0}}^{{{c.name}-1}} {a.name}^n/n!")
        inverse = s.step(name, "1/p_0", head + a**c / (factorial(c) * (1 - rho)))
        p0 = s.step(name, "p_0", named("p_0", 1 / inverse))
        C = a**c * p0 / (factorial(c) * (1 - rho))
    else:
        B = _recurrence(s, a, c, f"Erlang B{where}", "B")
        C = B / (1 - rho + rho * B)
    why = "Es la fórmula C de Erlang."
    return s.step(f"Probabilidad de esperar{where}", indexed("C", node), C, why, measure)


def _recurrence(s: Sheet, a: Number, c: Number, name: str, last: str, measure: str = "") -> Number:
    """Erlang B, of which only the first two turns and the last are written."""
    why = "La recurrencia de Erlang B evita potencias y factoriales. Parte de $B(0) = 1$."
    servers, B = int(c.value), Number(1, "B(0)")
    for n in range(1, min(3, servers)):
        B = s.step(name, f"B({n})", a * B / (n + a * B), why)
    if servers > 3:
        value = B.value
        for n in range(3, servers):
            value = a.value * value / (n + a.value * value)
        s.say(f"Repite la cuenta hasta llegar a {servers} servidores:")
        B = s.step(name, f"B({servers - 1})", Number(value))
    return s.step(name, last, a * B / (c + a * B), why, measure)


def _loss(s: Sheet, lam: Number, mu: Number, c: Number) -> None:
    a = s.step("Tráfico ofrecido", "a", lam / mu)
    if c.value < MOST_TERMS and a.value < 1e6:
        why = "El estado $n$ pesa $w_n = a^n/n!$."
        powers = _powers(a, int(c.value) + 1, f"Σ_{{n=0}}^{{{c.name or 1}}} a^n/n!")
        whole = s.step("Suma de los pesos", "Σw", powers, why)
        why = "Es la fórmula B de Erlang: se pierde quien lo encuentra todo ocupado."
        blocking = s.measure("blocking", a**c / factorial(c) / whole, why)
    else:
        blocking = _recurrence(s, a, c, "Probabilidad de bloqueo", "P_b", "blocking")
    admitted = s.measure("throughput", lam * complement(blocking))
    L = s.measure("L", a * complement(blocking), "Es el tráfico cursado: no hay cola.")
    W = s.measure("W", 1 / mu, "Quien entra no espera.")
    _utilization(s, admitted, c, mu)
    s.check(ADMITTED, L, admitted * W)


def _one_server_with_room(s: Sheet, lam: Number, mu: Number, K: Number) -> None:
    rho = s.step("Carga", "ρ", lam / mu)
    if rho.value == 1:
        why = "Con $ρ = 1$, los $K + 1$ estados son igual de probables."
        empty, mean = 1 / (K + 1), K / 2
    else:
        why = "Los demás estados siguen $p_n = p_0 ρ^n$, hasta $n = K$."
        empty = (1 - rho) / (1 - rho ** (K + 1))
        mean = rho / (1 - rho) - (K + 1) * rho ** (K + 1) / (1 - rho ** (K + 1))
    p0 = s.step("Sistema vacío", "p_0", empty, why)
    blocking = s.measure("blocking", p0 * rho**K, "Se pierde quien encuentra $K$ clientes.")
    admitted = s.measure("throughput", lam * (1 - blocking))
    L = s.measure("L", mean)
    _times(s, L, s.measure("Lq", L - (1 - p0)), admitted)
    s.check("Lo que entra tiene que salir por el servidor.", admitted, mu * (1 - p0))


def _times(s: Sheet, L: Number, Lq: Number, rate: Number, why: str = ADMITTED) -> Number:
    s.measure("W", L / rate, why)
    return s.measure("Wq", Lq / rate)


def _utilization(s: Sheet, served: Number, c: Number, mu: Number) -> None:
    """With losses it is not ρ, and the book gives it no letter."""
    name = "λ_{ef}/(cμ)" if c.name else "λ_{ef}/μ"
    s.measure("utilization", named(name, served / (c * mu)), symbol=name)


def _service_rates(mu: Number, c: Number, states: int) -> Floats:
    return np.minimum(np.arange(1, states + 1), c.value) * mu.value


def _rates(s: Sheet, up: str, c: Number, more: str = "") -> None:
    down = {1: "μ", math.inf: "nμ"}.get(c.value, "min(n, c) μ")
    s.heading(
        "Tasas", f"Con $n$ clientes, se sube con $λ_n = {up}$ y se baja con $μ_n = {down}${more}."
    )


def _counts(s: Sheet, law: Law, c: Number) -> tuple[Number, Number]:
    L = s.measure("L", law.mean("Σ_{n} n p_n", law.states))
    waiting, servers = np.maximum(law.states - c.value, 0), c.name or "1"
    queue = law.mean(f"Σ_{{n>{servers}}} (n-{servers}) p_n", waiting)
    return L, s.measure("Lq", queue if waiting.any() else Number(0))


def _flows(s: Sheet, law: Law, c: Number, mu: Number, L: Number, Lq: Number, rate: Term) -> None:
    """The end of a finite chain's solution, from the `rate` at which customers enter."""
    if rate.value < 1e-6 * law.birth[0]:  # its subtraction has left too few digits
        rate = law.mean("Σ_{n} λ_n p_n", law.birth)
    admitted = s.measure("throughput", rate)
    _times(s, L, Lq, admitted)
    if c.value < math.inf:
        _utilization(s, admitted, c, mu)
        name, busy = f"Σ_{{n≥{c.name or 1}}} λ_n p_n/λ_{{ef}}", law.states >= c.value
        why = "De los que entran, los que no encuentran ningún servidor libre."
        s.measure("prob_wait", law.mean(name, law.birth * busy, admitted), why)
    law.check(s, admitted)


def _finite_room(s: Sheet, lam: Number, mu: Number, c: Number, room: int) -> None:
    _rates(s, "λ", c)
    law = Law(s, np.full(room, lam.value), _service_rates(mu, c, room))
    blocking = s.measure("blocking", law.last(), "Se pierde quien encuentra $K$ clientes.")
    _flows(s, law, c, mu, *_counts(s, law, c), lam * (1 - blocking))


@solve.register
def _(model: FinitePopulation, s: Sheet) -> None:
    sources = "$M$ fuentes que piden servicio con tasa $λ$ cuando están libres"
    everyone, top = model.population + model.spares, model._most_inside
    room = " y sitio para todas" if top == everyone else " y sitio para $K$"
    _introduce(s, model.name, f"Hay {sources}", model.servers, room)
    if model.spares:
        s.say("Mientras quede alguno de los $Y$ repuestos, siguen funcionando $M$ fuentes.")
    lam, mu = s.given("λ", model.lam), s.given("μ", model.mu)
    c, M = servers_of(s, model.servers), s.given("M", model.population)
    for symbol, value in (("Y", model.spares), ("K", top * (top < everyone))):
        if value:
            s.given(symbol, value)
    if model.lam == 0:
        return _nobody_comes(s, lam, mu)
    s.say(ALWAYS_STABLE)
    _rates(s, "min(M, M+Y-n) λ" if model.spares else "(M-n)λ", c)
    asking = np.minimum(everyone - np.arange(top + 1.0), model.population) * model.lam
    law = Law(s, asking[:-1], _service_rates(mu, c, top))
    L, Lq = _counts(s, law, c)
    if top == everyone:
        rate = law.mean("Σ_{n} λ_n p_n", law.birth) if model.spares else lam * (M - L)
        return _flows(s, law, c, mu, L, Lq, rate)
    why = "Cuentan también las que se pierden, que llegan con tasa $λ_K$."
    offered = s.step("Peticiones", "λ_{of}", law.mean("Σ_{n≤K} λ_n p_n", asking), why)
    why = "No es $p_K$: cada estado pesa según las peticiones que llegan en él."
    lost = s.measure("blocking", Number(asking[-1], indexed("λ", top)) * law.last() / offered, why)
    return _flows(s, law, c, mu, L, Lq, offered * (1 - lost))


@solve.register
def _(model: ErlangA, s: Sheet) -> None:
    patience = " y clientes que abandonan la cola con tasa $θ$"
    _introduce(s, model.name, "Llegadas de Poisson", model.servers, patience)
    lam, mu = s.given("λ", model.lam), s.given("μ", model.mu)
    theta = s.given("θ", model.patience_rate)
    if model.patience_rate == 0 or model.lam == 0 or model.servers == math.inf:
        s.say("Con estos datos nadie abandona, y basta el modelo sin abandonos.")
        return station(s, lam, mu, model.servers, math.inf, model.stable)
    c = servers_of(s, model.servers)
    s.say("Cuanto más larga es la cola, más abandonan: el sistema es estable con cualquier carga.")
    _rates(s, "λ", c, ", más $θ$ por cada cliente en cola")

    def rates(states: int) -> tuple[Floats, Floats]:
        waiting = np.maximum(np.arange(1, states + 1) - c.value, 0)
        return np.full(states, lam.value), _service_rates(mu, c, states) + waiting * theta.value

    law = Law(s, *enough_rates(rates, past=int(c.value)), endless=True)
    L, Lq = _counts(s, law, c)
    s.measure(
        "prob_wait", law.mean(f"Σ_{{n≥{c.name or 1}}} p_n", (law.states >= c.value).astype(float))
    )
    Wq = _times(s, L, Lq, lam, "Por la ley de Little, contando también a los que abandonan.")
    lost = s.measure("abandonment", theta * Wq)
    served = s.measure("throughput", lam * complement(lost), "Solo cuenta a los atendidos.")
    _utilization(s, served, c, mu)
    return s.check("Son los que terminan en los servidores ocupados.", served, mu * (L - Lq))
