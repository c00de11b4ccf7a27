"""Keeps released addresses working after a module has moved or a name has changed."""

import sys
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

MOVED = {
    "colas.counts": "colas._numerics.counts",
    "colas.poisson_terms": "colas._numerics.poisson_terms",
    "colas.state_reduction": "colas._numerics.state_reduction",
    "colas.uniformization": "colas._numerics.uniformization",
    "colas.grading.batch": "colas.classroom.batch",
    "colas.grading.kernel": "colas.classroom.kernel",
    "colas.grading.marks": "colas.classroom.marks",
    "colas.grading.recorder": "colas.classroom.recorder",
    "colas.grading.submissions": "colas.classroom.submissions",
    "colas.grading.worksheet": "colas.classroom.worksheet",
    "colas.simulation.windows": "colas.simulation.block_totals",
    "colas.simulation.waiting": "colas.simulation.non_preemptive",
    "colas.simulation.systems": "colas.simulation.setups",
}

# In each module of colas.simulation, released names and what they are called now.
RENAMED_IN_SIMULATION = {
    "batches": {"plan": "warm_up_and_batches", "split": "equal_sizes"},
    "block_totals": {
        "windows": "block_totals",
        "LOOKS": "POPULATION_CHECKPOINTS",
        "ENOUGH_BACKLOG": "SATURATED_BACKLOG",
    },
    "estimate": {"show": "four_figures"},
    "networks": {"LOOKS": "CHECKPOINTS_PER_BATCH", "CHECK_EVERY": "MOVES_BETWEEN_CHECKS"},
    "non_preemptive": {"with_line": "in_any_order"},
    "observation": {
        "Advance": "ReportProgress",
        "BLOCK": "CUSTOMERS_PER_BLOCK",
        "MOST_UNFINISHED": "MOST_UNFINISHED_SHARE",
    },
    "setups": {"System": "Setup", "system_of": "setup_of", "WILD": "INFINITE_VARIANCE"},
    "sources": {"endless": "one_at_a_time"},
}


def keep_old_simulation_names() -> None:
    for name, renamed in RENAMED_IN_SIMULATION.items():
        module = vars(import_module(f"colas.simulation.{name}"))
        module.update({old: module[new] for old, new in renamed.items()})
    for old in MOVED:
        if old.startswith("colas.simulation."):
            import_module(old)  # which also makes it an attribute of the package


def formerly(**current_names: str) -> Callable[[Function], Function]:
    """Lets a function take an argument by its released name too: `@formerly(old="new")`."""

    def decorate(function: Any) -> Any:
        @wraps(function)
        def call(*args: Any, **named: Any) -> Any:
            return function(*args, **{current_names.get(k, k): v for k, v in named.items()})

        return call

    return decorate


class OldAddresses(MetaPathFinder, Loader):
    """Python asks this last, so it sees only the imports that would otherwise fail."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.append(OldAddresses())
