"""Chapter 7: the M/M/1 queue."""

import math

from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.queues.markovian import MM1


def _pharmacy(per_hour: float = 15, minutes: float = 3) -> Key:
    queue = MM1(per_hour / 60, 1 / minutes)
    return Number(
        queue.Wq,
        [
            (queue.W, "Eso es W, que incluye el servicio. Se pide solo la espera en cola."),
            (queue.Wq / 60, "Eso son horas, y se piden minutos."),
            (queue.Lq, "Eso es Lq, un número de clientes. Falta la ley de Little."),
            (queue.utilization, "Esa es la carga ρ: buen primer paso, pero no es un tiempo."),
        ],
        label="Espera media (min)",
        working="0.25/(1/3)/(1/3 - 0.25) "
        "= (0.25/(1/3))^2/(1 - 0.25/(1/3))/0.25 "
        "= 1/(1/3 - 0.25) - 3",
    )


def _printer(lam: float = 6, mu: float = 10, jobs: int = 3) -> Key:
    queue, rho = MM1(lam, mu), lam / mu
    return Parts(
        Number(
            queue.pmf(0),
            [(rho, "Esa es la fracción del tiempo en que está ocupada.")],
            label="a) Fracción ociosa",
            probability=True,
        ),
        Number(
            rho ** (jobs + 1),
            [
                (rho**jobs, "Has incluido el caso de exactamente tres; se piden más de tres."),
                (queue.pmf(jobs), "Esa es la probabilidad de exactamente tres."),
                (queue.pmf(jobs + 1), "Esa es la de exactamente cuatro: faltan cinco, seis…"),
                (1 - rho ** (jobs + 1), "Esa es la de que haya tres o menos."),
            ],
            label="b) P(más de tres)",
            probability=True,
            working="(1 - a)^4",
        ),
        Number(
            queue.Lq,
            [
                (queue.L, "Eso es L: cuenta también el trabajo que se está imprimiendo."),
                (queue.L - 1, "La impresora no siempre tiene un trabajo: no restes 1."),
                (queue.Wq, "Eso es Wq, un tiempo. Falta la ley de Little."),
            ],
            label="c) Trabajos esperando",
            working="(1 - a)^2/a",
        ),
    )


def _link(lam: float = 400, size: float = 1000, speed: float = 4e6, deadline: float = 0.025) -> Key:
    mu = speed / (8 * size)
    queue = MM1(lam, mu)
    return Parts(
        Number(
            1000 * queue.W,
            [
                (1000 * MM1(lam, 8 * mu).W, "El tamaño está en bytes, y la velocidad en bits."),
                (1000 * queue.Wq, "Esa es la espera en cola; falta la transmisión."),
                (queue.W, "Eso son segundos, y se piden milisegundos."),
                (1000 / mu, "Eso dura su transmisión; falta la espera."),
            ],
            label="a) Estancia media (ms)",
        ),
        Number(
            1 - queue.sojourn_cdf(deadline),
            [
                (
                    1 - queue.wait_cdf(deadline),
                    "Has usado la ley de la espera, no la de la estancia.",
                ),
                (queue.sojourn_cdf(deadline), "Esos son los que sí cumplen el plazo."),
                (math.exp(-mu * deadline), "Esa es la ley del servicio: olvidas la cola."),
            ],
            label="b) Fracción tardía",
            probability=True,
            working="exp(-25/a)",
        ),
    )


def _most_traffic(service: float = 0.02, wait: float = 0.06) -> Key:
    mu = 1 / service
    rho = wait / (wait + service)
    return Number(
        rho * mu,
        [
            (mu - 1 / wait, "Has limitado la estancia W; el límite es para la espera Wq."),
            (mu, "Con esa tasa el servidor se satura y la espera no tiene límite."),
            (rho, "Esa es la carga máxima; falta convertirla en una tasa."),
            (rho * mu / 1000, "Eso son consultas por milisegundo, y se piden por segundo."),
            (math.floor(rho * mu), "Una tasa media no tiene por qué ser un número entero."),
        ],
        label="Consultas por segundo",
        limit="max",
    )


def _split_link() -> Key:
    return Choice(
        "d",
        {
            "a": "La carga es la misma, y L también; pero W depende además de μ.",
            "b": "Cada canal recibe menos paquetes, pero también es más lento.",
            "c": "Escribe la tasa sobrante, μ − λ, de uno de los canales.",
        },
    )


def _wait_percentile() -> Key:
    def unclipped(lam: float, mu: float, p: float) -> float:
        return math.log(lam / mu / (1 - p)) / (mu - lam)

    return Function(
        lambda lam, mu, p: MM1(lam, mu).wait_quantile(p),
        [(0.8, 1, 0.99), (3, 5, 0.9), (45, 50, 0.5), (1, 4, 0.5)],
        [
            (unclipped, "Casi: con poca carga devuelves un tiempo negativo. ¿Cuántos no esperan?"),
            (
                lambda lam, mu, p: -math.log(1 - p) / (mu - lam),
                "Ese es el percentil de la estancia. La ley de la espera lleva un factor más.",
            ),
            (
                lambda lam, mu, p: -math.log(1 - p) * MM1(lam, mu).Wq,
                "La espera no es una exponencial de media Wq: muchas veces vale cero.",
            ),
        ],
    )


def _in_series(lam: float = 40, first: float = 50, second: float = 65) -> Key:
    one, two = MM1(lam, first), MM1(lam, second)
    return Parts(
        Number(
            1000 * (one.W + two.W),
            [
                (1000 * (one.W + MM1(first, second).W), "Del primero no salen μ₁ por segundo."),
                (1000 * (one.Wq + two.Wq), "Has sumado las esperas; faltan los servicios."),
                (one.W + two.W, "Eso son segundos, y se piden milisegundos."),
            ],
            label="a) Tiempo total (ms)",
        ),
        Number(
            one.pmf(0) * two.pmf(0),
            [
                (one.utilization * two.utilization, "Esa es la de que ambos estén ocupados."),
                (one.pmf(0), "Esa es la de que esté vacío el primero; falta el segundo."),
            ],
            label="b) P(ambos vacíos)",
            probability=True,
        ),
    )


def _cheapest_speed(lam: float = 20, speed_cost: float = 2, delay_cost: float = 10) -> Key:
    margin = math.sqrt(delay_cost * lam / speed_cost)
    best = MM1(lam, lam + margin)
    return Parts(
        Number(
            best.mu,
            [
                (margin, "Esa es la capacidad sobrante; falta la que consume el tráfico."),
                (lam + margin / math.sqrt(lam), "El coste por hora va con L, no con W."),
            ],
            label="a) Tasa óptima (trabajos/h)",
        ),
        Number(
            speed_cost * best.mu + delay_cost * best.L,
            [
                (speed_cost * best.mu, "Falta el coste de los trabajos en el sistema."),
                (speed_cost * best.mu + delay_cost * best.Lq, "También cuesta el que se procesa."),
            ],
            label="b) Coste (€/h)",
            working="2*a + 200/(a - 20)",
        ),
    )


KEYS: dict[str, Key] = {
    "7.1": _pharmacy(),
    "7.2": _printer(),
    "7.3": _link(),
    "7.4": _most_traffic(),
    "7.5": _split_link(),
    "7.6": _wait_percentile(),
    "7.7": _in_series(),
    "7.8": _cheapest_speed(),
    "7.9": Proof(),
}
