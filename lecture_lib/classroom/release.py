"""Write the copies that a class gets."""

import contextlib
import json
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from ..problems.source import Source, role_of, text_of
from .data_files import files_for_grading, files_for_students, is_private, put
from .files import safe_name, write_whole
from .handout import as_bytes, student_copy
from .hosted import site_address, with_install_cell
from .roster import Roster, read_secret, seed_for
from .workspace import lessons


def release(
    sources: Sequence[Source],
    out: Path,
    roster: Roster | None = None,
    secret_file: Path | None = None,
    *,
    with_lessons: bool = False,
    hints: bool = False,
    url: str | None = None,
) -> int:
    """Write the sets for everyone, or a folder for each student. Return the number of notebooks.

    If any file is there already with other content, nothing is written: it may be someone's work.
    With ``url``, the address of the published site, each notebook begins with a cell that installs
    the course from there.
    """
    address = None if url is None else site_address(url)

    def saved(notebook: dict[str, Any]) -> bytes:
        return as_bytes(with_install_cell(notebook, address) if address else notebook)

    for source in sources:
        if is_private(source):
            if hints:
                raise ValueError("--hints needs a set that students have in their own installation")
            student_copy(source, "class")  # names the plainer slips first
            _rehearse(source)
    secret = b""
    if roster and secret_file:
        if secret_file.resolve().is_relative_to(out.resolve()):
            raise ValueError(f"the secret {secret_file} would be handed out; choose another --out")
        secret = read_secret(secret_file, create=True)
    shared = lessons() if with_lessons else {}
    if address:
        shared = {name: saved(json.loads(content)) for name, content in shared.items()}
    files: dict[Path, bytes] = {}
    luggage = {name: content for s in sources for name, content in files_for_students(s).items()}
    for student in roster.ids if roster else [""]:
        folder = out / safe_name(student) if student else out
        files |= {folder / name: content for name, content in shared.items()}
        folder /= "exercises" if with_lessons else ""
        files |= {folder / name: content for name, content in luggage.items()}
        for source in sources:
            path = folder / f"{source.name}.ipynb"
            # A copy whose numbers follow from the id itself may have been handed out already.
            for name in dict.fromkeys([student, roster.lasting_name(student)] if roster else [""]):
                seed = seed_for(secret, source.name, name) if student else 0
                files[path] = saved(student_copy(source, "hints" if hints else "class", seed))
                if _holds(path, files[path]):
                    break
    for path, content in files.items():
        if path.exists() and not _holds(path, content):
            raise ValueError(f"{path} is there already, and differs; choose another --out")
    for path, content in files.items():
        write_whole(path, content)
    return sum(path.suffix == ".ipynb" for path in files)


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _rehearse(source: Source) -> None:
    """Make sure that a private set's own solution passes its checks, run apart as in grading."""
    solved: dict[str, Any] = {}
    key: dict[str, Any] = {}
    with _scratch_folder(files_for_students(source)):
        _run(source, ("given", "answer", "other"), solved)
    with _scratch_folder(files_for_grading(source)):
        _run(source, ("given", "check"), key)
        sheet = key["sheet"]
        sheet.answers = solved
        for name in (part.name for problem in source.problems for part in problem.parts):
            if name not in sheet.checks:
                raise ValueError(f"{source.path}: {name} lacks the line @sheet.check")
            if not (verdict := sheet.judge(name)).passed:
                raise ValueError(
                    f"{source.path}: the solution fails {name}, which can use only given cells and "
                    f"its own arguments. It says: {verdict}"
                )


def _run(source: Source, roles: tuple[str, ...], names: dict[str, Any]) -> None:
    for cell in source.cells:
        try:
            if cell["cell_type"] == "code" and role_of(cell) in roles:
                source.run([cell], 1, names)
        except Exception as error:
            first_line = text_of(cell).partition("\n")[0]
            cure = "; a file travels with a set if it lies beside it, and a cell names it in quotes"
            cure *= isinstance(error, FileNotFoundError)
            raise ValueError(f"{source.path}: {first_line!r} raises {error!r}{cure}") from None


@contextlib.contextmanager
def _scratch_folder(files: dict[str, bytes]) -> Iterator[None]:
    """Work in a folder that holds these files and no others."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as place, contextlib.chdir(place):
        put(files, Path(place))
        sys.path.insert(0, place)
        try:
            yield
        finally:
            sys.path.remove(place)
