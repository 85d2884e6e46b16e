"""The wheel that the site holds."""

import base64
import csv
import email
import hashlib
import io
import os
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest
from lessons import ROOT
from packaging.requirements import Requirement

from lecture_lib.classroom.hosted import course_wheel

FOLDERS = ["lecture_lib", "notebooks", "exercises", "docs"]
WRITE = """
import pathlib, sys
from lecture_lib.classroom import hosted
assert pathlib.Path(hosted.__file__).is_relative_to(pathlib.Path.cwd())
sys.stdout.buffer.write(hosted.course_wheel()[1])
"""
STRAYS = [
    "copula-course.secret",
    "exercises/copula-course.secret",
    "exercises/midterm.ipynb",
    "exercises/18_exam.ipynb",
    "exercises/02_archimedean-Copy1.ipynb",
    "exercises/class.csv",
    "exercises/earlier/midterm.v1.ipynb",
    "exercises/private/02_archimedean.ipynb",
    "exercises/.ipynb_checkpoints/02_archimedean-checkpoint.ipynb",
    "notebooks/Untitled.ipynb",
    "notebooks/01_sklar-Copy1.ipynb",
    "notebooks/lectures/notes.md",
    "docs/.ipynb_checkpoints/grading-checkpoint.md",
    "docs/grades.csv",
    "lecture_lib/data/class.csv",
    "lecture_lib/token.json",
    "lecture_lib/copula.py.orig",
    "lecture_lib/private/key.py",
    "lecture_lib/classroom/grading/templates/.ipynb_checkpoints/page-checkpoint.html",
]


@pytest.fixture
def checkout(tmp_path):
    for name in FOLDERS:
        shutil.copytree(ROOT / name, tmp_path / "source" / name)
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, tmp_path / "source")
    return tmp_path / "source"


def wheel_from(folder):
    return subprocess.check_output([sys.executable, "-c", WRITE], cwd=folder)


def digest(content):
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()


def test_it_states_the_projects_requirements_and_records_every_file():
    path, content = course_wheel()
    assert path == "downloads/copula_course-0.1.0-py3-none-any.whl"  # whatever the version is
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    info, wheel = (
        f"copula_course-{project['version']}.dist-info",
        zipfile.ZipFile(io.BytesIO(content)),
    )
    about = email.message_from_bytes(wheel.read(f"{info}/METADATA"))
    needs = {Requirement(line) for line in about.get_all("Requires-Dist") if "extra" not in line}
    assert needs == set(map(Requirement, project["dependencies"]))
    *rows, last = csv.reader(wheel.read(f"{info}/RECORD").decode().splitlines())
    assert [row[0] for row in [*rows, last]] == wheel.namelist()
    for name, hashed, size in rows:
        assert (hashed, int(size)) == (f"sha256={digest(wheel.read(name))}", len(wheel.read(name)))


def test_dates_and_stray_files_change_no_byte(checkout):
    clean = digest(wheel_from(checkout))
    for name in STRAYS:
        (checkout / name).parent.mkdir(exist_ok=True)
        (checkout / name).write_text("private")
    for path in checkout.rglob("*.py"):
        os.utime(path, (1e9, 1e9))
    assert digest(wheel_from(checkout)) == clean


@pytest.mark.parametrize("builder", ["hatchling", "itself"])
def test_an_installation_gives_the_same_wheel_as_a_checkout(checkout, tmp_path, builder):
    ours, target = wheel_from(checkout), checkout
    if builder == "itself":
        target = tmp_path / "copula_course-0.1.0-py3-none-any.whl"
        target.write_bytes(ours)
    offline = ["--no-deps", "--no-build-isolation", "--no-index", "--no-compile", "--quiet"]
    command = [sys.executable, "-m", "pip", "install", *offline, "--target", tmp_path / "site"]
    subprocess.run([*command, target], check=True)
    shutil.rmtree(checkout)
    assert digest(wheel_from(tmp_path / "site")) == digest(ours)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="only git knows the course's files")
def test_no_file_of_the_course_is_left_out():
    """If this fails for a new kind of file, admit it in ``hosted/contents.py``."""
    listed = subprocess.check_output(["git", "ls-files", *FOLDERS], cwd=ROOT, text=True)
    homes = {"lecture_lib": "", "exercises": "lecture_lib/problems/"}
    tracked = [name for name in listed.splitlines() if (ROOT / name).exists()]
    wanted = {homes.get(name.split("/")[0], "lecture_lib/classroom/") + name for name in tracked}
    assert wanted and not wanted - set(zipfile.ZipFile(io.BytesIO(course_wheel()[1])).namelist())
