"""A survey's occurrence rate, whole and by group."""

from dataclasses import dataclass
from importlib.metadata import version
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from occurrence._analysis.priors import prior_for
from occurrence._catalogue import observations as catalogue
from occurrence._catalogue.priors import NAMED_PRIORS
from occurrence._method.arrays import LEVELS, Array
from occurrence._method.bootstrap import DetectionRate
from occurrence._method.completeness import chance_above
from occurrence._method.distribution import Difference
from occurrence._method.errors import listing, warn
from occurrence._method.posterior import Posterior
from occurrence._method.priors import Prior
from occurrence._survey.survey import Survey, distances_of, rms_of

VERSION = version("occurrence")
MOST_COMPARED = 20  # groups; the pairs grow as the square


@dataclass(frozen=True, eq=False)
class Rates:
    """What `estimate` returns. `rates["all"]` is the whole sample's `Posterior`."""

    survey: Survey
    prior: Prior | None  # None where the survey has its own completeness
    by: str | None
    posteriors: dict[str, Posterior]
    seed: int

    def __getitem__(self, group: str) -> Posterior:
        return self.posteriors[group]

    def __repr__(self) -> str:
        return f"<Rates under {self._label}: {listing(self.posteriors)}>"

    @property
    def groups(self) -> dict[str, Posterior]:
        """The posteriors without the whole sample's."""
        return {name: posterior for name, posterior in self.posteriors.items() if name != "all"}

    @property
    def _label(self) -> str:
        return self.prior.label if self.prior else "own completeness"

    def _pairs(self) -> list[tuple[str, str]]:
        """Every two groups, the one with the higher rate first."""
        groups = self.groups if len(self.groups) <= MOST_COMPARED else {}
        return [
            (a, b) if self[a].mode >= self[b].mode else (b, a) for a, b in combinations(groups, 2)
        ]

    def to_dict(self) -> dict[str, Any]:
        """Everything, as `occurrence rate --json` prints it. Rates are fractions."""
        groups = {}
        for name, posterior in self.posteriors.items():
            detection = DetectionRate(posterior.detected, seed=self.seed)
            ends = np.transpose(posterior.interval([*LEVELS.values()])).tolist()
            groups[name] = {
                "n": len(posterior.detected),
                "detected": int(posterior.detected.sum()),
                "mode": posterior.mode,
                **{f"hdi{level}": pair for level, pair in zip(LEVELS, ends, strict=True)},
                "upper_limit95": posterior.upper_limit(),
                "effective_size": posterior.effective_size,
                "detection_rate": detection.rate,
                "detection68": list(detection.interval()),
            }
        comparisons = []
        for a, b in self._pairs():
            delta = Difference(self[a], self[b])
            comparisons.append(
                {"a": a, "b": b, "p_a_gt_b": delta.probability_positive}
                | {"delta_hdi68": list(delta.interval())}
            )
        parameters = {"prior": self._label, "by": self.by, "seed": self.seed}
        return {
            "groups": groups,
            "comparisons": comparisons,
            "prior": self._label,
            "provenance": self.survey.provenance | parameters | {"version": VERSION},
        }

    def table(self) -> pd.DataFrame:
        """A row for each group, with the ends of the 68.3% intervals. Rates are fractions."""
        frame = pd.DataFrame.from_dict(self.to_dict()["groups"], orient="index")
        frame[["low", "high"]] = frame["hdi68"].tolist()
        frame[["detection_low", "detection_high"]] = frame["detection68"].tolist()
        columns = "n detected effective_size detection_rate detection_low detection_high"
        return frame[[*columns.split(), "mode", "low", "high", "upper_limit95"]].rename_axis(
            "group"
        )


def estimate(survey: Survey, prior: Any = None, *, by: str | None = None, seed: int = 0) -> Rates:
    """The occurrence rate of the whole survey, and of each group in the column `by`.

    `prior` is anything that `make_prior` takes, and `"km"` if left out. `seed` is the bootstrap's.
    """
    groups = {} if by is None else survey.groups(by)
    if survey.flux_unit is None:
        if prior is not None:
            warn("The prior is not used, as the table has its own completeness column.")
        chosen, p = None, survey.objects["completeness"].to_numpy()
    else:
        chosen = prior_for(survey, prior)
        p = completeness_of(survey, chosen)
        if prior is None and survey.provenance["input"] != catalogue.NAME:
            warn(
                "No --prior was given, so this uses km, which describes radio emission from "
                "ultracool dwarfs. For anything else, give your own: the rate depends on it."
            )
    _warn_of_unexplained(survey, chosen, p)

    posteriors = {"all": Posterior(survey.detected, p)}
    posteriors |= {name: Posterior(survey.detected[i], p[i]) for name, i in groups.items()}
    _warn_if_shallow(posteriors)
    return Rates(survey, chosen, None if by is None else str(by), posteriors, seed)


def completeness_of(survey: Survey, prior: Prior) -> Array:
    return chance_above(survey.snr * rms_of(survey), distances_of(survey), prior)


def _warn_of_unexplained(survey: Survey, prior: Prior | None, p: Array) -> None:
    odd = p < 1e-6
    if prior:
        # The factor leaves room for the errors of a flux and a distance.
        luminosity, (faint, bright) = survey.luminosities(), prior.bounds
        odd |= (luminosity < faint / 1.5) | (luminosity > bright * 1.5)
    odd &= survey.detected
    if not odd.any():
        return
    names = listing(survey.objects["name"][odd])
    if prior is None:
        warn(f"Detected, though the table gives a completeness of zero: {names}.")
        return
    found = luminosity[survey.detected & np.isfinite(luminosity)]
    span = f" and the detections {found.min():.2g} to {found.max():.2g}" if len(found) else ""
    origin = " It was made for ultracool dwarfs." if prior.label in NAMED_PRIORS else ""
    warn(
        f"The prior {prior.label} cannot explain {odd.sum():,} of {survey.detected.sum():,} "
        f"detections: {names}. It spans {faint:.2g} to {bright:.2g}{span} {prior.unit}.{origin} "
        "Give a --prior that covers them before you quote this rate."
    )


def _warn_if_shallow(posteriors: dict[str, Posterior]) -> None:
    def is_shallow(posterior: Posterior) -> bool:
        missed = posterior.completeness[~posterior.detected]
        if posterior.detected.any():
            return bool(len(missed) and missed.sum() < min(0.5, 0.1 * len(missed)))
        return bool(missed.sum() < 1)

    shallow = [name for name, posterior in posteriors.items() if is_shallow(posterior)]
    if shallow:
        who = "The survey is" if "all" in shallow else f"The group {listing(shallow)} is"
        warn(
            f"{who} too shallow to constrain the rate: had every undetected object been an "
            "emitter, not one would be expected above its noise. Nothing rules out 100%. "
            "Check the units and the prior."
        )
