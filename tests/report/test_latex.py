"""Every table compiles in the journals' classes, and stays inside the margins."""

import shutil
import subprocess
import warnings

import matplotlib
import occurrence
import pandas as pd
import pytest
from occurrence._report.escaping import escape
from occurrence._report.latex import plain_table, unit
from occurrence._report.paths import CHECKOUT
from tex import CLASSES, PROSE, compile_document, inputs

AWKWARD = [
    r"a_b & 5% #1 \input{secret} $x^2$ ~{",
    '[1] *star* <b> |x| -- "q" `',
    "W" * 90,
    "Łódź α Cen ±µ 星 Ω ę Þ « Я ǅ 😀",
    "".join(map(chr, [*range(0xA1, 0x180), *range(0x391, 0x3CA)])),
]


@pytest.mark.parametrize("kind", CLASSES)
def test_the_committed_tables(kind, tmp_path):
    paths = sorted((CHECKOUT / "tables").glob("*.tex"))
    for path in paths:
        shutil.copy(path, tmp_path)
    macros = " ".join(
        f"\\{name}{{}}\n" for name in pd.read_csv(CHECKOUT / "tables/numbers.csv")["macro"]
    )
    assert len(paths) > 10
    assert compile_document(kind, f"{inputs(paths)}\n\\raggedright {macros}", tmp_path) == []


@pytest.mark.parametrize("kind", CLASSES)
@pytest.mark.parametrize("rows", [4, 80])
def test_a_users_text_stays_text(kind, rows, tmp_path):
    words = AWKWARD[: 4 + (rows > 4)]
    names = [f"{words[i % len(words)]} {i}" for i in range(rows)]
    frame = {
        "name": names,
        "kind": [name[:40] for name in names],
        "flux_ujy": ["50", "<9"] * (rows // 2),
    }
    survey = occurrence.read_survey(pd.DataFrame(frame), distance="9 pc")
    analyses = occurrence.compare_priors(survey, "km", by="kind")
    made = [*analyses._tables(), *analyses.objects()._tables()]
    paths = [tmp_path / f"{table.name}.tex" for table in made]
    for path, table in zip(paths, made, strict=True):
        path.write_text(table.latex({"input": "a\n\\input{secret}"}))
    assert compile_document(kind, inputs(paths), tmp_path) == []


def test_the_checks_of_a_page_can_fail(tmp_path):
    assert compile_document(
        "article", r"\noindent\rlap{\raisebox{2pt}{\large printed}}overprinted", tmp_path
    )
    assert compile_document("article", r"\noindent\mbox{" + "W" * 90 + "}", tmp_path)


def test_escaping():
    assert escape(r"a_b & 5% #1 \input") == r"a\_b \& 5\% \#1 \textbackslash{}input"


def test_powers_and_symbols_become_mathematics():
    assert escape("3 × 10¹⁶ erg s⁻¹") == r"3${}\times{}$10$^{16}$ erg s$^{-1}$"
    assert escape("−2 to ∞ M☉") == r"$-$2 to $\infty$ M$_\odot$"
    assert unit("uJy") == r"$\mu$Jy"


def test_headers_may_hold_a_bar_and_are_shown_as_plain_text():
    frame = pd.DataFrame({"z": [1.0], "l": [2.0]})
    table = plain_table("t", "", frame, "", headers=["$|z|$", f"$L$ ({unit('erg/s')})"])
    assert list(table.shown()) == ["|z|", "L (erg s⁻¹)"]
    assert list(table.data) == ["z", "l"]


@pytest.mark.parametrize("kind", ["mnras", "aastex631-twocolumn", "aastex701-onecolumn"])
def test_notation_compiles_in_a_caption_a_cell_and_a_note(kind, tmp_path):
    words = "3 × 10¹⁶ erg s⁻¹ Hz⁻¹, −2 µJy, 5 Å, 10⁻⁴ M☉, 1 R⊕ to ∞"
    table = plain_table("t", escape(words), pd.DataFrame({"Prior": [words]}), escape(words))
    assert "U+" not in table.latex({})
    assert compile_document(kind, f"{PROSE}\n\n{table.latex({})}", tmp_path) == []


def test_a_table_answers_to_its_files_name_and_to_its_own(cli, tmp_path):
    assert cli("rate", "--table", tmp_path / "mine.tex").exit_code == 0
    compile_document("mnras", r"\input{mine}See \ref{tab:mine} and \ref{tab:rates}.", tmp_path)
    assert b"See 1 and 1." in subprocess.check_output(["pdftotext", "test.pdf", "-"], cwd=tmp_path)


def test_group_names_survive_another_notebooks_macros(tmp_path):
    names = {"occA": "NA", "occB": "-5 to 0", "occC": "'-quoted", "occD": "", "occE": "=1"}
    with matplotlib.rc_context(), warnings.catch_warnings():
        occurrence.Report("first", {"out": tmp_path}).numbers(names)
        before = (tmp_path / "tables/numbers.tex").read_text()
        for _ in range(2):
            occurrence.Report("second", {"out": tmp_path}).numbers({"occF": "1"})
    assert r"{\occB}{-5 to 0}" in before
    assert (tmp_path / "tables/numbers.tex").read_text().startswith(before)
