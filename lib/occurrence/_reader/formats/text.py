"""From bytes to text, however it was saved."""

import codecs
import re
import unicodedata

from occurrence._common.errors import InputError, TableWarning, listing, warn

HEAD_CHARACTERS = 2**18  # how far into a text its format's marks are looked for
_BYTE_ORDER_MARKS = {  # UTF-32's come first, as one of them starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DOS_END_OF_FILE = "\x1a"


def decode(content: bytes) -> str:
    """Text with plain line ends, and with each accented letter spelt one way."""
    encoding = _encoding_of(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if encoding in _BYTE_ORDER_MARKS.values():
            raise
        if b"\0" in content:
            raise _not_text() from None
        text = _decode_legacy(content)
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    text = unicodedata.normalize("NFC", text)
    if "\0" in text:
        raise _not_text()
    if not text or text.isspace():
        raise InputError("The file is empty. Give a table with a header and rows.")
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    return text


def _not_text() -> InputError:
    return InputError(
        "It has null bytes, so it is not text, nor in any other format that can be read. Save "
        "the table as CSV, or restore the file if it was text."
    )


def _encoding_of(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # UTF-16 without a mark shows by the zero byte beside each plain letter.
    start = content[:200]
    if start.count(0) <= len(start) / 4:
        return "utf-8"
    if start[1::2].count(0) > start[::2].count(0):
        return "utf-16-le"
    return "utf-16-be"


def _decode_legacy(content: bytes) -> str:
    """Digits, µ and ± are the same in the single-byte Windows code pages. Letters may not be."""
    as_utf8 = content.decode("utf-8", "replace")
    strays = as_utf8.count("\ufffd")
    beyond_ascii = len(re.findall(r"[^\0-\x7f]", as_utf8))
    if beyond_ascii >= 2 * strays:
        warn(
            "The file is UTF-8 with some stray bytes, which show as \ufffd. Check the names.",
            TableWarning,
        )
        return as_utf8

    text = content.decode("cp1252", "backslashreplace")
    accented_words = dict.fromkeys(re.findall(r"\w*[À-ÖØ-ÿ]\w*", text[: 2**20]))
    if accented_words:
        warn(
            f"The file is not UTF-8, and was read as Windows-1252. If {listing(accented_words, 3)} "
            "looks wrong, save it as UTF-8. No number is affected.",
            TableWarning,
        )
    return text
