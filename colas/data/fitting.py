"""What a log says about the model to use."""

import textwrap
from dataclasses import dataclass

import numpy as np

from colas._guidance import guided
from colas.data import plots
from colas.data.logs import Log
from colas.data.poisson import LEVEL, Check, checks, serial_correlation, tallies
from colas.data.services import Candidate, candidates
from colas.data.sessions import by_hour, describe, outsized
from colas.display.chart import Chart
from colas.display.drawing import panels
from colas.display.picture import Picture
from colas.display.table import Table, Tabulated
from colas.distributions import Distribution, Empirical
from colas.validation import Floats

FEWEST, FEW = 10, 100


@dataclass(frozen=True, repr=False, eq=False)
class Fit(Tabulated):
    """Rates and times are in the log's unit. What the log did not measure is None."""

    log: Log
    lam: float
    arrival_scv: float | None
    checks: tuple[Check, ...]
    candidates: tuple[Candidate, ...] = ()
    service: Distribution | None = None
    service_mean: float | None = None
    service_scv: float | None = None

    @property
    def poisson(self) -> bool:
        """Whether Poisson arrivals are believable, which is less than proven."""
        return all(c.passed for c in self.checks) and any(c.made for c in self.checks)

    @property
    def rate_by_hour(self) -> dict[int, float]:
        """Arrivals per hour, for each hour of the day that was watched. Needs the log's unit."""
        return {hour: seen / watched for hour, (seen, watched) in by_hour(self.log).items()}

    @property
    def load(self) -> float | None:
        """Offered traffic, in erlangs."""
        return None if self.service_mean is None else self.lam * self.service_mean

    @property
    def verdict(self) -> str:
        return " ".join(self._on_arrivals() + self._on_services())

    def _on_arrivals(self) -> list[str]:
        shape, dispersion, _, drift = self.checks
        log, symptoms = self.log, "; ".join(c.symptom for c in self.checks if not c.passed)
        if symptoms:
            said = [f"Las llegadas no parecen de Poisson: {symptoms}."]
        elif not self.poisson:
            said = ["No se puede juzgar si las llegadas son de Poisson: hay muy pocos intervalos."]
        elif shape.made:
            said = ["Es creíble que las llegadas sean de Poisson: pasan las cuatro pruebas."]
        else:
            said = [
                "Las cuentas son compatibles con Poisson: pasan las tres pruebas que admiten, "
                "que no ven lo que ocurre dentro de un intervalo."
            ]
        if len(log.sessions) > 1:
            said.append(describe(log.sessions, log.unit, log.origin))
        if 1 < len(log.sessions) > len(log) / 20 and not log.interval:
            excess = len(log.sessions) / len(log)
            said.append(
                f"Las sesiones van de llegada a llegada, lo que sube λ un {100 * excess:.0f} %."
            )
        if not dispersion.passed:
            side = "menos" if dispersion.value > 1 else "más"
            said.append(f"Un modelo de Poisson tenderá a predecir {side} espera de la real.")
        if symptoms and not log.interval and outsized(log.gaps[log.gaps > 0]).any():
            said.append("Hay huecos enormes: si son cierres, lee el archivo con sessions=True.")
        if symptoms and self._follows_the_hour():
            said.append("La tasa depende de la hora: dimensiona cada una con ajuste.rate_by_hour.")
        if not drift.passed:
            said.append("Prueba con tramos más cortos: registro.between(desde, hasta).")
        if len(log) < FEW:
            said.append(f"Con solo {len(log)} llegadas, las pruebas detectan muy poco.")
        if (self.arrival_scv or 0) > 1e-9 and (tallied := tallies(log)):
            said.append(
                f"El reloj es poco fino para estos huecos, y eso deforma su C²: se han probado las "
                f"cuentas cada {tallied[1]:.4g} {log.unit or 'unidades'}."
            )
        return said

    def _follows_the_hour(self) -> bool:
        from scipy.stats import chisquare

        seen, watched = np.reshape(list(by_hour(self.log).values()), (-1, 2)).T
        if len(seen) < 2 or not seen.any():
            return False
        return bool(chisquare(seen, watched * seen.sum() / watched.sum()).pvalue < LEVEL)

    def _on_services(self) -> list[str]:
        services = _measured(self.log)
        if self.log.services is None:
            return ["El registro no trae servicios."]
        if self.load is None:
            return [f"Para ajustar el servicio hacen falta {FEWEST} duraciones, no todas nulas."]
        best = self.candidates[0]
        said = [
            f"Para el servicio sirve una ley {best.name}."
            if best.plausible
            else "Ninguna ley candidata describe bien el servicio: usa la empírica."
        ]
        if len(services) < len(self.log):
            said.append(f"Llegadas sin servicio medido: {len(self.log) - len(services)}.")
        if best.name != "constante" and serial_correlation(services)[1] < LEVEL:
            said.append("Cada servicio depende del anterior, y las fórmulas suponen que no.")
        if self.load >= 1:
            said.append(f"Con este tráfico hacen falta al menos {int(self.load) + 1} servidores.")
        elif self.poisson:
            model = {"exponencial": "M", "constante": "D"}.get(best.name) if best.plausible else ""
            said.append(f"Si hay un solo servidor, empieza por el modelo M/{model or 'G'}/1.")
        if not self.poisson:
            said.append("Contrasta cualquier fórmula con replay, que usa los datos tal cual.")
        return said

    def plot_gaps(self) -> Chart:
        return plots.gaps(self.log)

    def plot_dispersion(self) -> Chart:
        return plots.dispersion_by_window(self.log)

    def plot_rate(self) -> Chart:
        return plots.rate(self.log)

    def plot_services(self) -> Chart:
        if not self.candidates:
            raise ValueError("El registro no tiene servicios que dibujar.")
        return plots.services(_measured(self.log), self.candidates, self.log.unit)

    def plot(self) -> Picture:
        """All the charts, one above the other."""
        charts = [] if self.log.interval else [self.plot_gaps()]
        charts += [self.plot_dispersion(), self.plot_rate()]
        return panels(*charts, *([self.plot_services()] if self.candidates else []))

    def _table(self, note: str = "") -> Table:
        unit = self.log.unit or "unidad de tiempo"
        rows: list[tuple[str, object, str]] = [("Tasa de llegadas, λ", self.lam, f"por {unit}")]
        if self.arrival_scv is not None:
            rows.append(("C² de los huecos", round(self.arrival_scv, 9), "Poisson da 1"))
        for check in self.checks:
            p = "p < 0.001" if check.p < 0.001 else f"p = {check.p:.2g}"
            reading = f"{'pasa' if check.passed else 'falla'} ({p})"
            row = (check.value, reading) if check.made else (None, "los datos no la admiten")
            rows.append((check.name, *row))
        if self.service_scv is not None:
            rows += [
                ("Servicio medio", self.service_mean, self.log.unit or ""),
                ("C² del servicio", round(self.service_scv, 9), "la exponencial da 1"),
                ("Tráfico ofrecido", self.load, "erlangs"),
            ]
        for law in self.candidates:
            reading = "sirve" if law.plausible else "no sirve"
            rows.append((f"Distancia a la {law.name}", law.distance, reading))
        if len(rates := self.rate_by_hour) > 1:
            since = " desde el inicio" * (self.log.origin is None)
            rows += [
                (f"De {h} a {h + 1} h{since}", r, "llegadas por hora") for h, r in rates.items()
            ]
        title = f"Ajuste de {len(self.log)} llegadas"
        return Table(["Medida", "Valor", "Lectura"], rows, title, note, digits=3)

    def __repr__(self) -> str:
        return repr(self._table(textwrap.fill(self.verdict, 78)))

    def __str__(self) -> str:
        return str(self._table(textwrap.fill(self.verdict, 78)))

    def _repr_html_(self) -> str:
        return self._table(self.verdict)._repr_html_()


def _measured(log: Log) -> Floats:
    return np.empty(0) if log.services is None else log.services[~np.isnan(log.services)]


@guided
def fit(log: Log) -> Fit:
    """Estimate the rate and the service law, and judge whether the arrivals are Poisson.

    >>> punctual = fit(Log(np.arange(50) * 4, np.full(50, 3)))
    >>> punctual.lam, punctual.poisson, punctual.load
    (0.25, False, 0.75)
    """
    if not isinstance(log, Log):
        raise TypeError(
            f"log debe venir de read_log(archivo) o de Log(llegadas), pero vale {log!r:.60}."
        )
    if len(log) < FEWEST:
        raise ValueError(f"Hacen falta al menos {FEWEST} llegadas, y el registro tiene {len(log)}.")
    if not log.open_time:
        raise ValueError("Todas las llegadas son simultáneas. ¿Has leído la columna correcta?")
    if log.interval:
        return Fit(log, len(log) / log.open_time, None, checks(log))
    gaps, services = log.gaps, _measured(log)
    if len(gaps) < FEWEST - 1:
        raise ValueError(f"Hacen falta {FEWEST - 1} huecos sin cierres, y solo hay {len(gaps)}.")
    arrivals = float(1 / gaps.mean()), float(gaps.var() / gaps.mean() ** 2), checks(log)
    if len(services) < FEWEST or not services.any():
        return Fit(log, *arrivals)
    laws, data = candidates(services), Empirical(services)
    return Fit(
        log, *arrivals, laws, laws[0].law if laws[0].plausible else data, data.mean, data.scv
    )
