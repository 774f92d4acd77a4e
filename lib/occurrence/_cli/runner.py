"""Running the notebooks through papermill. The scripts are the source."""

import json
import logging
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from occurrence._common.errors import InputError, listing
from occurrence._report.files import files_among, write_files
from occurrence._report.paths import NOTEBOOKS, STAGE


def run_notebook(
    script: Path,
    parameters: dict[str, Any],
    out: Path,
    progress: Callable[[int, int], None],
) -> list[str]:
    """Run in a scratch folder, and copy to `out` only on success. Returns what to tell the user."""
    notebook = jupytext.read(script)
    if parameters.get("survey") is not None:
        notebook.cells = [c for c in notebook.cells if "paper" not in c.metadata.get("tags", ())]
    with tempfile.TemporaryDirectory() as scratch:
        stage = Path(scratch, "stage")
        numbers = Path("tables", "numbers.csv")  # shared by the notebooks, so carried over
        write_files(
            {stage / numbers: (out / numbers).read_bytes()} if (out / numbers).is_file() else {}
        )
        executed = _execute(notebook, script.stem, parameters, Path(scratch), progress)
        made = [path for path in stage.rglob("*") if path.is_file()]
        contents = {out / path.relative_to(stage): path.read_bytes() for path in made}
    _tidy(executed)
    if parameters or (out / "notebooks").resolve() != NOTEBOOKS:
        # Left paired, JupyterLab would save this variant over the script.
        executed.metadata.pop("jupytext", None)
    contents[out / "notebooks" / f"{script.stem}.ipynb"] = f"{nbformat.writes(executed)}\n".encode()
    stale = _left_over(out / "tables" / f"provenance_{script.stem[3:]}.json", out, contents)
    write_files(contents, files_among(parameters.values()))
    outputs = (output for cell in executed.cells for output in cell.get("outputs", ()))
    return [o.metadata["message"] for o in outputs if "message" in o.get("metadata", {})] + stale


def _left_over(record: Path, out: Path, contents: dict[Path, bytes]) -> list[str]:
    """A warning of the last run's files that this one does not replace. We delete nothing."""
    try:
        names = json.loads(record.read_bytes())["files"]
    except (OSError, ValueError, KeyError):
        return []
    stale = [name for name in names if out / name not in contents and (out / name).exists()]
    return [f"Warning: Left from an earlier run, not this one: {listing(stale)}."] * bool(stale)


def _execute(
    notebook: Any,
    name: str,
    parameters: dict[str, Any],
    scratch: Path,
    progress: Callable[[int, int], None],
) -> Any:
    cells = len(notebook.cells) + bool(parameters)  # papermill adds a cell for those
    logging.getLogger("papermill").setLevel(logging.ERROR)
    nbformat.write(notebook, scratch / "input.ipynb")
    try:
        return papermill.execute_notebook(
            scratch / "input.ipynb",
            None,
            parameters,
            progress_bar=False,
            request_save_on_cell_execute=False,
            kernel_manager_class=_own_kernel(scratch / "stage"),
            on_cell_start=lambda cell, cell_index: progress(cell_index, cells),
            coalesce_streams=True,  # so that a rerun gives the same bytes
        )
    except papermill.PapermillExecutionError as error:
        cause = error.evalue if error.ename == "InputError" else f"{error.ename}: {error.evalue}"
        line = error.source.strip().splitlines()[0]
        raise InputError(
            f"{name} failed in cell {error.exec_count} ({line[:60]}), and wrote nothing.\n{cause}"
        ) from None
    except RuntimeError as error:  # the kernel died
        raise InputError(f"{name} stopped and wrote nothing: {error}. Check the memory.") from None


def _own_kernel(stage: Path) -> type[AsyncKernelManager]:
    """A kernel on this very Python, which a user's own `python3` kernel cannot shadow."""
    launch = [sys.executable, "-P", "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    launch += ["--log-level=CRITICAL", "--HistoryManager.enabled=False"]

    class OwnKernel(AsyncKernelManager):
        kernel_spec = KernelSpec(argv=launch, language="python", env={STAGE: str(stage)})

    return OwnKernel


def _tidy(notebook: Any) -> None:
    """Drop all that differs between runs or machines."""
    notebook.metadata = {
        "jupytext": {"formats": "ipynb,py:percent"},
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    }
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
        cell.metadata = {"tags": cell.metadata["tags"]} if cell.metadata.get("tags") else {}
