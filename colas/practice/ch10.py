"""Chapter 10: few sources, and servers for everyone."""

import math

from colas.explanations.terms import Number, Term
from colas.practice import Draft, amount, exp, family
from colas.practice.weights import mean_number, weigh
from colas.queues import FinitePopulation, engset, erlang_b

# The owner, its machines, the hours that a repair may take, the euros that an idle hour may cost.
WORKSHOPS: list[tuple[str, str, list[float], list[int]]] = [
    ("Una imprenta", "prensas", [1, 1.5, 2], [80, 100, 120]),
    ("Una cantera", "excavadoras", [3, 4, 5, 6], [90, 120, 150]),
    ("Una fábrica de envases", "inyectoras", [1, 2, 2.5, 3], [50, 60, 80]),
    ("Una terminal portuaria", "grúas", [2, 3, 4, 5], [150, 200, 250]),
]
# The owner, what it lends, who borrows it, and the minutes that a loan may last.
LENDERS: list[tuple[str, str, str, list[int]]] = [
    ("Un hospital", "ecógrafos portátiles", "médicos", [15, 20, 25, 30, 40]),
    ("Una fábrica", "medidores de precisión", "técnicos", [12, 18, 24, 45]),
    ("Un mercado de abastos", "carros eléctricos", "vendedores", [8, 10, 15, 20]),
]
ARRIVAL = "Las llegadas no son de Poisson: por el teorema de la llegada, se quita una fuente."


def _sources(
    d: Draft, heading: str, r: Number, M: int, c: int, last: int, mark: str = "", why: str = ""
) -> tuple[list[Number], Number]:
    """The weights of M sources and c servers, up to the state `last`."""
    factors = [(M - n + 1) * r / min(n, c) for n in range(1, last + 1)]
    rule = f"Con $n$ dentro quedan ${M} - n$ fuentes libres. Se parte de $w{mark}_0 = 1$."
    return weigh(d, heading, factors, f"{why} {rule}".strip(), mark)


@family("10-taller", "Reparación de máquinas: uno o dos técnicos", long=True)
def workshop(d: Draft) -> None:
    owner, machines, durations, costs = d.pick(WORKSHOPS)
    M, repair, cost = d.pick([3, 4, 5]), d.pick(durations), d.pick(costs)
    working = repair * d.pick([4, 5, 6, 8, 10])
    d.require(0.5 <= M * repair / working <= 1.25)
    d.data(machines=M, working=working, repair=repair, cost=cost)
    d.tell(
        f"{owner} tiene {M} {machines} y un solo técnico. Cada máquina funciona un tiempo "
        f"exponencial de {working} horas de media, y entonces se para hasta que él la pone a "
        "punto. Lo hace por orden de parada, en un tiempo exponencial de "
        f"{amount(repair, 'hora')} de media."
    )
    d.hint("Una máquina parada no vuelve a pararse. Haz una tabla de pesos para cada situación.")

    d.say(
        f"Los clientes son solo {M}, y vuelven: es el modelo de **reparación de máquinas**. El "
        "estado es el número de paradas. En horas, $T$ es lo que funciona una, y $S$, el servicio."
    )
    size, T, S = d.given("M", M), d.given("T", working), d.given("S", repair)
    r = d.step("Servicio entre periodo libre", "r", S / T)
    w, Z = _sources(d, "Pesos", r, M, 1, M)
    busy = d.step("Utilización", "U", 1 - 1 / Z, "Solo descansa en el estado 0, y $p_0 = 1/Z$.")
    L = d.step("Máquinas paradas", "L", mean_number(w) / Z)
    flow = d.step("Caudal", "λ_{ef}", (size - L) / T, "Solo se paran las que funcionan.")
    W = d.step("Duración de una parada", "W", L / flow, "Por la ley de Little.")
    d.check("Las puestas a punto igualan a las paradas.", flow, busy / S)
    _, seen = _sources(d, "Lo que encuentra una máquina", r, M - 1, 1, M - 1, "'", ARRIVAL)
    waits = d.step("Lo que encuentra una máquina", "P_w", 1 - 1 / seen)
    w2, Z2 = _sources(d, "Con dos técnicos", r, M, 2, M, "''", "Desde $n = 2$ trabajan los dos.")
    L2 = d.step("Con dos técnicos", "L''", mean_number(w2, "''") / Z2)
    why = f"Cada máquina parada de menos ahorra {cost} euros por hora."
    saving = d.step("Ahorro", "A", cost * (L - L2), why)

    d.ask(
        "¿Qué fracción del tiempo trabaja el técnico?",
        "Fracción del tiempo trabajando",
        busy,
        (M * r, "Una máquina parada no se para otra vez: la tasa no es Mλ."),
        (1 / Z, "Esa es la fracción del tiempo en que está libre."),
        probability=True,
    )
    d.ask(
        f"¿Cuántas {machines} hay paradas, de media?",
        f"{machines.capitalize()} paradas",
        L,
        (M - L, "Esas son las que funcionan."),
        (L - busy, "Esas son las que esperan; falta la que está con el técnico."),
        (M * r / (1 + r), "Olvidas que a veces tienen que esperar."),
    )
    d.ask(
        "¿Cuántas horas dura una parada, de media, entre espera y puesta a punto?",
        "Duración de una parada (h)",
        W,
        (L * T / M, "Solo se paran las que funcionan: la tasa no es Mλ."),
        (L * T, "Has usado la tasa de una sola máquina; la ley de Little pide la total."),
        (W - S, "Esa es solo la espera."),
        ways=[L * S / busy, M * S / busy - T],
    )
    d.ask(
        "¿Qué fracción **de las paradas** encuentra ocupado al técnico?",
        "Fracción que espera",
        waits,
        (busy, "Has aplicado PASTA, pero estas llegadas no son de Poisson."),
        (1 / seen, "Esas son las que lo encuentran libre."),
        probability=True,
    )
    d.tell(
        "Se estudia contratar a otro técnico igual de rápido; cada máquina la atendería uno solo. "
        f"Cada hora de una máquina parada cuesta {cost} euros."
    )
    fast = FinitePopulation(1 / working, 2 / repair, servers=1, population=M)
    d.ask(
        f"¿Cuántas {machines} habría paradas, de media, con los dos técnicos?",
        "Paradas con dos técnicos",
        L2,
        (fast.L, "Dos técnicos no son uno el doble de rápido: con una sola parada trabaja uno."),
        (M - L2, "Esas son las que funcionarían."),
    )
    d.ask(
        "¿Cuántos euros por hora ahorraría en paradas el segundo técnico, sin contar su sueldo?",
        "Ahorro (€/h)",
        saving,
        (cost * L2, "Eso costarían las paradas con dos técnicos; se pide la diferencia."),
        (L - L2, "Esas son las máquinas que se ganan; falta pasarlas a euros."),
    )


@family("10-respuesta", "El tiempo de respuesta y cuántos usuarios caben")
def response(d: Draft) -> None:
    system, users = d.pick(
        [
            ("Un sistema de reservas", "agentes"),
            ("La base de datos de un hospital", "administrativos"),
            ("Una plataforma de exámenes", "estudiantes"),
            ("El inventario de un almacén", "operarios"),
        ]
    )
    c, service, thinking = d.pick([1, 2]), d.pick([0.25, 0.5, 1]), d.pick([8, 10, 12, 15, 20, 30])
    M = 5 * round(d.between(1.05, 1.4, 0.05) * c * (1 + thinking / service) / 5)
    # The measurement is that of a real system, to one decimal, and always short of saturation.
    exact = FinitePopulation(1 / thinking, 1 / service, servers=c, population=M).throughput
    measured = math.floor(10 * exact - 0.01) / 10
    limit = math.ceil(M / measured - thinking) + d.pick([2, 3, 5])
    d.data(users=M, thinking=thinking, measured=measured, servers=c, service=service, limit=limit)
    d.tell(
        f"{system} tiene {M} {users} conectados. Cada uno envía una consulta, aguarda la "
        f"respuesta y piensa {thinking} segundos de media antes de enviar la siguiente. Hay "
        f"{'un solo procesador' if c == 1 else 'dos procesadores'}, y cada consulta ocupa "
        f"{'ese procesador' if c == 1 else 'uno de ellos'} durante {amount(service, 'segundo')} "
        "de media. No se conocen las "
        f"leyes de esos tiempos, pero se ha medido el caudal: {measured} consultas por segundo."
    )
    d.hint("Aplica la ley de Little al circuito entero. ¿Cuál es el mayor caudal posible?")

    d.say(
        "Es un sistema cerrado, y la **ley del tiempo de respuesta** solo necesita medias. En "
        "segundos, $T$ es lo que se piensa, $S$, el servicio, y $t$, el plazo."
    )
    size, flow, T = d.given("M", M), d.given("λ_{ef}", measured), d.given("T", thinking)
    servers, S, t = d.given("c", c), d.given("S", service), d.given("t", limit)
    why = "Cada vuelta dura $T + W$, y por la ley de Little, $M = λ_{ef} (T + W)$."
    W = d.step("Tiempo de respuesta", "W", size / flow - T, why)
    L = d.step("Consultas pendientes", "L", flow * W)
    d.check("Son los usuarios que no están pensando.", L, size - flow * T)
    why = "Mientras uno piensa, su procesador puede atender a otros $T/S$."
    knee = d.step("Población de saturación", "M^*", servers * (1 + T / S), why)
    why = "El caudal no pasa de $c/S$, así que $W ≥ M S/c - T$. Se despeja con $W = t$."
    most = d.step("Población máxima", "M'", servers * (t + T) / S, why)

    d.ask(
        "¿Cuántos segundos pasan, de media, desde que se envía una consulta hasta su respuesta?",
        "Tiempo de respuesta (s)",
        W,
        (W + T, "Eso dura la vuelta entera, que incluye el tiempo de pensar."),
        (W - S, "Esa es solo la espera; falta el servicio.")
        if W.value < 20 * service
        else (S, "Ese es solo el servicio; falta la espera."),
    )
    d.ask(
        f"¿Cuántos {users} están aguardando una respuesta, de media?",
        f"{users.capitalize()} aguardando",
        L,
        (flow * T, "Esos son los que están pensando."),
        (size / T * W, "El que aguarda no envía consultas: usa el caudal medido, no Mλ."),
    )
    d.ask(
        f"¿Cuántos {users} saturarían justo el sistema si se turnaran a la perfección, sin que "
        "ninguno hiciera cola?",
        "Población de saturación",
        knee,
        (knee - c, "Esos son los que estarían pensando; faltan los que están en servicio."),
        *[(knee / c, "Eso es con un solo procesador.")] * (c > 1),
        whole=True,
    )
    d.ask(
        f"¿Cuántos {users} podría haber, en el mejor de los casos, sin que el tiempo medio de "
        f"respuesta pase de {limit} segundos?",
        "Población máxima",
        most,
        (servers * t / S, "Esos son los que aguardarían; faltan los que están pensando."),
        *[(most / c, "Eso es con un solo procesador.")] * (c > 1),
        whole=True,
    )


# A part's answer, and its usual mistakes.
Solved = tuple[Number, list[tuple[Term | float, str]]]


def _few_borrowers(d: Draft, who: str, S: Number, c: int, wait: bool) -> tuple[Solved, Solved]:
    M, away = c + d.pick([2, 3]), 5 * round(S.value * d.between(2, 4.5, 0.5) / 5)
    d.data(sources=M, away=away)
    d.tell(
        f"Solo los usan {M} {who}. Cada uno, cuando no está usando ni esperando un equipo, "
        f"tarda en pedirlo un tiempo exponencial de {away} minutos de media."
    )
    r = d.step("Servicio entre periodo libre", "r", S / d.given("T", away))
    seen, Z = _sources(d, "Lo que ve una petición", r, M - 1, c, M - 1 if wait else c, "'", ARRIVAL)
    full = d.step("Lo que ve una petición", "P_w" if wait else "P_b", sum(seen[c:]) / Z)
    why = "Un promedio en el tiempo cuenta todas las fuentes."
    w, Z = _sources(d, "Lo que ve un observador", r, M, c, M if wait else c, why=why)
    in_use = d.step("En uso", "U", sum(min(n, c) * x for n, x in enumerate(w) if n) / Z)
    in_time = (sum(w[c:]) / Z, "Esa es la fracción del tiempo; estas peticiones no son de Poisson.")
    other_model = (
        (engset(r.value, c, M), "Eso es Engset, pero aquí se espera.")
        if wait
        else (erlang_b(M * r.value, c), "Erlang B supone infinitas fuentes.")
    )
    offered = (M * r, "El que ya tiene uno no pide otro: el tráfico no es Mr.")
    return (full, [in_time, other_model]), (in_use, [offered])


def _many_borrowers(d: Draft, who: str, S: Number, c: int, lose: bool) -> tuple[Solved, Solved]:
    rate = round(d.between(0.5, 1, 0.05) * c * 60 / S.value)
    d.data(rate=rate)
    d.tell(
        f"Los comparten cientos de {who}, que los piden según un proceso de Poisson de "
        f"{amount(rate, 'petición')} por hora."
    )
    a = d.step("Tráfico ofrecido", "a", d.given("λ", rate) * S / 60, "La tasa va por hora.")
    last = c if lose else c - 1
    why = f"Son $a^n/n!$, desde $w_0 = 1$ hasta $n = {last}$."
    w, Z = weigh(d, "Pesos", [a / n for n in range(1, last + 1)], why)
    if lose:
        full = d.step("Bloqueo", "B", w[c] / Z, "Por PASTA, es la probabilidad del último estado.")
        in_use = d.step("En uso", "L", a * (1 - full), "Es el tráfico cursado.")
        return (
            (full, [(1 - exp(-a) * sum(w[:c]), "Eso valdría si ninguna petición se perdiera.")]),
            (in_use, [(a, "Ese es el tráfico ofrecido; las peticiones perdidas no ocupan nada.")]),
        )
    why = "La ley es de Poisson, $p_n = e^{-a} w_n$, y por PASTA es la que se ve al llegar."
    full = d.step("Lo que ve una petición", f"P(N ≥ {c})", 1 - exp(-a) * Z, why)
    in_use = d.step("En uso", "L", a, "Todo el tráfico se cursa.")
    lost = erlang_b(a.value, c)
    beyond = (full - exp(-a) * w[-1] * a / c, f"Faltan las que encuentran justo {c}.")
    return (
        (full, [(lost, "Eso es Erlang B, pero aquí no se pierde ninguna."), beyond]),
        (in_use, [(a * (1 - lost), "Has descontado peticiones perdidas, y no las hay.")]),
    )


@family("10-modelo", "Pocas fuentes o muchas: Engset, Erlang e infinitos servidores")
def which_model(d: Draft) -> None:
    owner, things, who, durations = d.pick(LENDERS)
    rule, minutes = d.pick(["engset", "repair", "loss", "ample"]), d.pick(durations)
    few = rule in ("engset", "repair")
    c = d.pick([2, 3] if few else [2, 3, 4])
    d.data(rule=rule, servers=c, minutes=minutes)
    fate = {
        "repair": "se apunta en una lista y aguarda a que le toque",
        "ample": "recibe al instante uno alquilado, y lo conserva hasta que termina",
    }.get(rule, "se las arregla sin él, como si no lo hubiera pedido")
    d.tell(
        f"{owner} tiene {c} {things}, y cada uso dura un tiempo exponencial de {minutes} minutos "
        "de media."
    )
    d.hint("¿Cambia el ritmo de las peticiones cuando hay muchos en uso? ¿Y si no queda ninguno?")

    # Each model's name, and what it assumes.
    models = {
        "engset": ("Engset", "hay pocas fuentes y nadie espera"),
        "repair": ("Reparación de máquinas", "hay pocas fuentes, que esperan su turno"),
        "loss": ("Erlang B", "las llegadas son de Poisson y algunas se pierden"),
        "ample": ("M/M/∞", "las llegadas son de Poisson y todas empiezan en el acto"),
        "queue": ("Erlang C", "las llegadas son de Poisson y esperan su turno"),
    }
    name, reason = models[rule]
    d.say(f"**{name}**, porque {reason}. Los tiempos van en minutos, y $S$ es un uso medio.")
    S = d.given("S", minutes)
    (full, full_slips), (in_use, use_slips) = (
        _few_borrowers(d, who, S, c, wait=rule == "repair")
        if few
        else _many_borrowers(d, who, S, c, lose=rule == "loss")
    )
    d.tell(f"Quien pide uno y no encuentra ninguno libre {fate}.")

    d.choose(
        "¿Qué modelo describe el sistema?",
        "Modelo",
        f"{name}.",
        {f"{x}.": f"Ese modelo supone que {why}." for x, why in models.values() if x != name},
    )
    rented = ", entre propios y alquilados" * (rule == "ample")
    d.ask(
        f"¿Qué fracción **de las peticiones** encuentra al menos {c} en uso{rented}?",
        "Fracción de las peticiones",
        full,
        *full_slips,
        probability=True,
    )
    d.ask(
        f"¿Cuántos hay en uso, de media{rented}?",
        "Número medio en uso",
        in_use,
        *use_slips,
        (in_use / c, "Has dividido entre el número de servidores; se pide cuántos hay en uso."),
    )
