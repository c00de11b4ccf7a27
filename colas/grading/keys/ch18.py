"""Chapter 18: TCP's window and its fluid model."""

import math

import numpy as np

from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.networks.tcp import TcpFluid
from colas.simulation.tcp import tcp_rounds


def _fixed_window(
    speed: float = 40e6, rtt: float = 0.06, size: int = 1500, window: int = 44
) -> Key:
    pipe = speed * rtt / (8 * size)
    megabits = window / pipe * speed / 1e6
    return Parts(
        Number(
            pipe,
            [
                (8 * pipe, "El tamaño está en bytes, y la velocidad en bits."),
                (pipe / 2, "El RTT ya es de ida y vuelta, y cuenta entero."),
                (pipe / rtt, "Eso es μ, en paquetes por segundo. ¿Cuántos salen en un RTT?"),
            ],
            label="a) Ventana (paquetes)",
        ),
        Number(
            megabits,
            [
                (window / rtt, "Eso son paquetes por segundo, y se piden Mbit/s."),
                (megabits / 8, "Eso son megabytes por segundo."),
                (0.75 * megabits, "La ventana es fija: no hay diente de sierra."),
            ],
            label="b) Caudal (Mbit/s)",
            working="40*44/a",
        ),
    )


def _acknowledgements(arrivals: tuple[int, ...] = (21, 23, 24, 26, 27, 22)) -> Key:
    waiting_for, held, duplicates = arrivals[0], set(), []
    for packet in arrivals:
        held.add(packet)
        if packet != waiting_for:
            duplicates.append(packet)
        while waiting_for in held:
            waiting_for += 1
    first_counted = "El primer acuse que pide un número no es un duplicado."
    return Parts(
        Number(
            len(duplicates),
            [(len(duplicates) + 1, first_counted), (3, "El receptor no se detiene en el tercero.")],
            label="a) Duplicados",
            whole=True,
        ),
        Number(
            duplicates[2],
            [(duplicates[1], first_counted), (arrivals[-1], "Ese es el que pide el acuse.")],
            label="b) Paquete",
            whole=True,
        ),
        Number(
            waiting_for,
            [
                (max(arrivals) + 1, "Queda otro hueco más atrás."),
                (arrivals[-1] + 1, "El receptor guardó los que llegaron desordenados."),
                (waiting_for - 1, "El acuse lleva el número que falta, no el último recibido."),
            ],
            label="c) Último acuse",
            whole=True,
        ),
    )


def _timer(mean: float = 80, spread: float = 10, sample: float = 112, gain: float = 1 / 8) -> Key:
    def blend(old: float, new: float) -> float:
        return (1 - gain) * old + gain * new

    updated = blend(mean, sample)
    deviation = blend(spread, abs(sample - updated))
    return Parts(
        Number(
            updated,
            [(blend(sample, mean), "Has cambiado los pesos: la medida nueva es la que pesa g.")],
            label="a) Media (ms)",
        ),
        Number(
            updated + 4 * deviation,
            [
                (updated + 4 * spread, "Falta actualizar la desviación."),
                (updated + deviation, "El margen es de cuatro desviaciones."),
                (
                    updated + 4 * blend(spread, abs(sample - mean)),
                    "Aquí la desviación se mide respecto de la media ya actualizada.",
                ),
            ],
            label="b) Plazo (ms)",
            working="a + 4*(10 + (112 - a - 10)/8)",
        ),
    )


def _round_by_round(threshold: int = 16, lost_at: int = 22, later: int = 6) -> Key:
    tahoe, reno = (tcp_rounds(lost_at - 1, 40, v, threshold).tolist() for v in ("tahoe", "reno"))
    loss = reno.index(lost_at)
    then = loss + later
    one_more = "Te sobra una ronda: la siguiente a la pérdida ya es la primera de las seis."
    return Parts(
        Number(
            loss + 1,
            [(loss, "Aquí las rondas se numeran desde 1."), (lost_at, "Falta el arranque lento.")],
            label="a) Ronda",
            whole=True,
        ),
        Number(
            tahoe[then],
            [
                (threshold + 1, "La pérdida también cambia el umbral."),
                (2 ** (later - 1), "La ventana deja de duplicarse en el umbral."),
                (tahoe[then + 1], one_more),
            ],
            label="b) Ventana de Tahoe",
            whole=True,
        ),
        Number(
            reno[then],
            [(reno[then + 1], one_more), (tahoe[then], "Con duplicados, Reno no vuelve a 1.")],
            label="c) Ventana de Reno",
            whole=True,
        ),
    )


def _reno(bandwidth: float = 2500, rtt: float = 0.08) -> Key:
    link = TcpFluid(rtt, bandwidth)
    return Parts(
        Number(
            link.period,
            [
                (link.period / rtt, "Eso son rondas, y se piden segundos."),
                (2 * link.period, "La ventana no sube desde cero, sino desde la mitad."),
            ],
            label="a) Periodo (s)",
        ),
        Number(
            link.throughput * link.period,
            [
                (bandwidth * link.period, "El enlace no va lleno todo el ciclo."),
                (link.mean_window * link.period, "Esa es el área: falta dividir entre el RTT."),
            ],
            label="b) Paquetes",
            working="150*a/0.08",
        ),
    )


def _tahoe(bandwidth: float = 400, rtt: float = 0.06) -> Key:
    link, reno = TcpFluid(rtt, bandwidth, "tahoe"), TcpFluid(rtt, bandwidth)
    half = bandwidth * rtt / 2
    return Parts(
        Number(
            1000 * (link.period - reno.period),
            [
                (1000 * rtt * math.log2(half), "En el modelo fluido el logaritmo es natural."),
                (1000 * rtt * math.log(2 * half), "El arranque termina en el umbral, no en μτ."),
                (link.period - reno.period, "Eso son segundos, y se piden milisegundos."),
            ],
            label="a) Arranque (ms)",
        ),
        Number(
            half - 1,
            [
                (rtt * (half - 1), "Esa es el área bajo la ventana: falta dividir entre el RTT."),
                (half, "La ventana empieza en uno, no en cero."),
            ],
            label="b) Paquetes",
        ),
        Number(
            link.throughput,
            [
                (reno.throughput, "Ese es el caudal de Reno: falta el arranque."),
                (link.mean_window, "Esa es la ventana media: falta dividir entre el RTT."),
                ((half - 1) / link.period, "Faltan los paquetes de la fase lineal."),
            ],
            label="c) Caudal (paquetes/s)",
            working="(b + 216)/((a + 720)/1000)",
        ),
    )


def _delayed_acks() -> Key:
    return Choice(
        "b",
        {
            "a": "Cada acuse confirma dos paquetes: sigue saliendo una ventana por RTT.",
            "c": "¿Entre qué valores oscila ahora la ventana? ¿Cuál es su media?",
            "d": "La ventana crece con los acuses, y ahora llegan la mitad.",
        },
    )


def _short_transfer() -> Key:
    def rounds(packets: int, threshold: int | None) -> int:
        windows = tcp_rounds(packets, packets, threshold=threshold)
        return int(np.searchsorted(windows.cumsum(), packets)) + 1

    return Function(
        rounds,
        [(1, 8), (15, 64), (16, 64), (14, 6), (100, 10), (500, 20), (10, 1)],
        [
            (lambda n, _: rounds(n, None), "La ventana deja de duplicarse en el umbral."),
            (lambda n, h: rounds(n, h) - 1, "Te falta una ronda: cuentan la primera y la última."),
            (lambda n, h: rounds(n + 1, h), "Si el último paquete llena su ronda, no hay otra."),
            (
                lambda n, h: rounds(n, 2 ** math.ceil(math.log2(h))),
                "Al duplicarse, la ventana no debe pasar del umbral.",
            ),
        ],
    )


def _small_buffer(bandwidth: float = 1000, rtt: float = 0.1, buffer: float = 25) -> Key:
    pipe = bandwidth * rtt
    top = pipe + buffer
    period = rtt * (pipe - top / 2) + (top**2 - pipe**2) / (2 * bandwidth)
    return Parts(
        Number(
            period,
            [
                (rtt * top / 2, "Cuando hay cola, las rondas duran más que τ."),
                (TcpFluid(rtt, bandwidth).period, "Ese es el ciclo sin cola."),
            ],
            label="a) Ciclo (s)",
        ),
        Number(
            3 / 8 * top**2 / (bandwidth * period),
            [
                (0.75 * top / pipe, "Con cola la tasa ya no es w/τ: no puede pasar de μ."),
                (0.75, "Esa es la fracción sin cola."),
            ],
            label="b) Fracción aprovechada",
            probability=True,
            working="62.5*93.75/(1000*a)",
        ),
    )


def _uncontrolled_flow(bandwidth: float = 1000, rtt: float = 0.1, video: float = 400) -> Key:
    shared, alone = TcpFluid(rtt, bandwidth - video), TcpFluid(rtt, bandwidth)
    return Parts(
        Number(
            shared.period,
            [
                (alone.period, "Ese es el ciclo sin el vídeo: ahora la pérdida llega antes."),
                (shared.period / rtt, "Eso son rondas, y se piden segundos."),
            ],
            label="a) Ciclo (s)",
        ),
        Number(
            shared.throughput,
            [
                (bandwidth - video, "Esa tasa solo se alcanza en el pico de la sierra."),
                (alone.throughput - video, "Solo Reno reduce su tasa a la mitad; el vídeo, no."),
            ],
            label="b) Caudal (paquetes/s)",
        ),
        Number(
            (shared.throughput + video) / bandwidth,
            [
                (shared.throughput / bandwidth, "Falta lo que envía el vídeo."),
                (alone.throughput / bandwidth, "Esa es la fracción con Reno a solas."),
            ],
            label="c) Fracción usada",
            probability=True,
            working="(b + 400)/1000",
        ),
    )


KEYS: dict[str, Key] = {
    "18.1": _fixed_window(),
    "18.2": _acknowledgements(),
    "18.3": _timer(),
    "18.4": _round_by_round(),
    "18.5": _reno(),
    "18.6": _tahoe(),
    "18.7": _delayed_acks(),
    "18.8": _short_transfer(),
    "18.9": _small_buffer(),
    "18.10": Proof(),
    "18.11": _uncontrolled_flow(),
}
