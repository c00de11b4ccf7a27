"""Connects kernels through socket files, where the system has them, and stops them quietly.

Jupyter picks a kernel's TCP ports a moment before the kernel binds them, so two kernels that start
together can pick the same one, and one dies. Neither myst-nb nor nbval lets us choose a transport.
"""

import os
from typing import Any
from uuid import uuid4

from jupyter_client.manager import KernelManager

HAS_SOCKET_FILES = os.name == "posix"
ORIGINAL_INIT = KernelManager.__init__
ORIGINAL_INTERRUPT = KernelManager._async_interrupt_kernel


async def interrupt_unless_done(self: KernelManager) -> None:
    """Jupyter interrupts a kernel before it stops it, and at times the kernel says so on stderr."""
    if not self.shutting_down:
        await ORIGINAL_INTERRUPT(self)


def use_socket_files(folder: str) -> None:
    def init(self: KernelManager, **options: Any) -> None:
        ORIGINAL_INIT(self, transport="ipc", ip=os.path.join(folder, uuid4().hex[:8]), **options)
        self.shutdown_wait_time = 0.2  # a finished page has nothing to save, and some linger

    KernelManager._async_interrupt_kernel = interrupt_unless_done  # type: ignore[method-assign]
    if HAS_SOCKET_FILES:
        KernelManager.__init__ = init  # type: ignore[method-assign]
