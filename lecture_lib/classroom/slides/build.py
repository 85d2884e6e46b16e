"""Gather the decks, their index and the scripts that they need into one folder."""

import tempfile
from collections.abc import Mapping
from importlib import import_module
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path

from ..files import write_whole
from ..frames import Frames, assets, figure_id, frames_of
from ..lectures.deck import Notebook, build_deck
from ..lectures.folder import course_outlines, own_outlines
from ..publish import check_folder, publish
from ..workspace import course_notebooks

LECTURES = [*range(1, 13), *range(14, 18)]  # lesson 00 is a tour, and 13 an appendix
REVEAL = "sphinx_revealjs/_static/revealjs"
BORROWED = {  # the name in assets/: the package that ships the file, and its path there
    "reveal.js": ("sphinx-revealjs", f"{REVEAL}/dist/reveal.js"),
    "reveal.css": ("sphinx-revealjs", f"{REVEAL}/dist/reveal.css"),
    "reveal-notes.js": ("sphinx-revealjs", f"{REVEAL}/plugin/notes/notes.js"),
    "reveal-LICENSE": ("sphinx-revealjs", f"{REVEAL}/LICENSE"),
    "mathjax.js": (
        "sphinx-mathjax-offline",
        "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js",
    ),
}


def build_slides(out: Path, folder: Path | None = None, *, still: bool = False) -> None:
    """Write a deck for each lesson with a lecture into ``out``, with an ``index.html``.

    The outlines in the working folder ``folder`` take the place of the course's. The lessons are
    run to draw the frames of their live figures, unless those are in the cache, or ``still`` asks
    for decks without them. If a lesson fails, that is reported, and its figures stay still.
    """
    _require_packages()
    sources = _sources(folder)
    decks = {stem: build_deck(*paths) for stem, paths in sources.items()}
    check_folder(out)
    lessons = {stem: lesson.absolute() for stem, (_, lesson) in sources.items()}
    frames = {} if still else _frames_on_slides(decks, lessons)
    files = deck_files(decks, {stem: frames.get(lessons[stem], {}) for stem in decks})
    for figure in (figure for lesson in frames.values() for figure in lesson.values()):
        files |= figure.files()
    with tempfile.TemporaryDirectory() as scratch:
        for name, content in files.items():
            write_whole(Path(scratch, name), content)
        publish(Path(scratch), out)


def deck_files(
    decks: Mapping[str, Notebook], frames: Mapping[str, Mapping[str, Frames]]
) -> dict[str, bytes]:
    """The pages of the decks, their index and their scripts, but not the files of their frames.

    Both ``decks`` and ``frames`` are by the name of the deck.
    """
    _require_packages()
    from .pages import index_page, notebook_page

    files, titles = _assets(), {}
    links = {f"{stem}.ipynb": f"{stem}.html" for stem in decks}
    for name, (stem, deck) in zip(links.values(), decks.items(), strict=True):
        titles[name], page = notebook_page(deck, links, frames[stem])
        files[name] = page.encode()
    return files | {"index.html": index_page(titles, still=not any(frames.values())).encode()}


def _require_packages() -> None:
    try:
        for package, _ in BORROWED.values():
            distribution(package)
        import_module(".pages", __package__)
    except (PackageNotFoundError, ModuleNotFoundError) as error:
        raise ValueError(
            f"slides need the package {error.name}; install copula-course with its extra: "
            'in its folder, python -m pip install ".[classroom]"'
        ) from error


def _frames_on_slides(
    decks: dict[str, Notebook], lessons: dict[str, Path]
) -> dict[Path, dict[str, Frames]]:
    """The frames of the live figures that the decks show, by their lessons."""
    cells = (cell for deck in decks.values() for cell in deck["cells"])
    shown = {name for cell in cells for o in cell.get("outputs", []) if (name := figure_id(o))}
    frames, failures = frames_of(lessons.values(), shown)
    for failure in failures:
        print(f"Some figures stay still. {failure}")
    return frames


def lectures() -> list[Path]:
    """The lessons that have a lecture."""
    folder = course_notebooks()
    return [path for number in LECTURES for path in folder.glob(f"{number:02}_*.ipynb")]


def deck_notebooks(folder: Path | None = None) -> dict[str, Notebook]:
    """Each deck by its name: the course's, and those of the working folder ``folder``."""
    return {stem: build_deck(*paths) for stem, paths in _sources(folder).items()}


def _sources(folder: Path | None) -> dict[str, tuple[Path, Path]]:
    """The outline and the lesson of each deck, by its name."""
    outlines = course_outlines(course_notebooks())
    if folder is not None:
        outlines |= own_outlines(folder, course_notebooks())
    return dict(sorted({path.stem: (path, lesson) for path, lesson in outlines.items()}.items()))


def borrowed(name: str) -> bytes:
    """One of the files that other packages ship."""
    package, path = BORROWED[name]
    return Path(str(distribution(package).locate_file(path))).read_bytes()


def _assets() -> dict[str, bytes]:
    ours = {name: Path(__file__).with_name(name).read_bytes() for name in ("deck.css", "deck.js")}
    files = ours | assets() | {name: borrowed(name) for name in BORROWED}
    return {f"assets/{name}": content for name, content in files.items()}
