"""Writing files: whole or not at all, and never over an input."""

import hashlib
import os
import secrets
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from occurrence._common.errors import InputError


def files_among(values: Iterable[Any]) -> list[Path]:
    """Those options that name a file, and so may be inputs."""
    flat = [v for value in values for v in (value if isinstance(value, list | tuple) else [value])]
    paths = (Path(value).expanduser() for value in flat if isinstance(value, str | os.PathLike))
    return [path for path in paths if os.path.isfile(path)]  # noqa: PTH113 (safe on any text)


def file_hash(*paths: Path) -> str:
    digest = hashlib.sha256()
    for path in paths:
        with path.open("rb") as file:
            while block := file.read(2**20):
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
    """A spreadsheet would run text that starts with = + - or @, so that gains an apostrophe."""

    def inert(cell: Any) -> Any:
        if isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@")):
            return f"'{cell}"
        return cell + 0.0 if isinstance(cell, float) else cell  # no −0.0

    safe = frame.map(inert).rename(columns=inert)
    return str(safe.to_csv(index=False, lineterminator="\n")).encode()
