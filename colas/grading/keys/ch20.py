"""Chapter 20: from data to a model."""

import math
from collections.abc import Sequence
from itertools import count

import numpy as np

from colas.data import sample_file
from colas.distributions import Moments
from colas.grading.kinds import Choice, Function, Key, Number, Parts
from colas.queues.markovian import MM1
from colas.queues.mg1 import MG1
from colas.queues.sizing import min_servers
from colas.simulation import replay


def _six_customers(
    arrivals: Sequence[int] = (0, 60, 100, 300, 320, 600),
    services: Sequence[int] = (90, 60, 120, 45, 75, 60),
) -> Key:
    trace, n, span = replay(arrivals, services), len(arrivals), arrivals[-1]
    lam, work = (n - 1) / span, sum(services)
    return Parts(
        Number(
            3600 * lam,
            [
                (3600 * n / span, "Has contado llegadas; entre ellas hay un hueco menos."),
                (60 * lam, "Eso son clientes por minuto, y se piden por hora."),
            ],
            label="a) Clientes por hora",
        ),
        Number(
            lam * work / n,
            [
                (work / span, "Divide el servicio medio entre el hueco medio: hay un hueco menos."),
                (lam * trace.W, "El servicio se cuenta desde el inicio, no desde la llegada."),
            ],
            label="b) Carga",
            working="a/3600*75",
        ),
        Number(
            trace.Wq,
            [
                (trace.W, "Esa es la estancia: la espera acaba cuando empieza el servicio."),
                (trace.Wq / trace.prob_wait, "Faltan los clientes que esperaron cero segundos."),
            ],
            label="c) Espera media (s)",
        ),
    )


def _summary(lam: float = 0.008, mean: float = 100, deviation: float = 150) -> Key:
    markovian, general = MM1(lam, 1 / mean), MG1(lam, Moments(mean, deviation**2))
    sojourn = "Eso es W, que incluye el servicio."
    return Parts(
        Number(markovian.Wq, [(markovian.W, sojourn)], label="a) M/M/1 (ms)"),
        Number(
            general.Wq,
            [
                (general.W, sojourn),
                (
                    markovian.Wq * (1 + deviation / mean) / 2,
                    "Falta elevar el cociente al cuadrado.",
                ),
                (markovian.Wq * (deviation / mean) ** 2 / 2, "E[S²] no es solo la varianza."),
            ],
            label="b) M/G/1 (ms)",
            working="a*(1 + 1.5^2)/2",
        ),
    )


def _calls(counts: Sequence[int] = (4, 15, 9, 2, 18, 11, 3, 16, 12)) -> Key:
    k, mean = len(counts), float(np.mean(counts))
    index, error = float(np.var(counts, ddof=1)) / mean, math.sqrt(2 / (k - 1))
    return Parts(
        Number(
            index,
            [
                (index * (k - 1) / k, "Has dividido la suma de cuadrados entre k, no entre k − 1."),
                (index / mean, "Eso es C². El índice divide entre la media, sin elevarla."),
                (index * mean, "Esa es la varianza; falta dividir entre la media."),
            ],
            label="a) Índice",
        ),
        Number(
            (index - 1) / error,
            [
                (index / error, "Mide la distancia al valor de Poisson, que no es cero."),
                ((index - 1) / error**2, "Has dividido entre la varianza; falta su raíz."),
            ],
            label="b) Errores típicos",
            working="(a - 1)/sqrt(2/8)",
        ),
    )


def _diagnosis() -> Key:
    return Choice(
        "b",
        {
            "a": "El servidor de replay no hace pausas, y aun así reproduce la medida.",
            "c": "Los registros simulados muestran hasta dónde llega el azar.",
            "d": "M/G/1 admite cualquier ley de servicio.",
        },
    )


def _sample_size(scv: float = 0.5, error: float = 0.1) -> Key:
    def part(letter: str, rho: float, working: str = "") -> Number:
        n = (1 + scv) / (error * (1 - rho)) ** 2
        return Number(
            n,
            [
                (n * (1 - rho) ** 2, "Eso basta para la carga, pero la cola amplifica su error."),
                (n * (1 - rho), "Al despejar n, también 1 − ρ queda al cuadrado."),
                (n * scv / (1 + scv), "La tasa de llegadas también se estima con error."),
            ],
            label=f"{letter}) Clientes, con ρ = {rho}",
            working=working,
        )

    return Parts(part("a", 0.8), part("b", 0.9, "4*a"))


def _dispersion() -> Key:
    def index(instants: Sequence[float], until: float, k: int) -> float:
        counts = np.bincount([int(k * t / until) for t in instants], minlength=k)
        return float(counts.var(ddof=1) / counts.mean())

    def first_to_last(instants: Sequence[float], until: float, k: int) -> float:
        counts = np.histogram(instants, k)[0]
        return float(counts.var(ddof=1) / counts.mean())

    return Function(
        index,
        [
            (np.array([0.5, 1.2, 1.4, 1.7, 3.1, 3.9]), 4, 4),
            (np.array([4.1, 4.3, 4.4, 5.2, 5.9]), 10, 5),
            (np.array([0.7, 2.5, 3.5, 5.1, 6.2, 8.8, 8.9]), 9, 3),
        ],
        [
            (lambda t, until, k: index(t, until, k) * (k - 1) / k, "Tu varianza divide entre k."),
            (
                first_to_last,
                "Tus ventanas van de la primera llegada a la última, no de 0 al final.",
            ),
        ],
    )


def _rush_hour(
    hours: Sequence[float] = (6, 2), rates: Sequence[float] = (9, 24), minutes: float = 2
) -> Key:
    def wait(per_hour: float) -> float:
        return MM1(per_hour / 60, 1 / minutes).Wq

    waits = [wait(rate) for rate in rates]
    pooled = wait(float(np.average(rates, weights=hours)))
    by_customer = float(np.average(waits, weights=np.multiply(hours, rates)))
    return Parts(
        Number(
            pooled,
            [
                (wait(float(np.mean(rates))), "Los dos tramos no duran lo mismo."),
                (pooled + minutes, "Eso es W, que incluye el servicio."),
            ],
            label="a) Un solo modelo (min)",
            working="2*(102/8/30)/(1 - 102/8/30) = (102/480)/(0.5*(0.5 - 102/480))",
        ),
        Number(
            by_customer,
            [
                (float(np.average(waits, weights=hours)), "Pondera por clientes, no por horas."),
                (float(np.mean(waits)), "Los dos tramos no tienen los mismos clientes."),
                (by_customer + minutes, "Eso es W, que incluye el servicio."),
                (max(waits), "Eso esperan solo los clientes de la punta."),
            ],
            label="b) Por tramos (min)",
        ),
    )


def _mountain(mu: float = 20, burst: float = 42, calm: float = 8, seconds: float = 3) -> Key:
    peak = (burst - mu) * seconds
    drain = peak / (mu - calm)
    area = peak * (seconds + drain) / 2
    return Parts(
        Number(
            peak / mu,
            [
                (peak, "Esas son las peticiones que tiene delante; se pide un tiempo."),
                (drain, "Las que llegan después que ella no la retrasan."),
            ],
            label="a) Espera de la última (s)",
        ),
        Number(
            drain,
            [
                (peak / mu, "Mientras la cola baja, siguen llegando peticiones."),
                (seconds + drain, "Cuenta desde que acaba la ráfaga."),
            ],
            label="b) Tiempo en vaciarse (s)",
            working="20*a/12",
        ),
        Number(
            area / (burst * seconds + calm * drain),
            [
                (area / (burst * seconds), "También esperan las que llegan tras la ráfaga."),
                (peak / 2, "Esa es la cola media; falta la ley de Little."),
            ],
            label="c) Espera media (s)",
            working="(3 + b)*20*a/2/(126 + 8*b)",
        ),
    )


def _twice_the_bursts(growth: float = 2, wait: float = 0.03) -> Key:
    # Read with numpy, so that checking an answer never needs pandas.
    _, arrivals, starts, ends = np.loadtxt(sample_file("rafagas.csv"), delimiter=",", skiprows=1).T
    arrivals, services = arrivals / growth, ends - starts
    lam, mu = 1 / np.diff(arrivals).mean(), 1 / services.mean()
    by_formula = min_servers(lam, mu, mean_wait=wait)
    by_replay = next(c for c in count(1) if replay(arrivals, services, c).Wq <= wait)
    return Parts(
        Number(
            by_formula,
            [(math.ceil(lam / mu), "Con esos la cola es estable, pero no cumple el plazo.")],
            label="a) Según M/M/c",
            whole=True,
        ),
        Number(
            by_replay,
            [(by_formula, "Eso bastaría con Poisson. ¿Has dividido los instantes entre 2?")],
            label="b) Según replay",
            whole=True,
        ),
    )


KEYS: dict[str, Key] = {
    "20.1": _six_customers(),
    "20.2": _summary(),
    "20.3": _calls(),
    "20.4": _diagnosis(),
    "20.5": _sample_size(),
    "20.6": _dispersion(),
    "20.7": _rush_hour(),
    "20.8": _mountain(),
    "20.9": _twice_the_bursts(),
}
