"""Telling a file's format from its content, whatever its suffix."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from occurrence._common.errors import InputError
from occurrence._survey.formats import packing
from occurrence._survey.formats.cds import describes_itself, description_beside, read_cds
from occurrence._survey.formats.choices import Choices, Load
from occurrence._survey.formats.delimited import read_text
from occurrence._survey.formats.fits import fits_tables
from occurrence._survey.formats.frames import is_ecsv, read_ecsv
from occurrence._survey.formats.ipac import is_ipac, read_ipac
from occurrence._survey.formats.latex import is_latex, latex_tables
from occurrence._survey.formats.text import HEAD_CHARACTERS, decode
from occurrence._survey.formats.vizier import is_vizier, vizier_tables
from occurrence._survey.formats.votable import is_votable, vo_tables
from occurrence._survey.formats.workbook import sheets
from occurrence._survey.table import Table

_CONTEXT_CHARACTERS = 2**15  # kept from each end of a file, where a caption or a note may be


def tables_in(content: bytes, path: Path) -> Choices:
    """The tables in a file, ready to be read."""
    if content.startswith(packing.GZIP):
        content = packing.gunzip(content)
        path = path.with_suffix("")
    if content.startswith(b"SIMPLE  ="):
        return fits_tables(content)
    if content.startswith(b"PK\x03\x04"):
        return sheets(content)
    if content.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise InputError("An old Excel file or a PDF cannot be read. Save it as xlsx or CSV.")

    text = decode(content)
    head = text[:HEAD_CHARACTERS]
    if is_votable(head):
        return vo_tables(text)
    if re.match(r"\s*<(?:!doctype )?html", head, re.I):
        raise InputError("This is a web page, not a table. Download the table itself.")
    context = text[:_CONTEXT_CHARACTERS] + text[-_CONTEXT_CHARACTERS:]
    tables = _tables_in_text(text, path)
    return {name: partial(_with_context, load, context) for name, load in tables.items()}


def _tables_in_text(text: str, path: Path) -> Choices:
    head = text[:HEAD_CHARACTERS]
    if is_latex(head):
        return latex_tables(text)
    if is_ecsv(head):
        return {"1": partial(read_ecsv, text)}
    if describes_itself(head):
        return {"1": partial(read_cds, text)}
    if is_vizier(head):
        return vizier_tables(text)
    description = description_beside(path, text)
    if description:
        return {"1": partial(read_cds, text, description)}
    if is_ipac(head):
        return {"1": partial(read_ipac, text)}
    return {"1": partial(read_text, text)}


def _with_context(load: Load, context: str) -> Table:
    return replace(load(), context=context)
