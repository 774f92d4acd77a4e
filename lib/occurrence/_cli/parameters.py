"""Which notebooks there are, and the parameters that their scripts declare."""

import ast
import re
from collections.abc import Iterable
from pathlib import Path

from occurrence._common.errors import InputError, positive, whole
from occurrence._report.paths import NOTEBOOKS

Parameters = dict[str, object]

_MOST_TRIALS = 100_000
_REPEATABLE = ("blank", "column", "candidate_column", "prior")
# From the line that opens the cell of parameters to the line that opens the next cell.
_PARAMETER_CELL = re.compile(r'^# %% tags=\["parameters"\]\n(.*?)^# %%', re.MULTILINE | re.DOTALL)


def word_of(script: Path) -> str:
    """A notebook's name without its number: own_survey for 06_own_survey.py."""
    return script.stem.partition("_")[2]


SCRIPTS = {word_of(script): script for script in sorted(NOTEBOOKS.glob("[0-9][0-9]_*.py"))}


def declared(script: Path) -> Parameters:
    """Each parameter's default."""
    cell = _PARAMETER_CELL.search(script.read_text("utf-8"))
    if cell is None:
        return {}
    defaults = {}
    for statement in ast.parse(cell[1]).body:
        if isinstance(statement, ast.Assign):
            name = ast.unparse(statement.targets[0])
            defaults[name] = ast.literal_eval(statement.value)
    return defaults


def find_notebooks(names: Iterable[str], *, has_survey: bool = False) -> list[Path]:
    """By number, word or file name. With no name, all of them, or all that can take the survey."""
    named = {_notebook_named(name) for name in names}
    if named:
        return sorted(named)
    if has_survey:
        return [script for script in SCRIPTS.values() if "survey" in declared(script)]
    return list(SCRIPTS.values())


def _notebook_named(name: str) -> Path:
    key = Path(name).stem.lower().replace("-", "_")
    for word, script in SCRIPTS.items():
        number = script.stem[:2]
        if key in (word, script.stem) or key.zfill(2) == number:
            return script
    choices = ", ".join(script.stem for script in SCRIPTS.values())
    raise InputError(f"There is no notebook {name!r}. Give the number or word of: {choices}.")


def share_parameters(
    scripts: list[Path], given: Iterable[tuple[str, str]]
) -> dict[Path, Parameters]:
    """Give each notebook those of the parameters that it has."""
    texts: dict[str, list[str]] = {}
    for name, text in given:
        texts.setdefault(name.replace("-", "_"), []).append(text)
    _refuse_unknown(texts, scripts)

    shared = {}
    for script in scripts:
        defaults = declared(script)
        shared[script] = {
            name: _converted(name, defaults[name], texts[name])
            for name in texts
            if name in defaults
        }
    return shared


def _refuse_unknown(names: Iterable[str], scripts: list[Path]) -> None:
    """papermill would only warn of a misspelling."""
    offered = {name for script in scripts for name in declared(script)} - {"out"}
    for name in names:
        if name not in offered:
            hint = " Use --out." if name == "out" else ""
            choices = ", ".join(sorted(offered))
            raise InputError(f"There is no parameter {name!r}.{hint} Choose from: {choices}.")


def _converted(name: str, default: object, texts: list[str]) -> object:
    """A value from the command line, typed like the default. papermill would guess the type."""
    if len(texts) > 1:
        if name not in _REPEATABLE:
            raise InputError(f"The parameter {name} is given twice. Keep one.")
        return texts

    text = texts[0]
    if name == "seed":
        return whole(text, name, least=0)
    if type(default) is int:  # and not a bool
        return whole(text, name, most=_MOST_TRIALS)
    if type(default) is float:
        return positive(text, name, or_zero=name == "overhead")
    if text == "None":
        return None
    return text
