"""`--where`: a pandas query on the file's own columns."""

import keyword
import re

import numpy as np
import pandas as pd

from occurrence._method.arrays import Array
from occurrence._method.errors import InputError
from occurrence._survey.cells import as_text, typed
from occurrence._survey.table import Table

_TOKEN = re.compile(r"""("[^"]*"|'[^']*')|`([^`]*)`|(?<![\w.])([^\W\d]\w*)\b(?!\s*\(|=[^=])""")


def select(table: Table, where: str) -> Array:
    """Which rows the query keeps. Names are matched as loosely as everywhere else."""
    used: dict[str, pd.Series] = {}

    def rename(token: re.Match[str]) -> str:
        if token[1] or keyword.iskeyword(token[3] or ""):
            return token[0]
        column = table.find(token[2] or token[3] or "", "--where")
        # Compared with quoted text, a column of numbers, such as identifiers, stays text.
        is_text = re.match(
            r"""\s*(?:[=!]=|(?:not\s+)?in\s*[\[(])\s*["']|\.str\b""", where[token.end() :]
        )
        cells = table[column]
        name = f"column_{len(used)}"
        used[name] = as_text(cells) if is_text else typed(cells, decimal_comma=table.decimal_comma)
        return name

    query = _TOKEN.sub(rename, where)
    try:
        keep = pd.DataFrame(used).eval(query, engine="python", local_dict={}, global_dict={})
        if not isinstance(keep, pd.Series) or keep.dtype.kind != "b":
            raise ValueError("it does not give true or false for each row")
    except Exception as error:  # pandas passes on whatever the expression raises
        raise InputError(
            f"--where {where!r} failed: {error}. Write a pandas query, such as "
            "\"band == 'C' and `Distance [pc]` < 25\"."
        ) from None
    if not keep.any():
        raise InputError(f"--where {where!r} keeps none of the {len(keep):,} rows. Loosen it.")
    return np.asarray(keep.fillna(False), dtype=bool)
