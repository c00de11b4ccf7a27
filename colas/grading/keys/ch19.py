"""Chapter 19: TCP with random losses, and networks of connections."""

import math
from dataclasses import replace

from colas.distributions import Deterministic, Distribution, Empirical, Exponential, Uniform
from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.networks.tcp import TcpRandomLosses
from colas.networks.tcp_network import TcpFlow, TcpNetwork
from colas.simulation.tcp import replay_losses


def _rate(loss: float, rtt: float, shape: float = 1.5) -> float:
    return math.sqrt(shape / loss) / rtt


def _loss_by_loss(gaps: tuple[float, ...] = (4, 1, 3), rtt: float = 0.2, start: float = 12) -> Key:
    trace = replay_losses(gaps, rtt, window=start)
    halved_again = replay_losses(gaps, rtt, window=start / 2)
    return Parts(
        Number(
            trace.peaks[-1],
            [
                (trace.peaks[-1] / 2, "Esa es la ventana justo después de la pérdida."),
                (halved_again.peaks[-1], "La ventana inicial ya está reducida."),
                (start + sum(gaps) / rtt, "Cada pérdida reduce la ventana a la mitad."),
            ],
            label="a) Ventana (paquetes)",
        ),
        Number(
            trace.mean_window,
            [
                (trace.peaks.mean(), "Esa es la media de los picos, no la media en el tiempo."),
                ((trace.areas / trace.gaps).mean(), "Cada diente debe pesar lo que dura."),
            ],
            label="b) Ventana media",
            working="(4*22 + 18.5 + 3*(a - 7.5))/8",
        ),
    )


def _three_laws(rtt: float = 0.05, low: float = 1, high: float = 5) -> Key:
    def window(law: Distribution) -> float:
        return TcpRandomLosses(rtt, law).mean_window

    uniform = Uniform(low, high)
    mean = uniform.mean
    regular = window(Deterministic(mean))
    peak = (2 * mean / rtt, "Ese es el pico medio, no la media en el tiempo.")
    no_variance = (regular, "Falta el término de la variabilidad.")
    return Parts(
        Number(
            window(Exponential(mean=mean)),
            [no_variance, (window(Exponential(rate=mean)), "El tiempo medio es 1/λ, no λ.")],
            label="a) Exponenciales",
        ),
        Number(
            regular,
            [peak, (regular / rtt, "Ese es el caudal; se pide la ventana.")],
            label="b) Constantes",
        ),
        Number(
            window(uniform),
            [
                peak,
                no_variance,
                (
                    regular + uniform.variance / 2 * mean / rtt,
                    "C² es la varianza dividida entre el cuadrado de la media.",
                ),
            ],
            label="c) Uniformes",
        ),
    )


def _friendly_video(rtt: float = 0.08, loss: float = 0.0025, size: int = 1500) -> Key:
    packets, megabits = _rate(loss, rtt), 8 * size / 1e6
    return Number(
        packets * megabits,
        [
            (packets, "Eso son paquetes por segundo, y se piden Mbit/s."),
            (packets * megabits / 8, "Eso son megabytes por segundo."),
            (_rate(100 * loss, rtt) * megabits, "Pasa el porcentaje a tanto por uno."),
            (_rate(loss, rtt, 2) * megabits, "Ese factor de forma es el de Poisson."),
            (_rate(loss, rtt, 1) * megabits, "Falta el factor de forma."),
        ],
        label="Tasa (Mbit/s)",
    )


def _gigabit(rate: float = 100_000, rtt: float = 0.1) -> Key:
    packets, if_regular = ((rate * rtt) ** 2 / shape for shape in (2, 1.5))
    wrong_shape = "Has usado el factor de forma de las pérdidas regulares."
    return Parts(
        Number(
            packets / 1e6,
            [(if_regular / 1e6, wrong_shape), (packets, "Eso son paquetes, y se piden millones.")],
            label="a) Millones de paquetes",
        ),
        Number(
            packets / rate,
            [
                (if_regular / rate, wrong_shape),
                (packets / rate / rtt, "Eso son rondas, y se piden segundos."),
            ],
            label="b) Tiempo entre pérdidas (s)",
            working="10*a",
        ),
    )


def _shuffled() -> Key:
    return Choice(
        "c",
        {
            "a": "Los tiempos son los mismos, pero el área de un diente depende de los anteriores.",
            "b": "Toma medias en la recurrencia de los picos: ¿interviene el orden?",
            "d": "¿Con qué signo entran las covarianzas en el factor de forma?",
        },
    )


def _spells(short: float = 1, long: float = 7, stay: float = 0.8, rtt: float = 0.2) -> Key:
    law, memory = Empirical([short, long]), 2 * stay - 1
    covariance = law.variance * memory
    independent = TcpRandomLosses(rtt, law)
    correlated = replace(independent, autocovariance=lambda k: law.variance * memory**k)
    return Parts(
        Number(
            covariance,
            [
                (covariance + law.mean**2, "Falta restar el cuadrado de la media."),
                (covariance / law.mean**2, "Esa es la covarianza normalizada."),
                (law.variance * stay, "Al cambiar de valor, el producto es negativo, no cero."),
            ],
            label="a) Covarianza (s²)",
        ),
        Number(
            correlated.mean_window,
            [
                (independent.mean_window, "Esa sería con tiempos independientes."),
                (
                    independent.mean_window + covariance / (2 * law.mean * rtt),
                    "Has sumado solo la primera covarianza; faltan las demás.",
                ),
            ],
            label="b) Ventana media",
            working="(1.5 + 9/32 + a/32/0.7)*20",
        ),
    )


def _one_link() -> Key:
    def loss(mu: float, n: int, rtt: float) -> float:
        return float(TcpNetwork([mu], [TcpFlow([0], n, rtt)]).loss_probability[0])

    return Function(
        loss,
        [(1000, 20, 0.1), (5000, 8, 0.05), (400, 3, 0.2), (20_000, 50, 0.03)],
        [
            (
                lambda mu, n, rtt: 1.5 * (n / (mu * rtt)) ** 2,
                "Esa es la aproximación: lo que se pierde no sale del enlace.",
            ),
            (lambda mu, n, rtt: math.sqrt(loss(mu, n, rtt)), "Eso es √p: falta el cuadrado."),
            (lambda mu, n, rtt: loss(mu * math.sqrt(1.5), n, rtt), "Falta el factor de forma."),
        ],
    )


def _step(bandwidth: float = 5000, loss: float = 0.04, step: float = 5e-5) -> Key:
    slope = bandwidth * (1 + loss) / (2 * loss * (1 - loss))
    return Parts(
        Number(
            2e6 / slope,
            [
                (4e6 * loss / bandwidth, "Esa es la aproximación para p pequeña."),
                (1e6 / slope, "Ese es el paso más rápido; aún se converge con otros mayores."),
                (2 / slope, "Ese es el paso; exprésalo en millonésimas."),
            ],
            label="a) Paso máximo (millonésimas)",
            limit="max",
        ),
        Number(
            1 - step * slope,
            [
                (step * slope - 1, "Revisa el signo: ¿a qué lado del equilibrio se cae?"),
                (-step * slope, "Esa es la corrección; falta sumarle el error que ya había."),
            ],
            label="b) Factor",
            working="1 - 100/a",
        ),
    )


def _backwards(first: float = 0.03, second: float = 0.04) -> Key:
    far, near = TcpFlow([0, 1], 6, 0.15), TcpFlow([1], 4, 0.05)
    kappa = 1 - (1 - first) * (1 - second)
    sent_far = far.connections * _rate(kappa, far.rtt)
    sent_near = near.connections * _rate(second, near.rtt)
    between = sent_far * (1 - first)
    what_leaves = "La capacidad es lo que sale del enlace, descontadas sus pérdidas."
    return Parts(
        Number(
            kappa,
            [
                (first + second, "Un paquete perdido en el primer enlace no llega al segundo."),
                (1 - kappa, "Esa es la probabilidad de que llegue."),
            ],
            label="a) P(perderse)",
            probability=True,
        ),
        Number(
            between,
            [
                (sent_far, what_leaves),
                (sent_far * (1 - kappa), "Lo que se pierde en el enlace 1 sí ha salido del 0."),
                (
                    far.connections * _rate(first, far.rtt) * (1 - first),
                    "Una conexión reacciona a las pérdidas de todo su camino.",
                ),
            ],
            label="b) Enlace 0 (paquetes/s)",
            working="6*(sqrt(1.5/a)/0.15)*0.97",
        ),
        Number(
            (between + sent_near) * (1 - second),
            [
                (between + sent_near, what_leaves),
                (sent_near * (1 - second), "Faltan las conexiones lejanas."),
            ],
            label="c) Enlace 1 (paquetes/s)",
            working="(b + 4*(sqrt(1.5/0.04)/0.05))*0.96",
        ),
    )


KEYS: dict[str, Key] = {
    "19.1": _loss_by_loss(),
    "19.2": _three_laws(),
    "19.3": _friendly_video(),
    "19.4": _gigabit(),
    "19.5": _shuffled(),
    "19.6": _spells(),
    "19.7": _one_link(),
    "19.8": _step(),
    "19.9": _backwards(),
    "19.10": Proof(),
}
