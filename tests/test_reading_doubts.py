"""A layout that allows two readings is reported, and the advice gives either of them."""

import ast
import re
import warnings

import numpy as np
import pandas as pd
import pytest

from lecture_lib.data.reading import MissingCodeWarning, read_columns, read_pairs

OPTION = re.compile(r"(\w+)=(\(.*?\)|\{.*?\}|True|False|\d+)")
PAIRS = [[3, 4], [5, 7], [8, 6]]
BARE = "3,4\n5,7\n8,6\n"
NAMED = "A,3,4\nB,5,7\nC,8,6\n"
DATED = "2020-01-01,3,4\n2020-01-02,5,7\n2020-01-03,8,6\n"


def read(text, category=UserWarning, **options):
    """The rows, and the text of the warnings of exactly one category."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        rows = read_columns(text.encode(), **options).tolist()
    return rows, "\n".join(str(note.message) for note in caught if note.category is category)


def advised(message):
    return [{name: ast.literal_eval(value)} for name, value in OPTION.findall(str(message))]


@pytest.mark.parametrize(
    ("text", "options", "named"),
    [
        ("Firm,10,20\n" + NAMED, {}, "'Firm, 10, 20'"),
        ("Sales\nFirm,20,10\n" + NAMED, {"columns": (1, 2)}, "row 2"),
        ("Fund,5%,95%\n" + NAMED, {}, "5%"),
        ("Sensor,0.5,1.5\n" + NAMED, {}, "Sensor"),
        ("x,y\nbroken,refused\n" + BARE, {}, "'broken, refused'"),
        ("g,x,y\n,1000,1000\n" + NAMED, {}, "1000"),
        ("g,x,y\nCode,101,102\n" + NAMED, {}, "Code"),
        ("g,x,y\n1,2,3\n" + NAMED, {"columns": ("x", "y")}, "'1, 2, 3'"),
        ("day,x,y\nGain,1.5,2.5\nOffset,0,0\n" + DATED, {}, "Gain"),
        ("day,x,y\n" + DATED + "day,7203,6758\n2020-01-01,30,40", {}, "7203"),
        ("g,x,y\n" + NAMED + "\nAnnual\n" + "2019,30,40\n" * 4, {"columns": (1, 2)}, "Annual"),
        ("2019,2020\n" + BARE + "\n2021,2022\n30,40", {"header": True}, "2021"),
        (",10,20\n" + NAMED + "\n,30,40\nA,1,2", {"header": True}, "row 6"),
        ("# site A\n" + BARE + "\n# site B\n30,40", {}, "site B"),
        ("day,x,y\n" + DATED + "Mean,5.3,5.7\nSkew,0.1,0.2", {}, "Mean"),
    ],
)
def test_either_option_settles_a_doubt(text, options, named):
    rows, said = read(text, **options)
    assert named in said
    other, same = advised(said)
    assert read(text, **options | other) == (PAIRS, "")
    assert read(text, **options | same) == (rows, "")


def test_row_names_beside_one_column():
    text = '"x"\n"1" 3\n"2" 5\n"3" 8'
    assert read(text, **advised(read(text)[1])[0]) == ([[3], [5], [8]], "")


@pytest.mark.parametrize(
    "text",
    [
        BARE,
        NAMED,
        DATED,
        "red,3,4\nblue,5,7\nred,8,6",
        "Claims\nx,y\n" + BARE,
        "x,y\n3,4\n\n5,7\n# checked\n8,6\n\nSource: made up",
        "name,x,y\nAnn,3,4\nMax,5,7\nBob,8,6",
        '# made by R\n"x" "y"\n"1" 3 4\n"2" 5 7\n"3" 8 6',
        "g,x,y\n,$000,$000\n" + NAMED,
        "time,x,y\nUTC,1e-3,1\n" + DATED,
        "day,x,y\nLatitude,52.1,50.3\nRoughness,2,3\n" + DATED,
    ],
)
def test_no_doubt(text):
    assert read(text) == (PAIRS, "")


def test_a_word_above_dates_may_label_data():
    assert read("day,x,y\nBaseline,1,2\n" + DATED)[0] == [[1, 2], *PAIRS]


def test_dropped_labels_that_hold_numbers_can_be_kept():
    text = "day,x,y\nDepth,10,50\n" + DATED
    with pytest.warns(UserWarning, match="units or labels") as caught:
        assert read_pairs(text.encode()).tolist() == PAIRS
    assert read(text, **advised(caught[0].message)[0]) == ([[10, 50], *PAIRS], "")


def test_a_name_of_two_rows():
    text = "Price,Close,Close\nTicker,AAA,BBB\nDate,,\n" + DATED
    assert read(text, columns=("close bbb", "Close AAA"))[0] == [row[::-1] for row in PAIRS]


@pytest.mark.parametrize(
    ("text", "columns", "count"),
    [
        ("x,y\n" + DATED, None, 3),
        ("y x\n7 4 3\n12 7 5\n2 6 8", ("x", "y"), 3),
        ('"10" "20"\n"a" 3 4\n"b" 5 7\n"c" 8 6', None, 1),
        ("Area,0-14,65+\n" + NAMED, None, 1),
        ("g,x,y\n,10 m,50 m\n" + NAMED, None, 1),
        (",Lo 30,2\n" + NAMED + "\nCounts\n,Lo 30,2\nA,1,1", None, 1),
    ],
)
def test_the_first_advice_of_a_refusal_works(text, columns, count):
    with pytest.raises(ValueError) as caught:
        read(text, columns=columns)
    options = {"columns": columns}
    for option in advised(caught.value)[:count]:
        options |= option
    assert read(text, **options) == (PAIRS, "")


@pytest.mark.parametrize(
    "codes", ["98 99", "997 998", "-77 -88", "-7999 6999", "-666666666", "32767", "1e20", "-3.4e38"]
)
def test_codes_of_surveys_loggers_and_grids(codes):
    text = "x,y\n" + BARE + "".join(f"1,{code}\n" for code in codes.split())
    said = read(text, MissingCodeWarning)[1]
    assert read(text, MissingCodeWarning, **advised(said)[0]) == (PAIRS, "")


def test_huge_data_are_not_codes():
    assert read("x,y\n1,5e18\n2,3e20\n3,6e24", MissingCodeWarning)[1] == ""


def test_a_fill_value_in_single_precision():
    frame = pd.DataFrame(np.float32([*PAIRS, [1, 1e20]]), columns=["x", "y"])
    with pytest.warns(UserWarning, match="dropped 1 row"):
        assert read_pairs(frame, missing=1e20).tolist() == PAIRS
