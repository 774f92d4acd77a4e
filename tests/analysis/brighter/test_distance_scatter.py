"""What a fit undoes of the scatter that poor distances give the curve."""

import numpy as np
import occurrence
import pandas as pd
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::occurrence.SurveyWarning")


@pytest.mark.parametrize(("kind", "fit_bias"), [("distance", 0), ("parallax", 0.025)])
def test_a_fit_undoes_much_scatter_but_poor_parallaxes_bias_it(kind, fit_bias):
    """Errors are 20%. A fifth of the objects are over 10²⁸ erg/s, and none is over 10^28.5."""
    rng, n = np.random.default_rng(0), 30_000
    pc, luminosity = rng.uniform(30, 150, n), 10 ** rng.uniform(26, 28.5, n)
    scatter = rng.normal(1, 0.2, n)
    if kind == "distance":  # the truth scatters about the given distance, as the method assumes
        table = {"distance_pc": pc, "distance_err_pc": 0.2 * pc}
        pc = pc * scatter
    else:  # a measurement scatters about the truth
        table = {"Plx (mas)": 1000 / pc * scatter, "e_Plx (mas)": 200 / pc}
    flux = luminosity / (4 * np.pi * (3.0857e18 * pc) ** 2) + 1e-15 * rng.normal(size=n)
    table |= {"flux (erg/s/cm2)": flux, "rms (erg/s/cm2)": 1e-15}
    survey = occurrence.read_survey(pd.DataFrame(table))

    curve = occurrence.brighter(survey, 10**28.5)
    assert curve.table()["share"][0] > 0.025
    assert "poor parallaxes bias a fit too" in repr(curve)
    fit = occurrence.estimate(survey, "fit:1e28 erg/s")["all"]
    function = fit.luminosity_function()
    assert np.interp(28.5, np.log10(function["luminosity"]), function["share"]) < 0.015
    assert fit.mode == pytest.approx(0.2 + fit_bias, abs=0.01)
