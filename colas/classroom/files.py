"""Names and files as other systems wrote them, and places that are safe to write to."""

import codecs
import os
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from colas.errors import GradingError

CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
LONGEST_NAME = 200  # bytes; most file systems stop at 255


def decode(data: bytes) -> str:
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if utf16 else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def readable(name: str) -> str:
    """A file's name with its accents composed, and read as Windows wrote it if not UTF-8."""
    return unicodedata.normalize("NFC", decode(os.fsencode(name)))


def folded(text: str) -> str:
    """In lower case and without accents, so that Álvarez goes among the A's."""
    letters = unicodedata.normalize("NFD", text.strip().casefold())
    return "".join(c for c in letters if not unicodedata.combining(c))


def one_line(text: str) -> str:
    """Without the characters that would break a line or steer a terminal."""
    return CONTROL.sub(" ", text)


def listed(names: Iterable[str], most: int = 20) -> str:
    found = list(names)
    comma = "; " if any(", " in name for name in found) else ", "
    return comma.join(found[:most]) + (f" y {len(found) - most} más" if len(found) > most else "")


def file_name(text: str) -> str:
    """One name, never a path, that Windows accepts too. A long one loses its middle.

    >>> file_name("../a:b?.md")
    '..-a-b-.md'
    """
    name = re.sub(r'[<>:"/\\|?*]', "-", one_line(text)).rstrip(". ").encode() or b"-"
    if len(name) > LONGEST_NAME:
        name = name[: LONGEST_NAME // 2] + name[-LONGEST_NAME // 2 :]
    device = re.match(rb"(con|prn|aux|nul|com\d|lpt\d) *(\.|$)", name, re.IGNORECASE)
    return ("-" if device else "") + name.decode(errors="ignore")


def check_writable(path: Path) -> None:
    existed = os.path.lexists(path)
    try:
        path.open("a").close()
    except OSError:
        raise GradingError(
            f"No puedo escribir «{path}». Comprueba que es un nombre de archivo, que su carpeta "
            "existe, que tienes permiso y que no está abierto en Excel."
        ) from None
    if not existed:
        path.unlink()


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        raise GradingError(f"No puedo crear la carpeta «{folder}».") from None
    check_writable(folder / ".colas")
