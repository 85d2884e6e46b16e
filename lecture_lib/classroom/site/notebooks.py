"""Adapt a notebook for a page that has no kernel behind it."""

import base64
import copy
import html
import io
import re
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import unquote

from PIL import Image

from ...problems.source import text_of
from ..frames import NO_UPLOAD, WIDGET_VIEW, Frames, figure_html, figure_id, is_upload_button

Json = dict[str, Any]

SCRATCH_CELL = re.compile(r"\s*(# Room for your own work.*\s*)?")
LIVE_NOTE = "<figcaption>This figure is live in JupyterLab.</figcaption>"  # under a still


def title_of(notebook: Json) -> str:
    """The text of the first heading."""
    texts = (text_of(cell) for cell in notebook["cells"] if cell["cell_type"] == "markdown")
    if heading := re.search(r"^# (.+)", "\n".join(texts), re.MULTILINE):
        return heading[1]
    raise ValueError("it has no title")


def page_of(
    notebook: Json, name: str, frames: Mapping[str, Frames] | None = None
) -> tuple[Json, dict[str, bytes]]:
    """The notebook that Sphinx should read in place of ``name``, and its figures by their paths.

    A live figure gets controls if ``frames`` has its ``figure_id``, and is a still otherwise.
    """
    page = copy.deepcopy(notebook)
    page["metadata"] = {"language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    page["cells"] = [cell for cell in page["cells"] if not SCRATCH_CELL.fullmatch(text_of(cell))]
    title = f"# {title_of(notebook)}"
    link = (
        f'<p class="download"><a href="../downloads/{name}" download>Download the notebook</a></p>'
    )
    figures: dict[str, bytes] = {}
    for cell in page["cells"]:
        folded = cell["metadata"].get("jupyter", {}).get("source_hidden")
        cell["metadata"] = {"tags": ["hide-input"]} if folded else {}
        if cell["cell_type"] == "markdown":
            cell["source"] = _respell_anchors(_open_up_summaries(text_of(cell)))
            if link and title in cell["source"].splitlines():
                cell["source"], link = cell["source"].replace(title, f"{title}\n\n{link}\n", 1), ""
        for output in cell.get("outputs", []):
            data = output.get("data", {})
            drawn = (frames or {}).get(figure_id(output) or "")
            if is_upload_button(output):
                output["data"] = {"text/html": NO_UPLOAD}
            live = data.pop(WIDGET_VIEW, None) is not None
            if "image/png" in data:
                path = f"figures/{PurePosixPath(name).with_suffix('')}-{len(figures) + 1}.png"
                figures[path] = base64.b64decode("".join(data["image/png"]))
                about = output["metadata"].get("image/png", {})
                image = _image(f"../{path}", figures[path], about)
                if drawn:
                    shown = figure_html(drawn, image)
                else:  # a still links to its full size
                    shown = f'<a href="../{path}">{image}</a>{LIVE_NOTE if live else ""}'
                output["data"] = {"text/html": f"<figure>{shown}</figure>"}
    return page, figures


def _open_up_summaries(markdown: str) -> str:
    """Markdown and maths are read inside HTML only after a blank line, so put some in."""
    opening = r"^(<details[^>]*>)\s*<summary>(.*?)</summary>"
    return re.sub(opening, r"\1<summary>\n\n\2\n\n</summary>\n\n", markdown, flags=re.MULTILINE)


def _respell_anchors(markdown: str) -> str:
    """Jupyter links to a heading as #Sklar's-theorem, and MyST as #sklars-theorem."""

    def respell(link: re.Match[str]) -> str:
        return link[1] + re.sub(r"[^\w-]", "", unquote(link[2]).lower())

    return re.sub(r"(\]\((?:[\w./]+\.ipynb)?#)([^)\s]+)", respell, markdown)


def _image(address: str, png: bytes, about: Json) -> str:
    """HTML for a picture, since myst-nb would lose its alt text."""
    if not about.get("alt"):
        raise ValueError('a figure has no alt text; end it with fg.show("alt text")')
    across, down = Image.open(io.BytesIO(png)).size
    width = about.get("width", across)
    size = f'width="{width}" height="{round(width * down / across)}"'
    return f'<img src="{address}" alt="{html.escape(about["alt"])}" {size}>'
