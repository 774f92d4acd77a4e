"""Which notebooks there are, and the parameters that their scripts declare."""

import ast
import re
from pathlib import Path

from occurrence._report.paths import NOTEBOOKS

Parameters = dict[str, object]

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
