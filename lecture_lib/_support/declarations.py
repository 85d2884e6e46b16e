"""The numbers that define the members of a family, including those of a family inside it.

In ``Khoudraji(copula, a, b)`` the first argument is no number. If a caller sets it to a family,
such as ``copula=Frank``, then Frank's θ counts as a parameter beside a and b.
"""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any


def inner_name(family: Any, slot: str, name: str) -> str:
    """What ``family`` calls the parameter ``name`` of the copula in its field ``slot``."""
    return f"{slot}_{name}" if name in {f.name for f in fields(family)} else name


def slots(family: Any) -> list[str]:
    """The fields of ``family`` that hold something other than a number."""
    return [f.name for f in fields(family) if "range" not in f.metadata]


def declarations(family: Any, settings: Mapping[str, Any]) -> dict[str, Mapping[str, Any]]:
    """What ``parameter`` declared of each number, by name; those of an inner family come first."""
    found = {
        inner_name(family, slot, name): declared
        for slot in slots(family)
        if isinstance(settings.get(slot), type)
        for name, declared in declarations(settings[slot], {}).items()
    }
    return found | {f.name: f.metadata for f in fields(family) if "range" in f.metadata}


def build(family: Any, settings: Mapping[str, Any]) -> Any:
    """The member of ``family`` with these settings, named as by ``declarations``."""
    settings = dict(settings)
    for slot, inner in list(settings.items()):
        if isinstance(inner, type):
            names = declarations(inner, {})
            settings[slot] = inner(**{k: settings.pop(inner_name(family, slot, k)) for k in names})
    return family(**settings)
