"""The course's own lectures, and those of an instructor's working folder."""

import itertools
import json
from pathlib import Path

from ...problems.source import Cell, text_of
from ..files import write_whole
from ..handout import as_bytes
from .deck import Notebook, build_deck, cell_names
from .outline import read_outline

FOLDER = "lectures"  # the outlines' folder: beside the course's lessons, and in a working folder
EARLIER = "earlier"  # in a working folder's lectures: the decks that a rebuild replaced


def course_decks(lessons: Path) -> dict[Path, Notebook]:
    """The deck of each of the course's outlines. ``lessons`` is the folder of its notebooks."""
    return {path: build_deck(path, lesson) for path, lesson in course_outlines(lessons).items()}


def course_outlines(lessons: Path) -> dict[Path, Path]:
    """The lesson of each of the course's outlines."""
    outlines = sorted((lessons / FOLDER).glob("*.md"))
    return {path: lessons / f"{path.stem}.ipynb" for path in outlines}


def lesson_deck(lesson: Path) -> Notebook:
    """The deck of a lesson's outline, or the lesson if it has none or is marked as slides."""
    notebook, path = json.loads(lesson.read_bytes()), lesson.absolute()
    if not is_marked(notebook):
        for home in path.parent, path.parent.parent:  # as in the course, and in a working folder
            if (outline := home / FOLDER / f"{path.stem}.md").is_file():
                return build_deck(outline, path)
    return notebook


def is_marked(notebook: Notebook) -> bool:
    """Whether any cell is marked as part of a slide."""
    kinds = {cell["metadata"].get("slideshow", {}).get("slide_type") for cell in notebook["cells"]}
    return bool(kinds - {None, "", "-"})  # JupyterLab's Property Inspector leaves empty marks


def own_decks(folder: Path, lessons: Path) -> dict[Path, Notebook]:
    """The deck of each outline in a working folder."""
    return {
        path: build_deck(path, lesson) for path, lesson in own_outlines(folder, lessons).items()
    }


def own_outlines(folder: Path, lessons: Path) -> dict[Path, Path]:
    """The lesson of each outline in a working folder."""
    outlines = {}
    for path in sorted((folder / FOLDER).glob("[!.]*.[mM][dD]")):
        if lesson := _lesson_of(path, folder / "notebooks", lessons):
            outlines[path] = lesson
        else:
            print(f"{path} is left out, as its name does not begin with a lesson's two digits.")
    if not outlines:
        raise ValueError(
            f"{folder / FOLDER} has no outline, such as 01_sklar.md; name the working folder that "
            "copula-course start made"
        )
    return outlines


def _lesson_of(outline: Path, copies: Path, lessons: Path) -> Path | None:
    """The lesson with the outline's number: the instructor's copy, unless that is out of date."""
    number = outline.name[:2]
    original = next(lessons.glob(f"{number}_*.ipynb"), None) if number.isdigit() else None
    if original is None or not (copy := copies / original.name).is_file():
        return original
    named = {piece.cell for slide in read_outline(outline) for piece in slide.pieces}
    wanted = named & cell_names(original)
    if wanted and not wanted & cell_names(copy):
        print(f"{copy} is older than {outline.name}, so the course's own lesson is used.")
        return original
    return copy


def rebuild(folder: Path, lessons: Path) -> list[Path]:
    """Write the live decks that differ from their outlines, and keep those that they replace."""
    written = []
    for outline, deck in own_decks(folder, lessons).items():
        path = outline.with_suffix(".ipynb")
        if path.exists():
            if _same_slides(path, deck):
                continue
            names = (f"{path.stem}-{number}.ipynb" for number in itertools.count(1))
            places = (path.parent / EARLIER / name for name in names)
            write_whole(next(place for place in places if not place.exists()), path.read_bytes())
        write_whole(path, as_bytes(deck))
        written.append(path)
    return written


def _same_slides(path: Path, deck: Notebook) -> bool:
    """Whether the deck at ``path`` shows what ``deck`` does, even if it has been run since."""

    def shown(cell: Cell) -> list[object]:
        kind, tags = cell["metadata"].get("slideshow"), cell["metadata"].get("tags", [])
        outputs = [] if kind == {"slide_type": "skip"} else cell.get("outputs", [])
        forms = [output.get("data") or {"text/plain": output.get("text", "")} for output in outputs]
        # A widget's id changes with every run, so only pictures and text are compared.
        contents = [
            {key: "".join(form[key]).strip() for key in form if key.startswith(("image", "text"))}
            for form in forms
        ]
        return [text_of(cell), kind, tags, contents]

    try:
        cells = json.loads(path.read_bytes())["cells"]
        return list(map(shown, cells)) == list(map(shown, deck["cells"]))
    except (ValueError, LookupError, TypeError, AttributeError):
        return False
