"""A sign of life from work whose length is not known in advance."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

PATIENCE = 2.0  # seconds before anything is shown, and then between two updates
SWITCH = "COPULA_COURSE_PROGRESS"  # this environment variable, set to 0, turns the display off


@dataclass
class _Work:
    label: str
    start: float
    last: float
    steps: int = 0


_current: ContextVar[_Work | None] = ContextVar("work", default=None)


@contextmanager
def showing_progress(label: str) -> Iterator[None]:
    """Within it, slow work that calls ``tick`` keeps one line up to date on standard error."""
    # A part of some larger work leaves the showing to that work.
    if _current.get() or os.environ.get(SWITCH) == "0":
        yield
        return
    now = time.monotonic()
    token = _current.set(work := _Work(label, now, now))
    try:
        yield
    finally:
        _current.reset(token)
        if work.last > work.start:
            _show(work, "finished", end="\n")


def tick(total: int | None = None) -> None:
    """Count one step of the work, out of ``total`` if that is known."""
    if work := _current.get():
        work.steps += 1
        if time.monotonic() - work.last > PATIENCE:
            _show(work, f"step {work.steps}" + (f" of {total}" if total else ""))


def _show(work: _Work, state: str, end: str = "") -> None:
    work.last = time.monotonic()
    line = f"{work.label}: {state} after {work.last - work.start:.0f} s"
    print(f"\r{line:<60}", end=end, file=sys.stderr, flush=True)
