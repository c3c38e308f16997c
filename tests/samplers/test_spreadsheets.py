import datetime
import io
import json
import re
import zipfile

import pytest

from samplers import InputError
from samplers.commands.main import main
from tests.samplers.test_data import book, read


def column(*cells):
    return book(one=[[cell] for cell in cells])


def edited(content, change):
    with (
        zipfile.ZipFile(io.BytesIO(content)) as old,
        zipfile.ZipFile(out := io.BytesIO(), "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()))
    return out.getvalue()


def calculated(content, *values):
    """As a spreadsheet would save it, with a value beside each formula."""
    left = list(values)

    def saved(cell):
        kind = ' t="str"' * isinstance(value := left.pop(0), str)
        return f'<c r="{cell[1]}"{kind}>{cell[2]}<v>{value}</v>'

    pattern = r'<c r="(\w+)">(<f>[^<]*</f>)(<v ?/>|<v></v>)'
    return edited(content, lambda x: re.sub(pattern, saved, x).replace(' fullCalcOnLoad="1"', ""))


FORMULAS = column(1, 2, "=10+10", "=20+20", 7)


@pytest.mark.parametrize(
    ("content", "names"),
    [
        (FORMULAS, "A3 (=10+10), A4 (=20+20)"),
        (edited(FORMULAS, lambda x: re.sub("<v ?/>|<v></v>", "<v>0</v>", x)), "A3 (=10+10), A4"),
        (book(one=[[1, 2, "=10+10", "=20+20", 7]]), "C1 (=10+10), D1"),
        (column("=B1*2", 1, 2, 7, "=B5*2"), "A1 (=B1*2), A5"),
        ("1, 2, =10+10, =20 + 20, 7", "value 3 (=10+10), value 4 (=20+20)"),
        ("=B1*2\n1\n2\n=MAX(B1, B2)\n7\n", "row 1 (=B1*2), row 4 (=MAX(B1, B2))"),
        ("w,x\na,1\nb,2\nc,=10+10\nd,=B2*2\ne,7", "row 4 (=10+10), row 5"),
    ],
    ids=range(7),
)
def test_formulas_with_no_value_are_counted_and_named(content, names):
    found = read(content)
    assert (found.values.tolist(), found.missing) == ([1, 2, 7], 2)
    assert f"2 formulas with no saved value: {names}" in found.describe()


def test_once_saved_they_are_read_without_a_word():
    assert read(calculated(FORMULAS, 20, 0)).describe() == "5 values."
    assert read(calculated(FORMULAS, 20, "")).describe() == "4 values."


def test_a_column_of_formulas_is_not_passed_over_for_another():
    with pytest.raises(InputError, match=r"only 3 formulas with no saved value: B2 \(=A2\*2\)"):
        read(book(one=[["id", "mass"], *([i, f"=A{i + 1}*2"] for i in (1, 2, 3))]))


@pytest.mark.parametrize(
    "formula", ["=SUM(A2:A4)", "=AVERAGE($A$2:$A$4)", "=SUBTOTAL(109,Table1[x])", "=sum(a2:a4)/3"]
)
def test_a_total_of_the_column_itself_is_named_and_left_out(formula):
    content = column("x", 3, 2, 4, formula)
    for found in (read(content), read(calculated(content, 9))):
        assert (found.values.tolist(), found.missing) == ([3, 2, 4], 0)
        assert f"1 total of these same values: A5 ({formula})" in found.describe()


@pytest.mark.parametrize("formula", ["=SUM(B2:B4)", "=SUM(other!A2:A4)", "=SUM(B5:D5)"])
def test_a_sum_of_other_cells_is_a_value(formula):
    assert read(calculated(column("x", 3, 2, 4, formula), 9)).describe() == "4 values in 'x'."


def test_a_pasted_total_is_asked_about():
    assert "row 6, is the sum of the rest" in read("3\n2\n4.1\n1\n5\n15.1").describe()
    assert read("1\n0\n2\n3").notes == ()


def test_errors_are_counted_and_named():
    with pytest.raises(InputError, match=r"There are 2: A2 \(#DIV/0!\), A3 \(#VALUE!\)"):
        read(calculated(column(1, "=1/0", "=B1+1", 4), "#DIV/0!", "#VALUE!"))
    with pytest.raises(InputError, match="Row 2: '#¡DIV/0!' is a spreadsheet's error"):
        read("1\n#¡DIV/0!\n4")


def test_the_command_passes_the_notes_on(tmp_path, capsys):
    (path := tmp_path / "counts.xlsx").write_bytes(FORMULAS)
    line = ["posterior", "--prior", "gamma(2, 1)", "--likelihood", "poisson", "-n", "100", "--data"]
    main([*line, str(path)])
    assert "A3 (=10+10)" in capsys.readouterr().out
    main([*line, "1, 2, =10+10", "--json"])
    assert "value 3 (=10+10)" in json.loads(capsys.readouterr().out)["data_notes"][0]


def test_the_strict_format_is_read():
    usual = r"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006/"
    strict = edited(
        column("x", 3, 2), lambda x: re.sub(usual, r"http://purl.oclc.org/ooxml/\1/", x)
    )
    assert read(strict).describe() == "2 values in 'x'."


DAYS = [datetime.date(2024, 1, day) for day in (2, 3, 5)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("count\n", "no rows of data under it"),
        ("Survey\n\nday;count\n;\n", "no rows of data under it"),
        (book(one=[["day", "count"]]), "no rows of data under it"),
        (book(one=[]), "workbook is empty"),
        (column("day", *DAYS), "dates or times in 'day'"),
        (column(*DAYS), "dates or times in 'column 1'"),
        ("who,day\na,2 Jan 2024\nb,3 Jan 2024", "dates or times in 'day'"),
        ("who,share\na,12%\nb,15%", "In 'share': Row 2: '12%' is a percentage"),
        ("who,x\nNA,NA\nNA,NA", "Every value is missing"),
        (
            edited(column(3, 2), lambda x: x.replace('"visible"', '"hidden"')),
            "on the hidden sheet 'one'",
        ),
    ],
    ids=range(10),
)
def test_the_real_cause_is_given(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
