"""Chapter 18: TCP's window, round by round and as a fluid."""

from colas.practice import Draft, family, log, table

SENDERS = [
    ("Una clínica rural", "un informe", "un estudio de imagen"),
    ("Una estación meteorológica", "un aviso", "su archivo del mes"),
    ("Un buque oceanográfico", "un parte", "un mapa del fondo"),
    ("Una notaría", "un recibo", "su copia de seguridad"),
]


def _rounds(packets: int, threshold: int) -> list[tuple[int, int, int]]:
    """Each round, its window, and how many packets fit up to it."""
    rows = [(1, 1, 1)]
    while rows[-1][2] < packets:
        number, window, sent = rows[-1]
        window = min(2 * window, threshold) if window < threshold else window + 1
        rows.append((number + 1, window, sent + window))
    return rows


@family("18-ventana", "Un envío corto y otro largo")
def window(d: Draft) -> None:
    sender, small, large = d.pick(SENDERS)
    size, rate = d.pick([1000, 1250, 1500]), d.pick([200, 250, 300, 400, 500, 600, 800])
    rtt = d.pick(
        [ms for ms in (40, 50, 60, 80, 100, 120, 160, 200) if 24 <= rate * ms / 1000 <= 64]
    )
    speed, megabytes = rate * size * 8 / 1e6, d.pick([30, 45, 60, 75, 90, 120, 150])
    threshold, packets = d.pick([6, 8, 10, 12]), d.pick(range(65, 105, 5))
    d.data(speed=speed, size=size, rtt=rtt, threshold=threshold, packets=packets)
    d.data(megabytes=megabytes)
    d.tell(
        f"{sender} tiene un enlace propio de {speed} Mbit/s, sin cola, con un tiempo de ida y "
        f"vuelta de {rtt} ms. Usa una sola conexión TCP, con paquetes de {size} bytes y un acuse "
        "por paquete."
    )
    d.hint("Lo corto se cuenta ronda a ronda. Para lo largo, halla cuántos paquetes caben: $μτ$.")

    d.say("Contamos en paquetes y segundos. El enlace saca $C$ bits por segundo; $B$ son bytes.")
    C, B, tau = d.given("C", 1e6 * speed), d.given("B", size), d.given("τ", rtt / 1000)
    rounds = _rounds(packets, threshold)
    d.heading(
        "Ronda a ronda (apartado a)",
        "La ventana se duplica hasta topar con el umbral, y después gana un paquete por ronda.",
    )
    d.say(table(["Ronda", "Ventana", "Acumulado"], rounds))
    d.say(f"Los {packets} paquetes terminan de salir en la ronda {len(rounds)}.")
    name, why = "El camino", "Se pierde un paquete con $w = μτ$, y el umbral queda en la mitad."
    mu = d.step(name, "μ", C / (8 * B), why)
    h = d.step(name, "h", mu * tau / 2)
    why = "La ventana sube de $h$ a $2h$, a un paquete por ronda."
    period = d.step("Ciclo de Reno", "t_c", h * tau, why)
    name, why = "Envío con Reno", "La ventana media es $3h/2$: se usan tres cuartos del enlace."
    reno = d.step(name, "r̄", 3 * mu / 4, why)
    count = d.step(name, "N", 1e6 * megabytes / B)
    time = d.step(name, "T", count / reno)
    name, why = "Tahoe", "Antes de la misma recta hay un arranque, que envía $h - 1$ paquetes."
    longer = d.step(name, "t_c'", tau * (log(h) + h), why)
    tahoe = d.step(name, "r̄'", (h - 1 + 3 * h**2 / 2) / longer)

    d.ask(
        f"Envía {small} de {packets} paquetes, sin pérdidas, empezando con ventana 1 y umbral "
        f"{threshold}. ¿Cuántas rondas necesita?",
        "Rondas",
        len(rounds),
        (len(_rounds(packets, packets)), "La ventana solo se duplica hasta llegar al umbral."),
        (len(rounds) - 1, "Cuenta también la última ronda, aunque no vaya llena."),
        whole=True,
    )
    d.tell(
        f"Después envía {large}, de {megabytes} MB (millones de bytes). Usa el modelo fluido en "
        "régimen periódico: se pierde un paquete cada vez que la tasa alcanza la del enlace, y se "
        "descubre al instante, por duplicados."
    )
    d.ask(
        "Con Reno, ¿cuántos segundos pasan entre dos pérdidas?",
        "Tiempo entre pérdidas (s)",
        period,
        (2 * period, "La ventana no sube desde cero, sino desde la mitad."),
        (h, "Eso son rondas, y se piden segundos."),
        (8 * period, "La velocidad va en bits, y el tamaño, en bytes."),
    )
    d.ask(
        "¿Cuántos segundos dura el envío con Reno?",
        "Duración del envío (s)",
        time,
        (count / mu, "Eso sería con el enlace siempre lleno."),
        (2 * count / mu, "La mitad del enlace es el mínimo de la sierra, no su media."),
        (time / 8, "La velocidad va en bits, y los tamaños, en bytes."),
    )
    d.ask(
        "¿Cuántos paquetes por segundo enviaría de media con Tahoe?",
        "Con Tahoe, paquetes por segundo",
        tahoe,
        (reno, "Ese es el caudal de Reno; Tahoe vuelve a empezar con ventana 1."),
        (tahoe * tau, "Esa es la ventana media; falta dividir entre el RTT."),
    )
