"""Chapter 7: the M/M/1 queue."""

import math

from colas.grading.arithmetic import round_to
from colas.practice import Draft, amount, exp, family, log
from colas.queues import MM1

# The place, who comes, what is done to each, and how many minutes that may take.
COUNTERS: list[tuple[str, str, str, list[float]]] = [
    ("la única ventanilla de una oficina de correos", "clientes", "Atender", [2, 2.5, 3, 4, 5]),
    ("un túnel de lavado de una sola plaza", "coches", "Atender", [4, 5, 6, 7.5, 10]),
    ("la única consulta de un centro de salud rural", "pacientes", "Visitar", [6, 7.5, 10, 12]),
    ("la única cabina de un peaje", "vehículos", "Cobrar", [0.4, 0.5, 0.6, 0.75]),
    ("la única caja de una cafetería", "estudiantes", "Cobrar", [0.75, 1, 1.2, 1.5]),
]
# The server, and the milliseconds that a request may take.
SERVERS: list[tuple[str, list[float]]] = [
    ("Un servidor web", [10, 20, 25, 40, 50]),
    ("Un disco", [4, 5, 8, 10, 12.5]),
    ("Un servidor de nombres", [1, 2, 2.5, 4]),
    ("Un servicio de mapas", [40, 50, 80, 100, 125]),
]


@family("7-medias", "Las medias de una cola M/M/1")
def means(d: Draft) -> None:
    place, customers, serving, durations = d.pick(COUNTERS)
    minutes, more_than = d.pick(durations), d.pick([2, 3, 4, 5])
    lam = round(d.between(0.55, 0.9, 0.01) * 60 / minutes)
    d.require(0.55 <= lam * minutes / 60 <= 0.92)
    duration, unit = (60 * minutes, "segundo") if minutes < 1 else (minutes, "minuto")
    d.data(per_hour=lam, duration=duration, unit=unit, more_than=more_than)
    d.tell(
        f"A {place} llegan {lam} {customers} por hora, según un proceso de Poisson. {serving} a "
        f"cada uno lleva un tiempo exponencial de {amount(duration, unit)} de media, y todos "
        "esperan su turno."
    )
    d.hint("Te dan una tasa y un tiempo. Pasa los dos a tasas por hora y calcula la carga.")

    hour = 3600 if unit == "segundo" else 60
    d.say(f"Contamos en horas: en una caben ${hour}/{duration} = {60 / minutes}$ servicios.")
    m = d.explain(MM1(lam, 60 / minutes))
    rho, Lq = m["ρ"].value, m["Lq"]
    wait = d.step("La espera, en minutos", "W_q'", 60 * m["Wq"])
    crowded = d.step(
        f"Más de {more_than} en el sistema",
        f"P(N ≥ {more_than + 1})",
        m["ρ"] ** (more_than + 1),
        "Se suma la ley geométrica: $P(N ≥ n) = ρ^n$.",
    )

    d.ask(
        f"¿Cuántos {customers} hay de media **esperando**?",
        f"{customers.capitalize()} esperando",
        Lq,
        (m["L"], "Eso es L: cuenta también al que está en servicio."),
        (m["L"] - 1, "No siempre hay alguien en servicio: no restes 1."),
        (m["Wq"], "Eso es Wq, un tiempo. Falta la ley de Little."),
    )
    d.ask(
        "¿Cuántos minutos espera cada uno, de media, hasta que le llega el turno?",
        "Espera media (min)",
        wait,
        (60 * m["W"], "Eso es W, que incluye el servicio. Se pide solo la espera."),
        (m["Wq"], "Eso son horas, y se piden minutos."),
        ways=[60 * Lq / lam],
    )
    d.ask(
        f"¿Qué fracción del tiempo hay **más de {more_than}** {customers}, contando al que está "
        "en servicio?",
        f"Fracción con más de {more_than}",
        crowded,
        (rho**more_than, f"Has incluido el caso de exactamente {more_than}."),
        ((1 - rho) * rho ** (more_than + 1), "Ese es un solo estado: faltan los siguientes."),
        (1 - crowded, "Esa es la fracción contraria."),
        probability=True,
    )


@family("7-plazo", "Plazos y percentiles en un enlace")
def deadline(d: Draft) -> None:
    link = d.pick(["El enlace de una sucursal", "Un radioenlace", "La salida de un encaminador"])
    speed, size = d.pick([1, 2, 4, 5, 8, 10]), d.pick([250, 500, 625, 1000, 1250])
    capacity = speed * 1e6 / (8 * size)
    per_second = round(d.between(0.55, 0.9, 0.05) * capacity)
    d.require(per_second % 5 == 0)
    ms = float(f"{d.between(1.5, 4, 0.5) * 1000 / (capacity - per_second):.1g}")
    percent, in_queue = d.pick([90, 95, 98, 99]), d.pick([True, False])
    d.data(speed=speed, size=size, per_second=per_second, ms=ms, percent=percent, in_queue=in_queue)
    d.tell(
        f"{link} transmite a {speed} Mbit/s, por orden de llegada y con memoria de sobra. Recibe "
        f"un flujo de Poisson de {per_second} paquetes por segundo, de tamaño exponencial con "
        f"media de {size} bytes."
    )
    d.hint("¿Cuántos paquetes de tamaño medio caben en un segundo? La estancia es exponencial.")

    d.say("Es una cola **M/M/1**. Contamos en milisegundos; $C$ son bits por ms, y $B$, bytes.")
    lam, C, B = d.given("λ", per_second / 1000), d.given("C", 1000 * speed), d.given("B", size)
    t, p = d.given("t", ms), d.given("p", percent / 100)
    mu = d.step("Tasa de servicio", "μ", C / (8 * B))
    rho = d.step("Carga", "ρ", lam / mu, "Es menor que 1, así que la cola es estable.")
    W = d.step("Estancia media", "W", 1 / (mu - lam))
    stays, waits = exp(-(t / W)), rho * exp(-(t / W))
    if in_queue:
        late = d.step("Esperas largas", "P(T_q > t)", waits, "Solo espera una fracción $ρ$.")
    else:
        late = d.step("Estancias largas", "P(T > t)", stays, "La estancia es exponencial.")
    bound = d.step("Percentil", "t_p", W * log(1 / (1 - p)), "Se despeja en $e^{-t/W} = 1 - p$.")

    d.ask(
        "¿Cuántos milisegundos pasa de media un paquete en el sistema?",
        "Estancia media (ms)",
        W,
        (1 / (8 * mu - lam), "El tamaño está en bytes, y la velocidad en bits."),
        (rho * W, "Esa es la espera en cola; falta la transmisión."),
        (1 / mu, "Eso dura su transmisión; falta la espera."),
        (W / 1000, "Eso son segundos, y se piden milisegundos."),
    )
    d.ask(
        f"¿Qué fracción de los paquetes pasa más de {ms} ms "
        + ("**en cola**, antes de empezar a salir?" if in_queue else "**en el sistema**?"),
        "Fracción tardía",
        late,
        (stays, "Esa es la ley de la estancia, y se pide la de la espera.")
        if in_queue
        else (waits, "Esa es la ley de la espera, y se pide la de la estancia."),
        (1 - late, "Esos son los que sí cumplen el plazo."),
        probability=True,
    )
    d.ask(
        f"¿En qué plazo, en milisegundos, atraviesa el sistema el {percent} % de los paquetes?",
        "Plazo (ms)",
        bound,
        (-W * log(p), "Ese plazo lo supera ese porcentaje; se pide el que lo cumple."),
        (W * math.log10(100 / (100 - percent)), "El logaritmo es el neperiano, no el decimal."),
        (W * log(rho / (1 - p)), "Ese es el percentil de la espera; falta la transmisión."),
    )


@family("7-dimensionar", "Cuánto tráfico cabe y qué servidor hace falta")
def sizing(d: Draft) -> None:
    server, durations = d.pick(SERVERS)
    service = d.pick(durations)
    wait = service * d.pick([1.2, 1.6, 2, 2.4, 3, 3.6, 4])
    future = round(d.between(1.2, 2, 0.2) * 1000 / service)
    d.data(service=service, wait=wait, future=future)
    d.tell(
        f"{server} atiende las peticiones de una en una, en un tiempo exponencial de {service} ms "
        "de media. Llegan según un proceso de Poisson y ninguna se pierde."
    )
    d.hint("Escribe cada condición con su fórmula y despeja. Una limita $W_q$, y la otra, $W$.")

    d.say("Es una cola **M/M/1**. Contamos en segundos; $S$ es el servicio medio, y $t$, el plazo.")
    S, t, lam = d.given("S", service / 1000), d.given("t", wait / 1000), d.given("λ'", future)
    rho = d.step("Carga máxima", "ρ", t / (t + S), "Se despeja en $W_q = S ρ/(1 - ρ) = t$.")
    most = d.step("Tasa máxima", "λ", rho / S)
    d.check("Con esa tasa, la espera agota el plazo.", t, rho / (1 / S - most))
    least = d.step("Servidor nuevo", "μ'", lam + 1 / t, "Se despeja en $W = 1/(μ' - λ') = t$.")

    d.ask(
        f"¿Cuántas peticiones por segundo admite, como máximo, si la **espera media en cola** no "
        f"debe pasar de {wait} ms?",
        "Peticiones admitidas por segundo",
        most,
        (1 / S, "Con esa tasa el servidor se satura y la espera no tiene límite."),
        (rho, "Esa es la carga máxima; falta convertirla en una tasa."),
        (1 / S - 1 / t, "Has limitado la estancia W; el límite es para la espera Wq."),
        limit="max",
        # Four figures, or a load with three, may land just above the limit.
        rounded=[round_to(most.value, 4), round_to(round_to(rho.value, 3) / S.value, 3)],
    )
    d.ask(
        f"El año que viene llegarán {future} por segundo, y se exigirá que la **estancia media**, "
        f"con el servicio incluido, no pase de {wait} ms. ¿Cuántas por segundo debe poder atender, "
        "como mínimo, el equipo que lo sustituya?",
        "Peticiones atendidas por segundo",
        least,
        (lam, "Con esa tasa la carga es 1: hace falta capacidad de sobra."),
        (1 / t, "Esa es la capacidad que debe sobrar; falta la que consume el tráfico."),
        limit="min",
    )


@family("7-dos-etapas", "Dos etapas en serie", long=True)
def two_stages(d: Draft) -> None:
    place, who, first, second = d.pick(
        [
            ("una estación de inspección técnica", "vehículos", "la prueba de frenos", "el foso"),
            ("un centro de donación", "donantes", "la entrevista", "el análisis previo"),
            ("una oficina de pasaportes", "usuarios", "la toma de huellas", "la ventanilla"),
            ("un almacén", "pedidos", "la mesa de embalaje", "el control de salida"),
        ]
    )
    one, two = d.sample([2, 2.4, 2.5, 3, 4, 5, 6], 2)
    rate = round(d.between(0.6, 0.85, 0.05) * 60 / max(one, two))
    minutes, growth = d.pick([10, 15, 20, 30]), d.pick([5, 10, 15])
    d.require(rate * (1 + growth / 100) * max(one, two) / 60 <= 0.95 and minutes <= 7 * one)
    d.data(rate=rate, one=one, two=two, minutes=minutes, growth=growth)
    d.tell(
        f"A {place} llegan {rate} {who} por hora, según un proceso de Poisson. Pasan primero por "
        f"{first} y después por {second}. El servicio dura de media {one} minutos en la primera "
        f"etapa y {two} en la segunda. Cada una los atiende de uno en uno, por orden de llegada y "
        "con sitio de sobra para esperar. Todos los tiempos son exponenciales e independientes."
    )
    d.hint("¿Qué proceso forman las salidas de la primera etapa? Estudia cada una por separado.")

    d.say(
        "La primera etapa es una cola **M/M/1**. Si es estable, por el teorema de Burke sus "
        "salidas son de Poisson con la tasa de entrada, y la segunda es otra M/M/1. Las tasas van "
        "por hora, y los tiempos, en minutos."
    )
    lam, S1, S2 = d.given("λ", rate), d.given("S_1", one), d.given("S_2", two)
    t = d.given("t", minutes)
    mu1, mu2 = (d.step("Tasas de servicio", f"μ_{i}", 60 / S) for i, S in [(1, S1), (2, S2)])
    rho1 = d.step("Cargas", "ρ_1", lam / mu1, "Las dos son menores que 1: el sistema es estable.")
    rho2 = d.step("Cargas", "ρ_2", lam / mu2)
    W1 = d.step("Estancia en la primera etapa", "W_1", 60 / (mu1 - lam))
    late = d.step("Esperas largas", "P(T_q > t)", rho1 * exp(-(t / W1)))
    W = d.step("Tiempo total", "W", W1 + 60 / (mu2 - lam), "Las estancias medias se suman.")
    L = d.step("Número total", "L", lam * W / 60, "Por la ley de Little.")
    d.check("Sumando las dos etapas.", L, rho1 / (1 - rho1) + rho2 / (1 - rho2))
    more = d.step("Con más tráfico", "λ'", (1 + growth / 100) * lam, "Sigue siendo estable.")
    later = d.step("Con más tráfico", "W'", 60 / (mu1 - more) + 60 / (mu2 - more))

    d.ask(
        "¿Cuántos minutos pasa cada uno, de media, en la primera etapa, entre espera y servicio?",
        "Estancia en la primera (min)",
        W1,
        (rho1 * W1, "Esa es solo la espera; falta el servicio."),
        (W1 / 60, "Eso son horas, y se piden minutos."),
    )
    d.ask(
        f"¿Qué fracción espera más de {minutes} minutos **en la cola** de la primera etapa?",
        "Fracción que espera más",
        late,
        (exp(-(t / W1)), "Esa es la ley de la estancia, y se pide la de la espera."),
        (1 - late, "Esos son los que esperan menos."),
        probability=True,
        ways=[rho1 * exp(-((mu1 - lam) * (t / 60)))],
    )
    d.choose(
        "¿Cómo son las llegadas a la segunda etapa?",
        "Llegadas a la segunda",
        f"De Poisson, con tasa de {rate} por hora.",
        {
            f"De Poisson, con tasa de {60 / one} por hora.": "La primera no siempre trabaja.",
            f"Van a rachas, con tasa de {rate} por hora.": "Lo parece, pero repasa a Burke.",
            "Más regulares que las de Poisson.": "Lo serían con servicios de duración fija.",
        },
    )
    d.ask(
        "¿Cuántos minutos se tarda, de media, en pasar las dos etapas?",
        "Tiempo total (min)",
        W,
        (W - S1 - S2, "Has sumado las esperas; faltan los servicios."),
        (S1 + S2, "Has sumado los servicios; faltan las esperas."),
    )
    d.ask(
        f"¿Cuántos {who} hay de media en total, esperando o en servicio?",
        f"{who.capitalize()} en total",
        L,
        (L - rho1 - rho2, "Esos son los que esperan; faltan los que están en servicio."),
        (lam * W, "La tasa va por hora y el tiempo en minutos."),
        ways=[rho1 / (1 - rho1) + rho2 / (1 - rho2)],
    )
    d.ask(
        f"Si las llegadas crecen un {growth} %, ¿cuántos minutos se tardará en pasar las dos?",
        "Tiempo total con más tráfico (min)",
        later,
        (W * (1 + growth / 100), "El tiempo no crece en proporción al tráfico, sino más deprisa."),
    )
