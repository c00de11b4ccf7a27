"""Chapter 12: the M/G/1 queue."""

import math
from collections.abc import Sequence

from colas.distributions import Deterministic, Empirical, Exponential, Moments, Uniform
from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.queues.mg1 import MG1

NOT_EXPONENTIAL = "Esa es la respuesta de M/M/1, y este servicio no es exponencial."


def _markovian_wait(lam: float, mean: float) -> float:
    return MG1(lam, Exponential(mean=mean)).Wq


def _printer(lam: float = 12 / 60, mean: float = 4, deviation: float = 3) -> Key:
    queue = MG1(lam, Moments(mean, deviation**2))
    return Parts(
        Number(
            queue.Wq,
            [
                (_markovian_wait(lam, mean), NOT_EXPONENTIAL),
                (queue.W, "Esa es la estancia: incluye la impresión."),
                (MG1(lam, Moments(mean, deviation)).Wq, "El dato es la desviación: elévala."),
                (
                    queue.Wq - MG1(lam, Deterministic(mean)).Wq,
                    "El segundo momento no es la varianza: falta un sumando.",
                ),
                (2 * queue.Wq, "A la fórmula le falta el 2 del denominador."),
                (queue.Lq, "Eso es Lq, un número de trabajos."),
            ],
            label="a) Espera media (min)",
        ),
        Number(
            queue.L,
            [
                (queue.Lq, "Falta el trabajo que se está imprimiendo."),
                (queue.Lq + 1, "La impresora no siempre está ocupada."),
            ],
            label="b) Trabajos en el sistema",
            working="0.2*a + 0.8",
        ),
    )


def _doctor(lam: float = 6 / 60, minutes: Sequence[float] = (5,) * 9 + (35,)) -> Key:
    service = Empirical(minutes)
    mixed, constant = MG1(lam, service), MG1(lam, Deterministic(service.mean))
    markovian = (_markovian_wait(lam, service.mean), NOT_EXPONENTIAL)
    return Parts(
        Number(
            mixed.Wq,
            [
                markovian,
                (constant.Wq, "La media de los cuadrados no es el cuadrado de la media."),
                (mixed.W, "Esa es la estancia: incluye la consulta."),
                (2 * mixed.Wq, "A la fórmula le falta el 2 del denominador."),
            ],
            label="a) Espera con dos clases (min)",
        ),
        Number(
            constant.Wq,
            [markovian, (mixed.Wq / 2, "Es la mitad de la espera de M/M/1, no de la de a).")],
            label="b) Espera con consultas iguales (min)",
        ),
    )


def _machines(lam: float = 1 / 10) -> Key:
    machines = {
        "a": (Exponential(mean=6), "Es rápida, pero la espera también depende de E[S²]."),
        "b": (Deterministic(7), "Es la más regular, pero también la que soporta más carga."),
        "c": (Moments(5, 10**2), "Es la más rápida, pero mira su segundo momento."),
        "d": (Uniform(0, 13), "Revisa el segundo momento de la uniforme."),
    }
    best = min(machines, key=lambda letter: MG1(lam, machines[letter][0]).W)
    return Choice(best, {letter: why for letter, (_, why) in machines.items() if letter != best})


def _admissible_traffic(service: float = 2, wait: float = 3, scv: float = 3) -> Key:
    def rate(variability: float) -> float:
        return 1000 * 2 * wait / (service**2 * (1 + variability) + 2 * wait * service)

    def part(variability: float, label: str, *mistakes: tuple[float, str]) -> Number:
        return Number(
            rate(variability),
            [
                (rate(1), NOT_EXPONENTIAL),
                (rate(variability) / 1000, "Eso son paquetes por milisegundo."),
                (rate(variability) * service / 1000, "Esa es la carga; falta pasarla a tasa."),
                *mistakes,
            ],
            label=label,
            limit="max",
            # The load may be written down with three figures before it becomes a rate.
            rounded=[1000 / service * round(rate(variability) * service / 1000, 3)],
        )

    return Parts(
        part(0, "a) Tamaño fijo (paquetes/s)"),
        part(scv, "b) Con C² = 3 (paquetes/s)", (rate(scv**2), "El dato ya está al cuadrado.")),
    )


def _car_wash(lam: float = 6 / 60, minutes: float = 8) -> Key:
    queue, load = MG1(lam, Deterministic(minutes)), lam * minutes
    nobody = math.exp(-load)
    return Parts(
        Number(
            nobody,
            [(1 / (1 + load), "Eso valdría si el lavado fuera exponencial.")],
            label="a) Ninguna llegada",
            probability=True,
        ),
        Number(
            queue.pmf(0),
            [(nobody, "No basta que no llegue nadie: podía haber coches esperando.")],
            label="b) Lo deja vacío",
            probability=True,
        ),
        Number(
            queue.pmf(1),
            [
                ((1 - load) * load, NOT_EXPONENTIAL),
                (load * nobody, "Esa es la probabilidad de una llegada durante un lavado."),
                ((1 - load) / nobody, "Al estado 0 también se llega desde el propio 0."),
            ],
            label="c) Exactamente un coche",
            probability=True,
            working="b/a - b",
        ),
    )


def _two_tellers(lam: float = 15 / 60, means: Sequence[float] = (3, 2)) -> Key:
    total, variance = sum(means), sum(mean**2 for mean in means)
    series = sum(_markovian_wait(lam, mean) for mean in means)
    split = MG1(lam / 2, Moments(total, variance))
    with_service = "Has incluido los trámites; se pide solo el tiempo en cola."
    return Parts(
        Number(
            series,
            [
                (series + total, with_service),
                (_markovian_wait(lam, means[0]), "También se hace cola ante el segundo empleado."),
            ],
            label="a) En serie (min)",
        ),
        Number(
            split.Wq,
            [
                (split.W, with_service),
                (_markovian_wait(lam / 2, total), "Una suma de exponenciales no es exponencial."),
                (
                    MG1(lam / 2, Deterministic(total)).Wq,
                    "Falta la varianza del servicio: es la suma de las de los trámites.",
                ),
            ],
            label="b) Repartidos (min)",
        ),
    )


def _retransmissions(lam: float = 0.3, low: float = 1, high: float = 3, fail: float = 0.25) -> Key:
    attempt, tries, tries_variance = Uniform(low, high), 1 / (1 - fail), fail / (1 - fail) ** 2
    service = Moments(
        tries * attempt.mean, tries * attempt.variance + tries_variance * attempt.mean**2
    )
    queue = MG1(lam, service)
    return Parts(
        Number(
            service.mean,
            [((1 + fail) * attempt.mean, "La repetición también puede fallar.")],
            label="a) E[S] (ms)",
        ),
        Number(
            service.moment(2),
            [
                (service.variance, "Esa es la varianza; falta el cuadrado de la media."),
                (tries * attempt.moment(2), "El cuadrado de una suma tiene productos cruzados."),
                (
                    (tries_variance + tries**2) * attempt.moment(2),
                    "Cada intento sortea de nuevo su duración.",
                ),
            ],
            label="b) E[S²] (ms²)",
            working="(13/3 + a)/0.75 = (1/0.75)*(1/3) + 0.25/0.75^2*4 + a^2",
        ),
        Number(
            queue.W,
            [
                (queue.Wq, "Esa es la espera; falta el servicio."),
                (queue.Wq + attempt.mean, "El propio paquete también puede repetirse."),
                (MG1(lam, Exponential(mean=service.mean)).W, NOT_EXPONENTIAL),
            ],
            label="c) Estancia media (ms)",
            working="0.3*b/(2*(1 - 0.3*a)) + a",
        ),
    )


def _balking(lam: float = 0.5, minutes: float = 2, leave: float = 0.25) -> Key:
    chain = MG1(lam * (1 - leave), Deterministic(minutes))
    empty = chain.pmf(0)
    idle = empty / (empty + lam * minutes)
    return Parts(
        Number(
            empty,
            [(idle, "Esa es una fracción del tiempo, no de las salidas.")],
            label="a) Salidas que lo dejan vacío",
            probability=True,
        ),
        Number(
            chain.L,
            [
                (chain.Lq, "Cuenta también al que pasa a la ventanilla."),
                (MG1(chain.lam, Exponential(mean=minutes)).L, NOT_EXPONENTIAL),
            ],
            label="b) Clientes que deja una salida",
            working="(1 - a) + (1 - a)^2/(2*a)",
        ),
        Number(
            idle,
            [(empty, "Los admitidos no llegan como un proceso de Poisson: PASTA no les vale.")],
            label="c) Fracción del tiempo libre",
            probability=True,
            working="a/(a + 1)",
        ),
    )


def _wait_variance() -> Key:
    def mean_wait(lam: float, services: Sequence[float]) -> float:
        return MG1(lam, Empirical(services)).Wq

    def reference(lam: float, services: Sequence[float]) -> float:
        law = Empirical(services)
        load, residual = lam * law.mean, law.residual()
        return load / (1 - load) * residual.variance + load * (residual.mean / (1 - load)) ** 2

    return Function(
        reference,
        [(0.5, [1]), (0.25, [1, 1, 4]), (0.8, [0.4] * 9 + [6.4]), (0.02, [5, 10, 30])],
        [
            (mean_wait, "Esa es la espera media, no su varianza."),
            (
                lambda lam, services: reference(lam, services) + mean_wait(lam, services) ** 2,
                "Ese es el segundo momento; resta el cuadrado de la media.",
            ),
            (
                lambda lam, services: reference(lam, services) + Empirical(services).variance,
                "Esa es la varianza de la estancia: sobra la del servicio.",
            ),
        ],
    )


KEYS: dict[str, Key] = {
    "12.1": _printer(),
    "12.2": _doctor(),
    "12.3": _machines(),
    "12.4": _admissible_traffic(),
    "12.5": _car_wash(),
    "12.6": _two_tellers(),
    "12.7": _retransmissions(),
    "12.8": _balking(),
    "12.9": _wait_variance(),
    "12.10": Proof(),
}
