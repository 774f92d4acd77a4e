"""Reading takes memory in step with the file, and lets out no library's raw warnings."""

import gzip
import os
import subprocess
import sys
import tracemalloc
from datetime import datetime

import openpyxl
import pytest
from occurrence import InputError
from occurrence._reader.formats import files, packing

CSV = b"name,flux_ujy,rms_ujy\nA,90,5\nB,3,5\n"


def with_peak(source):
    """The table, and the most bytes that reading it took."""
    tracemalloc.start()
    try:
        return files.open_table(source)[0], tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("content", [CSV, gzip.compress(CSV)], ids=["plain", "gzip"])
def test_a_small_file_or_pipe_takes_little_memory(saved, content):
    path = saved(content)
    files.open_table(path)  # for the imports
    out, into = os.pipe()
    os.write(into, content)
    os.close(into)
    for source in (path, f"/dev/fd/{out}"):
        table, peak = with_peak(source)
        assert len(table.cells) == 2
        assert peak < 2**23
    os.close(out)


def test_a_gzip_that_unpacks_past_the_limit_is_refused(saved, monkeypatch):
    monkeypatch.setattr(packing, "MOST_BYTES", 2**20)
    with pytest.raises(InputError, match="size limit"):
        files.open_table(saved(gzip.compress(CSV * 2**16)))


@pytest.mark.parametrize("place", ["A1048576", "XFD2", "XFD1048576"])
@pytest.mark.parametrize("value", ["x", None])
def test_a_far_cell_in_a_workbook_costs_nothing(tmp_path, place, value):
    book = openpyxl.Workbook()
    book.active.append(["name", "flux_ujy"])
    book.active.append(["A", 90])
    book.active["A5000"], book.active["B5000"] = "B", 3
    book.active[place] = value
    book.active[place].number_format = "0.0"
    book.save(tmp_path / "book.xlsx")
    files.open_table(tmp_path / "book.xlsx")
    table, peak = with_peak(tmp_path / "book.xlsx")
    assert table.cells.loc[[2, 5000], [0, 1]].to_numpy().tolist() == [["A", "90"], ["B", "3"]]
    assert len(table.columns) <= 3
    assert peak < 2**22


@pytest.mark.parametrize(
    "call",
    [
        "import occurrence; occurrence.read_survey('s.vot')",
        "from occurrence._cli import main; main(['rate', 's.vot', '--prior', 'uniform'])",
    ],
    ids=["python", "command"],
)
def test_a_new_process_tells_our_warnings_and_not_those_of_astropy(saved, call):
    fields = '<FIELD name="flux (uJy)" datatype="float"/><FIELD name="d (pc)" datatype="float"/>'
    rows = "<TR><TD>90</TD><TD>10</TD></TR><TR><TD>80</TD><TD>far</TD></TR>"
    table = f"<TABLE>{fields}<DATA><TABLEDATA>{rows}</TABLEDATA></DATA></TABLE>"
    path = saved(f"<VOTABLE><RESOURCE>{table}</RESOURCE></VOTABLE>", "s.vot")
    run = subprocess.run(
        [sys.executable, "-c", call], cwd=path.parent, capture_output=True, text=True, check=True
    )
    assert "'far' were read as blank" in run.stderr
    assert "W03" not in run.stdout + run.stderr
    assert "astropy" not in run.stdout + run.stderr


def test_rows_after_a_gap_keep_their_numbers_merges_and_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["name", "flux_ujy", "date"])
    book.active["A70"], book.active["B70"], book.active["C70"] = "A", 1, datetime(2020, 1, 2)
    book.active["B75"], book.active["B90"] = 2, 3
    book.active.merge_cells("A70:A80")
    book.save(tmp_path / "book.xlsx")
    cells = files.open_table(tmp_path / "book.xlsx")[0].cells
    assert cells[0].to_dict() == {70: "A", 75: "A", 90: ""}
    assert cells.loc[70, 2] == "2020-01-02 00:00:00"
