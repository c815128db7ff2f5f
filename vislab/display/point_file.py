"""Keep a picker's points in a file, without ever writing over a file that belongs to something else."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np

from vislab.arrays import Image, as_points
from vislab.io import read_points
from vislab.io.files import as_path, write_whole
from vislab.io.points import encode_points

Clicks: TypeAlias = list[list[list[float]]]  # For each view, a list of [x, y].


def is_inside(points: Sequence[Sequence[float]], image: Image) -> bool:
    """Tell whether all points lie on `image`, which reaches half a pixel beyond its outer pixel centers."""
    return all(-0.5 <= x <= image.shape[1] - 0.5 and -0.5 <= y <= image.shape[0] - 0.5 for x, y in points)


class PointFile:
    """A table that `read_points` reads: the points of the first view, then as many of the second.

    A comment in it holds a fingerprint of the images, and another the clicks that still lack their partner. If the
    file at `path` lacks that fingerprint or is unreadable, it is left alone and a file beside it takes its place.
    """

    def __init__(self, path: Path, images: Sequence[Image]) -> None:
        digest = hashlib.sha256()
        for image in images:
            digest.update(str(image.shape).encode())
            digest.update(np.ascontiguousarray(image).data)
        self.images = images
        self.fingerprint = digest.hexdigest()[:8]
        self.wanted = as_path(path).absolute()  # The notebook may change its folder later.
        self.path: Path | None = None
        self.notice = ""

    def load(self) -> Clicks | None:
        """Choose `path`, explain any detour in `notice`, and return the saved points, if there are any."""
        beside = self.wanted.with_stem(f"{self.wanted.stem}-{self.fingerprint}")
        self.path, self.notice = None, ""
        borrowed = None
        for path in (beside, self.wanted) if beside.exists() else (self.wanted, beside):
            try:
                clicks, is_ours = self._read(path) if path.exists() else (borrowed, True)
            except (OSError, ValueError) as error:
                self.notice += f"{path.name} is not used, and stays as it is. {error} "
                continue
            if is_ours:
                self.path = path
                self.notice += f"Your changes go to {beside.name}, not to {self.wanted.name}. " * (path == beside)
                return clicks
            borrowed = clicks
            self.notice += f"{path.name} does not say which image its points belong to. Check that they fit this one. "
        self.notice += "Your points are not saved: give pick_points another file."
        return borrowed

    def save(self, clicks: Clicks, complete: int) -> bool:
        """Save `clicks`, of which the first `complete` in each view have their partners. Tell whether that worked."""
        self.load()  # Another picker, or an editor, may have written the file meanwhile.
        if self.path is None:
            return False
        comments = f"# picked on image {self.fingerprint}\n"
        if any(unfinished := [view[complete:] for view in clicks]):
            comments += f"# unfinished {json.dumps(unfinished)}\n"
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            points = [point for view in clicks for point in view[:complete]]
            write_whole(self.path, comments.encode() + (encode_points(points, self.path) if points else b""))
        except (OSError, ValueError) as error:
            self.notice += f"Your points could not be saved to {self.path.name}: {error}"
            return False
        return True

    def _read(self, path: Path) -> tuple[Clicks, bool]:
        """Return the points in a file, and whether a picker wrote it."""
        text = path.read_text("utf-8-sig", errors="replace")
        mark = re.search(r"^# picked on image (\w+)", text, re.MULTILINE)
        if mark and mark[1] != self.fingerprint:
            raise ValueError("Its points were picked on a different image.")
        cleared = mark and not re.search(r"^[^#\s]", text, re.MULTILINE)
        points = np.empty((0, 2)) if cleared else read_points(path)
        if len(points) % len(self.images):
            raise ValueError(f"Its {len(points)} points cannot be shared equally between two views.")
        clicks = [view.tolist() for view in np.split(points, len(self.images))]
        if unfinished := re.search(r"^# unfinished (\[.*\])", text, re.MULTILINE):
            for view, rest in zip(clicks, json.loads(unfinished[1]), strict=True):
                view += as_points(rest, "Its list of unfinished points").tolist() if rest else []
        if not all(map(is_inside, clicks, self.images)):
            raise ValueError("Some of its points lie outside this image.")
        return clicks, mark is not None
