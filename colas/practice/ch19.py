"""Chapter 19: TCP with random losses, and a link that many connections share."""

from colas.practice import Draft, family
from colas.practice.durations import LAWS, Duration

SENDERS = ["Un observatorio", "Un hospital", "Una productora de vídeo", "Un archivo municipal"]


@family("19-perdidas", "Pérdidas al azar y un enlace compartido", long=True)
def losses(d: Draft) -> None:
    sender, rtt = d.pick(SENDERS), d.pick([80, 100, 120, 150, 200])
    size, gap = d.pick([1000, 1250, 1500]), Duration.draw(d, d.pick([2, 3, 4]), d.pick(LAWS[1:]))
    near_rtt, near, far = d.pick([20, 25, 40, 50]), d.pick([4, 5, 6, 8, 10]), d.pick([6, 12, 15])
    capacity = 500 * round((near / near_rtt + far / rtt) * 2 * d.pick([9, 10, 12, 15]))
    d.data(rtt=rtt, size=size, gap=gap.data, near_rtt=near_rtt, near=near, far=far)
    d.data(capacity=capacity)
    d.tell(
        f"{sender} envía datos sin parar por una conexión TCP Reno, con un RTT de {rtt} ms y "
        f"paquetes de {size} bytes. La ventana gana un paquete por RTT, y cada pérdida la reduce "
        "a la mitad. Las pérdidas vienen de fuera, a intervalos independientes; cada intervalo "
        f"dura {gap.words('s')}."
    )
    d.hint("El factor de forma depende de $C_X^2$. En el enlace compartido, $p$ es la incógnita.")

    d.say("Es TCP con **pérdidas independientes**. Contamos en paquetes y segundos.")
    tau, B = d.given("τ", rtt / 1000), d.given("B", size)
    m, square = gap.moments(d, "Intervalo entre pérdidas", "X")
    scv = d.step("Factor de forma", "C_X^2", square / m**2 - 1)
    theta = d.step("Factor de forma", "θ", 1.5 + scv / 2)
    window = d.step("Ventana media", "w̄", theta * m / tau)
    rate = d.step("Caudal", "r̄", window / tau, "En paquetes por segundo, y luego en Mbit/s.")
    speed = d.step("Caudal", "v", 8 * B * rate / 1e6)
    between = d.step("Paquetes por pérdida", "N", rate * m, "Es $1/p$.")
    d.check("Por la ley de la raíz cuadrada.", rate, (theta * between) ** 0.5 / tau)
    d.say(
        "En el enlace compartido, llamemos $x$ a la raíz de $p$. Por la ley de la raíz cuadrada, "
        "entre todas envían $b/x$ veces la capacidad, con la $b$ de abajo. La pérdida sube hasta "
        "que lo que **sale** iguala esa capacidad: $b (1 - x^2) = x$, de segundo grado en $x$."
    )
    mu, n1, n2 = d.given("μ", capacity), d.given("n_1", near), d.given("n_2", far)
    tau1, regular = d.given("τ_1", near_rtt / 1000), d.given("θ'", 1.5)
    name = "Pérdida de equilibrio"
    b = d.step(name, "b", regular**0.5 * (n1 / tau1 + n2 / tau) / mu)
    x = d.step(name, "x", 2 * b / (1 + (1 + 4 * b**2) ** 0.5))
    p = d.step(name, "p", x**2)
    why = "Todas tienen la misma ventana, y cada una la envía en su RTT."
    share = d.step("Tasa de la conexión", "r_2", (regular / p) ** 0.5 / tau, why)

    d.ask(
        "¿Cuál es su ventana media en el tiempo, en paquetes?",
        "Ventana media",
        window,
        (rate, "Ese es el caudal; se pide la ventana."),
        *[(1.5 * m / tau, "Eso vale con intervalos constantes; falta su variabilidad.")]
        * (scv.value > 0.2),
        *[(2 * m / tau, "Ese es el pico medio, no la media en el tiempo.")]
        * (gap.law != "exponencial"),
    )
    d.ask(
        "¿Cuál es su caudal, en Mbit/s?",
        "Caudal (Mbit/s)",
        speed,
        (rate, "Eso son paquetes por segundo, y se piden Mbit/s."),
        (speed * tau, "El RTT divide dos veces: una para la ventana y otra para el caudal."),
    )
    d.ask(
        "¿Cuántos paquetes envía, de media, por cada uno que pierde?",
        "Paquetes por pérdida",
        between,
        (window * m, "Cada segundo no sale una ventana, sino una por RTT."),
        (rate / m, "El caudal se multiplica por el tiempo entre pérdidas."),
    )
    d.tell(
        f"Otro día, la conexión es una de las {far} con ese RTT que cruzan un enlace de "
        f"{capacity} paquetes por segundo, junto con otras {near} de {near_rtt} ms. Solo ese "
        "enlace pierde paquetes. Usa la ley de la raíz cuadrada con $θ = 3/2$, y ten en cuenta "
        "que lo que se descarta no sale del enlace."
    )
    d.ask(
        "¿Qué fracción de los paquetes descarta el enlace?",
        "Fracción descartada",
        p,
        (x, "Esa es la raíz de p; falta elevarla al cuadrado."),
        (p / 1.5, "Falta el factor de forma."),
        probability=True,
    )
    d.ask(
        "¿Cuántos paquetes por segundo envía ahora la conexión?",
        "Paquetes por segundo",
        share,
        (mu / (n1 + n2), "TCP iguala las ventanas, no los caudales."),
        (share * tau / tau1, "Esa es la tasa de una conexión del otro grupo."),
        (share * tau, "Esa es su ventana; falta dividir entre el RTT."),
    )
