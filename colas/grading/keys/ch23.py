"""Chapter 23: the busy hour, overflow, multirate links and a rate that changes."""

import math
from collections.abc import Sequence
from itertools import count

from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.queues.erlang import erlang_b, erlang_b_load
from colas.queues.sizing import min_servers
from colas.queues.teletraffic import multirate_blocking, overflow


def _lines(load: float, blocking: float) -> int:
    return min_servers(load, 1, blocking=blocking)


def _busy_hour(
    quarters: Sequence[int] = (52, 61, 70, 78, 82, 74, 66, 55),
    seconds: float = 150,
    target: float = 0.01,
) -> Key:
    hours = [sum(quarters[i : i + 4]) * seconds / 3600 for i in range(len(quarters) - 3)]
    load, by_the_clock, mean = max(hours), max(hours[::4]), (hours[0] + hours[-1]) / 2
    return Parts(
        Number(
            load,
            [
                (by_the_clock, "La hora cargada no tiene por qué empezar en punto."),
                (mean, "Esa es la media de las dos horas, no la hora cargada."),
                (4 * max(quarters) * seconds / 3600, "Suma cuatro cuartos seguidos, no uno solo."),
                (60 * load, "La duración está en segundos, y una hora tiene 3600."),
            ],
            label="a) Tráfico ofrecido (erlangs)",
        ),
        Number(
            _lines(load, target),
            [
                (_lines(load, target) - 1, "Esa fila de la tabla aún no llega a tu tráfico."),
                (math.ceil(load), "Con tantas líneas como erlangs se pierde mucho más."),
                (min_servers(load, 1, prob_wait=target), "Esa es la tabla de Erlang C."),
            ],
            label="b) Líneas necesarias",
            whole=True,
        ),
    )


def _hunting(per_hour: float = 45, minutes: float = 4, lines: int = 4) -> Key:
    load = per_hour * minutes / 60
    lost, before = erlang_b(load, lines), erlang_b(load, lines - 1)
    return Parts(
        Number(
            load * (1 - lost),
            [
                (load, "Ese es el ofrecido: una parte no entra."),
                (load * lost, "Ese es el tráfico perdido."),
            ],
            label="a) Tráfico cursado (erlangs)",
        ),
        Number(
            per_hour * lost,
            [
                (lost, "Esa es la fracción perdida; se piden llamadas por hora."),
                (load * lost, "Eso son erlangs; se piden llamadas por hora."),
            ],
            label="b) Llamadas perdidas por hora",
        ),
        Number(
            load * (before - lost),
            [
                (load * (1 - lost) / lines, "Esa es la media de las líneas, y no trabajan igual."),
                (before - lost, "Esa es la fracción de las llamadas que atiende."),
                (lost, "La última puede estar ocupada aunque otra ya se haya liberado."),
            ],
            label="c) Ocupación de la cuarta línea",
            probability=True,
        ),
    )


def _two_lines(load: float = 2, lines: int = 2) -> Key:
    mean, variance = overflow(load, lines)
    return Parts(
        Number(
            mean,
            [
                (mean / load, "Ese es el bloqueo; falta pasarlo a erlangs."),
                (load - mean, "Ese es el tráfico cursado."),
            ],
            label="a) Media del desbordamiento (erlangs)",
        ),
        Number(
            variance,
            [
                (mean, "La varianza solo es igual a la media en un tráfico de Poisson."),
                (variance / mean, "Ese es el factor de pico: falta multiplicar por la media."),
            ],
            label="b) Varianza del desbordamiento",
            working="a*(1 - a + 2/(1 + a))",
        ),
        Choice(
            "c",
            {
                "a": "Lo que desborda llega a rachas, y las rachas no ayudan.",
                "b": "Erlang B supone llegadas de Poisson. Compara la varianza con la media.",
            },
            label="c) Bloqueo del segundo grupo",
        ),
    )


def _two_qualities(
    loads: tuple[float, float] = (60 * 3 / 60, 6 * 10 / 60),
    sizes: tuple[int, int] = (1, 2),
    units: int = 5,
    mbits_per_unit: float = 2,
) -> Key:
    narrow, wide = multirate_blocking(loads, sizes, units)
    offered = [load * size for load, size in zip(loads, sizes, strict=True)]
    busy = offered[0] * (1 - narrow) + offered[1] * (1 - wide)
    return Parts(
        Number(
            narrow,
            [
                (erlang_b(sum(offered), units), "Erlang B no vale: hay dos tamaños de llamada."),
                (erlang_b(loads[0], units), "Las sesiones de alta calidad también ocupan sitio."),
            ],
            label="a) Bloqueo en calidad normal",
            probability=True,
        ),
        Number(
            wide,
            [
                (narrow, "Una sesión ancha tampoco cabe si queda una sola unidad."),
                (wide - narrow, "Falta el estado con el enlace lleno."),
            ],
            label="b) Bloqueo en alta calidad",
            probability=True,
        ),
        Number(
            mbits_per_unit * busy,
            [
                (busy, "Eso son unidades de capacidad; pásalas a Mbit/s."),
                (mbits_per_unit * sum(offered), "Eso es lo ofrecido, y una parte se pierde."),
            ],
            label="c) Ocupación media (Mbit/s)",
            working="6*(1 - a) + 4*(1 - b)",
        ),
    )


def _final_route(
    overflows: Sequence[tuple[float, float]] = ((3, 7), (2, 5)),
    direct: float = 5,
    target: float = 0.02,
) -> Key:
    mean = direct + sum(m for m, _ in overflows)
    variance = direct + sum(v for _, v in overflows)
    peakedness = variance / mean
    above = _lines(mean / peakedness, target)
    low, high = erlang_b_load(above - 1, target), erlang_b_load(above, target)
    groups = above - 1 + (mean / peakedness - low) / (high - low)
    return Parts(
        Number(
            peakedness,
            [
                ((variance - direct) / mean, "El tráfico de Poisson también tiene varianza."),
                ((variance - direct) / (mean - direct), "Falta el tráfico directo."),
                (1 / peakedness, "Es la varianza entre la media, y no al revés."),
            ],
            label="a) Factor de pico",
        ),
        Number(
            _lines(mean, target),
            [(_lines(mean, target) - 1, "Esa fila de la tabla aún no llega a tu tráfico.")],
            label="b) Líneas según Erlang B",
            whole=True,
        ),
        Number(
            math.ceil(peakedness * groups),
            [
                (above, "Has dividido el tráfico entre z: falta multiplicar las líneas por z."),
                (math.ceil(peakedness * above), "Interpola en la tabla, y redondea solo al final."),
                (math.floor(peakedness * groups), "Redondea hacia arriba, o no se cumple."),
            ],
            label="c) Líneas según Hayward",
            whole=True,
        ),
    )


def _after_the_rush(
    start: float = 4,
    rush: float = 40,
    calm: float = 12,
    minutes: float = 30,
    target: float = 0.1,
) -> Key:
    mu = 60 / minutes

    def after(busy: float, lam: float, hours: float) -> float:
        return lam / mu + (busy - lam / mu) * math.exp(-mu * hours)

    def staff(load: float) -> int:
        return min_servers(load, 1, prob_wait=target)

    peak = after(start, rush, 1)
    return Parts(
        Number(
            peak,
            [
                (rush / mu, "Ese es el tráfico, y la ocupación aún no lo ha alcanzado."),
                (after(0, rush, 1), "A las 9 la sala no estaba vacía."),
                (after(start, rush, 1 / mu**2), "En el exponente va μ, no la duración media."),
            ],
            label="a) Ocupación a las 10:00",
        ),
        Number(
            after(peak, calm, 0.5),
            [
                (calm / mu, "Ese es el tráfico; aún queda gente de la hora anterior."),
                (after(rush / mu, calm, 0.5), "Parte de la ocupación de las 10, no del tráfico."),
                (after(peak, calm, 1), "Solo ha pasado media hora."),
            ],
            label="b) Ocupación a las 10:30",
            working="6 + (a - 6)*exp(-1)",
        ),
        Number(
            staff(calm / mu),
            [
                (staff(calm / mu) - 1, "Esa fila de la tabla se queda corta por muy poco."),
                (staff(calm), "En la tabla se entra con erlangs, no con llegadas por hora."),
            ],
            label="c) Puestos hora a hora",
            whole=True,
        ),
        Number(
            staff(peak),
            [
                (staff(after(peak, calm, 1)), "La ocupación baja: su máximo está al principio."),
                (
                    staff(rush / mu),
                    "Entra con la ocupación, no con el tráfico de la hora anterior.",
                ),
            ],
            label="d) Puestos según la ocupación",
            whole=True,
        ),
    )


def _own_recursion() -> Key:
    def blocking(loads: list[float], sizes: list[int], units: int) -> list[float]:
        return [float(share) for share in multirate_blocking(loads, sizes, units)]

    def full_link(loads: list[float], sizes: list[int], units: int) -> list[float]:
        return [blocking([*loads, 0], [*sizes, 1], units)[-1]] * len(loads)

    def without_sizes(loads: list[float], sizes: list[int], units: int) -> list[float]:
        return blocking([a / b for a, b in zip(loads, sizes, strict=True)], sizes, units)

    return Function(
        blocking,
        [([1, 1], [1, 2], 2), ([3], [1], 5), ([4, 1], [2, 5], 13), ([30, 6, 2], [1, 4, 10], 90)],
        [
            (full_link, "Una llamada ancha se pierde también sin que el enlace esté lleno."),
            (without_sizes, "En la recurrencia, cada tráfico va multiplicado por su tamaño."),
        ],
    )


def _equivalent_group(
    offices: Sequence[tuple[float, int]] = ((3, 3), (2, 2)), target: float = 0.05
) -> Key:
    shed = [overflow(load, lines) for load, lines in offices]
    mean, variance = sum(m for m, _ in shed), sum(v for _, v in shed)
    z = variance / mean
    ratio, rapp = (mean + z) / (mean + z - 1), variance + 3 * z * (z - 1)
    lines = round(rapp * ratio - mean - 1)
    load = (lines + mean + 1) / ratio
    shared = next(k for k in count() if load * erlang_b(load, lines + k) <= target * mean)
    return Parts(
        Number(
            z,
            [
                (sum(v / m for m, v in shed), "Se suman medias y varianzas, no factores de pico."),
                (variance, "Esa es la varianza; falta dividir entre la media."),
            ],
            label="a) Factor de pico",
        ),
        Number(
            lines,
            [(sum(c for _, c in offices), "El grupo equivalente no es la suma de los reales.")],
            label="b) Líneas del grupo equivalente",
            whole=True,
        ),
        Number(
            load,
            [
                (rapp, "Ese es el valor de Rapp: recalcúlalo con las líneas ya redondeadas."),
                (sum(a for a, _ in offices), "El tráfico equivalente no es la suma de los reales."),
            ],
            label="c) Tráfico equivalente (erlangs)",
            working="(b + 2.838462)*(0.838462 + a)/(1.838462 + a)",
        ),
        Number(
            shared,
            [
                (lines + shared, "Descuenta las líneas del grupo ficticio."),
                (
                    _lines(mean, target),
                    "El objetivo se refiere a lo que desborda, que va a rachas.",
                ),
            ],
            label="d) Líneas del grupo común",
            whole=True,
        ),
    )


def _daily_cycle(mean: float = 6, swing: float = 4, hours: float = 4) -> Key:
    omega, mu = 2 * math.pi / 24, 1 / hours
    amplitude, stationary = swing / math.hypot(mu, omega), (mean + swing) * hours
    peak = mean * hours + amplitude
    return Parts(
        Number(
            math.atan(omega / mu) / omega,
            [
                (hours, "El retraso solo es un servicio medio si este es muy corto."),
                (math.atan(omega / mu), "Eso es un ángulo: divídelo entre ω."),
                (math.degrees(math.atan(omega / mu)) / omega, "Pon la calculadora en radianes."),
            ],
            label="a) Retraso de la punta (h)",
        ),
        Number(
            peak,
            [
                (stationary, "Esa es la aproximación estacionaria."),
                (amplitude, "Esa es la amplitud; falta la ocupación media."),
            ],
            label="b) Punta con estancias exponenciales",
        ),
        Number(
            mean * hours + 2 * swing / omega * math.sin(omega * hours / 2),
            [
                (peak, "Cuando la tasa cambia, la ley de la estancia sí importa."),
                (stationary, "La tasa no se mantiene en su máximo durante toda una estancia."),
            ],
            label="c) Punta con estancias fijas",
        ),
    )


KEYS: dict[str, Key] = {
    "23.1": _busy_hour(),
    "23.2": _hunting(),
    "23.3": _two_lines(),
    "23.4": _two_qualities(),
    "23.5": _final_route(),
    "23.6": _after_the_rush(),
    "23.7": _own_recursion(),
    "23.8": _equivalent_group(),
    "23.9": _daily_cycle(),
    "23.10": Proof(),
}
