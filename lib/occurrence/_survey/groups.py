"""A survey's objects in groups, by the labels in one of its columns."""

import numpy as np
import pandas as pd

from occurrence._common.arrays import Array
from occurrence._common.errors import TableWarning, listing, warn
from occurrence._common.options import option
from occurrence._survey.properties import Labels


def group_by(column: Labels) -> dict[str, Array]:
    """The positions of each group's rows, in order of first appearance."""
    labels = column.of_objects
    labels = labels.mask(labels == "", "(blank)")
    labels = labels.mask(labels == "all", "all (group)")  # "all" is the whole sample

    # One sort serves for any number of groups.
    group_of_row, names = pd.factorize(labels)
    in_order = np.argsort(group_of_row, kind="stable")
    ends = np.bincount(group_of_row).cumsum()
    members = np.split(in_order, ends[:-1])
    return dict(zip(names, members, strict=False))  # with no rows, split still gives one piece


def warn_of_similar_labels(labels: list[str]) -> None:
    written = pd.Series(labels)
    plain = written.str.normalize("NFKC").str.casefold().str.rstrip(".")
    alike = written[plain.duplicated(keep=False)]
    if len(alike):
        warn(
            f"These groups differ only in case or spelling, and were kept apart: {listing(alike)}.",
            TableWarning,
        )


def warn_of_mixed_labels(column: Labels) -> None:
    """Where the several rows of one object would fall in different groups."""
    labels = column.of_all_rows
    if labels is None:
        return
    n_labels = labels[labels != ""].groupby(level=0).nunique()
    mixed = n_labels.index[n_labels > 1]
    if len(mixed):
        warn(
            f"The rows of {listing(mixed)} differ in {column.header!r}. Each object counts once, "
            "in the group of the row kept. To compare such rows, select each kind with "
            f"{option('where')}.",
            TableWarning,
        )
