"""The roles that a column can play."""

from occurrence._method.distances import DISTANCE_ROLES
from occurrence._survey.table import Column

FLUX_ROLES = ("flux", "flux_err", "rms", "limit")  # in the signal's unit
NOISE_ROLES = ("flux_err", "rms", "significance")  # any one of these gives the noise
FLAG_ROLES = ("limit_flag", "detected")
MEASURED_ROLES = (*FLUX_ROLES, "significance", "limit_sigma", *FLAG_ROLES, "completeness")
PLACING_ROLES = (*DISTANCE_ROLES, "redshift")
ROLES = ("name", *MEASURED_ROLES, "false_alarm", *PLACING_ROLES)

Roles = dict[str, Column]  # the column that plays each role
