"""Chapter 13: G/G/1, disciplines and honest simulation."""

import math
import statistics

import numpy as np

from colas.distributions import Deterministic, Empirical, Erlang, Moments
from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.queues.ggc import GGc, lindley
from colas.queues.gm1 import GM1
from colas.queues.markovian import MM1
from colas.queues.mg1 import MG1


def _trucks(
    arrivals: tuple[float, ...] = (0, 4, 6, 20, 23),
    services: tuple[float, ...] = (7, 5, 3, 9, 2),
    instant: float = 24,
) -> Key:
    gaps = np.diff(arrivals)
    waits = lindley(gaps, services)
    unclipped = np.append(0, np.cumsum(np.array(services[:-1]) - gaps))
    elapsed = instant - arrivals[-1]
    return Parts(
        Number(
            waits[2],
            [
                (waits[2] + services[2], "Esa es su estancia: no cuentes su propia descarga."),
                (services[1] - gaps[1], "El segundo camión también esperó, y eso se hereda."),
            ],
            label="a) Espera del tercero (min)",
        ),
        Number(
            waits.mean(),
            [
                (unclipped.mean(), "Falta el máximo con cero: el tiempo ocioso no se guarda."),
                (waits[1:].mean(), "El primer camión también cuenta, aunque no espere."),
                (waits.mean() + np.mean(services), "Esa es la estancia media."),
            ],
            label="b) Espera media (min)",
        ),
        Number(
            waits[-1] + services[-1] - elapsed,
            [
                (waits[-1] - elapsed, "Falta el trabajo del camión que está esperando."),
                (waits[-1] + services[-1], "Desde la última llegada, el muelle ha trabajado."),
            ],
            label="c) Trabajo pendiente (min)",
        ),
    )


def _x_rays(gap: float = 12, gap_sd: float = 6, exam: float = 10, exam_sd: float = 8) -> Key:
    approximation = GGc(Moments(gap, gap_sd**2), Moments(exam, exam_sd**2)).approx_Wq
    markovian = MM1(1 / gap, 1 / exam).Wq
    bound = (gap_sd**2 + exam_sd**2) / (2 * (gap - exam))
    return Parts(
        Number(
            approximation,
            [
                (
                    markovian * (gap_sd / gap + exam_sd / exam) / 2,
                    "Los coeficientes de variación van al cuadrado.",
                ),
                (markovian, "Esa es la espera de M/M/1: falta el factor de variabilidad."),
                (2 * approximation, "El factor de variabilidad es un promedio, no una suma."),
                (approximation + exam, "Esa es la estancia; se pide la espera en cola."),
            ],
            label="a) Aproximación (min)",
        ),
        Number(
            bound,
            [
                (approximation, "Esa es la aproximación, que no garantiza nada."),
                (bound * gap, "En el denominador va E[X] − E[S], no 1 − ρ."),
            ],
            label="b) Cota (min)",
        ),
    )


def _newest_first() -> Key:
    return Choice(
        "b",
        {
            "a": "Lo que gana quien se adelanta lo pierden los adelantados. ¿Cambia L?",
            "c": "Unas esperan más y otras menos. ¿Cambia el número de solicitudes en cola?",
            "d": "El trabajo pendiente es el mismo, pero solo con FIFO coincide con la espera.",
        },
    )


def _shared_processor(lam: float = 0.015, short: float = 20, long: float = 220) -> Key:
    service = Empirical([short] * 9 + [long])
    fifo, markovian = MG1(lam, service), MM1(lam, 1 / service.mean)
    stretch = 1 / (1 - fifo.utilization)

    def shared(size: float, label: str) -> Number:
        return Number(
            size * stretch,
            [
                (markovian.W, "Esa es la media de todas las tareas, cortas y largas."),
                (size * stretch - size, "Ese es solo el retraso; la estancia incluye el servicio."),
                (markovian.Wq + size, "Con PS, el retraso no es igual para todas las tareas."),
            ],
            label=label,
        )

    return Parts(
        Number(
            fifo.Wq + short,
            [
                (fifo.Wq, "Esa es la espera en cola; falta su servicio."),
                (fifo.W, "Has sumado el servicio medio, y no el de una tarea corta."),
                (markovian.Wq + short, "El servicio no es exponencial: usa su segundo momento."),
            ],
            label="a) Corta, FIFO (ms)",
        ),
        shared(short, "b) Corta, PS (ms)"),
        shared(long, "c) Larga, PS (ms)"),
    )


def _alternating(lam: float = 12, mu: float = 8) -> Key:
    queue, at_random = GM1(Erlang(2, rate=lam), mu), MM1(lam / 2, mu)
    not_poisson = "Al alternar, las llegadas a cada servidor ya no son de Poisson."
    return Parts(
        Number(
            queue.prob_wait,
            [
                (at_random.prob_wait, not_poisson),
                (1, "Esa raíz existe siempre, y no sirve: busca la otra."),
                (1 - queue.prob_wait, "Esas son las que encuentran libre el servidor."),
            ],
            label="a) Fracción que espera",
            probability=True,
            working="2 - sqrt(7)/2",
        ),
        Number(
            1000 * queue.Wq,
            [
                (1000 * at_random.Wq, not_poisson),
                (1000 * queue.W, "Esa es la estancia; se pide la espera en cola."),
                (queue.Wq, "Eso son segundos, y se piden milisegundos."),
                (
                    1000 * at_random.Wq * (queue.interarrival.scv + 1) / 2,
                    "Esa es la aproximación de Kingman; aquí hay fórmula exacta.",
                ),
            ],
            label="b) Espera media (ms)",
            working="1000*a/(8*(1 - a))",
        ),
    )


def _eight_batches(size: int = 5000, student: float = 2.365, target: float = 0.5) -> Key:
    means = [11.2, 14.9, 9.8, 12.6, 16.1, 10.4, 13.3, 11.7]
    count = len(means)
    error = statistics.stdev(means) / math.sqrt(count)
    radius = student * error
    return Parts(
        Number(
            radius,
            [
                (error, "Ese es el error típico; falta el factor de Student."),
                (1.96 * error, "Con tan pocos lotes, el factor no es el de la ley normal."),
                (radius * math.sqrt(1 - 1 / count), "La varianza muestral se divide entre m − 1."),
                (radius * math.sqrt(count), "Falta dividir entre la raíz del número de lotes."),
                (2 * radius, "Esa es la anchura entera; se pide la mitad."),
            ],
            label="a) Radio (s)",
        ),
        Number(
            count * size * (radius / target) ** 2,
            [
                (count * size * radius / target, "El radio baja como 1/√n, no como 1/n."),
                (size * (radius / target) ** 2, "Eso es un lote; se pide el total."),
            ],
            label="b) Clientes",
            working="40000*(a/0.5)^2",
        ),
    )


def _appointments() -> Key:
    def clinic(gap: float, mu: float) -> GM1:
        return GM1(Deterministic(gap), mu)

    return Function(
        lambda gap, mu: clinic(gap, mu).Wq,
        [(15, 0.1), (2, 1), (10, 0.4), (20, 1 / 19)],
        [
            (lambda gap, mu: clinic(gap, mu).W, "Esa es la estancia; se pide la espera en cola."),
            (lambda gap, mu: MM1(1 / gap, mu).Wq, "Has puesto ρ donde va σ: eso es M/M/1."),
            (
                lambda gap, mu: MM1(1 / gap, mu).Wq / 2,
                "Esa es la aproximación de Kingman, exacta para M/D/1 pero no para D/M/1.",
            ),
            (
                lambda gap, mu: clinic(gap, mu).Wq * mu,
                "Esos son los pacientes que encuentra una llegada; falta pasarlos a minutos.",
            ),
        ],
    )


def _naive_interval(waits: int = 100_000, sd: float = 6, decay: float = 0.98) -> Key:
    naive, inflation = sd / math.sqrt(waits), (1 + decay) / (1 - decay)
    coverage = math.erf(1.96 / math.sqrt(2 * inflation))
    return Parts(
        Number(
            naive * math.sqrt(inflation),
            [
                (naive, "Ese sería el error si las esperas fueran independientes."),
                (naive * inflation, "El factor multiplica la varianza, no el error típico."),
                (naive / math.sqrt(1 - decay), "Cada covarianza cuenta dos veces."),
            ],
            label="a) Error típico (s)",
        ),
        Number(
            coverage,
            [
                (0.95, "Eso es lo que promete, pero su error típico está mal calculado."),
                (1 - coverage, "Esa es la probabilidad de que falle."),
                ((1 + coverage) / 2, "El intervalo puede fallar por los dos lados."),
            ],
            label="b) Probabilidad de acertar",
            probability=True,
            rounded=[2 * 0.5793 - 1],  # a table is entered at z = 0.20, where it reads 0.5793
        ),
    )


def _conveyor(gap: float = 2, slow: float = 0.3) -> Key:
    service = Moments(gap - 1 + 2 * slow, 4 * slow * (1 - slow))  # a minute under or over the gap
    ratio = slow / (1 - slow)
    wait = ratio / (1 - ratio)
    return Parts(
        Number(
            ratio,
            [
                (service.mean / gap, "Esa es la carga; sin llegadas de Poisson no vale PASTA."),
                (slow, "También se puede esperar detrás de una pieza rápida que iba con retraso."),
                (1 - ratio, "Esas son las que no esperan."),
            ],
            label="a) Fracción que espera",
            probability=True,
        ),
        Number(
            wait,
            [
                (
                    GGc(Deterministic(gap), service).approx_Wq,
                    "Eso da Kingman; se pide el valor exacto.",
                ),
                (wait + service.mean, "Esa es la estancia; se pide la espera en cola."),
                (wait / ratio, "Esa es la media de las que esperan; cuenta también las demás."),
            ],
            label="b) Espera media (min)",
            working="a/(1 - a)",
        ),
    )


KEYS: dict[str, Key] = {
    "13.1": _trucks(),
    "13.2": _x_rays(),
    "13.3": _newest_first(),
    "13.4": _shared_processor(),
    "13.5": _alternating(),
    "13.6": _eight_batches(),
    "13.7": _appointments(),
    "13.8": _naive_interval(),
    "13.9": _conveyor(),
    "13.10": Proof(),
}
