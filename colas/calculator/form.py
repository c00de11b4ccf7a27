"""The calculator's models, questions and fields. Their names are public: links hold them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from colas.calculator import reading
from colas.distributions import Deterministic, Moments
from colas.queues import MG1, MM1, ErlangA, FinitePopulation, MMc, MMInf

Data = dict[str, Any]  # what the fields hold, once read


class FormError(ValueError):
    """`faults` has a message for each field at fault."""

    def __init__(self, faults: Mapping[str, str]) -> None:
        super().__init__(" ".join(f"{name}: {text}" for name, text in faults.items()))
        self.faults = dict(faults)


@dataclass(frozen=True)
class Kind:
    """A model on offer. Its `goals` choose the value of the field `designed`."""

    title: str
    build: Callable[[Data], Any]
    fields: str = ""
    designed: str = ""
    goals: str = ""
    loses: str = ""  # the measure that gives the share of customers lost


KINDS = {
    "mm1": Kind(
        "M/M/1: un servidor",
        lambda d: MM1(d["llegadas"], d["servicio"]),
        "plazo",
        "servicio",
        "espera estancia demora puntualidad",
    ),
    "mmc": Kind(
        "M/M/c: varios servidores",
        lambda d: MMc(d["llegadas"], d["servicio"], d["servidores"]),
        "servidores plazo",
        "servidores",
        "coste espera estancia demora puntualidad",
    ),
    "mm1k": Kind(
        "M/M/1/K: un servidor, con aforo",
        lambda d: MM1(d["llegadas"], d["servicio"], d["capacidad"]),
        "capacidad",
        "capacidad",
        "coste bloqueo",
        "blocking",
    ),
    "mmck": Kind(
        "M/M/c/K: varios, con aforo",
        lambda d: MMc(d["llegadas"], d["servicio"], d["servidores"], d["capacidad"]),
        "servidores capacidad",
        "servidores",
        "coste espera bloqueo",
        "blocking",
    ),
    "mmcc": Kind(
        "M/M/c/c: sin cola (Erlang B)",
        lambda d: MMc(d["llegadas"], d["servicio"], d["servidores"], d["servidores"]),
        "servidores",
        "servidores",
        "coste bloqueo",
        "blocking",
    ),
    "mminf": Kind("M/M/∞: autoservicio", lambda d: MMInf(d["llegadas"], d["servicio"])),
    "finita": Kind(
        "Población finita: averías",
        lambda d: FinitePopulation(d["fuente"], d["servicio"], d["servidores"], d["poblacion"]),
        "servidores poblacion",
        "servidores",
        "coste espera estancia demora",
    ),
    "abandonos": Kind(
        "M/M/c+M: con abandonos",
        lambda d: ErlangA(d["llegadas"], d["servicio"], d["servidores"], d["paciencia"]),
        "servidores paciencia",
        "servidores",
        "coste espera demora abandono",
        "abandonment",
    ),
    "md1": Kind(
        "M/D/1: servicio constante",
        lambda d: MG1(d["llegadas"], Deterministic(1 / d["servicio"])),
        designed="servicio",
        goals="espera estancia",
    ),
    "mg1": Kind(
        "M/G/1: cualquier servicio",
        lambda d: MG1(d["llegadas"], Moments(1 / d["servicio"], d["desviacion"] ** 2)),
        "desviacion",
    ),
}


@dataclass(frozen=True)
class Goal:
    """What is asked. A target keeps `measure` at or under the field `limit`."""

    title: str
    measure: str = ""
    limit: str = ""


GOALS = {
    "medidas": Goal("Las medidas del sistema"),
    "coste": Goal("El diseño más barato"),
    "espera": Goal("Limitar la espera en cola", "Wq", "tiempo"),
    "estancia": Goal("Limitar el tiempo en el sistema", "W", "tiempo"),
    "demora": Goal("Limitar cuántos esperan", "prob_wait", "proporcion"),
    "puntualidad": Goal("Limitar cuántos pasan del plazo", "late", "proporcion"),
    "bloqueo": Goal("Limitar el bloqueo", "blocking", "proporcion"),
    "abandono": Goal("Limitar los abandonos", "abandonment", "proporcion"),
}
HOURS = {"ms": 1 / 3_600_000, "s": 1 / 3600, "min": 1 / 60, "h": 1.0, "d": 24.0}


@dataclass(frozen=True)
class Field:
    """A text box with its reader, or a list of `options`, whose first is the default.

    `time` is the power of time in its unit: 1 for a duration, -1 for a rate.
    """

    label: str
    hint: str = ""
    read: Callable[[str], Any] = str
    time: int = 0
    options: Mapping[str, str] = field(default_factory=dict)

    def value(self, text: str) -> Any:
        if self.options:
            if text and text not in self.options:
                raise ValueError(f"Elige entre {', '.join(self.options)}.")
            return text or next(iter(self.options))
        if not text:
            raise ValueError("Falta este dato.")
        return self.read(text)


FIELDS = {
    "modelo": Field("Modelo", options={name: kind.title for name, kind in KINDS.items()}),
    "busco": Field("Qué buscas", options={name: goal.title for name, goal in GOALS.items()}),
    "llegadas": Field("Llegadas", "Como «120 por hora» o «cada 30 s».", reading.rate, -1),
    "fuente": Field(
        "Llegadas de cada fuente", "Mientras funciona: «cada 8 h» o «3 al día».", reading.rate, -1
    ),
    "servicio": Field("Servicio", "De un servidor: «1,5 min» o «40 por hora».", reading.rate, -1),
    "desviacion": Field("Desviación típica del servicio", "Como «45 s».", reading.time, 1),
    "servidores": Field("Servidores", "", reading.count),
    "capacidad": Field("Capacidad", "Plazas en total, en cola y en servicio.", reading.count),
    "poblacion": Field("Población", "Máquinas o usuarios, en total.", reading.count),
    "paciencia": Field("Paciencia media", "Hasta abandonar la cola: «3 min».", reading.rate, -1),
    "plazo": Field("Plazo de espera", "Para saber cuántos esperan más: «20 s».", reading.time, 1),
    "tiempo": Field("Media máxima", "Como «30 s».", reading.time, 1),
    "proporcion": Field("Proporción máxima", "Como «2 %» o «0,02».", reading.probability),
    "coste_servidor": Field("Coste de un servidor", "Como «9 €/h».", reading.hourly_price),
    "coste_plaza": Field("Coste de una plaza", "Como «0,50 €/h», o 0.", reading.hourly_price),
    "coste_espera": Field("Coste del tiempo de un cliente", "Como «3 €/h».", reading.hourly_price),
    "cuenta": Field(
        "Ese tiempo cuesta", options={"cola": "Solo en la cola", "sistema": "En cola y en servicio"}
    ),
    "coste_perdida": Field("Coste de perder un cliente", "Como «2,50 €», o 0.", reading.price),
    "unidad": Field(
        "Unidad de tiempo de las cuentas",
        options={"auto": "Según el servicio"}
        | dict(zip(HOURS, ["Milisegundos", "Segundos", "Minutos", "Horas", "Días"], strict=True)),
    ),
}


def goals_of(model: str) -> list[str]:
    return ["medidas", *KINDS[model].goals.split()]


def fields_of(model: str, goal: str) -> list[str]:
    """The fields that this question needs, in the form's order."""
    kind = KINDS[model]
    names = {"modelo", "busco", "servicio", "unidad", GOALS[goal].limit, *kind.fields.split()}
    names.add("fuente" if "poblacion" in names else "llegadas")
    if goal != "medidas":
        names.discard(kind.designed)
    if goal not in ("medidas", "puntualidad"):
        names.discard("plazo")
    if goal == "coste":
        names.add("coste_plaza" if kind.designed == "capacidad" else "coste_servidor")
        names |= {"coste_perdida"} if kind.loses else set()
        names |= {"coste_espera", "cuenta"} if model != "mmcc" else set()
    return [name for name in FIELDS if name in names]


def is_optional(name: str, goal: str) -> bool:
    return name == "plazo" and goal == "medidas"


def read_form(texts: Mapping[str, object]) -> Data:
    """The fields that the question needs, in hours. The error names every one at fault."""
    data: Data = {}

    def read(names: list[str]) -> None:
        faults = {}
        for name in names:
            text = str(texts.get(name, "")).strip()
            try:
                if text or not is_optional(name, data.get("busco", "")):
                    data[name] = FIELDS[name].value(text)
            except ValueError as error:
                faults[name] = str(error)
        if faults:
            raise FormError(faults)

    if unknown := [name for name in texts if name not in FIELDS]:
        raise FormError({unknown[0]: f"No existe ese campo. Hay {', '.join(FIELDS)}."})
    read(["modelo", "busco"])
    if data["busco"] not in (goals := goals_of(data["modelo"])):
        raise FormError({"busco": f"Con este modelo, elige entre {', '.join(goals)}."})
    read(fields_of(data["modelo"], data["busco"]))
    if data.get("capacidad", reading.MOST) < data.get("servidores", 1):
        raise FormError({"capacidad": "Incluye a los servidores, así que no puede ser menor."})
    return data
