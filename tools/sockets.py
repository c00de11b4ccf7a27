"""Connects kernels through socket files, where the system has them.

Jupyter picks a kernel's TCP ports a moment before the kernel binds them, so two kernels that start
together can pick the same one, and one dies. Neither myst-nb nor nbval lets us choose a transport.
"""

import os
from typing import Any
from uuid import uuid4

from jupyter_client.manager import KernelManager

HAS_SOCKET_FILES = os.name == "posix"
ORIGINAL_INIT = KernelManager.__init__


def use_socket_files(folder: str) -> None:
    def init(self: KernelManager, **options: Any) -> None:
        ORIGINAL_INIT(self, transport="ipc", ip=os.path.join(folder, uuid4().hex[:8]), **options)
        self.shutdown_wait_time = 0.2  # a finished page has nothing to save, and some linger

    if HAS_SOCKET_FILES:
        KernelManager.__init__ = init  # type: ignore[method-assign]
