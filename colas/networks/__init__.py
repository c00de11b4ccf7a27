"""Formulas for networks of queues, shared channels and TCP."""

from colas.networks.access import FDMA, TDMA
from colas.networks.aloha import Aloha
from colas.networks.closed import ClosedNetwork
from colas.networks.jackson import Jackson
from colas.networks.tcp import TcpFluid, TcpRandomLosses
from colas.networks.tcp_network import TcpFlow, TcpNetwork

__all__ = [
    "FDMA",
    "TDMA",
    "Aloha",
    "ClosedNetwork",
    "Jackson",
    "TcpFlow",
    "TcpFluid",
    "TcpNetwork",
    "TcpRandomLosses",
]
