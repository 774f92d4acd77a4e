"""Packed tables, Parquet, bare LaTeX and Source Extractor; and sound files that are not read."""

import bz2
import gzip
import io
import lzma
import pickle
import sqlite3
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
import test_round_trip as writers
from astropy.io import fits
from astropy.table import MaskedColumn, Table
from occurrence import InputError, SurveyWarning, read_survey
from occurrence._reader.formats import packing
from occurrence._reader.formats.files import open_table
from test_cut_files import STARS, check_cuts
from test_header import workbook
from test_memory import with_peak
from test_round_trip import zip_of

CSV = b"name,flux_ujy,rms_ujy\nA,90,5\nB,3,5\n"
PACKERS = {"bz2": bz2.compress, "xz": lzma.compress, "zip": lambda table: zip_of({"t.csv": table})}
every_packer = pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)


def written(write):
    write(content := io.BytesIO())
    return content.getvalue()


def cells(path, **options):
    return open_table(path, **options)[0].cells.to_numpy().tolist()


@every_packer
def test_a_packed_table_is_under_the_limit_on_size(saved, monkeypatch, pack):
    monkeypatch.setattr(packing, "MOST_BYTES", 2**20)
    with pytest.raises(InputError, match="size limit"):
        open_table(saved(pack(CSV * 2**16)))


def test_parquet_is_under_the_limit_on_size(saved, monkeypatch):
    monkeypatch.setattr(packing, "MOST_BYTES", 2**20)
    content = pd.DataFrame({"flux": np.ones(2**18)}).to_parquet()
    assert len(content) < 2**14
    with pytest.raises(InputError, match="size limit"):
        open_table(saved(content))


@every_packer
def test_a_small_packed_table_takes_little_memory(saved, pack):
    path = saved(pack(CSV))
    open_table(path)  # for the imports
    assert with_peak(path)[1] < 2**24  # xz's own dictionary is half of that


@pytest.mark.parametrize("write", [writers.bzipped, writers.xz, writers.zipped, writers.parquet])
def test_a_cut_is_refused(saved, write):
    whole = write(STARS)
    check_cuts(saved, whole, [whole[:end] for end in range(len(whole) - 1, 0, -len(whole) // 20)])


@pytest.mark.filterwarnings("error")
def test_a_zip_of_several_tables_needs_a_choice(saved):
    path = saved(
        zip_of({"d/a.csv": CSV, "d/b.csv.gz": gzip.compress(b"x,y\n1,2\n"), "README": "."})
    )
    with pytest.raises(InputError, match=r'files: d/a.csv, d/b.csv.gz\. .* sheet="d/a.csv"'):
        open_table(path)
    with pytest.raises(InputError, match="Unpack the one"):
        open_table(path, sheet_option=None)
    with pytest.raises(InputError, match="there is no 'c'"):
        open_table(path, "c")
    for sheet in ("d/b.csv.gz", "b.csv.gz", "b.csv", 2):
        assert cells(path, sheet=sheet) == [["1", "2"]]


def test_a_zip_may_hold_a_workbook_or_a_table_with_its_readme(saved):
    assert cells(saved(zip_of({"b.xlsx": workbook([["x"], [1]])})), sheet="Sheet") == [["1"]]
    both = zip_of({"ReadMe": writers.DESCRIPTION, "survey.dat": writers.with_readme(STARS)})
    assert read_survey(saved(both)).objects["distance"].iloc[1] == pytest.approx(10**1.1)


def tar(file):
    with tarfile.open(fileobj=file, mode="w:gz") as archive:
        member = tarfile.TarInfo("t.csv")
        member.size = len(CSV)
        archive.addfile(member, io.BytesIO(CSV))


def database():
    connection = sqlite3.connect(":memory:")
    connection.execute("create table t (flux)")
    content = connection.serialize()
    connection.close()
    return content


def locked():
    content = bytearray(zip_of({"t.csv": CSV}))
    content[content.index(zipfile.stringCentralDir) + 8] |= 1
    return bytes(content)


OTHER_KINDS = {
    "HDF5": b"\x89HDF\r\n\x1a\n" + bytes(100),
    "ods": zip_of({"mimetype": "spreadsheet", "content.xml": "<a/>"}),
    "Word": zip_of({"[Content_Types].xml": "<a/>", "word/document.xml": "<a/>"}),
    "npz": written(lambda file: np.savez(file, flux=[1])),
    "npy": written(lambda file: np.save(file, [1])),
    "tar": written(tar),
    "7z": b"7z\xbc\xaf\x27\x1c\0\4",
    "zstd": pa.compress(CSV, "zstd", asbytes=True),
    "SQLite": database(),
    "pickle": pickle.dumps([1]),
    "an image": b"\x89PNG\r\n\x1a\n\0\0",
    "only images": written(fits.PrimaryHDU(np.zeros((2, 2))).writeto),
    "JSON": b'[{"name": "A", "flux": 1},\n {"name": "B", "flux": 2, "rms": 3}]',
    "XML": b'<?xml version="1.0"?>\n<rows><row>1</row></rows>',
    "password": locked(),
    "no table": zip_of({}),
    "not text": bytes(range(256)),
}


@pytest.mark.parametrize("kind", OTHER_KINDS)
def test_a_sound_file_of_another_kind_is_called_what_it_is(saved, kind):
    with pytest.raises(InputError, match=kind) as refusal:
        open_table(saved(OTHER_KINDS[kind]))
    assert "damaged" not in str(refusal.value)


def test_parquet_keeps_astropys_masks_and_units_beside_a_null(tmp_path):
    path = tmp_path / "survey.parquet"
    flux = MaskedColumn([120.0, 999.0], mask=[False, True], unit="mJy")
    Table({"flux": flux, "age": [1.0, 2.0]}).write(path)
    stored = pyarrow.parquet.read_table(path)
    place = stored.column_names.index("age")
    pyarrow.parquet.write_table(stored.set_column(place, "age", pa.array([1.0, None])), path)
    with pytest.warns(UserWarning, match="'flux.mask' says: 1 of"):
        table, _ = open_table(path)
    assert table.columns[0].unit == "mJy"
    assert list(table.cells[0].isna()) == [False, True]


def test_parquet_keeps_long_names_an_index_and_an_archives_units(saved):
    xml = '<VOTABLE xmlns="v"><FIELD name="d" unit="pc"/></VOTABLE>'
    fields = [
        ("id", pa.int64()),
        pa.field("S", pa.float64(), metadata={"unit": "mJy"}),
        ("d", "f8"),
    ]
    schema = pa.schema(fields, {"IVOA.VOTable-Parquet.content": xml})
    stored = pa.table([[2**62 + 1, None], [1.5, None], [3, 4]], schema=schema)
    table, _ = open_table(saved(written(lambda file: pyarrow.parquet.write_table(stored, file))))
    assert table.cells[0].iloc[0] == 2**62 + 1
    assert [column.unit for column in table.columns] == [None, "mJy", "pc"]
    frame = pd.DataFrame({"name": ["A"], "flux": [2.5]}).set_index("name")
    assert cells(saved(frame.to_parquet())) == [["A", 2.5]]


HEAD = "\\tablecaption{Fluxes & more}\n\\tablehead{\\colhead{Name} & \\colhead{Flux}}\n"
DATA = "A & 90 \\\\ % a remark\nB & $<30$ \\\\\n"
NOTES = "\\tablenotetext{a}{At 3 & 5 GHz}\n\\tablecomments{None}\n"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "header"),
    [
        (f"{HEAD}\\startdata\n{DATA}\\enddata\n{NOTES}", None),
        (f"{HEAD}{DATA}{NOTES}", None),
        (f"\\toprule\nName & Flux \\\\ \\hline\n{DATA}\\bottomrule", None),
        (f"\\startdata\n{DATA}\\enddata", "none"),
        (f"{DATA}\\enddata\n", "none"),
        (DATA.rstrip(), "none"),
    ],
)
def test_a_latex_body_needs_no_wrapper(saved, text, header):
    assert cells(saved(text), header=header) == [["A", "90"], ["B", "<30"]]


@pytest.mark.parametrize("text", [f"{HEAD}\\startdata\n{DATA}", f"{HEAD}{DATA}C & 1"])
def test_a_latex_body_that_may_be_cut_is_warned_of(saved, text):
    with pytest.warns(SurveyWarning, match="truncated"):
        open_table(saved(text))


def test_ampersands_do_not_make_latex_of_a_csv(saved):
    assert cells(saved("ref,flux\nA&A,1\nA&AS,2\n")) == [["A&A", "1"], ["A&AS", "2"]]


def test_source_extractors_vectors_become_columns(saved):
    head = "#   1 NUMBER  Number\n#   2 FLUX_APER  Flux  [uJy]\n#   4 FLUXERR_APER  Error  [uJy]\n"
    path = saved(head + "  1  90  95  5  6\n  2  12  14  8  9\n")
    columns = {"flux": "FLUX_APER_1", "flux_err": "FLUXERR_APER_1"}
    objects = read_survey(path, columns=columns, distance="10 pc").objects
    assert objects[["flux", "rms"]].to_numpy().tolist() == [[95, 6], [14, 9]]
    assert cells(path, header="none")[0] == ["1", "90", "95", "5", "6"]


@pytest.mark.parametrize("names", ["name flux\n", "# name flux\n"])
def test_numbered_comments_do_not_displace_a_header(saved, names):
    table, _ = open_table(saved(f"# 1 The object\n# 2 Its flux\n{names}A 90\nB 3\n"))
    assert [column.header for column in table.columns] == ["name", "flux"]


@pytest.mark.parametrize("blank", ["---", "-", "--------", "...", "NULL"])
@pytest.mark.parametrize(("form", "scale"), [("F8.1", 1), ("I8", 1), ("I8", 0.5)])
def test_dashes_are_blanks_in_a_fits_ascii_table(saved, blank, form, scale):
    made = [fits.Column("flux", form, "uJy", array=[90, 77]), fits.Column("limit", "I3", "uJy")]
    made[1].array = np.array([9, 30])
    content = written(fits.TableHDU.from_columns(made).writeto)
    header = fits.Header.fromstring(content[2880:5760])
    header["TSCAL1"] = scale
    data = content[5760:5771] + blank.rjust(8).encode() + content[5779:]
    path = saved(content[:2880] + header.tostring().encode() + data)
    objects = read_survey(path, distance="10 pc").objects
    np.testing.assert_array_equal(objects["flux"], [90 * scale, np.nan])
    assert objects["rms"].iloc[1] == 10
