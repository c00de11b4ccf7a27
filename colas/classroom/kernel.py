"""A Jupyter kernel that runs one worksheet's cells within limits of time and memory."""

import os
import queue
import time
from concurrent.futures import CancelledError
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from subprocess import DEVNULL
from threading import Event
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

from colas.classroom.recorder import error_note
from colas.errors import GradingError

START_SECONDS = 120
INTERRUPT_SECONDS = 3
POLL_SECONDS = 0.1
OPTIONS = ["--HistoryManager.enabled=False", "--IPKernelApp.capture_fd_output=False"]
# Each kernel has one core, so a pool of threads for numpy would only slow the others.
ENVIRONMENT = {"MPLBACKEND": "agg", "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
LONGEST_SOCKET_PATH = 100
DIED = "el núcleo murió"


@dataclass(frozen=True)
class Limits:
    seconds: float = 30  # for each cell
    megabytes: float = 2000  # for each kernel
    jobs: int | None = None  # kernels at once; by default, one for each core
    stop: Event = field(default_factory=Event, repr=False, compare=False)  # ends them all


class CellLostError(Exception):
    """A cell did not reach its end, so running it again would not be safe."""


class Kernel:
    """Keeps its own files in `home`. After a cell that kills it, `start` gives a new one."""

    def __init__(self, home: Path, limits: Limits) -> None:
        self.home, self.limits = home, limits
        self.manager: Any = None
        self.client: Any = None
        self.processes: set[psutil.Process] = set()

    @property
    def running(self) -> bool:
        return self.manager is not None

    def start(self, setup: str) -> None:
        # With no folders to search, the kernel is this Python, which has the same keys.
        self.manager = KernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(self.home / "kernel.json"),
        )
        # Two kernels that start together can pick the same port, but not the same socket file.
        sockets = str(self.home / "socket")
        if os.name == "posix" and len(os.fsencode(sockets)) < LONGEST_SOCKET_PATH:
            self.manager.transport, self.manager.ip = "ipc", sockets
        try:
            self.manager.start_kernel(
                cwd=str(self.home),
                env={**os.environ, **ENVIRONMENT, "IPYTHONDIR": str(self.home)},
                extra_arguments=OPTIONS,
                stdout=DEVNULL,
                stderr=DEVNULL,
            )
            self.process = psutil.Process(self.manager.provisioner.pid)
            self.client = self.manager.client()
            # Nobody listens to the outputs, so their size does not matter.
            self.client.start_channels(iopub=False, stdin=False, hb=False, control=False)
            self.client.execute(setup, silent=True)
            problem = self._wait(START_SECONDS)
        except (OSError, psutil.Error, CellLostError, TimeoutError) as error:
            problem = str(error) or "no responde"
        if problem:
            raise GradingError(f"no se pudo arrancar el núcleo ({problem})")

    def run(self, code: str) -> str:
        """The error that a cell raised; empty if none."""
        self.client.execute(code, allow_stdin=False, stop_on_error=False)
        with suppress(TimeoutError):
            return self._wait(self.limits.seconds)
        self.manager.interrupt_kernel()
        try:
            self._wait(INTERRUPT_SECONDS)
        except (TimeoutError, CellLostError):
            self.close()
        raise CellLostError(f"tiempo agotado ({self.limits.seconds:g} s)")

    def close(self) -> None:
        """End the kernel and the processes that it started."""
        if self.client:
            self._megabytes()
            self.client.stop_channels()
        for process in self.processes:
            with suppress(psutil.Error):
                process.kill()
        if self.manager and self.manager.has_kernel:
            self.manager.shutdown_kernel(now=True)
        self.manager, self.client, self.processes = None, None, set()

    def _wait(self, seconds: float) -> str:
        deadline = time.monotonic() + seconds
        while time.monotonic() < deadline:
            if self.limits.stop.is_set():
                raise CancelledError
            with suppress(queue.Empty):
                reply = self.client.get_shell_msg(timeout=POLL_SECONDS)["content"]
                self._megabytes()
                return error_note(str(reply.get("ename", "")), str(reply.get("evalue", "")))
            if (used := self._megabytes()) is None or used > self.limits.megabytes:
                self.close()
                full = f"memoria agotada ({self.limits.megabytes:g} MB)"
                raise CellLostError(DIED if used is None else full)
        raise TimeoutError

    def _megabytes(self) -> float | None:
        """The memory in use, or None if the kernel is dead. Notes its children, to end them."""
        with suppress(psutil.Error):
            if self.process.status() != psutil.STATUS_ZOMBIE:
                family = [self.process, *self.process.children(recursive=True)]
                self.processes.update(family)
                return max(map(_resident_bytes, family)) / 10**6
        return None


def _resident_bytes(process: psutil.Process) -> int:
    try:
        return process.memory_info().rss
    except psutil.Error:
        return 0
