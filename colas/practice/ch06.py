"""Chapter 6: birth and death processes."""

from colas.practice import Draft, amount, exp, family, log, total

# The place, one of its servers, who comes, and how many minutes a service may take.
IMPATIENT: list[tuple[str, str, str, list[float]]] = [
    ("Un servicio de reservas", "operador", "clientes", [3, 4, 5, 6]),
    ("Una peluquería", "peluquero", "clientes", [15, 20, 30]),
    ("Una gasolinera", "surtidor", "conductores", [4, 5, 6]),
    ("Una oficina de turismo", "informador", "visitantes", [5, 6, 10]),
]
# The thing, its two states, and the unit.
SWITCHES = [
    ("Una sala de reuniones", "libre", "ocupada", "minuto"),
    ("Un canal de radio", "despejado", "interferido", "segundo"),
    ("Un ascensor de carga", "parado", "en marcha", "segundo"),
    ("Un punto de recarga", "libre", "ocupado", "minuto"),
]
# The server, what comes, and the unit of time.
SPEEDS = [
    ("un procesador", "trabajos", "segundo"),
    ("un enlace de velocidad variable", "mensajes", "segundo"),
    ("una empaquetadora", "pedidos", "hora"),
]


@family("6-impacientes", "Clientes que se cansan de esperar", long=True)
def impatient(d: Draft) -> None:
    place, server, who, durations = d.pick(IMPATIENT)
    servers, places = d.pick([(1, 2), (1, 3), (2, 2)])
    minutes = d.pick(durations)
    patience = d.pick([x for x in (4, 5, 6, 10, 12, 15, 20, 30, 60) if 1 < x / minutes <= 4])
    rate = round(d.between(1, 1.8, 0.1) * servers * 60 / minutes)
    d.data(rate=rate, minutes=minutes, patience=patience, servers=servers, places=places)
    d.tell(
        f"{place} tiene {amount(servers, server)} y {places} plazas de espera. Llegan {rate} {who} "
        "por hora, según un proceso de Poisson, y los que no encuentran sitio se pierden. Cada "
        f"servicio dura {minutes} minutos de media. Quien espera abandona si se le acaba la "
        f"paciencia, que es de {patience} minutos de media; quien ya está en servicio, no. Los dos "
        "tiempos son exponenciales e independientes."
    )
    d.hint("Un abandono también es una muerte. En cada estado, ¿cuántos relojes están en marcha?")

    full = servers + places
    d.say(
        f"El número de {who} va de 0 a {full}, de uno en uno: es un proceso de **nacimiento y "
        "muerte**. Por hora, cada servicio termina con tasa $μ$, y cada uno de los que esperan "
        "abandona con tasa $θ$."
    )
    lam, mu = d.given("λ", rate), d.given("μ", 60 / minutes)
    theta = d.given("θ", 60 / patience)
    deaths = [
        d.step("Tasas de muerte", f"μ_{n}", min(n, servers) * mu + leaving)
        for n in range(1, full + 1)
        for leaving in [(n - servers) * theta if n > servers else 0]
    ]
    why = "Partimos de $w_0 = 1$, y el balance en cada corte da el siguiente."
    weights = [d.step("Pesos", "w_1", lam / deaths[0], why)]
    for n, death in enumerate(deaths[1:], 2):
        weights.append(d.step("Pesos", f"w_{n}", weights[-1] * lam / death))
    p = [d.step("Ley estacionaria", "p_0", 1 / (1 + total("Σ_{n≥1} w_n", weights)))]
    p += [d.step("Ley estacionaria", f"p_{n}", w * p[0]) for n, w in enumerate(weights, 1)]
    refused = d.step("Sin sitio", "r", lam * p[full], "Por PASTA, llegan y lo ven lleno.")
    waiting = [k * p[servers + k] for k in range(1, places + 1)]
    Lq = d.step("Abandonos", "L_q", sum(waiting[1:], waiting[0]), "Solo abandonan los que esperan.")
    gone = d.step("Abandonos", "b", theta * Lq)
    L = d.step("Número medio", "L", total("Σ n p_n", [n * p[n] for n in range(1, full + 1)]))
    why = "Por la ley de Little. Los que abandonan sí han entrado."
    entering = d.step("Estancia, en minutos", "λ_{ef}", lam - refused, why)
    W = d.step("Estancia, en minutos", "W", 60 * L / entering)
    d.check("Los que entran son atendidos o abandonan.", entering, mu * (L - Lq) + gone)

    d.ask(
        f"Cuando el sistema está lleno, ¿con qué tasa por hora baja el número de {who}?",
        "Con el sistema lleno, salidas por hora",
        deaths[-1],
        (servers * mu, "También se sale por abandono."),
        (servers * mu + theta, "Cada uno de los que esperan tiene su propio reloj."),
        (servers * mu + full * theta, "Quien está en servicio no abandona."),
    )
    d.ask(
        "A la larga, ¿qué fracción del tiempo está vacío?",
        "Fracción del tiempo vacío",
        p[0],
        (p[0] / (1 - p[0]), "En la suma falta el peso del estado 0."),
        (1 - p[0], "Esa es la fracción del tiempo en que hay alguien."),
        probability=True,
    )
    d.ask(
        f"¿Cuántos {who} por hora se pierden por no encontrar sitio?",
        "Rechazados por hora",
        refused,
        (p[full], "Esa es la fracción; falta la tasa de llegadas."),
        (entering, "Esos son los que entran."),
    )
    d.ask(
        "¿Cuántos abandonan por hora, cansados de esperar?",
        "Abandonos por hora",
        gone,
        (theta * L, "Quien está en servicio no abandona."),
        (theta * sum(x.value for x in p[servers + 1 :]), "Si esperan varios, abandonan más."),
        ways=[theta * sum(k * w for k, w in enumerate(weights[servers:], 1)) * p[0]],
    )
    d.ask(
        f"¿Cuántos {who} hay de media, esperando o en servicio?",
        f"{who.capitalize()} en el sistema",
        L,
        (Lq, "Esos son solo los que esperan."),
        (L / p[0], "Has usado los pesos; falta normalizarlos."),
    )
    d.ask(
        "¿Cuántos minutos pasa dentro, de media, cada uno de los que entran, sea atendido o no?",
        "Estancia media (min)",
        W,
        (60 * L / lam, "Los que no encuentran sitio no entran: usa la tasa efectiva."),
        (60 * L / (entering - gone), "Los que abandonan también han entrado."),
        (W / 60, "Eso son horas, y se piden minutos."),
    )


@family("6-transitorio", "El transitorio con dos estados")
def two_states(d: Draft) -> None:
    thing, off, on, unit = d.pick(SWITCHES)
    idle, busy = d.sample([10, 20, 25, 40, 50, 80, 100], 2)
    pace, limit = 1 / idle + 1 / busy, busy / (idle + busy)
    d.require(0.15 <= limit <= 0.8)
    time = d.pick([t for t in (5, 8, 10, 12, 15, 20, 25, 30, 40, 60) if 0.8 <= t * pace <= 2])
    level = d.pick([k / 20 for k in range(1, 20) if 0.4 <= k / 20 / limit <= 0.9])
    d.data(idle=idle, busy=busy, time=time, level=level)
    d.tell(
        f"{thing} alterna entre dos estados: está {off} durante {amount(idle, unit)} de media, y "
        f"{on} durante {busy}. Todos los periodos son exponenciales e independientes."
    )
    d.hint("El cociente de las tasas dice adónde se llega, y su suma, con qué rapidez.")

    d.say(
        f"Es un proceso de nacimiento y muerte con dos estados, 0 ({off}) y 1 ({on}). Las tasas, "
        f"por {unit}, son las inversas de las medias: $λ = 1/{idle}$ y $μ = 1/{busy}$."
    )
    lam, mu = d.given("λ", 1 / idle), d.given("μ", 1 / busy)
    t, x = d.given("t", time), d.given("x", level)
    p1 = d.step("El límite", "p_1", lam / (lam + mu))
    why = "La diferencia con el límite se apaga con la suma de las tasas. Aquí $p_1(0) = 1$."
    later = d.step("Desde el estado 1", "p_1(t)", p1 + (1 - p1) * exp(-((lam + mu) * t)), why)
    why = "Ahora $p_1(0) = 0$. Se despeja en $p_1 (1 - e^{-(λ + μ) t'}) = x$."
    when = d.step("Desde el estado 0", "t'", log(p1 / (p1 - x)) / (lam + mu), why)

    d.ask(
        f"A la larga, ¿qué fracción del tiempo está {on}?",
        "Fracción a la larga",
        p1,
        (1 - p1, "Esa es la del otro estado: las tasas son las inversas de las medias."),
        (lam / mu, "Ese es el peso del estado; falta normalizar."),
        probability=True,
    )
    d.ask(
        f"Si ahora está {on}, ¿con qué probabilidad lo estará dentro de {amount(time, unit)}?",
        "Probabilidad en ese instante",
        later,
        (exp(-(mu * t)), "También puede salir de ese estado y volver a tiempo."),
        (p1, "Ese es el límite; todavía se nota cómo empezó."),
        (p1 * (1 - exp(-((lam + mu) * t))), "Esa es la probabilidad desde el otro estado."),
        probability=True,
    )
    d.ask(
        f"Si ahora está {off}, ¿dentro de cuántos {unit}s valdrá {level} la probabilidad de que en "
        f"ese instante esté {on}?",
        f"Tiempo ({unit}s)",
        when,
        (log(1 / (1 - x)) / lam, "Ese plazo es para que haya cambiado alguna vez; puede volver."),
        (when * (lam + mu) / lam, "En el exponente va la suma de las dos tasas."),
    )


@family("6-dos-velocidades", "Un servidor que acelera")
def two_speeds(d: Draft) -> None:
    server, jobs, unit = d.pick(SPEEDS)
    slow, threshold = d.pick([10, 20, 25, 40, 50]), d.pick([2, 3, 4])
    rate = round(slow * d.pick([0.8, 1.2, 1.4, 1.6]))
    fast = 5 * round(rate / d.between(0.4, 0.8, 0.1) / 5)
    d.require(fast >= 1.4 * slow and rate <= 0.85 * fast)
    d.data(rate=rate, slow=slow, fast=fast, threshold=threshold)
    d.tell(
        f"A {server} llegan {rate} {jobs} por {unit}, según un proceso de Poisson. Los atiende de "
        "uno en uno, en tiempos exponenciales, y la cola no tiene límite. Su tasa de servicio es "
        f"de {slow} por {unit}, pero sube a {fast} mientras hay {threshold} o más en el sistema, "
        "contando el que está en servicio. Cambia al instante, aun a mitad de un servicio."
    )
    d.hint("Calcula los pesos uno a uno hasta que el factor se repita, y suma el resto de una vez.")

    d.say(
        f"Es un proceso de **nacimiento y muerte**. Sube con tasa $λ$; baja con $μ'$ desde los "
        f"estados $n ≥ {threshold}$, y con $μ$ desde los anteriores."
    )
    lam, mu, top = d.given("λ", rate), d.given("μ", slow), d.given("μ'", fast)
    why = f"Los pesos tienen suma finita si el factor que se repite es menor que 1: $λ < {fast}$."
    r = d.step("Estabilidad (apartado a)", "r", lam / top, why)
    why = f"Partimos de $w_0 = 1$. La flecha que baja del estado {threshold} ya es la rápida."
    weights = [d.step("Pesos", "w_1", lam / mu, why)]
    for n in range(2, threshold):
        weights.append(d.step("Pesos", f"w_{n}", weights[-1] * lam / mu))
    edge = d.step("Pesos", f"w_{threshold}", weights[-1] * r)
    rest = d.step("Peso de los estados rápidos", "R", edge / (1 - r), "Es una serie geométrica.")
    head = sum(weights[1:], 1 + weights[0])
    p0 = d.step("Sistema vacío", "p_0", 1 / (head + rest))
    quick = d.step("Tiempo a la tasa alta", "P", rest * p0)
    why = "De los $λ$ que salen, $μ' P$ lo hacen desde un estado rápido."
    done = d.step("Salidas a la tasa alta", "f", top * quick / lam, why)
    d.check("Sale tanto como entra.", lam, mu * (1 - p0 - quick) + top * quick)

    d.ask(
        f"¿A partir de cuántas llegadas por {unit} dejaría de ser estable?",
        f"Llegadas por {unit}",
        fast,
        (slow, "Con mucha cola ya no trabaja a esa tasa."),
        ((slow + fast) / 2, "Las tasas no se promedian: decide la que se repite sin fin."),
    )
    d.ask(
        f"Con {rate} llegadas por {unit}, ¿qué fracción del tiempo está vacío el sistema?",
        "Fracción del tiempo vacío",
        p0,
        (1 - r, "Eso valdría si trabajara siempre a la tasa alta."),
        (1 / (head + edge), f"Faltan los estados por encima de {threshold}."),
        probability=True,
    )
    d.ask(
        "¿Qué fracción del tiempo trabaja a la tasa alta?",
        "Fracción del tiempo a la tasa alta",
        quick,
        (edge * p0, f"Ese es solo el estado {threshold}; faltan los siguientes."),
        (rest, "Ese es el peso de esos estados; falta normalizar."),
        probability=True,
    )
    d.ask(
        f"¿Qué fracción de los {jobs} termina su servicio mientras rige la tasa alta?",
        "Fracción de las salidas",
        done,
        (quick, "Esa es la fracción del tiempo, y en ese tiempo salen más deprisa."),
        (quick / (1 - p0), "Esa es la fracción del tiempo ocupado; cuenta salidas, no tiempo."),
        probability=True,
    )
