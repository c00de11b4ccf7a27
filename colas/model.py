"""What every model shares: it is immutable, knows whether it is stable, and shows as a table."""

import inspect
from dataclasses import MISSING, dataclass, fields
from typing import ClassVar

from colas._glossary import MEANINGS
from colas._guidance import Guided, short_signature
from colas.display.table import Table, Tabulated, format_value
from colas.errors import NoFormulaError, UnstableError
from colas.validation import DECIMAL_POINT

MEASURE_LABELS = {
    "utilization": "Utilización",
    "L": "Clientes en el sistema",
    "Lq": "Clientes en cola",
    "W": "Tiempo en el sistema",
    "Wq": "Espera en cola",
    "prob_wait": "Probabilidad de esperar",
    "throughput": "Caudal",
    "blocking": "Probabilidad de bloqueo",
    "abandonment": "Probabilidad de abandono",
    "response_time": "Tiempo de extremo a extremo",
    "cycle_rate": "Ciclos por unidad de tiempo",
    "bottleneck": "Cuello de botella",
    "best_load": "Carga óptima",
    "max_throughput": "Caudal máximo",
    "period": "Periodo",
    "mean_window": "Ventana media",
    "loss_probability": "Probabilidad de pérdida",
    "rates": "Tasa por conexión",
}


@dataclass(frozen=True, repr=False)
class Model(Tabulated, Guided):
    """Subclasses are declared with `@dataclass(frozen=True, repr=False)` too.

    `measures` are the rows of the table. `_labels` says in Spanish what the model's own
    parameters and measures are, for that table and for `help`.
    """

    measures: ClassVar[tuple[str, ...]] = ()
    _labels: ClassVar[dict[str, str]] = {}

    def __init_subclass__(cls, **options: object) -> None:
        super().__init_subclass__(**options)
        prose, prompt, examples = inspect.cleandoc(cls.__doc__ or "").partition(">>>")
        cls.__doc__ = "\n\n".join([prose.strip(), *cls._summary(), prompt + examples]).strip()

    @classmethod
    def _all_labels(cls) -> dict[str, str]:
        labels = MEANINGS | MEASURE_LABELS
        for base in reversed(cls.__mro__):
            labels |= vars(base).get("_labels", {})
        return labels

    @classmethod
    def _summary(cls) -> list[str]:
        """The lists of parameters and of measures with which `help` begins."""
        # `@dataclass` has yet to run, so the fields are read from the annotations.
        kinds: dict[str, object] = {}
        for base in reversed(cls.__mro__):
            kinds |= inspect.get_annotations(base)
        parameters = [name for name, kind in kinds.items() if "ClassVar" not in str(kind)]
        others = [name for name in dir(cls) if name[0] != "_" and name not in (*kinds, "name")]
        labels = cls._all_labels()

        def line(name: str) -> str:
            member = getattr(cls, name, None)
            call = short_signature(member) if inspect.isfunction(member) else ""
            return f"    {f'{name}{call}':<20} {labels.get(name, '')}".rstrip()

        measures = dict.fromkeys([*cls.measures, *others])
        lists = {"Parámetros:": parameters, "Medidas:": list(measures)}
        return ["\n".join([title, *map(line, names)]) for title, names in lists.items() if names]

    @property
    def name(self) -> str:
        """What the table's title calls the model, such as "M/M/3/10"."""
        return type(self).__name__

    @property
    def stable(self) -> bool:
        return True

    def _overload(self) -> str:
        """Why this model is unstable, as a clause with the numbers that show it."""
        return "llega más trabajo del que se puede atender"

    def _instability(self) -> str:
        return f"El sistema {self.name} es inestable: {self._overload()}."

    def _require_stable(self) -> None:
        if not self.stable:
            raise UnstableError(f"{self._instability()} No tiene régimen estacionario.")

    def _no_formula(self, measure: str) -> NoFormulaError:
        self._require_stable()
        return NoFormulaError(
            f"colas no tiene una fórmula de {measure} para este sistema {self.name}. "
            + self._way_out(measure)
        )

    def _way_out(self, measure: str) -> str:
        """What to do about a measure that has no formula."""
        return (
            "Puedes estimar las medias con simulate(modelo), y las leyes y los percentiles con "
            "los clientes de sample_path(modelo, customers=…)."
        )

    def _set(self, **clean_values: object) -> None:
        """Store validated parameters; only `__post_init__` calls this."""
        for name, value in clean_values.items():
            object.__setattr__(self, name, value)

    def _title(self) -> str:
        values = ((f, getattr(self, f.name)) for f in fields(self))
        given = (
            f"{f.name}={format_value(value, 6)}"
            for f, value in values
            if f.default is MISSING or format_value(value) != format_value(f.default)
        )
        return f"{self.name} ({', '.join(given)})".removesuffix(" ()")

    def _cell(self, measure: str) -> object:
        """A measure for a table: its value, or why it has none."""
        try:
            return getattr(self, measure)
        except UnstableError:
            return "no existe"
        except NoFormulaError:
            return "sin fórmula"

    def _more_rows(self) -> list[tuple[str, str, object]]:
        """Rows of the table that are not `measures`."""
        return []

    def _table(self) -> Table:
        rows: list[tuple[str, str, object]] = []
        labels = self._all_labels()
        for measure in self.measures:
            if measure not in labels:
                raise ValueError(
                    f"La medida {measure} de {type(self).__name__} no tiene etiqueta para la "
                    f'tabla. Añade a la clase _labels = {{"{measure}": "…"}}.'
                )
            rows.append((labels[measure], measure, self._cell(measure)))
        rows += self._more_rows()
        note = "" if self.stable else self._instability()
        if getattr(self, "lam", None) == 0:  # MM1(0,8, 1) is a valid queue, but not the one meant
            note = f"Con lam=0 no llega nadie. {DECIMAL_POINT}"
        return Table(["Medida", "Atributo", "Valor"], rows, self._title(), note)
