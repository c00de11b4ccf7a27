"""Chapter 10: finite populations and unlimited servers."""

import math

from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.queues.erlang import engset, erlang_b
from colas.queues.markovian import FinitePopulation, MMInf


def _ovens(ovens: int = 3, baking: float = 30, loading: float = 6) -> Key:
    shop = FinitePopulation(1 / baking, 1 / loading, 1, ovens)
    return Parts(
        Number(
            shop.utilization,
            [
                (ovens * loading / baking, "Un horno detenido no pide atención: la tasa no es Mλ."),
                (shop.pmf(0), "Esa es la fracción del tiempo en que está libre."),
            ],
            label="a) Fracción del tiempo ocupada",
            probability=True,
        ),
        Number(
            ovens - shop.L,
            [
                (shop.L, "Esos son los hornos detenidos."),
                (ovens * baking / (baking + loading), "Olvidas que a veces tienen que esperar."),
            ],
            label="b) Hornos cociendo",
            working="3 - (1 - a)*(0.6 + 0.48 + 0.144) = 5*a",
        ),
        Number(
            shop.W,
            [
                (shop.L * baking, "λ es la tasa de un horno; la ley de Little pide la total."),
                (shop.L * baking / ovens, "Solo se detienen los que cuecen: la tasa no es Mλ."),
                (shop.Wq, "Esa es solo la espera; falta la atención."),
            ],
            label="c) Tiempo detenido (min)",
            working="(3 - b)/(b/30) = 3/(a/6) - 30",
        ),
    )


def _load_test(users: int = 60, thinking: float = 8, throughput: float = 6.25) -> Key:
    cycle = users / throughput
    return Parts(
        Number(
            cycle - thinking,
            [
                (cycle, "Eso dura la vuelta entera, que incluye el tiempo de pensar."),
                (1 / throughput, "Ese es el tiempo entre dos respuestas, a usuarios cualesquiera."),
            ],
            label="a) Tiempo de respuesta (s)",
        ),
        Number(
            users - throughput * thinking,
            [
                (throughput * thinking, "Esos son los que están pensando."),
                (users / thinking * (cycle - thinking), "Usa el caudal medido, no Mλ."),
            ],
            label="b) Usuarios esperando",
            working="6.25*a",
        ),
    )


def _chargers(robots: int = 5, chargers: int = 2, working: float = 3, charging: float = 1) -> Key:
    store = FinitePopulation(1 / working, 1 / charging, chargers, robots)
    all_busy = sum(store.pmf(n) for n in range(chargers, robots + 1))
    return Parts(
        Number(
            all_busy,
            [
                (store.pmf(chargers), "También están ocupados cuando hay robots esperando."),
                (store.prob_wait, "Eso es lo que ven las llegadas; se pide sobre el tiempo."),
                (store.utilization, "Esa es la utilización de cada cargador."),
            ],
            label="a) Fracción del tiempo",
            probability=True,
        ),
        Number(
            store.prob_wait,
            [
                (all_busy, "Has aplicado PASTA, pero estas llegadas no son de Poisson."),
                (all_busy - store.pmf(chargers), "Esa es la fracción del tiempo con cola."),
            ],
            label="b) Fracción que espera",
            probability=True,
        ),
    )


def _radio(sources: int = 6, load: float = 3 / 15, channels: int = 2, target: float = 0.005) -> Key:
    needed = next(c for c in range(sources + 1) if engset(load, c, sources) < target)
    return Parts(
        Number(
            engset(load, channels, sources),
            [
                (
                    engset(load, channels, sources + 1),
                    "Esa es la congestión en el tiempo. Quien llama no se cuenta a sí mismo.",
                ),
                (erlang_b(sources * load, channels), "Erlang B supone infinitas fuentes."),
            ],
            label="a) Fracción perdida",
            probability=True,
        ),
        Number(
            needed,
            [
                (needed + 1, "Sobra alguno. ¿Has usado Erlang B o la congestión en el tiempo?"),
                (needed - 1, "No bastan. Recuerda que 0.5 % es 0.005."),
            ],
            label="b) Canales",
            whole=True,
        ),
    )


def _licences(lam: float = 5, shortest: float = 12, longest: float = 60, covered: int = 5) -> Key:
    sessions = MMInf(lam, 60 / ((shortest + longest) / 2))
    within = sum(sessions.pmf(n) for n in range(covered + 1))
    return Parts(
        Number(
            sessions.L,
            [(60 * sessions.L, "La tasa va por horas y la duración, en minutos.")],
            label="a) Sesiones abiertas",
        ),
        Number(
            1 - within,
            [
                (1 - within + sessions.pmf(covered), "Has incluido el caso de cinco justas."),
                (erlang_b(sessions.L, covered), "Eso es Erlang B, pero aquí no se rechaza nada."),
                (within, "Esa es la fracción del tiempo en que el contrato basta."),
                (sessions.pmf(covered + 1), "Esa es la de seis justas; puede haber más."),
            ],
            label="b) P(más de cinco)",
            probability=True,
            working="1 - exp(-a)*(1 + a + a^2/2 + a^3/6 + a^4/24 + a^5/120) "
            "= 1 - (exp(-a) + a*exp(-a) + a^2/2*exp(-a) + a^3/6*exp(-a) "
            "+ a^4/24*exp(-a) + a^5/120*exp(-a))",
        ),
    )


def _insensitivity() -> Key:
    return Choice(
        "b",
        {
            "a": "Con llegadas de Poisson, ¿qué parte de la ley del servicio aparece en pₙ?",
            "c": "Uno de los dos cambios deja intactas las hipótesis de M/G/∞.",
            "d": "La media se conserva en los dos casos, pero se pregunta por la ley entera.",
        },
    )


def _mean_value_analysis() -> Key:
    def repair(lam: float, mu: float, sources: int) -> FinitePopulation:
        return FinitePopulation(lam, mu, 1, sources)

    return Function(
        lambda lam, mu, sources: repair(lam, mu, sources).W,
        [(0.1, 1, 6), (0.5, 2, 1), (2, 3, 4), (0.002, 4, 2000)],
        [
            (
                lambda lam, mu, sources: (repair(lam, mu, sources).L + 1) / mu,
                "Una llegada no encuentra L clientes: ve el sistema con una fuente menos.",
            ),
            (
                lambda lam, mu, sources: repair(lam, mu, sources).Wq,
                "Devuelves la espera en cola; falta el servicio.",
            ),
            (
                lambda lam, mu, sources: repair(lam, mu, sources).L / (sources * lam),
                "Solo llegan las fuentes libres: el caudal no es Mλ.",
            ),
        ],
    )


def _crew(
    looms: int = 20, running: float = 10, repair: float = 1.5, wage: float = 30, stop: float = 80
) -> Key:
    def cost(mill: FinitePopulation) -> float:
        return wage * mill.servers + stop * mill.L

    mills = [FinitePopulation(1 / running, 1 / repair, c, looms) for c in range(1, looms + 1)]
    best = min(mills, key=cost)
    return Parts(
        Number(
            best.servers,
            [
                (best.servers - 1, "Aún compensa contratar: las paradas salen más caras."),
                (best.servers + 1, "Hay sueldos que cuestan más que las paradas que evitan."),
            ],
            label="a) Mecánicos",
            whole=True,
        ),
        Number(
            cost(best),
            [
                (wage * best.servers + stop * best.Lq, "Un telar en reparación también cuesta."),
                (stop * best.L, "Faltan los sueldos."),
                *(
                    (cost(mill), "Eso cuesta otra plantilla, que no es la mejor.")
                    for mill in mills
                    if abs(mill.servers - best.servers) == 1
                ),
            ],
            label="b) Coste (€/h)",
        ),
    )


def _museum(
    lam: float = 40, shortest: float = 1, longest: float = 3, opened: float = 2, closed: float = 2.5
) -> Key:
    def older_than(age: float) -> float:
        """Mean number inside, in steady state, who came over `age` ≥ `shortest` ago."""
        return lam * (longest - age) ** 2 / (2 * (longest - shortest))

    stay = (shortest + longest) / 2
    inside = lam * stay - older_than(opened)
    return Parts(
        Number(
            inside,
            [
                (lam * stay, "Aún no hay régimen estacionario, y algunos ya han salido."),
                (lam * stay * -math.expm1(-opened / stay), "La visita no es exponencial."),
            ],
            label="a) Visitantes",
        ),
        Number(
            math.sqrt(inside),
            [
                (inside, "Esa es la varianza."),
                (math.sqrt(lam * stay), "Usa la media de las 12:00, no la estacionaria."),
            ],
            label="b) Desviación típica",
            working="sqrt(a)",
        ),
        Number(
            math.exp(-older_than(closed)),
            [
                (older_than(closed), "Ese es el número medio de rezagados."),
                (-math.expm1(-older_than(closed)), "Esa es la probabilidad de que quede alguien."),
            ],
            label="c) P(vacío)",
            probability=True,
        ),
    )


KEYS: dict[str, Key] = {
    "10.1": _ovens(),
    "10.2": _load_test(),
    "10.3": _chargers(),
    "10.4": _radio(),
    "10.5": _licences(),
    "10.6": _insensitivity(),
    "10.7": _mean_value_analysis(),
    "10.8": _crew(),
    "10.9": _museum(),
    "10.10": Proof(),
}
