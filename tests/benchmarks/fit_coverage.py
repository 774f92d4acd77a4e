"""`python tests/benchmarks/fit_coverage.py`: the tables of coverage in docs/evidence.md."""

import warnings
from dataclasses import replace

import numpy as np
import occurrence
from occurrence._analysis.assumptions.prior_check import check_fluxes
from occurrence._analysis.checks.fit_coverage import coverage
from occurrence._analysis.checks.mock_surveys import SHAPES, observe, shaped
from occurrence._catalogue.priors import BRIGHT, FAINT
from occurrence._method.distances import Distances
from occurrence._method.signals import FLUX_DENSITY
from occurrence._survey.observations import Observations

# Objects, the true rate, the fractional error of every distance if not its own, and surveys a row.
SETTINGS = [(178, 0.2, None, 500), (1000, 0.2, None, 500), (178, 0.8, None, 200)]
SETTINGS += [(1000, 0.8, None, 200), (178, 0.2, 0.2, 200), (1000, 0.2, 0.2, 200)]


def catalogue():
    survey = occurrence.read_catalogue()
    flux = survey.objects["flux"].to_numpy()
    return Observations(
        survey.detected, flux, survey._rms, survey._distances, FLUX_DENSITY, survey.snr
    )


def main():
    km = occurrence.make_prior("km")
    for setting, (n, rate, error, trials) in enumerate(SETTINGS):
        targets = catalogue()
        if error:
            pc = targets.distances.nominal
            blurred = Distances.of(pc.shape, distance=pc, distance_err=error * pc)
            targets = replace(targets, distances=blurred)
        print(
            f"\n{n:,} objects, a true rate of {rate:.0%}, distance errors of {error or 'their own'}"
        )
        print(
            "| true shape | fit: rate | 68.3% | 95.5% | width "
            "| `km`: rate | 68.3% | `km` accused | truth accused |"
        )
        for index, name in enumerate(SHAPES):
            truth = shaped(name, FAINT, BRIGHT, FLUX_DENSITY)
            emitting = rate / truth.sf(FAINT)
            if emitting > 1:  # with those under the bound, more emitters than objects
                continue
            rng = np.random.default_rng([setting, index])
            row = coverage(targets, truth, km, n=n, rate=rate, trials=trials, rng=rng)
            surveys = (targets[rng.integers(178, size=n)] for _ in range(trials))
            checks = (check_fluxes(observe(s, truth, emitting, rng), truth) for s in surveys)
            accused = np.mean([bool(check and check.fails) for check in checks])
            print(
                f"| {name} | {row['fit_rate']:.1%} | {row['fit_holds68']:.0%} "
                f"| {row['fit_holds95']:.0%} | {100 * row['fit_width']:.1f} "
                f"| {row['fixed_rate']:.1%} | {row['fixed_holds68']:.0%} | "
                f"{row['fixed_warned']:.0%} | {accused:.1%} |",
                flush=True,
            )


if __name__ == "__main__":
    warnings.simplefilter("ignore", occurrence.SurveyWarning)
    main()
