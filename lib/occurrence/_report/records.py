"""The records in a results folder: how each notebook was run, and which files it wrote."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

import pandas as pd

from occurrence._report.latex import Table
from occurrence._report.scripts import SCRIPTS, Parameters, declared

Record = dict[str, Any]

_SHARED = {"tables/numbers.csv", "tables/numbers.tex"}  # each notebook rewrites only its own part


def record_path(folder: Path, notebook: str) -> Path:
    return folder / "tables" / f"provenance_{notebook}.json"


def records_in(folder: Path) -> dict[str, Record]:
    """Each notebook's record, by its name, with the newest last. A damaged one is passed over."""
    records = {}
    for path in sorted(folder.glob("tables/provenance_*.json"), key=lambda p: p.stat().st_mtime):
        try:
            record = json.loads(path.read_bytes())
        except (OSError, ValueError):
            continue
        if isinstance(record, dict) and {"notebook", "parameters", "files"} <= record.keys():
            records[record["notebook"]] = record
    return records


def parameters_of(record: Record) -> Parameters:
    """With the default of any parameter that the notebook has gained since that run."""
    script = SCRIPTS.get(record["notebook"])
    defaults = {} if script is None else declared(script)
    defaults.pop("out", None)
    parameters: Parameters = defaults | record["parameters"]
    return parameters


def for_gathering(rates: Table, unrounded: pd.DataFrame) -> Record:
    """What `gather` needs, beyond the CSV file, to print these rates as their own table does.

    Rounding the file's numbers a second time could change their last digit.
    """
    percent = 100 * unrounded[["mode", "low", "high", "upper_limit95"]]
    return {
        "caveats": list(rates.caveats),
        "titles": dict(rates.titles),
        "percent": percent.round(5).to_dict("list"),
    }


def replacements(earlier: Collection[Record], record: Record, folder: Path) -> list[str]:
    """A warning for each earlier run with other parameters, whose files this one replaces."""
    messages = []
    for old in earlier:
        is_same_notebook = old["notebook"] == record["notebook"]
        shares_files = bool(set(old["files"]) & set(record["files"]) - _SHARED)
        changes = _changes(old, record)
        if changes and (is_same_notebook or shares_files):
            messages.append(
                f"This replaces results of the notebook {old['notebook']} in {folder}, which were "
                f"made with {', '.join(changes)}. Give each run a folder of its own to keep both."
            )
    return messages


def _changes(old: Record, new: Record) -> list[str]:
    """What the old run had, wherever the new one differs."""
    before = parameters_of(old)
    now = parameters_of(new)
    changes = []
    for name in before | now:
        if before.get(name) != now.get(name):
            changes.append(f"{name} = {before.get(name)!r}")
    for file, digest in old.get("sha256", {}).items():
        if new["sha256"].get(file, digest) != digest:
            changes.append(f"other contents in {file}")
    return changes
