from occurrence._analysis.checks.band_coverage import band_coverage as band_coverage  # noqa: F401  moved
from occurrence._analysis.checks.fit_coverage import fit_coverage as fit_coverage  # noqa: F401  moved
from occurrence._analysis.checks.self_prior import self_prior as self_prior  # noqa: F401  moved
