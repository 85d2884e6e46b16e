"""Run lessons in worker processes, side by side, and report their progress."""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .surroundings import scratch_copy

MOST_PROCESSES = 8


@dataclass
class Job:
    """One run of a lesson, as far as the last figure that it is to draw."""

    lesson: Path
    cells: list[dict[str, Any]]  # as the worker takes them
    named: list[Path]  # the files and folders that the cells name

    def to_draw(self) -> dict[str, str]:
        """The name of each cell that is to be drawn, by its folder in the cache."""
        return {cell["folder"]: cell["id"] for cell in self.cells if "folder" in cell}


def run_jobs(jobs: list[Job]) -> list[str]:
    """Print a line as each figure is finished. Return a sentence about each failure."""
    total = sum(len(job.to_draw()) for job in jobs)
    if total:
        print(
            f"Running the lessons to draw the frames of {total} live figure{'s' * (total > 1)}, "
            "which can take some minutes. The frames are kept for the next build. For a quick "
            "build without them, add --still.",
            flush=True,
        )
    finished: list[str] = []
    failures: set[str] = set()
    workers: list[subprocess.Popen[str]] = []
    lock = threading.Lock()

    def run(job: Job) -> None:
        for news in _news_of_worker(job, workers.append):
            with lock:
                if folder := news.get("done"):
                    finished.append(folder)
                    figure = f"{job.lesson.stem}, {job.to_draw()[folder]}"
                    print(f"  {len(finished)} of {total}: {figure}", flush=True)
                else:
                    failures.add(f"{job.lesson}: {news['failed']}")

    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_PROCESSES))
    try:
        list(pool.map(run, jobs))
    finally:  # after an interruption, leave nothing running
        pool.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.kill()
    return sorted(failures)


def _news_of_worker(
    job: Job, started: Callable[[subprocess.Popen[str]], None]
) -> Iterator[dict[str, str]]:
    """Start a worker in a copy of the lesson's folder, and yield what it reports."""
    one_thread = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")
    # The worker imports this very package, and then, like a notebook, what is beside the lesson.
    package = str(Path(__file__).parents[3])
    start = (
        f"import sys; sys.path.insert(0, {package!r}); import {__package__}.worker as worker; "
        "sys.path[0] = ''; worker.main()"
    )
    with (
        scratch_copy(job.lesson, job.named) as place,
        tempfile.TemporaryFile() as log,
        tempfile.TemporaryFile("w+") as given,
    ):
        json.dump(job.cells, given)
        given.seek(0)
        with subprocess.Popen(
            [sys.executable, "-P", "-c", start],
            cwd=place,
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
        is_done = all(Path(folder).is_dir() for folder in job.to_draw())
        if "failed" not in news and (worker.returncode or not is_done):
            log.seek(0)
            last_words = log.read().decode(errors="replace").strip().rpartition("\n")[2]
            yield {"failed": f"Python stopped with the status {worker.returncode}. {last_words}"}
