"""Chapter 21: choosing servers, speed and room by their cost."""

import math

from colas.decisions import Sweep, solve_for, sweep
from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.queues import MM1, FinitePopulation, MMc

PER_CUSTOMER = "El precio por W son euros por cliente; por hora, va con el número de clientes."
ANOTHER_ROW = "Eso cuesta otra fila de la tabla, que no es la mejor."


def _staffing(lam: float, mu: float, wage: float, price: float, charged: str = "L") -> Sweep[MMc]:
    """From the fewest stable servers to well past the best, with `price` on `charged`."""
    fewest = math.floor(lam / mu) + 1
    return sweep(
        MMc(lam, mu, fewest),
        servers=range(fewest, 2 * fewest + 10),
        cost=lambda m: wage * m.servers + price * getattr(m, charged),
    )


def _how_many(best: float, label: str, *mistakes: tuple[float, str]) -> Number:
    neighbours = {
        best - 1: "Aún compensa añadir: compara lo que cuesta con lo que ahorra.",
        best + 1: "Con ese número, lo último que añades cuesta más de lo que ahorra.",
    }
    return Number(best, list((neighbours | dict(mistakes)).items()), label=label, whole=True)


def _tool_store(lam: float = 45, mu: float = 30, wage: float = 18, price: float = 32) -> Key:
    table = _staffing(lam, mu, wage, price)

    def cost(queue: MMc, label: str, working: str) -> Number:
        wages = wage * queue.servers
        return Number(
            wages + price * queue.L,
            [
                (wages + price * queue.Lq, "El operario también falta mientras lo atienden."),
                (wages + price * queue.W, PER_CUSTOMER),
                (price * queue.L, "Falta el sueldo de los almaceneros."),
            ],
            label=label,
            working=working,
        )

    return Parts(
        cost(table.models[0], "a) Coste con dos (€/h)", "36 + 32*(0.64286*3 + 1.5)"),
        _how_many(table.best.servers, "b) Almaceneros"),
        cost(table.best, "c) Coste mínimo (€/h)", "54 + 32*(0.23684 + 1.5)"),
    )


def _forklifts(lam: float = 3, price: float = 25, hours: float = 8) -> Key:
    small, large = MM1(lam, 60 / 15), MM1(lam, 60 / 10)
    small_rent, large_rent = 200, 520
    extra = large_rent - small_rent

    def daily(queue: MM1, rent: float, label: str) -> Number:
        return Number(
            rent + hours * price * queue.L,
            [
                (rent + price * queue.L, "Sumas un alquiler por día y una espera por hora."),
                (rent + hours * price * queue.Lq, "La descarga también se paga."),
                (rent + hours * price * queue.W, PER_CUSTOMER),
            ],
            label=label,
        )

    return Parts(
        daily(small, small_rent, "a) Coste diario con la pequeña (€)"),
        daily(large, large_rent, "b) Coste diario con la grande (€)"),
        Number(
            extra / (hours * (small.L - large.L)),
            [
                (extra / (small.L - large.L), "Eso es por jornada de camión, y se pide por hora."),
                (extra / (hours * (small.Lq - large.Lq)), "La descarga también se paga."),
            ],
            label="c) Precio de la hora de camión (€/h)",
        ),
    )


def _analyser(lam: float = 12, speed: float = 5, price: float = 15, minutes: float = 6) -> Key:
    def cost(mu: float) -> float:
        return speed * mu + price * MM1(lam, mu).L

    slack, promised = math.sqrt(price * lam / speed), lam + 60 / minutes
    best = lam + slack
    return Parts(
        Number(
            best,
            [
                (slack, "Esa es solo la holgura, μ − λ."),
                (lam + math.sqrt(price / speed), PER_CUSTOMER),
                (lam + math.sqrt(speed * lam / price), "Has intercambiado los dos precios."),
            ],
            label="a) Muestras por hora",
        ),
        Number(
            cost(best),
            [
                (speed * best, "Falta el tiempo de las muestras."),
                (speed * best + price / slack, PER_CUSTOMER),
            ],
            label="b) Coste mínimo (€/h)",
            working="5*a + 15*12/(a - 12)",
        ),
        Number(
            cost(promised),
            [
                (cost(best), "Con la tasa de a) no se cumple la promesa."),
                (speed * promised, "El tiempo de las muestras se sigue pagando."),
                (promised, "Esa es la tasa; se pide su coste."),
            ],
            label="c) Coste con la promesa (€/h)",
        ),
    )


def _rented_places(
    lam: float = 3, mu: float = 2, lifts: int = 2, margin: float = 20, rent: float = 3
) -> Key:
    today = MMc(lam, mu, lifts, lifts)
    table = sweep(
        today,
        capacity=range(lifts, lifts + math.ceil(margin * lam / rent)),
        cost=lambda m: rent * (m.capacity - lifts) + margin * lam * m.blocking,
    )
    places, least = int(table.best.capacity) - lifts, table.costs.min()
    return Parts(
        Number(
            table.costs[0],
            [
                (margin * today.blocking, "Eso es por coche que llega: falta la tasa."),
                (margin * today.throughput, "Eso es lo que se gana."),
                (margin * lam * MMc(lam, mu, lifts).prob_wait, "Hoy no hay cola: no es Erlang C."),
            ],
            label="a) Margen perdido hoy (€/h)",
            working="60*1.125/(1 + 1.5 + 1.125)",
        ),
        _how_many(places, "b) Plazas de espera", (places + lifts, "Eso es K, con los elevadores.")),
        Number(
            least,
            [
                (least - rent * places, "Falta el alquiler."),
                (least + rent * lifts, "Solo se alquilan las plazas de espera."),
                *((table.costs[j], ANOTHER_ROW) for j in (places - 1, places + 1)),
            ],
            label="c) Coste mínimo (€/h)",
            working="6 + 60*0.63281/(3.625 + 0.84375 + 0.63281)",
        ),
    )


def _packers(
    machines: int = 4, up: float = 8, repair: float = 2, wage: float = 24, price: float = 90
) -> Key:
    table = sweep(
        FinitePopulation(1 / up, 1 / repair, 1, machines),
        servers=range(1, machines + 1),
        cost=lambda m: wage * m.servers + price * m.L,
    )
    one, two = table.models[:2]
    in_repair = "Una envasadora tampoco produce mientras la arreglan."
    return Parts(
        Number(
            table.costs[0],
            [
                (wage + price * one.Lq, in_repair),
                (price * one.L, "Falta el sueldo del técnico."),
                (wage + price * one.W, PER_CUSTOMER),
            ],
            label="a) Coste con un técnico (€/h)",
            working="24 + 90*4/3.21875",
        ),
        _how_many(table.best.servers, "b) Técnicos"),
        Number(
            price * (one.L - two.L),
            [
                (price * (one.Lq - two.Lq), in_repair),
                (table.costs[0] - table.costs[1], "A ese ahorro ya le has restado un sueldo."),
            ],
            label="c) Sueldo con el que empatan (€/h)",
            working="90*(1.24272 - 0.8378)",
        ),
    )


def _regular_visits(
    lam: float = 18, minutes: float = 10, deviation: float = 5, wage: float = 20, price: float = 24
) -> Key:
    mu, variation = 60 / minutes, deviation / minutes
    factor = (1 + variation**2) / 2
    table = _staffing(lam, mu, wage, price * factor, "Lq")
    exponential = _staffing(lam, mu, wage, price, "Lq")
    wait, best, naive = 60 * table.models[0].Wq, table.best.servers, exponential.best.servers
    no_factor = "Eso vale con consultas exponenciales: falta el factor."
    return Parts(
        Number(
            wait * factor,
            [
                (wait, no_factor),
                (wait * (1 + variation) / 2, "El coeficiente de variación va al cuadrado."),
                (wait * factor + minutes, "Eso es W, que incluye la consulta."),
                (wait * factor / 60, "Eso son horas, y se piden minutos."),
            ],
            label="a) Espera media (min)",
            working="0.50943/(24 - 18)*60*0.625",
        ),
        _how_many(best, "b) Puestos", (best - 1, "Con esos, ρ = 1."), (naive, no_factor)),
        Number(
            table.costs.min(),
            [
                (table.costs.min() + price * lam / mu, "Aquí solo se paga el tiempo en cola."),
                (exponential.costs[0], no_factor),
                (table.costs[1], ANOTHER_ROW),
            ],
            label="c) Coste mínimo (€/h)",
            working="80 + 24*18*a/60",
        ),
        _how_many(naive, "d) Puestos con consultas exponenciales"),
    )


def _optimiser() -> Key:
    def best(load: float, wage: float, price: float, charged: str = "L") -> list[float]:
        table = _staffing(load, 1, wage, price, charged)
        return [table.best.servers, table.costs.min()]

    def row(load: float, wage: float, price: float, servers: float) -> list[float]:
        return [servers, wage * servers + price * MMc(load, 1, int(servers)).L]

    return Function(
        best,
        [(3.2, 30, 60), (0.3, 10, 5), (4, 9, 3), (20, 1, 50), (180, 25, 40)],
        [
            (lambda a, wage, price: best(a, wage, price, "Lq"), "Has cobrado Lq, y se pide L."),
            (
                lambda a, wage, price: row(a, wage, price, best(a, wage, price)[0] + 1),
                "Devuelves la fila en la que el coste sube; la mejor es la anterior.",
            ),
            (
                lambda a, wage, price: row(a, wage, price, math.floor(a) + 1),
                "La primera plantilla estable no siempre es la más barata.",
            ),
        ],
    )


def _cranes(lam: float = 8, price: float = 20) -> Key:
    fast, fast_rent, slow_mu, slow_rent = MM1(lam, 16), 56, 5, 14
    slow = _staffing(lam, slow_mu, slow_rent, price)
    ties = [(fast_rent - slow_rent * m.servers) / (m.L - fast.L) for m in slow.models]
    loading = "La carga también se paga."
    return Parts(
        Number(
            fast_rent + price * fast.L,
            [(fast_rent + price * fast.Lq, loading), (fast_rent + price * fast.W, PER_CUSTOMER)],
            label="a) Coste con la rápida (€/h)",
        ),
        Number(
            slow.costs.min(),
            [
                (slow.costs.min() - price * lam / slow_mu, loading),
                *((slow.costs[i], ANOTHER_ROW) for i in (0, 2)),
            ],
            label="b) Coste con las lentas (€/h)",
            working="42 + 20*(0.31291 + 1.6)",
        ),
        Number(
            max(ties),
            [(ties[0], "Desde ahí gana a dos lentas, pero no a cualquier número de ellas.")],
            label="c) Precio de la hora de camión (€/h)",
            working="14/(0.31291 + 0.6)",
        ),
        Choice(
            "c",
            {
                "a": "Su ventaja estaba en la carga, que ya no se paga. Rehaz la tabla con Lq.",
                "b": "Son las más baratas de instalar, pero mira su cola.",
                "d": "Tienen la cola más corta, pero ¿se paga la última grúa?",
            },
            label="d) Si solo se paga la cola",
        ),
    )


def _peak_hours(mu: float = 10, wage: float = 15, price: float = 20) -> Key:
    quiet, peak = (
        hours
        * sweep(
            MMc(lam, mu, 1), servers=range(1, 8), cost=lambda m: wage * m.servers + price * m.Lq
        ).costs
        for hours, lam in [(8, 4), (4, 18)]
    )
    mean_rate, fixed = (8 * 4 + 4 * 18) / 12, quiet + peak
    averaged = (
        12 * _staffing(mean_rate, mu, wage, price, "Lq").costs.min(),
        "Has promediado las tasas, y la cola de la punta no se compensa con el valle.",
    )
    edge = solve_for(MM1(1, mu), "lam", lambda m: price * (m.Lq - MMc(m.lam, mu, 2).Lq) <= wage)
    queue_alone = solve_for(edge, "lam", lambda m: price * m.Lq <= wage)
    return Parts(
        Number(
            quiet.min() + peak.min(),
            [
                averaged,
                (quiet.min() / 8 + peak.min() / 4, "Multiplica cada tramo por sus horas."),
                (quiet.min() + peak.min() + 12 * price * mean_rate / mu, "Solo se paga la cola."),
            ],
            label="a) Coste diario por tramos (€)",
            working="8*(15 + 20*0.26667) + 4*(45 + 20*0.53212)",
        ),
        Number(
            fixed.min(),
            [averaged, (fixed[1], ANOTHER_ROW), (fixed[3], ANOTHER_ROW)],
            label="b) Coste diario con cajas fijas (€)",
            working="8*(45 + 20*0.00127) + 4*(45 + 20*0.53212)",
        ),
        Number(
            edge.lam,
            [
                (edge.lam / mu, "Ese es el tráfico; falta pasarlo a clientes por hora."),
                (queue_alone.lam, "La segunda caja no quita toda la cola."),
                (mu, "Ahí una caja deja de ser estable, pero sale cara mucho antes."),
            ],
            label="c) Clientes por hora",
        ),
    )


KEYS: dict[str, Key] = {
    "21.1": _tool_store(),
    "21.2": _forklifts(),
    "21.3": _analyser(),
    "21.4": _rented_places(),
    "21.5": _packers(),
    "21.6": _regular_visits(),
    "21.7": _optimiser(),
    "21.8": _cranes(),
    "21.9": _peak_hours(),
    "21.10": Proof(),
}
