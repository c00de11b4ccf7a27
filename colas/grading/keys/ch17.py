"""Chapter 17: FDMA, TDMA and ALOHA."""

import math
from itertools import count

from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.networks.access import FDMA, TDMA
from colas.networks.aloha import Aloha

PURE, SLOTTED = Aloha(), Aloha(slotted=True)


def _bands_or_turns(stations: int = 20, each: float = 15, seconds: float = 8 * 250 / 1e6) -> Key:
    lam, ms = stations * each * seconds, 1000 * seconds

    def delay(kind: type[FDMA | TDMA], other: tuple[float, str]) -> Number:
        channel = kind(lam, stations)
        return Number(
            ms * channel.W,
            [
                other,
                (ms * channel.Wq, "Esa es la espera; falta la transmisión."),
                (channel.W, "Eso son unidades de tiempo. ¿Cuántos milisegundos dura cada una?"),
                (ms * kind(lam / stations, stations).W, "λ es la carga de todas las estaciones."),
                (ms / 8 * kind(lam / 8, stations).W, "El tamaño está en bytes, no en bits."),
            ],
            label=f"{'a' if kind is FDMA else 'b'}) {channel.name} (ms)",
        )

    fdma = FDMA(lam, stations)
    return Parts(
        delay(FDMA, (ms * (fdma.Wq + 1), "En una banda estrecha, el paquete tarda más en salir.")),
        delay(TDMA, (ms * (fdma.Wq + 1), "Falta la espera hasta el turno de la estación.")),
    )


def _near_saturation() -> Key:
    return Choice(
        "b",
        {
            "a": "Los dos retardos crecen, pero compara los términos que dependen de λ.",
            "c": "Eso le pasa a la diferencia relativa. Aquí se pide la resta.",
            "d": "Quién gana depende del número de fuentes. Resta las dos fórmulas.",
        },
    )


def _meters(load: float = 480 / 9600 / 60) -> Key:
    pure, slotted = (math.floor(model.max_throughput / load) for model in (PURE, SLOTTED))
    too_many = "Con ese número ya se supera el máximo: redondea hacia abajo."
    attempts = "Has usado la mejor tasa de intentos, G, que incluye las repeticiones."
    return Parts(
        Number(
            pure,
            [
                (pure + 1, too_many),
                (math.floor(0.193 / load), "El 0.193 de los apuntes es una errata: halla 1/(2e)."),
                (round(0.18 / load), "Has redondeado demasiado el caudal máximo."),
                (round(PURE.best_load / load), attempts),
                (slotted, "Sin ranuras, el periodo vulnerable dura el doble."),
            ],
            label="a) ALOHA puro",
            whole=True,
        ),
        Number(
            slotted,
            [
                (slotted + 1, too_many),
                (2 * pure, "Duplica el caudal antes de redondear, no después."),
                (round(0.36 / load), "Has redondeado demasiado el caudal máximo."),
                (round(SLOTTED.best_load / load), attempts),
            ],
            label="b) ALOHA ranurado",
            whole=True,
        ),
    )


def _listening(idle: float = 0.2) -> Key:
    load = -math.log(idle)
    good = SLOTTED.throughput_at(load)
    return Parts(
        Number(
            good,
            [
                (load, "Esa es la tasa de intentos, G. ¿Cuántos tienen éxito?"),
                (1 - idle, "No todas las ranuras ocupadas llevan un paquete sano."),
                (PURE.throughput_at(load), "Esa es la fórmula de ALOHA puro."),
            ],
            label="a) Caudal",
        ),
        Number(
            1 - idle - good,
            [
                (1 - idle, "Esa es la fracción de los intentos que chocan, no de las ranuras."),
                (1 - good, "Has contado también las ranuras vacías."),
            ],
            label="b) Ranuras con colisión",
            probability=True,
            working="0.8 - a",
        ),
        Choice(
            "a",
            {
                "b": "Eso ocurre a la izquierda de la cima. Compara tu G con la mejor.",
                "c": "La curva solo es plana en la cima. Compara tu G con la mejor.",
            },
            label="c) El caudal (letra)",
        ),
    )


def _most_terminals(each: float = 0.01, deadline: float = 50) -> Key:
    stable = range(1, round(1 / each))

    def most(kind: type[FDMA | TDMA]) -> int:
        return max(m for m in stable if deadline >= kind(each * m, m).W)

    return Number(
        most(TDMA),
        [
            (most(TDMA) + 1, "Te pasas por poco: cuenta la transmisión y redondea hacia abajo."),
            (most(FDMA), "Has usado el retardo de FDMA."),
            (stable[-1], "Con esos el canal es estable, pero no cumple el plazo."),
            (2 * (deadline - 1), "Solo has contado la espera del turno; también hay cola."),
        ],
        label="Terminales",
        whole=True,
    )


def _transmissions() -> Key:
    return Function(
        lambda lam: PURE.equilibria(lam)[0] / lam,
        [(0.02,), (0.1,), (0.15,), (0.18,)],
        [
            (lambda lam: PURE.equilibria(lam)[0], "Eso es G₁: intentos por unidad de tiempo."),
            (lambda lam: PURE.equilibria(lam)[0] / lam - 1, "Cuenta también el primer intento."),
            (lambda lam: PURE.equilibria(lam)[1] / lam, "Has encontrado el otro equilibrio, G₂."),
            (lambda lam: SLOTTED.equilibria(lam)[0] / lam, "Eso vale con ranuras; aquí no hay."),
            (lambda lam: math.exp(2 * lam), "También se choca con los reintentos: G no es λ."),
        ],
    )


def _tipping_point(lam: float = 0.2, retry: float = 0.15, backlog: int = 10) -> Key:
    drift = SLOTTED.drift(backlog, lam, retry)
    first = next(n for n in count(backlog + 1) if SLOTTED.drift(n, lam, retry) > 0)
    new_alone = lam * math.exp(-lam) * (1 - retry) ** backlog
    return Parts(
        Number(
            drift,
            [
                (-drift, "Revisa el signo: la deriva es lo que entra menos lo que sale."),
                (lam - drift, "Esa es la probabilidad de éxito; falta compararla con λ."),
                (lam - SLOTTED.throughput_at(lam + backlog * retry), "Esa es la aproximada."),
                (drift + new_alone, "También hay éxito si va un paquete nuevo y nadie reintenta."),
            ],
            label="a) Deriva",
            working="0.2 - (0.2*exp(-0.2)*0.85^10 + exp(-0.2)*1.5*0.85^9)",
        ),
        Number(
            first,
            [(first - 1, "Con ese número la deriva todavía es negativa.")],
            label="b) Pendientes",
            whole=True,
        ),
    )


def _modest_receiver(load: float = 1) -> Key:
    any_number = "Ese es el receptor del capítulo; este no soporta dos rivales débiles."

    def throughput(slotted: bool, label: str) -> Number:
        rivals, plain = load * (1 if slotted else 2), Aloha(slotted).throughput_at(load)
        return Number(
            plain * (1 + rivals / 4),
            [
                (plain, "Ese es el caudal sin captura."),
                (Aloha(slotted, capture=True).throughput_at(load), any_number),
                (plain * (1 + rivals / 2), "No basta con ser fuerte: el rival debe ser débil."),
            ],
            label=label,
        )

    return Parts(
        throughput(True, "a) Ranurado"),
        throughput(False, "b) Puro"),
        Number(
            math.sqrt(5) - 1,  # the positive root of 1 − G/2 − G²/4
            [
                (SLOTTED.best_load, "La captura desplaza la cima: deriva la nueva fórmula."),
                (Aloha(slotted=True, capture=True).best_load, any_number),
            ],
            label="c) Mejor G",
        ),
    )


KEYS: dict[str, Key] = {
    "17.1": _bands_or_turns(),
    "17.2": _near_saturation(),
    "17.3": _meters(),
    "17.4": _listening(),
    "17.5": _most_terminals(),
    "17.6": _transmissions(),
    "17.7": _tipping_point(),
    "17.8": _modest_receiver(),
    "17.9": Proof(),
}
