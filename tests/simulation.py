"""What the tests of coverage and of size share."""

import numpy as np
import pytest


def near(rate, repeats):
    """A share of so many repeats lies this close to its true rate in all but 3 runs of 1000."""
    return pytest.approx(rate, abs=3 * np.sqrt(rate * (1 - rate) / repeats))


def assert_intervals_cover(found, errors, truth):
    """Each row is one repeat. The 95% intervals cover, and the errors match the real spread."""
    found, errors, repeats = np.array(found), np.array(errors), len(found)
    assert np.mean(np.abs(found - truth) < 1.96 * errors, axis=0) == near(0.95, repeats)
    spread = pytest.approx(found.std(axis=0), rel=3 / np.sqrt(2 * repeats))
    assert np.sqrt(np.mean(errors**2, axis=0)) == spread
