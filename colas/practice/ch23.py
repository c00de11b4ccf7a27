"""Chapter 23: traffic that overflows, and calls of several sizes."""

import math
from functools import cache
from itertools import count

from colas.explanations.terms import Number, add, total
from colas.grading.arithmetic import round_to
from colas.practice import Draft, family
from colas.practice.weights import mean_number
from colas.queues import erlang_b, erlang_b_load

# The owner, and the places that have lines of their own.
NETWORKS = [
    ("Una aseguradora", "oficinas"),
    ("Una red de bibliotecas", "sedes"),
    ("Una cadena de ópticas", "tiendas"),
    ("Una universidad", "facultades"),
]
# The link, its narrow and its wide sessions, and the Mbit/s that a narrow one may take.
LINKS: list[tuple[str, str, str, list[float]]] = [
    ("El enlace por satélite de un buque", "llamadas", "videollamadas", [0.25, 0.5]),
    ("El enlace de un juzgado", "declaraciones", "vistas", [1, 2]),
    ("El radioenlace de una escuela rural", "tutorías", "lecciones", [0.5, 1, 1.5]),
    ("La salida de una productora", "conexiones", "emisiones", [4, 5, 10]),
]


@cache
def _entry(lines: int, percent: int) -> float:
    """As the book's Erlang B table prints it."""
    return round_to(erlang_b_load(lines, percent / 100), 4)


def _first_row(load: float, percent: int) -> int:
    return next(lines for lines in count(1) if _entry(lines, percent) >= load)


@family("23-desbordamiento", "Un grupo común para el tráfico que desborda")
def overflow(d: Draft) -> None:
    owner, places = d.pick(NETWORKS)
    groups, c, minutes = d.pick([3, 4, 5, 6]), d.pick([2, 3, 4]), d.pick([2, 3, 4, 6])
    rate, percent = round((c + d.between(-0.6, 1, 0.2)) * 60 / minutes), d.pick([1, 2, 5])
    d.data(groups=groups, lines=c, rate=rate, minutes=minutes, percent=percent)
    d.tell(
        f"{owner} tiene {groups} {places}, con {c} líneas cada una. En la hora cargada, cada una "
        f"recibe {rate} llamadas, según procesos de Poisson independientes, de duración "
        f"exponencial con media de {minutes} minutos. Las que no encuentran línea desbordan a un "
        "grupo común, que no recibe nada más."
    )
    d.hint("Aplica las fórmulas de Riordan a un grupo, y suma. Necesitas la tabla de Erlang B.")

    d.say(
        "Cada grupo propio es un sistema de Erlang B, pero lo que desborda **no es de Poisson**: "
        "llega a rachas. La tasa va por hora, y la duración, $S$, en minutos."
    )
    lam, S, lines = d.given("λ", rate), d.given("S", minutes), d.given("c", c)
    a, B = d.step("Tráfico ofrecido a un grupo", "a", lam * S / 60), Number(1)
    for n in range(1, c + 1):
        B = d.step("Su bloqueo", f"B_{n}", a * B / (n + a * B), "Se parte de $B_0 = 1$.")
    m1 = d.step("Lo que desborda de uno", "m_1", a * B, "Por las fórmulas de Riordan.")
    v1 = d.step("Lo que desborda de uno", "v_1", m1 * (1 - m1 + a / (lines + 1 - a + m1)))
    why = "Son independientes: se suman las medias y se suman las varianzas."
    m, v = d.step("Todos juntos", "m", groups * m1, why), d.step("Todos juntos", "v", groups * v1)
    z = d.step("Hayward", "z", v / m, "Líneas y tráfico se dividen entre el factor de pico.")
    load = d.step("Hayward", "a'", m / z)
    row = _first_row(load.value, percent) - 1
    low, high = _entry(row, percent), _entry(row + 1, percent)
    why = (
        f"En la columna del {percent} %, {row} líneas admiten {low} erlangs, y "
        f"{row + 1} admiten {high}. Lo que se interpola es $k/z$."
    )
    k = d.step("Líneas", "k", z * (row + (load - low) / (Number(high) - low)), why)
    needed, naive = math.ceil(k.value), _first_row(m.value, percent)
    d.require(0.15 < k.value % 1 < 0.85 and naive < needed)  # no rounding decides the count
    d.say(f"Hacen falta **{needed}** líneas. Erlang B, que no ve las rachas, pediría {naive}.")

    d.ask(
        "¿Cuántos erlangs recibe el grupo común?",
        "Erlangs que recibe",
        m,
        (m1, "Eso es lo que desborda de un solo grupo."),
        (groups * a, "Ese es todo el tráfico ofrecido; solo desborda lo que no cabe."),
        (
            groups * a * erlang_b(groups * a.value, groups * c),
            "Las líneas propias no se comparten: calcula cada grupo aparte.",
        ),
    )
    d.ask(
        "¿Cuál es la varianza de ese tráfico?",
        "Varianza del tráfico",
        v,
        (m, "La varianza solo es igual a la media si el tráfico es de Poisson."),
        (v1, "Esa es la de un solo grupo."),
        (groups * v, "Son tráficos independientes, no uno multiplicado: las varianzas se suman."),
    )
    d.ask(
        "¿Cuántas líneas necesita el grupo común, según la aproximación de Hayward, para perder "
        f"como mucho el {percent} % de lo que recibe? Interpola en la tabla de Erlang B.",
        "Líneas comunes",
        needed,
        (naive, "Esas bastarían con tráfico de Poisson, y este llega a rachas."),
        (needed + 1, "Sobra una: interpola, y redondea solo al final."),
        whole=True,
    )


@family("23-multitasa", "Dos tamaños de llamada en un enlace")
def multirate(d: Draft) -> None:
    link, narrow, wide, units = d.pick(LINKS)
    unit, b, c = d.pick(units), d.pick([2, 3]), d.pick([5, 6, 7])
    minutes = [d.pick([10, 12, 15, 20]), d.pick([15, 20, 30])]
    rates = [round(d.between(1, 3, 0.25) * 60 / minutes[0]), d.pick([2, 3, 4])]
    loads = [rate * time / 60 for rate, time in zip(rates, minutes, strict=True)]
    d.require(0.5 <= (loads[0] + b * loads[1]) / c <= 0.9)
    d.data(capacity=c * unit, sizes=[unit, b * unit], rates=rates, minutes=minutes)
    d.tell(
        f"{link} tiene {c * unit} Mbit/s. Le llegan {rates[0]} {narrow} por hora, que duran "
        f"{minutes[0]} minutos de media y ocupan {unit} Mbit/s, y {rates[1]} {wide} por hora, que "
        f"duran {minutes[1]} y ocupan {b * unit} Mbit/s. Las llegadas son de Poisson e "
        "independientes, todas comparten el enlace entero, y la que no cabe se pierde."
    )
    d.hint("Cuenta la capacidad en unidades del tamaño pequeño. ¿En qué estados no cabe cada una?")

    d.say(
        f"Es un enlace **multitasa**. En unidades de {unit} Mbit/s, $c = {c}$; las {narrow} "
        f"(clase 0) ocupan una, y las {wide} (clase 1), $b_1 = {b}$."
    )
    why = "Cada tasa por hora, por su duración en horas."
    a0, a1 = (d.step("Tráficos", f"a_{i}", Number(rates[i]) * minutes[i] / 60, why) for i in (0, 1))
    why = f"Por Kaufman–Roberts, $w_j = (a_0 w_{{j-1}} + {b} a_1 w_{{j-{b}}})/j$, con $w_0 = 1$."
    w = [Number(1)]
    for j in range(1, c + 1):
        arriving = a0 * w[j - 1] + (b * a1 * w[j - b] if j >= b else 0)
        w.append(d.step("Pesos", f"w_{j}", arriving / j, why))
    Z = d.step("Pesos", "Z", total("Σ w_j", w))
    why = "Cada clase se pierde en tantos estados, los últimos, como unidades necesita."
    small = d.step("Bloqueos", "P_{b,0}", w[c] / Z, why)
    large = d.step("Bloqueos", "P_{b,1}", add(w[-b:]) / Z)
    carried = a0 * (1 - small) + b * a1 * (1 - large)
    why = "Es el tráfico cursado de cada clase por su tamaño, en Mbit/s."
    used = d.step("Capacidad ocupada", "U", unit * carried, why)

    d.ask(
        f"¿Qué fracción de las {narrow} se pierde?",
        f"Fracción de {narrow} perdidas",
        small,
        (erlang_b(loads[0], c), "Olvidas que la otra clase también ocupa el enlace."),
        (large, "Una sesión pequeña solo se pierde con el enlace lleno del todo."),
        probability=True,
    )
    d.ask(
        f"¿Y de las {wide}?",
        f"Fracción de {wide} perdidas",
        large,
        (small, "No hace falta que el enlace esté lleno para que no quepa una grande."),
        (large + w[c - b] / Z, "Sobra un estado: si quedan justo las unidades que pide, cabe."),
        probability=True,
    )
    d.ask(
        "¿Cuántos Mbit/s hay ocupados, de media?",
        "Capacidad ocupada (Mbit/s)",
        used,
        (unit * (a0 + b * a1), "Eso es lo ofrecido; lo que se pierde no ocupa nada."),
        (unit * (a0 * (1 - small) + a1 * (1 - large)), "Cada sesión grande ocupa varias unidades."),
        ways=[unit * mean_number(w) / Z],
    )
