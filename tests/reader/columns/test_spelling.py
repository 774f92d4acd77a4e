"""Raised digits, footnotes and units, as they are printed and typed."""

import astropy.units as u
import numpy as np
import occurrence
import openpyxl
import pandas as pd
import pytest
from astropy.table import Table
from occurrence import InputError, TableWarning, read_survey
from occurrence._common import notation
from occurrence._units.fading import signal_of
from occurrence._units.units import factor, parse_unit, split_number
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from places import INPUTS


def fluxes(cells, header="flux_ujy"):
    return list(read_survey(pd.DataFrame({header: cells}), distance="10 pc").objects["flux"])


@pytest.mark.parametrize("value", [1e28, 3e16, 6.25e12, 1e-7, 2.5e-14])
@pytest.mark.parametrize("unit", ["erg/s/Hz", "erg/s", "mJy km/s pc2", "earthMass"])
def test_what_we_print_can_be_pasted_back(value, unit):
    number, written = split_number(notation.quantity(value, unit))
    assert float(number) * factor(written, unit) == pytest.approx(value, abs=0)


@pytest.mark.parametrize("bounds", ["10¹²:3 × 10¹⁵", "10^12:3x10^15", "10**12:3×10^{15}"])
def test_a_prior_with_powers_of_ten(catalogue, bounds):
    plain = occurrence.estimate(catalogue, "loguniform:1e12:3e15")
    assert occurrence.estimate(catalogue, f"loguniform:{bounds}")["all"].mode == plain["all"].mode


def test_a_distance_and_edges_with_raised_digits():
    table = pd.DataFrame({"flux_ujy": [90, "<30"], "L": [2e28, 5e29]})
    survey = read_survey(table, distance="1.5 × 10² pc")
    assert list(survey.objects["distance"]) == [150, 150]
    assert list(survey.groups("L", "10²⁸, 3 × 10²⁹, 10³⁰")) == [
        "10²⁸ to 3 × 10²⁹",
        "3 × 10²⁹ to 10³⁰",
    ]


@pytest.mark.parametrize("unit", ["10³ uJy", "×10⁻³ Jy", "10⁻³Jy", "10^-3 Jy", "10-3Jy"])
def test_a_factor_in_a_header(unit):
    assert fluxes([12], f"Flux ({unit})") == pytest.approx([12_000])


def test_a_factor_after_a_stroke():
    assert fluxes([12], "Flux/10⁻³ Jy") == pytest.approx([12_000])


def test_a_power_of_ten_in_a_cell():
    assert fluxes(["1.2 × 10³", "5×10⁻¹"]) == pytest.approx([1200, 0.5])


@pytest.mark.parametrize("cell", ["96²", "96B", "96 a", "96(b)", "96[c]", "96ᵃ", "96±2d", "96^B"])
def test_a_footnote_is_no_part_of_a_number(cell):
    with pytest.warns(TableWarning, match="read as 96.*footnote"):
        assert fluxes([cell]) == [96]


@pytest.mark.parametrize("cell", ["96u", "96L", "96k", "96M", "96 mJy"])
def test_a_letter_that_may_mark_a_limit_or_a_multiple_is_no_footnote(cell):
    with pytest.raises(InputError, match="not a number"):
        fluxes([cell])


def test_what_a_workbook_raises_stays_apart(tmp_path):
    def raised(before, text, after=""):
        return CellRichText(before, TextBlock(InlineFont(vertAlign="superscript"), text), after)

    book = openpyxl.Workbook()
    book.active.append(["Name", raised("Flux (10", "3", " uJy)")])
    book.active.append([raised("GJ 1", "a"), raised("<30", "2")])
    book.active.append(["GJ 2", raised("1.5×10", "2")])
    book.save(tmp_path / "survey.xlsx")
    with pytest.warns(TableWarning, match="footnote"):
        objects = read_survey(tmp_path / "survey.xlsx", distance="10 pc").objects
    assert list(objects["name"]) == ["GJ 1", "GJ 2"]
    assert [objects["rms"][0], objects["flux"][1]] == pytest.approx([10_000, 150_000])


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        *((unit, "Jy km/s") for unit in ("Jy kms-1", "Jy kms^-1", "Jykms⁻¹", "Jy.kms", "JY KM/S")),
        *((unit, "erg/(s cm2 AA)") for unit in ("erg/s/cm2/A", "ergs-1 cm-2 A-1", "ERG/S/CM2/A")),
        ("erg s⁻¹ cm⁻² Å⁻¹", "erg/(s cm2 AA)"),
        ("cts-1", "ct/s"),
        ("mA", "0.001 AA"),
        ("MW/Hz", "MW/Hz"),
        ("mw/m2", "mW/m2"),
    ],
)
def test_a_unit_means_what_its_author_did(written, meant):
    assert parse_unit(written) == u.Unit(meant)
    assert signal_of(written).redshift_power == signal_of(meant).redshift_power


@pytest.mark.parametrize("form", ["ascii.ecsv", "votable"])
def test_a_plain_unit_overrules_the_files_logarithm(tmp_path, form):
    table = Table({"W": [312.0, 20.0], "e_W": [10.0, 10.0], "logW": [2.0, 1.0]})
    for name in table.colnames:
        table[name].unit = "dex(pm)"
    path = tmp_path / "survey"
    table.write(path, format=form)
    with pytest.warns(TableWarning, match=r"in dex\(pm\).* overrides it: pm"):
        objects = read_survey(path, columns="flux=W:pm").objects
    assert np.allclose(objects[["flux", "rms"]], [[3.12, 0.1], [0.2, 0.1]])
    assert np.allclose(read_survey(path, columns="flux=logW:pm").objects["flux"], [1, 0.1])


def test_a_row_may_have_a_unit_of_its_own(saved):
    with pytest.warns(TableWarning, match="x_Flux"):
        objects = read_survey(INPUTS / "unit_by_row.mrt").objects
    assert np.allclose(objects[["flux", "rms"]], [[12, 1], [3000, 100], [1, 1]])
    with pytest.raises(InputError, match=r"Row 3.* its unit is in 'x_Flux'"):
        read_survey(saved("Flux [uJy],x_Flux\n12,\n3,*\n"))
