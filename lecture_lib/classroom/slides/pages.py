"""The HTML pages: a reveal.js deck for a lecture, and the list of decks."""

import html
import json
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import quote

import nbformat

from ..frames import Frames
from ..lectures.deck import OUTLINED, Notebook
from ..lectures.folder import is_marked, lesson_deck
from .cells import Slide, cell_html, slides_of

# The class print-pdf turns off reveal.js's own layout for paper, in favour of that in deck.css.
PAGE = """<!doctype html>
<html lang="en" class="print-pdf">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="assets/reveal.css">
<link rel="stylesheet" href="assets/frames.css">
<link rel="stylesheet" href="assets/deck.css">
</head>
<body>
{body}
</body>
</html>
"""
DECK = """<div class="reveal"><div class="slides">
{slides}
</div></div>
<script src="assets/reveal.js"></script>
<script src="assets/reveal-notes.js"></script>
<script src="assets/frames.js"></script>
<script src="assets/deck.js"></script>
<script src="assets/mathjax.js"></script>"""
INDEX = """<main>
<h1>{title}</h1>
<ul>
{links}
</ul>
<p><kbd>Space</kbd> goes on, and <kbd>Shift</kbd> + <kbd>Space</kbd> goes back. <kbd>F</kbd> fills
the screen, <kbd>S</kbd> opens the speaker's notes, and <kbd>Esc</kbd> shows all slides.
For a handout, print a deck from the browser.</p>
<p>{figures}</p>
</main>"""
STILL = "The figures here are stills. For their sliders, present the lecture in JupyterLab."
LIVE = """A figure's controls work by mouse or by touch. From the keyboard, <kbd>Tab</kbd> reaches
them, and the arrows move them."""


def deck_page(lesson: Path, decks: Mapping[str, str]) -> tuple[str, str]:
    """The lesson's title, and its deck. ``decks`` has the page of each lesson, for links.

    A notebook whose cells are marked as slides, as in earlier releases, is its own deck. Any other
    gets the deck of its outline or, if it has none, a slide for each cell.
    """
    if is_marked(deck := lesson_deck(Path(lesson))):
        return notebook_page(deck, decks)
    notebook = nbformat.reads(json.dumps(deck), as_version=4)
    for cell in notebook.cells:
        if cell_html(cell, decks, unfold=False) and not cell.source.startswith("**Figure "):
            cell.metadata["slideshow"] = {"slide_type": "slide"}  # a caption stays with its figure
    return notebook_page(notebook, decks)


def notebook_page(
    deck: Notebook, decks: Mapping[str, str], frames: Mapping[str, Frames] | None = None
) -> tuple[str, str]:
    """The title and the page of a notebook whose cells are marked as slides.

    ``frames`` are those of its live figures, which are stills without them.
    """
    notebook = nbformat.reads(json.dumps(deck), as_version=4)
    outlined = OUTLINED in notebook.metadata
    title = notebook.cells[0].source.partition("\n")[0].lstrip("# ")
    slides = "\n".join(
        _section(slide, notebook.cells, decks, frames or {}, unfold=not outlined)
        for slide in slides_of(notebook)
    )
    frame = DECK.replace("reveal", "reveal outlined", 1) if outlined else DECK
    return title, PAGE.format(title=html.escape(title), body=frame.format(slides=slides))


def index_page(titles: Mapping[str, str], *, still: bool = True) -> str:
    """A link to each deck, given the titles by file name."""
    links = (
        f'<li><a href="{quote(name)}">{html.escape(text)}</a></li>' for name, text in titles.items()
    )
    title = "A course on copulas: slides"
    body = INDEX.format(title=title, links="\n".join(links), figures=STILL if still else LIVE)
    return PAGE.format(title=title, body=body)


def _section(
    slide: Slide,
    cells: list[nbformat.NotebookNode],
    decks: Mapping[str, str],
    frames: Mapping[str, Frames],
    *,
    unfold: bool,
) -> str:
    """``unfold`` opens the folded answers that follow the slide's first cell."""
    first, parts = slide.steps[0][0], []
    for number, step in enumerate(slide.steps):
        kind = f'"cell fragment" data-fragment-index="{number}"' if number else '"cell"'
        for index in step:
            content = cell_html(
                cells[index], decks, unfold=unfold and index != first, frames=frames
            )
            parts.append(f"<div class={kind}>{content}</div>")
    if slide.notes:
        notes = "".join(cell_html(cells[index], decks, unfold=True) for index in slide.notes)
        parts.append(f'<aside class="notes">{notes}</aside>')
    return f'<section data-cell="{first}">\n' + "\n".join(parts) + "\n</section>"
