"""Numbers and units come out as print has them, and mean what they did."""

import math
import re

import pytest
from astropy import units
from hypothesis import given
from hypothesis import strategies as st
from occurrence._common import notation
from occurrence._method.signals import CUSTOMARY

LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--")


@pytest.mark.parametrize(
    ("value", "printed"),
    [
        (3e16, "3 × 10¹⁶"),
        (6.25e12, "6.25 × 10¹²"),
        (1e12, "10¹²"),
        (9.999e11, "10¹²"),
        (-2.5e-7, "−2.5 × 10⁻⁷"),
        (0, "0"),
        (0.001234, "0.00123"),
        (-12.5, "−12.5"),
        (12345, "12300"),
        (math.inf, "∞"),
        (-math.inf, "−∞"),
    ],
)
def test_numbers(value, printed):
    assert notation.number(value) == printed


@given(st.floats(-1e60, 1e60), st.integers(1, 6))
def test_a_printed_number_reads_back_as_the_rounded_value(value, digits):
    text = re.sub("^10(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻])", "1 × 10", notation.number(value, digits))
    read_back = float(text.translate(LOWERED).replace(" × 10", "e"))
    assert read_back == float(f"{value:.{digits}g}")


@pytest.mark.parametrize(
    ("name", "printed"),
    [
        ("erg/s/Hz", "erg s⁻¹ Hz⁻¹"),
        ("uJy", "µJy"),
        ("erg/s/cm2/Angstrom", "erg s⁻¹ cm⁻² Å⁻¹"),
        ("ph / (keV s)", "ph keV⁻¹ s⁻¹"),
        ("1 / s", "s⁻¹"),
        ("1 / (s cm2)", "s⁻¹ cm⁻²"),
        ("mJy km/s pc2", "mJy km s⁻¹ pc²"),
        ("W m-2", "W m⁻²"),
        ("cm^-2 s**-1", "cm⁻² s⁻¹"),
        ("solMass / yr", "M☉ yr⁻¹"),
        ("1e-17 erg / (s cm2)", "10⁻¹⁷ erg s⁻¹ cm⁻²"),
        ("2.5e+06 W", "2.5 × 10⁶ W"),
        ("%", "%"),
        ("", ""),
    ],
)
def test_units(name, printed):
    assert notation.unit(name) == printed


@pytest.mark.parametrize(
    "name",
    [
        "ph / (keV s cm2)",
        "K km pc2 / s",
        "Jy / beam",
        "erg / (Hz s)",
        "ct / s",
        "1 / m3",
        "1000 Jy",
        "Hz(1/2)",
        "V / Hz(1/2)",
        "mag(AB)",
        "mag(ST)",
        "dex(erg / s)",
        "mag / arcsec2",
    ],
)
def test_a_unit_as_astropy_prints_it_keeps_its_meaning(name):
    unit = units.Unit(name)
    assert units.Unit(notation.unit(str(unit)).translate(LOWERED)) == unit


@pytest.mark.parametrize("signal", CUSTOMARY, ids=lambda signal: signal.name)
def test_no_customary_unit_keeps_a_stroke_or_a_bare_power(signal):
    assert not re.search(r"[/0-9]", notation.unit(signal.flux_unit))
    assert not re.search(r"[/0-9]", notation.unit(signal.luminosity_unit))


def test_a_quantity_and_a_span_give_their_unit_once_and_a_fraction_none():
    assert notation.quantity(3e16, "erg/s/Hz") == "3 × 10¹⁶ erg s⁻¹ Hz⁻¹"
    assert notation.span(1e12, 4e13, "erg/s") == "10¹² to 4 × 10¹³ erg s⁻¹"
    assert notation.span(0.01, 0.5, "fraction") == "0.01 to 0.5"
