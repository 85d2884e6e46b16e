"""The notebooks, and a way to run one inside the test process so that its names can be reached."""

import contextlib
import io
from pathlib import Path

import matplotlib
import nbformat

ROOT = Path(__file__).resolve().parent.parent
LESSONS = sorted((ROOT / "notebooks").glob("*.ipynb"))


def read(path):
    return nbformat.read(path, as_version=4)


def printed_by(code, names):
    with contextlib.redirect_stdout(io.StringIO()) as text:
        exec(code, names)
    return text.getvalue()


def run(path):
    """The names that the lesson leaves behind."""
    matplotlib.use("agg")
    names = {}
    for cell in read(path).cells:
        if cell.cell_type == "code":
            printed_by(cell.source, names)
    return names
