"""Chapter 6: birth–death processes."""

import math
from collections.abc import Sequence

import numpy as np

from colas.birth_death import BirthDeath
from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.markov import MarkovChain
from colas.validation import Floats

Rates = Sequence[float]


def _law(birth: Rates, death: Rates) -> Floats:
    return np.asarray(BirthDeath(birth, death).pmf(range(len(birth) + 1)))


def _mean(birth: Rates, death: Rates) -> float:
    return BirthDeath(birth, death).L


def _admitted(birth: Rates, death: Rates) -> float:
    return float(np.dot(birth, _law(birth, death)[:-1]))


def _sojourn(birth: Rates, death: Rates) -> float:
    return _mean(birth, death) / _admitted(birth, death)


def _bakery(birth: Rates = (4, 3, 1), death: Rates = (2, 4, 6)) -> Key:
    empty, mean, ratios = _law(birth, death)[0], _mean(birth, death), np.divide(birth, death)
    return Parts(
        Number(
            empty,
            [
                (empty / (1 - empty), "En la suma falta el peso del estado 0."),
                (1 / (1 + ratios.sum()), "Cada peso acumula todos los cocientes anteriores."),
            ],
            label="a) Fracción sin encargos",
            probability=True,
        ),
        Number(
            mean,
            [(mean / empty, "Has usado los pesos sin normalizar.")],
            label="b) Encargos, de media",
            working="a*(2 + 2*1.5 + 3*0.25)",
        ),
        Number(
            _sojourn(birth, death),
            [
                (mean / birth[0], "Esa tasa de entrada solo vale con el obrador vacío."),
                (mean / float(np.mean(birth)), "Pondera cada tasa con la probabilidad del estado."),
            ],
            label="c) Tiempo en el obrador (días)",
            working="b/(4*a + 3*2*a + 1.5*a)",
        ),
    )


def _radio_link(up: float = 8, down: float = 2, hours: float = 2) -> Key:
    link = BirthDeath([1 / up], [1 / down])
    later, ever = link.distribution(hours, [1, 0])[1], 1 - math.exp(-hours / up)
    return Parts(
        Number(
            later,
            [
                (link.pmf(1), "Ese es el límite; todavía se nota que empezó funcionando."),
                (ever, "Puede caerse y recuperarse antes de que pasen las dos horas."),
                (link.pmf(1) * ever, "En el exponente va la suma de las dos tasas."),
            ],
            label="a) Caído a las 2 h",
            probability=True,
        ),
        Number(
            ever,
            [
                (later, "Cuentan también las caídas de las que ya se ha recuperado."),
                (1 - ever, "Esa es la probabilidad de que no se caiga."),
                (hours / up, "Tasa por tiempo solo aproxima la probabilidad en intervalos cortos."),
            ],
            label="b) Alguna caída",
            probability=True,
        ),
        Number(
            link.pmf(1),
            [
                (link.pmf(0), "Esa es la de que funcione. Las tasas son inversas de las medias."),
                (down / up, "Ese es el peso del estado; falta normalizar."),
            ],
            label="c) Caído al mes",
            probability=True,
        ),
    )


def _closing_time(inside: int = 4, service: float = 10, minutes: float = 25) -> Key:
    n, mean_served = np.arange(inside + 1), minutes / service
    law, parallel = (
        BirthDeath([0] * inside, servers / service).distribution(minutes, np.eye(inside + 1)[-1])
        for servers in (np.ones(inside), n[1:])
    )
    one_server = "Así saldría si los atendieran a todos a la vez, y solo hay una ventanilla."
    return Parts(
        Number(
            law[1],
            [
                (law[-2], "Esa es la probabilidad de que haya salido uno."),
                (parallel[1], one_server),
            ],
            label="a) Queda uno",
            probability=True,
        ),
        Number(
            law[0],
            [
                (
                    law[1] * mean_served / inside,
                    "El estado 0 no sigue la fórmula: de él no se sale.",
                ),
                (parallel[0], one_server),
            ],
            label="b) No queda ninguno",
            probability=True,
            working="1 - exp(-2.5)*(1 + 2.5 + 2.5^2/2) - a "
            "= 1 - exp(-2.5)*(1 + 2.5 + 2.5^2/2 + 2.5^3/6)",
        ),
        Number(
            float(n @ law),
            [
                (inside - mean_served, "Las salidas se detienen cuando no queda nadie."),
                (float(n @ parallel), one_server),
            ],
            label="c) Media",
            working="a + exp(-2.5)*(2*2.5^2/2 + 3*2.5 + 4)",
        ),
    )


def _satellites(launched: int = 6, needed: int = 4, life: float = 10, years: float = 5) -> Key:
    n = np.arange(launched + 1)
    law = BirthDeath([0] * launched, n[1:] / life).distribution(years, np.eye(launched + 1)[-1])
    return Parts(
        Number(
            law[needed:].sum(),
            [
                (law[needed], "También hay servicio si quedan más de cuatro."),
                (law[needed + 1 :].sum(), "Con cuatro satélites todavía hay servicio."),
            ],
            label="a) P(servicio)",
            probability=True,
            working="15*exp(-0.5)^4*(1 - exp(-0.5))^2 + 6*exp(-0.5)^5*(1 - exp(-0.5)) "
            "+ exp(-0.5)^6",
        ),
        Number(
            (life / n[needed:]).sum(),
            [
                ((life / n[needed + 1 :]).sum(), "Falta el tiempo que pasa con cuatro satélites."),
                ((life / n[1:]).sum(), "El servicio acaba antes de que falle el último."),
                (n[needed:].size * life / launched, "Con menos satélites, los fallos se espacian."),
            ],
            label="b) Duración (años)",
        ),
    )


def _juice_stall(lam: float = 30, mu: float = 15) -> Key:
    stall = BirthDeath(lambda n: lam / (n + 1), lambda n: mu)
    served = mu * (1 - stall.pmf(0))
    return Parts(
        Number(
            stall.pmf(0),
            [(1 - stall.pmf(0), "Esa es la fracción del tiempo en que trabaja.")],
            label="a) Fracción del tiempo libre",
            probability=True,
        ),
        Number(
            served,
            [
                (mu, "Ese sería su ritmo si nunca estuviera libre."),
                (lam / (stall.L + 1), "La tasa media no es la tasa en el estado medio."),
                (lam, "Esos son los que pasan por delante, y no todos se quedan."),
            ],
            label="b) Clientes por hora",
            working="15*(1 - a)",
        ),
        Number(
            60 * stall.L / served,
            [
                (stall.L / served, "Eso son horas; se piden minutos."),
                (60 * stall.L / lam, "En la ley de Little cuentan solo los que se quedan."),
                (60 * (stall.L + 1) / mu, "Los que se quedan suelen ver menos gente que la media."),
            ],
            label="c) Tiempo en el puesto (min)",
            working="2/b*60",
        ),
    )


def _diagnoses() -> Key:
    limit = "Los primeros estados no deciden. ¿A qué tiende el cociente entre dos pesos seguidos?"
    pairs = "No promedies las tasas: mira por cuánto se multiplica el peso cada dos pasos."
    return Parts(
        Choice("a", {"b": limit, "c": limit}, label="Proceso 1 (letra)"),
        Choice(
            "b",
            {
                "a": "Escribe los primeros pesos. ¿Tienen suma finita?",
                "c": "Que subir sea más probable que bajar no basta: estudia la segunda serie.",
            },
            label="Proceso 2 (letra)",
        ),
        Choice("c", {"a": pairs, "b": pairs}, label="Proceso 3 (letra)"),
    )


def _product_formula() -> Key:
    return Function(
        _sojourn,
        [([5, 2, 1], [1, 3, 4]), ([2], [5]), ([1, 4, 2, 6, 3], [2, 2, 7, 3, 5])],
        [
            (_mean, "Ese es el número medio de clientes; falta la ley de Little."),
            (lambda b, d: _mean(b, d) / b[0], "Divide entre la tasa efectiva, no entre λ₀."),
            (lambda b, d: _mean(b, d) / np.mean(b), "Pondera cada λₙ con su probabilidad."),
        ],
    )


def _heavy_tail(level: int = 99) -> Key:
    def at_least(n: int) -> float:
        """The weights 2/(k + 1) − 2/(k + 2) telescope, and add up to 2."""
        return 1 / (n + 1)

    series = "Escribe la serie de L. ¿Cómo decrecen sus términos?"
    return Parts(
        Number(
            1 - at_least(1),
            [(1, "En la suma falta el peso del estado 0.")],
            label="a) p₀",
            probability=True,
        ),
        Number(
            at_least(level),
            [
                (at_least(level) - at_least(level + 1), "Faltan los estados mayores que 99."),
                (at_least(level + 1), "El estado 99 también cuenta."),
                (2 * at_least(level), "Has sumado pesos; falta multiplicar por p₀."),
                (at_least(level - 1), "Has incluido el estado 98: mira qué término sobrevive."),
            ],
            label="b) P(N ≥ 99)",
            probability=True,
            working="2*a/100",
        ),
        Choice("c", {"a": series, "b": series}, label="c) L (letra)"),
    )


def _replicas(copies: int = 3, fail: float = 1, rebuild: float = 12) -> Key:
    birth = fail * np.arange(copies, 0, -1)
    rates = np.diag(birth, 1) + np.diag([rebuild] * (copies - 1) + [0], -1)
    # Looked at on the ticks of a Poisson clock, the process is a chain in discrete time.
    clock = copies * fail + rebuild
    P = rates / clock + np.diag(1 - rates.sum(axis=1) / clock)
    years = MarkovChain(P).mean_first_passage[:, copies] / clock
    lost = MarkovChain([np.eye(copies + 1)[0], *P[1:]]).absorption[1, copies]
    straight = float(np.prod(birth[1:] / (birth[1:] + rebuild)))
    return Parts(
        Number(
            lost,
            [(straight, "Ese es el camino directo; también puede ir y venir entre una y dos.")],
            label="a) P(perderlas todas)",
            probability=True,
        ),
        Number(
            years[0],
            [
                ((1 / birth).sum(), "Eso duraría si las copias no se reconstruyeran."),
                (years[-2], "Ese es el tiempo desde que queda una sola copia."),
                (years[1], "Hoy están las tres: falta el tiempo hasta el primer fallo."),
            ],
            label="b) Tiempo hasta perderlo (años)",
        ),
    )


KEYS: dict[str, Key] = {
    "6.1": _bakery(),
    "6.2": _radio_link(),
    "6.3": _closing_time(),
    "6.4": _satellites(),
    "6.5": _juice_stall(),
    "6.6": _diagnoses(),
    "6.7": _product_formula(),
    "6.8": _heavy_tail(),
    "6.9": _replicas(),
    "6.10": Proof(),
}
