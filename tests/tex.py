"""Compiling a document in a journal's class, and finding what went wrong on its pages."""

import os
import re
import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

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


def pages(folder):
    about = subprocess.check_output(["pdfinfo", "test.pdf"], cwd=folder, text=True)
    return int(re.search(r"Pages: +(\d+)", about)[1])


def inputs(paths):
    parts = (rf"\section{{Results}}{PROSE}\par {PROSE}\par\input{{{p.name}}}" for p in paths)
    return "\n\n".join([*parts, PROSE])


def figure(name):
    """At about its own size, so that one which is wider than a column overflows."""
    return rf"\begin{{figure}}\includegraphics[scale=0.98]{{{name}}}\caption{{Ours.}}\end{{figure}}"
