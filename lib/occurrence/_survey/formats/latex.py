"""LaTeX `tabular`, `longtable` and `deluxetable`. astropy's readers stop at a two-row header."""

import re
from functools import cache
from itertools import dropwhile

from pylatexenc.latex2text import LatexNodes2Text

from occurrence._method.errors import InputError
from occurrence._survey.formats.grid import Row

_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*\}"
_OPTION = r"(?:\[[^\]]*\])?"
TABLE_START = re.compile(r"\\begin\{((?:deluxetable|planotable|longtable|tabular[xy]?)\*?)\}")
_FURNITURE = re.compile(
    rf"\\(?:caption\*?|label|cline|cmidrule(?:\(\w*\))?|noalign|cutinhead|sidehead|tablenotemark|"
    rf"tablefootmark|footnote|tnote|[hv]space\*?|[hv]?phantom)\s*{_OPTION}{_GROUP}|"
    rf"\\(?:hline|tableline|(?:top|mid|bottom)rule|addlinespace|footnotemark|endhead|endfoot)"
    rf"(?![a-z])(?:\[\d[^\]]*\])?|\^\{{?(?:\\(?:rm|mathrm|text)\s*)?\{{?[a-z*]\}}*(?=\$)"
)
_TO_TEXT = LatexNodes2Text(math_mode="text")


def latex_tables(source: str) -> list[list[Row]]:
    """The rows of each table in a document, as plain text."""
    source = re.sub(r"(?<!\\)%.*", "", source)
    tables: list[list[Row]] = []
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
        if not end:
            raise InputError(f"The {kind} never ends, so the file is truncated. Restore it.")
        lines = re.split(r"\\\\\*?(?:\[[-\d.][^\]]*\])?|\\tabularnewline", _FURNITURE.sub("", body))
        rows = [_cells(line) for line in lines if line.strip()]
        if tables and re.search(r"\\(?:contcaption|ContinuedFloat)", source[last : start.start()]):
            tables[-1] += dropwhile(tables[-1][:4].__contains__, rows)  # without its header
        else:
            tables.append(rows)
        last = start.end()
    return tables


def _cells(line: str) -> Row:
    cells = re.split(r"(?<!\\)&", line)
    row = []
    for cell in cells:
        span = re.search(rf"\\multicolumn\s*\{{?(\d+)\}}?\s*{_GROUP}", cell)
        if span and len(cells) == 1:  # a heading or a note across the whole table
            return [f"# {_plain(cell[span.end() :])}"]
        text = _plain(cell[span.end() :] if span else cell)
        # A heading belongs to each column under it; a value only to the first.
        repeat = "" if re.match(r"[<>≤≥]?\s*[-+]?[\d.]+(?:$|\s*±)", text) else text
        row += [text] + [repeat] * (int(span[1]) - 1 if span else 0)
    return row


@cache
def _plain(cell: str) -> str:
    cell = re.sub(
        r"\\nodata\b", "...", re.sub(r"\\(?:colhead|dcolhead|ph[nds])(?![a-z])", "", cell)
    )
    cell = re.sub(rf"\\multirow\s*{_OPTION}{_GROUP}\s*(?:\*|{_GROUP})", "", cell)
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
