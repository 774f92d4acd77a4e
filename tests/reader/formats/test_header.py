"""A declared header is honoured in every format of rows, and a wrong one is refused by name."""

import io
import warnings

import openpyxl
import pandas as pd
import pytest
import test_round_trip as writers
from hypothesis import given, settings
from hypothesis import strategies as st
from occurrence import InputError, SurveyWarning
from occurrence._common.options import speaking_to
from occurrence._reader.formats.files import open_table
from test_cut_files import STARS

ROWS = [["A", "90", "5", "9"], ["B", "12", "10", "10"], ["C", "-3", "8", "12"]]
NAMES = ["Name", "Flux", "rms", "Dist"]


def separated(gap):
    return lambda rows: writers.lines(rows, gap)


def aligned(rows):
    return writers.lines([[cell.ljust(14) for cell in row] for row in rows])


def latex_body(rows):
    return writers.lines(rows, " & ", " \\\\\n")


def tabular(rows):
    return "\\begin{tabular}{lccc}\n\\hline\n" + latex_body(rows) + "\\end{tabular}\n"


def workbook(rows, merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(content := io.BytesIO())
    return content.getvalue()


WRITERS = {
    **{name: separated(gap) for name, gap in [("commas", ","), ("tabs", "\t"), ("spaces", " ")]},
    **{name: separated(gap) for name, gap in [("semicolons", ";"), ("bars", " | ")]},
    **{write.__name__: write for write in (aligned, latex_body, tabular, workbook)},
}
every_format = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


def read(path, header, **options):
    table, _ = open_table(path, header=header, **options)
    rows = [[cell.strip() for cell in row] for row in table.cells.to_numpy().tolist()]
    return [column.header for column in table.columns], rows


@st.composite
def grids(draw):
    number = st.one_of(st.integers(-99, 999).map(str), st.sampled_from(["<30", "1.5e-3", "0.25"]))
    rows = draw(st.lists(st.lists(number, min_size=3, max_size=3), min_size=1, max_size=5))
    name = draw(st.sampled_from(["J{}+01", "{}", "Vega{}"]))
    return [[name.format(index), *row] for index, row in enumerate(rows)]


@every_format
@pytest.mark.filterwarnings("error")
@settings(max_examples=12)
@given(
    rows=grids(),
    names=st.sampled_from([NAMES, ["Name", "2019", "2021", "2020"], ["PSR", "1.4", "5", "dist"]]),
    above=st.lists(st.sampled_from([["Made up"], ["x", "y", "z", "w"], ["1", "2"]]), max_size=3),
)
def test_any_grid_comes_back_with_its_names_or_without(tmp_path_factory, write, rows, names, above):
    path = tmp_path_factory.mktemp("grid") / "grid"

    def saved(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    assert read(saved(write(rows)), "none") == (["#1", "#2", "#3", "#4"], rows)
    assert read(saved(write([*above, names, *rows])), len(above) + 1) == (names, rows)


@every_format
@pytest.mark.parametrize(
    ("header", "message"),
    [
        (9, "header=9: the (file|table) ends at (line|row) 4"),
        (2, r"header=2: row 2 \(A, 90, 5, 9\) holds numbers"),
        (4, "header=4: there are no rows of numbers under"),
        ("none", 'header="none": row 1 holds names.* header=1'),
    ],
)
def test_a_wrong_header_is_named(saved, write, header, message):
    with pytest.raises(InputError, match=message):
        read(saved(write([NAMES, *ROWS])), header)


@pytest.mark.parametrize("write", [separated(","), separated(" "), workbook])
def test_blank_lines_count_and_are_no_header(saved, write):
    path = saved(write([["Title"], [], [], [], NAMES, *ROWS]))
    assert list(open_table(path, header="5")[0].cells.index) == [6, 7, 8]
    with pytest.raises(InputError, match="header=3: row 3 is blank"):
        read(path, 3)


@pytest.mark.parametrize("header", [0, -1, 1.5, True, False, "first", ""])
def test_a_header_is_a_line_or_none(saved, header):
    with pytest.raises(InputError, match="`header` takes the number of the line"):
        read(saved("a,b\n1,2\n"), header)


@every_format
def test_a_refusal_offers_both_declarations(saved, write):
    path = saved(write([["Name", "2019", "2020", "2021"], *ROWS]))
    with pytest.raises(InputError, match=r'give header="none".* give header=1\.'):
        read(path, None)
    with speaking_to("terminal"), pytest.raises(InputError, match=r"--header none.* --header 1\."):
        read(path, None)
    with pytest.raises(InputError, match="no row of names, add one") as refusal:
        read(path, None, header_option=None)
    assert "header=" not in str(refusal.value)


@every_format
@pytest.mark.parametrize(
    "first",
    [
        [["Vega", "A0", "young", "90"]],
        [["Vega", "A0", "young", "..."]],
        [["7", "8", "young", "90"], ["Vega", "A0", "young", "lost"]],
    ],
)
def test_a_first_row_is_never_lost_in_silence(saved, write, first):
    rows = [*first, *([f"B{index}", "M5", "old", "12"] for index in range(3))]
    path = saved(write(rows))
    with pytest.warns(SurveyWarning, match='Row 1.* not counted.* header="none"'):
        read(path, None)
    assert read(path, "none")[1] == rows


def test_numbers_in_order_may_be_names_but_are_doubted(saved):
    with pytest.warns(SurveyWarning, match="Row 1 looks like the rows of data"):
        names, _ = read(saved("PSR,400,1400\nJ1,3,4\nJ2,5,1\n"), 1)
    assert names == ["PSR", "400", "1400"]


@pytest.mark.parametrize("gap", [",", " ", "   "])
@pytest.mark.parametrize("above", ["# made in 2020, by us\n", "Table 1\n\n", "#a{0}b{0}c{0}d\n"])
def test_no_header_may_still_have_a_title_or_comments(saved, gap, above):
    path = saved(above.format(gap) + writers.lines(ROWS, gap))
    assert read(path, "none")[1] == ROWS
    assert "#1 'A', #2 '90'" in open_table(path, header="none")[0].notes[0]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("Mock 1  90  5\nMock 2  12  8\n", ["Mock 1", "90", "5"]),
        ("A  90 500  9\nB  12 100  8\n", ["A", "90", "500", "9"]),
        ("A      5  9\nB  12  8  7\nC  13  8  7\n", ["A", "", "5", "9"]),
        ("A 90 1,2\nB 12 3\nC 13 4\n", ["A", "90", "1,2"]),
        ("A;1,5;2,5\nB;3,5;4,5\n", ["A", "1,5", "2,5"]),
        ("90\n12\n", ["90"]),
    ],
)
def test_columns_with_no_names_are_split_as_they_look(saved, text, first):
    assert read(saved(text), "none")[1][0] == first


def test_a_short_first_row_with_no_header_is_refused(saved):
    with pytest.raises(InputError, match=r"Row 1 .* 3 cells where the other rows have 4"):
        read(saved(writers.lines([ROWS[0][:3], *ROWS], ",")), "none")


def test_a_header_far_down_and_a_large_table(saved):
    body = "A,90,5,9\n" * 130_000
    assert len(open_table(saved(body), header="none")[0].cells) == 130_000
    path = saved('a "remark\n' * 1500 + "Name,1,2,3\n,uJy,uJy,pc\n" + body)
    table, _ = open_table(path, header=1501)
    assert [column.unit for column in table.columns] == [None, "uJy", "uJy", "pc"]
    assert list(table.cells.index[[0, -1]]) == [1503, 131_502]


def test_a_workbooks_columns_keep_their_numbers_and_tall_headings(saved):
    names, rows = read(saved(workbook([[None, "A", None, 90], [None, "B", None, 3]])), "none")
    assert (names, rows[0]) == (["#1", "#2", "#3", "#4"], ["", "A", "", "90"])
    book = workbook([["Name", "Fluxes"], [None, "S", "rms"], ["A", 90, 5]], ["A1:A2"])
    assert read(saved(book), 2)[0] == ["Name", "S", "rms"]


@pytest.mark.parametrize("header", [1, "none"])
@pytest.mark.parametrize(
    "write", [writers.fits_binary, writers.vo_binary, writers.parquet, writers.machine_readable]
)
def test_a_format_that_names_its_columns_refuses_a_header(saved, write, header):
    with pytest.raises(InputError, match=r"header=.* names its own columns"):
        open_table(saved(write(STARS)), header=header)


def test_a_data_frame_refuses_a_header():
    with pytest.raises(InputError, match=r"header=1: this format \(DataFrame\)"):
        open_table(pd.DataFrame({"flux": [1]}), header=1)


@pytest.mark.parametrize("write", [writers.ecsv, writers.ipac, writers.vizier])
def test_described_text_takes_the_true_line_and_keeps_its_units(saved, write):
    lines = write(STARS).lower().split("\n")
    number = next(n for n, line in enumerate(lines, 1) if "name" in line and line[0] != "#")
    path = saved(write(STARS))
    assert open_table(path, header=number)[0].columns == open_table(path)[0].columns
    with pytest.raises(InputError, match="names its own columns"):
        open_table(path, header=number + 1)


@pytest.mark.parametrize(
    ("name", "cure"),
    [("join_sheet", "`join_sheet` picks another"), (None, "save it in a file of its own")],
)
def test_a_second_file_is_offered_only_its_own_options(saved, name, cure):
    path = saved(tabular([NAMES, *ROWS]) * 2)
    with pytest.warns(SurveyWarning, match=cure):
        open_table(path, sheet_option=name)
    with warnings.catch_warnings(action="error"), pytest.raises(InputError, match="`join_sheet`"):
        open_table(path, "3", sheet_option="join_sheet")
