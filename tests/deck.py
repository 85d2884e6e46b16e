"""Present a lecture, live or static, and measure its slides."""

import ast
import contextlib
import math

from lecture_lib.classroom.frames import Frames, figure_id
from lecture_lib.classroom.frames.grid import Control

WIDTH, HEIGHT = 1280, 720
CONTROL_ROW = 32  # the height of a row of two controls on a live slide
VISIBLE = "notebook.widgets.flatMap((c, i) => c.hasClass('jp-deck-mod-visible') ? [i] : [])"

# By how many pixels the given cells run over their slide, downwards or sideways.
EXCESS = """(slide, cells) => {
    const frame = slide.getBoundingClientRect(), style = getComputedStyle(slide);
    const bottom = Math.min(frame.bottom, innerHeight) - parseFloat(style.paddingBottom);
    const right = frame.right - parseFloat(style.paddingRight);
    const parts = cells.flatMap(c => [c, ...c.querySelectorAll('table, mjx-math, svg, .cm-line')]);
    const boxes = parts.filter(e => e.checkVisibility()).map(e => e.getBoundingClientRect());
    const below = Math.max(...cells.map(cell => cell.getBoundingClientRect().bottom)) - bottom;
    return Math.round(Math.max(0, below, ...boxes.map(box => box.right - right)));
}"""


def controls_of(cell):
    """The kind and the label of each control of a cell's live figure."""
    if cell.cell_type != "code":
        return []
    keywords = [
        keyword
        for node in ast.walk(ast.parse(cell.source))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "fg.live"
        for keyword in node.keywords
    ]
    assert all(k.arg for k in keywords), "name each control in the call, so that it can be counted"
    calls = [
        k.value for k in keywords if k.arg not in {"alt", "columns", "rows", "size", "surfaces"}
    ]
    return [(call.func.attr, call.args[0].value) for call in calls]


def control_rows(cell):
    """The number of rows that the controls of a cell's live figure take."""
    return math.ceil(len(controls_of(cell)) / 2)


def frames_for_layout(deck):
    """For each live figure, its controls without any pictures, which take minutes to draw."""
    frames = {}
    for cell in deck.cells:
        controls = [Control(*control, [0], 0).described() for control in controls_of(cell)]
        for name in filter(None, map(figure_id, cell.get("outputs", []))):
            frames[name] = Frames(name, controls, [], {})
    return frames


@contextlib.contextmanager
def presenting(page):
    """Press the toolbar's deck button, and stop the deck afterwards."""
    page.evaluate("() => { notebook.activeCellIndex = 0 }")
    page.locator("[data-command='deck:toggle']:visible").click()
    page.locator(".jp-Deck .jp-deck-mod-onscreen").first.wait_for()
    page.wait_for_function("() => notebook.node.offsetHeight == innerHeight")
    try:
        yield
    finally:
        # The deck saves a setting as it stops, and obeys that setting when the answer comes.
        with page.expect_response(lambda r: "deck" in r.url and r.request.method == "GET"):
            page.evaluate("() => jupyterapp.commands.execute('deck:stop')")


def visible_cells(page):
    return page.evaluate(f"() => {VISIBLE}")


def wait_for_step(page, key, cells):
    """Press a key, and wait until these cells are the ones that show."""
    page.keyboard.press(key)
    page.wait_for_function(
        f"cells => String({VISIBLE}) == String(cells)", arg=cells, timeout=20_000
    )


def measure_live(page, slides, cells):
    """Go to each slide's last step. Return, for each, the cells on it and its excess in pixels.

    A live figure that has not been run is a still, so room is set aside for its controls.
    """
    script = f"""([lasts, room]) => {{
        notebook.widgets.forEach((cell, i) => cell.node.querySelector('.jp-RenderedImage')
            ?.style.setProperty('padding-top', room[i] + 'px'));
        return lasts.map(last => {{
            notebook.activeCellIndex = last;
            const shown = {VISIBLE};
            const nodes = shown.map(i => notebook.widgets[i].node);
            return [shown, ({EXCESS})(notebook.viewportNode, nodes)];
        }});
    }}"""
    room = [CONTROL_ROW * control_rows(cell) for cell in cells]
    return page.evaluate(script, [[slide.steps[-1][-1] for slide in slides], room])


def open_static(page, path):
    page.goto(path.as_uri())
    page.locator(".reveal.ready").wait_for()


def measure_static(page, numbers):
    """Go to the last step of each of these slides, and return their excesses in pixels."""
    script = f"""numbers => numbers.map(number => {{
        Reveal.slide(number, 0, 99);
        const slide = Reveal.getCurrentSlide();
        return ({EXCESS})(slide, [...slide.querySelectorAll('.cell')]);
    }})"""
    return page.evaluate(script, list(numbers))
