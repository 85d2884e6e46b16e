"""The front page. Its figure and its list of lessons are those of lesson 00."""

import html
import re
from collections.abc import Mapping
from pathlib import Path
from string import Template

from ...problems.source import text_of
from .notebooks import Json, title_of

TOUR = "notebooks/00_start_here.ipynb"
FIGURE = "town"  # the id of a cell
LESSON_ROW = re.compile(r"\| \[\d\d .+?\]\((\w+)\.ipynb\) \| (.+?) \|")
SLIDES = " You can also <a href='slides/index.html'>page through the slides</a>."


def front_page(pages: Mapping[str, Json], with_slides: bool) -> str:
    """The page's Markdown. ``pages`` has the notebooks, as ``page_of`` adapts them."""
    tour = pages[TOUR]
    text = "\n\n".join(text_of(cell) for cell in tour["cells"] if cell["cell_type"] == "markdown")
    parts = [rows for table in text.split("\n\n") if (rows := LESSON_ROW.findall(table))]
    if len(parts) != 3:
        raise ValueError("the front page needs the three tables of lessons in lesson 00")
    outputs = (o for cell in tour["cells"] if cell.get("id") == FIGURE for o in cell["outputs"])
    shown = ("".join(output.get("data", {}).get("text/html", "")) for output in outputs)
    figure = next((page for page in shown if page.startswith("<figure>")), "")
    if not figure:
        raise ValueError(
            f'the front page needs the figure of the cell "{FIGURE}" in lesson 00; run that lesson '
            "and save it"
        )
    figure = figure.replace('="../', '="')  # the front page is one folder higher
    first, second, third = (_cards(rows, pages) for rows in parts)
    template = Template(Path(__file__).with_name("front.md").read_text(encoding="utf-8"))
    slides = SLIDES if with_slides else ""
    return template.substitute(
        figure=figure, first=first, second=second, third=third, slides=slides
    )


def _cards(rows: list[tuple[str, str]], pages: Mapping[str, Json]) -> str:
    """Each lesson as a link that holds its number, its title and the question that it answers."""
    cards = []
    for name, question in rows:
        number, _, title = title_of(pages[f"notebooks/{name}.ipynb"]).partition(" · ")
        cards.append(
            f'<li><a href="notebooks/{name}.html"><span class="lesson-number">{number}</span> '
            f"<strong>{html.escape(title)}</strong> <span>{html.escape(question)}</span></a></li>"
        )
    return f'<ul class="lessons">{"".join(cards)}</ul>'
