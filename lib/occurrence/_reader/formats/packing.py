"""A file's bytes, unpacked from gzip, bzip2, xz or zip, under one limit on their size."""

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO

from occurrence._common.errors import InputError, listing
from occurrence._common.options import option
from occurrence._reader.formats.choices import find_name, refuse_sheet
from occurrence._reader.formats.declarations import SheetChoice
from occurrence._reader.formats.other_kinds import refuse_other_zip

MOST_BYTES = 2**30
_PIECE = 2**20  # bytes
_MOST_LAYERS = 3  # a zip of gzipped tables has two
_ABOUT_THE_TABLES = re.compile(r"(?i)(?:readme|licen[cs]e)(?:\.txt|\.md)?")


@dataclass(frozen=True)
class File:
    """A file, or what was unpacked from one."""

    content: bytes
    path: Path  # without the suffixes of its packing
    sheet: SheetChoice  # among the tables that it holds
    readme: bytes | None = None  # one that was packed with it


def read_bytes(path: Path) -> bytes:
    """All of a file or a pipe."""
    try:
        with path.open("rb") as file:
            check_size(os.fstat(file.fileno()).st_size)
            return _read_to_end(file)
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None


def check_size(size: int) -> None:
    """Refuse a table of more bytes than the limit."""
    if size > MOST_BYTES:
        raise InputError(
            f"The table is over the size limit of {MOST_BYTES / 2**30:g} GiB. Keep only the "
            "columns that you need, or load it yourself and pass the DataFrame to read_survey."
        )


def is_zip(content: bytes) -> bool:
    """Whether a file is a zip, as a workbook is too."""
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))  # the second is an empty one


def unpack(file: File) -> File:
    """What is inside all of a file's packing. A workbook stays as it is."""
    for _ in range(_MOST_LAYERS + 1):
        inner = _unpack_once(file)
        if inner is None:
            return file
        file = inner
    raise InputError(f"It is packed more than {_MOST_LAYERS} times over. Unpack it first.")


def _unpack_once(file: File) -> File | None:
    packed = io.BytesIO(file.content)
    if file.content.startswith(b"\x1f\x8b"):
        content = _read_to_end(gzip.GzipFile(fileobj=packed))
    elif re.match(rb"BZh[1-9](?:1AY&SY|\x17rE8P\x90)", file.content):
        content = _read_to_end(bz2.BZ2File(packed))
    elif file.content.startswith(b"\xfd7zXZ\0"):
        with lzma.open(packed) as stream:
            content = _read_to_end(stream)
    elif is_zip(file.content):
        return _unzip(zipfile.ZipFile(packed), file)
    else:
        return None
    return replace(file, content=content, path=file.path.with_suffix(""))


def _unzip(archive: zipfile.ZipFile, file: File) -> File | None:
    """The one table in a zip, or the chosen one. None if the zip is a workbook."""
    refuse_other_zip(archive.namelist())
    if "[Content_Types].xml" in archive.namelist():
        return None
    members = [PurePosixPath(name) for name in archive.namelist() if _is_a_users_file(name)]
    tables = [member for member in members if not _ABOUT_THE_TABLES.fullmatch(member.name)]
    table, sheet = _choose_member(tables, file.sheet)

    readme = None
    for member in members:
        if member.parent == table.parent and member.name in ("ReadMe", "ReadMe.txt"):
            readme = _read_member(archive, member)
    return File(_read_member(archive, table), file.path.with_name(table.name), sheet, readme)


def _is_a_users_file(name: str) -> bool:
    """Not a folder, nor what an operating system adds, such as .DS_Store."""
    path = PurePosixPath(name)
    is_hidden = path.name.startswith(".") or path.name in ("Thumbs.db", "desktop.ini")
    return not (name.endswith("/") or is_hidden or "__MACOSX" in path.parts)


def _choose_member(
    tables: list[PurePosixPath], sheet: SheetChoice
) -> tuple[PurePosixPath, SheetChoice]:
    """The file to read, and the choice that is left for the tables inside it."""
    if not tables:
        raise InputError("The zip holds no table. Give the table itself.")
    names = [str(table) for table in tables]
    if len(tables) == 1:
        if str(sheet.value) in (names[0], tables[0].name, tables[0].stem):
            sheet = replace(sheet, value=None)
        return tables[0], sheet
    if sheet.value is None:
        cure = "Unpack the one that you need."
        if sheet.option_name:
            cure = f"Pick one, as in {option(sheet.option_name, names[0])}."
        raise InputError(f"The zip holds several files: {listing(names, 40)}. {cure}")

    # A file may be named without its folder and suffix, if that tells it from the others.
    for spellings in (names, [table.name for table in tables], [table.stem for table in tables]):
        index = find_name(spellings, sheet.value)
        if index is not None and spellings.count(spellings[index]) == 1:
            return tables[index], SheetChoice()
    raise refuse_sheet(sheet, names)


def _read_member(archive: zipfile.ZipFile, path: PurePosixPath) -> bytes:
    member = next(info for info in archive.infolist() if PurePosixPath(info.filename) == path)
    if member.flag_bits & 1:
        raise InputError("The zip is locked with a password. Unpack it first.")
    check_size(member.file_size)
    try:
        return _read_to_end(archive.open(member))
    except NotImplementedError:
        raise InputError(
            "The zip is packed by a method that Python does not know. Unpack it first."
        ) from None


def _read_to_end(stream: io.BufferedIOBase | IO[bytes]) -> bytes:
    """Piece by piece: a pipe or a packed file has no size, and `read(n)` reserves all n bytes."""
    content = io.BytesIO()
    while piece := stream.read(_PIECE):
        content.write(piece)
        check_size(content.tell())
    return content.getvalue()
