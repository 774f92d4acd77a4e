"""A file that stops inside its last row is refused or warned of, and a whole one is not."""

import base64
import gzip
import io
import re
import warnings

import numpy as np
import pytest
import test_round_trip as writers
from astropy.io import fits
from occurrence import InputError, SurveyWarning, read_survey
from occurrence._reader.formats.files import open_table
from test_round_trip import Star

STARS = [
    Star("Mock 1", False, 120.5, 10.5, None),
    Star("Mock 2", True, 30, None, 1.1),
    Star("Mock 3", False, 2.5, 4.5, 1.2),
    Star("V Cyg", False, 45.25, 20.25, 1.5),
]


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def reading(path):
    """The objects, or None if the file is refused or said to be truncated."""
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        try:
            objects = read_survey(path).objects
        except InputError:
            return None
    assert all(issubclass(warning.category, SurveyWarning) for warning in said)
    return None if any("truncated" in str(warning.message) for warning in said) else objects


def check_cuts(saved, whole, cuts):
    expected = reading(saved(whole))
    assert len(expected) == len(STARS)
    assert cuts
    for content in cuts:
        found = reading(saved(content))
        assert found is None or found.equals(expected), content[-80:]


def fixed_decimals(stars, gap=","):
    rows = [[s.name, f"{s.flux:.2f}", f"{s.error or 9:.2f}", f"{s.pc or 9:.2f}"] for s in stars]
    return writers.lines([["name", "flux_ujy", "rms_ujy", "distance_pc"], *rows], gap)


def single_spaces(stars):
    return fixed_decimals([star._replace(name=star.name.replace(" ", "_")) for star in stars], " ")


def aligned(stars):
    rows = [line.split(",") for line in fixed_decimals(stars).splitlines()]
    return writers.lines([[cell.rjust(14) for cell in row] for row in rows])


def trimmed(stars):
    return re.sub(" +\n", "\n", writers.machine_readable(stars))


@pytest.mark.parametrize(
    "write",
    [
        *(fixed_decimals, single_spaces, aligned, trimmed, writers.spaces, writers.vizier),
        *(writers.machine_readable, writers.ipac, writers.ecsv, writers.tabular),
        *(writers.deluxetable, writers.vo_tabledata),
    ],
)
def test_text_cut_anywhere_in_its_last_row(saved, write):
    whole = as_bytes(write(STARS))
    start = whole.rindex(b"\n", 0, whole.rindex(b"Cyg")) + 1
    check_cuts(saved, whole, [whole[:end] for end in range(start + 1, len(whole))][:100])


@pytest.mark.parametrize("write", [writers.fits_binary, writers.fits_ascii])
def test_fits_cut_anywhere(saved, write):
    whole = write(STARS)
    ends = [*range(100, len(whole), 360), *range(5760, 5920, 3)]
    check_cuts(saved, whole, [whole[:end] for end in ends])
    assert len(reading(saved(whole[:6000]))) == len(STARS)  # only padding is missing


@pytest.mark.parametrize("write", [writers.gzipped, writers.workbook, writers.vo_binary2])
def test_a_packed_file_cut_anywhere(saved, write):
    whole = write(STARS)
    check_cuts(saved, whole, [whole[:end] for end in range(len(whole) - 1, 0, -len(whole) // 40)])


def test_a_cut_file_that_was_then_gzipped(saved):
    whole = writers.ecsv(STARS).encode()
    check_cuts(saved, gzip.compress(whole), [gzip.compress(whole[:-n]) for n in range(1, 9)])


def stream_of(document):
    return base64.b64decode(re.search(rb"<STREAM[^>]*>([^<]*)", document)[1])


def with_stream(document, stream):
    start = re.search(rb"<STREAM[^>]*>", document).end()
    return document[:start] + base64.encodebytes(stream) + document[document.index(b"</STREAM") :]


@pytest.mark.parametrize("form", ["binary", "binary2"])
@pytest.mark.parametrize("varying", [False, True])
def test_a_binary_stream_cut_anywhere_in_its_last_row(saved, monkeypatch, form, varying):
    def with_varying_names(stars, table=writers.astropy_table):
        made = table(stars)
        made["name"] = made["name"].astype(object)
        return made

    if varying:
        monkeypatch.setattr(writers, "astropy_table", with_varying_names)
    whole = writers.vo_tabledata(STARS, form)
    stream = stream_of(whole)
    start = len(stream_of(writers.vo_tabledata(STARS[:-1], form)))
    assert (b'arraysize="*"' in whole) == varying
    assert len(reading(saved(with_stream(whole, stream)))) == len(STARS)
    for end in range(start + 1, len(stream)):
        with pytest.raises(InputError, match="inside row 4, so the file is truncated"):
            read_survey(saved(with_stream(whole, stream[:end])))


def test_fits_inside_a_votable(saved):
    units = {"name": "", "is_limit": "", "flux": "uJy", "flux_err": "", "distance": "[pc]"}
    fields = "".join(f'<FIELD name="{n}" unit="{u}" datatype="float"/>' for n, u in units.items())
    data = '<DATA><FITS extnum="1"><STREAM encoding="base64"></STREAM></FITS></DATA>'
    document = f"<VOTABLE><RESOURCE><TABLE>{fields}{data}</TABLE></RESOURCE></VOTABLE>".encode()
    stream = writers.fits_binary(STARS)
    whole = with_stream(document, stream)
    assert reading(saved(whole)).equals(reading(saved(stream)))
    check_cuts(saved, whole, [with_stream(document, stream[:end]) for end in range(5700, 5870, 7)])


def test_tabledata_whose_last_row_lacks_cells(saved):
    whole = writers.vo_tabledata(STARS).decode()
    cut = whole[: whole.rindex("<TD>")] + whole[whole.rindex("</TR>") :]
    with pytest.raises(InputError, match=r"truncated.*fewer columns"):
        read_survey(saved(cut))


def test_a_described_row_that_was_cut_and_then_ended(saved):
    with pytest.warns(SurveyWarning, match="Row 4 stops inside the bytes of 'Dist'"):
        read_survey(saved(writers.machine_readable(STARS)[:-3] + "\n"))


@pytest.mark.parametrize(
    "write", [fixed_decimals, aligned, writers.commas, writers.machine_readable, writers.ipac]
)
@pytest.mark.parametrize("note", ["", "\n# the end"])
def test_a_whole_file_needs_no_last_line_break(saved, write, note):
    if write in (writers.machine_readable, writers.ipac):
        note = ""
    assert len(reading(saved(write(STARS).rstrip("\n") + note))) == len(STARS)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "name,group\nA,young\nB,old",
        "name,d\nA,8.5\nB,10.25\nC,3.5\nD,12",
        "name,d\nA,8.5\nB,12\nNote: made up",
        "name,d\nA,8.5\nB,12\nTotal,20.5",
        "name  d\nA     8.5\nB     12\n  ",
    ],
)
def test_a_typed_file_without_a_last_line_break_is_not_suspected(saved, text):
    assert len(open_table(saved(text))[0].cells) >= 2


@pytest.mark.parametrize("kind", [fits.ImageHDU, fits.CompImageHDU])
@pytest.mark.parametrize("place", [1, 2])
def test_a_whole_fits_file_with_an_image_is_not_suspected(saved, kind, place):
    hdus = fits.HDUList.fromstring(writers.fits_binary(STARS))
    hdus.insert(place, kind(np.zeros((300, 300), dtype="i4")))
    hdus.writeto(content := io.BytesIO(), checksum=True)
    assert len(reading(saved(content.getvalue()))) == len(STARS)


def test_each_table_of_a_votable_is_checked_against_its_own_stream(saved):
    def data(*fluxes):
        stream = base64.b64encode(np.array(fluxes, ">f8").tobytes()).decode()
        return f'<DATA><BINARY><STREAM encoding="base64">{stream}</STREAM></BINARY></DATA>'

    field = '<FIELD name="flux" unit="uJy" datatype="double"/>'
    about = "<DESCRIPTION><![CDATA[<TABLE ><TR>]]></DESCRIPTION><!-- <TABLE> -->"
    inner = f'<RESOURCE><TABLE ID="a" name="a">{about}{field}{data(1, 2)}</TABLE></RESOURCE>'
    outer = f'<TABLE ID="c" name="c">{field}{data()}</TABLE>'
    outer += f'<TABLE ref="c" name="b">{data(3)}</TABLE><TABLE ref="z" name="d">{data(4)}</TABLE>'
    path = saved(f"<VOTABLE><RESOURCE>{inner}{outer}</RESOURCE></VOTABLE>")
    assert list(read_survey(path, sheet="a").objects["flux"]) == [1, 2]
    assert list(read_survey(path, sheet="b").objects["flux"]) == [3]
    with pytest.raises(InputError, match="has no rows"):
        read_survey(path, sheet="c")
    with pytest.raises(InputError, match="no FIELDs"):
        read_survey(path, sheet="d")


@pytest.mark.filterwarnings("error")
def test_a_described_file_may_end_as_its_other_rows_do(saved):
    rows = writers.lines(writers.cds_rows([STARS[0], STARS[2], STARS[0]], "", ""))
    text = writers.DESCRIPTION + re.sub(" +\n", "\n", rows).rstrip("\n")
    assert len(open_table(saved(text))[0].cells) == 3
