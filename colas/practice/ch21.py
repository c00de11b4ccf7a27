"""Chapter 21: what it costs to serve, to wait and to turn away."""

from colas.explanations.terms import Number
from colas.practice import Draft, amount, family
from colas.practice.weights import mean_number

# The place, who comes, who serves, a service's minutes, a server's wage and a customer's hour.
DESKS: list[tuple[str, str, str, list[int], list[int], list[int]]] = [
    ("Al almacén de un astillero", "operarios", "almaceneros", [3, 4, 6], [16, 18, 20], [30, 40]),
    ("A una aduana", "camiones", "inspectores", [12, 15, 20], [25, 30, 35], [50, 60, 75]),
    ("A un servicio informático", "empleados", "técnicos", [6, 10, 12], [20, 24, 28], [35, 45]),
    ("A un puerto pesquero", "barcos", "descargadores", [20, 30], [18, 22, 25], [60, 80, 90]),
]
# The owner, its jobs, and the machine whose speed it pays for.
RENTALS = [
    ("Un estudio de animación", "escenas", "un servidor de cálculo"),
    ("Una gestoría", "carpetas", "un escáner"),
    ("Una cooperativa", "partidas de fruta", "una calibradora"),
    ("Una clínica", "radiografías", "un equipo de diagnóstico"),
]
# The business, who comes, a service's minutes and the margin that it leaves.
SHOPS: list[tuple[str, str, list[int], list[int]]] = [
    ("un taller de cambio de aceite", "coches", [12, 15, 20], [15, 18, 20, 25]),
    ("una barbería", "clientes", [15, 20, 30], [10, 12, 14, 16]),
    ("un lavadero industrial", "camiones", [15, 20, 30], [24, 30, 36, 40]),
]
# The place, who comes, its machines, and the minutes that a slow one may take.
YARDS: list[tuple[str, str, str, list[int]]] = [
    ("un silo", "tractores", "tolva", [12, 15, 20]),
    ("una cantera", "camiones", "pala", [6, 10, 12]),
    ("un muelle fluvial", "lanchones", "grúa", [20, 30]),
]


def _queues(d: Draft, a: Number, first: int, c_s: float, c_w: float) -> dict[int, Number]:
    """Lq for each staff, from the first stable one until a server does not pay for itself."""
    B, Lq = Number(1), dict[int, Number]()
    why = "Erlang B, desde $B_0 = 1$. Con tan pocos servidores, la cola aún es inestable."
    for c in range(1, first):
        B = d.step("Primeros pasos", f"B_{c}", a * B / (c + a * B), why)
    c = first
    while len(Lq) < 2 or c_w * (Lq[c - 2].value - Lq[c - 1].value) > c_s:
        heading = f"Con {c} servidores"
        B = d.step(heading, f"B_{c}", a * B / (c + a * B))
        rho = d.step(heading, f"ρ_{c}", a / c)
        C = d.step(heading, f"C_{c}", B / (1 - rho + rho * B))
        Lq[c] = d.step(heading, f"L_{{q,{c}}}", C * rho / (1 - rho))
        c += 1
    return Lq


@family("21-plantilla", "La mejor plantilla, y cuánto aguanta la decisión", long=True)
def staff(d: Draft) -> None:
    place, who, servers, durations, wages, prices = d.pick(DESKS)
    minutes, wage, price = d.pick(durations), d.pick(wages), d.pick(prices)
    rate = round(d.pick([1.4, 1.5, 1.6, 1.7, 2.2, 2.4, 2.5, 2.6, 3.2, 3.4]) * 60 / minutes)
    load, deviation = rate * minutes / 60, minutes * d.pick([0.25, 0.5, 1.5])
    first, only_queue = int(load) + 1, d.pick([False, True])
    d.require(0.7 <= load / first <= 0.87)
    d.data(rate=rate, minutes=minutes, wage=wage, price=price, deviation=deviation)
    d.data(only_queue=only_queue)
    d.tell(
        f"{place} llegan {rate} {who} por hora, según un proceso de Poisson, y hacen una sola "
        f"cola. Atender a uno lleva un tiempo exponencial de {minutes} minutos de media. Cada uno "
        f"de los {servers} trabaja por separado y cuesta {wage} euros por hora, esté ocupado o no. "
        f"Cada hora que uno de los {who} pasa "
        + ("esperando su turno" if only_queue else "allí, esperando o atendido,")
        + f" cuesta {price} euros. Lleva cuatro cifras, y no interpoles en las tablas."
    )
    d.hint("Decide si se cobra $L$ o $L_q$, y añade servidores mientras ahorren más que su sueldo.")

    d.say(
        "Es una cola **M/M/c**, con la tasa por hora y el servicio, $S$, en minutos. "
        + ("Solo cuesta la cola: $L_q$." if only_queue else "Cuesta todo el tiempo: $L = L_q + a$.")
    )
    lam, S = d.given("λ", rate), d.given("S", minutes)
    c_s, c_w = d.given("c_s", wage), d.given("c_w", price)
    a = d.step("Tráfico", "a", lam * S / 60, f"El primer entero que lo supera es **{first}**.")
    Lq = _queues(d, a, first, wage, price)
    best = max(Lq) - 1
    savings = [price * (Lq[c].value - Lq[c + 1].value) for c in range(first, best + 1)]
    d.require(best > first and all(abs(saving / wage - 1) > 0.05 for saving in savings))
    charged = {c: Lq[c] if only_queue else Lq[c] + a for c in Lq}
    cost = {c: d.step("Coste por hora", f"CT_{c}", c_s * c + c_w * charged[c]) for c in Lq}
    d.say(
        f"El coste baja hasta **{best}** {servers}, y sube con uno más. Podemos parar, porque "
        "cada servidor quita menos cola que el anterior."
    )
    why = "Con este precio, la cola que quita un servidor más paga justo su sueldo."
    tie = d.step("Sensibilidad", "c_w'", c_s / (Lq[best] - Lq[best + 1]), why)
    why = "El factor de Allen–Cunneen multiplica la espera de la M/M/c, que damos en minutos."
    factor = d.step("Otro servicio", "F", (1 + (Number(deviation, "σ") / S) ** 2) / 2, why)
    wait = d.step("Otro servicio", "W_q", factor * 60 * Lq[best] / lam)

    d.ask(
        f"¿Cuántos {servers} hacen falta, como mínimo, para que la cola sea estable?",
        "Plantilla mínima",
        first,
        (first - 1, "Con esos llega más trabajo del que pueden hacer."),
        (first + 1, "Con esos es estable, pero no son los mínimos."),
        whole=True,
    )
    other = {c: wage * c + price * (Lq[c].value + load * only_queue) for c in Lq}
    mix_up = "El servicio no se cobra." if only_queue else "También se cobra el tiempo de servicio."
    d.ask(
        "¿Cuál es el coste total con esa plantilla, en euros por hora?",
        "Coste con la mínima (€/h)",
        cost[first],
        (other[first], mix_up),
        (c_w * charged[first], "Faltan los sueldos."),
        (wage * first + c_w * charged[first] / lam, "Has cobrado el tiempo de un solo cliente."),
    )
    d.ask(
        f"¿Cuántos {servers} hacen mínimo el coste total?",
        "Mejor plantilla",
        best,
        (best - 1, "Uno más todavía ahorra más de lo que cuesta."),
        (best + 1, "El último de esos cuesta más de lo que ahorra."),
        whole=True,
    )
    d.ask(
        "¿Cuál es ese coste mínimo, en euros por hora?",
        "Coste mínimo (€/h)",
        cost[best],
        (other[best], mix_up),
        (c_w * charged[best], "Faltan los sueldos."),
    )
    d.ask(
        f"¿Con qué precio de la hora, en lugar de {price} euros, daría igual tener la mejor "
        "plantilla que contratar a uno más?",
        "Precio del empate (€/h)",
        tie,
        (c_s / (Lq[best - 1] - Lq[best]), "Ese es el empate con uno menos."),
        (c_s / Lq[best], "Uno más no hace desaparecer toda la cola."),
    )
    plain = 60 * Lq[best].value / rate
    d.ask(
        "El servicio resulta no ser exponencial: tiene esa media, pero una desviación típica de "
        f"{amount(deviation, 'minuto')}. Con la plantilla de c), ¿cuántos minutos se espera en "
        "cola, de media, según la aproximación de Allen–Cunneen?",
        "Espera aproximada (min)",
        wait,
        (plain, "Esa es la espera con servicio exponencial; falta el factor."),
        (plain * (1 + deviation / minutes) / 2, "El coeficiente de variación va al cuadrado."),
        (wait + S, "Eso incluye el servicio."),
    )


@family("21-velocidad", "Qué velocidad conviene contratar")
def speed(d: Draft) -> None:
    owner, jobs, machine = d.pick(RENTALS)
    rate, unit_price = d.pick([6, 8, 9, 10, 12, 15, 16, 20]), d.pick([2, 3, 4, 5])
    price, minutes = d.pick([6, 8, 10, 12, 15, 18]), d.pick([3, 4, 5, 6])
    spare, today = (price * rate / unit_price) ** 0.5, rate + d.pick([2, 3, 4])
    d.require(60 / minutes > 1.5 * spare and today - rate < 0.8 * spare)
    d.data(rate=rate, unit_price=unit_price, price=price, minutes=minutes, today=today)
    d.tell(
        f"{owner} envía {rate} {jobs} por hora, según un proceso de Poisson, a {machine} que las "
        "procesa de una en una, en un tiempo exponencial. Puede contratar cualquier tasa de "
        f"servicio $μ$, en {jobs} por hora, pagando ${unit_price} μ$ euros por hora. Cada hora que "
        f"una pasa en el sistema, en cola o en proceso, cuesta {price} euros."
    )
    d.hint("Escribe el coste en función de $μ$ y deriva. ¿Cumple la promesa esa tasa?")

    d.say("Es una cola **M/M/1** con el coste sobre $L$: $CT = c_v μ + c_w λ/(μ - λ)$, por hora.")
    lam, c_v, c_w = d.given("λ", rate), d.given("c_v", unit_price), d.given("c_w", price)
    why = "La derivada, $c_v - c_w λ/(μ - λ)^2$, pasa de negativa a positiva en este punto."
    mu = d.step("Mejor tasa", "μ", lam + (c_w * lam / c_v) ** 0.5, why)
    least = d.step("Su coste", "CT", c_v * mu + c_w * lam / (mu - lam))
    why = (
        f"Para que $W = 1/(μ' - λ)$ no pase de {minutes} minutos hace falta más tasa que la "
        "óptima. Por ese lado el coste crece, así que tomamos la justa."
    )
    faster = d.step("Con la promesa", "μ'", lam + 60 / Number(minutes), why)
    promised = d.step("Con la promesa", "CT'", c_v * faster + c_w * lam / (faster - lam))
    why = f"Se despeja el precio que anula la derivada con una tasa de {today}."
    implied = d.step("El precio implícito", "c_w'", c_v * (today - lam) ** 2 / lam, why)

    d.ask(
        "¿Qué tasa hace mínimo el coste total?",
        f"{jobs.capitalize()} por hora",
        mu,
        (spare, "Esa es solo la holgura; falta la tasa que consume el tráfico."),
        (lam + (c_w / c_v) ** 0.5, "Has cobrado W, que es el tiempo de un solo cliente."),
    )
    d.ask(
        "¿Cuál es ese coste, en euros por hora?",
        "Coste mínimo (€/h)",
        least,
        (c_v * mu, "Falta el coste del tiempo en el sistema."),
        (c_w * lam / spare, "Falta lo que se paga por la velocidad."),
        ways=[c_v * lam + 2 * (c_v * c_w * lam) ** 0.5],
    )
    d.ask(
        f"Si promete que la estancia media no pasará de {minutes} minutos, ¿cuál es el menor "
        "coste total?",
        "Coste con la promesa (€/h)",
        promised,
        (least, "Con la tasa de ese coste no se cumple la promesa."),
        (c_v * faster, "Falta el coste del tiempo en el sistema."),
    )
    d.ask(
        f"Olvida esa promesa. Hoy tiene contratada $μ = {today}$. ¿Con qué precio de la hora en "
        "el sistema sería esa la mejor tasa?",
        "Precio implícito (€/h)",
        implied,
        (c_v * (today - lam) / lam, "Al despejar la raíz, la holgura queda al cuadrado."),
        (c_v * today**2 / lam, "Lo que va al cuadrado es la holgura, no toda la tasa."),
    )


@family("21-sitio", "Cuántas plazas de espera conviene abrir")
def room(d: Draft) -> None:
    shop, who, durations, margins = d.pick(SHOPS)
    minutes, margin, hours = d.pick(durations), d.pick(margins), d.pick([8, 10, 12])
    rate, discount = 60 // minutes + d.pick([-1, 1, 2]), d.pick([4, 5, 6, 8, 9, 10, 12])
    d.require(0.6 <= rate * minutes / 60 <= 1.7)
    d.data(rate=rate, minutes=minutes, margin=margin, discount=discount, hours=hours)
    d.tell(
        f"A {shop} llegan {rate} {who} por hora, según un proceso de Poisson. Se atienden de uno "
        f"en uno, en un tiempo exponencial de {minutes} minutos de media, y el que no tiene dónde "
        f"esperar se va. Cada uno de los atendidos deja un margen de {margin} euros, del que se le "
        f"descuentan {discount} euros por cada hora que pasa allí, servicio incluido. Las plazas "
        "de espera no cuestan nada. Supón régimen estacionario."
    )
    d.hint("Suma los descuentos y el margen perdido. Cada plaza añade un peso a la misma lista.")

    d.say(
        "Es una cola **M/M/1/K**, con $K - 1$ plazas de espera. Ganar más es gastar menos en "
        "descuentos y margen perdido: $CT = c_w L + c_p λ p_K$, por hora."
    )
    lam, mu = d.given("λ", rate), d.given("μ", 60 / minutes)
    c_w, c_p = d.given("c_w", discount), d.given("c_p", margin)
    rho = d.step("Carga", "ρ", lam / mu, "Los pesos son $w_n = ρ^n$, y $Z_K$ los suma hasta $K$.")
    w, Z, cost = [Number(1)], Number(1), dict[int, Number]()
    while len(cost) < 2 or cost[len(cost)].value < cost[len(cost) - 1].value:
        K = len(w)
        d.require(K <= 5)
        heading = f"Con $K = {K}$"
        w.append(d.step(heading, f"w_{K}", rho * w[-1]))
        Z = d.step(heading, f"Z_{K}", Z + w[K])
        cost[K] = d.step(heading, f"CT_{K}", (c_w * mean_number(w) + c_p * lam * w[K]) / Z)
    best = len(cost) - 1
    d.require(best > 1 and all(cost[K].value > 1.01 * cost[best].value for K in cost if best != K))
    d.say(
        f"En este modelo, cuando el coste sube ya no vuelve a bajar. Gana $K = {best}$: el puesto "
        f"de servicio y **{amount(best - 1, 'plaza')}** de espera."
    )
    why = "Al margen de todos los que llegan se le resta el coste."
    alone = d.step("Beneficio por hora sin plazas", "G_1", c_p * lam - cost[1], why)
    daily = d.step("Beneficio de la jornada", "G", hours * (c_p * lam - cost[best]))

    d.ask(
        "¿Qué beneficio queda, en euros por hora, si no hay ninguna plaza de espera?",
        "Beneficio sin plazas (€/h)",
        alone,
        (c_p * lam / (1 + rho), "Faltan los descuentos, que corren también durante el servicio."),
        (c_p * lam - c_w * rho / (1 + rho), "Los que se van no dejan margen."),
        ways=[(c_p * lam - c_w * rho) / (1 + rho)],
    )
    d.ask(
        "¿Cuántas plazas **de espera** dan el mayor beneficio?",
        "Plazas de espera",
        best - 1,
        (best, "Sobra una. Recuerda que la capacidad K cuenta también el puesto de servicio."),
        (best - 2, "Una plaza más todavía sube el beneficio."),
        whole=True,
    )
    d.ask(
        f"¿Cuál es entonces el beneficio de una jornada de {hours} horas?",
        "Beneficio de la jornada (€)",
        daily,
        (daily / hours, "Ese es el beneficio de una hora."),
        (hours * (c_p * lam - c_w * mean_number(w[:-1]) / (Z - w[-1])), "No todos entran."),
    )


@family("21-comparar", "Un servidor rápido o dos lentos")
def fast_or_slow(d: Draft) -> None:
    place, who, machine, durations = d.pick(YARDS)
    slow, only_queue = d.pick(durations), d.pick([False, True])
    rate, price = round(d.between(1, 1.6, 0.1) * 60 / slow), d.pick([20, 25, 30, 40])
    fast, each = slow / 2, d.pick([120, 150, 200, 250])
    # The dearer choice is the one that saves time, so that neither wins at every price.
    single = 2 * each + d.pick([40, 60, 80, 100]) * (-1 if only_queue else 1)
    d.require(1 <= rate * slow / 60 <= 1.6)
    d.data(rate=rate, slow=slow, fast=fast, each=each, single=single, price=price)
    d.data(only_queue=only_queue)
    d.tell(
        f"A {place} llegan {rate} {who} por hora, según un proceso de Poisson, y hacen una sola "
        f"cola. Se puede alquilar una {machine} rápida, que tarda {fast} minutos de media con cada "
        f"uno y cuesta {single} euros al día, o dos lentas, que tardan {slow} y cuestan {each} "
        f"cada una. Los tiempos son exponenciales. Se pagan {price} euros por cada hora que uno de "
        f"los {who} pasa "
        + ("esperando a que empiecen con él." if only_queue else "allí, hasta que acaban con él.")
        + " La jornada es de 8 horas; supón régimen estacionario. Lleva cuatro cifras."
    )
    d.hint("¿Se paga $L$ o $L_q$? Multiplica ese número medio por el precio y por las 8 horas.")

    d.say(
        "Comparamos una **M/M/1** con una **M/M/2** de igual capacidad. El subíndice dice cuántos "
        "servidores hay, y $A$ es el alquiler de un día. Se paga "
        + ("solo la cola, $L_q$." if only_queue else "todo el tiempo, $L$.")
    )
    lam, mu, c_w = d.given("λ", rate), d.given("μ_1", 60 / fast), d.given("c_w", price)
    rent = {1: d.given("A_1", single), 2: d.given("A_2", 2 * each)}
    rho = d.step("Carga", "ρ", lam / mu, "Es la misma en los dos casos.")
    Lq = {1: d.step("Colas", "L_{q,1}", rho**2 / (1 - rho))}
    C = d.step("Colas", "C(2, 2ρ)", 2 * rho**2 / (1 + rho))
    Lq[2] = d.step("Colas", "L_{q,2}", C * rho / (1 - rho))
    L = {c: Lq[c] + c * rho for c in Lq}
    paid = Lq if only_queue else {c: d.step("Con el servicio", f"L_{c}", L[c]) for c in L}
    cost = {c: d.step("Coste por día", f"CT_{c}", rent[c] + 8 * c_w * paid[c]) for c in Lq}
    dear, cheap = (2, 1) if only_queue else (1, 2)
    names = {1: "la rápida", 2: "las dos lentas"}
    why = f"Por encima de este precio, el tiempo ahorrado paga el alquiler de {names[dear]}."
    extra = rent[dear] - rent[cheap]
    tie = d.step("Empate", "c_w'", extra / (8 * (paid[cheap] - paid[dear])), why)

    other = L if only_queue else Lq
    mix_up = "El servicio no se paga." if only_queue else "También se paga el tiempo de servicio."
    for c, name in names.items():
        d.ask(
            f"¿Cuál es el coste total de una jornada con {name}?",
            f"Coste con {name} (€)",
            cost[c],
            (rent[c] + 8 * c_w * other[c], mix_up),
            (rent[c] + c_w * paid[c], "Has sumado el alquiler de un día y la espera de una hora."),
        )
    gap = rho / (1 + rho) * (rho if only_queue else 1)
    d.ask(
        f"¿Con qué precio de la hora, en lugar de {price} euros, costarían lo mismo?",
        "Precio del empate (€/h)",
        tie,
        (8 * tie, "El alquiler es de un día, y el precio, de una hora."),
        (extra / (8 * paid[cheap]), "La opción cara no ahorra todo ese tiempo, sino una parte."),
        ways=[extra / (8 * gap)],
    )
