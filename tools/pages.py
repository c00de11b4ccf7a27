"""The book's pages, and the environment that their kernels run in."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from tools.sockets import use_socket_files

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = ("chapters", "exercises", "exercises/solutions")
PROFILE = """
c.HistoryManager.enabled = False
# Or every kernel on TCP reports that its loopback connection is not encrypted.
c.IPKernelApp.log_level = "ERROR"
# A timed flush can cut a printed line in two, and myst-nb would show the cut as a line break.
c.IPKernelApp.exec_lines = ["__import__('sys').stdout.flush_interval = 600"]
c.IPKernelApp.exec_lines += ["__import__('tools.labels').labels.watch()"]
"""


def pages(chapter: str = "") -> list[str]:
    """Names such as "chapters/07-mm1": all of them, or those of one number or file stem."""
    names = [
        f"{folder}/{path.stem}"
        for folder in FOLDERS
        for path in sorted((ROOT / folder).glob("*.md"))
    ]
    if not chapter:
        return names
    prefix = f"{chapter.zfill(2)}-" if chapter.isdigit() else None
    chosen = [name for name in names if chapter == Path(name).name or Path(name).name[:3] == prefix]
    if not chosen:
        sys.exit(f"No page matches {chapter!r}. Give a number (07) or a file's stem (intro).")
    return chosen


@contextmanager
def kernels() -> Iterator[None]:
    """Kernels started in this block import this copy of the package and share no profile."""
    # Its first import on a machine builds a font cache and says so on stderr: not in a cell.
    import matplotlib.font_manager  # noqa: F401

    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:  # after Ctrl+C, kernels linger
        profile = Path(folder, "profile_default")
        profile.mkdir()
        (profile / "ipython_config.py").write_text(PROFILE)
        os.environ.update(PYTHONPATH=str(ROOT), IPYTHONDIR=folder)
        use_socket_files(folder)
        yield
