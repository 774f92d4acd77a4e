"""Every notebook that reads a table lays out its parameters in the same way."""

import jupytext
import papermill
import pytest
from occurrence._reader.options import OPTION_NAMES
from occurrence._report.scripts import SCRIPTS, declared

READERS = [word for word, script in SCRIPTS.items() if "survey" in declared(script)]


def paragraphs(word):
    cells = jupytext.read(SCRIPTS[word]).cells
    parameters = next(cell for cell in cells if "parameters" in cell.metadata.get("tags", []))
    return parameters.source.split("\n\n")


def test_the_last_paragraph_has_every_reading_option_but_the_threshold():
    heading, *lines = paragraphs("application")[-1].splitlines()
    assert heading.startswith("# How the table is read")
    names = {line.partition(" = ")[0] for line in lines}
    assert names == {*OPTION_NAMES, "column"} - {"columns", "snr"}


@pytest.mark.parametrize("word", READERS)
def test_a_few_parameters_come_first_and_the_reading_options_are_worded_alike(word):
    first, *_, reading = paragraphs(word)
    assert first.startswith("survey = ")
    assert len(first.splitlines()) <= 6
    assert reading == paragraphs("application")[-1]


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=SCRIPTS)
def test_papermill_sees_every_parameter(script, tmp_path):
    """It misses one whose line has a second equals sign, even in the comment."""
    jupytext.write(jupytext.read(script), tmp_path / "notebook.ipynb")
    assert list(papermill.inspect_notebook(tmp_path / "notebook.ipynb")) == list(declared(script))
