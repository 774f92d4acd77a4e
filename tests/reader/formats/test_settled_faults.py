"""A fault stops the reading only if it touches what is used and no option has settled it."""

import io

import numpy as np
import pytest
from astropy.io import fits
from occurrence import InputError, SurveyWarning, read_survey


def journal(names, units):
    """Its row of units lacks the empty cells, and the column of references is numeric too."""
    head = f"Name\tRef\t{names}\tNote\t\n{units}\t\n"
    return head + "A\t1\t120\t10\t8\te\t\nB\t2\t3\t20\t9\tm\t\n"


def measured(path, columns):
    return read_survey(path, columns=columns).objects[["flux", "rms", "distance"]].iloc[0].tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("names", "units", "columns"),
    [
        ("S\te_S\tDist", "(uJy)\t(uJy)\t(pc)", "flux=S:uJy, distance=Dist:pc"),
        ("S\te_S\tDist (pc)", "(uJy)\t(uJy)", "flux=S:uJy"),
        ("S\te_S\tDist (pc)", "(mag)\t(uJy)", "flux=S:uJy"),
        ("S (uJy)\te_S\tDist", "(pc)", "distance=Dist:pc"),
        ("S\te_S\tDist (pc)", "(10^-6 Jy)\t(10^-6 Jy)", "flux=S:uJy"),
    ],
)
@pytest.mark.parametrize("gap", "\t,")
def test_options_settle_a_short_row_of_units(saved, gap, names, units, columns):
    path = saved(journal(names, units).replace("\t", gap))
    assert measured(path, columns) == pytest.approx([120, 10, 8])
    with pytest.raises(InputError, match=r"Row 2 of the header.* cannot be matched.* has no unit"):
        measured(path, "flux=#3")


@pytest.mark.parametrize("units", ["(mJy)\t(uJy)", "(mJy)\t(%)", "(mJy)\t(dex)"])
def test_an_error_borrows_with_a_warning_a_unit_that_the_row_may_contradict(saved, units):
    path = saved(journal("S\te_S\tDist", units))
    given = "flux=S:mJy, distance=Dist:pc"
    with pytest.warns(SurveyWarning, match="Row 2 of the header.*(e_S:UNIT|If its logarithm)"):
        assert measured(path, given) == pytest.approx([120_000, 10_000, 8])
    assert measured(path, f"{given}, flux_err=e_S:uJy") == pytest.approx([120_000, 10, 8])


@pytest.mark.parametrize("cell", ["log", "(dex)", "(log Jy)", "(10^-3)", "x 1000", "(10^-3 Jy)"])
def test_a_unit_in_a_name_is_doubted_beside_a_logarithm_or_a_factor(saved, cell):
    path = saved(journal("S (Jy)\te_S\tDist", f"{cell}\t(pc)"))
    with pytest.warns(SurveyWarning, match="Row 2 of the header.* If its logarithm or factor"):
        assert measured(path, "flux=S, distance=Dist:pc") == pytest.approx([120e6, 10e6, 8])
    given = "flux=S:mJy, flux_err=e_S:mJy, distance=Dist:pc"
    assert measured(path, given) == pytest.approx([120_000, 10_000, 8])


def test_an_unmatched_logarithm_is_told_even_when_every_unit_is_given(saved):
    path = saved(journal("S\te_S\tDist", "(uJy)\tlog(pc)"))
    with pytest.warns(SurveyWarning, match=r"log\(pc\).* If its logarithm"):
        measured(path, "flux=S:uJy, flux_err=e_S:uJy, distance=Dist:pc")


def test_options_settle_a_short_row_of_units_in_spaced_text(saved):
    path = saved("Name Ref S e_S Dist\n(uJy) (uJy)\nA 1 120 10 8\nB 2 3 20 9\n")
    assert measured(path, "flux=S:uJy, distance=Dist:pc") == pytest.approx([120, 10, 8])


def test_options_settle_a_short_row_of_units_from_vizier(saved):
    path = saved("#RESOURCE=y\nName|S|e_S|Dist\nuJy|uJy|pc\n-|-|-|-\nA|120|10|8\n")
    assert measured(path, "flux=S:uJy, distance=Dist:pc") == pytest.approx([120, 10, 8])
    with pytest.raises(InputError, match="Row 3 of the header"):
        measured(path, "flux=S")


def test_options_settle_a_short_row_of_units_in_ipac(saved):
    path = saved("|S  |e_S|Dist|\n|i  |i  |i   |\n|uJy|pc      |\n 120  10    8\n")
    assert measured(path, "flux=S:uJy, distance=Dist:pc") == pytest.approx([120, 10, 8])
    with pytest.raises(InputError, match="Row 3 of the header"):
        measured(path, "flux=S")


@pytest.mark.parametrize("units", ["(dex)", "(%)", "(10^-9)", "(mJy)"])
def test_units_in_names_outlast_the_unit_of_another_column(saved, units):
    path = saved(journal("flux_ujy\te_flux\tdist_pc", units))
    with pytest.warns(SurveyWarning, match="cannot be matched"):
        assert measured(path, None) == pytest.approx([120, 10, 8])


def test_too_few_names_are_matched_from_the_left_unless_numbers_are_given(saved):
    path = saved("Name\tS (uJy)\trms (uJy)\tD (pc)\t\nA\t120\t10\t8\t7\t\n")
    with pytest.warns(SurveyWarning, match="fewer cells"):
        assert measured(path, None) == [120, 10, 8]
    path = saved("Name\tS (uJy)\tD (pc)\t\nA\t120\t10\t8\t\n")
    assert measured(path, "flux=#2:uJy, flux_err=#3, distance=#4:pc") == [120, 10, 8]


def test_too_few_names_are_not_used_if_the_first_may_be_missing(saved):
    path = saved("Title\nS (uJy)\trms (uJy)\tD (pc)\t\n7\t120\t10\t8\t\n")
    with pytest.warns(SurveyWarning, match="fewer cells"), pytest.raises(InputError):
        read_survey(path)
    assert measured(path, "flux=#2:uJy, rms=#3:uJy, distance=#4:pc") == [120, 10, 8]


def vo_table(data, info=""):
    field = '<FIELD name="flux" unit="uJy" datatype="double"/>'
    return f"<RESOURCE><TABLE>{field}<DATA>{data}</DATA></TABLE>{info}</RESOURCE>"


ROWS = "<TABLEDATA><TR><TD><![CDATA[120]]></TD></TR></TABLEDATA>"
TABULAR = "\\begin{tabular}{lc}\nName & Flux (uJy) \\\\\nA & 120 \\\\\n\\end{tabular}\n"
VIZIER = "#Table\tt:\nName|Flux\n |uJy\n-|-\nA|120\n\n"


def two_extensions():
    column = fits.Column("flux", "D", "uJy", array=np.array([120.0]))
    tables = [fits.BinTableHDU.from_columns([column]) for _ in range(2)]
    fits.HDUList([fits.PrimaryHDU(), *tables]).writeto(content := io.BytesIO())
    return content.getvalue()


def beside_a_sound_table(data, info=""):
    return f"<VOTABLE>{vo_table(ROWS)}{vo_table(data, info)}</VOTABLE>"


SECOND_IS_FAULTY = {
    "link": (beside_a_sound_table('<FITS><STREAM href="rows.fits"/></FITS>'), "only links"),
    "overflow": (
        beside_a_sound_table(ROWS, '<INFO name="QUERY_STATUS" value="OVERFLOW"/>'),
        "truncated this",
    ),
    "stream": (
        beside_a_sound_table('<BINARY><STREAM encoding="base64">AAAA</STREAM></BINARY>'),
        "inside row 1",
    ),
    "latex": (TABULAR + TABULAR[:-20], "never ends"),
    "fits": (two_extensions()[:-2876], "stops inside the table"),
    "fits header": (two_extensions()[:-5000], "no 2"),
    "vizier": (f"#\n{VIZIER * 2}#INFO\tQUERY_STATUS=OVERFLOW\n{VIZIER}", "truncated this"),
}


@pytest.mark.parametrize("fault", SECOND_IS_FAULTY)
def test_a_fault_in_another_table_does_not_matter(saved, fault):
    content, message = SECOND_IS_FAULTY[fault]
    assert list(read_survey(saved(content), sheet=1).objects["flux"]) == [120]
    with pytest.raises(InputError, match=message):
        read_survey(saved(content), sheet=2)


def test_a_latex_table_whose_continuation_is_cut_is_refused(saved):
    with pytest.raises(InputError, match="never ends"):
        read_survey(saved(TABULAR + "\\contcaption{}\n" + TABULAR[:-20]), sheet=1)


def test_an_empty_readme_does_not_stop_the_file_beside_it(saved):
    saved("", "ReadMe")
    assert len(read_survey(saved("name,flux_ujy\nA,120\n"))) == 1


def test_an_error_that_may_have_lost_its_unit_is_warned_of(saved):
    path = saved("ID\tS\te_S\tN\t\n(uJy)\t\n7\t1\t20\t3\t\n")
    with pytest.warns(SurveyWarning, match="'e_S' was given the unit of 'S'"):
        read_survey(path, columns="flux=S:mJy", distance="10 pc")
