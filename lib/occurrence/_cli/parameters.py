"""Which notebooks there are, and the parameters that their scripts declare."""

import ast
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from occurrence._common.errors import InputError, positive, whole
from occurrence._report.paths import NOTEBOOKS

SCRIPTS = {script.stem[3:]: script for script in sorted(NOTEBOOKS.glob("[0-9][0-9]_*.py"))}
_MOST_TRIALS = 100_000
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


def convert(name: str, default: Any, texts: list[str]) -> Any:
    """A value from the command line, typed like the default. papermill would guess the type."""
    if len(texts) > 1:
        if name not in _REPEATABLE:
            raise InputError(f"The parameter {name} is given twice. Keep one.")
        return texts
    if type(default) is int:
        return (
            whole(texts[0], name, least=0)
            if name == "seed"
            else whole(texts[0], name, most=_MOST_TRIALS)
        )
    if type(default) is float:
        return positive(texts[0], name, or_zero=name == "overhead")
    return None if texts[0] == "None" else texts[0]


def find_notebooks(names: Iterable[str], *, has_survey: bool = False) -> list[Path]:
    """By number, word or file name. With no name, all of them, or all that can take the survey."""
    found = []
    for name in names:
        key = Path(name).stem.lower().replace("-", "_")
        matches = [
            script
            for word, script in SCRIPTS.items()
            if key in (word, script.stem) or key.zfill(2) == script.stem[:2]
        ]
        if not matches:
            choices = ", ".join(script.stem for script in SCRIPTS.values())
            raise InputError(
                f"There is no notebook {name!r}. Give the number or word of: {choices}."
            )
        found += matches
    every = (
        script for script in SCRIPTS.values() if not has_survey or "survey" in declared(script)
    )
    return sorted(set(found or every))


def share_parameters(
    scripts: list[Path], given: Iterable[tuple[str, str]]
) -> dict[Path, dict[str, Any]]:
    """Give each notebook the parameters that it has. papermill would only warn of a misspelling."""
    texts: dict[str, list[str]] = {}
    for name, text in given:
        texts.setdefault(name.replace("-", "_"), []).append(text)
    known = {script: declared(script) for script in scripts}
    offered = sorted({name for names in known.values() for name in names} - {"out"})
    for name in texts.keys() - set(offered):
        hint = " Use --out." if name == "out" else ""
        raise InputError(
            f"There is no parameter {name!r}.{hint} Choose from: {', '.join(offered)}."
        )
    return {
        script: {name: convert(name, kinds[name], texts[name]) for name in texts if name in kinds}
        for script, kinds in known.items()
    }
