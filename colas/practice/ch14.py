"""Chapter 14: priorities."""

from colas.explanations.terms import Term
from colas.practice import Draft, amount, family, table, total
from colas.practice.durations import LAWS, Duration

# The server, its two classes, and what happens when the first finds the second in service.
TWO_CLASSES = [
    ("Un técnico", "consultas", "revisiones", "se deja a medias y luego sigue donde iba", True),
    ("Una grúa", "descargas", "recolocaciones", "se termina antes de cambiar de tarea", False),
    ("Un escáner", "urgencias", "pruebas ordinarias", "se completa de todos modos", False),
    ("Una impresora", "facturas", "tiradas", "se detiene y luego sigue por la misma hoja", True),
]
LINKS = [
    ("Un enrutador", "vídeo", "datos"),
    ("Un enlace por satélite", "control", "imágenes"),
    ("La salida de una oficina", "videoconferencia", "copias"),
]
# The server, what it serves (feminine), and the classes in order.
THREE_CLASSES = [
    ("El analizador de un laboratorio", "muestras", ["críticas", "urgentes", "rutinarias"]),
    ("La única técnica de guardia", "incidencias", ["graves", "moderadas", "leves"]),
    ("La fresadora de un taller", "piezas", ["urgentes", "normales", "aplazables"]),
]
OVERTAKEN = "Faltan las de más prioridad que llegan mientras espera, y la adelantan."


def _exponential_pair(
    d: Draft, rates: list[float], means: list[float]
) -> tuple[list[Term], list[Term], list[Term], Term]:
    """The rates, mean services and loads of two classes, and their total load."""
    lam: list[Term] = [d.given(f"λ_{k}", rate) for k, rate in enumerate(rates)]
    S: list[Term] = [d.given(f"E[S_{k}]", mean) for k, mean in enumerate(means)]
    why = "Suman menos de 1, así que el sistema es estable."
    loads: list[Term] = [d.step("Cargas", f"ρ_{k}", lam[k] * S[k], why) for k in (0, 1)]
    return lam, S, loads, d.step("Cargas", "ρ", loads[0] + loads[1])


@family("14-dos-clases", "Dos clases: ¿se interrumpe o no?")
def two_classes(d: Draft) -> None:
    server, high, low, rule, interrupts = d.pick(TWO_CLASSES)
    means: list[float] = [d.pick([4, 5, 6, 8, 9]), d.pick([10, 12, 15, 18])]
    rates = [round(d.between(0.2, 0.4, 0.05) * 120 / mean) / 2 for mean in means]
    d.require((rates[0] * means[0] + rates[1] * means[1]) / 60 <= 0.75 and min(rates) > 1)
    d.data(rates=rates, means=means, interrupts=interrupts)
    d.tell(
        f"{server} recibe {rates[0]} {high} y {rates[1]} {low} por hora, según procesos de "
        f"Poisson independientes. Le llevan tiempos exponenciales de {means[0]} y {means[1]} "
        f"minutos de media, respectivamente. Las {high} van siempre primero; si al llegar una hay "
        f"en curso una de las {low}, esta última {rule}."
    )
    d.hint("¿Puede una tarea de la clase baja retrasar a una de la alta? Eso decide la fórmula.")

    d.say(
        f"Hay un servidor y **prioridad {'con' if interrupts else 'sin'} interrupción**. Las "
        f"{high} son la clase 0. Contamos en minutos, así que las tasas se dividen entre 60."
    )
    lam, S, (rho0, _), rho = _exponential_pair(d, [rate / 60 for rate in rates], means)
    name, why = "Trabajo residual", "Cada clase aporta $λ E[S^2]/2$, y aquí $E[S^2] = 2E[S]^2$."
    own = lam[0] * S[0] ** 2
    if interrupts:
        own = d.step(name, "E[R_0]", own, f"{why} Para la clase 0, la otra no existe.")
    R = d.step(name, "E[R_1]" if interrupts else "E[R]", own + lam[1] * S[1] ** 2, why)
    start = R / ((1 - rho0) * (1 - rho))
    stays = {
        True: [own / (1 - rho0) + S[0], start + S[1] / (1 - rho0)],
        False: [R / (1 - rho0) + S[0], start + S[1]],
    }
    why = (
        "Lo que se tarda en empezar, más el servicio, que las interrupciones estiran."
        if interrupts
        else "La espera de Cobham, más el servicio."
    )
    W0, W1 = (d.step("Estancias", f"W_{k}", stays[interrupts][k], why) for k in (0, 1))
    L = d.step("Tareas pendientes", "L", lam[0] * W0 + lam[1] * W1, "Ley de Little en cada clase.")

    models = {True: "Prioridad con interrupción.", False: "Prioridad sin interrupción."}
    d.choose(
        "¿Qué modelo lo describe?",
        "Modelo",
        models[interrupts],
        {
            models[not interrupts]: "Relee qué pasa con la tarea que ya estaba empezada.",
            "Dos colas M/M/1 independientes.": "Las dos clases comparten un solo servidor.",
            "Una cola M/G/1 con FIFO.": "No se atiende por orden de llegada.",
        },
    )
    other = f"Eso sería {'sin' if interrupts else 'con'} interrupción."
    only_wait = "Esa es solo la espera; falta el servicio."
    d.ask(
        f"¿Cuántos minutos pasan, de media, desde que llega una de las {high} hasta que termina?",
        f"Estancia de las {high} (min)",
        W0,
        (stays[not interrupts][0], other),
        (W0 - S[0], only_wait),
    )
    d.ask(
        f"¿Y si es una de las {low}?",
        f"Estancia de las {low} (min)",
        W1,
        (stays[not interrupts][1], other),
        (W1 - S[1], only_wait),
        (S[1] / (1 - lam[1] * S[1]), "Eso tardaría si tuviera el servidor para su clase sola."),
    )
    d.ask(
        "¿Cuántas tareas de las dos clases hay de media sin terminar?",
        "Tareas sin terminar",
        L,
        (L - rho, "Falta la que está en servicio."),
        (60 * L, "Las tasas van por hora, y los tiempos, en minutos."),
    )


@family("14-conservacion", "Lo que gana una clase lo pierde la otra")
def conservation(d: Draft) -> None:
    link, high, low = d.pick(LINKS)
    means: list[float] = [d.pick([2, 2.5, 3, 4]), d.pick([5, 6, 8])]
    rates = [5 * round(d.between(0.2, 0.45, 0.05) * 200 / mean) for mean in means]
    loads = [rate * mean / 1000 for rate, mean in zip(rates, means, strict=True)]
    d.require(0.55 <= sum(loads) <= 0.75 and abs(loads[0] - loads[1]) > 0.04)
    residual = loads[0] * means[0] + loads[1] * means[1]
    best, today = residual / (1 - loads[0]), residual / (1 - sum(loads))
    goal = round(2 * (best + d.pick([0.3, 0.4, 0.5]) * (today - best))) / 2
    d.data(rates=rates, means=means, goal=goal)
    d.tell(
        f"{link} transmite, por orden de llegada, dos flujos de Poisson independientes: "
        f"{rates[0]} paquetes de {high} y {rates[1]} de {low} por segundo. Transmitirlos lleva "
        f"tiempos exponenciales de {means[0]} y {means[1]} ms de media, respectivamente."
    )
    d.hint("No necesitas saber cómo decide el planificador: hay una suma que no puede cambiar.")

    d.say(f"Es una cola **M/G/1 con dos clases**; la 0 es la de {high}. Contamos en milisegundos.")
    lam, S, (rho0, rho1), rho = _exponential_pair(d, [rate / 1000 for rate in rates], means)
    why = "Cada clase aporta $λ E[S^2]/2$, y aquí $E[S^2] = 2E[S]^2$."
    R = d.step("Trabajo residual", "E[R]", lam[0] * S[0] ** 2 + lam[1] * S[1] ** 2, why)
    fifo = d.step("Por orden de llegada", "W_q", R / (1 - rho), "Las dos clases esperan lo mismo.")
    why = f"Con cualquier orden, $ρ_0 W_{{q,0}} + ρ_1 W_{{q,1}} = ρ W_q$. Pon {goal} ms y despeja."
    rest = d.step("Ley de conservación", "W_{q,1}", (rho * fifo - rho0 * goal) / rho1, why)
    why = "Lo mejor para una clase es ir siempre primero: fórmula de Cobham."
    least = d.step("El límite", "W_{q,0}", R / (1 - rho0), why)

    d.ask(
        "¿Cuántos milisegundos espera en cola un paquete, de media?",
        "Espera de hoy (ms)",
        fifo,
        (fifo / 2, "El segundo momento de una exponencial es el doble de su media al cuadrado."),
        (R, "Eso es lo que le falta al paquete en curso; faltan los que hacen cola."),
    )
    d.tell(
        "Se instala un planificador que solo mira de qué flujo es cada paquete, nunca corta una "
        f"transmisión y no descansa si hay cola. Con él, los de {high} esperan {goal} ms de media."
    )
    d.ask(
        f"¿Cuánto esperan ahora los de {low}?",
        f"Espera de los de {low} (ms)",
        rest,
        (fifo + lam[0] / lam[1] * (fifo - goal), "Se pondera con las cargas, no con las tasas."),
        (fifo, "Lo que gana un flujo tiene que perderlo el otro."),
    )
    d.ask(
        f"¿Hasta cuánto podría bajar la espera de los de {high} un planificador de ese tipo?",
        "Menor espera posible (ms)",
        least,
        (rho0 * S[0] / (1 - rho0), "El paquete en curso puede ser del otro flujo, y no se corta."),
        (R, "También esperan a los de su propio flujo que ya hacían cola."),
    )


@family("14-tres-clases", "Tres clases y tres disciplinas", long=True)
def three_classes(d: Draft) -> None:
    server, things, names = d.pick(THREE_CLASSES)
    means = [d.pick([3, 4, 5, 6]), d.pick([4, 6, 8]), d.pick([6, 8, 10, 12])]
    times = [Duration.draw(d, *pair) for pair in zip(means, d.sample(LAWS, 3), strict=True)]
    rates = [3 * round(d.between(0.15, 0.3, 0.05) * 40 / mean) / 2 for mean in means]
    load = sum(rate * mean for rate, mean in zip(rates, means, strict=True)) / 60
    d.require(min(rates) > 0 and 0.55 <= load <= 0.75)
    d.data(rates=rates, times=[time.data for time in times])
    rows = zip(names, rates, times, strict=True)
    d.tell(
        f"{server} recibe {things} de tres clases, según procesos de Poisson independientes, y se "
        "ocupa de ellas de una en una. Hay sitio para todas.",
        table(
            ["Clase", "Llegadas por hora", "Cada una lleva"],
            [[name.capitalize(), rate, time.words("minuto")] for name, rate, time in rows],
        ),
    )
    d.hint("Haz una tabla con $λ_k$, $E[S_k]$, $E[S_k^2]$, $ρ_k$ y $σ_k$, todo en minutos.")

    d.say(
        "Es una cola **M/G/1 con prioridades**, con las clases 0, 1 y 2 en el orden de la tabla. "
        f"Contamos en minutos: {amount(rates[0], 'llegada')} por hora son ${rates[0]}/60$ por "
        "minuto."
    )
    lam = [d.given(f"λ_{k}", rate / 60) for k, rate in enumerate(rates)]
    S, S2 = zip(
        *(time.moments(d, f"Servicio de las {names[k]}", f"S_{k}") for k, time in enumerate(times)),
        strict=True,
    )
    why = "La última es la carga total, y es menor que 1."
    s0 = d.step("Cargas acumuladas", "σ_0", lam[0] * S[0], why)
    s1 = d.step("Cargas acumuladas", "σ_1", s0 + lam[1] * S[1])
    s2 = d.step("Cargas acumuladas", "σ_2", s1 + lam[2] * S[2])
    shares = [rate * square for rate, square in zip(lam, S2, strict=True)]
    R = d.step("Trabajo residual", "E[R]", total("Σ_k λ_k E[S_k^2]", shares) / 2)
    fifo = d.step("Por orden de llegada", "W_q", R / (1 - s2), "Por Pollaczek–Khinchine.")
    name = "Sin interrupción"
    first = d.step(name, "W_{q,0}", R / (1 - s0), "Por la fórmula de Cobham.")
    second = d.step(name, "W_{q,1}", R / ((1 - s0) * (1 - s1)))
    last = d.step(name, "W_{q,2}", R / ((1 - s1) * (1 - s2)))
    weighted = (s0 * first + (s1 - s0) * second + (s2 - s1) * last) / s2
    d.check("Por la ley de conservación, su media ponderada es la de FIFO.", fifo, weighted)
    queued = d.step(f"Las {names[1]} en cola", "L_{q,1}", lam[1] * second, "Por la ley de Little.")
    name, why = "Con interrupción", "La clase 2 deja de estorbar, y la 0 estira el servicio."
    R1 = d.step(name, "E[R_1]", (shares[0] + shares[1]) / 2, why)
    stay = d.step(name, "W_1", R1 / ((1 - s0) * (1 - s1)) + S[1] / (1 - s0))

    d.ask(
        "¿Cuántos minutos esperan en cola, de media, si se atienden por orden de llegada?",
        "Espera por orden de llegada (min)",
        fifo,
        (2 * fifo, "Al trabajo residual le falta dividir entre 2."),
        (
            sum(rate.value * mean**2 for rate, mean in zip(lam, means, strict=True)) / 2 / (1 - s2),
            "El segundo momento no es el cuadrado de la media: falta la varianza.",
        ),
    )
    d.tell("Ahora se da prioridad en el orden de la tabla, pero lo que se empieza se termina.")
    d.ask(
        f"¿Cuánto esperan en cola las {names[0]}?",
        f"Espera de las {names[0]} (min)",
        first,
        (shares[0] / 2 / (1 - s0), "El servicio en curso puede ser de cualquier clase."),
        (R, "También esperan a las de su clase que ya hacían cola."),
    )
    d.ask(
        f"¿Y las {names[2]}?",
        f"Espera de las {names[2]} (min)",
        last,
        (fifo, OVERTAKEN),
        (R / ((1 - s1 + s0) * (1 - s2 + s1)), "En el denominador van las cargas acumuladas."),
    )
    d.ask(
        f"¿Cuántas {things} {names[1]} hay de media esperando?",
        f"{names[1].capitalize()} en cola",
        queued,
        (queued * (1 - s0), OVERTAKEN),
        (60 * queued, "La tasa va por hora, y la espera, en minutos."),
    )
    d.ask(
        "Por último, se permite que cada clase interrumpa a las inferiores, que después siguen "
        f"donde iban. ¿Cuántos minutos pasa en el sistema, de media, una de las {names[1]}?",
        "Estancia con interrupción (min)",
        stay,
        (second + S[1] / (1 - s0), "La última clase ya no cuenta en el trabajo residual de esta."),
        (stay - S[1] * s0 / (1 - s0), "También la interrumpen durante su propio servicio."),
    )
