"""Writing files: whole or not at all, and never over an input."""

import hashlib
import os
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from occurrence._common.errors import InputError

_BLOCK = 2**20  # bytes
_FORMULA_STARTS = ("=", "+", "-", "@")


def files_among(values: Iterable[object]) -> list[Path]:
    """Those options that name a file, and so may be inputs. An option may be a list."""
    files = []
    for value in values:
        items = value if isinstance(value, list | tuple) else [value]
        for item in items:
            if not isinstance(item, str | os.PathLike):
                continue
            path = Path(os.path.expanduser(item))  # noqa: PTH111 (a query may start with ~)
            if os.path.isfile(path):  # noqa: PTH113 (safe on any text)
                files.append(path)
    return files


def file_hash(*paths: Path) -> str:
    """The SHA-256 of the files, one after another."""
    digest = hashlib.sha256()
    for path in paths:
        with path.open("rb") as file:
            while block := file.read(_BLOCK):
                digest.update(block)
    return digest.hexdigest()


def write_files(contents: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Write every file beside its place, and move them in only when all are complete."""
    for source in inputs:
        for path in contents:
            if path.exists() and path.samefile(source):
                raise InputError(f"That would overwrite the input {source}. Write somewhere else.")

    drafts: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            if path.is_dir():
                raise IsADirectoryError(0, "it is a folder")
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".occurrence-{secrets.token_hex(6)}")
            drafts[path].write_bytes(content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def csv_bytes(frame: pd.DataFrame) -> bytes:
    """A frame as a CSV file that is safe to open in a spreadsheet."""
    safe = frame.map(_inert).rename(columns=_inert)
    text: str = safe.to_csv(index=False, lineterminator="\n")
    return text.encode()


def as_written(cells: pd.Series) -> pd.Series:
    """Text from one of our CSV files, without the apostrophes that `csv_bytes` added."""
    return cells.str.replace(r"^'(?=\s*[-=+@])", "", regex=True)


def _inert(cell: object) -> object:
    """A spreadsheet would run text that starts with = + - or @, so that gains an apostrophe."""
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return f"'{cell}"
    if isinstance(cell, float):
        return cell + 0.0  # adding zero turns −0.0 into 0.0
    return cell
