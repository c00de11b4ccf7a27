"""Formulas for one station. Here `kendall` names the module; the function is `colas.kendall`."""

from colas.queues.batch import BatchArrivals
from colas.queues.erlang import engset, erlang_b, erlang_b_load, erlang_c
from colas.queues.ggc import GGc, lindley
from colas.queues.gm1 import GM1
from colas.queues.markovian import MM1, ErlangA, FinitePopulation, MMc, MMInf
from colas.queues.mg1 import MG1
from colas.queues.priority import Priority
from colas.queues.sizing import min_capacity, min_servers
from colas.queues.slotted import SlottedQueue
from colas.queues.teletraffic import multirate_blocking, overflow
from colas.queues.vacations import Vacations

__all__ = [
    "GM1",
    "MG1",
    "MM1",
    "BatchArrivals",
    "ErlangA",
    "FinitePopulation",
    "GGc",
    "MMInf",
    "MMc",
    "Priority",
    "SlottedQueue",
    "Vacations",
    "engset",
    "erlang_b",
    "erlang_b_load",
    "erlang_c",
    "lindley",
    "min_capacity",
    "min_servers",
    "multirate_blocking",
    "overflow",
]
