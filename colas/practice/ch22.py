"""Chapter 22: from a statement to its chain."""

from collections.abc import Callable

from colas.explanations.terms import Number, Term, add, total
from colas.practice import Draft, amount, family
from colas.practice.weights import weigh

# The owner, its machines, and the days that a repair may take.
FLEETS: list[tuple[str, str, list[int]]] = [
    ("Un servicio de emergencias", "ambulancias", [2, 3, 4, 5]),
    ("Una mina", "perforadoras", [4, 6, 8, 10]),
    ("Una lavandería de hospital", "secadoras", [1, 2, 3]),
    ("Un aeropuerto", "barredoras", [2, 4, 5, 6]),
]
# The place, who comes, and the minutes that a task may take.
SHOPS: list[tuple[str, str, list[int]]] = [
    ("un taller de bicicletas", "clientes", [10, 12, 15, 20, 30]),
    ("un punto de vacunación", "pacientes", [3, 4, 5, 6, 10]),
    ("un control de mercancías", "camiones", [5, 6, 10, 12, 15]),
]

# All the weights; of those who are turned away, all and the most obvious; the customers' sum.
Solved = tuple[list[Number], Term, Term, Term]


@family("22-repuestos", "Repuestos, disponibilidad y tiempo hasta el fallo")
def spares(d: Draft) -> None:
    owner, machines, durations = d.pick(FLEETS)
    M, Y, repair = d.pick([2, 3]), d.pick([1, 2]), d.pick(durations)
    life = repair * d.pick([4, 5, 6, 7, 8, 9, 10])
    d.require(0.3 <= M * repair / life <= 0.75)
    d.data(needed=M, spare=Y, life=life, repair=repair)
    d.tell(
        f"{owner} necesita {M} {machines} en servicio y guarda {Y} más de repuesto. Cada una se "
        f"avería tras {life} días de servicio, de media, y nunca mientras está guardada. El único "
        f"mecánico las repara de una en una, en {amount(repair, 'día')} de media. Los tiempos son "
        f"exponenciales e independientes. Si quedan menos de {M} sanas, trabajan las que haya."
    )
    d.hint("Cuenta las averiadas, y anota cuántas trabajan en cada estado: solo esas fallan.")

    working = [min(M, M + Y - n) for n in range(M + Y + 1)]
    d.say(
        f"El estado es el número de averiadas, de 0 a {M + Y}. En esos estados trabajan, por "
        f"orden, {', '.join(map(str, working[:-1]))} y 0. En días, $T$ es lo que dura una en "
        "servicio, y $S$, su reparación."
    )
    T, S = d.given("T", life), d.given("S", repair)
    r = d.step("Cociente de las tasas", "r", S / T, "Es $λ/μ$.")
    why = "Desde $w_0 = 1$, cada corte multiplica el peso por $r$ y por las que trabajan."
    w, Z = weigh(d, "Pesos", [k * r for k in working[:-1]], why)
    why = f"No falta ninguna hasta el estado {Y}."
    available = d.step("Disponibilidad", "D", total(f"Σ_{{n ≤ {Y}}} w_n", w[: Y + 1]) / Z, why)
    at_work = total("Σ k_n w_n", [k * w_n for k, w_n in zip(working, w, strict=True) if k])
    running = d.step("En servicio", "E[k]", at_work / Z, "En el estado $n$ trabajan $k_n$.")
    d.check("Se averían tantas como se reparan.", running, (1 - 1 / Z) / r)
    heading = "Tiempo hasta el fallo"
    why = (
        f"Fallar es llegar a {Y + 1}, así que $m_{Y + 1} = 0$; hasta entonces se sube con tasa "
        f"${M}/T$. Llama $t_n$ a $m_n - m_{{n+1}}$. La ecuación del 0 queda $({M}/T) t_0 = 1$, y "
        f"cada una de las demás, $({M}/T) t_n = 1 + t_{{n-1}}/S$."
    )
    rungs = [d.step(heading, "t_0", T / M, why)]
    for n in range(1, Y + 1):
        rungs.append(d.step(heading, f"t_{n}", rungs[0] * (1 + rungs[-1] / S)))
    failure = d.step(heading, "m_0", add(rungs))

    d.ask(
        f"¿Qué fracción del tiempo hay {M} {machines} en servicio?",
        "Fracción sin que falte ninguna",
        available,
        (1 / Z, "Ahí están todas sanas; también valen los estados que cubre un repuesto."),
        (1 - available, "Esa es la fracción del tiempo en que falta alguna."),
        probability=True,
    )
    d.ask(
        "¿Cuántas hay en servicio, de media?",
        f"{machines.capitalize()} en servicio",
        running,
        (
            sum((M + Y - n) * w_n.value for n, w_n in enumerate(w)) / Z.value,
            "Esas son las sanas, contando las que están guardadas.",
        ),
        (M - running, "Esas son las que faltan."),
        ways=[(1 - 1 / Z) / r],
    )
    d.ask(
        "Hoy están todas sanas. ¿Cuántos días pasarán, de media, hasta que por primera vez haya "
        f"menos de {M} en servicio?",
        "Tiempo hasta el fallo (días)",
        failure,
        (rungs[0], "Eso tarda la primera avería, que se cubre con un repuesto."),
        ((Y + 1) * rungs[0], "Olvidas que, mientras tanto, el mecánico repara."),
        (failure - rungs[0], "Eso falta cuando ya hay una averiada."),
    )


def _in_series(d: Draft, rate: int, one: int, two: int) -> Solved:
    d.tell(
        f"Cada uno pasa por un primer puesto, {one} minutos de media, y después por otro, {two} de "
        "media. En cada puesto cabe uno, y no hay más sitio. El que acaba en el primero sigue en "
        "él hasta que se libera el segundo, y el que llega con el primero ocupado se va."
    )
    d.say(
        "Hay **bloqueo**. El estado $(i, j)$ cuenta los que no han acabado la primera etapa y los "
        "que sí: $(0, 0)$, $(1, 0)$, $(0, 1)$, $(1, 1)$ y $(0, 2)$, con el primer puesto "
        "bloqueado. Solo se entra en $(0, 0)$ y en $(0, 1)$. Las tasas van por hora."
    )
    lam, mu1, mu2 = d.given("λ", rate), d.given("μ_1", 60 / one), d.given("μ_2", 60 / two)
    why = (
        "Los balances de $(0, 2)$, $(1, 1)$, $(0, 0)$ y $(1, 0)$ son $μ_2 w_{02} = μ_1 w_{11}$, "
        "$(μ_1 + μ_2) w_{11} = λ w_{01}$, $λ w_{00} = μ_2 w_{01}$ y "
        "$μ_1 w_{10} = λ w_{00} + μ_2 w_{11}$. Tomamos $w_{11} = 1$."
    )
    w02 = d.step("Pesos", "w_{02}", mu1 / mu2, why)
    w01 = d.step("Pesos", "w_{01}", (mu1 + mu2) / lam)
    w00 = d.step("Pesos", "w_{00}", mu2 * w01 / lam)
    w10 = d.step("Pesos", "w_{10}", (lam * w00 + mu2) / mu1)
    return [w00, w10, w01, Number(1), w02], w10 + 1 + w02, 1 + w02, w10 + w01 + 2 * (1 + w02)


def _unequal(d: Draft, rate: int, one: int, two: int) -> Solved:
    d.tell(
        f"Hay dos puestos, y basta pasar por uno. El A tarda {one} minutos de media, y el B, "
        f"{two}. Quien encuentra libres los dos va al A, y nadie cambia de puesto. Hay una sola "
        "plaza de espera, desde la que se pasa al primero que se libera; quien no cabe se va."
    )
    d.say(
        "Los servidores son **desiguales**. Contamos clientes, de 0 a 3, y desdoblamos el 1 en A y "
        "B, según el puesto que trabaja. Solo se pierde en el 3. Las tasas van por hora."
    )
    lam, muA, muB = d.given("λ", rate), d.given("μ_A", 60 / one), d.given("μ_B", 60 / two)
    why = (
        "El balance de B es $(λ + μ_B) w_B = μ_A w_2$, y el del 0, $λ w_0 = μ_A w_A + μ_B w_B$. "
        "Los cortes dan $λ (w_A + w_B) = (μ_A + μ_B) w_2$ y $λ w_2 = (μ_A + μ_B) w_3$. Tomamos "
        "$w_2 = 1$."
    )
    wB = d.step("Pesos", "w_B", muA / (lam + muB), why)
    wA = d.step("Pesos", "w_A", (muA + muB) / lam - wB)
    w0 = d.step("Pesos", "w_0", (muA * wA + muB * wB) / lam)
    w3 = d.step("Pesos", "w_3", lam / (muA + muB))
    return [w0, wA, wB, Number(1), w3], w3, 1 + w3, wA + wB + 2 + 3 * w3


def _phases(d: Draft, rate: int, one: int, two: int) -> Solved:
    d.tell(
        f"Una sola persona hace con cada uno dos tareas seguidas, de {one} minutos de media cada "
        "una, antes de llamar al siguiente. Hay una sola plaza de espera, y quien no cabe se va."
    )
    d.say(
        "El servicio tiene dos **fases**, de tasa $ν$ por hora. El estado cuenta las pendientes, "
        "de 0 a 4: hay un cliente en el 1 y el 2, y dos en el 3 y el 4, donde no cabe nadie más."
    )
    lam, nu = d.given("λ", rate), d.given("ν", 60 / one)
    why = "Cada llegada sube dos estados. Desde $w_0 = 1$, cada corte da un peso."
    w1 = d.step("Pesos", "w_1", lam / nu, why)
    w2 = d.step("Pesos", "w_2", lam / nu * (1 + w1))
    w3 = d.step("Pesos", "w_3", lam / nu * (w1 + w2))
    w4 = d.step("Pesos", "w_4", lam / nu * w2)
    return [Number(1), w1, w2, w3, w4], w3 + w4, w4, w1 + w2 + 2 * (w3 + w4)


# Each layout's solution, and the feedback for choosing the wrong states as those that turn away.
LAYOUTS: dict[str, tuple[Callable[[Draft, int, int, int], Solved], str]] = {
    "series": (
        _in_series,
        "También se va quien encuentra a uno solo, si está en el primer puesto.",
    ),
    "unequal": (_unequal, "Con los dos puestos ocupados aún queda la plaza de espera."),
    "phases": (_phases, "Está lleno en dos estados, según la tarea que esté en curso."),
}


@family("22-estado", "Elegir el estado: bloqueo, servidores desiguales o fases")
def which_state(d: Draft) -> None:
    place, who, durations = d.pick(SHOPS)
    layout, (one, two) = d.pick(list(LAYOUTS)), d.sample(durations, 2)
    if layout == "unequal":
        one, two = sorted([one, two])
    capacity = {"series": 60 / max(one, two), "unequal": 60 / one + 60 / two, "phases": 30 / one}
    rate = round(d.between(0.6, 1.2, 0.1) * capacity[layout])
    d.require(rate > 1)
    d.data(layout=layout, rate=rate, minutes=[one] if layout == "phases" else [one, two])
    d.tell(f"A {place} llegan {rate} {who} por hora, según un proceso de Poisson.")
    solve, wrong_states = LAYOUTS[layout]
    w, full, misread, customers = solve(d, rate, one, two)
    d.tell("Todos los tiempos son exponenciales e independientes.")
    d.hint("Contar clientes no basta: ¿qué más hay que saber? Salen cinco estados.")

    Z = d.step("Pesos", "Z", total("Σ w", w))
    lost = d.step("Pérdidas", "P_b", full / Z, "Por PASTA, es la fracción del tiempo sin sitio.")
    L = d.step("Número medio", "L", customers / Z, "Cada peso, por los clientes de su estado.")
    flow = d.step("Caudal", "λ_{ef}", Number(rate, "λ") * (1 - lost))
    W = d.step("Estancia, en minutos", "W", 60 * L / flow, "Por la ley de Little.")

    d.ask(
        f"¿Qué fracción de los {who} se va sin entrar?",
        "Fracción que se va",
        lost,
        (misread / Z, wrong_states),
        (w[0] / Z, "Esa es la fracción del tiempo en que no hay nadie."),
        probability=True,
    )
    d.ask(
        f"¿Cuántos {who} hay dentro, de media?",
        f"{who.capitalize()} dentro",
        L,
        (customers, "Falta dividir entre la suma de los pesos."),
        (1 - w[0] / Z, "Eso es la probabilidad de que haya alguien, y puede haber más de uno."),
    )
    d.ask(
        "¿Cuántos minutos pasa dentro, de media, uno que entra?",
        "Estancia media (min)",
        W,
        (60 * L / rate, "En la ley de Little va la tasa de los que entran."),
        (W / 60, "Eso son horas, y se piden minutos."),
    )
