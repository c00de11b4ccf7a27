"""Chapter 2: the Poisson process."""

import math

import numpy as np

from colas.distributions import Exponential
from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.processes import BinomialProcess, PoissonProcess


def _mail(per_hour: float = 90, minutes: float = 2, exactly: int = 4, least: int = 2) -> Key:
    mail = PoissonProcess(per_hour / 60)
    one_minute = "Has contado un solo minuto: la media de la ley es λt."
    return Parts(
        Number(
            mail.pmf(exactly, minutes),
            [
                (mail.pmf(exactly, 1), one_minute),
                (mail.cdf(exactly, minutes), "Esa es la probabilidad de cuatro o menos."),
            ],
            label="a) P(exactamente cuatro)",
            probability=True,
        ),
        Number(
            mail.sf(least - 1, minutes),
            [
                (mail.sf(least, minutes), "«Al menos dos» incluye el caso de exactamente dos."),
                (mail.cdf(least - 1, minutes), "Esa es la del suceso contrario."),
                (mail.sf(least - 1, 1), one_minute),
                (mail.pmf(least, minutes), "Esa es la de exactamente dos; también valen más."),
            ],
            label="b) P(al menos dos)",
            probability=True,
        ),
    )


def _slots(lam: float = 5, slot: float = 0.1, t: float = 10, n: int = 50, quiet: float = 5) -> Key:
    coins, limit = BinomialProcess(lam * slot, slot), PoissonProcess(lam)
    not_poisson = "Eso vale para el proceso de Poisson, y estas ranuras no son tan cortas."
    return Parts(
        Number(
            coins.pmf(n, t),
            [(limit.pmf(n, t), not_poisson), (coins.cdf(n, t), "Esa es la de 50 o menos.")],
            label="a) P(exactamente 50)",
            probability=True,
        ),
        Number(
            coins.variance(t),
            [
                (limit.variance(t), not_poisson),
                (math.sqrt(coins.variance(t)), "Esa es la desviación típica."),
            ],
            label="b) Varianza",
        ),
        Number(
            coins.pmf(0, quiet),
            [
                (limit.pmf(0, quiet), not_poisson),
                (coins.pmf(0, t), "Solo tienen que quedar vacías las ranuras de los últimos 5 s."),
            ],
            label="c) P(nadie en 5 s)",
            probability=True,
        ),
    )


def _percentile() -> Key:
    def first_reaching(process: BinomialProcess | PoissonProcess, m: int, u: float) -> int:
        return int(np.sum(process.cdf(np.arange(m + 1), m) < u))

    def percentile(m: int, p: float, u: float) -> int:
        return first_reaching(BinomialProcess(p), m, u)

    return Function(
        percentile,
        [(100, 0.5, 0.95), (100, 0.5, 0.05), (20, 0.1, 0.5), (10, 0.02, 0.5), (3, 0.9, 0.99)],
        [
            (
                lambda m, p, u: percentile(m, p, u) - 1,
                "Te detienes un paso antes: la probabilidad acumulada tiene que alcanzar u.",
            ),
            (
                lambda m, p, u: percentile(m, p, u) + 1,
                "Te pasas en uno: «n o menos» incluye a n, y la cuenta empieza en cero.",
            ),
        ],
    )


def _taxi(mean: float = 8, waited: float = 5, total: float = 15) -> Key:
    gap = Exponential(mean=mean)
    return Parts(
        Number(
            gap.residual().mean,
            [
                (mean - waited, "Eso valdría con un horario fijo. La exponencial no recuerda."),
                (mean + waited, "Esa es la espera total; se pide solo lo que falta."),
                (mean / 2, "Esa es la espera de quien llega al azar a un servicio puntual."),
            ],
            label="a) Lo que falta (min)",
        ),
        Number(
            gap.sf(total) / gap.sf(waited),
            [
                (gap.sf(total), "Falta condicionar a los minutos que ya has esperado."),
                (gap.cdf(total - waited), "Esa es la probabilidad de que no pase de 15."),
            ],
            label="b) P(total > 15 min)",
            probability=True,
            working="exp(-10/8) = exp(-15/8)/exp(-5/8)",
        ),
    )


def _firewall(wired: float = 30, radio: float = 50, share: float = 0.15, passed: int = 100) -> Key:
    both = PoissonProcess(wired).merge(PoissonProcess(radio))
    inspected, _ = both.split([share, 1 - share])
    independent = "Has supuesto que una rama informa sobre la otra. Repasa el reparto al azar."
    return Parts(
        Number(
            1000 * inspected.interarrival.mean,
            [
                (1000 * both.interarrival.mean, "Ese es el hueco entre paquetes cualesquiera."),
                (inspected.interarrival.mean, "Eso son segundos, y se piden milisegundos."),
            ],
            label="a) Hueco medio (ms)",
        ),
        Number(
            wired / both.lam,
            [
                (share * wired / both.lam, "Ya sabes que el paquete es de los inspeccionados."),
                (wired / radio, "Compara la tasa del cable con la total, no con la otra."),
            ],
            label="b) P(cable)",
            probability=True,
        ),
        Number(
            inspected.mean(1),
            [(passed * share / (1 - share), independent), (passed * share, independent)],
            label="c) Inspeccionados",
            working="1000/a",
        ),
    )


def _untimed_log(n: int = 5, minutes: float = 60, early: float = 20, k: int = 2) -> Key:
    share = early / minutes
    return Parts(
        Number(
            BinomialProcess(share).pmf(k, n),
            [
                (PoissonProcess(n).pmf(k, share), "Con el total conocido, ya no es de Poisson."),
                (share**k * (1 - share) ** (n - k), "Falta elegir cuáles son los dos pacientes."),
            ],
            label="a) P(dos antes de las 9:20)",
            probability=True,
        ),
        Number(
            minutes / (n + 1),
            [
                (minutes / n, "¿En cuántos trozos parten la hora cinco llegadas?"),
                (minutes / 2, "Esa es la media de un paciente cualquiera, no la del primero."),
            ],
            label="b) Llegada del primero (min)",
        ),
    )


def _which_is_poisson() -> Key:
    return Choice(
        "b",
        {
            "a": "Elegir por turno no es elegir al azar: cada hueco suma diez exponenciales.",
            "c": "La unión exige flujos independientes, y aquí cada paquete anuncia su copia.",
            "d": "¿Puede ese flujo tener huecos muy cortos? ¿Y uno de Poisson?",
        },
    )


def _overlap(lam: float = 0.8, count: int = 2) -> Key:
    sensor = PoissonProcess(lam)
    shared = np.arange(count + 1)
    cases = sensor.pmf(shared, 1) * sensor.pmf(count - shared, 1) ** 2
    return Number(
        float(cases.sum()),
        [
            (sensor.pmf(count, 2) ** 2, "Las ventanas comparten un minuto: son dependientes."),
            (sensor.pmf(count, 2), "Esa es la probabilidad de una sola de las dos condiciones."),
            (float(cases[1]), "Ese es el caso de un aviso en cada minuto, pero hay otros."),
            (float(cases[1:].sum()), "Falta el caso en que el minuto central queda vacío."),
        ],
        label="Probabilidad",
        probability=True,
    )


def _two_rates(high: float = 9, low: float = 1, busy_hours: float = 6) -> Key:
    rates, weights = np.array([high, low]), np.array([busy_hours, 24 - busy_hours]) / 24
    mean = float(weights @ rates)
    spread = float(weights @ (rates - mean) ** 2)
    return Parts(
        Number(
            float(weights @ np.exp(-rates)),
            [
                (math.exp(-mean), "Has promediado las tasas; promedia las probabilidades."),
                (float(np.exp(-rates).mean()), "Las dos franjas no duran lo mismo."),
            ],
            label="a) P(ninguna)",
            probability=True,
        ),
        Number(
            1 + spread / mean,
            [
                (1, "Así es dentro de cada franja, pero la tasa también varía."),
                (spread / mean, "Falta la varianza que hay dentro de cada franja."),
                (mean + spread, "Esa es la varianza; falta dividir entre la media."),
            ],
            label="b) Índice de dispersión",
        ),
    )


KEYS: dict[str, Key] = {
    "2.1": _mail(),
    "2.2": _slots(),
    "2.3": _percentile(),
    "2.4": _taxi(),
    "2.5": _firewall(),
    "2.6": _untimed_log(),
    "2.7": _which_is_poisson(),
    "2.8": _overlap(),
    "2.9": _two_rates(),
    "2.10": Proof(),
    "2.11": Proof(),
}
