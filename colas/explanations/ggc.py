"""The cases of G/G/c that have a formula."""

import math

import numpy as np

from colas.distributions import Distribution
from colas.explanations import laws
from colas.explanations.general import arrival_rate, cut_weights, gm1, iterate
from colas.explanations.markovian import ADMITTED, ALWAYS_STABLE, LITTLE, servers_of, station
from colas.explanations.poisson import from_wait, mg1
from colas.explanations.sheet import Sheet, indexed, solve
from colas.explanations.terms import MOST_TERMS, Number, Term, add, series, total
from colas.queues import GGc
from colas.queues.laws import integrable, is_exponential, only_two_moments, poisson_tails

NO_FORMULA = "No hay una fórmula exacta para la espera de este sistema."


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
        gm1(s, gaps, s.given("μ", 1 / service.mean), K, model.stable)
    elif poisson and c == 1 and not only_two_moments(service):
        _mg1_with_room(s, s.given("λ", 1 / gaps.mean), integrable("service", service), int(K))
    else:
        _any_laws(s, model, preemptive)


def _any_laws(s: Sheet, model: GGc, preemptive: bool) -> None:
    """What can be said with no exponential law to lean on."""
    gaps, service, servers = model.interarrival, model.service, model.servers
    c = servers_of(s, servers)
    EX, lam = arrival_rate(s, gaps)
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
    if is_exponential(gaps) and service.variance == 0:
        return _crommelin(s, lam, ES, a, c)
    if is_exponential(service) and not only_two_moments(gaps):
        return _takacs(s, integrable("interarrival", gaps), EX, lam, ES, c)
    if servers == 1 and not preemptive:
        spread = (Number(gaps.scv, "C_X^2") + Number(service.scv, "C_S^2")) / 2
        why = "Solo es una aproximación, mejor cuanto mayor es la carga."
        s.step("Fórmula de Kingman", "W_{q,aprox}", rho / (1 - rho) * spread * ES, why, "approx_Wq")
    return s.give_up(NO_FORMULA + " `modelo.approx_Wq` da una aproximación." * (servers > 1))


def _mg1_with_room(s: Sheet, lam: Number, service: Distribution, K: int) -> None:
    """The chain that departures leave, solved upwards from the empty system one cut at a time."""
    s.given("K", K)
    s.say(ALWAYS_STABLE)
    ES = laws.mean(s, "Servicio", "S", service)
    rho = s.step("Carga", "ρ", lam * ES)
    why = "Es la probabilidad de que no llegue nadie durante un servicio."
    a0 = s.step("Servicio sin llegadas", "a_0", laws.transform(service, ES, lam, "S"), why)
    tails, beyond = poisson_tails(service, lam.value, K - 1)
    s.heading(
        "Pesos",
        "En un servicio llegan $j$ con probabilidad $a_j = E[e^{-λS} (λS)^j/j!]$, y más de $j$ con "
        "$h_j = 1 - a_0 - … - a_j$. En la cadena que dejan las salidas, lo que baja por un corte, "
        "$w_n a_0$, es igual a lo que sube.",
    )
    if K < MOST_TERMS:
        h = [s.step("Pesos", indexed("h", j), Number(x)) for j, x in enumerate(tails)]
        w = [s.step("Pesos", "w_0", Number(1))]
        for n in range(1, K):
            up = [w[i] * h[n - max(i, 1)] / a0 for i in range(n)]
            w.append(s.step("Pesos", indexed("w", n), add(up)))
        whole = s.step("Lo que dejan las salidas", "Σw", add(w))
        q = [s.step("Lo que dejan las salidas", indexed("π", n), w[n] / whole) for n in range(K)]
    else:
        s.say("Son demasiados para escribirlos: al dividirlos entre su suma dan las $π_n$.")
        left = cut_weights(tails, a0.value)[::-1]
        q = [Number(x, indexed("π", n)) for n, x in enumerate(left / left.sum())]
    why = "En el tiempo, $p_n = π_n/m$ para $n < K$, y el resto es $p_K$."
    m = s.step("Llegadas por cliente admitido", "m", q[0] + rho, why)
    full = 1 - 1 / m
    if full.value < 1e-6:  # count those who do not fit, instead of subtracting
        excess = np.append(tails, beyond)[::-1].cumsum()
        lost = sum(x.value * excess[max(n - 1, 0)] for n, x in enumerate(q))
        full = Number(lost, "m-1") / m
    blocking, admitted = s.measure("blocking", full), s.measure("throughput", lam / m)
    terms = [(n - 1) * q[n] / m for n in range(2, K)]
    Lq = s.measure("Lq", total("Σ_{n} (n-1) p_n", [*terms, (K - 1) * blocking]))
    W = s.measure("W", s.measure("Wq", Lq / admitted, ADMITTED) + ES)
    L = s.measure("L", admitted * W)
    s.check("Los que esperan, más la ocupación del servidor.", L, Lq + rho / m)


def _crommelin(s: Sheet, lam: Number, ES: Number, a: Number, c: Number) -> None:
    from scipy.special import gammainc

    rho = a.value / c.value
    decay = c.value * (rho - 1 - math.log(rho))
    if decay < 1e-4:
        return s.give_up("Con una carga tan alta, la serie de Crommelin es demasiado larga.")
    k = np.arange(1, 2 + 25 / decay)
    offered, served = k * a.value, k * c.value
    excess = a.value * gammainc(served, offered) - c.value * gammainc(served + 1, offered)
    why = (
        "En $k$ servicios llegan $A_k$ clientes, una Poisson de media $ka$, y salen como mucho "
        "$kc$. Cada término es $e_k = E[max(A_k - kc, 0)]/k$."
    )
    added = series("Σ_{k} e_k", lambda i: Number(excess[i]), excess.clip(0), start=0)
    Lq = s.step("Serie de Crommelin", "L_q", added, why, "Lq")
    W = s.measure("W", s.measure("Wq", Lq / lam, LITTLE) + ES)
    return s.check("Los que esperan, más los atendidos.", s.measure("L", lam * W), Lq + a)


def _takacs(s: Sheet, gaps: Distribution, EX: Number, lam: Number, ES: Number, c: Number) -> None:
    mu = s.step("Servicio", "μ", 1 / ES)
    full = s.step("Servicio", "μ_c", c * mu)
    sigma, name = iterate(s, gaps, EX, full), "Fórmula de Takács"
    s.heading(
        name,
        "Para $j$ de 1 a $c$, toma $f_j = X^*(jμ)$ y $r_j = (c(1-f_j) - j)/(c(1-σ) - j)$, o su "
        "límite si da 0/0. Desde $g_0 = 1$, sigue $g_j = g_{j-1} (c-j+1)(1-f_j)/(j f_j)$.",
    )

    def line(symbol: str, term: Term) -> Number:
        return s.step(name, indexed(symbol, j), term) if c.value <= 4 else Number(term.value)

    g, terms = Number(1), []
    for j in range(1, int(c.value) + 1):
        f = line("f", laws.transform(gaps, EX, Number(j * mu.value, f"{j}μ" if j > 1 else "μ")))
        g = line("g", g * (c - (j - 1)) * (1 - f) / (j * f))
        if abs(c.value * (1 - sigma.value) - j) > 1e-5:
            r = line("r", (c * (1 - f) - j) / (c * (1 - sigma) - j))
        elif sigma.value < 1e-5 and j == c.value:  # f and σ are both tiny, and cancel nothing
            r = line("r", f / sigma)
        else:
            step = 1e-6 * mu.value
            middle = (j * mu.value + full.value * (1 - sigma.value)) / 2
            r = line("r", Number(1 + full.value * gaps.lst(middle + 1j * step).imag / step))
        terms.append(g * r / (1 - f))
    whole = s.step(name, "D", total("Σ_{j} g_j r_j/(1-f_j)", terms))
    waits = s.measure("prob_wait", 1 / (1 + (1 - sigma) * whole))
    why = "Quien espera lo hace un tiempo exponencial de tasa $cμ(1-σ)$."
    Lq, L = from_wait(s, lam, s.measure("Wq", waits / (full * (1 - sigma)), why), ES)
    s.check("Los que esperan, más los atendidos.", L, Lq + lam * ES)
