"""Chapter 11: the waiting paradox."""

from collections.abc import Sequence

import numpy as np

from colas.distributions import Empirical, Moments, Uniform
from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof


def _tram(gaps: Sequence[float] = (3, 7, 20)) -> Key:
    law = Empirical(gaps)
    wait = law.residual().mean
    return Parts(
        Number(
            2 * wait,
            [
                (law.mean, "Ese es el hueco medio por tranvía. No caes en todos por igual."),
                (wait, "Eso es solo el trozo que te queda por delante."),
            ],
            label="a) Hueco en el que caes (min)",
        ),
        Number(
            wait,
            [
                (law.mean / 2, "Medio hueco medio solo vale si todos los huecos son iguales."),
                (2 * wait, "Ese es el hueco entero, y solo esperas una parte."),
            ],
            label="b) Espera media (min)",
            working="a/2",
        ),
    )


def _backups(mean: float = 12, deviation: float = 9) -> Key:
    age = Moments(mean, deviation**2).moment(2) / (2 * mean)
    return Number(
        age,
        [
            (mean / 2, "Eso valdría con intervalos constantes: falta el efecto de la varianza."),
            (mean, "Eso valdría con intervalos exponenciales, y estos no lo son."),
            (2 * age, "Ese es el intervalo entero; solo se pierde la parte ya transcurrida."),
            (deviation**2 / (2 * mean), "El segundo momento no es la varianza: falta un sumando."),
            ((mean**2 + deviation) / (2 * mean), "El dato es la desviación, no la varianza."),
        ],
        label="Trabajo perdido (h)",
    )


def _class_size(sizes: Sequence[int] = (15, 40, 160), groups: Sequence[int] = (8, 3, 1)) -> Key:
    law = Empirical(np.repeat(sizes, groups))
    reported = law.moment(2) / law.mean
    return Parts(
        Number(
            law.mean,
            [(sum(sizes) / len(sizes), "Hay más grupos de unos tamaños que de otros.")],
            label="a) Media por grupo",
        ),
        Number(
            reported,
            [
                (law.mean, "De un grupo grande recibes más respuestas que de uno pequeño."),
                (reported / 2, "Se pregunta por el grupo entero: no dividas entre dos."),
                (reported - 1, "Cada estudiante se cuenta también a sí mismo."),
            ],
            label="b) Media por estudiante",
            working="(8*15^2 + 3*40^2 + 160^2)/12/a",
        ),
    )


def _four_lines() -> Key:
    return Choice(
        "b",
        {
            "a": "Con llegadas de Poisson no esperas medio hueco: recuerda la falta de memoria.",
            "c": "Es la que más autobuses tiene, pero ¿de qué te sirven el segundo y el tercero?",
            "d": "Casi siempre caerás en el hueco largo. Pesa cada hueco con su duración.",
        },
    )


def _uniform_gaps(low: float = 4, high: float = 16, short: float = 2, long: float = 10) -> Key:
    gap = Uniform(low, high)
    wait = gap.residual()
    biased = (high**2 - long**2) / (high**2 - low**2)
    return Parts(
        Number(
            wait.sf(short),
            [
                (gap.sf(short), "Todos los huecos duran más, pero puedes llegar al final de uno."),
                (wait.cdf(short), "Esa es la probabilidad de esperar menos."),
            ],
            label="a) P(espera > 2)",
            probability=True,
        ),
        Number(
            wait.sf(long),
            [
                (gap.sf(long), "Esa es la fracción de huecos largos, no la de esperas largas."),
                (biased, "Caer en un hueco largo no obliga a esperarlo entero."),
                (wait.pdf(long), "Ese es el valor de la densidad; falta integrarla."),
            ],
            label="b) P(espera > 10)",
            probability=True,
        ),
        Number(
            biased,
            [
                (gap.sf(long), "Has sorteado un hueco, no un instante: falta el sesgo."),
                (wait.sf(long), "Esa es la ley del tiempo residual, no la del hueco entero."),
            ],
            label="c) P(hueco > 10)",
            probability=True,
        ),
    )


def _packet_in_the_way(lam: float = 1.5, times: Sequence[float] = (0.1,) * 3 + (1.2,) * 2) -> Key:
    service, longest = Empirical(times), max(times)
    share, left = times.count(longest) / len(times), service.residual().mean
    return Parts(
        Number(
            share * longest / service.mean,
            [
                (share, "Esa es su fracción de los paquetes, no del tiempo de transmisión."),
                (lam * share * longest, "Falta condicionar a que el enlace esté ocupado."),
            ],
            label="a) P(largo)",
            probability=True,
        ),
        Number(
            left,
            [
                (service.mean / 2, "La transmisión en curso no es una cualquiera: está sesgada."),
                (2 * left, "Esa es su duración total, y una parte ya ha pasado."),
                (longest / 2, "Eso es si el paquete es largo, pero también puede ser corto."),
            ],
            label="b) Falta, si está ocupado (ms)",
            working="0.05*(1 - a) + 0.6*a",
        ),
        Number(
            lam * service.mean * left,
            [
                (left, "A veces el enlace está libre, y entonces no falta nada."),
                (1000 * lam * service.mean * left, "Pasa λ a paquetes por milisegundo."),
            ],
            label="c) Falta, en general (ms)",
            working="0.81*b",
        ),
    )


def _undo_bias(
    minutes: Sequence[float] = (1, 3, 10), seen: Sequence[float] = (0.2, 0.3, 0.5)
) -> Key:
    mean = 1 / float(np.sum(np.divide(seen, minutes)))
    seen_mean = float(np.dot(seen, minutes))
    return Parts(
        Number(
            mean * seen[-1] / minutes[-1],
            [
                (seen[-1], "Esa es su fracción en la muestra, que favorece a las largas."),
                (seen[-1] / minutes[-1], "Vas bien, pero los nuevos pesos deben sumar uno."),
                (seen[-1] * minutes[-1] / seen_mean, "Has sesgado otra vez, en vez de corregir."),
            ],
            label="a) Fracción de 10 min",
            probability=True,
        ),
        Number(
            mean,
            [
                (seen_mean, "Esa es la media de la muestra sesgada."),
                (seen_mean / 2, "El sesgo solo duplica la media si la ley es exponencial."),
            ],
            label="b) Duración media (min)",
            working="20*a",
        ),
    )


def _wait_given_age() -> Key:
    def reference(gaps: Sequence[float], age: float) -> float:
        wait = Empirical(gaps).residual()
        return float(wait.sf(age) / wait.pdf(age))

    def biased(gaps: Sequence[float], age: float) -> float:
        longer = np.array([gap for gap in gaps if gap > age])
        return float(np.average(longer - age, weights=longer))

    return Function(
        reference,
        [([2, 8, 10, 30], 6), ([10], 3), ([1, 1, 4, 4, 50], 0.5), ([3, 7, 20, 45], 12)],
        [
            (biased, "Has pesado cada hueco con su duración. ¿Cuántas veces pasa por esa edad?"),
            (
                lambda gaps, age: Empirical(gaps).residual().mean,
                "Esa es la espera sin mirar el panel: no has usado y.",
            ),
            (
                lambda gaps, age: np.mean(np.maximum(np.subtract(gaps, age), 0)),
                "Los huecos más cortos que y están descartados: no los cuentes como ceros.",
            ),
            (
                lambda gaps, age: reference(gaps, age) + age,
                "Esa es la duración del hueco; resta lo que ya ha pasado.",
            ),
        ],
    )


def _two_lines(often: float = 10, seldom: float = 15) -> Key:
    joint_gap = 1 / (1 / often + 1 / seldom)
    return Parts(
        Number(
            often / 2 - often**2 / (6 * seldom),
            [
                (joint_gap / 2, "Juntas, las dos líneas no pasan a intervalos iguales."),
                (joint_gap, "Eso valdría si las dos líneas fueran de Poisson."),
                (often / 2, "La media del mínimo no es el mínimo de las medias."),
            ],
            label="a) Espera media (min)",
        ),
        Number(
            1 - often / (2 * seldom),
            [
                (joint_gap / often, "El reparto según las tasas vale para exponenciales."),
                (often / (2 * seldom), "Esa es la probabilidad de subir a la B."),
            ],
            label="b) P(línea A)",
            probability=True,
        ),
    )


KEYS: dict[str, Key] = {
    "11.1": _tram(),
    "11.2": _backups(),
    "11.3": _class_size(),
    "11.4": _four_lines(),
    "11.5": _uniform_gaps(),
    "11.6": _packet_in_the_way(),
    "11.7": _undo_bias(),
    "11.8": _wait_given_age(),
    "11.9": _two_lines(),
    "11.10": Proof(),
}
