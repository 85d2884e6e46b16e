"""Files in the shape of real downloads are read rightly, or get advice that works."""

import ast
import re
import warnings

import downloads as files
import numpy as np
import pytest

from lecture_lib.data.reading import DroppedRowsWarning, MissingCodeWarning, read_pairs

OPTION = re.compile(r"(\w+)=(\(.*?\)|\{.*?\}|\[.*?\](?!')|'.'|True|False|'keep'|\d+)")
TWO = [[1.5, 2.5], [3.5, 4.5]]


def read(text, columns=None, **options):
    """The rows, and the text of the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        rows = read_pairs(text.encode(), columns, **options).tolist()
    assert {note.category for note in caught} <= {DroppedRowsWarning, MissingCodeWarning}
    return rows, "\n".join(str(note.message) for note in caught)


def advised(message, index=0):
    """An option that a message advises, exactly as it is spelled there."""
    name, value = OPTION.findall(str(message).partition("pass ")[2])[index]
    return {name: ast.literal_eval(value)}


def refusal(text, columns=None, **options):
    with pytest.raises(ValueError) as caught:
        read(text, columns, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    ("name", "columns", "rows", "said"),
    [
        ("LIVE_BUOY", ("WSPD", "WVHT"), [[5.1, 1.2], [7.3, 1.9]], "marked 'MM' (rows 3, 5)"),
        ("RIVER", ("flow", "stage"), [[150, 2.5], [350, 4.5]], "'Ice', 'Eqp', 'Ssn'"),
        ("RIVER", (3, 5), [[150, 2.5], [350, 4.5]], "labels (row 304: '5s, 15s"),
        ("ANOMALIES", ("Jan", "D-N"), [[-0.19, -0.09], [0.16, -0.08]], "'***'"),
        ("PAGED", ("Jan", "D-N"), [[-19, -9], [16, -8]], "header again (row 7)"),
        ("STATION", ("yyyy", "af"), [[2023, 4], [2023, 19], [2023, 20], [2024, 0]], "degC"),
        ("RATES", ("Y01_N.B", "Y10_N.B"), [[4.8, 3.95], [4.81, 3.91]], "'ND' (row 7)"),
        ("RATES", None, [[4.8, 3.95], [4.81, 3.91]], "Multiplier"),
        ("BANK", ("2019", "2020"), TWO, "missing value (row 7)"),
        ("NATIONAL", ("AAAA", "BBBB"), [[4.1, 250], [3.7, 270]], "rows 3, 4, 5, 6, 7"),
        ("CENTRAL", None, [[1.0919, 0.8647], [1.0956, 0.8665]], "rows 3, 4, 5"),
        ("QUOTES", ("Close", "Volume"), [[1.5, 200], [3.5, 400]], "Ticker"),
        ("QUOTES", None, [[1.5, 200], [3.5, 400]], "Ticker"),
        ("LOGGER", ("AirT", "RH"), [[3.5, 99], [4.5, 88]], "rows 3, 4"),
        ("LOGGER", (3, 4), [[3.5, 99], [4.5, 88]], "rows 3, 4"),
    ],
)
def test_read_as_it_is(name, columns, rows, said):
    found, message = read(getattr(files, name), columns)
    assert found == rows and said in message and "code" not in message


@pytest.mark.parametrize(
    ("text", "columns", "cause", "rows"),
    [
        (files.STATION, ("tmax", "sun"), "'3.2*'", [[3.2, 55], [7.7, 60.5], [12.6, 70.1]]),
        (files.EUROPE, ("2019", "2020"), "'1.5 p'", TWO),
        (files.BANK, None, "names or data", TWO),
        (files.TICKERS, ("Close", "Volume"), "{1: '7203', 2: '6758'}", TWO),
        (files.WEATHER, ("Max", "Rain"), "trace", [[38, 0.25], [35, 0.5]]),
        ("x,y\n1.5K,2.5\n3.5M,4.5", None, "factors", [[1500, 2.5], [3500000, 4.5]]),
        ("x,2019,2020,y\nA,1.5,2.5,a\nB,3.5,4.5,b", None, "names or data", TWO),
        ("Date,AAA,7203\n2024-01-04,1.5,2.5\n2024-01-05,3.5,4.5", None, "'AAA'", TWO),
        ("x,y,z\nm,s,unit\n1,1,factor\nA,B,id\n1.5,2.5,a\n3.5,4.5,b", None, "start there", TWO),
        ("x,y\nm,1\n1.5,2.5\n3.5,4.5", None, "data start there", TWO),
        ("x,y\n1.5,2.5\n3.5,4.5\na,b\n5,6", None, "table ends there", TWO),
        ("x,y\n1.5,2.5\n3.5,4.5\n\nSecond table\n5,6", None, "table ends there", TWO),
        ("x y\n1.5 2.5\n3.5 4.5\n\nTable 2\nu v\n5 6", None, "table ends there", TWO),
        ("x,y\n1.5,2.5\n3.5,4.5\n5,6,7", None, "row 4 has 3", TWO),
        ("x,y,z\n1.5,2.5,0\n3.5,4.5,0\n5,6", (0, 1), "last row", TWO),
        ("x,y\n1.5,2.5\n1,n.q.\n3.5,4.5\n<5,tbd\n2,", None, "'n.q.'", TWO),
        ("g,x,y\nTotal,1.5,2.5", None, "no data", TWO[:1]),
    ],
)
def test_the_advice_of_a_refusal_works(text, columns, cause, rows):
    message = refusal(text, columns)
    assert cause in message
    options = {"columns": columns} | advised(message)
    assert read(text, **options)[0] == rows


@pytest.mark.parametrize(
    "names",
    [
        "Date,7203,6758",
        ",7203,6758",
        "Firm,10,20",
        "Source,Made up,\nCountry,2019,2020",
        "Source,Made up\nCountry,2010,2015",
        "Prices\n\nYear,2024\nName,1,5",
    ],
)
def test_numbers_as_names_are_never_a_pair(names):
    text = f"{names}\nA,1.5,2.5\nB,3.5,4.5"
    assert advised(refusal(text)) == {"header": True}
    assert read(text, header=True) == (TWO, "")


def test_years_passed_as_positions():
    message = refusal(files.BANK, (2019, 2020), header=True)
    assert "columns=('2019', '2020')" in message


def test_header_is_binding():
    for gap, name in [
        ("A,ND,1.5\nB,ND,ND", "'ND'"),
        ("\nB,ND,ND", "'ND'"),
        ("A,lost,gone", "lost"),
    ]:
        for header in True, None, 1:
            rows, said = read(f"site,x,y\n{gap}\nC,1.5,2.5\nD,3.5,4.5", (1, 2), header=header)
            assert rows == TWO and name in said
    assert "lost" in read("x,y\nlost,gone\n1,2", header=True)[1]
    assert "'ND'" in read("x,y\nND,ND\n1,2")[1]
    assert read("9,8\n1,2", header=True) == ([[1, 2]], "")
    text = "Source,Made up,\nFirm,10,20\nA,1,2"
    assert read(text, **advised(refusal(text, header=True), 1)) == ([[1, 2]], "")


@pytest.mark.parametrize(
    "labels",
    [",kg,1000 t", ",(1),(2)", "unit,%,%", "Multiplier,1,1", "Country,2019,2020", "s,F8.2,1/s"],
)
def test_labels_under_the_header(labels):
    text = f"site,x,y\n{labels}\nA,1.5,2.5\nB,3.5,4.5"
    rows, said = read(text, ("x", "y"))
    assert rows == TWO and "units or labels (row 2" in said
    assert read(text, ("x", "y"), rows=(3, None)) == (TWO, "")


def test_a_range_below_numeric_names_loses_no_row_to_the_header():
    text = "Country,2019,2020\nA,9,9\nB,1.5,2.5\nC,3.5,4.5"
    assert "may lie above it" in refusal(text, rows=(3, 4), header=True)
    assert read(text, rows=(3, 4), header=1) == (TWO, "")


def test_rows_say_that_a_caption_is_data():
    text = "item,x,y\nScale,1.5,2.5\nB,3.5,4.5"
    assert read(text, rows=(2, None)) == (TWO, "")
    assert read("dose,x,y\nControl,1.5,2.5\n10,3.5,4.5", (1, 2)) == (TWO, "")


def test_a_point_for_thousands():
    for columns in ("Último", "Máximo"), (1, 2):
        assert "decimal=','" in refusal(files.SPANISH, columns)
    assert read(files.SPANISH, (1, 2), decimal=",")[0] == [[1250, 1310], [987, 1100]]
    assert "decimal=" in refusal("x,y\n1.250,1.010\n1.100,987")
    assert "decimal=" in refusal('day,x,y\n01.03.2026,"1.250","1.010"')
    assert read_pairs(b"day,x,y\n01.03.2026,1.250,1.010").tolist() == [[1.25, 1.01]]
    assert read("x,y,z\n1.250,1.010,0.5\n1.100,987,1", (0, 1))[0] == [[1.25, 1.01], [1.1, 987]]
    volumes = advised(refusal(files.SPANISH, (1, 3), decimal=","))
    assert read(files.SPANISH, (1, 3), **volumes)[0] == [[1250, 1250000], [987, 830500]]


@pytest.mark.parametrize("columns", [None, ("Food", "Soda"), (1, 2)])
def test_each_table_points_to_the_next(columns):
    tables, options = [], {}
    for _ in range(3):
        rows, said = read(files.FACTORS, columns, missing=-99.99, **options)
        tables.append(rows)
        options = advised(said) if "another table" in said else {}
    assert tables == [
        [[2.68, 1.5], [-1.58, 3.25]],
        [[1.1, 2.1], [3.1, 4.1]],
        [[29.47, -2.04], [35.39, 4.51]],
    ]
    assert read(files.FACTORS, columns, rows=(18, 18)) == ([[35.39, 4.51]], "")
    rows, said = read(files.FACTORS, columns, rows=(8, 12))
    assert rows == [[-1.58, 3.25], [1.1, 2.1]] and "header again" in said


@pytest.mark.parametrize(
    "between",
    [" Annual\n,A,B", "\n,A,B", "\n,C,D", "Other\nRegion,2019,2020", "\nkey,C,D,E\n1,2,3,4"],
)
def test_a_second_table_is_left_out(between):
    rows, said = read(
        f",A,B\n202401,1.5,2.5\n202402,3.5,4.5\n{between}\n2024,12.5,20.5", ("A", "B")
    )
    assert rows == TWO and "another table" in said


def test_data_are_not_taken_for_a_second_header():
    assert read("0,1\n1,1\n0,1\n\n0,0", header=True) == ([[1, 1], [0, 1], [0, 0]], "")
    for gaps in "B,,\nC,T,T", "\nC,T,M", "\nC,ND,ND":
        rows, said = read(f"site,x,y\nA,1.5,2.5\n{gaps}\nD,3.5,4.5", missing="T")
        assert rows == TWO and "table" not in said


def test_rows_choose_the_delimiter_and_hide_what_follows():
    text = "a;b\n" + "1;2\n" * 300 + "x,y\n1.5,2.5\n3.5,4.5\n" + '"unclosed\n5,6\n'
    assert read(text, ("x", "y"), rows=(302, 304)) == (TWO, "")


@pytest.mark.parametrize(
    "text",
    [
        '"x" "y"\n"3" 1.5 2.5\n"7" 3.5 4.5',
        '"x","y"\n"a",1.5,2.5\n"b",3.5,4.5',
        '"x";"y"\n"12";1,5;2,5\n"7";3,5;4,5',
        '"x"\t"y"\t"g"\n"Fiat 128"\t1.5\t2.5\t"a"\n"7"\t3.5\t4.5\t"b"',
        '"","x","y"\n"3",1.5,2.5\n"7",3.5,4.5',
        "x y\na 1.5 2.5\nb 3.5 4.5",
    ],
)
@pytest.mark.parametrize("columns", [None, ("x", "y")])
def test_row_names(text, columns):
    assert read(text, columns) == (TWO, "")


def test_row_names_that_could_be_data():
    text = "x y\n3 1.5 2.5\n7 3.5 4.5"
    message = refusal(text, ("x", "y"))
    assert "row names" in message
    assert read(text, (1, 2), **advised(message), **advised(message, 1)) == (TWO, "")
    assert read('"7203" "6758"\n"a" 1.5 2.5\n"b" 3.5 4.5', ("7203", "6758")) == (TWO, "")


@pytest.mark.parametrize("prefix", ["", "2024-01-02,"])
def test_total_as_a_category(prefix):
    rng = np.random.default_rng(0)
    for size in 30, 300:
        kinds = [*rng.choice(["Partial", "Minor", "Total"], size), "Total"]
        values = rng.lognormal(size=(size + 1, 2)).round(4).tolist()
        lines = (f"{prefix}{kind},{x},{y}" for kind, (x, y) in zip(kinds, values, strict=True))
        assert read(f"{'day,' * bool(prefix)}damage,x,y\n" + "\n".join(lines)) == (values, "")
    text = "damage,x,y\nPartial,1.5,2.5\nTotal,30.5,40.5\nPartial,3.5,4.5\nTotal,50.5,60.5"
    assert len(read(text)[0]) == 4 and read(text, totals="drop")[0] == TWO


@pytest.mark.parametrize(
    "body",
    [
        "a,1,2\nb,3,4\nTotal,4,6\na,5,6\nb,1,1\nc,2,2\nTotal,8,9",
        "Total,4,6\na,1,2\nb,3,4\nTotal,8,9\na,5,6\nb,1,1\nc,2,2",
        "a,1,2\nb,3,4\nTotal,2,3\na,5,6\nb,1,1\nc,2,2\nTotal,3,3",
        "a,1,2\nb,3,4\nTotal,9,9\na,5,6\nb,1,1\nTotal,20,20",
        "a,1,2\na,3,4\nSubtotal,9,9\na,5,6",
    ],
)
def test_totals_are_dropped_and_can_be_kept(body):
    rows, said = read(f"g,x,y\n{body}")
    assert len(rows) == body.count("\n") + 1 - body.lower().count("total")
    rows, said = read(f"g,x,y\n{body}", **advised(said))
    assert len(rows) == body.count("\n") + 1 and not said


@pytest.mark.parametrize(
    ("text", "columns", "named", "rows"),
    [
        (files.BUOY, ("WSPD", "WVHT"), "99 in column 'WVHT' (2 rows)", [[5.1, 1.2], [7.3, 1.9]]),
        (files.BUOY, ("WDIR", "WVHT"), "999 in column 'WDIR'", [[99, 1.2], [350, 1.9]]),
        (files.BUOY, ("hh", "PRES"), "9999", [[0, 1012.5], [1, 1011], [3, 1010.2]]),
        (files.CARBON, ("average", "ndays"), "-1 in", [[333.2, 13], [332.2, 25]]),
        (files.CARBON, ("month", "sdev"), "-9.99", [[5, 0.31], [6, 0.37]]),
        ("x;y\n1,5;2,5\n-999,9;1\n3,5;4,5", None, "-999.9", TWO),
    ],
)
def test_a_code_is_kept_and_named_with_advice_that_works(text, columns, named, rows):
    found, said = read(text, columns)
    assert len(found) > len(rows) and named in said
    assert read(text, columns, missing=[]) == (found, said.rpartition("\n")[0])
    found, said = read(text, columns, **advised(said))
    assert found == rows and "code" not in said


def test_advice_keeps_the_codes_that_were_passed():
    text = "x,y\n1.5,2.5\n99,1\n2,-999\n3.5,4.5"
    assert read(text, **advised(read(text, missing=99)[1]))[0] == TWO


@pytest.mark.parametrize(
    "missing", [99, 99.0, "99", [99], np.array([99]), {"x": 99}, {0: ["99.0"]}]
)
def test_ways_to_declare_a_code(missing):
    assert read("x,y\n1.5,2.5\n99.00,1\n3.5,4.5", missing=missing)[0] == TWO


def column(values):
    return "x,y\n" + "".join(f"{value},{i}.5\n" for i, value in enumerate(values))


@pytest.mark.parametrize(
    "values",
    [
        [55, 70, 99],
        [*range(100), 99, 99, 99],
        [*range(60, 98, 3), 99, 99, 99, 99],
        [5, 99, 150, 999, 2000],
        [4.99, 9.99, 19.99, 99.99],
        [9, 19, 29, 99, 99],
        [-1, 0, 1, -1, -1, 1],
        [-1, -1, 0, 3, 5, 12],
        [-9, 2, 15, 25],
        [-120, -99, 4, 80],
    ],
)
def test_ordinary_values_are_not_suspected(values):
    assert read(column(values))[1] == ""


@pytest.mark.parametrize(
    "values", [[*range(18, 86), 99, 99, 99], [99, 99, 99], [*range(-80, 80), *[-99.99] * 4]]
)
def test_a_code_near_the_data_or_alone_is_suspected(values):
    assert "looks like a code" in read(column(values))[1]
