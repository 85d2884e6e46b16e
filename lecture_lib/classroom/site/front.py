"""The front page. Its figure and its list of lessons are those of lesson 00."""

import html
import re
from pathlib import Path
from string import Template

from ...problems.source import text_of
from .notebooks import Json

FIGURE = "town"  # the id of a cell
LESSON_ROW = re.compile(r"\| \[(\d\d) (.+?)\]\((\w+)\.ipynb\) \| (.+?) \|")
SLIDES = " You can also <a href='slides/index.html'>page through the slides</a>."


def front_page(tour: Json, with_slides: bool) -> str:
    """The page's Markdown. ``tour`` is lesson 00, as ``page_of`` has adapted it."""
    cells = {cell.get("id"): cell for cell in tour["cells"]}
    text = "\n\n".join(text_of(cell) for cell in tour["cells"] if cell["cell_type"] == "markdown")
    parts = [rows for table in text.split("\n\n") if (rows := LESSON_ROW.findall(table))]
    if FIGURE not in cells or len(parts) != 3:
        raise ValueError(
            f'the front page needs lesson 00 to have a cell "{FIGURE}" and three tables of lessons'
        )
    figure = cells[FIGURE]["outputs"][0]["data"]["text/html"].replace('="../', '="')
    first, second, third = map(_cards, parts)
    template = Template(Path(__file__).with_name("front.md").read_text(encoding="utf-8"))
    slides = SLIDES if with_slides else ""
    return template.substitute(
        figure=figure, first=first, second=second, third=third, slides=slides
    )


def _cards(rows: list[tuple[str, str, str, str]]) -> str:
    """Each lesson as a link that holds its number, its title and the question that it answers."""
    cards = (
        f'<li><a href="notebooks/{name}.html"><span class="lesson-number">{number}</span> '
        f"<strong>{html.escape(title)}</strong> <span>{html.escape(question)}</span></a></li>"
        for number, title, name, question in rows
    )
    return f'<ul class="lessons">{"".join(cards)}</ul>'
