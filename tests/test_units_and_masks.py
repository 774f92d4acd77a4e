"""A Quantity keeps its unit and a masked array its mask, or is refused by name."""

import astropy.units as u
import numpy as np
import occurrence
import pandas as pd
import pytest
from astropy.table import Column, MaskedColumn
from astropy.utils.masked import Masked
from occurrence import FollowUp, InputError, Posterior
from occurrence._common.errors import positive, whole
from scipy import stats

pytestmark = pytest.mark.filterwarnings("ignore::occurrence.SurveyWarning")
WATTS = u.W / u.Hz  # 10⁷ erg/s/Hz
SMALL = {"sizes": [20], "rates": [0.5], "trials": 20}


@pytest.fixture(scope="module")
def rates(catalogue):
    return occurrence.estimate(catalogue, "km", by="group")


@pytest.mark.parametrize(
    "luminosity",
    [
        1e6 * WATTS,
        [1e6] * WATTS,
        [1e6 * WATTS],
        1 * u.MW / u.Hz,
        6 * u.dex(WATTS),
        Column([1e6], unit=WATTS),
        MaskedColumn([1e6], unit=WATTS),
        Masked([1e6] * WATTS),
        pd.Series([1e6 * WATTS], dtype=object),
        pd.Series([1e6] * WATTS),
        np.ma.array([1e6] * WATTS),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_luminosity_keeps_its_unit(luminosity, catalogue):
    assert occurrence.make_prior("uniform:0:4e13").sf(luminosity) == pytest.approx(0.75)
    curve = occurrence.brighter_than(catalogue, luminosity)
    assert curve["luminosity"][0] == pytest.approx(1e13)
    table = occurrence.brighter(catalogue, luminosity).table()
    assert table["luminosity"][0] == pytest.approx(1e13)


def test_a_line_luminosity_and_a_fraction_keep_their_units():
    line = occurrence.make_prior("uniform:0:4 Jy km/s pc2")
    assert line.sf(1 * u.Jy * u.km / u.s * u.pc**2) == pytest.approx(0.75)
    assert occurrence.make_prior("uniform:0%:4%").sf(1 * u.percent) == pytest.approx(0.75)


FRACTIONS = {
    "Prior.ppf": lambda rates, x: rates.prior.ppf(x),
    "pdf": lambda rates, x: rates["all"].pdf(x),
    "cdf": lambda rates, x: rates["all"].cdf(x),
    "ppf": lambda rates, x: rates["all"].ppf(x),
    "interval": lambda rates, x: rates["all"].interval(x),
    "upper_limit": lambda rates, x: rates["all"].upper_limit(x),
    "Difference.pdf": lambda rates, x: rates.differences["M", "L"].pdf(x),
    "Difference.cdf": lambda rates, x: rates.differences["M", "L"].cdf(x),
    "bootstrap": lambda rates, x: occurrence.DetectionRate([1, 0] * 50).interval(x),
    "completeness": lambda rates, x: Posterior([1] + [0] * 9, x).mode,
    "false_alarm": lambda rates, x: Posterior([1, 1, 0], 0.9, false_alarm=x).mode,
    "brighter_than": lambda rates, x: occurrence.brighter_than(rates.survey, 1e13, level=x).low[0],
    "simulate": lambda rates, x: occurrence.simulate(**SMALL | {"rates": [x]}).theta_calc[0],
    "fit.pdf": lambda rates, x: occurrence.refit(rates)["all"].pdf(x),
}


@pytest.mark.parametrize("call", FRACTIONS.values(), ids=FRACTIONS)
def test_a_percentage_is_a_percentage(call, rates):
    assert call(rates, 25 * u.percent) == pytest.approx(call(rates, 0.25))
    for wrong in (0.25 * u.m, np.ma.array(0.25, mask=True), Masked(0.25, mask=True), pd.NA):
        with pytest.raises(InputError):
            call(rates, wrong)


@pytest.mark.parametrize(
    "detected",
    [
        np.ma.array([True, True, False], mask=[0, 1, 0]),
        MaskedColumn([True, True, False], mask=[0, 1, 0]),
        pd.Series([True, pd.NA, False], dtype="boolean"),
        [True, np.ma.masked, False],
    ],
)
def test_a_masked_verdict_is_refused_by_name(detected):
    with pytest.raises(InputError, match="detected has masked or missing"):
        Posterior(detected, 1.0)
    with pytest.raises(InputError, match="detected has masked or missing"):
        occurrence.DetectionRate(detected)


def test_only_a_detections_completeness_may_be_masked():
    p = np.ma.array([0.3, 1, 1], mask=[1, 0, 0])
    posterior = Posterior([True, False, False], p)
    assert (posterior.mode, posterior.effective_size) == pytest.approx((1 / 3, 3))
    with pytest.raises(InputError, match="masked"):
        Posterior([False, True, False], p)


def test_single_numbers_drop_no_unit():
    assert positive(50 * u.percent, "x") == 0.5
    for wrong in (4 * u.s, Column([4], unit="s"), np.ma.masked, Masked(4, mask=True)):
        with pytest.raises(InputError, match="x must be"):
            whole(wrong, "x")


def test_a_prior_takes_an_astropy_unit_or_refuses_it():
    prior = occurrence.make_prior("loguniform:1e5:1e7", unit=WATTS)
    assert prior.bounds == pytest.approx((1e12, 1e14))
    for spec in ("km", pd.DataFrame({"luminosity": [1e5, 1e6, 1e7]})):
        with pytest.raises(InputError, match="has its own"):
            occurrence.make_prior(spec, unit=WATTS)
    with pytest.raises(InputError, match="SciPy drops"):
        occurrence.make_prior(stats.uniform(1e5 * WATTS, scale=1e6 * WATTS))


def test_noise_and_distance_keep_their_units():
    expected = occurrence.simulate(**SMALL, rms=5, distance="20 pc")
    for rms in (0.005 * u.mJy, "5 uJy", [5e-6, 5e-6] * u.Jy, ("5 uJy", 0.005 * u.mJy)):
        table = occurrence.simulate(**SMALL, rms=rms, distance=0.02 * u.kpc)
        pd.testing.assert_frame_equal(table, expected)
    p = occurrence.completeness([0.01 * u.mJy / u.beam], "uniform", distance=[0.01 * u.kpc])
    assert p == pytest.approx([0.890999], abs=1e-6)


def test_times_keep_their_units(rates):
    expected = occurrence.plan(rates.survey, "km", rms="2 uJy", hours=12, overhead=0.5)
    options = {"rms": 0.002 * u.mJy, "overhead": 30 * u.min}
    plans = [
        occurrence.plan(rates.survey, "km", hours=0.5 * u.day, **options),
        FollowUp(rates, **options).plan("720 min"),
    ]
    for plan in plans:
        pd.testing.assert_frame_equal(plan.targets, expected.targets)
    ours, plain = FollowUp(rates, trials=5, **options), FollowUp(rates, trials=5, overhead=0.5)
    pd.testing.assert_frame_equal(ours.strategies(0.5 * u.day).data, plain.strategies(12).data)


def test_a_trend_refuses_a_unit(catalogue):
    trend = occurrence.fit_trend(catalogue, "spt", "km")
    for call in (trend.rate, trend.band):
        with pytest.raises(InputError, match="x takes bare numbers"):
            call([10] * u.Gyr)
