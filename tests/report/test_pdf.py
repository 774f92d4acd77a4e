"""A figure's PDF does not record the last digits in which processors differ."""

import io
import shutil
import subprocess

import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread
from occurrence._drawing.style import render, styled

LABEL = r"(1.23456789)  -0 \ θ"


def drawing(error=0.0):
    x = np.linspace(0, 1, 2000)
    y = np.exp(x) * (1 + error * np.random.default_rng(0).normal(size=len(x)))
    with styled():
        axes = Figure(layout="none").subplots()
        axes.plot(x, y, x[::100], y[::100] - 0.3, "o", x, y - 0.6, ".")
        axes.fill_between(x, y, y + 0.2, alpha=0.3)
        axes.fill_between(x, y + 0.3, y + 0.4, rasterized=True)
        axes.text(0.1, y[500] + 0.5, LABEL, rotation=20)
        axes.text(0.6, y[0], LABEL)
        axes.set(xlim=(0, 1), ylim=(0, 3.5), ylabel=r"$\theta_\mathrm{true}$")
    return axes.figure


def unrounded(figure):
    with styled():
        figure.savefig(pdf := io.BytesIO(), format="pdf", metadata={"CreationDate": None})
    return pdf.getvalue()


def test_last_digits_do_not_reach_a_pdf_and_a_real_change_does():
    assert unrounded(drawing()) != unrounded(drawing(1e-14))
    assert render(drawing(), "pdf", {}) == render(drawing(1e-14), "pdf", {})
    assert render(drawing(), "pdf", {}) != render(drawing(1e-4), "pdf", {})


@pytest.mark.skipif(not shutil.which("pdftoppm"), reason="poppler-utils is missing")
def test_a_rounded_pdf_is_sound_and_looks_the_same():
    def read(pdf, *command):
        result = subprocess.run(command, input=pdf, capture_output=True, check=True)
        assert not result.stderr  # where a reader tells of a broken index or length
        return result.stdout

    ours, theirs = render(drawing(), "pdf", {"snr": 4.123456789}), unrounded(drawing())
    a, b = (imread(io.BytesIO(read(pdf, "pdftoppm", "-png", "-"))) for pdf in (ours, theirs))
    assert abs(a - b).mean() < 0.001
    assert read(ours, "pdftotext", "-", "-") == read(theirs, "pdftotext", "-", "-")
    assert b"4.123456789" in read(ours, "pdfinfo", "-")
    index = int(ours.split()[-2])
    offsets = [int(line[:10]) for line in ours[index:].splitlines() if line.endswith(b" n ")]
    assert [int(ours[i : i + 9].split()[0]) for i in offsets] == list(range(1, len(offsets) + 1))
