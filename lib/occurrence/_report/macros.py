"""numbers.tex: the LaTeX macros of all notebooks, of which each replaces only its own.

Its twin, numbers.csv, remembers which notebook made each macro, and how.
"""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from occurrence._report.files import as_written


def updated_macros(
    store: Path, notebook: str, macros: Mapping[str, str], record: str
) -> pd.DataFrame:
    """The macros in the file `store`, with these in place of the notebook's earlier ones."""
    table = pd.DataFrame({"macro": list(macros), "latex": list(macros.values())})
    # Braces keep a value's own apostrophe from being taken for the guard.
    table["latex"] = table["latex"].str.replace("^'", "{'}", regex=True)
    table = table.assign(notebook=notebook, record=record)

    if store.is_file():
        stored = pd.read_csv(store, dtype="str", keep_default_na=False)
        if list(stored.columns) == list(table.columns):
            stored["latex"] = as_written(stored["latex"])
            others = stored[stored["notebook"] != notebook]
            table = pd.concat([others, table])

    table = table.sort_values("notebook", kind="stable")
    table["record"] = table["record"].mask(table["notebook"].duplicated(), "")  # once a notebook
    return table


def definitions(macros: pd.DataFrame) -> str:
    """The text of numbers.tex."""
    lines = []
    for row in macros.itertuples():
        if row.record:
            lines.append(row.record)
        lines.append(rf"\newcommand{{\{row.macro}}}{{{row.latex}}}")
    return "\n".join(lines) + "\n"
