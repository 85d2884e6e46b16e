"""How a computation that falls short of its accuracy says so."""

from __future__ import annotations

import sys
import warnings
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array


class AccuracyWarning(UserWarning):
    """A number could not be computed to its stated accuracy. The message estimates its error."""


class TiesWarning(UserWarning):
    """So many values are equal that a result from their average ranks may mislead."""


class Estimate(NamedTuple):
    """Computed values, each with an estimate of its absolute error."""

    value: Array
    error: Array

    def checked(self, what: str, atol: Array | float = 1e-7, rtol: float = 1e-7) -> Array:
        """The values, with an ``AccuracyWarning`` if an error exceeds atol + rtol × the value."""
        with np.errstate(invalid="ignore"):
            allowed = atol + rtol * np.where(np.isfinite(self.value), np.abs(self.value), 0)
            failed = np.isnan(self.error) | (self.error > allowed)
        if np.any(failed):
            value, error = (np.broadcast_to(x, np.shape(failed))[failed][0] for x in self)
            size = f"by {error:.1g} or more" if np.isfinite(error) else "by any amount"
            warn(f"{what} could not be computed accurately: {value:.8g} may be off {size}")
        return self.value

    def total(self) -> Estimate:
        """The sum along the first axis."""
        return Estimate(self.value.sum(axis=0), self.error.sum(axis=0))


def quietly() -> warnings.catch_warnings[None]:
    """For a search, whose wild trials may be inaccurate without harm. Its result is checked."""
    return warnings.catch_warnings(action="ignore", category=AccuracyWarning)


def warn(message: str, category: type[Warning] = AccuracyWarning) -> None:
    """Warn at the caller's own line, however deep in the library the cause lies."""
    frame: Any = sys._getframe()
    level, libraries = 1, ("lecture_lib.", "functools", "contextlib", "scipy.")
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(libraries):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
