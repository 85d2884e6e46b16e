"""Which cells make up each slide, and what a cell shows there."""

import html
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import dataclass, field

from nbformat import NotebookNode

from ..frames import NO_UPLOAD, Frames, figure_html, figure_id, is_upload_button
from ..lectures.deck import HIDE_CODE, NO_PAUSE
from .text import code_html, markdown_html


@dataclass
class Slide:
    """Cells, by their place in the notebook. Those of one step appear together."""

    steps: list[list[int]]
    notes: list[int] = field(default_factory=list)


def slides_of(notebook: NotebookNode) -> list[Slide]:
    """Group the cells as jupyterlab-deck does, but with subslides in line with the others.

    A cell with the tag ``NO_PAUSE`` joins the step before it, which a live deck cannot do.
    """
    slides: list[Slide] = []
    for index, cell in enumerate(notebook.cells):
        kind = cell.metadata.get("slideshow", {}).get("slide_type")
        if kind == "skip" or (kind == "notes" and not slides):
            continue
        if kind in ("slide", "subslide") or not slides:
            slides.append(Slide([[index]]))
        elif kind == "fragment" and NO_PAUSE not in cell.metadata.get("tags", []):
            slides[-1].steps.append([index])
        elif kind == "notes":
            slides[-1].notes.append(index)
        else:
            slides[-1].steps[-1].append(index)
    return slides


def cell_html(
    cell: NotebookNode,
    decks: Mapping[str, str],
    *,
    unfold: bool,
    frames: Mapping[str, Frames] | None = None,
) -> str:
    """The cell's text, or its code and outputs. ``unfold`` opens its folded answers.

    A live figure gets controls if ``frames`` has its ``figure_id``, and is a still otherwise.
    """
    if cell.cell_type == "markdown":
        text = markdown_html(cell.source, decks)
        return text.replace("<details>", "<details open>") if unfold else text
    if cell.cell_type != "code":
        return ""
    hidden = cell.metadata.get("jupyter", {}).get("source_hidden")
    shown = not hidden and HIDE_CODE not in cell.metadata.get("tags", [])
    code = f'<pre class="input">{code_html(cell.source)}</pre>' if shown else ""
    return code + "".join(_output_html(output, frames or {}) for output in cell.outputs)


def _output_html(output: NotebookNode, frames: Mapping[str, Frames]) -> str:
    if is_upload_button(output):
        return NO_UPLOAD
    data = output.get("data", {})
    for kind in "image/png", "image/jpeg", "image/gif", "image/svg+xml":
        if kind in data:
            alt = html.escape(output.metadata.get(kind, {}).get("alt", ""))
            picture = b64encode(data[kind].encode()).decode() if "svg" in kind else data[kind]
            image = f'<img alt="{alt}" src="data:{kind};base64,{picture.strip()}">'
            drawn = frames.get(figure_id(output) or "")
            return figure_html(drawn, image) if drawn else image
    if "text/html" in data:
        return data["text/html"]
    if marked_up := data.get("text/markdown", data.get("text/latex")):
        return markdown_html(marked_up, {})
    if output.get("name") == "stderr":
        return ""
    text = output.get("text", data.get("text/plain", ""))
    return f'<pre class="output">{html.escape(text.rstrip())}</pre>'
