"""Live figures without a kernel: the grids, the cache, and the controls in a static deck."""

import contextlib
import io
import json
import os
import time

import nbformat
import numpy as np
import pytest
from browser import browser_page, in_browser
from deck import HEIGHT, WIDTH, open_static
from ipywidgets import Checkbox, FloatLogSlider
from lessons import outputs_of
from nbformat import v4
from PIL import Image
from playwright.sync_api import expect

from lecture_lib import figures as fg
from lecture_lib.classroom.cli import main
from lecture_lib.classroom.frames import build, cache, frames_of
from lecture_lib.classroom.frames.grid import MOST_FRAMES, count_frames, grid_of
from lecture_lib.classroom.slides import build as slides_build

# The figure is one flat colour, from which the setting that it shows can be read.
CELLS = {
    "imports": "from pathlib import Path\nfrom lecture_lib import figures as fg",
    "data": 'BLUE = float(Path("blue.txt").read_text())\nprint("read")',
    "paint": """
@fg.live("A colour.", size=(3, 2), red=fg.slider("red <r>", -1, 1, 0.0, step=0.5),
         green=fg.menu("green", {"none": 0, "half": 0.5, "too much": 2}))
def paint(ax, red, green):
    if green > 1:
        raise ValueError("there is no such green")
    ax.axhspan(0, 1, color=((red + 1) / 2, green, BLUE))
    ax.set_ylim(0, 1)
""",
    "typed": """
@fg.live("A title.", size=(3, 2), text=fg.entry("words", "a & b"))
def typed(ax, text):
    ax.set_title(text)
""",
}
OUTLINE = "# Title\n## Colour\n![](#paint)\n. . .\nSo.\n## Words\n![](#typed)\n"

# Like a slow network, keeps one picture from loading until letThrough() is called.
HOLD_BACK = """ending => {
    window.Image = class extends Image {
        get src() { return super.src }
        set src(address) {
            if (!address.endsWith(ending)) super.src = address;
            else window.letThrough = () => { super.src = address; return this.decode() };
        }
    };
}"""


def write_lesson(folder, blue=0.2, **changes):
    """A working folder with a lesson that has been run, and its outline."""
    for name in "notebooks", "lectures":
        (folder / name).mkdir(parents=True, exist_ok=True)
    (folder / "notebooks/blue.txt").write_text(str(blue))
    (folder / "lectures/01_mine.md").write_text(OUTLINE)
    cells, names = [], {}
    for name, code in (CELLS | changes).items():
        with contextlib.chdir(folder / "notebooks"):
            outputs_of(code, names, pictures := [])
        about = {"image/png": {"alt": "A picture."}}
        outputs = [v4.new_output("display_data", shown, metadata=about) for shown in pictures]
        cells.append(v4.new_code_cell(code, id=name, outputs=outputs))
    nbformat.write(v4.new_notebook(cells=cells), lesson := folder / "notebooks/01_sklar.ipynb")
    return lesson


def colour_of(picture):
    """The colour in the middle of a picture, with each part rounded to a twentieth."""
    image = Image.open(io.BytesIO(picture)).convert("RGB")
    return tuple(np.round(np.divide(image.getpixel((image.width // 2, image.height // 2)), 12.75)))


def colours(lesson):
    frames, failures = frames_of([lesson])
    assert failures == []
    return [colour_of(path.read_bytes()) for path in next(iter(frames[lesson].values())).paths]


@contextlib.contextmanager
def only_my_lectures(scratch):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(cache.SETTING, str(scratch / "cache"))
        patch.setattr(slides_build, "course_outlines", lambda lessons: {})
        yield


@pytest.fixture
def lesson(tmp_path):
    with only_my_lectures(tmp_path):
        yield write_lesson(tmp_path / "mon cours")


def test_a_slider_stops_at_its_positions_or_at_those_wished_for_and_where_it_starts():
    controls = {name: fg.slider(name, -0.3, 0.3, 0.15, step=0.05) for name in "abc"}
    grid = grid_of(controls, {"b": {"step": 0.2}, "c": [0.3, -9, 0]})
    assert grid["a"].stops == [k / 20 for k in range(-6, 7)]
    assert (grid["b"].stops, grid["c"].stops) == ([-0.2, 0, 0.15, 0.2], [0, 0.15, 0.3])
    assert grid["b"].described()["stops"] == ["−0.20", "0.00", "0.15", "0.20"]
    assert grid["b"].described()["start"] == 2


def test_a_grid_that_is_too_large_is_thinned_but_keeps_ends_starts_and_choices():
    controls = {
        "x": fg.slider("x", 0, 1, 0.37, step=1e-9),
        "n": fg.slider("n", 1, 1000, 77, step=1),
        "kind": fg.menu("kind", "abcde"),
    }
    grid = grid_of(controls, {})
    assert MOST_FRAMES / 4 < count_frames(grid) <= MOST_FRAMES
    assert {0, 0.37, 1} < set(grid["x"].stops) and {1, 77, 1000} < set(grid["n"].stops)
    assert grid["kind"].stops == list("abcde")


def test_a_control_of_another_kind_stays_where_it_is():
    grid = grid_of({"on": Checkbox(True), "log": FloatLogSlider(100, min=0, max=4)}, {})
    assert [(c.kind, c.stops) for c in grid.values()] == [("entry", [True]), ("entry", [100])]


def test_each_frame_shows_its_own_setting(lesson):
    possible = [[(red, green, 4) for green in (0, 10)] for red in (0, 5, 10, 15, 20)]
    found = colours(lesson)
    assert [found[k : k + 2] for k in range(0, 15, 3)] == possible
    (paint, typed) = frames_of([lesson])[0][lesson].values()
    assert set(paint.notices) == {"2", "5", "8", "11", "14"}
    assert "no such green" in paint.notices["2"]
    assert not any(found[2] in pair for pair in possible)
    assert typed.paths == []


def test_frames_are_drawn_again_only_if_their_code_or_data_change_or_a_file_is_lost(lesson, capsys):
    def drawn():
        colours(lesson)
        return sorted(line.split(", ")[-1] for line in capsys.readouterr().out.splitlines()[1:])

    folder = lesson.parent.parent
    assert drawn() == ["paint", "typed"]
    write_lesson(folder, later="print('a new cell at the end')")
    assert drawn() == []
    write_lesson(folder, typed=CELLS["typed"].replace("a & b", "c"))
    assert drawn() == ["typed"]
    next(cache.cache_folder().glob("*/0/3.webp")).write_bytes(b"")
    assert drawn() == ["paint"]
    (lesson.parent / "blue.txt").write_text("0.8")
    assert colours(lesson)[0] == (0, 0, 16)


def test_a_lesson_finds_its_modules_and_data_and_overwrites_nothing(lesson):
    folder = lesson.parent.parent
    (folder / "data").mkdir()
    (folder / "data/shade").write_text("0.6")
    (lesson.parent / "mine.py").write_text("BLUE = float(open('../data/shade').readline())")
    code = "from mine import BLUE\nfor name in 'blue.txt', '../data/shade': open(name, 'w')"
    lesson.write_text(lesson.read_text().replace(r"print(\"read\")", json.dumps(code)[1:-1]))
    assert colours(lesson)[0] == (0, 0, 12)
    assert (folder / "data/shade").read_text() == "0.6"
    assert (lesson.parent / "blue.txt").read_text() == "0.2"
    (folder / "data/shade").write_text("1")
    assert colours(lesson)[0] == (0, 0, 20)


def test_drawing_one_figure_does_not_change_the_frames_of_the_next(lesson):
    counting = CELLS["paint"].replace("    if green", "    calls.append(1)\n    if green")
    after = "BLUE = min(1, len(calls) / 5)" + CELLS["paint"]
    write_lesson(lesson.parent.parent, paint="calls = []" + counting, typed=after)
    second = list(frames_of([lesson])[0][lesson].values())[1]
    assert colour_of(second.paths[0].read_bytes()) == (0, 0, 4)


def test_the_courses_stops_are_not_forced_on_a_figure_that_was_changed(lesson, monkeypatch):
    monkeypatch.setattr(build, "course_wishes", lambda: {lesson.stem: {"paint": {"red": [0, 1]}}})
    assert len(colours(lesson)) == 15
    monkeypatch.setattr(build, "course_notebooks", lambda: lesson.parent)
    assert len(colours(lesson)) == 6


def test_frames_that_are_unused_for_a_month_are_removed_and_nothing_else_is(lesson):
    colours(lesson)
    used = set(cache.cache_folder().iterdir())
    old, mine = cache.cache_folder() / ("0" * 16), cache.cache_folder() / "my frames"
    for folder in old, mine, *used:
        folder.mkdir(exist_ok=True)
        os.utime(folder, (time.time() - 40 * 86400,) * 2)
    colours(lesson)
    assert set(cache.cache_folder().iterdir()) == {*used, mine}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("blue.txt", "gone.txt", 'its cell "data" raises FileNotFoundError'),
        ("if green > 1:", "if 1 / (red - 1) > 9:", "ZeroDivisionError"),
        ('print(\\"read\\")', "import os; os._exit(3)", "Python stopped with the status 3"),
        ("@fg.live(", "@(lambda *a, **k: id)(", 'its cell "paint" was changed after it was run'),
    ],
)
def test_a_lesson_that_fails_is_named_and_its_deck_is_written_still(
    lesson, tmp_path, capsys, old, new, cause
):
    lesson.write_text(lesson.read_text().replace(old, new))
    out = tmp_path / "out"
    assert main(["slides", "--from", str(lesson.parent.parent), "--out", str(out)]) == 0
    said = capsys.readouterr().out
    assert f"Some figures stay still. {lesson}: " in said and cause in said
    page = (out / "01_mine.html").read_text(encoding="utf-8")
    assert page.count("<img") == 2 and 'type="range"' not in page


def test_a_still_build_runs_no_lesson_and_removes_the_frames_of_an_earlier_one(lesson, tmp_path):
    command = ["slides", "--from", str(lesson.parent.parent), "--out", str(out := tmp_path / "out")]
    assert main(command) == 0 and len(list(out.glob("frames/*/*.webp"))) == 15
    notebook = json.loads(lesson.read_bytes())
    notebook["cells"][0]["source"] = "open('was run', 'w')"
    lesson.write_text(json.dumps(notebook))
    assert main([*command, "--still"]) == 0
    assert not (out / "frames").exists() and not (lesson.parent / "was run").exists()
    assert "are stills" in (out / "index.html").read_text(encoding="utf-8")


def test_a_cache_that_cannot_be_made_is_explained(lesson, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv(cache.SETTING, str(lesson))
    assert main(["slides", "--from", str(lesson.parent.parent), "--out", str(tmp_path / "o")]) == 1
    assert f"set {cache.SETTING} to a folder" in capsys.readouterr().err


def test_without_a_place_for_caches_the_frames_are_still_drawn(lesson, monkeypatch, capsys):
    monkeypatch.delenv(cache.SETTING)
    monkeypatch.setattr("platformdirs.user_cache_path", lambda *_, **__: lesson)
    assert len(colours(lesson)) == 15
    assert "The next build will draw everything again" in capsys.readouterr().out


@pytest.fixture(scope="module")
def deck(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("frames")
    with only_my_lectures(scratch):
        write_lesson(scratch)
        assert main(["slides", "--from", str(scratch), "--out", str(scratch / "les diapos")]) == 0
    return scratch / "les diapos/01_mine.html"


@pytest.fixture
def page(deck):
    """The deck, opened from the disk with no network, at its first figure."""
    with browser_page() as first:
        viewport = {"width": WIDTH, "height": HEIGHT}
        page = first.context.browser.new_page(viewport=viewport, offline=True, has_touch=True)
        page.set_default_timeout(30_000)
        page.frames_loaded = []
        page.on("request", lambda r: r.url.endswith(".webp") and page.frames_loaded.append(r.url))
        open_static(page, deck)
        page.keyboard.press("Space")
        yield page


def expect_colour(page, colour):
    figure = page.locator(".present .live")
    expect(figure).to_have_class("live")  # and not "loading"
    figure.locator("img").evaluate("image => image.decode()")
    assert colour_of(figure.locator("img").screenshot()) == colour


def place(page):
    return page.evaluate("() => [Reveal.getIndices().h, Reveal.getIndices().f ?? -1]")


@in_browser
def test_the_keyboard_moves_the_controls_and_the_deck_keeps_its_own_keys(page):
    slider, menu = page.get_by_role("slider", name="red <r>"), page.get_by_role("combobox")
    expect_colour(page, (10, 0, 4))
    assert page.frames_loaded == []
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowLeft")
    expect(slider).to_have_attribute("aria-valuetext", "−0.5")
    expect(page.locator(".live-value")).to_have_text("−0.5")
    expect_colour(page, (5, 0, 4))
    assert 0 < len(set(page.frames_loaded)) <= 5  # only those along this slider
    page.keyboard.press("Tab")
    page.keyboard.press("ArrowDown")
    expect_colour(page, (5, 10, 4))
    assert place(page) == [1, -1]
    for control, key, step in (menu, "Space", 0), (slider, "PageUp", -1), (slider, "PageDown", 0):
        control.press(key)
        assert place(page) == [1, step]
        expect_colour(page, (5, 10, 4))

    page.evaluate("() => Reveal.slide(0)")
    for _ in range(3):
        page.keyboard.press("Tab")
        assert page.evaluate("() => document.activeElement.closest('.live')") is None


@in_browser
def test_a_finger_drags_a_slider_and_does_not_turn_the_slide(page):
    box = page.get_by_role("slider").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    screen = page.context.new_cdp_session(page)
    path = [[{"x": x + box["width"] * k / 10, "y": y}] for k in range(7)]
    for kind, points in ("Start", path[0]), *(("Move", point) for point in path[1:]), ("End", []):
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    expect(page.locator(".live-value")).to_have_text("1.0")
    expect_colour(page, (20, 0, 4))
    assert place(page) == [1, -1]
    expect(page.get_by_role("slider")).to_be_focused()


@in_browser
def test_an_impossible_setting_a_missing_frame_and_a_text_box_say_so(page, deck):
    status, menu = page.locator(".present .live-status"), page.get_by_role("combobox")
    lost = next(deck.parent.glob("frames/*/7.webp"))
    lost.rename(aside := lost.with_suffix(".aside"))
    try:
        menu.select_option("half")
        expect(status).to_contain_text("could not be loaded")
        menu.select_option("too much")
        expect(status).to_contain_text("there is no such green")
    finally:
        aside.rename(lost)
    menu.select_option("half")
    expect(status).to_be_empty()
    expect_colour(page, (10, 10, 4))

    page.evaluate("() => Reveal.slide(2)")
    expect(page.get_by_role("textbox")).to_be_disabled()
    expect(page.get_by_role("textbox")).to_have_value("a & b")
    expect(page.locator(".present").get_by_text("needs a running notebook")).to_be_visible()


@in_browser
def test_a_frame_that_arrives_late_does_not_replace_a_newer_one(page):
    page.evaluate(HOLD_BACK, "/9.webp")
    slider = page.get_by_role("slider")
    slider.press("ArrowRight")
    expect(page.locator(".present .live")).to_have_class("live loading")
    slider.press("ArrowRight")
    expect_colour(page, (20, 0, 4))
    page.evaluate("() => letThrough()")
    expect_colour(page, (20, 0, 4))
