"""Chapter 4: Markov chains, in steps and in continuous time."""

from colas.practice import Draft, family, table

# Who moves, one step, several steps, the three states, and what each step costs.
CHAINS = [
    ("una prensa", "día", "días", ["ajustada", "floja", "averiada"], "El mantenimiento"),
    ("una carretera", "día", "días", ["limpia", "nevada", "helada"], "La conservación"),
    ("una depuradora", "turno", "turnos", ["holgada", "cargada", "saturada"], "La energía"),
]
# The device, its stop, what follows every stop, and what follows only some.
DEVICES = [
    ("Una embotelladora", "atascarse", "una limpieza", "una reparación"),
    ("Un aerogenerador", "detenerse", "una inspección", "una reparación"),
    ("Un servidor de cálculo", "fallar", "un diagnóstico", "una reinstalación"),
]


@family("4-tres-estados", "Una cadena de tres estados", long=True)
def three_states(d: Draft) -> None:
    who, step, steps, names, expense = d.pick(CHAINS)
    up, back, worse = d.pick([0.1, 0.2, 0.3]), d.pick([0.1, 0.2, 0.3]), d.pick([0.2, 0.3, 0.4])
    mended, patched = d.pick([0.1, 0.2, 0.4, 0.5]), d.pick([0.1, 0.2, 0.3])
    d.require(abs(mended + patched - 0.5) > 0.01)
    rows = [
        [1 - up, up, 0],
        [back, 1 - back - worse, worse],
        [mended, patched, 1 - mended - patched],
    ]
    matrix = [[round(x, 2) for x in row] for row in rows]
    costs = [d.pick([20, 40, 50]), d.pick([100, 120, 150]), d.pick([400, 500, 600])]
    d.data(matrix=matrix, costs=costs)
    good, fair, bad = names
    d.tell(
        f"Cada {step}, {who} está {good}, {fair} o {bad}. Su estado al {step} siguiente solo "
        "depende del actual, con las probabilidades de la tabla (cada fila es un estado actual).",
        table(["De / a", *names], [[name, *row] for name, row in zip(names, matrix, strict=True)]),
    )
    d.hint("Dibuja la cadena. Para el largo plazo, plantea el balance y normaliza al final.")

    d.say(f"Es una cadena de Markov, con los estados 0 ({good}), 1 ({fair}) y 2 ({bad}).")
    P = {
        (i, j): d.given(f"P_{{{i}{j}}}", chance)
        for i, row in enumerate(matrix)
        for j, chance in enumerate(row)
        if chance
    }
    why = "Se suman los tres caminos, uno por cada estado intermedio."
    paths = [P[2, k] * P[k, 1] for k in range(3)]
    two = d.step("Dos pasos", "p_1(2)", paths[0] + paths[1] + paths[2], why)
    run = d.step(
        "Permanencia", "E[R]", 1 / (1 - P[2, 2]), "Es geométrica, y cuenta el primer paso."
    )
    why = (
        "La cadena es finita e irreducible. Damos peso 1 al estado 1, e igualamos lo que sale y lo "
        "que entra en el 2 y en el 0."
    )
    w2 = d.step("Balance", "w_2", P[1, 2] / (1 - P[2, 2]), why)
    w0 = d.step("Balance", "w_0", (P[1, 0] + w2 * P[2, 0]) / P[0, 1])
    weight = d.step("Ley estacionaria", "Σw", w0 + 1 + w2)
    pi0 = d.step("Ley estacionaria", "π_0", w0 / weight)
    pi1 = d.step("Ley estacionaria", "π_1", 1 / weight)
    pi2 = d.step("Ley estacionaria", "π_2", w2 / weight)
    d.check("Con la ecuación que sobró.", pi1, pi0 * P[0, 1] + pi1 * P[1, 1] + pi2 * P[2, 1])
    cost = d.step("Coste medio", "C", costs[0] * pi0 + costs[1] * pi1 + costs[2] * pi2)
    why = (
        "Condicionando al primer paso, $m_{02} = 1 + P_{00} m_{02} + P_{01} m_{12}$ y "
        "$m_{12} = 1 + P_{10} m_{02} + P_{11} m_{12}$. La primera da $m_{02} = 1/P_{01} + m_{12}$, "
        "que se sustituye en la segunda."
    )
    m1 = d.step("Tiempo de primer paso", "m_{12}", (1 + P[1, 0] / P[0, 1]) / P[1, 2], why)
    m0 = d.step("Tiempo de primer paso", "m_{02}", 1 / P[0, 1] + m1)

    d.ask(
        f"Si ahora está {bad}, ¿con qué probabilidad estará {fair} dentro de dos {steps}?",
        "Probabilidad a los dos pasos",
        two,
        (P[2, 1] ** 2, "P² es un producto de matrices, no el cuadrado de cada entrada."),
        (paths[1] + paths[2], f"Falta el camino que pasa por «{good}»."),
        probability=True,
    )
    d.ask(
        f"Cada vez que pasa a estar {bad}, ¿cuántos {steps} seguidos lo está, de media?",
        f"{steps.capitalize()} seguidos",
        run,
        (1 / P[2, 2], "La racha termina con la probabilidad de salir, no con la de quedarse."),
        (run - 1, f"Cuenta también el primer {step} de la racha."),
    )
    d.ask(
        f"A la larga, ¿qué fracción de los {steps} está {bad}?",
        "Fracción a la larga",
        pi2,
        (w2, "Esa es su proporción con el estado intermedio; falta normalizar."),
        (pi2 / run, "Esa es la frecuencia con que entra; cada visita puede durar varios pasos."),
        probability=True,
    )
    d.ask(
        f"{expense} cuesta {costs[0]} € por {step} si está {good}, {costs[1]} € si está {fair} y "
        f"{costs[2]} € si está {bad}. A la larga, ¿cuál es el coste medio de un {step}?",
        "Coste medio (€)",
        cost,
        (sum(costs) / 3, "Los tres estados no ocupan el mismo tiempo."),
        (costs[2] * pi2, "Los otros dos estados también cuestan."),
    )
    d.ask(
        f"Si ahora está {good}, ¿cuántos {steps} tarda de media en estar {bad} por primera vez?",
        f"{steps.capitalize()} hasta la primera vez",
        m0,
        (1 / P[0, 1] + 1 / P[1, 2], f"Desde «{fair}» también puede retroceder."),
        (m1, f"Ese es el tiempo si empieza {fair}."),
    )


@family("4-disponibilidad", "Disponibilidad con dos clases de parada")
def availability(d: Draft) -> None:
    device, stopping, short, long = d.pick(DEVICES)
    up, minutes = d.pick([20, 25, 40, 50, 80]), d.pick([30, 40, 45, 90, 120])
    percent, repair = d.pick([10, 20, 25, 30, 40]), d.pick([8, 10, 12, 16, 20, 24])
    now = 100 * up / (up + minutes / 60 + percent / 100 * repair)
    target = round(now) + d.pick([2, 3, 4])
    d.require(now >= 75 and up * (100 / target - 1) >= 1.5 * minutes / 60 + percent / 100)
    d.data(up=up, minutes=minutes, percent=percent, repair=repair, target=target)
    d.tell(
        f"{device} funciona {up} horas de media antes de {stopping}. Entonces pasa por {short}, "
        f"de {minutes} minutos de media. El {percent} % de las veces necesita después {long}, de "
        f"{repair} horas de media; las demás vuelve a funcionar sin más. Los tiempos son "
        "exponenciales, y todo es independiente."
    )
    d.hint("Hay tres estados. En las flechas van tasas, y una de ellas se reparte en dos.")

    d.say(
        f"Es una cadena en tiempo continuo: funciona (0), está en {short} (1) o en {long} (2). "
        "Cada estado se abandona con tasa $ν_i$, la inversa de su duración media en horas. Del 1 "
        "se va al 2 con tasa $q ν_1$, y al 0 con la restante. De los datos, $T_1$ va en minutos, "
        "y $A$ es la fracción del tiempo que se quiere alcanzar."
    )
    T0, T1, T2 = d.given("T_0", up), d.given("T_1", minutes), d.given("T_2", repair)
    q, goal = d.given("q", percent / 100), d.given("A", target / 100)
    nu0 = d.step("Tasas por hora", "ν_0", 1 / T0)
    nu1 = d.step("Tasas por hora", "ν_1", 60 / T1)
    nu2 = d.step("Tasas por hora", "ν_2", 1 / T2)
    why = "Con peso 1 para el estado 0, igualamos lo que sale y lo que entra en el 1 y en el 2."
    w1 = d.step("Balance", "w_1", nu0 / nu1, why)
    w2 = d.step("Balance", "w_2", w1 * q * nu1 / nu2)
    pi0 = d.step("Tiempo funcionando", "π_0", 1 / (1 + w1 + w2))
    why = "El flujo de una flecha es su tasa por la fracción del tiempo en su origen."
    visits = d.step("Entradas en el estado 2", "n", 1000 * pi0 * w1 * q * nu1, why)
    why = "Solo cambia $w_2 = q T_2/T_0$. Se despeja en $1/(1 + w_1 + w_2) = A$."
    allowed = d.step("Duración necesaria", "w_2'", (1 - goal) / goal - w1, why)
    needed = d.step("Duración necesaria", "T_2'", allowed * T0 / q)

    d.ask(
        "A la larga, ¿qué fracción del tiempo está funcionando?",
        "Fracción funcionando",
        pi0,
        (T0 / (T0 + T1 / 60 + T2), f"No todas las paradas necesitan {long}."),
        (1 / (2 + q), "Esa es la fracción de las visitas, no la del tiempo."),
        probability=True,
    )
    d.ask(
        f"¿Cuántas veces necesita {long}, de media, en 1000 horas de reloj?",
        "Veces en 1000 horas",
        visits,
        (1000 * q * nu0, "Solo puede pararse mientras funciona, y no funciona las 1000 horas."),
        (visits / q, "Esas son todas las paradas."),
        (visits * T2, "Esas son las horas que pasa en ese estado, no las veces que entra."),
    )
    d.ask(
        f"Se quiere que funcione justo el {target} % del tiempo. Si no cambia nada más, "
        f"¿cuántas horas tendría que durar de media {long}?",
        "Duración necesaria (h)",
        needed,
        (T0 * (1 - goal) / goal / q, f"Falta descontar que toda parada pasa por {short}."),
        (needed * q, f"Solo una parte de las paradas necesita {long}."),
        ways=[(T0 / goal - T0 - T1 / 60) / q],
    )
