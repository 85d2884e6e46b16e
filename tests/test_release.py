"""``copula-course release``, rosters, and finding whose submission a file is."""

import json
import zipfile
from pathlib import Path

import openpyxl
import pytest
from classes import load
from lessons import LESSONS
from nbformat import read
from nbgrader.preprocessors import ClearHiddenTests, ClearMarkScheme, ClearSolutions
from sets import SETS

from lecture_lib.classroom.cli import main
from lecture_lib.classroom.grading import collect as collecting
from lecture_lib.classroom.grading.rows import make_rows
from lecture_lib.classroom.handout import as_bytes, student_copy
from lecture_lib.classroom.roster import Roster
from lecture_lib.problems.source import find_set, text_of

SET = find_set("2")
COPY = as_bytes(student_copy(SET, "class"))
CANVAS = """Student,ID,SIS User ID,Section
,,,Manual Posting
    Points Possible,,,
"Lovelace, Ada",101,s01,A
"Borel, Émile",102,s02,A
"Student, Test",999,,A
"""


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def roster_of(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "roster.csv").write_bytes(text.encode(encoding))
    return Roster(tmp_path / "roster.csv", **options)


@pytest.mark.parametrize("source", SETS[::4], ids=lambda source: source.name)
def test_a_copy_holds_no_line_that_nbgrader_itself_would_remove(source):
    notebook = read(source.path, 4)
    for step in ClearSolutions(), ClearHiddenTests(), ClearMarkScheme():
        notebook, _ = step.preprocess(notebook, {})
    theirs = {cell.id: cell.source.splitlines() for cell in notebook.cells}
    for cell in student_copy(source, "class")["cells"]:
        extra = set(text_of(cell).splitlines()) - set(theirs[cell["id"]])
        assert all("...  # your" in line or "ProblemSet(" in line for line in extra)


def test_each_student_has_their_own_numbers_and_nothing_is_replaced(tmp_path, capsys):
    roster_of(tmp_path, "id\nada\n../../bob\nNUL\n")
    command = ["release", "02", "--out", "out", "--roster", "roster.csv"]
    assert main(command) == 0 and "new secret" in capsys.readouterr().out
    paths = sorted(tmp_path.rglob("*.ipynb"))
    assert [path.parent.parent.name for path in paths] == ["out"] * 3
    records = [load(path)["metadata"]["copula_course"] for path in paths]
    assert len({record.pop("seed") for record in records}) == 3
    assert records == [{"format": 1, "set": "02_archimedean", "version": SET.version}] * 3
    secret = (tmp_path / "copula-course.secret").read_bytes().strip()
    assert not any(secret in path.read_bytes() for path in paths)
    assert {row.problem for row in rows_in(tmp_path / "out", Roster(tmp_path / "roster.csv"))} == {
        ""
    }

    assert main(command) == 0
    paths[0].write_text("work")
    assert main(command) == 1 and paths[0].read_text() == "work"
    assert main([*command[:3], ".", *command[4:]]) == 1
    assert "would be handed out" in capsys.readouterr().err


def test_the_whole_course_without_solutions(tmp_path):
    assert main(["release", "all", "--out", "course"]) == 0
    assert len(list(tmp_path.glob("course/notebooks/*"))) == len(LESSONS)
    sets = [path.read_text(encoding="utf-8") for path in tmp_path.glob("course/exercises/*")]
    assert len(sets) == 12 and not any("SOLUTION" in text or '"study' in text for text in sets)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("### END SOLUTION", "", "could leak"),
        ("### BEGIN HIDDEN TESTS", "### begin hidden tests", "could leak"),
        ("def problem_4(", "def check(", "must define a check"),
        ("@sheet.check", "", "lacks the line"),
        ("theta = 1 / my.a", "theta = my.a", "the solution fails problem_1"),
        ('"grade_id": "answer_4"', '"grade_id": "answer_3"', "these repeat"),
        ('"solution": true', '"solution": false', "no answer cell"),
        ("ProblemSet(", "Sheet(", "must call ProblemSet"),
        ('"cells"', '"cell"', "not a readable notebook"),
    ],
)
def test_a_slip_in_a_private_set_is_named(tmp_path, capsys, old, new, complaint):
    text = SET.path.read_text(encoding="utf-8").replace(old, new, 1)
    (tmp_path / "mine.ipynb").write_text(text, encoding="utf-8")
    assert main(["release", "mine.ipynb", "--out", "out"]) == 1
    assert complaint in capsys.readouterr().err and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("007\nzoë\n", "utf-8"),
        ("name,Student ID\r\nBond,007\r\n\r\nZ, zoë \r\n,\r\n", "utf-8-sig"),
        ("Kurs 12;;\nName;Matrikelnummer;Note\nBond, J.;007;1,3\nZ, Z.;zoë;2,0\n", "cp1252"),
        ("id\tname\r007\tBond\rzoe\u0308\tZ\r", "utf-16"),
        ("sep=|\nid|name\n007|a,b\nzoë|c,d\n", "utf-8"),
    ],
)
def test_rosters_as_spreadsheets_save_them(tmp_path, text, encoding):
    assert roster_of(tmp_path, text, encoding).ids == ["007", "zoë"]


def test_a_workbook_and_another_alphabet(tmp_path):
    book = openpyxl.Workbook()
    for row in ["name", "id"], ["a", 7], ["b", 12345678901234.0]:
        book.active.append(row)
    book.active["B2"].number_format = "000"
    book.save(tmp_path / "roster.xlsx")
    assert Roster(tmp_path / "roster.xlsx").ids == ["007", "12345678901234"]
    (tmp_path / "r.csv").write_bytes("Имя;Логин\nа;иван\n".encode("cp1251"))
    assert Roster(tmp_path / "r.csv", "логин", "cp1251").ids == ["иван"]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("id\n", "lists no students"),
        ("id\nada\nAda\n", "row 3 repeats"),
        ("id,name\n,Ada\n", "row 2 has no id"),
        ("id;name\n1,23457E+11;Ada\n", "Excel has rounded"),
        ("id\nèâàí\n", "--encoding"),
        ("a,b\n1,2\n", "--id-column"),
        ('id\n"ada\nbob\n', "unclosed quote"),
    ],
)
def test_a_doubtful_roster_is_refused(tmp_path, text, complaint):
    with pytest.raises(ValueError, match=complaint):
        roster_of(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("id,name\n1001,Ann\n1002,Bob\nTotal,2\n", "row 4: left out 'Total, 2'"),
        ("name,id\nAnn,1001\nBob,1002\nTotal students:,2\n", "row 4: left out"),
        ("id,name\n1001,Ann\n1002,Bob\n,2 students\n", "row 4: left out"),
        ("1001\n1002\nCount: 2\n", "row 3: left out"),
        ("Class list\nCandidate No.\n1001\n1002\n", "row 2: left out 'Candidate No.'"),
        ("Student Code\n1001\n1002\n", None),
        ("name,id\nAnn,1001\nSum,1002\n", None),
    ],
)
def test_headings_and_totals_are_no_students(tmp_path, capsys, text, note):
    assert roster_of(tmp_path, text).ids == ["1001", "1002"]
    said = capsys.readouterr().err
    assert note in said if note else not said


@pytest.mark.parametrize(
    ("text", "noted"),
    [
        ("Neptun\n1001\n1002\n", True),
        ("a@example.org\nb@example.org\nPrinted on Monday\n", True),
        ("Student A\nStudent B\nStudent C\n", False),
        ("student_1\nstudent_2\n", False),
        ("ada\nbob\ncy\n", False),
    ],
)
def test_an_odd_id_is_kept_and_pointed_out(tmp_path, capsys, text, noted):
    assert roster_of(tmp_path, text).ids == text.splitlines()
    assert ("unlike the other ids" in capsys.readouterr().err) == noted


def test_an_xls_roster():
    assert Roster(Path(__file__).with_name("files") / "roster.xls").ids == ["1001", "007"]


def rows_in(place, roster=None):
    return make_rows(collecting.collect(place, SET.name, roster, []), SET, roster)


def zipped(tmp_path, files):
    with zipfile.ZipFile(tmp_path / "sent.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return tmp_path / "sent.zip"


@pytest.mark.parametrize(
    "names",
    [
        ["101.ipynb", "102 (1).IPYNB"],
        ["week 2/101/02_archimedean.ipynb", "week 2/102/mine/Untitled.ipynb"],
        ["lovelaceada_101_5551_02_archimedean.ipynb", "borelemile_LATE_102_5552_101.ipynb"],
        [
            "Ada Lovelace_102_assignsubmission_file_/a.ipynb",
            "Émile Borel_72_assignsubmission_file_101.ipynb",
        ],
        ["s01_02_archimedean_v2.ipynb", "../../s02.ipynb.txt"],
    ],
)
def test_each_layout_is_understood(tmp_path, names):
    litter = ["__MACOSX/._x.ipynb", ".DS_Store", "101/.ipynb_checkpoints/x-checkpoint.ipynb"]
    place = zipped(tmp_path, dict.fromkeys(names + litter, COPY))
    rows = rows_in(place, roster_of(tmp_path, CANVAS))
    assert [(row.student, row.problem) for row in rows] == [("101", ""), ("102", "")]
    assert {path.name for path in tmp_path.iterdir()} == {"sent.zip", "roster.csv"}


def test_no_file_goes_unmentioned(tmp_path, monkeypatch):
    future = json.loads(COPY)
    future["metadata"]["copula_course"]["format"] = 99
    files = {
        "ada/exercises/02_archimedean.ipynb": COPY,
        "ada/notebooks/lesson.ipynb": LESSONS[0].read_bytes(),
        "big.ipynb": b" " * 2_000_000,
        "bob/answers.pdf": b"%PDF",
        "cy.ipynb": b"[" * 100_000,
        "di.ipynb": b"",
        "ed.ipynb": json.dumps(future),
    }
    monkeypatch.setattr(collecting, "MAX_FILE", 1_000_000)
    rows = rows_in(zipped(tmp_path, files))
    assert [row.problem for row in rows] == ["", *["corrupt"] * 4, "wrong set"]
    assert "lesson.ipynb" in rows[0].notes[0] and "over the limit" in rows[1].notes[0]
    monkeypatch.setattr(collecting, "MAX_ZIP", 1000)
    with pytest.raises(ValueError, match="over the limit of 1,000 bytes"):
        rows_in(tmp_path / "sent.zip")


def test_one_students_folder_is_not_taken_for_a_wrapper(tmp_path):
    (row,) = rows_in(zipped(tmp_path, {"all/ada/02_archimedean.ipynb": COPY}))
    assert row.student == "ada"
