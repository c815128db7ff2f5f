"""IPython as a notebook's code expects it, with nobody at the keyboard and nothing on the screen."""

from __future__ import annotations

import ast
import asyncio
import builtins
import inspect
import re
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

_INSTALLS = re.compile(r"\b(pip3?|conda|mamba|uv|apt|apt-get)\b.*\b(un)?install\b")


class Shell(InteractiveShell):
    """Students leave `%pip install` in their notebooks. Here that would change the instructor's Python."""

    def system(self, command: str) -> None:
        if not _INSTALLS.search(command):
            self.system_piped(command)

    def ask_exit(self) -> None:
        raise SystemExit

    def enable_gui(self, gui: str | None = None) -> None:
        """There is no screen."""

    def run_statement(self, statement: ast.stmt, filename: str) -> None:
        """Run one statement of a cell, and let its exception through."""
        with self.builtin_trap, self.compile.extra_flags(ast.PyCF_ALLOW_TOP_LEVEL_AWAIT):
            module: Any = ast.Module([statement], [])
            code = self.compile(module, filename, "exec")
            result = eval(code, self.user_ns)
            if code.co_flags & inspect.CO_COROUTINE:
                asyncio.run(result)


def start_shell() -> Shell:
    """Return this process's shell. Its namespace becomes the module `__main__`."""
    shell = Shell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    for magic in ("pip", "conda", "mamba", "micromamba", "uv", "matplotlib", "debug", "pdb"):
        shell.register_magic_function(lambda line: None, "line", magic)
    builtins.input = _no_input
    return shell


def _no_input(prompt: object = "", /) -> str:
    raise EOFError("input() has nobody to answer it when a notebook is graded")
