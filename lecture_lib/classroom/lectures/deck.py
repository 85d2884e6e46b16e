"""Join an outline and its lesson into a deck: a notebook whose cells are marked as slides.

JupyterLab presents that notebook as it is, and the static deck is drawn from it.
"""

import json
from pathlib import Path
from typing import Any

from ...problems.source import Cell, text_of
from .outline import OutlineSlide, Piece, read_outline

Notebook = dict[str, Any]

STYLES = "@deathbeds/jupyterlab-fonts"  # the extension that applies live_style.json
OUTLINED = "copula-course-outline"  # in a deck's metadata: the name of its outline
HIDE_CODE = "figure"  # a tag: the slide shows the cell's output alone
NO_PAUSE = "no-pause"  # a tag: a static deck shows the cell along with the one before it
TO_THE_LESSON = """# Work in the lessons' folder, where their cells look for files.
import os

if os.path.isdir("../notebooks"):
    os.chdir("../notebooks")"""


def build_deck(outline: Path, lesson: Path) -> Notebook:
    """The deck of ``outline``, with the code and the stored outputs of ``lesson``."""
    slides, notebook = read_outline(outline), _read_lesson(lesson)
    try:
        cells = _cells(slides, _code_of(notebook))
    except ValueError as error:
        raise ValueError(f"{outline}, with {lesson}: {error}") from None
    for number, cell in enumerate(cells):
        cell["id"] = f"cell-{number}"
    style = json.loads(Path(__file__).with_name("live_style.json").read_bytes())
    kernel = {k: v for k, v in notebook["metadata"].items() if k in ("kernelspec", "language_info")}
    metadata = kernel | {OUTLINED: outline.name, STYLES: {"styles": {":root": style}}}
    return {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}


def code_cells(lesson: Path) -> list[Cell]:
    """The lesson's cells of code. Raise ValueError if it is not a notebook."""
    return _code_of(_read_lesson(lesson))


def cell_names(lesson: Path) -> set[str]:
    """The names by which an outline can ask for this lesson's cells."""
    return {name for cell in code_cells(lesson) for name in _names(cell)}


def _code_of(notebook: Notebook) -> list[Cell]:
    return [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]


def _names(cell: Cell) -> list[str]:
    """A cell's id and, as JupyterLab cannot edit an id, its tags."""
    return [cell.get("id", ""), *cell["metadata"].get("tags", [])]


def _read_lesson(path: Path) -> Notebook:
    try:
        notebook = json.loads(path.read_bytes())
        for cell in notebook["cells"]:
            _ = cell["cell_type"], cell["metadata"], text_of(cell)
        return {"metadata": {}} | notebook
    except (ValueError, LookupError, TypeError):
        raise ValueError(f"{path} is not a notebook that can be read") from None


def _cells(slides: list[OutlineSlide], code: list[Cell]) -> list[Cell]:
    """A borrowed cell needs the lesson's earlier code, which runs unseen, and in its own order."""
    cells: list[Cell] = []
    done = 0  # this many of the lesson's code cells are in the deck
    for slide in slides:
        headline, *others = slide.pieces
        cells.append(_markdown(headline.text, "slide"))
        if notes := "\n".join(slide.notes).strip():
            cells.append(_markdown(f"**Notes.** {notes}", "notes"))
        for piece in others:
            tags = [] if piece.after_pause else [NO_PAUSE]
            if piece.cell:
                place = _find(piece, code)
                if not done:
                    cells.append(_unseen({"cell_type": "code", "source": TO_THE_LESSON}))
                cells += map(_unseen, code[done:place])
                done = max(done, place + 1)
                cells.append(_shown(code[place], piece.with_code, tags))
            else:
                cells.append(_markdown(piece.text, "fragment", tags))
    return cells


def _find(piece: Piece, code: list[Cell]) -> int:
    """The place of the cell that ``piece`` names."""
    places = [place for place, cell in enumerate(code) if piece.cell in _names(cell)]
    asked = f'line {piece.line} shows "{piece.cell}"'
    if not places:
        usable = [cell for cell in code if cell.get("outputs")] or code
        offered = ", ".join(name for cell in usable for name in _names(cell) if name != HIDE_CODE)
        raise ValueError(f"{asked}, but no code cell has that id or tag; the names are {offered}")
    if len(places) > 1:
        raise ValueError(f"{asked}, which names {len(places)} cells")
    outputs = code[places[0]].get("outputs", [])
    if any(output.get("output_type") == "error" for output in outputs):
        raise ValueError(f"{asked}, which was saved with an error; mend it, run it and save it")
    if not (outputs or piece.with_code):
        raise ValueError(f"{asked}, which has no output; run it and save it")
    return places[0]


def _metadata(kind: str, tags: list[str] | None = None) -> dict[str, Any]:
    return {"slideshow": {"slide_type": kind}} | ({"tags": tags} if tags else {})


def _markdown(text: str, kind: str, tags: list[str] | None = None) -> Cell:
    return {"cell_type": "markdown", "metadata": _metadata(kind, tags), "source": text.strip()}


def _unseen(cell: Cell) -> Cell:
    folded = _metadata("skip") | {"jupyter": {"source_hidden": True}}
    return cell | {"metadata": folded, "outputs": [], "execution_count": None}


def _shown(cell: Cell, with_code: bool, tags: list[str]) -> Cell:
    if with_code:
        return cell | {"metadata": _metadata("fragment", tags)}
    folded = {"jupyter": {"source_hidden": True}}
    return cell | {"metadata": _metadata("fragment", [HIDE_CODE, *tags]) | folded}
