"""The corners of each format, as its specification or its usual writer has them."""

import base64
import gzip
import io
import struct
import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from astropy.coordinates import SkyCoord
from astropy.io import fits
from astropy.table import MaskedColumn, QTable, Table
from occurrence import InputError, SurveyWarning, read_survey
from occurrence._reader.formats.files import open_table

pytestmark = pytest.mark.filterwarnings("error")  # so that each warning must be asked for
RULE = "-" * 80


def cells(source, **options):
    """Each column's values, with None for a blank."""
    table, _ = open_table(source, **options)
    return [[None if pd.isna(v) or v == "" else v for v in table[c]] for c in table.columns]


def headings(source):
    return [(c.name, c.unit, c.logarithmic) for c in open_table(source)[0].columns]


@pytest.fixture
def fits_file(tmp_path):
    """Stores the arrays as they are, and then sets the cards that say what they mean."""

    def write(*columns, kind=fits.BinTableHDU, **cards):
        path = tmp_path / "table.fits"
        made = [fits.Column(f"c{i}", form, array=a) for i, (form, a) in enumerate(columns, 1)]
        kind.from_columns(made).writeto(path)
        content = path.read_bytes()
        header = fits.Header.fromstring(content[2880:5760])
        header.update(cards)
        path.write_bytes(content[:2880] + header.tostring().encode() + content[5760:])
        return path

    return write


@pytest.mark.parametrize(
    ("form", "stored", "cards", "expected"),
    [
        ("I", [4, 8, 16], {"TNULL1": 8, "TSCAL1": 0.5}, [2, None, 8]),
        ("B", [4, 255], {"TNULL1": 255, "TZERO1": -128}, [-124, None]),
        ("I", [-32768, 32767], {"TNULL1": 32767, "TZERO1": 32768}, [0, None]),
        ("K", [2**63 - 2, -1], {"TNULL1": -1, "TZERO1": 2**63}, [2**64 - 2, None]),
        ("E", [0.1, -999], {"TNULL1": -999}, [0.1, None]),
        ("1J", [[3], [-1]], {"TNULL1": -1, "TDIM1": "(1,1)"}, [3, None]),
        ("1X", np.array([[True], [False]]), {}, [True, False]),
        ("PE()", [[1.5], []], {}, [1.5, None]),
        ("PJ()", [[7], [-1]], {"TNULL1": -1}, [7, None]),
    ],
)
def test_fits_nulls_and_single_elements(fits_file, form, stored, cards, expected):
    assert cells(fits_file((form, stored), **cards)) == [expected]


def test_fits_undefined_logical(fits_file):
    path = fits_file(("L", [True, False, False]))
    path.write_bytes(path.read_bytes().replace(b"TFF\0", b"TF\0\0"))
    assert cells(path) == [[True, False, None]]


def test_fits_ascii_table(fits_file):
    path = fits_file(("I4", [12, -99, 777, 0]), kind=fits.TableHDU, TNULL1="-99")
    path.write_bytes(path.read_bytes().replace(b" 777", b"    "))
    assert cells(path) == [[12, None, None, 0]]


def test_fits_repeated_names_and_vizier_units(fits_file):
    path = fits_file(("E", [1]), ("E", [2]), TTYPE2="c1", TUNIT1="[Lsun]", **{"CDS-CAT": "J/X"})
    assert cells(path) == [[1], [2]]
    assert headings(path) == [("c1", "Lsun", True), ("c1", None, False)]


@pytest.mark.parametrize("format", ["fits", "ascii.ecsv"])
@pytest.mark.parametrize("method", ["null_value", "data_mask"])
def test_masks_and_joined_columns_as_astropy_saves_them(tmp_path, format, method):
    count = MaskedColumn([7, 8], mask=[0, 1], dtype="u2", fill_value=9)
    table = Table({"pos": SkyCoord([1, 2], [3, 4], unit="deg"), "count": count})
    table.write(tmp_path / "table", format=format, serialize_method=method)
    assert cells(tmp_path / "table")[:3] == [[1, 2], [3, 4], [7, None]]


def test_a_logarithmic_unit_that_astropy_keeps_in_comments(tmp_path):
    with warnings.catch_warnings(action="ignore"):
        QTable({"S": [1.0]}, units={"S": "dex(mJy)"}).write(tmp_path / "table.fits")
    assert headings(tmp_path / "table.fits") == [("S", "mJy", True)]


@pytest.mark.parametrize("format", ["fits", "votable", "ascii.ecsv", "Table", "DataFrame"])
def test_a_column_of_arrays_keeps_its_place_and_is_refused_if_used(tmp_path, format):
    source = Table({"sed": [[1.0, 2], [3, 4]], "S": [5.0, 6]}, units=["mJy", "mJy"])
    if format == "DataFrame":
        source = pd.DataFrame({"sed [mJy]": [[1.0, 2], [3, 4]], "S [mJy]": [5.0, 6]})
    elif format != "Table":
        source.write(tmp_path / "table", format=format)
        source = tmp_path / "table"
    with warnings.catch_warnings(action="ignore", category=SurveyWarning):
        assert list(read_survey(source, columns="flux=#2").objects["flux"]) == [5000, 6000]
        with pytest.raises(InputError, match="arrays of several values"):
            read_survey(source, columns="flux=#2, rms=#1")
    assert "'sed" in open_table(source)[0].notes[0]


def votable(field, values, version="1.3", table="", after=("", "", "", "")):
    if isinstance(values, bytes):
        stream = base64.b64encode(values).decode()
        data = f'<BINARY><STREAM encoding="base64">{stream}</STREAM></BINARY>'
    else:
        data = f"<TABLEDATA>{''.join(f'<TR><TD>{v}</TD></TR>' for v in values)}</TABLEDATA>"
    return (
        f'<VOTABLE version="{version}"><RESOURCE><TABLE {table}><FIELD name="x" {field}</FIELD>'
        "<DATA>{}{}</DATA>{}</TABLE>{}</RESOURCE>{}</VOTABLE>".format(data, *after)
    )


@pytest.mark.parametrize("version", ["1.1", "1.4"])
@pytest.mark.parametrize(
    ("field", "values", "expected"),
    [
        ('datatype="int">', [3, "", 0], [3, None, 0]),
        ('datatype="short"><VALUES null="-9"/>', [3, -9], [3, None]),
        ('datatype="float" arraysize="1"><VALUES null="-9"/>', [0.1, -9, ""], [0.1, None, None]),
        ('datatype="double" arraysize="*">', [2.5, "", "NaN"], [2.5, None, None]),
        ('datatype="float">', [1, "null", "NaN"], [1, None, None]),
        ('datatype="boolean">', ["T", "?", "false"], [True, None, False]),
        ("datatype='char'>", ["Mock A", "Mock B"], ["Mock A", "Mock B"]),
        ('datatype="char" arraysize="4">', ["Mock A"], ["Mock A"]),
        ('datatype="char" arraysize="*"><VALUES null="?"/>', ["A", "?"], ["A", None]),
        ('datatype="bit">', b"\x80\0\x08", [True, False, True]),
        ('datatype="long">', struct.pack(">q", 2**62 + 1), [2**62 + 1]),
    ],
)
def test_votable_cells(saved, version, field, values, expected):
    assert cells(saved(votable(field, values, version))) == [expected]


@pytest.mark.parametrize("version", ["1.2", "1.4"])
def test_votable_logarithms(saved, version):
    path = saved(votable('datatype="float" unit="[10-7W]">', [28], version))
    assert headings(path) == [("x", "1e-07 W", True)]


@pytest.mark.parametrize("place", range(4))
@pytest.mark.parametrize(
    ("mark", "message"),
    [
        ("<INFO value='OVERFLOW' ID='a' name='QUERY_STATUS'/>", "truncated this"),
        ('<INFO name="Warning" value="truncated result (maxtup=1)"/>', "truncated this"),
        ('<INFO name="QUERY_STATUS" value="ERROR">Timed out</INFO>', "error .*Timed out"),
    ],
)
def test_votable_marks_of_an_incomplete_answer(saved, place, mark, message):
    after = ['<INFO name="QUERY_STATUS" value="OK"/>'] * 4
    after[place] = f"<!-- {mark} -->"
    assert cells(saved(votable('datatype="int">', [1], after=after))) == [[1]]
    after[place] = mark
    with pytest.raises(InputError, match=message):
        cells(saved(votable('datatype="int">', [1], after=after)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (votable('datatype="float">', ["null"] * 20 + ["&lt;30"]), "'<30' were read as blank"),
        (votable('datatype="short">', [99999]), "99999 are too large"),
        (votable('datatype="int">', [1], table='nrows="2"'), "declares 2 rows and holds 1"),
        (votable('datatype="int"><VALUES null="x"/>', [0]), "null, 'x'"),
        (votable('datatype="char" arraysize="1*">', b"\0\0\0\2ab"), "cut to"),
    ],
    ids=range(5),
)
def test_what_a_library_changes_is_told_in_our_words(saved, text, message):
    with pytest.warns(SurveyWarning, match=message) as told:
        cells(saved(text))
    assert len(told) == 1


def described(columns, files="table.dat"):
    return f"Byte-by-byte Description of file: {files}\n{RULE}\n Bytes\n{RULE}\n{columns}\n{RULE}\n"


@pytest.mark.parametrize(
    ("column", "rows", "expected"),
    [
        ("F6.2 mJy S *[0/99]?=999 Flux", ["999.00", "  9.99"], [None, 9.99]),
        ("F6.2 mJy S [0,9[ ?=-9.9 Flux", [" -9.90", " +1.50"], [None, 1.5]),
        ("F6.2 mJy S Flux at\n      6 cm and at 3 cm ?=0", ["  0.00", "  1.00"], [None, 1]),
        ("I6   mJy S ? Flux", ["   ---", "   ...", "     4"], [None, None, 4]),
        ("E6.1 mJy S ?=- Flux", ["  ----", "1.0e+2"], [None, 100]),
        ("F6.2 mJy S Flux", ["<30.00", " 12.00"], ["<30.00", "12.00"]),
        ("A6   --- S Sign", ["-", "+"], ["-", "+"]),
        ("2I3  mJy S Fluxes", [" 12345"], ["arrays of several values"]),
    ],
)
def test_cds_cells(saved, column, rows, expected):
    text = described(f"  1 A1 --- --- [:]\n  2 A1 --- --- [:]\n  3-  8 {column}")
    assert cells(saved(text + "".join(f"::{row}\n" for row in rows)))[2] == expected


@pytest.mark.parametrize("row", ["  1234", "  -234", "  <234", "   2345"])
@pytest.mark.parametrize("head", [described(" 2 A1 --- N\n 4-6 I3 mJy S"), "|N|S  |\n"], ids=len)
def test_a_number_outside_its_bytes_is_not_cut_short(saved, head, row):
    assert cells(saved(f"{head}{row}\n   234\n"))[1] == ["a number that overruns bytes 4-6", "234"]


def test_rows_that_are_not_those_described_are_refused(saved):
    with pytest.raises(InputError, match="do not match the description"):
        cells(saved(described(" 1-3 I3 mJy S\n 5-7 I3 mJy rms") + "Sum rms\n  1   2\n"))


def test_ipac_null_is_a_number(saved):
    text = "\\a = 1\n|S     |\n|double|\n|mJy   |\n|-99   |\n -99.00\n   1.50\n"
    assert cells(saved(text)) == [[None, 1.5]]


@pytest.mark.parametrize("files", ["table?.dat", "a.dat, t*.dat", "a.dat\n   table[12].dat"])
@pytest.mark.parametrize("readme", ["ReadMe", "ReadMe.txt"])
def test_readme_wildcards(saved, files, readme):
    parts = described(" 1-2 I2 [mJy] S", files), described(" 1 I1 mJy S", "table2.dat")
    saved("".join(parts), readme)
    assert cells(saved(gzip.compress(b"12\n"), "table1.dat.gz")) == [[12]]
    assert headings(saved("12\n", "table1.dat")) == [("S", "mJy", True)]
    assert cells(saved("1\n", "table2.dat")) == [[1]]
    assert headings(saved("1\n", "table2.dat")) == [("S", "mJy", False)]


def test_a_wildcard_does_not_claim_a_file_of_ones_own(saved):
    saved(described(" 1-2 I2 mJy S", "table*"), "ReadMe")
    assert cells(saved("a,b\n12,3\n", "table1.csv")) == [["12"], ["3"]]


VIZIER = """#
#   VizieR Astronomical Server
#INFO\t-out.max=50\t

#RESOURCE=yCat_1
#Name: J/X/1
#Table\tJ_X_1_none:
#Name: J/X/1/none
Name|Teff
 |K
----|----

#Table\tJ_X_1_stars:
#Name: J/X/1/stars
#Column\tLX\t(F5.2)\tLuminosity; 0.1, 2.4 keV\t[ucd=phys.luminosity]
2MASS|LX|Teff
 |[Lsun]|K
-----|-----|----
A    |-3.00|3000
B    |     |4000

#RESOURCE=yCat_2
#Name: J/X/2
#Table\tJ_X_2_refs:
#Name: J/X/2/refs
Ref|Year
 |yr
---|----
  1|2099
"""


@pytest.mark.parametrize("gap", "\t;|")
def test_vizier_export_of_several_tables(saved, gap):
    path = saved(VIZIER.replace("|", gap))
    with pytest.warns(SurveyWarning, match="Read J/X/1/stars; `sheet`"):
        assert headings(path) == [("2MASS", None, 0), ("LX", "Lsun", 1), ("Teff", "K", 0)]
    assert list(open_table(path, "J/X/1/stars")[0].cells.index) == [19, 20]
    assert cells(path, sheet=3) == [["1"], ["2099"]]


def test_vizier_export_cut_at_its_maximum(saved):
    with pytest.warns(SurveyWarning, match="may be truncated"):
        cells(saved(VIZIER.replace("max=50", "max=2")), sheet=2)
    with pytest.raises(InputError, match="truncated this"):
        cells(saved(VIZIER + "#INFO\tQUERY_STATUS=OVERFLOW\t\n"))


def test_brackets_typed_by_hand_are_not_logarithms(saved):
    text = "Name\tS\tD\n \t[mJy]\t[pc]\n----\t---\t---\nA\t1\t2\n"
    assert headings(saved(text))[1] == ("S", "mJy", False)
    with pytest.warns(SurveyWarning, match=r"Only some units .* \[mJy\]"):
        assert headings(saved("Name,S,D\n,[mJy],pc\nA,1,2\n"))[1] == ("S", "mJy", False)


@pytest.mark.parametrize(
    "text",
    [
        "Name\tS\trms\t\n(mJy)\t(uJy)\t\nA\t1\t2\t\n",
        "Name,S,rms\nmJy,uJy\nA,1,2\n",
        "Name   S   rms\n     (mJy)  (uJy)\nA      1    2\n",
        "Name\tBand C\t\t\nS (mJy)\trms (uJy)\t\n1\t1\t2\t\n",
        "Name,S,rms,Ref\n,mJy,uJy\nA,1,2,x\n",
        "#Name;S;rms\n# ;mJy;uJy\n#---;-;-\nA;1;2\n",
    ],
)
def test_a_short_row_of_the_header_is_matched_to_its_columns(saved, text):
    assert [h[:2] for h in headings(saved(text))[:3]] == [
        ("Name", None),
        ("S", "mJy"),
        ("rms", "uJy"),
    ]


def test_a_space_in_a_name_does_not_make_up_for_an_empty_cell(saved):
    text = "A made-up table of two stars\nName   S   rms\nHD 1   5\nVega   6   2\n"
    assert cells(saved(text)) == [["HD 1", "Vega"], ["5", "6"], [None, "2"]]


def test_a_first_object_without_numbers_is_not_a_row_of_units(saved):
    assert cells(saved("Name,S\nA,--\nB,2\n")) == [["A", "B"], ["--", "2"]]


@pytest.fixture
def workbook(tmp_path):
    def write(rows, merged=(), formats=(), replace=(b"", b"")):
        book, packed = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        for place in merged:
            book.active.merge_cells(place)
        for place in formats:
            book.active[place].number_format = formats[place]
        book.save(packed)
        with zipfile.ZipFile(packed) as old, zipfile.ZipFile(tmp_path / "book.xlsx", "w") as new:
            for name in old.namelist():
                new.writestr(name, old.read(name).replace(*replace))
        return tmp_path / "book.xlsx"

    return write


@pytest.mark.parametrize(
    ("value", "form", "shown"),
    [
        (0.025, "0%", "2.5%"),
        (2.5, r"0.0\%", "2.5%"),
        (2.5, "0.0_%", "2.5"),
        (0.025, '"<"0.0%', "<2.5%"),
        (30, r'[Red]_(\≤\ 0" µJy"', "≤30"),
        (30, '">"0', ">30"),
        (12, '[<30]"<"0;0', "<12"),
        (45, '[<30]"<"0;0', "45"),
        (12, '[<30]"<30";0', "<30"),
        (-30, '0;"<"0', "<30"),
        (-30, "0;[Red](0)", "-30"),
        (0, '0%;-0%;"-"', "0"),
        (1250, "0.0,", "1.25"),
        (1250, '#,##0.0,"k"', "1250"),
        ("30", '"<"@', "<30"),
    ],
)
def test_number_formats(workbook, value, form, shown):
    path = workbook([["name", "S"], ["A", value]], formats={"B2": form})
    assert cells(path)[1] == [shown]


@pytest.mark.parametrize("stored", [b"<v />", b"<v>0</v>"])
def test_a_formula_without_its_value_is_never_blank(workbook, stored):
    path = workbook([["S (mJy)", "rms (mJy)"], [5, "=30/3"]], replace=(b"<v />", stored))
    told = pytest.warns(SurveyWarning, match="formulas in B2")
    with told, pytest.raises(InputError, match="uncalculated formula"):
        read_survey(path)


def test_a_formula_with_its_value(workbook):
    path = workbook([["S", "rms"], [5, "=30/3"]], replace=(b"<v />", b"<v>10</v>"))
    assert cells(path) == [["5"], ["10"]]


def test_merged_headings_and_values(workbook):
    rows = [
        ["Made up"],
        ["Name", "C", None, "X"],
        [None, "flux", "rms", "flux", "rms"],
        ["A", 1, 2, "<3"],
        [None, 4, None, 5, 6],
    ]
    path = workbook(rows, ["A1:E1", "A2:A3", "B2:C2", "D2:E2", "A4:A5", "C4:C5", "D4:E4"])
    assert [h[0] for h in headings(path)] == ["Name", "C flux", "C rms", "X flux", "X rms"]
    assert cells(path) == [["A", "A"], ["1", "4"], ["2", "2"], ["<3", "5"], [None, "6"]]
    with pytest.warns(SurveyWarning, match="only to the first: D5:E5"):
        cells(workbook(rows, ["D5:E5"]))


def test_rows_merged_whole_count_once(workbook):
    path = workbook([["S", "rms"], [1, 2], [], [3, 4]], ["A2:A3", "B2:B3"])
    assert cells(path) == [["1", "3"], ["2", "4"]]


def test_a_columns_number_is_its_place_in_the_sheet(workbook):
    path = workbook([[None, "name", None, "S"], [None, "A", None, 1]])
    assert cells(path) == [[None], ["A"], [None], ["1"]]


def tabular(*rows):
    return "\\begin{tabular}{lcc}\n" + " \\\\\n".join(rows) + "\n\\end{tabular}\n"


@pytest.mark.parametrize(
    "heading",
    [
        r"\makecell[c]{S\\(mJy)}",
        r"\shortstack{S \\ (mJy)}",
        r"\begin{tabular}[c]{@{}c@{}}S\\ (mJy)\end{tabular}",
        r"{{{{{\textbf{S}}}}}} (mJy)",
    ],
)
def test_latex_braces(saved, heading):
    rows = r"A & 1 & \citep[see][]{A&A}\\% & 9 \\" + "\n" + r"B & {<}2 & \{ x \& y"
    path = saved(tabular(f"Name & {heading} & Ref", rows))
    assert headings(path)[1] == ("S", "mJy", False)
    assert cells(path)[:2] == [["A", "B"], ["1", "<2"]]


def test_latex_rows_that_span(saved):
    text = tabular(
        r"\multirow{2}{*}{Name} & S & rms",
        "& (mJy) & (mJy)",
        r"A & 1 & \multirow[t]{2}{*}{5}",
        "& 2 &",
        r"\multirow{-2}{*}{B} & 3 &",
    )
    assert cells(saved(text)) == [["A", "B", "B"], ["1", "2", "3"], ["5", "5", None]]
