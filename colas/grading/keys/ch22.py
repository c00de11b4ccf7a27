"""Chapter 22: chains built from a statement."""

import math

from colas.birth_death import BirthDeath
from colas.distributions import Discrete, Erlang, Exponential
from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.markov import ContinuousChain
from colas.markov.rules import State
from colas.queues import MM1, BatchArrivals, FinitePopulation, GGc, MMc

Moves = list[tuple[State, float]]
HOURS = "Eso son horas, y se piden minutos."
ADMITTED = "En la ley de Little va la tasa de los que entran."


def _petrol_station(
    lam: float = 15, mu: float = 12, stay: tuple[float, ...] = (1, 0.8, 0.5)
) -> Key:
    full = len(stay)
    station, patient = BirthDeath([lam * s for s in stay], [mu] * full), MMc(lam, mu, 1, full)
    return Parts(
        Number(
            station.pmf(0),
            [(patient.pmf(0), "Multiplica cada tasa de llegada por la probabilidad de entrar.")],
            label="a) P(vacía)",
            probability=True,
        ),
        Number(
            1 - station.throughput / lam,
            [
                (station.pmf(full), "También pasan de largo algunos que ven uno o dos coches."),
                (station.throughput / lam, "Esa es la fracción que entra."),
            ],
            label="b) Fracción que pasa de largo",
            probability=True,
            working="1 - 12*(1 - a)/15",
        ),
        Number(
            60 * station.W,
            [
                (60 * station.L / lam, ADMITTED),
                (60 * station.Wq, "Esa es la espera; falta el tiempo de repostar."),
                (station.W, HOURS),
            ],
            label="c) Estancia media (min)",
            working="a*(1.25 + 2*1.25 + 3*0.78125)/(15*(1 - b))*60",
        ),
    )


def _vans(needed: int = 3, spares: int = 1, life: float = 30, repair: float = 5) -> Key:
    lam, mu, owned = 1 / life, 1 / repair, needed + spares
    fleet = FinitePopulation(lam, mu, 1, needed, spares=spares)
    chain = ContinuousChain.from_rules(
        0, lambda n: [(n + 1, lam * min(needed, owned - n)), (n - 1, mu if n else 0)]
    )
    return Parts(
        Number(
            fleet.cdf(spares),
            [
                (fleet.pmf(0), "Con una averiada siguen circulando tres."),
                (FinitePopulation(lam, mu, 1, owned).cdf(spares), "La de reserva no se avería."),
            ],
            label="a) P(tres en la calle)",
            probability=True,
        ),
        Number(
            fleet.throughput / lam,
            [
                (owned - fleet.L, "Esas son las sanas, incluida la que está de reserva."),
                (fleet.L, "Esas son las averiadas."),
            ],
            label="b) Furgonetas en la calle",
            working="3*a + (0.5 + 0.25/3)/(1.75 + 0.25/3 + 0.25/18)",
        ),
        Number(
            chain.mean_time_to(spares + 1),
            [
                (life / needed, "Tras la primera avería sale la de reserva."),
                ((spares + 1) * life / needed, "Entre dos averías puede acabar una reparación."),
                (chain.mean_time_to(spares + 1, spares), "Eso falta si ya hay una averiada."),
            ],
            label="c) Tiempo hasta el fallo (días)",
        ),
    )


def _three_steps(steps: int = 3, room: int = 4, minutes: float = 12) -> Key:
    return Parts(
        Choice(
            "c",
            {
                "a": "El servicio entero no es exponencial: importa por dónde va.",
                "b": "Con eso no sabes cuántos esperan, ni si cabe otro.",
                "d": "Está ocupada siempre que hay clientes: eso no añade nada.",
            },
            label="a) Opción",
        ),
        Number(
            room * steps + 1,
            [
                (room * steps, "Falta la ventanilla vacía."),
                ((room + 1) * steps, "Con la ventanilla vacía no hay ningún trámite en curso."),
                (room + 1, "Esos son los valores del número de clientes."),
            ],
            label="b) Número de estados",
            whole=True,
        ),
        Number(
            60 * steps / minutes,
            [
                (60 / minutes, "Esa es la tasa de un servicio entero, no la de un trámite."),
                (steps / minutes, "Esa es la tasa por minuto."),
            ],
            label="c) Trámites por hora",
        ),
    )


def _tailor(lam: float = 4, cut: float = 6, sew: float = 3) -> Key:
    def rules(state: State) -> Moves:
        i, j = state
        return [
            ((1, j), lam * (i == 0 and j < 2)),
            ((0, j + 1), cut * i),
            ((i, j - 1), sew * (j > 0)),
        ]

    shop = ContinuousChain.from_rules((0, 0), rules)
    cutting, inside = shop.mean(lambda state: state[0]), shop.mean(sum)
    lost = cutting + shop.pmf((0, 2))
    return Parts(
        Number(
            lost,
            [
                (cutting, "Un encargo ya cortado que espera también ocupa la mesa."),
                (lost - shop.pmf((1, 0)), "Se rechaza aunque la mesa de costura esté libre."),
                (lam / (lam + cut), "Eso valdría si la mesa de corte nunca se bloqueara."),
            ],
            label="a) Fracción rechazada",
            probability=True,
        ),
        Number(
            60 * inside / (lam * (1 - lost)),
            [
                (60 * inside / lam, ADMITTED),
                (60 / cut + 60 / sew, "Falta el tiempo que pasa bloqueado."),
                (inside / (lam * (1 - lost)), HOURS),
            ],
            label="b) Estancia media (min)",
            working="158/137/(4*(1 - a))*60",
        ),
        Number(
            1 / (1 / cut + 1 / sew - 1 / (cut + sew)),
            [
                (min(cut, sew), "La mesa más lenta también se para, cuando espera a la otra."),
                (1 / (1 / cut + 1 / sew), "Las dos mesas pueden trabajar a la vez."),
            ],
            label="c) Encargos por hora",
        ),
    )


def _copiers(lam: float = 8, new: float = 6, old: float = 4) -> Key:
    def shop(prefer_new: float) -> ContinuousChain:
        rules: dict[State, Moves] = {
            "0": [("new", lam * prefer_new), ("old", lam * (1 - prefer_new))],
            "new": [("0", new), ("2", lam)],
            "old": [("0", old), ("2", lam)],
            "2": [("old", new), ("new", old), ("3", lam)],
            "3": [("2", new + old)],
        }
        return ContinuousChain.from_rules("0", lambda state: rules[state])

    chain = shop(prefer_new=0.5)
    lost = chain.pmf("3")
    both, wait = chain.pmf("2") + lost, lost / (lam * (1 - lost))
    return Parts(
        Number(
            lost,
            [
                (both, "Quien encuentra a dos clientes todavía puede esperar."),
                (shop(prefer_new=1).pmf("3"), "Con las dos libres no siempre se elige la nueva."),
                (MMc(lam, (new + old) / 2, 2, 3).blocking, "No valen dos máquinas de tasa media."),
            ],
            label="a) Fracción que se va",
            probability=True,
        ),
        Number(
            chain.pmf("old") + both,
            [
                (chain.pmf("old"), "También trabaja cuando hay dos o tres clientes."),
                (chain.pmf("new") + both, "Eso es lo que trabaja la nueva."),
            ],
            label="b) P(la vieja trabaja)",
            probability=True,
        ),
        Number(
            60 * wait,
            [
                (60 * lost / lam, ADMITTED),
                (60 / (new + old), "Esa es la media de quienes esperan, no de todos."),
                (wait, HOURS),
            ],
            label="c) Espera media (min)",
            working="a/(8*(1 - a))*60",
        ),
    )


def _pizzas(lam: float = 4, mu: float = 10, shares: tuple[float, ...] = (0.5, 0.3, 0.2)) -> Key:
    size = Discrete(range(1, len(shares) + 1), shares)
    oven, singly = BatchArrivals(lam, size, Exponential(mu)), MM1(lam * size.mean, mu)
    one_by_one = "Eso valdría si las pizzas se pidieran de una en una."
    return Parts(
        Number(
            oven.pmf(2),
            [
                (singly.pmf(2), one_by_one),
                (lam / mu * oven.pmf(1), "El corte también lo cruzan pedidos que llegan en el 0."),
            ],
            label="a) P(dos pendientes)",
            probability=True,
        ),
        Number(
            oven.L,
            [
                (singly.L, one_by_one),
                (singly.L * (size.mean + 1) / 2, "E[X²] no es el cuadrado de E[X]."),
            ],
            label="b) Pizzas pendientes",
        ),
        Number(
            60 * oven.W,
            [
                (60 * oven.L / lam, "Si L cuenta pizzas, la tasa también tiene que contarlas."),
                (60 * oven.Wq, "Falta el tiempo de prepararla."),
                (oven.W, HOURS),
            ],
            label="c) Tiempo medio (min)",
            working="b/6.8*60",
        ),
    )


def _phases() -> Key:
    def lost(lam: float, mu: float, k: int, room: int) -> float:
        return float(GGc(Exponential(lam), Erlang(k, mean=1 / mu), capacity=room).blocking)

    return Function(
        lost,
        [(8, 10, 2, 2), (3, 4, 1, 5), (5, 4, 3, 4), (2, 3, 4, 1), (9, 10, 10, 8)],
        [
            (lambda lam, mu, k, n: lost(lam, mu / k, k, n), "Cada fase tiene tasa k·mu, no mu."),
            (lambda lam, mu, k, n: lost(lam, mu, k, n + 1), "K cuenta al que está en servicio."),
            (lambda lam, mu, k, n: lost(lam, mu, 1, n), "Tu servicio es exponencial: no usa k."),
        ],
    )


def _generators(lives: tuple[float, ...] = (20, 10), repairs: tuple[float, ...] = (2, 4)) -> Key:
    def rules(broken: State) -> Moves:
        failures = [((*broken, g), 1 / life) for g, life in enumerate(lives) if g not in broken]
        return failures + ([(broken[1:], 1 / repairs[broken[0]])] if broken else [])

    def dark(broken: State) -> bool:
        return len(broken) == len(lives)

    base = ContinuousChain.from_rules((), rules)
    outages = base.mean(lambda broken: dark(broken) / repairs[broken[0]] if broken else 0)
    first = 1 / sum(1 / life for life in lives)
    apart = math.prod(r / (r + life) for r, life in zip(repairs, lives, strict=True))
    return Parts(
        Number(
            base.mean_time_to(dark),
            [
                (first, "Con una sola avería sigue habiendo luz."),
                (sum(lives) - first, "Eso valdría si no se reparase nada."),
                (1 / outages, "Eso va de un apagón al siguiente, y hoy funcionan los dos."),
            ],
            label="a) Hasta el primer apagón (días)",
            working="(1 + 0.05/0.6 + 0.1/0.3)/0.025",
        ),
        Number(
            base.mean(dark),
            [
                (apart, "Eso valdría con un técnico para cada generador."),
                (1 - base.pmf(()), "Con un solo generador averiado hay luz."),
            ],
            label="b) Fracción del tiempo sin luz",
            probability=True,
        ),
        Number(
            base.mean(dark) / outages,
            [
                (sum(repairs) / 2, "Los dos tipos de apagón no son igual de frecuentes."),
                (1 / sum(1 / r for r in repairs), "El técnico no repara los dos a la vez."),
            ],
            label="c) Duración de un apagón (días)",
            working="b/(1.05/55.4)",
        ),
    )


def _cabins(lam: float = 21, mu: float = 16) -> Key:
    r, fast = (math.sqrt(1 + 4 * lam / mu) - 1) / 2, MM1(lam, 2 * mu)
    twice = "Llevarse a dos de golpe no equivale a llevarse a uno con tasa doble."
    return Parts(
        Number(
            1 - r,
            [(fast.pmf(0), twice), (r, "Esa es la razón r; falta pasar a la probabilidad del 0.")],
            label="a) P(nadie espera)",
            probability=True,
        ),
        Number(
            60 * r / (1 - r) / lam,
            [
                (60 * fast.W, twice),
                (60 * r**2 / (1 - r) / lam, "Aquí nadie está en servicio: esperan todos."),
                (r / (1 - r) / lam, HOURS),
            ],
            label="b) Espera media (min)",
            working="(1 - a)/a/21*60",
        ),
        Number(
            r**2,
            [
                (fast.utilization, "Esa es la fracción de plazas ocupadas."),
                (r, "Con un solo visitante, la cabina no sale llena."),
                ((1 - r) * r**2, "También sale llena si esperan más de dos."),
            ],
            label="c) Fracción de cabinas llenas",
            probability=True,
            working="(1 - a)^2",
        ),
    )


KEYS: dict[str, Key] = {
    "22.1": _petrol_station(),
    "22.2": _vans(),
    "22.3": _three_steps(),
    "22.4": _tailor(),
    "22.5": _copiers(),
    "22.6": _pizzas(),
    "22.7": _phases(),
    "22.8": _generators(),
    "22.9": _cabins(),
    "22.10": Proof(),
}
