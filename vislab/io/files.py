"""Opening a file with clear errors, replacing one in a single step, and writing one only if it is new."""

from __future__ import annotations

import errno
import io
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, TypeAlias

FileName: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = FileName | BinaryIO


class Refusal(ValueError):
    """Why a file cannot be read. `opened` puts the file's name in front."""


def as_path(path: object) -> Path:
    """Return `path` as a Path, with `~` expanded."""
    if not isinstance(path, str | os.PathLike) or path == "":
        advice = " Wrap a file's content in io.BytesIO to read it." if isinstance(path, bytes | memoryview) else ""
        raise ValueError(f"path must be a file's name, but it is {path!r:.60}.{advice}")
    if str(path).startswith(("http://", "https://")):
        raise ValueError(f"path is a web address: {path}. Download the file, and give its name.")
    # Path.expanduser would raise an error for a name like "~draft.png".
    return Path(os.path.expanduser(path))  # noqa: PTH111


def name_of(source: Source) -> str:
    """Return what messages call this file."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    return os.fspath(name) if isinstance(name, str | os.PathLike) else "the file"


@contextmanager
def opened(source: Source) -> Iterator[BinaryIO]:
    """Give a seekable binary file at its start. A file object that the caller opened stays open."""
    try:
        with _open(source) as file:
            file.seek(0)
            if not file.read(1):
                raise Refusal("it is empty (0 bytes). Save or copy it again.")
            file.seek(0)
            yield file
    except Refusal as refusal:
        raise ValueError(f"Cannot read {name_of(source)}: {refusal}") from refusal.__cause__


@contextmanager
def _open(source: Source) -> Iterator[BinaryIO]:
    if not isinstance(source, str | os.PathLike) and hasattr(source, "read"):
        if getattr(source, "closed", False):
            raise Refusal("it has been closed. Open it again.")
        if not isinstance(source.read(0), bytes):
            raise Refusal('it was opened as text. Open it with mode "rb", or give its name.')
        yield source if hasattr(source, "seekable") and source.seekable() else io.BytesIO(source.read())
        return
    path = as_path(source)
    if path.is_dir():
        raise IsADirectoryError(f"Cannot read {source}: it is a folder. Give the name of a file in it.")
    if not path.exists():
        raise FileNotFoundError(f"Cannot read {source}: there is no such file in {path.absolute().parent}.")
    with path.open("rb") as file:
        yield file if file.seekable() else io.BytesIO(file.read())


def write_whole(path: Path, content: bytes) -> None:
    """Write beside `path`, then rename. Whatever goes wrong, `path` is either the old file or the whole new one."""
    target = path.resolve()  # A link keeps pointing at the file.
    if target.is_dir():
        raise IsADirectoryError(f"Cannot write {path}: it is a folder. Give the name of a file in it.")
    if not target.parent.is_dir():
        raise FileNotFoundError(f"Cannot write {path}: there is no folder {target.parent}. Create it first.")
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise PermissionError(errno.EACCES, "it is read-only, or not an ordinary file")
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # There may be no old file, or a drive without permissions.
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise type(error)(f"Cannot write {path}: {error.strerror or error}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def write_new(path: Path, content: bytes) -> bool:
    """Write a new file, whole or not at all. Return False, and touch nothing, if the name is taken."""
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except BaseException:  # Half a file would pass for the user's own from then on.
        path.unlink()
        raise
    return True
