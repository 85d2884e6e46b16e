"""Notebooks that install the course: the address, the cell, and ``release`` and ``grade``."""

import copy
import json
from pathlib import Path

import nbformat
import pytest
from classes import load, roster_of, table, worked, zipped
from hosts import served, through_colab
from lessons import LESSONS

from lecture_lib.classroom.cli import main
from lecture_lib.classroom.grading.submission import parse
from lecture_lib.classroom.handout import as_bytes, student_copy
from lecture_lib.classroom.hosted import site_address, with_install_cell
from lecture_lib.classroom.hosted.cell import without_installing
from lecture_lib.problems.source import find_set, text_of

SET, SITE = find_set("02"), "https://example.org/copulas/"
BLANK = student_copy(SET, "class")
pytestmark = pytest.mark.usefixtures("in_scratch")


@pytest.mark.parametrize(
    ("given", "address"),
    [
        ("https://example.org/copulas", SITE),
        (" HTTPS://example.org/copulas//\n", SITE),
        ("https://example.org/copulas/index.html", SITE),
        ("https://example.org/copulas/INDEX.HTM", SITE),
        ("http://127.0.0.1:8000", "http://127.0.0.1:8000/"),
        ("http://[::1]:8000/~ada/Stat%20101", "http://[::1]:8000/~ada/Stat%20101/"),
    ],
)
def test_an_address_ends_in_one_slash(given, address):
    assert site_address(given) == address == site_address(address)


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        *((text, "must begin with") for text in ["", "example.org", "file:///site", "https:/a"]),
        *((f"{SITE}a{c}b", "cannot hold") for c in "\"'\\\n\r\t {}$`<é\0%"),
        *((f"https://{h}/", "faulty host") for h in ["", "a:b", "a:99999", "a..b", "[::1", ":80"]),
        (f"{SITE}?a=1", "must name a folder"),
        (f"{SITE}#top", "must name a folder"),
        (f"{SITE}downloads.html", "not one of its files"),
        ("https://ada:word@example.org/", "password"),
    ],
)
def test_a_faulty_address_is_refused(given, complaint):
    with pytest.raises(ValueError, match=complaint):
        with_install_cell(BLANK, given)


@pytest.mark.parametrize("notebook", [BLANK, through_colab(BLANK), load(LESSONS[0])])
def test_one_cell_is_added_to_a_copy_that_stays_valid(notebook):
    before = copy.deepcopy(notebook)
    hosted = with_install_cell(notebook, SITE)
    assert notebook == before == hosted | {"cells": hosted["cells"][1:]}
    nbformat.validate(copy.deepcopy(hosted))
    assert len(hosted["cells"][0]["source"]) <= 21
    assert with_install_cell(with_install_cell(notebook, "https://example.com"), SITE) == hosted


def test_the_paths_that_handed_out_copies_rely_on_never_change():
    text = text_of(with_install_cell(BLANK, SITE)["cells"][0])
    assert f'"{SITE}downloads/copula_course-0.1.0-py3-none-any.whl"' in text
    assert '"lecture_lib/classroom/hosted/installer.py"' in text and '{"WHEEL": wheel}' in text


def test_the_cell_does_nothing_where_the_course_is_installed(tmp_path, capsys):
    with served(tmp_path) as (address, asked):
        exec(text_of(with_install_cell(BLANK, address)["cells"][0]), {})
    assert asked == [] and capsys.readouterr() == ("", "")


def test_release_adds_the_cell_to_every_notebook_and_nothing_else(tmp_path):
    roster_of(tmp_path, "id\nada\n")
    command = ["release", "all", "--roster", "roster.csv", "--out"]
    assert main([*command, "plain"]) == 0 and main([*command, "hosted", "--url", SITE]) == 0
    names = [path.relative_to("plain") for path in Path("plain").rglob("*.ipynb")]
    assert len(names) == len(list(Path("hosted").rglob("*.*"))) > len(LESSONS)
    for name in names:
        assert load("hosted" / name) == with_install_cell(load("plain" / name), SITE)
        assert b"installer.py" not in ("plain" / name).read_bytes()
    assert main([*command, "hosted", "--url", SITE.rstrip("/")]) == 0  # as for a late joiner


@pytest.mark.parametrize("address", ["example.org", ""])
def test_a_faulty_address_stops_a_release_before_it_writes(tmp_path, capsys, address):
    roster_of(tmp_path, "id\nada\n")
    assert main(["release", "02", "--roster", "roster.csv", "--out", "o", "--url", address]) == 1
    assert "must begin with https://" in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["roster.csv"]


def edited(notebook, old, new):
    first, *others = notebook["cells"]
    assert old in text_of(first)
    return notebook | {"cells": [first | {"source": text_of(first).replace(old, new)}, *others]}


@pytest.mark.parametrize("keep_metadata", [True, False])
def test_the_grader_reads_the_same_with_the_cell_wherever_it_stands(keep_metadata):
    def read(notebook):
        return parse(as_bytes(through_colab(notebook, keep_metadata)))

    hosted = with_install_cell(BLANK, SITE)
    first, *others = hosted["cells"]
    for notebook in [
        hosted,
        hosted | {"cells": [*others, first, first]},  # its comments are no written answer
        edited(hosted, "\n", "\r\n"),
        edited(hosted, "timeout=60", "timeout=600"),
    ]:
        assert read(notebook) == read(BLANK)


def test_what_a_student_adds_to_the_cell_is_kept():
    mine = "if True:\n    import math\n\n    root = math.sqrt(2)\n"
    hosted = edited(with_install_cell(BLANK, SITE), "import importlib.util\n", mine)
    work = parse(json.dumps(edited(hosted, "wheel})", "wheel})\nlast = 1")).encode())
    (code, *_) = (code for code, own in work.program(SET, 0) if own)
    names = {}
    exec(code, names)
    assert (names["root"], names["last"]) == (2**0.5, 1) and "urllib" not in code


def test_the_cell_changes_no_score_and_grading_fetches_nothing(tmp_path):
    plain = worked(BLANK, SET, [1, 2, 3])
    with served(tmp_path) as (address, asked):
        hosted = with_install_cell(plain, address)
        files = {
            "plain.ipynb": plain,
            "hosted.ipynb": hosted,
            "colab.ipynb": through_colab(hosted),
            "bare.ipynb": through_colab(hosted, keep_metadata=False),
            "forced.ipynb": edited(hosted, 'importlib.util.find_spec("lecture_lib") is None', "1"),
        }
        assert main(["grade", "02", str(zipped(tmp_path, files)), "--out", "out"]) == 0
    rows = {row.pop("student"): row for row in table("out/grades.csv")}
    assert len(rows) == len(files) and all(row == rows["plain"] for row in rows.values())
    assert float(rows["plain"]["score"]) == sum(problem.points for problem in SET.problems[:3])
    assert asked == []


def test_an_else_that_a_student_added_to_the_cell_still_runs():
    cell = "".join(with_install_cell({"cells": []}, SITE)["cells"][0]["source"])
    exec(without_installing(f"{cell}\nelse:\n    mine = 1\n"), names := {})
    assert names["mine"] == 1
