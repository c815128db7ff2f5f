"""Compare two printed results, number by number."""

import math
import re

FLOAT = re.compile(r"-?\d+\.\d*(?:e[-+]?\d+)?|-?\d+e[-+]?\d+")


def same_but_for_roundoff(want, got):
    def frame(text):
        return "".join(FLOAT.sub("#", text).split())

    pairs = zip(FLOAT.findall(want), FLOAT.findall(got), strict=True)
    return frame(want) == frame(got) and all(math.isclose(float(a), float(b), abs_tol=1e-12) for a, b in pairs)
