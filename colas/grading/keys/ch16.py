"""Chapter 16: networks of queues."""

import math
from collections.abc import Sequence

import numpy as np

from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.networks.closed import ClosedNetwork
from colas.networks.jackson import Jackson
from colas.queues.markovian import MM1
from colas.validation import Floats

Rates = Sequence[float]
Routing = Sequence[Rates]

IN_SECONDS = "Eso son segundos, y se piden milisegundos."


def _rework(per_hour: float = 6, minutes: float = 5, back: float = 0.25) -> Key:
    mu = 60 / minutes
    lathe = Jackson([per_hour], [[back]], mu)
    once, twice = per_hour * (1 + back), "Una pieza repetida también puede volver a fallar."
    return Parts(
        Number(
            lathe.throughput[0],
            [
                (once, twice),
                (per_hour, "Esas son solo las nuevas; faltan las que vuelven."),
                (per_hour / back, "El 25 % es la fracción que vuelve, no la que sale."),
            ],
            label="a) Piezas por hora",
        ),
        Number(
            lathe.utilization[0],
            [(per_hour / mu, "Las piezas repetidas también ocupan el torno."), (once / mu, twice)],
            label="b) Fracción del tiempo trabajando",
            probability=True,
            working="a/12",
        ),
    )


def _routers(external: Rates = (300, 200, 0), mu: Rates = (400, 400, 500)) -> Key:
    network = Jackson(external, [[0, 0.4, 0.6], [0, 0, 0.5], [0, 0, 0]], mu)
    inside, visit = network.L.sum(), 1000 * network.W
    return Parts(
        Number(
            inside,
            [
                (network.Lq.sum(), "Esos son los que esperan; faltan los que se transmiten."),
                (network.utilization.sum(), "Esos son los que se transmiten; faltan las colas."),
            ],
            label="a) Paquetes en la red",
        ),
        Number(
            1000 * network.response_time,
            [
                (visit.sum(), "No todos los paquetes pasan por los tres nodos."),
                (
                    1000 * inside / network.throughput.sum(),
                    "Esa es la media por visita. Divide entre lo que entra de fuera.",
                ),
                (network.response_time, IN_SECONDS),
            ],
            label="b) Tiempo medio (ms)",
            working="a/500*1000",
        ),
        Number(
            visit[[0, 2]].sum(),
            [
                (1000 * network.Wq[[0, 2]].sum(), "Has sumado las esperas; faltan los servicios."),
                (network.W[[0, 2]].sum(), IN_SECONDS),
            ],
            label="c) Ruta 0 → 2 (ms)",
        ),
    )


def _emergency_room(visits: Rates = (1, 1.5, 0.2), minutes: Rates = (6, 20, 25)) -> Key:
    mu, servers, more = 60 / np.array(minutes), np.array([1, 4, 1]), np.array([1, 6, 1])
    before, after = (ClosedNetwork(1, visits, mu, c).max_throughput for c in (servers, more))
    return Parts(
        Number(
            before,
            [
                (min(mu / visits), "La consulta reparte su trabajo entre varios servidores."),
                (min(servers * mu), "No todos los puestos se visitan una vez por paciente."),
                (before / 60, "Eso son pacientes por minuto, y se piden por hora."),
            ],
            label="a) Pacientes por hora",
        ),
        Number(
            after,
            [
                (more[1] * mu[1] / visits[1], "Eso admite la consulta. ¿Y los otros dos puestos?"),
                (before, "Has reforzado un puesto que no era el cuello de botella."),
            ],
            label="b) Con dos servidores más (pacientes/h)",
        ),
    )


def _what_jackson_says() -> Key:
    return Choice(
        "c",
        {
            "a": "Recuerda el nodo cuyos clientes volvían a la cola: ¿cómo eran sus huecos?",
            "b": "Los clientes que ahora llenan un nodo estarán después en otro.",
            "d": "Hay ráfagas, pero mira qué ley da el teorema a cada nodo.",
        },
    )


def _snapshot(first: float = 0.5, second: float = 0.8) -> Key:
    one, two = MM1(first, 1), MM1(second, 1)
    empty = one.pmf(0) * two.pmf(0)
    states = [one.pmf(n) * two.pmf(2 - n) for n in range(3)]
    return Parts(
        Number(
            1 - empty,
            [
                (first * second, "Esa es la de que trabajen los dos."),
                (empty, "Esa es la de que no trabaje ninguno."),
                (first + second, "Al sumar, cuentas dos veces el tiempo en que trabajan ambos."),
            ],
            label="a) P(alguno trabaja)",
            probability=True,
        ),
        Number(
            sum(states),
            [
                (states[1], "Los dos clientes también pueden estar en el mismo nodo."),
                (states[0] + states[2], "Falta el estado con un cliente en cada nodo."),
                (one.pmf(2) * two.pmf(2), "Esa es la de dos clientes en cada nodo."),
                (sum(states) / empty, "Esos son los pesos; falta la probabilidad de la red vacía."),
            ],
            label="b) P(dos en total)",
            probability=True,
            working="(1 - a)*(0.25 + 0.4 + 0.64)",
        ),
    )


def _forklifts(population: int = 3, minutes: Rates = (2, 4)) -> Key:
    mu = 60 / np.array(minutes)
    docks, fewer = (ClosedNetwork(m, [1, 1], mu) for m in (population, population - 1))
    return Parts(
        Number(
            docks.cycle_rate,
            [
                (docks.max_throughput, "Ese es el techo: la descarga a veces se queda vacía."),
                (population * 60 / sum(minutes), "Eso sería si ninguna esperase nunca."),
                (fewer.cycle_rate, "Te falta una vuelta de la recursión."),
                (docks.cycle_rate / 60, "Eso son descargas por minuto, y se piden por hora."),
            ],
            label="a) Descargas por hora",
        ),
        Number(
            docks.L[1],
            [
                (docks.L[0], "Ese es el muelle de carga."),
                (docks.Lq[1], "Cuenta también la que se está descargando."),
                (fewer.L[1], "Te falta una vuelta de la recursión."),
            ],
            label="b) En la descarga",
            working="a/60*4*(1 + 10/7)",
        ),
        Number(
            fewer.L[1],
            [
                (docks.L[1], "Aquí no vale PASTA: la que llega no se encuentra a sí misma."),
                (docks.L[1] - 1, "Quita una carretilla de la red, no de ese muelle."),
            ],
            label="c) Las que encuentra",
        ),
    )


def _promise(
    demands: Rates = (0.03, 0.08, 0.05), think: float = 10, users: int = 200, promised: float = 1
) -> Key:
    total, largest = sum(demands), max(demands)
    return Parts(
        Number(
            (think + total) / largest,
            [
                (think / largest, "Un ciclo sin esperas incluye también los servicios."),
                (total / largest, "Falta el tiempo de pensar."),
                ((think + total) / total, "El techo lo pone un solo recurso, no la suma."),
            ],
            label="a) Población de saturación",
            working="(10 + 0.16)/0.08",
        ),
        Number(
            users * largest - think,
            [
                (users * largest, "Ese es el ciclo entero; quita el tiempo de pensar."),
                (total, "Esa cota es cierta, pero con tantos usuarios hay otra mayor."),
                (users * total - think, "Los recursos trabajan a la vez: manda el más cargado."),
            ],
            label="b) Respuesta mínima (s)",
        ),
        Number(
            1000 * (think + promised) / users,
            [
                (1000 * promised / users, "El ciclo incluye el tiempo de pensar."),
                (1000 * think / users, "El ciclo incluye el segundo de respuesta."),
                ((think + promised) / users, IN_SECONDS),
            ],
            label="c) Demanda máxima (ms)",
            limit="max",
        ),
    )


def _end_to_end() -> Key:
    def right(external: Rates, routing: Routing, mu: Rates) -> float:
        network = Jackson(external, routing, mu)
        return network.response_time if network.stable else math.inf

    def traffic(external: Rates, routing: Routing) -> Floats:
        return np.asarray(Jackson(external, routing, 1).visits * sum(external))

    def unchecked(external: Rates, routing: Routing, mu: Rates) -> float:
        lam = traffic(external, routing)
        return float(sum(lam / (np.array(mu) - lam)) / sum(external))

    def one_visit_each(external: Rates, routing: Routing, mu: Rates) -> float:
        network = Jackson(external, routing, mu)
        return float(network.W.sum()) if network.stable else math.inf

    def per_visit(external: Rates, routing: Routing, mu: Rates) -> float:
        return right(external, routing, mu) / float(Jackson(external, routing, mu).visits.sum())

    return Function(
        right,
        [
            ([2, 0], [[0, 1], [0, 0]], [3, 5]),
            ([1], [[0.8]], [10]),
            ([1, 2, 0], [[0, 0.5, 0.3], [0.2, 0, 0.4], [0.5, 0, 0]], [4, 5, 3]),
            ([2, 0], [[0, 1], [0.5, 0]], [4.5, 3]),
        ],
        [
            (unchecked, "Casi: falta devolver np.inf cuando algún nodo está saturado."),
            (one_visit_each, "Sumas una visita a cada nodo, y un cliente puede hacer más o menos."),
            (per_visit, "En la ley de Little de toda la red solo cuentan las llegadas externas."),
        ],
    )


def _share_capacity(entering: float = 100, rates: Rates = (100, 64, 16), total: float = 290) -> Key:
    lam = np.array(rates, dtype=float)

    def shared_like(weights: Floats) -> tuple[float, float]:
        """The last node's rate and the time in ms, with the slack in proportion to `weights`."""
        slack = (total - lam.sum()) * weights / weights.sum()
        return lam[-1] + slack[-1], 1000 * sum(lam / slack) / entering

    rate, time = shared_like(np.sqrt(lam))
    same_load, same_slack = shared_like(lam), shared_like(np.ones_like(lam))
    return Parts(
        Number(
            rate,
            [
                (same_load[0], "Has igualado las cargas; hay un reparto con menos retardo."),
                (same_slack[0], "Has igualado las holguras; iguala las derivadas."),
                (rate - lam[-1], "Esa es su holgura; falta lo que consume su tráfico."),
            ],
            label="a) Tasa de servicio (paquetes/s)",
        ),
        Number(
            time,
            [
                (same_load[1], "Ese tiempo sale de un reparto que se puede mejorar."),
                (time / 1000, IN_SECONDS),
            ],
            label="b) Tiempo mínimo (ms)",
        ),
    )


KEYS: dict[str, Key] = {
    "16.1": _rework(),
    "16.2": _routers(),
    "16.3": _emergency_room(),
    "16.4": _what_jackson_says(),
    "16.5": _snapshot(),
    "16.6": _forklifts(),
    "16.7": _promise(),
    "16.8": _end_to_end(),
    "16.9": _share_capacity(),
    "16.10": Proof(),
}
