"""Source Extractor's catalogues, whose header has a numbered comment for each column.

A vector fills the columns up to the next number. astropy calls them FLUX_APER, FLUX_APER_1, ….
"""

import re

from occurrence._reader.formats.endings import check_program_ending
from occurrence._reader.formats.frames import from_astropy
from occurrence._reader.formats.rows import has_numbers
from occurrence._reader.table import Table

_COLUMN = re.compile(r"#\s*(?P<number>\d+)\s+[A-Za-z_]")  # as in `#   2 FLUX_APER`


def is_source_extractor(head: str) -> bool:
    """Whether numbered comments lead straight to rows of numbers, with no other header."""
    comments = []
    cells: list[str] = []
    for line in head.split("\n"):
        if line.startswith("#"):
            comments.append(_COLUMN.match(line))
        elif line.strip():
            cells = line.split()
            break
    numbers = [int(column["number"]) for column in comments if column]
    if not numbers or not comments[-1] or numbers[0] != 1 or numbers != sorted(set(numbers)):
        return False
    is_delimited = any(cell.endswith((",", ";", "|")) for cell in cells)
    return len(cells) >= numbers[-1] and has_numbers(cells) and not is_delimited


def read_source_extractor(text: str) -> Table:
    """Read a catalogue of the type ASCII_HEAD."""
    from astropy.io import ascii

    check_program_ending(text)
    lines = [line.expandtabs().rstrip() for line in text.split("\n") if line.strip()]
    table = ascii.read(lines, format="sextractor", guess=False)
    return from_astropy(table, "Source Extractor catalogue")
