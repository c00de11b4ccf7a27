"""What run.py runs inside .venv."""

import sys
from pathlib import Path
from typing import Any


def report(kind: type[BaseException], *details: Any) -> None:
    if kind is not KeyboardInterrupt:  # Ctrl+C is no fault
        sys.__excepthook__(kind, *details)


sys.excepthook = report

# The tools share some code with the site's extensions.
sys.path.append(str(Path(__file__).resolve().parent.parent / "_ext"))

# JupyterLab installs this optional part of jsonschema. Notebooks never need it, and it would
# spend seconds building its grammars in every process that imports nbformat.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
