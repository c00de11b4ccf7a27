"""Sample paths and estimates. The simulator reads a model's parameters, never its formulas."""

from colas._moved import keep_old_simulation_names

# Importing these registers their models with `simulate` and `sample_path`.
from colas.simulation import channel, networks  # noqa: F401
from colas.simulation.aloha import AlohaRun, BacklogPath, simulate_aloha, simulate_backlog
from colas.simulation.batches import estimate_mean
from colas.simulation.estimate import Estimate
from colas.simulation.filming import animate
from colas.simulation.paths import replay, sample_path
from colas.simulation.result import Simulation
from colas.simulation.runs import compare, replicate, simulate
from colas.simulation.tcp import TcpTrace, replay_losses, tcp_rounds, tcp_steps, two_state_gaps
from colas.simulation.trace import Trace

__all__ = [
    "AlohaRun",
    "BacklogPath",
    "Estimate",
    "Simulation",
    "TcpTrace",
    "Trace",
    "animate",
    "compare",
    "estimate_mean",
    "replay",
    "replay_losses",
    "replicate",
    "sample_path",
    "simulate",
    "simulate_aloha",
    "simulate_backlog",
    "tcp_rounds",
    "tcp_steps",
    "two_state_gaps",
]

keep_old_simulation_names()
