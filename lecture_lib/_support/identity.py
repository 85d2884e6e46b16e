"""What makes two copulas equal, whether their class is a dataclass or not."""

from dataclasses import fields
from functools import cached_property
from inspect import ismemberdescriptor
from typing import Any

import numpy as np


def defining_values(thing: Any) -> dict[str, Any]:
    """A dataclass's fields or, for a class with an ``__init__`` of its own, its attributes."""
    kind = type(thing)
    if has_own_init(kind):
        cached = {name for name in dir(kind) if isinstance(getattr(kind, name), cached_property)}
        slots = [name for name in dir(kind) if ismemberdescriptor(getattr(kind, name))]
        values = vars(thing) | {name: getattr(thing, name, None) for name in slots}
        return {name: value for name, value in values.items() if name not in cached}
    return {field.name: getattr(thing, field.name) for field in fields(thing) if field.compare}


def has_own_init(kind: type) -> bool:
    """Is the ``__init__`` of this class written by hand, and not made by ``dataclass``?"""
    init = vars(next(base for base in kind.__mro__ if "__init__" in vars(base)))
    return not getattr(init.get("__dataclass_params__"), "init", False)


def same(one: Any, other: Any) -> bool:
    """Are these of one class, with equal defining values?"""
    if type(one) is not type(other):
        return False
    ours, theirs = defining_values(one), defining_values(other)
    return ours.keys() == theirs.keys() and all(
        np.array_equal(value, theirs[name])
        if isinstance(value, np.ndarray)
        else value == theirs[name]
        for name, value in ours.items()
    )
