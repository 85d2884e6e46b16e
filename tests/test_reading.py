"""read_pairs gives the numbers of the clean file, or says what is wrong."""

import io
import zipfile

import pytest
from matplotlib import cbook

from lecture_lib.data.reading import (
    DroppedRowsWarning,
    loading,
    read_columns,
    read_pairs,
    splitting,
)

pytestmark = pytest.mark.filterwarnings("error")

PAIRS = [[1234.5, 0.12], [-20.0, 0.5], [300.0, 0.075]]
CLEAN = "loss,share\n1234.5,0.12\n-20,0.5\n300,0.075\n"
BODY = CLEAN.partition("\n")[2]


def read(text, *args, **options):
    return read_pairs(text.encode(), *args, **options).tolist()


FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", " "),
    "padded": CLEAN.replace(",", " , "),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "blank rows": CLEAN.replace("\n", "\n\n,\n"),
    "trailing delimiter": "loss,share\n" + BODY.replace("\n", ",\n"),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "spaces and commas": CLEAN.replace(",", " ").replace(".", ","),
    "declared": "sep=:\n" + CLEAN.replace(",", ":"),
    "title": "Claims, Florida\nYear,2024\n\n" + CLEAN,
    "title with numbers": "Claims of 2020 and 2021\n" + CLEAN.replace(",", " "),
    "lined up with tabs": "loss\t\tshare\n1234.5\t0.12\n-20\t\t0.5\n300\t\t0.075",
    "hashed labels": "id,loss,share\n#a,1234.5,0.12\n#b,-20,0.5\n#3,300,0.075",
    "comment": "# 1, 2, 3\n" + CLEAN,
    "capitals": " LOSS , Share\n" + BODY,
    "savetxt": "# " + CLEAN.replace(",", " "),
    "pandas": ",loss,share\n0,1234.5,0.12\n1,-20,0.5\n2,300,0.075",
    "write.table": '"loss" "share"\n"1" 1234.5 0.12\n"2" -20 0.5\n"3" 300 0.075',
    "printed": "     loss  share\n0  1234.5  0.120\n1   -20.0  0.500\n5   300.0  0.075",
    "aligned": "Top 3\ncity       loss     share\n-----      ----     -----\n"
    "New York   1 234.5  12 %\nRome       -20      50 %\n           300      7.5 %",
    "dates and notes": 'day,loss,share,note\n1/2/24,1234.5,0.12,"a,\nb"\n'
    "2.2.2024,-20,0.5\n3 Feb 2024,300,0.075,c",
    "accounting": 'loss,share\n"$1,234.50",12%\n($20.00),50%\n$300.00,7.5%',
}


@pytest.mark.parametrize("columns", [None, ("Loss ", "SHARE")])
@pytest.mark.parametrize("form", FORMS)
def test_forms(form, columns):
    assert read(FORMS[form], columns) == PAIRS


@pytest.mark.parametrize("above", ["", "Claims\n", "# a, b, c\n"])
def test_no_header(above):
    assert read(above + BODY) == PAIRS
    assert read(above + BODY, (1, 0)) == [pair[::-1] for pair in PAIRS]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251"]
)
def test_encodings(encoding):
    assert read_pairs(f"Убыток,Доля\n{BODY}".encode(encoding), ("убыток", "доля")).tolist() == PAIRS


def test_sources(tmp_path):
    path = tmp_path / "claims.xlsx"
    path.write_text(CLEAN)
    content = path.read_bytes()
    for given in (path, str(path), io.BytesIO(content), memoryview(content)):
        assert read_pairs(given).tolist() == PAIRS
    with pytest.raises(ValueError, match="opened with 'rb'"):
        read_pairs(io.StringIO(CLEAN))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *[(t, 1234.5) for t in ("1,234.5", "1.234,5", "1'234.5", "1\u202f234,5 €", "CHF 1’234.50")],
        *[(t, -12.5) for t in ("−12.5", "(12.5)", "12.5-", "-$12.5", "$ (12.50)", "-1,25E+01")],
        ("12,34,567", 1234567),
        ("1.234.567", 1234567),
        ("１２．５", 12.5),
        ("0,125", 0.125),
        ("1.1%", 0.011),
        ("$ -", 0),
    ],
)
def test_spellings(text, value):
    assert read(f"x;y\n{text};1\n2;3")[0] == [value, 1]


@pytest.mark.parametrize(
    "text", ["abc", "1,23,4", "1 2", "1_000", "inf", "1e999", "(5", "(-5)", "10²", "<5", "#DIV/0!"]
)
def test_no_number(text):
    with pytest.raises(ValueError, match=r"row 4, column 'x': .* is not a number"):
        read(f"x;y\n1;2\n\n{text};3\n4;5")


@pytest.mark.parametrize(
    ("text", "message", "options", "first"),
    [
        ("x;y\n1.234;5", "row 2, column 'x'.*decimal=", {"decimal": ","}, [1234, 5]),
        ('x,y\n"1,234",5', "decimal=", {"decimal": "."}, [1234, 5]),
        ("1,234 567,891", "delimiter=", {"delimiter": " ", "decimal": "."}, [1234, 567891]),
        ("state,2019,2020\nOhio,5,6", "header=", {"header": True}, [5, 6]),
        ("0,1\n5,6", "header=", {"header": False}, [0, 1]),
        ("a,b,c\n1,2,3", r"columns=\('a', 'b'\)", {"columns": ("c", "a")}, [3, 1]),
        ("id,x,y\n1,2,3 kg", "3 columns", {"columns": (0, 1)}, [1, 2]),
    ],
)
def test_ambiguity_names_its_option(text, message, options, first):
    with pytest.raises(ValueError, match=message):
        read(text)
    assert read(text, **options)[0] == first


def test_decimal_mark_from_context():
    assert read("x;y\n1.234;0,5") == [[1234, 0.5]]
    assert read("x,y\n1.234,5") == [[1.234, 5]]
    assert read('x,y\n"$1,234",5') == [[1234, 5]]


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("", None, "empty"),
        ("x\n1\n2", None, "only one column holds numbers, 'x'"),
        ("1:2\n3:4", None, "found no numbers.*delimiter="),
        ("x,y\n", ("x", "y"), "no data"),
        ("x,y\n1,\n,2", ("x", "y"), "none of the 2"),
        (",y\n0,5\n1,6", None, "only one column holds numbers, 'y'"),
        ("loss\n1,5\n2,75", None, "header="),
        ("1,abc\n2,3\n4,5", None, "row 1, column 1"),
        ("x,y\n1,2\n1,234,5", None, "row 3 has 3"),
        ("x,y\n7,5,3\n2,5,4", None, "row 2 has 3"),
        ("x,y,z\n1,2,3\n4,6", (0, 1), "row 3 has 2"),
        ("x y z\n1 2 3\n4 6\n7 8 9", (0, 1), "row 3 has 2"),
        ("x;y\n1.5;2\n2,5;3", None, "one decimal mark"),
        ('x,y,z\n1,2,"a\n3,4,b\n5,6,c', None, "row 2.*quote"),
        ("x,x,y\n1,2,3", ("x", "y"), "all called"),
        ("ab,Ab,y\n1,2,3", ("AB", "y"), "all called"),
        (CLEAN, ("loss", "alae"), "no column is called 'alae'"),
        (BODY, ("x", "y"), "no header"),
        (CLEAN, (0, 2), "from 0 to 1"),
        *[(CLEAN, bad, "columns must be") for bad in ("xy", 1, (0, 0), (0, "y"), (-1, 0))],
    ],
)
def test_refused(text, columns, message):
    with pytest.raises(ValueError, match=message):
        read(text, columns)


@pytest.mark.parametrize("option", ["decimal", "delimiter", "encoding", "header", "rows", "totals"])
def test_bad_option(option):
    with pytest.raises(ValueError, match=f"{option} must be"):
        read(CLEAN, **{option: "nonsense"})


def test_missing_values_are_counted():
    text = "x,y\nNA,NA\n1,2\n3,\n#N/A,4\n5\n6,nan\n7,8"
    with pytest.warns(DroppedRowsWarning, match=r"5 rows .* \(rows 2, 4, 5, 6, 7\)") as caught:
        assert read(text) == [[1, 2], [7, 8]]
    assert caught[0].filename == __file__


def test_gap_in_aligned_text():
    with pytest.warns(DroppedRowsWarning, match="1 row"):
        assert read("a   b   c\n1   2   3\n    5   6\n7       9", ("b", "c")) == [[2, 3], [5, 6]]


@pytest.mark.parametrize(
    "footer", ["Total,9,9", "Mean,2,4", ",15,30", "Source: NOAA", "# end", "```"]
)
def test_footers(footer):
    text = "name,x,y\n" + "".join(f"a,{i},{2 * i}\n" for i in range(6)) + footer
    with pytest.warns(DroppedRowsWarning, match=r"totals or notes \(row 8\)"):
        assert len(read(text)) == 6


def test_stocks():
    with pytest.warns(DroppedRowsWarning, match="133 rows"):
        pairs = read_pairs(cbook.get_sample_data("Stocks.csv", asfileobj=False), ("IBM", "MSFT"))
    assert pairs.shape == (391, 2)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\xd0\xcf\x11\xe0", "damaged"),
        (b"<html><table><tr><td>1</td><td>2</td></tr>", "web page"),
        (b"PK\x03\x04", "damaged"),
        (b"\x89PNG\0\0\1", "not text"),
    ],
)
def test_other_formats(content, message):
    with pytest.raises(ValueError, match=message):
        read_pairs(content)


def test_limits(tmp_path):
    path = tmp_path / "large"
    with path.open("wb") as file:
        file.truncate(loading.MAX_BYTES + 1)
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("sheet.xml", "")
        archive.getinfo("sheet.xml").file_size = loading.MAX_BYTES + 1
    for given, unit in [
        (path, "bytes;"),
        (packed.getvalue(), "bytes once unpacked"),
        (b"1,2\n" * (loading.MAX_ROWS + 1), "rows"),
    ]:
        with pytest.raises(ValueError, match=rf"over the limit of [\d,]+ {unit}"):
            read_pairs(given)


@pytest.mark.parametrize(
    ("line", "delimiter"),
    [("1 2 3", " "), ("1\t 2   3", " "), ('"a b" 2 3', " "), ("a b  2  3", "  ")],
)
def test_aligned_cells_are_counted_before_they_are_split(monkeypatch, line, delimiter):
    monkeypatch.setattr(splitting, "MAX_CELLS", 30)
    monkeypatch.setattr(splitting, "CHUNK", 25)
    options = {"columns": (1, 2), "delimiter": delimiter, "header": False}
    assert read(f"{line}\n" * 10, **options) == [[2, 3]] * 10
    monkeypatch.delattr(splitting, "_split_aligned")
    with pytest.raises(ValueError, match="limit of 30 cells"):
        read(f"{line}\n" * 11, **options)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        (None, [[1, 2, 3], [4, 5, 6]]),
        (("C", "a", "b"), [[3, 1, 2], [6, 4, 5]]),
        ([3, 1], [[3, 1], [6, 4]]),
        ("b", [[2], [5]]),
    ],
)
def test_any_number_of_columns(columns, expected):
    assert read_columns(b"site,a,b,c\nA,1,2,3\nB,4,5,6", columns).tolist() == expected


def test_one_column():
    for text in b"DATE,VIX\n2024-01-02,13.2\n2024-01-03,14", b"VIX\n13.2\n14", b"13.2\n14":
        with pytest.raises(ValueError, match=r"only one column holds numbers.*read_columns"):
            read_pairs(text)
        assert read_columns(text).tolist() == [[13.2], [14]]
    assert read_columns(b"loss\n1,5\n2,75", delimiter=";").tolist() == [[1.5], [2.75]]
    with pytest.raises(ValueError, match="read_columns takes any number"):
        read("a,b,c\n1,2,3", ("a", "b", "c"))


def test_names_that_differ_in_case_alone():
    assert read("MM,mm,y\n1,2,3", ("mm", "MM")) == [[2, 1]]


@pytest.mark.parametrize(
    "options",
    [
        *[{"rows": rows} for rows in [(0, 2), (3, 2), (1,), 2, (1.5, 3), (True, 3), range(2)]],
        *[{"missing": missing} for missing in [[None], True, [[1]], b"NA", {1.5: 9}]],
        *[{"suffixes": suffixes} for suffixes in [5, [""], {"K": "1000"}]],
        {"header": 0},
    ],
)
def test_malformed_option(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must"):
        read(CLEAN, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rows": (9, None)}, "are empty"),
        ({"header": 9}, "empty row"),
        ({"missing": {"los": 99}}, "no column is called 'los'"),
        ({"missing": {2: 99}}, "no column has that position"),
    ],
)
def test_option_that_does_not_fit_the_file(options, message):
    with pytest.raises(ValueError, match=message):
        read(CLEAN, **options)
