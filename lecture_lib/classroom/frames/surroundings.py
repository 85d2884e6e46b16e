"""The files around an instructor's lesson, which its cells may read, and must not overwrite."""

import contextlib
import hashlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ..data_files import IMPORTED, QUOTED


def named_by(code: str, lesson: Path) -> list[Path]:
    """The files and folders of the working folder that the code names, or its own modules do."""
    here = lesson.parent.resolve()
    found: set[Path] = set()
    texts = [code]
    while texts:
        text = texts.pop()
        quoted = set(QUOTED.findall(text))
        names = quoted | {name + end for name in IMPORTED.findall(text) for end in ("", ".py")}
        if ".." in quoted:  # as in Path("..") / "data"
            names |= {f"../{name}" for name in quoted}
        for path in {Path(os.path.normpath(here / name)) for name in names} - found:
            if here.parent in path.parents and path != here and os.path.exists(path):
                found.add(path)
                modules = (file for file in _files(path) if file.suffix == ".py")
                texts += [module.read_text("utf-8", "replace") for module in modules]
    return sorted(found)


def fingerprints(paths: list[Path]) -> list[str]:
    """A hash of each file among ``paths``, or within them."""
    files = (file for path in paths for file in _files(path))
    return [hashlib.sha256(file.read_bytes()).hexdigest() for file in files]


@contextlib.contextmanager
def scratch_copy(lesson: Path, named: list[Path]) -> Iterator[Path]:
    """A temporary copy of the lesson's folder, with the ``named`` paths in their places."""
    here = lesson.parent.resolve()
    with tempfile.TemporaryDirectory(prefix="copula-", ignore_cleanup_errors=True) as scratch:
        for file in {file for path in (here, *named) for file in _files(path)}:
            copy = Path(scratch) / file.relative_to(here.parent)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
        (place := Path(scratch, here.name)).mkdir(exist_ok=True)
        yield place


def _files(path: Path) -> list[Path]:
    """The file, or those in the folder, less notebooks and what tools keep for themselves."""
    if path.is_file():
        return [path]
    found = []
    for folder, folders, names in os.walk(path):
        folders[:] = [name for name in folders if not name.startswith((".", "__"))]
        found += [Path(folder, name) for name in names if not name.endswith(".ipynb")]
    return sorted(filter(Path.is_file, found))
