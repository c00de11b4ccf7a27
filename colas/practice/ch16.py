"""Chapter 16: open and closed networks."""

from colas.explanations.terms import Term
from colas.practice import Draft, amount, family, table, total

# The place, who comes (masculine), and its three posts.
OFFICES = [
    ("un servicio técnico", "aparatos", ["diagnóstico", "reparación", "ajuste"]),
    ("una oficina de licencias", "expedientes", ["registro", "revisión", "subsanación"]),
    ("una clínica", "pacientes", ["triaje", "consulta", "radiología"]),
    ("un centro de soporte", "avisos", ["recepción", "análisis", "laboratorio"]),
]
# Who uses the system, and what each asks of it (feminine).
USERS = [
    ("agentes de viajes", "reserva"),
    ("analistas", "consulta"),
    ("bibliotecarios", "búsqueda"),
    ("contables", "operación"),
]


@family("16-abierta", "Una red abierta con vueltas atrás", long=True)
def open_network(d: Draft) -> None:
    place, who, names = d.pick(OFFICES)
    rate, onward = d.pick([3, 4, 5, 6]), d.pick([60, 70, 75, 80, 90])
    aside, back = d.pick([25, 30, 40, 50]), d.pick([50, 60, 75, 80])
    p, r, q = onward / 100, aside / 100, back / 100
    middle = p * rate / (1 - r * (q + p * (1 - q)))
    flows = [rate + (1 - q) * r * middle, middle, r * middle]
    loads = d.sample([d.pick([0.35, 0.4, 0.45]), d.pick([0.55, 0.6]), d.pick([0.75, 0.8])], 3)
    minutes = [round(60 * load / flow) for load, flow in zip(loads, flows, strict=True)]
    busy = [flow * time / 60 for flow, time in zip(flows, minutes, strict=True)]
    _, runner_up, worst = sorted(range(3), key=busy.__getitem__)
    d.require(1.1 < busy[worst] / busy[runner_up] < 1.9)
    d.require(busy[worst] <= 0.83 and max(minutes) <= 45)
    d.data(rate=rate, onward=onward, aside=aside, back=back, minutes=minutes, names=names)
    first, second, third = names
    d.tell(
        f"A {place} llegan {rate} {who} por hora, según un proceso de Poisson, y todos empiezan "
        f"en {first}. De {first}, el {onward} % pasa a {second} y el resto se va. De {second}, "
        f"el {aside} % pasa a {third} y el resto se va. De {third}, el {back} % vuelve a {second} "
        f"y el resto vuelve a {first}. Cada destino se sortea sin mirar el pasado.",
        "En cada puesto hay una persona y sitio de sobra. Los servicios son exponenciales e "
        f"independientes, con medias de {minutes[0]} minutos en {first}, {minutes[1]} en {second} "
        f"y {minutes[2]} en {third}.",
    )
    d.hint("Dibuja la red, y escribe una ecuación por puesto con las flechas que entran en él.")

    d.say(
        f"Es una **red de Jackson**, con los nodos 0 ({first}), 1 ({second}) y 2 ({third}). Las "
        "tasas van por hora, y los servicios, en minutos."
    )
    gamma = d.given("γ", rate)
    S = [d.given(f"S_{i}", time) for i, time in enumerate(minutes)]
    name = "Ecuaciones de tráfico"
    why = (
        f"Son $λ_0 = γ + {1 - q} λ_2$, $λ_1 = {p} λ_0 + {q} λ_2$ y $λ_2 = {r} λ_1$. Al llevar las "
        f"otras dos a la segunda queda $λ_1 = {p} γ + {r * (q + p * (1 - q))} λ_1$."
    )
    lam1 = d.step(name, "λ_1", p * gamma / Term("-", 1, r * (q + p * (1 - q))), why)
    lam2 = d.step(name, "λ_2", r * lam1)
    lam = [d.step(name, "λ_0", gamma + (1 - q) * lam2), lam1, lam2]
    d.check("Sale de la red lo mismo que entra.", gamma, (1 - p) * lam[0] + (1 - r) * lam1)
    why = f"Todas son menores que 1. La mayor señala el cuello de botella: {names[worst]}."
    rho = [d.step("Cargas", f"ρ_{i}", lam[i] * S[i] / 60, why) for i in range(3)]
    why = "Por el teorema de Jackson, cada nodo se cuenta como una cola M/M/1."
    Ls = [d.step("Ocupación", f"L_{i}", rho[i] / (1 - rho[i]), why) for i in range(3)]
    L = d.step("Ocupación", "L", Ls[0] + Ls[1] + Ls[2])
    W = d.step("De extremo a extremo", "W", 60 * L / gamma, "Ley de Little en toda la red.")
    why = "Las cargas son proporcionales a $γ$, y la mayor es la primera que llega a 1."
    ceiling = d.step("Techo", "γ_{max}", gamma / rho[worst], why)
    why = f"La carga de {names[worst]} baja a la mitad, y la mayor pasa a ser otra."
    raised = d.step("Techo tras la mejora", "γ_{max}'", gamma / rho[runner_up], why)

    d.ask(
        f"¿Cuántas visitas por hora recibe {second}, contando las repetidas?",
        f"Visitas a {second} por hora",
        lam1,
        (p * rate, "Esas son solo las primeras visitas; faltan los que vuelven."),
        (lam1 / gamma, "Esas son las visitas por cliente; se piden por hora."),
    )
    d.choose(
        "¿Qué puesto es el cuello de botella?",
        "Cuello de botella",
        f"El de {names[worst]}.",
        {
            f"El de {post}.": "Compara las cargas: cuentan las visitas y lo que dura cada una."
            for post in names
            if post != names[worst]
        },
    )
    d.ask(
        f"¿Cuántos {who} hay de media entre los tres puestos, esperando o en servicio?",
        f"{who.capitalize()} en total",
        L,
        (L.value - sum(busy), "Esos son los que esperan; faltan los que están en servicio."),
        (sum(busy), "Esos son los que están en servicio; faltan las colas."),
    )
    d.ask(
        "¿Cuántos minutos pasan, de media, desde que uno llega hasta que se va?",
        "Tiempo total (min)",
        W,
        (60 * L / sum(flows), "Eso dura una visita. Divide entre lo que entra de fuera."),
        (W / 60, "Eso son horas, y se piden minutos."),
    )
    d.ask(
        "¿Con cuántas llegadas por hora se saturaría el sistema?",
        "Para saturarlo, llegadas por hora",
        ceiling,
        (gamma / min(busy), "Ese es el puesto más holgado; otro se satura antes."),
        (gamma / (sum(busy) / 3), "No cuenta la carga media, sino la mayor."),
    )
    d.ask(
        "¿Y si el cuello de botella trabajara el doble de deprisa?",
        "Tras la mejora, llegadas por hora",
        raised,
        (2 * ceiling, "Eso aguantaría ese puesto, pero el cuello de botella se muda."),
        (ceiling, "Ese es el techo de antes de la mejora."),
    )


@family("16-valor-medio", "Pocos usuarios en un circuito cerrado")
def mean_values(d: Draft) -> None:
    (who, request), users = d.pick(USERS), d.pick([3, 3, 4])
    think, reads = d.pick([3, 4, 5, 6, 8]), d.pick([3, 4, 5, 7, 9])
    cpu, disk = d.pick([0.1, 0.15, 0.2, 0.25]), d.pick([0.25, 0.3, 0.4, 0.5])
    d.require(0.25 <= reads * disk / think <= 0.8 and reads * disk > 1.2 * (reads + 1) * cpu)
    d.data(users=users, think=think, steps=reads + 1, reads=reads, cpu=cpu, disk=disk)
    d.tell(
        f"Un ordenador da servicio a {users} {who}. Cada uno piensa {think} s de media, lanza una "
        f"{request} y espera la respuesta antes de volver a pensar. Una {request} pasa de media "
        f"{reads + 1} veces por el procesador, a {cpu} s cada una, y {reads} por el disco, a "
        f"{disk} s. Los tiempos son exponenciales, las rutas se sortean, y cada recurso atiende "
        "de una en una, por orden de llegada."
    )
    d.hint("Nadie entra ni sale. Añade los usuarios de uno en uno: ¿qué encuentra el que llega?")

    d.say(
        "Es una **red cerrada**, y se resuelve con el análisis del valor medio. El nodo 0 es el "
        "procesador, y el 1, el disco. $T_i = v_i W_i$ es el tiempo de todas las visitas a un nodo."
    )
    Z, M = d.given("Z", think), d.given("M", users)
    why = "Las visitas, por lo que dura cada una."
    D = [
        d.step("Demandas", f"D_{i}", Term("*", visits, time), why)
        for i, (visits, time) in enumerate([(reads + 1, cpu), (reads, disk)])
    ]
    columns: list[tuple[Term, Term, list[Term]]] = []
    for m in range(1, users + 1):
        name, T = f"Con {amount(m, 'usuario')}", D
        why = "El que llega a un nodo encuentra la red con un usuario menos." * (m == 2)
        if columns:
            before = columns[-1][2]
            T = [d.step(name, f"T_{i}({m})", D[i] * (1 + before[i]), why) for i in (0, 1)]
        W = d.step(name, f"W({m})", T[0] + T[1], "No encuentra a nadie, y tarda sus demandas.")
        gamma = d.step(name, f"γ({m})", m / (Z + W))
        columns.append((W, gamma, [d.step(name, f"L_{i}({m})", gamma * T[i]) for i in (0, 1)]))
    (W_less, gamma_less, L_less), (_, _, L) = columns[-2:]
    d.check("Con los que piensan, están todos.", M, gamma * Z + L[0] + L[1])
    d.say(f"Por el teorema de la llegada, la que llega al disco encuentra $L_1({users - 1})$.")

    short = "Te falta una vuelta de la recursión."
    d.ask(
        f"¿Cuántos segundos tarda de media la respuesta a una {request}?",
        "Tiempo de respuesta (s)",
        W,
        (D[0] + D[1], "Eso tardaría si nunca tuviera que esperar."),
        (W_less, short),
        (W + Z, "Ese es el ciclo entero; quita el tiempo de pensar."),
    )
    d.ask(
        "¿Cuántas se completan por segundo, entre todos?",
        "Respuestas por segundo",
        gamma,
        (users / W, "El ciclo incluye el tiempo de pensar."),
        (gamma_less, short),
    )
    d.ask(
        "Cuando una llega al disco, ¿cuántas encuentra allí de media, contando la que se atiende?",
        "Las que encuentra en el disco",
        L_less[1],
        (L[1], "Aquí no vale PASTA: la que llega no puede encontrarse a sí misma."),
        (L_less[0], "Esas son las que encuentra en el procesador."),
    )


@family("16-cotas", "¿Se puede cumplir lo prometido?")
def bounds(d: Draft) -> None:
    who, request = d.pick(USERS)
    names = ["Servidor web", "Base de datos", "Almacén de ficheros"]
    visits = [d.pick([5, 6, 8, 10]), d.pick([3, 4]), 2]
    times = [d.pick([8, 10, 15, 20, 25]), d.pick([20, 25, 30, 40, 50]), d.pick([40, 60, 75, 100])]
    demands = [count * time / 1000 for count, time in zip(visits, times, strict=True)]
    _, runner_up, worst = sorted(range(3), key=demands.__getitem__)
    think, goal = d.pick([3, 4, 5]), d.pick([1, 1.5, 2])
    users = 5 * round(d.pick([1.2, 1.3, 1.4]) * (think + goal) / demands[worst] / 5)
    d.require(demands[runner_up] < 0.98 * (think + goal) / users < 0.9 * demands[worst])
    d.data(visits=visits, times=times, think=think, users=users, goal=goal)
    d.tell(
        f"Los {who} de una organización comparten una aplicación. Cada uno piensa {think} s de "
        f"media, lanza una {request} y espera la respuesta antes de volver a pensar. Intervienen "
        "tres máquinas, de un servidor cada una, y solo se conocen estas medias:",
        table(
            ["Máquina", f"Visitas por {request}", "Cada visita (ms)"],
            list(zip(names, visits, times, strict=True)),
        ),
    )
    d.hint("Calcula cuánto trabajo le pide en total cada petición a cada máquina.")

    d.say(
        "Es una **red cerrada** de la que solo sabemos medias: no hay valores exactos, pero sí "
        "cotas. Numeramos las máquinas desde 0 y contamos en segundos."
    )
    Z, M, t = d.given("Z", think), d.given("M", users), d.given("t", goal)
    why = f"Visitas por tiempo. La mayor es el cuello de botella: {names[worst].lower()}."
    D = [d.step("Demandas", f"D_{i}", Term("*", visits[i], times[i] / 1000), why) for i in range(3)]
    whole = d.step("Demandas", "D", total("Σ_i D_i", D))
    ceiling = d.step("Techo", "γ_{max}", 1 / D[worst])
    knee = d.step("Población de saturación", "M^*", (Z + whole) / D[worst])
    why = "Se despeja en $M = γ (Z + W)$, con el caudal en su techo."
    least = d.step("Respuesta mínima", "W_{min}", M * D[worst] - Z, why)
    name = "Lo que hay que mejorar"
    why = "Hace falta $M D_i - Z ≤ t$ en cada máquina, y las otras dos ya lo cumplen."
    allowed = d.step(name, "D'", (Z + t) / M, why)
    visit = d.step(name, "S'", 1000 * allowed / visits[worst])

    d.ask(
        "¿Cuántas respuestas por segundo puede dar, como mucho, por muchos usuarios que haya?",
        "Respuestas por segundo",
        ceiling,
        (1 / whole, "Las máquinas trabajan a la vez: el techo lo pone una sola."),
        (1000 / max(times), "Cuenta también cuántas veces se visita cada máquina."),
    )
    d.ask(
        "¿Cuál es la población de saturación? No la redondees a un entero.",
        "Población de saturación",
        knee,
        (whole / D[worst], "Falta el tiempo de pensar."),
        ((Z + whole) / whole, "Se divide entre la demanda mayor, no entre la suma."),
    )
    d.ask(
        f"Con {users} usuarios conectados, ¿qué cota inferior tiene el tiempo medio de respuesta? "
        "Da la más ajustada.",
        "Respuesta mínima (s)",
        least,
        (least + Z, "Ese es el ciclo entero; quita el tiempo de pensar."),
        (whole, "Esa cota es cierta, pero con tantos usuarios hay otra mayor."),
    )
    d.ask(
        f"A esos {users} se les ha prometido una respuesta media de {goal} s. ¿Cuántos "
        "milisegundos puede durar, como mucho, cada visita al cuello de botella para que esa "
        "cota no lo impida?",
        "Visita máxima (ms)",
        visit,
        (1000 * allowed, "Esa es la demanda; repártela entre las visitas."),
        (1000 * t / M / visits[worst], "El ciclo incluye el tiempo de pensar."),
        limit="max",
    )
