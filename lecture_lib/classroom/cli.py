"""The command line: ``copula-course start``."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from .workspace import Report, lay_out

FIRST_LESSON = "notebooks/00_start_here.ipynb"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    cut = arguments.index("--") if "--" in arguments else len(arguments)
    options = _parser().parse_args(arguments[:cut])
    try:
        folder = options.folder.expanduser().resolve()
        report = lay_out(folder)
    except (OSError, ValueError) as error:
        print(f"copula-course: {error}", file=sys.stderr)
        return 1
    print(_summary(folder, report), flush=True)
    if not options.copy_only:
        _open_jupyterlab(folder, arguments[cut + 1 :])
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("copula-course", description="A Jupyter course on copulas.")
    parser.add_argument("--version", action="version", version=version("copula-course"))
    commands = parser.add_subparsers(dest="command", required=True)
    start = commands.add_parser(
        "start",
        help="copy the lessons into a working folder, and open JupyterLab there",
        description="Copy the lessons that DIR lacks, and open JupyterLab on the first. "
        "Files that are already there are never changed.",
        epilog="Options after -- go to JupyterLab: copula-course start -- --no-browser --port 8890",
    )
    start.add_argument(
        "folder",
        metavar="DIR",
        type=Path,
        nargs="?",
        default=Path("my-copula-course"),
        help="your working folder (default: %(default)s)",
    )
    start.add_argument("--copy-only", action="store_true", help="stop after the copy")
    return parser


def _summary(folder: Path, report: Report) -> str:
    kept = len(report.kept + report.newer + report.unknown)
    lines = [f"Your course is in {folder}: {len(report.added)} added, {kept} left as they were."]
    lines += [f"  {name} has a newer version." for name in report.newer]
    lines += [f"  {name} differs from the course's version." for name in report.unknown]
    if report.newer or report.unknown:
        lines.append("To get the course's version, rename your copy and run this command again.")
    return "\n".join(lines)


def _open_jupyterlab(folder: Path, options: list[str]) -> None:
    """Run JupyterLab in this process, with its own defaults: a token, and this machine only."""
    from jupyterlab.labapp import LabApp  # slow to load, and not needed for a copy

    LabApp.launch_instance(
        [
            f"--ServerApp.root_dir={folder}",
            f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}",
            *options,
        ]
    )
