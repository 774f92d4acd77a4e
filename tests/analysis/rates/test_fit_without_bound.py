"""A fit with no bound is refused, with one to paste."""

import re
import warnings

import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence import InputError, PriorWarning


def made_up(flux_header, scale):
    """A near group and a far one, of which the far one sets the bound when they are split."""
    rng = np.random.default_rng(0)
    distance = np.repeat([5.0, 40.0], 60) * rng.uniform(1, 1.5, 120)
    emits = rng.random(120) < 0.5
    flux = np.where(emits, 10 ** rng.uniform(3, 6, 120) / distance**2, 0) + rng.normal(size=120)
    return pd.DataFrame(
        {
            flux_header: scale * flux,
            flux_header.replace("flux", "rms"): scale,
            "distance_pc": distance,
            "group": np.where(distance < 20, "near", "far"),
        }
    )


@pytest.mark.parametrize("by", [None, "group"])
@pytest.mark.parametrize(
    ("header", "scale", "unit"),
    [
        ("flux [uJy]", 1.0, "erg/s/Hz"),
        ("flux [erg/s/cm2]", 1e-15, "erg/s"),
        ("flux [Jy km/s]", 0.01, "mJy km/s pc2"),
        ("flux [%]", 0.001, "fraction"),
    ],
)
def test_the_suggested_bound_draws_no_warning(header, scale, unit, by):
    survey = occurrence.read_survey(made_up(header, scale))
    with pytest.raises(InputError, match="needs a faint bound") as refusal:
        occurrence.estimate(survey, "fit", by=by)
    spec = re.search(r'prior="(fit:.*)"', str(refusal.value))[1]
    assert spec.endswith(f" {unit}")
    with warnings.catch_warnings(action="error", category=PriorWarning):
        rates = occurrence.estimate(survey, spec, by=by)
    assert rates.prior.bounds[0] < np.median(survey.luminosities()[survey.detected])


def test_the_command_suggests_an_option(cli):
    refused = cli("rate", "--prior", "fit")
    spec = re.search(r'--prior "(fit:\S+ erg/s/Hz)"', refused.stderr)[1]
    accepted = cli("rate", "--prior", spec)
    assert (refused.exit_code, accepted.exit_code) == (1, 0)
    assert "extrapolation" not in accepted.stderr


@pytest.mark.parametrize("priors", ["km,fit", ["km", " Fit: "], "fit:LO"])
def test_among_several_priors(catalogue, priors):
    with pytest.raises(InputError, match=r'can support prior="fit:\d'):
        occurrence.compare_priors(catalogue, priors)


def test_with_no_survey_it_says_how_to_write_one():
    with pytest.raises(InputError, match='as in "fit:1e12 erg/s/Hz"'):
        occurrence.make_prior("fit")


def test_none_is_suggested_where_no_fit_would_do(catalogue):
    for ask in (
        lambda: occurrence.simulate(prior="fit"),
        lambda: occurrence.simulate(prior="fit", like=catalogue),
        lambda: occurrence.completeness(5, "fit", distance=10),
        lambda: occurrence.fit_trend(catalogue, "spt", "fit"),
    ):
        with pytest.raises(InputError, match="fixed luminosity"):
            ask()
