"""Finite Markov chains, in discrete and in continuous time."""

from colas.markov.chains import MarkovChain
from colas.markov.continuous import ContinuousChain

__all__ = ["ContinuousChain", "MarkovChain"]
