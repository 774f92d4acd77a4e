"""A notebook's voice and its files."""

import json
import os
import re
import warnings
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure

from occurrence._analysis.rates import VERSION
from occurrence._catalogue.observations import NAME, load
from occurrence._cli.parameters import SCRIPTS, STAGE, SURVEY_OPTIONS, declared
from occurrence._method.errors import SurveyWarning
from occurrence._method.posterior import Posterior
from occurrence._report.files import csv_bytes, file_hash, files_among, write_files
from occurrence._report.latex import Table, comment
from occurrence._report.paths import DATA, default_output
from occurrence._report.style import render
from occurrence._survey.survey import Survey


def literal(text: object) -> str:
    """A user's text, safe in Markdown: no markup, HTML, link or mathematics comes of it."""
    line = " ".join(str(text).split())
    safe = re.sub(r"[\\`*_{}\[\]<>&#|~!@]|:(?=/)|(?<=www)\.", lambda m: f"&#{ord(m[0])};", line)
    return safe.replace("$", '<span class="mathjax_ignore tex2jax_ignore">&#36;</span>')


def say(*paragraphs: str) -> None:
    """Prose that holds computed numbers."""
    display(Markdown("\n\n".join(paragraphs)))


def show(frame: pd.DataFrame, digits: int = 1) -> None:
    """A table, to few enough digits that every processor prints the same."""
    text = frame.map(
        lambda v: f"{round(v, digits) + 0.0:.{digits}f}" if isinstance(v, float) else v
    )
    text = text.mask(frame.isna(), "")
    indexed = any(frame.index.names)
    with pd.option_context("display.html.use_mathjax", False, "display.max_colwidth", None):
        forms = {
            "text/html": text.to_html(index=indexed),
            "text/plain": text.to_string(index=indexed),
        }
    display(forms, raw=True)


def describe(survey: Survey) -> None:
    """What was read. `occurrence run` repeats a `message` in the terminal."""
    text = "\n\n".join(map(literal, survey.description.splitlines()))
    is_own = survey.provenance["input"] != NAME
    display(Markdown(text), metadata={"message": survey.description} if is_own else {})


def percent(posterior: Posterior) -> str:
    if not posterior.detected.any():
        return f"under {posterior.upper_limit():.1%} (95.5% limit)"
    low, high = posterior.interval()
    return f"{posterior.mode:.1%} ({100 * low:.1f}–{high:.1%})"


class Report:
    """Writes one notebook's figures and tables, each with a record of how it was made."""

    def __init__(self, word: str, namespace: dict[str, Any]) -> None:
        """`namespace` is the notebook's `globals()`, where its parameters are."""
        self._word = word
        self._parameters = {name: namespace[name] for name in declared(SCRIPTS[word])}
        out = self._parameters.pop("out", None)
        self._folder = Path(os.environ.get(STAGE) or out or default_output()).expanduser()
        self._inputs = files_among(self._parameters.values())
        self._record: dict[str, Any] = {"notebook": word, "version": VERSION}
        self._record["parameters"] = self._parameters
        self._record["sha256"] = {path.name: file_hash(path) for path in self._inputs}
        self._record["paper_data_sha256"] = file_hash(*sorted(DATA.glob("*.csv")))
        self._written: set[str] = set()
        _show_warnings_as_prose()

    def read_survey(self, **changes: Any) -> Survey:
        """The `survey` parameter, or the paper's catalogue, with the notebook's options."""
        options = {name: self._parameters[name] for name in SURVEY_OPTIONS}
        options["columns"] = self._parameters["column"]
        return load(self._parameters["survey"], **(options | changes))

    def figure(self, name: str, figure: Figure) -> None:
        images = {form: render(figure, form, self._record) for form in ("pdf", "png")}
        self._write({f"figures/{name}.{form}": image for form, image in images.items()})
        display(Image(images["png"], width=round(105 * figure.get_figwidth())))

    def table(self, table: Table) -> None:
        self._write(
            {
                f"tables/{table.name}.tex": table.latex(self._record).encode(),
                f"tables/{table.name}.csv": csv_bytes(table.data),
            }
        )

    def data(self, name: str, frame: pd.DataFrame) -> None:
        self._write({f"tables/{name}.csv": csv_bytes(frame)})

    def numbers(self, macros: dict[str, str]) -> None:
        """Replace this notebook's macros in numbers.tex. Their values are LaTeX."""
        store = self._folder / "tables" / "numbers.csv"
        mine = pd.DataFrame({"macro": list(macros), "latex": list(macros.values())})
        mine = mine.assign(notebook=self._word, record=comment(self._record))
        old = pd.read_csv(store, dtype="str") if store.is_file() else mine
        if list(old) == list(mine):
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


def _show_warnings_as_prose() -> None:
    """Once each, and without the path of the file that raised them."""
    usual, said = warnings.showwarning, set()

    def show_warning(message: Any, category: Any, *rest: Any, **more: Any) -> None:
        if category is not SurveyWarning:
            usual(message, category, *rest, **more)
        elif str(message) not in said:
            said.add(str(message))
            quote = Markdown(f"> **Warning.** {literal(message)}")
            display(quote, metadata={"message": f"Warning: {message}"})

    warnings.showwarning = show_warning
    warnings.simplefilter("always", SurveyWarning)
