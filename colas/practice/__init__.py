"""Families of problems with fresh numbers. chNN.py holds those of a chapter."""

from colas.explanations.terms import exp, factorial, log, total
from colas.practice.catalogue import (
    PUBLIC_SEEDS,
    Family,
    deal,
    families,
    family,
    find_family,
    load_families,
    problem,
    published,
)
from colas.practice.draft import Draft
from colas.practice.problems import Problem
from colas.practice.text import amount, table

__all__ = [
    "PUBLIC_SEEDS",
    "Draft",
    "Family",
    "Problem",
    "amount",
    "deal",
    "exp",
    "factorial",
    "families",
    "family",
    "find_family",
    "load_families",
    "log",
    "problem",
    "published",
    "table",
    "total",
]
