"""The lowest versions that pyproject.toml declares, as pins, or a check that they are installed."""

import argparse
import re
import sys
import tomllib
from importlib.metadata import version
from pathlib import Path

PROJECT = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))


def floors(extras: list[str]) -> dict[str, str]:
    """Each package's floor. That of an extra replaces that of the course itself."""
    project, found = PROJECT["project"], {}
    optional = [line for extra in extras for line in project["optional-dependencies"][extra]]
    for line in [*project["dependencies"], *optional]:
        if not (parts := re.match(r"([\w.-]+)>=([\d.]+)(,|$)", line)):
            sys.exit(f"pyproject.toml: write {line!r} as name>=version, so that it can be tested")
        found[parts[1]] = parts[2]
    return found


def same(first: str, second: str) -> bool:
    """Are two versions equal, as 3.10 and 3.10.0 are?"""
    return re.sub(r"(\.0)+$", "", first) == re.sub(r"(\.0)+$", "", second)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["python", "pins", "check"])
    parser.add_argument("extras", nargs="*")
    options = parser.parse_args()
    wanted = floors(options.extras)
    if options.action == "python":
        print(PROJECT["project"]["requires-python"].removeprefix(">="))
    elif options.action == "pins":
        print("\n".join(f"{name}=={floor}" for name, floor in wanted.items()))
    else:
        for name, floor in wanted.items():
            if not same(version(name), floor):
                sys.exit(f"{name} is at {version(name)}, and its floor is {floor}")
        print("At their floors:", ", ".join(f"{name} {floor}" for name, floor in wanted.items()))


if __name__ == "__main__":
    main()
