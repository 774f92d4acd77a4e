"""The library's rooms import one way, and the notebooks use only public names."""

import ast

import occurrence
import pytest
from occurrence._cli.parameters import SCRIPTS
from occurrence._report.paths import PACKAGE

ROOMS = ["_common", "_method", "_report", "_survey", "_catalogue", "_analysis", "paper", "_cli"]
MODULES = {str(p.relative_to(PACKAGE)): p.read_text("utf-8") for p in PACKAGE.glob("*/**/*.py")}


def imported(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            module = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = ((module + alias.name).split(".") for alias in node.names)
            yield from (parts[1:] for parts in names if parts[0] == "occurrence")


def upward_imports(room, source):
    allowed = ROOMS[: ROOMS.index(room) + 1]
    return [parts for parts in imported(source) if not parts or parts[0] not in allowed]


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
    assert upward_imports("_survey", "from occurrence._analysis.rates.result import estimate")


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=SCRIPTS)
def test_notebooks_use_public_names_only(script):
    source = script.read_text("utf-8")
    assert [
        p for p in imported(source) if p and (len(p) > 1 or p[0] not in occurrence.__all__)
    ] == []
    assert foreign_privates(source) == []
    assert foreign_privates("survey._rows") == ["_rows"]
