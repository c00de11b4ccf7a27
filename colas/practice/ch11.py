"""Chapter 11: the residual time, and the gap that one lands in."""

from colas.practice import Draft, family, table, total

# What recurs, who comes at a random instant, what ends the wait, and the unit.
SCENES = [
    ("Los autobuses de una línea pasan por una parada", "Un viajero llega", "autobús", "minutos"),
    ("Un vigilante pasa por un almacén", "Una tubería revienta", "paso del vigilante", "minutos"),
    ("Un concentrador sondea un sensor", "El sensor detecta una alarma", "sondeo", "segundos"),
    ("Un móvil sincroniza su correo", "Un mensaje llega al buzón", "acceso del móvil", "minutos"),
]


@family("11-residual", "La espera desde un instante al azar")
def residual(d: Draft) -> None:
    events, arrival, end, unit = d.pick(SCENES)
    short = {"minutos": "min", "segundos": "s"}[unit]
    d.hint("Un instante al azar cae más a menudo en los intervalos largos. Calcula $E[X^2]$.")
    d.say(
        "Es un proceso de renovación visto desde un instante al azar: se pide un **tiempo "
        f"residual**, $R$. Llamamos $X$ a un intervalo, y contamos en {unit}."
    )
    if d.pick(["table", "table", "uniform"]) == "table":
        gaps = [d.pick([4, 5, 6, 8]), d.pick([10, 12, 15]), d.pick([25, 30, 40])]
        shares = d.pick([[50, 30, 20], [60, 30, 10], [40, 40, 20], [30, 60, 10], [70, 20, 10]])
        limit = gaps[1] - d.pick([1, 0, -5])
        d.data(gaps=gaps, percents=shares, limit=limit)
        d.tell(
            f"{events} a intervalos independientes, que duran lo que dice la tabla.",
            table([f"Duración ({short})", "Intervalos (%)"], list(zip(gaps, shares, strict=True))),
        )
        t = d.given("t", limit)
        law = [
            (d.given(f"x_{i}", gaps[i - 1]), d.given(f"p_{i}", shares[i - 1] / 100))
            for i in (1, 2, 3)
        ]
        mean = d.step("Momentos", "E[X]", total("Σ p_i x_i", [p * x for x, p in law]))
        square = d.step("Momentos", "E[X^2]", total("Σ p_i x_i^2", [p * x**2 for x, p in law]))
        long = [(x, p) for x, p in law if x.value > limit]
        excess = total("Σ p_i (x_i - t)^+", [p * (x - t) for x, p in long])
        common = sum(p.value for _, p in long)
        biased = sum((p * x / mean).value for x, p in long)
    else:
        low, high = d.pick([2, 4, 5, 6]), d.pick([16, 18, 20, 24, 30])
        limit = d.pick([8, 10, 12])
        d.data(gaps=[low, high], percents=None, limit=limit)
        d.tell(f"{events} a intervalos independientes y uniformes entre {low} y {high} {unit}.")
        a, b, t = d.given("a", low), d.given("b", high), d.given("t", limit)
        mean = d.step("Momentos", "E[X]", (a + b) / 2, "El segundo es la varianza más $E[X]^2$.")
        square = d.step("Momentos", "E[X^2]", (b - a) ** 2 / 12 + mean**2)
        excess = (b - t) ** 2 / (2 * (b - a))
        common = (high - limit) / (high - low)
        biased = (high**2 - limit**2) / (high**2 - low**2)
    d.tell(f"{arrival} en un instante cualquiera, sin relación con esos intervalos.")
    why = "Cada intervalo sale en proporción a su longitud. Llamamos $H$ al que toca."
    landed = d.step("El intervalo que toca", "E[H]", square / mean, why)
    wait = d.step("Espera media", "E[R]", landed / 2, "De media queda por delante la mitad.")
    why = "De cada intervalo cuenta lo que le sobra de $t$: el área bajo $P(X > u)$ desde $t$."
    over = d.step("Esperas largas", "E[(X - t)^+]", excess, why)
    late = d.step("Esperas largas", "P(R > t)", over / mean)

    d.ask(
        f"¿Cuántos {unit} dura, de media, el intervalo entero en el que cae ese instante?",
        f"Intervalo en el que cae ({short})",
        landed,
        (mean, "Esa es la media de todos los intervalos, pero no se cae en todos por igual."),
        (wait, "Eso es solo el trozo que queda por delante."),
    )
    d.ask(
        f"¿Cuántos {unit} faltan, de media, para el siguiente {end}?",
        f"Espera media ({short})",
        wait,
        (mean / 2, "Medio intervalo medio solo vale si todos son iguales."),
        (landed, "Ese es el intervalo entero, y solo se espera una parte."),
        (wait - mean / 2, "El segundo momento no es la varianza: falta el cuadrado de la media."),
    )
    d.ask(
        f"¿Con qué probabilidad faltan más de {limit} {unit}?",
        "Probabilidad de esperar más",
        late,
        (common, "Esa es la fracción de intervalos largos, no la de esperas largas."),
        (biased, "Caer en un intervalo largo no obliga a esperarlo entero."),
        probability=True,
    )
