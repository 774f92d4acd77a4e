from occurrence._analysis.rates.estimate import estimate as estimate  # noqa: F401  moved
from occurrence._analysis.rates.estimate import fixed_estimate as fixed_estimate  # noqa: F401  moved
from occurrence._analysis.rates.estimate import refit as refit  # noqa: F401  moved
from occurrence._analysis.rates.rates import Rates as Rates  # noqa: F401  moved
from occurrence._analysis.rates.rates import require_rates as require_rates  # noqa: F401  moved
from occurrence._analysis.rates.words import MOST_COMPARED as MOST_COMPARED  # noqa: F401  moved
from occurrence._analysis.rates.words import NOT_COMPARED as NOT_COMPARED  # noqa: F401  moved
