"""A model's solution, step by step, as a student would write it."""

# Importing a module of models registers its solutions.
from colas.explanations import (  # noqa: F401
    chains,
    channels,
    general,
    ggc,
    markovian,
    networks,
    poisson,
)
from colas.explanations.explanation import Explanation, Step
from colas.explanations.sheet import explain

__all__ = ["Explanation", "Step", "explain"]
