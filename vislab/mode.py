"""What the running notebook is for. The book builder and the grader tell their kernels through the environment."""

from __future__ import annotations

import os
from typing import Literal

VARIABLE = "VISLAB_MODE"


def current_mode() -> Literal["live", "book", "grade"]:
    """Return "book" (sliders carry precomputed frames), "grade" (nothing is drawn) or "live" (a student is there)."""
    match os.environ.get(VARIABLE):
        case "book":
            return "book"
        case "grade":
            return "grade"
    return "live"
