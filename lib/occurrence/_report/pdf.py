"""The same PDF from every processor.

matplotlib writes coordinates to as many as ten decimals, and the last of those depend on the
processor's exp and log. So we round them to 0.001 pt, far under what any printer resolves.
"""

import re
import zlib
from itertools import accumulate, pairwise

# A string, whose digits and spaces are to be left alone; a number; or space.
_TOKEN = re.compile(rb"(\((?:\\.|[^\\)])*\))|(?<![^\s\[])(-?\d+(?:\.\d+)?)(?![^\s\]])|\s+", re.S)
_STREAM = re.compile(rb"(.*?/Length (\d+) 0 R.*?)\nstream\n(.*)\nendstream\nendobj\n", re.S)


def with_rounded_coordinates(pdf: bytes) -> bytes:
    """For matplotlib's PDFs, compressed. Fonts, images and metadata stay as they are."""
    body, _, index = pdf.rpartition(b"xref\n0 ")
    starts = sorted(map(int, re.findall(rb"(\d{10}) 00000 n", index)))
    parts = [body[start:stop] for start, stop in pairwise([*starts, len(body)])]
    objects = {int(part.split(None, 1)[0]): part for part in parts}
    pages = {int(number) for number in re.findall(rb"/Contents (\d+) 0 R", body)}

    for number, part in objects.items():
        stream = _STREAM.fullmatch(part)
        if stream and (number in pages or re.search(rb"/Subtype\s/Form\b", stream[1])):
            drawing = zlib.compress(_rounded(zlib.decompress(stream[3])))
            head = _rounded(stream[1])
            objects[number] = b"%b\nstream\n%b\nendstream\nendobj\n" % (head, drawing)
            objects[int(stream[2])] = b"%b 0 obj\n%d\nendobj\n" % (stream[2], len(drawing))

    *offsets, end = accumulate(map(len, objects.values()), initial=starts[0])
    moved = dict(zip(starts, offsets, strict=True))
    index = re.sub(rb"\d{10}(?= 00000 n)", lambda old: b"%010d" % moved[int(old[0])], index)
    index = re.sub(rb"(?<=startxref\n)\d+", b"%d" % end, index)
    return b"".join([body[: starts[0]], *objects.values(), b"xref\n0 ", index])


def _rounded(drawing: bytes) -> bytes:
    def token(match: re.Match[bytes]) -> bytes:
        if match[2] is None:
            return match[1] or b" "  # where a line broke depended on the digits that we drop
        # Markers are placed by steps from one to the next, so the errors of small steps add up.
        value = float(match[2])
        value = round(value, 6 if abs(value) < 1 else 3) + 0.0
        return (b"%.6f" % value).rstrip(b"0").rstrip(b".")

    return _TOKEN.sub(token, drawing)
