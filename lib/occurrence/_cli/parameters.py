"""The notebooks' parameters, as their scripts declare them."""

import ast
import re
from pathlib import Path
from typing import Any

from occurrence._method.errors import InputError, positive, whole
from occurrence._report.files import files_among
from occurrence._report.paths import NOTEBOOKS

SCRIPTS = {script.stem[3:]: script for script in sorted(NOTEBOOKS.glob("[0-9][0-9]_*.py"))}
STAGE = "_OCCURRENCE_STAGE"  # names the scratch folder in which `occurrence run` collects files
SURVEY_OPTIONS = ("where", "snr", "limit_sigma", "distance", "absorption", "sheet")
_REPEATABLE = ("column", "candidate_column", "prior")


def declared(script: Path) -> dict[str, Any]:
    """Each parameter's default."""
    cell = re.search(
        r'^# %% tags=\["parameters"\]\n(.*?)^# %%', script.read_text("utf-8"), re.M | re.S
    )
    assignments = (node for node in ast.parse(cell[1] if cell else "").body)
    return {
        ast.unparse(node.targets[0]): ast.literal_eval(node.value)
        for node in assignments
        if isinstance(node, ast.Assign)
    }


def several(priors: Any) -> list[Any]:
    """One prior or a list of them, which papermill's -p delivers as text with commas."""
    if isinstance(priors, str) and not files_among([priors]):
        return [prior.strip(" '\"") for prior in priors.strip("[]").split(",")]
    return list(priors) if isinstance(priors, list | tuple) else [priors]


def convert(name: str, default: Any, texts: list[str]) -> Any:
    """A value from the command line, typed like the default. papermill would guess the type."""
    if len(texts) > 1:
        if name not in _REPEATABLE:
            raise InputError(f"The parameter {name} is given twice. Keep one.")
        return texts
    if type(default) is int:
        return whole(texts[0], name, least=0 if name == "seed" else 1)
    if type(default) is float:
        return positive(texts[0], name, or_zero=name == "overhead")
    return None if texts[0] == "None" else texts[0]
