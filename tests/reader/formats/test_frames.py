"""DataFrames and astropy Tables keep their units and masks, and later edits do not reach us."""

import astropy.units as u
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from astropy.table import MaskedColumn, QTable, Table
from astropy.utils.masked import Masked
from occurrence import InputError, read_survey
from occurrence._reader.formats.files import open_table


def objects(*cells):
    column = np.empty(len(cells), dtype=object)
    for row, cell in enumerate(cells):
        column[row] = cell
    return column


def fluxes(kind, flux):
    source = kind({"name": ["A", "B", "C"], "flux": flux, "rms_ujy": [5.0] * 3})
    found = read_survey(source, distance="10 pc").objects
    return list(found["flux"])


@pytest.mark.parametrize("order", "<>")
def test_either_order_of_bytes_is_read(order):
    frame = pd.DataFrame(
        {
            "flux_ujy": np.array([90, 3, 70], f"{order}f4"),
            "rms_ujy": np.array([5, 5, 5], f"{order}f8"),
            "age": np.array([1, 1, 2], f"{order}i4"),
            "band": [b"C", b"C", b"X"],
        },
        index=pd.Index(np.array([7, 8, 9], f"{order}i8"), name="name"),
    )
    found = read_survey(frame, where="age == 1 and band == 'C'", distance="10 pc").objects
    assert list(found["name"]) == ["7", "8"]
    assert list(found["flux"]) == [90, 3]


HOLDERS = {
    "frame": lambda array: pd.DataFrame({"flux": array}, copy=False),
    "block": lambda array: pd.DataFrame(array[:, None], copy=False),
    "arrow": lambda array: pd.DataFrame({"flux": pd.arrays.ArrowExtensionArray(pa.array(array))}),
    "nullable": lambda array: pd.DataFrame(
        {"flux": pd.arrays.FloatingArray(array, np.zeros(2, bool))}, copy=False
    ),
    "Table": lambda array: Table({"flux": array}, copy=False),
    "QTable": lambda array: QTable({"flux": array << u.mJy}, copy=False),
}


@pytest.mark.parametrize("holder", HOLDERS)
def test_a_table_owns_its_cells(holder):
    array = np.array([1.0, 2.0])
    source = HOLDERS[holder](array)
    table, before = open_table(source)
    array[:] = 9
    assert open_table(source)[1] != before
    assert list(table.cells[0]) == [1, 2]


MASK = [False, True, False]
LOGARITHMS = np.log10([0.1, 0.5, 0.2])
COLUMNS = {
    "masked quantity": Masked([0.1, 0.5, 0.2] * u.mJy, MASK),
    "masked column": MaskedColumn([0.1, 0.5, 0.2], mask=MASK, unit="mJy"),
    "dex": u.Dex(np.where(MASK, np.nan, LOGARITHMS), u.dex(u.mJy)),
    "masked dex": MaskedColumn(LOGARITHMS, mask=MASK, unit=u.dex(u.mJy)),
    "magnitude": ([0.1, np.nan, 0.2] * u.mJy).to(u.ABmag),
    "cells": objects(0.1 * u.mJy, None, 200 * u.uJy),
}


@pytest.mark.filterwarnings("ignore:column flux has a unit")  # from making the QTable
@pytest.mark.parametrize("kind", [Table, QTable])
@pytest.mark.parametrize("column", COLUMNS)
def test_astropy_columns_keep_their_units_and_masks(kind, column):
    assert fluxes(kind, COLUMNS[column]) == pytest.approx([100, np.nan, 200], nan_ok=True)


@pytest.mark.parametrize("blank", [None, np.nan, pd.NA, np.ma.masked, Masked(5 * u.Jy, True)])
@pytest.mark.parametrize("units", [(u.mJy, u.Jy), (u.ABmag, u.ABmag)])
def test_quantities_in_a_frame_keep_their_units(blank, units):
    column = objects(blank, (100 * u.uJy).to(units[0]), (200 * u.uJy).to(units[1]))
    assert fluxes(pd.DataFrame, column) == pytest.approx([np.nan, 100, 200], nan_ok=True)


@pytest.mark.parametrize("other", [5.0, "<30", 3 * u.pc, 20 * u.ABmag])
def test_a_column_of_unlike_quantities_is_refused_only_if_used(other):
    column = objects(1 * u.mJy, other, 2 * u.mJy)
    with pytest.raises(InputError, match=r"column 'flux', holds '1\.0 mJy'"):
        fluxes(pd.DataFrame, column)
    assert len(read_survey(pd.DataFrame({"flux_ujy": [1, 2, 3], "x": column}))) == 3


def test_decibels_are_refused_by_name():
    with pytest.raises(InputError, match=r"'flux' .* 'dB\(mW\)'"):
        fluxes(QTable, u.Decibel([1, 2, 3], u.dB(u.mW)))
