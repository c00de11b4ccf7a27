"""Chapter 15: a server with vacations."""

import math

from colas.distributions import Deterministic, Empirical, Exponential, Uniform
from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.queues.markovian import MM1
from colas.queues.mg1 import MG1
from colas.queues.vacations import Vacations

SQUARED_MEAN = "Has usado el cuadrado de la vacación media en lugar de su segundo momento."
SOJOURN = "Esa es la estancia; se pide la espera en cola."


def _log_writer(lam: float = 0.03, write: float = 20, away: float = 10) -> Key:
    queue = Vacations(lam, Exponential(mean=write), Exponential(mean=away))
    cycle, found = queue.cycle_moment(1), queue.polled_moment(1)
    return Parts(
        Number(
            cycle,
            [
                (away, "Esa es la vacación; el ciclo incluye también la visita."),
                (write + away, "Una visita no atiende siempre a un solo mensaje."),
                (cycle - away, "Esa es la visita; el ciclo incluye también la vacación."),
                (away / queue.utilization, "Las vacaciones ocupan una fracción 1 − ρ, no ρ."),
            ],
            label="a) Ciclo medio (ms)",
        ),
        Number(
            found,
            [
                (lam * cycle, "Eso sería con compuerta. ¿Cuántos dejó al marcharse?"),
                (lam * write, "Esos llegan durante un servicio, no durante una vacación."),
            ],
            label="b) Mensajes que encuentra",
        ),
        Number(
            lam * cycle,
            [
                (found, "También escribe los que llegan durante la visita."),
                (lam * cycle - found, "Faltan los que ya estaban cuando regresó."),
            ],
            label="c) Mensajes por visita",
            working="0.03*a = b/0.4",
        ),
    )


def _sleeping_link(lam: float = 0.3, packet: float = 2, longest: float = 12) -> Key:
    service, sleep = Deterministic(packet), Uniform(0, longest)
    queue, awake = Vacations(lam, service, sleep), MG1(lam, service)
    residual = queue.Wq - awake.Wq
    return Parts(
        Number(
            queue.Wq,
            [
                (awake.Wq, "Esa es la espera sin vacaciones."),
                (awake.Wq + sleep.mean / 2, "Medio reposo solo vale si todos duran lo mismo."),
                (awake.Wq + 2 * residual, "Al residual de la vacación le falta dividir entre 2."),
                (
                    awake.Wq + residual / (1 - queue.utilization),
                    "El enlace solo reposa una fracción 1 − ρ del tiempo.",
                ),
                (queue.W, SOJOURN),
            ],
            label="a) Espera media (ms)",
        ),
        Number(
            queue.L,
            [
                (queue.Lq, "Falta el paquete que se está transmitiendo."),
                (queue.W / lam, "La ley de Little multiplica por λ, no divide."),
                (queue.Lq + 1, "Durante el reposo no se transmite ningún paquete."),
            ],
            label="b) Paquetes en el sistema",
            working="0.3*(a + 2)",
        ),
    )


def _twice_as_long() -> Key:
    return Choice(
        "c",
        {
            "a": "El trabajo que llega es el mismo. ¿Qué fracción del tiempo hay que dedicarle?",
            "b": "Si se acumula trabajo, las visitas se alargan y las revisiones se espacian.",
            "d": "La espera tiene dos sumandos. ¿Dependen los dos de las revisiones?",
        },
    )


def _gated_terminal(lam: float = 0.4, packet: float = 1.5, away: float = 4) -> Key:
    service, vacation = Exponential(mean=packet), Exponential(mean=away)
    queue = Vacations(lam, service, vacation, gated=True)
    regular = Vacations(lam, service, Deterministic(away), gated=True)
    exhaustive = Vacations(lam, service, vacation)
    return Parts(
        Number(
            queue.cycle_moment(2),
            [
                (queue.cycle_moment(1) ** 2, "Ese es el cuadrado del ciclo medio."),
                (regular.cycle_moment(2), SQUARED_MEAN),
                (exhaustive.cycle_moment(2), "Ese es el del régimen exhaustivo."),
            ],
            label="a) E[C²] (ms²)",
        ),
        Number(
            queue.Wq,
            [
                (regular.Wq, SQUARED_MEAN),
                (exhaustive.Wq, "Esa es la espera exhaustiva; falta el recargo de la compuerta."),
                (
                    queue.Wq / (1 + queue.utilization),
                    "Eso es hasta el próximo sondeo; faltan los paquetes que van delante.",
                ),
                (queue.W, SOJOURN),
            ],
            label="b) Espera media (ms)",
            working="1.6*a/20",
        ),
    )


def _occupancy(lam: float = 2, duration: float = 0.3, absences: tuple[float, ...] = (1, 3)) -> Key:
    service, vacation = Deterministic(duration), Empirical(absences)
    queue = Vacations(lam, service, vacation, gated=True)
    regular = Vacations(lam, service, Deterministic(vacation.mean), gated=True)
    mean, second = queue.polled_moment(1), queue.polled_moment(2)
    return Parts(
        Number(
            mean,
            [
                (lam * vacation.mean, "También esperan los que llegaron durante la visita."),
                (queue.cycle_moment(1), "Ese es el ciclo medio; falta pasarlo a clientes."),
            ],
            label="a) E[Q]",
        ),
        Number(
            second,
            [
                (mean**2 + mean, "Q no es de Poisson, porque el ciclo no es constante."),
                (second - mean, "Eso es E[Q(Q − 1)]."),
                (second - mean**2, "Esa es la varianza."),
                (regular.polled_moment(2), SQUARED_MEAN),
            ],
            label="b) E[Q²]",
            working="(0.36*a + 4.8*a + 20)/0.64 + a",
        ),
    )


def _sensor(lam: float = 0.02, packet: float = 10, target: float = 50) -> Key:
    awake = MG1(lam, Deterministic(packet))
    sleep = 2 * (target - awake.W)
    cycle = Vacations(lam, Deterministic(packet), Deterministic(sleep)).cycle_moment(1)
    return Parts(
        Number(
            sleep,
            [
                (sleep / 2, "Un reposo constante no añade toda su duración a la espera."),
                (2 * (target - awake.Wq), "El plazo incluye la transmisión."),
                (2 * (target - packet), "Los paquetes también se esperan unos a otros."),
            ],
            label="a) Reposo (ms)",
            limit="max",
            rounded=[2 * 38.8],  # the margin of 38.75 ms, written down with three figures
        ),
        Number(
            1000 / cycle,
            [
                (1000 / sleep, "Mientras transmite no duerme: cuenta ciclos enteros."),
                (1000 / (sleep + packet), "Una visita no transmite siempre un solo paquete."),
                (1 / cycle, "Eso es por milisegundo, y se pide por segundo."),
            ],
            label="b) Despertares por segundo",
            working="1000/(a/0.8)",
        ),
    )


def _long_packets() -> Key:
    def channel(lam: float, slot: float, k: int) -> Vacations:
        return Vacations(lam, Deterministic(k * slot), Deterministic(slot))

    return Function(
        lambda lam, slot, k: channel(lam, slot, k).Wq,
        [(0.35, 2, 1), (0.1, 2, 3), (40, 0.002, 10), (0.01, 5, 4)],
        [
            (lambda lam, slot, k: channel(lam, slot, k).W, SOJOURN),
            (
                lambda lam, slot, k: MG1(lam, Deterministic(k * slot)).Wq,
                "Eso es M/D/1: falta esperar a que empiece una ranura.",
            ),
            (
                lambda lam, slot, k: channel(lam, k * slot, 1).Wq,
                "El canal libre vuelve a mirar la cola tras una ranura, no tras k.",
            ),
        ],
    )


def _single_vacation(lam: float = 0.1, call: float = 6, breaks: tuple[float, ...] = (5, 15)) -> Key:
    vacation, plain = Empirical(breaks), MM1(lam, 1 / call)
    repeated = Vacations(lam, Exponential(mean=call), vacation)
    residual, free = repeated.Wq - plain.Wq, 1 - plain.utilization

    def on_break(nobody_came: float) -> float:
        """The share of the time not serving that is spent on a break."""
        return vacation.mean / (vacation.mean + nobody_came / lam)

    share, naive = on_break(vacation.lst(lam)), on_break(math.exp(-lam * vacation.mean))
    averaged = "Promedia e^(−λV) sobre las dos duraciones; no pongas la media en el exponente."
    return Parts(
        Number(
            free * share,
            [
                (free, "Parte de ese tiempo está en su puesto, sin llamadas."),
                (share, "Esa es la fracción del tiempo en que no atiende; se pide del total."),
                (free * naive, averaged),
            ],
            label="a) Fracción en pausa",
            probability=True,
        ),
        Number(
            plain.Wq + share * residual,
            [
                (repeated.Wq, "Eso sería con vacaciones repetidas."),
                (plain.Wq + free * share * residual, "Todo E[R] se divide entre 1 − ρ."),
                (plain.Wq + share * vacation.mean / 2, SQUARED_MEAN),
                (plain.Wq + naive * residual, averaged),
            ],
            label="b) Espera media (min)",
            working="9 + a/0.4*6.25",
        ),
    )


def _whole_law(lam: float = 3, mu: float = 4, away: float = 0.5, deadline: float = 2) -> Key:
    rho, spare = lam / mu, mu - lam
    plain_variance = rho * (2 - rho) / spare**2
    queueing, resting = math.exp(-spare * deadline), math.exp(-deadline / away)
    both = (queueing - spare * away * resting) / (1 - spare * away)
    return Parts(
        Number(
            math.sqrt(plain_variance + away**2),
            [
                (plain_variance + away**2, "Esa es la varianza."),
                (math.sqrt(plain_variance) + away, "Se suman las varianzas, no las desviaciones."),
                (
                    math.hypot(rho / spare, away),
                    "La espera de M/M/1 no es exponencial: puede ser 0.",
                ),
            ],
            label="a) Desviación típica (s)",
        ),
        Number(
            (1 - rho) * resting + rho * both,
            [
                (rho * queueing, "Eso es sin vacaciones."),
                (both, "El sumando de M/M/1 vale cero con probabilidad 1 − ρ."),
                (rho * both, "Aunque el sumando de M/M/1 sea cero, el otro puede pasar del plazo."),
                (
                    rho * queueing + resting,
                    "La suma puede pasar del plazo sin que lo haga ninguno.",
                ),
            ],
            label="b) Probabilidad",
            probability=True,
        ),
    )


KEYS: dict[str, Key] = {
    "15.1": _log_writer(),
    "15.2": _sleeping_link(),
    "15.3": _twice_as_long(),
    "15.4": _gated_terminal(),
    "15.5": _occupancy(),
    "15.6": _sensor(),
    "15.7": _long_packets(),
    "15.8": _single_vacation(),
    "15.9": _whole_law(),
    "15.10": Proof(),
}
