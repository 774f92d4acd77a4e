"""The notebooks that a run names, and the parameters that each of them gets."""

from collections.abc import Collection, Iterable
from pathlib import Path

from occurrence._common.errors import InputError, positive, whole
from occurrence._report.scripts import SCRIPTS, Parameters, declared

DATA_PARAMETERS = ("survey", "add_observations", "add_luminosities")
_MOST_TRIALS = 100_000
_REPEATABLE = ("adjust", "blank", "column", "candidate_column", "prior")


def find_notebooks(names: Iterable[str], data: Collection[str]) -> list[Path]:
    """By number, word or file name. With no name, all that have the parameters in `data`."""
    named = {_notebook_named(name) for name in names}
    if named:
        return sorted(named)
    return [script for script in SCRIPTS.values() if set(data) <= declared(script).keys()]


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
        texts.setdefault(name, []).append(text)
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
