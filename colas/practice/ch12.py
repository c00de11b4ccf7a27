"""Chapter 12: the M/G/1 queue."""

from colas.practice import Draft, amount, exp, family

# The server, who comes, and the two halves of a service.
STATIONS = [
    ("un puesto de inspección", "vehículos", "revisar los frenos", "medir los gases"),
    ("un puesto de embalaje", "pedidos", "llenar la caja", "precintarla"),
    ("un banco de pruebas", "motores", "conectarlo", "ensayarlo"),
    ("un mostrador de alquiler", "clientes", "comprobar sus datos", "preparar el contrato"),
]
# The server, who comes, and what the quick ones and the slow ones want.
DESKS = [
    ("la única ventanilla de un banco", "clientes", "hace un ingreso", "abre una cuenta"),
    ("la recepción de un hostal, con un solo empleado,", "huéspedes", "pide algo", "se registra"),
    ("la única mesa de un registro", "usuarios", "entrega un escrito", "pide un certificado"),
    ("la única taquilla de una estación", "viajeros", "compra un billete", "tramita un abono"),
]


@family("12-modelo", "Qué ley tiene el servicio, y cuánto importa")
def which_model(d: Draft) -> None:
    place, who, first, second = d.pick(STATIONS)
    law, minutes = d.pick(["fixed", "memoryless", "uniform", "phases"]), d.pick(range(3, 11))
    rate = round(d.between(0.5, 0.88, 0.02) * 60 / minutes)
    d.require(0.5 <= rate * minutes / 60 <= 0.9)
    d.hint("Busca en el enunciado la varianza del servicio completo. ¿Cuántos servidores hay?")

    models = {
        "fixed": "M/D/1",
        "memoryless": "M/M/1",
        "general": "M/G/1, con un servicio que no es constante ni exponencial",
    }
    name = models.get(law, models["general"])
    d.say(f"Llegadas de Poisson y un solo servidor: **{name}**. En minutos, $λ = {rate}/60$.")
    lam = d.given("λ", rate / 60)
    times: list[float] = [minutes]
    if law == "uniform":
        shortest = d.pick([1, 2] if minutes > 5 else [1])
        times = [shortest, 2 * minutes - shortest]
        story = f"Un servicio dura entre {shortest} y {times[1]} minutos, sin que ningún valor "
        story += "de ese intervalo sea más probable que otro."
        a, b = d.given("a", times[0]), d.given("b", times[1])
        ES = d.step("Servicio", "E[S]", (a + b) / 2, "Es uniforme entre $a$ y $b$.")
        ES2 = d.step("Servicio", "E[S^2]", (b - a) ** 2 / 12 + ES**2)
    elif law == "phases":
        part = d.pick(range(1, minutes - 1))
        times = [part, minutes - part]
        story = (
            f"Con cada uno hay que {first} y después {second}, en tiempos exponenciales e "
            f"independientes de {part} y {times[1]} minutos de media. No se empieza con el "
            "siguiente hasta acabar las dos cosas."
        )
        a, b = d.given("m_1", times[0]), d.given("m_2", times[1])
        why = "Se suman las medias y las varianzas; la de una exponencial es su media al cuadrado."
        ES = d.step("Servicio", "E[S]", a + b, why)
        ES2 = d.step("Servicio", "E[S^2]", a**2 + b**2 + ES**2)
    elif law == "fixed":
        story = f"El proceso está automatizado, y todos los servicios duran {minutes} minutos."
        ES = d.given("E[S]", minutes)
        ES2 = d.step("Servicio", "E[S^2]", ES**2, "Es constante: no tiene varianza.")
    else:
        story = f"A un servicio le faltan de media {minutes} minutos, tanto si acaba de empezar "
        story += "como si ya lleva un rato, sea el que sea."
        ES = d.given("E[S]", minutes)
        ES2 = d.step("Servicio", "E[S^2]", 2 * ES**2, "No tiene memoria, luego es exponencial.")
    rho = d.step("Carga", "ρ", lam * ES, "Es menor que 1, así que la cola es estable.")
    Wq = d.step("Espera", "W_q", lam * ES2 / (2 * (1 - rho)), "Por Pollaczek–Khinchine.")
    L = d.step("Número medio", "L", lam * Wq + rho, "Los que esperan, más el que está en servicio.")

    d.data(law=law, rate=rate, times=times)
    d.tell(
        f"A {place} llegan {rate} {who} por hora, según un proceso de Poisson. Se atienden de uno "
        f"en uno, por orden de llegada y con sitio de sobra. {story}"
    )
    wrong = {
        f"{models['fixed']}.": "Eso pide que todos los servicios duren lo mismo.",
        f"{models['memoryless']}.": "Eso pide que el servicio completo no tenga memoria.",
        f"{models['general']}.": "El enunciado describe una de esas dos leyes.",
        "Dos colas M/M/1 en serie.": "Eso pide dos servidores que puedan trabajar a la vez.",
    }
    del wrong[f"{name}."]
    d.choose("¿Qué modelo describe el sistema?", "Modelo", f"{name}.", wrong)
    markovian = rho * ES / (1 - rho)
    slips = {
        "fixed": (markovian / 2, "Eso valdría con servicios de duración fija."),
        "memoryless": (markovian, "Eso valdría con servicios exponenciales."),
    }
    slips.pop(law, None)
    d.ask(
        "¿Cuántos minutos espera cada uno, de media, a que empiece su servicio?",
        "Espera media (min)",
        Wq,
        *slips.values(),
        (Wq + ES, "Eso es W, que incluye el servicio."),
    )
    d.ask(
        f"¿Cuántos {who} hay de media, contando al que está en servicio?",
        f"{who.capitalize()} en total",
        L,
        (L - rho, "Eso es Lq: falta el que está en servicio."),
        (rate * Wq + rho, "La tasa va por hora y el tiempo en minutos."),
        ways=[lam * (Wq + ES)],
    )


@family("12-variabilidad", "De la espera medida a la variabilidad y al tráfico máximo")
def variability(d: Draft) -> None:
    server, things, durations = d.pick(
        [
            ("Un disco", "lecturas", [4, 5, 8, 10]),
            ("Un servidor de imágenes", "peticiones", [20, 25, 40, 50]),
            ("Una base de datos", "consultas", [5, 10, 20, 25]),
            ("Un enlace de radio", "tramas", [2, 4, 5, 8]),
        ]
    )
    service, load = d.pick(durations), d.pick([0.6, 0.7, 0.75, 0.8])
    rate = round(1000 * load / service)
    measured = round((1 + d.pick([0.4, 0.5, 2, 2.5, 3])) / 2 * load / (1 - load) * service)
    limit = round(measured * d.pick([0.4, 0.5, 0.6]))
    d.data(rate=rate, service=service, measured=measured, limit=limit)
    d.tell(
        f"{server} atiende {things} de una en una y por orden de llegada, en {service} ms de "
        f"media; no se conoce la ley de ese tiempo. Con {rate} por segundo, que llegan según un "
        f"proceso de Poisson, se ha medido una espera media **en cola** de {measured} ms."
    )
    d.hint("En la fórmula de Pollaczek–Khinchine, despeja primero $E[S^2]$, y después, $λ$.")

    d.say("Es una cola **M/G/1**. Contamos en milisegundos; $t$ es la espera que se tolera.")
    lam, ES = d.given("λ", rate / 1000), d.given("E[S]", service)
    Wq, t = d.given("W_q", measured), d.given("t", limit)
    rho = d.step("Carga", "ρ", lam * ES)
    why = "Se despeja en la fórmula de Pollaczek–Khinchine, $W_q = λ E[S^2]/(2(1 - ρ))$."
    ES2 = d.step("Segundo momento", "E[S^2]", 2 * (1 - rho) * Wq / lam, why)
    sigma = d.step("Desviación típica", "σ", (ES2 - ES**2) ** 0.5)
    why = "También cambia $ρ$. Se despeja en $λ E[S^2] = 2t (1 - λ E[S])$, y se pasa a segundos."
    most = d.step("Tasa máxima", "λ'", 1000 * (2 * t / (ES2 + 2 * t * ES)), why)
    why = "Sin varianza, el segundo momento es el cuadrado de la media."
    steady = d.step("Con servicio constante", "λ''", 1000 * (2 * t / (ES**2 + 2 * t * ES)), why)

    d.ask(
        "¿Cuál es la desviación típica del tiempo de servicio, en milisegundos?",
        "Desviación típica (ms)",
        sigma,
        (sigma**2, "Esa es la varianza; falta la raíz."),
        (ES2**0.5, "Al segundo momento hay que restarle el cuadrado de la media."),
        (ES, "Eso valdría con servicios exponenciales."),
    )
    markovian = (1000 * t / (ES * (ES + t)), "Eso valdría con servicios exponenciales.")
    d.ask(
        f"¿Cuántas {things} por segundo admite, como máximo, si la espera media en cola no debe "
        f"pasar de {limit} ms?",
        f"{things.capitalize()} admitidas por segundo",
        most,
        (rate * t / Wq, "La espera no es proporcional a la tasa: también cambia 1 − ρ."),
        markovian,
        limit="max",
        ways=[2000 * t / (sigma**2 + ES**2 + 2 * t * ES)],
    )
    d.ask(
        f"¿Cuántas admitiría, con ese mismo límite, si todas tardaran exactamente {service} ms?",
        "Con servicio constante, admitidas por segundo",
        steady,
        (1000 / ES, "Con servicio constante sigue habiendo cola: las llegadas son al azar."),
        markovian,
        limit="max",
    )


@family("12-dos-tipos", "Dos tipos de cliente, y una máquina que los iguala", long=True)
def two_kinds(d: Draft) -> None:
    place, who, quick, slow = d.pick(DESKS)
    percent, brief = d.pick([60, 70, 75, 80, 90]), d.pick([1, 1.5, 2, 3])
    low = d.pick([4, 5, 6, 8])
    high = low + d.pick([6, 8, 12])
    average = (percent * brief + (100 - percent) * (low + high) / 2) / 100
    rate, fixed = round(d.between(0.65, 0.8, 0.05) * 60 / average), round(2 * average) / 2
    d.require(0.6 <= rate * fixed / 60 <= 0.85 and rate * average / 60 <= 0.85)
    d.data(rate=rate, percent=percent, brief=brief, low=low, high=high, fixed=fixed)
    d.tell(
        f"A {place} llegan {rate} {who} por hora, según un proceso de Poisson, y se atienden por "
        f"orden de llegada. El {percent} % {quick}, en un tiempo exponencial de "
        f"{amount(brief, 'minuto')} de media. El resto {slow}, en un tiempo uniforme entre {low} "
        f"y {high} minutos. Los dos tipos llegan mezclados al azar."
    )
    d.hint("Promedia los segundos momentos, no las varianzas. Al final, usa la cadena incluida.")

    d.say(
        "El servicio es una mezcla, que no es exponencial: cola **M/G/1**. Contamos en minutos, "
        f"así que $λ = {rate}/60$. Una fracción $q$ tiene media $m_1$, y el resto es uniforme "
        "entre $u$ y $v$. La máquina tarda $D$."
    )
    lam, q, m1 = d.given("λ", rate / 60), d.given("q", percent / 100), d.given("m_1", brief)
    u, v, D = d.given("u", low), d.given("v", high), d.given("D", fixed)
    m2 = d.step("Servicio medio", "m_2", (u + v) / 2)
    ES = d.step("Servicio medio", "E[S]", q * m1 + (1 - q) * m2)
    rho = d.step("Carga", "ρ", lam * ES, "Es menor que 1, así que la cola es estable.")
    why = "Se halla el de cada tipo, varianza más media al cuadrado, y se promedian."
    first = d.step("Segundo momento", "E[S_1^2]", 2 * m1**2, why)
    second = d.step("Segundo momento", "E[S_2^2]", (v - u) ** 2 / 12 + m2**2)
    ES2 = d.step("Segundo momento", "E[S^2]", q * first + (1 - q) * second)
    Wq = d.step("Espera", "W_q", lam * ES2 / (2 * (1 - rho)), "Por Pollaczek–Khinchine.")
    stay = d.step("Estancia de los lentos", "W_2", Wq + m2, "En la cola, todos esperan lo mismo.")
    load = d.step("Con la máquina", "ρ'", lam * D, "Es una M/D/1, con $E[S^2] = D^2$.")
    steady = d.step("Con la máquina", "W_q'", lam * D**2 / (2 * (1 - load)))
    why = "Las llegadas durante un servicio son de Poisson, de media $ρ'$."
    a0 = d.step("La cadena incluida", "a_0", exp(-load), why)
    a1 = d.step("La cadena incluida", "a_1", load * a0)
    why = "Cada corte solo se cruza hacia abajo si no llega nadie durante un servicio."
    p0 = d.step("Los primeros estados", "p_0", 1 - load, why)
    p1 = d.step("Los primeros estados", "p_1", p0 * (1 - a0) / a0)
    p2 = d.step("Los primeros estados", "p_2", (p0 + p1) * (1 - a0 - a1) / a0)
    crowded = d.step("Tres o más", "P(N ≥ 3)", 1 - p0 - p1 - p2)

    d.ask(
        "¿Qué fracción del tiempo se está atendiendo a alguien?",
        "Fracción del tiempo atendiendo",
        rho,
        (lam * (m1 + m2) / 2, "Los dos tipos no son igual de frecuentes: pondera sus medias."),
        (1 - rho, "Esa es la fracción del tiempo sin nadie."),
        probability=True,
    )
    d.ask(
        "¿Cuál es el segundo momento del tiempo de servicio, en minutos al cuadrado?",
        "Segundo momento (min²)",
        ES2,
        (ES**2, "La media de los cuadrados no es el cuadrado de la media."),
        (ES2 - ES**2, "Esa es la varianza; falta el cuadrado de la media."),
        (q * m1**2 + (1 - q) * m2**2, "Falta la varianza de cada tipo."),
    )
    d.ask(
        "¿Cuántos minutos se espera en la cola, de media?",
        "Espera media (min)",
        Wq,
        (2 * Wq, "A la fórmula le falta el 2 del denominador."),
        (Wq + ES, "Eso es W, que incluye el servicio."),
        (Wq * ES**2 / ES2, "Eso valdría si todos los servicios duraran lo mismo."),
    )
    d.ask(
        f"¿Cuántos minutos tarda de media quien {slow}, desde que llega hasta que se va?",
        "Estancia de ese tipo (min)",
        stay,
        (Wq + ES, "Esa es la estancia de uno cualquiera; de este se sabe a qué viene."),
        (Wq, "Esa es la espera; falta su servicio."),
    )
    d.tell(
        "Se estudia poner en su lugar una máquina que atiende a cualquiera en exactamente "
        f"{amount(fixed, 'minuto')}."
    )
    d.ask(
        "¿Cuántos minutos se esperaría en la cola, de media?",
        "Espera con la máquina (min)",
        steady,
        (2 * steady, "Eso valdría con servicios exponenciales."),
        (steady + D, "Eso es W, que incluye el servicio."),
    )
    d.ask(
        f"Con la máquina, ¿qué fracción del tiempo habría **tres o más** {who}, contando al que "
        "está en servicio?",
        "Fracción con tres o más",
        crowded,
        (load**3, "La ley geométrica solo vale con servicios exponenciales."),
        (crowded + p2, "Has incluido el caso de exactamente dos."),
        probability=True,
        # The same sum, short enough to trace back to the data, and in its usual closed form.
        ways=[1 - p0 * (1 - a1) / a0**2, 1 - p0 * exp(load) * (exp(load) - load)],
    )
