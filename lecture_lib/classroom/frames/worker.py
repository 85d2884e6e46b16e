"""Run one lesson, and draw the frames of its live figures. This is a process of its own.

The job comes as JSON on the standard input: a list of code cells, of which those to be drawn
have a ``folder``. The standard output gets a line of JSON for each folder that is finished.
"""

import itertools
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

from ...figures import LiveFigure, canvas
from .cache import INDEX, frame_path, read_entry
from .grid import Wishes, count_frames, grid_of

QUALITY = 68  # of WebP; at this, text and thin lines are still sharp


def main() -> None:
    """Do the job. A failure ends the process, with its cause as the last line of output."""
    cells = json.load(sys.stdin)
    channel = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # what the lesson prints is of no interest

    shown: list[LiveFigure] = []
    LiveFigure.show = lambda self: shown.append(self)  # type: ignore[method-assign]
    canvas.display_figure = lambda *_, **__: None  # the still figures are stored in the lesson
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.enable_gui = lambda gui=None: None  # type: ignore[method-assign]  # for %matplotlib
    for cell in cells:
        shown.clear()
        try:
            shell.run_cell(cell["code"]).raise_error()
            if "folder" in cell:
                _fill(Path(cell["folder"]), shown, cell["wishes"])
                print(json.dumps({"done": cell["folder"]}), file=channel)
        except Exception as error:
            cause = f'its cell "{cell["id"]}" raises {type(error).__name__}: {error}'
            print(json.dumps({"failed": cause}), file=channel)
            sys.exit(1)


def _fill(folder: Path, figures: list[LiveFigure], wishes: Wishes) -> None:
    """Make the folder whole or not at all, so that an interrupted build can be taken up again."""
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=f"{folder.name}.draft-") as scratch:
        draft = Path(scratch, "draft")
        draft.mkdir()
        index = [_draw(figure, wishes, draft, number) for number, figure in enumerate(figures)]
        (draft / INDEX).write_text(json.dumps(index))
        if read_entry(folder) is None:  # or else another build was quicker
            shutil.rmtree(folder, ignore_errors=True)
            draft.rename(folder)


def _draw(figure: LiveFigure, wishes: Wishes, folder: Path, number: int) -> dict[str, Any]:
    """Save a frame for every setting. The last control changes fastest, like a number's digits."""
    grid = grid_of(figure.controls, wishes)
    count, size, notices = count_frames(grid), 0, {}
    if count == 1:  # nothing can be moved, and the stored picture will do
        count = 0
    settings = itertools.product(*(control.stops for control in grid.values()))
    for frame, values in enumerate(itertools.islice(settings, count)):
        setting = dict(zip(grid, values, strict=True))
        figure.set(**setting)
        if isinstance(figure.problem, ValueError):  # the frame explains why it is impossible
            notices[frame] = f"This setting cannot be drawn: {figure.problem}"
        elif figure.problem:
            raise RuntimeError(f"{figure.problem!r} at the setting {setting}")
        path = frame_path(folder, number, frame)
        path.parent.mkdir(exist_ok=True)
        painted: Any = figure.figure.canvas
        canvas.pixels(painted).save(path, quality=QUALITY)
        size += path.stat().st_size
    figure.set(**{name: control.start for name, control in grid.items()})
    controls = [control.described() for control in grid.values()]
    return {"controls": controls, "count": count, "bytes": size, "notices": notices}


if __name__ == "__main__":
    main()
