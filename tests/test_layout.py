"""The library's rooms import one way, and the notebooks use only public names."""

import ast
import re

import occurrence
import pytest
from occurrence._report.paths import PACKAGE
from occurrence._report.scripts import SCRIPTS

ROOMS = [
    "_common",
    "_method",
    "_units",
    "_report",
    "_survey",
    "_reader",
    "_catalogue",
    "_analysis",
    "paper",
    "_cli",
]
MODULES = {str(p.relative_to(PACKAGE)): p.read_text("utf-8") for p in PACKAGE.glob("[!.]*/**/*.py")}
# The one import that runs upwards: a posterior's plot() loads its drawing when it is called.
DRAWING = ["_report", "density", "plot_density"]
PLAIN = (PACKAGE / "plain.py").read_text("utf-8")


def all_imports(source):
    """Each imported name in full, as a list of its parts. A relative one starts with ""."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = "." * node.level + (node.module or "")
            yield from (f"{module}.{alias.name}".split(".") for alias in node.names)


def imported(source):
    """Those of our own package, without its name."""
    return [parts[1:] for parts in all_imports(source) if parts[0] == "occurrence"]


def imported_by(room):
    sources = [source for name, source in MODULES.items() if name.startswith(f"{room}/")]
    return [parts for source in sources for parts in imported(source)]


def upward_imports(room, source):
    allowed = ROOMS[: ROOMS.index(room) + 1]
    found = [parts for parts in imported(source) if not parts or parts[0] not in allowed]
    return [parts for parts in found if parts != DRAWING]


def foreign_privates(source):
    """Underscore attributes of an object, other than `self`, whose class is defined elsewhere."""
    nodes = list(ast.walk(ast.parse(source)))
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    own |= {ast.unparse(node.target) for node in nodes if isinstance(node, ast.AnnAssign)}
    return [
        node.attr
        for node in nodes
        if isinstance(node, ast.Attribute)
        and node.attr.startswith("_")
        and not node.attr.endswith("__")
        and ast.unparse(node.value) not in ("self", "super()")
        and node.attr not in own
    ]


def test_imports_run_one_way():
    found = {name: upward_imports(name.split("/")[0], source) for name, source in MODULES.items()}
    assert {name: faults for name, faults in found.items() if faults} == {}
    assert upward_imports("_survey", "from occurrence._analysis.rates.estimate import estimate")


def test_the_method_imports_only_what_is_common():
    others = [parts for parts in imported_by("_method") if parts[0] not in ("_common", "_method")]
    assert others == [DRAWING]


def test_the_plain_method_is_one_page_that_needs_only_numpy_and_scipy():
    assert {parts[0] for parts in all_imports(PLAIN)} == {"numpy", "scipy"}
    assert len(PLAIN.splitlines()) <= 100


def test_analyses_know_only_the_catalogues_named_priors_and_default_population():
    taken = {".".join(parts[1:]) for parts in imported_by("_analysis") if parts[0] == "_catalogue"}
    assert {name for name in taken if not name.startswith("population.")} == {
        "priors.NAMED_PRIORS",
        "catalogue.PUBLISHED",
    }


def test_the_guide_to_the_method_names_each_of_its_files():
    for folder in ("_method", "_method/numerics"):
        guide = MODULES[f"{folder}/__init__.py"]
        named = set(re.findall(r"^    (\w+\.py) ", guide, re.M))
        files = {path.name for path in (PACKAGE / folder).glob("[!_]*.py")}
        with_code = {name for name in files if "def " in MODULES[f"{folder}/{name}"]}
        assert named == with_code


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=SCRIPTS)
def test_notebooks_use_public_names_only(script):
    source = script.read_text("utf-8")
    assert [
        p for p in imported(source) if p and (len(p) > 1 or p[0] not in occurrence.__all__)
    ] == []
    assert foreign_privates(source) == []
    assert foreign_privates("survey._rows") == ["_rows"]
