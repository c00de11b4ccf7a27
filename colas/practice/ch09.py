"""Chapter 9: several servers, with a queue, without one, or with a short one."""

import math

from colas.explanations.terms import Number
from colas.grading.arithmetic import round_to
from colas.practice import Draft, amount, exp, family
from colas.practice.weights import mean_number, weigh
from colas.queues import MM1, MMc, erlang_b, erlang_c

# The place, who comes, its servers, and the minutes that a service may take.
HALLS: list[tuple[str, str, str, list[float]]] = [
    ("una sucursal bancaria", "clientes", "ventanillas", [4, 5, 6, 7.5]),
    ("un control de pasaportes", "viajeros", "cabinas", [1, 1.5, 2]),
    ("un centro de salud", "pacientes", "consultas", [10, 12, 15, 20]),
    ("un centro logístico", "camiones", "muelles de descarga", [15, 20, 30]),
]
# The owner, its servers, what comes, what happens when all are busy, and the minutes of use.
POOLS: list[tuple[str, str, str, str, list[float]]] = [
    ("Una antena", "canales", "llamadas", "se pierde", [1.5, 2, 2.5, 3]),
    ("La centralita de un hotel", "circuitos", "llamadas", "se pierde", [2, 3, 4, 5]),
    ("Una zona de carga", "estacionamientos", "furgonetas", "pasa de largo", [12, 15, 20, 30]),
    ("Un servicio de vídeo", "codificadores", "emisiones", "se rechaza", [15, 20, 30, 45]),
]
# The place, its servers, who comes, the minutes of a service, and each model's tell-tale sentence.
STORIES: list[tuple[str, str, str, list[float], dict[str, str]]] = [
    (
        "Una estación de recarga", "cargadores", "coches", [15, 20, 30],
        {
            "loss": "Está prohibido detenerse fuera de los cargadores.",
            "queue": "Los conductores aguardan en un aparcamiento enorme, en un único turno.",
            "room": "Aparte de los cargadores, solo hay sitio para detener {} coches.",
            "split": "Al entrar se les asigna un cargador por sorteo, y esperan a ese.",
        },
    ),
    (
        "Una central de citas", "operadores", "usuarios", [3, 4, 5, 6],
        {
            "loss": "Si ningún operador está libre, suena un aviso y la llamada se corta.",
            "queue": "Si ningún operador está libre, suena música hasta que lo hay. Nadie cuelga.",
            "room": "La centralita retiene hasta {} llamadas en espera, y corta las demás.",
            "split": "Cada llamada se pasa a un operador al azar, y lo espera si está hablando.",
        },
    ),
    (
        "Un centro de cálculo", "procesadores", "trabajos", [2, 5, 10, 12],
        {
            "loss": "Un trabajo que no puede empezar en el acto se envía a otro centro.",
            "queue": "Los trabajos pendientes se guardan todos, y van al primero que se libera.",
            "room": "Se guardan hasta {} trabajos sin empezar; los demás van a otro centro.",
            "split": "Cada trabajo se manda a un procesador al azar, que lo guarda hasta su turno.",
        },
    ),
]  # fmt: skip


def _add_server(d: Draft, heading: str, a: Number, blocking: list[Number]) -> Number:
    """One more step of Erlang B's recurrence."""
    c, last = len(blocking), blocking[-1]
    why = "Se parte de $B_0 = 1$, y cada paso de la recurrencia añade un servidor." * (c == 1)
    blocking.append(d.step(heading, f"B_{{{c}}}", a * last / (c + a * last), why))
    return blocking[-1]


def _erlang_c(d: Draft, a: Number, c: int) -> tuple[Number, Number]:
    """The load and the chance of waiting, from the weights."""
    rho = d.step("Carga", "ρ", a / c, "Es menor que 1, así que la cola es estable.")
    heading, weights = "Probabilidad de esperar", [Number(1)]
    why = f"Es Erlang C. Los pesos parten de $w_0 = 1$, y desde $w_{c}$ son una serie de suma $G$."
    for n in range(1, c + 1):
        weights.append(d.step(heading, f"w_{n}", weights[-1] * a / n, why))
    full = d.step(heading, "G", weights[c] / (1 - rho))
    return rho, d.step(heading, "C", full / (sum(weights[:c]) + full))


def _erlang_b_by_hand(a: float, c: int) -> float:
    """With three figures at each step of the recurrence, which is too long for a `working`."""
    blocking = 1.0
    for n in range(1, c + 1):
        blocking = round_to(a * blocking / (n + a * blocking), 3)
    return blocking


@family("9-espera", "La espera ante varios servidores")
def waiting(d: Draft) -> None:
    place, who, servers, durations = d.pick(HALLS)
    c, minutes = d.pick([2, 3, 4]), d.pick(durations)
    mu, limit = 60 / minutes, math.ceil(minutes * d.pick([0.5, 1]))
    lam = round(d.between(0.6, 0.88, 0.02) * c * mu)
    d.require(0.55 <= lam / (c * mu) <= 0.9)
    d.data(rate=lam, minutes=minutes, servers=c, limit=limit)
    d.tell(
        f"A {place} con {c} {servers} llegan {lam} {who} por hora, según un proceso de Poisson. "
        "Forman una sola cola, por orden de llegada, y nadie se marcha. Atender a cada uno lleva "
        f"un tiempo exponencial de {amount(minutes, 'minuto')} de media."
    )
    d.hint("Todo sale de la probabilidad de esperar y de la capacidad que sobra, $cμ - λ$.")

    d.say(f"Contamos en horas: en una, cada servidor completa $60/{minutes} = {mu}$ servicios.")
    m = d.explain(MMc(lam, mu, servers=c))
    C, spare = m["prob_wait"], m["c"] * m["μ"] - m["λ"]
    wait = d.step("La espera, en minutos", "W_q'", 60 * m["Wq"])
    why = f"Quien espera lo hace un tiempo exponencial de tasa $cμ - λ$, y $t = {limit}/60$ horas."
    late = d.step("Esperas largas", "P(T_q > t)", C * exp(-(spare * limit / 60)), why)

    d.ask(
        f"¿Qué fracción de los {who} tiene que esperar?",
        "Fracción que espera",
        C,
        (m["ρ"], "Esa es la carga: solo coinciden si hay un servidor."),
        (erlang_b(lam / mu, c), "Eso es Erlang B, y aquí sí se puede esperar."),
        (C * (1 - m["ρ"]), "También espera quien encuentra ya una cola."),
        probability=True,
    )
    d.ask(
        "¿Cuántos minutos se espera en la cola, de media, contando a los que no esperan nada?",
        "Espera media (min)",
        wait,
        (60 / spare, "Esa es la media de quienes esperan, no la de todos."),
        (60 * m["W"], "Eso es W, que incluye el servicio."),
        (m["Wq"], "Eso son horas, y se piden minutos."),
    )
    d.ask(
        f"¿Qué fracción de los {who} espera más de {amount(limit, 'minuto')}?",
        "Fracción que espera más",
        late,
        (late / C, "Esa es la fracción entre quienes esperan, no entre todos."),
        (1 - late, "Ese es el nivel de servicio; se pide lo contrario."),
        probability=True,
        ways=[C * exp(-(spare * (Number(limit) / 60)))],
    )


@family("9-canales", "Cuántos servidores pide un sistema sin cola")
def channels(d: Draft) -> None:
    owner, servers, things, fate, durations = d.pick(POOLS)
    c, minutes, percent = d.pick([3, 4, 5]), d.pick(durations), d.pick([1, 2, 5])
    rate = round(d.between(0.55, 0.95, 0.05) * c * 60 / minutes)
    d.require(rate * minutes < 60 * c)
    d.data(rate=rate, minutes=minutes, servers=c, percent=percent)
    d.tell(
        f"{owner} tiene {c} {servers}. Recibe {rate} {things} por hora, según un proceso de "
        f"Poisson, y cada una ocupa uno de ellos durante {minutes} minutos de media. La que no "
        f"encuentra ninguno libre {fate}."
    )
    d.hint("Calcula el tráfico en erlangs y añade servidores de uno en uno, con la recurrencia.")

    d.say(
        "Llegadas de Poisson y ninguna plaza de espera: **Erlang B**. De la duración solo importa "
        "la media, $S$, que va en minutos; la tasa va por hora."
    )
    lam, S = d.given("λ", rate), d.given("S", minutes)
    a, B = d.step("Tráfico ofrecido", "a", lam * S / 60), [Number(1)]
    for _ in range(c):
        lost = _add_server(d, "Bloqueo", a, B)
    busy = d.step("Tráfico cursado", "L", a * (1 - lost), "Solo ocupan servidor las que entran.")
    while B[-1].value > percent / 100:
        _add_server(d, "Más servidores", a, B)
    needed = len(B) - 1
    d.require(needed > c and all(abs(100 * b.value / percent - 1) > 0.03 for b in B))
    d.say(f"El primer bloqueo que no pasa de {percent / 100} es el de **{needed}** {servers}.")

    d.ask(
        f"¿Qué fracción de las {things} se queda sin servicio?",
        "Fracción sin servicio",
        lost,
        (B[c - 1], "Te falta un paso de la recurrencia."),
        (erlang_c(a.value, c), "Eso es Erlang C, y aquí nadie espera."),
        (1 - lost, "Esa es la fracción que entra."),
        probability=True,
        # With the duration in hours, to three figures: the recurrence is too long for a `working`.
        rounded=[_erlang_b_by_hand(round_to(rate * round_to(minutes / 60, 3), 3), c)],
    )
    d.ask(
        f"¿Cuántos {servers} hay ocupados, de media?",
        f"{servers.capitalize()} ocupados",
        busy,
        (a, "Ese es el tráfico ofrecido; las que no entran no ocupan nada."),
        (busy / c, "Esa es la utilización de cada uno."),
    )
    d.ask(
        f"¿Cuántos {servers} hacen falta, en total, para que se quede sin servicio el "
        f"{percent} % de las {things}, como mucho?",
        f"{servers.capitalize()} necesarios",
        needed,
        (needed - 1, "Con esos aún se pierde más de lo tolerado."),
        (needed + 1, "Con esos se cumple, pero no son los mínimos."),
        whole=True,
    )


@family("9-modelo", "Erlang B, Erlang C, sitio limitado o colas separadas")
def which_model(d: Draft) -> None:
    place, servers, who, durations, rules = d.pick(STORIES)
    rule, minutes = d.pick(list(rules)), d.pick(durations)
    c, places = d.pick([2, 3, 4]), d.pick([2, 3]) if rule == "room" else 0
    rate = round(d.between(0.6, 0.88, 0.02) * c * 60 / minutes)
    load = rate * minutes / 60
    d.require(0.55 <= load / c <= 0.9)
    d.data(rule=rule, rate=rate, minutes=minutes, servers=c, places=places)
    d.tell(
        f"{place} tiene {c} {servers} y recibe {rate} {who} por hora, según un proceso de Poisson. "
        f"Cada servicio dura un tiempo exponencial de {minutes} minutos de media. "
        + rules[rule].format(places)
    )
    d.hint("¿Qué le pasa al que no puede empezar al llegar? ¿Cuántos pueden esperar, y a quién?")

    # Each model's name, what it assumes, and a queue that behaves like it.
    models = {
        "loss": (f"M/M/{c}/{c} (Erlang B)", "nadie puede esperar", MMc(load, 1, c, c)),
        "queue": (f"M/M/{c} (Erlang C)", "hay una cola común y sin límite", MMc(load, 1, c)),
        "room": (
            f"M/M/{c}/K, con K > {c}",
            "se puede esperar, pero solo caben unos pocos",
            MMc(load, 1, c, c + places),
        ),
        "split": (
            f"{c} colas M/M/1 independientes",
            "cada servidor tiene su propia cola, y se elige al azar",
            MM1(load / c, 1),
        ),
    }
    name, reason, _ = models[rule]
    d.say(f"Aquí {reason}: **{name}**. La tasa va por hora, y el servicio $S$, en minutos.")
    lam, S = d.given("λ", rate), d.given("S", minutes)
    a = d.step("Tráfico ofrecido", "a", lam * S / 60)
    if rule == "split":
        why = "Un reparto al azar da llegadas de Poisson. Espera quien halla ocupado a su servidor."
        delayed = d.step("Carga de cada cola", "ρ", a / c, why)
        L = d.step("Número medio", "L", c * delayed / (1 - delayed), "Se suman todas las colas.")
    elif rule == "queue":
        rho, delayed = _erlang_c(d, a, c)
        why = "Los que esperan, más los $a$ que están en servicio."
        L = d.step("Número medio", "L", rho * delayed / (1 - rho) + a, why)
    else:
        factors = [a / min(n, c) for n in range(1, c + places + 1)]
        w, Z = weigh(d, "Pesos", factors, f"Van de $w_0 = 1$ al estado $K = {c + places}$.")
        why = "Por PASTA, es la fracción del tiempo con todos ocupados."
        delayed = d.step("Sin servidor libre", f"P(N ≥ {c})", sum(w[c:]) / Z, why)
        L = d.step("Número medio", "L", mean_number(w) / Z)

    d.choose(
        "¿Qué modelo describe el sistema?",
        "Modelo",
        f"{name}.",
        {f"{x}.": f"Ese modelo supone que {why}." for x, why, _ in models.values() if x != name},
    )
    chances = {"loss": erlang_b(load, c), "queue": erlang_c(load, c), "split": load / c}
    slips = {
        key: f"Eso saldría con otro modelo: {models[key][0]}." for key in chances if key != rule
    }
    lost = (models["room"][2].blocking, "Esos son los que se van; faltan los que esperan.")
    d.ask(
        f"De todos los {who} que llegan, se queden o no, ¿qué fracción **no** empieza su servicio "
        "en el acto?",
        "Fracción que no empieza en el acto",
        delayed,
        *[(chances[key], slip) for key, slip in slips.items()],
        *[lost] * (rule == "room"),
        probability=True,
    )
    d.ask(
        f"¿Cuántos {who} hay de media en total, contando a los que esperen?",
        f"{who.capitalize()} en total",
        L,
        *[(models[key][2].L * (c if key == "split" else 1), slip) for key, slip in slips.items()],
        *[(a, "Ese es el tráfico ofrecido.")] * (rule != "room"),
    )


@family("9-unir", "Unir dos centros de llamadas y dimensionarlos", long=True)
def merge(d: Draft) -> None:
    owner = d.pick(
        ["Una aseguradora", "Una compañía de aguas", "Una agencia de viajes", "Un banco"]
    )
    c, minutes = d.pick([2, 3]), d.pick([2, 3, 4, 5, 6])
    rate = round(d.between(0.65, 0.88, 0.01) * c * 60 / minutes)
    d.require(rate * minutes % 3 == 0)  # an exact traffic: c − a magnifies any rounding of it
    seconds, percent = d.pick([20, 30, 45, 60]), d.pick([80, 85, 90, 95])
    d.data(rate=rate, minutes=minutes, agents=c, seconds=seconds, percent=percent)
    d.tell(
        f"{owner} tiene dos centros de llamadas independientes, con {c} agentes cada uno. Cada "
        f"centro recibe {rate} llamadas por hora, según un proceso de Poisson, y las atiende por "
        f"orden de llegada. Duran un tiempo exponencial de {minutes} minutos de media, y nadie "
        "cuelga antes de que le contesten."
    )
    d.hint("Para probar varias plantillas, sigue la recurrencia de Erlang B y pasa de B a C.")

    d.say(
        f"Cada centro es una cola **M/M/{c}**. La tasa va por hora; el servicio $S$ y el plazo "
        "$t$, en minutos. La capacidad que sobra, $cμ - λ$, es $(c - a)/S$ por minuto."
    )
    lam, S, t = d.given("λ", rate), d.given("S", minutes), d.given("t", seconds / 60)
    a = d.step("Tráfico de un centro", "a", lam * S / 60)
    rho, C = _erlang_c(d, a, c)
    apart = d.step("Espera por separado", "W_q", C * S / (c - a))
    why = f"La suma de dos procesos de Poisson es de Poisson: queda una M/M/{2 * c} de igual carga."
    both, B = d.step("Los centros unidos", "a'", 2 * a, why), [Number(1)]
    for _ in range(2 * c):
        _add_server(d, "Erlang B, como paso intermedio", both, B)
    waits = d.step("De B a C", f"C_{2 * c}", B[-1] / (1 - rho + rho * B[-1]))
    joint = d.step("Espera con los centros unidos", "W_q'", waits * S / (2 * c - both))
    # Erlang C once more, as a student may find it: from the sum, with no recurrence.
    full = both ** (2 * c) / math.factorial(2 * c) / (1 - rho)
    direct = full / (sum(both**n / math.factorial(n) for n in range(1, 2 * c)) + 1 + full)
    why = "Llamamos $F_c$ a $P(T_q ≤ t)$ con $c$ agentes."
    quick = exp(-((2 * c - both) * t / S))
    levels = [d.step("Nivel de servicio", f"F_{2 * c}", 1 - waits * quick, why)]
    while levels[-1].value < percent / 100:
        n = len(B)
        heading = f"Con {n} agentes"
        load = d.step(heading, f"ρ_{{{n}}}", both / n)
        blocking = _add_server(d, heading, both, B)
        chance = d.step(heading, f"C_{{{n}}}", blocking / (1 - load + load * blocking))
        levels.append(d.step(heading, f"F_{{{n}}}", 1 - chance * exp(-((n - both) * t / S))))
    needed = len(B) - 1
    d.require(needed > 2 * c and all(abs(x.value - percent / 100) > 0.004 for x in levels))
    d.say(f"El primer nivel de servicio que llega a {percent / 100} es el de **{needed}** agentes.")

    d.ask(
        "¿Qué fracción de las llamadas tiene que esperar?",
        "Fracción que espera",
        C,
        (rho, "Esa es la carga: solo coinciden si hay un agente."),
        (erlang_b(a.value, c), "Eso es Erlang B, y aquí sí se puede esperar."),
        probability=True,
    )
    d.ask(
        "¿Cuántos minutos espera de media una llamada, contando las que no esperan nada?",
        "Espera por separado (min)",
        apart,
        (apart / C, "Esa es la media de las que esperan, no la de todas."),
        (apart + S, "Eso es W, que incluye la conversación."),
        (apart / 60, "Eso son horas, y se piden minutos."),
        ways=[60 * (C / (c * (60 / S) - lam))],
    )
    d.tell(f"Se unen los dos centros: todas las llamadas van a una cola común con {2 * c} agentes.")
    d.ask(
        "¿Cuántos minutos espera ahora una llamada, de media?",
        "Espera con los centros unidos (min)",
        joint,
        (apart, "La carga es la misma, pero la espera no: ya nadie descansa si hay cola."),
        (apart / 2, "Sobra el doble de capacidad, y además cambia la probabilidad de esperar."),
        (joint * B[2 * c] / waits, "Has usado Erlang B; falta pasar de B a C."),
        ways=[direct * S / (2 * c - both)],
    )
    d.ask(
        f"¿Qué fracción de las llamadas espera ahora {seconds} segundos **como mucho**?",
        "Fracción contestada a tiempo",
        levels[0],
        (1 - levels[0], "Esas son las que se pasan del plazo."),
        (1 - waits, "Esas no esperan nada; faltan las que esperan poco."),
        (1 - quick, "Esa es la fracción entre las que esperan, no entre todas."),
        probability=True,
        ways=[1 - direct * quick],
    )
    d.ask(
        f"¿Cuántos agentes necesita en total el centro unido para que esa fracción llegue al "
        f"{percent} %?",
        "Agentes necesarios",
        needed,
        (needed - 1, "Con esos aún no se llega al objetivo."),
        (needed + 1, "Con esos se cumple, pero no son los mínimos."),
        whole=True,
    )
