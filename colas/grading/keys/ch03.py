"""Chapter 3: generating functions and transforms."""

import math
from typing import Any

from colas.distributions import Deterministic, Erlang, Exponential, HyperExponential, Uniform
from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.transforms import (
    Transform,
    arrivals_pgf,
    invert_lst,
    invert_pgf,
    lst_moment,
    pgf_moment,
    random_sum,
)

VARIANCE = "Esa es la varianza; se pide el segundo momento."
SQUARED_MEAN = "Ese es el cuadrado de la media, que no es la media del cuadrado."


def _geometric(p: float) -> Transform:
    return lambda z: p * z / (1 - (1 - p) * z)


def _second_moment(pgf: Transform, label: str) -> Number:
    mean, second = pgf_moment(pgf, 1), pgf_moment(pgf, 2)
    return Number(
        second,
        [
            (second - mean, "Eso es G″(1) = E[N(N − 1)]: falta un término."),
            (second - mean**2, VARIANCE),
        ],
        label=label,
    )


def _pgf_moments(trials: int = 12, p: float = 0.25, mean: float = 2.5, success: float = 0.2) -> Key:
    return Parts(
        _second_moment(lambda z: (1 - p + p * z) ** trials, "a) Binomial"),
        _second_moment(arrivals_pgf(mean, Deterministic(1)), "b) Poisson"),
        _second_moment(_geometric(success), "c) Geométrica"),
    )


def _lst_moments(low: float = 2, high: float = 8, rate: float = 0.4) -> Key:
    uniform, erlang = Uniform(low, high), Erlang(2, rate=rate)
    halved = "El coeficiente de s² es la mitad del segundo momento."
    return Parts(
        Number(
            uniform.moment(2),
            [
                (uniform.variance, VARIANCE),
                (uniform.mean**2, SQUARED_MEAN),
                (uniform.moment(2) / 2, halved),
            ],
            label="a) Uniforme, E[X²] (s²)",
        ),
        Number(
            erlang.mean,
            [
                (1 / rate, "Eso dura una sola fase."),
                (2 * rate, "El dato es la tasa de cada fase, no su duración."),
            ],
            label="b) Erlang, E[X] (s)",
        ),
        Number(
            erlang.moment(2),
            [
                (erlang.variance, VARIANCE),
                (erlang.mean**2, SQUARED_MEAN),
                (erlang.moment(2) / 2, halved),
            ],
            label="c) Erlang, E[X²] (s²)",
            working="1.5*b^2",
        ),
    )


def _duplicates() -> Key:
    return Choice(
        "c",
        {
            "a": "Una generadora vale 1 en z = 1. Las operaciones con N van en el exponente.",
            "b": "El cuadrado suma dos tamaños independientes, y aquí las dos copias son iguales.",
            "d": "Has operado con z en lugar de con N. ¿Cuánto vale esa función en z = 1?",
        },
    )


def _binomial_mgf(lam: float = 5, time: float = 10, slot: float = 0.1, theta: float = 0.1) -> Key:
    slots, p, mean = round(time / slot), lam * slot, lam * time

    def pgf(z: Any) -> Any:
        return (1 - p + p * z) ** slots

    poisson = "Has usado la ley de Poisson, pero en una ranura no cabe más de una llegada."
    second = pgf_moment(pgf, 2)
    return Parts(
        Number(
            pgf(math.exp(theta)),
            [
                (math.exp(mean * math.expm1(theta)), poisson),
                (pgf(math.exp(-theta)), "Esa es la transformada de Laplace: revisa el signo."),
                (math.exp(theta * mean), "No puedes sustituir N por su media en el exponente."),
            ],
            label="a) M(0.1)",
            working="((1 + exp(0.1))/2)^100",
        ),
        Number(
            second,
            [
                (second - mean**2, "Esa es la varianza. ¿Qué momento da la segunda derivada?"),
                (second - mean, "Eso es G″(1); se pide derivar respecto de θ."),
                (mean**2 + mean, poisson),
                (mean**2, "Ese es el cuadrado de la media, y no el segundo momento."),
            ],
            label="b) M″(0)",
        ),
    )


def _download(setup: float = 4, transfer: float = 12, between_cuts: float = 20) -> Key:
    s = 1 / between_cuts
    first, second = Deterministic(setup).lst(s), Exponential(mean=transfer).lst(s)
    return Number(
        first * second,
        [
            (math.exp(-s * (setup + transfer)), "Has tratado la transferencia como constante."),
            (second, "También puede haber un corte durante la conexión."),
            (1 - first * second, "Esa es la probabilidad de sufrir algún corte."),
            (Exponential(mean=setup + transfer).lst(s), "La duración total no es exponencial."),
            (Exponential(mean=setup).lst(s) * second, "La conexión dura un tiempo fijo."),
        ],
        label="P(sin cortes)",
        probability=True,
    )


def _retries(low: float = 1, high: float = 5, failure: float = 0.2) -> Key:
    attempt, attempts = Uniform(low, high), 1 / (1 - failure)
    total = random_sum(_geometric(1 - failure), attempt)
    mean, second = lst_moment(total, 1), lst_moment(total, 2)
    variance, of_lengths = second - mean**2, attempts * attempt.variance
    return Parts(
        Number(
            mean,
            [
                (attempt.mean / failure, "Has cambiado el éxito por el fracaso."),
                (mean - attempt.mean, "Falta el intento bueno."),
                (attempt.mean * (1 + failure), "Un reintento también puede fracasar."),
            ],
            label="a) Media (ms)",
        ),
        Number(
            variance,
            [
                (of_lengths, "Falta la varianza que aporta el número de intentos."),
                (variance - of_lengths, "Falta la varianza de la duración de cada intento."),
                (second, "Ese es el segundo momento; falta restar el cuadrado de la media."),
            ],
            label="b) Varianza (ms²)",
            working="a/3*(16/12) + 0.2*a^2",
        ),
    )


def _bursty_calls(
    share: float = 0.8, short: float = 1, long: float = 26, minutes: float = 3
) -> Key:
    gaps, mu = HyperExponential([share, 1 - share], [1 / short, 1 / long]), 1 / minutes
    blocking, per_hour = gaps.lst(mu), 60 / gaps.mean
    return Parts(
        Number(
            blocking,
            [
                (Exponential(mean=gaps.mean).lst(mu), "Estas llegadas no son de Poisson."),
                (1 - blocking, "Esa es la fracción que se atiende."),
                (gaps.lst(minutes), "La transformada se evalúa en la tasa μ, no en la duración."),
            ],
            label="a) Fracción perdida",
            probability=True,
        ),
        Number(
            per_hour * (1 - blocking),
            [
                (per_hour, "Esas son todas las que llegan; descuenta las perdidas."),
                (per_hour * blocking, "Esas son las que se pierden."),
                ((1 - blocking) / gaps.mean, "Eso es por minuto, y se pide por hora."),
            ],
            label="b) Atendidas por hora",
            working="10*(1 - a)",
        ),
    )


def _arrivals_in_erlang() -> Key:
    def reference(n: int, k: int, lam: float, mu: float) -> Any:
        return invert_pgf(arrivals_pgf(lam, Erlang(k, rate=mu)), n)

    def one_order(n: int, k: int, lam: float, mu: float) -> float:
        return mu**k * lam**n / (lam + mu) ** (n + k)

    return Function(
        reference,
        [(0, 3, 1, 2), (2, 3, 1, 2), (4, 1, 3, 2), (5, 4, 2.5, 1.5)],
        [
            (one_order, "Esa es la probabilidad de un orden concreto de sucesos. ¿Cuántos hay?"),
            (
                lambda n, k, lam, mu: math.comb(n + k, n) * one_order(n, k, lam, mu),
                "Cuentas órdenes de más: el último suceso no puede ser una llegada.",
            ),
            (
                lambda n, k, lam, mu: reference(n, k, mu, lam),
                "Has intercambiado las probabilidades de llegada y de fin de fase.",
            ),
            (
                lambda n, k, lam, mu: reference(n, k, lam, k * mu),
                "Aquí μ es la tasa de cada fase, no la del servicio completo.",
            ),
            (
                lambda n, k, lam, mu: n**k * one_order(n, k, mu, lam),
                "Esa es la fórmula impresa en Altman 8.2, que tiene una errata: no suma uno.",
            ),
        ],
    )


def _restart(longest: float = 6, reads: float = 2, writes: float = 0.5) -> Key:
    pause = Uniform(0, longest)
    joint = arrivals_pgf([reads, writes], pause)
    covariance = reads * writes * pause.variance
    variances = [lam * pause.mean + lam**2 * pause.variance for lam in (reads, writes)]
    spread = math.sqrt(math.prod(variances))
    return Parts(
        Number(
            joint(0, 0),
            [
                (joint(0, 1) * joint(1, 0), "Los dos recuentos no son independientes."),
                (math.exp(-(reads + writes) * pause.mean), "El reinicio no dura un tiempo fijo."),
            ],
            label="a) P(ninguna petición)",
            probability=True,
        ),
        Number(
            covariance / spread,
            [
                (0, "Los flujos son independientes, pero se cuentan en el mismo intervalo."),
                (covariance, "Esa es la covarianza; falta dividir."),
                (
                    covariance / (math.sqrt(reads * writes) * pause.mean),
                    "Los recuentos no son de Poisson: su varianza supera a su media.",
                ),
                (covariance / spread**2, "Divide entre las desviaciones, no entre las varianzas."),
            ],
            label="b) Correlación",
        ),
    )


def _inversion(time: float = 2) -> Key:
    def lst(s: Any) -> Any:
        return (s**2 + 4 * s + 12) / (4 * (s + 1) * (s + 3))

    at_zero, tail = invert_lst(lst, 0), 1 - invert_lst(lst, time)
    return Parts(
        Number(
            at_zero,
            [
                (lst(0), "En s = 0 toda transformada vale lo mismo. Mira el otro extremo."),
                (1 - at_zero, "Esa es la probabilidad de esperar algo."),
                (0, "Así sería con una densidad. ¿Tiende a cero la transformada al crecer s?"),
            ],
            label="a) P(no esperar)",
            probability=True,
        ),
        Number(
            tail,
            [
                (1 - tail, "Esa es la probabilidad de no pasar de ese tiempo."),
                (tail / (1 - at_zero), "Has contado solo a quienes esperan algo."),
                (lst(time), "Has evaluado la transformada, pero s no es un tiempo: inviértela."),
                (
                    9 / 8 * (math.exp(-time) - math.exp(-3 * time)),
                    "Esa es la densidad; falta integrarla.",
                ),
                (
                    9 / 8 * math.exp(-time),
                    "Eso da un solo término. Conserva los dos, sin redondear sus coeficientes.",
                ),
            ],
            label="b) P(esperar más de 2 s)",
            probability=True,
        ),
    )


KEYS: dict[str, Key] = {
    "3.1": _pgf_moments(),
    "3.2": _lst_moments(),
    "3.3": _duplicates(),
    "3.4": _binomial_mgf(),
    "3.5": _download(),
    "3.6": _retries(),
    "3.7": _bursty_calls(),
    "3.8": _arrivals_in_erlang(),
    "3.9": _restart(),
    "3.10": _inversion(),
    "3.11": Proof(),
}
