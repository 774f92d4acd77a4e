"""The roles and their assignment, under their former module."""

# isort: skip_file
from occurrence._survey.columns.assignment import assign_roles as assign_roles  # moved
from occurrence._survey.columns.choices import Choice as Choice  # moved
from occurrence._survey.columns.choices import parse_choices as parse_choices  # moved
from occurrence._survey.columns.role_names import FLAG_ROLES as FLAG_ROLES  # moved
from occurrence._survey.columns.role_names import FLUX_ROLES as FLUX_ROLES  # moved
from occurrence._survey.columns.role_names import MEASURED_ROLES as MEASURED_ROLES  # moved
from occurrence._survey.columns.role_names import PLACING_ROLES as PLACING_ROLES  # moved
from occurrence._survey.columns.role_names import ROLES as ROLES  # moved
from occurrence._survey.columns.role_names import Roles as Roles  # moved
