"""A DataFrame may stand in for a file."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from lecture_lib.data.reading import (
    DroppedRowsWarning,
    MissingCodeWarning,
    read_columns,
    read_pairs,
)

pytestmark = pytest.mark.filterwarnings("error")

FRAME = pd.DataFrame(
    {
        "day": pd.date_range("2024-01-01", periods=4),
        "Wind": [5.5, np.nan, 7.5, 6.5],
        "count": pd.array([1, 2, None, 4], dtype="Int64"),
        "price": ["$1,200.50", "3", "4", 5],
        "calm": [True, False, True, True],
    },
    index=list("abcd"),
)


def test_incomplete_rows_are_dropped_and_the_frame_is_left_alone():
    before = FRAME.copy()
    with pytest.warns(DroppedRowsWarning, match=r"2 rows with a missing value \(rows 2, 3\)") as w:
        assert read_columns(FRAME).tolist() == [[5.5, 1, 1200.5], [6.5, 4, 5]]
    assert w[0].filename == __file__
    with pytest.warns(DroppedRowsWarning, match=r"marked 7.5 \(rows 2, 3\)"):
        assert read_pairs(FRAME, ("wind", "price"), missing=7.5, rows=(2, 4)).tolist() == [[6.5, 5]]
    pd.testing.assert_frame_equal(FRAME, before)


def test_codes_in_single_precision():
    frame = pd.DataFrame({"x": [1, -99.99, 3], "y": [4, 5, 6]}, dtype="float32")
    with pytest.warns(MissingCodeWarning, match=r"missing=\{'x': \[-99.99\]\}"):
        assert len(read_pairs(frame)) == 3
    with pytest.warns(DroppedRowsWarning):
        assert read_pairs(frame, missing=-99.99).tolist() == [[1, 4], [3, 6]]


def test_labels_that_are_not_text():
    assert read_pairs(pd.DataFrame([[1, 2, 3]]), (2, 0)).tolist() == [[3, 1]]
    numbered = pd.DataFrame([[5, 6, 7]], columns=[1, 2, 3])
    with pytest.raises(ValueError, match=r"labels or positions.*columns=\('1', '2'\)"):
        read_pairs(numbered, (1, 2))
    assert read_pairs(numbered, ("1", "2")).tolist() == [[5, 6]]
    nested = pd.DataFrame([[5, 6]], columns=pd.MultiIndex.from_product([["Close"], ["A", "B"]]))
    assert read_pairs(nested, ("Close B", "Close A")).tolist() == [[6, 5]]


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (FRAME, {}, "3 columns hold numbers"),
        (FRAME, {"columns": ("day", "wind")}, "a date"),
        (FRAME, {"columns": ("calm", "wind")}, "'True' is not a number"),
        (FRAME, {"columns": ("gust", "wind")}, "no column is called 'gust'"),
        (FRAME, {"header": True}, "header= is for files"),
        (FRAME.iloc[:0], {}, "no rows"),
        (pd.DataFrame({"x": [1, np.inf], "y": [1, 2]}), {}, "row 2, column 'x': 'inf'"),
    ],
)
def test_refused(frame, options, message):
    with pytest.raises(ValueError, match=message):
        read_pairs(frame, **options)


def test_reading_text_loads_no_heavy_package():
    code = (
        "import sys, lecture_lib; lecture_lib.read_pairs(b'x,y\\n1,2')\n"
        "print({'pandas', 'matplotlib', 'openpyxl', 'python_calamine'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
