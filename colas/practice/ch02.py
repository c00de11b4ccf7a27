"""Chapter 2: the Poisson process."""

import math

from colas.practice import Draft, exp, factorial, family, log

# The place, and who comes.
COUNTS = [
    ("una farmacia", "clientes"),
    ("una gasolinera", "camiones"),
    ("un servicio de grúas", "avisos"),
    ("un buzón de soporte", "correos"),
]
# The place, what comes, its two origins, the kind that matters, and who handles that kind.
FLOWS = [
    ("Un hospital", "pacientes", "por su pie", "en ambulancia", "graves", "equipos"),
    ("Una aduana", "bultos", "por carretera", "por tren", "sospechosos", "inspectores"),
    ("Un servicio técnico", "avisos", "por la web", "por teléfono", "urgentes", "operarios"),
]


@family("2-recuentos", "Recuentos en intervalos que se solapan")
def counts(d: Draft) -> None:
    place, who = d.pick(COUNTS)
    rate, early = d.pick([6, 8, 9, 10, 12, 15, 18]), d.pick([10, 12, 15, 20])
    late = early + d.pick([10, 15, 20, 25, 30])
    least, first = d.pick([2, 3, 4]), d.pick([2, 3])
    both = first + d.pick([2, 3, 4])
    d.require(1.2 <= rate * early / 60 <= 4 and rate * late / 60 <= 9)
    d.data(rate=rate, early=early, late=late, least=least, first=first, both=both)
    d.tell(
        f"A {place} llegan {rate} {who} por hora, según un proceso de Poisson. Se empieza a "
        "contarlos a las nueve en punto."
    )
    d.hint("Solo se multiplican las probabilidades de tramos que no se solapan.")

    d.say(
        f"Cortamos el tiempo en dos tramos disjuntos, de {early} y de {late - early} minutos. Sus "
        "recuentos, $A_1$ y $A_2$, son de Poisson e independientes; su suma es $A$."
    )
    lam, t1, t2 = d.given("λ", rate), d.given("t_1", early), d.given("t_2", late - early)
    a1 = d.step("Medias", "a_1", lam * t1 / 60, "La tasa va por hora, y los tramos, en minutos.")
    a2 = d.step("Medias", "a_2", lam * t2 / 60)
    law = [d.step("Ley del primer tramo", "p_0", exp(-a1), "Cada término sale del anterior.")]
    for n in range(1, max(least, first + 1)):
        law.append(d.step("Ley del primer tramo", f"p_{n}", law[-1] * a1 / n))
    fewer = sum(law[1:least], law[0])
    enough = d.step(f"Al menos {least}", f"P(A_1 ≥ {least})", 1 - fewer, "Se pasa al contrario.")
    d.require(enough.value > 0.1)  # the subtraction would spoil three-figure work on a smaller one
    rest = both - first
    why = f"Para sumar {both}, al segundo tramo le tocan {rest}."
    more = d.step(
        "Los dos recuentos", f"P(A_2 = {rest})", exp(-a2) * a2**rest / factorial(rest), why
    )
    joint = d.step("Los dos recuentos", "P", law[first] * more)
    why = "Se divide entre la probabilidad de lo que se sabe."
    a = d.step("Con el total conocido", "a", a1 + a2, why)
    known = d.step("Con el total conocido", f"P(A = {both})", exp(-a) * a**both / factorial(both))
    given = d.step("Con el total conocido", "P'", joint / known)
    one_order = (t1 / (t1 + t2)) ** first * (t2 / (t1 + t2)) ** rest
    binomial = math.comb(both, first) * one_order
    why = (
        "Sabido el total, las llegadas se reparten al azar: es una binomial. Hay "
        f"{math.comb(both, first)} formas de elegir las {first} del primer tramo."
    )
    d.check(why, given, binomial)

    b1, b2 = lam / 60 * t1, lam / 60 * t2  # the means, for whoever starts from a rate per minute
    exactly = exp(-a1) * a1**least / factorial(least)
    d.ask(
        f"¿Con qué probabilidad llegan **al menos** {least} en los primeros {early} minutos?",
        f"Probabilidad de al menos {least}",
        enough,
        (enough - exactly, f"«Al menos {least}» incluye el caso de exactamente {least}."),
        (exactly, f"Esa es la de exactamente {least}; también valen más."),
        (fewer, "Esa es la del suceso contrario."),
        probability=True,
    )
    d.ask(
        f"¿Cuál es la probabilidad de que el contador marque exactamente {first} a los {early} "
        f"minutos **y** exactamente {both} a los {late}?",
        "Probabilidad de las dos lecturas",
        joint,
        (law[first] * known, "Los dos recuentos comparten el primer tramo: no son independientes."),
        (more, "Esa es solo la del segundo tramo."),
        probability=True,
        ways=[exp(-b1) * b1**first / factorial(first) * (exp(-b2) * b2**rest / factorial(rest))],
    )
    d.ask(
        f"Otro día solo sabes que a los {late} minutos marcaba {both}. ¿Con qué probabilidad "
        f"marcaba {first} a los {early}?",
        "Probabilidad, sabiendo el total",
        given,
        (law[first], "Con el total conocido, el recuento ya no es de Poisson."),
        (one_order, "Falta elegir cuáles de las llegadas caen en el primer tramo."),
        probability=True,
        ways=[binomial],
    )


@family("2-flujos", "Repartir y reunir flujos")
def flows(d: Draft) -> None:
    place, who, one, other, kind, staff = d.pick(FLOWS)
    rates = [d.pick([12, 15, 16, 18, 20, 24]), d.pick([3, 4, 5, 6, 8])]
    shares = [d.pick([5, 10, 15]), d.pick([25, 30, 40, 50, 60])]
    waited, percent, in_turn = d.pick([5, 10, 15]), d.pick([80, 90, 95]), d.pick([True, False])
    d.data(rates=rates, shares=shares, waited=waited, percent=percent, in_turn=in_turn)
    d.tell(
        f"{place} recibe dos flujos de Poisson independientes: {rates[0]} {who} por hora que "
        f"llegan {one}, y {rates[1]} que llegan {other}. Son {kind} el {shares[0]} % de los "
        f"primeros y el {shares[1]} % de los segundos, cada uno con independencia de los demás."
    )
    d.hint(f"Halla la tasa de los {kind} en cada flujo, y después reúnelos.")

    d.say("Repartir al azar y reunir flujos independientes conserva el proceso de Poisson.")
    r1, r2 = d.given("r_1", rates[0]), d.given("r_2", rates[1])
    a1, a2 = d.given("α_1", shares[0] / 100), d.given("α_2", shares[1] / 100)
    p = d.given("p", percent / 100)
    lam1 = d.step(f"Los {kind} por hora", "λ_1", a1 * r1, "Cada flujo tiene su probabilidad.")
    lam2 = d.step(f"Los {kind} por hora", "λ_2", a2 * r2)
    lam = d.step(f"Los {kind} por hora", "λ", lam1 + lam2)
    gap = d.step("Hueco medio, en minutos", "E[X]", 60 / lam)
    origin = d.step("De dónde viene", "P_2", lam2 / lam, "Cada flujo aporta según su tasa.")
    why = "Lo ya esperado no cuenta, por la falta de memoria. Se despeja en $1 - e^{-t/E[X]} = p$."
    time = d.step("Plazo", "t", gap * log(1 / (1 - p)), why)
    d.say(
        "**El reparto entre dos (apartado d).** Cada uno recibe la mitad de la tasa. "
        + (
            "Por turno, sus huecos son la suma de dos exponenciales, con $C^2 = 1/2$: no es un "
            "proceso de Poisson, sino uno más regular."
            if in_turn
            else "La moneda hace un reparto al azar, así que el proceso sigue siendo de Poisson."
        )
    )

    d.ask(
        f"¿Cuántos minutos pasan de media entre dos {who} {kind} seguidos?",
        "Hueco medio (min)",
        gap,
        (60 / (r1 + r2), f"Ese es el hueco entre {who} cualesquiera."),
        (60 / lam1 + 60 / lam2, "Al reunir flujos se suman las tasas, no los huecos."),
        (1 / lam, "Eso son horas, y se piden minutos."),
    )
    d.ask(
        f"¿Qué fracción de los {kind} llega {other}?",
        "Fracción del segundo flujo",
        origin,
        (r2 / (r1 + r2), f"Esa es la fracción entre todos, y no entre los {kind}."),
        (lam2 / (r1 + r2), f"Divide solo entre la tasa de los {kind}."),
        probability=True,
    )
    d.ask(
        f"Hace {waited} minutos que no llega ninguno de los {kind}. ¿Cuántos minutos **más** deben "
        f"pasar para que haya llegado alguno con una probabilidad del {percent} %?",
        "Plazo (min)",
        time,
        (time - waited, "Lo que ya has esperado no se descuenta: no hay memoria."),
        (-gap * log(p), "Con ese plazo, esa es la probabilidad de que no llegue ninguno."),
    )
    poisson, regular = "Un proceso de Poisson.", "Un flujo más regular que el de Poisson."
    wrong = {"Un flujo con más ráfagas que el de Poisson.": "Nada agrupa aquí las llegadas."}
    if in_turn:
        wrong[poisson] = "El reparto solo conserva el proceso de Poisson si es al azar."
    else:
        wrong[regular] = "Con una moneda, a uno pueden tocarle varios seguidos."
    d.choose(
        f"Los {who} {kind} se reparten entre dos {staff}, "
        + ("por turno riguroso" if in_turn else "lanzando una moneda cada vez")
        + ". ¿Qué recibe cada uno?",
        "Flujo de cada uno",
        regular if in_turn else poisson,
        wrong,
    )
