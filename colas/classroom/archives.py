"""Unpacks a zip within limits, and only into the folder given."""

import re
import shutil
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from colas.classroom.files import file_name
from colas.errors import GradingError

OUTSIDE = re.compile(r"^([/\\]|[A-Za-z]:)|(^|[/\\])\.\.([/\\]|$)")
BOUNDED = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # the others inflate in memory, unchecked
UTF8_NAMES = 0x800


@dataclass
class Allowance:
    """What may still be unpacked."""

    megabytes: float
    files: int


def unpack(archive: Path, target: Path, allowance: Allowance) -> list[str]:
    """Returns the names that could not be read. A link becomes a plain file."""
    try:
        opened = zipfile.ZipFile(archive)
    except Exception as error:  # a damaged file can break its parser in any way
        raise GradingError("no es un zip, o está dañado") from error
    with opened:
        members = [member for member in opened.infolist() if member.filename[-1:] not in "/\\"]
        # zipfile never reads more of a member than the size that it declares.
        megabytes = sum(member.file_size for member in members) / 10**6
        if megabytes > allowance.megabytes:
            raise GradingError(f"descomprimido pasa de {allowance.megabytes:.0f} MB")
        if len(members) > allowance.files:
            raise GradingError(f"tiene más de {allowance.files} archivos")
        if any(OUTSIDE.search(member.filename) for member in members):
            raise GradingError("tiene rutas que salen de su carpeta")
        allowance.megabytes -= megabytes
        allowance.files -= len(members)
        target.mkdir(parents=True)
        return [_name(member) for member in members if not _extract(opened, member, target)]


def _name(member: zipfile.ZipInfo) -> str:
    if not member.flag_bits & UTF8_NAMES:
        with suppress(UnicodeError):  # macOS writes UTF-8 without saying so
            return member.filename.encode("cp437").decode()
        with suppress(UnicodeError):  # and a Spanish Windows, this
            return member.filename.encode("cp437").decode("cp850")
    return member.filename


def _extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo, target: Path) -> bool:
    parts = [part for part in re.split(r"[/\\]", _name(member)) if part not in ("", ".")]
    path = target.joinpath(*map(file_name, parts))
    try:
        while path.exists():  # the same name twice, or in another case
            path = path.with_stem(path.stem + "+")
        path.parent.mkdir(parents=True, exist_ok=True)
        # Opened first, so that an unreadable member still shows who handed it in.
        with path.open("xb") as copy:
            if member.compress_type in BOUNDED:
                with archive.open(member) as source:
                    shutil.copyfileobj(source, copy)
                return True
    except Exception:  # a password, a bad checksum, a path too deep
        return False
    return False
