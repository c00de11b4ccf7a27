"""Records what a release promises to keep: names, calls, right answers and page addresses.

After a build, `python -m tools.release FOLDER` writes FOLDER/record.json. tests/released/ has a
folder for each release, and the tests hold every later tree to all of them.
"""

import copy
import dataclasses
import inspect
import json
import pkgutil
import re
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

import colas
from colas.grading import kinds
from colas.grading.checker import chapter_keys, chapters

# Users receive these and never build them, so only their members are promised.
RECEIVED = {"AlohaRun", "BacklogPath", "Fit", "Simulation", "TcpTrace", "Trace"}
KINDS = ["Choice", "Function", "Number", "Parts", "Proof"]


def call_of(function: Any) -> str:
    """Its signature, without annotations."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # a constant or an exception
        return ""
    parameters = signature.parameters.values()
    bare = [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]
    return re.sub(r"<[^>]*>", "...", str(inspect.Signature(bare)))


def members_of(kind: type) -> list[str]:
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    names = {*dir(kind), *(field.name for field in fields)} - set(dir(Exception))
    members = {name: getattr(kind, name, None) for name in sorted(names) if name[0] != "_"}
    return [name + (call_of(m) if inspect.isroutine(m) else "") for name, m in members.items()]


def public_names() -> dict[str, dict[str, Any]]:
    """Each name, the modules that it is imported from, its call and its members."""
    inner = [f"colas.{m.name}" for m in pkgutil.iter_modules(colas.__path__) if m.ispkg]
    exports = {name: getattr(import_module(name), "__all__", []) for name in ["colas", *inner]}
    names: dict[str, dict[str, Any]] = {}
    for module, exported in {**exports, kinds.__name__: KINDS}.items():
        for name in exported:
            thing = getattr(import_module(module), name)
            entry = names.setdefault(name, {"from": []})
            entry["from"] = sorted({*entry["from"], module, getattr(thing, "__module__", module)})
            entry["call"] = "" if name in RECEIVED else call_of(thing)
            entry["members"] = members_of(thing) if inspect.isclass(thing) else []
    return names


def right_answer(key: kinds.Key) -> Any:
    """For a function, what it returns on each of its cases; for a proof, None."""
    if isinstance(key, kinds.Parts):
        return [right_answer(part) for part in key.parts]
    if isinstance(key, kinds.Function):
        results = [np.ravel(key.reference(*copy.deepcopy(case))).tolist() for case in key.cases]
        return {"results": [[float(f"{x:.9g}") for x in result] for result in results]}
    if isinstance(key, kinds.Number):
        return float(f"{key.value:.9g}")
    return key.value if isinstance(key, kinds.Choice) else None


def anchors_of(page: Path) -> list[str]:
    """Those of its sections. Sphinx numbers repeated titles, and such an id is no address."""
    return re.findall(r'<section [^>]*?id="(?!id\d)([^"]*)"', page.read_text("utf-8"))


def record(site: Path) -> dict[str, dict[str, Any]]:
    keys = {name: key for chapter in chapters() for name, key in chapter_keys(chapter).items()}
    pages = sorted(path for path in site.rglob("*.html") if "_static" not in path.parts)
    return {
        "names": public_names(),
        "exercises": {name: right_answer(key) for name, key in keys.items()},
        "pages": {path.relative_to(site).as_posix(): " ".join(anchors_of(path)) for path in pages},
    }


def as_json(sections: dict[str, dict[str, Any]]) -> str:
    """One entry to a line."""

    def lines(entries: dict[str, Any]) -> str:
        return ",\n".join(f'"{k}": {json.dumps(v, ensure_ascii=False)}' for k, v in entries.items())

    return "{\n" + ",\n".join(f'"{k}": {{\n{lines(v)}\n}}' for k, v in sections.items()) + "\n}\n"


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    text = as_json(record(Path("_build/html")))
    (folder / "record.json").write_text(text, encoding="utf-8", newline="\n")
