"""Chapter 14: priorities."""

import math
from collections.abc import Sequence

import numpy as np

from colas.distributions import Deterministic, Exponential, Moments
from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.queues.priority import Priority
from colas.simulation import replay


def _four_jobs() -> Key:
    arrivals, services, classes = [0, 1, 3, 7], [6, 3, 2, 1], [2, 1, 0, 0]
    fifo = replay(arrivals, services).departures
    patient = replay(arrivals, services, classes=classes).departures
    cutting = replay(arrivals, services, classes=classes, preemptive=True).departures
    return Parts(
        Number(
            patient[1],
            [
                (fifo[1], "Cuando A termina, B no es el único que espera."),
                (patient[1] - services[3], "D llega antes de que B empiece, y lo adelanta."),
            ],
            label="a) Salida de B, sin interrupción (s)",
            whole=True,
        ),
        Number(
            cutting[1],
            [
                (arrivals[1] + services[1], "A B también pueden interrumpirlo."),
                (cutting[2] + services[1], "B no empieza de cero: conserva lo que ya hizo."),
            ],
            label="b) Salida de B, con interrupción (s)",
            whole=True,
        ),
        Number(
            cutting[0],
            [
                (cutting[0] - services[3], "D también interrumpe a A."),
                (cutting[3] + services[0], "A no empieza de cero: conserva lo que ya hizo."),
            ],
            label="c) Salida de A (s)",
            whole=True,
        ),
    )


def _scanner(urgent: float = 15, ordinary: float = 20) -> Key:
    lams, laws = [1 / 60, 1.5 / 60], [Exponential(mean=urgent), Deterministic(ordinary)]
    queue = Priority(lams, laws)
    constant = Priority(lams, [Deterministic(urgent), laws[1]])
    free = 1 - lams[0] * urgent

    def wait(k: int, label: str, own: tuple[float, str], working: str = "") -> Number:
        shared = [
            (queue.W[k], "Eso incluye la prueba; se pide solo la espera."),
            (queue.Wq[k] / 60, "Eso son horas, y se piden minutos."),
            (2 * queue.Wq[k], "A E[R] le falta el factor 1/2."),
            (constant.Wq[k], "El segundo momento de una exponencial no es su media al cuadrado."),
        ]
        return Number(queue.Wq[k], [own, *shared], label=label, working=working)

    alone = Priority(lams[:1], laws[:1]).Wq[0]
    return Parts(
        wait(0, "a) Urgente (min)", (alone, "La prueba en curso puede ser de un ordinario.")),
        wait(
            1,
            "b) Ordinario (min)",
            (queue.Wq[1] * free, "Faltan los urgentes que adelantan."),
            "a/(1 - (1/60)*15 - 0.5) = 8.75/((1 - (1/60)*15)*(1 - (1/60)*15 - 0.5))",
        ),
    )


def _unknown_scheduler(fifo: float = 8, video: float = 3) -> Key:
    lams, means = np.array([0.2, 0.125]), np.array([1, 4])

    def other_wait(weights: Sequence[float]) -> float:
        return (sum(weights) * fifo - weights[0] * video) / weights[1]

    return Number(
        other_wait((lams * means).tolist()),
        [
            (
                other_wait(lams.tolist()),
                "Las esperas se ponderan con las cargas, no con las tasas.",
            ),
            (other_wait([1, 1]), "No se conserva la suma de las esperas, sino una suma ponderada."),
            (fifo, "Lo que gana el vídeo tiene que perderlo alguien."),
        ],
        label="Espera de los datos (ms)",
    )


def _controller() -> Key:
    lams = [0.1, 0.06, 0.015]
    laws = [Deterministic(2), Exponential(mean=5), Deterministic(20)]
    queue, patient = Priority(lams, laws, preemptive=True), Priority(lams, laws)
    above = lams[0] * laws[0].mean
    stretch = laws[1].mean * above / (1 - above)

    def stay(k: int, label: str, *own: tuple[float, str]) -> Number:
        shared = [
            (queue.Wq[k], "Esa es la espera; la estancia incluye el servicio."),
            (patient.W[k], "Eso es sin interrupción. Aquí las clases inferiores no estorban."),
        ]
        return Number(queue.W[k], [*own, *shared], label=label)

    return Parts(
        stay(0, "a) Alarma (ms)", (laws[0].mean, "Una alarma puede tener que esperar a otra.")),
        stay(
            1,
            "b) Control (ms)",
            (queue.W[1] - stretch, "Las alarmas también llegan durante el servicio."),
            (queue.W[1] + stretch, "Cuentas dos veces las alarmas que llegan durante el servicio."),
            (patient.W[1] + stretch, "El registro no entra en el tiempo residual de esta clase."),
        ),
    )


def _split_last_class() -> Key:
    return Choice(
        "c",
        {
            "a": "La clase alta solo nota a las demás por E[R]. ¿Ha cambiado?",
            "b": "Los que sacan cara ganan, pero ¿cuánto pierden los que sacan cruz?",
            "d": "Los que sacan cruz pierden, pero ¿cuánto ganan los que sacan cara?",
        },
    )


def _workshop() -> Key:
    machines = [(0.1, 4, 120), (0.2, 1, 80), (0.4, 0.5, 25)]  # rate, mean repair, cost
    lams, means, costs = np.transpose(sorted(machines, key=lambda row: row[1] / row[2]))
    queue = Priority(lams.tolist(), [Exponential(mean=mean) for mean in means])
    return Parts(
        Choice(
            "c",
            {
                "a": "Has ordenado por coste; importa también cuánto dura la reparación.",
                "b": "Has ordenado por duración; importa también el coste.",
                "d": "Las tasas de avería no intervienen en el índice cμ.",
            },
            label="Orden (letra)",
        ),
        Number(
            float(costs @ queue.Lq),
            [
                (float(costs @ queue.L), "Has contado también el tiempo de reparación."),
                (float(costs @ queue.Wq), "Falta multiplicar cada espera por su tasa de averías."),
                (float(costs @ queue.Lq) / 2, "En una exponencial, E[S²] no es E[S]²."),
            ],
            label="Coste (€/h)",
        ),
    )


def _overload() -> Key:
    lams, times = np.array([0.2, 0.16, 0.03]), np.array([2, 5, 10])
    queue = Priority(lams.tolist(), [Deterministic(time) for time in times])
    offered = np.cumsum(lams * times**2 / 2) / (1 - lams[0] * times[0])
    return Parts(
        Number(
            1000 * np.asarray(queue.throughput)[1],
            [
                (1000 * lams[1], "Esas son las que llegan, y no caben todas."),
                (1000 / times[1], "La clase 0 se queda con parte del tiempo."),
            ],
            label="a) Peticiones por segundo",
        ),
        Number(
            queue.Wq[0],
            [
                (offered[2], "En E[R] cuenta lo que se atiende, no lo que llega."),
                (offered[1], "Bien por quitar la clase 2, pero la 1 tampoco se atiende entera."),
                (
                    offered[0],
                    "Sin interrupción hay que esperar al servicio en curso de otra clase.",
                ),
            ],
            label="b) Espera (ms)",
            working="(0.2*4 + a/1000*25)/2/0.6",
        ),
    )


def _preemptive_waits() -> Key:
    def queue(lams: list[float], means: list[float], squares: list[float], cut: bool) -> Priority:
        laws = [Moments(m, square - m**2) for m, square in zip(means, squares, strict=True)]
        return Priority(lams, laws, preemptive=cut)

    return Function(
        lambda lams, means, squares: queue(lams, means, squares, True).Wq.tolist(),
        [
            ([0.2, 0.3, 0.1], [1, 1, 2], [2, 1, 5]),
            ([3, 0.5], [0.125, 0.5], [0.05, 0.75]),
            ([0.25], [2], [6]),
            ([0.25, 0.4, 0.1], [2, 2, 1], [4, 8, 3]),
        ],
        [
            (
                lambda lams, means, squares: queue(lams, means, squares, True).W.tolist(),
                "Esas son las estancias: resta a cada una su servicio medio.",
            ),
            (
                lambda lams, means, squares: queue(lams, means, squares, False).Wq.tolist(),
                "Esas son las esperas sin interrupción.",
            ),
        ],
    )


def _short_first(lam: float = 0.4, mean: float = 2, limit: float = 3) -> Key:
    long_share = math.exp(-limit / mean)
    load = lam * mean
    short_load = load - lam * long_share * (limit + mean)  # a long job has no memory of `limit`
    short_wait = lam * mean**2 / (1 - short_load)
    long_wait = short_wait / (1 - load)
    return Parts(
        Number(
            short_load,
            [
                (load * (1 - long_share), "Los cortos duran de media menos que el conjunto."),
                (1 - long_share, "Esa es la fracción de trabajos cortos, no su carga."),
            ],
            label="a) Carga de los cortos",
        ),
        Number(
            (1 - long_share) * short_wait + long_share * long_wait,
            [
                (load * mean / (1 - load), "Eso sale con FIFO, o al ponderar con las cargas."),
                ((short_wait + long_wait) / 2, "No hay tantos trabajos largos como cortos."),
                (short_wait, "Esa es la espera de los cortos; faltan los largos."),
            ],
            label="b) Espera media (min)",
            working="(1 - exp(-1.5))*(1.6/(1 - a)) + exp(-1.5)*(1.6/((1 - a)*0.2))",
        ),
    )


def _simulated_priorities() -> Key:
    def waits(
        arrivals: Sequence[float],
        services: Sequence[float],
        classes: Sequence[int],
        preemptive: bool = False,
    ) -> list[float]:
        return replay(arrivals, services, classes=classes, preemptive=preemptive).waits.tolist()

    return Function(
        waits,
        [
            ([0, 1, 2, 4.5], [4, 2, 1, 1], [1, 1, 0, 0]),
            ([1, 1.5, 2.5, 3.5, 4.5, 20, 20.5], [4, 3, 1, 2, 1, 2, 1], [0, 2, 1, 2, 1, 1, 0]),
            ([2, 5], [1, 1], [1, 0]),
        ],
        [
            (lambda a, s, k: replay(a, s).waits, "Atiendes por orden de llegada, sin prioridades."),
            (lambda a, s, k: waits(a, s, k, True), "El servicio en curso no se interrumpe."),
            (
                lambda a, s, k: waits(a, s, [max(k) - each for each in k]),
                "La clase más prioritaria es la 0, no la de número más alto.",
            ),
            (
                lambda a, s, k: np.add(waits(a, s, k), s),
                "Esas son las estancias: sobra el servicio.",
            ),
        ],
    )


KEYS: dict[str, Key] = {
    "14.1": _four_jobs(),
    "14.2": _scanner(),
    "14.3": _unknown_scheduler(),
    "14.4": _controller(),
    "14.5": _split_last_class(),
    "14.6": _workshop(),
    "14.7": _overload(),
    "14.8": _preemptive_waits(),
    "14.9": _short_first(),
    "14.10": Proof(),
    "14.11": _simulated_priorities(),
}
