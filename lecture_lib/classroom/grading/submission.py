"""What a student handed in: which set it is a copy of, and which cells are their own work."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from ...problems.source import SETUP, Source, grade_id, role_of, text_of, title_of, without_markers
from ...problems.verdict import CORRECT, PLAUSIBLE, RECORDED
from ..handout import COPY_FORMAT, TEXT_STUB, student_copy
from ..hosted.cell import without_installing

PICTURES = ["image/png", "image/jpeg", "image/gif", "image/webp", "image/svg+xml"]


@dataclass(frozen=True)
class Cell:
    """A cell. Its saved outputs are shown to the instructor, and never earn a point."""

    name: str  # nbgrader's id for it, if any
    is_code: bool
    text: str
    printed: str = ""
    pictures: tuple[tuple[str, str], ...] = ()  # pasted or plotted: the type, and the saved data
    ran_cleanly: bool = False  # for the student, as far as the saved notebook shows


@dataclass(frozen=True)
class Submission:
    """A readable notebook. ``set_name``, ``version`` and ``seed`` are what it says of itself."""

    cells: tuple[Cell, ...]
    set_name: str
    version: int
    seed: int
    format: int = COPY_FORMAT

    def program(self, source: Source, seed: int) -> list[tuple[str, bool]]:
        """The code to run as Run All would, and for each cell whether it is the student's own.

        Checks are left out, and each given cell is replaced by the source's. But a cell of either
        kind that the student has edited runs as their own: it may hold an import or an answer.
        """
        given = {grade_id(cell): cell for cell in source.with_role("given")}
        blank = student_copy(source, "class")["cells"]
        checks = [text_of(cell).split() for cell in blank if role_of(cell) == "check"]
        answers = {grade_id(cell) for cell in source.with_role("answer")}
        present = {cell.name for cell in self.cells}
        ours = {name: (source.code(cell, seed, "key"), False) for name, cell in given.items()}
        setup, *others = ours
        deleted = [ours[name] for name in others if name not in present]
        program = [ours[setup], *deleted]
        opening = next((cell for cell in self.cells if cell.name == setup), None)
        for cell in self.cells:
            if cell.name in given:
                # A copied cell keeps its name, but the numbers are started afresh only once.
                program += [ours[cell.name]] * (cell.name != setup or cell is opening)
                own = SETUP.sub("", cell.text).split() != SETUP.sub("", ours[cell.name][0]).split()
            else:
                own = cell.text.split() not in checks
            if own and cell.text.strip() and (cell.is_code or cell.name in answers):
                program.append((cell.text, True))
            if cell is opening:  # it has just started the numbers afresh
                program += deleted
        return program

    def saved_verdict(self, check: str) -> str:
        """The most that the saved outputs promised about one check, or nothing."""
        printed = "\n".join(cell.printed for cell in self.cells)
        start = rf"(?m)^\W*{re.escape(title_of(check))}:? +"
        if re.search(rf"{start}{CORRECT}(?! for)", printed):
            return CORRECT
        passed = rf"{start}({PLAUSIBLE[:20]}|{RECORDED[:18]})|^(\d+) of \2 checks pass"
        return PLAUSIBLE if re.search(passed, printed) else ""

    def written(self, source: Source, name: str) -> str:
        """The text of the answer to a written problem."""
        return "\n\n".join(cell.text for cell in self.written_cells(source, name) if cell.text)

    def to_mark(self, source: Source, name: str) -> list[Cell]:
        """What a marker should read: the answer, or else any long comments further down."""
        names = [cell.name for cell in self.cells]
        below = self.cells[names.index(name) :] if name in names else ()
        added = [cell for cell in below if cell.is_code and not cell.name]
        comments = [cell for cell in added if re.search(r"#( +\S+){5}", cell.text)]
        return self.written_cells(source, name) or comments

    def written_cells(self, source: Source, name: str) -> list[Cell]:
        """The answer to a written problem: its cell, and whatever was added under its heading.

        If that is nothing, it is all the text that the student added anywhere.
        """
        (problem,) = (problem for problem in source.problems if problem.name == name)
        printed = [text_of(cell).strip() for cell in source.with_role("other")]
        near, anywhere, within = [], [], False
        for cell in self.cells:
            text = cell.text.strip()
            if text.startswith("## ") and (text in printed or problem.title in text):
                within = problem.title in text
            for words in sorted([*printed, TEXT_STUB], key=len, reverse=True):
                text = text.replace(words, "").strip()
            if cell.name == name or (within and not cell.name):
                near.append(replace(cell, text=without_markers(text)))
            elif not cell.name and not cell.is_code:
                anywhere.append(replace(cell, text=text))
        near = [cell for cell in near if cell.text or cell.pictures]
        return near or [cell for cell in anywhere if cell.text]


def parse(content: bytes) -> Submission:
    """Read a notebook, forgiving all that does not matter. Raise ``ValueError`` if it is none."""
    if not content.strip():
        raise ValueError("it is empty")
    if content.startswith(b"PK\x03\x04"):
        raise ValueError("it is an Office document, or a zip that cannot be opened here")
    try:
        notebook = json.loads(content)
        cells = _without_install_cell(map(_cell, notebook["cells"]))
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError("it is not a Jupyter notebook, or it was cut short") from None
    try:
        record = notebook["metadata"]["copula_course"]
        numbers = (int(record[key]) for key in ("version", "seed", "format"))
        return Submission(cells, str(record["set"]), *numbers)
    except (ValueError, LookupError, TypeError, OverflowError):  # some editors drop metadata
        calls = (SETUP.search(cell.text) for cell in cells if cell.is_code)
        if call := next(filter(None, calls), None):
            return Submission(cells, call["name"], int(call["version"]), int(call["seed"] or 0))
        return Submission(cells, "", 0, 0)


def _without_install_cell(cells: Iterable[Cell]) -> tuple[Cell, ...]:
    """Leave out the cell that installs the course, but keep whatever a student added to it."""
    kept = []
    for cell in cells:
        text = without_installing(cell.text)
        if text or text == cell.text or cell.name:
            kept.append(replace(cell, text=text))
    return tuple(kept)


def _cell(cell: dict[str, Any]) -> Cell:
    try:
        name = grade_id(cell)
    except (LookupError, AttributeError):
        name = ""
    text = "".join(cell.get("source") or "").encode(errors="replace").decode()
    try:
        return Cell(name, cell["cell_type"] == "code", text, *_shown(cell))
    except (LookupError, TypeError, AttributeError):  # damaged outputs cost nothing
        return Cell(name, cell["cell_type"] == "code", text)


def _shown(cell: dict[str, Any]) -> tuple[str, tuple[tuple[str, str], ...], bool]:
    """The text and the pictures that were saved with a cell, and whether it ran without error."""
    outputs = cell.get("outputs") or []
    bundles = [*(cell.get("attachments") or {}).values(), *(o.get("data", {}) for o in outputs)]
    texts = ["".join(output.get("text", "")) for output in outputs]
    pictures = []
    for bundle in bundles:
        if kind := next((kind for kind in PICTURES if kind in bundle), None):
            pictures.append((kind, "".join(bundle[kind])))
        else:
            texts.append("".join(bundle.get("text/plain", "")))
    clean = bool(cell.get("execution_count")) and not any("ename" in output for output in outputs)
    return "\n".join(filter(None, texts))[:20_000], tuple(pictures), clean
