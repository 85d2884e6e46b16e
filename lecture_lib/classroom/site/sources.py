"""Lay out the book's sources as the repository is, so that the links between them hold."""

import base64
import json
import re
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path

from ..files import write_whole
from ..frames import Frames, assets
from ..handout import as_bytes, study_copies
from ..hosted import course_wheel, with_install_cell
from ..slides.build import deck_files, deck_notebooks
from ..workspace import course_notebooks, lessons
from .front import front_page
from .notebooks import Json, page_of, title_of
from .reference import reference_pages

VERBATIM = "_verbatim"  # its files go into the site as they are: figures, frames and downloads
LOOK_UP = ["docs/formulas.md", "docs/glossary.md"]

DOWNLOADS = """# Downloads

{library}

Keep lessons in `notebooks/` and problem sets in `exercises/` beside it, so that the links between
them work.
"""
INSTALL_IT = "The notebooks need the course's library: see [Installing](docs/installing.md)."
INSTALLS_ITSELF = """Each notebook begins with a cell that installs the course's library if it is
missing, so you can run it [on Colab](docs/colab.md), or in a Jupyter that you already have. That
cell fetches <a href="{wheel}" download>the course's wheel</a> from this site. For the whole course
at once, see [Installing](docs/installing.md)."""
FROM_THIS_SITE = """# Installing

## From this site

With Python 3.11 or later, these commands install the course, copy its lessons and problem sets to
`my-copula-course/`, and open JupyterLab there. If pip refuses, first make
[an environment of your own](#without-uv).

```sh
python -m pip install "{address}"
copula-course start
```

To present, grade or publish, use this in place of the first command:

```sh
python -m pip install "copula-course[classroom] @ {address}"
```

## From the repository
"""


def gather(
    source: Path,
    frames: Mapping[str, Frames] | None = None,
    url: str | None = None,
    with_slides: bool = False,
) -> None:
    """Fill the new folder ``source`` with all that Sphinx is to read.

    ``frames`` are those of the live figures. With ``url``, the site's address, the downloads
    install the course from there. ``with_slides`` adds the decks.
    """
    root = course_notebooks().parent
    if not (root / "docs").is_dir():
        raise FileNotFoundError("this installation holds no docs; install copula-course again")
    shutil.copytree(root / "docs", source / "docs", ignore=shutil.ignore_patterns(".*"))
    shutil.copyfile(root / "LICENSE", source / "LICENSE")

    verbatim = {f"_static/{name}": content for name, content in assets().items()}
    for figure in (frames or {}).values():
        verbatim |= figure.files()
    library = INSTALL_IT
    if url:
        wheel, verbatim[wheel] = course_wheel()
        library = INSTALLS_ITSELF.format(wheel=wheel)
        page = source / "docs/installing.md"
        _title, _, rest = page.read_text(encoding="utf-8").partition("\n")
        page.write_text(FROM_THIS_SITE.format(address=url + wheel) + rest, encoding="utf-8")
    for path, content in verbatim.items():
        write_whole(source / VERBATIM / path, content)

    sets = {
        f"exercises/{name}": as_bytes(notebook) for name, notebook in sorted(study_copies().items())
    }
    downloads, contents, adapted = DOWNLOADS.format(library=library), "", {}
    for heading, notebooks in ("Lessons", lessons()), ("Problem sets", sets):
        titles = {}
        for name, content in notebooks.items():
            adapted[name] = _add_notebook(source, name, content, frames, url)
            titles[name] = title_of(adapted[name]).removeprefix("Problem set ")
        contents += _contents(heading, [f"{title} <{name}>" for name, title in titles.items()])
        downloads += f"\n## {heading}\n\n"
        for name, title in titles.items():
            downloads += f'- <a href="downloads/{name}" download>{title}</a>\n'

    if with_slides:
        _add_decks(source / VERBATIM, frames or {})

    readme = (root / "README.md").read_text(encoding="utf-8")
    contents += _contents("Look up", [*LOOK_UP, "api/index", "downloads"])
    contents += _contents("Manual", _manual(source, readme))
    front = front_page(adapted, with_slides)
    pages = {"index.md": f"{front}\n{contents}", "downloads.md": downloads, **reference_pages()}
    for name, text in pages.items():
        write_whole(source / name, text.encode())


def _add_notebook(
    source: Path, name: str, content: bytes, frames: Mapping[str, Frames] | None, url: str | None
) -> Json:
    """Write a notebook's page, figures and download, and return the page."""
    try:
        notebook = json.loads(content)
        page, figures = page_of(notebook, name, frames)
    except (ValueError, LookupError, TypeError) as error:
        raise ValueError(f"{name} cannot be made into a page: {error}") from None
    write_whole(source / name, json.dumps(page).encode())
    download = as_bytes(with_install_cell(notebook, url)) if url else content
    for path, data in {f"downloads/{name}": download, **figures}.items():
        write_whole(source / VERBATIM / path, data)
    return page


def _add_decks(top: Path, frames: Mapping[str, Frames]) -> None:
    """Write the decks. Rather than carry pictures of their own, they use those of the lessons."""
    addresses = {
        b"data:image/png;base64," + base64.b64encode(path.read_bytes()): (
            f"../{path.relative_to(top).as_posix()}".encode()
        )
        for path in sorted(top.glob("figures/notebooks/*.png"))
    }
    decks = deck_notebooks()
    for name, content in deck_files(decks, dict.fromkeys(decks, frames)).items():
        shared = re.sub(rb'data:image/png[^"]*', lambda m: addresses.get(m[0], m[0]), content)
        write_whole(top / "slides" / name, shared)


def _manual(source: Path, readme: str) -> list[str]:
    """The pages of docs/ in the order of the README's last links to them, and then the rest."""
    names = {path.relative_to(source).as_posix() for path in (source / "docs").rglob("*.md")}
    return sorted(
        names.difference(LOOK_UP), key=lambda name: (name not in readme, readme.rfind(name), name)
    )


def _contents(caption: str, pages: Iterable[str]) -> str:
    """One part of the navigation."""
    return "\n".join(["```{toctree}", ":hidden:", f":caption: {caption}", "", *pages, "```", ""])
