"""A family with too few answers for a class."""

from colas.practice import family


@family("mia-pocas", "Pocas respuestas")
def few(d):
    n = d.pick(range(1, 24))
    d.say("Es el doble.")
    d.ask(f"¿Cuál es el doble de {n}?", "Doble", 2 * n, whole=True)
