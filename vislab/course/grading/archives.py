"""Unpack zips within limits. Members are stored under numbers, so no name in a zip ever becomes a path."""

from __future__ import annotations

import re
import shutil
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

MB = 2**20
MAX_FILES, MAX_BYTES = 20_000, 4096 * MB  # For one zip, with all the zips inside it.
MAX_INNER_FILES, MAX_INNER_BYTES = 2_000, 500 * MB  # For a zip inside it, so that one student cannot use up the rest.
MAX_FILE_BYTES = 200 * MB
MAX_DEPTH = 3


@dataclass(frozen=True)
class Entry:
    """A file that was handed in."""

    name: PurePosixPath  # As the instructor sees it. A zip counts as a folder.
    path: Path | None  # Where its bytes are, unless there is a problem.
    problem: str = ""


@dataclass
class _Allowance:
    files: int
    size: int


def is_clutter(name: str) -> bool:
    """Tell whether a file or folder is one that a system or a tool leaves behind."""
    return name.startswith(".") or name in ("__MACOSX", "__pycache__", "site-packages", "node_modules")


class Unpacker:
    """Unpacks into `folder`."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._count = folder, 0

    def unpack(self, name: PurePosixPath, path: Path) -> Iterator[Entry]:
        """Yield the files of a zip and of the zips in it. One that cannot be unpacked comes with its problem."""
        return self._unpack(name, path, [_Allowance(MAX_FILES, MAX_BYTES)], 1)

    def _unpack(self, name: PurePosixPath, path: Path, allowances: list[_Allowance], depth: int) -> Iterator[Entry]:
        if depth > MAX_DEPTH:
            yield Entry(name, None, f"too large: zips are nested more than {MAX_DEPTH} deep")
            return
        try:
            archive = zipfile.ZipFile(path)
        except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
            yield Entry(name, None, "corrupt: not a readable zip")
            return
        with archive:
            members = [(member, parts) for member in archive.infolist() if (parts := _parts(member))]
            # zipfile never returns more than the size that a member declares.
            size = sum(member.file_size for member, _ in members if member.file_size <= MAX_FILE_BYTES)
            for left in allowances:
                if len(members) > left.files or size > left.size:
                    limit = f"{left.files} files and {left.size // MB} MB"
                    yield Entry(
                        name, None, f"too large: {len(members)} files and {size // MB} MB, with room for {limit}"
                    )
                    return
            for left in allowances:
                left.files, left.size = left.files - len(members), left.size - size
            for member, parts in members:
                entry = self._extract(archive, member, name.joinpath(*parts))
                yield entry
                if entry.path and entry.name.suffix.lower() == ".zip":
                    inner = [*allowances, _Allowance(MAX_INNER_FILES, MAX_INNER_BYTES)]
                    yield from self._unpack(entry.name, entry.path, inner, depth + 1)

    def _extract(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: PurePosixPath) -> Entry:
        if member.file_size > MAX_FILE_BYTES:
            return Entry(name, None, f"too large: over {MAX_FILE_BYTES // MB} MB")
        if member.flag_bits & 0x1:
            return Entry(name, None, "unreadable: the zip has a password")
        self._count += 1
        path = self._folder / str(self._count)
        try:
            with archive.open(member) as source, path.open("wb") as target:
                shutil.copyfileobj(source, target)
        except Exception as error:  # Each compression method has errors of its own.
            return Entry(name, None, f"corrupt: it could not be unpacked ({type(error).__name__})")
        return Entry(name, path)


def _parts(member: zipfile.ZipInfo) -> list[str]:
    """Split a member's name into folders and file. A folder, or clutter, has no parts."""
    name = member.filename
    if not member.flag_bits & 0x800:  # The name is declared as code page 437, but macOS and Linux write UTF-8.
        try:
            name = name.encode("cp437").decode("utf-8")
        except UnicodeError:
            name = member.filename
    parts = [part for part in re.split(r"[/\\]", name) if part not in ("", ".", "..")]
    return [] if name.endswith(("/", "\\")) or any(map(is_clutter, parts)) else parts
