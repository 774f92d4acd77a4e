"""The roles that a column can play."""

from occurrence._method.distances import DISTANCE_ROLES
from occurrence._reader.table import Column

INTERVAL_ROLES = ("flux_low", "flux_high")  # the ends of a 1σ interval
FLUX_ROLES = ("flux", "flux_err", "flux_err_high", *INTERVAL_ROLES, "rms", "limit")  # of one unit
NOISE_ROLES = ("flux_err", *INTERVAL_ROLES, "rms", "significance")  # these give the noise
FLAG_ROLES = ("limit_flag", "detected")
MEASURED_ROLES = (*FLUX_ROLES, "significance", "limit_sigma", *FLAG_ROLES, "completeness")
PLACING_ROLES = (*DISTANCE_ROLES, "redshift")
ROLES = ("name", *MEASURED_ROLES, "false_alarm", "components", *PLACING_ROLES)

Roles = dict[str, Column]  # the column that plays each role, and "per" for a denominator
