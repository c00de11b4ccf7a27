"""Chapter 8: one server and finite room."""

import math

from colas.explanations.terms import Number
from colas.practice import Draft, amount, family, log
from colas.queues import MM1

# The place, who comes, where they are served, the minutes that it may take, the euros they leave.
SHOPS: list[tuple[str, str, str, list[float], list[int]]] = [
    ("un lavadero", "coches", "un solo túnel", [5, 6, 7.5, 10], [5, 6, 8]),
    ("una barbería", "clientes", "un solo sillón", [12, 15, 20], [10, 12, 15]),
    ("un taller de neumáticos", "vehículos", "un solo elevador", [12, 15, 20], [25, 30, 40]),
    ("un área de servicio", "camiones", "un solo surtidor", [5, 6, 7.5, 10], [12, 15, 20]),
]


def _clear_of_one(load: float) -> bool:
    """Near 1, the closed forms subtract almost equal numbers."""
    return abs(load - 1) > 0.099


def _blocking(d: Draft, heading: str, rho: Number, K: Number, mark: str = "") -> Number:
    if math.isclose(rho.value, 1):
        why = "Con carga 1, todos los estados son igual de probables."
        return d.step(heading, f"P{mark}_b", 1 / (K + 1), why)
    why = "Por PASTA, es la probabilidad de que el sistema esté lleno."
    return d.step(heading, f"P{mark}_b", (1 - rho) * rho**K / (1 - rho ** (K + 1)), why)


def _present(d: Draft, heading: str, rho: Number, K: Number) -> Number:
    if math.isclose(rho.value, 1):
        return d.step(heading, "L", K / 2)
    return d.step(heading, "L", rho / (1 - rho) - (K + 1) * rho ** (K + 1) / (1 - rho ** (K + 1)))


def _open_shop(d: Draft) -> tuple[str, int, float, int, int]:
    """Draw a shop and tell its story."""
    place, who, server, durations, margins = d.pick(SHOPS)
    minutes, places = d.pick(durations), d.pick([2, 3, 4])
    rate = round(d.between(0.7, 1.5, 0.05) * 60 / minutes)
    d.data(rate=rate, minutes=minutes, places=places)
    d.tell(
        f"A {place} con {server} llegan {rate} {who} por hora, según un proceso de Poisson. "
        f"Atender a cada uno lleva un tiempo exponencial de {minutes} minutos de media. Hay sitio "
        f"para que esperen otros {places}; los que no caben se van y no vuelven."
    )
    return who, rate, minutes, places, d.pick(margins)


@family("8-medidas", "Pérdidas y espera con sitio limitado")
def measures(d: Draft) -> None:
    who, lam, minutes, places, _ = _open_shop(d)
    mu, in_queue = 60 / minutes, d.pick([True, False])
    d.require(_clear_of_one(lam / mu))
    d.data(in_queue=in_queue)
    d.hint(
        "La capacidad cuenta al que está en servicio, y la ley de Little, solo a los que entran."
    )

    d.say(
        f"Contamos en horas: en una caben $60/{minutes} = {mu}$ servicios. A las {places} plazas "
        "de espera hay que sumar la del servidor."
    )
    m = d.explain(MM1(lam, mu, capacity=places + 1))
    lost = d.step("Perdidos por hora", "λ_p", m["λ"] * m["blocking"])
    busy = d.step("Utilización", "U", 1 - m["p_0"], "Trabaja siempre que hay alguien.")
    asked, other, number = ("Wq", "W", "Lq") if in_queue else ("W", "Wq", "L")
    time = d.step("El tiempo, en minutos", f"{m[asked].name}'", 60 * m[asked])

    d.ask(
        f"¿Cuántos {who} se pierden por hora?",
        f"{who.capitalize()} perdidos por hora",
        lost,
        (lam * MM1(lam, mu, capacity=places).blocking, "En K falta la plaza del servidor."),
        (m["blocking"], "Esa es la fracción que se pierde; falta pasarla a una tasa."),
        (m["throughput"], "Esos son los que entran."),
    )
    d.ask(
        "¿Qué fracción del tiempo se está atendiendo a alguien?",
        "Fracción del tiempo atendiendo",
        busy,
        (lam / mu, "Esa es la carga ofrecida. Con pérdidas, la utilización es menor."),
        (m["p_0"], "Esa es la fracción del tiempo sin nadie."),
        probability=True,
        ways=[(lam - lost) / mu],
    )
    d.ask(
        "De los que entran, ¿cuántos minutos "
        + (
            "**espera** cada uno, de media, hasta que le llega el turno?"
            if in_queue
            else "pasa dentro cada uno, de media, **entre espera y servicio**?"
        ),
        "Espera media (min)" if in_queue else "Estancia media (min)",
        time,
        (60 * m[number] / lam, "En la ley de Little va la tasa de los que entran."),
        (60 * m[other], "Eso es W, que incluye el servicio." if in_queue else "Falta el servicio."),
        (m[asked], "Eso son horas, y se piden minutos."),
        ways=[60 * m[number] / (lam - lost)],
    )


@family("8-memoria", "Cuánta memoria hace falta, y qué pasa en sobrecarga")
def memory(d: Draft) -> None:
    device, things = d.pick(
        [
            ("Un puerto de un conmutador", "paquetes"),
            ("Una pasarela de sensores", "mensajes"),
            ("Un cortafuegos", "paquetes"),
            ("Un servidor de registro", "avisos"),
        ]
    )
    ms, percent = d.pick([0.5, 1, 2, 2.5, 4, 5]), d.pick([1, 0.5, 0.2, 0.1, 0.01])
    usual, peak = (round(1000 / ms * d.between(*x, 0.05)) for x in [(0.65, 0.9), (1.2, 1.6)])
    d.data(ms=ms, usual=usual, peak=peak, percent=percent)
    d.tell(
        f"{device} despacha {things} de uno en uno, en un tiempo exponencial de {ms} ms de media, "
        f"y descarta los que no caben en su memoria. Recibe {usual} por segundo, según un proceso "
        "de Poisson."
    )
    d.hint("Despeja $K$ con logaritmos y redondea hacia arriba. Nunca sale más de $μ$ por segundo.")

    d.say("Es una cola **M/M/1/K**. Contamos en milisegundos; $ε$ es la pérdida tolerable.")
    lam, more = d.given("λ", usual / 1000), d.given("λ'", peak / 1000)
    mu, loss = d.given("μ", 1 / ms), d.given("ε", percent / 100)
    rho = d.step("Carga", "ρ", lam / mu)
    why = "Al quitar el denominador, $P_b ≤ ε$ queda en $ρ^K ≤ x$. Después se toman logaritmos."
    x = d.step("Capacidad (apartado a)", "x", loss / (1 - rho + loss * rho), why)
    bound = d.step("Capacidad (apartado a)", "K_0", log(x) / log(rho))
    d.require(0.1 < bound.value % 1 < 0.9)  # so that rounded logarithms give the same K
    K = Number(math.ceil(bound.value), "K")
    d.say(f"Hace falta $K ≥ K_0$, así que se redondea hacia arriba: $K = {K}$.")
    over = d.step("Sobrecarga", "ρ'", more / mu, "Con un tope sigue habiendo régimen estacionario.")
    floor = d.step("Suelo de pérdidas", "P_∞", 1 - 1 / over, "Sale como mucho $μ$.")
    lost, L = _blocking(d, "Bloqueo en sobrecarga", over, K), _present(d, "Ocupación", over, K)
    W = d.step(
        "Estancia", "W", L / (more * (1 - lost)), "Por Little, con la tasa de los que entran."
    )
    why = "Las plazas libres son casi una M/M/1 de carga $1/ρ'$, y eso da una aproximación."
    shortcut = d.step("Un atajo", "W_{aprox}", (K - 1 / (over - 1)) / mu, why)
    d.require(math.isclose(shortcut.value, W.value, rel_tol=0.02))

    d.ask(
        f"¿Cuántos {things} deben caber, contando el que está en servicio, para perder como mucho "
        f"el {percent} %?",
        "Capacidad mínima",
        K,
        (K - 1, "No llega: redondea hacia arriba y cuenta el que está en servicio."),
        (math.ceil((log(loss) / log(rho)).value), "Has usado P(N ≥ K) de la cola sin tope."),
        whole=True,
    )
    d.tell(f"Durante una larga sobrecarga, las llegadas suben a {peak} por segundo.")
    d.ask(
        "¿Qué fracción se pierde entonces, como mínimo, por mucha memoria que se ponga?",
        "Pérdida mínima",
        floor,
        (over - 1, "Has dividido el exceso entre lo que se atiende, y no entre lo que llega."),
        (1 / over, "Esa es la fracción que se puede atender."),
        probability=True,
    )
    d.ask(
        "Con la capacidad del apartado a), ¿cuántos milisegundos pasa en el sistema, de media, uno "
        "de los admitidos durante la sobrecarga?",
        "Estancia media (ms)",
        W,
        (L / more, "En la ley de Little va la tasa de los que entran."),
        (W / 1000, "Eso son segundos, y se piden milisegundos."),
        rounded=[shortcut.value],  # the chapter teaches this shortcut
    )


@family("8-ampliar", "Más sitio o más velocidad", long=True)
def enlarge(d: Draft) -> None:
    who, rate, minutes, places, margin = _open_shop(d)
    extra, faster = d.pick([2, 3, 4]), d.pick([20, 25, 50])
    loads = [rate * minutes / 60, rate * minutes / 60 / (1 + faster / 100)]
    d.require(all(_clear_of_one(load) or math.isclose(load, 1) for load in loads))
    d.tell(f"Cada servicio deja {margin} euros de beneficio.")
    d.hint("Solo cambian $K$ o $ρ$. Compara lo que se deja de ganar, más lo que cuesta la mejora.")

    d.say(
        "Es una cola **M/M/1/K**, estable con cualquier carga; $K$ cuenta la plaza del servidor. "
        "Las tasas van por hora, el servicio $S$, en minutos, y el beneficio $b$, en euros."
    )
    lam, S = d.given("λ", rate), d.given("S", minutes)
    K, b = d.given("K", places + 1), d.given("b", margin)
    rho = d.step("Carga", "ρ", lam * S / 60)
    lost = _blocking(d, "Bloqueo", rho, K)
    L = _present(d, "Estancia", rho, K)
    W = d.step("Estancia", "W", 60 * L / (lam * (1 - lost)))
    d.say("En la ley de Little va la tasa de los que entran; el 60 pasa las horas a minutos.")
    today = d.step("Lo que se deja de ganar", "G", b * lam * lost)
    larger = d.step("Con más sitio", "K'", K + extra, "La carga no cambia.")
    roomy = _blocking(d, "Con más sitio", rho, larger, "'")
    lighter = d.step("Con más velocidad", "ρ''", rho / (1 + faster / 100), "Vuelve a valer $K$.")
    quick = _blocking(d, "Con más velocidad", lighter, K, "''")
    rent, lease = (
        max(1, round(margin * rate * (lost - new).value * d.pick([0.4, 0.6, 0.8, 1.3, 1.6])))
        for new in (roomy, quick)
    )
    d.data(margin=margin, extra=extra, faster=faster, rent=rent, lease=lease)
    why = "A lo que se deja de ganar por hora se le suma el precio de cada mejora."
    costs = {
        "Dejarlo como está.": today.value,
        "Ampliar el sitio.": d.step("Decisión", "G'", b * lam * roomy + rent, why).value,
        "Atender más deprisa.": d.step("Decisión", "G''", b * lam * quick + lease).value,
    }
    best, second, worst = sorted(costs, key=costs.__getitem__)
    d.require(costs[second] > 1.03 * costs[best])
    d.say(f"Gana el menor de $G$, $G'$ y $G''$: **{best[:-1].lower()}**.")

    d.ask(
        f"¿Qué fracción de los {who} se pierde?",
        "Fracción perdida",
        lost,
        (MM1(loads[0], 1, capacity=places).blocking, "En K falta la plaza del servidor."),
        (lam * lost, "Esos son los perdidos por hora, no una fracción."),
        probability=True,
    )
    d.ask(
        "¿Cuántos minutos pasa dentro, de media, uno de los que entran, entre espera y servicio?",
        "Estancia media (min)",
        W,
        (60 * L / lam, "En la ley de Little va la tasa de los que entran."),
        (W - S, "Esa es la espera; falta el servicio."),
        (W / 60, "Eso son horas, y se piden minutos."),
    )
    d.ask(
        "¿Cuántos euros por hora se dejan de ganar por los que se van?",
        "Beneficio perdido (€/h)",
        today,
        (b * lam * (1 - lost), "Eso es lo que se gana con los que entran."),
        (b * lost, "Falta multiplicar por las llegadas de una hora."),
    )
    d.tell(
        f"Se estudian dos mejoras, y se hará una como mucho. Añadir {extra} plazas de espera "
        f"cuesta {amount(rent, 'euro')} por hora. Un aparato que sube un {faster} % la tasa de "
        f"servicio cuesta {amount(lease, 'euro')} por hora."
    )
    d.ask(
        "¿Qué fracción se perdería con las plazas nuevas?",
        "Fracción perdida con más sitio",
        roomy,
        (MM1(loads[0], 1, capacity=places + extra).blocking, "En K falta la plaza del servidor.")
        if loads[0] < 1.3  # nearer the floor, one place makes no difference
        else (lost, "Esa es la de hoy: con más plazas baja algo."),
        (1 - roomy, "Esa es la fracción que entra."),
        probability=True,
    )
    d.ask(
        "¿Y con el aparato nuevo, sin añadir plazas?",
        "Fracción perdida con más velocidad",
        quick,
        (
            lost / (1 + faster / 100),
            "El bloqueo no es proporcional a la carga: vuelve a calcularlo.",
        ),
        (MM1(loads[1], 1, capacity=places + 1 + extra).blocking, "Has aplicado las dos mejoras."),
        probability=True,
    )
    advice = "Suma, en cada caso, el beneficio que se pierde y el precio de la mejora."
    d.choose("¿Qué opción deja más beneficio?", "Decisión", best, {second: advice, worst: advice})
