"""Spectral types are ordered as a spectroscopist orders them, in a query and as edges."""

import occurrence
import pandas as pd
import pytest
from occurrence import InputError, TableWarning, read_survey

TYPES = ["B9", "A0V", "K7", "M8.5e", "sdL2", "L4", "L4.0 pec", "T6", "Y0", ""]


def survey_of(cells, header="kind", **options):
    return read_survey(pd.DataFrame({header: cells, "flux_ujy": "90 ± 5"}), **options)


@pytest.mark.filterwarnings("error::occurrence.TableWarning")
@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("kind >= 'L4'", TYPES[5:9]),
        ("kind > 'L4'", ["T6", "Y0"]),
        ("kind.ge('T0')", ["T6", "Y0"]),
        ("'A0' > kind", ["B9"]),
        ("'M0' <= kind <= 'L4'", TYPES[3:7]),
        ("kind.between('K0', 'M9')", ["K7", "M8.5e"]),
        ("kind <= 'L' and kind >= 'M'", TYPES[3:7]),
        ("kind > 'T0' or kind == 'K7'", ["K7", "T6", "Y0"]),
    ],
)
def test_a_query_orders_types(where, kept):
    assert list(survey_of(TYPES, where=where).column("kind")) == kept


def test_bare_classes_are_types_only_under_such_a_header():
    cells = ["A", "B", "M", "L"]
    assert list(survey_of(cells, "SpT", where="SpT >= 'M'").column("SpT")) == ["M", "L"]
    assert list(survey_of(cells, "grade", where="grade <= 'B'").column("grade")) == ["A", "B"]


def test_what_is_no_type_is_not_ordered_in_silence():
    with pytest.warns(TableWarning, match="no spectral types.*: WD"):
        assert list(survey_of(["M8", "WD", "L5"], where="kind > 'M0'").column("kind")) == [
            "M8",
            "L5",
        ]
    with pytest.raises(InputError, match="'late' is no spectral type"):
        survey_of(TYPES, where="kind > 'late'")


def test_the_catalogues_late_types(catalogue):
    is_late = catalogue.column("spt").str.match(r"(?:e?sd)?(?:L[4-9]|[TY])")
    late = catalogue.reread(where="spt >= 'L4'")
    assert list(late.objects["name"]) == list(catalogue.objects["name"][is_late])


@pytest.mark.parametrize("bins", ["K0,L4,inf", ["K0", "L4", float("inf")], "['K0', 'L4', inf]"])
def test_types_serve_as_edges(bins):
    survey = survey_of(TYPES[2:-1])
    groups = {name: list(members) for name, members in survey.groups("kind", bins).items()}
    assert groups == {"K0 to L4": [0, 1, 2], "L4 and over": [3, 4, 5, 6]}
    shares = occurrence.brighter(survey.reread(distance="10 pc"), by="kind", bins=bins)
    assert shares.provenance["bins"] == ["K0", "L4", "inf"]


def test_types_as_edges_must_rise_and_divide_types():
    with pytest.raises(InputError, match="rising order"):
        survey_of(TYPES).groups("kind", "L4,M7")
    with pytest.raises(InputError, match="holds no spectral types"):
        survey_of([8, 12]).groups("kind", "M7,L4")
