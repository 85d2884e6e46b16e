"""The install cell with the real pip, on a bare host, with made-up packages and no index."""

import os
import shutil
import subprocess
import sys
import venv
from importlib.metadata import distribution

import pytest
from classes import zip_of
from hosts import served
from lessons import ROOT

from lecture_lib.classroom.hosted import with_install_cell
from lecture_lib.classroom.hosted.address import WHEEL_PATH
from lecture_lib.classroom.hosted.cell import INSTALLER
from lecture_lib.problems.source import text_of


def about(name, version, needs=(), python=">=3.11"):
    lines = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}"]
    return "\n".join(
        [*lines, f"Requires-Python: {python}", *(f"Requires-Dist: {n}" for n in needs)]
    )


def wheel(name, version, needs=(), files=None, **options):
    info = f"{name}-{version}.dist-info"
    return zip_of(
        {
            f"{info}/METADATA": about(name, version, needs, **options),
            f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
            f"{info}/RECORD": "",
            **(files or {}),
        }
    )


class Host:
    """A Python that has pip and version 1.0 of a package "base", of which 2.0 is on offer."""

    def __init__(self, folder, address, tools):
        self.folder, self.address, self.tools = folder, address, tools
        venv.create(folder / "env", symlinks=sys.platform != "win32")
        self.python = shutil.which("python", path=str(next(folder.glob("env/[bS]*"))))
        (self.packages,) = folder.glob("env/[lL]ib/**/site-packages")
        (folder / "downloads").mkdir()
        self.has("base", "1.0")
        self.offer("base", "2.0")

    def has(self, name, version):
        info = self.packages / f"{name}-{version}.dist-info"
        info.mkdir()
        (info / "METADATA").write_text(about(name, version))
        (info / "RECORD").touch()

    def offer(self, name, version, *needs):
        path = self.folder / f"{name}-{version}-py3-none-any.whl"
        path.write_bytes(wheel(name, version, needs))

    def publish(self, *needs, version="0.1.0", **options):
        files = {"lecture_lib/__init__.py": "", INSTALLER: (ROOT / INSTALLER).read_bytes()}
        content = wheel("copula_course", version, needs, files, **options)
        (self.folder / WHEEL_PATH).write_bytes(content)

    def run(self):
        """Run the cell and then an import. Return the last line that they wrote."""
        cell = text_of(with_install_cell({"cells": []}, self.address)["cells"][0])
        settings = {k: v for k, v in os.environ.items() if not k.startswith("PIP_")}
        settings |= {"PIP_NO_INDEX": "1", "PIP_FIND_LINKS": self.folder.as_uri()}
        settings |= {"PIP_CONFIG_FILE": os.devnull, "PYTHONPATH": str(self.tools)}
        command = [self.python, "-c", f"{cell}\nimport lecture_lib"]
        run = subprocess.run(command, cwd=self.folder, env=settings, capture_output=True, text=True)
        return (run.stderr if run.returncode else run.stdout).strip().rpartition("\n")[2]

    def stock(self):
        return {path.stem for path in self.packages.glob("*.dist-info")}


@pytest.fixture(scope="module")
def tools(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tools")
    for name in "pip", "packaging":  # importing pip would break a later import of setuptools
        shutil.copytree(distribution(name).locate_file(name), folder / name)
    return folder


@pytest.fixture
def host(tmp_path, tools):
    with served(tmp_path) as (address, _):
        yield Host(tmp_path, address, tools)


def test_only_what_is_missing_is_installed_in_a_version_that_suits_the_host(host):
    host.has("of_the_system", "1.1build1")
    host.offer("more", "1.0", "base>=1")
    host.offer("more", "2.0", "base>=2")
    host.publish("Base>=1", "more", "jupyterlab>=4", "sphinx; extra == 'classroom'", version="7.0")
    assert host.run().startswith("The course is installed")
    assert host.stock() == {"base-1.0", "of_the_system-1.1build1", "more-1.0", "copula_course-7.0"}
    (host.folder / WHEEL_PATH).unlink()
    assert host.run() == ""


def test_no_package_is_replaced_for_another_and_the_cell_can_be_run_again(host):
    host.publish("more")
    assert "pip could not install more. Its own words are above" in host.run()
    host.offer("more", "2.0", "base>=2")
    assert "That would replace a package of this host's" in host.run()
    assert host.stock() == {"base-1.0"}
    host.offer("more", "1.0")
    assert host.run().startswith("The course is installed")


def test_a_host_that_is_too_old_is_told_so_and_left_alone(host):
    host.offer("more", "1.0")
    host.publish("base>=2", "more", python=">=9")
    said = host.run()
    assert "too old for the course, which needs Python>=9 (here 3." in said
    assert "base>=2 (here 1.0)" in said and host.stock() == {"base-1.0"}


def test_a_host_without_pip_is_told_so(host, tmp_path):
    host.tools = shutil.copytree(host.tools / "packaging", tmp_path / "few/packaging").parent
    host.publish()
    assert "This Python has no pip" in host.run()


def test_a_site_without_the_wheel_or_with_a_login_page_is_named(host):
    start = f"OSError: Could not fetch the course from {host.address}{WHEEL_PATH} ("
    assert host.run().startswith(f"{start}HTTP Error 404")
    (host.folder / WHEEL_PATH).write_text("<h1>Please log in</h1>")
    assert host.run().startswith(f"{start}File is not a zip file")


def test_a_site_that_is_down_is_named(host, tmp_path):
    with served(tmp_path) as (host.address, _):
        pass
    said = host.run()
    assert f"Could not fetch the course from {host.address}" in said and "refused" in said
