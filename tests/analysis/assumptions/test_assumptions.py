"""Repeat visits, thresholds and pure noise, in simulated surveys whose true rate is known."""

import warnings

import numpy as np
import pandas as pd
import pytest
from occurrence import InputError, estimate, read_survey, sensitivity

RATE, SIZE, PRIOR = 0.2, 178, "loguniform:1e12:1e14"
UJY_AT_1PC = 1e29 / (4 * np.pi * 3.0856776e18**2)


def observe(surveys, *, size=SIZE, visits=1, scatter=0.0, rate=RATE, seed=0):
    """Equal visits to each object, with Gaussian noise, and `scatter` dex of variability."""
    rng, n = np.random.default_rng(seed), surveys * size
    pc, rms = rng.uniform(5, 25, n), rng.lognormal(np.log(6), 0.5, n)
    true = (rng.random(n) < rate) * 10 ** rng.uniform(12, 14, n) * UJY_AT_1PC / pc**2
    each = {"name": np.arange(n), "trial": np.arange(n) // size, "dist_pc": pc, "rms_ujy": rms}
    log = pd.DataFrame(each | {"flux_ujy": true}).iloc[np.arange(n).repeat(visits)]
    varied = log["flux_ujy"] * 10 ** rng.normal(0, scatter, len(log))
    return log.assign(flux_ujy=varied + rng.normal(0, log["rms_ujy"])).reset_index(drop=True)


def as_limits(log, snr):
    """As a paper prints it: a 3σ limit for whatever was not detected."""
    seen = log["flux_ujy"] >= snr * log["rms_ujy"]
    return log.assign(flux_ujy=log["flux_ujy"].where(seen), limit_ujy=3 * log["rms_ujy"].mask(seen))


def flagged(log, snr):
    return log.assign(detected=log["flux_ujy"] >= snr * log["rms_ujy"])


def brightest_first(log):
    return log.sort_values("flux_ujy", ascending=False)


def with_calibration_errors(log):
    error = np.hypot(log["rms_ujy"], 0.1 * log["flux_ujy"]).where(log["limit_ujy"].isna())
    return log.assign(flux_err_ujy=error, detected=log["limit_ujy"].isna()).drop(columns="rms_ujy")


def holds(log, **options):
    """How often the 68.3% interval holds the true rate, and the mean of the rates."""
    posteriors = estimate(read_survey(log, **options), PRIOR, by="trial").groups.values()
    low, high = np.transpose([posterior.interval() for posterior in posteriors])
    return np.mean((low <= RATE) & (high >= RATE)), np.mean([p.mode for p in posteriors])


def said(table, **options):
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        read_survey(table, **options)
    return " | ".join(str(warning.message) for warning in raised)


VISITS = {
    "equal": lambda n: observe(n, visits=5),
    "variable": lambda n: observe(n, visits=3, scatter=0.15),
    "detections first": lambda n: brightest_first(observe(n, visits=5)),
    "errors that grow": lambda n: with_calibration_errors(as_limits(observe(n, visits=5), 4)),
    "bare detections": lambda n: as_limits(observe(n, visits=5), 4).drop(columns="rms_ujy"),
}


@pytest.mark.parametrize("kind", VISITS)
def test_the_deepest_visit_gives_the_true_rate(kind):
    log = VISITS[kind](300)
    coverage, mean = holds(log, repeats="deepest")
    assert 0.6 < coverage < 0.8
    assert mean == pytest.approx(RATE, abs=0.008)
    assert estimate(read_survey(log), PRIOR)["all"].mode > RATE + 0.015


@pytest.mark.parametrize(("cut", "snr"), [(flagged, 3), (as_limits, 5)])
def test_the_surveys_own_threshold_gives_the_true_rate(cut, snr):
    log = cut(observe(300), snr)
    assert 0.6 < holds(log, snr=snr)[0] < 0.8
    assert abs(holds(log)[1] - RATE) > 0.01


def test_the_deepest_visit_is_kept_whatever_it_showed():
    log = pd.DataFrame({"name": list("AABB"), "flux_ujy": [90, 1, 1, 90], "rms_ujy": [11, 10] * 2})
    survey = read_survey(log, distance="10 pc", repeats="deepest")
    assert (list(survey.detected), survey.provenance["repeats"]) == ([False, True], "deepest")
    own = log[["name"]].assign(detected=[1, 0, 0, 1], completeness=[0.5, 0.6] * 2)
    assert list(read_survey(own, repeats="deepest").detected) == [False, True]
    with pytest.raises(InputError, match="detection or deepest"):
        read_survey(log, repeats="best")


def test_a_tie_does_not_look_at_the_outcome_or_at_other_objects():
    log = observe(1, visits=4).assign(visit=lambda log: log.index % 4)
    kept = read_survey(log, repeats="deepest").column("visit")
    assert kept.nunique() == 4
    other = log.assign(flux_ujy=log["flux_ujy"].to_numpy()[::-1].clip(0))
    part = read_survey(other, repeats="deepest", where="name >= 50")
    assert list(part.column("visit")) == list(kept[50:])


def one_depth(log):
    return log.assign(flux_ujy=log["flux_ujy"] * 6 / log["rms_ujy"], rms_ujy=6.0)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (observe(5, visits=5), {}, 'missed them.*repeats="deepest"'),
        (VISITS["bare detections"](5), {"repeats": "deepest"}, 'drawn by lot.*"rms": "NAME"'),
        (flagged(observe(5), 3), {}, r"under 4σ.*too high.*`snr` \(.* at 3\.\dσ"),
        (flagged(observe(5), 5), {}, r"over 4σ.*too low.*`snr` \(.* at 5\.\dσ"),
        (as_limits(observe(20), 5), {}, r"between 4σ and 5\.\dσ.*`snr`"),
        (as_limits(one_depth(observe(5)), 3).drop(columns="rms_ujy"), {}, "under 4σ.*`snr`"),
        (as_limits(observe(1), 2), {"snr": 2}, "snr=2 is under the 3σ.*`limit_sigma`"),
    ],
)
def test_a_broken_assumption_gets_one_warning(table, options, message):
    assert pd.Series([said(table, **options)]).str.fullmatch(f"[^|]*{message}[^|]*").item()


def test_sound_surveys_get_none():
    for seed in range(8):
        log = observe(1 + seed**2, seed=seed)
        followed_up = log[log["flux_ujy"] > 8 * log["rms_ujy"]].assign(rms_ujy=1.0)
        for table in (
            log,
            flagged(log, 4),
            as_limits(log, 4),
            as_limits(one_depth(log), 4).drop(columns="rms_ujy"),
            pd.concat([log, followed_up]),
        ):
            assert said(table) == ""
    assert said(observe(1), snr=2) == ""  # with no limits, their σ does not matter
    assert said(observe(5, visits=5), repeats="deepest") == ""


def test_the_account_counts_what_fell_under_the_threshold():
    table = pd.DataFrame({"flux_ujy": ["50 ± 5", "19 ± 5", "-2 ± 5", "<30"], "dist_pc": 10})
    assert "under 4σ (`snr`), and so not detections: 2." in read_survey(table).description


@pytest.mark.parametrize("size", [30, 300, 3000, 100_000])
def test_pure_noise_is_a_valid_survey(size):
    for seed in range(3 if size > 3000 else 15):
        assert said(observe(1, size=size, rate=0, seed=seed), snr=3) == ""


def test_absorption_and_placeholders_stand_out_from_noise():
    noise = observe(1, size=10_000, rate=0)
    weak = noise["flux_ujy"] - 3.5 * noise["rms_ujy"] * (noise.index < 100)
    with pytest.raises(InputError, match=r"wrong sign.*absorption=True"):
        read_survey(noise.assign(flux_ujy=weak), snr=3)
    noise.loc[7, "flux_ujy"] = -999
    assert "wrong sign counts as a non-detection: 7." in said(noise, snr=3)


def test_a_column_of_false_alarms_is_read_only_when_named():
    table = pd.DataFrame({"flux_ujy": ["50", "<30"], "dist_pc": 10, "false_alarm": [0.5, 2]})
    assert "false_alarm" not in read_survey(table).objects
    assert 'columns={"false_alarm": "false_alarm"}' in said(table)
    objects = read_survey(table, columns="false_alarm=false_alarm:%").objects
    assert list(objects["false_alarm"]) == pytest.approx([0.005, 0.02])
    for bad in (2, None):
        with pytest.raises(InputError, match="false alarm from 0 to 1"):
            read_survey(table.assign(false_alarm=[0.5, bad]), columns="false_alarm=#3")


def test_only_km_is_varied_by_other_fits_of_km(catalogue):
    km, uniform = (sensitivity(estimate(catalogue, prior)).data for prior in ("km", "uniform"))
    assert set(km["label"]) - set(uniform["label"]) == {
        "km",
        "km refitted up to 13.63",
        "each object once, at its median",
    }
    errata = uniform[uniform["kind"] == "Errata"]
    assert errata["mode"].between(13, 17).all()  # about the adopted 14.7, where km has 20.6
