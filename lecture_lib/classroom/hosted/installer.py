"""Install the course into a running kernel, and leave every package of the host as it is.

A notebook's first cell reads this file out of the wheel, and runs it with the wheel's bytes under
the name ``WHEEL``. So it imports nothing of the course's, and even a Python that is too old for the
course must be able to run it as far as the message that says so.
"""

from __future__ import annotations

import email
import importlib.metadata
import importlib.util
import io
import os
import platform
import re
import site
import subprocess
import sys
import tempfile
import zipfile
from email.message import Message
from pathlib import Path

# Both Jupyter's kernel and matplotlib depend on this package, so every host has it.
from packaging.requirements import InvalidRequirement, Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

# The host shows the notebook in its own way, and a second front end could only disturb it.
NOT_ON_A_HOST = {"jupyterlab"}


def install(wheel: bytes) -> None:
    """Install the wheel and what it lacks. Raise ``RuntimeError`` with the reason if that fails."""
    about, present = _metadata(wheel), installed()
    missing = lacking(about, present)
    names = ", ".join(need.name for need in missing)
    print(f"Installing the course{', with ' if names else ''}{names} ...", flush=True)
    with tempfile.TemporaryDirectory(prefix="copula-") as scratch:
        if missing:
            pins = Path(scratch, "present.txt")
            pins.write_text("\n".join(_pins(present)), encoding="utf-8")
            _pip(names, "--prefer-binary", "--constraint", str(pins), *map(str, missing))
        # The course comes last, so that the cell tries again after any failure.
        path = Path(scratch, f"copula_course-{about['Version']}-py3-none-any.whl")
        path.write_bytes(wheel)
        _pip("the course", "--no-deps", "--no-index", str(path))
    _make_importable()
    print("The course is installed. Go on with the next cell.")


def installed() -> dict[str, str]:
    """The version of each package. Of two with one name, the one that an import finds counts."""
    found: dict[str, str] = {}
    for package in importlib.metadata.distributions():
        about = package.metadata
        if about and "Name" in about and "Version" in about:
            found.setdefault(canonicalize_name(about["Name"]), about["Version"])
    return found


def lacking(about: Message, present: dict[str, str]) -> list[Requirement]:
    """The requirements that the host lacks. Raise ``RuntimeError`` if what it has is too old."""
    missing, unfit = [], []
    python = platform.python_version().rstrip("+")
    if not SpecifierSet(about["Requires-Python"]).contains(python, prereleases=True):
        unfit.append(f"Python{about['Requires-Python']} (here {python})")
    for need in map(Requirement, about.get_all("Requires-Dist", [])):
        name = canonicalize_name(need.name)
        if name in NOT_ON_A_HOST or (need.marker and not need.marker.evaluate({"extra": ""})):
            continue
        if name not in present:
            missing.append(need)
        elif not need.specifier.contains(present[name], prereleases=True):
            unfit.append(f"{need.name}{need.specifier} (here {present[name]})")
    if unfit:
        raise RuntimeError(
            f"This host is too old for the course, which needs {', '.join(unfit)}. Nothing was "
            "changed. Choose a newer runtime, or upgrade those yourself and restart the kernel."
        )
    return missing


def _metadata(wheel: bytes) -> Message:
    with zipfile.ZipFile(io.BytesIO(wheel)) as archive:
        (name,) = (name for name in archive.namelist() if name.endswith(".dist-info/METADATA"))
        return email.message_from_bytes(archive.read(name))


def _pins(present: dict[str, str]) -> list[str]:
    """Constraints that hold each package at its version, less those that pip could not read."""
    pins = []
    for name, version in present.items():
        try:
            pins.append(str(Requirement(f"{name}=={version}")))
        except InvalidRequirement:  # a system's own packages may have versions like 1.1build1
            continue
    return pins


def _pip(what: str, *arguments: str) -> None:
    quiet = ["--no-input", "--disable-pip-version-check", "--progress-bar", "off"]
    run = subprocess.run(
        [sys.executable, "-m", "pip", "install", *quiet, *arguments],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    )
    if run.returncode:
        said = "\n".join(run.stdout.strip().splitlines()[-25:])
        print(said, file=sys.stderr, flush=True)
        reason = "Its own words are above. If the connection failed, run this cell again."
        if re.search("ResolutionImpossible|conflicting dependencies", run.stdout):
            reason = "That would replace a package of this host's, which may be too old: see above."
        if "No module named pip" in run.stdout:
            reason = "This Python has no pip. The site's page Installing has other ways."
        raise RuntimeError(f"pip could not install {what}. {reason}")


def _make_importable() -> None:
    """Spare the kernel a restart, even if pip has only now made the user's own folder."""
    own = site.getusersitepackages()
    if site.ENABLE_USER_SITE and os.path.isdir(own) and own not in sys.path:
        site.addsitedir(own)
    importlib.invalidate_caches()
    if importlib.util.find_spec("lecture_lib") is None:
        raise RuntimeError(
            "pip installed the course where this kernel does not look. Restart the kernel; "
            "if that does not help, see where `pip config list` sends packages."
        )


if "WHEEL" in globals():
    install(globals()["WHEEL"])
