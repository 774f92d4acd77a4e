"""LaTeX `tabular`, `longtable` and `deluxetable`. astropy's readers stop at a two-row header."""

import re
from functools import cache, partial
from itertools import dropwhile

from pylatexenc.latex2text import LatexNodes2Text

from occurrence._common.errors import InputError
from occurrence._survey.formats.grid import fill_span, from_rows
from occurrence._survey.formats.header import Row
from occurrence._survey.formats.structured import Choices
from occurrence._survey.table import Table

_GROUP = r"\{(?:[^{}\\]|\\[\s\S]|" * 10 + "(?!)" + r")*+\}" * 10  # braces, up to ten deep
_OPTION = r"(?:\[[^\]]*\])?"
TABLE_START = re.compile(r"\\begin\{((?:deluxetable|planotable|longtable|tabular[xy]?)\*?)\}")
_FURNITURE = re.compile(
    rf"\\(?:caption\*?|label|cline|cmidrule(?:\(\w*\))?|noalign|cutinhead|sidehead|tablenotemark|"
    rf"tablefootmark|footnote|tnote|[hv]space\*?|[hv]?phantom)\s*{_OPTION}{_GROUP}|"
    rf"\\(?:hline|tableline|(?:top|mid|bottom)rule|addlinespace|footnotemark|endhead|endfoot)"
    rf"(?![a-z])(?:\[\d[^\]]*\])?|\^\{{?(?:\\(?:rm|mathrm|text)\s*)?\{{?[a-z*]\}}*(?=\$)"
)
# A table of one column inside a cell, which only stacks its words.
_STACK = re.compile(
    r"\\begin\{tabular\}(?:\[\w\])?\{(?:@\{\})?[lcr](?:@\{\})?\}([^&]*?)\\end\{tabular\}"
    r"(?=[\s}]*(?:&|\\\\))"
)
_TO_TEXT = LatexNodes2Text(math_mode="text")


def latex_tables(source: str) -> Choices:
    """Each table in a document, by its number."""
    source = re.sub(r"(\\.)|%.*", r"\1", source)
    source = _STACK.sub(r"{\1}", source)
    tables: list[list[Row]] = []
    unended: dict[int, str] = {}
    last = 0
    for start in TABLE_START.finditer(source):
        kind = start[1]
        body, end, _ = source[start.end() :].partition(f"\\end{{{kind}}}")
        if kind.startswith(("deluxe", "plano")):
            head = re.search(rf"\\tablehead\s*({_GROUP})", body)
            data = re.search(r"\\startdata(.*)\\enddata", body, re.S)
            end, body = (data[0], data[1]) if data else ("", "")
            body = f"{head[1][1:-1]}\\\\{body}" if head else body
        else:
            groups = 2 if kind in ("tabular*", "tabularx", "tabulary") else 1
            body = re.sub(rf"^(?:\s*{_OPTION}\s*{_GROUP}){{{groups}}}", "", body)
            body = re.sub(r"\\endfirsthead.*\\end(?:head|foot|lastfoot)", "", body, flags=re.S)
        rows = _rows(_FURNITURE.sub("", body)) if end else []
        if tables and re.search(r"\\(?:contcaption|ContinuedFloat)", source[last : start.start()]):
            tables[-1] += dropwhile(tables[-1][:4].__contains__, rows)  # without its header
        else:
            tables.append(rows)
        if not end:
            unended[len(tables)] = kind
        last = start.end()

    def load(number: int) -> Table:
        if number in unended:
            raise InputError(
                f"The {unended[number]} never ends, so the file is truncated. Restore it."
            )
        return from_rows(tables[number - 1], "LaTeX table")

    return {str(number): partial(load, number) for number in range(1, len(tables) + 1)}


def _rows(body: str) -> list[Row]:
    def shield(group: re.Match[str]) -> str:
        """Inside braces, neither & nor a line break ends a cell."""
        if group[0][0] != "{":
            return group[0]
        return re.sub(r"(?<!\\)&", r"\\&", group[0].replace("\\\\", " "))

    body = re.sub(rf"\\.|{_GROUP}", shield, body).replace("\\twocolhead", "\\multicolumn{2}{c}")
    lines = re.split(r"\\\\\*?(?:\[[-\d.][^\]]*\])?|\\tabularnewline", body)
    read = [_cells(line) for line in lines if line.strip()]
    rows = [row for row, _ in read]
    for number, (_, heights) in enumerate(read):
        for column, height in heights.items():
            fill_span(rows, number, column, height)
    return rows


def _cells(line: str) -> tuple[Row, dict[int, int]]:
    """The cells of a row, and the number of rows that any of them spans."""
    cells = re.split(r"(?<!\\)&", line)
    row: Row = []
    heights = {}
    for cell in cells:
        span = re.search(rf"\\multicolumn\s*\{{?(\d+)\}}?\s*{_GROUP}", cell)
        if span and len(cells) == 1:  # a heading or a note across the whole table
            return [f"# {_plain(cell[span.end() :])}"], {}
        if tall := re.search(rf"\\multirow\s*{_OPTION}\{{(-?[1-9]\d*)", cell):
            heights[len(row)] = int(tall[1])
        text = _plain(cell[span.end() :] if span else cell)
        # A heading belongs to each column under it; a value only to the first.
        repeat = "" if re.match(r"[<>≤≥]?\s*[-+]?[\d.]+(?:$|\s*±)", text) else text
        row += [text] + [repeat] * (int(span[1]) - 1 if span else 0)
    return row, heights


@cache
def _plain(cell: str) -> str:
    cell = re.sub(
        r"\\nodata\b",
        "...",
        re.sub(
            r"\\(?:(?:d|no)?colhead|ph[nds]|(?:makecell|thead|shortstack)(?:\[\w+\])?)(?![a-z])",
            "",
            cell,
        ),
    )
    cell = re.sub(rf"\\multirow\s*{_OPTION}{_GROUP}{_OPTION}\s*(?:\*|{_GROUP}){_OPTION}", "", cell)
    cell = cell.replace("\\textsuperscript", "^")
    cell = re.sub(r"\\(?:lt|la|lesssim|textless|le|leqslant)(?![a-z])", "<", cell)
    cell = re.sub(r"\\(?:gt|ga|gtrsim|textgreater|ge|geqslant)(?![a-z])", ">", cell)
    cell = re.sub(r"\\(?:umu|upmu|micro|textmu)(?![a-z])\s*", "μ", cell).replace("\\micron", "μm")
    # An author's own macro, such as \uJy, keeps its name rather than vanishing.
    cell = re.sub(r"\\([A-Za-z]+)", lambda m: m[0] if _is_known(m[1]) else m[1], cell)
    return " ".join(_TO_TEXT.latex_to_text(cell).split())


def _is_known(macro: str) -> bool:
    styles = "rm bf it em sc tt mbox hbox text mathrm mathbf ensuremath small footnotesize textsc"
    return macro in styles.split() or _TO_TEXT.latex_context.get_macro_spec(macro) is not None
