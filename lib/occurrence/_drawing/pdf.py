"""The same PDF from every processor.

matplotlib writes coordinates to as many as ten decimals, and the last of those depend on the
processor's exp and log. So we round them to 0.001 pt, far under what any printer resolves.

A PDF is a run of numbered objects, and then an index of the byte at which each one starts.
"""

import re
import zlib
from itertools import accumulate, pairwise

_INDEX = b"xref\n0 "
_OFFSET = re.compile(rb"\d{10}(?= 00000 n)")
_TOKEN = re.compile(
    rb"""
    (?P<string> \( (?:\\.|[^\\)])* \) )                       # its digits and spaces must stay
    | (?<![^\s\[]) (?P<number> -?\d+(?:\.\d+)? ) (?![^\s\]])  # between spaces or brackets
    | \s+
    """,
    re.DOTALL | re.VERBOSE,
)
# An object with a stream, whose length matplotlib keeps in another object.
_STREAM = re.compile(
    rb"(?P<head>.*?/Length (?P<length_object>\d+) 0 R.*?)"
    rb"\nstream\n(?P<content>.*)\nendstream\nendobj\n",
    re.DOTALL,
)


def with_rounded_coordinates(pdf: bytes) -> bytes:
    """For matplotlib's PDFs, compressed. Fonts, images and metadata stay as they are."""
    body, _, index = pdf.rpartition(_INDEX)
    starts = sorted(int(offset) for offset in _OFFSET.findall(index))
    objects = {}
    for start, stop in pairwise([*starts, len(body)]):
        content = body[start:stop]
        number = int(content.split(maxsplit=1)[0])
        objects[number] = content

    pages = {int(number) for number in re.findall(rb"/Contents (\d+) 0 R", body)}
    _round_drawings(objects, pages)

    lengths = [len(content) for content in objects.values()]
    *new_starts, end = accumulate(lengths, initial=starts[0])
    moved = dict(zip(starts, new_starts, strict=True))
    index = _OFFSET.sub(lambda old: b"%010d" % moved[int(old[0])], index)
    index = re.sub(rb"(?<=startxref\n)\d+", b"%d" % end, index)
    return b"".join([body[: starts[0]], *objects.values(), _INDEX, index])


def _round_drawings(objects: dict[int, bytes], pages: set[int]) -> None:
    """Replace the pages, and the forms (such as markers) that they draw."""
    for number, content in objects.items():
        stream = _STREAM.fullmatch(content)
        if stream is None:
            continue
        is_form = re.search(rb"/Subtype\s/Form\b", stream["head"])
        if number in pages or is_form:
            head = _rounded(stream["head"])
            drawing = zlib.compress(_rounded(zlib.decompress(stream["content"])))
            objects[number] = b"%b\nstream\n%b\nendstream\nendobj\n" % (head, drawing)
            length_object = int(stream["length_object"])
            objects[length_object] = b"%d 0 obj\n%d\nendobj\n" % (length_object, len(drawing))


def _rounded(drawing: bytes) -> bytes:
    return _TOKEN.sub(_rounded_token, drawing)


def _rounded_token(token: re.Match[bytes]) -> bytes:
    if token["string"] is not None:
        return token["string"]
    if token["number"] is None:
        return b" "  # where a line broke depended on the digits that we drop

    value = float(token["number"])
    # Markers are placed by steps from one to the next, so the errors of small steps add up.
    digits = 6 if abs(value) < 1 else 3
    value = round(value, digits) + 0.0  # adding zero turns −0.0 into 0.0
    return (b"%.6f" % value).rstrip(b"0").rstrip(b".")
