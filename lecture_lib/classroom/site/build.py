"""Gather the sources in a scratch folder, run Sphinx on them, and publish the result."""

import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from ..frames import Frames, frames_of
from ..hosted import site_address
from ..publish import RECORD, check_folder, publish
from ..workspace import course_notebooks
from .sources import gather

TOOLS = ["sphinx", "myst_nb", "sphinx_book_theme", "sphinx-mathjax-offline"]


def build_site(
    out: Path, *, url: str | None = None, still: bool = False, slides: bool = False
) -> None:
    """Write the website into ``out``, whose other files are left as they are.

    The lessons are run to draw the frames of their live figures, unless those are in the cache, or
    ``still`` asks for a site without them. Given ``url``, the address at which the site will be
    published, the notebooks for download install the course from there. With ``slides``, the
    course's decks are part of the site, and share its frames.

    A lesson that fails, or any warning from Sphinx, raises ValueError, and then nothing is written.
    """
    if missing := [name for name in TOOLS if find_spec(name) is None]:
        raise ValueError(
            f"the site needs {', '.join(missing)}; install copula-course with its classroom extra"
        )
    out = out.expanduser().resolve()
    check_folder(out)
    if slides and (out / "slides" / RECORD).exists():
        raise ValueError(
            f"{out / 'slides'} holds decks from the command slides; move that folder away, or "
            "leave out --slides"
        )
    url = None if url is None else site_address(url)
    frames = {} if still else _all_frames()
    with tempfile.TemporaryDirectory(prefix="copula-site-") as scratch:
        source = Path(scratch).resolve() / "source"
        gather(source, frames, url, with_slides=slides)
        html = _run_sphinx(source)
        _drop_unused_scripts(html)
        publish(html, out)


def _all_frames() -> dict[str, Frames]:
    """The frames of every live figure, for pages that are one folder below the top."""
    by_lesson, failures = frames_of(sorted(course_notebooks().glob("*.ipynb")))
    if failures:
        raise ValueError("\n".join(["the site was not written, because frames failed:", *failures]))
    figures = (figure for lesson in by_lesson.values() for figure in lesson.items())
    return {name: replace(frames, root="../") for name, frames in figures}


def _run_sphinx(source: Path) -> Path:
    """Build beside ``source``, in a process of its own: Sphinx changes global state."""
    command = [sys.executable, "-X", "utf8", "-P", "-m", "sphinx"]
    folders = ["-M", "html", str(source), str(source.parent), "-c", str(Path(__file__).parent)]
    run = subprocess.run(
        [*command, *folders, "--fail-on-warning", "--quiet", "--no-color"],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    if run.returncode:
        complaints = run.stdout.replace(f"{source}{os.sep}", "").strip()
        raise ValueError(f"the site was not written, because Sphinx reported:\n{complaints}")
    return source.parent / "html"


def _drop_unused_scripts(html: Path) -> None:
    """No page loads the theme's source maps, or more than one of MathJax's dozen bundles."""
    for source_map in list((html / "_static").rglob("*.map")):
        source_map.unlink()
    for bundle in (html / "_static/mathjax").glob("*.js"):
        if bundle.name != "tex-chtml.js":
            bundle.unlink()
