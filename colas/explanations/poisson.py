"""One server with Poisson arrivals and any service: M/G/1, vacations and priorities."""

import math

from colas.distributions import Distribution
from colas.explanations.laws import moments
from colas.explanations.markovian import LITTLE
from colas.explanations.sheet import Sheet, indexed, solve
from colas.explanations.terms import Number, Term, total
from colas.queues import MG1, Priority, Vacations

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
    s.say(f"**{model.name}.** Llegadas de Poisson y un servidor. La clase 0 va primero. {rule}")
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
        terms = terms + [Number(math.inf)] * (len(classes) - len(terms))
        return [s.measure(measure, term, why, k) for k, term in enumerate(terms)]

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
