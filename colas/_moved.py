"""Keeps the address of a released module working after the module has moved."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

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
}


class OldAddresses(MetaPathFinder, Loader):
    """Python asks this last, so it sees only the imports that would otherwise fail."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


sys.meta_path.append(OldAddresses())
