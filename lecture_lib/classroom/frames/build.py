"""Find the live figures in some lessons, and have the frames drawn that are not in the cache."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...problems.source import text_of
from ..lectures.deck import code_cells
from ..workspace import course_notebooks
from .cache import cache_folder, forget_unused, frame_path, key_of, read_entry
from .grid import course_wishes
from .jobs import Job, run_jobs
from .outputs import figure_id
from .surroundings import fingerprints, named_by


@dataclass
class Frames:
    """One live figure, drawn at every setting of its grid."""

    name: str  # of its folder in a built site; new frames get a new name, and none can be stale
    controls: list[dict[str, Any]]  # as Control.described gives them
    paths: list[Path]
    notices: dict[str, str]  # by the number of a frame: why its setting is impossible
    root: str = ""  # the way from a page to the top of its site, where the folder "frames" is

    def files(self) -> dict[str, bytes]:
        """Each frame, by its path in a built site."""
        return {f"frames/{self.name}/{path.name}": path.read_bytes() for path in self.paths}


@dataclass
class _LiveCell:
    """A cell that shows live figures, and the folder of the cache that has their frames."""

    lesson: Path
    name: str
    figures: list[str]  # their figure_ids, in order
    folder: Path


def frames_of(
    lessons: Iterable[Path], wanted: Collection[str] | None = None
) -> tuple[dict[Path, dict[str, Frames]], list[str]]:
    """The frames of the lessons' live figures, and a sentence about each lesson that failed.

    Frames are given by the lesson, and then by ``figure_id``. With ``wanted``, only the figures
    with those ids are drawn. A lesson is run only if the cache lacks some of its frames.
    """
    frames: dict[Path, dict[str, Frames]] = {lesson: {} for lesson in lessons}
    cache, cells, jobs = cache_folder(), [], []
    for lesson in frames:
        found, needed = _plan(lesson, wanted, cache)
        cells += found
        jobs += needed
    failures = run_jobs(jobs)
    for cell in cells:
        if (figures := read_entry(cell.folder)) is None:
            continue
        if len(figures) != len(cell.figures):
            failures.append(
                f'{cell.lesson}: its cell "{cell.name}" was changed after it was run; run the '
                "lesson and save it"
            )
            continue
        for number, (identity, figure) in enumerate(zip(cell.figures, figures, strict=True)):
            paths = [frame_path(cell.folder, number, k) for k in range(figure["count"])]
            name = f"{cell.folder.name}-{number}"
            frames[cell.lesson][identity] = Frames(
                name, figure["controls"], paths, figure["notices"]
            )
    forget_unused(cache)
    return frames, failures


def _plan(
    lesson: Path, wanted: Collection[str] | None, cache: Path
) -> tuple[list[_LiveCell], list[Job]]:
    """The lesson's live cells, and the jobs that draw those which are not in the cache."""
    original = course_notebooks() / lesson.name
    theirs = [text_of(cell) for cell in code_cells(original)] if original.is_file() else []
    wishes = course_wishes().get(lesson.stem, {})
    cells: list[_LiveCell] = []
    jobs: list[Job] = []
    steps: list[dict[str, Any]] = []
    for cell in code_cells(lesson):
        name = cell.get("id", f"number {len(steps) + 1}")
        steps.append({"id": name, "code": text_of(cell)})
        live = {i: output for output in cell.get("outputs", []) if (i := figure_id(output))}
        if not live or (wanted is not None and live.keys().isdisjoint(wanted)):
            continue
        code = [step["code"] for step in steps]
        # The course's stops may not suit a figure that an instructor has changed.
        stops = wishes.get(name, {}) if code[-1] in theirs else {}
        named = named_by("\n".join(code), lesson)
        pictures = ["".join(output["data"]["image/png"]).strip() for output in live.values()]
        folder = cache / key_of(code, stops, fingerprints(named), pictures)
        cells.append(_LiveCell(lesson, name, list(live), folder))
        if read_entry(folder) is not None:
            continue
        # Drawing can change what later cells see, as by taking numbers from a shared generator.
        # The course's own figures are tested not to do so, and can therefore share one run.
        before = jobs.pop().cells if jobs and code == theirs[: len(code)] else []
        last = steps[-1] | {"folder": str(folder), "wishes": stops}
        jobs.append(Job(lesson, [*before, *steps[len(before) : -1], last], named))
    return cells, jobs
