"""Chapter 4, by powers of the matrix and by solving the whole generator."""

import numpy as np
from practice.brute import root, stationary


def three_states(matrix, costs):
    P = np.array(matrix)
    law = np.linalg.matrix_power(P, 1000)[0]

    def steps_within(states, start):
        """The sum, over n, of the chance of not having left after n steps."""
        inside, alive, steps = P[np.ix_(states, states)], np.equal(states, start), 0
        while alive.sum() > 1e-10:
            steps, alive = steps + alive.sum(), alive @ inside
        return steps

    return [(P @ P)[2, 1], steps_within([2], 2), law[2], law @ costs, steps_within([0, 1], 0)]


def availability(up, minutes, percent, repair, target):
    def law(hours):
        arrows = {
            "up": [("check", 1 / up)],
            "check": [("shop", 0.6 * percent / minutes), ("up", 0.6 * (100 - percent) / minutes)],
            "shop": [("up", 1 / hours)],
        }
        return stationary("up", arrows.get)

    longest = root(lambda hours: law(hours)["up"] - target / 100, 0.01, repair)
    return [law(repair)["up"], 1000 * law(repair)["shop"] / repair, longest]


WITNESSES = {"4-tres-estados": three_states, "4-disponibilidad": availability}
