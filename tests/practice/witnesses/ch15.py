"""Chapter 15, from the chain of those present each time the server decides what to do."""

import numpy as np
from practice.brute import root
from practice.witnesses.quadrature import counts, points, settled, shifted

ROOM = 140


def solved(lam, service, away, gated):
    """The mean cycle, the number found on returning, and the wait, from the area of the queue."""
    n = np.arange(ROOM)
    in_service, in_absence = (counts(lam, *law, ROOM) for law in (service, away))
    if gated:  # a step is a whole cycle
        rows = [in_absence]
        for _ in n[1:]:
            rows.append(np.convolve(rows[-1], in_service)[:ROOM])
        newcomers = np.array(rows)
    else:  # a step is one service, or an absence
        rows = [in_absence, *(shifted(in_service, k) for k in n[:-1])]
        newcomers = np.array([in_absence] + [in_service] * (ROOM - 1))
    law, duration = settled(rows), newcomers @ n / lam
    # Each newcomer waits out the step: on average, a gap for each of those who come after it.
    area = newcomers @ (n * (n - 1) / 2) / lam
    area += np.dot(*service) * (n * (n - 1) / 2 if gated else np.maximum(n - 1, 0))
    time = law @ duration
    wait = law @ area / time / lam
    return (time, law @ n, wait) if gated else (time / law[0], in_absence @ n, wait)


def absences(rate, period, service, away, gated, goal):
    lam, service = rate / {"hora": 60, "segundo": 1000}[period], points(*service)
    longest = root(
        lambda time: solved(lam, service, points("constante", time), gated)[2] - goal, 0.1, 40
    )
    return [*solved(lam, service, points(*away), gated), longest]


WITNESSES = {"15-ausencias": absences}
