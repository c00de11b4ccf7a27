"""Chapter 15: a server with vacations."""

import math

from colas.practice import Draft, amount, family
from colas.practice.durations import LAWS, Duration

# Where they come, who (masculine), the server, what it does when away, and the unit.
SERVERS = [
    ("un almacén", "pedidos", "el mozo", "se va a reponer una estantería", "minuto"),
    ("una farmacia de hospital", "encargos", "la auxiliar", "sale a hacer un reparto", "minuto"),
    ("un radioenlace", "paquetes", "el emisor", "se apaga para ahorrar batería", "ms"),
    ("un disco", "bloques", "el controlador", "hace una comprobación interna", "ms"),
]


@family("15-ausencias", "Un servidor que se ausenta")
def absences(d: Draft) -> None:
    place, who, server, leaves, unit = d.pick(SERVERS)
    period, length, units, short = (
        ("hora", 60, "minutos", "min") if unit == "minuto" else ("segundo", 1000, "ms", "ms")
    )
    service = Duration.draw(d, d.pick([2, 3, 4, 5]), d.pick(LAWS[:3]))
    away = Duration.draw(d, d.pick([6, 8, 10, 12]), d.pick(LAWS[1:]))
    grain, gated = 3 if unit == "minuto" else 10, d.pick([False, True])
    rate = grain * round(d.between(0.35, 0.7, 0.05) * length / service.mean / grain)
    d.require(rate * service.mean / length <= 0.75)
    d.tell(
        f"A {place} llegan {rate} {who} por {period}, según un proceso de Poisson, y {server} los "
        f"atiende de uno en uno y por orden. Cada uno le lleva {service.words(unit)}. "
        + (
            "Solo atiende a los que encuentra al volver de su última ausencia, y después "
            if gated
            else "Cuando no queda ninguno, "
        )
        + f"{leaves}. Esa ausencia dura {away.words(unit)}; si al volver no hay {who}, empieza "
        "otra. Todos los tiempos son independientes."
    )
    d.hint("¿Puede marcharse dejando cola? Las ausencias no cuentan en la carga.")

    d.say(
        "Es una cola **M/G/1 con vacaciones** repetidas. "
        + (
            "Quien llega durante una visita espera a la siguiente: hay **compuerta**. "
            if gated
            else "El servidor solo se va con la cola vacía: el régimen es **exhaustivo**. "
        )
        + f"Contamos en {units}, así que la tasa se divide entre {length}."
    )
    lam = d.given("λ", rate / length)
    S, S2 = service.moments(d, "Servicio", "S")
    V, V2 = away.moments(d, "Vacación", "V")
    rho = d.step("Carga", "ρ", lam * S, "Es menor que 1, y con eso basta para que sea estable.")
    C = d.step("Ciclo", "E[C]", V / (1 - rho), "La vacación ocupa una fracción $1 - ρ$ del ciclo.")
    why = f"Son los que llegaron durante {'todo el ciclo' if gated else 'la vacación'}."
    found = d.step("Los que encuentra", "E[Q]", lam * (C if gated else V), why)
    why = "A la de M/G/1 se suma el residual de una vacación" + " y una visita media" * gated + "."
    plain = d.step("Espera", "W_{PK}", lam * S2 / (2 * (1 - rho)), why)
    residual = d.step("Espera", "E[R_V]", V2 / (2 * V))
    wait = d.step("Espera", "W_q", plain + residual + (rho * C if gated else 0))
    goal = math.ceil(plain.value + d.pick([0.5, 0.6, 0.7]) * (wait.value - plain.value))
    d.data(rate=rate, period=period, service=service.data, away=away.data, gated=gated, goal=goal)
    extra = "τ/2 + ρτ/(1 - ρ)" if gated else "τ/2"
    longest = d.step(
        "Vacaciones constantes",
        "τ",
        (goal - plain) / (0.5 + rho / (1 - rho)) if gated else 2 * (goal - plain),
        f"Si duran $τ$, el recargo es ${extra}$. Iguala la espera a {goal} y despeja.",
    )

    other = "Eso sería en régimen exhaustivo." if gated else "Eso sería con compuerta."
    d.ask(
        "¿Cuánto tiempo pasa, de media, entre un regreso y el siguiente?",
        f"Tiempo entre regresos ({short})",
        C,
        (V + S, "Entre dos ausencias no atiende siempre a uno solo."),
        (C - V, "Ese es el tiempo que pasa atendiendo; falta la ausencia."),
    )
    d.ask(
        f"¿Cuántos {who} encuentra de media al volver?",
        f"{who.capitalize()} que encuentra",
        found,
        (lam * (V if gated else C), other),
    )
    d.ask(
        "¿Cuánto espera cada uno en cola, de media?",
        f"Espera media ({short})",
        wait,
        (plain, "Esa es la espera sin ausencias."),
        (wait - rho * C if gated else wait + rho * C, other),
        *[(wait - residual + V / 2, "Media ausencia solo vale si todas duran lo mismo.")]
        * (residual.value - V.value / 2 > 0.05 * wait.value),
    )
    d.ask(
        "Si todas las ausencias durasen lo mismo, ¿cuánto podrían durar, como máximo, para que la "
        f"espera media no pasara de {amount(goal, unit, units)}?",
        f"Ausencia máxima ({short})",
        longest,
        (2 * (goal - plain), "Falta el recargo de la compuerta, que también crece con la ausencia.")
        if gated
        else (goal - plain, "Quien llega durante una ausencia constante espera solo la mitad."),
        (longest * goal / (goal - plain), "Parte del plazo se va en la espera sin ausencias."),
        limit="max",
    )
