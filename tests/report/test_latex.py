"""Every table compiles in the journals' classes, and stays inside the margins."""

import os
import re
import shutil
import subprocess
import warnings
from importlib.util import find_spec
from pathlib import Path

import matplotlib
import numpy as np
import occurrence
import pandas as pd
import pytest
from occurrence._report.escaping import escape
from occurrence._report.latex import plain_table, unit
from occurrence._report.paths import CHECKOUT

PROSE = "Faint and distant emitters hide under the noise of any survey that we can make. " * 12
_AASTEX = (
    r"\usepackage{booktabs,longtable,graphicx}\begin{document}\title{Tables}\author{A test}"
    r"\affiliation{Nowhere}\email{none}\begin{abstract}" + PROSE + r"\end{abstract}"
)
_PLAIN = r"\usepackage{booktabs,longtable,graphicx}\title{Tables}\author{A test}\begin{document}"
_PLAIN += r"\maketitle\begin{abstract}" + PROSE + r"\end{abstract}"
CLASSES = {
    "article": r"\documentclass{article}" + _PLAIN,
    "mnras": r"\documentclass{mnras}" + _PLAIN,
    **{
        f"{name}-{columns}": rf"\documentclass[{columns}]{{{name}}}{_AASTEX}"
        for name in ("aastex631", "aastex701")
        for columns in ("onecolumn", "twocolumn")
    },
}
AWKWARD = [
    r"a_b & 5% #1 \input{secret} $x^2$ ~{",
    '[1] *star* <b> |x| -- "q" `',
    "W" * 90,
    "Łódź α Cen ±µ 星 Ω ę Þ « Я ǅ 😀",
    "".join(map(chr, [*range(0xA1, 0x180), *range(0x391, 0x3CA)])),
]


def compile_document(kind, body, folder):
    """What went wrong on the pages: boxes that overflow, and words that print over others."""
    if not os.environ.get("CI") and not (
        shutil.which("pdflatex")
        and shutil.which("pdftotext")
        and subprocess.run(["kpsewhich", "aastex631.cls"], capture_output=True).stdout
    ):
        pytest.skip(
            "TeX, the journals' classes or pdftotext is missing; .ci/run lists the packages"
        )
    shutil.copy(Path(find_spec("aastex").origin).with_name("aastex701.cls"), folder)
    (folder / "test.tex").write_text(f"{CLASSES[kind]}\n{body}\n\\end{{document}}\n")
    for _ in range(2):  # longtable settles its widths on the second pass
        command = [
            "pdflatex",
            "-interaction=nonstopmode",
            "-halt-on-error",
            "-no-shell-escape",
            "test",
        ]
        result = subprocess.run(
            command, cwd=folder, capture_output=True, text=True, errors="replace"
        )
        assert result.returncode == 0, result.stdout[-500:]
    # AASTeX lets a page run over by part of a line, even a title page with no table on it.
    too_large = r"Overfull \\hbox.*|Overfull \\vbox \((?!(?:\d|1[01])\.).*|Float too large.*"
    return re.findall(too_large, result.stdout) + overprints(folder)


def overprints(folder):
    boxes = subprocess.check_output(["pdftotext", "-bbox", "test.pdf", "-"], cwd=folder, text=True)
    word = r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">[^<]*[a-z]{3}'
    faults = []
    for number, page in enumerate(boxes.split("<page ")[1:], 1):
        left, top, right, bottom = np.array(re.findall(word, page), float).reshape(-1, 4).T
        wide = np.minimum.outer(right, right) - np.maximum.outer(left, left)
        tall = np.minimum.outer(bottom, bottom) - np.maximum.outer(top, top)
        if np.triu((wide > 4) & (tall > 4), 1).any():
            faults.append(f"Words overlap on page {number}.")
    return faults


def inputs(paths):
    parts = (rf"\section{{Results}}{PROSE}\par {PROSE}\par\input{{{p.name}}}" for p in paths)
    return "\n\n".join([*parts, PROSE])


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
