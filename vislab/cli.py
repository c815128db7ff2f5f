"""The `vislab` command."""

from __future__ import annotations

import argparse
import io
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

import vislab
from vislab.course.book import build_book
from vislab.course.grading import Limits, grade_class
from vislab.course.handout import Handout, hand_out, open_jupyterlab
from vislab.course.nbgrader_export import export_assignments
from vislab.course.syllabus import load_syllabus


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # A console may lack the letters of a path or a name.
    words = list(sys.argv[1:] if arguments is None else arguments)
    parser = _parser()
    if words[:1] == ["lab"] and words[1:2] and words[1].startswith("-"):
        words.insert(1, "my-labs")  # Or the 8899 of `--port 8899` would be taken for the folder.
    options, others = parser.parse_known_args(words or ["--help"])
    if others and options.run is not _lab:
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    options.others = others
    try:
        return options.run(options)
    except (ValueError, OSError) as error:
        print(f"vislab: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="vislab", description="A computer vision course that runs.")
    parser.add_argument("--version", action="version", version=f"vislab {vislab.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    extra = argparse.ArgumentParser(add_help=False)
    extra.add_argument("--extra", type=Path, metavar="DIR", help="a folder with your own chapters and checks")
    part = argparse.ArgumentParser(add_help=False, parents=[extra])
    part.add_argument("--chapters", nargs="+", metavar="N", help="only these, as in: --chapters 1-5 A B")

    lab = commands.add_parser(
        "lab",
        parents=[part],
        allow_abbrev=False,
        help="put the labs in your own folder, and open JupyterLab",
        epilog="Any other flag goes on to JupyterLab. The folder comes before all flags.",
    )
    lab.add_argument("folder", nargs="?", type=Path, default=Path("my-labs"), metavar="DIR", help="default: my-labs")
    lab.set_defaults(run=_lab)

    labs = commands.add_parser("labs", parents=[part], help="only write the notebooks, never over a file")
    labs.add_argument("folder", type=Path, metavar="DIR")
    kind = labs.add_mutually_exclusive_group()
    kind.add_argument("--solutions", action="store_true", help="with the solutions and model answers filled in")
    kind.add_argument("--nbgrader", action="store_true", help="as the source assignments of an nbgrader course")
    labs.add_argument("--updates", action="store_true", help="write each lab that has changed beside your copy")
    labs.set_defaults(run=_labs)

    book = commands.add_parser("book", parents=[part], help="build the book as a site that works offline")
    book.add_argument("--out", type=Path, default=Path("_build/book"), metavar="DIR", help="default: _build/book")
    book.add_argument("--solutions", choices=("show", "hide"), default="show", help="default: show, folded away")
    book.set_defaults(run=_book)

    grade = commands.add_parser(
        "grade",
        parents=[extra],
        help="run and check the notebooks that a class handed in",
        epilog="This runs the students' code with your rights, and is not a sandbox: "
        "use a separate account or a container.",
    )
    grade.add_argument("paths", nargs="+", type=Path, metavar="PATH", help="a notebook, a folder or a zip")
    grade.add_argument("--out", type=Path, required=True, metavar="DIR", help="for the tables and the report")
    grade.add_argument("--seed", type=int, metavar="N", help="of the checks' inputs; default: DIR's last, or a new one")
    grade.add_argument(
        "--timeout", type=float, default=Limits.seconds, metavar="SECONDS", help="for a cell; default: %(default)s"
    )
    grade.add_argument(
        "--memory", type=int, default=Limits.megabytes, metavar="MB", help="for a notebook; default: %(default)s"
    )
    grade.add_argument("--jobs", type=int, metavar="N", help="notebooks at a time; default: one for each core")
    grade.set_defaults(run=_grade)
    return parser


def _lab(options: argparse.Namespace) -> int:
    handout = hand_out(options.folder, load_syllabus(options.extra), chapters=options.chapters)
    _report(handout, options.folder)
    return open_jupyterlab(handout.labs[0], options.others)


def _labs(options: argparse.Namespace) -> int:
    syllabus = load_syllabus(options.extra)
    if options.nbgrader:
        if options.updates:
            raise ValueError("--updates does not go with --nbgrader. Move an assignment away to have it written anew.")
        handout = export_assignments(options.folder, syllabus, chapters=options.chapters)
    else:
        handout = hand_out(
            options.folder, syllabus, chapters=options.chapters, solutions=options.solutions, updates=options.updates
        )
    _report(handout, options.folder)
    return 0


def _report(handout: Handout, folder: Path) -> None:
    for path in handout.written:
        print(f"Wrote {path}")
    if kept := len(set(handout.labs) - set(handout.written)):
        print(f"Kept {kept} of your notebooks in {folder} as they are.")
    if handout.outdated:
        print(f"This vislab has a new version of: {', '.join(path.name for path in handout.outdated)}.")
        print(f'To get the new version beside yours, run: vislab labs "{folder}" --updates')
    sys.stdout.flush()


def _book(options: argparse.Namespace) -> int:
    build_book(options.out, solutions=options.solutions == "show", chapters=options.chapters, extra=options.extra)
    print(f"The book is ready. Open {(options.out / 'index.html').resolve().as_uri()}")
    return 0


def _grade(options: argparse.Namespace) -> int:
    limits = Limits(options.timeout, options.memory)
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):  # These clean up like Ctrl-C. Each system has some of them.
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), signal.default_int_handler)
    try:
        summary = grade_class(
            options.paths, options.out, extra=options.extra, seed=options.seed, limits=limits, jobs=options.jobs
        )
    except KeyboardInterrupt:
        print("Interrupted. Run the same command again to go on from here.", file=sys.stderr)
        raise
    graded = summary.handins - len(summary.problems)
    resumed = f" {summary.resumed} were unchanged since the last run." if summary.resumed else ""
    print(f"Graded {graded} of {summary.handins} hand-ins, with seed {summary.seed}.{resumed}")
    for file, problem in summary.problems.items():
        print(f"  {file!r}: {problem!r}")  # Quoted, so that a file's name cannot steer the terminal.
    for name, path in summary.files.items():
        print(f"Wrote {path}" + ("" if path.name == name else f" ({name} was edited or is open, and stays as it is)"))
    return 0
