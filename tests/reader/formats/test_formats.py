"""One made-up survey in every format and spelling must come out the same."""

import gzip
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from astropy import units
from astropy.table import MaskedColumn, QTable, Table
from occurrence import InputError, read_survey
from occurrence._reader.formats import packing

CSV = """Name,Flux [µJy],Flux error [µJy],Distance [pc]
Mock A,120.5,10.5,8.5
Mock B,<30,,10.5
Mock C,-2.5,4.5,12
Mock D,<45,,7.25
"""
MRT = """Title: Made up
Authors: Nobody
Table: Fluxes
================================================================================
Byte-by-byte Description of file: mock.dat
--------------------------------------------------------------------------------
   Bytes Format Units Label  Explanations
--------------------------------------------------------------------------------
   1-  6 A6     ---   Name   Name
   8-  8 A1     ---   l_S6   Limit flag
   9- 13 F5.1   uJy   S6     Flux density
  15- 18 F4.1   uJy   e_S6   ? Error
  20- 24 F5.2   pc    Dist   Distance
--------------------------------------------------------------------------------
Mock A  120.5 10.5  8.50
Mock B < 30.0      10.50
Mock C   -2.5  4.5 12.00
Mock D < 45.0       7.25
"""
JOURNAL = """Table 2
Made-up fluxes, errors, and distances

Object\tS_nu\tDistance\t
\t(muJy)\t(pc)\t
(1)\t(2)\t(3)\t
Mock A\t120.5 +or- 10.5\t8.5\t
Mock B\t<30 ^a\t10.5\t
Mock C\t-2.5 +or- 4.5\t12\t
Mock D\t<or=45\t7.25\t

Notes. Limits are 3 sigma.
^a Observed twice, in 2020 and 2021.
"""
DELUXE = r"""\begin{deluxetable*}{lccc}
\tablecaption{Made up \label{t}}
\tablehead{\colhead{Source} & \colhead{$F_\nu$} & \colhead{$\sigma$} & \colhead{$d$} \\
\colhead{} & \colhead{($\mu$Jy)} & \colhead{($\mu$Jy)} & \colhead{(pc)}}
\startdata
\cutinhead{Near ones}
Mock~A\tablenotemark{a} & 120.5 & 10.5 & 8.5 \\ % a comment & more
Mock B & $<30$ & \nodata & 10.5 \\
% Mock Z & 1 & 1 & 1 \\
Mock C & $-2.5$ & \phn4.5 & 12 \\[2pt]
Mock D & $\leq$45 & ... & 7.25
\enddata
\end{deluxetable*}
"""
TABULAR = r"""\begin{table}\caption{Made up}
\begin{tabular}{@{}lr@{\,}l}\toprule
Name & Flux density & Dist. \\
 & [mJy] & [pc] \\ \midrule
\multicolumn{3}{c}{Near ones} \\
Mock A & $0.1205 \pm 0.0105$ & 8.5 \\
Mock B & $<3\times10^{-2}$ & 10.5$^{a}$ \\
Mock C & $-0.0025^{+0.005}_{-0.004}$ & 12 \\ \hline
\textit{Mock D} & \textless 0.045 & 7.25 \\ \bottomrule
\end{tabular}\end{table}
"""
SPACED = """# Made up
# name   flux_ujy   flux_err_ujy   dist_pc
"Mock A" 120.5 10.5 8.5
"Mock B" < 30 -- 10.5
"Mock C" -2.5 4.5 12
"Mock D" <45 -- 7.25
"""
ALIGNED = """Name      Flux (uJy)     Distance (pc)
------    -----------    ----
Mock A    120.5 ± 10.5   8.5
Mock B    < 30           10.5
Mock C    -2.5 ± 4.5     12
Mock D    < 45           7.25
"""
SEMICOLONS = CSV.replace(",", ";").replace(".", ",")


def check(survey):
    objects = survey.objects
    assert list(objects["name"]) == ["Mock A", "Mock B", "Mock C", "Mock D"]
    assert list(objects["detected"]) == [True, False, False, False]
    assert list(objects["flux"]) == pytest.approx([120.5, np.nan, -2.5, np.nan], nan_ok=True)
    assert list(objects["rms"]) == pytest.approx([10.5, 10, 4.5, 15])
    assert list(objects["distance"]) == pytest.approx([8.5, 10.5, 12, 7.25])


TEXTS = {
    "plain": CSV,
    "tabs": CSV.replace(",", "\t"),
    "bars": CSV.replace(",", "|"),
    "semicolons": SEMICOLONS,
    "excel hint": "sep=;\n" + SEMICOLONS,
    "tabs and decimal commas": SEMICOLONS.replace(";", "\t"),
    "quoted decimal commas": '"' + SEMICOLONS.replace(";", '","').replace("\n", '"\n"')[:-1],
    "CRLF": CSV.replace("\n", "\r\n"),
    "CR": CSV.replace("\n", "\r"),
    "no last line end": CSV.rstrip(),
    "upper case": CSV.replace(CSV.split("\n")[0], CSV.split("\n")[0].upper()),
    "spaces": CSV.replace(",", " , "),
    "empty rows": "\n" + CSV.replace("\n", "\n\n,,,\n"),
    "title": "Made-up survey, second run\n\n" + CSV,
    "padded title": "Made-up survey,,,\nDate:,2020,,\n" + CSV,
    "comments": '# a 6" beam, twice\n' + CSV.replace("Mock C", "# Mock Z,1,1,1\nMock C"),
    "commented header": "#" + CSV,
    "unicode minus": CSV.replace("-", "−"),
    "unicode limit": CSV.replace("<", "≤ "),
    "latex limit": CSV.replace("<30", "$<30$"),
    "trailing commas": CSV.replace("\n", ",\n"),
    "header repeated": CSV.replace("Mock C", CSV.split("\n")[0] + "\nMock C"),
    **{f"blank as {b}": CSV.replace(",,", f",{b},") for b in ("...", "…", "--", r"\nodata", "NaN")},
    "total": CSV + "Total,118,15,38.25\n",
    "machine-readable": MRT,
    "journal": JOURNAL,
    "deluxetable": DELUXE,
    "tabular": TABULAR,
    "spaced": SPACED,
    "aligned": ALIGNED,
}


@pytest.mark.parametrize("name", TEXTS)
def test_text(saved, name):
    check(read_survey(saved(TEXTS[name], "table.txt")))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp1251"]
)
@pytest.mark.parametrize("text", [CSV, ALIGNED, MRT], ids=["csv", "aligned", "mrt"])
def test_encodings(saved, text, encoding):
    check(read_survey(saved(text.replace("\n", "\r\n").encode(encoding))))


def test_accents_survive_or_are_warned_of(saved):
    text = "name,flux_ujy\nCaf\u00e9,5\nCafe\u0301,6\n"
    assert list(read_survey(saved(text)).objects["name"]) == ["Caf\u00e9"]
    with pytest.warns(UserWarning, match="stray bytes"):
        assert len(read_survey(saved(text.encode() + b"A\xff,7\n"))) == 2
    with pytest.warns(UserWarning, match="Windows-1252"):
        read_survey(saved("name,flux_ujy\nВега,5\n".encode("cp1251")))


def astropy_table():
    return Table(
        {
            "name": ["Mock A", "Mock B", "Mock C", "Mock D"],
            "flux": MaskedColumn([0.1205, 0, -0.0025, 0], mask=[0, 1, 0, 1], unit="mJy"),
            "flux_err": MaskedColumn([10.5, 0, 4.5, 0], mask=[0, 1, 0, 1], unit="uJy"),
            "limit": MaskedColumn([-1, 30, -1, 45], mask=[1, 0, 1, 0], unit="uJy", fill_value=-1),
            "distance": np.array([8.5, 10.5, 12, 7.25]) * units.pc,
        }
    )


def written(format, tmp_path):
    path = tmp_path / "table.dat"
    astropy_table().write(path, format=format)
    return path


@pytest.mark.parametrize(
    "format",
    ["ascii.ecsv", "fits", "votable", "ascii.ipac", "ascii.mrt", "ascii.latex", "ascii.aastex"],
)
def test_what_astropy_writes(tmp_path, format):
    check(read_survey(written(format, tmp_path)))


def test_objects_in_python():
    check(read_survey(astropy_table()))
    check(read_survey(QTable(astropy_table())))
    check(read_survey(pd.read_csv(io.StringIO(CSV))))
    check(read_survey(pd.read_csv(io.StringIO(CSV), index_col=0)))


def test_compressed_and_with_a_readme(saved):
    check(read_survey(saved(gzip.compress(CSV.encode()), "survey.csv.gz")))
    saved(" mock.dat  24  4  Fluxes\n" + MRT[: MRT.index("Mock A")], "ReadMe")
    check(read_survey(saved(MRT[MRT.index("Mock A") :], "mock.dat")))
    with pytest.raises(InputError, match="lists 4 rows"):
        read_survey(saved(MRT[MRT.index("Mock B") :], "mock.dat"))


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["A cover sheet"])
    sheet = book.create_sheet("Fluxes")
    sheet.append([None, "Made-up survey"])
    for line in CSV.splitlines():
        sheet.append(
            [None, *(float(c) if c[-1:].isdigit() and c[0] != "<" else c for c in line.split(","))]
        )
    depths = book.create_sheet("Depths")
    for row in (["name", "depth (%)", "rms (%)"], ["Mock A", 0.05, 0.5]):
        depths.append(row)
    depths["B2"].number_format = "0%"
    book.save(tmp_path / "book.xlsx")
    with pytest.warns(UserWarning, match="`sheet` picks"):
        check(read_survey(tmp_path / "book.xlsx"))
    objects = read_survey(tmp_path / "book.xlsx", sheet="depths").objects
    assert list(objects.loc[0, ["flux", "rms"]]) == pytest.approx([0.05, 0.005])


@pytest.mark.parametrize(
    "format", ["fits", "votable", "ascii.ipac", "ascii.mrt", "ascii.ecsv", "ascii.aastex"]
)
def test_truncated_files_are_refused(tmp_path, format):
    path = written(format, tmp_path)
    content = path.read_bytes()
    path.write_bytes(content[: content.index(b"Mock D") + 9])
    with pytest.raises(InputError, match="truncated"):
        read_survey(path)


@pytest.mark.parametrize("rows", [5, 60_000], ids=["small", "large"])
@pytest.mark.parametrize(
    ("ending", "message"),
    [
        ("Mock Y,12\n", "Row {n} .*2 cells.*truncated"),
        ("Mock Y", "Row {n} .*1 cells.*truncated"),
        ("Mock Y,1,2,3,4\nMock Z,<3,,4\n", "Row {n} .*5 cells"),
        ('Mock Y,<3,,"4\nMock Z,<3,,4\n', "Row {n} .*quotation"),
        ("\nMock Y,#VALUE!,,4\nMock Z,<3,,4\n", "Row {next} .*Flux.*#VALUE!"),
        ("Mock Y,<3,,4\0\0\0", "null bytes.*restore"),
    ],
)
def test_damaged_text_is_refused_at_any_size(saved, rows, ending, message):
    text = CSV + "".join(f"Mock number {i},<30,,10.5\n" for i in range(rows))
    assert len(read_survey(saved(text + "\nNote: made up\n"))) == rows + 4
    with pytest.raises(InputError, match=message.format(n=rows + 6, next=rows + 7)):
        read_survey(saved(text + ending))


def test_a_file_past_the_size_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(packing.MOST_BYTES + 1)
    with pytest.raises(InputError, match="size limit of 1 GiB"):
        read_survey(tmp_path / "huge.csv")


def test_a_latex_table_in_parts_with_rows_that_span(saved):
    part = r"\begin{tabular}{lcc} Star & Dist & Flux \\ & (pc) & (mJy) \\ ROWS \end{tabular}"
    first = r"\multirow{2}{*}{A$^{1}$} & \multirow{2}{*}{6.5} & $<6$ \\ & & $<3$ \\"
    second = r"B & 7 & $<9$\textsuperscript{2} \\"
    text = "\n\\contcaption{}\n".join(part.replace("ROWS", rows) for rows in (first, second))
    objects = read_survey(saved(text, "mock.tex")).objects[["name", "distance", "rms"]]
    assert list(objects["name"]) == ["A", "B"]
    assert [*objects["distance"], *objects["rms"]] == pytest.approx([6.5, 7, 1000, 3000])


def test_aligned_text_may_have_empty_cells_but_not_be_cut(saved):
    text = "# Name  Flux(uJy)  rms(uJy)\nA       270        40\nB                  27\n"
    assert list(read_survey(saved(text), distance="9 pc").objects["rms"]) == [40, 27]
    with pytest.raises(InputError, match="truncated"):
        read_survey(saved(text + "C       10"), distance="9 pc")


def test_a_limit_that_only_the_cells_format_shows(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Name", "Flux (uJy)"], ["A", 120], ["B", 45]):
        book.active.append(row)
    book.active["B3"].number_format = '"<"0'
    book.save(tmp_path / "mock.xlsx")
    assert list(read_survey(tmp_path / "mock.xlsx", distance="9 pc").detected) == [1, 0]


def test_a_logarithmic_unit():
    table = Table({"name": ["A"], "flux": [-1.0]}, units={"flux": "dex(mJy)"})
    assert read_survey(table).objects["flux"][0] == pytest.approx(100)
