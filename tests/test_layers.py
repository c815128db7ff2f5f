"""Each layer imports only from the layers above it. docs/development.md has the map."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import vislab

PACKAGE = Path(vislab.__file__).parent
ALGORITHMS = {"filters", "restoration", "morphology", "intensity", "regions", "geometry", "fitting", "alignment"}
LAYERS = [
    {"arrays", "mode", "spreadsheet", "linalg", "io"},
    ALGORITHMS,
    {"samples", "display"},
    {"course"},
    {"cli", "__main__"},
]


def imports_by_topic():
    imports = {}
    for path in PACKAGE.rglob("*.py"):
        found = imports.setdefault(path.relative_to(PACKAGE).parts[0].removesuffix(".py"), set())
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                found.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, f"{path} has a relative import"
                found.update(f"{node.module}.{alias.name}" for alias in node.names)
    del imports["__init__"]
    return imports


def topics(names):
    own = {name.split(".")[1] for name in names if name.startswith("vislab.")}
    return {vislab._SHORTCUTS.get(name, name) for name in own} - {"__version__"}


def test_no_layer_imports_from_below_and_there_is_no_cycle():
    depth = {topic: number for number, layer in enumerate(LAYERS) for topic in layer}
    uses = {topic: topics(names) - {topic} for topic, names in imports_by_topic().items()}
    assert set(uses) == set(depth)
    assert [(topic, used) for topic in uses for used in uses[topic] if depth[used] > depth[topic]] == []
    graphlib.TopologicalSorter(uses).prepare()


def test_algorithms_use_no_plots_widgets_files_or_ready_made_vision():
    allowed = {"vislab", "numpy", "scipy", *sys.stdlib_module_names} - {"os", "pathlib", "shutil", "tempfile"}
    for topic, names in imports_by_topic().items():
        if topic in ALGORITHMS:
            assert {name.split(".")[0] for name in names} <= allowed, topic
            assert {name for name in names if name.startswith("vislab.io")} <= {"vislab.io.to_gray"}, topic


def test_importing_vislab_loads_nothing_heavy():
    script = "import sys, vislab; print(*{'numpy', 'scipy', 'matplotlib', 'IPython', 'PIL'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""
