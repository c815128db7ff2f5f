"""The `vislab` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

import vislab
from vislab.course.book import build_book
from vislab.course.handout import Handout, hand_out, open_jupyterlab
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
    labs.add_argument("--updates", action="store_true", help="write each lab that has changed beside your copy")
    labs.set_defaults(run=_labs)

    book = commands.add_parser("book", parents=[part], help="build the book as a site that works offline")
    book.add_argument("--out", type=Path, default=Path("_build/book"), metavar="DIR", help="default: _build/book")
    book.add_argument("--solutions", choices=("show", "hide"), default="show", help="default: show, folded away")
    book.set_defaults(run=_book)
    return parser


def _lab(options: argparse.Namespace) -> int:
    handout = hand_out(options.folder, load_syllabus(options.extra), chapters=options.chapters)
    _report(handout, options.folder)
    return open_jupyterlab(handout.labs[0], options.others)


def _labs(options: argparse.Namespace) -> int:
    syllabus = load_syllabus(options.extra)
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
