"""From the body of a LaTeX table to rows of plain text."""

import re
from functools import cache

from pylatexenc.latex2text import LatexNodes2Text

from occurrence._reader.formats.rows import Row, fill_span


def _braces(depth: int) -> str:
    """The pattern of a group in braces, with others inside it down to this depth."""
    inner = _braces(depth - 1) if depth > 1 else "(?!)"
    return rf"\{{(?:[^{{}}\\]|\\[\s\S]|{inner})*+\}}"


GROUP = _braces(10)
OPTION = r"(?:\[[^\]]*\])?"  # an optional argument

_FURNITURE = re.compile(
    rf"""
    # Macros that go with their argument.
    \\ (?: caption\*? | label | cline | cmidrule(?:\(\w*\))? | noalign | cutinhead | sidehead
         | tablenotemark | tablefootmark | footnote | tnote | [hv]space\*? | [hv]?phantom )
       \s* {OPTION} {GROUP}
    # Rules and marks, perhaps with a size.
    | \\ (?: hline | tableline | (?:top|mid|bottom)rule | addlinespace | footnotemark
           | endhead | endfoot )
       (?![a-z]) (?:\[\d[^\]]*\])?
    # A footnote's letter, as a superscript that ends a formula.
    | \^ \{{? (?:\\(?:rm|mathrm|text)\s*)? \{{? [a-z*] \}}* (?=\$)
    """,
    re.VERBOSE,
)
_END_OF_ROW = re.compile(r"\\\\\*?(?:\[[-\d.][^\]]*\])?|\\tabularnewline")
_END_OF_CELL = re.compile(r"(?<!\\)&")
_MULTICOLUMN = re.compile(rf"\\multicolumn\s*\{{?(?P<width>\d+)\}}?\s*{GROUP}")
_MULTIROW = re.compile(rf"\\multirow\s*{OPTION}\{{(?P<height>-?[1-9]\d*)")
_VALUE = re.compile(r"[<>≤≥]?\s*[-+]?[\d.]+(?:$|\s*±)")

# Macros that pylatexenc does not know, or would spell otherwise, and what stands for each.
_SPELLINGS = {
    r"\\(?:(?:d|no)?colhead|ph[nds]|(?:makecell|thead|shortstack)(?:\[\w+\])?)(?![a-z])": "",
    r"\\nodata\b": "...",
    rf"\\multirow\s*{OPTION}{GROUP}{OPTION}\s*(?:\*|{GROUP}){OPTION}": "",
    r"\\textsuperscript": "^",
    r"\\(?:lt|la|lesssim|textless|le|leqslant)(?![a-z])": "<",
    r"\\(?:gt|ga|gtrsim|textgreater|ge|geqslant)(?![a-z])": ">",
    r"\\(?:umu|upmu|micro|textmu)(?![a-z])\s*": "μ",
    r"\\micron": "μm",
}
_STYLES = (
    *("rm", "bf", "it", "em", "sc", "tt", "small", "footnotesize", "textsc"),
    *("mbox", "hbox", "text", "mathrm", "mathbf", "ensuremath"),
)
_TO_TEXT = LatexNodes2Text(math_mode="text")


def split_rows(body: str) -> list[Row]:
    """The rows of a table, with each cell that spans several copied to them."""
    body = _FURNITURE.sub("", body)
    body = re.sub(rf"\\.|{GROUP}", _shielded, body)
    body = body.replace(r"\twocolhead", r"\multicolumn{2}{c}")
    split = [_split_cells(line) for line in _END_OF_ROW.split(body) if line.strip()]
    rows = [row for row, _ in split]
    for index, (_, heights) in enumerate(split):
        for column, height in heights.items():
            fill_span(rows, index, column, height)
    return rows


def _shielded(token: re.Match[str]) -> str:
    """Inside braces, neither & nor a line break ends a cell."""
    if not token[0].startswith("{"):
        return token[0]
    one_line = token[0].replace(r"\\", " ")
    return _END_OF_CELL.sub(r"\\&", one_line)


def _split_cells(line: str) -> tuple[Row, dict[int, int]]:
    """The cells of a row, and by position the number of rows that any of them spans."""
    cells = _END_OF_CELL.split(line)
    row: Row = []
    heights = {}
    for cell in cells:
        tall = _MULTIROW.search(cell)
        if tall:
            heights[len(row)] = int(tall["height"])
        wide = _MULTICOLUMN.search(cell)
        if not wide:
            row.append(_plain(cell))
            continue
        text = _plain(cell[wide.end() :])
        if len(cells) == 1:  # a heading or a note across the whole table
            return [f"# {text}"], {}
        row.append(text)
        # A heading belongs to each column under it; a value only to the first.
        filler = "" if _VALUE.match(text) else text
        row += [filler for _ in range(int(wide["width"]) - 1)]
    return row, heights


@cache
def _plain(cell: str) -> str:
    for pattern, spelling in _SPELLINGS.items():
        cell = re.sub(pattern, spelling, cell)
    cell = re.sub(r"\\([A-Za-z]+)", _known_macro_or_its_name, cell)
    return " ".join(_TO_TEXT.latex_to_text(cell).split())


def _known_macro_or_its_name(macro: re.Match[str]) -> str:
    r"""An author's own macro, such as \uJy, keeps its name rather than vanishing."""
    name = macro[1]
    if name in _STYLES or _TO_TEXT.latex_context.get_macro_spec(name) is not None:
        return macro[0]
    return name
