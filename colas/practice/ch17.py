"""Chapter 17: FDMA, TDMA and ALOHA."""

import math

from colas.explanations.terms import Number, Term
from colas.networks.aloha import Aloha
from colas.practice import Draft, amount, exp, family, log

# Where, and who (feminine).
STATIONS = [
    ("En un puerto", "boyas"),
    ("En un parque eólico", "turbinas"),
    ("En una cuenca", "estaciones de aforo"),
    ("En una autopista", "balizas"),
]


@family("17-reparto", "Bandas o turnos")
def fixed_shares(d: Draft) -> None:
    (place, who), stations = d.pick(STATIONS), d.pick([6, 8, 10, 12, 15, 16, 20, 24])
    speed, ms = d.pick([64, 128, 200, 256, 400]), d.pick([5, 10, 20, 25])
    each = d.pick(
        [x for x in (0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15) if x * stations * ms < 700]
    )
    size, load = speed * ms // 8, stations * each * ms / 1000
    d.require(load >= 0.3)
    deadline = 50 * math.ceil(d.pick([1.5, 2, 3]) * ms * (stations / (2 - 2 * load) + 1) / 50)
    d.data(stations=stations, speed=speed, size=size, each=each, deadline=deadline)
    d.tell(
        f"{place}, {stations} {who} comparten un canal de {speed} kbit/s. Cada una genera "
        f"{amount(each, 'paquete')} por segundo, según un proceso de Poisson, todos de {size} "
        "bytes. El retardo de un paquete va desde que se genera hasta que termina de transmitirse."
    )
    d.hint("Toma como unidad lo que tarda un paquete con el canal entero. La carga es la de todas.")

    d.say(
        "Con **reparto fijo**, cada fuente es una cola M/D/1, con ranuras en TDMA. Cada una "
        "genera $g$ paquetes por segundo, de $B$ bytes, y el canal saca $C$ bits por milisegundo."
    )
    M, g, B = d.given("M", stations), d.given("g", each), d.given("B", size)
    C, t = d.given("C", speed), d.given("t", deadline)
    T = d.step("La unidad de tiempo", "T", 8 * B / C, "Un paquete con el canal entero, en ms.")
    a = d.step("Carga", "a", g * T / 1000, "La de una fuente, y la de todas, que es menor que 1.")
    lam = d.step("Carga", "λ", M * a)
    queueing, turn = lam * M / (2 * (1 - lam)), M / (2 * (1 - lam))
    fdma = d.step("FDMA", "W_F", T * (queueing + M), "La transmisión dura $M$ unidades.")
    tdma = d.step("TDMA", "W_T", T * (turn + 1), "Se espera medio ciclo más, y se transmite en 1.")
    d.check("TDMA gana $M/2 - 1$ unidades.", fdma, tdma + T * (M / 2 - 1))
    name = "Cuántas caben"
    why = "La espera puede durar $k$ unidades. Con $x$ fuentes, se despeja en $x/(2(1 - a x)) = k$."
    k = d.step(name, "k", t / T - 1, why)
    exact = d.step(name, "x", 2 * k / (1 + 2 * k * a)).value
    d.require(0.1 < exact % 1 < 0.9)
    d.say(f"Se redondea hacia abajo: caben {int(exact)}.")

    units = "Eso son unidades de tiempo. ¿Cuántos milisegundos dura cada una?"
    d.ask(
        "¿Cuál es el retardo medio si el canal se parte en bandas iguales, una para cada una "
        "(FDMA, sin ranuras)?",
        "Retardo con FDMA (ms)",
        fdma,
        (T * (queueing + 1), "En una banda estrecha, el paquete tarda más en salir."),
        (T * (M + a * M / (2 * (1 - a))), "La carga λ es la de todas las fuentes juntas."),
        (fdma / T, units),
    )
    d.ask(
        "¿Y si se turnan, con una ranura de un paquete por ciclo para cada una (TDMA)?",
        "Retardo con TDMA (ms)",
        tdma,
        (T * (queueing + 1), "Falta la espera hasta el turno propio."),
        (T * (turn + M), "En su ranura, cada fuente usa el canal entero."),
        (tdma / T, units),
    )
    d.ask(
        f"Se van a instalar más {who} iguales, cada una con su ranura. ¿Cuántas puede haber en "
        f"total sin que el retardo medio de TDMA pase de {deadline} ms?",
        f"{who.capitalize()} en total",
        int(exact),
        (int(exact) + 1, "Con ese número ya se pasa del plazo: redondea hacia abajo."),
        (int(2 * k.value * (1 - load)), "Con más fuentes crece también la carga."),
        whole=True,
    )


def _iterates(values: list[float]) -> str:
    return ", ".join(f"{x:.3f}" for x in values) + "…"


def _equilibria(d: Draft, lam: Term, v: int) -> tuple[Term, Term]:
    """The two roots of G·exp(−vG) = λ, as a calculator finds them."""
    low, high = [lam.value], [2 / v]
    for _ in range(4):
        low.append(lam.value * math.exp(v * low[-1]))
        high.append(math.log(high[-1] / lam.value) / v)
    roots = Aloha(slotted=v == 1).equilibria(lam.value)
    G1, G2 = Number(roots[0], "G_1"), Number(roots[1], "G_2")
    why = (
        f"Es la raíz menor de $G e^{{-{'2' * (v == 2)}G}} = λ$. Itera la fórmula de abajo desde "
        f"$λ$, hasta que se repita: {_iterates(low)}"
    )
    d.step("Equilibrio estable", G1, lam * exp(v * G1), why)
    why = f"Para la raíz mayor, despeja la $G$ del exponente e itera: {_iterates(high)}"
    return G1, d.step("El otro equilibrio", G2, log(G2 / lam) / v, why)


@family("17-aloha", "Transmitir sin permiso")
def aloha(d: Draft) -> None:
    (place, who), slotted = d.pick(STATIONS), d.pick([True, False])
    ms, every = d.pick([20, 25, 40, 50, 80]), d.pick([5, 8, 10, 12, 15, 20])
    v, pause = 1 if slotted else 2, d.pick([10, 20, 25, 40, 50])
    fit = 1000 * every / ms / (v * math.e)
    stations = 5 * round(d.between(0.55, 0.85, 0.05) * fit / 5)
    # The count must be the same from 0.368 or 0.184 as from e.
    d.require(30 <= fit <= 250 and int(fit) == int(fit * 0.368 * math.e) and stations < 0.88 * fit)
    d.data(stations=stations, ms=ms, every=every, slotted=slotted)
    d.data(retry=1 / pause if slotted else pause * ms)
    d.tell(
        f"{place}, {stations} {who} comparten un canal de radio. Cada una genera al azar un "
        f"paquete de {ms} ms cada {every} s de media, y lo envía sin escuchar antes, "
        + (
            "al empezar la siguiente ranura de un reloj común; en cada ranura cabe justo uno. Si "
            "dos coinciden se pierden, y cada paquete pendiente se reenvía en cada ranura con "
            f"probabilidad {1 / pause}."
            if slotted
            else "en ese mismo instante. Si dos se solapan se pierden, y cada paquete pendiente "
            f"se reenvía tras un tiempo exponencial de {pause * ms} ms de media."
        )
        + " Supón que los intentos, nuevos y repetidos, forman un proceso de Poisson."
    )
    d.hint("¿Cuánto dura el periodo vulnerable? No confundas el tráfico nuevo con los intentos.")

    d.say(
        f"Es **ALOHA {'ranurado' if slotted else 'puro'}**. La unidad de tiempo es un paquete, "
        f"y el periodo vulnerable dura {v}. Cada pendiente reintenta con tasa $r$ por unidad"
        + ("." if slotted else f", que es ${ms}/{pause * ms}$.")
    )
    M, r = d.given("M", stations), d.given("r", 1 / pause)
    a = d.step("Tráfico nuevo", "a", Term("/", ms / 1000, every), "El de una fuente, y el total.")
    lam = d.step("Tráfico nuevo", "λ", M * a)
    why = f"El caudal no pasa de ${'1/e = 0.3679' if slotted else '1/(2e) = 0.1839'}$."
    d.step("Cuántas caben", "x", 1 / (v * math.e) / a, why)
    d.say(f"Se redondea hacia abajo: caben {int(fit)}.")
    G1, G2 = _equilibria(d, lam, v)
    why = "Es el inverso de la probabilidad de éxito, y también $G_1/λ$."
    sent = d.step("Transmisiones por paquete", "N", exp(v * G1), why)
    why = "Con $n$ pendientes, $G = λ + n r$. Pasado $G_2$, los pendientes tienden a crecer."
    threshold = d.step("Umbral", "n", (G2 - lam) / r, why)

    d.ask(
        f"¿Cuántas {who} como estas podría haber, como máximo, sin superar el caudal máximo?",
        f"{who.capitalize()} como máximo",
        int(fit),
        (int(fit) + 1, "Con ese número ya se supera el máximo: redondea hacia abajo."),
        (int(fit / 2 if slotted else 2 * fit), "Revisa cuánto dura el periodo vulnerable."),
        (int(1 / (v * a.value) + 1e-9), "Has usado la mejor G, que incluye las repeticiones."),
        whole=True,
    )
    d.ask(
        f"Con las {stations} que hay, y en el equilibrio estable, ¿cuántas veces se transmite de "
        "media cada paquete, contando la primera?",
        "Transmisiones por paquete",
        sent,
        (exp(v * lam), "También se choca con los reintentos: G no es λ."),
        (G2 / lam, "Ese es el otro equilibrio, el inestable."),
        (G1, "Esa es la tasa de intentos; falta dividir entre la de paquetes nuevos."),
        ways=[G1 / lam],
    )
    d.ask(
        "¿A partir de cuántos paquetes pendientes tiende la red al colapso? Da el valor del "
        "equilibrio inestable, sin redondearlo a un entero.",
        "Umbral de pendientes",
        threshold,
        (G2 / r, "Parte de los intentos son paquetes nuevos, no pendientes."),
        ((G1 - lam) / r, "Ese es el equilibrio estable; el umbral es la otra raíz."),
    )
