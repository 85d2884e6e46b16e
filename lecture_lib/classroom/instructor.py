"""The commands ``release`` and ``grade``: their arguments, and what they say."""

import argparse
from collections import Counter
from pathlib import Path
from typing import Any

from ..problems.source import course_sets, find_set
from .data_files import files_for_students, left_behind
from .hosted import site_address
from .release import release
from .roster import SECRET_FILE, Roster


def add_commands(commands: Any) -> None:
    """Add both to the subparsers of the command line."""
    parser = commands.add_parser(
        "release",
        help="write the students' copy of a problem set, or of the whole course",
        description="Write copies without solutions or hidden tests. No file is ever replaced.",
    )
    parser.add_argument(
        "set", metavar="SET", help="a number such as 02, a solved notebook of your own, or 'all'"
    )
    _add_shared(parser, "give each student a folder, and numbers of their own")
    parser.add_argument(
        "--hints",
        action="store_true",
        help="let the checks judge every answer in full, as they do for someone studying alone",
    )
    parser.add_argument(
        "--url",
        metavar="ADDRESS",
        help="for Colab: begin each notebook with a cell that installs the course from this site",
    )
    parser.set_defaults(run=_release)

    parser = commands.add_parser(
        "grade",
        help="grade the submissions for a problem set",
        description="Run the submissions, and write the grades, a gradebook to import, feedback, "
        "and pages for you. This runs students' code as you, and is no sandbox. Run it again to "
        "resume, or to take in marks, adjustments and late work.",
    )
    parser.add_argument("set", metavar="SET", help="a number such as 02, or a solved notebook")
    parser.add_argument("submissions", metavar="SUBMISSIONS", type=path, help="a folder or a zip")
    _add_shared(parser, "the roster of the release; everyone on it gets a row")
    add = parser.add_argument
    add("--same-numbers", action="store_true", help="the set was released without a roster")
    add(
        "--column", metavar="NAME", help="the roster's column that gets the scores in gradebook.csv"
    )
    add("--timeout", type=_positive, default=60, metavar="SECONDS", help="for a cell (default: 60)")
    add("--memory", type=_positive, default=2000, metavar="MB", help="for each (default: 2000)")
    add("--jobs", type=_positive, metavar="N", help="at a time (default: one a core, up to 8)")
    add("--fresh", action="store_true", help="run every submission again; marks are kept")
    parser.set_defaults(run=_grade)


def path(text: str) -> Path:
    """A path from the command line."""
    return Path(text).expanduser()


def _add_shared(parser: argparse.ArgumentParser, roster_help: str) -> None:
    add = parser.add_argument
    add("--out", type=path, required=True, metavar="DIR", help="where to write")
    add("--roster", type=path, metavar="FILE", help=f"a CSV or Excel file: {roster_help}")
    add("--id-column", metavar="NAME", help="the roster's column of ids, if it is not obvious")
    add("--encoding", metavar="NAME", help="a CSV file's code page, such as cp1251")
    add("--secret", type=path, metavar="FILE", help=f"default: {SECRET_FILE} beside the roster")


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 up, got {text!r}")
    return int(text)


def _class_of(options: argparse.Namespace) -> tuple[Roster | None, Path | None]:
    if options.out.is_file():
        raise ValueError(f"{options.out} is a file; name a folder")
    if not options.roster:
        if options.secret or options.id_column:
            raise ValueError("--secret and --id-column need a --roster")
        return None, None
    roster = Roster(options.roster, options.id_column, options.encoding)
    return roster, options.secret or options.roster.with_name(SECRET_FILE)


def _release(options: argparse.Namespace) -> None:
    whole = options.set == "all"
    sources = course_sets() if whole else [find_set(options.set)]
    roster, secret = _class_of(options)
    is_new = secret and not secret.exists()
    count = release(
        sources,
        options.out,
        roster,
        secret,
        with_lessons=whole,
        hints=options.hints,
        url=options.url,
    )
    who = f" for {len(roster.ids)} students, {roster.ids[0]} to {roster.ids[-1]}" if roster else ""
    print(f"Wrote {count} notebook{'s' * (count > 1)} to {options.out}{who}.")
    if options.url:
        address = site_address(options.url)
        print(f"They install the course from {address}, so publish the site there, with --url too.")
    if files := [name for source in sources for name in files_for_students(source)]:
        print(f"Each copy needs what is beside it, so hand these out too: {', '.join(files)}.")
    for name in (name for source in sources for name in left_behind(source)):
        print(f"The set reads {name}, which does not travel. Students need it at that very path.")
    if is_new:
        print(f"Made a new secret in {secret}. Keep it, and keep it private: grading needs it.")


def _grade(options: argparse.Namespace) -> None:
    source, (roster, secret) = find_set(options.set), _class_of(options)
    if options.column and not roster:
        raise ValueError("--column needs a --roster")
    if options.same_numbers:
        secret = None
    elif secret and not options.secret and not secret.exists():
        print(f"There is no {secret}, so everyone is graded with the same numbers.")
        secret = None

    from .grading.batch import grade  # needs the extra "classroom"
    from .grading.reports import difficulty
    from .grading.runner import Limits

    rows = grade(
        source,
        options.submissions,
        options.out,
        roster,
        secret,
        limits=Limits(options.timeout, options.memory),
        jobs=options.jobs,
        fresh=options.fresh,
        encoding=options.encoding,
        column=options.column,
    )
    statuses = Counter(row.status for row in rows)
    print(f"{source.name}:", ", ".join(f"{n} {status}" for status, n in statuses.most_common()))
    flagged = sorted((row for row in rows if row.flagged), key=lambda row: not row.held)
    for row in flagged[:20]:
        line = f"  {row.student}: {row.status}. {' '.join(row.notes)}".rstrip()
        print("".join(c if c.isprintable() else "?" for c in line))
    if len(flagged) > 20:
        print(f"  … and {len(flagged) - 20} more, which summary.html lists.")
    for entry in difficulty(rows, source)[:2]:
        print(f"Mean score {entry['share']:.0%} on {entry['title']}")
    print(f"See grades.csv, summary.html and feedback/ in {options.out}.")
    if any(row.held for row in rows):
        print(f"Record what you decide in {options.out / 'adjustments.csv'}, and run this again.")
    if any(row.unmarked for row in rows):
        print(f"Mark the written answers in {options.out / 'marking.html'}, and run this again.")
        print("Until then, the scores are only those so far.")
