"""Chapter 18, acknowledgement by acknowledgement, and by integrating the fluid's equation."""

from fractions import Fraction

from scipy.integrate import solve_ivp


def rounds(packets, threshold):
    window, done = Fraction(1), 0
    while packets > 0:
        sent = int(window)
        for _ in range(sent):
            window += 1 if window < threshold else Fraction(1, int(window))
        packets, done = packets - sent, done + 1
    return done


def climb(start, end, rtt, per_ack):
    """The seconds and the packets that the window takes to grow."""

    def slopes(window, _):
        return [rtt / (window * per_ack(window)), 1 / per_ack(window)]

    return solve_ivp(slopes, (start, end), [0, 0], rtol=1e-9, atol=1e-12).y[:, -1]


def window(speed, size, rtt, threshold, packets, megabytes):
    rtt /= 1000
    full = speed * 1e6 * rtt / (8 * size)
    reno = climb(full / 2, full, rtt, lambda w: 1 / w)
    tahoe = reno + climb(1, full / 2, rtt, lambda w: 1)
    cycles = megabytes * 1e6 / size / reno[1]
    return [rounds(packets, threshold), reno[0], cycles * reno[0], tahoe[1] / tahoe[0]]


WITNESSES = {"18-ventana": window}
