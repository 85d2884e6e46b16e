"""The decks: live in JupyterLab, and static from the disk."""

import json
import re
import shutil

import nbformat
import pytest
from browser import browser_page, jupyterlab, open_lab, switch_to, unrendered_maths
from deck import (
    CONTROL_ROW,
    HEIGHT,
    WIDTH,
    control_rows,
    frames_for_layout,
    measure_live,
    measure_static,
    open_static,
    presenting,
    visible_cells,
    wait_for_step,
)
from lessons import LECTURED, LESSONS, read
from nbformat import v4
from playwright.sync_api import expect

from lecture_lib.classroom.cli import main
from lecture_lib.classroom.lectures.deck import build_deck
from lecture_lib.classroom.slides.build import deck_notebooks, lectures
from lecture_lib.classroom.slides.cells import Slide, cell_html, slides_of
from lecture_lib.classroom.slides.pages import deck_page, notebook_page
from lecture_lib.classroom.slides.text import markdown_html

DECKS = {stem: nbformat.reads(json.dumps(deck), 4) for stem, deck in deck_notebooks().items()}
SEEN = "node => node.checkVisibility({opacityProperty: true, visibilityProperty: true})"
each_lecture = pytest.mark.parametrize("lesson", LECTURED, ids=lambda path: path.name[:2])


def cell(kind, source="text", make=v4.new_markdown_cell, **metadata):
    return make(source, metadata={"slideshow": {"slide_type": kind}, **metadata})


def overflows(slides, excesses):
    """The pixels too many, by the first cell of each slide that has any."""
    return {s.steps[0][0]: pixels for s, pixels in zip(slides, excesses, strict=True) if pixels}


def open_page(reader, page, built, folder):
    """Open what ``deck_page`` gave, beside the scripts and styles of the built decks."""
    shutil.copytree(built / "assets", folder / "assets")
    (folder / "page.html").write_text(page, encoding="utf-8")
    open_static(reader, folder / "page.html")


FIGURE = """
@fg.live("A line.", a=fg.slider("a", 0, 9, 5), b=fg.slider("b", 0, 9, 5), c=fg.menu("c", "xy"))
def line(ax, a, b, c):
    ax.plot([0, 1, 2], [0, a, b])
"""
OUTLINE = """# Title
## A figure
![](#line)
Notes: Move it.
## A question
. . .
Because.
"""


def small_deck(folder):
    """Title, headline, notes, two unseen cells, figure, question and answer: cells 0 to 7."""
    unseen = v4.new_code_cell("from lecture_lib import figures as fg")
    still = v4.new_output("display_data", {"text/plain": "[Figure]"})
    cells = [unseen, v4.new_code_cell(FIGURE, id="line", outputs=[still])]
    nbformat.write(v4.new_notebook(cells=cells, metadata=read(LESSONS[1]).metadata), folder / "a")
    (folder / "a.md").write_text(OUTLINE)
    return build_deck(folder / "a.md", folder / "a")


@pytest.fixture(scope="module")
def browser():
    with browser_page() as page:
        yield page.context.browser


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    scratch = tmp_path_factory.mktemp("jupyter")
    with jupyterlab(scratch) as server:
        deck = small_deck(scratch)
        (scratch / "course/notebooks/small.ipynb").write_text(json.dumps(deck))
        page = browser.new_page(viewport={"width": WIDTH, "height": HEIGHT})
        page.set_default_timeout(90_000)
        open_lab(page, server)
        yield page
        page.close()


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slides")
    assert main(["slides", "--still", "--out", str(folder)]) == 0
    return folder


@pytest.fixture(scope="module")
def reader(browser):
    page = browser.new_page(viewport={"width": WIDTH, "height": HEIGHT}, offline=True)
    yield page
    page.close()


@each_lecture
def test_a_lecture_keeps_to_what_a_live_deck_can_show(lesson):
    notebook = DECKS[lesson.stem]
    nbformat.validate(notebook)
    # jupyterlab-deck jumps over some subslides, and spends an idle key press on an untyped cell.
    kinds = [cell.metadata.slideshow.slide_type for cell in notebook.cells]
    assert set(kinds) <= {"slide", "fragment", "notes", "skip"} and kinds[0] == "slide"
    assert kinds[-1] in ("slide", "fragment")  # a deck that starts on another sort of cell is blank


def test_one_key_goes_through_a_live_deck_and_its_slider_redraws(lab):
    switch_to(lab, "notebooks/small.ipynb", kernel=True)
    lab.get_by_text("| Idle").wait_for()
    lab.evaluate("() => jupyterapp.commands.execute('notebook:run-all-cells')")
    code, answer = lab.locator(".jp-InputPlaceholder").last, lab.get_by_text("Because.", exact=True)
    image = lab.locator("img.widget-image")
    image.wait_for()
    assert code.is_visible()
    assert lab.locator(".Toastify__toast, .jp-Dialog").count() == 0
    assert lab.get_by_text("nbgrader").count() == 0

    with presenting(lab):
        for key, step in ("Space", [1]), ("Space", [1, 5]):
            wait_for_step(lab, key, step)
        assert not code.is_visible()
        controls = lab.locator(".widget-hbox").bounding_box()["height"]
        assert controls == CONTROL_ROW * control_rows(v4.new_code_cell(FIGURE))

        before = image.get_attribute("src")
        lab.locator(".noUi-handle").first.click()
        lab.keyboard.press("ArrowLeft")
        expect(image).not_to_have_attribute("src", before, timeout=60_000)
        assert visible_cells(lab) == [1, 5]

        wait_for_step(lab, "Space", [6])
        assert not answer.last.evaluate(SEEN)
        wait_for_step(lab, "Space", [6, 7])
        lab.wait_for_function(SEEN, arg=answer.last.element_handle())
        for back, on in ("Shift+Space", "PageDown"), ("PageUp", "ArrowRight"):
            wait_for_step(lab, back, [6])
            wait_for_step(lab, on, [6, 7])
        for step in [6], [1, 5], [1], [0]:
            wait_for_step(lab, "ArrowLeft", step)


def test_the_rooms_answers_are_typed_into_lecture_07_and_the_keys_come_back(lab):
    cells = DECKS["07_elicitation"].cells
    (room,) = (index for index, cell in enumerate(cells) if "fg.entry(" in cell.source)
    switch_to(lab, "lectures/07_elicitation.ipynb", kernel=True)
    lab.get_by_text("| Idle").wait_for()
    lab.evaluate("() => jupyterapp.commands.execute('notebook:run-all-cells')")
    figure = lab.locator(".widget-vbox:has(.widget-text)")
    box, image = figure.locator("input"), figure.locator("img.widget-image")
    image.wait_for(state="attached")
    with presenting(lab):
        lab.evaluate("index => { notebook.activeCellIndex = index }", room)
        box.click()
        shown, before = visible_cells(lab), image.get_attribute("src")
        box.clear()
        lab.keyboard.type("20 95")
        lab.keyboard.press("Enter")
        expect(image).not_to_have_attribute("src", before, timeout=60_000)
        assert box.input_value() == "20 95" and visible_cells(lab) == shown
        image.click()
        wait_for_step(lab, "Shift+Space", shown[:-1])


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.name[:2])
def test_in_jupyterlab_the_maths_of_a_lesson_is_rendered(lab, lesson):
    switch_to(lab, f"notebooks/{lesson.name}")
    assert unrendered_maths(lab) == []


@each_lecture
def test_in_a_live_deck_the_maths_is_rendered_and_the_slides_fit(lab, lesson):
    switch_to(lab, f"lectures/{lesson.name}")
    assert unrendered_maths(lab) == []
    notebook = DECKS[lesson.stem]
    slides = slides_of(notebook)
    with presenting(lab):
        shown, excesses = zip(*measure_live(lab, slides, notebook.cells), strict=True)
    assert list(shown) == [[index for step in slide.steps for index in step] for slide in slides]
    assert overflows(slides, excesses) == {}


@each_lecture
def test_a_static_deck_is_self_contained_and_its_slides_fit(reader, built, lesson):
    slides, requests, errors = slides_of(DECKS[lesson.stem]), [], []
    reader.on("request", lambda request: requests.append(request.url))
    reader.on("requestfailed", lambda request: errors.append(request.url))
    reader.on("pageerror", lambda error: errors.append(error))
    open_static(reader, built / f"{lesson.stem}.html")
    assert unrendered_maths(reader, ".cell, .notes") == []
    assert reader.evaluate("() => [...document.images].every(i => i.naturalWidth && i.alt)")
    excesses = measure_static(reader, range(len(slides)))
    assert [url for url in requests if not url.startswith((built.as_uri(), "data:"))] == []
    assert errors == []
    assert overflows(slides, excesses) == {}


@each_lecture
def test_the_static_slides_with_live_figures_have_room_for_the_controls(
    reader, built, tmp_path, lesson
):
    deck = DECKS[lesson.stem]
    frames = frames_for_layout(deck)
    open_page(reader, notebook_page(deck, {}, frames)[1], built, tmp_path)
    assert reader.locator(".live").count() >= len(frames) > 0
    slides = slides_of(deck)
    assert overflows(slides, measure_static(reader, range(len(slides)))) == {}


def test_the_index_leads_to_a_deck_that_prints_one_whole_slide_a_page(reader, built):
    reader.goto((built / "index.html").as_uri())
    assert reader.get_by_role("link").count() == len(LECTURED)
    reader.get_by_role("link").first.click()
    reader.locator(".reveal.ready").wait_for()
    reader.keyboard.press("Space")
    assert reader.evaluate("() => Reveal.getProgress()") > 0
    all_shown = """() => [...document.querySelectorAll('.cell')].every(
        cell => cell.checkVisibility({opacityProperty: true, visibilityProperty: true}))"""
    assert not reader.evaluate(all_shown)
    reader.emulate_media(media="print")
    printed = reader.evaluate(all_shown)
    reader.emulate_media(media="null")
    assert printed
    pages = re.findall(rb"/Type\s*/Page\b", reader.pdf(prefer_css_page_size=True))
    assert len(pages) == len(slides_of(DECKS[LECTURED[0].stem]))


@each_lecture
def test_the_page_of_one_lesson_has_all_the_slides_of_its_lecture(lesson):
    kinds = [cell.metadata.slideshow.slide_type for cell in DECKS[lesson.stem].cells]
    assert deck_page(lesson, {})[1].count("<section") == kinds.count("slide") > 1


def test_the_lessons_that_have_a_lecture_are_listed():
    assert lectures() == LECTURED


def test_the_page_of_a_copied_lesson_follows_the_outline_of_its_working_folder(tmp_path):
    assert main(["start", str(tmp_path), "--copy-only"]) == 0
    copy = tmp_path / "notebooks" / LECTURED[0].name
    lesson = read(copy)
    lesson.cells[1].metadata.slideshow = {"slide_type": ""}  # as the Property Inspector leaves it
    nbformat.write(lesson, copy)
    assert deck_page(copy, {}) == deck_page(LECTURED[0], {})
    (tmp_path / "lectures" / f"{copy.stem}.md").write_text("# Mine")
    assert deck_page(copy, {})[0] == "Mine"


FOLDED = "<details><summary>Answer</summary>Because.</details>"


def test_a_notebook_that_is_marked_as_slides_is_its_own_deck(reader, built, tmp_path):
    lines = "\n".join(f"- Line {number}" for number in range(15))
    cells = [cell("slide", "# Old"), cell("skip", "Aside"), cell("slide", f"## Full\n{lines}")]
    cells += [cell("subslide", FOLDED), cell("fragment", FOLDED), cell("notes", "Wait.")]
    nbformat.write(v4.new_notebook(cells=cells), tmp_path / "old.ipynb")
    (tmp_path / "lectures").mkdir()
    (tmp_path / "lectures/old.md").write_text("# New")
    title, page = deck_page(tmp_path / "old.ipynb", {})
    assert title == "Old" and "Aside" not in page
    assert re.findall("<details.*?>", page) == ["<details>", "<details open>"]
    open_page(reader, page, built, tmp_path)
    assert reader.evaluate("() => Reveal.getTotalSlides()") == 3
    assert measure_static(reader, range(3)) == [0, 0, 0]


def test_what_an_outline_folds_stays_folded(tmp_path):
    (tmp_path / "a.md").write_text(f"# Title\n. . .\n{FOLDED}")
    assert FOLDED in notebook_page(build_deck(tmp_path / "a.md", LECTURED[0]), {})[1]


@pytest.mark.parametrize("lesson", [LESSONS[0], LESSONS[13]], ids=lambda path: path.name[:2])
def test_a_lesson_without_a_lecture_can_be_read_cell_by_cell(reader, built, tmp_path, lesson):
    title, page = deck_page(lesson, {})
    assert title.startswith(lesson.name[:2])
    for section in page.split("<section")[1:]:
        assert ("<img" in section) == ("<p><strong>Figure " in section)
    open_page(reader, page, built, tmp_path)
    assert reader.evaluate("() => Reveal.getTotalSlides()") > len(read(lesson).cells) / 2
    excesses = measure_static(reader, range(page.count("<section")))
    measure_static(reader, [longest := excesses.index(max(excesses))])
    reader.mouse.move(WIDTH / 2, HEIGHT / 2)
    reader.mouse.wheel(0, excesses[longest] + HEIGHT)
    last = reader.locator("section.present .cell > :last-child").last
    reader.wait_for_function(
        "node => node.getBoundingClientRect().bottom <= innerHeight", arg=last.element_handle()
    )


def test_cells_are_grouped_into_slides():
    kinds = ["slide", None, "skip", "fragment", "notes", "subslide", "slide", "fragment", None]
    assert slides_of(v4.new_notebook(cells=[cell(kind) for kind in kinds])) == [
        Slide([[0, 1], [3]], notes=[4]),
        Slide([[5]]),
        Slide([[6], [7, 8]]),
    ]


@pytest.mark.parametrize(
    ("metadata", "shown"),
    [({}, True), ({"tags": ["figure"]}, False), ({"jupyter": {"source_hidden": True}}, False)],
)
def test_code_shows_unless_it_only_draws(metadata, shown):
    code = cell("slide", "secret", v4.new_code_cell, **metadata)
    assert ("secret" in cell_html(code, {}, unfold=False)) == shown


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ({"image/jpeg": "AAAA\n"}, 'src="data:image/jpeg;base64,AAAA"'),
        ({"image/svg+xml": "<svg/>"}, 'src="data:image/svg+xml;base64,PHN2Zy8+"'),
        ({"text/latex": "$x < 1$"}, r"\(x &lt; 1\)"),
        ({"text/markdown": "**x**"}, "<strong>x</strong>"),
    ],
)
def test_a_static_slide_shows_the_richest_form_of_an_output(data, expected):
    outputs = [
        v4.new_output("display_data", data | {"text/plain": "<object>"}),
        v4.new_output("stream", name="stderr", text="Warning"),
    ]
    page = cell_html(v4.new_code_cell(outputs=outputs), {}, unfold=False)
    assert expected in page and "object" not in page and "Warning" not in page


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (r"$a*b*c < \{d\}$", r"\(a*b*c &lt; \{d\}\)"),
        (r"<span>\$</span>5 or <span>\$</span>6", "<span>$</span>5 or <span>$</span>6"),
        ("`$a$` and $$b$$", r"<code>$a$</code> and \[b\]"),
        (r"\begin{align} a &= b \\ c \end{align}", r"\begin{align} a &amp;= b \\ c \end{align}"),
        ("[one](../notebooks/01_a.ipynb)", '<a href="01_a.html">one</a>'),
        ("| x |\n|:--|\n| $|u|$ |", r"\(|u|\)</td>"),
        ("[one](01_a.ipynb#part), [two](13_b.ipynb)", '<a href="01_a.html">one</a>, two'),
    ],
)
def test_markdown_keeps_formulas_dollars_and_links(source, expected):
    assert expected in markdown_html(source, {"01_a.ipynb": "01_a.html"})
