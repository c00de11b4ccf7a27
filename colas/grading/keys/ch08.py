"""Chapter 8: the M/M/1/K queue."""

import math
from collections.abc import Sequence

from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.queues.markovian import MM1
from colas.queues.sizing import min_capacity
from colas.simulation import replay

OFFERED_RATE = "Has usado la tasa ofrecida en la ley de Little; solo cuentan los que entran."


def _car_wash(lam: float = 8, minutes: float = 6, places: int = 3) -> Key:
    mu = 60 / minutes
    queue, smaller = MM1(lam, mu, places + 1), MM1(lam, mu, places)
    forgot_server = "La capacidad K cuenta también al vehículo que se está lavando."
    return Parts(
        Number(
            queue.blocking,
            [
                (smaller.blocking, forgot_server),
                (MM1(lam, mu).pmf(places + 1), "Esa es la ley de M/M/1: falta normalizarla."),
                (lam * queue.blocking, "Esos son vehículos perdidos por hora, no una fracción."),
            ],
            label="a) Fracción perdida",
            probability=True,
        ),
        Number(
            queue.throughput,
            [
                (smaller.throughput, forgot_server),
                (lam, "Esos son los que llegan, pero no todos entran."),
                (mu * (1 - queue.blocking), "El túnel se para cuando está vacío, no lleno."),
                (lam * queue.blocking, "Esos son los que se pierden."),
            ],
            label="b) Lavados por hora",
            working="8*(1 - a)",
        ),
    )


def _hairdresser(lam: float = 6, minutes: float = 20, capacity: int = 3) -> Key:
    queue = MM1(lam / 60, 1 / minutes, capacity)
    return Parts(
        Number(
            queue.L,
            [
                (capacity / 2, "K/2 solo vale con ρ = 1; la nota breve cruza las condiciones."),
                (queue.Lq, "Eso es Lq: falta el cliente del sillón."),
            ],
            label="a) Clientes dentro",
        ),
        Number(
            queue.Wq,
            [
                (queue.Lq / queue.lam, OFFERED_RATE),
                (queue.W, "Eso es W, que incluye el corte."),
                (queue.Wq / 60, "Eso son horas, y se piden minutos."),
                (queue.L * minutes, "Un admitido no encuentra L clientes: nunca lo ve lleno."),
            ],
            label="b) Espera media (min)",
            working="(a - 14/15)/(6*(1 - 8/15))*60 = a/(6*(1 - 8/15))*60 - 20",
        ),
    )


def _tie(per_minute: float = 5, capacity: int = 7) -> Key:
    queue = MM1(per_minute / 60, per_minute / 60, capacity)
    return Parts(
        Number(
            queue.utilization,
            [
                (1, "Esa es la carga ρ. Con pérdidas, la utilización es menor."),
                (1 - 1 / capacity, "Cuenta otra vez los estados: el 0 también lo es."),
                (queue.pmf(0), "Esa es la fracción del tiempo en que está parado."),
            ],
            label="a) Fracción del tiempo trabajando",
            probability=True,
        ),
        Number(
            queue.W,
            [
                (queue.L / queue.lam, OFFERED_RATE),
                (queue.Wq, "Esa es la espera en cola; falta el servicio."),
                (queue.W / 60, "Eso son minutos, y se piden segundos."),
            ],
            label="b) Estancia media (s)",
            working="3.5/(5*a)*60 = 3.5/(5/60*a)",
        ),
    )


def _switch_memory(lam: float, label: str, mu: float = 2000, loss: float = 1e-4) -> Number:
    capacity = min_capacity(lam, mu, loss)
    return Number(
        capacity,
        [
            (capacity - 1, "No llega: redondea hacia arriba y cuenta el paquete en transmisión."),
            (
                math.ceil(math.log(loss) / math.log(lam / mu)),
                "Has usado P(N ≥ K) de la cola sin tope, que exagera la pérdida.",
            ),
        ],
        label=label,
        whole=True,
    )


def _more_memory() -> Key:
    return Choice(
        "c",
        {
            "a": "Eso ocurre con ρ = 1. ¿Puede el servidor despachar más de lo que ya despacha?",
            "b": "Eso ocurre con ρ < 1. Aquí llega más trabajo del que se puede hacer.",
            "d": "Piensa cuántos clientes tiene delante uno que entra, antes y después.",
        },
    )


def _cash_machine(lam: float = 20, minutes: float = 2, capacity: int = 3, t: float = 3) -> Key:
    queue = MM1(lam / 60, 1 / minutes, capacity)
    admitted, late = 1 - queue.blocking, 1 - queue.wait_cdf(t)
    of_all = "Esa fracción es sobre todas las llegadas; se pide sobre las que entran."
    return Parts(
        Number(
            queue.prob_wait,
            [
                (queue.utilization, "Has incluido a quienes lo ven lleno, que no entran."),
                (queue.prob_wait * admitted, of_all),
            ],
            label="a) Fracción que espera",
            probability=True,
        ),
        Number(
            late,
            [
                (late * admitted, of_all),
                (1 - queue.sojourn_cdf(t), "Has contado también su propia operación."),
                (1 - MM1(queue.lam, queue.mu).wait_cdf(t), "Esa es la ley de la cola sin tope."),
            ],
            label="b) Fracción que espera más de 3 min",
            probability=True,
            working="6/19*exp(-1.5) + 4/19*exp(-1.5)*2.5 = a*exp(-1.5)*(0.6 + 0.4*2.5)",
        ),
    )


def _robust_blocking() -> Key:
    return Function(
        lambda rho, capacity: MM1(rho, 1, capacity).blocking,
        [(0.5, 4), (0.95, 30), (1.0, 9), (1.3, 6), (2.5, 5000), (0.2, 1)],
        [
            (
                lambda rho, capacity: MM1(rho, 1, capacity + 1).blocking,
                "Te sobra una plaza: K ya incluye al cliente en servicio.",
            ),
            (
                lambda rho, capacity: MM1(rho, 1, capacity).pmf(0),
                "Devuelves la probabilidad de que esté vacío, no la de que esté lleno.",
            ),
        ],
    )


def _black_box(lam: float = 300, lost: float = 0.0513, idle: float = 0.2885) -> Key:
    mu = lam * (1 - lost) / (1 - idle)
    capacity = round(math.log(lost / idle) / math.log(lam / mu))
    return Parts(
        Number(
            mu,
            [
                (lam / (1 - idle), "Con pérdidas, la utilización no es λ/μ."),
                (lam * (1 - lost), "Ese es el caudal; el servidor lo logra sin trabajar siempre."),
            ],
            label="a) Tasa de servicio (peticiones/s)",
        ),
        Number(
            capacity,
            [
                (capacity - 1, "Esas son las plazas de espera; K incluye el servicio."),
                (capacity + 1, "Ese es el número de estados, que empiezan en 0."),
            ],
            label="b) Capacidad",
            whole=True,
        ),
    )


def _admission(lam: float = 9, mu: float = 10, reward: float = 60, cost: float = 40) -> Key:
    def profit(queue: MM1) -> float:
        return reward * queue.throughput - cost * queue.L

    last_worthwhile = int(reward * mu / cost)  # further back, a job loses money by itself
    best = max((MM1(lam, mu, k) for k in range(1, last_worthwhile + 1)), key=profit)
    return Parts(
        Number(
            best.capacity,
            [(last_worthwhile, "Hasta ahí compensa cada encargo, pero retrasa a los siguientes.")],
            label="a) Mejor K",
            whole=True,
        ),
        Number(
            profit(best),
            [
                (reward * lam - cost * best.L, "Los encargos rechazados no pagan."),
                (reward * best.throughput - cost * best.Lq, "También cuesta el que se atiende."),
                (reward * best.throughput, "Esos son los ingresos; faltan los descuentos."),
            ],
            label="b) Beneficio (€/día)",
            working="540*(1 - 0.1*0.9^a/(1 - 0.9^(a + 1))) "
            "- 40*(9 - (a + 1)*0.9^(a + 1)/(1 - 0.9^(a + 1)))",
        ),
    )


def _simulated_losses() -> Key:
    def lost(arrivals: Sequence[float], services: Sequence[float], capacity: int) -> float:
        return replay(arrivals, services, capacity=capacity).blocking

    return Function(
        lost,
        [
            ([0, 1, 2, 5], [3, 3, 3, 3], 2),
            ([1, 2, 3, 4, 6], [2, 9, 1, 3, 1], 1),
            ([0, 0.5, 1, 1.5, 2.5, 3, 4.5, 5, 20], [2, 2, 1, 6, 3, 1, 1, 2, 1], 3),
            ([1, 4], [1, 1], 2),
        ],
        [
            (lambda a, s, k: lost(a, s, k + 1), "K cuenta también al cliente en servicio."),
            (lambda a, s, k: lost(a, s, k) * len(a), "Esos son los perdidos; se pide la fracción."),
            (
                lambda a, s, k: replay(a, s, servers=k, capacity=k).blocking,
                "Hay un solo servidor: un servicio no empieza hasta que sale el cliente anterior.",
            ),
            (
                lambda a, s, k: lost(a, [service + 1e-6 for service in s], k),
                "Quien sale justo cuando llega otro ya ha dejado libre su plaza.",
            ),
        ],
    )


KEYS: dict[str, Key] = {
    "8.1": _car_wash(),
    "8.2": _hairdresser(),
    "8.3": _tie(),
    "8.4": Parts(_switch_memory(1600, "a) K con 1600"), _switch_memory(1900, "b) K con 1900")),
    "8.5": _more_memory(),
    "8.6": _cash_machine(),
    "8.7": _robust_blocking(),
    "8.8": _black_box(),
    "8.9": _admission(),
    "8.10": Proof(),
    "8.11": _simulated_losses(),
}
