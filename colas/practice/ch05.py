"""Chapter 5: traces, and Little's law in each box."""

from itertools import accumulate

from colas.practice import Draft, family, table

# The one server, and who comes.
TRACES = [
    ("Una ventanilla", "cliente"),
    ("Una impresora", "trabajo"),
    ("Un surtidor", "coche"),
]
# The place, its servers, who comes, and how many minutes a service may take.
REPORTS = [
    ("Un lavadero", "puestos", "coches", [8, 10, 12]),
    ("Una barbería", "barberos", "clientes", [15, 18, 20, 25]),
    ("Un servicio de citas", "agentes", "usuarios", [3, 4, 5, 6]),
    ("Un almacén", "muelles", "camiones", [20, 25, 30]),
]
# The place, who comes, the two classes, and how many minutes the quick ones may stay.
CLASSES = [
    ("una cafetería", "clientes", "piden para llevar", "se sientan", [4, 5, 6]),
    ("una biblioteca", "lectores", "vienen a por un libro", "se quedan a leer", [8, 10, 12]),
    (
        "un servicio de urgencias",
        "pacientes",
        "tienen algo leve",
        "tienen algo grave",
        [30, 40, 45],
    ),
]


@family("5-traza", "Seis clientes, uno por uno")
def trace(d: Draft) -> None:
    server, who = d.pick(TRACES)
    arrivals = list(accumulate(d.pick([1, 2, 2, 3, 4, 7]) for _ in range(6)))
    services = [d.pick([1, 2, 3, 4, 5]) for _ in arrivals]
    rows, end = [], 0
    for arrival, service in zip(arrivals, services, strict=True):
        start = max(arrival, end)
        end = start + service
        rows.append([arrival, start, end, start - arrival, end - arrival])
    waits, stays = [row[3] for row in rows], [row[4] for row in rows]
    d.require(sum(wait > 0 for wait in waits) >= 2 and sum(services) <= end - 3)
    d.data(arrivals=arrivals, services=services)
    d.tell(
        f"{server} despacha {who}s de uno en uno, por orden de llegada. En el minuto 0 no hay "
        "ninguno, y después llegan solo estos seis. Se observa el sistema desde el minuto 0 hasta "
        "que sale el último.",
        table(["Llegada (min)", "Servicio (min)"], list(zip(arrivals, services, strict=True))),
    )
    d.hint("Completa la traza. El área bajo $N(t)$ es la suma de las estancias.")

    d.say(f"Cada {who} empieza al llegar o, si es más tarde, al salir el anterior. En minutos:")
    d.say(table(["Llega", "Empieza", "Sale", "Espera", "Estancia"], rows))
    d.say("Sumamos las esperas, las estancias y los servicios; $t$ es la última salida.")
    waited, stayed = d.given("ΣT_q", sum(waits)), d.given("ΣT", sum(stays))
    served, t = d.given("ΣS", sum(services)), d.given("t", end)
    Wq = d.step("Espera media", "W_q", waited / 6, "Se promedia sobre los seis, esperen o no.")
    why = "Se promedia sobre el tiempo, y el área bajo $N(t)$ es la suma de las estancias."
    L = d.step("Número medio", "L", stayed / t, why)
    busy = d.step("Utilización", "U", served / t)
    d.check(
        "Los que esperan, por la ley de Little, más el que está en servicio.", L, 6 / t * Wq + busy
    )

    d.ask(
        f"¿Cuántos minutos espera de media un {who} hasta que empieza su servicio?",
        "Espera media (min)",
        Wq,
        (stayed / 6, "Esa es la estancia, que incluye el servicio."),
        (waited / sum(wait > 0 for wait in waits), "También cuentan los que no esperan nada."),
    )
    d.ask(
        f"En promedio sobre el tiempo, ¿cuántos {who}s hay, esperando o en servicio?",
        f"{who.capitalize()}s en el sistema",
        L,
        (waited / t, "Esos son los que esperan; falta el que está en servicio."),
        (stayed / 6, "Eso es W: el área se divide entre el tiempo, no entre las llegadas."),
    )
    d.ask(
        "¿Qué fracción del tiempo hay alguno en servicio?",
        "Utilización",
        busy,
        (1 - busy, "Esa es la fracción del tiempo sin trabajo."),
        (
            served / arrivals[-1],
            "La observación dura hasta la última salida, no la última llegada.",
        ),
        probability=True,
    )


@family("5-parte", "El parte de un sistema con pérdidas")
def report(d: Draft) -> None:
    place, staff, who, durations = d.pick(REPORTS)
    servers, places = d.sample([2, 3, 4, 5], 2)
    minutes, hours = d.pick(durations), d.pick([20, 30, 40, 50])
    came = 10 * round(d.between(0.85, 1, 0.05) * servers * hours * 6 / minutes)
    lost = round(came * d.between(0.1, 0.16, 0.02))
    occupied = (came - lost) * minutes / (60 * hours)
    present = round(occupied + places * d.between(0.25, 0.4, 0.05), 1)
    d.data(servers=servers, places=places, minutes=minutes, hours=hours)
    d.data(came=came, lost=lost, present=present)
    d.tell(
        f"{place} tiene {servers} {staff} y {places} plazas de espera. En {hours} horas de "
        f"actividad llegaron {came} {who}; {lost} lo encontraron todo ocupado y se perdieron, y "
        f"los demás fueron atendidos. Cada servicio duró {minutes} minutos de media. Hubo en "
        f"promedio {present} {who}, entre los que esperaban y los que estaban en servicio. No se "
        "sabe qué leyes siguen las llegadas ni los servicios."
    )
    d.hint("Dibuja dos cajas, el sistema y los servidores. Los rechazados no entran en ninguna.")

    capacity = servers + places
    d.say(
        f"Sin leyes conocidas, y con {capacity} sitios contando los de servicio, es "
        f"una **G/G/{servers}/{capacity}**. Basta la ley de Little, con la tasa de los que entran: "
        "llegan $A$ y se pierden $R$ en $t$ minutos."
    )
    A, R, t = d.given("A", came), d.given("R", lost), d.given("t", 60 * hours)
    L, S, c = d.given("L", present), d.given("E[S]", minutes), d.given("c", servers)
    lam = d.step("Tasa efectiva, por minuto", "λ_{ef}", (A - R) / t)
    W = d.step("Estancia", "W", L / lam, "La caja es todo el sistema.")
    busy = d.step(
        "Utilización", "U", lam * S / c, "En la caja de los servidores hay $λ_{ef} E[S]$."
    )
    Wq = d.step("Los que esperan", "W_q", W - S)
    Lq = d.step("Los que esperan", "L_q", lam * Wq)

    d.choose(
        "¿Cómo se escribe en la notación de Kendall, si la capacidad cuenta todo el sistema?",
        "Notación",
        f"G/G/{servers}/{capacity}",
        {
            f"G/G/{servers}/{places}": "La capacidad incluye a los que están en servicio.",
            f"M/M/{servers}/{capacity}": "Nada dice que los tiempos sean exponenciales.",
            f"G/G/{capacity}/{servers}": "Los servidores van antes que la capacidad.",
        },
    )
    d.ask(
        "¿Cuántos minutos pasó en el sistema, de media, cada uno de los que entraron?",
        "Estancia media (min)",
        W,
        (L * t / A, "Los rechazados no entran: usa la tasa efectiva."),
        (W / 60, "Eso son horas, y se piden minutos."),
        ways=[60 * (L / ((A - R) / hours))],
    )
    d.ask(
        f"¿Qué fracción del tiempo estuvo ocupado, de media, cada uno de los {staff}?",
        "Utilización",
        busy,
        (A / t * S / c, "Esa es la carga, que cuenta también a los rechazados."),
        (busy * c, "Ese es el número medio de ocupados; repártelo entre todos."),
        probability=True,
    )
    d.ask(
        f"¿Cuántos {who} había de media **esperando**?",
        f"{who.capitalize()} esperando",
        Lq,
        (L - busy, "Hay varios servidores: resta el número medio de ocupados."),
        (L - A / t * S, "Has restado el tráfico ofrecido, y una parte se pierde."),
        ways=[L - c * busy],
    )


@family("5-dos-clases", "La estancia que nadie ha medido")
def two_classes(d: Draft) -> None:
    place, who, quick, slow, durations = d.pick(CLASSES)
    minutes, percent = d.pick(durations), d.pick([60, 65, 70, 75, 80])
    rate = d.pick([12, 15, 18, 20] if minutes >= 30 else [40, 48, 60, 72, 90])
    present = round(rate / 60 * minutes * d.between(1.8, 3.2, 0.2))
    goal = round(present * d.pick([0.7, 0.75, 0.8]))
    d.data(rate=rate, percent=percent, minutes=minutes, present=present, goal=goal)
    d.tell(
        f"En {place} entran {rate} {who} por hora, y dentro hay {present} en promedio. Los que "
        f"{quick} son el {percent} % de los que entran, y pasan dentro {minutes} minutos de "
        f"media. Los demás {slow}, y nadie los ha cronometrado."
    )
    d.hint("La ley de Little vale para cada clase por separado, con su propia tasa.")

    d.say(
        f"Aplicamos la ley de Little a dos cajas: los que {quick} (1) y los que {slow} (2). Las "
        "tasas van por hora, y los tiempos, en minutos."
    )
    lam, share, W1 = d.given("λ", rate), d.given("α", percent / 100), d.given("W_1", minutes)
    L, wanted = d.given("L", present), d.given("L'", goal)
    lam1 = d.step("Tasas", "λ_1", share * lam)
    lam2 = d.step("Tasas", "λ_2", lam - lam1)
    L1 = d.step("Presentes de cada clase", "L_1", lam1 * W1 / 60)
    L2 = d.step("Presentes de cada clase", "L_2", L - L1)
    seen = d.step("Presentes de cada clase", "f_2", L2 / L)
    W2 = d.step("La estancia desconocida", "W_2", 60 * L2 / lam2)
    needed = d.step("El objetivo", "W_2'", 60 * (wanted - L1) / lam2, "La primera caja no cambia.")

    d.ask(
        f"Del número medio de {who} que hay dentro, ¿qué fracción corresponde a los que {slow}?",
        "Fracción de los presentes",
        seen,
        (1 - share, "Esa es su fracción entre los que entran, no entre los presentes."),
        (1 - seen, "Esa es la de la otra clase."),
        probability=True,
    )
    d.ask(
        f"¿Cuántos minutos pasan dentro, de media, los que {slow}?",
        "Estancia media (min)",
        W2,
        (60 * L / lam, "Esa es la estancia media de todos juntos."),
        (60 * L / lam2, "No todos los presentes son de esa clase."),
        (60 * L2 / lam, "En la caja de una clase solo entran los de esa clase."),
        ways=[60 * seen * L / lam2],
    )
    d.ask(
        f"Se quiere que dentro haya justo {goal} en promedio. Si no cambia nada más, ¿cuántos "
        f"minutos tendrían que pasar dentro, de media, los que {slow}?",
        "Estancia necesaria (min)",
        needed,
        (W2 * wanted / L, "La otra clase no se reduce: todo el recorte recae en esta."),
        (60 * wanted / lam, "Esa sería la estancia media de todos juntos."),
        ways=[60 * ((wanted - lam1 * (W1 / 60)) / lam2)],
    )
