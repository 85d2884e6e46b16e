"""The command line, ``copula-course``."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from .instructor import add_commands, path
from .lectures.folder import EARLIER, FOLDER, rebuild
from .workspace import Report, course_notebooks, lay_out

FIRST_LESSON = "notebooks/00_start_here.ipynb"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    cut = arguments.index("--") if "--" in arguments else len(arguments)
    options = _parser().parse_args(arguments[:cut])
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a terminal may lack the letters of a name
    options.for_jupyter = arguments[cut + 1 :]
    try:
        options.run(options)
    except (OSError, ValueError) as error:
        print(f"copula-course: {error}", file=sys.stderr)
        return 1
    except ModuleNotFoundError as error:
        cure = 'in the course\'s folder, run: python -m pip install ".[classroom]"'
        print(f"copula-course: {options.command} needs {error.name}; {cure}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("copula-course: interrupted; run the same command to go on", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("copula-course", description="A Jupyter course on copulas.")
    parser.add_argument("--version", action="version", version=version("copula-course"))
    commands = parser.add_subparsers(dest="command", required=True)
    start = commands.add_parser(
        "start",
        help="copy the course into a working folder, and open JupyterLab there",
        description="Copy the lessons, problem sets and lectures that DIR lacks, and open "
        "JupyterLab. Without --rebuild, files that are already there are never changed.",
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
    start.add_argument(
        "--rebuild",
        action="store_true",
        help=f"make the live decks anew from the outlines in DIR/{FOLDER}, and keep the old decks",
    )
    start.set_defaults(run=_start)
    add_commands(commands)
    for name, run, what in [
        ("slides", _slides, "write the lectures as slides that open from disk and print"),
        ("site", _site, "write the course as a website"),
    ]:
        command = commands.add_parser(name, help=what, description=what.capitalize() + ".")
        command.add_argument("--out", type=path, required=True, metavar="DIR", help="where")
        command.add_argument(
            "--still",
            action="store_true",
            help="build quickly, with a still picture in place of each live figure",
        )
        command.set_defaults(run=run)
    commands.choices["site"].add_argument(
        "--slides", action="store_true", help="include the course's decks, in DIR/slides"
    )
    commands.choices["site"].add_argument(
        "--url",
        metavar="ADDRESS",
        help="where the site will be published; its notebooks then install the course from there",
    )
    commands.choices["slides"].add_argument(
        "--from",
        dest="folder",
        type=path,
        metavar="DIR",
        help=f"a working folder, whose outlines in DIR/{FOLDER} take the place of the course's",
    )
    return parser


def _start(options: argparse.Namespace) -> None:
    folder = options.folder.expanduser().resolve()
    report = lay_out(folder)
    print(_summary(folder, report), flush=True)
    if options.rebuild:
        decks = ", ".join(deck.name for deck in rebuild(folder, course_notebooks()))
        kept = f"Any deck that this replaced is now in {FOLDER}/{EARLIER}."
        print(f"Rebuilt {decks}. {kept}" if decks else "Every deck agrees with its outline.")
    else:
        for deck in (name for name in report.added if name.startswith(FOLDER)):
            if Path(deck).with_suffix(".md").as_posix() not in report.added:
                print(f"{deck} is the course's deck. For one from your outline, add --rebuild.")
    if not options.copy_only:
        _open_jupyterlab(folder, options.for_jupyter)


def _slides(options: argparse.Namespace) -> None:
    from .slides import build_slides  # needs the extra "classroom"

    build_slides(options.out, options.folder, still=options.still)
    print(f"Open {options.out / 'index.html'}")


def _site(options: argparse.Namespace) -> None:
    from .site import build_site  # needs the extra "classroom"

    build_site(options.out, url=options.url, still=options.still, slides=options.slides)
    print(f"Open {options.out / 'index.html'}")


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
    # Defaults of ours: keys for the slides, no news prompt, and none of nbgrader's own pages.
    folders = [os.environ.get("JUPYTER_CONFIG_PATH"), str(Path(__file__).with_name("jupyter"))]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
    from jupyterlab.labapp import LabApp  # slow to load, and not needed for a copy

    LabApp.launch_instance(
        [
            f"--ServerApp.root_dir={folder}",
            f"--LabApp.default_url=/lab/tree/{FIRST_LESSON}",
            *options,
        ]
    )
