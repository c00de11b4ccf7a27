"""Poisson arrivals and any service: M/G/1, batches, vacations and priorities."""

import math

from colas.distributions import Deterministic, Distribution
from colas.explanations.laws import mean, moments
from colas.explanations.markovian import LITTLE, erlang_c
from colas.explanations.sheet import Sheet, indexed, solve
from colas.explanations.terms import Number, Term, add, total
from colas.queues import MG1, BatchArrivals, Priority, Vacations

RESIDUAL = "Es lo que le falta, de media, al servicio en curso cuando llega un cliente."
AHEAD = "Quien llega espera el residual y un servicio por cada cliente en cola"


def from_wait(s: Sheet, lam: Number, Wq: Number, service: Term) -> tuple[Number, Number]:
    """W, Lq and L, of which it returns the last two."""
    W = s.measure("W", Wq + service)
    return s.measure("Lq", lam * Wq, LITTLE), s.measure("L", lam * W)


@solve.register
def _(model: MG1, s: Sheet) -> None:
    s.say(f"**{model.name}.** Llegadas de Poisson, un servidor y cola ilimitada.")
    mg1(s, s.given("λ", model.lam), model.service, model.stable)


def mg1(s: Sheet, lam: Number, service: Distribution, stable: bool) -> None:
    ES, ES2 = moments(s, "Servicio", "S", service)
    rho = s.step("Carga", "ρ", lam * ES, measure="utilization" * stable)
    if s.verdict(stable, rho):
        Wq = s.measure("Wq", lam * ES2 / (2 * (1 - rho)), "Por la fórmula de Pollaczek–Khinchine.")
        Lq, _ = from_wait(s, lam, Wq, ES)
        s.check(f"{AHEAD}.", Wq, lam * ES2 / 2 + Lq * ES)


@solve.register
def _(model: BatchArrivals, s: Sheet) -> None:
    s.say(f"**{model.name}.** Llegan lotes de $X$ clientes, y un servidor los atiende uno a uno.")
    lam = s.given("λ", model.lam)
    size = Deterministic(model.size) if isinstance(model.size, int) else model.size
    EX, EX2 = moments(s, "Tamaño del lote", "X", size)
    ES, ES2 = moments(s, "Servicio", "S", model.service)
    rate = s.step("Tasa de clientes", "λ_c", lam * EX, measure="throughput" * model.stable)
    rho = s.step("Carga", "ρ", rate * ES, measure="utilization" * model.stable)
    if s.verdict(model.stable, rho):
        why = "Son los que un cliente tiene delante en su propio lote, de media."
        mates = s.step("Compañeros de lote", "m", (EX2 / EX - 1) / 2, why)
        Wq = s.measure("Wq", (rate * ES2 / 2 + mates * ES) / (1 - rho))
        Lq, _ = from_wait(s, rate, Wq, ES)
        s.check(f"{AHEAD} o delante en su lote.", Wq, rate * ES2 / 2 + (Lq + mates) * ES)


@solve.register
def _(model: Vacations, s: Sheet) -> None:
    visit = "a los que encuentra al volver (con compuerta)"
    s.say(
        f"**{model.name}.** Llegadas de Poisson y un servidor, que se toma una vacación $V$ tras "
        f"atender {visit if model.gated else 'hasta vaciar la cola (régimen exhaustivo)'}."
    )
    lam = s.given("λ", model.lam)
    ES, ES2 = moments(s, "Servicio", "S", model.service)
    EV, EV2 = moments(s, "Vacación", "V", model.vacation)
    rho = s.step("Carga", "ρ", lam * ES, measure="utilization" * model.stable)
    if not s.verdict(model.stable, rho):
        return
    cycle = s.step("Ciclo medio", "E[C]", EV / (1 - rho))
    s.step("Clientes que encuentra al volver", "E[Q]", lam * (cycle if model.gated else EV))
    wait = lam * ES2 / (2 * (1 - rho)) + EV2 / (2 * EV)
    why = "La de M/G/1, más el residual de una vacación"
    if model.gated:
        wait, why = wait + rho * EV / (1 - rho), f"{why} y lo que añade la compuerta"
    Wq = s.measure("Wq", wait, f"{why}.")
    Lq, _ = from_wait(s, lam, Wq, ES)
    ahead = lam * ES2 / 2 + (1 - rho) * EV2 / (2 * EV) + Lq * ES
    why = (
        "Quien llega espera el residual, de un servicio o de una vacación, y a los que hay en cola"
    )
    if model.gated:
        ahead, why = (
            ahead + rho * EV,
            f"{why}; si llega en una visita, también la vacación siguiente",
        )
    s.check(f"{why}.", Wq, ahead)


@solve.register
def _(model: Priority, s: Sheet) -> None:
    rule = "Un servicio empezado nunca se interrumpe."
    if model.preemptive:
        rule = "Cada clase interrumpe a las siguientes, que luego reanudan su servicio."
    who = "un servidor" if model.servers == 1 else "$c$ servidores"
    s.say(f"**{model.name}.** Llegadas de Poisson y {who}. La clase 0 va primero. {rule}")
    if model.servers > 1:
        return _several_servers(s, model)
    classes = range(len(model.lams))
    lam = [s.given(indexed("λ", k), model.lams[k]) for k in classes]
    laws = [
        moments(s, f"Servicio de la clase {k}", indexed("S", k), model.services[k]) for k in classes
    ]
    ES, ES2 = zip(*laws, strict=True)
    loads = "utilization" * model.stable
    rho = [s.step("Cargas", indexed("ρ", k), lam[k] * ES[k], measure=loads) for k in classes]
    sigma = [Number(0)]  # entry k is the load above class k
    for k in classes:
        term = sigma[k] + rho[k] if k else rho[k]
        sigma.append(s.step("Cargas acumuladas", indexed("σ", k), term))

    served = sum(Priority(model.lams[: k + 1], model.services[: k + 1]).stable for k in classes)
    rates = lam[:served]
    if model.stable or not served:
        if not s.verdict(model.stable, sigma[max(served, 1)]):
            return
    else:
        s.say(
            f"Como ${sigma[served + 1].name} ≥ 1$, el sistema es **inestable**: desde la clase "
            f"{served}, la espera es infinita. Las anteriores conservan una espera finita."
        )
        why = f"La clase {served} se queda con todo el tiempo que le dejan."
        left = (1 - sigma[served]) / ES[served]
        rates.append(s.step("Caudal de la clase saturada", indexed("λ_{ef}", served), left, why))

    def residual(symbol: str, count: int, name: str, why: str) -> Number:
        work = [rates[i] * ES2[i] / 2 for i in range(count)]
        return s.step("Trabajo residual", symbol, total(name, work), why)

    def each(measure: str, terms: list[Term], why: str = "") -> list[Number]:
        return s.each(measure, terms + [Number(math.inf)] * (len(classes) - len(terms)), why)

    free = [(1 - sigma[k]) * (1 - sigma[k + 1]) for k in range(served)]
    if model.preemptive:
        why = "A cada clase solo le estorban la suya y las anteriores."
        R = [
            residual(f"E[R_{{{k}}}]", k + 1, f"Σ_{{i≤{k}}} λ_i E[S_i^2]/2", why)
            for k in range(served)
        ]
        why = "Su servicio, alargado por las interrupciones, más la espera hasta empezarlo."
        W = each("W", [ES[k] / (1 - sigma[k]) + R[k] / free[k] for k in range(served)], why)
        waits = [W[k] - ES[k] for k in range(served)]
        for k in range(served):
            if waits[k].value < 1e-3 * W[k].value:  # the same, with nothing to cancel
                waits[k] = R[k] / free[k] + (sigma[k] * ES[k] / (1 - sigma[k]) if k else 0)
        Wq = each("Wq", waits, "Incluye las interrupciones.")
    else:
        why = RESIDUAL + " Cada clase cuenta con su caudal." * (not model.stable)
        name = f"Σ_{{i}} {'λ_i' if model.stable else 'λ_{ef,i}'} E[S_i^2]/2"
        R = [residual("E[R]", len(rates), name, why)]
        Wq = each("Wq", [R[0] / free[k] for k in range(served)], "Por la fórmula de Cobham.")
        W = each("W", [Wq[k] + ES[k] for k in classes])
    Lq = each("Lq", [lam[k] * Wq[k] for k in classes], "Por la ley de Little, clase a clase.")
    each("L", [lam[k] * W[k] for k in classes])

    if model.preemptive or not model.stable:
        return s.check(f"En la clase 0, {AHEAD.lower()} de su clase.", Wq[0], R[0] + Lq[0] * ES[0])
    name, why = "Ley de conservación", "La suma de las $ρ_k W_{q,k}$ no depende del orden."
    conserved = s.step(
        name, "Σρ_k W_{q,k}", sigma[-1] * R[0] / (1 - sigma[-1]), why, "conserved_wait"
    )
    weighted = total(conserved.name, [rho[k] * Wq[k] for k in classes])
    return s.check("La misma suma, con las esperas halladas.", conserved, weighted)


def _several_servers(s: Sheet, model: Priority) -> None:
    classes, c = range(len(model.lams)), s.given("c", model.servers)
    lam = [s.given(indexed("λ", k), model.lams[k]) for k in classes]
    if model._one_exponential:
        ES = [mean(s, "Servicio", "S", model.services[0])] * len(lam)
    else:
        ES = [
            mean(s, f"Servicio de la clase {k}", f"S_{{{k}}}", model.services[k]) for k in classes
        ]
    a, sigma = [Number(0)], [Number(0)]  # entry k is for the classes above k
    for k in classes:
        a.append(s.step("Tráfico acumulado", indexed("a", k), add([a[k], lam[k] * ES[k]])))
    sigma += [s.step("Cargas acumuladas", indexed("σ", k), a[k + 1] / c) for k in classes]
    served = model._stable_classes
    s.verdict(model.stable, sigma[min(served + 1, len(lam))])
    if not served:
        return None
    if not model.stable:
        s.say(f"Las clases anteriores a la {served} conservan una espera finita.")
    if not model._one_exponential:
        return s.give_up(
            "Con varios servidores, solo hay fórmula si todas las clases tienen el mismo servicio "
            "exponencial."
        )

    waits: list[Term] = []
    if model.preemptive:
        s.say("Las clases de la 0 a la $k$ no notan a las demás: forman una M/M/c, con cola $Q_k$.")
        Q = [Number(0)]
        for k in range(served):
            C = erlang_c(s, a[k + 1], c, sigma[k + 1], k, f" con las clases hasta la {k}")
            load = sigma[k + 1]
            Q.append(s.step(f"Cola hasta la clase {k}", indexed("Q", k), load * C / (1 - load)))
            if Q[k].value > (1 - 1e-7) * Q[k + 1].value or not lam[k].value:
                return s.give_up(f"La clase {k} añade tan poca cola que la resta no deja cifras.")
            waits.append((Q[k + 1] - Q[k]) / lam[k])
        why = "La cola que añade cada clase, entre su tasa. Incluye las interrupciones."
    else:
        C = erlang_c(s, a[-1], c, sigma[-1], measure="") if model.stable else Number(1)
        why = "Si están todos ocupados, el primero queda libre en $E[S]/c$ de media."
        R = s.step("Tiempo residual", "E[R]", C * ES[0] / c, why)
        waits = [R / ((1 - sigma[k]) * (1 - sigma[k + 1])) for k in range(served)]
        why = "Por la fórmula de Cobham."
    Wq = s.each("Wq", waits + [Number(math.inf)] * (len(lam) - served), why)
    W = s.each("W", [Wq[k] + ES[k] for k in classes])
    Lq = s.each("Lq", [lam[k] * Wq[k] for k in classes], LITTLE)
    L = s.each("L", [lam[k] * W[k] for k in classes])
    if model.preemptive or not model.stable:
        return s.check("En la clase 0, los que esperan más los atendidos.", L[0], Lq[0] + a[1])
    why = "El orden no cambia la cola total, que es la de una M/M/c."
    whole = s.step("Cola total", "L_q", total("Σ_{k} L_{q,k}", Lq))
    return s.check(why, whole, sigma[-1] * C / (1 - sigma[-1]))
