"""Chapter 9: several servers, and Erlang's three formulas."""

import itertools
import math
from collections.abc import Sequence
from statistics import NormalDist

from colas.grading.kinds import Choice, Function, Key, Number, Parts, Proof
from colas.queues.erlang import erlang_b, erlang_b_load, erlang_c
from colas.queues.markovian import MM1, MMc
from colas.queues.sizing import min_servers
from colas.simulation import replay


def _post_office(per_hour: float = 27, minutes: float = 5, clerks: int = 3) -> Key:
    lam, mu = per_hour / 60, 1 / minutes
    queue, load = MMc(lam, mu, clerks), lam / mu
    return Parts(
        Number(
            queue.pmf(0),
            [
                (1 - queue.utilization, "1 − ρ es lo que descansa cada uno, no todos a la vez."),
                (MMc(lam, mu, clerks, clerks).pmf(0), "En la suma faltan los estados con cola."),
                (math.exp(-load), "Eso valdría con infinitas ventanillas."),
            ],
            label="a) P(oficina vacía)",
            probability=True,
        ),
        Number(
            queue.prob_wait,
            [
                (queue.utilization, "Esa es la carga: solo coinciden si hay un servidor."),
                (erlang_b(load, clerks), "Eso es Erlang B, y aquí sí se puede esperar."),
                (queue.pmf(clerks), "También espera quien encuentra ya una cola."),
                (queue.prob_wait - queue.pmf(clerks), "También espera quien encuentra justo tres."),
            ],
            label="b) P(esperar)",
            probability=True,
            working="2.25^3/(6*0.25)*a = 1 - a*(1 + 2.25 + 2.25^2/2)",
        ),
        Number(
            queue.Wq,
            [
                (queue.W, "Eso es W, que incluye el servicio."),
                (queue.Wq / queue.prob_wait, "Esa es la media de quienes esperan, no de todos."),
                (queue.Wq / 60, "Eso son horas, y se piden minutos."),
                (queue.Lq, "Eso es Lq, un número de clientes. Falta la ley de Little."),
                (MM1(lam / clerks, mu).Wq, "Has dado una cola a cada ventanilla, y solo hay una."),
            ],
            label="c) Espera media (min)",
            working="b/(36 - 27)*60 = a*2.25^3*0.75/(6*0.25^2)/27*60",
        ),
    )


def _antenna(per_hour: float = 90, minutes: float = 2, channels: int = 5) -> Key:
    load = per_hour * minutes / 60
    lost = erlang_b(load, channels)
    return Parts(
        Number(
            lost,
            [
                (erlang_c(load, channels), "Eso es Erlang C, y aquí nadie espera."),
                (erlang_b(load, channels - 1), "Te falta un paso de la recurrencia."),
                (erlang_b(60 * load, channels), "Para el tráfico, usa una sola unidad de tiempo."),
                (
                    load**channels * math.exp(-load) / math.factorial(channels),
                    "Esa es la ley de Poisson entera; aquí los estados acaban en el último canal.",
                ),
            ],
            label="a) Fracción perdida",
            probability=True,
        ),
        Number(
            load * (1 - lost),
            [
                (load, "Ese es el tráfico ofrecido; las llamadas perdidas no ocupan canal."),
                (load * (1 - lost) / channels, "Esa es la utilización de cada canal."),
                (load * lost, "Ese es el tráfico perdido."),
            ],
            label="b) Canales ocupados",
            working="3*(1 - a)",
        ),
    )


def _help_line(per_hour: float = 200, seconds: float = 180, agents: int = 12) -> Key:
    queue = MMc(per_hour / 3600, 1 / seconds, agents)
    deadline, share = 30, 0.95
    if_waiting = queue.Wq / queue.prob_wait
    return Parts(
        Number(
            1 - queue.wait_cdf(deadline),
            [
                (queue.wait_cdf(deadline), "Ese es el nivel de servicio; se pide lo contrario."),
                (math.exp(-deadline / if_waiting), "Esa es la fracción entre quienes esperan."),
            ],
            label="a) P(espera > 30 s)",
            probability=True,
        ),
        Number(
            if_waiting,
            [
                (queue.Wq, "Esa es la media de todas, incluidas las que no esperan."),
                (if_waiting / 60, "Eso son minutos, y se piden segundos."),
                (seconds / agents, "Eso espera quien no tiene a nadie delante en la cola."),
            ],
            label="b) Espera de las que esperan (s)",
            working="3600/(240 - 200) = 1/(12*(1/180) - 200/3600)",
        ),
        Number(
            queue.wait_quantile(share),
            [
                (-if_waiting * math.log(1 - share), "Olvidas que muchas llamadas no esperan."),
                (-queue.Wq * math.log(1 - share), "La espera no es una exponencial de media Wq."),
                (queue.wait_quantile(share) / 60, "Eso son minutos, y se piden segundos."),
            ],
            label="c) Espera que supera el 5 % (s)",
            working="b*ln(0.4494/0.05)",
        ),
    )


def _chargers(per_hour: float = 4, minutes: float = 45, chargers: int = 2, places: int = 3) -> Key:
    lam, mu = per_hour / 60, 1 / minutes
    queue, too_small = MMc(lam, mu, chargers, chargers + places), MMc(lam, mu, chargers, places)
    capacity = "La capacidad K cuenta también los coches que están cargando."
    return Parts(
        Number(
            queue.blocking,
            [
                (too_small.blocking, capacity),
                (erlang_b(lam / mu, chargers), "Eso es Erlang B: olvidas las plazas de espera."),
                (erlang_b(lam / mu, chargers + places), "Las plazas de espera no son cargadores."),
            ],
            label="a) Fracción perdida",
            probability=True,
            working="4.5*1.5^3/(1 + 3 + 4.5 + 4.5*1.5 + 4.5*1.5^2 + 4.5*1.5^3) "
            "= (4/(60/45))^5/16/(1 + 4/(60/45) + (4/(60/45))^2/2*(1 + 1.5 + 1.5^2 "
            "+ 1.5^3))",
        ),
        Number(
            queue.Wq,
            [
                (queue.Lq / lam, "En la ley de Little va la tasa de los que entran."),
                (queue.W, "Eso es W, que incluye la recarga."),
                (queue.Wq / 60, "Eso son horas, y se piden minutos."),
                (too_small.Wq, capacity),
            ],
            label="b) Espera media (min)",
            working="(a/1.5^2 + 2*(a/1.5) + 3*a)/(4*(1 - a))*60",
        ),
    )


def _fixed_rentals() -> Key:
    return Choice(
        "b",
        {
            "a": "Repasa de qué depende Erlang B, y qué le pasa a eso con el cambio.",
            "c": "El tráfico es el mismo, pero no todas las fórmulas dependen solo de él.",
            "d": "Solo una de las fórmulas de Erlang es insensible. ¿Cuál, y de qué tienda es?",
        },
    )


def _lines_needed() -> Key:
    def lines(load: float, target: float) -> int:
        return min_servers(load, 1, blocking=target)

    return Function(
        lines,
        [(2, 0.1), (0.5, 0.4), (20, 0.01), (50, 0.3), (180, 0.001)],
        [
            (lambda a, b: lines(a, b) - 1, "Te quedas una línea corto: esa aún no cumple."),
            (lambda a, b: lines(a, b) + 1, "Te sobra una línea: revisa cuándo sumas uno."),
            (
                lambda a, b: max(lines(a, b), math.floor(a) + 1),
                "Sin cola no hace falta que c supere al tráfico: empieza a buscar desde abajo.",
            ),
            (
                lambda a, b: min_servers(a, 1, prob_wait=b),
                "Has usado Erlang C, y aquí las llamadas no esperan.",
            ),
        ],
    )


def _patience(
    per_hour: float = 300,
    minutes: float = 4,
    agents: int = 22,
    abandonment: float = 0.06,
    wait: float = 7.2,
) -> Key:
    rho = per_hour * minutes / 60 / agents
    return Parts(
        Number(
            wait / abandonment,
            [
                (abandonment / wait, "Esa es la tasa θ; la paciencia media es su inversa."),
                (wait / abandonment / 60, "Eso son minutos, y se piden segundos."),
                (wait, "Esa es la espera media: a casi todos los atienden antes de que se cansen."),
            ],
            label="a) Paciencia media (s)",
        ),
        Number(
            rho * (1 - abandonment),
            [(rho, "Esa es la carga ofrecida; quien cuelga no da trabajo.")],
            label="b) Fracción del tiempo ocupado",
            probability=True,
        ),
    )


def _merger(load: float = 64, agents: int = 76, centres: int = 9) -> Key:
    spare, total = agents - load, centres * load
    return Parts(
        Number(
            round(total + spare * math.sqrt(centres)),
            [
                (centres * agents, "Así mantienes la carga, y el servicio mejora mucho."),
                (total + spare, "La reserva también tiene que crecer, aunque más despacio."),
                (total + math.sqrt(total), "Has tomado β = 1; calcula la β de los centros de hoy."),
            ],
            label="a) Agentes",
            whole=True,
        ),
        Number(
            math.sqrt(centres),
            [
                (1, "Esperan los mismos, pero no durante el mismo tiempo: mira cμ − λ."),
                (centres, "La capacidad que sobra no crece en proporción al tráfico."),
                (1 / math.sqrt(centres), "Se pide la espera de antes dividida entre la de ahora."),
            ],
            label="b) Espera de antes / de ahora",
            working="(a - 576)/12",
        ),
    )


def _overflow(per_hour: float = 40, minutes: float = 15, own: float = 1, rented: float = 4) -> Key:
    load = per_hour * minutes / 60

    def cost(machines: int) -> float:
        return float(own * machines + rented * load * erlang_b(load, machines))

    # Past this many machines, owning them costs more than renting for every job.
    best = min(range(math.ceil(rented * load / own) + 1), key=cost)
    return Parts(
        Number(
            best,
            [
                (load, "Con tantas máquinas como erlangs aún se desborda mucho: prueba con más."),
                (best - 1, "Aún compensa añadir máquinas: compara su coste con lo que ahorran."),
                (best + 1, "Con tantas, alguna máquina cuesta más de lo que ahorra."),
            ],
            label="a) Máquinas propias",
            whole=True,
        ),
        Number(
            cost(best),
            [
                (own * best, "Falta lo que se paga a la nube."),
                (cost(best) - own * best, "Falta el coste de las máquinas propias."),
                *(
                    (cost(n), "Eso cuesta otro número de máquinas, que no es el mejor.")
                    for n in (best - 1, best + 1)
                ),
            ],
            label="b) Coste (€/h)",
        ),
    )


def _three_cities(short: float = 3, long: float = 2, circuits: int = 2) -> Key:
    def weight(*calls: int) -> float:
        loads = (short, short, long)
        return math.prod(a**n / math.factorial(n) for a, n in zip(loads, calls, strict=True))

    def total(first: int, second: int) -> float:
        """Weight of the states that use at most these many circuits on each link."""
        states = itertools.product(range(circuits + 1), repeat=3)
        return sum(
            weight(ab, bc, ac) for ab, bc, ac in states if ab + ac <= first and bc + ac <= second
        )

    short_fits = total(circuits - 1, circuits) / total(circuits, circuits)
    long_fits = total(circuits - 1, circuits - 1) / total(circuits, circuits)
    short_calls, long_calls = 2 * short * short_fits, long * long_fits
    alone = short * (1 - erlang_b(short, circuits))
    return Parts(
        Number(
            1 - long_fits,
            [
                (1 - short_fits, "Eso cuenta un enlace lleno; también puede estarlo el otro."),
                (1 - short_fits**2, "Los enlaces no son independientes: comparten llamadas."),
                (erlang_b(short + long, circuits), "Erlang B mira un solo enlace, y aquí hay dos."),
                (long_fits, "Esa es la fracción que entra."),
            ],
            label="a) Fracción perdida",
            probability=True,
        ),
        Number(
            short_calls + long_calls,
            [
                (short_calls + 2 * long_calls, "Eso son circuitos: una llamada larga ocupa dos."),
                (short_calls, "Faltan las llamadas entre A y C."),
            ],
            label="b) Llamadas en curso",
            working="6*(42/106.25) + 2*(1 - a)",
        ),
        Number(
            2 * alone,
            [
                (alone, "Esas son las de un enlace, y hay dos."),
                (short_calls, "Sin las largas, las cortas encuentran sitio más a menudo."),
            ],
            label="c) Sin las llamadas largas",
        ),
    )


def _switchboard(per_hour: float = 240, minutes: float = 3.5, installed: int = 30) -> Key:
    mu, strict, lax = 60 / minutes, 0.01, 0.02
    lines, load = min_servers(per_hour, mu, blocking=strict), erlang_b_load(installed, lax)
    return Parts(
        Number(
            lines,
            [
                (lines - 1, "Esas admiten algo menos del tráfico ofrecido: baja una fila más."),
                (min_servers(per_hour, mu, blocking=lax), "Esa es la columna del 2 %."),
                (min_servers(per_hour, mu, prob_wait=strict), "Esa es la tabla de Erlang C."),
                (round(per_hour / mu), "Ese es el tráfico, en erlangs; llévalo a la tabla."),
            ],
            label="a) Líneas",
            whole=True,
        ),
        Number(
            load * mu,
            [
                (load, "Eso son erlangs; falta pasarlos a llamadas por hora."),
                (load / minutes, "Esas son llamadas por minuto."),
                (load * mu * (1 - lax), "Esas son las que entran; se piden las ofrecidas."),
                (erlang_b_load(installed, strict) * mu, "Esa es la columna del 1 %."),
            ],
            label="b) Llamadas por hora",
            working="21.932*60/3.5",
        ),
    )


def _ticket_office(per_hour: float = 90, seconds: float = 240, windows: int = 8) -> Key:
    queue, deadline, target = MMc(per_hour / 3600, 1 / seconds, windows), 30, 0.1
    needed = min_servers(queue.lam, queue.mu, prob_wait=target)
    return Parts(
        Number(
            queue.prob_wait,
            [
                (queue.utilization, "Esa es la carga, con la que se entra en la tabla."),
                (erlang_b(queue.lam * seconds, windows), "Eso es Erlang B, y aquí hay cola."),
            ],
            label="a) Fracción que espera",
            probability=True,
        ),
        Number(
            queue.Wq,
            [
                (queue.Wq / queue.prob_wait, "Esa es la media de quienes esperan, no de todos."),
                (queue.Wq / 60, "Eso son minutos, y se piden segundos."),
                (queue.W, "Eso es W, que incluye la venta."),
            ],
            label="b) Espera media (s)",
            working="a/(120 - 90)*3600",
        ),
        Number(
            queue.wait_cdf(deadline),
            [
                (1 - queue.wait_cdf(deadline), "Esos son los que se pasan del plazo."),
                (
                    -math.expm1(-deadline * queue.prob_wait / queue.Wq),
                    "Esa es la fracción entre quienes esperan; los demás también cumplen.",
                ),
            ],
            label="c) Fracción que espera 30 s o menos",
            probability=True,
            working="1 - a*exp(-30/120)",
        ),
        Number(
            needed,
            [
                (needed - 1, "Por muy poco, esas no admiten todo el tráfico."),
                (
                    min_servers(queue.lam, queue.mu, blocking=target),
                    "No bastan. ¿Has mirado la tabla de Erlang B?",
                ),
            ],
            label="d) Taquillas",
            whole=True,
        ),
    )


def _large_centre(load: int = 400, seconds: float = 240, agents: int = 424) -> Key:
    normal, target = NormalDist(), 0.1

    def reserve(servers: int) -> float:
        return (servers - load) / math.sqrt(load)

    def waiting(servers: int) -> float:
        beta = reserve(servers)
        return 1 / (1 + beta * normal.cdf(beta) / normal.pdf(beta))

    if_waiting, exact = seconds / (agents - load), erlang_c(load, agents)
    needed = next(c for c in itertools.count(load + 1) if waiting(c) <= target)
    not_the_rule = "Eso da la fórmula exacta de Erlang; se pide lo que da la regla."
    only_the_tail = "1 − Φ(β) no cuenta con que la cola prolonga la congestión: usa la regla."
    return Parts(
        Number(
            waiting(agents),
            [(exact, not_the_rule), (1 - normal.cdf(reserve(agents)), only_the_tail)],
            label="a) Fracción que espera",
            probability=True,
            working="1/(1 + 1.2*0.88493/(exp(-0.72)/sqrt(2*pi)))",
        ),
        Number(
            waiting(agents) * if_waiting,
            [
                (exact * if_waiting, not_the_rule),
                (if_waiting, "Esa es la media de las que esperan, no de todas."),
                (waiting(agents) * if_waiting / 60, "Eso son minutos, y se piden segundos."),
            ],
            label="b) Espera media (s)",
            working="a*240/24",
        ),
        Number(
            needed,
            [
                (needed - 1, "Con esos aún espera algo más del 10 %."),
                (math.ceil(load + normal.inv_cdf(1 - target) * math.sqrt(load)), only_the_tail),
            ],
            label="c) Agentes",
            whole=True,
        ),
    )


def _simulated_line() -> Key:
    def waits(arrivals: Sequence[float], services: Sequence[float], c: int) -> list[float]:
        return replay(arrivals, services, c).waits.tolist()

    def by_turns(arrivals: Sequence[float], services: Sequence[float], c: int) -> list[float]:
        lines = [waits(arrivals[k::c], services[k::c], 1) for k in range(c)]
        return [lines[i % c][i // c] for i in range(len(arrivals))]

    return Function(
        waits,
        [
            ([0, 1, 2, 3], [6, 3, 1, 2], 2),
            ([1, 2, 8, 8.5], [3, 1, 2, 1], 1),
            ([0, 0.5, 1, 1.5, 2, 2.5, 12, 12.5], [9, 2, 4, 1, 3, 2, 1, 1], 3),
        ],
        [
            (by_turns, "Los repartes por turnos; a cada uno le toca el primer servidor libre."),
            (lambda a, s, c: waits(a, s, 1), "Usas un solo servidor, y hay c."),
            (
                lambda a, s, c: replay(a, s, c).sojourns,
                "Esas son las estancias: sobra el servicio.",
            ),
            (lambda a, s, c: replay(a, s, c).starts, "Esos son los inicios: resta las llegadas."),
        ],
    )


KEYS: dict[str, Key] = {
    "9.1": _post_office(),
    "9.2": _antenna(),
    "9.3": _help_line(),
    "9.4": _chargers(),
    "9.5": _fixed_rentals(),
    "9.6": _lines_needed(),
    "9.7": _patience(),
    "9.8": _merger(),
    "9.9": _overflow(),
    "9.10": Proof(),
    "9.11": _three_cities(),
    "9.12": _switchboard(),
    "9.13": _ticket_office(),
    "9.14": _large_centre(),
    "9.15": _simulated_line(),
}
