"""A line that tells how far a long run has got."""

import sys
import time

from colas.display.console import say

QUIET_SECONDS = 10.0
# Python in a browser has one thread, and no clock for it.
thread_seconds = getattr(time, "thread_time", time.perf_counter)


class Progress:
    """Silent until the run has used `QUIET_SECONDS` of processor, unless `wanted` decides.

    Processor time, unlike the clock, does not make a short run talk on a busy machine.
    """

    def __init__(self, customers: int, wanted: bool | None = None) -> None:
        self.customers, self.wanted = customers, wanted
        self.done, self.seconds, self.shown = 0, 0.0, -1

    def advance(self, customers: int, seconds: float) -> None:
        self.done += customers
        self.seconds += seconds
        percent = 100 * self.done // self.customers
        visible = self.seconds > QUIET_SECONDS if self.wanted is None else self.wanted
        if visible and percent > self.shown:
            self.shown = percent
            end = "\n" if percent == 100 else ""
            say(f"\rSimulando: {percent} %", end=end, file=sys.stderr)
