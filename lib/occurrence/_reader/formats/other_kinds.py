"""Files of kinds that are not read. Each is refused as what it is, and never as damaged."""

import re

from occurrence._common.errors import InputError

_UNPACK = "Unpack it, and give the table inside."
_CONVERT = "Save the table as CSV, or load it in Python and pass the DataFrame to read_survey."
_RESAVE = "Save it as xlsx or CSV."
_NOT_A_TABLE = "Give the table itself, as CSV for example."

_BY_FIRST_BYTES = {
    rb"\xd0\xcf\x11\xe0": ("an old Excel file, or a locked one", _RESAVE),
    rb"%PDF": ("a PDF", _RESAVE),
    rb"(?:.{512}|.{1024}|.{2048})?\x89HDF\r\n": ("an HDF5 file", _CONVERT),
    rb"CDF[\x01\x02\x05]": ("a netCDF file", _CONVERT),
    rb"#ASDF \d": ("an ASDF file", _CONVERT),
    rb"SQLite format 3\0": ("an SQLite database", _CONVERT),
    rb"\x93NUMPY": ("a NumPy array (npy)", _CONVERT),
    rb"ARROW1\0|FEA1.*\0": ("an Arrow or Feather file", _CONVERT),
    rb"\x80[\x02-\x05]": ("a Python pickle", _CONVERT),
    rb"RD[XA]\d\n|X\n\0\0\0": ("an R data file", _CONVERT),
    rb"MATLAB \d\.\d MAT-file": ("a MATLAB file", _CONVERT),
    rb"SR\0[\x04\x06]": ("an IDL save file", _CONVERT),
    rb"<stata_dta>": ("a Stata file", _CONVERT),
    rb".{257}ustar(?:\0|  \0)": ("a tar archive", _UNPACK),
    rb"7z\xbc\xaf\x27\x1c": ("a 7z archive", _UNPACK),
    rb"Rar!\x1a\x07": ("a RAR archive", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("a file packed with zstd", _UNPACK),
    rb"\x04\x22\x4d\x18": ("a file packed with LZ4", _UNPACK),
    rb"\x5d\0\0[\0\x80]": ("a file packed with LZMA", _UNPACK),
    rb"\x1f\x9d": ("a file packed with compress (.Z)", _UNPACK),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|RIFF.{4}WEBP": ("an image", _NOT_A_TABLE),
    rb"%!PS": ("a PostScript file", _NOT_A_TABLE),
    rb"\{\\rtf": ("an RTF document", _NOT_A_TABLE),
    rb'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:': ("a JSON file", _CONVERT),
}
_BY_MEMBER_OF_ZIP = {
    r"META-INF/manifest\.xml": ("an OpenDocument file, such as ods", _RESAVE),
    r"xl/workbook\.bin": ("a binary Excel file (xlsb)", _RESAVE),
    r"Index/Document\.iwa": ("a Numbers or Pages file", _RESAVE),
    r"word/document\.xml|ppt/presentation\.xml": ("a Word or PowerPoint file", _NOT_A_TABLE),
}


def refuse_other_bytes(content: bytes) -> None:
    """Refuse a file whose first bytes are those of a kind that is not read."""
    for signature, (kind, cure) in _BY_FIRST_BYTES.items():
        if re.match(signature, content[:4096], re.S):
            raise _refusal(kind, cure)


def refuse_other_zip(names: list[str]) -> None:
    """Refuse a zip that is another program's document."""
    for member, (kind, cure) in _BY_MEMBER_OF_ZIP.items():
        if any(re.fullmatch(member, name) for name in names):
            raise _refusal(kind, cure)
    if "mimetype" in names and "content.xml" in names:
        raise _refusal("an OpenDocument file, such as ods", _RESAVE)
    if names and all(name.endswith(".npy") for name in names):
        raise _refusal("a NumPy archive (npz)", _CONVERT)


def refuse_other_markup(head: str) -> None:
    """Refuse HTML, and any XML that is not a VOTable."""
    if re.match(r"\s*<(?:(?:!doctype )?html|table[\s>])", head, re.I):
        raise InputError("This is a web page, not a table. Download the table itself.")
    if re.match(r"\s*<\?xml[^>]*>\s*<", head) and re.search(r"</[\w:]+>", head):
        raise _refusal("XML other than a VOTable", _CONVERT)


def _refusal(kind: str, cure: str) -> InputError:
    return InputError(f"This is {kind}, which cannot be read. {cure}")
