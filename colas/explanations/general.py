"""Arrivals that need not be Poisson: G/M/1, and the cases of G/G/c that have a formula."""

import math

import numpy as np

from colas.distributions import Distribution, Moments
from colas.explanations import laws
from colas.explanations.markovian import ADMITTED, ALWAYS_STABLE, LITTLE, servers_of, station
from colas.explanations.poisson import from_wait, mg1
from colas.explanations.sheet import Sheet, indexed, solve
from colas.explanations.terms import MOST_TERMS, Number, Term, add, complement, named, total
from colas.queues import GM1, GGc
from colas.queues.laws import integrable, is_exponential, poisson_tails, prob_uninterrupted

NO_FORMULA = "No hay una fórmula exacta para la espera de este sistema."


def _arrival_rate(s: Sheet, gaps: Distribution) -> tuple[Number, Number]:
    EX = laws.mean(s, "Llegadas", "X", gaps)
    return EX, s.step("Llegadas", "λ", 1 / EX)


@solve.register
def _(model: GM1, s: Sheet) -> None:
    s.say(f"**{model.name}.** Huecos $X$ independientes entre llegadas, y un servidor exponencial.")
    _gm1(s, model.interarrival, s.given("μ", model.mu), model.capacity, model.stable)


def _gm1(s: Sheet, gaps: Distribution, mu: Number, capacity: float, stable: bool) -> None:
    if capacity < math.inf:
        s.given("K", capacity)
        s.say(ALWAYS_STABLE)
    EX, lam = _arrival_rate(s, gaps)
    if capacity == math.inf:
        rho = s.step("Carga", "ρ", lam / mu, measure="utilization" * stable)
        if not s.verdict(stable, rho):
            return None
    if isinstance(gaps, Moments) and gaps.variance:
        return s.say(
            "La media y la varianza no bastan: hace falta la transformada de $X$. Elige una ley "
            "completa, como `Gamma`, que también te deja usar `simulate(modelo)`."
        )
    gaps = integrable("interarrival", gaps)
    if capacity < math.inf:
        return _gm1_with_room(s, gaps, EX, lam, mu, int(capacity))

    name, why = "Raíz", "Hay que resolver $σ = X^*(s)$, con $s = μ(1-σ)$. Itera desde $σ_0 = 0$."
    guess = s.step(name, "σ_1", laws.transform(gaps, EX, mu), why)
    at = s.step(name, "s", mu * (1 - guess))
    s.step(name, "σ_2", laws.transform(gaps, EX, at))
    sigma = Number(_root(gaps, mu.value), "σ")
    s.say("Sigue hasta que el valor se repita. La última vuelta es:")
    at = s.step(name, "s", mu * (1 - sigma))
    s.step(name, sigma, laws.transform(gaps, EX, at), measure="prob_wait")
    why = "Las llegadas ven una M/M/1 con $σ$ en lugar de $ρ$: $q_n = (1-σ)σ^n$."
    _, L = from_wait(s, lam, s.measure("Wq", sigma / (mu * (1 - sigma)), why), 1 / mu)
    why = "El sistema está ocupado una fracción $ρ$ del tiempo, con $1/(1-σ)$ clientes de media."
    return s.check(why, L, rho / (1 - sigma))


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


def _found(s: Sheet, gaps: Distribution, mu: Number, b0: Number, K: int) -> list[Number]:
    """The law of the number of customers that an arrival finds."""
    tails = poisson_tails(gaps, mu.value, K)[0]
    weights, short = np.append(np.zeros(K), 1.0), K < MOST_TERMS
    for n in range(K, 0, -1):
        weights[n - 1] = (
            float(weights[n:] @ np.append(tails[1 : K - n + 1], tails[K - n])) / b0.value
        )
        if not short:
            weights /= max(weights[n - 1], 1)
    s.heading(
        "Pesos",
        "En un hueco caben $j$ servicios con probabilidad $b_j = E[e^{-μX} (μX)^j/j!]$, y más de "
        "$j$ con $h_j = 1 - b_0 - … - b_j$. En la cadena que ven las llegadas, lo que sube por un "
        "corte, $w_{n-1} b_0$, es igual a lo que baja. Despeja los pesos desde el último.",
    )
    if not short:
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


@solve.register
def _(model: GGc, s: Sheet) -> None:
    gaps, service, c, K = model.interarrival, model.service, model.servers, model.capacity
    poisson, memoryless = is_exponential(gaps), is_exponential(service)
    preemptive = model.discipline in ("ps", "lifo-preemptive")
    s.say(f"**{model.name}.** Los huecos $X$ y los servicios $S$ son independientes.")
    if preemptive:
        rule = "procesador compartido" if model.discipline == "ps" else "LIFO con interrupción"
        s.say(f"La disciplina es {rule}, y la espera es la estancia menos el servicio.")
        s.omitted.add("prob_wait")
    elif model.discipline != "fifo":
        s.say("El orden de atención no cambia las medias: sirven las fórmulas de FIFO.")

    if poisson and (memoryless or c == K or preemptive):
        if not memoryless:
            when = "con esta disciplina" if preemptive else "sin cola"
            s.say(f"Con llegadas de Poisson y {when}, del servicio solo importa la media.")
        station(s, s.given("λ", 1 / gaps.mean), s.given("μ", 1 / service.mean), c, K, model.stable)
    elif poisson and (c, K) == (1, math.inf):
        mg1(s, s.given("λ", 1 / gaps.mean), service, model.stable)
    elif memoryless and c == 1:
        if preemptive:
            s.say("Con servicio exponencial, interrumpir no cambia el número de clientes.")
        _gm1(s, gaps, s.given("μ", 1 / service.mean), K, model.stable)
    else:
        _any_laws(s, model, preemptive)


def _any_laws(s: Sheet, model: GGc, preemptive: bool) -> None:
    """What can be said with no exponential law to lean on."""
    gaps, service, servers = model.interarrival, model.service, model.servers
    c = servers_of(s, servers)
    _, lam = _arrival_rate(s, gaps)
    ES = laws.mean(s, "Servicio", "S", service)
    a = s.step("Tráfico ofrecido", "a", lam * ES)
    clockwork = gaps.variance == service.variance == 0
    if servers == math.inf or (clockwork and GGc(gaps, service, servers).stable):
        s.say("Cada llegada encuentra un servidor libre: el sistema es estable y nadie espera.")
        W, L = s.measure("W", ES), s.measure("L", a, "Son los servidores ocupados.")
        return s.check(LITTLE, L, lam * W)
    if model.capacity < math.inf:
        s.say(ALWAYS_STABLE)
        if model.capacity > servers:
            return s.give_up(NO_FORMULA)
        W = s.measure("W", ES, "Quien entra no espera.")
        if not clockwork:
            return s.give_up("No hay una fórmula exacta para el bloqueo de este sistema.")
        why = "Un servidor acepta una de cada $m$ llegadas: es $a$, redondeado hacia arriba."
        m = s.step("Llegadas por servicio", "m", Number(math.ceil(a.value * (1 - 1e-15))), why)
        admitted = s.measure("throughput", lam * (1 - s.measure("blocking", 1 - c / m)))
        L = s.measure("L", a * c / m)
        return s.check(ADMITTED, L, admitted * W)
    rho = s.step("Carga", "ρ", a / c, measure="utilization" * model.stable)
    if not s.verdict(model.stable, rho):
        return None
    if servers == 1 and not preemptive:
        spread = (Number(gaps.scv, "C_X^2") + Number(service.scv, "C_S^2")) / 2
        why = "Solo es una aproximación, mejor cuanto mayor es la carga."
        s.step("Fórmula de Kingman", "W_{q,aprox}", rho / (1 - rho) * spread * ES, why, "approx_Wq")
    return s.give_up(NO_FORMULA + " `modelo.approx_Wq` da una aproximación." * (servers > 1))
