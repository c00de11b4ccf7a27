"""Chapter 1: a review of probability."""

import math

from colas.distributions import Exponential, HyperExponential, Uniform
from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof


def _alarm(faulty: float = 0.02, caught: float = 0.95, false: float = 0.04) -> Key:
    rings = faulty * caught + (1 - faulty) * false
    return Number(
        faulty * caught / rings,
        [
            (caught, "Esa es P(alarma | avería); se pide la condición contraria."),
            (faulty * caught, "Falta dividir entre la probabilidad de que suene la alarma."),
            (rings, "Esa es la probabilidad de que suene: el denominador de Bayes."),
        ],
        label="Probabilidad de avería",
        probability=True,
    )


def _interval() -> Key:
    return Choice(
        "c",
        {
            "a": "El intervalo habla de la media, no de cada llamada.",
            "b": "El error baja como la raíz del número de datos.",
            "d": "Con otra semilla cambian los datos, y con ellos el intervalo.",
        },
    )


def _calls(share: float = 0.8, short: float = 2, long: float = 12, limit: float = 10) -> Key:
    law = HyperExponential([share, 1 - share], [1 / short, 1 / long])
    single = Exponential(mean=law.mean)
    return Parts(
        Number(
            law.mean,
            [
                (short + long, "Falta pesar cada media."),
                ((short + long) / 2, "Las dos clases no son igual de frecuentes."),
            ],
            label="a) Media (min)",
        ),
        Number(
            law.scv,
            [
                (law.scv + 1, "Has usado E[S²], no la varianza."),
                (law.variance, "Esa es la varianza; falta dividir entre el cuadrado de la media."),
                (law.scv**0.5, "Ese es C, y se pide su cuadrado."),
            ],
            label="b) C²",
            working="(0.8*8 + 0.2*288)/a^2 - 1",
        ),
        Number(
            law.sf(limit),
            [(single.sf(limit), "La mezcla no es exponencial: calcula por casos.")],
            label="c) P(más de 10 min)",
            probability=True,
        ),
    )


def _moments(n: int = 12, p: float = 0.25, rate: float = 4, mean: float = 5) -> Key:
    uniform, exponential = Uniform(0, 1), Exponential(rate=rate)
    laws = {
        "a) Uniforme": (uniform.mean, uniform.variance),
        "b) Binomial": (n * p, n * p * (1 - p)),
        "c) Geométrica": (1 / p, (1 - p) / p**2),
        "d) Exponencial": (exponential.mean, exponential.variance),
        "e) Poisson": (mean, mean),
    }
    slip = "Esa es la varianza; el segundo momento incluye el cuadrado de la media."
    return Parts(*(Number(v + m**2, [(v, slip)], label=name) for name, (m, v) in laws.items()))


def _attempts(p: float = 0.3, tries: int = 4) -> Key:
    q = 1 - p
    return Parts(
        Number(
            q**tries,
            [
                (q ** (tries - 1), "Has incluido el caso de exactamente cuatro intentos."),
                (1 - q**tries, "Esa es la de que basten cuatro intentos."),
                (p * q**tries, "Esa es la de exactamente cinco; puede haber más."),
            ],
            label="a) P(más de cuatro)",
            probability=True,
        ),
        Number(
            q / (1 + q),
            [
                (1 / (1 + q), "Esa es la de un número impar: el primer intento es el 1."),
                (0.5, "Cada impar es más probable que el par que le sigue."),
            ],
            label="b) P(par)",
            probability=True,
        ),
    )


def _whole_minutes() -> Key:
    def between(mu: float, j: int) -> float:
        law = Exponential(rate=mu)
        return float(law.sf(j) - law.sf(j + 1))

    return Function(
        between,
        [(0.5, 0), (0.5, 3), (2, 1), (0.1, 10)],
        [
            (lambda mu, j: mu * math.exp(-mu * j), "Esa es la densidad; falta integrarla."),
            (lambda mu, j: math.exp(-mu * j), "Esa es la probabilidad de j minutos o más."),
        ],
    )


def _race(means: tuple[float, ...] = (20, 30, 60)) -> Key:
    total, slowest = sum(1 / mean for mean in means), max(means)
    return Parts(
        Number(
            1 / slowest / total,
            [(slowest / sum(means), "Se gana en proporción a la tasa, no a la media.")],
            label="a) P(gana el más lento)",
            probability=True,
        ),
        Number(
            1 / total,
            [(slowest, "Saber que ha ganado cambia la ley de su tiempo.")],
            label="b) Duración media (ms)",
        ),
    )


def _two_copies(share: float = 0.1, cache: float = 10, disk: float = 110) -> Key:
    paths = [(1 - share, 1 / cache), (share, 1 / disk)]
    return Number(
        sum(p * q / (a + b) for p, a in paths for q, b in paths),
        [
            (sum(p / a for p, a in paths) / 2, "La media solo baja a la mitad en la exponencial."),
            (
                sum(p**2 / (2 * a) for p, a in paths),
                "Faltan los casos en que cada copia toma un camino distinto.",
            ),
        ],
        label="Tiempo medio (ms)",
    )


KEYS: dict[str, Key] = {
    "1.1": _alarm(),
    "1.2": _interval(),
    "1.3": _calls(),
    "1.4": _moments(),
    "1.5": _attempts(),
    "1.6": _whole_minutes(),
    "1.7": _race(),
    "1.8": _two_copies(),
    "1.9": Proof(),
}
