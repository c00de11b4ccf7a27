"""Chapter 3: building a transform, and reading a law from one."""

from colas.practice import Draft, amount, exp, family

# The job, the two parts of an attempt, what arrives meanwhile, and the unit.
RETRIES = [
    (
        "Enviar una trama",
        "la transmisión",
        "la espera del acuse",
        "paquetes nuevos",
        "milisegundos",
    ),
    ("Cobrar con tarjeta", "la lectura", "la respuesta del banco", "clientes", "segundos"),
    ("Calibrar un sensor", "el calentamiento", "el ajuste", "encargos", "minutos"),
]
# What is timed, and the unit.
DELAYS = [
    ("La espera de un barco para entrar en un puerto", "hora"),
    ("La espera de una llamada en una centralita", "minuto"),
    ("El retraso de un mensaje en una pasarela", "segundo"),
]


@family("3-reintentos", "Una suma aleatoria, y las llegadas mientras dura")
def retries(d: Draft) -> None:
    job, first, second, others, unit = d.pick(RETRIES)
    fixed, varying = d.sample([2, 3, 4, 5, 6, 8], 2)
    failing, gap = d.pick([20, 25, 30, 40]), d.pick([8, 10, 12.5, 16, 20, 25])
    d.require(0.7 <= (fixed + varying) / (1 - failing / 100) / gap <= 2)
    d.data(fixed=fixed, varying=varying, failing=failing, gap=gap)
    d.tell(
        f"{job} puede exigir varios intentos. Cada uno tiene dos partes seguidas: {first}, que "
        f"dura {fixed} {unit} exactos, y {second}, exponencial de {varying} {unit} de media. El "
        f"{failing} % de los intentos fracasa, y se repite entero hasta que sale bien. Mientras "
        f"tanto llegan {others} según un proceso de Poisson, uno cada {gap} {unit} de media. Todo "
        "es independiente."
    )
    d.hint("El total suma un número geométrico de intentos. Ve de dentro afuera.")

    d.say(
        "El tiempo total, $Y$, es una **suma aleatoria** de $N$ intentos de duración $X$. Aquí "
        "$N$ es geométrico desde 1, con probabilidad de éxito $p$, y $X$ suma una constante $d$ y "
        "una exponencial de media $m$."
    )
    c, m = d.given("d", fixed), d.given("m", varying)
    p, lam = d.given("p", 1 - failing / 100), d.given("λ", 1 / gap)
    EX = d.step("Un intento", "E[X]", c + m, "La parte constante no aporta varianza.")
    VX = d.step("Un intento", "Var(X)", m**2)
    EN = d.step("Número de intentos", "E[N]", 1 / p)
    VN = d.step("Número de intentos", "Var(N)", (1 - p) / p**2)
    EY = d.step("Tiempo total", "E[Y]", EN * EX)
    VY = d.step("Tiempo total", "Var(Y)", EN * VX + VN * EX**2)
    why = "Es $Y^*(λ) = G_N(z)$, con $z = X^*(λ)$. Las dos partes del intento se multiplican."
    z = d.step("Ninguna llegada", "z", exp(-(lam * c)) / (1 + lam * m), why)
    none = d.step("Ninguna llegada", "P(A = 0)", p * z / (1 - (1 - p) * z))
    VA = d.step("Varianza de las llegadas", "Var(A)", lam * EY + lam**2 * VY)

    d.ask(
        f"¿Cuál es la media del tiempo total, con todos los intentos, en {unit}?",
        f"Media ({unit})",
        EY,
        (EX / (1 - p), "Has cambiado el éxito por el fracaso."),
        (EY - EX, "Falta el intento que sale bien."),
        (EX, "Eso dura un solo intento."),
    )
    d.ask(
        f"¿Y su varianza, en {unit} al cuadrado?",
        f"Varianza ({unit}²)",
        VY,
        (EN * VX, "Falta la varianza que aporta el número de intentos."),
        (VN * EX**2, "Falta la varianza de la duración de cada intento."),
        (VY + EY**2, "Ese es el segundo momento."),
    )
    d.ask(
        f"¿Con qué probabilidad no llegan {others} en todo ese tiempo?",
        "Probabilidad de ninguna llegada",
        none,
        (exp(-(lam * EY)), "El tiempo total no es constante: usa su transformada, no su media."),
        (z, "Esa es la de que no llegue ninguno en un solo intento."),
        probability=True,
    )
    d.ask(
        f"¿Cuál es la varianza del número de {others} que llegan en ese tiempo?",
        "Varianza de las llegadas",
        VA,
        (lam * EY, "La varianza solo iguala a la media si el intervalo es fijo."),
        (lam**2 * VY, "Falta la varianza que habría aunque el intervalo fuera fijo."),
    )


@family("3-inversion", "De la transformada a la ley")
def inversion(d: Draft) -> None:
    delay, unit = d.pick(DELAYS)
    slow = d.pick([1, 2, 3])
    fast = slow + d.pick([2, 3, 4, 5])
    at_zero, weight = d.pick([0.1, 0.2, 0.3, 0.4]), d.pick([0.1, 0.2, 0.3, 0.4, 0.5])
    middle = round(at_zero * (slow + fast) + weight * slow + (1 - at_zero - weight) * fast, 6)
    time = d.pick([0.2, 0.25, 0.4, 0.5])
    d.require(time * fast <= 2.5)
    top, bottom = [at_zero, middle, slow * fast], [1, slow + fast, slow * fast]
    d.data(top=top, bottom=bottom, time=time)
    units = f"{unit}s"
    d.tell(
        f"{delay} es un tiempo aleatorio $X$, medido en {units}. Su transformada de "
        f"Laplace–Stieltjes es $X^*(s) = U(s)/V(s)$, con $U(s) = {top[0]}s^2 + {top[1]}s + "
        f"{top[2]}$ y $V(s) = s^2 + {bottom[1]}s + {bottom[2]}$."
    )
    d.hint("Factoriza el denominador y escribe la transformada como una mezcla.")

    d.say(
        f"El denominador es $(s + {slow})(s + {fast})$, con raíces reales y distintas. Por tanto, "
        "$X$ vale cero con probabilidad $α_0$, y es exponencial de tasa $μ_i$ con peso $α_i$. "
        "Es decir, $X^*(s) = α_0 + α_1 μ_1/(μ_1 + s) + α_2 μ_2/(μ_2 + s)$. Para hallar los pesos, "
        "escribimos $U(s) = a s^2 + b s + c$."
    )
    a, b, c = (d.given(name, value) for name, value in zip("abc", top, strict=True))
    mu1, mu2, t = d.given("μ_1", slow), d.given("μ_2", fast), d.given("t", time)
    d.say(
        "**Sin demora (apartado a).** Cuando $s$ tiende a infinito solo cuentan los términos en "
        f"$s^2$, y queda $α_0 = a = {at_zero}$."
    )
    why = "Se multiplica $X^*(s)$ por $s + μ_i$, se evalúa en $s = -μ_i$ y se divide entre $μ_i$."
    w1 = d.step("Pesos", "α_1", (a * mu1**2 - b * mu1 + c) / (mu1 * (mu2 - mu1)), why)
    w2 = d.step("Pesos", "α_2", (b * mu2 - a * mu2**2 - c) / (mu2 * (mu2 - mu1)))
    d.check("Los tres pesos suman uno.", w2, 1 - a - w1)
    tail = d.step(
        "Cola de la distribución", "P(X > t)", w1 * exp(-(mu1 * t)) + w2 * exp(-(mu2 * t))
    )
    mean = d.step("Media", "E[X]", w1 / mu1 + w2 / mu2, "Se promedian las medias de la mezcla.")

    d.ask(
        "¿Con qué probabilidad es $X = 0$?",
        "Probabilidad de que sea cero",
        at_zero,
        (1, "En s = 0 toda transformada vale 1. Mira el otro extremo."),
        (1 - at_zero, "Esa es la probabilidad de que no sea cero."),
        probability=True,
    )
    d.ask(
        f"¿Con qué probabilidad pasa $X$ de {amount(time, unit)}?",
        "Probabilidad de pasar",
        tail,
        (
            (a * t**2 + b * t + c) / ((t + mu1) * (t + mu2)),
            "Has evaluado la transformada, pero s no es un tiempo: hay que invertirla.",
        ),
        (tail / (1 - a), "Has dejado fuera los casos en que vale cero."),
        probability=True,
    )
    d.ask(
        f"¿Cuál es su media, en {units}?",
        f"Media ({units})",
        mean,
        (-mean, "La media es la derivada en cero, cambiada de signo."),
        (w1 * mu1 + w2 * mu2, "Has promediado las tasas; las medias son sus inversas."),
        (1 / mu1 + 1 / mu2, "Es una mezcla, no una suma: faltan los pesos."),
    )
