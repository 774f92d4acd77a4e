"""`--where` compares what the cells say, not what a float or the alphabet makes of them."""

from datetime import datetime

import pytest
from astropy.table import MaskedColumn, Table
from occurrence import InputError, read_survey


def kept(source, where):
    return "".join(read_survey(source, where=where).objects["name"])


def with_column(values):
    return Table({"name": list("abc"), "flux_mjy": [1, 2, 3], "x": values})


@pytest.mark.parametrize(
    "values",
    [
        [str(2**62), str(2**62 + 1), ""],
        [str(2**62), str(2**62 + 1), "unknown"],
        MaskedColumn([2**62, 2**62 + 1, 0], mask=[0, 0, 1]),
        [2**62, 2**62 + 1, 7],
    ],
)
def test_where_compares_long_identifiers_exactly(values):
    for query in ("x == {}", "{} == x", "x in [1, {}]", "x == '{}'", "x.isin([{}])"):
        assert kept(with_column(values), query.format(2**62 + 1)) == "b"
    assert kept(with_column(values), f"x != {2**62}") == "bc"


def test_where_refuses_identifiers_that_were_rounded():
    with pytest.raises(InputError, match="lost their last digits"):
        kept(with_column([2.0**62, 1, 2]), f"x != {2**62 + 1}")


@pytest.mark.parametrize(
    "values",
    [
        ["2020-09-05", "2020-10-15", ""],
        ["2020/9/5", "2020/10/15", "..."],
        ["2020 Sep 5", "2020-Oct-15", ""],
        ["5 September 2020", "Oct. 15, 2020", ""],
        [str(datetime(2020, 9, 5, 12)), "2020-10-15T00:00:00Z", ""],
    ],
)
def test_where_compares_dates_as_dates(values):
    for where, names in {
        "x == '2020-10-15'": "b",
        "x != 2020-10-15": "ac",
        "x in ['2020-10-15', '2021-01-01']": "b",
        "x <= '2020-10-15'": "ab",
        "'2020-9-1' < x < '2020 Oct 1'": "a",
        "x >= '2020-10'": "b",
    }.items():
        assert kept(with_column(values), where) == names


def test_where_refuses_to_order_dates_that_could_be_read_in_two_ways():
    table = with_column(["5/9/2020", "10/1/2020", ""])
    assert kept(table, "x == '5/9/2020'") == "a"
    for where in ("x > '2020-06-01'", "x > '1/6/2020'", "x != '2020-09-05'"):
        with pytest.raises(InputError, match="year first"):
            kept(table, where)


def test_where_on_a_flag_with_blanks():
    table = with_column(MaskedColumn([True, False, True], mask=[0, 0, 1]))
    assert [kept(table, w) for w in ("x", "not x", "x == False")] == ["a", "bc", "b"]
