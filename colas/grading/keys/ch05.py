"""Chapter 5: queueing systems and Little's law."""

from collections.abc import Sequence

import numpy as np

from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.simulation import replay


def _web_service(per_minute: float = 300, in_progress: float = 12) -> Key:
    lam = per_minute / 60
    return Number(
        in_progress / lam,
        [
            (in_progress / per_minute, "Eso son minutos, y se piden segundos."),
            (in_progress * lam, "Has multiplicado L por λ. En L = λW, la incógnita es W."),
            (lam / in_progress, "El cociente está al revés: mira en qué unidades queda."),
        ],
        label="Tiempo de respuesta (s)",
    )


def _notations(servers: int = 7, capacity: int = 180, lines: int = 2, places: int = 5) -> Key:
    return Parts(
        Number(
            capacity - servers,
            [
                (capacity, "En Ortiz, la capacidad incluye a quienes están en servicio."),
                (capacity - 1, "Hay más de un servidor, y cada uno ocupa una plaza."),
                (capacity + servers, "Los servidores ya están contados en la capacidad."),
            ],
            label="a) Plazas de espera",
            whole=True,
        ),
        Number(
            lines + places,
            [
                (places, "En Altman, el cuarto campo cuenta solo las plazas de espera."),
                (places + 1, "Mira el tercer campo: hay más de un servidor."),
            ],
            label="b) Clientes que caben",
            whole=True,
        ),
    )


def _ten_customers() -> Key:
    trace = replay(
        [1.0, 1.4, 2.6, 3.5, 4.1, 4.2, 4.5, 5.3, 5.5, 6.0],
        [0.8, 2.0, 1.0, 0.7, 0.6, 0.9, 0.2, 1.3, 0.5, 1.1],
    )

    def variance(times: Sequence[float], label: str) -> Number:
        return Number(
            float(np.var(times)),
            [
                (float(np.var(times, ddof=1)), "Has dividido entre 9; se pide dividir entre 10."),
                (float(np.std(times)), "Esa es la desviación típica, no la varianza."),
                (float(np.mean(np.square(times))), "Falta restar el cuadrado de la media."),
            ],
            label=label,
            working=f"{np.sum(np.square(times)):g}/{len(times)} - {np.mean(times):g}^2",
        )

    return Parts(
        variance(trace.waits.tolist(), "Varianza de la espera (min²)"),
        variance(trace.sojourns.tolist(), "Varianza de la estancia (min²)"),
        Number(
            trace.Lq,
            [
                (trace.L, "Eso es L: has contado también al cliente en servicio."),
                (trace.Wq, "Eso es Wq, un promedio sobre clientes. Falta aplicar Little."),
                (trace.L - 1, "El servidor no está ocupado todo el tiempo."),
            ],
            label="Lq",
        ),
    )


def _clockwork(slow: float = 2, fast: float = 5, customer: int = 5) -> Key:
    lag = 1 / slow - 1 / fast
    return Parts(
        Number(
            slow / fast,
            [(fast / slow, "La carga es λ/μ, no al revés.")],
            label="a) Utilización",
            probability=True,
        ),
        Number(
            slow / fast,
            [
                (slow / (fast - slow), "Esa fórmula es de M/M/1; aquí no hay azar."),
                (0, "Nadie espera, pero L cuenta también al paquete en servicio."),
            ],
            label="a) L",
            working="a",
        ),
        Number(
            1 / fast,
            [
                (1 / (fast - slow), "Esa fórmula es de M/M/1; aquí no hay azar."),
                (0, "Esa es la espera en cola; W incluye el servicio."),
            ],
            label="a) W (s)",
            working="b/2",
        ),
        Number(
            (customer - 1) * lag,
            [
                (customer * lag, "El primer paquete no espera: cuenta de nuevo los retrasos."),
                ((customer - 1) * lag + 1 / slow, "Esa es su estancia; se pide solo la espera."),
                ((customer - 1) / slow, "Ese es el instante en que empieza; resta su llegada."),
            ],
            label="b) Espera del quinto (s)",
        ),
    )


def _car_park(per_hour: float = 90, lost: float = 0.2, parked: float = 54) -> Key:
    admitted = per_hour * (1 - lost)
    return Number(
        60 * parked / admitted,
        [
            (60 * parked / per_hour, "Los coches rechazados no entran: usa la tasa efectiva."),
            (parked / admitted, "Eso son horas, y se piden minutos."),
            (60 * parked / (per_hour * lost), "Has usado la tasa de los coches rechazados."),
        ],
        label="Estancia media (min)",
    )


def _who_sees_what() -> Key:
    return Choice(
        "c",
        {
            "a": "Piensa en D/D/1: con citas regulares, nadie encuentra a nadie.",
            "b": "PASTA pone su condición a las llegadas, no al servicio.",
            "d": "Quien llega en grupo encuentra, además, a sus propios compañeros.",
        },
    )


def _time_average() -> Key:
    Times = Sequence[float]

    def exact(arrivals: Times, departures: Times, t: float) -> float:
        return float(np.sum(np.minimum(departures, t) - np.minimum(arrivals, t))) / t

    def whole_stays(arrivals: Times, departures: Times, t: float) -> float:
        return sum(d - a for a, d in zip(arrivals, departures, strict=True) if a <= t) / t

    def only_finished(arrivals: Times, departures: Times, t: float) -> float:
        return sum(d - a for a, d in zip(arrivals, departures, strict=True) if d <= t) / t

    def future_too(arrivals: Times, departures: Times, t: float) -> float:
        return float(np.sum(np.minimum(departures, t) - arrivals)) / t

    return Function(
        exact,
        [
            ([1, 2], [3, 6], 8),
            ([1, 2], [3, 6], 4),
            ([0, 1, 2, 7], [9, 1.5, 4, 8], 5),
            ([0.5, 0.6, 0.7], [3, 2, 1], 2.5),
        ],
        [
            (whole_stays, "Cuentas tiempo posterior a t de quienes siguen dentro."),
            (lambda a, d, t: (sum(d) - sum(a)) / t, "Solo cuenta lo que ocurre hasta t."),
            (only_finished, "Quienes siguen dentro en t también han aportado área."),
            (future_too, "Quien llega después de t no aporta nada, y tú le restas tiempo."),
            (lambda a, d, t: exact(a, d, t) * t, "Esa es el área: falta dividir entre t."),
        ],
    )


def _two_kinds(lam: float = 10, present: float = 30, mild: float = 0.8, stay: float = 1.5) -> Key:
    serious = present - lam * mild * stay
    return Parts(
        Number(
            serious / (lam * (1 - mild)),
            [
                (present / lam, "Esa es la estancia media de todos los pacientes juntos."),
                (serious / lam, "En la caja de los graves solo entran los graves."),
                (present / (lam * (1 - mild)), "No todos los presentes son graves."),
            ],
            label="a) Estancia de un grave (h)",
        ),
        Number(
            serious / present,
            [
                (1 - mild, "Esa es su fracción entre quienes llegan, no entre los presentes."),
                (1 - serious / present, "Esa es la fracción de los leves."),
            ],
            label="b) Fracción de graves",
            probability=True,
            working="2*a/30",
        ),
    )


KEYS: dict[str, Key] = {
    "5.1": _web_service(),
    "5.2": _notations(),
    "5.3": _ten_customers(),
    "5.4": _clockwork(),
    "5.5": _car_park(),
    "5.6": _who_sees_what(),
    "5.7": _time_average(),
    "5.8": _two_kinds(),
    "5.9": Proof(),
}
