"""A notebook's voice and its files."""

from __future__ import annotations

import json
import os
import re
from base64 import b64encode
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from occurrence._common import notation
from occurrence._common.errors import TableWarning, warn
from occurrence._drawing.style import figure_of, house_style, pyplot, render
from occurrence._report.files import csv_bytes, file_hash, files_among, write_files
from occurrence._report.jupyter import as_html, display, show_warnings_as_prose
from occurrence._report.kernel import is_edited, parameters_in, unknown_parameters
from occurrence._report.latex import comment, probability_macro
from occurrence._report.macros import definitions, updated_macros
from occurrence._report.paths import DATA, EDITED, STAGE, VERSION, default_output, from_notebooks
from occurrence._report.records import Record, for_gathering, record_path, records_in, replacements
from occurrence._report.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from numpy.typing import NDArray

_PIXELS_AN_INCH = 105  # of a figure on the screen


class Report:
    """A notebook's figures and tables, each written with a record of how it was made.

    Make it right after the notebook's parameters and imports. It also sets the style of figures,
    and shows each of our warnings once, as prose.

    Parameters
    ----------
    name : str
        The notebook's name, as in ``tables/provenance_<name>.json``.
    namespace : dict
        The notebook's ``globals()``. Every variable set so far is taken as a parameter. The one
        named ``out`` is the folder that gets ``figures/`` and ``tables/``. If it is missing or
        None, that is the current folder. But one of our notebooks that was edited by hand writes
        to ``results/edited``, so that it cannot replace the paper's files.

    Attributes
    ----------
    parameters : dict
        The parameters other than ``out``, as they are recorded. `load_survey` takes them.

    Examples
    --------
    >>> import occurrence
    >>> snr = 5
    >>> out = "results"
    >>> report = occurrence.Report("mine", globals())
    >>> report.parameters
    {'snr': 5}
    >>> report.numbers({"threshold": "5"})  # writes results/tables/numbers.tex
    """

    def __init__(self, name: str, namespace: dict[str, Any]) -> None:
        self._name = re.sub(r"[^\w-]", "_", name)
        self._namespace = namespace
        pyplot().style.use(["default", *house_style()])
        show_warnings_as_prose()

        for name in unknown_parameters(namespace):
            message = (
                f"This notebook has no parameter {name}, so that was neither used nor recorded."
            )
            warn(message, TableWarning)
        self.parameters: dict[str, Any] = parameters_in(namespace, Report)
        self._out = os.environ.get(STAGE) or self.parameters.get("out")
        self.parameters.pop("out", None)
        for name, value in self.parameters.items():
            if isinstance(value, str):
                self.parameters[name] = namespace[name] = from_notebooks(value)

        self._inputs = files_among(self.parameters.values())
        self._record: Record = {
            "notebook": self._name,
            "version": VERSION,
            "parameters": self.parameters,
            "sha256": _hashes(self._inputs),
            "paper_data_sha256": file_hash(*sorted(DATA.glob("*.csv"))),
        }
        self._printed: Record = {}  # of the table of rates
        self._written: dict[Path, set[str]] = {}  # the files in each folder
        self._earlier: list[Record] = []  # what the folder held before

    def say(self, *paragraphs: str) -> None:
        """Show prose that holds computed numbers.

        Parameters
        ----------
        *paragraphs : str
            Markdown, with mathematics between dollar signs. Keep a table's own text out of it,
            as that would be read as Markdown too.
        """
        display({"text/markdown": "\n\n".join(paragraphs)})

    @staticmethod
    def probability(chance: float, digits: int = 1, *, macro: bool = False) -> str:
        """Write a probability in per cent, without ever rounding it to a certainty.

        Parameters
        ----------
        chance : float
            A fraction.
        digits : int, default 1
            The decimals of the per cent.
        macro : bool, default False
            Whether to write it for `numbers`: in LaTeX, and with no per cent sign.

        Returns
        -------
        str
            Such as "83.3%", or "> 99.9%".
        """
        if macro:
            return probability_macro(chance, digits)
        return notation.probability(chance, digits)

    def show(self, frame: pd.DataFrame, digits: int = 1) -> None:
        """Show a table, to few enough digits that every processor prints the same.

        Parameters
        ----------
        frame : pandas.DataFrame
            The table. Its index is shown if it has a name.
        digits : int, default 1
            The decimals of each number.
        """
        cells = frame.map(_cell_as_shown, digits=digits).mask(frame.isna(), "")
        if all(cells.index.names) and not any(cells.columns.names):  # one row of headers, not two
            cells = cells.reset_index(allow_duplicates=True)
        has_index = any(cells.index.names)
        html = as_html([], cells.to_html(index=has_index))
        display({"text/html": html, "text/plain": cells.to_string(index=has_index)})

    def figure(self, name: str, drawing: Result | Figure | Axes | NDArray[np.object_]) -> None:
        """Show a figure, and write it to ``figures/`` as PDF and PNG.

        Parameters
        ----------
        name : str
            The name of the files, without a suffix.
        drawing : Result, Figure, Axes or array of Axes
            What to show. A result that has no figure is passed over.
        """
        if isinstance(drawing, Result):
            if not drawing._has_figure:
                return
            drawing = drawing.plot()
        figure = figure_of(drawing)
        pyplot().close(figure)  # or Jupyter would show it a second time

        pdf = render(figure, "pdf", self._record)
        png = render(figure, "png", self._record)
        self._write({f"figures/{name}.pdf": pdf, f"figures/{name}.png": png})
        width = round(_PIXELS_AN_INCH * figure.get_figwidth())
        forms = {"image/png": b64encode(png).decode(), "text/plain": name}
        display(forms, {"image/png": {"width": width}})

    def table(self, result: Result) -> None:
        """Write a result's tables to ``tables/``, as LaTeX and as CSV.

        Parameters
        ----------
        result : Result
            Any result. It names its own files.
        """
        for table in result._tables():
            if table.name == "rates":
                self._printed = for_gathering(table, result.table())
            if table.panels:
                self._write({f"tables/{table.name}.tex": table.latex(self._record).encode()})
            self.data(table.name, table.data)

    def data(self, name: str, frame: pd.DataFrame) -> None:
        """Write any DataFrame to ``tables/``, as CSV.

        Parameters
        ----------
        name : str
            The name of the file, without a suffix.
        frame : pandas.DataFrame
            The table. Its index is left out.
        """
        self._write({f"tables/{name}.csv": csv_bytes(frame)})

    def numbers(self, macros: dict[str, str]) -> None:
        """Replace this notebook's macros in ``tables/numbers.tex``, and keep those of others.

        Parameters
        ----------
        macros : dict of str to str
            Each macro's name, without its backslash, and its value in LaTeX.
        """
        store = self._folder() / "tables" / "numbers.csv"
        table = updated_macros(store, self._name, macros, comment(self._record))
        latex = definitions(table)
        self._write({"tables/numbers.csv": csv_bytes(table), "tables/numbers.tex": latex.encode()})

    def _folder(self) -> Path:
        """It is chosen anew for each file, as a cell may be edited at any time."""
        if self._out:
            return Path(str(self._out)).expanduser()
        if is_edited(self._name, self._namespace):
            return default_output() / EDITED
        return default_output()

    def _write(self, contents: Mapping[str, bytes]) -> None:
        """Write these files, and the record that lists all that the notebook has written."""
        folder = self._folder()
        if folder not in self._written:
            self._start_in(folder)
        self._written[folder].update(contents)
        record = self._record | {"files": sorted(self._written[folder])}
        if self._printed:
            record["rates"] = self._printed
        text = json.dumps(record, indent=2, default=str)

        files = {folder / name: content for name, content in contents.items()}
        files[record_path(folder, self._name)] = f"{text}\n".encode()
        write_files(files, self._inputs)
        for message in replacements(self._earlier, json.loads(text), folder):
            warn(message, TableWarning)

    def _start_in(self, folder: Path) -> None:
        """Note what the folder holds, before any of it is replaced."""
        records = records_in(folder)
        self._earlier = list(records.values())
        self._written[folder] = set()

        # If only some cells are run again, the files of the others are still this run's.
        last = records.get(self._name, {})
        now = json.loads(json.dumps(self._record, default=str))
        if all(last.get(key) == value for key, value in now.items()):
            self._written[folder].update(last["files"])
            self._printed = self._printed or last.get("rates", {})

        if not self._out and folder != default_output():
            words = (
                f"This notebook has been edited, so its figures and tables go to {folder}. "
                "Set out to choose another folder."
            )
            display({"text/html": as_html([words]), "text/plain": words})


def _hashes(inputs: list[Path]) -> dict[str, str]:
    """By each file's name, or by its path if another has that name."""
    names = [path.name for path in set(inputs)]
    return {
        path.name if names.count(path.name) == 1 else str(path): file_hash(path) for path in inputs
    }


def _cell_as_shown(cell: object, digits: int) -> object:
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        rounded = round(cell, digits) + 0.0  # adding zero turns −0.0 into 0.0
        return f"{rounded:.{digits}f}"
    return cell
