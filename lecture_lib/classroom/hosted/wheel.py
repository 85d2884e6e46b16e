"""Pack the course as a wheel, with no build tool and no network."""

import base64
import hashlib
import io
import tomllib
import zipfile
from importlib.metadata import distribution
from typing import Any

from packaging.requirements import Requirement

from .address import WHEEL_PATH
from .contents import PACKAGE, course_files

NAME = "copula-course"
WHEEL = f"Wheel-Version: 1.0\nGenerator: {NAME}\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def course_wheel() -> tuple[str, bytes]:
    """The wheel's path within the site, and its bytes.

    The path is the same in every release. The bytes depend only on the course's files and
    requirements, and not on their dates or on how the course was installed.
    """
    files = {name: path.read_bytes() for name, path in course_files().items()}
    project = _from_checkout() or _from_installation()
    info = f"copula_course-{project['version']}.dist-info"
    scripts = [f"{name} = {target}\n" for name, target in sorted(project["scripts"].items())]
    files[f"{info}/METADATA"] = _metadata(project).encode()
    files[f"{info}/WHEEL"] = WHEEL.encode()
    files[f"{info}/entry_points.txt"] = "".join(["[console_scripts]\n", *scripts]).encode()
    files[f"{info}/licenses/LICENSE"] = files["lecture_lib/classroom/LICENSE"]
    record = [f"{name},sha256={_digest(data)},{len(data)}\n" for name, data in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()

    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name, date_time=(2020, 1, 1, 0, 0, 0))
            entry.create_system, entry.external_attr = 3, 0o100644 << 16  # a plain Unix file
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return WHEEL_PATH, stream.getvalue()


def _from_checkout() -> dict[str, Any] | None:
    """The table ``project`` of a checkout, which is newer than what pip noted on installing."""
    path = PACKAGE.with_name("pyproject.toml")
    if not path.is_file():
        return None
    project = tomllib.loads(path.read_text(encoding="utf-8")).get("project", {})
    if project.get("name") != NAME:
        return None
    extras = project.get("optional-dependencies", {})
    needs = list(project["dependencies"])
    for extra, lines in extras.items():
        for line, _, marker in (line.partition(";") for line in lines):
            condition = f"({marker}) and " if marker else ""
            needs.append(f"{line}; {condition}extra == '{extra}'")
    return project | {"extras": list(extras), "needs": needs}


def _from_installation() -> dict[str, Any]:
    """The same facts, from the metadata of the installed package."""
    package = distribution(NAME)
    return {
        "version": package.version,
        "description": package.metadata["Summary"],
        "license": package.metadata["License-Expression"],
        "requires-python": package.metadata["Requires-Python"],
        "scripts": {p.name: p.value for p in package.entry_points.select(group="console_scripts")},
        "extras": package.metadata.get_all("Provides-Extra", []),
        "needs": package.requires or [],
    }


def _metadata(project: dict[str, Any]) -> str:
    needs = sorted(str(Requirement(line)) for line in project["needs"])
    fields = [
        ("Metadata-Version", "2.4"),
        ("Name", NAME),
        ("Version", project["version"]),
        ("Summary", project["description"]),
        ("License-Expression", project["license"]),
        ("License-File", "LICENSE"),
        ("Requires-Python", project["requires-python"]),
        *(("Provides-Extra", extra) for extra in sorted(project["extras"])),
        *(("Requires-Dist", need) for need in needs),
    ]
    return "".join(f"{name}: {value}\n" for name, value in fields)


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
