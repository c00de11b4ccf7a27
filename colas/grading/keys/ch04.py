"""Chapter 4: Markov chains."""

import math

import numpy as np

from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.markov import ContinuousChain, MarkovChain


def _processor() -> Key:
    chain = MarkovChain([[0.6, 0.3, 0.1], [0.2, 0.5, 0.3], [0.1, 0.5, 0.4]])
    P = chain.P
    return Parts(
        Number(
            P[0, 1] * P[1, 2] * P[2, 2],
            [
                (P[0, 1] * P[1, 2], "Falta el último paso: quedarse en 2 tampoco es seguro."),
                (P[1, 0] * P[2, 1] * P[2, 2], "El estado de partida es la fila, no la columna."),
            ],
            label="a) P(1, 2, 2)",
            probability=True,
        ),
        Number(
            chain.distribution(2, [1, 0, 0])[2],
            [
                (P[0, 2] ** 2, "P² es un producto de matrices, no el cuadrado de cada entrada."),
                (P[0, 1] * P[1, 2], "Ese es uno de los caminos; hay otros estados intermedios."),
                ((P @ P)[2, 0], "Esa es la de ir de plena carga a reposo."),
            ],
            label="b) P(plena carga)",
            probability=True,
        ),
    )


def _surprise_exam(days: int = 5, past: int = 3) -> Key:
    return Parts(
        Number(
            1 / (days - 1),
            [
                (1 / days, "Saber que no fue el miércoles descarta un día."),
                (1 / (days - past), "Aquí no sabes nada del lunes ni del martes."),
            ],
            label="a) Sabiendo solo el miércoles",
            probability=True,
        ),
        Number(
            1 / (days - past),
            [(1 / (days - 1), "Ahora hay más días descartados. ¿Cuántos quedan?")],
            label="b) Sabiendo los tres días",
            probability=True,
        ),
        Choice(
            "b",
            {
                "a": "En una cadena de Markov, los dos apartados anteriores darían lo mismo.",
                "c": "Los dos apartados anteriores bastan: compáralos.",
            },
            label="c) ¿Es de Markov? (letra)",
        ),
    )


def _talk_spurts(start: float = 0.03, stop: float = 0.05, frame: float = 0.02) -> Key:
    chain = MarkovChain([[1 - start, start], [stop, 1 - stop]])
    silent, talking = chain.stationary
    frames = 60 / frame
    return Parts(
        Number(
            talking,
            [
                (silent, "Esa es la fracción de silencio."),
                (start / stop, "Esa es la razón entre voz y silencio; falta normalizar."),
            ],
            label="a) Fracción de voz",
            probability=True,
        ),
        Number(
            chain.mean_first_passage[1, 0],
            [
                (1 / start, "Eso es lo que dura un silencio."),
                (1 / stop - 1, "Cuenta también la primera trama de la racha."),
                (1 / talking, "Ese es el tiempo de retorno al estado, no la permanencia en él."),
            ],
            label="b) Tramas por racha",
        ),
        Number(
            frames * talking * stop,
            [
                (frames * start, "Una racha solo puede empezar tras una trama de silencio."),
                (frames * stop, "Una racha solo puede acabar en una trama de voz."),
                (frames * talking, "Esas son las tramas de voz; cada racha tiene varias."),
            ],
            label="c) Rachas por minuto",
            working="3000*0.03*(1 - a) = 3000*a/b",
        ),
    )


def _arrows() -> Key:
    targets = [[1], [0, 2], [2, 3], [4], [5], [6], [3, 7], [8], [3]]
    chain = MarkovChain([np.eye(len(targets))[row].mean(axis=0) for row in targets])
    recurrent = sum(map(len, chain.closed_classes))
    return Parts(
        Number(
            len(chain.classes),
            [
                (len(chain.closed_classes), "Para comunicarse hay que poder ir y volver."),
                (len(chain.classes) - 1, "Cuentan las no cerradas, y las de un solo estado."),
            ],
            label="a) Clases",
            whole=True,
        ),
        Number(
            recurrent,
            [
                (len(targets), "Poder volver no basta: el regreso tiene que ser seguro."),
                (recurrent + 1, "Un bucle no hace recurrente a un estado que tiene otra salida."),
                (len(targets) - recurrent, "Esos son los transitorios."),
            ],
            label="b) Estados recurrentes",
            whole=True,
        ),
        Number(
            chain.period,
            [
                (4, "Ese es el regreso más corto, pero hay otro circuito."),
                (math.lcm(4, 6), "Se pide el máximo común divisor, no el mínimo común múltiplo."),
                (1, "El único bucle está en otra clase, y no influye."),
            ],
            label="c) Periodo",
            whole=True,
        ),
    )


def _ticket() -> Key:
    # States: first level, second level, solved, shelved.
    first, second = [0.2, 0.3, 0.4, 0.1], [0.1, 0.4, 0.3, 0.2]
    solved = MarkovChain([first, second, *np.eye(4)[2:].tolist()]).absorption[:, 2]
    merged = [[*row[:2], sum(row[2:])] for row in (first, second)]
    days = MarkovChain([*merged, [0.0, 0.0, 1.0]]).mean_first_passage[0, 2]
    return Parts(
        Number(
            solved[0],
            [
                (first[2] / sum(first[2:]), "También puede cerrarse en el segundo nivel."),
                (first[2] / (1 - first[0]), "Faltan las que se resuelven después de escalar."),
                (solved[1], "Esa es la probabilidad si empieza en el segundo nivel."),
            ],
            label="a) P(resuelta)",
            probability=True,
        ),
        Number(
            days,
            [
                (days - 1, "Cuenta también el día en que se cierra."),
                (1 / (1 - first[0]), "Eso es solo su primera visita al primer nivel."),
            ],
            label="b) Tiempo hasta el cierre (días)",
        ),
    )


def _bursts(size: int = 3, chance: float = 0.25) -> Key:
    rho, pairs = size * chance, size * (size - 1) * chance
    queued = pairs / (2 * (1 - rho))
    return Parts(
        Number(
            1 - rho,
            [(1 - chance, "Que no llegue nada no basta: pueden quedar paquetes de antes.")],
            label="a) P(ningún paquete)",
            probability=True,
        ),
        Number(
            (1 - rho) * chance / (1 - chance),
            [
                (0, "Nunca llega un paquete solo, pero al estado 1 se baja desde el 2."),
                ((1 - rho) * rho, "Esta ley no es geométrica: usa el balance del estado 0."),
            ],
            label="b) P(exactamente uno)",
            probability=True,
            working="a/0.75 - a",
        ),
        Number(
            rho + queued,
            [
                (queued, "Falta el primer sumando de L, la carga."),
                (rho + (pairs + rho) / (2 * (1 - rho)), "El numerador es E[ξ(ξ − 1)], no E[ξ²]."),
                (rho + rho**2 / (2 * (1 - rho)), "Eso valdría con llegadas de Poisson."),
            ],
            label="c) Paquetes, de media",
            working="0.75 + 1.5/(2*a)",
        ),
    )


def _disk(active: float = 2, wake: float = 0.3, doze: float = 0.1, asleep: float = 20) -> Key:
    rates = np.array([[0, 1 / active, 0], [wake, 0, doze], [1 / asleep, 0, 0]])
    leaving, watts = rates.sum(axis=1), np.array([8, 4, 1])
    time = ContinuousChain(rates - np.diag(leaving)).stationary
    visits = MarkovChain(rates / leaving[:, None]).stationary
    return Parts(
        Number(
            1 / leaving[1],
            [
                (1 / wake, "La visita acaba con el primero de los dos relojes."),
                (1 / doze, "La visita también acaba si el disco vuelve a activo."),
                (1 / wake + 1 / doze, "En una carrera se suman las tasas, no las medias."),
                (leaving[1], "Esa es la tasa de salida; se pide un tiempo."),
            ],
            label="a) Visita media (s)",
        ),
        Number(
            time[2],
            [(visits[2], "Esa es la fracción de las visitas; falta pesar su duración.")],
            label="b) Fracción dormido",
            probability=True,
        ),
        Number(
            time @ watts,
            [
                (visits @ watts, "Pondera con las fracciones del tiempo, no de las visitas."),
                (float(watts.mean()), "Los tres estados no ocupan el mismo tiempo."),
            ],
            label="c) Potencia (W)",
            working="8*(b/2.5) + 4*(b/2) + b",
        ),
    )


def _synchronise() -> Key:
    def frames(u: float, k: int) -> float:
        P = u * np.eye(k + 1, k=1)
        P[:, 0] = 1 - P.sum(axis=1)
        return float(MarkovChain(P).mean_first_passage[0, k])

    return Function(
        frames,
        [(0.5, 3), (0.9, 8), (0.25, 1), (0.7, 5)],
        [
            (lambda u, k: k / u, "Así cuentas k tramas correctas, aunque no sean seguidas."),
            (lambda u, k: u**-k, "Esos son los intentos de racha; cada uno gasta varias tramas."),
            (lambda u, k: k * u**-k, "Un intento fallido no gasta k tramas: acaba en el fallo."),
        ],
    )


def _small_port(none: float = 0.5, one: float = 0.2, two: float = 0.3) -> Key:
    fresh = [none, one, two]
    law = MarkovChain([fresh, fresh, [0, none, one + two]]).stationary
    offered, sent = one + 2 * two, 1 - law[0]
    return Parts(
        Number(
            law[2],
            [(two, "También se llena si queda un paquete y llega otro.")],
            label="a) Fracción lleno",
            probability=True,
        ),
        Number(
            1 - sent / offered,
            [
                (law[2], "Con el puerto lleno sale un paquete, y deja sitio para otro."),
                (offered - sent, "Esos son los perdidos por ranura; compara con los que llegan."),
            ],
            label="b) Fracción perdida",
            probability=True,
            working="0.3*a/0.8 = 1 - (1 - 0.5*(1 - a))/0.8",
        ),
    )


KEYS: dict[str, Key] = {
    "4.1": _processor(),
    "4.2": _surprise_exam(),
    "4.3": _talk_spurts(),
    "4.4": _arrows(),
    "4.5": _ticket(),
    "4.6": _bursts(),
    "4.7": _disk(),
    "4.8": _synchronise(),
    "4.9": _small_port(),
    "4.10": Proof(),
}
