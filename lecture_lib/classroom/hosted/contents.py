"""Which files belong to the course, whether it is installed or in a checkout.

The wheel is published, and a teacher may keep private sets, rosters and secrets among the course's
files. So a file is taken only if both its place and its name are of a kind that the course has.
"""

import re
from pathlib import Path

from ...problems.source import exercises_folder
from ..workspace import course_notebooks

PACKAGE = Path(__file__).resolve().parents[2]
CODE = re.compile(r"\w+\.(py|js|css)")
DATA = {"front.md", "hurricanes.csv", "live_style.json", "py.typed", "stated.toml"}
ASSET_FOLDERS = {"templates", "static", "jupyter"}
ASSET = re.compile(r"([\w-]+/)*[\w-]+\.(js|css|html|svg|json|md|png)")
LESSON = re.compile(r"\d\d_[a-z0-9_]+")


def course_files() -> dict[str, Path]:
    """Each file of the course, by its path in a wheel."""
    files = {path.relative_to(PACKAGE.parent).as_posix(): path for path in _library(PACKAGE)}
    notebooks, exercises = course_notebooks(), exercises_folder()
    root = notebooks.parent
    lessons = [path for path in notebooks.glob("*.ipynb") if LESSON.fullmatch(path.stem)]
    names = [lesson.stem for lesson in lessons]
    outlines = [notebooks / "lectures" / f"{name}.md" for name in names]
    docs = [p for p in root.glob("docs/*") if re.fullmatch(r"[a-z0-9-]+\.(md|png|svg)", p.name)]
    others = [notebooks / "frames.toml", root / "README.md", root / "LICENSE"]
    for path in *lessons, *outlines, *docs, *others:
        files[f"lecture_lib/classroom/{path.relative_to(root).as_posix()}"] = path
    # A set is the course's if it has the name of a lesson.
    a_set = re.compile(r"(\w+)\.ipynb|earlier/(\w+)\.v\d+\.ipynb")
    for path in exercises.rglob("*.ipynb"):
        name = path.relative_to(exercises).as_posix()
        if (match := a_set.fullmatch(name)) and (match[1] or match[2]) in names:
            files[f"lecture_lib/problems/exercises/{name}"] = path
    return {name: path for name, path in sorted(files.items()) if path.is_file()}


def _library(package: Path) -> list[Path]:
    """The modules of a package and of those within it, with their styles, scripts and data."""
    found = []
    for path in package.iterdir():
        if path.name.isidentifier() and (path / "__init__.py").is_file():
            found += _library(path)
        elif path.name in ASSET_FOLDERS:
            found += [p for p in path.rglob("*") if ASSET.fullmatch(p.relative_to(path).as_posix())]
        elif CODE.fullmatch(path.name) or path.name in DATA:
            found.append(path)
    return found
