"""Where frames are kept from one build to the next, and how unchanged ones are recognized."""

import atexit
import contextlib
import functools
import hashlib
import json
import os
import re
import shutil
import tempfile
import time
from importlib.metadata import version
from pathlib import Path
from typing import Any

SETTING = "COPULA_COURSE_CACHE"
INDEX = "figures.json"  # in a cell's folder: the controls and frames of each of its live figures
KEPT_DAYS = 30
KEY = re.compile(r"[0-9a-f]{16}(\.draft-\w+)?")  # the name of a cell's folder, or of its draft


def cache_folder() -> Path:
    """The folder of all frames. It is made if it is missing."""
    from platformdirs import user_cache_path  # comes with the extra "classroom"

    home = os.environ.get(SETTING) or user_cache_path("copula-course", appauthor=False)
    folder = Path(home).expanduser().resolve() / "frames"
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if folder.is_dir() and os.access(folder, os.W_OK):
        return folder
    trouble = f"frames cannot be kept in {folder}; set {SETTING} to a folder that can be written to"
    if os.environ.get(SETTING):
        raise PermissionError(trouble)
    print(f"The next build will draw everything again, because {trouble}.")
    scratch = tempfile.mkdtemp(prefix="copula-frames-")
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    return Path(scratch)


def key_of(*inputs: Any) -> str:
    """A name that changes with ``inputs``, and with any of the code that draws a frame."""
    text = json.dumps([_drawing_code(), *inputs], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@functools.cache
def _drawing_code() -> list[str]:
    package = Path(__file__).parents[2]
    ours = [path for path in package.rglob("*") if path.suffix in (".py", ".toml", ".csv")]
    apart = package / "classroom", package / "problems"
    paths = [path for path in ours if not any(map(path.is_relative_to, apart))]
    paths += [Path(__file__).with_name(name) for name in ("grid.py", "worker.py")]
    hashes = sorted(hashlib.sha256(path.read_bytes()).hexdigest() for path in paths)
    return hashes + [version(name) for name in ("numpy", "scipy", "matplotlib", "pillow")]


def read_entry(folder: Path) -> list[dict[str, Any]] | None:
    """The figures that a cell's folder holds, or None if it is missing or has lost a file."""
    try:
        figures = json.loads((folder / INDEX).read_bytes())
        for number, figure in enumerate(figures):
            sizes = [frame_path(folder, number, k).stat().st_size for k in range(figure["count"])]
            if sum(sizes) != figure["bytes"]:
                return None
        os.utime(folder)  # it is in use
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return figures


def frame_path(folder: Path, figure: int, frame: int) -> Path:
    """The file of one frame of one of a cell's figures."""
    return folder / str(figure) / f"{frame}.webp"


def forget_unused(cache: Path) -> None:
    """Remove the frames that no build has asked for in a month."""
    for folder in cache.iterdir():
        with contextlib.suppress(OSError):  # another build may be doing the same
            unused_days = (time.time() - folder.stat().st_mtime) / 86400
            if KEY.fullmatch(folder.name) and unused_days > KEPT_DAYS:
                shutil.rmtree(folder)
