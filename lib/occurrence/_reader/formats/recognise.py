"""Telling a file's format from its content, whatever its suffix."""

from dataclasses import replace
from functools import partial

from occurrence._reader.formats.cds import describes_itself, description_of, read_cds
from occurrence._reader.formats.choices import Choices, Load
from occurrence._reader.formats.declarations import HeaderChoice
from occurrence._reader.formats.delimited import read_text
from occurrence._reader.formats.fits import fits_tables
from occurrence._reader.formats.frames import is_ecsv, read_ecsv
from occurrence._reader.formats.ipac import is_ipac, read_ipac
from occurrence._reader.formats.latex import is_latex, is_latex_body, latex_tables
from occurrence._reader.formats.other_kinds import refuse_other_bytes, refuse_other_markup
from occurrence._reader.formats.packing import File, is_zip
from occurrence._reader.formats.parquet import read_parquet
from occurrence._reader.formats.source_extractor import is_source_extractor, read_source_extractor
from occurrence._reader.formats.text import HEAD_CHARACTERS, decode
from occurrence._reader.formats.vizier import is_vizier, vizier_tables
from occurrence._reader.formats.votable import is_votable, vo_tables
from occurrence._reader.formats.workbook import sheets
from occurrence._reader.table import Table

_CONTEXT_CHARACTERS = 2**15  # kept from each end of a file, where a caption or a note may be


def tables_in(file: File, header: HeaderChoice) -> Choices:
    """The tables in an unpacked file, ready to be read."""
    content = file.content
    if content.startswith(b"SIMPLE  ="):
        header.refuse_for("FITS")
        return fits_tables(content)
    if content.startswith(b"PAR1\x15"):
        header.refuse_for("Parquet")
        return {"1": partial(read_parquet, content)}
    if is_zip(content):
        return sheets(content, header)
    refuse_other_bytes(content)

    text = decode(content)
    head = text[:HEAD_CHARACTERS]
    if is_votable(head):
        header.refuse_for("VOTable")
        return vo_tables(text)
    refuse_other_markup(head)
    context = text[:_CONTEXT_CHARACTERS] + text[-_CONTEXT_CHARACTERS:]
    tables = _tables_in_text(text, file, header)
    return {name: partial(_with_context, load, context) for name, load in tables.items()}


def _tables_in_text(text: str, file: File, header: HeaderChoice) -> Choices:
    head = text[:HEAD_CHARACTERS]
    if is_latex(head):
        return latex_tables(text, header)
    described = _described_tables(text, file)
    if described is not None:
        return {name: partial(_as_declared, load, text, header) for name, load in described.items()}
    if is_latex_body(head):
        return latex_tables(text, header)
    if header.value is None and is_source_extractor(head):
        return {"1": partial(read_source_extractor, text)}
    return {"1": partial(read_text, text, header)}


def _described_tables(text: str, file: File) -> Choices | None:
    """Those of a format that describes its own columns. None for any other text."""
    head = text[:HEAD_CHARACTERS]
    if is_ecsv(head):
        return {"1": partial(read_ecsv, text)}
    if describes_itself(head):
        return {"1": partial(read_cds, text)}
    if is_vizier(head):
        return vizier_tables(text)
    description = description_of(file, text)
    if description:
        return {"1": partial(read_cds, text, description)}
    if is_ipac(head):
        return {"1": partial(read_ipac, text)}
    return None


def _as_declared(load: Load, text: str, header: HeaderChoice) -> Table:
    """A description is never set aside, as it has the units and nulls. A declaration must agree."""
    table = load()
    if isinstance(header.value, int) and header.value <= text.count("\n"):
        line = text.split("\n", header.value)[header.value - 1]
        if all(column.header in line for column in table.columns):
            return table
    header.refuse_for(table.format)
    return table


def _with_context(load: Load, context: str) -> Table:
    return replace(load(), context=context)
