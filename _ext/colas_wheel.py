"""Builds the wheel that the site publishes, under a version that follows from its contents.

pip skips a version that it already has, so a copy of the book with other answer keys needs another
one: 0.2.0 becomes 0.2.0+h1a2b3c4d. PyPI refuses versions with a "+", so none can come from there.
"""

import hashlib
import shutil
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from hatchling.builders.wheel import WheelBuilder

WHEEL_PAGE = "paquete.html"  # where pip looks for the wheel
PAGE = """<!DOCTYPE html>
<html lang="es">
<meta charset="utf-8">
<title>Paquete colas</title>
<p>El paquete con el que se hizo este libro: <a href="{address}">{name}</a></p>
</html>
"""


def package_files(root: Path) -> list[str]:
    """What the wheel takes from the package's folder, in the same order on every system."""
    files = WheelBuilder(str(root)).recurse_included_files()
    return sorted(Path(file.relative_path).as_posix() for file in files)


@cache
def site_version(root: Path) -> str:
    """The package's version and a hash of its files and needs. The book's text does not count."""
    metadata = WheelBuilder(str(root)).metadata
    needs = metadata.core.dependencies, metadata.core.optional_dependencies
    digest = hashlib.sha256(repr(needs).encode())
    for name in package_files(root):
        digest.update(name.encode() + hashlib.sha256((root / name).read_bytes()).digest())
    return f"{metadata.version}+h{digest.hexdigest()[:8]}"


def wheel_name(version: str) -> str:
    return f"colas_libro-{version}-py3-none-any.whl"


def publish_wheel(root: Path, site: Path) -> None:
    """Built from a copy whose `__version__` is the site's, so that it says which one it is."""
    version = site_version(root)
    for old in site.glob(wheel_name("*")):
        old.unlink()
    with TemporaryDirectory() as copy:
        for name in [*package_files(root), "pyproject.toml", "README.md", "LICENSE"]:
            Path(copy, name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(root / name, Path(copy, name))
        init = Path(copy, "colas/__init__.py")
        plain, full = (f'__version__ = "{v}"'.encode() for v in (version.split("+")[0], version))
        init.write_bytes(init.read_bytes().replace(plain, full))
        (built,) = WheelBuilder(copy).build(directory=str(site), versions=["standard"])
    name = Path(built).name
    (site / WHEEL_PAGE).write_text(PAGE.format(address=quote(name), name=name), "utf-8")
