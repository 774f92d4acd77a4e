"""The library's imports run one way at every level, and the notebooks use only public names.

Every import counts, even one inside a function or one that is only for types.
"""

import ast
import re
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

import occurrence
import pytest
from occurrence._report.paths import PACKAGE
from occurrence._report.scripts import SCRIPTS

ROOMS = [
    "_common",
    "_drawing",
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
PLAIN = (PACKAGE / "plain.py").read_text("utf-8")


def sources_in(package):
    """The text of each module in a room, by a name such as "_method.priors"."""
    sources = {}
    for path in package.glob("*/**/*.py"):
        parts = path.relative_to(package).with_suffix("").parts
        if ".ipynb_checkpoints" not in parts:
            sources[".".join(parts).removesuffix(".__init__")] = path.read_text("utf-8")
    return sources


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


def module_of(parts):
    """The module that holds an imported name. The package's own top is ""."""
    while parts and ".".join(parts) not in SOURCES:
        parts = parts[:-1]
    return ".".join(parts)


def imports_of(module, source):
    return {(module, module_of(parts)) for parts in imported(source)}


SOURCES = sources_in(PACKAGE)
IMPORTS = {pair for module, source in SOURCES.items() for pair in imports_of(module, source)}


def is_in(module, folder):
    return f"{module}.".startswith(f"{folder}.")


def folders_of(room):
    """In the order in which the room's docstring lists them."""
    return [f"{room}.{name}" for name in re.findall(r"^    (\w+)/ ", SOURCES[room], re.M)]


def upward(imports, order):
    """The imports of a later folder by an earlier one."""
    return [
        (module, used)
        for place, folder in enumerate(order)
        for module, used in imports
        if is_in(module, folder) and any(is_in(used, later) for later in order[place + 1 :])
    ]


def out_of_order(imports):
    faults = upward(imports, ROOMS)
    for room in ROOMS:
        faults += upward(imports, folders_of(room))
    return faults + [(module, used) for module, used in imports if not used]


def circle(imports):
    """A circle among modules, or among the modules and folders of any one folder."""
    needs = defaultdict(set)
    for module, used in imports:
        for depth in (1, 2, 3):
            first = ".".join(module.split(".")[:depth])
            second = ".".join(used.split(".")[:depth])
            if first != second:
                needs[depth, first].add((depth, second))
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        return [name for _, name in error.args[1]]
    return []


def reached_from(start, imports):
    reached = {start}
    while more := {used for module, used in imports if module in reached} - reached:
        reached |= more
    return reached


def survey_too_long(imports):
    lines = sum(SOURCES[module].count("\n") for module in reached_from("_survey.survey", imports))
    return lines if lines > 3500 else None


def reader_under_survey(imports):
    return [used for used in reached_from("_survey.survey", imports) if is_in(used, "_reader")]


def analyses_that_import(room, imports):
    return {module for module, used in imports if is_in(module, "_analysis") and is_in(used, room)}


def other_users_of_the_reader(imports):
    """Only a prior and a plan's candidates are tables that an analysis must read."""
    allowed = {"_analysis.priors.forms", "_analysis.planning.candidates"}
    return analyses_that_import("_reader", imports) - allowed


def other_users_of_the_catalogue(imports):
    """It gives only the named priors, and the population that is simulated by default."""
    allowed = {"_analysis.priors.forms", "_analysis.simulation.campaign"}
    return analyses_that_import("_catalogue", imports) - allowed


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


RULES = [
    out_of_order,
    circle,
    survey_too_long,
    reader_under_survey,
    other_users_of_the_reader,
    other_users_of_the_catalogue,
]


@pytest.mark.parametrize("rule", RULES)
def test_the_imports_keep_the_rule(rule):
    assert not rule(IMPORTS)


@pytest.mark.parametrize(
    ("rule", "module", "used"),
    [
        (out_of_order, "_method.summaries", "_report.latex"),
        (out_of_order, "_analysis.fit.fitting", "_analysis.rates.rates"),
        (out_of_order, "_reader.formats.rows", "_reader.columns.cures"),
        (circle, "_analysis.rates.words", "_analysis.rates.rates"),
        (circle, "_method.numerics.mode", "_method.difference"),
        (circle, "_reader.formats.rows", "_reader.steps"),
        (survey_too_long, "_survey.groups", "_method.posterior"),
        (reader_under_survey, "_survey.groups", "_reader.table"),
        (other_users_of_the_reader, "_analysis.rates.estimate", "_reader.read"),
        (other_users_of_the_catalogue, "_analysis.assumptions.warnings", "_catalogue.priors"),
    ],
)
def test_one_hidden_import_breaks_the_rule(rule, module, used):
    source = f"def f():\n    if TYPE_CHECKING:\n        from occurrence.{used} import name"
    assert rule(IMPORTS | imports_of(module, source))


def test_an_import_from_the_top_of_the_package_is_out_of_order():
    assert out_of_order(imports_of("_survey.groups", "from occurrence import estimate"))


def test_no_import_is_relative():
    """The rules above would not see one."""
    assert all(parts[0] for source in SOURCES.values() for parts in all_imports(source))
    assert not next(all_imports("from . import words"))[0]


def test_every_room_and_folder_has_its_place():
    assert {module.split(".")[0] for module in SOURCES} == set(ROOMS)
    folders = {module.rpartition(".")[0] for module in SOURCES if module.count(".") > 1}
    assert folders == {folder for room in ROOMS for folder in folders_of(room)}


def test_jupyters_checkpoints_are_not_modules(tmp_path):
    (tmp_path / "room/.ipynb_checkpoints").mkdir(parents=True)
    (tmp_path / "room/.ipynb_checkpoints/real-checkpoint.py").touch()
    (tmp_path / "room/real.py").touch()
    assert list(sources_in(tmp_path)) == ["room.real"]


def test_the_plain_method_is_one_page_that_needs_only_numpy_and_scipy():
    assert {parts[0] for parts in all_imports(PLAIN)} == {"numpy", "scipy"}
    assert len(PLAIN.splitlines()) <= 100


def test_the_guide_to_the_method_names_each_of_its_files():
    for folder in ("_method", "_method.numerics"):
        named = set(re.findall(r"^    (\w+)\.py ", SOURCES[folder], re.M))
        files = (PACKAGE / folder.replace(".", "/")).glob("[!_]*.py")
        assert named == {path.stem for path in files}


@pytest.mark.parametrize("script", SCRIPTS.values(), ids=SCRIPTS)
def test_notebooks_use_public_names_only(script):
    source = script.read_text("utf-8")
    assert [
        p for p in imported(source) if p and (len(p) > 1 or p[0] not in occurrence.__all__)
    ] == []
    assert foreign_privates(source) == []
    assert foreign_privates("survey._rows") == ["_rows"]
