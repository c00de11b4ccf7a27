"""Slots, shared channels and TCP, whose results are a few closed forms."""

import math

import numpy as np

from colas.explanations.markovian import LITTLE
from colas.explanations.poisson import from_wait
from colas.explanations.sheet import Sheet, solve
from colas.explanations.terms import Number, Term, exp, log
from colas.networks import FDMA, TDMA, Aloha, TcpFluid, TcpNetwork, TcpRandomLosses
from colas.queues import SlottedQueue


@solve.register
def _(model: SlottedQueue, s: Sheet) -> None:
    s.say("**Cola con ranuras.** En cada ranura llegan $ξ$ paquetes y sale uno, si lo hay.")
    with np.errstate(all="ignore"):  # scipy also works out a skewness, 0/0 for a constant
        mean, variance = float(model.arrivals.mean()), float(model.arrivals.var())
    average = s.given("E[ξ]", mean)
    spread = s.given("Var(ξ)", math.inf if math.isnan(variance) else variance)
    rho = s.step("Carga", "ρ", average, measure="utilization" * model.stable)
    if model.arrivals.sf(1) == 0:
        s.say("Nunca llegan dos juntos: el sistema es estable y nadie espera.")
        L, W = s.measure("L", rho), s.measure("W", Number(1))
        s.check(LITTLE, L, rho * W)
    elif s.verdict(model.stable, rho):
        pairs = s.step("Llegadas simultáneas", "E[ξ(ξ-1)]", spread + rho**2 - rho)
        L = s.measure("L", rho + pairs / (2 * (1 - rho)))
        s.measure("W", L / rho, "Por la ley de Little, en ranuras.")
        s.check("La misma media, escrita con la varianza.", L, rho / 2 + spread / (2 * (1 - rho)))


@solve.register(FDMA)
@solve.register(TDMA)
def _(model: FDMA | TDMA, s: Sheet) -> None:
    share = "una banda" if isinstance(model, FDMA) else "un turno"
    s.say(
        f"**{model.name}.** Hay $M$ fuentes de Poisson, de tasa total $λ$, con {share} para cada "
        "una. La unidad de tiempo es lo que tarda un paquete con el canal entero."
    )
    lam, M = s.given("λ", model.lam), s.given("M", model.sources)
    if not s.verdict(model.stable, lam):
        return
    service = M if isinstance(model, FDMA) else Number(1)
    if isinstance(model, FDMA) and not model.slotted:
        wait, why = lam * M / (2 * (1 - lam)), "Cada fuente es una M/D/1 de servicio $M$."
    else:
        wait, why = M / (2 * (1 - lam)), "La de una M/D/1 de servicio $M$, más medio ciclo."
    Lq, L = from_wait(s, lam, s.measure("Wq", wait, why), service)
    s.check("Los que esperan, más los que se están transmitiendo.", L, Lq + lam * service)


@solve.register
def _(model: Aloha, s: Sheet) -> None:
    s.say(
        f"**{model.name}.** Los intentos son de Poisson, de tasa $G$; el periodo vulnerable, $v$."
    )
    v = s.given("v", 1 if model.slotted else 2)
    if model.capture:
        return s.say(
            "El caudal es $θ(G) = G (e^{-vG/2} + e^{-vG})/2$, y su máximo no tiene forma cerrada. "
            "Tantea valores de $G$, o usa `modelo.best_load` y `modelo.max_throughput`."
        )
    why = "El caudal es $θ(G) = G e^{-vG}$, y su derivada se anula cuando $vG = 1$."
    G = s.measure("best_load", 1 / v, why, symbol="G")
    s.measure("max_throughput", G * exp(-(v * G)), symbol="θ(G)")
    return s.say("Con una tasa de paquetes nuevos mayor que esa, el canal no tiene equilibrio.")


@solve.register
def _(model: TcpFluid, s: Sheet) -> None:
    s.say(f"**TCP {model.variant.title()}, modelo fluido.** Una conexión, en un enlace sin cola.")
    tau, mu = s.given("τ", model.rtt), s.given("μ", model.bandwidth)
    h = s.step("Umbral", "h", mu * tau / 2, "Es la mitad de la ventana que llena el enlace.")
    rounds: Term = h
    sent = 3 * h**2 / 2
    if model.variant == "tahoe":
        rounds, sent = log(h) + h, h - 1 + sent
    period = s.measure("period", tau * rounds, symbol="t_c")
    why = "Los paquetes enviados en un periodo, entre su duración."
    rate = s.measure("throughput", sent / period, why, symbol="r̄")
    s.measure("mean_window", rate * tau, symbol="w̄")


@solve.register
def _(model: TcpRandomLosses, s: Sheet) -> None:
    s.say(
        "**TCP con pérdidas aleatorias.** Distan $X$, de media $m$, "
        "y multiplican la ventana por $ν$."
    )
    if model.autocovariance is not None:
        return s.say(
            "Con pérdidas correlacionadas, el factor $θ$ lleva una serie, $Σ_{k≥1} ν^k c_k$. "
            "`modelo.mean_window` y `modelo.throughput` la suman."
        )
    tau, nu = s.given("τ", model.rtt), s.given("ν", model.nu)
    m, scv = s.given("m", model.interloss.mean), s.given("C_X^2", model.interloss.scv)
    theta = s.step("Factor de forma", "θ", (1 + nu) / (2 * (1 - nu)) + scv / 2)
    window = s.measure("mean_window", theta * m / tau, symbol="w̄")
    s.measure("throughput", window / tau, symbol="r̄")
    return None


@solve.register
def _(model: TcpNetwork, s: Sheet) -> None:
    s.say(
        "**Red de conexiones TCP.** Las tasas y las pérdidas dependen unas de otras, y el punto "
        "fijo se busca con ordenador: usa `modelo.rates` y `modelo.loss_probability`."
    )
