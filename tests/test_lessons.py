"""What nbval does not see: the text, the folded answers, and the live figures' other frames."""

import copy
import itertools
import re
import subprocess
import sys

import nbformat
import numpy as np
import prose
import pytest
from lecture_lib.stated import claims
from lessons import LESSONS, ROOT, printed_by, read, run

import lecture_lib as ll
from lecture_lib.classroom.frames.grid import course_wishes, grid_of
from lecture_lib.figures import LiveFigure

every_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def text_of(notebook, kind):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == kind)


@every_lesson
def test_every_quoted_figure_is_computed(path):
    assert prose.unbacked_numbers(read(path)) == []


@every_lesson
def test_lesson_is_stored_complete_and_clean(path):
    notebook = read(path)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert "widgets" not in notebook.metadata
    assert "NBVAL" not in text_of(notebook, "code").upper()
    for output in (output for cell in code for output in cell.outputs):
        assert output.output_type != "error" and output.get("name") != "stderr"
        if "image/png" in output.get("data", {}):
            assert output.metadata["image/png"]["alt"]


@every_lesson
def test_links_lead_somewhere_and_dollars_are_not_maths(path):
    text = text_of(read(path), "markdown")
    assert all((path.parent / link).exists() for link in re.findall(r"\]\(([\w./]+\.ipynb)", text))
    assert not re.search(r"(?<!<span>)\\\$", text), r"write a dollar sign as <span>\$</span>"


def test_every_stated_number_is_checked_in_the_last_lesson():
    shown = "\n".join(
        prose.output_text(cell)
        for cell in read(ROOT / "notebooks/13_checking_the_sources.ipynb").cells
        if cell.cell_type == "code" and "check_stated" in cell.source
    )
    assert [name for name, claim in claims().items() if claim.what not in shown] == []


def settings(controls):
    """Each control at each extreme or choice; all sliders low or high, under each choice."""
    start = {name: c.label if hasattr(c, "options") else c.value for name, c in controls.items()}
    sliders = {name: c for name, c in controls.items() if hasattr(c, "min")}
    ends = [{n: c.min for n, c in sliders.items()}, {n: c.max for n, c in sliders.items()}]
    choices = [
        {name: label} for name in controls for label, _ in getattr(controls[name], "options", [])
    ]
    entries = [name for name, c in controls.items() if hasattr(c, "placeholder")]
    choices += [{name: text} for name in entries for text in ["", "0 100;50%", "abc", "70," * 40]]
    singles = [{name: value} for end in ends for name, value in end.items()]
    together = [choice | end for choice, end in itertools.product(choices or [{}], [{}, *ends])]
    return [start | change for change in singles + together] + [start]


def assert_same_as_a_full_redraw(figure):
    quick = np.array(figure.figure.canvas.buffer_rgba(), dtype=int)
    figure.figure.canvas.draw()
    assert np.mean(np.abs(quick - figure.figure.canvas.buffer_rgba()) > 32) < 1e-4, figure


# Settings that a lesson or its lecture names, and that a reader of the site must be able to reach.
TO_TRY = {
    "town": {"answer": [0.5, 0.7, 0.8]},
    "moving-square": {"across": [1], "up": [0], "side": [0.04], "theta": [1, 1.1]},
    "normal-copula": {"rho": [-0.5, 0]},
    "folding": {"folded": [0, 1], "u": [0, 1], "n": [1]},
    "beta": {"a": [0.5], "b": [0.5]},
    "one-draw": {"u": [0.02, 0.98]},
    "limits": {"sigma": [1, 3]},
    "hunt": {"weight": [0.4], "low": [0.3], "high": [0.9]},
    "far-out": {"rho": [0.4]},
    "trade-off": {"tau": [0.2, 0.55], "lean": [0, 1]},
    "worksheet": {"answer": [40, 50, 90]},
    "fitting-steps": {"rounds": [5]},
    "what-if": {"burner_answer": [0.5], "burner_cost": [6000, 9400]},
    "enough": {"n": [400], "seed": [0, 1, 3]},
    "shocks": {"a": [0.7], "b": [0.3]},
    "slopes": {"weight": [1]},
    "push": {"weight": [-1.1, -1, 0, 1, 1.1, 2, 2.2]},
    "spare": {"years": [8]},
    "allowed": {"first": [0.7, 0.75]},
    "memory": {"memory": [10, 50, 500]},
    "design": {"theta": [1]},
}


def assert_the_site_has_the_right_stops(path, names):
    wishes = course_wishes().get(path.stem, {})
    cells = [cell for cell in read(path).cells if "@fg.live" in cell.source]
    assert set(wishes) <= {cell.id for cell in cells}
    for cell in cells:
        controls = names[re.search(r"(?s)@fg\.live.*?\ndef (\w+)", cell.source)[1]].controls
        grid = grid_of(controls, wished := wishes.get(cell.id, {}))
        assert set(wished) <= set(controls)
        for name, control in controls.items():
            alone = grid_of({name: control}, wished)[name].stops
            assert grid[name].stops == alone, f"{cell.id} has too many frames; see frames.toml"
            assert set(alone) <= set(grid_of({name: control}, {})[name].stops), (cell.id, name)
        for name, values in TO_TRY.get(cell.id, {}).items():
            assert set(values) <= set(grid[name].stops), (cell.id, name)


def test_the_stops_are_for_figures_that_exist():
    assert set(course_wishes()) <= {path.stem for path in LESSONS}
    assert set(TO_TRY) <= {cell.id for path in LESSONS for cell in read(path).cells}


@every_lesson
def test_answers_and_live_figures(path):
    names = run(path)
    figures = [thing for thing in names.values() if isinstance(thing, LiveFigure)]
    assert len(figures) == text_of(read(path), "code").count("@fg.live") > 0
    assert_the_site_has_the_right_stops(path, names)
    for figure in figures:
        first, frames = figure.image.value, set()
        for setting in settings(figure.controls):
            figure.set(**setting)
            # Only the library's own explanations may stand in for a picture.
            assert figure.problem is None or re.search(
                "cannot reach|needs low <=|must be in", str(figure.problem)
            ), (figure, setting, figure.problem)
            frames.add(bytes(figure.image.value))
        assert_same_as_a_full_redraw(figure)
        assert len(frames) > 1
        assert figure.image.value == first, f"{figure} keeps traces of earlier frames"

    for cell in read(path).cells:
        for code, text in prose.answer_code(cell) if cell.cell_type == "markdown" else []:
            assert printed_by(code, names).rstrip() == text.rstrip()


def test_a_wrong_number_in_the_text_is_caught():
    notebook = read(ROOT / "notebooks/08_decision.ipynb")
    in_text, in_output = copy.deepcopy(notebook), copy.deepcopy(notebook)
    for cell in in_text.cells:
        cell.source = cell.source.replace("24,600", "24,700")
    for output in (output for cell in in_output.cells for output in cell.get("outputs", [])):
        for holder, key in (output, "text"), (output.get("data", {}), "text/plain"):
            if key in holder:
                holder[key] = holder[key].replace("1,631", "1,632")
    assert set(prose.unbacked_numbers(in_text)) == {"24700"}
    assert set(prose.unbacked_numbers(in_output)) == {"1631"}


@pytest.mark.parametrize(
    "wrong",
    [
        {"clayton_theta": 1.9156},  # beyond the printed digits
        {"clayton_theta": float("nan")},
        {"normal_rho": 0.483},  # the misprint itself
        {"normal_rho": 0.7072},  # not the corrected value
        {"triangular_tau": 0.2667},  # a fraction is held to more digits
        {"max_i": (0.2961, 0.2963)},  # a formula that is said to hold
    ],
)
def test_a_wrong_stated_number_is_caught(wrong):
    with pytest.raises(AssertionError, match="computed"):
        ll.check_stated(**wrong)


def test_nbval_catches_a_changed_output_but_not_a_changed_timing(tmp_path):
    def cell(now, stored):
        output = nbformat.v4.new_output("stream", name="stdout", text=stored + "\n")
        return nbformat.v4.new_code_cell(f"print({now!r})", outputs=[output], execution_count=1)

    cells = [cell("took 1.5 ms", "took 12.5 ms"), cell("θ = 1.915", "θ = 1.916")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "wrong.ipynb")
    options = ["--nbval", "--nbval-current-env", "--nbval-sanitize-with", ROOT / "tests/nbval.cfg"]
    result = subprocess.run(
        [sys.executable, "-m", "pytest", *options], cwd=tmp_path, capture_output=True
    )
    assert b"1 failed, 1 passed" in result.stdout
