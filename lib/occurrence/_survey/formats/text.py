"""From bytes to text, however it was saved."""

import codecs
import re
import unicodedata

from occurrence._common.errors import InputError, TableWarning, listing, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(content: bytes) -> str:
    """Text with plain line ends, and with each accented letter spelt one way."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    start = content[:200]
    if encoding == "utf-8" and start.count(0) > len(start) / 4:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise
        text = _decode_legacy(content)
    text = unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a"))
    if "\0" in text:
        raise InputError("It holds zero bytes, so it is damaged or not a table. Restore it.")
    if not text or text.isspace():
        raise InputError("The file is empty. Give a table with a header and rows.")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def _decode_legacy(content: bytes) -> str:
    """Digits, µ and ± are the same in the single-byte Windows code pages. Letters may not be."""
    lenient = content.decode("utf-8", "replace")
    strays = lenient.count("\ufffd")
    if len(re.findall(r"[^\0-\x7f]", lenient)) >= 2 * strays:
        warn(
            "The file is UTF-8 with some stray bytes, which show as \ufffd. Check the names.",
            TableWarning,
        )
        return lenient
    text = content.decode("cp1252", "backslashreplace")
    if doubtful := dict.fromkeys(re.findall(r"\w*[À-ÖØ-ÿ]\w*", text[: 2**20])):
        warn(
            f"The file is not UTF-8, and was read as Windows-1252. If {listing(doubtful, 3)} looks "
            "wrong, save it as UTF-8. No number is affected.",
            TableWarning,
        )
    return text
