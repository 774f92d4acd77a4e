"""What a survey keeps of its table, so that it can give other columns, or be read again."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import cast

from occurrence._common.arrays import Array
from occurrence._common.errors import quietly
from occurrence._common.types import TableLike
from occurrence._reader.cells import as_text
from occurrence._reader.columns.properties import read_property
from occurrence._reader.columns.rows import Rows
from occurrence._reader.columns.signals import is_overruled
from occurrence._reader.objects.doubtful_headers import warn_if_overruled
from occurrence._reader.options import ReadingOptions
from occurrence._reader.preview import Preview
from occurrence._reader.source import Source
from occurrence._survey.properties import Labels, Property
from occurrence._survey.survey import Survey


@dataclass(frozen=True, eq=False)
class TableOrigin:
    """The reader's side of `Origin`, which says what each method is for."""

    rows: Rows  # one for each object
    all_rows: Rows | None  # before the inclusion policy, if that set any aside
    source: Source
    options: ReadingOptions
    read: Callable[[TableLike | Source, ReadingOptions, str | None], Survey]  # `steps.survey_from`

    def column(self, name: str, asked_by: str) -> Labels:
        column = self.rows.table.find(name, asked_by)
        of_objects = as_text(self.rows.table[column]).reset_index(drop=True)
        of_all_rows = None
        if self.all_rows is not None:
            of_all_rows = as_text(self.all_rows.table[column]).set_axis(self.all_rows.names)
        unit = None if column.logarithmic else column.unit
        return Labels(column.header, unit, of_objects, of_all_rows)

    def numbers(self, name: str, asked_by: str) -> Property:
        return read_property(self.rows, self.rows.table.find(name, asked_by))

    def take(self, positions: Array) -> "TableOrigin":
        return replace(self, rows=replace(self.rows, table=self.rows.table.take(positions)))

    def reread(self, changes: Mapping[str, object]) -> Survey:
        options = dict(changes)
        source = cast(TableLike | Source, options.pop("source", self.source))
        return self.read(source, self.options.updated(options), self.rows.prior_unit)

    def suited_to(self, prior_unit: str) -> Survey | None:
        under_this_prior = replace(self.rows, prior_unit=prior_unit)
        if is_overruled(under_this_prior) == is_overruled(self.rows):
            return None
        with quietly():
            suited = self.read(self.source, self.options, prior_unit)
        warn_if_overruled(cast(TableOrigin, suited._origin).rows)
        return suited

    def preview(self, survey: Survey) -> Preview:
        return Preview(survey, self.rows)
