"""The cell that installs the course: how it is added to a notebook, and how it is known again.

The cell only fetches the wheel and runs the installer inside it. So it stays short, and a copy
that was handed out long ago gets the installer and the requirements of today's site.
"""

import copy
import re
from typing import Any

from ...problems.source import text_of
from .address import WHEEL_PATH, site_address

CELL_ID = "install-the-course"
# Copies that were handed out read this path in the wheel, and give it the name WHEEL.
INSTALLER = "lecture_lib/classroom/hosted/installer.py"

OPENING = """\
# Run this cell first. Where the course is missing, as on Colab, it installs it from its site.
# It changes no package that is here already.
import importlib.util
"""
FETCHING = """
if importlib.util.find_spec("lecture_lib") is None:
    import io
    import urllib.request
    import zipfile

    address = "{address}"
    try:
        wheel = urllib.request.urlopen(address, timeout=60).read()
        files = zipfile.ZipFile(io.BytesIO(wheel))
        installer = files.read("{installer}")
    except Exception as error:
        raise OSError(
            f"Could not fetch the course from {{address}} ({{error}}). "
            "Check your connection and run this cell again, or tell your teacher."
        ) from None
    exec(installer, {{"WHEEL": wheel}})"""
IF_BLOCK = re.compile(r"(?m)^if .*(?:\n(?:[ \t].*|\r?$))*")


def with_install_cell(notebook: dict[str, Any], address: str) -> dict[str, Any]:
    """A copy of the notebook that begins with a cell which installs the course from ``address``.

    If the notebook has such a cell already, the new one takes its place.
    """
    text = OPENING + FETCHING.format(
        address=site_address(address) + WHEEL_PATH, installer=INSTALLER
    )
    cell: dict[str, Any] = {
        "cell_type": "code",
        "execution_count": None,
        "metadata": {},
        "outputs": [],
        "source": text.splitlines(keepends=True),
    }
    notebook = copy.deepcopy(notebook)
    others = [other for other in notebook["cells"] if not _only_installs(text_of(other))]
    if notebook.get("nbformat_minor", 5) >= 5:  # earlier formats allow no id
        cell["id"] = CELL_ID
        while any(other.get("id") == cell["id"] for other in others):
            cell["id"] += "-2"
    return notebook | {"cells": [cell, *others]}


def without_installing(code: str) -> str:
    """A cell's code, less the part that installs the course; nothing if that is all there is.

    Only the text is consulted, because Colab rewrites the ids and metadata of cells.
    """
    if INSTALLER not in code:
        return code

    def cut(block: re.Match[str]) -> str:
        if INSTALLER not in block[0]:
            return block[0]
        has_else = re.match(r"\s*(else|elif)\b", code[block.end() :])
        return "if False:\n    pass" if has_else else ""

    rest = IF_BLOCK.sub(cut, code)
    ours = {"", *OPENING.splitlines()}
    return "" if all(line.strip() in ours for line in rest.splitlines()) else rest


def _only_installs(code: str) -> bool:
    return INSTALLER in code and not without_installing(code)
