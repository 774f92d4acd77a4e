"""What `make lab` has JupyterLab do as it saves, so that opening a notebook does not change it."""

from typing import Any


def before_save(model: dict[str, Any], **_: object) -> None:
    """A kernel adds its Python's version to a notebook. That differs from machine to machine."""
    if model.get("type") == "notebook":
        model["content"]["metadata"].pop("language_info", None)
