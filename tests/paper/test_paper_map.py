"""docs/paper.md covers the whole paper, and all that it points to exists."""

import re
from functools import reduce

import jupytext
import occurrence
import pytest
from occurrence._report.paths import CHECKOUT

PAGE = (CHECKOUT / "docs/paper.md").read_text("utf-8")
LINKS = sorted(set(re.findall(r"\[([^\]]+)\]\((\.\./[^)#]+)#?([^)]*)\)", PAGE)))


def headings(path):
    """By anchor. A notebook's are read from its script, which is the source."""
    text = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        cells = jupytext.read(path.with_suffix(".py")).cells
        text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    found = re.findall(r"^#+ (.+)", text, re.M)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-"): title for title in found}


def rows(section):
    table = PAGE.split(f"## {section}\n")[1].split("\n## ")[0]
    return [line.split(" | ") for line in re.findall(r"^\| (.+) \|$", table, re.M)[1:]]


@pytest.mark.parametrize(("words", "target", "anchor"), LINKS)
def test_each_link_leads_to_what_it_names(words, target, anchor):
    path = CHECKOUT / "docs" / target
    assert path.is_file()
    if anchor:
        assert anchor in headings(path)
    if re.match(r"\d+: ", words):
        assert words == f"{int(path.name[:2])}: {headings(path)[anchor]}"
    if words.endswith(f"{path.suffix}`"):
        assert path.as_posix().endswith("/" + words.strip("`"))
    elif path.suffix == ".py":
        assert re.search(rf"^(def|class) {words.strip('`')}\b", path.read_text("utf-8"), re.M)


@pytest.mark.parametrize("name", sorted(set(re.findall(r"`occurrence\.([\w.]+)`", PAGE))))
def test_each_name_is_public(name):
    assert callable(reduce(getattr, name.split("."), occurrence))


@pytest.mark.parametrize(
    ("section", "in_text", "in_appendix"),
    [("Equations", 31, 20), ("Figures", 7, 0), ("Tables", 3, 7)],
)
def test_each_number_of_the_paper_is_there_once(section, in_text, in_appendix):
    found = []
    for row in rows(section):
        for letter, first, last in re.findall(r"(A?)(\d+)(?:–A?(\d+))?", row[0]):
            found += [(letter, n) for n in range(int(first), int(last or first) + 1)]
    counts = {"": in_text, "A": in_appendix}
    assert sorted(found) == [(letter, n + 1) for letter in counts for n in range(counts[letter])]


@pytest.mark.parametrize(("section", "count"), [("Figures", 7), ("Tables", 10)])
def test_each_of_our_files_is_a_link(section, count):
    links = [link for row in rows(section) for link in re.findall(r"\]\((.+?)\)", row[1])]
    assert len(set(links)) == count
    assert all(link.startswith(f"../{section.lower()}/") for link in links)
