"""What the general queues ask of a law: its kind, its load, and integrals of its tail."""

import math

import numpy as np

from colas.distributions import Deterministic, Distribution, Moments, as_distribution
from colas.distributions.laws import Atoms
from colas.distributions.quadrature import gauss_rule, quantile_edges
from colas.distributions.scipy_law import ScipyDiscrete, ScipyLaw
from colas.errors import NoFormulaError
from colas.queues.rules import below_one
from colas.validation import RATE_RANGE, Floats


def duration(name: str, value: object) -> Distribution:
    """A law whose mean is positive and finite, so that it has a rate."""
    law = as_distribution(name, value)
    if not 0 < law.mean < math.inf:
        raise ValueError(f"{name} debe tener media finita y mayor que cero, pero es {law}.")
    if not RATE_RANGE[0] <= law.mean <= RATE_RANGE[1]:  # or its square would leave the floats
        raise ValueError(f"{name} es {law}, y colas admite medias entre 1e-100 y 1e100.")
    return law


def only_two_moments(law: Distribution) -> bool:
    """With no variance, `Moments` is a constant, and so a whole law."""
    return isinstance(law, Moments) and law.variance > 0


def whole_law(name: str, law: Distribution) -> Distribution:
    """The law itself, for a measure that two moments do not determine."""
    if law.variance == 0:
        return Deterministic(law.mean)
    if isinstance(law, Moments):
        raise NoFormulaError(
            f"Esta medida depende de toda la distribución de {name}, y {law} solo da dos momentos. "
            "Elige una distribución, como Gamma; con ella también podrás usar simulate(modelo)."
        )
    return law


def integrable(name: str, law: Distribution) -> Distribution:
    """The whole law, as a table if it is discrete, so that integrals can be cut at its values."""
    law = whole_law(name, law)
    return law._atoms if isinstance(law, ScipyDiscrete) else law


def is_exponential(law: Distribution) -> bool:
    """Judged by its tail, so that Erlang(1) and scipy's expon count too."""
    if isinstance(law, Moments) or not math.isclose(law.scv, 1):
        return False
    multiples = np.array([0.01, 0.3, 1, 2, 5, 20])
    return bool(np.allclose(law.sf(law.mean * multiples), np.exp(-multiples), rtol=1e-12, atol=0))


def kendall_letter(law: Distribution) -> str:
    return "D" if law.variance == 0 else "M" if is_exponential(law) else "G"


def always_a_free_server(interarrival: Distribution, service: Distribution, servers: float) -> bool:
    """Whether even the longest service ends before `servers` more customers can arrive."""
    shortest_gap, longest_service = interarrival._bounds[0], service._bounds[1]
    if shortest_gap == 0 or longest_service == math.inf:
        return False
    return not below_one(servers * shortest_gap / longest_service)


def residual_work(lam: float, service: Distribution) -> float:
    """λ E[S²] / 2: the mean work left in the server. Nobody brings none, whatever E[S²] is."""
    return lam * service.moment(2) / 2 if lam else 0.0


def working_rate(lam: float, service: Distribution) -> float:
    """The rate of those who bring some work: a service of length 0 delays nobody."""
    return lam * service.sf(0)


def prob_interrupted(rate: float, service: Distribution) -> float:
    """The chance of some Poisson event during a service."""
    return rate * service.tail_transform(rate)


def prob_uninterrupted(rate: float, law: Distribution) -> float:
    """The chance of no Poisson event in a time X, E[exp(−rate·X)], however small it is."""
    chance: float = law.lst(rate)
    if chance > 1e-3 or law.has_atoms or not isinstance(law, ScipyLaw):
        return chance
    # That transform came from a subtraction. Integrate P(X ≤ t) up to the first event instead.
    cuts, pieces = np.arange(745) / rate, smooth_pieces(law)
    nodes, weights = gauss_rule(np.union1d(cuts, pieces[pieces < cuts[-1]]))
    return float(rate * weights * np.exp(-rate * nodes) @ np.nan_to_num(law.cdf(nodes)))


def _tail(law: Distribution, t: Floats) -> Floats:
    with np.errstate(all="ignore"):  # some scipy laws overflow where their tail is long gone
        return np.nan_to_num(law.sf(t))


def smooth_pieces(law: Distribution) -> Floats:
    """Edges of intervals, from 0 to where the tail vanishes, on each of which it is smooth."""
    edges = law._values if isinstance(law, Atoms) else quantile_edges(lambda t: _tail(law, t))
    powers = 2 ** np.arange(math.log2(law.mean) - 50, math.log2(edges.max()), 0.5)
    return np.unique(np.concatenate([[0], powers, edges]))


def tail_rule(
    law: Distribution, pieces: Floats, cuts: Floats, order: int = 8
) -> tuple[Floats, Floats]:
    """Sorted nodes and weights with Σ weight · g(node) = E[g(R)], R being the residual life.

    R has density P(X > t) / E[X]. Gauss's rule is applied between the law's `pieces` and the
    `cuts` that g needs to be smooth too.
    """
    nodes, weights = gauss_rule(np.union1d(pieces, cuts[cuts < pieces[-1]]), order)
    weights = weights * _tail(law, nodes)
    return nodes, weights / weights.sum()


def poisson_tails(law: Distribution, rate: float, count: int) -> tuple[Floats, float]:
    """P(A > k) for k < count, and the sum of all later ones; A counts Poisson events in a time X.

    P(A > k) = E[A] · P(k events in the residual life of X), an integral of positive terms.
    """
    from scipy.special import gammainc

    # A Poisson probability is a bell of constant width in the square root of its mean.
    cuts = np.arange(0, math.sqrt(count) + 30, 0.25) ** 2 / max(rate, 1e-300)
    nodes, weights = tail_rule(law, smooth_pieces(law), cuts)
    means = np.clip(nodes, 1e-300 / rate, 1e300 / max(rate, 1)) * rate
    weights, logs, roots = weights * rate * law.mean, np.log(means), np.sqrt(means)
    tails = np.zeros(count)
    for k in range(count):
        near = slice(*np.searchsorted(roots, [math.sqrt(k) - 28, math.sqrt(k) + 28]))
        tails[k] = weights[near] @ np.exp(k * logs[near] - means[near] - math.lgamma(k + 1))
        if tails[k] == 0:
            break
    return tails, float(weights @ gammainc(count, means))
