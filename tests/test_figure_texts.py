"""The site has a sentence for each figure that a stored notebook shows."""

import tomllib

import nbformat
from occurrence._report.paths import CHECKOUT


def test_each_figure_has_a_cell_and_a_sentence_of_its_own():
    texts = tomllib.loads((CHECKOUT / "docs/site/figures.toml").read_text("utf-8"))
    shown = []
    for path in CHECKOUT.glob("notebooks/*.ipynb"):
        for cell in nbformat.read(path, 4).cells:
            forms = [output.get("data", {}) for output in cell.get("outputs", [])]
            names = [form["text/plain"] for form in forms if "image/png" in form]
            assert len(names) <= 1  # the site gives one text to all of a cell's figures
            shown += names
    assert sorted(shown) == sorted(texts)
    assert len(set(texts.values())) == len(texts)
