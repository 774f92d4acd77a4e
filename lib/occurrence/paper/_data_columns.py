"""The LaTeX columns that the paper's two tables of data share."""

import re
from collections.abc import Iterable

from occurrence._report.booktabs import Column
from occurrence._report.escaping import escape

ADDED_MARK = r"\dagger"
_COMPILERS = r"Kao \& Shkolnik (arXiv:2306.16460)"

_JOURNALS = {"AA": r"A\&A", "Natur": "Nature", "Sci": "Science", "yCat": "VizieR"}
_AUTHOR_AND_YEAR = re.compile(r"(?P<author>[A-Za-z]+(?:-[A-Za-z]+)?)(?P<year>\d{4})(?P<bibcode>.*)")
# The end of a bibcode, as in ApJ...648..629B.
_BIBCODE = re.compile(
    r"""
    (?P<journal>[A-Za-z]+) \.*
    (?P<volume>\d+)
    (?P<section>[A-Z]?) \.*  # L for a letter
    (?P<page>[A-Z]?\d+)
    [A-Z]                    # the first author's initial
    """,
    re.VERBOSE,
)
# Where the second word of a surname starts: in BardalezGagliuffi, and not in McLean.
_SECOND_WORD = re.compile(r"(?<=[a-z]{3})(?=[A-Z])")
# The sign of the declination in a name, as in 2MASS J00242463-0158201.
_DECLINATION_SIGN = re.compile(r"(?<=\d{4})-(?=\d{4})|(?<=\.\d\d)-")


def credit(has_additions: bool) -> str:
    """Whose rows a table holds."""
    if has_additions:
        return f"Rows marked ${ADDED_MARK}$ are added here. The rest were compiled by {_COMPILERS}."
    return f"Compiled by {_COMPILERS}."


def name_column(names: Iterable[str], marks: Iterable[str]) -> Column:
    """Each object's name, with a true minus sign and the marks of its footnotes."""
    cells = []
    for name, mark in zip(names, marks, strict=True):
        cell = _DECLINATION_SIGN.sub("$-$", escape(name))
        if mark:
            cell += f"$^{{{mark}}}$"
        cells.append(cell)
    return Column("Object", cells, "l")


def error_column(header: str, values: Iterable[str], errors: Iterable[str]) -> Column:
    """Values and their errors, lined up on the ±."""
    cells = []
    for value, error in zip(values, errors, strict=True):
        cell = re.sub("^-", "$-$", value) + " & "
        if error:
            cell += rf"$\,\pm\,${error}"
        cells.append(cell)
    return Column(header, cells, "r@{}l")


def reference_column(*columns: Iterable[str]) -> tuple[Column, str]:
    """Each row's references as numbers, and the key to those numbers."""
    rows = list(zip(*columns, strict=True))
    references = sorted({reference for row in rows for reference in row} - {""})
    numbers = {reference: str(number) for number, reference in enumerate(references, start=1)}
    cells = [", ".join(numbers.get(reference, "--") for reference in row) for row in rows]
    key = "; ".join(f"({number})~{_citation(name)}" for name, number in numbers.items())
    return Column("Refs", cells, "l"), f"References, by first author: {key}."


def _citation(reference: str) -> str:
    """Berger2006ApJ...648..629B becomes Berger 2006, ApJ 648, 629. Other text stays as it is."""
    parts = _AUTHOR_AND_YEAR.fullmatch(reference)
    if parts is None:
        return escape(reference, breakable=True)
    citation = f"{_SECOND_WORD.sub(' ', parts['author'])} {parts['year']}"
    if not parts["bibcode"]:
        return citation
    place = _BIBCODE.fullmatch(parts["bibcode"])
    if place is None:
        return escape(reference, breakable=True)
    journal = _JOURNALS.get(place["journal"], place["journal"])
    citation += f", {journal} {place['volume']}"
    if journal != "VizieR":  # a catalogue has no page
        citation += f", {place['section']}{place['page']}"
    return citation
