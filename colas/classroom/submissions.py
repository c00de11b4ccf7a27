"""Finds who handed in what, in a folder or in a platform's download."""

import filecmp
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from uuid import uuid4

from colas.classroom.archives import Allowance, unpack
from colas.classroom.files import folded, listed, readable
from colas.classroom.people import Person, platform_name
from colas.classroom.source import read_code as read_code  # its released address
from colas.errors import GradingError

SUFFIXES = (".ipynb", ".md")
CLUTTER = re.compile(
    r"\..*|__MACOSX|__pycache__|Thumbs\.db|desktop\.ini|(README|L[EÉ]EME)\.md", re.I
)
# Megabytes and files, unpacked: for a whole download, and for all the archives of one student.
DOWNLOAD, STUDENT = (4000, 50_000), (200, 5000)


@dataclass
class Submission:
    """One student's worksheets, and the other files that came with them."""

    person: Person
    label: str = ""  # its subfolder or its file
    worksheets: list[Path] = field(default_factory=list)
    others: list[Path] = field(default_factory=list)
    names: dict[Path, str] = field(default_factory=dict)  # where each file is in the download
    notes: list[str] = field(default_factory=list)
    late: bool = False

    def add(self, path: Path, name: str) -> None:
        (self.worksheets if is_worksheet(path) else self.others).append(path)
        self.names[path] = readable(name)

    def open_archives(self, scratch: Path) -> None:
        """Add what its zips hold, but not what the zips inside those do."""
        allowance = Allowance(*STUDENT)
        for archive in [path for path in self.others if path.suffix.lower() == ".zip"]:
            target, name = scratch / uuid4().hex[:12], readable(archive.name)
            try:
                if unread := unpack(archive, target, allowance):
                    self.notes.append(f"{name}: no puedo extraer {listed(unread)}")
            except GradingError as error:
                self.notes.append(f"{name}: {error}")
            for path in files_in(target):
                if not any(_same(path, known) for known in self.worksheets):
                    self.add(path, f"{self.names[archive]}/{path.relative_to(target).as_posix()}")


def is_worksheet(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES


def files_in(folder: Path) -> Iterator[Path]:
    """Every file below a folder, leaving out clutter and Python environments."""
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if _wanted(Path(parent, name)))
        yield from filter(_wanted, (Path(parent, name) for name in sorted(names)))


def open_download(path: Path, scratch: Path) -> tuple[Path, list[str]]:
    """The folder that has an entry for each student, and the files that could not be unpacked."""
    folder, unread = path, []
    if path.is_file():
        folder = scratch / "download"
        try:
            unread = unpack(path, folder, Allowance(*DOWNLOAD))
        except GradingError as error:
            advice = "Indica una carpeta con las entregas, o descomprímelo tú."
            raise GradingError(f"No puedo abrir «{path}»: {error}. {advice}") from None
    match _entries(folder):
        # Zipping a folder, or unzipping a download, often adds a level.
        case [only] if only.is_dir() and not platform_name(only.name):
            if folder != path or any(platform_name(entry.name) for entry in _entries(only)):
                folder = only
    return folder, unread


def find_submissions(
    folder: Path, scratch: Path | None = None
) -> tuple[dict[str, Submission], list[Path]]:
    """Each student's files, by label; and the loose files left.

    Archives are opened if there is a `scratch` folder to unpack them in.
    """
    entries = _entries(folder)
    groups: dict[Person, list[Path]] = {}
    for entry, person in zip(entries, _authors(entries), strict=True):
        groups.setdefault(person, []).append(entry)
    students: dict[str, Submission] = {}
    loose: list[Path] = []
    for person, own in groups.items():
        submission = Submission(person, late=any("_LATE_" in e.name.upper() for e in own))
        for entry in own:
            if person.platform or _is_work(entry):
                for path in files_in(entry) if os.path.isdir(entry) else [entry]:
                    submission.add(path, path.relative_to(folder).as_posix())
            elif entry.suffix.lower() == ".zip" and not any(map(_is_work, own)):
                submission.add(entry, entry.name)
            else:
                loose.append(entry)
        if scratch:
            submission.open_archives(scratch)
        submission.label = _label(submission, own)
        while submission.label in students:
            submission.label += "+"
        zipped = submission.worksheets and not any(map(_from_platform, submission.names.values()))
        if person.platform or zipped or any(map(_is_work, own)):
            students[submission.label] = submission
        else:  # a zip of data, or the download itself
            loose += [entry for entry in own if entry in submission.others]
    if not any(submission.worksheets for submission in students.values()):
        zips = [entry for entry in loose if entry.suffix.lower() == ".zip"]
        advice = f" Si la descarga es «{zips[0]}», indica ese archivo." if zips else ""
        raise GradingError(f"En las entregas no hay ninguna hoja .ipynb ni .md.{advice}")
    return students, loose


def _entries(folder: Path) -> list[Path]:
    try:
        entries = [path for path in folder.iterdir() if _wanted(path)]
    except OSError:
        advice = "Indica una carpeta con las entregas, o el zip que descargaste."
        raise GradingError(f"No puedo abrir la carpeta «{folder}». {advice}") from None
    return sorted(entries, key=lambda path: (folded(readable(path.name)), path.name))


def _authors(entries: list[Path]) -> Iterator[Person]:
    names = [platform_name(readable(entry.name)) for entry in entries]
    uploads = Counter(found[1]["upload"] for found in names if found and found[0] == "canvas")
    for entry, found in zip(entries, names, strict=True):
        if found and found[0] == "canvas":
            # Canvas makes no folders and numbers each file, so hoja_7_2026_ana.md may be no upload.
            upload = found[1]["upload"]
            found = None if os.path.isdir(entry) or (upload and uploads[upload] > 1) else found
        if found:
            yield Person(found[1]["name"], found[1]["id"], found[0])
        else:
            yield Person(_stem(entry))


def _label(submission: Submission, entries: list[Path]) -> str:
    """The entry that holds the worksheets; or what several of a platform's entries start with."""
    tops = {submission.names[path].split("/")[0] for path in submission.worksheets}
    main = [entry for entry in entries if readable(entry.name) in tops] or entries
    person = submission.person
    return f"{person.name}_{person.id}" if person.platform and len(main) > 1 else _stem(main[0])


def _is_work(entry: Path) -> bool:
    return os.path.isdir(entry) or is_worksheet(entry)


def _stem(entry: Path) -> str:
    return readable(entry.name if os.path.isdir(entry) else entry.stem)


def _from_platform(name: str) -> bool:
    return any(map(platform_name, name.split("/")))


def _same(path: Path, other: Path) -> bool:
    return is_worksheet(path) and other.is_file() and filecmp.cmp(path, other, shallow=False)


def _wanted(path: Path) -> bool:
    return not CLUTTER.fullmatch(path.name) and not os.path.exists(path / "pyvenv.cfg")
