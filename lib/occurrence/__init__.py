"""Occurrence rates from detections and upper limits, after Kao & Shkolnik (arXiv:2306.16460).

Start with `read_survey` and `estimate`. docs/api.md describes every public name.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from occurrence._public import *  # noqa: F403


def __getattr__(name: str) -> Any:
    """The library loads when it is first used, so that `occurrence --help` need not wait."""
    if name[0] != "_" or name in ("__all__", "__version__"):
        public = import_module("occurrence._public")
        if name in (*vars(public).get("__all__", ()), "__all__", "__version__"):
            return getattr(public, name)
    raise AttributeError(f"module 'occurrence' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__getattr__("__all__"))
