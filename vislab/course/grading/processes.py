"""Measure and end a kernel together with every process that its notebook has started."""

from __future__ import annotations

import contextlib
import os
import signal
import sys
from typing import NoReturn

import psutil


class Family:
    """A process that leads its own process group, and its descendants."""

    def __init__(self, pid: int) -> None:
        self._head = psutil.Process(pid)
        self._others: set[psutil.Process] = set()

    def look_for_children(self) -> None:
        """Remember the descendants: once their parent has died, nothing leads to them."""
        with contextlib.suppress(psutil.Error):
            self._others = {other for other in self._others if other.is_running()}
            self._others.update(self._head.children(recursive=True))

    def megabytes(self) -> float:
        total = 0
        for member in (self._head, *self._others):
            with contextlib.suppress(psutil.Error):
                total += member.memory_info().rss
        return total / 2**20

    def end(self) -> None:
        self.look_for_children()
        for member in self._others:
            with contextlib.suppress(psutil.Error):
                member.kill()
        if sys.platform != "win32":
            with contextlib.suppress(OSError):
                os.killpg(self._head.pid, signal.SIGKILL)
        with contextlib.suppress(psutil.Error):
            self._head.kill()


def end_own_process() -> NoReturn:
    """End the kernel that calls this, and its descendants."""
    Family(os.getpid()).end()
    os._exit(1)
