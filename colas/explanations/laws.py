"""The moments and the transform of a law, by the formulas of its family."""

from colas.distributions import (
    Discrete,
    Distribution,
    Erlang,
    Exponential,
    Gamma,
    HyperExponential,
    Uniform,
)
from colas.explanations.sheet import Sheet
from colas.explanations.terms import Number, Term, exp, named, total


def family(law: Distribution, rate: str) -> str:
    """What follows "es" in a sentence about a time with this law."""
    if law.variance == 0:
        return "constante"
    match law:
        case Exponential():
            return "exponencial"
        case Erlang():
            return f"de Erlang, con $k = {law.k}$"
        case Gamma():
            return f"gamma, de forma $k = {law.shape:g}$"
        case Uniform():
            return f"uniforme entre {law.low:g} y {law.high:g}"
        case Discrete():
            return "discreta: vale $x_i$ con probabilidad $α_i$"
        case HyperExponential():
            return f"hiperexponencial: con probabilidad $α_i$, exponencial de tasa ${rate}$"
    return "de ley general"


def _branches(law: HyperExponential) -> list[tuple[Number, Number]]:
    return [(Number(p), Number(rate)) for p, rate in zip(law.probs, law.rates, strict=True)]


def _outcomes(law: Discrete) -> list[tuple[Number, Number]]:
    return [(Number(p), Number(x)) for p, x in zip(law.probs, law.values, strict=True)]


def mean(s: Sheet, name: str, X: str, law: Distribution) -> Number:
    term: Term = Number(law.mean)
    letter = "λ_i" if X == "X" else "μ_i"
    if isinstance(law, Uniform):
        term = Term("+", law.low, law.high) / 2
    elif isinstance(law, HyperExponential):
        term = total(f"Σ_{{i}} α_i/{letter}", [p / rate for p, rate in _branches(law)])
    elif isinstance(law, Discrete) and law.variance:
        term = total("Σ_{i} α_i x_i", [p * x for p, x in _outcomes(law)])
    return s.step(name, f"E[{X}]", term, f"${X}$ es {family(law, letter)}.")


def moments(s: Sheet, name: str, X: str, law: Distribution) -> tuple[Number, Number]:
    """E[X] and E[X²]."""
    first = mean(s, name, X, law)
    if law.variance == 0:
        term = first**2
    elif isinstance(law, Exponential):
        term = 2 * first**2
    elif isinstance(law, Gamma):
        term = (1 + 1 / Number(law.shape, "k")) * first**2
    elif isinstance(law, HyperExponential):
        term = total("Σ_{i} 2α_i/μ_i^2", [2 * p / rate**2 for p, rate in _branches(law)])
    elif isinstance(law, Discrete):
        term = total("Σ_{i} α_i x_i^2", [p * x**2 for p, x in _outcomes(law)])
    elif isinstance(law, Uniform):
        term = named(f"Var({X})", (Number(law.high) - law.low) ** 2 / 12) + first**2
    else:
        term = Number(law.variance, f"Var({X})") + first**2
    return first, s.step(name, f"E[{X}^2]", term)


def transform(law: Distribution, average: Number, at: Number, X: str = "X") -> Term:
    """X*(at), given E[X]."""
    if law.variance == 0:
        return exp(-(at * average))
    match law:
        case Exponential():
            return 1 / (1 + at * average)
        case Gamma():
            k = Number(law.shape, "k")
            return (k / (k + at * average)) ** k
        case Uniform():
            low, high = Number(law.low), Number(law.high)
            start = exp(-(low * at)) if law.low else Number(1)
            return (start - exp(-(high * at))) / ((high - low) * at)
        case HyperExponential():
            letter = "λ_i" if X == "X" else "μ_i"
            name = f"Σ_{{i}} α_i {letter}/({letter} + {at.name})"
            return total(name, [p * rate / (rate + at) for p, rate in _branches(law)])
    return Number(law.lst(at.value), f"{X}^*({at.name})")
