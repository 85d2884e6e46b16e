"""A learner's working folder: lessons are added to it, and nothing in it is ever replaced."""

import hashlib
import json
import os
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

# The cell texts that each lesson had when it was handed out, as a fingerprint. With it, a lesson
# that the learner changed can be told from one that the course changed.
RECORD = ".copula-course.json"
RECORD_FORMAT = 1


@dataclass
class Report:
    """What ``lay_out`` did. Paths are relative to the working folder."""

    added: list[str] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    newer: list[str] = field(default_factory=list)  # the course's version has changed since
    unknown: list[str] = field(default_factory=list)  # differs, and there is no record of why


def course_notebooks() -> Path:
    """The folder of lessons: inside an installed package, or beside the package in a checkout."""
    here = Path(__file__).resolve().parent
    for folder in here / "notebooks", here.parent.parent / "notebooks":
        if any(folder.glob("*.ipynb")):
            return folder
    raise FileNotFoundError("this installation holds no lessons; install copula-course again")


def lay_out(folder: Path) -> Report:
    """Copy into ``folder`` each lesson that it lacks."""
    source, report = course_notebooks(), Report()
    if (folder / "notebooks").resolve() == source:
        raise ValueError(f"{folder} holds the course's own lessons; name another folder")
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file; name a folder")
    record = _read_record(folder / RECORD)
    (folder / "notebooks").mkdir(parents=True, exist_ok=True)
    for lesson in sorted(source.glob("*.ipynb")):
        name, current = f"notebooks/{lesson.name}", _fingerprint(lesson)
        if not os.path.lexists(folder / name):
            _write(folder / name, lesson.read_bytes())
            report.added.append(name)
            record[name] = current
        elif current in (record.get(name), _fingerprint(folder / name)):
            report.kept.append(name)
            record[name] = current
        else:
            (report.newer if name in record else report.unknown).append(name)
    text = json.dumps({"format": RECORD_FORMAT, "files": record}, indent=1)
    _write(folder / RECORD, text.encode())
    return report


def _fingerprint(notebook: Path) -> str | None:
    """A hash of the cells' text, which running and saving leave alone; None if unreadable."""
    try:
        texts = ["".join(cell["source"]) for cell in json.loads(notebook.read_bytes())["cells"]]
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return hashlib.sha256(json.dumps(texts).encode()).hexdigest()


def _read_record(path: Path) -> dict[str, str | None]:
    """The fingerprints by name. A damaged record costs only the news of newer versions."""
    try:
        record = json.loads(path.read_bytes())
        newer_format, files = record["format"] > RECORD_FORMAT, dict(record.get("files", {}))
    except (FileNotFoundError, ValueError, LookupError, TypeError):
        return {}
    if newer_format:
        raise ValueError(f"{path} was written by a newer copula-course; please upgrade this one")
    return files


def _write(path: Path, content: bytes) -> None:
    """Write whole or not at all, so that an interruption cannot leave half a lesson."""
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".copying-") as scratch:
        draft = Path(scratch, "draft")
        draft.write_bytes(content)
        draft.replace(path)
