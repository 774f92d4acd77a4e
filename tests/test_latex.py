"""Every table compiles in the journals' classes, and stays inside the margins."""

import os
import re
import shutil
import subprocess

import occurrence
import pandas as pd
import pytest
from occurrence._report.latex import escape
from occurrence._report.paths import CHECKOUT
from occurrence._report.result import tables_of

CLASSES = {
    "article": r"\documentclass{article}",
    "mnras": r"\documentclass{mnras}",
    "aastex631": r"\documentclass{aastex631}",
    "aastex631-twocolumn": r"\documentclass[twocolumn]{aastex631}",
}
AWKWARD = [
    r"a_b & 5% #1 \input{secret} $x^2$ ~{",
    '[1] *star* <b> |x| -- "q" `',
    "W" * 90,
    "Łódź α Cen ±µ 星 Ω ę Þ « Я ǅ 😀",
    "".join(map(chr, [*range(0xA1, 0x180), *range(0x391, 0x3CA)])),
]


def compile_document(kind, body, folder):
    needed = kind.split("-")[0] + ".cls"
    if not os.environ.get("CI") and not (
        shutil.which("pdflatex")
        and subprocess.run(["kpsewhich", needed], capture_output=True).stdout
    ):
        pytest.skip(f"TeX with {needed} is not installed; .ci/run lists the packages")
    title = r"\title{Tables}\author{A test}" + r"\maketitle" * (kind == "mnras")
    preamble = CLASSES[kind] + r"\usepackage{booktabs,longtable,graphicx}"
    (folder / "test.tex").write_text(
        f"{preamble}\n\\begin{{document}}{title}\n{body}\n\\end{{document}}\n"
    )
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
        assert result.returncode == 0, result.stdout[-2000:]
    return re.findall(r"Overfull \\[hv]box.*|Float too large.*", result.stdout)


def inputs(paths):
    return "\n".join(f"Text.\n\n\\input{{{path.name}}}\n\nText.\\clearpage" for path in paths)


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
    made = [*tables_of(analyses), *tables_of(analyses.objects())]
    paths = [tmp_path / f"{table.name}.tex" for table in made]
    for path, table in zip(paths, made, strict=True):
        path.write_text(table.latex({"input": "a\n\\input{secret}"}))
    assert compile_document(kind, inputs(paths), tmp_path) == []


def test_the_margin_check_can_fail(tmp_path):
    assert compile_document("article", r"\noindent\mbox{" + "W" * 90 + "}", tmp_path)


def test_escaping():
    assert escape(r"a_b & 5% #1 \input") == r"a\_b \& 5\% \#1 \textbackslash{}input"
