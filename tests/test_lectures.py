"""Outlines: the course's own, the decks that they make, and an instructor's changes to them."""

import json
import re
import shutil

import nbformat
import prose
import pytest
from lessons import LECTURED, OUTLINES, ROOT, outputs_of, read
from nbformat import v4

from lecture_lib.classroom.cli import main
from lecture_lib.classroom.lectures.deck import TO_THE_LESSON, build_deck
from lecture_lib.classroom.lectures.outline import parse, read_outline
from lecture_lib.classroom.slides.cells import slides_of

each_lecture = pytest.mark.parametrize(
    ("outline", "lesson"),
    [(outline, ROOT / f"notebooks/{outline.stem}.ipynb") for outline in OUTLINES],
    ids=lambda path: path.name[:2],
)


def deck_of(outline, lesson):
    return nbformat.reads(json.dumps(build_deck(outline, lesson)), 4)


def test_each_lesson_but_00_and_13_has_an_outline():
    assert [outline.stem for outline in OUTLINES] == [lesson.stem for lesson in LECTURED]
    assert [int(outline.name[:2]) for outline in OUTLINES] == [*range(1, 13), *range(14, 18)]


@each_lecture
def test_every_number_on_a_slide_or_in_its_notes_is_computed(outline, lesson):
    assert prose.unbacked_numbers(read(lesson), deck_of(outline, lesson).cells) == []


def test_a_wrong_number_on_a_slide_is_caught(tmp_path):
    (tmp_path / "wrong.md").write_text("# The two shared 53 of their 82 worst months")
    cells = deck_of(tmp_path / "wrong.md", LECTURED[0]).cells
    assert prose.unbacked_numbers(read(LECTURED[0]), cells) == ["53"]


@each_lecture
def test_slides_are_short_and_the_room_is_asked(outline, lesson):
    questions = 0
    for slide in read_outline(outline):
        text = " ".join(piece.text for piece in slide.pieces)
        words = re.findall(r"[^\W\d_][\w'’-]+", re.sub(r"\$\$.*?\$\$|\$.*?\$", "", text))
        assert len(words) <= 45, text
        if text.startswith("## Quick question"):
            questions += 1
            assert slide.pieces[-1].after_pause and slide.pieces[-1].text.startswith("**Answer")
        else:
            assert slide.notes, text
    assert 2 <= questions <= 3


@each_lecture
def test_a_deck_draws_what_its_lesson_draws_in_any_order(outline, lesson, monkeypatch):
    monkeypatch.chdir(lesson.parent)  # the deck moves there, and this moves back afterwards

    def shown(cell, names):
        pictures = []
        return outputs_of(cell.source, names, pictures), [p["image/png"] for p in pictures]

    names = {}
    wanted = {c.source: shown(c, names) for c in read(lesson).cells if c.cell_type == "code"}
    names, code = {}, [c for c in deck_of(outline, lesson).cells if c.cell_type == "code"]
    on_slides = [cell for cell in code if cell.metadata.slideshow.slide_type != "skip"]
    for cell in code + on_slides[::-1]:
        result = shown(cell, names)
        assert cell not in on_slides or result == wanted[cell.source], cell.source


# A small lesson, for the format itself.


@pytest.fixture
def build(tmp_path):
    def printing(name, **settings):
        output = v4.new_output("stream", name="stdout", text=name)
        return v4.new_code_cell(f"print({name!r})", id=name, outputs=[output], **settings)

    failed = v4.new_output("error", ename="NameError", evalue="x", traceback=[])
    cells = [
        v4.new_markdown_cell("Prose", id="prose"),
        v4.new_code_cell("x = 1", id="quiet"),
        printing("first", metadata={"tags": ["twice"]}),
        printing("second", metadata={"tags": ["twice", "mine"]}),
        v4.new_code_cell("x", id="failed", outputs=[failed]),
    ]
    nbformat.write(v4.new_notebook(cells=cells), tmp_path / "lesson.ipynb")

    def call(outline):
        content = outline if isinstance(outline, bytes) else outline.encode()
        (tmp_path / "outline.md").write_bytes(content)
        return deck_of(tmp_path / "outline.md", tmp_path / "lesson.ipynb")

    return call


def sketch(deck):
    return [(cell.metadata.slideshow.slide_type, cell.source) for cell in deck.cells]


def test_earlier_code_runs_unseen_and_later_code_not_at_all(build):
    deck = build(
        "# A\ntext\n![](#mine)\nmore\n. . .\nlast\nNotes: say\n\nthis\n## B\n![code](#first)"
    )
    assert sketch(deck) == [
        ("slide", "# A\ntext"),
        ("notes", "**Notes.** say\n\nthis"),
        ("skip", TO_THE_LESSON),
        ("skip", "x = 1"),
        ("skip", "print('first')"),
        ("fragment", "print('second')"),
        ("fragment", "more"),
        ("fragment", "last"),
        ("slide", "## B"),
        ("fragment", "print('first')"),
    ]
    assert [slide.steps for slide in slides_of(deck)] == [[[0, 5, 6], [7]], [[8, 9]]]
    assert [bool(cell.outputs) for cell in deck.cells[3:6]] == [False, False, True]
    assert "figure" in deck.cells[5].metadata.tags and "figure" not in deck.cells[9].metadata.tags


def test_marks_inside_code_and_comments_are_not_read():
    (slide,) = parse(
        "<!-- for the spring -->\n# A\n```python\n# comment\n. . .\n```\n`![](#x)`\n"
        "<!--\n## Left out\n![](#x)\n-->\n### Part\nNote: dots\n$$\n...\n$$"
    )
    (piece,) = slide.pieces
    assert "# comment\n. . ." in piece.text and "### Part\nNote: dots\n$$\n..." in piece.text
    assert "Left out" not in piece.text


PLAIN = "# Fréchet – A\n\n![](#first)\n\n. . .\n\nB\n\nNotes: C\n"


@pytest.mark.parametrize(
    "variant",
    [
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "  \n"),
        "\n" + PLAIN.replace("Notes:", "**NOTES:**").replace(". . .", ".\xa0. ."),
        *(PLAIN.encode(encoding) for encoding in ["utf-8-sig", "utf-16", "cp1252"]),
    ],
)
def test_an_outline_may_be_saved_as_editors_save_it(build, variant):
    assert build(variant) == build(PLAIN)


@pytest.mark.parametrize(
    ("outline", "message"),
    [
        ("", "has no slide"),
        (b"# A\n\0\nB", "save it as plain text"),
        (b"{\\rtf1 # A}", "save it as plain text"),
        ("words\n# A", "line 1 comes before the first headline"),
        ("# A\n\n![](#frist)", 'lesson.ipynb: line 3 shows "frist".* names are first'),
        ("# A\n![](#prose)", "no code cell has that id or tag"),
        ("# A\n![](#twice)", "names 2 cells"),
        ("# A\n![](#quiet)", "has no output"),
        ("# A\n![](#failed)", "saved with an error"),
        ("# A\nSee ![](#first)", "line 2 must be"),
        ("# A\n![a caption](#first)", "line 2 must be"),
        ("# A\n![](first)", "line 2 .* picture"),
        ("# A\n![mine](photo.png)", "line 2 .* picture"),
        ("# A\nNotes: B\n![](#first)", "line 3 is among the notes"),
        ("# A\n```\n## B", "opens on line 2 is never closed"),
        ('# A\n<img src="photo.png">', "line 2 .* picture"),
        ("# A\n<!--\n<!-- todo -->\n## B\n-->", "line 5 has half of a comment"),
        ("# A\nwords <!--\n## B\n-->", "line 2 has half of a comment"),
        ("# A\n<!--\n## B", "opens on line 2 is never closed"),
    ],
)
def test_a_mistake_is_explained_with_its_place(build, outline, message):
    with pytest.raises(ValueError, match=f"outline.md.*{message}"):
        build(outline)


# An instructor's working folder.


@pytest.fixture
def folder(tmp_path):
    assert main(["start", str(tmp_path / "mine"), "--copy-only"]) == 0
    return tmp_path / "mine"


@pytest.fixture
def command(folder, capsys):
    def call(*words, status=0):
        capsys.readouterr()
        assert main([str(word) for word in words]) == status
        return "".join(capsys.readouterr())

    return call


def append(path, text):
    path.write_text(path.read_text(encoding="utf-8") + text, encoding="utf-8")


def test_start_lays_out_each_outline_with_its_live_deck(folder):
    for outline, lesson in zip(OUTLINES, LECTURED, strict=True):
        assert (folder / "lectures" / outline.name).read_bytes() == outline.read_bytes()
        assert read(folder / "lectures" / lesson.name) == deck_of(outline, lesson)


def test_an_edited_outline_rebuilds_both_decks_and_loses_nothing(folder, command, tmp_path):
    live, rebuild = (
        folder / "lectures/01_sklar.ipynb",
        ["start", folder, "--copy-only", "--rebuild"],
    )
    assert "Every deck agrees" in command(*rebuild)
    for number in 1, 2:
        before = live.read_bytes()
        append(live.with_suffix(".md"), f"\n## Room {number}\n")
        assert "newer" not in command(*rebuild[:-1]) and live.read_bytes() == before
        assert "Rebuilt 01_sklar.ipynb." in command(*rebuild)
        assert read(live).cells[-1].source == f"## Room {number}"
        assert (folder / f"lectures/earlier/01_sklar-{number}.ipynb").read_bytes() == before

    command("slides", "--still", "--from", folder, "--out", tmp_path / "slides")
    assert "<h2>Room 2</h2>" in (tmp_path / "slides/01_sklar.html").read_text(encoding="utf-8")
    assert len(list((tmp_path / "slides").glob("*.html"))) == len(OUTLINES) + 1


def test_one_faulty_outline_stops_a_rebuild_before_anything_changes(folder, command):
    append(folder / "lectures/01_sklar.md", "\n## New\n")
    append(folder / "lectures/02_archimedean.md", "\n## New\n![](#nothing)")
    before = {path: path.read_bytes() for path in (folder / "lectures").iterdir()}
    assert 'shows "nothing"' in command("start", folder, "--copy-only", "--rebuild", status=1)
    assert {path: path.read_bytes() for path in (folder / "lectures").iterdir()} == before


def test_a_new_outline_shows_a_cell_of_the_instructors_own(folder, command, tmp_path):
    lesson = read(folder / "notebooks/01_sklar.ipynb")
    output = v4.new_output("stream", name="stdout", text="my own result")
    lesson.cells.append(v4.new_code_cell("mine()", outputs=[output], metadata={"tags": ["own"]}))
    nbformat.write(lesson, folder / "notebooks/01_sklar.ipynb")
    (folder / "lectures/01_short.md").write_text("# Short\n![](#own)")
    command("slides", "--still", "--from", folder, "--out", tmp_path / "slides")
    assert "my own result" in (tmp_path / "slides/01_short.html").read_text(encoding="utf-8")
    assert "01_short.html" in (tmp_path / "slides/index.html").read_text(encoding="utf-8")


def test_lessons_from_an_earlier_release_are_kept_and_the_decks_still_build(folder, command):
    stored = json.loads((ROOT / "tests/stored/608fbac/lessons.json").read_bytes())
    marks = {"slideshow": {"slide_type": "fragment"}, "tags": ["figure"]}
    for lesson in LECTURED:
        if lesson.name not in stored:  # that release did not have it
            (folder / "notebooks" / lesson.name).unlink()
            continue
        cells = [v4.new_code_cell(cell["code"], metadata=marks) for cell in stored[lesson.name]]
        nbformat.write(v4.new_notebook(cells=cells), folder / "notebooks" / lesson.name)
    before = {path: path.read_bytes() for path in (folder / "notebooks").iterdir()}
    shutil.rmtree(folder / "lectures")
    said = command("start", folder, "--copy-only", "--rebuild")
    assert said.count("course's own lesson is used") == 12
    for outline, lesson in zip(OUTLINES, LECTURED, strict=True):
        assert read(folder / "lectures" / lesson.name) == deck_of(outline, lesson)
    assert {path: path.read_bytes() for path in before} == before


def test_a_folder_or_an_outline_that_cannot_be_used_is_explained(folder, command, tmp_path):
    slides = ["slides", "--still", "--out", tmp_path / "slides", "--from"]
    assert "has no outline" in command(*slides, tmp_path, status=1)
    (folder / "notebooks/03_gdb_construction.ipynb").write_text("broken {")
    assert "03_gdb_construction.ipynb is not a notebook" in command(*slides, folder, status=1)
    (folder / "notebooks/03_gdb_construction.ipynb").unlink()
    (folder / "lectures/README.md").write_text("Not an outline")
    assert "README.md is left out" in command(*slides, folder)


def test_a_rebuild_follows_the_outputs_of_the_instructors_lesson(folder, command):
    path, rebuild = (
        folder / "notebooks/01_sklar.ipynb",
        ["start", folder, "--copy-only", "--rebuild"],
    )
    lesson = read(path)
    (coins,) = (cell for cell in lesson.cells if cell.id == "coins")
    coins.outputs[0].data["image/png"] = "AAAA"
    nbformat.write(lesson, path)
    assert "Rebuilt 01_sklar.ipynb." in command(*rebuild)
    assert '"AAAA"' in (folder / "lectures/01_sklar.ipynb").read_text(encoding="utf-8")
    coins.outputs = []
    nbformat.write(lesson, path)
    assert '"coins", which has no output' in command(*rebuild, status=1)


def test_a_deck_reads_files_from_beside_its_lesson(folder, monkeypatch):
    (folder / "notebooks/mine.txt").write_text("found")
    monkeypatch.chdir(folder / "lectures")
    first = next(c for c in read(folder / "lectures/01_sklar.ipynb").cells if c.cell_type == "code")
    code = first.source + "\nimport pathlib\npathlib.Path('mine.txt').read_text()"
    assert [outputs_of(code, {})[1] for _ in range(2)] == ["'found'", "'found'"]


def test_a_deleted_deck_comes_back_with_a_word_on_rebuilding(folder, command):
    (folder / "lectures/01_sklar.ipynb").unlink()
    assert "01_sklar.ipynb is the course's deck" in command("start", folder, "--copy-only")
