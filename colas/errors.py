"""The package's own errors."""


class UnstableError(ValueError):
    """Work arrives faster than it is served, so there is no steady state to measure."""


class NoFormulaError(ValueError):
    """The measure exists, but the package knows no formula for it."""


class GradingError(Exception):
    """Says, in Spanish, why a file or the whole pile cannot be graded."""
