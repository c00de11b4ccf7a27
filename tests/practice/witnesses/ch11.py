"""Chapter 11: lay the gaps end to end, and stand at every instant of a fine grid."""

import numpy as np

STEP = 0.05


def residual(gaps, percents, limit):
    if percents:
        lengths = np.repeat(gaps, [percent // 10 for percent in percents])
    else:
        lengths = np.arange(gaps[0] + STEP, gaps[1], 2 * STEP)
    ends = np.cumsum(lengths)
    instants = np.arange(STEP / 2, ends[-1], STEP)
    inside = np.searchsorted(ends, instants)
    waits = ends[inside] - instants
    return [lengths[inside].mean(), waits.mean(), (waits > limit).mean()]


WITNESSES = {"11-residual": residual}
