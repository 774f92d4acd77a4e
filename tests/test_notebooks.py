"""The committed notebooks, figures and tables are what the scripts make."""

import shutil
import subprocess
import sys
from pathlib import Path

import jupytext
import nbformat
import pytest
from occurrence._report.paths import CHECKOUT
from occurrence._report.scripts import SCRIPTS, declared


def nbval(folder):
    """In a copy, as nbval lets a notebook overwrite its files."""
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-q", "--tb=short"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def unexecuted(notebook):
    """nbval passes a notebook that was never run, so that needs a check of its own."""
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    return [cell.execution_count for cell in code] != list(range(1, len(code) + 1))


def stored(script):
    return nbformat.read(script.with_suffix(".ipynb"), 4)


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=SCRIPTS)
def test_each_notebook_is_its_script_executed(script):
    def cells(notebook):
        return [(c.cell_type, c.source, c.metadata.get("tags")) for c in notebook.cells]

    assert cells(stored(script)) == cells(jupytext.read(script)), (
        "Run `make` to bring them in step."
    )
    assert not unexecuted(stored(script))
    assert "out" in declared(script)
    text = script.with_suffix(".ipynb").read_text("utf-8")
    assert '"stderr"' not in text
    assert "site-packages" not in text


def test_stored_outputs_and_tables_are_what_a_rerun_gives(tmp_path):
    for script in SCRIPTS.values():
        shutil.copy(script.with_suffix(".ipynb"), tmp_path)
    result = nbval(tmp_path)
    assert result.returncode == 0, result.stdout[-6000:]

    def files(root, folder):
        return {path.name: path for path in Path(root, folder).iterdir() if path.name[0] != "."}

    assert files(tmp_path, "figures").keys() == files(CHECKOUT, "figures").keys()
    fresh, committed = files(tmp_path, "tables"), files(CHECKOUT, "tables")
    assert fresh.keys() == committed.keys()
    assert [
        name for name in fresh if fresh[name].read_bytes() != committed[name].read_bytes()
    ] == []


def test_a_changed_number_and_an_unexecuted_notebook_are_caught(tmp_path):
    script = SCRIPTS["own_survey"]
    text = script.with_suffix(".ipynb").read_text("utf-8")
    changed = text.replace("50.4%", "51.4%")
    (tmp_path / "changed.ipynb").write_text(changed, "utf-8")
    assert "1 failed" in nbval(tmp_path).stdout
    assert unexecuted(jupytext.read(script))
