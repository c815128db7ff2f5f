"""Point tables."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from vislab.arrays import Points, as_points


def read_points(path: Any) -> Points:
    """Return the points in a table as (N, 2) (chapter 11)."""
    rows = [line.replace(",", " ").split() for line in Path(path).read_text("utf-8-sig").lower().splitlines()]
    rows = [row for row in rows if row and not row[0].startswith("#")]
    columns = [0, 1]
    if "x" in rows[0]:
        header = rows.pop(0)
        columns = [header.index(name) - len(header) for name in "xy"]
    return np.array([[float(row[column]) for column in columns] for row in rows])


def write_points(path: Any, points: ArrayLike) -> None:
    """Save (N, 2) points as a table (chapter 11)."""
    Path(path).write_text("x,y\n" + "".join(f"{x!r},{y!r}\n" for x, y in as_points(points).tolist()), "utf-8")
