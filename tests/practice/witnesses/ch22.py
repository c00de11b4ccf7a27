"""Chapter 22, with states that describe each place, and not those that the solutions choose."""

from practice.brute import mean, stationary


def spares(needed, spare, life, repair):
    fleet = needed + spare

    def rules(sound):
        return [(sound - 1, min(sound, needed) / life), (sound + 1, (sound < fleet) / repair)]

    law = stationary(fleet, rules)
    # Start afresh a day after each failure: a cycle is that day and one time to failure.
    renewed = stationary(fleet, lambda sound: rules(sound) if sound >= needed else [(fleet, 1)])
    return [
        mean(law, lambda sound: sound >= needed),
        mean(law, lambda sound: min(sound, needed)),
        1 / renewed[needed - 1] - 1,
    ]


def series(state, lam, one, two):
    first, second = state
    done = ("done", "busy") if second else ("", "busy")
    freed = ("", "busy") if first == "done" else (first, "")
    return [
        (("busy", second), lam * (not first)),
        (done, (first == "busy") / one),
        (freed, bool(second) / two),
    ]


def unequal(state, lam, one, two):
    a, b, seat = state
    joined = (1, b, 0) if not a else (1, 1, b)
    return [(joined, lam * (not seat)), ((seat, b, 0), a / one), ((a, seat, 0), b / two)]


def phases(state, lam, one):
    task, seat = state
    return [
        ((task, 1) if task else (1, 0), lam * (not seat)),
        ((2, seat) if task == 1 else (seat, 0), bool(task) / one),
    ]


def which_state(layout, rate, minutes):
    rules, empty = {
        "series": (series, ("", "")),
        "unequal": (unequal, (0, 0, 0)),
        "phases": (phases, (0, 0)),
    }[layout]
    law = stationary(empty, lambda state: rules(state, rate / 60, *minutes))
    entering = mean(law, lambda state: rules(state, rate / 60, *minutes)[0][1])
    inside = mean(law, lambda state: sum(map(bool, state)))
    return [1 - 60 * entering / rate, inside, inside / entering]


WITNESSES = {"22-repuestos": spares, "22-estado": which_state}
