"""Imports run one way, and `import colas` stays light."""

import ast
import subprocess
import sys
from pathlib import Path

import colas

PACKAGE = Path(colas.__file__).parent

# A module may import from its own layer and from those listed before it. Display comes before
# every model, so it knows none.
LAYERS = [
    {"errors", "validation", "_moved", "_glossary", "_guidance"},
    {"display"},
    {"model", "_numerics"},
    {"distributions", "transforms", "processes", "markov", "birth_death"},
    {"queues"},
    {"networks"},
    {"simulation", "decisions", "explanations"},
    {"verification", "data"},
    {"grading"},
    {"practice", "calculator"},
    {"classroom"},
    {"cli", "__init__", "__main__"},
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names}


def imported_by(module):
    """The parts of the package that it imports, inside functions too."""
    names = []
    for node in ast.walk(ast.parse(module.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{module} has a relative import"
            names += [f"{node.module}.{alias.name}" for alias in node.names]
    parts = {f"{name}.".split(".")[1] for name in names if name.split(".")[0] == "colas"}
    return {part if part in LEVEL else "__init__" for part in parts}


def test_no_module_imports_from_a_later_layer():
    assert {"distributions", "validation"} <= imported_by(PACKAGE / "queues" / "mg1.py")
    backwards = [
        f"{module} imports {part}"
        for module in PACKAGE.rglob("*.py")
        for part in imported_by(module)
        if LEVEL[part] > LEVEL[Path(module.relative_to(PACKAGE).parts[0]).stem]
    ]
    assert backwards == []


def test_importing_colas_loads_nothing_heavy():
    heavy = {"matplotlib", "ipywidgets", "scipy", "pandas", "IPython"}
    code = f"import sys, colas; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
