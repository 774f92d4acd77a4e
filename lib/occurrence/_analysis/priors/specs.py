from occurrence._analysis.priors.completeness import completeness as completeness  # noqa: F401  moved
from occurrence._analysis.priors.forms import PriorSpec as PriorSpec  # noqa: F401  moved
from occurrence._analysis.priors.forms import make_prior as make_prior  # noqa: F401  moved
from occurrence._analysis.priors.forms import require_fixed as require_fixed  # noqa: F401  moved
from occurrence._analysis.priors.matching import luminosity_in as luminosity_in  # noqa: F401  moved
from occurrence._analysis.priors.matching import prior_for as prior_for  # noqa: F401  moved
from occurrence._analysis.priors.matching import survey_for as survey_for  # noqa: F401  moved
