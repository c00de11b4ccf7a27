"""Chapter 13: Lindley's recursion, Kingman's approximation and the root of G/M/1."""

import math

from colas.explanations.terms import Number, Term
from colas.practice import Draft, amount, exp, family, table

# The place, one of those who come, and the job. They are all masculine.
STATIONS = [
    ("un muelle de descarga", "camión", "Descargarlo"),
    ("una cabina de pintura", "bastidor", "Pintarlo"),
    ("una sala de ecografías", "paciente", "Explorarlo"),
    ("un banco de pruebas", "motor", "Probarlo"),
]
MACHINES = [
    ("Un procesador de vídeo", "imágenes"),
    ("Un servidor de telemetría", "lecturas"),
    ("Un cortafuegos", "tramas"),
]


def _first_customers(d: Draft, mean: int) -> tuple[list[int], list[int]]:
    """Four services and the gaps after them. The server is idle once, and the fifth waits."""
    services = [mean + d.pick(range(-3, 5)) for _ in range(4)]
    steps = [d.pick([1, 2, 3]) for _ in services]
    idle = d.pick([0, 1])
    steps[idle] = -sum(steps[:idle]) - d.pick([2, 3, 4])
    steps[3] = d.pick([x for x in (-2, -1, 1, 2, 3) if x + sum(steps[idle + 1 : 3]) > 0])
    return services, [service - step for service, step in zip(services, steps, strict=True)]


@family("13-kingman", "Esperas con leyes cualesquiera")
def kingman(d: Draft) -> None:
    place, who, job = d.pick(STATIONS)
    gap = d.pick([12, 15, 16, 18, 20, 24, 25, 30])
    service = round(gap * d.between(0.75, 0.86, 0.01))
    gap_sd, sd = round(gap * d.between(0.2, 0.5, 0.1)), round(service * d.between(0.5, 0.8, 0.1))
    services, gaps = _first_customers(d, service)
    regular = (gap_sd / gap * service) ** 2 / (2 * (gap - service))  # with constant services
    goal = math.ceil(regular + d.pick([0.4, 0.5, 0.6]) * sd**2 / (2 * (gap - service)))
    d.data(gap=gap, gap_sd=gap_sd, service=service, sd=sd, services=services, gaps=gaps, goal=goal)
    d.tell(
        f"A {place} llega un {who} cada {gap} minutos de media, con desviación típica de "
        f"{gap_sd} minutos. {job} lleva {service} minutos de media, con desviación típica de {sd} "
        "minutos. Pasan de uno en uno, por orden de llegada, y todos los tiempos son "
        "independientes. Hoy el primero no ha esperado, y se han anotado estos minutos:",
        table(
            [who.capitalize(), 1, 2, 3, 4],
            [["Su servicio", *services], ["Hasta que llega el siguiente", *gaps]],
        ),
    )
    d.hint("Cada uno hereda el retraso del anterior. Después, congestión, variabilidad y servicio.")

    d.say("Es una cola **G/G/1**, y contamos en minutos. De sus leyes solo sabemos dos momentos.")
    X, sX = d.given("E[X]", gap), d.given("σ_X", gap_sd)
    S, sS, t = d.given("E[S]", service), d.given("σ_S", sd), d.given("t", goal)
    waits = [0]
    for own, following in zip(services, gaps, strict=True):
        waits.append(max(waits[-1] + own - following, 0))
    d.heading(
        "Recursión de Lindley (apartado a)",
        "Cada espera es la anterior, más un servicio, menos el hueco; si sale negativa, es 0.",
    )
    rows = zip(range(1, 5), waits, services, gaps, waits[1:], strict=False)
    d.say(table(["$n$", "$U_n$", "$S_n$", "$X_{n+1}$", "$U_{n+1}$"], list(rows)))
    rho = d.step("Carga", "ρ", S / X, "Es menor que 1, y lo bastante alta para aproximar.")
    CX = d.step("Variabilidad", "C_X^2", (sX / X) ** 2, "Cada desviación, entre su propia media.")
    CS = d.step("Variabilidad", "C_S^2", (sS / S) ** 2)
    markovian = rho / (1 - rho) * S
    wait = d.step("Aproximación de Kingman", "W_q", rho / (1 - rho) * ((CX + CS) / 2) * S)
    d.require(goal < 0.85 * wait.value)
    bound = d.step("Cota de Kingman", "W_{cota}", (sX**2 + sS**2) / (2 * (X - S)))
    why = "Iguala la aproximación a $t$ y despeja la variabilidad del servicio, $c$."
    room = d.step("Desviación admisible", "c", 2 * t / markovian - CX, why)
    most = d.step("Desviación admisible", "σ_S'", S * room**0.5)

    d.ask(
        "¿Cuántos minutos espera hoy el quinto?",
        "Espera del quinto (min)",
        waits[4],
        (sum(services) - sum(gaps), "El tiempo ocioso no se guarda: ninguna espera baja de cero."),
        (waits[3], "Esa es la espera del cuarto; falta un paso."),
        whole=True,
    )
    d.ask(
        "Estima la espera media en cola a largo plazo con la **aproximación** de Kingman.",
        "Espera aproximada (min)",
        wait,
        (markovian, "Esa es la espera de M/M/1: falta el factor de variabilidad."),
        (markovian * (sX / X + sS / S) / 2, "Los coeficientes de variación van al cuadrado."),
    )
    d.ask(
        "¿De cuántos minutos no puede pasar esa espera media, según la **cota** de Kingman?",
        "Cota (min)",
        bound,
        (wait, "Esa es la aproximación, que no garantiza nada."),
        ((sX + sS) / (2 * (X - S)), "En la cota se suman varianzas, no desviaciones."),
    )
    d.ask(
        f"Se quiere que la aproximación no pase de {amount(goal, 'minuto')}, sin cambiar las "
        "llegadas ni el servicio medio. ¿Qué desviación típica puede tener, como mucho, el "
        "servicio?",
        "Desviación máxima (min)",
        most,
        (most**2, "Esa es la varianza; falta la raíz."),
        (room**0.5, "Ese es el coeficiente de variación; falta multiplicar por la media."),
        limit="max",
    )


def _root_by_iteration(d: Draft, m: Term) -> Term:
    values = [0.0]
    for _ in range(200):
        values.append(math.exp(-m.value * (1 - values[-1])))
    sigma = Number(values[-1], "σ")
    why = (
        "Con huecos constantes (D/M/1), queda $σ = e^{-m(1 - σ)}$. Iterando desde 0 salen "
        f"{', '.join(f'{x:.4f}' for x in values[1:6])}… Sigue hasta que ya no cambie."
    )
    return d.step("La raíz", sigma, exp(-(m * (1 - sigma))), why)


def _root_of_quadratic(d: Draft, m: Term, u: Term, v: Term, transform: str) -> Term:
    why = (
        f"Con $y = 1 - σ$, la ecuación es $1 - y = {transform}$. Quita denominadores y divide "
        "entre $y$: queda $A y^2 + (B - A) y = m - 1$, y sirve la raíz positiva."
    )
    A, B = d.step("La ecuación", "A", u * v, why), d.step("La ecuación", "B", u + v)
    y = d.step("La raíz", "y", (A - B + ((B - A) ** 2 + 4 * A * (m - 1)) ** 0.5) / (2 * A))
    return d.step("La raíz", "σ", 1 - y)


@family("13-raiz", "Servicio exponencial, con llegadas que no son de Poisson")
def root(d: Draft) -> None:
    machine, things = d.pick(MACHINES)
    kind, service = d.pick(["reloj", "alternas", "rachas"]), d.pick([10, 12, 16, 20, 24, 30, 40])
    percent, deadline = d.pick([50, 60, 75, 80]), service * d.pick([1, 1.5, 2, 3])
    if kind == "reloj":
        times = [round(service * d.between(1.5, 2.2, 0.1))]
        arrivals, gap = f"Le llega una cada {times[0]} ms exactos.", float(times[0])
    elif kind == "alternas":
        times = [round(service * d.between(0.7, 1.1, 0.05))]
        gap = 2 * times[0]
        arrivals = (
            f"Un repartidor las recibe según un proceso de Poisson, una cada {times[0]} ms de "
            "media, y le pasa una sí y otra no, en estricta alternancia."
        )
    else:
        times = [service // 2, service * d.pick([3, 4, 5, 6, 8])]
        gap = (percent * times[0] + (100 - percent) * times[1]) / 100
        d.require(0.35 <= service / gap <= 0.7)
        d.data(percent=percent)
        arrivals = (
            f"Los huecos entre llegadas son independientes: el {percent} % son exponenciales de "
            f"{times[0]} ms de media, y los demás, exponenciales de {times[1]} ms de media."
        )
    d.data(kind=kind, service=service, times=times, deadline=deadline)
    d.tell(
        f"{machine} analiza {things} de una en una, por orden de llegada y sin perder ninguna, en "
        f"un tiempo exponencial de {service} ms de media. {arrivals}"
    )
    d.hint("¿Son exponenciales los huecos? Busca la raíz de $σ = X^*(μ(1 - σ))$ menor que 1.")

    gaps = {
        "reloj": "son constantes",
        "alternas": f"cada uno suma dos exponenciales de media {times[0]}",
        "rachas": f"son una mezcla, de media ${percent / 100} · {times[0]} + "
        f"{1 - percent / 100} · {times[-1]} = {gap}$",
    }
    d.say(
        f"El servicio es exponencial, pero los huecos no: {gaps[kind]}. "
        "Es una cola **G/M/1**, en la que espera una fracción $σ$, la raíz de "
        "$σ = X^*(μ(1 - σ))$ menor que 1. Contamos en milisegundos."
    )
    S, X, t = d.given("E[S]", service), d.given("E[X]", gap), d.given("t", deadline)
    why = "Conviene medirlos en servicios medios. Como $m = 1/ρ$ pasa de 1, la cola es estable."
    m = d.step("Los huecos", "m", X / S, why)
    if kind == "reloj":
        sigma = _root_by_iteration(d, m)
    elif kind == "alternas":
        u, v = (d.step("Los huecos", name, times[0] / S) for name in "uv")
        sigma = _root_of_quadratic(d, m, u, v, "1/((1 + u y)(1 + v y))")
    else:
        u, v = (d.step("Los huecos", name, x / S) for name, x in zip("uv", times, strict=True))
        mixture = f"{percent / 100}/(1 + u y) + {1 - percent / 100}/(1 + v y)"
        sigma = _root_of_quadratic(d, m, u, v, mixture)
    why = "Valen las fórmulas de M/M/1, con $σ$ en el lugar de $ρ$."
    wait = d.step("Espera media", "W_q", S * sigma / (1 - sigma), why)
    late = d.step("Esperas largas", "P(T_q > t)", sigma * exp(-((1 - sigma) * t / S)))

    rho, not_poisson = 1 / m, "Has puesto ρ donde va σ: estas llegadas no son de Poisson."
    d.choose(
        "¿Qué modelo da su espera exacta?",
        "Modelo",
        "G/M/1.",
        {
            "M/M/1.": "Mira los huecos entre las que le llegan: ¿siguen una ley exponencial?",
            "M/G/1.": "La primera letra describe las llegadas, y la segunda, el servicio.",
            "M/D/1.": "La segunda letra describe el servicio, y este no es constante.",
        },
    )
    d.ask(
        f"¿Qué fracción de las {things} que le llegan tiene que esperar?",
        "Fracción que espera",
        sigma,
        (rho, "Esa es la fracción del tiempo que trabaja; sin llegadas de Poisson no vale PASTA."),
        (1, "Esa raíz existe siempre, y no sirve: busca la otra."),
        probability=True,
    )
    d.ask(
        "¿Cuántos milisegundos esperan en cola, de media?",
        "Espera media (ms)",
        wait,
        (S * rho / (1 - rho), not_poisson),
        (wait + S, "Esa es la estancia; se pide la espera en cola."),
    )
    d.ask(
        f"¿Qué fracción espera en cola más de {deadline} ms?",
        "Fracción que espera más",
        late,
        (rho * exp(-((1 - rho) * t / S)), not_poisson),
        (late / sigma, "Esa es la ley de la estancia: falta el factor σ."),
        probability=True,
    )
