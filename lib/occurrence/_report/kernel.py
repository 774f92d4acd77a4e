"""What a running notebook's variables say: its parameters, and whether someone has edited it.

IPython keeps the source of each cell that has run in the variable `In`.
"""

import re
from collections.abc import Mapping
from itertools import pairwise
from types import ModuleType
from typing import Any

from occurrence._report.paths import CHECKOUT, default_output
from occurrence._report.scripts import SCRIPTS, Parameters

Namespace = Mapping[str, Any]

_INJECTED = "# Parameters\n"  # opens the cell that papermill adds


def parameters_in(namespace: Namespace, report: type) -> Parameters:
    """What was set before the first `report`, or since then in an edited cell of parameters."""
    names = []
    for name, value in namespace.items():
        if isinstance(value, report):
            break
        names.append(name)
    cells = [cell for cell in namespace.get("In", ()) if _holds_parameters(cell)]
    if cells:
        names += _names_set_by(cells[-1])

    unknown = unknown_parameters(namespace)
    parameters = {}
    for name in names:
        value = namespace.get(name)
        is_hidden = name.startswith("_") or name in ("In", "Out")
        is_code = callable(value) or isinstance(value, ModuleType)
        if not is_hidden and not is_code and name not in unknown:
            parameters[name] = value
    return parameters


def unknown_parameters(namespace: Namespace) -> list[str]:
    """Those that papermill was given, but that the notebook does not declare."""
    declaring, injected = _cells_of_papermill(namespace)
    return [name for name in _names_set_by(injected) if name not in _names_set_by(declaring)]


def is_edited(notebook: str, namespace: Namespace) -> bool:
    """Whether this is one of our notebooks, changed by hand, or a new one among the paper's."""
    cells = namespace.get("In", ())
    if notebook in SCRIPTS:
        script = SCRIPTS[notebook].read_text("utf-8")
        differs = any(cell.strip() not in script for cell in cells)
    else:
        differs = bool(cells) and default_output() == CHECKOUT
    return differs and not _is_under_papermill(namespace)


def _is_under_papermill(namespace: Namespace) -> bool:
    """Given no parameters, papermill adds no cell, and shows only as the kernel's parent."""
    import psutil  # slow to import

    _, injected = _cells_of_papermill(namespace)
    parent = psutil.Process().parent()
    command = parent.cmdline()[:3] if parent else []
    return bool(injected) or any(re.search(r"\bpapermill(\.exe)?$", word) for word in command)


def _cells_of_papermill(namespace: Namespace) -> tuple[str, str]:
    """The cell of parameters, and the one that papermill put after it. Else two empty ones."""
    cells = namespace.get("In", ())
    for first, second in pairwise(cells):
        is_injected = second.startswith(_INJECTED) and not first.startswith(_INJECTED)
        if is_injected and _holds_parameters(first):
            return first, second
    return "", ""


def _holds_parameters(cell: str) -> bool:
    return "out" in _names_set_by(cell)


def _names_set_by(cell: str) -> list[str]:
    return re.findall(r"^(\w+) *[=:]", cell, re.MULTILINE)
