"""Any survey, written in each format with that format's own limits, nulls and units."""

import bz2
import gzip
import io
import lzma
import tempfile
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
import openpyxl
import pandas as pd
import pytest
from astropy.io import fits, votable
from astropy.table import MaskedColumn, Table
from hypothesis import example, given, settings
from hypothesis import strategies as st
from occurrence import read_survey


class Star(NamedTuple):
    name: str
    limit: bool
    flux: float  # µJy; the limit, if it is one
    error: float | None
    log_pc: float | None

    @property
    def pc(self):
        return None if self.log_pc is None else 10**self.log_pc


@st.composite
def surveys(draw):
    """Limits have no error, and detections may lack a distance."""
    stars = []
    for i in range(draw(st.integers(1, 7))):
        limit, error = draw(st.booleans()), draw(st.integers(1, 400)) / 4
        sigmas = 3 if limit else draw(st.integers(-3, 30))
        log_pc = None if sigmas >= 4 and draw(st.booleans()) else draw(st.integers(-5, 30)) / 10
        name = draw(st.sampled_from(["Mock {}", "J{}+01", "00{}x"])).format(i)
        stars.append(Star(name, limit, sigmas * error, None if limit else error, log_pc))
    return stars


def shown(value, blank="", form=".12g"):
    return blank if value is None else format(value, form)


def lines(rows, gap="", end="\n"):
    return "".join(gap.join(row) + end for row in rows)


def printed(stars, blank, below="<", both="{} ± {}"):
    return [
        [
            s.name,
            f"{below}{s.flux}" if s.limit else both.format(s.flux, s.error),
            shown(s.pc, blank),
        ]
        for s in stars
    ]


HEADER = ["Name", "Flux (uJy)", "Distance (pc)"]


def commas(stars):
    return lines([HEADER, *printed(stars, "")], ",")


def gzipped(stars):
    return gzip.compress(commas(stars).encode("utf-16"))


def bzipped(stars):
    return bz2.compress(commas(stars).encode())


def xz(stars):
    return lzma.compress(fits_binary(stars))


def zip_of(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, inside in files.items():
            archive.writestr(zipfile.ZipInfo(name), inside, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def zipped(stars):
    clutter = {"data/": "", "__MACOSX/data/._t.csv": "\0", "data/.DS_Store": "\0"}
    return zip_of(clutter | {"data/t.csv": commas(stars)})


def semicolons(stars):
    return lines([HEADER, *printed(stars, "n/a", "≤ ")], ";", "\r\n").replace(".", ",")


def bars(stars):
    return lines([HEADER, *printed(stars, "--")], " | ")


def spaces(stars):
    return lines([[cell.ljust(24) for cell in row] for row in [HEADER, *printed(stars, "")]])


def journal(stars):
    head = [["Name", "Flux", "Distance"], ["(muJy)", "(pc)"]]
    return "Table 1\n\n" + lines(head + printed(stars, "cdots", "<or=", "{} +or- {}"), "\t", "\t\n")


def latex_rows(stars, blank):
    rows = printed(stars, blank, r"$\leq$", r"${} \pm {}$")
    return lines([[*row, r"\citet{2099A&A}"] for row in rows], " & ", " \\\\\n")


LATEX_HEAD = r"Name & Flux & Distance & Ref \\ & ($\mu$Jy) & (pc) &"


def tabular(stars, kind="tabular"):
    rows = latex_rows(stars, r"\ldots")
    return f"\\begin{{{kind}}}{{lccc}}\n{LATEX_HEAD} \\\\\n{rows}\\end{{{kind}}}\n"


def longtable(stars):
    return tabular(stars, "longtable")


def deluxetable(stars):
    data = "\\startdata\n" + latex_rows(stars, r"\nodata") + "\\enddata\n"
    return f"\\begin{{deluxetable}}{{lccc}}\\tablehead{{{LATEX_HEAD}}}\n{data}\\end{{deluxetable}}"


def deluxetable_body(stars):
    rows = latex_rows(stars, r"\nodata")
    return f"\\tablehead{{{LATEX_HEAD}}}\n\\startdata\n{rows}\\enddata\n"


def tabular_body(stars):
    return f"{LATEX_HEAD} \\\\\n" + latex_rows(stars, r"\ldots")


def source_extractor(stars):
    names = ["NAME", "IS_LIMIT", "FLUX  Flux [uJy]", "FLUX_ERR  Error [uJy]", "DISTANCE  Far [pc]"]
    head = [[f"# {number:3} {name}"] for number, name in enumerate(names, 1)]
    rows = [
        [s.name, str(+s.limit), str(s.flux), shown(s.error, "nan"), shown(s.pc, "nan")]
        for s in stars
    ]
    return lines(head + rows, "  ", end="  \n")


def cds_rows(stars, no_error, no_distance):
    return [
        [
            f"{s.name:8}",
            "<" if s.limit else " ",
            f"{s.flux:8.2f}",
            shown(s.error, no_error, ".2f").rjust(8),
            shown(s.log_pc, no_distance, ".1f").rjust(5),
        ]
        for s in stars
    ]


DESCRIPTION = """Byte-by-byte Description of file: surv*.dat
==========
   Bytes Format Units  Label  Explanations
==========
   1-  8  A8    ---    Name   Name
       9  A1    ---  l_S      Limit flag
  10- 17  F8.2  10-6Jy S      Flux density
  18- 25  F8.2  uJy  e_S      *[0/100]?=999 Error
  26- 30  F5.1  [pc]   Dist   ? Distance
==========
""".replace("=" * 10, "-" * 80)


def machine_readable(stars):
    return DESCRIPTION + lines(cds_rows(stars, "999.00", "---"))


def with_readme(stars):
    return lines(cds_rows(stars, "999.", ""))


def vizier(stars):
    head = [["Name", "l_S", "S", "e_S", "Dist"], [" ", " ", "uJy", "uJy", "[pc]"], ["-"] * 5]
    return "#RESOURCE=yCat_1\n#Table\tt:\n" + lines(head + cds_rows(stars, "", ""), "\t")


def astropy_table(stars):
    def column(values, unit, scale=1):
        data = [(value or 0) * scale for value in values]
        return MaskedColumn(data, mask=[v is None for v in values], unit=unit, dtype=float)

    names, limits, fluxes, errors, _ = zip(*stars, strict=True)
    return Table(
        {
            "name": names,
            "is_limit": np.array(limits, dtype=int),
            "flux": column(fluxes, "mJy", 1e-3),
            "flux_err": column(errors, "uJy"),
            "distance": column([s.pc for s in stars], "kpc", 1e-3),
        }
    )


def ecsv(stars, format="ascii.ecsv"):
    astropy_table(stars).write(text := io.StringIO(), format=format)
    return text.getvalue()


def ipac(stars):
    return ecsv(stars, "ascii.ipac")


def vo_tabledata(stars, form="tabledata"):
    table = astropy_table(stars)
    table["is_limit"] = table["is_limit"].astype(bool).reshape(-1, 1)
    votable.from_table(table).to_xml(content := io.BytesIO(), tabledata_format=form)
    return content.getvalue()


def vo_binary(stars):
    return vo_tabledata(stars, "binary")


def vo_binary2(stars):
    return vo_tabledata(stars, "binary2")


def fits_binary(stars, kind=fits.BinTableHDU, forms=("8A", "1X", "E", "I", "D")):
    columns = {
        "name": ([s.name for s in stars], None),
        "is_limit": (np.array([[s.limit] if forms[1] == "1X" else +s.limit for s in stars]), None),
        "flux": ([s.flux for s in stars], "10**-6 Jy"),
        "flux_err": ([int(4 * (s.error or 250)) for s in stars], "uJy"),
        "distance": ([np.nan if s.log_pc is None else s.log_pc for s in stars], "log(pc)"),
    }
    made = zip(columns.items(), forms, strict=True)
    hdu = kind.from_columns([fits.Column(n, form, unit, array=a) for (n, (a, unit)), form in made])
    hdu.writeto(file := io.BytesIO())
    content, null = file.getvalue(), 1000 if kind is fits.BinTableHDU else "1000"
    header = fits.Header.fromstring(content[2880:5760])
    header.update(TSCAL4=0.25, TNULL4=null)
    return content[:2880] + header.tostring().encode() + content[5760:]


def fits_ascii(stars):
    return fits_binary(stars, fits.TableHDU, ("A8", "I1", "F9.2", "I5", "F5.1"))


def workbook(stars):
    """Limits are number formats, and an error that repeats is merged with the one above."""
    book = openpyxl.Workbook()
    book.active.append([None, "Name", "Flux [µJy]", "Error", "Distance [pc]"])
    top = 2
    for row, star in enumerate(stars, 2):
        book.active.append([None, star.name, star.flux, star.error, star.pc])
        book.active.cell(row, 3).number_format = '"<"0.0' if star.limit else '0.0" µJy"'
        if row - 1 == len(stars) or stars[row - 1].error != star.error:
            book.active.merge_cells(f"D{top}:D{row}")
            top = row + 1
    book.save(content := io.BytesIO())
    return content.getvalue()


def data_frame(stars):
    columns = ["name", "is_limit", "flux_ujy", "flux_err_ujy", "distance_pc"]
    return pd.DataFrame([(*s[:4], s.pc) for s in stars], columns=columns).convert_dtypes()


def parquet(stars):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.parquet")
        astropy_table(stars).write(path)
        return path.read_bytes()


def pandas_parquet(stars):
    return data_frame(stars).to_parquet()


WRITERS = [
    *(bzipped, xz, zipped, deluxetable_body, tabular_body, source_extractor),
    *(parquet, pandas_parquet),
    *(commas, gzipped, semicolons, bars, spaces, journal, tabular, longtable, deluxetable),
    *(machine_readable, with_readme, vizier, ipac, ecsv, vo_tabledata, vo_binary, vo_binary2),
    *(fits_binary, fits_ascii, workbook, astropy_table, data_frame),
]


@pytest.mark.parametrize("write", WRITERS)
@settings(max_examples=8)
@given(stars=surveys())
@example(
    stars=[Star("A", False, 50, 5, None), Star("B", False, 5, 5, 0), Star("C", True, 9, None, 1)]
)
def test_every_format_gives_the_same_objects(tmp_path_factory, write, stars):
    if write is source_extractor:  # which has no way to quote a space
        stars = [star._replace(name=star.name.replace(" ", "")) for star in stars]
    source = write(stars)
    if isinstance(source, str | bytes):
        content, source = source, tmp_path_factory.mktemp("survey") / "survey.dat"
        source.write_bytes(content.encode() if isinstance(content, str) else content)
    if write is with_readme:
        source.with_name("ReadMe").write_text(DESCRIPTION)

    objects = read_survey(source).objects
    assert list(objects["name"]) == [s.name for s in stars]
    assert list(objects["detected"]) == [not s.limit and s.flux >= 4 * s.error for s in stars]
    expected = [(None if s.limit else s.flux, s.error or s.flux / 3, s.pc) for s in stars]
    found = objects[["flux", "rms", "distance"]].to_numpy()
    np.testing.assert_allclose(found, np.array(expected, dtype=float), rtol=1e-9)


DECLARED = ["name", "flux_ujy", "lo", "hi", "limit_ujy", "dist_pc", "norm"]


@pytest.mark.parametrize("gap", [",", "\t", ";", "  "])
@pytest.mark.parametrize("header", ["none", 3])
@settings(max_examples=8)
@given(stars=surveys(), blank=st.sampled_from(["-999", "INDEF"]), norm=st.integers(1, 9))
def test_declarations_give_the_same_objects(tmp_path_factory, gap, header, stars, blank, norm):
    """With a code for blanks, the ends of intervals, a denominator, and a declared header."""
    rows = []
    for star in stars:
        if star.limit:
            measured = [None, None, None, star.flux]
        else:
            measured = [star.flux, star.flux - star.error, star.flux + star.error, None]
        cells = [shown(value, blank) for value in (*measured, star.pc, norm)]
        rows.append([star.name.replace(" ", ""), *cells])
    if header == 3:
        rows = [["A title"], ["and", "a", "line", "as", "wide", "as", "all"], DECLARED, *rows]
    path = tmp_path_factory.mktemp("survey") / "survey.dat"
    path.write_text(lines(rows, gap))

    columns = {"name": "#1", "flux": "#2:uJy", "flux_low": "#3", "flux_high": "#4"}
    columns |= {"limit": "#5:uJy", "distance": "#6:pc"}
    objects = read_survey(path, header=header, blank=blank, columns=columns, per="#7:mJy").objects
    assert list(objects["detected"]) == [not s.limit and s.flux >= 4 * s.error for s in stars]
    expected = [(None if s.limit else s.flux, s.error or s.flux / 3) for s in stars]
    ratios = np.array(expected, dtype=float) / (1000 * norm)
    np.testing.assert_allclose(objects[["flux", "rms"]].to_numpy(), ratios, rtol=1e-9)
