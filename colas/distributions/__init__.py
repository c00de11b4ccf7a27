"""Laws of a non-negative time, with their moments, transforms, residual life and samples."""

from colas.distributions.base import Distribution
from colas.distributions.laws import (
    Deterministic,
    Discrete,
    Empirical,
    Erlang,
    Exponential,
    Gamma,
    HyperExponential,
    Moments,
    Uniform,
)
from colas.distributions.scipy_law import as_distribution

__all__ = [
    "Deterministic",
    "Discrete",
    "Distribution",
    "Empirical",
    "Erlang",
    "Exponential",
    "Gamma",
    "HyperExponential",
    "Moments",
    "Uniform",
    "as_distribution",
]
