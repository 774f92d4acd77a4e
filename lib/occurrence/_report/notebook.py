"""A notebook's voice and its files."""

import json
import os
import re
import warnings
from base64 import b64encode
from itertools import takewhile
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from occurrence._common.errors import SurveyWarning
from occurrence._report.files import csv_bytes, file_hash, files_among, write_files
from occurrence._report.latex import comment
from occurrence._report.paths import DATA, STAGE, VERSION, default_output
from occurrence._report.prose import as_html
from occurrence._report.result import Result
from occurrence._report.style import house_style, pyplot, render


class Report:
    """Writes a notebook's figures and tables, each with a record of how it was made.

    Make it right after the parameters and imports, as `Report("name", globals())`: the variables
    set so far are the `parameters`. Files go under the one named `out`, or else under the current
    folder. It also sets the style of figures, and shows warnings as prose.
    """

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        self._word, self.parameters = re.sub(r"[^\w-]", "_", name), _parameters_in(namespace)
        out = self.parameters.pop("out", None)
        self._folder = Path(os.environ.get(STAGE) or str(out or default_output())).expanduser()
        self._inputs = files_among(self.parameters.values())
        self._record: dict[str, Any] = {"notebook": self._word, "version": VERSION}
        self._record["parameters"] = self.parameters
        self._record["sha256"] = {path.name: file_hash(path) for path in self._inputs}
        self._record["paper_data_sha256"] = file_hash(*sorted(DATA.glob("*.csv")))
        self._written: set[str] = set()
        pyplot().style.use(["default", *house_style()])
        _show_warnings_as_prose()

    def say(self, *paragraphs: str) -> None:
        """Show Markdown that holds computed numbers."""
        _display({"text/markdown": "\n\n".join(paragraphs)})

    def show(self, frame: pd.DataFrame, digits: int = 1) -> None:
        """Show a table, to few enough digits that every processor prints the same."""

        def written(cell: Any) -> Any:
            if isinstance(cell, bool | np.bool_):
                return "yes" if cell else "no"
            return f"{round(cell, digits) + 0.0:.{digits}f}" if isinstance(cell, float) else cell

        text = frame.map(written).mask(frame.isna(), "")
        if all(text.index.names) and not any(text.columns.names):  # one row of headers, not two
            text = text.reset_index(allow_duplicates=True)
        indexed = any(text.index.names)
        forms = {"text/html": as_html([], text.to_html(index=indexed))}
        _display(forms | {"text/plain": text.to_string(index=indexed)})

    def figure(self, name: str, drawing: Any) -> None:
        """Show a Figure, Axes or a result's plot, and write it to figures/ as PDF and PNG."""
        if isinstance(drawing, Result):
            return self.figure(name, drawing.plot()) if drawing._draw is not None else None
        pyplot().close(figure := np.ravel(drawing)[0].figure)
        images = {form: render(figure, form, self._record) for form in ("pdf", "png")}
        self._write({f"figures/{name}.{form}": image for form, image in images.items()})
        size = {"image/png": {"width": round(105 * figure.get_figwidth())}}
        _display({"image/png": b64encode(images["png"]).decode(), "text/plain": name}, size)

    def table(self, result: Result) -> None:
        """Write a result's tables to tables/, as LaTeX and as CSV."""
        for table in result._tables():
            if table.panels:
                self._write({f"tables/{table.name}.tex": table.latex(self._record).encode()})
            self.data(table.name, table.data)

    def data(self, name: str, frame: pd.DataFrame) -> None:
        """Write any DataFrame to tables/, as CSV."""
        self._write({f"tables/{name}.csv": csv_bytes(frame)})

    def numbers(self, macros: dict[str, str]) -> None:
        """Replace this notebook's macros in numbers.tex. Their values are LaTeX."""
        store = self._folder / "tables" / "numbers.csv"
        mine = pd.DataFrame({"macro": list(macros), "latex": list(macros.values())})
        mine["latex"] = mine["latex"].str.replace("^'", "{'}", regex=True)  # see below
        mine = mine.assign(notebook=self._word, record=comment(self._record))
        old = pd.read_csv(store, dtype="str", keep_default_na=False) if store.is_file() else mine
        if list(old) == list(mine):
            # Undo the apostrophe by which the CSV keeps text from running as a formula.
            old["latex"] = old["latex"].str.replace(r"^'(?=\s*[-=+@])", "", regex=True)
            mine = pd.concat([old[old["notebook"] != self._word], mine])
        every = mine.sort_values("notebook", kind="stable")
        every["record"] = every["record"].mask(every["notebook"].duplicated(), "")
        lines = []
        for row in every.itertuples():
            lines += [row.record] * bool(row.record)
            lines.append(rf"\newcommand{{\{row.macro}}}{{{row.latex}}}")
        text = "\n".join(lines) + "\n"
        self._write({"tables/numbers.csv": csv_bytes(every), "tables/numbers.tex": text.encode()})

    def _write(self, contents: dict[str, bytes]) -> None:
        self._written |= set(contents)
        record = json.dumps(self._record | {"files": sorted(self._written)}, indent=2, default=str)
        contents = contents | {f"tables/provenance_{self._word}.json": f"{record}\n".encode()}
        write_files({self._folder / name: data for name, data in contents.items()}, self._inputs)


def _display(forms: dict[str, str], metadata: Any = None) -> None:
    from IPython.display import display

    display(forms, metadata=metadata, raw=True)


def _parameters_in(namespace: dict[str, Any]) -> dict[str, Any]:
    """What was set before the first report, or since then in an edited cell of parameters."""
    names = [*takewhile(lambda name: not isinstance(namespace[name], Report), namespace)]
    edits = [cell for cell in namespace.get("In", ()) if re.search("^out *=", cell, re.M)]
    names += re.findall(r"^(\w+) *[=:]", edits[-1] if edits else "", re.M)
    values = {n: namespace.get(n) for n in names if n[0] != "_" and n not in ("In", "Out")}
    return {n: v for n, v in values.items() if not (callable(v) or isinstance(v, ModuleType))}


def _show_warnings_as_prose() -> None:
    """Once each, and without the path of the file that raised them."""
    usual, said = warnings.showwarning, set()

    def show_warning(message: Any, category: Any, *rest: Any, **more: Any) -> None:
        if not issubclass(category, SurveyWarning):
            usual(message, category, *rest, **more)
        elif str(message) not in said:
            said.add(str(message))
            text = f"Warning: {message}"
            _display(
                {"text/html": f"<blockquote>{as_html([text])}</blockquote>"}, {"message": text}
            )

    warnings.showwarning = show_warning
    warnings.simplefilter("always", SurveyWarning)
