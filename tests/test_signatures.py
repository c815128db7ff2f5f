"""`function?` shows each annotation as it is written. Evaluated, `ArrayLike` alone would fill a page."""

import ast
import inspect
from pathlib import Path

import vislab
from vislab import filters

PACKAGE = Path(vislab.__file__).parent


def test_every_module_with_a_function_or_a_class_postpones_its_annotations():
    lacking = []
    for path in PACKAGE.rglob("*.py"):
        body = ast.parse(path.read_text("utf-8")).body
        defines = any(isinstance(node, ast.FunctionDef | ast.ClassDef) for node in body)
        postpones = "from __future__ import annotations" in map(ast.unparse, body[:2])
        if defines and not postpones and path.parent.name != "exercises":  # Those have no public names.
            lacking.append(path.relative_to(PACKAGE).as_posix())
    assert lacking == []


def test_a_signature_is_short():
    shown = str(inspect.signature(filters.convolve))
    assert "ArrayLike" in shown
    assert len(shown) < 150
