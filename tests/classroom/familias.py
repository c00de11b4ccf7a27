"""A lecturer's own families. The tests work their answers out from the statements."""

from colas.practice import family


@family("mia-carga", "La carga de un enlace")
def load(d):
    lam, ms = d.pick(range(11, 400)), d.pick(range(3, 60))
    d.data(lam=lam, ms=ms)
    d.tell(f"Llegan {lam} paquetes por segundo, y cada uno ocupa {ms} ms: $a = λ S$.")
    d.say("Se multiplica.")
    d.ask("¿Qué tráfico ofrecen?", "Tráfico", lam * ms / 1000, (lam * ms, "Si {S} < 1 ~ s, #no."))
    d.ask("¿Cada cuánto llega uno?", "Separación (ms)", 1000 / lam)
    d.choose("¿En qué se mide el tráfico?", "Unidad", "erlangs", {"bits": "No es un tamaño."})
