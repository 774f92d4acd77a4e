"""A cure is worded for its reader, and names only an option that the table has."""

import re
import warnings

import pandas as pd
import pytest
from occurrence import InputError, read_survey
from occurrence._common.options import speaking_to
from occurrence._reader.columns.assignment import assign_roles
from occurrence._reader.columns.choices import parse_choices
from occurrence._reader.columns.distances import read_distances
from occurrence._reader.columns.properties import read_property
from occurrence._reader.columns.rows import Rows
from occurrence._reader.table import Table


def rows_of(cells, option_name="columns", chosen=None):
    table = Table.of(pd.DataFrame(cells), "DataFrame")
    roles = assign_roles(table, chosen or {}, option_name=option_name)
    return Rows(table, roles, option_name=option_name)


@pytest.mark.parametrize(
    ("cells", "options", "in_python", "in_terminal"),
    [
        ({"flux": [5]}, {}, 'columns={"flux": "flux:UNIT"}', "--column flux=flux:UNIT"),
        (
            {"flux_mjy": [5], "flux_ujy": [5]},
            {},
            'as in columns={"flux": "flux_ujy"}',
            "as in --column flux=flux_ujy",
        ),
        ({"flux_mjy": ["five"]}, {}, "out with `where`", "out with --where"),
        ({"flux_mjy": [5]}, {"columns": "rms=x"}, "`columns` for rms: ", "--column rms: "),
        ({"flux_mjy": [5]}, {"columns": "flx=x"}, "`columns` takes", "--column takes"),
        (
            {"flux_mjy": [5]},
            {"where": "flux > 9"},
            'where="flux > 9" keeps none',
            '--where "flux > 9" keeps none',
        ),
        (
            {"flux_mjy": [5], "dist_pc": [">5"]},
            {},
            "`columns` for distance_min and distance_max",
            "--column distance_min and distance_max",
        ),
        (
            {"flux_mjy": [5]},
            {"join": pd.DataFrame({"name": ["A"]})},
            "`join` matches objects",
            "--join matches objects",
        ),
    ],
)
def test_both_forms_of_a_cure(cells, options, in_python, in_terminal):
    with pytest.raises(InputError, match=re.escape(in_python)):
        read_survey(pd.DataFrame(cells), **options)
    with speaking_to("terminal"), pytest.raises(InputError, match=re.escape(in_terminal)):
        read_survey(pd.DataFrame(cells), **options)


@pytest.mark.parametrize(
    ("cells", "for_candidates", "for_a_prior"),
    [
        ({"dist": [5]}, 'candidate_columns={"distance": "dist:UNIT"}', "headed 'distance [UNIT]'"),
        ({"dist_pc": ["far"]}, "or remove the row", "or remove the row"),
        ({"dist_pc": [">5"]}, "`candidate_columns` for distance_min", "headed distance_min"),
        ({"dist_pc": [5], "dist_kpc": [5]}, "as in candidate_columns=", "remove all but one"),
    ],
)
def test_other_tables_are_not_offered_the_surveys_options(cells, for_candidates, for_a_prior):
    with pytest.raises(InputError, match=re.escape(for_candidates)):
        read_distances(rows_of(cells, "candidate_columns"))
    with pytest.raises(InputError, match=re.escape(for_a_prior)):
        read_distances(rows_of(cells, None))


def test_a_slip_in_the_candidates_choices_names_their_option():
    with speaking_to("terminal"), pytest.raises(InputError, match="--candidate-column takes"):
        parse_choices("nme=Star", "candidate_columns")


def test_a_column_with_no_role_gets_its_per_cent_from_the_header():
    rows = rows_of({"share": ["5%", "6"]})
    with pytest.raises(InputError, match=re.escape("headed 'share [%]'")):
        read_property(rows, rows.table.columns[0])
    rows = rows_of({"share [%]": ["5%", "6"]})
    assert list(read_property(rows, rows.table.columns[0]).values) == [5, 6]


def test_distances_are_noted_and_warned_of_once():
    rows = rows_of({"dist_pc": ["12.3(4)", ""], "z": [None, 0.1]}, chosen={"redshift": "z"})
    with warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        read_distances(rows)
        assert read_distances(rows).distance_err[0] == pytest.approx(0.4)
    assert sum("two ways" in str(warning.message) for warning in raised) == 1
    assert sum("Placed by redshift" in note for note in rows.table.notes) == 1
