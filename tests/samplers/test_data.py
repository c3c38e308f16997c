import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from samplers import InputError
from samplers.commands.main import main
from samplers.data import table, workbook
from samplers.data.files import read_file, read_stream
from samplers.data.text import read_text

COUNTS = [3, 2, 4]
SIZES = [1.5, 2, 3.25]


def read(content, column=None):
    found = read_text(content) if isinstance(content, str) else read_stream(io.BytesIO(content))
    return found.read(column)


def book(**sheets):
    result, stream = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = result.create_sheet(title)
        for row in rows:
            sheet.append(row)
    result.save(stream)
    return stream.getvalue()


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        *("3, 2, 4", "3,2,4", "3 2 4", "3;2;4", "3, 2 4,", "3\t2\t4", "3,2,\n4", "3 2\n4"),
        *("c(3,2,4)", "x <- c(3L, 2L,\n 4L)", "[3, 2, 4]", "np.array([3., 2., 4.])", "[3 2 4]"),
        *("[1] 3 2 4", "> x\n [1] 3 2\n [3] 4\n", "counts\t3\t2\t4", "counts: 3 2 4"),
        *("3\n2\n4\n", "3\r2\r4", "n\r\n3\r\n\r\n 2 \r\n4\r\n", "# made by hand\n3\n2\n4"),
        '"","x"\n"1",3\n"2",2\n"3",4\n',
        '"x"\n"1" 3\n"2" 2\n"3" 4\n',
        ",0\n0,3\n1,2\n2,4\n",
        "day,count\n1,3\n2,2\n3,4\n",
        "Counts, spring 2024\n\nday,count\nMon,3\nTue,2\nWed,4\n",
        "Year,2024\n\nday,count\nMon,3\nTue,2\nWed,4\n",
        "Report\ncount\n3\n2\n4\n",
        "2024 counts\ncount\n3\n2\n4\n",
        "sep=;\nday;count\nMon;3\n;\nTue;2\nWed;4\n",
        "day,count\nMon,3\nTue,2\nWed,4\nTotal,9\n\nSource: our own\n",
        'note,count\n"wet,\ncold",3\nfine,2\n"said ""no""",4\n',
        "day count\nMon 3\nTue 2\nWed 4",
    ],
)
def test_counts_as_people_write_them(text):
    found = read(text)
    assert (found.values.tolist(), found.missing) == (COUNTS, 0)


@pytest.mark.parametrize(
    "text",
    [
        *("1,5; 2; 3,25", "1,5 2 3,25", "1,5\t2\t3,25", "1,5\n2\n3,25", "size\n1,5\n2,0\n3,25"),
        "who;size\na;1,5\nb;2\nc;3,250\n",
        'who,size\na,"1,5"\nb,2\nc,"3,25"\n',
    ],
)
def test_decimal_commas_are_read_and_reported(text):
    found = read(text)
    assert found.values.tolist() == SIZES
    assert "decimal marks" in found.describe()


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ('x\n"1,234.5"\n"2,000"', [1234.5, 2000]),
        ("w;x\na;1.234,5\nb;2.000", [1234.5, 2000]),
        ("x\n1\u00a0234\n−2e-1", [1234, -0.2]),
        ("1.234\n2.500", [1.234, 2.5]),
        ("TRUE\nfalse\nYes", [1, 0, 1]),
        ("7", [7]),
        ("", []),
        ("c()", []),
    ],
)
def test_other_spellings(text, values):
    assert read(text).values.tolist() == values


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"],
)
def test_encodings(encoding):
    content = "Größe;Zahl\r\n1,5;3\r\n2;2\r\n3,25;4\r\n".encode(encoding)
    assert read(content, "Größe").values.tolist() == SIZES


def test_missing_values_are_counted_and_rows_remembered():
    found = read("day,count\nMon,NA\nTue,3\n\nWed,\nThu,2\nFri,#N/A\nSat,4\n")
    assert (found.values.tolist(), found.places.tolist()) == (COUNTS, [3, 6, 8])
    assert (
        found.describe()
        == "3 values in 'count'; 3 missing, left out. Taken as missing: row 7 (#N/A)."
    )
    assert str(found.locate(table.ObservationError(1, "no."))) == "Row 6: no."


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("x\n3\ntwo\n4", "Row 3: 'two' is not a number"),
        ("x\nabout 3\n2\n4", "Row 2: 'about 3' is not a number"),
        ("w\tx\na\t1\n2,5\t1.200\nb\t3", "Row 3: '1.200' could be 1.200 or 1200"),
        ("day,count\n", "only words"),
        (b"", "empty"),
        ("3a\n2\n4", "Row 1: '3a' is not a number"),
        ("3, 2, four", "Value 3: 'four'"),
        ("3\n1_0", "Row 2: '1_0'"),
        ("3\n10²", "Row 2: '10²'"),
        ("3\nInf", "Row 2: 'Inf' is infinite"),
        ("3\n1e999", "Row 2: '1e999' is infinite"),
        ("3\n12%", "percentage"),
        ("3\n2\n2024-01-02", "Row 3: '2024-01-02' is a date"),
        ("3\n#DIV/0!\n2", "Row 2: '#DIV/0!' is a spreadsheet's error"),
        ("x\n1,234\n987", "Row 2: '1,234' could be 1.234 or 1234"),
        ("w;x\na;1,5\nb;2.5", "Row 3: '2.5' and '1,5' in row 2 have different decimal marks"),
        ("1,5\n2,5", "'1,5' could be one number with a decimal comma, or two"),
        ("3,2", "'3,2' could be one number"),
        ("a,b\n1,5\n7,2", "2 columns hold numbers. Choose a column: 'a', 'b'"),
        ("w,x\na,1\nb,2,5\nc,3", "Row 3 has 3 cells, but the header has 2"),
        ('w,x\na,1\n"b,2\nc,3\nd,4', "Row 3 opens a quotation mark"),
        ("c(3, 2", "not closed"),
        ("hello", "'hello' is not a number"),
        (b"\xd0\xcf\x11\xe0\xa1", "old .xls"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"PK\x03\x04 cut short", "damaged"),
        (npy(np.array([{}], dtype=object)), "never loaded"),
        (npy(np.array([1j])), "not real numbers"),
        (npy(np.array([1, np.inf])), "Value 2 is infinite"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_what_is_wrong_or_ambiguous_is_named(content, message):
    with pytest.raises(InputError) as caught:
        read(content)
    assert message in str(caught.value)


def test_a_first_row_with_no_number_is_not_taken_for_the_header():
    found = read("day,site,mass\nMon,a,\nTue,b,\nWed,c,2\nThu,d,3")
    assert found.describe() == "2 values in 'mass'; 2 missing, left out."
    with pytest.raises(InputError, match="Row 2: 'about 1' is not a number"):
        read("day,mass\nMon,about 1\nTue,2\nWed,3\nThu,7")


def test_choosing_a_column():
    text = "Site name,2020,2021\na,3,1.5\nb,2,2\nc,4,3.25"
    assert read(text, "2020").values.tolist() == COUNTS
    assert read(text, "3").values.tolist() == SIZES
    assert read("1,5\n2,0\n3,25", "decimal commas").values.tolist() == SIZES
    assert read("3 2\n4 1", "all values").values.tolist() == [3, 2, 4, 1]
    with pytest.raises(InputError, match=r"no column 'size'\. There are: '2020', '2021'"):
        read(text, "size")


def test_workbooks():
    rows = [["Survey"], [], [None, "day", "size"], [None, "a", 1.5], [None, "b", " 2 "]]
    rows += [[None, "c", None], [None, "d", 3.25]]
    found = read(book(one=rows, notes=[["nothing here"]]))
    assert (found.values.tolist(), found.places.tolist(), found.missing) == (SIZES, [4, 5, 7], 1)
    assert read(book(one=rows, two=[COUNTS]), "two: all values").values.tolist() == COUNTS


def test_arrays():
    assert read(npy(np.array([[3], [2], [4]]))).values.tolist() == COUNTS
    found = read(npy(np.array([[3, 1], [np.nan, 1], [2, 1], [4, 1]])), "1")
    assert (found.values.tolist(), found.missing) == (COUNTS, 1)


def test_the_output_of_draw_reads_back_exactly(tmp_path):
    paths = [tmp_path / "draws.csv", tmp_path / "draws.npy"]
    for path in paths:
        main(["draw", "cauchy(0, 1e-4)", "-n", "500", "--seed", "1", "--out", str(path)])
    for path in paths:
        assert read_file(path).read().values.tolist() == np.load(paths[1]).tolist()


def test_limits(tmp_path, monkeypatch):
    with (path := tmp_path / "large.csv").open("wb") as stream:
        stream.truncate(table.MOST_BYTES + 1)
    with pytest.raises(InputError, match="limit of 100 MB"):
        read_file(path)
    with pytest.raises(InputError, match="2,000,000"):
        read_text("1\n" * 5_000_000)
    with pytest.raises(InputError, match="Cannot read"):
        read_file(tmp_path)
    content = book(one=[COUNTS])
    size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
    monkeypatch.setattr(workbook, "MOST_UNPACKED", size - 1)
    with pytest.raises(InputError, match="unpacks"):
        read(content)


@settings(max_examples=100, deadline=None, derandomize=True, database=None)
@given(st.text(alphabet='0123,,;. \t\n\n"-ex#[]()c²\u00a0', max_size=30))
def test_any_text_gives_finite_numbers_or_a_message(text):
    try:
        found = read_text(text)
        assert found.columns
        for column in found.columns:
            assert np.isfinite(column.read().values).all()
    except InputError as error:
        assert error.message
