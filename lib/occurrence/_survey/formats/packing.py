"""A file's bytes, packed or not, under one limit on their size."""

import gzip
import io
import os
from pathlib import Path

from occurrence._common.errors import InputError

MOST_BYTES = 2**30
GZIP = b"\x1f\x8b"
_PIECE = 2**20  # bytes


def read_bytes(path: Path) -> bytes:
    """All of a file or a pipe."""
    try:
        with path.open("rb") as file:
            _check_size(os.fstat(file.fileno()).st_size)
            return _read_to_end(file)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None


def gunzip(content: bytes) -> bytes:
    """What a gzip file holds."""
    return _read_to_end(gzip.GzipFile(fileobj=io.BytesIO(content)))


def _read_to_end(stream: io.BufferedIOBase) -> bytes:
    """Piece by piece: a pipe or a packed file has no size, and `read(n)` reserves all n bytes."""
    content = io.BytesIO()
    while piece := stream.read(_PIECE):
        content.write(piece)
        _check_size(content.tell())
    return content.getvalue()


def _check_size(size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"The table is over the size limit of {MOST_BYTES / 2**30:g} GiB. Keep only the "
            "columns that you need, or load it yourself and pass the DataFrame to read_survey."
        )
