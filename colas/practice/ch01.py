"""Chapter 1: reasoning by cases, and races of exponentials."""

from colas.practice import Draft, exp, family, table

# What the time depends on, its unit, and the three cases from the quickest to the slowest.
MIXTURES = [
    (
        "Lo que dura un cobro depende del medio de pago",
        "segundos",
        ["Móvil", "Tarjeta", "Efectivo"],
    ),
    (
        "Lo que dura una lectura depende de dónde esté el dato",
        "milisegundos",
        ["Caché", "Disco", "Red"],
    ),
    (
        "Lo que dura arreglar una bicicleta depende de la avería",
        "minutos",
        ["Luz", "Freno", "Cambio"],
    ),
]
# The setting, the two rivals, what the winner does, and the unit.
RACES = [
    (
        "Cada consulta se envía a la vez a dos servidores",
        "el de Lima",
        "el de Quito",
        "responde",
        "milisegundos",
    ),
    (
        "Cada copia se lanza a la vez a dos discos",
        "el disco A",
        "el disco B",
        "termina",
        "segundos",
    ),
    ("Tras cada aviso salen a la vez dos vehículos", "la moto", "la furgoneta", "llega", "minutos"),
]


@family("1-mezcla", "Un tiempo con tres casos")
def mixture(d: Draft) -> None:
    story, unit, names = d.pick(MIXTURES)
    first, third = d.pick([45, 50, 55, 60]), d.pick([10, 15, 20])
    shares = [first, 100 - first - third, third]
    fixed, low, slow = d.pick([3, 4, 5]), d.pick([6, 8, 10]), d.pick([30, 40, 50])
    high = low + d.pick([6, 12, 18])
    time, case = d.between(low + 2, high - 2), d.pick([1, 2])
    d.data(shares=shares, fixed=fixed, low=low, high=high, slow=slow, time=time, case=case)
    laws = [f"Siempre {fixed}", f"Uniforme entre {low} y {high}", f"Exponencial de media {slow}"]
    rows = list(zip(names, [f"{share} %" for share in shares], laws, strict=True))
    d.tell(f"{story}.", table(["Caso", "Frecuencia", f"Duración ({unit})"], rows))
    d.hint("Resuelve cada caso y promedia. Se promedian los segundos momentos, no las varianzas.")

    d.say(
        "Cada vez ocurre **un solo** caso: es una mezcla. Los numeramos en el orden de la tabla; "
        "$α_i$ es la probabilidad de cada uno, $m_i$ su media, y $M_i$ su segundo momento."
    )
    a1, a2, a3 = (d.given(f"α_{i}", share / 100) for i, share in enumerate(shares, 1))
    m1, m3 = d.given("m_1", fixed), d.given("m_3", slow)
    x1, x2, t = d.given("x_1", low), d.given("x_2", high), d.given("t", time)
    m2 = d.step("Media de la uniforme", "m_2", (x1 + x2) / 2)
    mean = d.step("Media", "E[S]", a1 * m1 + a2 * m2 + a3 * m3, "Por la esperanza total.")
    why = "En cada caso, la varianza más el cuadrado de la media."
    M1 = d.step("Segundos momentos", "M_1", m1**2, why)
    M2 = d.step("Segundos momentos", "M_2", (x2 - x1) ** 2 / 12 + m2**2)
    M3 = d.step("Segundos momentos", "M_3", 2 * m3**2)
    second = d.step("Variabilidad", "E[S^2]", a1 * M1 + a2 * M2 + a3 * M3)
    scv = d.step("Variabilidad", "C_S^2", (second - mean**2) / mean**2)
    why = "Llamamos $b_i$ a la de estar en el caso $i$ y pasar de $t$. El primero nunca pasa."
    b2 = d.step("Probabilidad de cada rama", "b_2", a2 * (x2 - t) / (x2 - x1), why)
    b3 = d.step("Probabilidad de cada rama", "b_3", a3 * exp(-(t / m3)))
    late = d.step("Probabilidad total", "P(S > t)", b2 + b3)
    branch, prior = (b2, a2) if case == 1 else (b3, a3)
    blamed = d.step("Regla de Bayes", f"P({case + 1} | S > t)", branch / late)

    d.ask(
        f"¿Cuál es la duración media, en {unit}?",
        f"Duración media ({unit})",
        mean,
        ((m1 + m2 + m3) / 3, "Los tres casos no son igual de frecuentes."),
        (m1 + m2 + m3, "No ocurren los tres, uno tras otro: falta pesar cada media."),
    )
    d.ask(
        "¿Cuánto vale su coeficiente de variación al cuadrado?",
        "C² de la duración",
        scv,
        ((a2 * (x2 - x1) ** 2 / 12 + a3 * m3**2) / mean**2, "Has promediado las varianzas."),
        (scv + 1, "Has usado el segundo momento en lugar de la varianza."),
        (scv * mean, "Divide la varianza entre el cuadrado de la media."),
    )
    d.ask(
        f"¿Con qué probabilidad la duración pasa de {time} {unit}?",
        "Probabilidad de pasar",
        late,
        (b3, "La uniforme también puede pasar de ese tiempo."),
        (1 - late, "Esa es la probabilidad de no pasar."),
        probability=True,
    )
    d.ask(
        f"Si ha pasado de {time} {unit}, ¿con qué probabilidad se dio el caso «{names[case]}»?",
        "Probabilidad del caso",
        blamed,
        (branch, "Falta dividir entre la probabilidad de lo que sabes que ha ocurrido."),
        (branch / prior, "Esa es la condición contraria: la de pasar, sabiendo el caso."),
        probability=True,
    )


@family("1-carrera", "Una carrera de la que se conoce el resultado")
def race(d: Draft) -> None:
    story, one, other, wins, unit = d.pick(RACES)
    known, percent = d.pick([6, 8, 9, 10, 12, 14, 15, 18, 20]), d.pick([30, 35, 40, 60, 65, 70, 75])
    time = round(known * percent / 100 * d.pick([0.75, 1.25, 1.5, 2]))
    d.require(time >= 2)
    d.data(known=known, percent=percent, time=time)
    d.tell(
        f"{story}, que tardan tiempos exponenciales e independientes. Se sabe que {one} tarda "
        f"{known} {unit} de media, y que el {percent} % de las veces {wins} antes que {other}."
    )
    d.hint("Cada exponencial gana con probabilidad proporcional a su tasa, y no a su media.")

    d.say(f"Es una carrera de exponenciales. El 1 es {one}, el 2 es {other}, y $m_i = 1/μ_i$.")
    m1, p, t = d.given("m_1", known), d.given("p", percent / 100), d.given("t", time)
    m2 = d.step("La otra media", "m_2", m1 * p / (1 - p), "Se despeja en $p = μ_1/(μ_1 + μ_2)$.")
    first = d.step("El mínimo", "E[T]", 1 / (1 / m1 + 1 / m2), "Su tasa es la suma de las tasas.")
    why = "Quién gana es independiente de cuánto dura la carrera: se multiplica."
    both = d.step("Gana el 2, y tarde", "P", (1 - p) * exp(-(t / first)), why)
    why = "Acabada la carrera, al que pierde le queda su media entera, porque no tiene memoria."
    last = d.step("El máximo", "E[U]", first + p * m2 + (1 - p) * m1, why)
    d.check("El mínimo y el máximo suman lo mismo que los dos tiempos.", last, m1 + m2 - first)

    d.ask(
        f"¿Cuánto tarda de media {other}, en {unit}?",
        f"Media desconocida ({unit})",
        m2,
        (m1 * (1 - p) / p, "Se gana en proporción a la tasa, y no a la media."),
        (1 / m2, "Esa es su tasa; se pide un tiempo."),
        ways=[1 / (1 / m1 / p - 1 / m1), 1 / (1 / m1 * (1 - p) / p)],
    )
    d.ask(
        f"¿Cuántos {unit} pasan de media hasta que {wins} el ganador, sea cual sea?",
        f"Tiempo del primero ({unit})",
        first,
        (min(m1.value, m2.value), "La media del mínimo es menor que la menor de las medias."),
        (p * m1 + (1 - p) * m2, "Quien gana ha sido más rápido que de costumbre: suma las tasas."),
        ways=[p * m1],
    )
    d.ask(
        f"¿Cuál es la probabilidad de que gane {other} y, además, tarde más de {time} {unit}?",
        "Probabilidad de las dos cosas",
        both,
        ((1 - p) * exp(-(t / m2)), "Cuando gana, su tiempo es el del mínimo, con otra tasa."),
        (exp(-(t / first)), "Falta exigir quién gana."),
        probability=True,
    )
    d.ask(
        f"¿Cuántos {unit} pasan de media, desde el principio, hasta que han acabado los dos?",
        f"Tiempo del último ({unit})",
        last,
        (max(m1.value, m2.value), "A veces pierde el más rápido: el máximo tiene más media."),
        (m1 + m2, "Los dos tiempos corren a la vez, no uno tras otro."),
        ways=[m1 + m2 - first],
    )
