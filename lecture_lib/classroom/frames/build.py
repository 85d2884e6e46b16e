"""Find the live figures in some lessons, and have the frames drawn that are not in the cache."""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...problems.source import Cell, text_of
from .cache import cache_folder, forget_unused, frame_path, key_of, read_entry
from .grid import course_wishes
from .outputs import figure_id

MOST_PROCESSES = 8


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
    cache, cells, jobs = cache_folder(), [], {}
    for lesson in dict.fromkeys(lessons):
        found, jobs[lesson] = _plan(lesson, wanted, cache)
        cells += found
    failures = _run_jobs({lesson: job for lesson, job in jobs.items() if job}, cells)
    frames: dict[Path, dict[str, Frames]] = {lesson: {} for lesson in jobs}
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
) -> tuple[list[_LiveCell], list[dict[str, Any]]]:
    """The lesson's live cells, and the worker's job: its code up to the last that needs drawing."""
    wishes = course_wishes().get(lesson.stem, {})
    cells: list[_LiveCell] = []
    job: list[dict[str, Any]] = []
    for cell in _code_cells(lesson):
        name = cell.get("id", f"number {len(job) + 1}")
        job.append({"id": name, "code": text_of(cell)})
        live = {i: output for output in cell.get("outputs", []) if (i := figure_id(output))}
        if live and (wanted is None or any(identity in wanted for identity in live)):
            # The stored pictures stand in for any data that the code reads from files.
            pictures = ["".join(output["data"]["image/png"]).strip() for output in live.values()]
            folder = cache / key_of([step["code"] for step in job], pictures, wishes.get(name))
            cells.append(_LiveCell(lesson, name, list(live), folder))
            if read_entry(folder) is None:
                job[-1] |= {"folder": str(folder), "wishes": wishes.get(name, {})}
    while job and "folder" not in job[-1]:
        job.pop()
    return cells, job


def _code_cells(lesson: Path) -> list[Cell]:
    try:
        cells = json.loads(lesson.read_bytes())["cells"]
        return [cell for cell in cells if cell["cell_type"] == "code"]
    except (ValueError, LookupError, TypeError):
        raise ValueError(f"{lesson} is not a notebook that can be read") from None


def _run_jobs(jobs: dict[Path, list[dict[str, Any]]], cells: list[_LiveCell]) -> list[str]:
    """Run the lessons side by side, and report each figure as it is finished."""
    folders = [step["folder"] for job in jobs.values() for step in job if "folder" in step]
    if not folders:
        return []
    print(
        f"Drawing the frames of {len(folders)} of {len(cells)} live figures, which can take some "
        "minutes. They are kept for the next build. For a quick build without them, add --still.",
        flush=True,
    )
    names = {str(cell.folder): f"{cell.lesson.stem}, {cell.name}" for cell in cells}
    finished: list[str] = []
    failures: list[str] = []
    workers: list[subprocess.Popen[str]] = []
    lock = threading.Lock()

    def run(lesson: Path) -> None:
        for news in _news_of_worker(lesson, jobs[lesson], workers.append):
            with lock:
                if folder := news.get("done"):
                    finished.append(folder)
                    print(f"  {len(finished)} of {len(folders)}: {names[folder]}", flush=True)
                else:
                    failures.append(f"{lesson}: {news['failed']}")

    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_PROCESSES))
    try:
        list(pool.map(run, jobs))
    finally:  # after an interruption, leave nothing running
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.kill()
    return sorted(failures)


def _news_of_worker(
    lesson: Path, job: list[dict[str, Any]], started: Callable[[subprocess.Popen[str]], None]
) -> Iterator[dict[str, str]]:
    """Start a worker in the lesson's folder, where its cells look for files; yield its news."""
    one_thread = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    # The worker imports this very package, and then, like a notebook, what is beside the lesson.
    package = str(Path(__file__).parents[3])
    start = (
        f"import sys; sys.path.insert(0, {package!r}); import {__package__}.worker as worker; "
        "sys.path[0] = ''; worker.main()"
    )
    with tempfile.TemporaryFile() as log, tempfile.TemporaryFile("w+") as given:
        json.dump(job, given)
        given.seek(0)
        with subprocess.Popen(
            [sys.executable, "-P", "-c", start],
            cwd=lesson.parent,
            env=os.environ | one_thread | {"MPLBACKEND": "agg"},
            stdin=given,
            stdout=subprocess.PIPE,
            stderr=log,
            text=True,
        ) as worker:
            started(worker)
            news: dict[str, str] = {}
            for line in worker.stdout or []:
                if line.startswith('{"'):  # an import may have printed something
                    yield (news := json.loads(line))
        left = [step for step in job if "folder" in step and not Path(step["folder"]).is_dir()]
        if "failed" not in news and (worker.returncode or left):
            log.seek(0)
            last_words = log.read().decode(errors="replace").strip().rpartition("\n")[2]
            yield {"failed": f"Python stopped with the status {worker.returncode}. {last_words}"}
